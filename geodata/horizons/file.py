"""Horizons in text files: times picked at CDPs, on the grid or at coordinates, and interpolated between.

Times are in the heading's unit, or else in ms if their median exceeds 20. Times that are all negative are taken as
positive. Blanks, zeros and nulls are skipped, and a mistyped cell is refused. Times are interpolated linearly
between the picks, and beyond them the nearest pick's time is used. Horizons may touch but not cross.

A file is refused if its header gives depth as the domain, or a length as the unit of Z, unless a column says that
it holds times. A horizon in depth that says nothing is read as time, and is warned of only if it misses the traces.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .. import lattice
from ..arrays import Floats, Integers
from ..errors import InputError
from ..files import write_csv
from ..gather import Mode
from ..tables.table import Column, Table
from ..tables.table_file import read_table
from ..tables.unit_names import LATEST
from ..units import labelled
from .columns import ONE_WAY_WORD, names_a_horizon, time_columns, time_unit, without_nulls
from .exports import parse_picks
from .interpolation import across_area, along_line
from .names import MOST_HORIZONS, rows_by_name
from .places import find_places

_EARLIEST = 0.01  # s
_CROSSING_TOLERANCE = 1e-6  # s


class _Horizon(NamedTuple):
    name: str
    source: str
    times: Floats
    advice: str


def read_horizons(
    paths: Sequence[str], locations: xr.Dataset, key: str = "horizons", mode: Mode = "pp"
) -> xr.DataArray:
    """Return times in s (horizon, cdp) at every location, shallowest first.

    Times are linear between picks, and those of the nearest pick beyond them. `attrs["notes"]` holds sentences
    that name each horizon with its file and column, and what was passed over.

    Parameters
    ----------
    paths
        Tables with `cdp`, or `inline` and `crossline`, or `x` and `y`, and a column or a name for each horizon.
    locations
        `x` and `y`, and for a volume `inline` and `crossline`, on `cdp`.
    key
        The setting that named the files, for messages.
    mode
        Whose times to take, where the headings tell PP from PS.
    """
    files = [_read_file(str(path), locations, key, mode) for path in paths]
    horizons = [horizon for found, _ in files for horizon in found]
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
                "Mend or extend the picks there, or leave one out." + upper.advice
            )
    names = [horizon.name for horizon in horizons]
    names = [name if names.count(name) == 1 else f"{name} ({at})" for at, name in enumerate(names, 1)]
    times = np.maximum.accumulate([horizon.times for horizon in horizons])
    result = xr.DataArray(labelled("time", ("horizon", "cdp"), times), {"horizon": names, "cdp": cdps})
    return result.assign_attrs(notes=tuple(note for _, notes in files for note in notes))


def write_horizon(path: Path, cdps: Integers, times: Floats) -> None:
    """Write times, given in s, as the columns `cdp` and `time_ms`."""
    write_csv(path, pd.DataFrame({"cdp": cdps, "time_ms": 1e3 * times}))


def _read_file(path: str, locations: xr.Dataset, key: str, mode: Mode) -> tuple[list[_Horizon], list[str]]:
    """Return a file's horizons, and the notes on them."""
    table = read_table(path, key, partial(parse_picks, by_cdp=not lattice.has_coordinates(locations)))
    system, places = find_places(table, locations)
    columns, passed_over = time_columns(table, mode)
    groups = rows_by_name(table, places, columns[0])
    if len(columns) * len(groups) > MOST_HORIZONS:
        raise InputError(f"{table.source} is over the limit of {MOST_HORIZONS} horizons. Export fewer.")
    wanted = lattice.columns(locations, system)
    is_line = not all(name in locations and np.ptp(locations[name].values) for name in lattice.GRID)
    interpolate = along_line if is_line else across_area
    advice = " If the file's names are not those of horizons, remove their column." * (len(groups) > 1)
    horizons, notes = [], []
    for column in columns:
        values = table.strict_numbers(column)
        heading = column.name if len(columns) > 1 or names_a_horizon(column) else ""
        for group, rows in groups.items():
            name = f"{group} {heading}".strip() or Path(path).stem
            picked, times, unit = _picks(table, column, group, rows, values, places)
            horizons.append(_Horizon(name, table.source, interpolate(picked, times, wanted), advice))
            notes.append(
                f"{table.source}: horizon {name!r} is column {column.label}, read as {unit}: {times.size} picks "
                f"by {' and '.join(system)}, from {1e3 * times.min():.0f} to {1e3 * times.max():.0f} ms."
            )
    if passed_over:
        labels = ", ".join(column.label for column in passed_over[:12])
        notes.append(f"{table.source}: these columns were not taken for horizons: {labels}.")
    return horizons, [*notes, *(f"{table.source}: {note}" for note in table.notes)]


def _picks(
    table: Table, column: Column, group: str, rows: Integers, values: Floats, places: Floats
) -> tuple[Floats, Floats, str]:
    """Return the distinct places at which a horizon is picked, its times there in s, and their unit in the file."""
    values = without_nulls(values[rows])
    picked = np.isfinite(values) & np.isfinite(places[rows]).all(axis=1)
    if not picked.any():
        whose = f" of {group!r}" if group else ""
        raise InputError(f"{table.source}: every pick{whose} in column {column.label} is null. Leave it out.")
    rows = rows[picked]
    times, unit = _in_seconds(table, column, values[picked])
    distinct, first, which = np.unique(places[rows], axis=0, return_index=True, return_inverse=True)
    if (differs := np.abs(times - times[first][which.ravel()]) > 5e-4).any():
        raise InputError(
            f"{table.source}, line {table.lines[rows][differs][0]}: this place already has another time. "
            "Give each horizon a column or a file of its own, or its name in a column headed Horizon."
        )
    return distinct, times[first], unit


def _in_seconds(table: Table, column: Column, values: Floats) -> tuple[Floats, str]:
    # Some programs count time upward, as they do elevation.
    values = -values if values.max() < 0 else values
    unit, one_way = time_unit(column, values), column.mentions(ONE_WAY_WORD)
    times = unit.to_si(values) * (2 if one_way else 1)
    if times.min() < 0 or not _EARLIEST < times.max() <= LATEST:
        raise InputError(
            f"{table.source}: column {column.label} runs from {times.min():g} to {times.max():g} s, which "
            "are no horizon's times. Check its unit, and write -999.25 for a missing pick."
        )
    return times, f"{'one' if one_way else 'two'}-way time in {unit.name}"
