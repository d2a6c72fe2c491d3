"""LAS 1.2, 2.0 and 3.0 logs.

lasio reads the header. The rows are split here, because lasio reads all values into one array and reshapes it,
so that a row with a value too few would move later values into other curves.
"""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from io import StringIO

import numpy as np

from ..errors import InputError
from .limits import MAX_COLUMNS
from .numerals import parse_number
from .row_layout import Splitter, split_at, split_at_spaces
from .table import Column, Row, Table, check_size, stack_rows
from .text import printable
from .unit_names import LENGTHS, declared_unit, find_unit, is_unit

_SECTIONS = {
    "~Version": r"~V",
    "~Well": r"~W",
    "~Curve": r"~(C[^_\s]*(\s|$)|Curve_Info|Log_Definition)",
    "~ASCII": r"~(A[^_\s]*(\s|$)|ASCII|Log_Data)",
}
_JOINED_BY_MINUS = re.compile(r"(?<=\d)-(?=[\d.])")
_TWO_DECIMAL_POINTS = re.compile(r"(?<!\S)-?\d*\.\d+\.\d*(?!\S)")
_USED_ITEMS = re.compile(r"(?i)\s*(VERS|WRAP|DLM|STRT|STOP|NULL|WELL)\s*\.")


@dataclass(frozen=True)
class _Header:
    """What the header says. `curves` holds each curve's name and unit."""

    curves: list[tuple[str, str]]
    well: str
    null: float
    stop: float
    start_unit: str
    is_wrapped: bool
    delimiter: str


def is_las(lines: list[str]) -> bool:
    """Return whether text has the sections of a LAS file."""
    return any(re.match(r"(?i)\s*~(V|W|C)", line) for line in lines[:500])


def read_las(lines: list[str], source: str) -> Table:
    """Read the log section of a LAS file. STRT, STOP and STEP never decide a depth."""
    sections = _find_sections(lines, source)
    header = _read_header(lines, sections, source)
    numbers, cells = stack_rows(_rows(lines, sections["~ASCII"], header, source), len(header.curves), source)
    columns = [Column(name, name, unit, at) for (name, unit), at in zip(header.curves, cells, strict=True)]
    index = columns[0]
    notes = []
    if not index.unit:
        columns[0] = replace(index, unit=header.start_unit)
    elif len({find_unit(unit, LENGTHS) for unit in (index.unit, header.start_unit)} - {None}) > 1:
        columns[0] = replace(index, other_unit=header.start_unit)
    ends = np.array([parse_number(str(index.cells[at]), None) for at in (0, -1)])
    if header.stop != header.null and np.abs(ends - header.stop).min() > 1:
        notes.append(
            f"The rows end at {ends[1]:g} but the header's STOP is {header.stop:g}: the file may be cut off."
        )
    return Table(
        source,
        tuple(columns),
        numbers,
        title=header.well,
        null=header.null,
        groups_thousands=False,
        notes=tuple(notes),
    )


def _find_sections(lines: list[str], source: str) -> dict[str, range]:
    starts = [index for index, line in enumerate(lines) if "~" in line and line.lstrip().startswith("~")]
    sections: dict[str, range] = {}
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        for title, pattern in _SECTIONS.items():
            if re.match(pattern, lines[start].lstrip(), re.IGNORECASE):
                if title == "~ASCII" and title in sections:
                    raise InputError(f"{source}, line {start + 1}: a second log starts. Keep one to a file.")
                sections.setdefault(title, range(start + 1, stop))
    if "~ASCII" not in sections:
        raise InputError(f"{source} has a header but no ~A section of data: it may be cut off.")
    if "~Curve" not in sections:
        raise InputError(f"{source} has no ~Curve section to name its columns.")
    return sections


