"""Tables in delimited text: their rows, and the headings and units above them."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from ..errors import InputError
from .fixed_width import separate_fields
from .numerals import decimal_mark, groups_by_points, is_number, is_word
from .row_layout import (
    COMMENT,
    HASH,
    SAMPLE_LINES,
    SEMICOLON,
    SPACES,
    SPLITTERS,
    TAB,
    RowLayout,
    Splitter,
    candidate_lines,
    find_layout,
    no_table,
    split_at,
    split_at_spaces,
    split_at_wide_spaces,
    uncomment,
)
from .table import Column, Row, Table, check_size, stack_rows
from .text import printable
from .unit_names import declared_unit, is_unit, split_unit

_UNITS_LABEL = re.compile(r"(?i)^\s*(units|columns)\s*:")
_UNIT_IN_BRACKETS = r"(?:\s*[(\[][^)\]]*[)\]])?"
_PHRASE = (
    r"(?i:(?:(?:two|one)[ -]way |true |measured |vertical |travel |observed |corrected )+(?:time|depth)\b)"
)
_WORD_WITH_UNIT = re.compile(rf"[^\s(\[]+{_UNIT_IN_BRACKETS}")
_PHRASE_WITH_UNIT = re.compile(rf"(?:{_PHRASE}|[^\s(\[]+){_UNIT_IN_BRACKETS}")
_SEPARATOR = re.compile(r"[,;|\t]")
_STATES = (":", "=", "->")  # as in `# Domain: time`, which names no columns
_MOST_HEADER_LINES = 30


def read_delimited(lines: list[str], source: str, splitters: Sequence[Splitter] = SPLITTERS) -> Table:
    """Read a table, with or without a header. Titles, comments, blank rows and footers are skipped."""
    lines = _with_fields_apart(lines)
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
    numbers, cells = stack_rows(_rows(lines, body[start:], layout, labels, source, notes), width, source)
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


def _with_fields_apart(lines: list[str]) -> list[str]:
    """Return the lines, with spaces between touching numbers in those that have no other separator."""
    spaced = [index for index, line in enumerate(lines) if not _SEPARATOR.search(line)]
    lines = list(lines)
    for index, line in zip(spaced, separate_fields([lines[index] for index in spaced]), strict=True):
        lines[index] = line
    return lines


def _rows(
    lines: list[str], body: list[int], layout: RowLayout, labels: list[str], source: str, notes: list[str]
) -> Iterator[Row]:
    """Yield the rows of data at full width, and add to `notes` what was skipped or padded."""
    width = max(layout.width, len(labels))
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
        # A report with several stations to a line may end after any of them.
        is_whole = len(cells) >= layout.width or labels[len(cells) :][:1] == labels[:1] != []
        if not is_whole and index == len(lines) - 1:
            raise InputError(f"{source} is cut off: its last line, {index + 1}, ends in the middle of a row.")
        # Between spaces, nothing shows which of a row's cells is the missing one.
        if any(cells[width:]) or (len(cells) < width and layout.split in SPACES and index != body[-1]):
            raise InputError(
                f"{source}, line {index + 1}: {len(cells)} cells, where the other rows have {layout.width}. "
                "Write -999.25 for a missing value, keep values apart, and put quotes around text that holds "
                "the separator."
            )
        if len(cells) < layout.width:
            padded.append(index + 1)
        yield index + 1, cells[:width] + [""] * (width - len(cells))
    if skipped:
        notes.append(f"Passed over lines that are not data: {len(skipped)}, first at line {skipped[0]}.")
    if padded:
        notes.append(f"Took the last cells of short rows as empty: {len(padded)}, first at line {padded[0]}.")


def find_header(above: list[str], layout: RowLayout, source: str) -> tuple[list[str], list[str]]:
    """Return the headings and the row of units, if any, from the lines above the data."""
    if len(listed := _listed_headings(above)) == layout.width:
        return listed, []
    text_lines = [line for line in above if re.search(r"[^\W\d_]", line)][-_MOST_HEADER_LINES:]
    rows = [_headings(_UNITS_LABEL.sub("", uncomment(line)), layout) for line in text_lines]
    named = [at for at, cells in enumerate(rows) if cells and not _is_unit_row(cells)]
    named = [at for at in named if not (COMMENT.match(text_lines[at]) and rows[at][0].endswith(_STATES))]
    # A comment is the header only where no plain line is.
    header = max(named, key=lambda at: (not COMMENT.match(text_lines[at]), at), default=None)
    if header is None:
        cells = layout.split(text_lines[-1]) if text_lines and not COMMENT.match(text_lines[-1]) else []
        if layout.split not in SPACES and len(cells) > 2 and all(map(is_word, cells)):
            raise InputError(
                f"{source}: the header has {len(cells)} columns but the rows have {layout.width}. "
                "If commas mark both decimals and columns, separate the columns with semicolons."
            )
        return [], rows[-1] if rows and _is_unit_row(rows[-1]) else []
    for at in [*range(header + 1, len(text_lines)), *range(header)[-1:]]:
        cells = rows[at] or layout.split(uncomment(text_lines[at]))
        if _is_unit_row(cells) and (rows[at] or (at > header and layout.split not in SPACES)):
            return rows[header], cells
        if _is_unit_row(cells) and at > header:
            raise InputError(
                f"{source}: the row of units, {printable(text_lines[at])!r}, does not have one for each of the "
                f"{layout.width} columns. Write - where a column has none."
            )
    return rows[header], []


def _listed_headings(above: list[str]) -> list[str]:
    """Return the headings that Petrel lists one to a line, some after a type, as in `FLOAT,Dip`."""
    block = re.search(r"(?ms)^BEGIN HEADER$(.*)^END HEADER$", "\n".join(map(str.strip, above)))
    return [re.sub(r"^[A-Z]+,", "", line) for line in block[1].split("\n") if line] if block else []


def _is_unit_row(cells: list[str]) -> bool:
    known = [is_unit(cell) for cell in cells if declared_unit(cell)]
    # Most units of a long log, such as API and ohm.m, are not in our list.
    return any(known) and (2 * sum(known) > len(known) or sum(known) > 2 or known[0])


def _headings(line: str, layout: RowLayout) -> list[str]:
    """Return a line's cells, if they can be one for each column."""
    cells = layout.split(line)
    if layout.split not in SPACES and len(cells) >= layout.width:
        filled = sum(bool(cells[index]) for index in layout.numeric)
        if 2 * filled > len(layout.numeric) or _is_unit_row(cells):
            return cells
    if layout.split not in SPACES and len(cells) > max(layout.numeric) > 0 and all(cells):
        return cells
    # A line that the data's own separator leaves whole is a title, unless it is aligned by spaces.
    others = (
        split_at_wide_spaces,
        _PHRASE_WITH_UNIT.findall,
        _WORD_WITH_UNIT.findall,
        split_at_spaces,
        partial(split_at, ","),
    )
    for split in others if layout.split in (*SPACES, TAB) else ():
        if len(cells := split(line)) == layout.width:
            return [cell.strip("'\", ") for cell in cells]
    return []
