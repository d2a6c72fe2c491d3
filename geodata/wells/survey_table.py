"""What the checkshot and deviation readers share: depth columns with their datum and unit, nulls, and notes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.numerals import HUGE, SENTINELS
from ..tables.table import SUBSEA, Column, Table, columns_called, is_called, letters
from ..tables.table_file import read_table
from ..tables.unit_names import LENGTHS, TIMES, Unit, find_unit, without_owt_twt
from ..well import DepthKind
from .selection import select_survey

_RIG = r"b?(r?kb|rt|df)"
MEASURED = rf"md({_RIG})?|measured(depth)?|mdepth|depthmd|ahd"
VERTICAL = rf"(tvd|(true)?verticaldepth|depthtvd)({_RIG})?"
PLAIN_DEPTH = rf"dept?h?((below|from)?{_RIG})?"
_ANY_DEPTH = r"\w*(tvd|depth)\w*|md|z|sub ?sea|elev(ation)?"


def read(path: str | Path, key: str, well: str) -> Table:
    """Read the table of one well, with one station to a row. `key` is the setting that named the file."""
    table = _unfolded(select_survey(read_table(path, key), well))
    # An export may list an attribute that this well lacks. A table of nothing else is refused for its nulls.
    empty = [one for one in table.numeric_columns() if np.isnan(numbers(table, one, is_strict=False)).all()]
    empty = [one for one in empty if np.isfinite(table.written_numbers(one)).any()]
    if not table.has_header or len(table.numeric_columns()) - len(empty) < 2:
        return table
    return replace(table, columns=tuple(column for column in table.columns if column not in empty))


def _unfolded(table: Table) -> Table:
    """Return a report that prints several stations to a line, under repeated headings, as one long table.

    The stations may run across the page or down it. Blocks whose depths do neither are other surveys.
    """
    namesakes: dict[tuple[str, str], list[Column]] = {}
    for column in table.columns:
        if letters(column):
            namesakes.setdefault((letters(column), column.unit), []).append(column)
    depths = depth_columns(table, MEASURED, PLAIN_DEPTH, VERTICAL)
    blocks = namesakes[letters(depths[0]), depths[0].unit] if depths else []
    repeated = [group for group in namesakes.values() if len(group) == len(blocks)]
    if len(blocks) < 2 or len(repeated) < 2:
        return table
    depth = np.array([numbers(table, column) for column in blocks])
    for order in ("F", "C"):
        stations = depth.ravel(order)
        steps = np.diff(stations[np.isfinite(stations)])
        rises, falls = np.sum(steps > 0), np.sum(steps < 0)
        if max(rises, falls) > steps.size / 2 and min(rises, falls) <= steps.size / 20 * (order == "F"):
            columns = tuple(
                replace(group[0], cells=np.stack([column.cells for column in group]).ravel(order))
                for group in repeated
            )
            lines = np.tile(table.lines, (len(blocks), 1)).ravel(order)
            notes = (*table.notes, f"Read {len(blocks)} stations to a line.")
            return replace(table, columns=columns, lines=lines, notes=notes)
    return table


def numbers(table: Table, column: Column, is_strict: bool = True) -> Floats:
    """Return a column's values, with NaN for nulls. Only negative sentinels count: 999 m or ms may be real."""
    values = table.strict_numbers(column) if is_strict else table.written_numbers(column)
    return np.where(np.isin(-values, SENTINELS) | (np.abs(values) >= HUGE), np.nan, values)


def describe(table: Table, column: Column, unit: str, is_stated: bool) -> str:
    """Describe a chosen column and its unit, for the notes."""
    name = table.address(column) if table.has_header else f"column {column.name}"
    return f"{name}, in {unit}{'' if is_stated else ' (inferred)'}"


def notes(
    title: str, table: Table, choices: list[str], incomplete: int, remarks: Sequence[str] = ()
) -> tuple[str, ...]:
    """Return what was chosen and left out, for the well's notes. `incomplete` counts stations with a null."""
    lines = [f"{'; '.join(choices)}.", *(note[0].lower() + note[1:] for note in table.notes)]
    if incomplete:
        lines.append(f"left out stations that lack a value: {incomplete}.")
    return tuple(f"{title}: {note}" for note in (*lines, *remarks))


def depth_columns(table: Table, *patterns: str) -> list[Column]:
    """Return the columns whose names match, except those measured from sea level."""
    return columns_called([c for c in table.numeric_columns() if not c.mentions(SUBSEA)], *patterns)


def is_vertical(column: Column) -> bool:
    """Return whether a column's name, or a unit such as `m TVD`, makes its depths vertical."""
    return is_called(column, VERTICAL) or column.mentions(rf"(m|ft|f)?tvd({_RIG})?")


def depth_kind(column: Column) -> DepthKind:
    """Return how a column of depths is measured, judging by its heading and any description."""
    described = replace(column, name=column.description, unit="")
    if is_called(column, MEASURED) or described.mentions(r"md|measured|along hole"):
        described = replace(described, name="")
    if (
        column.mentions(rf"{SUBSEA}|z")
        or is_called(column, r"sstvd")
        or described.mentions(r"(ss ?tvd|tvd ?(ss|b?msl))|sub ?sea|(below|from) (msl|(mean )?sea ?level)")
    ):
        return "subsea"
    is_down = (
        is_vertical(column) or is_called(column, r"tvd.*") or described.mentions(r"tvd\w*|vertical depth")
    )
    return "vertical" if is_down else "measured"


def subsea_columns(table: Table) -> list[Column]:
    """Return the columns of depths from sea level, or of elevations."""
    depths = (c for c in table.numeric_columns() if c.mentions(_ANY_DEPTH) and not find_unit(c.unit, TIMES))
    return [column for column in depths if depth_kind(column) == "subsea"]


def refuse_subsea(table: Table, remedy: str) -> None:
    """Refuse a table for its depths from sea level, or from another datum than the logs', if it has any."""
    for column in table.numeric_columns():
        is_depth = column.mentions(_ANY_DEPTH)
        if is_depth and (column.mentions(SUBSEA) or is_called(column, rf"z|tvd(?!{_RIG}).+")):
            raise InputError(f"{table.source}: {column.label} is not measured from the logs' datum. {remedy}")


def refuse_negative(table: Table, column: Column, depths: Floats) -> None:
    """Refuse negative depths. They may be elevations, whose datum is unknown."""
    if np.median(depths) < 0:
        raise InputError(
            f"{table.source}: column {column.label} is negative, so it may be an elevation from sea level. "
            "Give positive depths below the logs' datum, which include the height of the kelly bushing."
        )


def possible_units(
    table: Table, column: Column, kind: Literal["length", "time"] = "length"
) -> tuple[Unit, ...]:
    """Return the unit that a column declares, or else the two usual ones."""
    spelling, units = (column.unit, LENGTHS) if kind == "length" else (without_owt_twt(column.unit), TIMES)
    if not spelling:
        return units[:2]
    if unit := find_unit(spelling, units):
        return (unit,)
    usual = f"{units[0].name} or {units[1].name}"
    raise InputError(
        f"{table.source}: the unit of {column.name}, {column.unit!r}, is no {kind}. Write {usual}."
    )
