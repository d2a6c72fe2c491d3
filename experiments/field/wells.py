"""The wells of a survey: where they stand, and their logs in the seismic's time."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.well import Well
from ...synth.earth import Earth
from ..cases.well import load_well, true_earth
from ..settings.study import Study, WellSettings


@dataclass(frozen=True, eq=False)
class LocatedWell:
    """A well with its position `index` among the PP locations."""

    name: str
    chosen: WellSettings
    well: Well
    earth: Earth
    index: int

    def knows_time(self, mode: Mode) -> bool:
        """Return whether its times in a mode come from more than an assumed overburden."""
        given = self.chosen.top_ps_time_ms if mode == "ps" else self.chosen.top_time_ms
        measured = mode == "pp" and self.chosen.checkshot is not None
        return given is not None or measured or self.well.overburden is not None


def locate_wells(study: Study, locations: xr.Dataset) -> list[LocatedWell]:
    """Read `well` and each of `wells`. The default well is left out when there are others."""
    keyed = {f"wells.{name}": chosen for name, chosen in study.wells.items()}
    if not keyed or study.well != WellSettings():
        keyed = {"well": study.well} | keyed
    wells: list[LocatedWell] = []
    for key, chosen in keyed.items():
        if key != "well" and chosen.path is None:
            raise InputError(f"{key}.path is not set. Give the well's file.")
        well = load_well(chosen, key)
        name = well.name if key == "well" else key.removeprefix("wells.")
        name += "′" * (key == "well" and name in study.wells)
        wells.append(
            LocatedWell(name, chosen, well, true_earth(well, chosen, key), _index(key, chosen, locations))
        )
    if all(well.chosen.blind for well in wells):
        raise InputError("Every well is blind, so nothing gives the background. Set blind=false on one.")
    return wells


def _index(key: str, chosen: WellSettings, locations: xr.Dataset) -> int:
    for names in (("cdp",), ("inline", "crossline"), ("x", "y")):
        wanted = [getattr(chosen, name) for name in names]
        if all(value is None for value in wanted):
            continue
        where = " ".join(f"{key}.{name}={value}" for name, value in zip(names, wanted, strict=True))
        if None in wanted or any(name not in locations.variables for name in names):
            raise InputError(f"{where}: give both, and only if pp.path has them; or else give {key}.cdp.")
        known = np.stack([locations[name].values.astype(float) for name in names], axis=1)
        distance = np.linalg.norm(known - np.array(wanted, dtype=float), axis=1)
        spacing = np.median(np.linalg.norm(np.diff(known, axis=0), axis=1)) if len(known) > 1 else np.inf
        if distance.min() > (10 * spacing if names == ("x", "y") else 0):
            ranges = ", ".join(
                f"{n} {v.min():.10g} to {v.max():.10g}" for n, v in zip(names, known.T, strict=True)
            )
            raise InputError(f"{where} is not in pp.path, which has {ranges}. Correct it.")
        return int(np.argmin(distance))
    if (count := locations.sizes["cdp"]) > 1:
        raise InputError(
            f"pp.path holds {count} CDPs. Say where the well stands: {key}.cdp, or {key}.inline and "
            f"{key}.crossline, or {key}.x and {key}.y."
        )
    return 0
