"""Hampson's simultaneous inversion: the settings and the solve that its backends share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.settings import Count, NotNegative, Positive, Snr, settings
from ..geodata.survey import Survey
from .basis import CosineBasis
from .batch import Batch, Solution
from .linear_system import Reflectors, Rows, linear_rows
from .noise_level import ASSUMED_SNR, NoiseLevel, estimate_noise
from .posterior import MOMENTS, moments_in_time
from .prior import Prior, gaussian_prior, hampson_variables
from .solvers import NormalEquations, equations_of


@settings
class Damping:
    """How far the data are believed against the background.

    Attributes
    ----------
    snr
        The signal-to-noise ratio to assume. By default it is measured on each gather.
    correlation_ms
        The time over which the rock's departures from the background are correlated. By default it is
        the rock trends'.
    """

    snr: Snr | None = None
    correlation_ms: Positive | None = None

    def noise_levels(self, batch: Batch) -> list[NoiseLevel]:
        """Return each recording's noise. PS data with too few angles to measure take the PP data's SNR."""
        levels: list[NoiseLevel] = []
        for recording in batch.recordings:
            levels.append(estimate_noise(recording, self.snr, levels[0].snr if levels else ASSUMED_SNR))
        return levels

    def with_prior(self, survey: Survey) -> Survey:
        """Return the survey with the trends that these settings ask for."""
        if self.correlation_ms is None:
            return survey
        return replace(survey, trends=replace(survey.trends, correlation_time=self.correlation_ms / 1000))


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
    uncertainty
        Whether to give each property's posterior standard deviation. Prewhitening has none.
    """

    prewhitening: tuple[NotNegative, NotNegative, NotNegative] | None = None
    iterations: Count | None = None
    uncertainty: bool = True

    def solve(self, batch: Batch, weights: Sequence[float]) -> Solution:
        """Invert one window, with a weight on the rows of each recording."""
        basis = CosineBasis.covering(batch)
        levels = self.noise_levels(batch)
        prior, systems = self._equations(batch, basis, levels, weights)
        unknowns = np.zeros((batch.count, prior.scale.size), batch.recordings[0].working_type)
        moments = None
        if self.uncertainty and self.prewhitening is None:
            moments = np.zeros((batch.count, len(MOMENTS), batch.time.size), unknowns.dtype)
        for equations in systems:
            unknowns[equations.members] = equations.solve(self.iterations)
            if moments is not None:
                spread = moments_in_time(equations.root, prior, batch, basis)
                moments[equations.members] = spread.astype(moments.dtype)
        diagnostics = {f"{r.mode}_snr": level.snr for r, level in zip(batch.recordings, levels, strict=True)}
        curves = add_to_background(batch.background, prior, basis.at(batch.time), unknowns)
        return Solution(curves, diagnostics, moments=moments)

    def pp_answer(self, batch: Batch, basis: CosineBasis) -> Floats:
        """Return the (3, term) coefficients that the PP data of a single gather give."""
        batch = replace(batch, recordings=batch.recordings[:1])
        prior, (equations,) = self._equations(
            batch, replace(basis, oversampling=1), self.noise_levels(batch), [1]
        )
        return prior.coefficients(equations.solve()[0])

    def _equations(
        self, batch: Batch, basis: CosineBasis, levels: list[NoiseLevel], weights: Sequence[float]
    ) -> tuple[Prior, Iterable[NormalEquations]]:
        prior = gaussian_prior(batch.trends, basis)
        if self.prewhitening is not None:
            prior = hampson_variables(batch.trends, basis)
            levels = [NoiseLevel.uniform(batch.count)] * len(levels)
        rows = [Rows.none(batch.count, prior)]
        for recording, level, weight in zip(batch.recordings, levels, weights, strict=True):
            if weight > 0:
                reflectors = Reflectors.of(batch, recording, basis)
                rows += linear_rows(recording, reflectors, basis, prior, level.scaled(weight**-2))
        return prior, equations_of(rows, self.prewhitening)


def add_to_background(background: Floats, prior: Prior, cosines: Floats, unknowns: Floats) -> Floats:
    """Return the (gather, property, time) logarithms that the unknowns stand for."""
    coefficients = prior.coefficients(unknowns)
    curves = coefficients.reshape(-1, cosines.shape[1]) @ cosines.T.astype(unknowns.dtype)
    curves = curves.reshape(len(unknowns), *background.shape)
    curves += background.astype(curves.dtype)
    return curves
