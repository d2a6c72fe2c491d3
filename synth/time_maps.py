"""The map from PP time to PS time, and its errors."""

import numpy as np

from ..geodata.arrays import Floats, running_integral

_WOBBLE_CYCLES = 1.5


def ps_traveltime(vp_vs: Floats, time: Floats) -> Floats:
    """Return the vertical PS time, in s, since the first PP time: ∫ (1 + Vp/Vs) / 2 dt."""
    return running_integral((1 + vp_vs) / 2, time)


def registration_error(time: Floats, shift: float, wobble: float, random: np.random.Generator) -> Floats:
    """Return an error in PS time: a delay, and 1.5 cycles of a sine of random phase with peak `wobble`."""
    progress = (time - time[0]) / (time[-1] - time[0])
    return shift + wobble * np.sin(2 * np.pi * (_WOBBLE_CYCLES * progress + random.random()))
