"""Tables in delimited text: find the separator, the rows of numbers and the header above them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import InputError
from .numerals import decimal_mark, groups_by_points, is_number, is_word
from .table import Column, Row, Table, check_size, stack_rows
from .text import printable
from .unit_names import declared_unit, is_unit, split_unit

Splitter = Callable[[str], list[str]]

_HASH = r"#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)"  # Excel's errors are values.
_COMMENT = re.compile(rf"\s*({_HASH}|%|//|!)+")
_UNITS_LABEL = re.compile(r"(?i)^\s*(units|columns)\s*:")
_DIGIT = re.compile(r"\d")
_QUOTED_OR_PLAIN = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_UNIT_IN_BRACKETS = r"(?:\s*[(\[][^)\]]*[)\]])?"
_PHRASE = (
    r"(?i:(?:(?:two|one)[ -]way |true |measured |vertical |travel |observed |corrected )+(?:time|depth)\b)"
)
_SAMPLE = 300
_HEADER_REACH = 30


def split_at(delimiter: str, line: str) -> list[str]:
    """Return the cells between delimiters, which quotes may protect."""
    cells = line.split(delimiter)
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def split_at_spaces(line: str) -> list[str]:
    """Return the cells between spaces, which quotes may protect."""
    if '"' not in line and "'" not in line:
        return line.split()
    return ["".join(groups).strip() for groups in _QUOTED_OR_PLAIN.findall(line)]


def _split_at_wide_spaces(line: str) -> list[str]:
    return re.split(r"\s{2,}|\t", line.strip())


def _split_keeping_units(line: str) -> list[str]:
    return re.findall(rf"[^\s(\[]+{_UNIT_IN_BRACKETS}", line)


def _split_keeping_phrases(line: str) -> list[str]:
    return re.findall(rf"(?:{_PHRASE}|[^\s(\[]+){_UNIT_IN_BRACKETS}", line)


_SPACES = (split_at_spaces, _split_at_wide_spaces)
TAB = partial(split_at, "\t")
_SEMICOLON = partial(split_at, ";")
# Where two read as many digits, the earlier wins: a comma may be a decimal mark, a tab may not.
_SPLITTERS = (TAB, _SEMICOLON, partial(split_at, "|"), *_SPACES, partial(split_at, ","))


@dataclass(frozen=True)
class _Layout:
    """How the rows of data look: their separator, their usual width, and which columns hold numbers."""

    split: Splitter
    width: int
    numeric: tuple[int, ...]

    def is_data(self, cells: list[str]) -> bool:
        expected = [cells[index] for index in self.numeric if index < len(cells)]
        numbers, words = sum(map(is_number, expected)), list(filter(is_word, expected))
        # A row with a mistyped number is still a row, and must not vanish as a title would.
        mistyped = numbers > 0 and len(cells) == self.width and all(map(_DIGIT.search, words))
        return len(cells) > 1 and (numbers > len(words) or mistyped)


def read_delimited(lines: list[str], source: str, splitters: Sequence[Splitter] = _SPLITTERS) -> Table:
    """Read a table, with or without a header. Titles, comments, blank rows and footers are passed over."""
    body = _candidate_lines(lines)
    sample = [lines[index] for index in body[:: max(1, len(body) // _SAMPLE)]]
    layout = _find_layout([_uncomment(line) for line in sample], splitters, source)
    starts = (at for at, index in enumerate(body) if layout.is_data(layout.split(_uncomment(lines[index]))))
    if (start := next(starts, None)) is None:
        raise _no_table(source)
    labels, units = _find_header(lines[: body[start]], layout, source)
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
    mark = decimal_mark(cell for line in sample for cell in layout.split(_uncomment(line)))
    if mark is None and layout.split is _SEMICOLON:
        has_commas = any("," in line for line in sample[len(sample) // 2 :])
        mark = "," if has_commas or any(groups_by_points(column.tolist()) for column in cells) else None
    return Table(source, tuple(columns), numbers, has_header=bool(labels), decimal=mark, notes=tuple(notes))


def _uncomment(line: str) -> str:
    marker = _COMMENT.match(line)
    return line[marker.end() :] if marker else line


def _candidate_lines(lines: list[str]) -> list[int]:
    """Return the indices of the lines that may be data. Comments count only if all the data are comments."""
    with_digits = [index for index, line in enumerate(lines) if _DIGIT.search(line)]
    plain = [index for index in with_digits if not _COMMENT.match(lines[index])]
    has_data = any(
        sum(map(is_number, split(lines[at]))) > 1 for at in plain[-_SAMPLE:] for split in _SPLITTERS
    )
    return plain if has_data or 2 * len(plain) > len(with_digits) else with_digits


def _find_layout(sample: list[str], splitters: Sequence[Splitter], source: str) -> _Layout:
    def rows_of(split: Splitter) -> list[list[str]]:
        rows = [cells for cells in map(split, sample) if sum(map(bool, cells)) > 1]
        # Titles and headers hold digits too, but among more words.
        return [cells for cells in rows if sum(map(is_number, cells)) > 1] or rows

    def merit(split: Splitter) -> tuple[int, int]:
        rows = [cells for cells in map(split, sample[len(sample) // 2 :]) if sum(map(bool, cells)) > 1]
        digits = sum(len(_DIGIT.findall(cell)) for cells in rows for cell in cells if is_number(cell))
        widths = Counter(map(len, rows_of(split)))
        return digits, max(widths.values(), default=0) - widths.total()

    split = max(splitters, key=merit)
    rows = rows_of(split)
    if not rows:
        raise _no_table(source)
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    columns = zip(*(cells for cells in rows if len(cells) == width), strict=True)
    numeric = [
        at for at, cells in enumerate(columns) if sum(map(is_number, cells)) > sum(map(is_word, cells))
    ]
    if not numeric:
        raise _no_table(source)
    return _Layout(split, width, tuple(numeric))


def _no_table(source: str) -> InputError:
    return InputError(
        f"{source} holds no rows of numbers in two or more columns: "
        "give LAS, a workbook, or text separated by commas, semicolons, tabs or spaces."
    )


def _find_header(above: list[str], layout: _Layout, source: str) -> tuple[list[str], list[str]]:
    """Return the headings and the row of units, if any, from the lines above the data."""
    if len(listed := _listed_headings(above)) == layout.width:
        return listed, []
    worded = [line for line in above if re.search(r"[^\W\d_]", line)][-_HEADER_REACH:]
    rows = [_headings(_UNITS_LABEL.sub("", _uncomment(line)), layout) for line in worded]
    named = [at for at, cells in enumerate(rows) if cells and not _is_unit_row(cells)]
    # A comment is the header only where no plain line is.
    header = max(named, key=lambda at: (not _COMMENT.match(worded[at]), at), default=None)
    if header is None:
        if worded and not _COMMENT.match(worded[-1]):
            _refuse_split_numbers(worded[-1], layout, source)
        return [], rows[-1] if rows and _is_unit_row(rows[-1]) else []
    for at in [*range(header + 1, len(worded)), *range(header)[-1:]]:
        cells = rows[at] or layout.split(_uncomment(worded[at]))
        if _is_unit_row(cells) and (rows[at] or (at > header and layout.split not in _SPACES)):
            return rows[header], cells
        if _is_unit_row(cells) and at > header:
            raise InputError(
                f"{source}: the row of units, {printable(worded[at])!r}, does not have one for each of the "
                f"{layout.width} columns. Write - where a column has none."
            )
    return rows[header], []


def _listed_headings(above: list[str]) -> list[str]:
    """Return the headings that Petrel lists one to a line, some after a type, as in `FLOAT,Dip`."""
    block = re.search(r"(?ms)^BEGIN HEADER$(.*)^END HEADER$", "\n".join(map(str.strip, above)))
    return [re.sub(r"^[A-Z]+,", "", line) for line in block[1].split("\n") if line] if block else []


def _is_unit_row(cells: list[str]) -> bool:
    known = [is_unit(cell) for cell in cells if declared_unit(cell)]
    # Most units of a long log, such as API and ohm.m, are none of ours.
    return any(known) and (2 * sum(known) > len(known) or sum(known) > 2 or known[0])


def _headings(line: str, layout: _Layout) -> list[str]:
    """Return a line's cells, if they can be one for each column."""
    cells = layout.split(line)
    if layout.split not in _SPACES and len(cells) >= layout.width:
        filled = sum(bool(cells[index]) for index in layout.numeric)
        if 2 * filled > len(layout.numeric) or _is_unit_row(cells):
            return cells
    if layout.split not in _SPACES and len(cells) > max(layout.numeric) > 0 and all(cells):
        return cells
    # A line that the data's own separator leaves whole is a title, unless it is aligned by spaces.
    others = (
        _split_at_wide_spaces,
        _split_keeping_phrases,
        _split_keeping_units,
        split_at_spaces,
        partial(split_at, ","),
    )
    for split in others if layout.split in (*_SPACES, TAB) else ():
        if len(cells := split(line)) == layout.width:
            return [cell.strip("'\", ") for cell in cells]
    return []


