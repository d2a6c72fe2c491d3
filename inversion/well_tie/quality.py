"""Quality control of a well tie: correlation, usable angles and noise levels.

An angle gets no weight if its trace is dead, if it ties only half as well as the median angle, or if its gain is
clearly under 60% of the median.

The misfit between the stack and its synthetic sets the highest SNR that a backend may assume (`max_snr`) and the
error of the wavelet (`wavelet_error`). Noise that all angles share is thus counted. No log is exact, so the first
5% of the synthetic's power is put down to the log. A well that fits far worse than the best one has errors of its
own, and is left out of this.

The tie reports `r`, the correlation between the recorded and the synthetic stack of the usable angles, over the
logs. Its scale is the peak of an estimated wavelet's envelope, or the factor applied to a given wavelet.
"""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, Mask, step_of
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from .shifts import FEWEST_SAMPLES
from .well_traces import Wavelets, WellTraces, middle_wavelet

_LEAST_FIT = 0.5  # of the median angle's correlation
_LEAST_GAIN = 0.6  # of the median angle's amplitude over its synthetic's
_HIGHEST_SNR = 20.0
_LOG_ERROR = 0.05  # of the synthetic's power. Alone, it would leave r at 0.976
_OWN_ERROR = 2.5  # times the power of the best well's misfit
_OUT_OF_BAND = 0.15  # of the peak of the wavelet's amplitude spectrum


def correlation(first: Floats, second: Floats) -> float:
    """Return Pearson's r over the samples that both have; zero if either is constant."""
    both = np.isfinite(first + second)
    if both.sum() < 2:
        return 0.0
    a, b = (values[both] - values[both].mean() for values in (first, second))
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1.0))


def wavelet_gain(wells: Sequence[WellTraces], wavelet: Wavelets) -> float:
    """Return the least-squares factor, or the ratio of RMS amplitudes where the tie is too poor for one."""
    data = np.concatenate([well.traces[well.live] for well in wells])
    model = np.concatenate([well.synthetic(wavelet)[well.live] for well in wells])
    fit = correlation(data, model)
    return float(data @ model / (model @ model) if fit > 0.2 else np.sqrt(data @ data / (model @ model)))


def independent_samples(wells: Sequence[WellTraces], wavelet: Wavelets) -> float:
    """Return the number of independent samples: 2 × the wavelet's bandwidth × the wells' live duration."""
    frequency, amplitude = middle_wavelet(wavelet).spectrum()
    bandwidth = np.sum(amplitude**2) ** 2 / np.sum(amplitude**4) * step_of(frequency)
    return float(2 * bandwidth * sum(well.live.any(axis=0).sum() * step_of(well.time) for well in wells))


def usable_angles(wells: Sequence[WellTraces], wavelet: Wavelets) -> Mask:
    """Return which angles are live, and neither tie far worse nor are far weaker than the median one.

    An angle is weak only if it falls short by two standard errors, so noise alone rejects none.
    """
    data = np.nan_to_num(np.concatenate([well.traces for well in wells], axis=1))
    model = np.nan_to_num(np.concatenate([well.synthetic(wavelet) for well in wells], axis=1))
    recorded, modelled, shared = np.sum([data * data, model * model, data * model], axis=2)
    live = (recorded > 0) & (modelled > 1e-12 * modelled.max())
    if not live.any():
        return recorded > 0
    gain = shared[live] / modelled[live]
    fit = shared[live] / np.sqrt(recorded[live]) / np.sqrt(modelled[live])
    if np.median(fit) <= 0:
        return live
    variance = recorded[live] / modelled[live] * (1 - fit**2).clip(0) / independent_samples(wells, wavelet)
    highest_gain = gain + 2 * np.sqrt(variance)
    live[live] = (fit >= _LEAST_FIT * np.median(fit)) & (highest_gain >= _LEAST_GAIN * np.median(gain))
    return live


