"""The few directions in which a band-limited trace can vary, and in which its noise is uncorrelated."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..geodata.arrays import Floats, Integers, Mask, step_of
from ..geodata.wavelet import Wavelet
from .batch import Recording

# Wider than the band, because the weak directions beyond it show how much of the noise is white.
_BAND_MARGIN = 1.15
FEWEST_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class Subspace:
    """Eigenvectors of the covariance of wavelet-filtered noise over a trace's live samples.

    Attributes
    ----------
    vectors
        (time, direction), orthonormal, and zero at dead samples.
    power
        The noise's variance in each direction, 1 at the peak of the wavelet's spectrum.
    sample_power
        Its variance in one sample, on the same scale.
    """

    vectors: Floats
    power: Floats
    sample_power: float

    def project(self, recording: Recording, members: Integers, mixing: Floats) -> Floats:
        """Return (gather, mixture, direction) amplitudes of (member, mixture) combinations of traces."""
        traces = recording.traces
        if members.size < traces.shape[1]:
            traces = traces[:, members]
        if not recording.live[members].all():
            traces = np.nan_to_num(traces, posinf=0, neginf=0)
        mixed = mixing.T.astype(traces.dtype) @ traces
        amplitudes = mixed.reshape(-1, mixed.shape[-1]) @ self.vectors.astype(traces.dtype)
        return amplitudes.reshape(*mixed.shape[:2], -1)


def subspace(wavelet: Wavelet, time: Floats, live: Mask) -> Subspace:
    """Return the subspace of a wavelet on the live samples of a regular time axis."""
    return _subspace(wavelet, round(step_of(time), 12), live.tobytes())


@lru_cache(maxsize=64)
def _subspace(wavelet: Wavelet, step: float, mask: bytes) -> Subspace:
    live = np.frombuffer(mask, dtype=bool)
    samples = np.flatnonzero(live)
    half = int(np.abs(wavelet.time).max() / step) + 1
    pulse = wavelet.at(step * np.arange(-half, half + 1.0))
    spectrum = np.abs(np.fft.rfft(pulse, 1 << (pulse.size + live.size).bit_length())) ** 2
    autocorrelation = np.fft.irfft(spectrum / spectrum.max())

    count = min(samples.size, int(2 * samples.size * step * wavelet.band()[1] * _BAND_MARGIN) + 4)
    cosines = np.cos(np.pi / samples.size * np.outer(np.arange(samples.size) + 0.5, np.arange(count)))
    cosines /= np.linalg.norm(cosines, axis=0)
    covariance = autocorrelation[np.abs(samples[:, None] - samples)]
    power, rotation = np.linalg.eigh(cosines.T @ covariance @ cosines)
    vectors = np.zeros((live.size, count))
    vectors[samples] = cosines @ rotation
    return Subspace(vectors, np.maximum(power, 0), float(autocorrelation[0]))


def panels(recording: Recording) -> list[tuple[Integers, Subspace]]:
    """Return each set of traces with the same wavelet and live samples, and their subspace."""
    sets: dict[tuple[Wavelet, bytes], list[int]] = {}
    for index, (wavelet, live) in enumerate(zip(recording.wavelets, recording.live, strict=True)):
        if live.sum() >= FEWEST_SAMPLES:
            sets.setdefault((wavelet, live.tobytes()), []).append(index)
    return [
        (np.array(members), subspace(wavelet, recording.time, recording.live[members[0]]))
        for (wavelet, _), members in sets.items()
    ]
