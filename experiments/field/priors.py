"""The background and the time map over a survey: the wells', the user's own, or some of each.

A map of PS times may hold its first value above the shallowest pick, and its last below the deepest. It is then
continued, from time zero above and at its own slope below, with a warning if that covers over 50 ms of the inverted
times.

A volume of interval Vp/Vs gives the slope of the time map, so it fixes the PS times only if it starts at time zero.
Otherwise a tied well supplies the missing constant, and without one there is a warning. There is also a warning if
a tied well disagrees with your map by more than 6 ms. `coupled`, `waveform` and `registration=warp` take your map
as a start, and refine it.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.model_volume import open_model
from ...geodata.segy.volume import Volume
from ...geodata.units import axis, labelled
from ...inversion.preparation.between_wells import Spreading
from ...inversion.preparation.overburden import overburden_to, with_depth_and_ps_time
from ...inversion.preparation.own_models import (
    NAMES,
    OwnBackground,
    OwnMap,
    Span,
)
from ..settings.processing_keys import BackgroundSettings
from ..settings.study import Study
from .area import Region
from .wells import LocatedWell

_MOST_MAP_MISFIT = 0.006  # s
_FAR_BEYOND_PICKS = 0.05  # s
_STEP_ABOVE = 0.01  # s
# A model is taken as smoother than the standard background if its band is under this share of that one's.
_MUCH_SMOOTHER = 0.6


@dataclass(frozen=True, eq=False)
class Priors:
    """All that gives a background and a time map at any location.

    Attributes
    ----------
    time
        The PP axis of the output, in s.
    cut
        The corners, in Hz, above which the background holds nothing.
    map_shift
        What the wells add to a map whose start is a guess, in s.
    is_registered
        Whether the PS traces are in PP time, so that the map changes nothing.
    """

    locations: xr.Dataset
    time: Floats
    cut: tuple[float, float]
    is_registered: bool
    background: OwnBackground | None
    time_map: OwnMap | None
    spreading: Spreading | None = None
    map_shift: float = 0.0
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def opened(cls, study: Study, seismic: Volume, region: Region) -> Self:
        """Return the user's volumes, checked throughout the region."""
        locations, numbered = seismic.locations, seismic.numbered_locations
        span = Span(locations.isel(cdp=region.indices), region.time[region.inverted])
        background, time_map, cut, notes = None, None, study.background.high_cut, []
        warnings: list[str] = []
        if paths := _background_paths(study.background):
            volumes = {
                n: open_model(p, f"background.{n}", NAMES[n], numbered, study.pp) for n, p in paths.items()
            }
            background = OwnBackground.of(volumes, study.background.units, span)
            notes += background.notes
            if (
                cut == BackgroundSettings().high_cut
                and (own := background.high_cut(span))[1] < _MUCH_SMOOTHER * cut[1]
            ):
                cut = own
                notes.append(
                    f"The background is as smooth as a high-cut of {cut[0]:g} to {cut[1]:g} Hz leaves a log."
                )
        if (path := study.registration.path) is not None and study.ps.path:
            time_map = OwnMap.of(
                open_model(path, "registration.path", NAMES["map"], numbered, study.pp), span
            )
            notes.append(time_map.note)
            if time_map.continued:
                (warnings if time_map.continued > _FAR_BEYOND_PICKS else notes).append(
                    f"{time_map.volume.source} holds its first or last value over as much as "
                    f"{1000 * time_map.continued:.0f} ms of the inverted times. PS times there are extrapolated: "
                    "pick further, or invert less."
                )
        return cls(
            locations,
            region.time,
            cut,
            study.registration.applied and bool(study.ps.path),
            background,
            time_map,
            notes=tuple(notes),
            warnings=tuple(warnings),
        )

    @property
    def fixes_ps_time(self) -> bool:
        """Whether the user gives the PS time of each PP time, and not only its rate of change."""
        return self.is_registered or (self.time_map is not None and not self.time_map.start_is_guessed)

    @property
    def top(self) -> float:
        """The earliest PP time, in s, of the data or of all the user's background volumes."""
        own = max(volume.time[0] for volume in self.background.volumes) if self.background else np.inf
        return float(min(max(own, 0), self.time[0]))

    def overburden(self, region: Region, well: LocatedWell | None = None) -> xr.Dataset:
        """Return the rock above the inverted times, for rays.

        It is a well's overburden and smooth logs or, with no well, assumed rock and then the user's
        background, at the middle of the region.
        """
        if well is not None and self.spreading is not None:
            model = self.spreading.at(np.array([well.index]), self.time)
        else:
            from_top = replace(self, time=self._times_from_top, time_map=None)
            model = from_top.at(region.indices[[region.indices.size // 2]])
        model = model.isel(cdp=0, missing_dims="ignore")
        return overburden_to(region.time[region.inverted][0], model, well and well.earth.overburden)

    @property
    def _times_from_top(self) -> Floats:
        return np.r_[np.arange(self.top, self.time[0] - 1e-6, _STEP_ABOVE), self.time]

    def map_misfit(self, well: LocatedWell) -> float | None:
        """Return how much later a well's PS times are than the user's map, in s, if that reaches the well."""
        place, time = self.locations.isel(cdp=[well.index]), well.earth.curve("time")
        if self.is_registered:
            return float(np.median(well.earth.curve("ps_time") - time))
        if self.time_map is None or not self.time_map.volume.covers(place):
            return None
        if not np.isfinite(self.time_map.volume.read(place)).any():
            return None
        mapped = self.time_map.at(place, time)[0]
        return float(np.median(well.earth.curve("ps_time") - mapped))

    def with_wells(self, wells: list[LocatedWell], horizons: xr.DataArray | None) -> Self:
        """Return the priors with tied wells spread over the survey, and the user's map compared with them."""
        if not wells:
            return self
        logs = [well.upright_logs(horizons) for well in wells]
        spreading = Spreading.of(logs, [well.index for well in wells], self.locations, horizons, self.cut)
        misfits = {well.name: misfit for well in wells if (misfit := self.map_misfit(well)) is not None}
        shift = float(np.mean(list(misfits.values()))) if misfits and not self.fixes_ps_time else 0.0
        key, remedy = (
            ("applied", "Register the traces again")
            if self.is_registered
            else ("path", "Mend the map, or use registration=warp or backends=[coupled]")
        )
        warnings = tuple(
            f"At {name} the PS data tie {1000 * abs(misfit - shift):.0f} ms {'later' if misfit > shift else 'earlier'} "
            f"than registration.{key} says. {remedy}."
            for name, misfit in misfits.items()
            if abs(misfit - shift) > _MOST_MAP_MISFIT
        )
        return replace(self, spreading=spreading, map_shift=shift, warnings=(*self.warnings, *warnings))

    def at(self, indices: Integers) -> xr.Dataset:
        """Return `zp`, `zs`, `rho`, `depth` and `ps_time` on (cdp, time), or on time alone if all share them."""
        locations, time = self.locations.isel(cdp=indices), self.time
        model = (
            xr.Dataset(coords=axis("time", time))
            if self.spreading is None
            else self.spreading.at(indices, time)
        )
        curves: dict[str, tuple[Floats, bool]] = {}
        if self.background is not None:
            varies = any(volume.lattice for volume in self.background.volumes)
            own = with_depth_and_ps_time(
                self.background.at(locations, self._times_from_top), self._times_from_top
            )
            curves = {name: (values[:, -time.size :], varies) for name, values in own.items()}
            if self.spreading is not None:
                logged = [int(np.abs(time - self.spreading.sources[0].time.mean()).argmin())]
                depth, anchor = curves["depth"][0], np.atleast_2d(model["depth"].values)[:, logged]
                curves["depth"] = depth - depth[:, logged] + anchor, varies or "cdp" in model.dims
                del curves["ps_time"]
        if self.time_map is not None:
            curves["ps_time"] = (
                self.time_map.at(locations, time) + self.map_shift,
                bool(self.time_map.volume.lattice),
            )
        if self.is_registered:
            curves["ps_time"] = time[None], False
        return model.assign(
            {
                name: labelled(name, ("cdp", "time"), values) if varies else labelled(name, "time", values[0])
                for name, (values, varies) in curves.items()
            }
        )


def _background_paths(chosen: BackgroundSettings) -> dict[str, str]:
    """Return the files of P, S and density by their keys, or none."""
    given = chosen.volumes
    groups = [[name for name in names if name in given] for names in (("zp", "vp"), ("zs", "vs"), ("rho",))]
    if given and any(len(group) != 1 for group in groups):
        raise InputError(
            f"{', '.join(f'background.{name}' for name in given)}: give background.zp, background.zs and "
            "background.rho, or vp and vs in place of the impedances. One NetCDF file may serve all three."
        )
    return {name: given[name] for group in groups for name in group}
