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
from ..protocol import ANY_CHUNK
from .equations import NormalEquations, Reflectors, Rows, equations_of, linear_rows
from .model_space import BAND_MARGIN, CosineBasis, Prior, gaussian_prior, hampson_variables, moments_in_time
from .noise import BayesianSettings, NoiseLevel, noise_levels, with_settings
from .sharp_priors import BLOCKY_MARGIN, neighbourhoods, solve_blocky, solve_lateral
from .windows import in_windows


@settings
class Simultaneous(BayesianSettings):
    """The settings of a linear inversion for all three properties at once.

    Parameters
    ----------
    prewhitening : (float, float, float), optional
        Fixed damping of ln Zp, ΔLs and ΔLd, each a share of ln Zp's mean diagonal, in place of the
        measured noise and the prior. Anderson used (0.25, 0.25, 1).
    iterations : int, optional
        Stop conjugate gradients after this many. By default the system is solved exactly.
    uncertainty : bool, default True
        Whether to give each property's posterior standard deviation. Only a Gaussian prior has one.
    blockiness : float, default 0
        The weight of a total-variation prior: 0 is smooth, and 1 suits thick, even beds.
    continuity_cdps : float, optional
        The distance, in CDPs, over which the rock is correlated along the horizons. By default it is not.
    continuity_radius : int, default 3
        How many CDPs to each side are then used, up to 10.
    """

    prewhitening: tuple[Positive, Positive, Positive] | None = None
    iterations: Count | None = None
    uncertainty: bool = True
    blockiness: NotNegative = 0.0
    continuity_cdps: Positive | None = None
    continuity_radius: Annotated[Count, Field(le=10)] = 3

    @property
    def halo_cdps(self) -> int:
        """How many neighbouring CDPs to each side the answer depends on."""
        return self.continuity_radius if self.continuity_cdps else 0

    @property
    def chunk_cdps(self) -> int:
        """The most CDPs in a chunk. The sharper priors solve one gather at a time."""
        return 128 if self.continuity_cdps or self.blockiness else ANY_CHUNK


def invert_simultaneously(
    survey: Survey,
    chosen: Simultaneous,
    weights: dict[Mode, float],
    prepare: Callable[[Batch], Batch] = lambda batch: batch,
) -> xr.Dataset:
    """Invert a survey with a weight on each mode's rows, after `prepare` has changed each batch."""
    if sum(map(bool, (chosen.prewhitening, chosen.blockiness, chosen.continuity_cdps))) > 1:
        raise UnsuitableError(
            "prewhitening, blockiness and continuity_cdps each replace the prior: set only one"
        )

    def solve(batch: Batch, distances: Floats | None = None) -> Solution:
        prepared = prepare(with_settings(batch, chosen))
        return in_windows(prepared, lambda part: _solve(part, chosen, list(weights.values()), distances))

    if chosen.continuity_cdps is None:
        return invert_angle_gathers(survey, tuple(weights), solve, linear=not chosen.blockiness)
    with blas_threads_for(survey, linear=False):
        near = neighbourhoods(survey, tuple(weights), chosen.continuity_radius)
        return assemble(survey, [(np.array([n.index]), solve(n.batch, n.distances)) for n in near])


def pp_coefficients(batch: Batch, basis: CosineBasis, snr: float | None = None) -> Floats:
    """Return the (3, term) cosine coefficients from the PP data of a single gather."""
    batch = replace(batch, recordings=batch.recordings[:1])
    prior, (equations,) = _equations(batch, replace(basis, oversampling=1), noise_levels(batch, snr), [1])
    return prior.coefficients(equations.solve()[0])


def _solve(
    batch: Batch, chosen: Simultaneous, weights: Sequence[float], distances: Floats | None
) -> Solution:
    """Invert one window of every gather. Given `distances`, invert the first, with the rest as its neighbours."""
    basis = CosineBasis.covering(batch, margin=BLOCKY_MARGIN if chosen.blockiness else BAND_MARGIN)
    inverted = batch if distances is None else batch.single(0)
    levels = noise_levels(inverted, chosen.snr)
    diagnostics = {f"{r.mode}_snr": level.snr for r, level in zip(batch.recordings, levels, strict=True)}
    levels = [level.repeated(batch.count) for level in levels]
    prior, systems = _equations(batch, basis, levels, weights, chosen.prewhitening)
    unknowns = np.zeros((inverted.count, prior.scale.size), batch.recordings[0].working_type)
    is_gaussian = chosen.prewhitening is None and not chosen.blockiness
    shape = (inverted.count, 4, batch.time.size)
    moments = np.empty(shape, unknowns.dtype) if chosen.uncertainty and is_gaussian else None
    for equations in systems:
        members, root = equations.members[: inverted.count], None
        if distances is not None and chosen.continuity_cdps is not None:
            unknowns[0], root = solve_lateral(equations, np.exp(-distances / chosen.continuity_cdps))
        elif chosen.blockiness:
            unknowns[members] = solve_blocky(equations, prior, batch, basis, chosen.blockiness)
        else:
            unknowns[members] = equations.solve(chosen.iterations)
        if moments is not None:
            moments[members] = moments_in_time(equations.root if root is None else root, prior, batch, basis)
    curves = add_to_background(batch.background, prior, basis.at(batch.time), unknowns)
    return Solution(curves, diagnostics, moments=moments)


def _equations(
    batch: Batch,
    basis: CosineBasis,
    levels: list[NoiseLevel],
    weights: Sequence[float],
    prewhitening: Sequence[float] | None = None,
) -> tuple[Prior, Iterable[NormalEquations]]:
    prior = gaussian_prior(batch.trends, basis)
    if prewhitening is not None:
        prior = hampson_variables(batch.trends, basis)
        levels = [NoiseLevel.uniform(batch.count)] * len(levels)
    rows = [Rows.none(batch.count, prior)]
    for recording, level, weight in zip(batch.recordings, levels, weights, strict=True):
        if weight > 0:
            reflectors = Reflectors.of(batch, recording, basis)
            rows += linear_rows(recording, reflectors, basis, prior, level.scaled(weight**-2))
    return prior, equations_of(rows, prewhitening)


def add_to_background(background: Floats, prior: Prior, cosines: Floats, unknowns: Floats) -> Floats:
    """Return the (gather, property, time) logarithms from the prior's unknowns."""
    coefficients = prior.coefficients(unknowns)
    curves = coefficients.reshape(-1, cosines.shape[1]) @ cosines.T.astype(unknowns.dtype)
    curves = curves.reshape(len(unknowns), *background.shape)
    curves += background.astype(curves.dtype)
    return curves
