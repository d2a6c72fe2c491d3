"""The few directions in which a band-limited trace can vary, and in which its noise is uncorrelated."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import toeplitz

from ..geodata.arrays import Floats, Integers, Mask, blocks, step_of
from ..geodata.wavelet import Wavelet
from .basis import cosine_table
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
        dtype = recording.working_type
        vectors, mixtures = self.vectors.astype(dtype), mixing.T.astype(dtype)
        chosen = slice(None) if members.size == recording.positions.size else members
        complete = recording.live[members].all()
        amplitudes = np.empty((len(recording.traces), len(mixtures), vectors.shape[1]), dtype)
        for block in blocks(len(amplitudes)):
            traces = recording.traces[block, chosen].astype(dtype, copy=False)
            mixed = mixtures @ (traces if complete else np.nan_to_num(traces, posinf=0, neginf=0))
            np.matmul(
                mixed.reshape(-1, len(vectors)), vectors, out=amplitudes[block].reshape(-1, vectors.shape[1])
            )
        return amplitudes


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
    cosines = cosine_table(np.pi / samples.size * (np.arange(samples.size) + 0.5), count)
    cosines /= np.linalg.norm(cosines, axis=0)
    vectors = np.zeros((live.size, count))
    vectors[samples] = cosines
    power, rotation = np.linalg.eigh(vectors.T @ toeplitz(autocorrelation[: live.size]) @ vectors)
    return Subspace(vectors @ rotation, np.maximum(power, 0), float(autocorrelation[0]))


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
