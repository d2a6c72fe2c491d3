"""The ways in which a line of text splits into cells, and the marks of a comment."""

import csv
import re
from collections.abc import Callable
from functools import partial

Splitter = Callable[[str], list[str]]

HASH = r"#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)"  # Excel's errors are values.
COMMENT = re.compile(rf"\s*({HASH}|%|//|!)+")
_QUOTED_OR_PLAIN = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")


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
