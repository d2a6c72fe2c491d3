"""The Gaussian prior about the background."""

from dataclasses import dataclass

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.survey import RockTrends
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


def gaussian_prior(trends: RockTrends, basis: CosineBasis) -> Prior:
    """Return the prior with the trends' covariance and the rock's spectrum."""
    scale = np.sqrt(trends.spectrum(basis.frequencies))
    return Prior(np.linalg.cholesky(trends.covariance), np.tile(scale, (3, 1)))


def hampson_variables(trends: RockTrends, basis: CosineBasis) -> Prior:
    """Return the change of variables to ln Zp, ΔLs = ln Zs − k ln Zp and ΔLd = ln ρ − m ln Zp, unscaled."""
    k, m = trends.slopes
    return Prior(np.array([[1, 0, 0], [k, 1, 0], [m, 0, 1.0]]), np.ones((3, basis.size)))
