"""From a mode's keys to its wavelet."""

from functools import lru_cache
from pathlib import Path

from ...geodata.checks import warn
from ...geodata.errors import InputError, suggest
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from ...geodata.wavelet_file import read_wavelet
from ...synth.wavelets import butterworth, ormsby, ricker, rotate_phase
from ..settings.dotted_keys import as_typed
from ..settings.study import Study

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
    standard = STANDARD_FREQUENCIES[str(chosen.wavelet)][mode]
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
    if isinstance(chosen.wavelet, tuple):
        raise InputError(
            f"{mode}.wavelet lists {len(chosen.wavelet)} wavelets, which is for the stacks of avobench invert or "
            "tie. Gathers are modelled with one."
        )
    if chosen.wavelet in STANDARD_FREQUENCIES:
        return _named_wavelet(chosen.wavelet, frequencies_of(study, mode, step), chosen.phase_deg, step)
    wavelet, warnings = wavelet_from_file(study, mode, chosen.wavelet, step)
    for warning in warnings:
        warn(warning)
    return wavelet


def wavelet_from_file(study: Study, mode: Mode, path: str, step: float) -> tuple[Wavelet, list[str]]:
    """Return one of a mode's wavelet files, for traces sampled every `step` seconds, and any warnings."""
    if not (Path(path).suffix or Path(path).expanduser().exists()):
        remedy = suggest(path, STANDARD_FREQUENCIES)
        raise InputError(f"{mode}.wavelet={path} is neither a wavelet nor a file. {remedy}")
    wavelet, warnings = read_wavelet(path, f"{mode}.wavelet")
    if wavelet.band(0.1)[1] > 0.5 / step * 1.001:
        raise InputError(
            f"{mode}.wavelet={path} reaches {wavelet.band(0.1)[1]:.0f} Hz, past the Nyquist "
            f"frequency of {0.5 / step:g} Hz. Filter it, or sample more finely (acquisition.sample_ms)."
        )
    return rotate_phase(wavelet, study.mode(mode).phase_deg), warnings


@lru_cache(maxsize=16)
def _named_wavelet(name: str, frequencies: tuple[float, ...], phase: float, step: float) -> Wavelet:
    if name == "ricker":
        return rotate_phase(ricker(frequencies[0], step), phase)
    return rotate_phase({"ormsby": ormsby, "butterworth": butterworth}[name](frequencies, step), phase)
