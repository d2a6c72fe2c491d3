"""Horizons in text files: PP times picked at CDPs, on the grid or at coordinates."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .arrays import Floats, Integers
from .errors import InputError
from .files import write_csv
from .tables.numerals import SENTINELS
from .tables.table import Column, Table
from .tables.table_file import read_table
from .tables.unit_names import CONVERTED, TIMES, TWO_WAY, find_unit, is_unit, without_legs
from .units import labelled

_HEADINGS = {
    "cdp": r"cdp|cmp|ensemble",
    "inline": r"inline|iline|inl|il",
    "crossline": r"crossline|xline|crl|xl",
    "x": r"(cdp|cmp|utm|world)?x(coord(inate)?|utm)?|east(ing)?",
    "y": r"(cdp|cmp|utm|world)?y(coord(inate)?|utm)?|north(ing)?",
}
_SYSTEMS = (("inline", "crossline"), ("cdp",), ("x", "y"))
_NOT_TIMES = (
    r"confidence|quality|trace|shot(point)?|sp|line|index|id|depth|tvd(ss)?|elevation|(cdp|cmp)?fold|offset|"
    r"(rms|max|min|peak)?amp|.*(amplitude|velocity)|v(el)?(rms|int|avg|nmo)|vel|rms|dip|azimuth|phase|"
    r"frequency|coherenc[ey]|semblance|thickness"
)
_TIME = r"t|(pp)?(time|twtt?|owt|(one|two)way(time)?)(pp)?"
_UNNAMED = rf"|z|pick|horizon|ms|s|{_TIME}"
# A whole word, since a horizon may be called Lowther.
_ONE_WAY = r"(ms|s)?owt|one ?way(time)?"
_HUGE = 1e8
_EARLIEST, _LATEST = 0.01, 20.0  # s
_TOUCHING = 1e-6  # s


class _Places(NamedTuple):
    """The variables of the survey that a file's picks are placed by, and the columns that hold them."""

    system: tuple[str, ...]
    columns: Sequence[Column]


class _Horizon(NamedTuple):
    name: str
    source: str
    times: Floats


def read_horizons(paths: Sequence[str], locations: xr.Dataset, key: str = "horizons") -> xr.DataArray:
    """Return PP times in s (horizon, cdp) at every location, shallowest first.

    Times are linear between picks, and those of the nearest pick beyond them.

    Parameters
    ----------
    paths
        Tables with `cdp`, or `inline` and `crossline`, or `x` and `y`, and a column for each horizon.
    locations
        `x` and `y`, and for a volume `inline` and `crossline`, on `cdp`.
    key
        The setting that named the files, for messages.
    """
    horizons = [horizon for path in paths for horizon in _read_file(path, locations, key)]
    if not horizons:
        raise InputError(f"{key} names no file: give one or more, or leave it out.")
    horizons.sort(key=lambda horizon: horizon.times.mean())
    cdps = locations["cdp"].values
    for upper, lower in pairwise(horizons):
        overlap = upper.times - lower.times
        if overlap.max() > _TOUCHING:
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
    """Write PP times, given in s, as the columns `cdp` and `time_ms`."""
    write_csv(path, pd.DataFrame({"cdp": cdps, "time_ms": 1e3 * times}))


def _read_file(path: str, locations: xr.Dataset, key: str) -> list[_Horizon]:
    table = read_table(path, key)
    options, time_columns = _by_heading(table) if table.has_header else _by_position(table)
    system, columns = _choose_places(table, options, locations)
    places = np.column_stack([table.written_numbers(column) for column in columns])
    wanted = _coordinates(locations, system)
    is_line = not all(name in locations and np.ptp(locations[name].values) for name in _SYSTEMS[0])
    interpolate = _along_line if is_line else _across_area
    horizons = []
    for column in time_columns:
        is_unnamed = len(time_columns) == 1 and re.fullmatch(_UNNAMED, _plain(column))
        name = Path(path).stem if is_unnamed else column.name
        horizons.append(_Horizon(name, table.source, interpolate(*_picks(table, column, places), wanted)))
    return horizons


