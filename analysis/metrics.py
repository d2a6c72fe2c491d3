"""The built-in scores, and the one way in which any score is called."""

import numpy as np

from ..geodata.arrays import Floats

# A log that departs from the background by less than this share of its size gives no error ratio.
_LEAST_VARIATION = 1e-3
INTERVAL_90 = 1.6448536269514722  # standard deviations


def rms(values: Floats) -> Floats:
    """Return the root mean square along the last axis."""
    return np.sqrt(np.mean(np.square(values, dtype=float), axis=-1))


def correlation(first: Floats, second: Floats) -> Floats:
    """Return Pearson's r along the last axis; NaN where either series is constant."""
    a, b = (values - values.mean(axis=-1, keepdims=True, dtype=float) for values in (first, second))
    varies = (rms(a) > 1e-9 * rms(first)) & (rms(b) > 1e-9 * rms(second))
    return np.mean(a * b, axis=-1) / np.where(varies, rms(a) * rms(b), np.nan)
