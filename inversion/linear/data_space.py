"""The data: band-limited traces, and unit reflections, projected on directions of uncorrelated noise."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import toeplitz

from ...geodata.arrays import Floats, Integers, Mask, blocks, step_of
from ...geodata.wavelet import Wavelet
from ...synth.attenuation import attenuation
from ...synth.linear_avo import pp_weights, ps_weights
from ...synth.traces import fast_length
from ..batches.batch import Projection, Recording
from .model_space import cosine_table

# Wider than the band, because the weak directions beyond it show how much of the noise is white.
_BAND_MARGIN = 1.15
_WATER_LEVEL = 0.01  # of the peak of a wavelet's amplitude spectrum
_END_PERIODS = 1.5  # of the highest frequency: the length of each end of a trace
_RUMBLE_CORNER = 2.0  # Hz
MIN_LIVE_SAMPLES = 4
AVO_WEIGHTS = {"pp": pp_weights, "ps": ps_weights}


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
    live
        The samples that count.
    rumble
        The variance in each direction of noise that is flat up to a few Hz, where it is 1, and falls above.
    even
        How many of the first vectors are even about the middle of those, if all the rest are odd.
    """

    vectors: Floats
    power: Floats
    sample_power: float
    live: Mask
    rumble: Floats
    even: int | None = None


def project(recording: Recording, members: Integers, space: Subspace) -> Projection:
    """Return the member traces in a subspace, over its live samples."""
    # The noise estimate and the equations mostly need the same one, and it is most of a large solve's time.
    if (key := (space, members.tobytes())) not in recording.projections:
        recording.projections[key] = _project(recording, members, space)
    return recording.projections[key]


def _project(recording: Recording, members: Integers, space: Subspace) -> Projection:
    dtype, count = recording.working_type, len(recording.traces)
    traces = slice(None) if members.size == recording.positions.size else members
    samples = slice(None) if space.live.all() else space.live
    vectors = space.vectors[samples].astype(dtype, copy=False)
    amplitudes, squares = np.empty((count, members.size, space.power.size), dtype), np.empty((2, count))
    end = min(max(1, int(_END_PERIODS / recording.top_frequency / step_of(recording.time))), len(vectors))
    for block in blocks(count):
        values = np.ascontiguousarray(recording.traces[block, traces][..., samples], dtype)
        rows, out = values.reshape(-1, len(vectors)), amplitudes[block].reshape(-1, space.power.size)
        if space.even is None:
            np.matmul(rows, vectors, out=out)
        else:
            _folded_product(rows, vectors, space.even, out)
        for row, part in enumerate(
            (values, np.concatenate([values[..., :end], values[..., -end:]], axis=-1))
        ):
            flat = part.reshape(len(part), -1)
            squares[row, block] = np.vecdot(flat, flat) / flat.shape[1]
    return Projection(amplitudes, *squares)


