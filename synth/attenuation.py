"""What a wave loses on its way: constant Q with the dispersion that causality demands, and thin beds' scattering."""

import numpy as np

from ..geodata.arrays import Complexes, Floats

REFERENCE_FREQUENCY = 50.0  # Hz, at which the logs' velocities hold
_LONGEST_CODA = 0.3  # s of the filter of thin beds


def attenuation(frequency: Floats, t_star: Floats) -> Complexes:
    """Return Futterman's filter, in the sign convention of NumPy's `rfft`.

    `frequency` is in Hz, and `t_star` is the sum of time over Q along the path, in s. They broadcast.
    """
    return np.exp(-2j * np.pi * frequency * t_star * excess_slowness(frequency))


def excess_slowness(frequency: Floats | Complexes) -> Complexes:
    """Return Q times the relative change of a wave's slowness: dispersion, and loss as the imaginary part.

    It is analytic below the real axis, so it serves for the complex frequencies of a damped transform.
    """
    ratio = np.where(frequency == 0, 1, frequency / REFERENCE_FREQUENCY)
    return np.asarray(-np.log(1j * ratio) / np.pi, dtype=complex)


def log_thin_bed_filter(frequency: Floats, reflections: Floats, interval: float) -> Complexes:
    """Return the logarithm of O'Doherty and Anstey's filter, for one pass through beds of a two-way `interval`, in s.

    It is minus the spectrum of the causal half of the reflection coefficients' autocorrelation.
    """
    lags = np.arange(int(_LONGEST_CODA / interval))
    power = np.abs(np.fft.rfft(reflections, 2 * (reflections.size + lags.size))) ** 2
    causal = np.fft.irfft(power)[: lags.size] * np.where(lags, 1 - (lags / lags.size) ** 4, 0.5)
    return np.asarray(-np.exp(-2j * np.pi * np.outer(frequency, lags * interval)) @ causal, dtype=complex)
