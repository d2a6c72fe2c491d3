"""Band-limited impedance inversion (BLIMP): reflectivity, integrated, with its low frequencies restored."""

from typing import Literal

import numpy as np
from scipy.fft import dct

from ...geodata.arrays import Floats, running_integral, step_of
from ...geodata.survey import RockTrends
from ...synth.filters import cosine_frequencies, high_cut

Scale = Literal["wavelet", "trends"]
# An answer that varies more than this many times as much as the rock is noise, and is scaled down.
_MAX_VARIATION = 2.0
_FEWEST_FREQUENCIES = 3


def blimp(
    gradient: Floats,
    time: Floats,
    spread: Floats,
    trends: RockTrends,
    scale: Scale,
    band: tuple[float, float],
) -> tuple[Floats, Floats]:
    """Return a logarithm's integral, and the detail of it that is to be added to the background.

    Parameters
    ----------
    gradient
        (…, property, time): the band-limited derivative of each logarithm by PP time; 0 where there are no data.
    spread
        Each property's standard deviation about the background, from the rock trends.
    scale
        `wavelet` keeps the true scale. `trends`, for data of unknown scale, is step 5 of Mahmoudian and Margrave
        (2003) with the rock trends' spectrum in place of the log's: it matches mean magnitudes within `band`.
    band
        The signal's band, in Hz of PP time.
    """
    integral, step = running_integral(gradient, time), step_of(time)
    ramp = (time - time.mean()) / np.linalg.norm(time - time.mean())
    level = integral - (integral @ ramp)[..., None] * ramp
    detail = level - high_cut(level, step, trends.cut)
    if scale == "trends":
        live = np.mean(gradient != 0, axis=-1, keepdims=True)
        found = _magnitude_ratio(detail, step, trends, band)
        detail = detail * spread[:, None] * np.sqrt(live) / np.where(found > 0, found, 1)
    variation = np.sqrt(np.mean(detail**2, axis=-1, keepdims=True)) / spread[:, None]
    return integral, detail / np.maximum(variation / _MAX_VARIATION, 1)


def _magnitude_ratio(detail: Floats, step: float, trends: RockTrends, band: tuple[float, float]) -> Floats:
    """Return the mean spectral magnitude within a band, over that of rock of unit variance."""
    frequency = cosine_frequencies(detail.shape[-1], step)
    inside = (frequency >= max(band[0], trends.cut[1])) & (frequency <= band[1])
    if inside.sum() < _FEWEST_FREQUENCIES:
        return np.sqrt(np.mean(detail**2, axis=-1, keepdims=True))
    # A Gaussian's mean magnitude is √(2/π) of its standard deviation.
    expected = np.sqrt(2 / np.pi * trends.spectrum(frequency[inside]) / step).mean()
    return np.abs(np.asarray(dct(detail, norm="ortho"))[..., inside]).mean(axis=-1, keepdims=True) / expected
