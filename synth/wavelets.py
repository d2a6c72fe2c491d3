"""Zero-phase wavelets with a peak of 1, and their rotation.

The tests compare these with bruges. They do not call it, because every command needs a wavelet and its import
takes 1.5 s.
"""

from collections.abc import Sequence

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.checks import as_floats, check_number, check_step, check_type, warn
from ..geodata.errors import InputError
from ..geodata.wavelet import Wavelet

_LONGEST_HALF = 0.5  # s


def ricker(peak: float, step: float) -> Wavelet:
    """Return a Ricker wavelet: w(t) = (1 − 2 π² f² t²) exp(−π² f² t²).

    Its spectrum reaches about 2.5 times the peak frequency f. A step that aliases much of it draws a warning.

    Parameters
    ----------
    peak : float
        The peak frequency, in Hz.
    step : float
        The sample interval, in s.

    Returns
    -------
    Wavelet
        Zero-phase, with a peak of 1 at time zero. It is cut at ±0.5 s, which distorts the lowest few Hz.

    Raises
    ------
    InputError
        If the frequencies are not as above or reach the Nyquist frequency, or the step is not in seconds.

    Examples
    --------
    >>> from avobench.synth import ricker
    >>> ricker(25, 0.002).at([0, 0.016]).round(2)
    array([ 1.  , -0.44])
    """
    _check((peak,), 1, step)
    if peak > 0.25 / step:
        warn(f"A step of {step:g} s aliases a Ricker wavelet of {peak:g} Hz. Lower the step.")
    time = _times(3 / peak, step)
    square = (np.pi * peak * time) ** 2
    return Wavelet(time, (1 - 2 * square) * np.exp(-square))


def ormsby(corners: tuple[float, ...], step: float) -> Wavelet:
    """Return an Ormsby wavelet, whose amplitude spectrum is a trapezoid.

    Its tails fall only as 1/t², so the outer half of the wavelet is tapered. Steep flanks make it ring.

    Parameters
    ----------
    corners : sequence of float
        Four rising frequencies, in Hz: low cut, low pass, high pass and high cut.
    step : float
        The sample interval, in s.

    Returns
    -------
    Wavelet
        Zero-phase, with a peak of 1 at time zero. It is cut at ±0.5 s, which distorts the lowest few Hz.

    Raises
    ------
    InputError
        If the frequencies are not as above or reach the Nyquist frequency, or the step is not in seconds.

    Examples
    --------
    >>> from avobench.synth import ormsby
    >>> [round(edge) for edge in ormsby((5, 10, 60, 80), 0.002).band(0.5)]
    [8, 69]
    """
    _check(corners, 4, step)
    # The tails fall only as 1/t², and last as long as the steeper flank is narrow.
    time = _times(1 / min(corners[1] - corners[0], corners[3] - corners[2]), step)
    # A trapezoid is a sum of four triangles, and a triangle's transform is a squared sinc.
    triangles = [(corner * np.sinc(corner * time)) ** 2 for corner in corners]
    low, high = ((triangles[i + 1] - triangles[i]) / (corners[i + 1] - corners[i]) for i in (0, 2))
    return Wavelet(time, (high - low) / (high - low).max() * _taper(time))


