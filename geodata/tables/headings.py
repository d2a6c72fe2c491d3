"""Finding a table's columns by their headings."""

import re
from collections.abc import Sequence

from ..errors import InputError
from .table import Column, Table
from .text import printable

# Patterns for `Column.mentions`. A unit such as mTVDSS gives the length alone: the datum is for each reader to judge.
SUBSEA = r"(m|ft|f)?(tvd|depth)?(ss|b?msl|srd)|sub ?sea|sea ?level|elev(ation)?"
ONE_WAY = r"\w*(owt|one ?way)\w*"
TWO_WAY = r"\w*(twt|two ?way)\w*"
CONVERTED = r"(twt|owt|time|t)?p ?s(twt|owt|time)?|shear|s ?wave|converted"
# Patterns for `columns_called`.
WELL_NAMES = (r"well(name)?", r"wellbore(name)?|uwi|wellid")


def letters(column: Column) -> str:
    """Return the letters of a column's name, in lower case."""
    return re.sub(r"[\W\d_]", "", column.name.lower())


def is_called(column: Column, *patterns: str) -> bool:
    """Return whether the letters of a column's name match any of the patterns."""
    return any(re.fullmatch(pattern, letters(column)) for pattern in patterns)


def columns_called(columns: Sequence[Column], *patterns: str) -> list[Column]:
    """Return the columns whose names match a pattern, trying the patterns in order."""
    for pattern in patterns:
        if found := [column for column in columns if is_called(column, pattern)]:
            return found
    return []


def sole_name(table: Table, kind: str, *headings: str) -> str:
    """Return the one well or horizon name in a column with these headings, if any. Refuse several."""
    columns = columns_called(table.columns, *headings)
    if not columns:
        return ""
    cells = dict.fromkeys(columns[0].cells.tolist())
    names = list(dict.fromkeys(filter(None, map(printable, cells))))
    if len(names) > 1:
        raise InputError(
            f"{table.source} holds {len(names)} {kind}s ({', '.join(names[:3])}), by its column "
            f"{columns[0].name}. Keep one {kind} to a file."
        )
    return "".join(names)
