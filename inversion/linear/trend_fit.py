"""Rock trends from the data: their posterior under the linear model, shared by some windows of some gathers.

A survey's `trends.uncertainty` scales the prior: 0 for a log's own or the tied wells' trends, 0.9 for another
well's, and 1 for generic ones. The fit is made to as many as 8 windows of 8 CDPs, so chunks do not change it, and
each realisation has its own. The evidence counts for less as the modelling error grows. `joint` fits the trends to
PP alone if PS more than doubles the modelling error.

Each estimate reports `trend_zp_spread`, `trend_k`, `trend_m`, `trend_zs_residual`, `trend_rho_residual`,
`trend_residual_correlation` and `trend_correlation_ms`, each with a `_std`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...geodata.arrays import Floats, Integers
from ...geodata.survey import RockTrends
from ..batches.batch import Batch
from ..protocol import calibration_cdps
from . import thresholds, trend_model
from .equations import Reflectors, linear_rows
from .evidence import Belief, Evidence, Mixture, Option, Stepper, stacked_diagonally
from .model_space import CosineBasis, Prior, gaussian_prior, margin_for_tails
from .shared_fit import mean_vp_vs
from .smooth_error import LEAST_ERROR, ErrorSettings, error_levels
from .trend_model import COUNT, block_matrix, trend_blocks, trend_prior, trend_slopes, trends_at
from .windows import windows_of

_MOST_STEPS = 8
# These hold the trends' parameters, and then the logarithm of a factor on the measured modelling error.
_BOUNDS = np.append(trend_model.LOWEST, -4), np.append(trend_model.HIGHEST, 4)
_STEP_LIMITS = np.append(trend_model.STEP_LIMITS, 1.0)


@dataclass(frozen=True, eq=False)
class _Rows:
    """One window's equations in the cosine coefficients, with its noise, and its modelling error apart."""

    basis: CosineBasis
    matrix: Floats
    data: Floats
    noise: Floats
    error: Floats
    share: float
    levels: Floats

    @classmethod
    def of(cls, batch: Batch, chosen: ErrorSettings) -> "tuple[_Rows, float] | None":
        """Return the rows of a batch's gathers, and the spread of ln Zp that the strength of their PP data suggests."""
        basis = CosineBasis.covering(batch, margin=margin_for_tails(batch))
        plain = Prior(np.eye(3), np.eye(basis.size))
        parts = [
            linear_rows(batch, r, Reflectors.of(batch, r, basis), basis, plain) for r in batch.recordings
        ]
        measured = error_levels(batch, chosen)
        used = np.flatnonzero(measured[0].snr >= thresholds.LEAST_SNR)
        if not parts[0].data.size or not used.size:
            return None
        # The gathers share one factorisation, at the errors of the one whose noise is in the middle.
        middle = int(used[np.argsort(measured[0].filtered[used])[used.size // 2]])
        # The errors are shares of the signal that the trends predict, so the trends first take the data's strength.
        prior = gaussian_prior(batch.trends, basis, batch.time)
        root = np.kron(prior.mixing, prior.shapes)
        signals = [np.sum((part.matrix @ root[:, _terms(prior)]) ** 2, axis=1) for part in parts]
        power = (
            np.mean(np.sum(parts[0].data[used] ** 2, axis=1) / (1 + measured[0].snr[used] ** -2.0))
            / signals[0].sum()
        )
        pairs = list(zip(parts, measured, strict=True))
        error = max(float(measured[0].error[middle]), LEAST_ERROR * chosen.estimates_error)
        noise = stacked_diagonally((part.noise.noise_covariance(level, middle) for part, level in pairs))
        if measured[0].outside[middle]:
            noise += power * stacked_diagonally(part.noise.outside for part in parts)
        kept = np.flatnonzero(power * np.concatenate(signals) > thresholds.LEAST_SIGNAL * noise.diagonal())
        if not kept.size:
            return None
        among = np.ix_(kept, kept)
        levels = np.delete(root, _terms(prior), axis=1)
        rows = cls(
            basis,
            np.concatenate([part.matrix for part in parts])[kept],
            np.hstack([part.data[used] for part in parts]).T[kept].astype(float),
            noise[among],
            power * error**2 * stacked_diagonally(part.noise.unit_error for part in parts)[among],
            error,
            power * levels @ levels.T,
        )
        return rows, float(np.log(power * batch.trends.covariance[0, 0]) / 2)

    def score(self, parameters: Floats, like: RockTrends) -> tuple[Floats, Floats]:
        """Return the evidence's gradient and information by the trends' parameters, and then the log of the error."""
        rock, frequencies = parameters[:COUNT], self.basis.frequencies
        prior = block_matrix(trend_blocks(rock, like, frequencies)) + self.levels
        error = np.exp(2 * parameters[COUNT]) * self.error
        evidence = Evidence(self.matrix, np.linalg.cholesky(prior), self.noise + error, self.data)
        slopes = [*evidence.by_prior(trend_slopes(rock, like, frequencies)), evidence.by_noise(2 * error)]
        return np.array([slope.evidence for slope in slopes]), evidence.information(slopes)


def _terms(prior: Prior) -> Integers:
    """Return the places of the cosine terms among a prior's unknowns, which also hold the levels outside."""
    terms, count = prior.shapes.shape
    return np.arange(prior.size).reshape(3, count)[:, :terms].ravel()


def fit_trends(batches: Sequence[Batch], chosen: ErrorSettings) -> Belief:
    """Return the posterior of the trends' parameters, from a few windows spread over some batches.

    PS that is misplaced or miscalibrated would pass for other rock. It is left out if it brings much modelling error.
    """
    belief, error = _fitted(batches, chosen)
    if len(batches[0].recordings) == 1 or error < thresholds.LARGE_ERROR:
        return belief
    from_pp, own_error = _fitted([replace(one, recordings=one.recordings[:1]) for one in batches], chosen)
    return from_pp if error > thresholds.MUCH_LARGER * own_error else belief


def _fitted(batches: Sequence[Batch], chosen: ErrorSettings) -> tuple[Belief, float]:
    """Return that posterior from all the batches' recordings, and the modelling error that goes with it."""
    like, windows = batches[0].trends, [window for batch in batches for window in windows_of(batch)]
    windows = [windows[index] for index in calibration_cdps(len(windows))]
    options = trend_prior(like, mean_vp_vs(batches), chosen)
    centre = np.array(options[0].means)
    centred = trends_at(centre, like)
    found = [
        _Rows.of(replace(window, trends=centred), chosen) for window in windows if np.any(options[0].spreads)
    ]
    found = [pair for pair in found if pair is not None]
    if not found:
        return Belief(centre, np.diag(np.square(options[0].spreads))), 0.0
    prior = Mixture.of(
        [options, [Option(1.0, [0.0], [thresholds.LOG_ERROR_FACTOR_SPREAD * chosen.estimates_error])]]
    )
    parameters, stepper = np.append(centre, 0.0), Stepper(_STEP_LIMITS)
    parameters[0] = np.clip(
        np.mean([spread for _, spread in found]), trend_model.LOWEST[0], trend_model.HIGHEST[0]
    )
    error = np.mean([rows.share for rows, _ in found])
    steps = 0
    while True:
        gradients, informations = zip(*(rows.score(parameters, like) for rows, _ in found), strict=True)
        gradient, information = np.sum(gradients, axis=0), np.sum(informations, axis=0)
        biases = thresholds.TREND_BIASES * error * np.exp(max(parameters[COUNT], 0))
        blurring = np.linalg.inv(np.eye(COUNT + 1) + information * biases**2)
        belief = prior.posterior(parameters, blurring @ gradient, blurring @ information)
        step = stepper.step(belief.mean.clip(*_BOUNDS) - parameters)
        parameters = parameters + step
        is_settled = np.all(
            np.abs(step)
            <= np.maximum(thresholds.SETTLED * belief.spreads, thresholds.NEGLIGIBLE * _STEP_LIMITS)
        )
        if (steps := steps + 1) == _MOST_STEPS or is_settled:
            found_error = float(error * np.exp(parameters[COUNT]))
            return Belief(parameters[:COUNT], belief.covariance[:COUNT, :COUNT]), found_error
