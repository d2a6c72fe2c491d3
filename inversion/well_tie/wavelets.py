"""Wavelets from the traces at wells: statistical with a constant phase, or by least squares."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...geodata.arrays import Floats, step_of
from ...geodata.wavelet import Wavelet
from ...synth.filters import rotate
from ...synth.traces import fast_length, form_traces
from .well_traces import WellTraces

_PASSES = 6
_WATER_LEVEL = 1e-3  # of the peak power
_PERIODS = 16.0
_SINC_LOBES = 16
_ENVELOPE_WIDTHS = (0.125, 0.25, 0.5, 1.0)  # of half the wavelet's length
_WHITE_SHARES = (1e-4, 1e-2, 1.0)  # white noise, over the power of the noise in the wavelet's band


def default_length(wells: Sequence[WellTraces]) -> float:
    """Return a wavelet length, in s: sixteen periods of the mean frequency, and no longer than the traces."""
    step, size = step_of(wells[0].time), _fft_size(wells)
    mean_frequency = np.average(np.fft.rfftfreq(size, step), weights=_power([w.traces for w in wells], size))
    return float(min(_PERIODS / max(mean_frequency, 1.0), max(np.ptp(well.time) for well in wells)))


def spectrum_wavelet(wells: Sequence[WellTraces], length: float) -> Wavelet:
    """Return the zero-phase wavelet of the traces' own smoothed spectrum, as if reflectivity were white."""
    lags, size = _lags(wells, length), _fft_size(wells, length)
    power = _smoothed(_power([well.traces for well in wells], size), lags.size)
    return _zero_phase(np.sqrt(power), lags)


def statistical_wavelet(wells: Sequence[WellTraces], length: float) -> Wavelet:
    """Return the zero-phase wavelet whose synthetic has the traces' smoothed power spectrum.

    Reflectivity is not white, so the traces' own spectrum is only the start. Each pass multiplies it by
    the ratio of the recorded to the synthetic amplitude spectrum. Small errors of timing do not matter.
    """
    lags, size = _lags(wells, length), _fft_size(wells, length)
    recorded = _smoothed(_power([well.stack(well.traces)[None] for well in wells], size), lags.size)
    amplitude = np.sqrt(recorded)
    for _ in range(_PASSES):
        wavelet = _zero_phase(amplitude, lags)
        modelled = _smoothed(_power([w.stack(w.synthetic(wavelet))[None] for w in wells], size), lags.size)
        if not modelled.any():
            break
        modelled *= recorded.sum() / modelled.sum()
        floor = _WATER_LEVEL * recorded.max()
        amplitude *= np.sqrt((recorded + floor) / (modelled + floor))
    return _zero_phase(amplitude, lags)


def rotated(wavelet: Wavelet, degrees: float) -> Wavelet:
    """Return w cos φ − H[w] sin φ, as `rotate_phase` does, but zero-padded against wrap-around."""
    return Wavelet(wavelet.time, rotate(wavelet.amplitude, degrees))


def constant_phase(wavelet: Wavelet) -> float:
    """Return the rotation, in degrees, of a zero-phase wavelet that is most like this one."""
    size = 4 * wavelet.time.size
    frequency = np.fft.rfftfreq(size, step_of(wavelet.time))
    spectrum = np.fft.rfft(wavelet.amplitude, size) * np.exp(-2j * np.pi * frequency * wavelet.time[0])
    return float(np.angle(np.sum(spectrum * np.abs(spectrum)), deg=True))


def best_fit(wells: Sequence[WellTraces], zero_phase: Wavelet, any_phase: bool = True) -> Wavelet:
    """Return a wavelet at the scale and, if `any_phase`, the constant phase that fit the traces best."""
    parts = [zero_phase, rotated(zero_phase, 90)] if any_phase else [zero_phase]
    design = np.stack([np.concatenate([w.synthetic(part)[w.live] for w in wells]) for part in parts], axis=1)
    weights = np.linalg.lstsq(design, np.concatenate([well.traces[well.live] for well in wells]))[0]
    return Wavelet(zero_phase.time, weights @ [part.amplitude for part in parts])


def least_squares_wavelet(wells: Sequence[WellTraces], start: Wavelet) -> Wavelet:
    """Return the wavelet of any phase that fits the wells' stacks, damped towards `start`.

    The change is limited to the band of `start` and tapers away from time zero. Its length and its damping
    maximise the marginal likelihood, so a short or noisy log changes little.
    """
    lags = start.time
    band = _zero_phase(np.sqrt(np.abs(np.fft.rfft(start.amplitude, 4 * lags.size))), lags)
    pulses = band.at(lags[:, None] - lags)
    envelopes = [_taper(lags) * np.exp(-((lags / (share * lags[-1])) ** 2)) for share in _ENVELOPE_WIDTHS]
    fits = []
    for white in _WHITE_SHARES:
        systems, log_dets = zip(*(_whitened_system(well, start, white) for well in wells), strict=True)
        system = np.concatenate(systems)
        for envelope in envelopes:
            deviance, change = _best_damped_fit(system[:, :-1], system[:, -1], envelope[:, None] * pulses)
            fits.append((deviance + sum(log_dets), change))
    return Wavelet(lags, start.amplitude + min(fits, key=lambda fit: fit[0])[1])