def _folded_product(rows: Floats, vectors: Floats, even: int, out: Floats) -> None:
    """Write rows @ vectors, for vectors that are even and then odd, with half the multiplications."""
    half = (len(vectors) + 1) // 2
    first, last = rows[:, :half], rows[:, : -half - 1 : -1].copy()
    sums = first + last
    sums[:, len(vectors) // 2 :] /= 2  # a middle sample was added to itself
    np.matmul(sums, vectors[:half, :even], out=out[:, :even])
    np.matmul(np.subtract(first, last, out=last), vectors[:half, even:], out=out[:, even:])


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
    vectors = np.zeros((live.size, count), np.float32)
    vectors[samples] = cosines * (norms := np.sqrt(np.where(np.arange(count), 2, 1) / samples.size))
    # Single precision is enough, since the white-noise floor is a thousandth of the peak power.
    covariance = vectors.T @ toeplitz(autocorrelation[: live.size].astype(np.float32)) @ vectors
    # On samples with no gap, the even cosines are uncorrelated with the odd ones.
    is_unbroken = np.ptp(samples) < samples.size
    spectrum = 1 / (1 + (np.arange(count) / (2 * samples.size * step * _RUMBLE_CORNER)) ** 2)
    powers, rotated, rumbles = [], [], []
    for terms in (slice(0, None, 2), slice(1, None, 2)) if is_unbroken else (slice(None),):
        power, rotation = np.linalg.eigh(covariance[terms, terms].astype(float))
        powers.append(np.maximum(power, 0))
        rumbles.append(spectrum[terms] @ rotation**2)
        rotated.append(cosines[:, terms] @ (norms[terms, None] * rotation))
    directions = np.zeros(vectors.shape)
    directions[samples] = np.hstack(rotated)
    even = powers[0].size if is_unbroken else None
    power, rumble = np.concatenate(powers), np.concatenate(rumbles)
    return Subspace(directions, power, float(autocorrelation[0]), live, rumble, even)


@dataclass(frozen=True, eq=False)
class Equalised:
    """Directions in which traces of different wavelets hold one wavelet: the weakest at each frequency.

    Attributes
    ----------
    vectors
        (trace, time, direction): that wavelet's subspace, through each trace's filter.
    power, level
        That subspace's power, and its peak as a share of that of the traces' own wavelets.
    white_gain
        The mean factor by which the filters change the variance of white noise, in each direction.
    """

    vectors: Floats
    power: Floats
    level: float
    white_gain: Floats


@lru_cache(maxsize=16)
def equalised(wavelets: tuple[Wavelet, ...], step: float, mask: bytes) -> Equalised:
    """Return the directions for traces with these wavelets, sampled every `step` s and live within a mask."""
    live = np.frombuffer(mask, dtype=bool)
    half = int(max(np.abs(wavelet.time).max() for wavelet in wavelets) / step) + 1
    size = fast_length(live.size + 4 * half)
    spectra = np.fft.rfft([wavelet.at(np.fft.fftfreq(size, 1 / size) * step) for wavelet in wavelets])
    weakest, peaks = np.abs(spectra).min(axis=0), np.abs(spectra).max(axis=1, keepdims=True)
    lags = np.arange(-half, half + 1)
    space = _subspace(Wavelet(lags * step, np.fft.irfft(weakest, size)[lags]), step, mask)
    adjoints = weakest * spectra / (np.abs(spectra) ** 2 + (_WATER_LEVEL * peaks) ** 2)
    vectors = (
        np.fft.irfft(np.fft.rfft(space.vectors.T, size) * adjoints[:, None], size)[..., : live.size] * live
    )
    level = float(weakest.max() ** 2 / np.mean(peaks**2))
    return Equalised(vectors.mT, space.power, level, np.mean(np.sum(vectors**2, axis=2), axis=0))


def panels(recording: Recording) -> list[tuple[Integers, Subspace]]:
    """Return each set of traces with the same wavelet and live samples, and their subspace."""
    sets: dict[tuple[Wavelet, bytes], list[int]] = {}
    for index, (wavelet, live) in enumerate(zip(recording.wavelets, recording.live, strict=True)):
        if live.sum() >= MIN_LIVE_SAMPLES:
            sets.setdefault((wavelet, live.tobytes()), []).append(index)
    return [
        (np.array(members), subspace(wavelet, recording.time, recording.live[members[0]]))
        for (wavelet, _), members in sets.items()
    ]


def event_responses(
    space: Subspace, wavelet: Wavelet, step: float, times: Floats, t_star: Floats | None
) -> Floats:
    """Return the (direction, event) amplitudes of unit events, at times counted from the first sample.

    `t_star` is each one's traveltime over Q, in s.
    """
    losses = None if t_star is None else t_star.tobytes()
    return _event_responses(space, wavelet, round(step, 12), times.round(12).tobytes(), losses)


# Cached, because gathers with different backgrounds share the same event times.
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
