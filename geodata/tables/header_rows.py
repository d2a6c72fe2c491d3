"""The headings and units among the lines above a delimited table."""

import re
from functools import partial

from ..errors import InputError
from .numerals import is_word
from .row_layout import RowLayout
from .separators import COMMENT, SPACES, TAB, split_at, split_at_spaces, split_at_wide_spaces, uncomment
from .text import printable
from .unit_names import declared_unit, is_unit

_UNITS_LABEL = re.compile(r"(?i)^\s*(units|columns)\s*:")
_UNIT_IN_BRACKETS = r"(?:\s*[(\[][^)\]]*[)\]])?"
_PHRASE = (
    r"(?i:(?:(?:two|one)[ -]way |true |measured |vertical |travel |observed |corrected )+(?:time|depth)\b)"
)
_MOST_HEADER_LINES = 30


def find_header(above: list[str], layout: RowLayout, source: str) -> tuple[list[str], list[str]]:
    """Return the headings and the row of units, if any, from the lines above the data."""
    if len(listed := _listed_headings(above)) == layout.width:
        return listed, []
    text_lines = [line for line in above if re.search(r"[^\W\d_]", line)][-_MOST_HEADER_LINES:]
    rows = [_headings(_UNITS_LABEL.sub("", uncomment(line)), layout) for line in text_lines]
    named = [at for at, cells in enumerate(rows) if cells and not _is_unit_row(cells)]
    # A comment is the header only where no plain line is.
    header = max(named, key=lambda at: (not COMMENT.match(text_lines[at]), at), default=None)
    if header is None:
        if text_lines and not COMMENT.match(text_lines[-1]):
            _refuse_split_numbers(text_lines[-1], layout, source)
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
        _split_keeping_phrases,
        _split_keeping_units,
        split_at_spaces,
        partial(split_at, ","),
    )
    for split in others if layout.split in (*SPACES, TAB) else ():
        if len(cells := split(line)) == layout.width:
            return [cell.strip("'\", ") for cell in cells]
    return []


def _split_keeping_units(line: str) -> list[str]:
    return re.findall(rf"[^\s(\[]+{_UNIT_IN_BRACKETS}", line)


def _split_keeping_phrases(line: str) -> list[str]:
    return re.findall(rf"(?:{_PHRASE}|[^\s(\[]+){_UNIT_IN_BRACKETS}", line)


def _refuse_split_numbers(line: str, layout: RowLayout, source: str) -> None:
    cells = layout.split(line)
    if layout.split not in SPACES and len(cells) > 2 and all(map(is_word, cells)):
        raise InputError(
            f"{source}: the header has {len(cells)} columns but the rows have {layout.width}. "
            "If commas mark both decimals and columns, separate the columns with semicolons."
        )
