"""A wavelet from a file of two columns, or from another program's export."""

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
from .wavelet import Wavelet, mean_period
from .wavelet_exports import parse_wavelet

# No seismic wavelet is sampled more coarsely, or lasts longer, in s.
_COARSEST_STEP = 0.02
_LONGEST = 10.0
_CONSTANT_PHASE = 0.98  # the least correlation with a wavelet of constant phase
_FIRST_BREAK = 0.01  # of the peak amplitude
_WATER_LEVEL = 1e-6  # of the peak of the amplitude spectrum


def read_wavelet(path: str | Path, key: str) -> tuple[Wavelet, list[str]]:
    """Return a file's wavelet, with its time zero as written, and a warning if it lies far from that.

    Times that do not span zero are extended with zeros until they do. `Wavelet` then gives no warning of
    its own, here or when the wavelet is scaled or rotated.
    """
    time, amplitude = read_wavelet_samples(path, key)
    step = step_of(time)
    before, after = (max(0, int(np.ceil(gap / step + 0.75))) for gap in (time[0], -time[-1]))
    time = np.r_[time[0] - step * np.arange(before, 0, -1), time, time[-1] + step * np.arange(1, after + 1)]
    wavelet = Wavelet(time, np.pad(amplitude, (before, after)))
    delay, is_causal = _delay(wavelet)
    if not delay:
        return wavelet, []
    size = f"{round(1000 * abs(delay), 1):g} ms"
    side, effect, change = (
        ("after", "early", "subtract {} from") if delay > 0 else ("before", "late", "add {} to")
    )
    warning = (
        f"{key}={path} {'starts' if is_causal else 'peaks'} {size} {side} its time zero, so the output will be "
        f"{size} {effect} against the seismic. Unless that is meant, {'move' if is_causal else 'centre'} it: "
        f"{change.format(f'{size} ({abs(delay):.4g} s)')} the times in the file."
    )
    return wavelet, [warning]


def _delay(wavelet: Wavelet) -> tuple[float, bool]:
    """Return how late a wavelet is, in s, or zero if it is in place; and whether it looks causal.

    It is matched, at any rotation, with the zero-phase and the minimum-phase wavelets of its own spectrum.
    They give its centre and its onset. Time zero belongs at the centre if the phase is constant, and
    otherwise anywhere between the two.
    """
    size, finer = 8 * max(wavelet.time.size, 256), 8
    amplitude = wavelet.amplitude / np.abs(wavelet.amplitude).max()
    spectrum = np.fft.rfft(amplitude, size)
    modulus = np.abs(spectrum)
    cepstrum = np.fft.irfft(np.log(np.maximum(modulus, _WATER_LEVEL * modulus.max())))
    minimum_phase = 2 * np.fft.rfft(cepstrum[: size // 2], size).imag
    lags = wavelet.time[0] + step_of(wavelet.time) * np.fft.fftfreq(finer * size, 1 / size)

    def match(phase: Floats | float) -> tuple[float, float]:
        envelope = np.abs(np.fft.ifft(spectrum * modulus * np.exp(-1j * phase), lags.size, norm="forward"))
        return float(envelope.max() / (modulus @ modulus)), float(lags[envelope.argmax()])

    (symmetry, centre), (causality, onset) = match(0.0), match(minimum_phase)
    period, is_causal = mean_period(wavelet), causality > max(symmetry, _CONSTANT_PHASE)
    # Cutting off the long ringing of a steep filter spoils the match, so its first break is taken instead.
    first, last = wavelet.time[np.abs(amplitude) > _FIRST_BREAK][[0, -1]]
    if causality > symmetry and centre - first < min(1.5 * period, (last - first) / 3):
        onset, is_causal = min(onset, float(first)), True
    if symmetry > _CONSTANT_PHASE and not is_causal:
        in_place = abs(centre) < period / 8
    else:
        in_place = min(onset, centre) - period / 4 < 0 < max(onset, centre) + period / 4
    return 0.0 if in_place else onset if is_causal else centre, is_causal


def read_wavelet_samples(path: str | Path, key: str) -> tuple[Floats, Floats]:
    """Return a wavelet's regular rising times, in s, and its amplitudes, neither shifted nor scaled.

    Times are in seconds unless the header gives their unit. `key` is the setting that named the file.
    """
    table = read_table(path, key, parse_wavelet)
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
    spelling = re.sub(r"(?i)twt", "", column.unit).strip()
    unit = find_unit(spelling or column.name, TIMES)
    if spelling and unit is None:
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
