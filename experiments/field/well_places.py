"""Where a well's logs lie among a survey's CDPs.

A well with a `deviation` survey follows its path, provided that the SEG-Y has coordinates. Azimuths are taken from
the grid's north. For the tie, the traces are interpolated to the path along their own dip. For the background, the
logs are moved along the horizons to the CDP of their middle. Each sample is scored at its nearest CDP. If a
wellhead at the given position would put the logs off the survey, the position is taken as that of the middle of the
logs. The report says which was done.
"""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from ...geodata.lattice import columns, has_coordinates, spacing_of
from ...geodata.wells.deviation import read_deviation
from ...geodata.wells.path_places import FARTHEST, Places, distance_off, places_along
from ..settings.data_keys import WellSettings


def place_logs(key: str, chosen: WellSettings, measured: Floats, locations: xr.Dataset) -> Places:
    """Return the places of logs at measured depths, in m. A deviated well's keys give the wellhead."""

    def at_one_cdp(*notes: str) -> Places:
        nearest = np.full(measured.size, _index(key, chosen, locations))
        return Places(nearest, nearest[:, None], np.ones((measured.size, 1)), notes)

    if chosen.deviation is None or locations.sizes["cdp"] == 1:
        return at_one_cdp()
    if not has_coordinates(locations):
        return at_one_cdp("pp.path has no coordinates, so all of the logs are placed at one CDP.")
    offsets = np.column_stack(
        read_deviation(chosen.deviation, f"{key}.deviation", measured).offsets(measured)
    )
    if not (np.isfinite(offsets).all() and offsets.any()):
        return at_one_cdp(
            "Its survey gives no offset from the wellhead, so all of the logs are placed at one CDP."
        )
    return _along_path(key, chosen, offsets, locations)


def _along_path(key: str, chosen: WellSettings, offsets: Floats, locations: xr.Dataset) -> Places:
    head = np.array([chosen.x, chosen.y], dtype=float)
    if np.isnan(head).any() or (chosen.cdp, chosen.inline, chosen.crossline) != (None, None, None):
        head = columns(locations, ("x", "y"))[_index(key, chosen, locations)]
    if (apart := distance_off(head + offsets, locations)) is None:
        return places_along(head + offsets, locations, "the wellhead's")
    _index(key, chosen, locations)  # refuses a position that is outside the survey too
    taken_as = (
        f"that of the middle of the logs, since a wellhead there would put them {apart:.0f} m off the survey"
    )
    return places_along(head + offsets - offsets[len(offsets) // 2], locations, taken_as)


def _index(key: str, chosen: WellSettings, locations: xr.Dataset) -> int:
    for names in (("cdp",), ("inline", "crossline"), ("x", "y")):
        wanted = [getattr(chosen, name) for name in names]
        if all(value is None for value in wanted):
            continue
        where = " ".join(f"{key}.{name}={value}" for name, value in zip(names, wanted, strict=True))
        if None in wanted:
            raise InputError(f"{where}: give both, or else {key}.cdp.")
        if any(name not in locations.variables for name in names):
            raise InputError(
                f"{where}: pp.path is not numbered by inline and crossline. Give {key}.cdp, or {key}.x and "
                f"{key}.y; or set pp.inline_byte and pp.crossline_byte."
            )
        known = np.stack([locations[name].values.astype(float) for name in names], axis=1)
        distance = np.linalg.norm(known - np.array(wanted, dtype=float), axis=1)
        if distance.min() > (FARTHEST * spacing_of(known) if names == ("x", "y") else 0):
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
