"""Constant-Q attenuation and the dispersion that causality demands with it."""

import numpy as np

from ..geodata.arrays import Complexes, Floats

REFERENCE_FREQUENCY = 50.0  # Hz, at which the logs' velocities hold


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
