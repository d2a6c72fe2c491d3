"""The wells of a survey: where they stand, and their logs in the seismic's time."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.lattice import columns, has_coordinates, name_of
from ...geodata.well import Well
from ...geodata.wells.deviation import read_deviation
from ...inversion.preparation.between_wells import upright
from ...synth.angle_gathers import TIME_CURVE
from ...synth.earth import Earth
from ..cases.well import load_well, true_earth
from ..settings.study import Study, WellSettings

LOG_STEP = 0.001  # s
_FARTHEST = 10  # CDP spacings between a well's logs and the nearest CDP
_PATH_POINTS = 400


@dataclass(frozen=True, eq=False)
class LocatedWell:
    """A well with the `path` of its logs: the position of each sample among the PP locations."""

    name: str
    chosen: WellSettings
    well: Well
    earth: Earth
    path: Integers

    @property
    def index(self) -> int:
        """The position of the middle of its logs."""
        return int(self.path[self.path.size // 2])

    @property
    def is_deviated(self) -> bool:
        """Whether its logs lie under more than one CDP."""
        return bool(np.ptp(self.path))

    def under(self, time: Floats, mode: Mode = "pp") -> Integers:
        """Return the position of the well at some times of a mode. Beyond the logs it is vertical."""
        return self.path[
            np.searchsorted(self.earth.curve(TIME_CURVE[mode]), time).clip(0, self.path.size - 1)
        ]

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
        path, notes = _path(key, chosen, well.logs["depth"].values, locations)
        well = replace(well, notes=(*well.notes, *notes))
        wells.append(LocatedWell(name, chosen, well, true_earth(well, chosen, key), path))
    if all(well.chosen.blind for well in wells) and not study.background.volumes:
        raise InputError(
            "Every well is blind, so nothing gives the background. Set blind=false on one, or give background.zp, "
            "background.zs and background.rho."
        )
    return wells


def _path(
    key: str, chosen: WellSettings, measured: Floats, locations: xr.Dataset
) -> tuple[Integers, list[str]]:
    """Return the CDP nearest to each measured depth, and a note on a deviated well's place."""
    if chosen.deviation is None or locations.sizes["cdp"] == 1:
        return np.full(measured.size, _index(key, chosen, locations)), []
    survey = read_deviation(chosen.deviation, f"{key}.deviation", measured)
    depths = np.linspace(measured[0], measured[-1], _PATH_POINTS)
    offsets = np.column_stack(survey.offsets(depths))
    if not has_coordinates(locations) or not np.nan_to_num(offsets).any():
        lacking = (
            "Its survey gives no offset from the wellhead"
            if has_coordinates(locations)
            else "pp.path has no coordinates"
        )
        return np.full(measured.size, _index(key, chosen, locations)), [
            f"{lacking}, so it is placed at one CDP."
        ]
    from scipy.spatial import KDTree

    points = columns(locations, ("x", "y"))
    by_number = (chosen.cdp, chosen.inline, chosen.crossline) != (None, None, None)
    head = (
        points[_index(key, chosen, locations)]
        if by_number or chosen.x is None or chosen.y is None
        else (chosen.x, chosen.y)
    )
    distance, nearest = KDTree(points).query(offsets + head)
    reach, apart = np.linalg.norm(offsets[[0, -1]], axis=1), np.median(distance)
    if apart > _FARTHEST * _spacing(points):
        raise InputError(
            f"{key}.deviation puts the logs {reach[0]:.0f} to {reach[1]:.0f} m from the wellhead, and {apart:.0f} m "
            f"from the nearest CDP. Give the wellhead's position as {key}.x and {key}.y, in the system of pp.path."
        )
    note = (
        f"Its position is taken as the wellhead's. The logs lie {reach[0]:.0f} to {reach[1]:.0f} m from there, from "
        f"{name_of(locations, nearest[0])} to {name_of(locations, nearest[-1])}, and at most "
        f"{distance.max():.0f} m from a CDP."
    )
    return nearest[np.rint(np.interp(measured, depths, np.arange(depths.size))).astype(int)], [note]


def _spacing(points: Floats) -> float:
    return float(np.median(np.linalg.norm(np.diff(points, axis=0), axis=1))) if len(points) > 1 else np.inf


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
        if distance.min() > (_FARTHEST * _spacing(known) if names == ("x", "y") else 0):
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