def _refuse_split_numbers(line: str, layout: _Layout, source: str) -> None:
    cells = layout.split(line)
    if layout.split not in _SPACES and len(cells) > 2 and all(map(is_word, cells)):
        raise InputError(
            f"{source}: the header has {len(cells)} columns but the rows have {layout.width}. "
            "If commas mark both decimals and columns, separate the columns with semicolons."
        )


def _rows(
    lines: list[str], body: list[int], layout: _Layout, width: int, source: str, notes: list[str]
) -> Iterator[Row]:
    """Yield the rows of data at full width, and add to `notes` what was passed over or padded."""
    skipped: list[int] = []
    padded: list[int] = []
    for index in body:
        line = _uncomment(lines[index])
        cells = layout.split(line)
        if len(cells) > width:
            cells = layout.split(re.sub(rf"\s{_HASH}.*", "", line))
        usual = len(cells) == layout.width and is_number(cells[layout.numeric[0]])
        if not usual and not layout.is_data(cells):
            skipped.append(index + 1)
            continue
        if len(cells) < layout.width and index == len(lines) - 1:
            raise InputError(f"{source} is cut off: its last line, {index + 1}, ends in the middle of a row.")
        # Between spaces, nothing shows which of a row's cells is the missing one.
        if any(cells[width:]) or (len(cells) < width and layout.split in _SPACES and index != body[-1]):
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
