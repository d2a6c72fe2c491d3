"""Parsing numbers with any decimal mark or thousands separator, and detecting null values."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from ..arrays import Floats, Mask

DecimalMark = Literal[".", ","]

_NUMBER = re.compile(
    r"[-+−–]?(\d+([.,]\d*)?|[.,]\d+|\d{1,3}([.,'’ \u202f\u2009]\d{3})+([.,]\d*)?)([eEdD][-+−]?\d+)?", re.ASCII
)
_NULL_WORD = re.compile(r"(?i)|[-–—*?.]+|#.*|[-+]?(nan|inf)|na|n/a|null|none|nil|err(or)?|missing|-?1\.#\w+")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_TO_ASCII = str.maketrans("−–dD", "--ee", "'’ \u202f\u2009")
HUGE = 1e20
SENTINELS = (999, 999.25, 999.9, 999.99, 999.999, 9999, 9999.25, 9999.9, 9999.99, 99999, 999999, 32767, 32768)


def is_number(cell: str) -> bool:
    """Return whether a cell holds a number, with any decimal mark and grouping of thousands."""
    return _NUMBER.fullmatch(cell) is not None and not cell.endswith(",")


def is_word(cell: str) -> bool:
    """Return whether a cell holds text, and neither a number nor a null such as `N/A`."""
    return not is_number(cell) and _NULL_WORD.fullmatch(cell) is None


def decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """Return the decimal mark of most cells, ignoring ambiguous ones such as 1,234."""
    votes = {".": 0, ",": 0}
    for cell in filter(is_number, cells):
        cell = cell.translate(_TO_ASCII)
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark in cell and not _GROUPED[mark].fullmatch(cell):
            votes[mark] += 1
    return None if not any(votes.values()) else "," if votes[","] > votes["."] else "."


def may_group_by_points(cell: str) -> bool:
    """Return whether a cell, such as 1.250, may have points between its thousands."""
    return _GROUPED["."].fullmatch(cell) is not None


def groups_by_points(column: Sequence[str]) -> bool:
    """Return whether a column holds both 900 and 1.000, which shows that points separate thousands."""
    has_hundreds = any(re.fullmatch(r"(?!999)[1-9]\d\d", cell) for cell in column)
    return has_hundreds and any(may_group_by_points(cell) and cell.endswith("0") for cell in column)


def parse_number(cell: str, mark: DecimalMark | None) -> float:
    """Return a cell's number, or NaN. With no `mark`, a lone point or comma is the decimal mark."""
    if not is_number(cell):
        return np.nan
    cell = cell.translate(_TO_ASCII)
    if "." in cell and "," in cell:
        cell = cell.replace("." if cell.rfind(",") > cell.rfind(".") else ",", "")
    elif mark is not None and _GROUPED[other := "," if mark == "." else "."].fullmatch(cell):
        cell = cell.replace(other, "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def undeclared_nulls(values: Floats) -> Mask:
    """Return where a value such as −999.25 or 9999 stands for a missing one.

    Such a value is real where the series passes through it: it lasts three samples at most, and lies between
    its neighbours or within 15% of one.
    """
    size = np.abs(values)
    huge = size >= HUGE
    suspect = np.isin(np.round(np.where(huge, 0, size), 3), SENTINELS)
    known = np.flatnonzero(~suspect & ~huge & np.isfinite(values))
    rows = np.flatnonzero(suspect)
    if known.size and rows.size:
        following = np.searchsorted(known, rows)
        above, below = known[np.maximum(following - 1, 0)], known[np.minimum(following, known.size - 1)]
        rise, fall = values[rows] - values[above], values[below] - values[rows]
        in_line = (rise * fall > 0) | (np.minimum(np.abs(rise), np.abs(fall)) < 0.15 * size[rows])
        run = np.cumsum(~suspect)[rows]
        suspect[rows[in_line & (np.bincount(run)[run] <= 3)]] = False
    return suspect | huge
