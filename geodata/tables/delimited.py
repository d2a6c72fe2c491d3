"""Tables in delimited text."""

import re
from collections.abc import Iterator, Sequence

from ..errors import InputError
from .header_rows import find_header
from .numerals import decimal_mark, groups_by_points, is_number
from .row_layout import SAMPLE_LINES, RowLayout, candidate_lines, find_layout, no_table
from .separators import HASH, SEMICOLON, SPACES, SPLITTERS, Splitter, uncomment
from .table import Column, Row, Table, check_size, stack_rows
from .text import printable
from .unit_names import declared_unit, split_unit


def read_delimited(lines: list[str], source: str, splitters: Sequence[Splitter] = SPLITTERS) -> Table:
    """Read a table, with or without a header. Titles, comments, blank rows and footers are skipped."""
    body = candidate_lines(lines)
    sample = [lines[index] for index in body[:: max(1, len(body) // SAMPLE_LINES)]]
    layout = find_layout([uncomment(line) for line in sample], splitters, source)
    starts = (at for at, index in enumerate(body) if layout.is_data(layout.split(uncomment(lines[index]))))
    if (start := next(starts, None)) is None:
        raise no_table(source)
    labels, units = find_header(lines[: body[start]], layout, source)
    width = max(layout.width, len(labels))
    check_size(len(body) - start, width, source)
    notes: list[str] = []
    numbers, cells = stack_rows(_rows(lines, body[start:], layout, width, source, notes), width, source)
    columns: list[Column] = []
    for index, column in enumerate(cells):
        label = printable(labels[index]) if index < len(labels) else ""
        if label or (column != "").any():
            name, unit = split_unit(label or str(len(columns) + 1))
            second_row = declared_unit(printable(units[index])) if index < len(units) else ""
            columns.append(Column(label or name, name, second_row or unit, column))
    mark = decimal_mark(cell for line in sample for cell in layout.split(uncomment(line)))
    if mark is None and layout.split is SEMICOLON:
        has_commas = any("," in line for line in sample[len(sample) // 2 :])
        mark = "," if has_commas or any(groups_by_points(column.tolist()) for column in cells) else None
    return Table(source, tuple(columns), numbers, has_header=bool(labels), decimal=mark, notes=tuple(notes))


def _rows(
    lines: list[str], body: list[int], layout: RowLayout, width: int, source: str, notes: list[str]
) -> Iterator[Row]:
    """Yield the rows of data at full width, and add to `notes` what was skipped or padded."""
    skipped: list[int] = []
    padded: list[int] = []
    for index in body:
        line = uncomment(lines[index])
        cells = layout.split(line)
        if len(cells) > width:
            cells = layout.split(re.sub(rf"\s{HASH}.*", "", line))
        usual = len(cells) == layout.width and is_number(cells[layout.numeric[0]])
        if not usual and not layout.is_data(cells):
            skipped.append(index + 1)
            continue
        if len(cells) < layout.width and index == len(lines) - 1:
            raise InputError(f"{source} is cut off: its last line, {index + 1}, ends in the middle of a row.")
        # Between spaces, nothing shows which of a row's cells is the missing one.
        if any(cells[width:]) or (len(cells) < width and layout.split in SPACES and index != body[-1]):
            raise InputError(
                f"{source}, line {index + 1}: {len(cells)} cells, where the other rows have {layout.width}. "
                "Write -999.25 for a missing value, and put quotes around text that holds the separator."
            )
        if len(cells) < layout.width:
            padded.append(index + 1)
        yield index + 1, cells[:width] + [""] * (width - len(cells))
    if skipped:
        notes.append(f"Passed over lines that are not data: {len(skipped)}, first at line {skipped[0]}.")
    if padded:
        notes.append(f"Took the last cells of short rows as empty: {len(padded)}, first at line {padded[0]}.")
