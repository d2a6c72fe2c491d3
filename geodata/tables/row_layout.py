"""Which lines of delimited text are rows of data or comments, and what separates their cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import InputError
from .numerals import is_number, is_word

Splitter = Callable[[str], list[str]]

HASH = r"#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)"  # Excel's errors are values.
COMMENT = re.compile(rf"\s*({HASH}|%|//|!)+")
_QUOTED_OR_PLAIN = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
SAMPLE_LINES = 300
_DIGIT = re.compile(r"\d")


def uncomment(line: str) -> str:
    """Return a line without the mark that makes it a comment."""
    marker = COMMENT.match(line)
    return line[marker.end() :] if marker else line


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


def split_at_wide_spaces(line: str) -> list[str]:
    """Return the cells between tabs or runs of spaces."""
    return re.split(r"\s{2,}|\t", line.strip())


SPACES = (split_at_spaces, split_at_wide_spaces)
TAB = partial(split_at, "\t")
SEMICOLON = partial(split_at, ";")
# In a tie the earlier separator wins. The comma is last because it may be a decimal mark.
SPLITTERS = (TAB, SEMICOLON, partial(split_at, "|"), *SPACES, partial(split_at, ","))


@dataclass(frozen=True)
class RowLayout:
    """How the rows of data look: their separator, their usual width, and which columns hold numbers."""

    split: Splitter
    width: int
    numeric: tuple[int, ...]

    def is_data(self, cells: list[str]) -> bool:
        """Return whether a line's cells are a row of the table."""
        expected = [cells[index] for index in self.numeric if index < len(cells)]
        numbers, words = sum(map(is_number, expected)), list(filter(is_word, expected))
        # A row with a mistyped number is still a row, and must not be skipped as a title.
        mistyped = numbers > 0 and len(cells) == self.width and all(map(_DIGIT.search, words))
        return len(cells) > 1 and (numbers > len(words) or mistyped)


def candidate_lines(lines: list[str]) -> list[int]:
    """Return the indices of the lines that may be data. Comments count only if all the data are comments."""
    with_digits = [index for index, line in enumerate(lines) if _DIGIT.search(line)]
    plain = [index for index in with_digits if not COMMENT.match(lines[index])]
    has_data = any(
        sum(map(is_number, split(lines[at]))) > 1 for at in plain[-SAMPLE_LINES:] for split in SPLITTERS
    )
    return plain if has_data or 2 * len(plain) > len(with_digits) else with_digits


def find_layout(sample: list[str], splitters: Sequence[Splitter], source: str) -> RowLayout:
    """Return the layout under which the most digits of these lines are read as numbers."""

    def rows_of(split: Splitter) -> list[list[str]]:
        rows = [cells for cells in map(split, sample) if sum(map(bool, cells)) > 1]
        # Titles and headers hold digits too, but among more words.
        return [cells for cells in rows if sum(map(is_number, cells)) > 1] or rows

    def merit(split: Splitter) -> tuple[int, int]:
        """Return the count of digits read as numbers, then minus the count of rows of unusual width."""
        rows = [cells for cells in map(split, sample[len(sample) // 2 :]) if sum(map(bool, cells)) > 1]
        digits = sum(len(_DIGIT.findall(cell)) for cells in rows for cell in cells if is_number(cell))
        widths = Counter(map(len, rows_of(split)))
        return digits, max(widths.values(), default=0) - widths.total()

    split = max(splitters, key=merit)
    rows = rows_of(split)
    if not rows:
        raise no_table(source)
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    columns = zip(*(cells for cells in rows if len(cells) == width), strict=True)
    numeric = [
        at for at, cells in enumerate(columns) if sum(map(is_number, cells)) > sum(map(is_word, cells))
    ]
    if not numeric:
        raise no_table(source)
    return RowLayout(split, width, tuple(numeric))


def no_table(source: str) -> InputError:
    """Return the error for text that holds no table."""
    return InputError(
        f"{source} holds no rows of numbers in two or more columns: "
        "give LAS, a workbook, or text separated by commas, semicolons, tabs or spaces."
    )
