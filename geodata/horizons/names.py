"""Telling a file's horizons apart by a column of names.

A column headed `Horizon`, `Surface`, `Reflector`, `Event`, `Marker`, `Formation` or `Layer` gives each row's
horizon, by name or number. Failing that, any column of text that varies does so, with these exceptions:

- Its heading says something else, such as `Line`, `Well`, `Interpreter` or `Comment`.
- Every row has its own name and its own place.
- Each name's picks lie along a different straight line, as on 2-D lines. If their times do not overlap either, the
  file is refused: head the column `Horizon` or `Line`.

A file holds at most 200 horizons. A row with no name is refused, and so is a name with one pick beside a horizon of
five or more, since it may be mistyped.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError
from ..lines import breadth
from ..tables.numerals import is_word
from ..tables.table import Cells, Column, Table, is_called
from ..tables.text import printable

_HORIZON_NAMES = r"(horizon|surface|reflector|event|marker|formation|layer)(name|id|no|number)?"
_OTHER_TEXT = (
    r".*(line|survey|well|file)(name|id)?|interpreter|user|author|date|comments?|notes?|remarks?|source|"
    r"status|flag|quality|confidence|.*(type|method|mode)|domain|units?"
)
MOST_HORIZONS = 200
_WIDEST_LINE = 0.1
# Beside a horizon of so many picks, a name with one is taken for a slip.
_MANY_PICKS = 5


def rows_by_name(table: Table, places: Floats, times: Column) -> dict[str, Integers]:
    """Return each horizon's rows. The name is empty if the file gives none."""
    numeric = table.numeric_columns()
    declared = [
        column
        for column in table.columns
        if (numbers_horizons(table, column) if column in numeric else is_called(column, _HORIZON_NAMES))
    ]
    columns = declared[:1] or [
        column
        for column in table.columns
        if column not in numeric and _may_name_horizons(table, column, places, table.numbers(times))
    ]
    groups = _groups([column.cells for column in columns], table.lines.size)
    if len(groups) > MOST_HORIZONS:
        raise InputError(
            f"{table.source} names {len(groups)} horizons in its column {columns[0].label}, over the limit of "
            f"{MOST_HORIZONS}. Export fewer, or remove that column if it holds something else."
        )
    most = max(rows.size for rows in groups.values())
    for name, rows in groups.items():
        if len(groups) > 1 and (not name or (rows.size == 1 and most >= _MANY_PICKS)):
            cause = f"no other row names {name!r}" if name else "no horizon is named"
            raise InputError(
                f"{table.source}, line {table.lines[rows[0]]}: {cause} in column {columns[0].label}. "
                "Mend the name, or remove the row."
            )
    return groups


def numbers_horizons(table: Table, column: Column) -> bool:
    """Return whether a column such as `Horizon` holds the horizons' numbers, and not their times."""
    if not is_called(column, _HORIZON_NAMES) or re.search(r"\d", column.name) or column.unit:
        return False
    values = table.written_numbers(column)
    has_times = any(is_called(other, r"z|t|.*(time|twt|owt).*") for other in table.columns)
    return has_times and not np.nansum(values % 1)


def _groups(columns: Sequence[Cells], count: int) -> dict[str, Integers]:
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        rows.setdefault(cells, []).append(row)
    named: dict[str, list[int]] = {}
    for cells, members in rows.items():
        named.setdefault(printable(" ".join(cells), 200), []).extend(members)
    return {name: np.sort(members) for name, members in named.items()} or {"": np.arange(count)}


def _may_name_horizons(table: Table, column: Column, places: Floats, times: Floats) -> bool:
    """Return whether text with no telling heading names horizons, and neither single picks nor 2-D lines."""
    known = np.isfinite(places).all(axis=1) & np.isfinite(times)
    groups = _groups([column.cells[known]], int(known.sum()))
    if is_called(column, _OTHER_TEXT) or len(groups) < 2 or not all(map(is_word, groups)):
        return False
    places, times = places[known], times[known]
    if len(groups) == len(places) > 2:
        return len(np.unique(places, axis=0)) < len(places)
    if breadth(places) < 1e-3 or len(groups) > 50 * MOST_HORIZONS:
        return True
    if max(breadth(places[rows]) for rows in groups.values()) > min(_WIDEST_LINE, breadth(places) / 2):
        return True
    ranges = sorted((times[rows].min(), times[rows].max()) for rows in groups.values())
    if all(upper[1] < lower[0] for upper, lower in pairwise(ranges)):
        raise InputError(
            f"{table.source}: its column {column.label} ({', '.join(list(groups)[:3])}) may name horizons, or "
            "the lines on which one horizon is picked. Head it Horizon or Line."
        )
    return False
