"""LAS 1.2, 2.0 and 3.0 logs.

Each row is split and counted on its own. lasio reads all values into one array and reshapes it, so that a row
with a value too few would move later values into other curves.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import InputError
from .fixed_width import separate_fields
from .las_header import Header, read_header
from .numerals import parse_number
from .row_layout import Splitter, split_at, split_at_spaces
from .table import Column, Row, Table, check_size, stack_rows
from .unit_names import LENGTHS, find_unit

_JOINED_BY_MINUS = re.compile(r"(?<=\d)-(?=[\d.])")


def is_las(lines: list[str]) -> bool:
    """Return whether text has the sections of a LAS file."""
    return any(re.match(r"(?i)\s*~(V|W|C)", line) for line in lines[:500])


def read_las(lines: list[str], source: str) -> Table:
    """Read the log section of a LAS file. STRT, STOP and STEP never decide a depth."""
    header = read_header(lines, source)
    numbers, cells = stack_rows(_rows(lines, header, source), len(header.curves), source)
    columns = [
        Column(curve.name, curve.name, curve.unit, column, description=curve.description)
        for curve, column in zip(header.curves, cells, strict=True)
    ]
    index = columns[0]
    notes = []
    if not index.unit:
        columns[0] = replace(index, unit=header.start_unit)
    elif len({find_unit(unit, LENGTHS) for unit in (index.unit, header.start_unit)} - {None}) > 1:
        columns[0] = replace(index, other_unit=header.start_unit)
    ends = np.array([parse_number(str(index.cells[at]), None) for at in (0, -1)])
    if header.stop != header.null and np.isfinite(header.stop) and np.abs(ends - header.stop).min() > 1:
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


def _split_at_signs(line: str) -> list[str]:
    return _JOINED_BY_MINUS.sub(" -", line).split()


def _rows(lines: list[str], header: Header, source: str) -> Iterator[Row]:
    width = len(header.curves)
    filled = [index for index in header.data if lines[index].lstrip()[:1] not in ("", "#")]
    written = [lines[index].partition(" #")[0] for index in filled]
    # In a wrapped file the depth stands alone on its line, which also shows a row that is out of step.
    depth_is_alone = bool(written) and np.isfinite(parse_number(written[0].strip(", \t"), None)) and width > 1
    depth_is_alone = depth_is_alone and (header.is_wrapped or "," not in written[0])
    is_wrapped = header.is_wrapped or depth_is_alone
    if not is_wrapped:
        check_size(len(filled), width, source)
    declared = [partial(split_at, header.delimiter)] if header.delimiter else []
    splitters: list[Splitter] = [*declared, split_at_spaces, _split_at_signs, partial(split_at, ",")]
    row: list[str] = []
    first = 0
    for index, separated in zip(filled, separate_fields(written), strict=True):
        line = lines[index]
        if not is_wrapped:
            options = (split(text) for split in splitters for text in (separated, line))
            cells = next((cells for cells in options if len(cells) == width), separated.split())
        elif header.delimiter == ",":
            cells = split_at(",", line.rstrip(", \t"))
        else:
            cells = split_at_spaces(separated)
        if not row:
            first = index + 1
        out_of_step = depth_is_alone and not row and len(cells) != 1
        row += cells
        if len(row) == width and not out_of_step:
            yield first, row
            row = []
        elif index == filled[-1] and len(row) < width and first > filled[0] + 1:
            raise InputError(f"{source} is cut off: its last row, at line {first}, is not complete.")
        elif out_of_step or len(row) > width or not is_wrapped or index == filled[-1]:
            raise InputError(
                f"{source}, line {first}: {len(row)} values for {width} curves, so they cannot be matched. Write "
                "the NULL value where one is missing, keep values apart, and check WRAP and the ~Curve section."
            )
