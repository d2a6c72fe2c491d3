"""A wavelet that can be read at any time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, freeze_as_arrays, step_of

# Linear interpolation in a table this much finer is within 0.1% up to the Nyquist frequency.
_OVERSAMPLING = 32


@dataclass(frozen=True, eq=False)
class Wavelet:
    """A band-limited pulse: `amplitude` at regular `time` (s), with the reflector at time zero.

    The scale counts: a reflection coefficient of 1 gives this trace.
    """

    time: Floats
    amplitude: Floats

    def __post_init__(self) -> None:
        freeze_as_arrays(self, "time", "amplitude")

    def at(self, times: ArrayLike) -> Floats:
        """Return the amplitude at any times, in s; zero outside the wavelet."""
        table, start, step = self._table
        position = np.clip((np.asarray(times) - start) / step, 0, table.size - 2)
        index = position.astype(np.intp)
        below = table[index]
        return below + (position - index) * (table[index + 1] - below)

    def spectrum(self) -> tuple[Floats, Floats]:
        """Return frequencies, in Hz, and the amplitude spectrum at them."""
        return self._spectrum

    def band(self, level: float = 0.02) -> tuple[float, float]:
        """Return the lowest and highest frequency, in Hz, above a share of the peak amplitude."""
        frequency, amplitude = self.spectrum()
        strong = frequency[amplitude >= level * amplitude.max()]
        return float(strong[0]), float(strong[-1])

    def stretched(self, factor: float) -> "Wavelet":
        """Return the wavelet made `factor` times as long, with the same peak."""
        return Wavelet(self.time * factor, self.amplitude)

    def scaled(self, factor: float) -> "Wavelet":
        """Return the wavelet made `factor` times as strong."""
        return Wavelet(self.time, self.amplitude * factor)

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats]:
        size = max(1024, 2 * self.time.size)
        return np.fft.rfftfreq(size, step_of(self.time)), np.abs(np.fft.rfft(self.amplitude, size))

    @cached_property
    def _table(self) -> tuple[Floats, float, float]:
        margin = 4
        padded = np.pad(self.amplitude, margin)
        size = 1 << (padded.size - 1).bit_length()
        spectrum = np.fft.rfft(padded, size)
        spectrum[-1] /= 2
        table = np.fft.irfft(spectrum, size * _OVERSAMPLING)[: padded.size * _OVERSAMPLING] * _OVERSAMPLING
        table[[0, -2, -1]] = 0
        step = step_of(self.time)
        return table, float(self.time[0]) - margin * step, step / _OVERSAMPLING
