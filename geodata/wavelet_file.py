"""A wavelet's samples from a file of two columns."""

import re
from pathlib import Path

import numpy as np

from .arrays import Floats, step_of
from .errors import InputError
from .tables.limits import MAX_WAVELET_SAMPLES
from .tables.numerals import undeclared_nulls
from .tables.table import Column, Table
from .tables.table_file import read_table
from .tables.unit_names import SECOND, TIMES, find_unit

# No seismic wavelet is sampled more coarsely, or lasts longer, in s.
_COARSEST_STEP = 0.02
_LONGEST = 10.0


def read_wavelet_samples(path: str | Path, key: str) -> tuple[Floats, Floats]:
    """Return a wavelet's regular rising times, in s, and its amplitudes, neither shifted nor scaled.

    Times are in seconds unless the header gives their unit. `key` is the setting that named the file.
    """
    table = read_table(path, key)
    time_column, amplitude_column = _columns(table)
    time, amplitude = table.written_numbers(time_column), table.written_numbers(amplitude_column)
    if not 3 <= time.size <= MAX_WAVELET_SAMPLES:
        raise InputError(f"{table.source} has {time.size:,} samples: give from 3 to {MAX_WAVELET_SAMPLES:,}.")
    # A value such as 999 is a null only if it is far above the other amplitudes.
    nulls = undeclared_nulls(amplitude)
    nulls &= np.abs(amplitude) / 10 > np.nanmax(np.abs(amplitude[~nulls]), initial=0)
    if (bad := np.isnan(time) | np.isnan(amplitude) | nulls).any():
        raise InputError(f"{table.source}, line {table.lines[bad][0]}: a time or an amplitude is missing.")
    if not amplitude.any():
        raise InputError(f"{table.source}: every amplitude is zero.")
    order = np.argsort(time, kind="stable")
    time = _in_seconds(table, time_column, time[order])
    return _regular(table, time, table.lines[order].tolist()), amplitude[order]


def _columns(table: Table) -> tuple[Column, Column]:
    numeric = table.numeric_columns()
    if len(numeric) == 3 and table.is_unnamed_index(numeric[0]):
        numeric = numeric[1:]
    if len(numeric) != 2:
        raise InputError(
            f"{table.source} has {len(numeric)} columns of numbers: a wavelet has two, time and amplitude."
        )
    first, second = numeric
    return (second, first) if _is_time(second) and not _is_time(first) else (first, second)


def _is_time(column: Column) -> bool:
    return bool(find_unit(column.unit or column.name, TIMES) or re.match(r"(?i)time|twt|t$", column.name))


def _in_seconds(table: Table, column: Column, time: Floats) -> Floats:
    unit = find_unit(column.unit or column.name, TIMES)
    if column.unit and unit is None:
        raise InputError(f"{table.source}: {column.unit!r} is no unit of time. Write s or ms.")
    time = (unit or SECOND).to_si(time)
    if np.abs(time).max() > _LONGEST or step_of(time) > _COARSEST_STEP:
        cause = "look like milliseconds" if unit in (None, SECOND) else "are too long for a wavelet"
        raise InputError(
            f"{table.source}: the times, {time[0]:g} to {time[-1]:g} s, {cause}. "
            "Give them in seconds, or head their column with its unit, as in 'time (ms)'."
        )
    if step_of(time) < 1e-5 and time[-1] > time[0]:
        raise InputError(
            f"{table.source}: a step of {step_of(time):.3g} s is too fine. Check the unit of the times."
        )
    return time


def _regular(table: Table, time: Floats, lines: list[int]) -> Floats:
    """Return evenly spaced times, allowing only for rounding in the file."""
    even = np.linspace(time[0], time[-1], time.size)
    steps = np.diff(time)
    if steps.min() <= 0 or np.abs(time - even).max() > 0.21 * step_of(time):
        line = lines[1 + int(np.argmax(np.abs(steps - np.median(steps))))]
        raise InputError(
            f"{table.source}, line {line}: the times are not evenly spaced. "
            "Give time, then amplitude, at one step, with enough decimals."
        )
    return even
