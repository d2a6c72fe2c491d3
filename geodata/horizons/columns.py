"""Which columns of a horizon file hold the picks' coordinates, and which their times."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..arrays import Floats
from ..errors import InputError
from ..gather import Mode
from ..tables.table import CONVERTED, TWO_WAY, Column, Table, is_called, letters, sole_name
from ..tables.unit_names import TIMES, find_unit, is_unit

_HEADINGS = {
    "cdp": r"cdp|cmp|ensemble",
    "inline": r"inline|iline|inl|il",
    "crossline": r"crossline|xline|crl|xl",
    "x": r"(cdp|cmp|utm|world)?x(coord(inate)?|utm)?|east(ing)?",
    "y": r"(cdp|cmp|utm|world)?y(coord(inate)?|utm)?|north(ing)?",
}
_SYSTEMS = (("inline", "crossline"), ("cdp",), ("x", "y"))
_NOT_TIMES = (
    r"confidence|quality|trace|shot(point)?|sp|line|index|id|elevation|(cdp|cmp)?fold|offset|"
    r"(rms|max|min|peak)?amp|.*(amplitude|velocity)|v(el)?(rms|int|avg|nmo)|vel|rms|dip|azimuth|phase|"
    r"frequency|coherenc[ey]|semblance|thickness"
)
_DEPTH = r"depth|(m|ft|f)?tvd\w*"
_HORIZON_NAMES = r"(horizon|surface)(name)?"
_TIME = r"t|(pp)?(time|twtt?|owt|(one|two)way(time)?)(pp)?"
_PS_TIME = r"ps(time|twt|owt)?|(time|twt|owt|t)ps"
_UNNAMED = rf"|z|pick|horizon|ms|s|{_TIME}|{_PS_TIME}"
# A whole word, since a horizon may be called Lowther.
ONE_WAY_WORD = r"(ms|s)?owt|one ?way(time)?"


class PickCoordinates(NamedTuple):
    """A coordinate system of the survey (CDP, grid, or x and y), and the file's columns that hold it."""

    system: tuple[str, ...]
    columns: Sequence[Column]


def choose_columns(table: Table, locations: xr.Dataset, mode: Mode) -> tuple[PickCoordinates, list[Column]]:
    """Return the picks' coordinates, and the column of each horizon."""
    options, times = _by_heading(table, mode) if table.has_header else _by_position(table)
    # A column headed Horizon holds either the times, or each row's horizon by name.
    if not any(is_called(column, _HORIZON_NAMES) for column in times):
        sole_name(table, "horizon", _HORIZON_NAMES)
    return _choose_coordinates(table, options, locations), times


def names_a_horizon(column: Column) -> bool:
    """Return whether a heading says more than TWT or Z does."""
    return re.fullmatch(_UNNAMED, _heading_letters(column)) is None


def coordinates(locations: xr.Dataset, system: tuple[str, ...]) -> Floats:
    """Return these variables of the survey as (location, variable)."""
    return np.column_stack([locations[name].values for name in system]).astype(float)


def _heading_letters(column: Column) -> str:
    """Return a heading's letters, less any word for number at its end."""
    return re.sub(r"(?<=..)(number|num|no|nr)$", "", letters(column))


def _by_heading(table: Table, mode: Mode) -> tuple[list[PickCoordinates], list[Column]]:
    """Return the coordinate systems that the headings offer, and the columns of times."""
    found: dict[str, Column] = {}
    times = []
    for column in table.numeric_columns():
        plain = _heading_letters(column)
        name = next((name for name, words in _HEADINGS.items() if re.fullmatch(words, plain)), None)
        if name and not find_unit(column.unit, TIMES):
            found.setdefault(name, column)
        elif find_unit(column.unit, TIMES) or not (
            re.fullmatch(_NOT_TIMES, plain)
            or column.mentions(_DEPTH)
            or is_unit(column.unit)
            or table.is_unnamed_index(column)
        ):
            times.append(column)
    options = [
        PickCoordinates(system, [found[name] for name in system])
        for system in _SYSTEMS
        if set(system) <= set(found)
    ]
    headings = ", ".join(column.label for column in table.columns[:12])
    if not options:
        raise InputError(
            f"{table.source} does not say where its picks are: it has {headings}. "
            "Head the columns cdp, or inline and crossline, or x and y."
        )
    if not (times := _of_mode(times, mode)):
        raise InputError(
            f"{table.source} has no column of times: it has {headings}. Give {mode.upper()} times in ms or s."
        )
    return options, _without_attributes(table, times)


def _of_mode(columns: list[Column], mode: Mode) -> list[Column]:
    """Return the columns that may hold a mode's times. Beside a column headed PS, the others are PP."""
    converted = [
        column
        for column in columns
        if is_called(column, _PS_TIME) or (is_called(column, _TIME) and column.mentions(CONVERTED))
    ]
    if mode == "pp":
        return [column for column in columns if column not in converted]
    return converted or [column for column in columns if not column.mentions("pp")]


def _without_attributes(table: Table, columns: list[Column]) -> list[Column]:
    """Return the horizons. Beside a column called just TWT or Time, the others may be its attributes."""
    unnamed = [column for column in columns if re.fullmatch(_TIME, _heading_letters(column))]
    if not unnamed:
        return columns
    if not all(column.mentions(ONE_WAY_WORD) for column in unnamed):
        columns = [column for column in columns if not (column in unnamed and column.mentions(ONE_WAY_WORD))]
    for column in columns:
        is_time = find_unit(column.unit, TIMES) or column.mentions(f"{TWO_WAY}|{ONE_WAY_WORD}|time")
        if column not in unnamed and not is_time:
            raise InputError(
                f"{table.source}: {column.label} may be a horizon, or an attribute of {unnamed[0].label}. "
                f"Remove it, or give it a unit of time, as in '{column.name} (ms)'."
            )
    return columns


def _by_position(table: Table) -> tuple[list[PickCoordinates], list[Column]]:
    columns = table.numeric_columns()
    if len(columns) == 2:
        return [PickCoordinates(("cdp",), columns[:1])], columns[1:]
    if len(columns) not in (3, 5):
        raise InputError(
            f"{table.source} has {len(columns)} columns of numbers and no header. Head them cdp, "
            "or inline and crossline, or x and y, and then with the name of each horizon."
        )
    pairs = [columns[at : at + 2] for at in range(0, len(columns) - 1, 2)]
    return [PickCoordinates(system, pair) for system in _SYSTEMS[::2] for pair in pairs], columns[-1:]


def _choose_coordinates(
    table: Table, options: list[PickCoordinates], locations: xr.Dataset
) -> PickCoordinates:
    """Return the first coordinates that overlap the survey, or without a header those that overlap most."""

    def overlap(option: PickCoordinates) -> float:
        if not all(name in locations.variables for name in option.system):
            return 0.0
        survey = coordinates(locations, option.system)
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
