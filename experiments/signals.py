"""From a mode's keys to its wavelet and angles."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.errors import InputError, suggest
from ..geodata.gather import Mode
from ..geodata.wavelet import Wavelet
from ..geodata.wavelet_file import read_wavelet_samples
from ..synth.wavelets import butterworth, ormsby, ricker, rotate_phase
from .overrides import as_typed
from .study import MOST_TRACES, Study

STANDARD_FREQUENCIES: dict[str, dict[Mode, tuple[float, ...]]] = {
    "ormsby": {"pp": (5, 10, 80, 110), "ps": (2, 4, 30, 50)},
    "butterworth": {"pp": (10, 80), "ps": (4, 35)},
    "ricker": {"pp": (40,), "ps": (20,)},
}
# A Ricker wavelet has fallen to 3% at this many times its peak frequency.
_RICKER_TOP = 2.5


def frequencies_of(study: Study, mode: Mode, step: float) -> tuple[float, ...]:
    """Return a named wavelet's corners or peak, in Hz, checked against a sample interval in s."""
    chosen = study.mode(mode)
    standard = STANDARD_FREQUENCIES[chosen.wavelet][mode]
    frequencies = chosen.frequencies or standard
    key = f"{mode}.frequencies={as_typed(frequencies)}"
    if len(frequencies) != len(standard) or (frequencies[0] == 0 and chosen.wavelet != "ormsby"):
        raise InputError(
            f"{key}: {mode}.wavelet={chosen.wavelet} takes {len(standard)} above 0 Hz, "
            f"such as {as_typed(standard)}."
        )
    top = frequencies[-1] * (_RICKER_TOP if chosen.wavelet == "ricker" else 1)
    if top >= 0.5 / step:
        raise InputError(
            f"{key} reaches {top:g} Hz, past the Nyquist frequency of {0.5 / step:g} Hz. "
            "Lower it, or sample more finely (acquisition.sample_ms)."
        )
    return frequencies


def wavelet_of(study: Study, mode: Mode, step: float) -> Wavelet:
    """Return a mode's wavelet, for traces sampled every `step` seconds."""
    chosen = study.mode(mode)
    if chosen.wavelet in STANDARD_FREQUENCIES:
        return _named_wavelet(chosen.wavelet, frequencies_of(study, mode, step), chosen.phase_deg, step)
    if not (Path(chosen.wavelet).suffix or Path(chosen.wavelet).expanduser().exists()):
        remedy = suggest(chosen.wavelet, STANDARD_FREQUENCIES)
        raise InputError(f"{mode}.wavelet={chosen.wavelet} is neither a wavelet nor a file. {remedy}")
    wavelet = Wavelet(*read_wavelet_samples(chosen.wavelet, f"{mode}.wavelet"))
    if wavelet.band(0.1)[1] > 0.5 / step * 1.001:
        raise InputError(
            f"{mode}.wavelet={chosen.wavelet} reaches {wavelet.band(0.1)[1]:.0f} Hz, past the Nyquist "
            f"frequency of {0.5 / step:g} Hz. Filter it, or sample more finely (acquisition.sample_ms)."
        )
    return rotate_phase(wavelet, chosen.phase_deg)


def angles_of(study: Study, mode: Mode) -> Floats:
    """Return a mode's own angles, or else the acquisition's, in degrees."""
    if (angles := study.mode(mode).angles) is not None:
        return np.unique(np.array(angles, dtype=float))
    step = study.acquisition.angle_step
    count = int(study.acquisition.max_angle / step + 1e-9) + 1
    if count > MOST_TRACES:
        raise InputError(
            f"acquisition.angle_step={step:g} makes {count} traces; the limit is {MOST_TRACES}. Raise it."
        )
    if count == 1 and study.acquisition.max_angle > 0:
        raise InputError(
            f"acquisition.angle_step={step:g} is past acquisition.max_angle, and leaves only 0°. Lower it."
        )
    return step * np.arange(count, dtype=float)


@lru_cache(maxsize=16)
def _named_wavelet(name: str, frequencies: tuple[float, ...], phase: float, step: float) -> Wavelet:
    if name == "ricker":
        return rotate_phase(ricker(frequencies[0], step), phase)
    return rotate_phase({"ormsby": ormsby, "butterworth": butterworth}[name](frequencies, step), phase)
