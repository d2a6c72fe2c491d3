"""The evidence of a linear Gaussian model, and the posterior of the parameters that its prior and errors depend on.

The data are d = J x + e, with x ~ N(0, C) and e ~ N(0, N), so d ~ N(0, K) with K = J C Jᵀ + N. The logarithm of
that density is the evidence. Its curvature is taken as the "average information", which needs no more traces.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag, cho_solve, cholesky, get_blas_funcs, get_lapack_funcs, solve_triangular

from ...geodata.arrays import Floats


class Slope(NamedTuple):
    """What a change of one parameter does, for each column of data. Slopes add with `summed`.

    Attributes
    ----------
    evidence
        The derivative of the evidence.
    rows
        (row, column): the derivative of K, and of any mean, times K⁻¹ d.
    unknowns
        (unknown, column): the derivative of the posterior mean with K⁻¹ d held fixed.
    """

    evidence: float
    rows: Floats
    unknowns: Floats


def summed(slopes: Sequence[Slope]) -> Slope:
    """Return the slope of a parameter that acts in several ways."""
    evidence, rows, unknowns = zip(*slopes, strict=True)
    return Slope(sum(evidence), np.sum(rows, axis=0), np.sum(unknowns, axis=0))


def stacked_diagonally(covariances: Iterable[Floats]) -> Floats:
    """Return the covariance of independent sets of rows, from that of each."""
    return np.asarray(block_diag(*covariances))


@dataclass(frozen=True, eq=False)
class Evidence:
    """The model with the `operator` J, the lower Cholesky factor of C, the `noise` N, and (row, column) data."""

    operator: Floats
    prior_root: Floats
    noise: Floats
    data: Floats

    @cached_property
    def _scaled(self) -> Floats:
        (trmm,) = get_blas_funcs(["trmm"], [self.operator])
        return trmm(1.0, self.prior_root, self.operator.T, lower=True, trans_a=True).T

    @cached_property
    def root(self) -> Floats:
        """The lower Cholesky factor of K."""
        return cholesky(self._scaled @ self._scaled.T + self.noise, lower=True, check_finite=False)

    @cached_property
    def innovations(self) -> Floats:
        """Each row's departure from what the rows before it predict, in standard deviations."""
        return self.whitened(self.data)

    @property
    def deviance(self) -> float:
        """−2 times the evidence, less a constant."""
        return float(
            np.sum(self.innovations**2) + 2 * self.data.shape[1] * np.log(self.root.diagonal()).sum()
        )

    @cached_property
    def weights(self) -> Floats:
        """K⁻¹ d."""
        return solve_triangular(self.root, self.innovations, lower=True, trans=1, check_finite=False)

    @cached_property
    def mean(self) -> Floats:
        """The (unknown, column) posterior mean."""
        return self._to_unknowns(self.weights)

    def whitened(self, rows: Floats) -> Floats:
        """Return rows times the inverse of K's Cholesky factor."""
        return solve_triangular(self.root, rows, lower=True, check_finite=False)

    def spread(self, evaluation: Floats) -> tuple[Floats, Floats]:
        """Return A and B such that the posterior covariance of `evaluation @ x` is A Aᵀ − B Bᵀ."""
        before = evaluation @ self.prior_root
        return before, self.whitened(self._scaled @ before.T).T

    def deviations(self, count: int, rng: np.random.Generator) -> Floats:
        """Return (sample, unknown) draws from the posterior less its mean: the prior's, less what their data show."""
        prior = rng.standard_normal((len(self.prior_root), count))
        if self.data.size:
            data = self._scaled @ prior + np.linalg.cholesky(self.noise) @ rng.standard_normal(
                (len(self.noise), count)
            )
            prior -= self._scaled.T @ cho_solve((self.root, True), data, check_finite=False)
        return (self.prior_root @ prior).T

    def by_prior(self, blocks: Floats) -> list[Slope]:
        """Return the slopes of parameters that change C by (parameter, term, 3, 3) blocks.

        The unknowns start with the flattened (3, term) coefficients.
        """
        size, columns = blocks.shape[1], self.data.shape[1]
        operator = self.operator[:, : 3 * size]
        gradient = (operator.T @ self.weights).reshape(3, size, columns).swapaxes(0, 1)
        seen = self.whitened(operator).T.reshape(3, size, -1).swapaxes(0, 1)
        excess = gradient @ gradient.mT - columns * (seen @ seen.mT)
        moves = (blocks @ gradient).swapaxes(1, 2).reshape(len(blocks), 3 * size, columns)
        rest = ((0, self.operator.shape[1] - 3 * size), (0, 0))
        return [
            Slope(float(np.sum(block * excess)) / 2, operator @ move, np.pad(move, rest))
            for block, move in zip(blocks, moves, strict=True)
        ]

    def by_noise(self, change: Floats) -> Slope:
        """Return the slope of a parameter that changes N."""
        rows = change @ self.weights
        evidence = np.sum(self.weights * rows) - self.data.shape[1] * np.vdot(self._inverse, change)
        return Slope(float(evidence) / 2, rows, np.zeros(self.mean.shape))

    def by_operator(self, first: int, change: Floats, response: Floats) -> Slope:
        """Return the slope of a parameter that changes some rows of J, from the `first` on.

        `response` is the (row, column) change that it makes in those rows at the posterior mean.
        """
        part = slice(first, first + len(change))
        move = self.prior_root @ (self.prior_root.T @ (change.T @ self.weights[part]))
        rows = self.operator @ move
        rows[part] += response
        evidence = np.sum(self.weights[part] * response) - self.data.shape[1] * np.vdot(
            self._gain[part], change
        )
        return Slope(float(evidence), rows, move)

    def information(self, slopes: Sequence[Slope]) -> Floats:
        """Return the evidence's negative curvature by each pair of parameters."""
        whitened = self.whitened(np.hstack([slope.rows for slope in slopes]))
        by_parameter = (
            whitened.reshape(len(whitened), len(slopes), -1).swapaxes(0, 1).reshape(len(slopes), -1)
        )
        return by_parameter @ by_parameter.T / 2

    def sensitivity(self, slopes: Sequence[Slope]) -> Floats:
        """Return the (unknown, parameter) derivative of the posterior mean, for a single column of data."""
        rows = cho_solve((self.root, True), np.hstack([slope.rows for slope in slopes]), check_finite=False)
        return np.hstack([slope.unknowns for slope in slopes]) - self._to_unknowns(rows)

    def _to_unknowns(self, weights: Floats) -> Floats:
        return self.prior_root @ (self._scaled.T @ weights)

    @cached_property
    def _inverse(self) -> Floats:
        (potri,) = get_lapack_funcs(["potri"], [self.root])
        lower = potri(self.root, lower=True)[0]
        return lower + np.tril(lower, -1).T

    @cached_property
    def _gain(self) -> Floats:
        """K⁻¹ J C."""
        (trmm,) = get_blas_funcs(["trmm"], [self.operator])
        return trmm(1.0, self.prior_root, (self._inverse @ self._scaled).T, lower=True).T


