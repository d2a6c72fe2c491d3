"""A table of named columns with units, which every file is read into, and the search of its headings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.dtypes import StringDType

from ..arrays import Floats, Integers
from ..errors import InputError, suggest
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from .numerals import DecimalMark, decimal_mark, is_number, is_word, parse_number, undeclared_nulls
from .text import printable
from .unit_names import is_number_with_unit

Cells = np.ndarray[tuple[int, ...], StringDType]
# The number of a line in its file, and the cells on it.
Row = tuple[int, list[str]]
# Patterns for `Column.mentions`. A unit such as mTVDSS gives the length alone: the datum is for each reader to judge.
SUBSEA = r"(m|ft|f)?(tvd|depth)?(ss|b?msl|srd)|sub ?sea|sea ?level|elev(ation)?"
ONE_WAY = r"\w*(owt|one ?way)\w*"
TWO_WAY = r"\w*(twt|two ?way)\w*"
CONVERTED = r"(twt|owt|time|t)?p ?s(twt|owt|time)?|shear|s ?wave|converted"


@dataclass(frozen=True, eq=False)
class Column:
    """One column, as written. `label` is its whole heading: `name`, and perhaps `unit`.

    `other_unit` is a different unit that the file declares for it in another place, and `description`
    what a LAS header says of it.
    """

    label: str
    name: str
    unit: str
    cells: Cells
    other_unit: str = ""
    description: str = ""

    def mentions(self, words: str) -> bool:
        """Return whether a pattern matches whole words of the name or unit, in lower case and spaced singly."""
        heading = re.sub(r"[\W\d_]+", " ", f"{self.name} {self.unit}".lower())
        return re.search(rf"\b({words})\b", heading) is not None


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. Cells are parsed on demand, so errors in unused columns do not matter.

    Attributes
    ----------
    source
        The key and the file, to start a message with.
    lines
        Each row's line in the file.
    has_header
        Without a header, the columns are named by their numbers, from 1.
    title
        The well's name, where the file gives it.
    null
        The value that the file declares to mean none.
    decimal
        The decimal mark of the file as a whole, where it shows one.
    groups_thousands
        Whether the format allows 1,234 to mean 1234.
    """

    source: str
    columns: tuple[Column, ...]
    lines: Integers
    has_header: bool = True
    title: str = ""
    null: float | None = None
    decimal: DecimalMark | None = None
    groups_thousands: bool = True
    notes: tuple[str, ...] = ()

    def with_rows(self, rows: Integers) -> "Table":
        """Return the table of these rows only."""
        columns = tuple(replace(column, cells=column.cells[rows]) for column in self.columns)
        return replace(self, columns=columns, lines=self.lines[rows])

    def matching(self, name: str) -> list[Column]:
        """Return the columns of a name, in any case. `DT:2` is the second DT, and `3` the third column."""
        wanted = name.strip().casefold()
        found = [
            column for column in self.columns if wanted in (column.name.casefold(), column.label.casefold())
        ]
        stem, _, number = wanted.rpartition(":")
        if found or not (number.isdecimal() and len(number) < 9 and int(number) > 0):
            return found
        return list(self.matching(stem) if stem else self.columns)[int(number) - 1 : int(number)]

    def named(self, name: str, key: str) -> list[Column]:
        """Return the columns that the setting `key` names, or refuse it with the nearest names."""
        if found := self.matching(name):
            return found
        advice = suggest(name, [column.name for column in self.columns])
        raise InputError(f"{key}: {self.source} has no column {name!r}. {advice}")

    def address(self, column: Column) -> str:
        """Return the name that selects this column alone."""
        namesakes = self.matching(column.name)
        return column.name if len(namesakes) == 1 else f"{column.name}:{namesakes.index(column) + 1}"

    def numeric_columns(self) -> list[Column]:
        """Return the columns that hold any number. Under a heading, one such as `1200 m` counts too."""
        return [
            column
            for column in self.columns
            if np.isfinite(self.written_numbers(column)).any()
            or (self.has_header and is_number_with_unit(next(filter(None, column.cells), "")))
        ]

    def is_unnamed_index(self, column: Column) -> bool:
        """Return whether a column is the first and has no heading, like the row numbers of pandas and R."""
        return self.has_header and column is self.columns[0] and column.label == "1"

    def numbers(self, column: Column) -> Floats:
        """Return a column's values, with NaN for text, blanks, and declared and undeclared nulls."""
        values = self.written_numbers(column)
        return np.where(undeclared_nulls(values), np.nan, values)

    def written_numbers(self, column: Column) -> Floats:
        """Return a column's values, with NaN for text, blanks and the declared null only."""
        values = self._parse(column)
        return np.where(np.isfinite(values) & (values != self.null), values, np.nan)

    def strict_numbers(self, column: Column) -> Floats:
        """Return `written_numbers`, but refuse a cell such as `12O0` or `1200 m`: for short tables."""
        values = self.written_numbers(column)
        unread = np.isnan(values)
        for line, cell in zip(self.lines[unread], column.cells[unread].tolist(), strict=True):
            if re.search(r"\d", cell) and is_word(cell):
                raise InputError(
                    f"{self.source}, line {line}: {printable(cell, 30)!r} in column {column.label} is no plain "
                    "number. Write the number alone, and its unit in the heading."
                )
        return values

    def _parse(self, column: Column) -> Floats:
        if self.decimal != ",":
            try:
                with np.errstate(over="ignore"):
                    return column.cells.astype(float)
            except ValueError:
                pass
        cells: list[str] = column.cells.tolist()
        mark = (decimal_mark(cells) or self.decimal) if self.groups_thousands else None
        if self.groups_thousands and mark is None:
            for line, cell in zip(self.lines, cells, strict=True):
                if cell.count(",") == 1 and is_number(cell):
                    raise InputError(
                        f"{self.source}, line {line}: the comma in {cell} may mark decimals or thousands. "
                        "Save the file with decimal points and no separator of thousands."
                    )
            mark = "."
        return np.array([parse_number(cell, mark) for cell in cells])


def check_size(rows: int, width: int, source: str) -> None:
    """Refuse a table that is past the limits."""
    if width > MAX_COLUMNS:
        raise InputError(f"{source} has {width:,} columns, over the limit of {MAX_COLUMNS:,}: export fewer.")
    if rows > (most := min(MAX_ROWS, MAX_CELLS // width)):
        raise InputError(
            f"{source} is over the limit of {most:,} rows of {width} columns: export fewer of either."
        )


def stack_rows(rows: Iterable[Row], width: int, source: str) -> tuple[Integers, Sequence[Cells]]:
    """Return the line numbers and the columns of rows of equal width."""
    lines: list[int] = []
    blocks = []
    remaining = iter(rows)
    # In blocks, because Python's own strings take four times the memory.
    while block := list(islice(remaining, 1 + 100_000 // width)):
        lines += [line for line, _ in block]
        check_size(len(lines), width, source)
        blocks.append(np.array([cells for _, cells in block], dtype=StringDType()))
    if not blocks:
        raise InputError(f"{source} has a header but no rows of data: it may be cut off.")
    return np.array(lines), list(np.concatenate(blocks).T)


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
