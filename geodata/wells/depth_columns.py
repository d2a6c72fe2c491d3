"""Columns of depth: measured or vertical, from which datum, and in which unit."""

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.headings import SUBSEA, columns_called, is_called
from ..tables.table import Column, Table
from ..tables.unit_names import FEET, LENGTHS, METRE, Unit, find_unit

MEASURED = r"md(r?kb|rt|df)?|measured(depth)?|mdepth|depthmd|ahd"
VERTICAL = r"(tvd|(true)?verticaldepth|depthtvd)(r?kb|rt|df)?"
PLAIN_DEPTH = r"dept?h?((below|from)?(r?kb|rt|df))?"


def depth_columns(table: Table, *patterns: str) -> list[Column]:
    """Return the columns so called, less those that are measured from sea level."""
    return columns_called([c for c in table.numeric_columns() if not c.mentions(SUBSEA)], *patterns)


def is_vertical(column: Column) -> bool:
    """Return whether a column's name, or a unit such as `m TVD`, makes its depths vertical."""
    return is_called(column, VERTICAL) or column.mentions(r"(m|ft|f)?tvd(r?kb|rt|df)?")


def is_measured(column: Column) -> bool:
    """Return whether a column of depths may be measured along the hole, for all that its heading says."""
    return not (is_vertical(column) or column.mentions(rf"{SUBSEA}|z") or is_called(column, r"tvd.*"))


def refuse_subsea(table: Table, remedy: str) -> None:
    """Refuse a table for its depths from sea level, or from another datum than the logs', if it has any."""
    for column in table.numeric_columns():
        is_depth = column.mentions(r"\w*(tvd|depth)\w*|md|z|sub ?sea|elev(ation)?")
        if is_depth and (column.mentions(SUBSEA) or is_called(column, r"z|tvd(?!r?kb|rt|df).+")):
            raise InputError(f"{table.source}: {column.label} is not measured from the logs' datum. {remedy}")


def refuse_negative(table: Table, column: Column, depths: Floats) -> None:
    """Refuse depths that count upward: their sign is easily changed, but their datum is unknown."""
    if np.median(depths) < 0:
        raise InputError(
            f"{table.source}: column {column.label} is negative, so it may be an elevation from sea level. "
            "Give positive depths below the logs' datum, which include the height of the kelly bushing."
        )


def length_units(table: Table, column: Column) -> tuple[Unit, ...]:
    """Return the unit that a column of depths declares, or else those that it may have."""
    if not column.unit:
        return METRE, FEET
    if unit := find_unit(column.unit, LENGTHS):
        return (unit,)
    raise InputError(
        f"{table.source}: the unit of {column.name}, {column.unit!r}, is no length. Write m or ft."
    )
