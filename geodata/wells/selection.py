"""The rows of one well, from a table that may hold several."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError, suggest
from ..tables.table import Column, Table, is_called
from ..tables.text import printable

_WELL_NAMES = r"(wlb)?(well|wellbore|borehole)(name|id|identifier|no|number)?|holeid|uwi"
_NO_NAME = {"", "nan", "-999", "-999.25"}


def select_logs(table: Table, name: str | None) -> Table:
    """Return the rows of the well that `well.select` names, or of the only well. The title is its name."""
    column, names = _name_column(table)
    if name is None:
        if column and len(names) > 1:
            raise InputError(
                f"{_holds(table, column, names)} Choose one, as in \"well.select='{names[0]}'\"."
            )
        return replace(table, title=table.title or "".join(names))
    # The names may be under any heading, or none. A number, though, may be a value of any curve.
    texts = [
        at for at in table.columns if is_called(at, _WELL_NAMES) or np.isnan(table.written_numbers(at)).all()
    ]
    if selected := _rows_of(table, [column, *texts] if column else texts, name):
        return selected
    if len(names) <= 1 and _plain(name) == _plain(table.title):
        return table
    names = names or ([table.title] if table.title else [])
    advice = (
        suggest(name, names) if names else "It has no column of names: head one WELL, or unset well.select."
    )
    raise InputError(f"well.select: {table.source} has no well {name!r}. {advice}")


def select_survey(table: Table, name: str) -> Table:
    """Return a survey of one well as it is. From one of several, return the rows of the logs' well, `name`."""
    column, names = _name_column(table)
    if column is None or len(names) <= 1:
        return table
    if selected := _rows_of(table, [column], name):
        return selected
    raise InputError(
        f"{_holds(table, column, names)} None has the name of the logs' well, {name!r}: "
        "name it so, or keep one well to a file."
    )


def _name_column(table: Table) -> tuple[Column | None, list[str]]:
    """Return the column with the most names of wells, since one well may have several wellbores, and its names."""
    found = [(column, _names(column)) for column in table.columns if is_called(column, _WELL_NAMES)]
    return max(found, key=lambda pair: len(pair[1]), default=(None, []))


def _names(column: Column) -> list[str]:
    names = dict.fromkeys(map(printable, dict.fromkeys(column.cells.tolist())))
    return [name for name in names if name.lower() not in _NO_NAME]


def _holds(table: Table, column: Column, names: list[str]) -> str:
    listed = ", ".join(names[:6]) + ", …" * (len(names) > 6)
    return f"{table.source} holds {len(names)} wells ({listed}), by its column {column.name}."


def _plain(name: str) -> list[str]:
    """Return a name's numbers and words, so that 15/9-19 A and 15_9-19a are the same."""
    return re.findall(r"\d+|[^\W\d_]+", name.casefold())


def _rows_of(table: Table, columns: list[Column], name: str) -> Table | None:
    """Return the rows that the first column to hold the name gives to it, if any does."""
    for column in columns:
        names = _names(column)
        matches = [name] if name in names else [other for other in names if _plain(other) == _plain(name)]
        if len(matches) != 1:
            continue
        cells: list[str] = column.cells.tolist()
        written = {cell: printable(cell) for cell in set(cells)}
        is_named = np.array([written[cell].lower() not in _NO_NAME for cell in cells])
        # A spreadsheet may name a well on its first row only.
        naming_row = np.maximum.accumulate(np.where(is_named, np.arange(len(cells)), 0))
        rows = np.flatnonzero(np.array([written[cell] == matches[0] for cell in cells])[naming_row])
        note = f"Took the {rows.size} rows of {matches[0]}, by the column {column.name}."
        return replace(table.with_rows(rows), title=matches[0], notes=(*table.notes, note))
    return None
