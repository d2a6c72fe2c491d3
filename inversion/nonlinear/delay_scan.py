"""Lining up the PS data with the PS events that the PP data predict, without skipping a cycle."""

from dataclasses import dataclass

import numpy as np

from ...geodata.arrays import Floats, step_of
from ...geodata.wavelet import Wavelet
from ...synth.linear_avo import ps_weights
from ...synth.traces import convolve
from ..batches.batch import Batch, Recording

_OVERSAMPLING = 4


@dataclass(frozen=True, eq=False)
class MatchedFilter:
    """How well one PS gather matches a reflector at each PS time: its weighted stack, correlated with its wavelet.

    `mixing` holds the stack's weights, which are a typical reflector's amplitudes.
    """

    time: Floats
    match: Floats
    mixing: Floats
    wavelet: Wavelet

    @classmethod
    def of(cls, ps: Recording, gather: int, vs_vp: float) -> "MatchedFilter":
        """Return the filter of one gather of a recording."""
        mixing = ps_weights(ps.positions, np.array(vs_vp))[1]
        wavelet, step = ps.wavelets[int(np.argmax(np.abs(mixing)))], step_of(ps.time) / _OVERSAMPLING
        half = int(np.abs(wavelet.time).max() / step)
        spikes = np.zeros(ps.time.size * _OVERSAMPLING + 2 * half)
        spikes[half : spikes.size - half : _OVERSAMPLING] = mixing @ np.nan_to_num(ps.traces[gather])
        match = convolve(spikes, wavelet.at(step * np.arange(half, -half - 1.0, -1)))
        return cls(ps.time[0] + step * np.arange(match.size), match, mixing, wavelet)

    def at(self, times: Floats) -> Floats:
        """Return the match at any PS times; zero where nothing was recorded."""
        return np.interp(times, self.time, self.match, left=0, right=0)

    def predicted(self, batch: Batch, ps: Recording, layers: Floats, times: Floats) -> Floats:
        """Return the stack's reflectivity at the interfaces, at PP `times`, of a (3, layer) model."""
        weights = self.mixing @ ps_weights(ps.positions[:, None], batch.vs_vp_at(times))
        return np.sum(weights * np.diff(layers), axis=0)


def scan_alignment(
    matched: MatchedFilter,
    reflectivity: Floats,
    times: Floats,
    drift: Floats,
    max_delay: float,
    max_bias: float,
) -> tuple[float, float]:
    """Return the delay, in s, and the bias that best match events at PS `times + delay + bias × drift`.

    The grid is fine enough that no event is more than about a tenth of the shortest period from a node.
    """
    step = 0.15 / matched.wavelet.band(0.5)[1]
    delays = np.linspace(-max_delay, max_delay, 2 * int(max_delay / step) + 3)
    biases = np.linspace(-max_bias, max_bias, 2 * int(max_bias * np.abs(drift).max() / step) + 3)
    scores = matched.at(times + biases[:, None, None] * drift + delays[:, None]) @ reflectivity
    if not np.any(scores > 0):
        return 0.0, 0.0
    bias, delay = np.unravel_index(np.argmax(scores), scores.shape)
    return float(delays[delay]), float(biases[bias])