def _plain(column: Column) -> str:
    """Return a heading's letters, less any word for number at its end."""
    return re.sub(r"(?<=..)(number|num|no|nr)$", "", re.sub(r"[\W\d_]", "", column.name.lower()))


def _numeric(table: Table) -> list[Column]:
    return [column for column in table.columns if np.isfinite(table.written_numbers(column)).any()]


def _by_heading(table: Table) -> tuple[list[_Places], list[Column]]:
    """Return the ways in which the picks can be placed, and the columns of times."""
    found: dict[str, Column] = {}
    times = []
    for column in _numeric(table):
        plain = _plain(column)
        name = next((name for name, words in _HEADINGS.items() if re.fullmatch(words, plain)), None)
        if name and not find_unit(column.unit, TIMES):
            found.setdefault(name, column)
        elif re.fullmatch(r"ps(time|twt|owt)?|(time|twt|owt|t)ps", plain) or (
            re.fullmatch(_TIME, plain) and column.mentions(CONVERTED)
        ):
            continue
        elif find_unit(column.unit, TIMES) or not (
            re.fullmatch(_NOT_TIMES, plain)
            or is_unit(column.unit)
            or (column is table.columns[0] and column.label == "1")  # The unnamed index of pandas and R.
        ):
            times.append(column)
    options = [
        _Places(system, [found[name] for name in system]) for system in _SYSTEMS if set(system) <= set(found)
    ]
    headings = ", ".join(column.label for column in table.columns[:12])
    if not options:
        raise InputError(
            f"{table.source} does not say where its picks are: it has {headings}. "
            "Head the columns cdp, or inline and crossline, or x and y."
        )
    if not times:
        raise InputError(
            f"{table.source} has no column of times: it has {headings}. Give PP times in ms or s."
        )
    return options, _horizon_columns(table, times)


def _horizon_columns(table: Table, columns: list[Column]) -> list[Column]:
    """Return the horizons. Beside a column called just TWT or Time, the others may be its attributes."""
    unnamed = [column for column in columns if re.fullmatch(_TIME, _plain(column))]
    if not unnamed:
        return columns
    if not all(column.mentions(_ONE_WAY) for column in unnamed):
        columns = [column for column in columns if not (column in unnamed and column.mentions(_ONE_WAY))]
    for column in columns:
        is_time = find_unit(column.unit, TIMES) or column.mentions(f"{TWO_WAY}|{_ONE_WAY}|time")
        if column not in unnamed and not is_time:
            raise InputError(
                f"{table.source}: {column.label} may be a horizon, or an attribute of {unnamed[0].label}. "
                f"Remove it, or give it a unit of time, as in '{column.name} (ms)'."
            )
    return columns


def _by_position(table: Table) -> tuple[list[_Places], list[Column]]:
    columns = _numeric(table)
    if len(columns) == 2:
        return [_Places(("cdp",), columns[:1])], columns[1:]
    if len(columns) not in (3, 5):
        raise InputError(
            f"{table.source} has {len(columns)} columns of numbers and no header. Head them cdp, "
            "or inline and crossline, or x and y, and then with the name of each horizon."
        )
    pairs = [columns[at : at + 2] for at in range(0, len(columns) - 1, 2)]
    return [_Places(system, pair) for system in _SYSTEMS[::2] for pair in pairs], columns[-1:]


def _coordinates(locations: xr.Dataset, system: tuple[str, ...]) -> Floats:
    return np.column_stack([locations[name].values for name in system]).astype(float)


