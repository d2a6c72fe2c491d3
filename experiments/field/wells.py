"""The wells of a survey: where they stand, and their logs in the seismic's time."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.well import Well
from ...geodata.wells.path_places import Places
from ...inversion.preparation.between_wells import upright
from ...synth.angle_gathers import TIME_CURVE
from ...synth.earth import Earth
from ..preparing.well import load_well, true_earth
from ..settings.data_keys import WellSettings
from ..settings.study import Study
from .well_places import place_logs

LOG_STEP = 0.001  # s


@dataclass(frozen=True, eq=False)
class LocatedWell:
    """A well with the places of its logs among the PP locations."""

    name: str
    chosen: WellSettings
    well: Well
    earth: Earth
    places: Places

    @property
    def index(self) -> int:
        """The position of the middle of its logs."""
        return int(self.places.nearest[self.places.nearest.size // 2])

    @property
    def is_deviated(self) -> bool:
        """Whether its logs lie under more than one CDP."""
        return bool(np.ptp(self.places.around))

    def samples_at(self, time: Floats, mode: Mode = "pp") -> Integers:
        """Return the log samples at some times of a mode, or the first or last."""
        return np.searchsorted(self.earth.curve(TIME_CURVE[mode])[:-1], time)

    def under(self, time: Floats) -> Integers:
        """Return the position of the nearest CDP at some PP times. Beyond the logs the well is vertical."""
        return self.places.nearest[self.samples_at(time)]

    def upright_logs(self, horizons: xr.DataArray | None) -> xr.Dataset:
        """Return its logs in PP time, moved along any horizons to the CDP of their middle."""
        logs = self.earth.in_time(LOG_STEP)
        if horizons is None or not self.is_deviated:
            return logs
        picks = horizons.transpose("cdp", "horizon").values
        return upright(logs, picks[self.under(logs["time"].values)], picks[self.index])

    def knows_time(self, mode: Mode) -> bool:
        """Return whether its times in a mode come from more than an assumed overburden."""
        given = self.chosen.top_ps_time_ms if mode == "ps" else self.chosen.top_time_ms
        measured = mode == "pp" and self.chosen.checkshot is not None
        return given is not None or measured or self.well.overburden is not None


def locate_wells(study: Study, locations: xr.Dataset) -> list[LocatedWell]:
    """Read `well` and each of `wells`. The default well is left out when there are others, or a background."""
    keyed = {f"wells.{name}": chosen for name, chosen in study.wells.items()}
    if not (keyed or study.background.volumes) or study.well != WellSettings():
        keyed = {"well": study.well} | keyed
    wells: list[LocatedWell] = []
    for key, chosen in keyed.items():
        if key != "well" and chosen.path is None:
            raise InputError(f"{key}.path is not set. Give the well's file.")
        well = load_well(chosen, key)
        name = well.name if key == "well" else key.removeprefix("wells.")
        name += "′" * (key == "well" and name in study.wells)
        places = place_logs(key, chosen, well.logs["depth"].values, locations)
        well = replace(well, notes=(*well.notes, *places.notes))
        wells.append(LocatedWell(name, chosen, well, true_earth(well, chosen, key), places))
    if all(well.chosen.blind for well in wells) and not study.background.volumes:
        raise InputError(
            "Every well is blind, so nothing gives the background. Set blind=false on one, or give background.zp, "
            "background.zs and background.rho."
        )
    return wells
