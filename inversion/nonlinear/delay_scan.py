"""Lining up the PS data with the PS events that the PP data predict, without skipping a cycle."""

from dataclasses import dataclass, replace

import numpy as np

from ...geodata.arrays import Complexes, Floats, step_of
from ...geodata.wavelet import Wavelet
from ...synth.filters import quadrature
from ...synth.linear_avo import ps_weights
from ...synth.traces import convolve
from ..batches.batch import Batch, Recording
from .nuisances import Nuisances

_OVERSAMPLING = 4


@dataclass(frozen=True, eq=False)
class MatchedFilter:
    """How well one PS gather matches a reflector at each PS time: its weighted stack, correlated with its wavelet.

    The imaginary part of `match` is its Hilbert transform.
    `mixing` holds the stack's weights, which are a typical reflector's amplitudes.
    """

    time: Floats
    match: Complexes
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
        return cls(ps.time[0] + step * np.arange(match.size), match + 1j * quadrature(match), mixing, wavelet)

    def at(self, times: Floats) -> Floats:
        """Return the match at any PS times; zero where nothing was recorded."""
        return np.interp(times, self.time, self.match.real, left=0, right=0)

    def with_splitting(self, nuisances: Nuisances) -> "MatchedFilter":
        """Return the filter of a split reflection, scaled so that its scores compare with those of this one."""
        middle, rate, slow = float(self.time.mean()), nuisances["splitting"], nuisances["slow_share"]
        if not rate:
            return self
        waves = nuisances.arrivals(self.time, middle)
        match = np.sum(
            [share * np.interp(at, self.time, self.match, left=0, right=0) for share, at, _ in waves], axis=0
        )
        lags = self.wavelet.time
        pulse = (1 - slow) * self.wavelet.amplitude + slow * self.wavelet.at(lags - rate * middle)
        # Reflectivity rises with frequency, so the energies are those of the pulses' derivatives.
        return replace(self, match=match * np.std(np.diff(self.wavelet.amplitude)) / np.std(np.diff(pulse)))

    def predicted(self, batch: Batch, ps: Recording, layers: Floats, times: Floats) -> Floats:
        """Return the stack's reflectivity at the interfaces, at PP `times`, of a (3, layer) model."""
        weights = self.mixing @ ps_weights(ps.positions[:, None], batch.vs_vp_at(times))
        return np.sum(weights * np.diff(layers), axis=0)


@dataclass(frozen=True, eq=False)
class DelayScan:
    """The complex match of predicted PS events, on a (bias, delay) grid of changes to their times."""

    delays: Floats
    biases: Floats
    scores: Complexes

    @classmethod
    def of(
        cls,
        matched: MatchedFilter,
        reflectivity: Floats,
        times: Floats,
        drift: Floats,
        max_delay: float,
        max_bias: float,
    ) -> "DelayScan":
        """Scan the PS times `times + delay + bias × drift`, with delays in s.

        The grid is fine enough that no event is more than about a tenth of the shortest period from a node.
        """
        step = 0.15 / matched.wavelet.band(0.5)[1]
        delays = np.linspace(-max_delay, max_delay, 2 * int(max_delay / step) + 3 if max_delay else 1)
        biases = np.linspace(-max_bias, max_bias, 2 * int(max_bias * np.abs(drift).max() / step) + 3)
        moved = times + biases[:, None, None] * drift + delays[:, None]
        return cls(
            delays, biases, np.interp(moved, matched.time, matched.match, left=0, right=0) @ reflectivity
        )

    def best(self, phase: float = 0.0) -> tuple[float, float, float]:
        """Return the best delay, bias and score for data whose phase is rotated by some degrees."""
        scores = np.real(self.scores * np.exp(-1j * np.radians(phase)))
        if not np.any(scores > 0):
            return 0.0, 0.0, 0.0
        bias, delay = np.unravel_index(np.argmax(scores), scores.shape)
        return float(self.delays[delay]), float(self.biases[bias]), float(scores[bias, delay])

    @property
    def best_phase(self) -> float:
        """The phase, in degrees, at which the match is greatest."""
        return float(np.angle(self.scores.flat[np.argmax(np.abs(self.scores))], deg=True))
