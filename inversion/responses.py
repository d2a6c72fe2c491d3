"""What a unit reflection looks like in a trace's subspace."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.wavelet import Wavelet
from ..synth.attenuation import attenuation
from ..synth.traces import fast_length
from .subspace import Subspace

_TABLE_POINTS_A_PERIOD = 8


def event_responses(
    space: Subspace, wavelet: Wavelet, step: float, times: Floats, t_star: Floats | None
) -> Floats:
    """Return the (direction, event) amplitudes of unit events, at times counted from the first sample.

    `t_star` is each one's traveltime over Q, in s.
    """
    losses = None if t_star is None else t_star.tobytes()
    return _event_responses(space, wavelet, round(step, 12), times.round(12).tobytes(), losses)


# Gathers with different backgrounds still share these.
@lru_cache(maxsize=32)
def _event_responses(
    space: Subspace, wavelet: Wavelet, step: float, events: bytes, losses: bytes | None
) -> Floats:
    times, count = np.frombuffer(events), len(space.vectors)
    if losses is None:
        return space.vectors.T @ wavelet.at(step * np.arange(count)[:, None] - times)
    reach = float(np.abs(wavelet.time).max())
    size = fast_length(count + int((2 * reach + np.ptp(np.r_[times, 0, count * step])) / step))
    frequency = np.fft.rfftfreq(size, step)
    pulse = np.fft.rfft(wavelet.at(np.fft.fftfreq(size) * size * step))
    delayed = attenuation(frequency, np.frombuffer(losses)[:, None]) * np.exp(
        -2j * np.pi * np.outer(times, frequency)
    )
    return (np.fft.irfft(pulse * delayed, size)[:, :count] @ space.vectors).T


def table_times(wavelet: Wavelet, duration: float) -> Floats:
    """Return the event times at which a `ResponseTable` of a trace so long is computed."""
    reach = min(float(np.abs(wavelet.time).max()), 10 / wavelet.band()[1])
    return np.arange(-reach, duration + reach, 1 / (_TABLE_POINTS_A_PERIOD * wavelet.band()[1]))


@dataclass(frozen=True, eq=False)
class ResponseTable:
    """Regularly spaced (time, direction) responses, read at any time by cubic Lagrange interpolation."""

    times: Floats
    responses: Floats

    def at(self, times: Floats, slope: bool = False) -> Floats:
        """Return the (time, direction) responses, or their derivatives by time. Beyond the table they are 0."""
        step = self.times[1] - self.times[0]
        position = (times - self.times[0]) / step
        inside = (position >= 1) & (position < self.times.size - 2)
        first = np.where(inside, position, 1).astype(np.intp)
        u = np.where(inside, position, 1) - first
        powers = np.stack(
            [0 * u, 1 + 0 * u, 2 * u, 3 * u**2] if slope else [1 + 0 * u, u, u**2, u**3], axis=1
        )
        weights = powers @ _LAGRANGE * inside[:, None] / (step if slope else 1)
        return (weights[:, None] @ self.responses[first[:, None] + np.arange(-1, 3)])[:, 0]


_LAGRANGE = np.linalg.inv(np.vander([-1.0, 0, 1, 2], increasing=True))
