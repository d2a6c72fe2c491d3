"""Refusing cells that would otherwise be passed over, or run together, without a word."""

import re

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .headings import columns_called
from .numerals import is_word
from .table import Column, Table
from .text import printable


def checked_numbers(table: Table, column: Column) -> Floats:
    """Return a column's written numbers, and refuse a cell such as `12O0` or `1200 m`.

    It is for short tables, where every row counts.
    """
    values = table.written_numbers(column)
    unread = np.isnan(values)
    for line, cell in zip(table.lines[unread], column.cells[unread].tolist(), strict=True):
        if re.search(r"\d", cell) and is_word(cell):
            raise InputError(
                f"{table.source}, line {line}: {printable(cell, 30)!r} in column {column.label} is no plain "
                "number. Write the number alone, and its unit in the heading."
            )
    return values


def sole_name(table: Table, kind: str, *headings: str) -> str:
    """Return the name in the column so called, if there is one, and refuse a column of several names."""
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
