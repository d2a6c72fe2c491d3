"""The built-in scores, and the one way in which any score is called.

A score with `vectorised = True` gets `estimate` and `std` with their leading dimensions, and returns an array of
those. `std` is None for a backend that gives none.
"""

import inspect
from collections.abc import Callable
from functools import lru_cache
from numbers import Real

import numpy as np
from scipy.special import erf

from ..geodata.arrays import Floats
from ..geodata.estimate import PROPERTIES
from ..geodata.plugin_calls import broken, calling
from ..geodata.units import UNITS

# Called with (estimate, log, background). It may also take the keyword `std`, and have the attributes
# `higher_is_better`, `units` and `vectorised`.
Score = Callable[..., object]
INTERVAL_90 = 1.6448536269514722  # standard deviations
# A log that departs from the background by less than this share of its size gives no error ratio.
LEAST_VARIATION = 1e-3
OF_THE_PROPERTY = "property"  # as a score's `units`


def rms(values: Floats) -> Floats:
    """Return the root mean square along the last axis."""
    return np.sqrt(np.mean(np.square(values, dtype=float), axis=-1))


def correlation(first: Floats, second: Floats) -> Floats:
    """Return Pearson's r along the last axis; NaN where either series is constant."""
    a, b = (values - values.mean(axis=-1, keepdims=True, dtype=float) for values in (first, second))
    varies = (rms(a) > 1e-9 * rms(first)) & (rms(b) > 1e-9 * rms(second))
    return np.mean(a * b, axis=-1) / np.where(varies, rms(a) * rms(b), np.nan)


def baseline(log: Floats, background: Floats) -> float:
    """Return the background's RMS error, or NaN if the log hardly departs from it."""
    error = float(rms(background - log))
    return error if error > LEAST_VARIATION * rms(log) else np.nan


class Correlation:
    """Pearson's r between the estimate and the log."""

    vectorised, higher_is_better, units = True, True, "1"

    def __call__(self, estimate: Floats, log: Floats, background: Floats) -> Floats:
        """Return r for each trace."""
        return correlation(estimate, log)


class Rmse:
    """The RMS error, in the property's own unit."""

    vectorised, units = True, OF_THE_PROPERTY

    def __call__(self, estimate: Floats, log: Floats, background: Floats) -> Floats:
        """Return the error of each trace."""
        return rms(estimate - log)


class ErrorRatio:
    """The RMS error over the background's."""

    vectorised, units = True, "1"

    def __call__(self, estimate: Floats, log: Floats, background: Floats) -> Floats:
        """Return the ratio for each trace."""
        return rms(estimate - log) / baseline(log, background)


class Coverage:
    """The share of samples at which the 90% interval holds the log."""

    vectorised, units = True, "1"

    def __call__(self, estimate: Floats, log: Floats, background: Floats, std: Floats | None) -> Floats:
        """Return the share for each trace, or NaN without standard deviations."""
        band = INTERVAL_90 * (np.nan if std is None else std)
        return np.heaviside(band - np.abs(estimate - log), 1).mean(axis=-1, dtype=float)  # it keeps NaN


class Crps:
    """The continuous ranked probability score of a Gaussian (Gneiting and Raftery, 2007), in the property's unit."""

    vectorised, units = True, OF_THE_PROPERTY

    def __call__(self, estimate: Floats, log: Floats, background: Floats, std: Floats | None) -> Floats:
        """Return the mean score of each trace. Without standard deviations it is the mean absolute error."""
        error = np.abs(estimate - log, dtype=float)
        if std is None:
            return error.mean(axis=-1)
        spread = np.maximum(np.abs(std, dtype=float), 1e-100)
        z = error / (np.sqrt(2) * spread)
        return np.mean(error * erf(z) + spread * (np.sqrt(2) * np.exp(-(z**2)) - 1) / np.sqrt(np.pi), axis=-1)


BUILT_IN_SCORES: dict[str, Score] = {
    "correlation": Correlation(),
    "rmse": Rmse(),
    "error_ratio": ErrorRatio(),
    "coverage": Coverage(),
    "crps": Crps(),
}


def score_attributes(score: Score) -> dict[str, str]:
    """Return the attributes of a score's variable."""
    # No one unit fits an error by property. "unknown" is the word that readers of CF's units accept for that.
    units = str(getattr(score, "units", "unknown"))
    if units == OF_THE_PROPERTY:
        return {"units": "unknown", "units_by_property": "; ".join(f"{p}: {UNITS[p]}" for p in PROPERTIES)}
    return {"units": units} | ({"better": "higher"} if getattr(score, "higher_is_better", False) else {})


def evaluate(
    name: str, score: Score, estimate: Floats, log: Floats, background: Floats, std: Floats | None
) -> Floats:
    """Return a score for each of the (…, time) estimates. One that holds NaN scores NaN."""
    key, wants_std = f"score.{name}", _takes_std(score if inspect.isroutine(score) else type(score).__call__)

    def call(index: tuple[int, ...]) -> Floats:
        own = estimate[index]
        more = {"std": None if std is None else std[index].copy()} if wants_std else {}
        with calling(key, score):
            found = score(own.copy(), log.copy(), background.copy(), **more)
        array = np.asarray(found if isinstance(found, Real) or hasattr(found, "dtype") else None)
        if array.dtype.kind not in "biuf" or array.shape != own.shape[:-1]:
            what = f"an array of shape {array.shape}" if array.shape else f"{found!r:.40}"
            raise broken(key, score, f"returned {what}", "Return one real number for each trace.")
        return array.astype(float)

    if getattr(score, "vectorised", False):
        return call(())
    values = np.full(estimate.shape[:-1], np.nan)
    for index in (index for index in np.ndindex(values.shape) if np.isfinite(estimate[index]).all()):
        values[index] = call(index)
    return values


@lru_cache(maxsize=64)
def _takes_std(function: Score) -> bool:
    try:
        return "std" in inspect.signature(function).parameters
    except ValueError:  # a compiled function may not say
        return False
