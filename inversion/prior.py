"""The Gaussian prior about the background."""

from dataclasses import dataclass

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.survey import RockTrends
from ..synth.filters import high_cut_response
from .basis import CosineBasis


@dataclass(frozen=True, eq=False)
class Prior:
    """Cosine coefficients as mixing @ (scale × u), where the unknowns u are independent, of variance 1.

    `mixing` is (property, component) and `scale` is (component, term).
    """

    mixing: Floats
    scale: Floats

    def coefficients(self, unknowns: Floats) -> Floats:
        """Return (…, property, term) coefficients from unknowns flattened along their last axis."""
        scaled = unknowns.reshape(*unknowns.shape[:-1], *self.scale.shape) * self.scale.astype(unknowns.dtype)
        return self.mixing.astype(unknowns.dtype) @ scaled


def gaussian_prior(trends: RockTrends, basis: CosineBasis, correlation_time: float) -> Prior:
    """Return the prior with the trends' covariance times exp(−|Δt| / correlation_time), in s.

    The background already holds the lowest frequencies, so only its own error is left there.
    """

    def spectrum(frequency: Floats) -> Floats:
        missing = np.maximum(1 - high_cut_response(frequency, trends.cut), trends.background_error)
        return missing**2 * 2 * correlation_time / (1 + (2 * np.pi * frequency * correlation_time) ** 2)

    low = np.linspace(0, trends.cut[1], 64)
    above_cut = 1 - 2 / np.pi * np.arctan(2 * np.pi * trends.cut[1] * correlation_time)
    variance = above_cut + 2 * np.trapezoid(spectrum(low), low)
    scale = np.sqrt(spectrum(basis.frequencies) / variance)
    return Prior(np.linalg.cholesky(trends.covariance), np.tile(scale, (3, 1)))


def hampson_variables(trends: RockTrends, basis: CosineBasis) -> Prior:
    """Return the change of variables to ln Zp, ΔLs = ln Zs − k ln Zp and ΔLd = ln ρ − m ln Zp, unscaled."""
    k, m = trends.slopes
    return Prior(np.array([[1, 0, 0], [k, 1, 0], [m, 0, 1.0]]), np.ones((3, basis.size)))
