"""The quality of a well tie, and the warnings that it calls for."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, Mask, step_of
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from .shifts import FEWEST_SAMPLES, Alignment
from .wavelets import WellTraces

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


_POOR = 0.75
_FEWEST_INDEPENDENT = 10


def check_overlap(recorded: Sequence[WellTraces], windows: Sequence[WellTraces], mode: Mode) -> None:
    """Refuse a well whose window holds too few samples, or whose logs reflect nothing."""
    for number, (well, window) in enumerate(zip(recorded, windows, strict=True), 1):
        if np.nan_to_num(window.traces).any(axis=0).sum() < FEWEST_SAMPLES:
            logs, data = 1000 * well.event_times[[0, -1]], 1000 * well.time[[0, -1]]
            remedy = "well.top_time_ms or well.checkshot" if mode == "pp" else "well.top_ps_time_ms"
            raise InputError(
                f"The logs{f' of well {number}' * (len(recorded) > 1)} span {logs[0]:.0f} to {logs[1]:.0f} ms "
                f"of {mode.upper()} time, where the traces ({data[0]:.0f} to {data[1]:.0f} ms) have too few "
                f"live samples to tie. Set {remedy}, or check well.cdp."
            )
        if np.abs(well.coefficients).max() < 1e-9:
            raise InputError(
                f"The logs give no {mode.upper()} reflection at the traces' angles, so nothing can be tied. "
                "Check the logs, and the angles: PS has none at 0°."
            )


def phase_warnings(wells: Sequence[WellTraces], wavelet: Wavelet, mode: Mode) -> list[str]:
    """Warn if the logs are too short for an estimated wavelet."""
    if independent_samples(wells, wavelet) >= _FEWEST_INDEPENDENT:
        return []
    return [
        f"The logs cover too few cycles of the {mode.upper()} data to fix the wavelet's phase. "
        "Give a longer interval, or a wavelet."
    ]


def gain_warnings(gain: float, mode: Mode) -> list[str]:
    """Warn if the data are far stronger or weaker than their synthetic."""
    if 0.5 < gain < 2:
        return []
    return [
        f"The {mode.upper()} data are {gain:.3g} times as strong as the synthetic. "
        f"Scale the wavelet, or set {mode}.wavelet=estimate."
    ]


def angle_warnings(rejected: Floats, mode: Mode) -> list[str]:
    """Name the angles that are left out. PS at 0° is always silent."""
    if not (names := [f"{angle:g}°" for angle in rejected if angle or mode == "pp"]):
        return []
    cause = f"{mode.upper()} at {', '.join(names)} is weak or ties badly"
    return [f"{cause}: it is left out of the tie and, in angle gathers, gets no weight at any CDP."]


def alignment_warnings(
    found: Alignment, reaches: Sequence[float], correlations: Sequence[float], mode: Mode, is_given: bool
) -> list[str]:
    """Warn of a poor tie, a shift at its limit, and a wrong phase or polarity."""
    name, warnings = mode.upper(), []
    for number, (shift, reach, fit) in enumerate(zip(found.shifts, reaches, correlations, strict=True), 1):
        where = f" at well {number}" * (len(reaches) > 1)
        if fit < _POOR:
            warnings.append(
                f"The {name} tie{where} is poor (r = {fit:.2f}). Check the well's position, times and logs."
            )
        if abs(shift) > 0.98 * reach > 0:
            warnings.append(f"The {name} shift{where} is at its limit: raise tie.max_shift_ms.")
    if abs(found.best_phase) > 135:
        warnings.append(
            f"The {name} polarity appears reversed: the tie is best at a rotation of {found.best_phase:.0f}°. "
            + (f"Check {mode}.polarity." if is_given else "The estimated wavelet allows for it.")
        )
    elif is_given and abs(found.best_phase) > 40:
        warnings.append(
            f"The {name} wavelet would tie better rotated by {found.best_phase:.0f}°: try {mode}.wavelet=estimate."
        )
    return warnings
