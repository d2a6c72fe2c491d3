"""Reading a table from a file of any supported format, including the sheets of an Excel workbook.

The format is recognised from the file's content, not from its name. Wavelet files go through the same reader.

- LAS: 1.2, 2.0 and the log section of 3.0; wrapped or not; repeated mnemonics. Depths come from the rows, whatever
  `STRT`, `STOP` and `STEP` say.
- Text: Commas, semicolons, tabs, bars or spaces; decimal commas and grouped thousands; titles, comments (`#`, `%`,
  `//`, `!`), blank rows and text columns. Units in the heading (`Vp (m/s)`, `depth_ft`) or in a second row. Without
  a header, give the columns' numbers.
- Workbook: The sheet with the longest table, laid out like text. Formulas give their saved values. Old `.xls` files
  are not read.

Text may be UTF-8, UTF-16, UTF-32 or a Western or Cyrillic code page, with any line end. Rows may run upwards or be
out of order, and steps may be uneven. Of rows that repeat a depth, the first complete one is kept. Negative depths
are taken as elevations. A file is refused if it holds interleaved runs, if it is cut off within a row, or if a
row's values cannot be matched to the columns.
"""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from ..errors import InputError
from .delimited import read_delimited
from .las import is_las, read_las
from .limits import MAX_FILE_BYTES, MAX_WORKBOOK_CELLS
from .row_layout import TAB
from .table import Table
from .text import decode_lines, printable, read_bytes


def parse_text(lines: list[str], source: str) -> Table:
    """Read the lines of a LAS file, or of delimited text."""
    return read_las(lines, source) if is_las(lines) else read_delimited(lines, source)


def read_table(path: str | Path, key: str, parse: Callable[[list[str], str], Table] = parse_text) -> Table:
    """Read LAS, delimited text or an Excel workbook, told apart by content and not by name.

    `key` is the setting that named the file, for messages. `parse` reads the lines of a text file.
    """
    source = f"{key}={printable(str(path), 400)}"
    try:
        file = Path(path).expanduser()
    except RuntimeError:  # A name such as ~old.las, which names no user's home folder.
        file = Path(path)
    content = read_bytes(file, source)
    if content.startswith(b"PK\x03\x04"):  # a zip archive, as every .xlsx workbook is
        return _read_workbook(content, source)
    lines = decode_lines(content, source)
    del content
    return parse(lines, source)


def _read_workbook(content: bytes, source: str) -> Table:
    """Read the sheet with the longest table. Its rows are parsed as tab-separated text."""
    tables: dict[str, Table] = {}
    refusal = InputError(f"{source} has no sheet of cells.")
    sheets = sorted(_sheets(content, source), key=lambda sheet: -len(sheet[1]))
    for title, lines in sheets:
        try:
            tables[title] = read_delimited([*lines, ""], source, [TAB])
        except InputError as error:
            refusal = error if title == sheets[0][0] else refusal
    if not tables:
        raise refusal
    title = max(tables, key=lambda title: tables[title].lines.size)
    note = f"Read the sheet {title}, the longest of the workbook's {len(tables)} tables."
    return replace(tables[title], notes=(note, *tables[title].notes)) if len(tables) > 1 else tables[title]


def _sheets(content: bytes, source: str) -> Iterator[tuple[str, list[str]]]:
    from openpyxl import load_workbook

    too_large = InputError(f"{source} is over the limit of size for a workbook: save the sheet as CSV.")
    try:
        if sum(member.file_size for member in ZipFile(BytesIO(content)).infolist()) > MAX_FILE_BYTES:
            raise too_large
        with warnings.catch_warnings(action="ignore"):
            cells = 0
            for sheet in load_workbook(BytesIO(content), read_only=True, data_only=True).worksheets:
                # Some writers declare a wrong extent, and rows past it would be lost.
                getattr(sheet, "reset_dimensions")()  # noqa: B009 (only read-only sheets have it)
                lines = []
                for row in sheet.iter_rows(values_only=True):
                    if (cells := cells + len(row) + 1) > MAX_WORKBOOK_CELLS:
                        raise too_large
                    lines.append("\t".join(map(_cell, row)))
                width = max((line.count("\t") for line in lines), default=0)
                if (width + 1) * len(lines) > 4 * MAX_WORKBOOK_CELLS:
                    raise too_large
                yield printable(sheet.title), [line + "\t" * (width - line.count("\t")) for line in lines]
    except InputError:
        raise
    except Exception as error:  # Damaged XML and zip streams raise errors of many kinds.
        raise InputError(
            f"{source} is a zip archive but no readable .xlsx workbook: unpack it, or save it again."
        ) from error


def _cell(value: object) -> str:
    if isinstance(value, float):
        # With an exponent, 2.345 cannot be taken for grouped thousands.
        return f"{value:.16e}"
    return "" if value is None else " ".join(str(value).replace('"', "").split())
