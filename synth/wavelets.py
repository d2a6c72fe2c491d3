"""Zero-phase wavelets with a peak of 1, and their rotation."""

from collections.abc import Sequence

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.errors import InputError
from ..geodata.wavelet import Wavelet
from .bruges_library import bruges

_LONGEST_HALF = 0.5  # s


def ricker(peak: float, step: float) -> Wavelet:
    """Return a Ricker wavelet of a peak frequency in Hz, sampled every `step` seconds."""
    _check((peak,), 1, step)
    time = _times(3 / peak, step)
    return Wavelet(time, bruges().filters.ricker(None, None, peak, t=time).amplitude)


def ormsby(corners: tuple[float, ...], step: float) -> Wavelet:
    """Return the wavelet whose spectrum is a trapezoid with four corners in Hz, every `step` seconds."""
    _check(corners, 4, step)
    # The tails fall only as 1/t², and last as long as the steeper flank is narrow.
    time = _times(1 / min(corners[1] - corners[0], corners[3] - corners[2]), step)
    return Wavelet(time, bruges().filters.ormsby(None, None, corners, t=time).amplitude * _taper(time))


def butterworth(corners: tuple[float, ...], step: float, order: int = 4) -> Wavelet:
    """Return a Butterworth band-pass, run both ways, whose amplitude is a half at two corners in Hz.

    It is sampled every `step` seconds.
    """
    from scipy.signal import butter

    _check(corners, 2, step)
    time = _times(2.5 / corners[0], step)
    size = 8 * time.size
    numerator, denominator = np.array(butter(order, corners, "bandpass", analog=True), dtype=object)
    response = np.polyval(numerator, s := 1j * np.fft.rfftfreq(size, step)) / np.polyval(denominator, s)
    pulse = np.roll(np.fft.irfft(np.abs(response) ** 2, size), time.size // 2)[: time.size]
    return Wavelet(time, pulse / pulse.max() * _taper(time))


def rotate_phase(wavelet: Wavelet, degrees: float) -> Wavelet:
    """Return w cos φ − H[w] sin φ, for φ in degrees, where H turns a cosine into a sine."""
    if degrees == 0:
        return wavelet
    return Wavelet(wavelet.time, bruges().filters.rotate_phase(wavelet.amplitude, degrees, degrees=True))


def _check(frequencies: Sequence[float], count: int, step: float) -> None:
    if len(frequencies) != count or np.any(np.diff(frequencies) <= 0) or frequencies[-1] <= 0:
        raise InputError(f"This wavelet takes {count} rising frequencies in Hz, not {list(frequencies)}.")
    if not 0 < step < 0.5 / frequencies[-1]:
        raise InputError(f"A step of {step:g} s cannot sample {frequencies[-1]:g} Hz. Give it in seconds.")


def _times(half_length: float, step: float) -> Floats:
    half = max(8, round(min(half_length, _LONGEST_HALF) / step))
    return step * np.arange(-half, half + 1.0)


def _taper(time: Floats) -> Floats:
    """Return 1 over the middle half, falling as a cosine to 0 at the ends."""
    return np.sin(np.pi / 2 * np.clip(2 - 2 * np.abs(time) / time[-1], 0, 1)) ** 2