def _choose_places(table: Table, options: list[_Places], locations: xr.Dataset) -> _Places:
    """Return the first named way of placing picks that meets the survey, or without names the best."""

    def overlap(option: _Places) -> float:
        if not all(name in locations.variables for name in option.system):
            return 0.0
        survey = _coordinates(locations, option.system)
        extent = np.ptp(survey, axis=0).max()
        if not extent and len(survey) > 1:
            return 0.0
        margin = max(0.02 * extent, 50.0 if "x" in option.system else 0.5)
        picks = np.column_stack([table.written_numbers(column) for column in option.columns])
        low = np.array([np.nanmin(picks, axis=0), survey.min(axis=0)]) - margin
        high = np.array([np.nanmax(picks, axis=0), survey.max(axis=0)]) + margin
        shared = np.maximum(high.min(axis=0) - low.max(axis=0), 0)
        return float(np.prod(shared / (high.max(axis=0) - low.min(axis=0))))

    if fitting := [option for option in options if overlap(option) > 0]:
        return fitting[0] if table.has_header else max(fitting, key=overlap)
    picked = ", ".join(_span(column.name, table.written_numbers(column)) for column in options[0].columns)
    surveyed = ", ".join(
        _span(name, locations[name].values) for name in _HEADINGS if name in locations.variables
    )
    raise InputError(
        f"{table.source}: its picks ({'' if table.has_header else 'columns '}{picked}) cannot be placed on "
        f"the survey ({surveyed}). Give them in the survey's own numbers, under those headings."
    )


def _span(name: str, values: Floats) -> str:
    return f"{name}: {np.nanmin(values):.10g} to {np.nanmax(values):.10g}"


def _picks(table: Table, column: Column, places: Floats) -> tuple[Floats, Floats]:
    """Return the distinct places at which a horizon is picked, and its times there in s."""
    values = _without_nulls(table.written_numbers(column))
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
    """Return NaN for zeros and the usual nulls. Among picks near 999 ms, that is a time like any other."""
    size = np.minimum(np.abs(values), _HUGE)
    suspect = np.isin(size.round(3), (0, *SENTINELS, _HUGE))
    sure = values[~suspect & np.isfinite(values)]
    low, high = (sure.min(), sure.max()) if sure.size else (999, 999)
    among = (values > low - 0.02 * abs(low)) & (values < high + 0.02 * abs(high))
    return np.where(suspect & ~among, np.nan, values)


def _in_seconds(table: Table, column: Column, values: Floats) -> Floats:
    unit = find_unit(without_legs(column.unit) or column.name, TIMES)
    # Some programs count time upward, as they do elevation.
    values = -values if values.max() < 0 else values
    times = unit.to_si(values) if unit else values / (1e3 if np.median(values) > _LATEST else 1)
    times = 2 * times if column.mentions(_ONE_WAY) else times
    if times.min() < 0 or not _EARLIEST < times.max() <= _LATEST:
        raise InputError(
            f"{table.source}: column {column.label} runs from {times.min():g} to {times.max():g} s, which "
            "are no horizon's times. Check its unit, and write -999.25 for a missing pick."
        )
    return times


def _along_line(places: Floats, times: Floats, wanted: Floats) -> Floats:
    """Interpolate to a 2-D line, which may be crooked, from picks on it or from a map."""
    from scipy.spatial import KDTree

    if places.shape[1] > 1 and len(wanted) > 1 and not _is_straight(places, 0.02):
        steps = np.linalg.norm(np.diff(wanted, axis=0), axis=1)
        distance, nearest = KDTree(wanted).query(places)
        if np.max(distance) <= np.median(steps):
            along = np.append(0, np.cumsum(steps))[:, None]
            return _across_area(along[nearest], times, along)
    return _across_area(places, times, wanted, straightness=0.02)


def _is_straight(places: Floats, tolerance: float) -> bool:
    spread = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    return min(places.shape[0] - 1, places.shape[1]) < 2 or spread[1] <= tolerance * spread[0]


def _across_area(places: Floats, times: Floats, wanted: Floats, straightness: float = 1e-4) -> Floats:
    """Interpolate on triangles between the picks, or along them if they lie in a row."""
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
