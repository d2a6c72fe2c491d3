"""The sections of a LAS file, and the few header items that are used. An error in another item does not matter."""

import re
from dataclasses import dataclass

from ..errors import InputError
from .limits import MAX_COLUMNS
from .numerals import parse_number
from .text import printable
from .unit_names import declared_unit, is_unit, split_unit

# Each section's usual titles. LAS 3.0 has others with the same first letter, such as ~Core_Data.
_SECTIONS = {
    "~V": r"~V",
    "~W": r"~W",
    "~C": r"~(C[^_\s]*(\s|$)|Curve_Info|Log_Definition)",
    "~A": r"~(A[^_\s]*(\s|$)|ASCII|Log_Data)",
}
_USED_ITEM = re.compile(r"(?i)(VERS|WRAP|DLM|STRT|STOP|NULL|WELL)\s*\.")
_WELL_LABEL = re.compile(r"(?i)(well[ _]?(name)?|name)?")


@dataclass(frozen=True)
class CurveItem:
    """One line of the ~Curve section."""

    name: str
    unit: str
    description: str


@dataclass(frozen=True)
class Header:
    """What the header says. `data` holds the indices of the lines of the ~A section."""

    curves: list[CurveItem]
    data: range
    well: str
    null: float
    stop: float
    start_unit: str
    is_wrapped: bool
    delimiter: str


def read_header(lines: list[str], source: str) -> Header:
    """Read the header of LAS 1.2, 2.0 or 3.0."""
    sections = _find_sections(lines, source)

    def items(title: str) -> list[str]:
        stripped = (lines[index].strip()[:300] for index in sections.get(title, ()))
        return [line for line in stripped if re.search(r"[\w.]", line) and not line.startswith("#")]

    curve_lines = items("~C")
    if not 0 < len(curve_lines) <= MAX_COLUMNS:
        raise InputError(f"{source} names {len(curve_lines):,} curves: from 1 to {MAX_COLUMNS:,} are read.")
    used = filter(None, map(_USED_ITEM.match, reversed(items("~V") + items("~W"))))
    found = {item[1].upper(): item.string[item.end() :] for item in used}

    def value(mnemonic: str) -> str:
        return "".join(found.get(mnemonic, "").partition(":")[0].split()[-1:]).upper()

    return Header(
        curves=[_curve(line) for line in curve_lines],
        data=sections["~A"],
        well=_well_name(found.get("WELL", ""), is_old=value("VERS").startswith("1")),
        null=parse_number(value("NULL"), None),
        stop=parse_number(value("STOP"), None),
        start_unit=_unit(found.get("STRT", "").partition(":")[0]),
        is_wrapped=value("WRAP").startswith("Y"),
        delimiter={"COMMA": ",", "TAB": "\t"}.get(value("DLM"), ""),
    )


def _find_sections(lines: list[str], source: str) -> dict[str, range]:
    starts = [index for index, line in enumerate(lines) if "~" in line and line.lstrip().startswith("~")]
    usual: dict[str, range] = {}
    by_letter: dict[str, range] = {}
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        written = lines[start].lstrip()
        by_letter.setdefault(written[:2].upper(), range(start + 1, stop))
        for title, pattern in _SECTIONS.items():
            if re.match(pattern, written, re.IGNORECASE):
                if title == "~A" and title in usual:
                    raise InputError(f"{source}, line {start + 1}: a second log starts. Keep one to a file.")
                usual.setdefault(title, range(start + 1, stop))
    sections = by_letter | usual
    if "~A" not in sections:
        raise InputError(f"{source} has a header but no ~A section of data: it may be cut off.")
    if "~C" not in sections:
        raise InputError(f"{source} has no ~Curve section to name its columns.")
    return sections


def _curve(line: str) -> CurveItem:
    """Read `NAME.UNIT code : description`. Names hold points and colons too, as in `DT.1.US/F` and `DT:2.US/F`."""
    point = line.find(".")
    is_named_first = point >= 0 and not re.search(r"\s:|:\s", line[:point])
    colon = (line + ":").index(":", point if is_named_first else 0)
    item, description = line[:colon], printable(line[colon + 1 :])
    if not is_named_first:
        name, unit = split_unit(printable(item))
        return CurveItem(name or "unnamed", unit, description)
    later = [
        at.start() for at in re.finditer(r"\.", item) if re.fullmatch(r"\S*\s*", item[point : at.start()])
    ]
    point = next((at for at in later[:4] if is_unit(_unit(item[at + 1 :]))), point)
    return CurveItem(printable(item[:point]).rstrip(". ") or "unnamed", _unit(item[point + 1 :]), description)


def _unit(text: str) -> str:
    """Return the unit that starts the text after an item's point. A known one may have spaces, as `0.1 in` has."""
    words = printable(text).split()
    spellings = (" ".join(words[:count]) for count in (3, 2, 1))
    return declared_unit(
        next(filter(is_unit, spellings), words[0] if words and not text[0].isspace() else "")
    )


def _well_name(text: str, is_old: bool) -> str:
    """Return the name as written. LAS 1.2 puts it after the colon, but files of either version do either."""
    before, _, after = text.partition(":") if is_old or ":" not in text else text.rpartition(":")
    name, other = map(printable, (after, before) if is_old else (before, after))
    # In LAS 2.0, what follows an empty name is only a description.
    sides = (name, other) if name or is_old else ()
    return next((side for side in sides if not _WELL_LABEL.fullmatch(side)), "")
