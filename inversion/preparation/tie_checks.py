"""What a tie refuses, and what it warns of."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from .tie_quality import independent_samples
from .tie_shifts import FEWEST_SAMPLES, Alignment
from .wavelet_estimation import (
    WellTraces,
)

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
