"""The ties, background and time axis of a volume, from which each chunk's survey is built."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from ...analysis.facies import Classes
from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.horizons.file import read_horizons
from ...geodata.survey import RockTrends, Survey
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.conditioning import advanced, offsets_to_angles, some_angles
from ...inversion.preparation.own_models import starts_below_surface
from ...inversion.preparation.registration import Picks
from ..preparing.time_map import registered, user_picks
from ..settings.study import Study
from .area import Region
from .contradictions import contradictions
from .inputs import Inputs
from .priors import Priors
from .sources import Source
from .ties import Ties

# PS that was squeezed into PP time has a wavelet that changes with Vp/Vs, so the edges of its band are unsure.
_SQUEEZED_WAVELET_ERROR = 0.1


@dataclass(frozen=True, eq=False)
class Plan:
    """Picklable inputs for building any chunk's survey. Excludes blind wells.

    `by_angle` says whether offset gathers are converted to angles before a backend gets them.
    """

    study: Study
    sources: list[Source]
    region: Region
    ties: Ties
    priors: Priors
    trends: RockTrends
    overburden: xr.Dataset
    horizons: xr.DataArray | None
    ps_horizons: xr.DataArray | None
    by_angle: bool
    contradictions: tuple[str, ...] = ()
    depth_axis: Floats | None = None
    calibration: Mapping[str, float] | None = None
    classes: Classes | None = None

    @property
    def locations(self) -> xr.Dataset:
        """The CDP numbers and coordinates of the whole PP volume."""
        return self.sources[0].volume.locations

    @property
    def notes(self) -> list[str]:
        """How each horizon was read."""
        read = (one for one in (self.horizons, self.ps_horizons, self.region.horizons) if one is not None)
        return [note for horizons in read for note in horizons.attrs["notes"]]

    @property
    def warnings(self) -> list[str]:
        """What is doubtful in the ties and the time map."""
        warnings = [
            *(f"Warning: {one}" for one in self.contradictions),
            *self.ties.warnings,
            *self.priors.warnings,
        ]
        is_mapped = self.priors.fixes_ps_time or self.study.registration.source == "horizon"
        if len(self.sources) > 1 and not (self.ties.names or is_mapped):
            if self.priors.time_map is not None or starts_below_surface(np.array([self.priors.top])):
                cause = "is a guess, since no model starts at time zero, and may be wrong by hundreds of ms"
            else:
                cause = "is summed from the background's Vp/Vs, and may be wrong by several cycles"
            warnings.append(f"PS time {cause}. Give PS times in registration.path, ps_horizons, or a well.")
        return warnings

    def survey(self, indices: Integers, model: xr.Dataset | None = None) -> tuple[Survey, list[str]]:
        """Return the survey of some locations, and any warnings about its time map.

        `model` is what `priors.at` gives there, if that is at hand.
        """
        survey = self.recorded(indices, self.priors.at(indices) if model is None else model, self.by_angle)
        for mode, gather in zip(MODES, (survey.pp, survey.ps), strict=True):
            if gather and gather.across == "angle" and (rejected := self.ties.by_mode[mode].rejected).any():
                survey = replace(survey, **{mode: some_angles(gather, np.flatnonzero(~rejected))})
        return registered(self.study, survey, self._picks(indices))

    def recorded(self, indices: Integers, model: xr.Dataset, by_angle: bool) -> Survey:
        """Return a survey with all of its angles, each aligned and with its own wavelet, before any registration."""
        survey = self._as_read(indices, model, by_angle)
        for mode, gather in zip(MODES, (survey.pp, survey.ps), strict=True):
            if gather and gather.across == "angle":
                tie = self.ties.by_mode[mode]
                gather = advanced(gather, np.array(tie.stack_shifts)) if tie.aligned else gather
                survey = replace(survey, **{mode: replace(gather, wavelet=self._wavelets[mode])})
        return survey

    @cached_property
    def _wavelets(self) -> dict[Mode, tuple[Wavelet, ...]]:
        """Each angle's wavelet. One wavelet for offsets is stretched as at the middle CDP, whatever the chunk."""
        wavelets: dict[Mode, tuple[Wavelet, ...]] = {}
        for source in self.sources:
            wavelets[source.mode] = self.ties.by_mode[source.mode].wavelets
            if source.volume.across == "offset" and not self.study.mode(source.mode).wavelet_varies:
                middle = self.region.indices[[self.region.indices.size // 2]]
                survey = self._as_read(middle, self.priors.at(middle), True, is_live=True)
                wavelets[source.mode] = (survey.pp if source.mode == "pp" else survey.require_ps()).wavelets
        return wavelets

    def _as_read(self, indices: Integers, model: xr.Dataset, by_angle: bool, is_live: bool = False) -> Survey:
        background = model.isel(time=self.region.inverted)
        gathers = [self._gather(source, indices) for source in self.sources]
        gathers = [one.with_values(np.ones(one.traces.shape)) for one in gathers] if is_live else gathers
        survey = Survey(
            gathers[0],
            gathers[1] if len(gathers) > 1 else None,
            background.drop_vars("ps_time"),
            background["ps_time"],
            self.trends,
            self.study.score.high_cut,
            self.overburden,
            None if self.horizons is None else self.horizons.isel(cdp=indices).drop_attrs(),
            depth_axis=self.depth_axis,
            calibration=self.calibration,
        )
        return offsets_to_angles(survey, self.study.conditioning.angle_range) if by_angle else survey

    def _gather(self, source: Source, indices: Integers) -> Gather:
        gather, tie = source.read(indices), self.ties.by_mode[source.mode]
        traces = gather.traces.reset_coords(drop=True).assign_coords(
            cdp=self.locations["cdp"].values[indices]
        )
        # An offset gather gets the unstretched wavelet of the nearest angles.
        wavelet = tie.wavelets[int(np.argmax(tie.usable))]
        error = max(
            tie.wavelet_error, _SQUEEZED_WAVELET_ERROR * (source.mode == "ps" and self.priors.is_registered)
        )
        return replace(gather, traces=traces, wavelet=wavelet, max_snr=tie.max_snr, wavelet_error=error)

    def _picks(self, indices: Integers) -> Picks | None:
        if self.horizons is None or self.ps_horizons is None:
            return user_picks(self.study)
        return Picks(
            self.horizons.values.T[indices],
            self.ps_horizons.values.T[indices],
            bool(self.study.registration.snap),
        )


def make_plan(study: Study, inputs: Inputs, takes_offsets: bool = False) -> Plan:
    """Spread the tied wells over the survey, along any horizons. `takes_offsets` is the backend's wish."""
    sources, region, locations = inputs.sources, inputs.region, inputs.sources[0].volume.numbered_locations
    known = [well for well in inputs.wells if not well.chosen.blind]
    pp_paths, ps_paths = study.horizons, study.ps_horizons
    horizons = read_horizons(pp_paths, locations) if pp_paths else None
    ps_horizons = read_horizons(ps_paths, locations, "ps_horizons", "ps") if ps_paths else None
    _check_registration(study, len(sources) > 1, horizons, ps_horizons)
    read = {"horizons": horizons, "ps_horizons": ps_horizons, "area": region.horizons}
    priors = inputs.priors.with_wells(known, horizons)
    return Plan(
        study,
        sources,
        region,
        inputs.ties,
        priors,
        inputs.trends,
        priors.overburden(region, known[0] if known else None),
        horizons,
        ps_horizons,
        _needs_angles(study, inputs.ties, takes_offsets),
        tuple(contradictions(inputs, read)),
    )


def _needs_angles(study: Study, ties: Ties, takes_offsets: bool) -> bool:
    """Return whether offset gathers must be binned here, because the keys or the ties treat angles apart."""
    if study.conditioning.to_angles or study.conditioning.angle_range:
        return True
    if any(tie.aligned and any(tie.stack_shifts) for tie in ties.by_mode.values()):
        return True
    has_rejected = any(tie.rejected.any() for tie in ties.by_mode.values())
    return (study.pp.wavelet_varies or study.ps.wavelet_varies or has_rejected) and not takes_offsets


def _check_registration(study: Study, has_ps: bool, pp: xr.DataArray | None, ps: xr.DataArray | None) -> None:
    source = study.registration.source
    if source != "log" and not has_ps:
        raise InputError(f"registration={source} needs PS data. Set ps.path.")
    if source == "smooth" and study.registration.applied:
        raise InputError(
            "registration=smooth maps PS time, and registration.applied says it is PP time. Unset one."
        )
    if ps is not None and (pp is None or pp.shape != ps.shape):
        raise InputError("ps_horizons must hold the same horizons as horizons, picked in PS time.")
    if source == "horizon" and ps is None and study.registration.picks_ms is None:
        raise InputError("registration=horizon needs horizons with ps_horizons, or registration.picks_ms.")
