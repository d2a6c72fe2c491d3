"""Horizons in text files: times picked at CDPs, on the grid or at coordinates, and interpolated between."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ..arrays import Floats, Integers
from ..errors import InputError
from ..files import write_csv
from ..gather import Mode
from ..tables.numerals import SENTINELS
from ..tables.table import Column, Table
from ..tables.table_file import read_table
from ..tables.unit_names import TIMES, find_unit, without_owt_twt
from ..units import labelled
from .columns import ONE_WAY_WORD, choose_columns, coordinates, names_a_horizon

_HUGE = 1e8
_EARLIEST, _LATEST = 0.01, 20.0  # s
_CROSSING_TOLERANCE = 1e-6  # s
# Picks count as collinear if their sideways spread is below this fraction of their length.
_STRAIGHT_ON_A_LINE = 0.02
_STRAIGHT_IN_A_VOLUME = 1e-4


class _Horizon(NamedTuple):
    name: str
    source: str
    times: Floats


def read_horizons(
    paths: Sequence[str], locations: xr.Dataset, key: str = "horizons", mode: Mode = "pp"
) -> xr.DataArray:
    """Return times in s (horizon, cdp) at every location, shallowest first.

    Times are linear between picks, and those of the nearest pick beyond them.

    Parameters
    ----------
    paths
        Tables with `cdp`, or `inline` and `crossline`, or `x` and `y`, and a column for each horizon.
    locations
        `x` and `y`, and for a volume `inline` and `crossline`, on `cdp`.
    key
        The setting that named the files, for messages.
    mode
        Whose times to take, where the headings tell PP from PS.
    """
    horizons = [horizon for path in paths for horizon in _read_file(path, locations, key, mode)]
    if not horizons:
        raise InputError(f"{key} names no file: give one or more, or leave it out.")
    horizons.sort(key=lambda horizon: horizon.times.mean())
    cdps = locations["cdp"].values
    for upper, lower in pairwise(horizons):
        overlap = upper.times - lower.times
        if overlap.max() > _CROSSING_TOLERANCE:
            raise InputError(
                f"{upper.source}: horizon {upper.name!r} crosses {lower.name!r} of {lower.source}, by "
                f"{1e3 * overlap.max():.3g} ms at CDP {cdps[overlap.argmax()]}. "
                "Mend or extend the picks there, or leave one out."
            )
    names = [horizon.name for horizon in horizons]
    names = [name if names.count(name) == 1 else f"{name} ({at})" for at, name in enumerate(names, 1)]
    times = np.maximum.accumulate([horizon.times for horizon in horizons])
    return xr.DataArray(labelled("time", ("horizon", "cdp"), times), {"horizon": names, "cdp": cdps})


def write_horizon(path: Path, cdps: Integers, times: Floats) -> None:
    """Write times, given in s, as the columns `cdp` and `time_ms`."""
    write_csv(path, pd.DataFrame({"cdp": cdps, "time_ms": 1e3 * times}))


def _read_file(path: str, locations: xr.Dataset, key: str, mode: Mode) -> list[_Horizon]:
    table = read_table(path, key)
    (system, columns), time_columns = choose_columns(table, locations, mode)
    places = np.column_stack([table.strict_numbers(column) for column in columns])
    wanted = coordinates(locations, system)
    is_line = not all(
        name in locations and np.ptp(locations[name].values) for name in ("inline", "crossline")
    )
    interpolate = along_line if is_line else across_area
    horizons = []
    for column in time_columns:
        name = column.name if len(time_columns) > 1 or names_a_horizon(column) else Path(path).stem
        horizons.append(_Horizon(name, table.source, interpolate(*_picks(table, column, places), wanted)))
    return horizons


def _picks(table: Table, column: Column, places: Floats) -> tuple[Floats, Floats]:
    """Return the distinct places at which a horizon is picked, and its times there in s."""
    values = _without_nulls(table.strict_numbers(column))
    picked = np.isfinite(values) & np.isfinite(places).all(axis=1)
    if not picked.any():
        raise InputError(f"{table.source}: every pick in column {column.label} is null. Leave it out.")
    times = _in_seconds(table, column, values[picked])
    distinct, first, which = np.unique(places[picked], axis=0, return_index=True, return_inverse=True)
    if (differs := np.abs(times - times[first][which.ravel()]) > 5e-4).any():
        raise InputError(
            f"{table.source}, line {table.lines[picked][differs][0]}: this place already has another time. "
            "Give each horizon a column or a file of its own."
        )
    return distinct, times[first]


def _without_nulls(values: Floats) -> Floats:
    """Return NaN for zeros and the usual nulls. A value such as 999 is kept if the other picks are near it."""
    size = np.minimum(np.abs(values), _HUGE)
    suspect = np.isin(size.round(3), (0, *SENTINELS, _HUGE))
    sure = values[~suspect & np.isfinite(values)]
    low, high = (sure.min(), sure.max()) if sure.size else (999, 999)
    among = (values > low - 0.02 * abs(low)) & (values < high + 0.02 * abs(high))
    return np.where(suspect & ~among, np.nan, values)


def _in_seconds(table: Table, column: Column, values: Floats) -> Floats:
    unit = find_unit(without_owt_twt(column.unit) or column.name, TIMES)
    # Some programs count time upward, as they do elevation.
    values = -values if values.max() < 0 else values
    times = unit.to_si(values) if unit else values / (1e3 if np.median(values) > _LATEST else 1)
    times = 2 * times if column.mentions(ONE_WAY_WORD) else times
    if times.min() < 0 or not _EARLIEST < times.max() <= _LATEST:
        raise InputError(
            f"{table.source}: column {column.label} runs from {times.min():g} to {times.max():g} s, which "
            "are no horizon's times. Check its unit, and write -999.25 for a missing pick."
        )
    return times


def along_line(places: Floats, times: Floats, wanted: Floats) -> Floats:
    """Interpolate to a 2-D line, which may be crooked, from picks on it or from a map."""
    from scipy.spatial import KDTree

    if places.shape[1] > 1 and len(wanted) > 1 and not _is_straight(places, _STRAIGHT_ON_A_LINE):
        steps = np.linalg.norm(np.diff(wanted, axis=0), axis=1)
        distance, nearest = KDTree(wanted).query(places)
        if np.max(distance) <= np.median(steps):
            along = np.append(0, np.cumsum(steps))[:, None]
            return across_area(along[nearest], times, along)
    return across_area(places, times, wanted, straightness=_STRAIGHT_ON_A_LINE)


def _is_straight(places: Floats, tolerance: float) -> bool:
    spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    return min(places.shape[0] - 1, places.shape[1]) < 2 or spread[1] <= tolerance * spread[0]


def across_area(
    places: Floats, times: Floats, wanted: Floats, straightness: float = _STRAIGHT_IN_A_VOLUME
) -> Floats:
    """Interpolate on triangles between the picks, or along them if they are collinear."""
    from scipy.interpolate import griddata
    from scipy.spatial import KDTree

    places, wanted = places - places[0], wanted - places[0]
    if _is_straight(places, straightness):
        direction = np.linalg.svd(places, full_matrices=False).Vh[0]
        order = np.argsort(places @ direction)
        return np.interp(wanted @ direction, places[order] @ direction, times[order])
    distance, nearest = KDTree(places).query(wanted)
    result = times[nearest]
    if (unpicked := np.asarray(distance) > 0).any():
        linear = griddata(places, times, wanted[unpicked])
        result[unpicked] = np.where(np.isnan(linear), result[unpicked], linear)
    return result