def butterworth(corners: tuple[float, ...], step: float, order: int = 4) -> Wavelet:
    """Return the wavelet of a Butterworth band-pass filter that is run forwards and backwards.

    Its amplitude spectrum is 1 / (1 + x²ⁿ), with x = (f² − f₁ f₂) / (f (f₂ − f₁)) and n the order. The outer
    half of the wavelet is tapered.

    Parameters
    ----------
    corners : sequence of float
        The two rising frequencies f₁ and f₂, in Hz and above 0, at which the amplitude is a half.
    step : float
        The sample interval, in s.
    order : int
        From 1 to 20. Each flank falls by 12 dB an octave for each order.

    Returns
    -------
    Wavelet
        Zero-phase, with a peak of 1 at time zero. It is cut at ±0.5 s, which distorts the lowest few Hz.

    Raises
    ------
    InputError
        If the frequencies are not as above or reach the Nyquist frequency, or the step is not in seconds.

    Examples
    --------
    >>> from avobench.synth import butterworth
    >>> [round(edge) for edge in butterworth((10, 60), 0.002).band(0.5)]
    [10, 60]
    """
    from scipy.signal import butter

    _check(corners, 2, step)
    if order not in range(1, 21):
        raise InputError(f"order must be a whole number from 1 to 20, not {order!r}.")
    time = _times(2.5 / corners[0], step)
    size = 8 * time.size
    numerator, denominator = np.array(butter(order, corners, "bandpass", analog=True), dtype=object)
    response = np.polyval(numerator, s := 1j * np.fft.rfftfreq(size, step)) / np.polyval(denominator, s)
    pulse = np.roll(np.fft.irfft(np.abs(response) ** 2, size), time.size // 2)[: time.size]
    return Wavelet(time, pulse / pulse.max() * _taper(time))


def rotate_phase(wavelet: Wavelet, degrees: float) -> Wavelet:
    """Rotate a wavelet's phase by a constant angle: w cos φ − H[w] sin φ.

    H is the Hilbert transform, which turns a cosine into a sine. The wavelet keeps its times, so one that is
    cut short loses the longer tails that rotation gives it.

    Parameters
    ----------
    wavelet : Wavelet
        The wavelet to rotate.
    degrees : float
        The angle φ. 180 reverses the polarity.

    Returns
    -------
    Wavelet

    Raises
    ------
    InputError
        If `wavelet` is not a `Wavelet`, or the angle is not a finite number.

    Warns
    -----
    InputWarning
        If the angle is a simple fraction of π, and so probably in radians.

    Examples
    --------
    >>> from avobench.synth import ricker, rotate_phase
    >>> rotate_phase(ricker(25, 0.002), 60).at([0]).round(2)
    array([0.5])
    """
    check_type("wavelet", wavelet, Wavelet, "Call ricker(peak, step) or Wavelet(time, amplitude).")
    check_number("The rotation", degrees, -1e6, 1e6, "degrees")
    if degrees == 0:
        return wavelet
    if np.isclose(abs(degrees), np.pi / 12 * np.arange(1, 25), rtol=1e-6).any():
        warn(f"A rotation of {degrees:.4g}° looks like radians. Convert it with numpy.degrees.")
    # irfft drops the imaginary part at 0 Hz and at the Nyquist frequency, where H is zero.
    spectrum = np.fft.rfft(wavelet.amplitude) * np.exp(1j * np.radians(degrees))
    return Wavelet(wavelet.time, np.fft.irfft(spectrum, wavelet.time.size))


def _check(frequencies: Sequence[float], count: int, step: float) -> None:
    check_step(step)
    hertz = as_floats("The frequencies", frequencies, 1)
    # Only a trapezoid may start at 0 Hz.
    if hertz.size != count or (np.diff(hertz) <= 0).any() or hertz[0] < (0 if count == 4 else 1e-9):
        raise InputError(
            f"This wavelet takes {count} rising, positive frequencies in Hz, not {hertz.tolist()}."
        )
    if hertz[-1] < 1:
        warn(f"The wavelet reaches only {hertz[-1]:g} Hz, which looks like kHz or a period. Give it in Hz.")
    if step >= 0.5 / hertz[-1]:
        raise InputError(
            f"A step of {step:g} s cannot sample {hertz[-1]:g} Hz. Lower it, and give it in seconds."
        )


def _times(half_length: float, step: float) -> Floats:
    half = max(8, round(min(half_length, _LONGEST_HALF) / step))
    return step * np.arange(-half, half + 1.0)


def _taper(time: Floats) -> Floats:
    """Return 1 over the middle half, falling as a cosine to 0 at the ends."""
    return np.sin(np.pi / 2 * np.clip(2 - 2 * np.abs(time) / time[-1], 0, 1)) ** 2
