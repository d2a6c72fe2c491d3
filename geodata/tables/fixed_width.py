"""Separating the numbers of fixed-width rows, where a full field touches the one before or overflows as asterisks.

In LAS and in text, columns of fixed width may touch, as in `1000.50101.5940-999.2500`. They are cut where the other
rows show the fields to end. A field of asterisks, or numbers that cannot be told apart, are missing values, and the
notes give their depths.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from .numerals import is_number, is_word

# Where each field of a row ends.
Ends = tuple[int, ...]

# Each is tried on every line of a file, and starts with a plain character because that is several times faster.
_SHARED_DIGITS, _JOINED_BY_MINUS = re.compile(r"\.\d\d+\."), re.compile(r"-(?<=\d-)[\d.]")
_OF_NUMBERS = re.compile(r"[-+\d.,*eE]+")
_DATE = re.compile(r"\d{1,4}([-.])\d\d?\1\d{1,4}|\d{1,3}(\.\d{3})+(,\d*)?")  # or grouped thousands
_SURE_BREAK = re.compile(r"(?<=[\d*])(?=-[\d.])|(?<=\d)(?=\*)|(?<=\*)(?=[\d.])")
_FIELD_WIDTHS = range(5, 21)
_SAMPLE = 30


def separate_fields(lines: Sequence[str]) -> list[str]:
    """Return rows with spaces between all their fields. Other lines are unchanged.

    A row is cut where the other rows of its length show the fields to end. Failing that it is cut at minus
    signs and asterisks, and numbers that share their digits are all left unreadable.
    """
    separated = list(lines)
    touching: defaultdict[int, list[int]] = defaultdict(list)
    for index, line in enumerate(lines):
        if _touches(line):
            touching[len(line.rstrip())].append(index)
    if not touching:
        return separated
    clear: defaultdict[int, list[str]] = defaultdict(list)
    for line in map(str.rstrip, lines):
        if len(line) in touching and len(clear[len(line)]) < _SAMPLE and not _touches(line):
            clear[len(line)].append(line)
    for length, indices in touching.items():
        layouts = [ends for ends, _ in Counter(map(_ends, clear[length])).most_common(2)]
        if len(indices) > len(lines) / 10:
            layouts += _equal_fields([lines[index].rstrip() for index in indices[:_SAMPLE]])
        for index in indices:
            cuts = (_cut(lines[index], ends) for ends in layouts)
            fields = next(filter(None, cuts), None) or map(_broken_up, lines[index].split())
            separated[index] = "  ".join(fields)
    return separated


def _may_touch(text: str) -> bool:
    return bool("*" in text or _SHARED_DIGITS.search(text) or _JOINED_BY_MINUS.search(text))


def _touches(line: str) -> bool:
    return _may_touch(line) and any(map(_is_run_on, line.split()))


def _is_run_on(cell: str) -> bool:
    """Return whether a cell may be several fields. `15-9` is more likely a name, and `2020-01-31` a date."""
    return bool(
        _may_touch(cell)
        and _OF_NUMBERS.fullmatch(cell)
        and re.search(r"[.,*]", cell)
        and not _DATE.fullmatch(cell)
    )


def _ends(line: str) -> Ends:
    return tuple(field.end() for field in re.finditer(r"\S+", line))


def _cut(line: str, ends: Ends) -> list[str]:
    """Return a row's fields, if each is one value that is aligned on the right."""
    fields = [line[start:end].lstrip() for start, end in pairwise((0, *ends))]
    fits = all(field and " " not in field and not (is_word(field) and _is_run_on(field)) for field in fields)
    return fields if fits else []


def _equal_fields(lines: list[str]) -> list[Ends]:
    """Return the ends of fields of one width, but for the first, if only one width gives decimal numbers."""
    fitting = []
    for width in _FIELD_WIDTHS:
        ends = tuple(range(len(lines[0]), 0, -width))[::-1]
        for option in (ends, ends[1:]):
            rows = (_cut(line, option) for line in lines)
            if all(row and all(map(_is_decimal, row)) for row in rows):
                fitting.append(option)
    return fitting if len(set(fitting)) == 1 else []


def _is_decimal(field: str) -> bool:
    return not field.strip("*") or (
        is_number(field) and field.count(".") == 1 and not re.match(r"0\d", field)
    )


def _broken_up(cell: str) -> str:
    if not _is_run_on(cell):
        return cell
    # One copy for each number keeps the later columns in place, and shows the cause in messages.
    parts = [(part, part.count(".")) for part in _SURE_BREAK.split(cell)]
    return "  ".join(f"{part[:24]}? " * points if points > 1 else part for part, points in parts)