def tie_noise(wells: Sequence[WellTraces], models: Sequence[Floats], wavelet: Wavelet) -> tuple[float, float]:
    """Return a gather's `max_snr` and `wavelet_error`, from the misfit of the wells' synthetics.

    Solvers assume independent noise on each trace, whose power falls N times in a stack of N traces. So
    the noise power is taken as N times that of the stack's misfit. This is the true level for independent
    noise, and a higher one for coherent noise. The misfit outside the wavelet's band goes into
    `wavelet_error`, as does any that exceeds the data's own power, which no SNR can express.

    No log is exact, so a small share of the signal is first put down to the log, and is no noise.

    All wells see the same noise and wavelet. One that misfits far more than the best has errors of its own,
    in its logs or their times, and is left out.
    """
    frequency, amplitude = wavelet.spectrum()
    power, expected, recorded, signal = [], [], [], []
    for well, synthetic in zip(wells, models, strict=True):
        fold = well.live.sum(axis=0)
        misfit = (well.stack(well.traces - synthetic) * np.sqrt(fold))[fold > 0]
        if misfit.size < 2:
            continue
        taper = np.sqrt(np.hanning(misfit.size + 2)[1:-1])
        power.append(np.abs(np.fft.rfft(misfit * taper)) ** 2 / np.sum(taper**2))
        at = np.fft.rfftfreq(misfit.size, step_of(well.time))
        expected.append(np.interp(at, frequency, amplitude / amplitude.max(), right=0))
        signal.append((well.stack(synthetic) ** 2 * fold)[fold > 0])
        recorded.append(well.traces[well.live] ** 2)
    shares, lengths = np.array(
        [(p.mean() / r.mean(), p.size) for p, r in zip(power, recorded, strict=True)]
    ).T
    # A short log may fit by chance, so it cannot be the best.
    kept = np.flatnonzero(shares <= _OWN_ERROR * shares[lengths >= lengths.max() / 3].min())
    noise, strength, squares, stacked = (
        np.concatenate([each[i] for i in kept]) for each in (power, expected, recorded, signal)
    )
    total = squares.mean()
    share = float(noise.mean() / total)
    weak = strength < _OUT_OF_BAND
    white = float(noise[weak].mean() / total) if weak.any() else 0.0
    # A synthetic that is far too strong must not excuse its own misfit.
    most = max(well.live.sum(axis=0).max() for well in wells)
    of_the_data = share - _LOG_ERROR * min(float(stacked.mean() / total), most)
    max_snr = np.sqrt(np.clip(1 / max(of_the_data, 1e-12) - 1, 0.01, _HIGHEST_SNR**2))
    return float(max_snr), float(np.sqrt(white * np.mean(strength**2) + max(share - 1, 0)))


def scatter_snr(wells: Sequence[WellTraces], models: Sequence[Floats]) -> float | None:
    """Return the SNR that the misfits' differences from trace to trace show, if there are enough traces."""
    steps = np.concatenate(
        [np.diff(w.traces - m, axis=0).ravel() for w, m in zip(wells, models, strict=True)]
    )
    if max(len(well.traces) for well in wells) < 3 or not np.isfinite(steps).any():
        return None
    total = np.mean(np.concatenate([well.traces[well.live] ** 2 for well in wells]))
    return float(np.sqrt(np.clip(2 * total / (np.nanmean(steps**2) or 1e-300) - 1, 0, _HIGHEST_SNR**2)))


def check_overlap(recorded: Sequence[WellTraces], windows: Sequence[WellTraces], mode: Mode) -> None:
    """Refuse a well whose window holds too few samples, or whose logs give no reflection."""
    for well, window in zip(recorded, windows, strict=True):
        if np.nan_to_num(window.traces).any(axis=0).sum() < FEWEST_SAMPLES:
            logs, data = 1000 * well.event_times[[0, -1]], 1000 * well.time[[0, -1]]
            remedy = "well.top_time_ms or well.checkshot" if mode == "pp" else "well.top_ps_time_ms"
            raise InputError(
                f"The logs{well.called('of')} span {logs[0]:.0f} to {logs[1]:.0f} ms "
                f"of {mode.upper()} time, where the traces ({data[0]:.0f} to {data[1]:.0f} ms) have too few "
                f"live samples to tie. Set {remedy}, or check well.cdp."
            )
        if np.abs(well.coefficients).max() < 1e-9:
            raise InputError(
                f"The logs{well.called('of')} give no {mode.upper()} reflection at the traces' angles, so "
                "nothing can be tied. Check the logs, and the angles: PS has none at 0°."
            )