def _best_damped_fit(design: Floats, misfit: Floats, shapes: Floats) -> tuple[float, Floats]:
    """Return the deviance and the sum of `shapes` of the damped fit with the best marginal likelihood."""
    left, singular, right = np.linalg.svd(design @ shapes, full_matrices=False)
    projected = left.T @ misfit
    damping = singular[0] ** 2 * np.geomspace(1e-6, 1e2, 33)[:, None]
    kept = singular**2 / (singular**2 + damping)
    unexplained = np.maximum(misfit @ misfit - kept @ projected**2, np.finfo(float).tiny)
    deviance = misfit.size * np.log(unexplained) - np.log1p(-kept).sum(axis=1)
    best = np.argmin(deviance)
    return float(deviance[best]), shapes @ right.T @ (singular / (singular**2 + damping[best]) * projected)


def _whitened_system(well: WellTraces, start: Wavelet, white: float) -> tuple[Floats, float]:
    """Return the whitened [convolution matrix | stack's misfit], and ln det of the noise covariance.

    The noise has the wavelet's spectrum, plus a share `white` of white noise.
    """
    rows = np.flatnonzero(well.live.any(axis=0))
    misfit = well.stack(well.traces - well.synthetic(start))
    system = np.column_stack([_convolution_matrix(well, start.time), misfit])[rows]
    pulse = start.amplitude / np.linalg.norm(start.amplitude)
    autocorrelation = np.pad(np.correlate(pulse, pulse, "full")[pulse.size - 1 :], (0, well.time.size))
    covariance = autocorrelation[np.abs(rows[:, None] - rows)] + white * np.eye(rows.size)
    root = np.linalg.cholesky(covariance)
    return np.linalg.solve(root, system), float(2 * np.log(root.diagonal()).sum())


def _convolution_matrix(well: WellTraces, lags: Floats) -> Floats:
    """Return the (time, lag) matrix that turns a wavelet's samples into the well's synthetic stack."""
    step, half = step_of(lags), lags.size // 2
    fine = np.arange(-4 * _SINC_LOBES, 4 * _SINC_LOBES + 1) / 4
    spike = Wavelet(fine * step, np.sinc(fine) * np.kaiser(fine.size, 6))
    time = well.time[0] + step * np.arange(-half, well.time.size + half)
    reflectivity = form_traces(well.coefficients, well.event_times, spike, time)
    lagged = sliding_window_view(reflectivity, lags.size, axis=1)[..., ::-1]
    return np.einsum("atl,at->tl", lagged, well.live / np.maximum(well.live.sum(axis=0), 1))


def _lags(wells: Sequence[WellTraces], length: float) -> Floats:
    step = step_of(wells[0].time)
    half = max(4, round(length / 2 / step))
    return step * np.arange(-half, half + 1.0)


def _fft_size(wells: Sequence[WellTraces], length: float = 0.0) -> int:
    longest = max(well.time.size for well in wells)
    return 2 * fast_length(max(longest, _lags(wells, length).size))


def _taper(axis: Floats) -> Floats:
    """Return 1 over the middle half of an axis, falling as a cosine towards its ends."""
    return np.sin(np.pi / 2 * np.clip(2 - 2 * np.abs(np.linspace(-1, 1, axis.size + 2)[1:-1]), 0, 1)) ** 2


def _power(gathers: Sequence[Floats], size: int) -> Floats:
    """Return the sum of the power spectra of every trace, each tapered and padded to `size`."""
    spectra = (np.fft.rfft(np.nan_to_num(traces) * _taper(traces[0]), size) for traces in gathers)
    return np.sum([np.sum(np.abs(spectrum) ** 2, axis=0) for spectrum in spectra], axis=0)


def _smoothed(power: Floats, count: int) -> Floats:
    """Return a power spectrum smoothed by a Gaussian lag window that suits a wavelet of `count` samples."""
    autocorrelation = np.fft.irfft(power)
    lag = np.abs(np.fft.fftfreq(autocorrelation.size, 1 / autocorrelation.size))
    return np.maximum(np.fft.rfft(autocorrelation * np.exp(-0.5 * (lag / (count / 4)) ** 2)).real, 0)


def _zero_phase(amplitude: Floats, lags: Floats) -> Wavelet:
    """Return the pulse of an amplitude spectrum, with a peak of 1 and, like seismic data, no mean."""
    taper = _taper(lags)
    pulse = np.roll(np.fft.irfft(amplitude), lags.size // 2)[: lags.size] * taper
    pulse -= taper * pulse.sum() / taper.sum()
    return Wavelet(lags, pulse / (pulse.max() or 1.0))
