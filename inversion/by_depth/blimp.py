"""Band-limited impedance inversion (BLIMP): reflectivity, integrated, with its low frequencies restored."""

from typing import Literal

import numpy as np

from ...geodata.arrays import Floats, running_integral, step_of
from ...geodata.survey import RockTrends
from ...synth.filters import high_cut

Scale = Literal["wavelet", "trends"]
# An answer that varies more than this many times as much as the rock is noise, and is scaled down.
_MAX_VARIATION = 2.0


def blimp(
    gradient: Floats, time: Floats, spread: Floats, trends: RockTrends, scale: Scale
) -> tuple[Floats, Floats]:
    """Return a logarithm's integral, and the detail of it that is to be added to the background.

    Parameters
    ----------
    gradient
        (…, property, time): the band-limited derivative of each logarithm by PP time.
    spread
        Each property's standard deviation about the background, from the rock trends.
    scale
        `wavelet` keeps the true scale. `trends` matches the detail's RMS to `spread`, as the original
        algorithm matches it to the log's, for data of unknown scale.
    """
    integral = running_integral(gradient, time)
    ramp = (time - time.mean()) / np.linalg.norm(time - time.mean())
    level = integral - (integral @ ramp)[..., None] * ramp
    detail = level - high_cut(level, step_of(time), trends.cut)
    variation = np.sqrt(np.mean(detail**2, axis=-1, keepdims=True)) / spread[:, None]
    divisor = variation if scale == "trends" else np.maximum(variation / _MAX_VARIATION, 1)
    return integral, detail / np.where(divisor > 0, divisor, 1)
