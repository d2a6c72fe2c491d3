"""Which columns of a horizon file say where its picks are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from .. import lattice
from ..arrays import Floats
from ..errors import InputError
from ..lattice import GRID, POINT
from ..tables.table import Column, Table
from ..tables.unit_names import LATEST, LENGTHS, find_unit
from .columns import HUGE, coordinate_columns, headings_of, may_be_times

_CDP = ("cdp",)
_HEAD_THEM = "Head them cdp, or inline and crossline, or x and y, and then with the name of each horizon."


class _Option(NamedTuple):
    """A coordinate system of the survey, the file's columns that may hold it, and their unit."""

    system: tuple[str, ...]
    columns: Sequence[Column]
    unit: float = 1.0


def find_places(table: Table, locations: xr.Dataset) -> tuple[tuple[str, ...], Floats]:
    """Return the survey's variables that place the picks, and each row's values of them.

    They are the first that overlap the survey, or without a header those that overlap it most.
    """
    options = _by_heading(table) if table.has_header else _by_position(table, locations)
    if table.has_header:
        best = next((option for option in options if _overlap(table, option, locations)), options[0])
    else:
        best = max(options, key=lambda option: _overlap(table, option, locations))
    if not _overlap(table, best, locations):
        picked = ", ".join(_span(column.name, table.written_numbers(column)) for column in best.columns)
        names = [name for name in (*_CDP, *GRID, *POINT) if name in locations.variables]
        surveyed = ", ".join(_span(name, locations[name].values) for name in names)
        raise InputError(
            f"{table.source}: its picks ({'' if table.has_header else 'columns '}{picked}) cannot be placed on "
            f"the survey ({surveyed}). Give them in the survey's own numbers, under those headings."
        )
    return best.system, best.unit * _bounded([table.strict_numbers(column) for column in best.columns])


def _by_heading(table: Table) -> list[_Option]:
    found = coordinate_columns(table)
    options = [
        _Option(system, [found[name] for name in system])
        for system in (GRID, _CDP, POINT)
        if set(system) <= set(found)
    ]
    if not options:
        raise InputError(
            f"{table.source} does not say where its picks are: it has {headings_of(table)}. "
            "Head the columns cdp, or inline and crossline, or x and y."
        )
    # Feet are tried as written too, since a SEG-Y file in feet may not say so.
    if options[-1].system == POINT and (unit := find_unit(found["x"].unit, LENGTHS)):
        options.insert(-1, options[-1]._replace(unit=unit.factor))
    return options


def _by_position(table: Table, locations: xr.Dataset) -> list[_Option]:
    columns = table.numeric_columns()
    if len(columns) == 2:
        return [_Option(_CDP, columns[:1])]
    if len(columns) not in (3, 5):
        raise InputError(f"{table.source} has {len(columns)} columns of numbers and no header. {_HEAD_THEM}")
    if len(columns) == 5 and not _has_second_pair(table, columns, locations):
        raise InputError(
            f"{table.source} has 5 columns of numbers and no header. Columns {columns[2].name} and "
            f"{columns[3].name} are not the picks' grid numbers or coordinates, so the times could be in any of "
            f"the last three. {_HEAD_THEM}"
        )
    pairs = [columns[at : at + 2] for at in range(0, len(columns) - 1, 2)]
    return [_Option(system, pair) for system in (GRID, POINT) for pair in pairs]


def _has_second_pair(table: Table, columns: list[Column], locations: xr.Dataset) -> bool:
    """Return whether the third and fourth of five columns place the picks again, and are no time and attribute."""
    values = _bounded([table.written_numbers(column) for column in columns])
    if not may_be_times(values[:, 2]):
        return True
    values = values[np.isfinite(values).all(axis=1)]
    if not values.size:
        return False
    first, second = values[:, :2], values[:, 2:4]
    related = _is_linear_in(first, second) and _is_linear_in(second, first)
    if related and any(_overlap(table, _Option(system, columns[2:4]), locations) for system in (GRID, POINT)):
        return True
    # The survey has no such numbers, or is a line. An attribute such as a correlation would pass for seconds.
    traces = second[:, 1]
    are_cdps = np.isin(traces, locations["cdp"].values).all() and np.unique(traces).size == traces.size
    is_numbered = are_cdps or (related and not (second % 1).any())
    return bool(is_numbered and np.median(np.abs(values[:, 4])) > LATEST)


def _is_linear_in(values: Floats, others: Floats) -> bool:
    values, others = values - values.mean(axis=0), others - others.mean(axis=0)
    misfit = values - others @ np.linalg.lstsq(others, values, rcond=1e-6)[0]
    return bool(np.linalg.norm(misfit) <= 0.02 * np.linalg.norm(values))


def _overlap(table: Table, option: _Option, locations: xr.Dataset) -> float:
    """Return the share of the box around picks and survey that both cover."""
    if not all(name in locations.variables for name in option.system):
        return 0.0
    survey = lattice.columns(locations, option.system)
    extent = np.ptp(survey, axis=0).max()
    picks = option.unit * _bounded([table.written_numbers(column) for column in option.columns])
    picks = picks[np.isfinite(picks).all(axis=1)]
    if not picks.size or (not extent and len(survey) > 1):
        return 0.0
    margin = max(0.02 * extent, 50.0 if option.system == POINT else 0.5)
    low = np.array([picks.min(axis=0), survey.min(axis=0)]) - margin
    high = np.array([picks.max(axis=0), survey.max(axis=0)]) + margin
    shared = np.maximum(high.min(axis=0) - low.max(axis=0), 0)
    return float(np.prod(shared / (high.max(axis=0) - low.min(axis=0))))


def _bounded(columns: list[Floats]) -> Floats:
    """Return columns side by side, with NaN for nulls such as 1e30."""
    values = np.column_stack(columns)
    return np.where(np.abs(values) < 100 * HUGE, values, np.nan)


def _span(name: str, values: Floats) -> str:
    known = values[np.isfinite(values)]
    return f"{name}: {known.min():.10g} to {known.max():.10g}" if known.size else f"{name}: no plain numbers"
