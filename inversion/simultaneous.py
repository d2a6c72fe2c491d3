"""Hampson's simultaneous inversion: the settings and the solve that its backends share."""

from collections.abc import Sequence

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.settings import Count, NotNegative, Positive, Snr, settings
from .basis import CosineBasis
from .batch import Batch, Solution
from .linear_system import Reflectors, Rows, linear_rows
from .noise_level import ASSUMED_SNR, NoiseLevel, estimate_noise
from .prior import Prior, gaussian_prior, hampson_variables
from .solvers import normal_equations, prewhitened_equations


@settings
class Damping:
    """How far the data are believed against the background.

    Attributes
    ----------
    snr
        The signal-to-noise ratio to assume. By default it is measured on each gather.
    correlation_ms
        The time over which the rock's departures from the background are correlated.
    """

    snr: Snr | None = None
    correlation_ms: Positive = 3.0

    def noise_levels(self, batch: Batch) -> list[NoiseLevel]:
        """Return each recording's noise. PS data with too few angles to measure take the PP data's SNR."""
        levels: list[NoiseLevel] = []
        for recording in batch.recordings:
            levels.append(estimate_noise(recording, self.snr, levels[0].snr if levels else ASSUMED_SNR))
        return levels

    def prior(self, batch: Batch, basis: CosineBasis) -> Prior:
        """Return the Gaussian prior of a batch."""
        return gaussian_prior(batch.trends, basis, self.correlation_ms / 1000)


@settings
class Simultaneous(Damping):
    """Settings of a linear inversion for all three properties at once.

    Attributes
    ----------
    prewhitening
        Fixed damping of ln Zp, ΔLs and ΔLd, each a share of ln Zp's mean diagonal, in place of the
        measured noise and the prior. Anderson used (0.25, 0.25, 1).
    iterations
        Stop conjugate gradients after this many. By default the system is solved exactly.
    """

    prewhitening: tuple[NotNegative, NotNegative, NotNegative] | None = None
    iterations: Count | None = None

    def solve(self, batch: Batch, weights: Sequence[float]) -> Solution:
        """Invert one window, with a weight on the rows of each recording."""
        basis = CosineBasis.covering(batch)
        levels = self.noise_levels(batch)
        diagnostics = {f"{r.mode}_snr": level.snr for r, level in zip(batch.recordings, levels, strict=True)}
        prior = self.prior(batch, basis)
        if self.prewhitening is not None:
            prior = hampson_variables(batch.trends, basis)
            ones = np.ones(batch.count)
            levels = [NoiseLevel(0 * ones, ones, level.snr) for level in levels]
        rows: list[Rows] = []
        for recording, level, weight in zip(batch.recordings, levels, weights, strict=True):
            if weight > 0:
                reflectors = Reflectors.of(batch, recording, basis)
                rows += linear_rows(recording, reflectors, basis, prior, level.scaled(weight**-2))

        unknowns = np.zeros((batch.count, prior.scale.size), batch.recordings[0].traces.dtype)
        if rows:
            fixed = self.prewhitening
            for equations in [prewhitened_equations(rows, fixed)] if fixed else normal_equations(rows):
                unknowns[equations.members] = equations.solve(self.iterations)
        return Solution(
            add_to_background(batch.background, prior, basis.at(batch.time), unknowns), diagnostics
        )


def add_to_background(background: Floats, prior: Prior, cosines: Floats, unknowns: Floats) -> Floats:
    """Return the (gather, property, time) logarithms that the unknowns stand for."""
    coefficients = prior.coefficients(unknowns)
    curves = coefficients.reshape(-1, cosines.shape[1]) @ cosines.T.astype(unknowns.dtype)
    curves = curves.reshape(len(unknowns), *background.shape)
    curves += background
    return curves
