"""Reading a wavelet file as a table, including the forms that Petrel, Hampson-Russell and Landmark export.

Their times are in ms. Only Landmark's form was checked against a real file.

- Petrel's has its rows between `EOH` and `EOD`, and the first sample's time as `WAVELET-TFS`.
- Hampson-Russell's has `~SR`, `~TZ` and `~NS`, then the amplitudes. Time zero is at sample `~TZ`, counted from 1.
- Landmark's has the title `Landmark ASCII Wavelet`, then the count, the sample at time zero, the step and the
  amplitudes. That sample is counted from 1, or from 0 if that puts it on a peak in the very middle.
"""

import re

import numpy as np

from .arrays import Floats
from .errors import InputError
from .tables.numerals import parse_number
from .tables.table import Column, Table, stack_rows
from .tables.table_file import parse_text
from .tables.text import printable

_Lines = list[tuple[int, str]]  # those that are not blank, with their numbers in the file
_LANDMARK = r"(?i)landmark\b.*\bwavelet"
_REMEDY = "Export it again, or give two columns headed 'time (ms), amplitude'."


def parse_wavelet(lines: list[str], source: str) -> Table:
    """Read a wavelet file's text. An export's header says where its time zero is, and its times are in ms."""
    filled = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    for program, mark, read in (
        ("Petrel", r"WAVELET-(TFS|NAME)\b", _petrel),
        ("Hampson-Russell", r"#STRATA_W|~(SR|TZ|NS)\s", _hampson_russell),
        ("Landmark", _LANDMARK, _landmark),
    ):
        if any(re.match(mark, line) for _, line in filled) and not (read is _landmark and _in_pairs(filled)):
            time, amplitudes = read(filled, f"{source} is a {program} wavelet")
            rows = (
                (number, [repr(at), cell])
                for at, (number, cell) in zip(time.tolist(), amplitudes, strict=True)
            )
            numbers, (times, cells) = stack_rows(rows, 2, source)
            columns = Column("time (ms)", "time", "ms", times), Column("amplitude", "amplitude", "", cells)
            return Table(source, columns, numbers, decimal=".", groups_thousands=False)
    return parse_text(lines, source)


def _in_pairs(lines: _Lines) -> bool:
    """Return whether all rows of numbers have two, as in a plain table under any title."""
    rows = [re.split(r"[\s,;]+", line) for _, line in lines if re.match(r"[-+.\d]", line)]
    return bool(rows) and all(len(cells) == 2 for cells in rows)


def _petrel(lines: _Lines, whose: str) -> tuple[Floats, _Lines]:
    """Rows of time and amplitude lie between EOH and EOD. The first is at WAVELET-TFS, whatever its own time."""
    words = [line.split()[0] for _, line in lines]
    if "EOH" not in words or "EOD" not in words:
        raise InputError(f"{whose} that lacks the line EOH or EOD, so it may be cut off. {_REMEDY}")
    rows = [(number, line.split()) for number, line in lines[words.index("EOH") + 1 : words.index("EOD")]]
    for number, cells in rows:
        if len(cells) != 2:
            raise InputError(f"{whose}, but line {number} is not a time and an amplitude. {_REMEDY}")
    time = np.array([_number(cells[0], f"the time on line {number}", whose) for number, cells in rows])
    if time.size > 1 and any(line.startswith("SAMPLE-RATE") for _, line in lines):
        stated, step = _keyword(lines, "SAMPLE-RATE", whose), np.ptp(time) / (time.size - 1)
        if abs(stated - step) > 0.01 * step:
            raise InputError(
                f"{whose} whose SAMPLE-RATE is {stated:g}, but its rows are {step:g} apart. {_REMEDY}"
            )
    return time - time[:1] + _keyword(lines, "WAVELET-TFS", whose), [
        (number, cells[1]) for number, cells in rows
    ]


def _hampson_russell(lines: _Lines, whose: str) -> tuple[Floats, _Lines]:
    """Amplitudes follow the step, ~SR, the sample at time zero, ~TZ, and their count, ~NS."""
    if sum(line.startswith("~NS") for _, line in lines) > 1:
        raise InputError(f"{whose}, with several wavelets. Export each to a file of its own.")
    step, zero, count = (_keyword(lines, f"~{name}", whose) for name in ("SR", "TZ", "NS"))
    last = max(index for index, (_, line) in enumerate(lines) if line.startswith("~"))
    amplitudes = _counted(_cells(lines[last + 1 :]), count, whose)
    return step * (np.arange(len(amplitudes)) + 1 - zero), amplitudes


def _landmark(lines: _Lines, whose: str) -> tuple[Floats, _Lines]:
    """Amplitudes follow a title, their count, the sample at time zero and the step."""
    title = next(index for index, (_, line) in enumerate(lines) if re.match(_LANDMARK, line))
    cells = _cells(lines[title + 1 :])
    names = ("the count", "the sample at time zero", "the step")
    stated = [cell for _, cell in cells[:3]] + [""] * 3
    count, zero, step = (_number(cell, name, whose) for name, cell in zip(names, stated, strict=False))
    amplitudes = _counted(cells[3:], count, whose)
    peak = np.argmax(np.nan_to_num(np.abs([parse_number(cell, None) for _, cell in amplitudes] or [0])))
    # Landmark counts from 1. Another writer of this form counts from 0, which a peak in the middle gives away.
    counts_from_zero = zero == 0 or zero == peak == (count - 1) / 2
    return step * (np.arange(len(amplitudes)) + (not counts_from_zero) - zero), amplitudes


def _cells(lines: _Lines) -> _Lines:
    return [(number, cell) for number, line in lines if not line.startswith("#") for cell in line.split()]


def _counted(amplitudes: _Lines, count: float, whose: str) -> _Lines:
    if len(amplitudes) != count:
        raise InputError(f"{whose} of {count:g} samples, but holds {len(amplitudes)} values. {_REMEDY}")
    return amplitudes


def _keyword(lines: _Lines, name: str, whose: str) -> float:
    values = (found[1] for _, line in lines if (found := re.match(rf"{name}[\s:=]+(\S+)", line)))
    return _number(next(values, ""), name, whose)


def _number(cell: str, name: str, whose: str) -> float:
    if not np.isfinite(value := parse_number(cell, None)):
        found = f"is {printable(cell, 30)!r}, which is no number" if cell else "is missing"
        raise InputError(f"{whose}, but {name} {found}. {_REMEDY}")
    return value
