"""What a tie's misfit says: which angles to use, and how far to believe the rest."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, Mask, step_of
from ...geodata.wavelet import Wavelet
from .wavelet_estimation import WellTraces

_LEAST_FIT = 0.5  # of the typical angle's correlation
_LEAST_GAIN = 0.6  # of the typical angle's amplitude over its synthetic's
_BEST_SNR = 20.0
_WEAK = 0.15  # of the wavelet's peak amplitude


def correlation(first: Floats, second: Floats) -> float:
    """Return Pearson's r over the samples that both have; zero if either is constant."""
    both = np.isfinite(first + second)
    if both.sum() < 2:
        return 0.0
    a, b = (values[both] - values[both].mean() for values in (first, second))
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1.0))


def independent_samples(wells: Sequence[WellTraces], wavelet: Wavelet) -> float:
    """Return twice the product of the wavelet's bandwidth and the time that the wells have in the data."""
    frequency, amplitude = wavelet.spectrum()
    bandwidth = np.sum(amplitude**2) ** 2 / np.sum(amplitude**4) * step_of(frequency)
    return float(2 * bandwidth * sum(well.live.any(axis=0).sum() * step_of(well.time) for well in wells))


def usable_angles(wells: Sequence[WellTraces], wavelet: Wavelet) -> Mask:
    """Return which angles are live, and neither tie far worse nor are far weaker than the typical one.

    An angle is weak only if it falls short by two standard errors, so noise alone rejects none.
    """
    data = np.nan_to_num(np.concatenate([well.traces for well in wells], axis=1))
    model = np.nan_to_num(np.concatenate([well.synthetic(wavelet) for well in wells], axis=1))
    recorded, modelled, shared = (
        np.sum(a * b, axis=1) for a, b in ((data, data), (model, model), (data, model))
    )
    live = (recorded > 0) & (modelled > 1e-12 * modelled.max())
    if not live.any():
        return recorded > 0
    gain = shared[live] / modelled[live]
    fit = shared[live] / np.sqrt(recorded[live]) / np.sqrt(modelled[live])
    if np.median(fit) <= 0:
        return live
    spread = np.sqrt(
        recorded[live] / modelled[live] * (1 - fit**2).clip(0) / independent_samples(wells, wavelet)
    )
    live[live] = (fit >= _LEAST_FIT * np.median(fit)) & (gain + 2 * spread >= _LEAST_GAIN * np.median(gain))
    return live


def trust(wells: Sequence[WellTraces], synthetics: Sequence[Floats], wavelet: Wavelet) -> tuple[float, float]:
    """Return the `max_snr` and `wavelet_error` of a gather that ties as these wells do.

    Solvers take the noise of each trace as independent, so that N traces stack it down N times. The noise
    that they are told of is therefore N times what is left in the stack's misfit: the true level if it is
    independent, and more if it is coherent. The part outside the wavelet's band is told as its error, and so
    is any part above the power of the data themselves, which no signal-to-noise ratio can express.
    """
    frequency, amplitude = wavelet.spectrum()
    power, expected = [], []
    for well, synthetic in zip(wells, synthetics, strict=True):
        fold = well.live.sum(axis=0)
        misfit = (well.stack(well.traces - synthetic) * np.sqrt(fold))[fold > 0]
        if misfit.size < 2:
            continue
        taper = np.sqrt(np.hanning(misfit.size + 2)[1:-1])
        power.append(np.abs(np.fft.rfft(misfit * taper)) ** 2 / np.sum(taper**2))
        at = np.fft.rfftfreq(misfit.size, step_of(well.time))
        expected.append(np.interp(at, frequency, amplitude / amplitude.max(), right=0))
    noise, strength = np.concatenate(power), np.concatenate(expected)
    total = np.mean(np.concatenate([well.traces[well.live] for well in wells]) ** 2)
    share = float(noise.mean() / total)
    weak = strength < _WEAK
    white = float(noise[weak].mean() / total) if weak.any() else 0.0
    max_snr = np.sqrt(np.clip(1 / max(share, 1e-12) - 1, 0.01, _BEST_SNR**2))
    return float(max_snr), float(np.sqrt(white * np.mean(strength**2) + max(share - 1, 0)))
