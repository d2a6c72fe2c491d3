"""The unknowns: a cosine series in PP time, cut a little above the wavelets' band."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..geodata.arrays import Floats, step_of
from .batch import Batch

BAND_MARGIN = 1.1


@dataclass(frozen=True)
class CosineBasis:
    """The first `size` orthonormal cosines over `length` seconds from `start`.

    For modelling, the span is cut into `size × oversampling` layers of equal time.
    """

    start: float
    length: float
    size: int
    oversampling: int = 1

    @classmethod
    def covering(cls, batch: Batch, oversampling: int = 1, margin: float = BAND_MARGIN) -> "CosineBasis":
        """Return the basis for a batch's times, with room for the reflectors just outside them."""
        pad = 1.5 * data_reach(batch)
        length = float(batch.time[-1] - batch.time[0]) + 2 * pad
        size = int(np.ceil(2 * length * margin * top_frequency(batch)))
        return cls(float(batch.time[0]) - pad, length, size, oversampling)

    @property
    def frequencies(self) -> Floats:
        """The frequency of each term, in Hz."""
        return np.arange(self.size) / (2 * self.length)

    @property
    def layer_times(self) -> Floats:
        """The time at the middle of each layer."""
        count = self.size * self.oversampling
        return self.start + (np.arange(count) + 0.5) * self.length / count

    @property
    def interface_times(self) -> Floats:
        """The time of each interface between two layers."""
        return (self.layer_times[1:] + self.layer_times[:-1]) / 2

    def at(self, time: Floats) -> Floats:
        """Return the (time, term) matrix of the cosines."""
        return _cosines(self, np.asarray(time, dtype=float).tobytes())

    @cached_property
    def layers(self) -> Floats:
        """The (layer, term) matrix of layer values.

        A staircase is weaker than the curve through it by sinc(f Δt). Undoing that makes each jump
        exactly Δt times the curve's derivative, however thick the layers are.
        """
        return self.at(self.layer_times) / np.sinc(self.frequencies * step_of(self.layer_times))


# Gathers with different backgrounds still share these.
@lru_cache(maxsize=16)
def _cosines(basis: CosineBasis, times: bytes) -> Floats:
    scale = np.where(np.arange(basis.size) == 0, 1, np.sqrt(2)) / np.sqrt(basis.length)
    table = scale * cosine_table(np.pi * (np.frombuffer(times) - basis.start) / basis.length, basis.size)
    table.flags.writeable = False
    return table


def cosine_table(phase: Floats, count: int) -> Floats:
    """Return cos(k × phase) for k below `count`, from cos(a + b): several times quicker than each cosine."""
    side = math.isqrt(count) + 1
    coarse, fine = phase[:, None] * side * np.arange(side), phase[:, None] * np.arange(side)
    table = np.stack([np.cos(coarse), -np.sin(coarse)], axis=2) @ np.stack(
        [np.cos(fine), np.sin(fine)], axis=1
    )
    return table.reshape(phase.size, side**2)[:, :count]


def top_frequency(batch: Batch) -> float:
    """Return the highest frequency, in PP time, that the batch's data can tell of."""
    compression = {"pp": 1.0, "ps": float(1 + np.exp(batch.background[0] - batch.background[1]).max()) / 2}
    top = max(recording.top_frequency * compression[recording.mode] for recording in batch.recordings)
    return min(top, 0.5 / step_of(batch.time))


def data_reach(batch: Batch) -> float:
    """Return how far beyond the batch's times, in s, the data are used: a wavelet's main lobes."""
    return max(0.03, 3 / top_frequency(batch))