class Option(NamedTuple):
    """One hypothesis for some parameters: its probability, and their independent Gaussian means and spreads."""

    probability: float
    means: Sequence[float] | Floats
    spreads: Sequence[float] | Floats


class Belief(NamedTuple):
    """A posterior's mean and covariance, and how much the evidence, averaged over the prior, exceeds that at hand."""

    mean: Floats
    covariance: Floats
    gain: float = 0.0

    @property
    def spreads(self) -> Floats:
        """The standard deviations."""
        return np.sqrt(self.covariance.diagonal().clip(0))


@dataclass(frozen=True, eq=False)
class Mixture:
    """A prior that is a sum of Gaussians, by (component, parameter). A spread of 0 fixes a parameter."""

    probabilities: Floats
    means: Floats
    spreads: Floats

    @classmethod
    def of(cls, groups: Sequence[Sequence[Option]]) -> "Mixture":
        """Return the prior of independent groups of parameters, each with its options."""
        choices = list(product(*groups))
        return cls(
            np.array([np.prod([option.probability for option in choice]) for choice in choices]),
            np.array([np.concatenate([option.means for option in choice]) for choice in choices], float),
            np.array([np.concatenate([option.spreads for option in choice]) for choice in choices], float),
        )

    def posterior(self, at: Floats, gradient: Floats, information: Floats) -> Belief:
        """Return the posterior, for an evidence that is quadratic about the parameters `at`."""
        offsets, scale = self.means - at, self.spreads[:, :, None] * self.spreads[:, None]
        precision = np.eye(at.size) + scale * information
        covariances, slopes = scale * np.linalg.inv(precision), gradient - offsets @ information
        moves = (covariances @ slopes[..., None])[..., 0]
        gains = (
            np.vecdot(offsets, gradient + slopes) + np.vecdot(slopes, moves) - np.linalg.slogdet(precision)[1]
        )
        gains = gains / 2 + np.log(self.probabilities)
        gain = float(np.logaddexp.reduce(gains))
        weights, means = np.exp(gains - gain), self.means + moves
        mean = weights @ means
        between = (means - mean).T * weights @ (means - mean)
        return Belief(mean, np.tensordot(weights, covariances, 1) + between, gain)


@dataclass
class Stepper:
    """Limits the steps of an iteration, and halves all later ones whenever a step undoes most of the last."""

    limits: Floats
    _rate: float = 1.0
    _last: Floats | None = None

    def step(self, wanted: Floats) -> Floats:
        """Return the step to take in place of a wanted one."""
        scaled = wanted / self.limits
        scaled /= max(1.0, float(np.abs(scaled).max()))
        if self._last is not None and scaled @ self._last < -0.4 * self._last @ self._last:
            self._rate /= 2
        self._last = scaled
        return self._rate * scaled * self.limits
