"""Hampson's simultaneous inversion: the settings that its backends share, and the solve of one window."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np
import xarray as xr
from pydantic import Field
from scipy.linalg import solve_triangular

from ...geodata.arrays import Floats, Integers, blocks
from ...geodata.settings import Count, NotNegative, Positive, settings
from ..batches.batch import Batch, Solution
from ..batches.sampling import Sampling
from ..protocol import ANY_CHUNK
from . import thresholds
from .blocky import BLOCKY_MARGIN, solve_blocky
from .equations import (
    NormalEquations,
    Reflectors,
    Rows,
    equations_of,
    linear_rows,
    misfits,
    prewhitened_equations,
)
from .lateral import solve_lateral
from .model_space import (
    CosineBasis,
    Prior,
    Uncertainty,
    Unseen,
    gaussian_prior,
    hampson_variables,
    margin_for_tails,
)
from .noise import NoiseLevel, noise_levels
from .own_backgrounds import Answers, OwnBackgrounds
from .smooth_error import MAX_ERROR, ErrorSettings, error_levels, raised


@settings
class Simultaneous(ErrorSettings, Sampling):
    """The settings of a linear inversion for all three properties at once.

    Parameters
    ----------
    prewhitening : (float, float, float), optional
        Fixed damping of ln Zp, ΔLs and ΔLd, in place of the measured noise and the prior. Anderson used (0.25,
        0.25, 1). His thesis does not define it, so each is, as usual, a share of the zero-lag autocorrelation of
        the operator on ln Zp, summed over the traces. The same share therefore damps more at a coarser sampling.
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


def pp_coefficients(batch: Batch, basis: CosineBasis, level: NoiseLevel | None = None) -> Floats:
    """Return the (3, term) cosine coefficients from the PP data of a single gather.

    With a `level` they are those of `Prestack`. Without, they allow for neither smooth error nor outer levels.
    """
    batch, basis = replace(batch, recordings=batch.recordings[:1]), replace(basis, oversampling=1)
    prior = gaussian_prior(batch.trends, basis, batch.time if level else None)
    levels = [level] if level else noise_levels(batch, None)
    (equations,) = equations_of(_rows(batch, basis, prior), levels, np.arange(1))
    return prior.coefficients(equations.solve()[0])


def _rows(batch: Batch, basis: CosineBasis, prior: Prior) -> list[Rows]:
    return [linear_rows(batch, r, Reflectors.of(batch, r, basis), basis, prior) for r in batch.recordings]


@dataclass(frozen=True, eq=False)
class _Window:
    """The equations of one window of a batch. Given `distances`, its first gather's neighbours are the rest."""

    batch: Batch
    chosen: Simultaneous
    basis: CosineBasis
    prior: Prior
    rows: list[Rows]
    distances: Floats | None
    prewhitened: Floats | None

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """The way to the posterior moments, if they are wanted and the prior is Gaussian."""
        has_moments = self.chosen.uncertainty and self.prewhitened is None and not self.chosen.blockiness
        return Uncertainty.of(self.prior, self.batch, self.basis) if has_moments else None

    @cached_property
    def _own_backgrounds(self) -> OwnBackgrounds:
        return OwnBackgrounds.of(self.batch, self.rows[0], self.basis, self.prior)

    def answers(self, levels: list[NoiseLevel], gathers: Integers) -> Iterator[tuple[Answers, Answers]]:
        """Yield the usual prior's answers, by which the errors are judged, with those of the chosen prior."""
        if self.batch.backgrounds is not None:
            for usual in self._own_backgrounds.answers(levels[0], gathers, self.uncertainty):
                yield usual, usual
            return
        alone = self.distances is None
        for equations in equations_of(self.rows, levels, gathers if alone else np.arange(self.batch.count)):
            mean, (other, root) = equations.solve(), self._other_answer(equations)
            members, moments = (
                equations.members[: None if alone else 1],
                self.uncertainty and self.uncertainty.moments(root),
            )
            usual = Answers(members, mean, misfits(equations, mean, self.rows), moments, root)
            yield (
                usual,
                usual
                if other is None
                else Answers(members, other, misfits(equations, other, self.rows), moments, root),
            )

    def deviations(self, gather: int, root: Floats, unseen: Unseen) -> Floats:
        """Return (sample, 3, time) draws from one gather's posterior, less its mean."""
        assert self.batch.draws
        rng, count = self.batch.draws.generator(gather, self.batch.time), self.batch.draws.count
        noise = rng.standard_normal((count, len(root)), np.float32)
        unknowns = solve_triangular(
            root.astype(np.float32), noise.T, lower=True, trans=1, check_finite=False
        ).T
        rest = unseen.deviations(self.batch, self.basis, gather, rng, count)
        return add_to_background(rest, self.prior, self.basis.at(self.batch.time), unknowns)

    def _other_answer(self, equations: NormalEquations) -> tuple[Floats | None, Floats]:
        """Return the unknowns, unless they are the usual prior's, and their precision's Cholesky factor."""
        chosen = self.chosen
        if self.distances is not None and chosen.continuity_cdps is not None:
            return solve_lateral(equations, np.exp(-self.distances / chosen.continuity_cdps))
        if chosen.blockiness:
            return solve_blocky(
                equations, self.prior, self.batch, self.basis, chosen.blockiness
            ), equations.root
        if self.prewhitened is not None:
            return self.prewhitened[equations.members], equations.root
        return equations.solve(chosen.iterations) if chosen.iterations else None, equations.root


