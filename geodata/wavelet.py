"""A sampled wavelet, with interpolation and its spectrum."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Complexes, Floats, step_of
from .checks import as_floats, as_times, check_number, warn
from .errors import InputError

# Linear interpolation in a table this much finer is within 0.1% up to the Nyquist frequency.
_OVERSAMPLING = 32
_TRANSFORM_PERIOD = 16.0  # s, which makes a spectrum fine enough to interpolate


@dataclass(frozen=True, eq=False, repr=False)
class Wavelet:
    """A band-limited pulse: the trace that a reflection coefficient of 1 at time zero gives.

    Its scale therefore matters. A zero-phase wavelet is centred on time zero; a causal one starts there.

    Parameters
    ----------
    time : array_like
        Regular, rising times from the reflector, in s.
    amplitude : array_like
        The amplitude at each time.

    Raises
    ------
    InputError
        If the times are in ms, irregular or not rising, a value is NaN, or the lengths differ.

    Warns
    -----
    InputWarning
        If the times do not span zero and the wavelet does not look causal. It would shift every event.

    Examples
    --------
    >>> import numpy as np
    >>> from avobench.geodata import Wavelet
    >>> time = np.linspace(-0.064, 0.064, 65)
    >>> square = (np.pi * 30 * time) ** 2
    >>> wavelet = Wavelet(time, (1 - 2 * square) * np.exp(-square))
    >>> wavelet
    <Wavelet: 65 samples, -0.064 to 0.064 s, 6 to 66 Hz>
    >>> wavelet.at([0, 0.005]).round(2)
    array([1.  , 0.45])
    """

    time: Floats
    amplitude: Floats

    def __post_init__(self) -> None:
        time = as_times("The wavelet's time", self.time)
        amplitude = as_floats("The wavelet's amplitude", self.amplitude, 1).astype(float, copy=False)
        if time.size != amplitude.size:
            raise InputError(
                f"The wavelet has {time.size} times but {amplitude.size} amplitudes. Match them."
            )
        vars(self).update(time=time, amplitude=amplitude)
        if not time[0] < -step_of(time) / 2 < 0 < time[-1] and (delay := self._suspect_delay()):
            warn(
                f"The wavelet's times start at {time[0]:g} s and it is centred on {delay:.3f} s, so it shifts "
                "every event. Unless that is meant, subtract its centre from its times."
            )

    def __repr__(self) -> str:
        span, (low, high) = f"{self.time[0]:g} to {self.time[-1]:g} s", self.band(0.1)
        return f"<Wavelet: {self.time.size} samples, {span}, {low:.0f} to {high:.0f} Hz>"

    def at(self, times: ArrayLike) -> Floats:
        """Return the amplitude at any times, by band-limited interpolation.

        Parameters
        ----------
        times : array_like
            In s, of any shape.

        Returns
        -------
        numpy.ndarray
            With the shape of `times`; zero outside the wavelet.
        """
        table, start, step = self._table
        position = np.clip((np.asarray(times) - start) / step, 0, table.size - 2)
        index = position.astype(np.intp)
        below = table[index]
        return below + (position - index) * (table[index + 1] - below)

    def spectrum(self) -> tuple[Floats, Floats]:
        """Return the amplitude spectrum.

        Returns
        -------
        frequency, amplitude : numpy.ndarray
            Frequencies from 0 to Nyquist, in Hz, and the modulus of the samples' Fourier transform there.
        """
        return self._spectrum

    def band(self, level: float = 0.02) -> tuple[float, float]:
        """Return the range of frequencies in which the amplitude spectrum reaches a level.

        Parameters
        ----------
        level : float
            A fraction of the spectrum's peak, from 0 to 1.

        Returns
        -------
        low, high : float
            In Hz.
        """
        check_number("level", level, 0, 1)
        frequency, amplitude = self.spectrum()
        strong = frequency[amplitude >= level * amplitude.max()]
        return float(strong[0]), float(strong[-1])

    def stretched(self, factor: float) -> "Wavelet":
        """Return the wavelet stretched in time, as by moveout correction.

        Parameters
        ----------
        factor : float
            How many times as long it becomes. Its peak amplitude stays.

        Returns
        -------
        Wavelet
        """
        check_number("factor", factor, 1e-6)
        return Wavelet(self.time * factor, self.amplitude)

    def scaled(self, factor: float) -> "Wavelet":
        """Return the wavelet with its amplitudes multiplied.

        Parameters
        ----------
        factor : float
            The multiplier. A negative one reverses the polarity.

        Returns
        -------
        Wavelet
        """
        return Wavelet(self.time, self.amplitude * factor)

    def _suspect_delay(self) -> float:
        """Return the time of the energy's centroid, in s, or zero if the wavelet looks causal."""
        if not self.amplitude.any():
            return 0.0
        centre = float(np.average(self.time, weights=self.amplitude**2))
        # Only for a delayed constant-phase wavelet does the self-convolution's envelope reach the energy.
        squared = np.fft.rfft(self.amplitude, 2 * self.time.size) ** 2
        symmetry = (
            np.abs(np.fft.ifft(squared, 16 * self.time.size, norm="forward")).max() / abs(squared).sum()
        )
        causal = symmetry < 0.999 and 0 <= centre < 0.4 * self.time[-1]
        return 0.0 if causal or abs(centre) < 0.9 * step_of(self.time) else centre

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats]:
        size = max(1024, 2 * self.time.size)
        return np.fft.rfftfreq(size, step_of(self.time)), np.abs(np.fft.rfft(self.amplitude, size))

    @cached_property
    def _table(self) -> tuple[Floats, float, float]:
        margin = 4
        padded = np.pad(self.amplitude, margin)
        size = 1 << (padded.size - 1).bit_length()
        spectrum = np.fft.rfft(padded, size)
        spectrum[-1] /= 2
        table = np.fft.irfft(spectrum, size * _OVERSAMPLING)[: padded.size * _OVERSAMPLING] * _OVERSAMPLING
        table[[0, -2, -1]] = 0
        step = step_of(self.time)
        return table, float(self.time[0]) - margin * step, step / _OVERSAMPLING


def fourier_transform(wavelet: Wavelet, frequency: Floats) -> Complexes:
    """Return a wavelet's continuous Fourier transform at any frequencies from 0 Hz up."""
    return np.interp(frequency, *_transform_table(wavelet), right=0)


@lru_cache(maxsize=16)
def _transform_table(wavelet: Wavelet) -> tuple[Floats, Complexes]:
    step = step_of(wavelet.time)
    size = 1 << max(int(_TRANSFORM_PERIOD / step), 4 * wavelet.time.size).bit_length()
    frequency = np.fft.rfftfreq(size, step)
    delay = np.exp(-2j * np.pi * frequency * wavelet.time[0])
    return frequency, step * np.fft.rfft(wavelet.amplitude, size) * delay


def mean_period(wavelet: Wavelet) -> float:
    """Return the period, in s, of a wavelet's mean frequency by power; at most 1 s."""
    frequency, amplitude = wavelet.spectrum()
    return 1 / max(float(frequency @ amplitude**2 / (amplitude @ amplitude or 1.0)), 1.0)