def _read_header(lines: list[str], sections: dict[str, range], source: str) -> _Header:
    import lasio

    def items(title: str) -> list[str]:
        stripped = (lines[index].strip() for index in sections.get(title, ()))
        return [line[:300] for line in stripped if line and not line.startswith("#")]

    curve_lines = items("~Curve")
    if not 0 < len(curve_lines) <= MAX_COLUMNS:
        raise InputError(f"{source} names {len(curve_lines):,} curves: from 1 to {MAX_COLUMNS:,} are read.")
    # lasio gets only what is needed, so that an error in an unused item does not matter.
    version, well = (list(filter(_USED_ITEMS.match, items(title)))[:20] for title in ("~Version", "~Well"))
    text = "\n".join(["~Version", *version, "~Well", *well, "~Curve", *curve_lines, ""])
    logging.getLogger("lasio").setLevel(logging.ERROR)
    try:
        las = lasio.read(StringIO(text), ignore_data=True, mnemonic_case="preserve")
    except Exception as error:  # lasio raises errors of many kinds for a damaged header.
        raise InputError(f"{source} has a damaged LAS header: {printable(str(error), 120)}") from error
    found = {item.original_mnemonic.upper(): item for item in (*las.version, *las.well)}

    def value(mnemonic: str) -> str:
        return printable(str(found[mnemonic].value)) if mnemonic in found else ""

    curves = [
        (printable(curve.original_mnemonic), _unit(curve.unit, str(curve.value))) for curve in las.curves
    ]
    if not curves:
        raise InputError(f"{source} has a damaged LAS header: no curve can be read from it.")
    return _Header(
        curves=[(name.rstrip(". ") or "unnamed", declared_unit(unit)) for name, unit in curves],
        well=value("WELL"),
        null=parse_number(value("NULL"), None),
        stop=parse_number(value("STOP"), None),
        start_unit=declared_unit(printable(found["STRT"].unit)) if "STRT" in found else "",
        is_wrapped=value("WRAP").upper().startswith("Y"),
        delimiter={"COMMA": ",", "TAB": "\t"}.get(value("DLM").upper(), ""),
    )


def _unit(unit: str, value: str) -> str:
    """Return a curve's unit. After a stray space, as in `DEPT. FT`, lasio takes it for the value."""
    return printable(unit or (value if is_unit(value) else "")).rstrip(":")


def _split_overflowed(line: str) -> list[str]:
    """Split values that overflowed their fields. Two that share their digits are both lost."""
    return _TWO_DECIMAL_POINTS.sub("NaN NaN", _JOINED_BY_MINUS.sub(" -", line.partition(" #")[0])).split()


def _rows(lines: list[str], section: range, header: _Header, source: str) -> Iterator[Row]:
    width = len(header.curves)
    declared = [partial(split_at, header.delimiter)] if header.delimiter else []
    splitters: list[Splitter] = [*declared, split_at_spaces, _split_overflowed, partial(split_at, ",")]
    filled = [index for index in section if lines[index].lstrip()[:1] not in ("", "#")]
    if not header.is_wrapped:
        check_size(len(filled), width, source)
    row: list[str] = []
    first = 0
    first_line_cells = None
    for index in filled:
        line = lines[index]
        if header.is_wrapped:
            cells = declared[0](line.rstrip(", \t")) if header.delimiter == "," else _split_overflowed(line)
        else:
            cells = next((cells for split in splitters if len(cells := split(line)) == width), line.split())
        if not row:
            first = index + 1
            # In a wrapped file the depth stands alone on its line, which shows a row that is out of step.
            first_line_cells = first_line_cells or len(cells)
        out_of_step = header.is_wrapped and not row and first_line_cells == 1 and len(cells) != 1
        row += cells
        if len(row) == width and not out_of_step:
            yield first, row
            row = []
        elif index == filled[-1] and len(row) < width and first > filled[0] + 1:
            raise InputError(f"{source} is cut off: its last row, at line {first}, is not complete.")
        elif out_of_step or len(row) > width or not header.is_wrapped or index == filled[-1]:
            raise InputError(
                f"{source}, line {first}: {len(row)} values for {width} curves, so they cannot be matched. "
                "Write the NULL value where one is missing, and check WRAP and the ~Curve section."
            )
