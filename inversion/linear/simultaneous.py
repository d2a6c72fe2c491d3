"""Hampson's simultaneous inversion: the settings and the solve that its backends share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
import xarray as xr
from pydantic import Field

from ...geodata.arrays import Floats
from ...geodata.errors import UnsuitableError
from ...geodata.gather import Mode
from ...geodata.settings import Count, NotNegative, Positive, settings
from ...geodata.survey import Survey
from ..batches.batch import Batch, Solution
from ..batches.from_survey import assemble, blas_threads_for, invert_angle_gathers
from .equations import NormalEquations, Reflectors, Rows, equations_of, linear_rows
from .model_space import BAND_MARGIN, CosineBasis, Prior, gaussian_prior, hampson_variables, moments_in_time
from .noise import Damping, NoiseLevel
from .sharp_priors import BLOCKY_MARGIN, neighbourhoods, solve_blocky, solve_lateral
from .windows import in_windows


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
        Whether to give each property's posterior standard deviation. Only a Gaussian prior has one.
    blockiness
        The weight of a total-variation prior: 0 is smooth, and 1 suits thick, even beds.
    continuity_cdps
        The distance, in CDPs, over which the rock is correlated along the horizons. By default it is not.
    continuity_radius
        How many CDPs to each side are then used.
    """

    prewhitening: tuple[Positive, Positive, Positive] | None = None
    iterations: Count | None = None
    uncertainty: bool = True
    blockiness: NotNegative = 0.0
    continuity_cdps: Positive | None = None
    continuity_radius: Annotated[Count, Field(le=10)] = 3

    def invert_modes(
        self,
        survey: Survey,
        weights: dict[Mode, float],
        prepare: Callable[[Batch], Batch] = lambda batch: batch,
    ) -> xr.Dataset:
        """Invert a survey with a weight on each mode's rows, after a change to each batch."""
        if sum(map(bool, (self.prewhitening, self.blockiness, self.continuity_cdps))) > 1:
            raise UnsuitableError(
                "prewhitening, blockiness and continuity_cdps each replace the prior: set only one"
            )

        def solved(batch: Batch, distances: Floats | None = None) -> Solution:
            return in_windows(
                prepare(self.told(batch)), lambda part: self._solve(part, list(weights.values()), distances)
            )

        if self.continuity_cdps is None:
            return invert_angle_gathers(survey, tuple(weights), solved, linear=not self.blockiness)
        with blas_threads_for(survey, linear=False):
            near = neighbourhoods(survey, tuple(weights), self.continuity_radius)
            return assemble(survey, [(np.array([n.index]), solved(n.batch, n.distances)) for n in near])

    def _solve(self, batch: Batch, weights: Sequence[float], distances: Floats | None) -> Solution:
        """Invert one window: of every gather or, given their distances, of the first with the rest's help."""
        basis = CosineBasis.covering(batch, margin=BLOCKY_MARGIN if self.blockiness else BAND_MARGIN)
        answered = batch if distances is None else batch.single(0)
        levels = self.noise_levels(answered)
        diagnostics = {f"{r.mode}_snr": level.snr for r, level in zip(batch.recordings, levels, strict=True)}
        prior, systems = self._equations(
            batch, basis, [level.repeated(batch.count) for level in levels], weights
        )
        unknowns = np.zeros((answered.count, prior.scale.size), batch.recordings[0].working_type)
        is_gaussian = self.prewhitening is None and not self.blockiness
        moments, moments_of = [], np.zeros(answered.count, dtype=int)
        for equations in systems:
            members, root = equations.members[: answered.count], None
            if distances is not None and self.continuity_cdps is not None:
                unknowns[0], root = solve_lateral(equations, np.exp(-distances / self.continuity_cdps))
            elif self.blockiness:
                unknowns[members] = solve_blocky(equations, prior, batch, basis, self.blockiness)
            else:
                unknowns[members] = equations.solve(self.iterations)
            if self.uncertainty and is_gaussian:
                moments_of[members] = len(moments)
                moments.append(moments_in_time(equations.root if root is None else root, prior, batch, basis))
        curves = add_to_background(batch.background, prior, basis.at(batch.time), unknowns)
        distinct = np.array(moments, unknowns.dtype) if moments else None
        return Solution(curves, diagnostics, moments=distinct, moments_of=moments_of)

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