def solve_window(
    batch: Batch, chosen: Simultaneous, weights: Sequence[float], distances: Floats | None, bias: float
) -> Solution:
    """Invert one window of every gather. Given `distances`, invert the first, with the rest as its neighbours.

    A gather that does not fit within its errors is solved again with a larger modelling error. `bias` is the spread
    of the background's error in ln Vp/Vs.
    """
    basis = CosineBasis.covering(
        batch, margin=BLOCKY_MARGIN if chosen.blockiness else margin_for_tails(batch)
    )
    prior, count = gaussian_prior(batch.trends, basis, batch.time), batch.count if distances is None else 1
    rows = _rows(batch, basis, prior)
    sizes, scale = np.array([len(part.matrix) for part in rows]), np.array(weights)[:, None]
    measured = error_levels(batch if distances is None else batch.single(0), chosen)
    prewhitened = None if chosen.prewhitening is None else _prewhitened(batch, basis, prior, chosen, weights)
    window = _Window(batch, chosen, basis, prior, rows, distances, prewhitened)

    unknowns = np.zeros((count, prior.size), batch.recordings[0].working_type)
    moments = np.empty((count, 4, batch.time.size), unknowns.dtype) if window.uncertainty else None
    misfit, chi_squared, first = np.zeros((len(rows), count)), np.zeros(count), None
    error, pending = measured[0].error.copy(), np.arange(count)
    roots: dict[int, Floats] = {}
    while pending.size:
        levels = [
            replace(m, error=error).scaled(w**-2).repeated(batch.count)
            for m, w in zip(measured, weights, strict=True)
        ]
        for usual, answer in window.answers(levels, pending):
            members, of_data = answer.members, sizes @ np.nan_to_num(usual.misfits / scale) ** 2
            total = of_data + np.vecdot(usual.unknowns, usual.unknowns)
            chi_squared[members] = total[:count] / max(sizes.sum(), 1)
            unknowns[members], misfit[:, members] = answer.unknowns, (answer.misfits / scale)[:, :count]
            if moments is not None:
                moments[members] = answer.moments
                if batch.draws and answer.root is not None:
                    roots |= dict.fromkeys(members.tolist(), answer.root)
        first = chi_squared.copy() if first is None else first
        pending = np.flatnonzero(
            (chi_squared > thresholds.MAX_CHI_SQUARED) & (error < MAX_ERROR) & chosen.estimates_error
        )
        error[pending] = raised(error[pending])

    unseen = Unseen(error * measured[0].outside, bias)
    if moments is not None and (bias or unseen.error.any()):
        moments += unseen.moments(batch.trends)
    diagnostics = {
        "modelling_error": error,
        "angle_correlation": measured[0].correlation,
        "chi_squared": first,
    }
    for recording, level, values in zip(batch.recordings, measured, misfit, strict=True):
        diagnostics |= {f"{recording.mode}_snr": level.snr, f"{recording.mode}_misfit": values}
    background = batch.background if batch.backgrounds is None else batch.backgrounds
    curves = add_to_background(background, prior, basis.at(batch.time), unknowns)
    deviations = (
        np.stack([window.deviations(one, roots[one], unseen) for one in range(count)]) if roots else None
    )
    return Solution(curves, diagnostics, moments=moments, deviations=deviations)


def is_unfitted(estimate: xr.Dataset) -> xr.DataArray:
    """Return which gathers did not fit within their first errors."""
    return estimate["chi_squared"] > thresholds.MAX_CHI_SQUARED


def _prewhitened(
    batch: Batch, basis: CosineBasis, prior: Prior, chosen: Simultaneous, weights: Sequence[float]
) -> Floats:
    """Return the answers under fixed damping in Hampson's variables, as a prior's (gather, unknown) unknowns."""
    variables = hampson_variables(batch.trends, basis)
    rows = _rows(batch, basis, variables)
    equations = prewhitened_equations(rows, weights, chosen.prewhitening or (), batch.recordings[0])
    components = np.linalg.solve(prior.mixing, variables.coefficients(equations.solve(chosen.iterations)))
    return (components @ np.linalg.pinv(prior.shapes).T).reshape(batch.count, -1)


def add_to_background(background: Floats, prior: Prior, cosines: Floats, unknowns: Floats) -> Floats:
    """Return the (gather, property, time) logarithms from the prior's unknowns."""
    shapes = (cosines @ prior.shapes).astype(unknowns.dtype)
    mixing, background = prior.mixing.astype(unknowns.dtype), background.astype(unknowns.dtype)
    curves = np.empty((len(unknowns), *background.shape[-2:]), unknowns.dtype)
    for block in blocks(len(unknowns)):
        mixed = mixing @ unknowns[block].reshape(-1, mixing.shape[1], shapes.shape[1])
        np.matmul(mixed.reshape(-1, shapes.shape[1]), shapes.T, out=curves[block].reshape(-1, len(shapes)))
        curves[block] += background if background.ndim == 2 else background[block]
    return curves
