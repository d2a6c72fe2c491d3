"""The ties, background and time axis of a volume, from which each chunk's survey is built."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, extrapolate, regular_axis
from ...geodata.errors import InputError
from ...geodata.gather import Gather
from ...geodata.horizons.file import read_horizons
from ...geodata.survey import RockTrends, Survey
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.background import rock_trends
from ...inversion.preparation.between_wells import Spreading
from ...inversion.preparation.conditioning import offsets_to_angles, some_angles
from ...inversion.well_tie.tie import Tie
from ..cases.priors import chosen_trends
from ..cases.time_map import Picks, registered, user_picks
from ..settings.study import Study
from .sources import Source
from .ties import LOG_STEP, Ties
from .wells import LocatedWell


@dataclass(frozen=True, eq=False)
class Plan:
    """Picklable inputs for building any chunk's survey. Excludes blind wells.

    `time` is the PP axis of the output, and `inverted` the part of it that the backend is given.
    """

    study: Study
    sources: list[Source]
    ties: Ties
    spreading: Spreading
    trends: RockTrends
    overburden: xr.Dataset
    time: Floats
    inverted: slice
    horizons: xr.DataArray | None
    ps_horizons: xr.DataArray | None
    by_angle: bool
    depth_axis: Floats | None = None
    calibration: Mapping[str, float] | None = None

    @property
    def locations(self) -> xr.Dataset:
        """The CDP numbers and coordinates of the PP volume."""
        return self.sources[0].volume.locations

    def survey(self, indices: Integers) -> tuple[Survey, list[str]]:
        """Return the survey of some locations, and any warnings about its time map."""
        background = self.spreading.at(indices, self.time[self.inverted])
        cdps = self.locations["cdp"].values[indices]
        gathers = [self._gather(source, indices, cdps) for source in self.sources]
        survey = Survey(
            gathers[0],
            gathers[1] if len(gathers) > 1 else None,
            background.drop_vars("ps_time"),
            background["ps_time"],
            self.trends,
            self.study.score.high_cut,
            self.overburden,
            None if self.horizons is None else self.horizons.isel(cdp=indices),
            depth_axis=self.depth_axis,
            calibration=self.calibration,
        )
        if self.by_angle:
            survey = offsets_to_angles(survey, self.study.conditioning.angle_range)
        pp = self._with_tie(survey.pp, self.sources[0])
        ps = None if survey.ps is None else self._with_tie(survey.ps, self.sources[1])
        return registered(self.study, replace(survey, pp=pp, ps=ps), self._picks(indices))

    def _gather(self, source: Source, indices: Integers, cdps: Integers) -> Gather:
        gather, tie = source.read(indices), self.ties.by_mode[source.mode]
        traces = gather.traces.reset_coords(drop=True).assign_coords(cdp=cdps)
        # An offset gather gets the unstretched wavelet of the nearest angles.
        wavelet: Wavelet = tie.wavelets[int(np.argmax(tie.usable))]
        return replace(
            gather, traces=traces, wavelet=wavelet, max_snr=tie.max_snr, wavelet_error=tie.wavelet_error
        )

    def _with_tie(self, gather: Gather, source: Source) -> Gather:
        """Give an angle gather each angle's own wavelet, and drop the angles that did not tie."""
        tie: Tie = self.ties.by_mode[source.mode]
        if gather.across != "angle":
            return gather
        if source.volume.across == "angle" or self.study.mode(source.mode).wavelet == "estimate":
            gather = replace(gather, wavelet=tie.wavelets)
        return some_angles(gather, np.flatnonzero(~tie.rejected)) if tie.rejected.any() else gather

    def _picks(self, indices: Integers) -> Picks | None:
        if self.horizons is None or self.ps_horizons is None:
            return user_picks(self.study)
        return Picks(
            self.horizons.values.T[indices],
            self.ps_horizons.values.T[indices],
            bool(self.study.registration.snap),
        )


def make_plan(
    study: Study, sources: list[Source], wells: list[LocatedWell], ties: Ties, by_angle: bool
) -> Plan:
    """Spread the tied wells over the survey, and choose the time axis."""
    volume = sources[0].volume
    known = [well for well in wells if not well.chosen.blind]
    logs = [well.earth.in_time(LOG_STEP) for well in known]
    pp_paths, ps_paths = study.horizons, study.ps_horizons
    horizons = read_horizons(pp_paths, volume.locations) if pp_paths else None
    ps_horizons = read_horizons(ps_paths, volume.locations, "ps_horizons", "ps") if ps_paths else None
    _check_registration(study, len(sources) > 1, horizons, ps_horizons)
    cut = study.background.high_cut
    spreading = Spreading.of(logs, [well.index for well in known], volume.locations, horizons, cut)

    time = volume.samples
    if volume.domain == "depth":
        top, base = extrapolate(time[[0, -1]], logs[0]["depth"].values, logs[0]["time"].values)
        time = regular_axis(np.ceil(max(top, 0) * 100) / 100, base, sources[0].step())
    start, stop = np.divide(study.conditioning.time_range_ms or (-np.inf, np.inf), 1000)
    inverted = slice(*np.searchsorted(time, (start - 1e-9, stop + 1e-9)))
    if time[inverted].size < 8:
        raise InputError(
            f"conditioning.time_range_ms leaves too little of the data's {time[0] * 1000:.0f} to "
            f"{time[-1] * 1000:.0f} ms. Widen it."
        )
    trends, overburden = chosen_trends(study, rock_trends(logs, cut)), known[0].earth.overburden
    return Plan(
        study, sources, ties, spreading, trends, overburden, time, inverted, horizons, ps_horizons, by_angle
    )


def _check_registration(study: Study, has_ps: bool, pp: xr.DataArray | None, ps: xr.DataArray | None) -> None:
    source = study.registration.source
    if source != "log" and not has_ps:
        raise InputError(f"registration={source} needs PS data. Set ps.path.")
    if ps is not None and (pp is None or pp.shape != ps.shape):
        raise InputError("ps_horizons must hold the same horizons as horizons, picked in PS time.")
    if source == "horizon" and ps is None and study.registration.picks_ms is None:
        raise InputError("registration=horizon needs horizons with ps_horizons, or registration.picks_ms.")
