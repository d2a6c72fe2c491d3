"""Gauss-Newton descent on the posterior of one window of one gather.

Each step takes the Gaussian posterior of the PP data as the prior of the PS data. PP is nearly linear, so that
posterior is seldom renewed, and the few PS rows are fitted in their own, smaller space.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, eigh, solve_triangular

from ...geodata.arrays import Floats
from ..linear.noise import NoiseLevel
from .calibration import Calibration, PsPrediction, rotated_back
from .forward import LayerModel, Observation, Splitting

# A step that would lower the χ² by less than this moves the answer by a small part of its uncertainty.
_CONVERGED = 0.5
_NEARLY_CONVERGED = 5.0
_HALVINGS = 6
WEIGHT_RAMP = (1 / 16, 1 / 6, 1 / 2.5, 1.0)
_NO_SPLITTING = Splitting()


def _solve_lower(root: Floats, values: Floats) -> Floats:
    return solve_triangular(root, values, lower=True, check_finite=False) if values.size else values


def log_determinant(root: Floats) -> float:
    """Return ln det of a matrix from its Cholesky factor."""
    return 2 * float(np.sum(np.log(root.diagonal())))


@dataclass(frozen=True, eq=False)
class Precision:
    """The inverse of the prior's covariance, and the logarithm of its determinant."""

    matrix: Floats
    log_determinant: float


@dataclass(frozen=True, eq=False)
class Problem:
    """χ² = |PP residual|² + weight² |PS residual|² + (x − mean)ᵀ precision (x − mean), with whitened residuals.

    Attributes
    ----------
    ps_data
        (2, row): the PS rows, and those of the Hilbert transform of the traces.
    levels
        The noise and modelling error of PP and of PS.
    """

    model: LayerModel
    pp: Observation
    ps: Observation
    ps_data: Floats
    levels: list[NoiseLevel]
    mean: Floats
    prior: Precision

    @cached_property
    def pp_root(self) -> Floats:
        """The Cholesky factor of the covariance of the PP rows' errors."""
        return np.linalg.cholesky(self.pp.noise.covariance(self.levels[0], 0))

    @cached_property
    def ps_covariances(self) -> tuple[Floats, Floats]:
        """The covariance of the PS rows' noise, and that of their modelling error at a gain of 1."""
        noise = self.ps.noise.covariance(replace(self.levels[1], error=np.zeros(1)), 0)
        return noise, self.ps.noise.covariance(self.levels[1], 0) - noise

    def with_error(self, error: Floats) -> "Problem":
        """Return the problem with another modelling error in both modes."""
        return replace(self, levels=[replace(level, error=error) for level in self.levels])


@dataclass(frozen=True, eq=False)
class PpPosterior:
    """The prior and the PP rows, linearised: their whitened Jacobian, and the Hessian with its Cholesky factor."""

    jacobian: Floats
    hessian: Floats
    root: Floats

    @classmethod
    def at(cls, problem: Problem, unknowns: Floats, share: float) -> "PpPosterior":
        """Return the posterior linearised about some unknowns."""
        jacobian = _solve_lower(
            problem.pp_root, problem.pp.jacobian(problem.model, unknowns, _NO_SPLITTING, share)
        )
        hessian = problem.prior.matrix + jacobian.T @ jacobian
        return cls(jacobian, hessian, cho_factor(hessian, lower=True, check_finite=False)[0])


@dataclass(frozen=True, eq=False)
class Fit:
    """One iterate of the descent. Its residuals and derivatives are computed when first needed.

    `weight` multiplies the PS rows, and `given_pp` may be linearised about an earlier point.
    """

    problem: Problem
    unknowns: Floats
    calibration: Calibration
    given_pp: PpPosterior
    weight: float = 1.0
    iterations: int = 0
    converged: bool = False

    @cached_property
    def pp_residual(self) -> Floats:
        """The whitened PP rows less the model's."""
        problem = self.problem
        predicted = problem.pp.predicted(
            problem.model, self.unknowns, _NO_SPLITTING, self.calibration.multiples
        )
        return _solve_lower(problem.pp_root, problem.pp.data - predicted)

    @cached_property
    def ps_predicted(self) -> Floats:
        """The model's PS rows, at a gain of 1."""
        return self.problem.ps.predicted(
            self.problem.model, self.unknowns, self.calibration.splitting, self.calibration.multiples
        )

    @cached_property
    def ps_jacobian(self) -> Floats:
        """The derivative of those rows."""
        return self.problem.ps.jacobian(
            self.problem.model, self.unknowns, self.calibration.splitting, self.calibration.multiples
        )

    def ps_whitened(self, values: Floats) -> Floats:
        """Return PS rows at a gain of 1 in units of their error, before the weight."""
        return _solve_lower(self._ps_root, values)

    @cached_property
    def ps_residual(self) -> Floats:
        """The whitened, calibrated PS rows less the model's, before the weight."""
        data = rotated_back(self.problem.ps_data, self.calibration.phase) / self.calibration.gain
        return self.ps_whitened(data - self.ps_predicted)

    @cached_property
    def chi_squared(self) -> float:
        """The quantity that the descent lowers."""
        return self._pp_chi_squared + self.weight**2 * float(self.ps_residual @ self.ps_residual)

    @cached_property
    def hessian(self) -> Floats:
        """The posterior's precision."""
        jacobian = self.weight * self.ps_whitened(self.ps_jacobian)
        return self.given_pp.hessian + jacobian.T @ jacobian

    @cached_property
    def pp_deviance(self) -> float:
        """−2 ln evidence of the PP data, less a constant."""
        determinants = log_determinant(self.given_pp.root) + log_determinant(self.problem.pp_root)
        at_peak = self._pp_chi_squared - float(self._to_pp_peak @ self._to_pp_peak)
        return at_peak + determinants - self.problem.prior.log_determinant

    @cached_property
    def prediction(self) -> PsPrediction:
        """The PS rows that carry the signal, predicted from PP alone, linearised about this point."""
        rows = self.problem.ps.is_strongest
        noise, error = (matrix[np.ix_(rows, rows)] for matrix in self.problem.ps_covariances)
        spread = self._ps_spread[:, rows]
        variance, directions = eigh(spread.T @ spread + error, noise, check_finite=False)
        mean = self.ps_predicted[rows] + self._to_pp_peak @ spread
        return PsPrediction(
            self.problem.ps_data[:, rows] @ directions, mean @ directions, np.maximum(variance, 0)
        )

    @property
    def has_ps(self) -> bool:
        """Whether the window has any PS rows."""
        return bool(self.problem.ps.noise.panels)

    def ps_deviance(self, inflation: Floats | float = 1.0) -> Floats:
        """Return −2 ln likelihood of the PS data given the PP data, with the variance of the PS noise inflated."""
        if not self.has_ps:
            return np.zeros(np.shape(inflation))
        return self.prediction.deviance(self.calibration.gain, self.calibration.phase, inflation)

    def changed(self, calibration: Calibration, weight: float) -> "Fit":
        """Return the same point with another calibration and weight, keeping what does not depend on them."""
        fit = replace(self, calibration=calibration, weight=weight)
        old = self.calibration
        if (calibration.splitting, calibration.multiples) == (old.splitting, old.multiples):
            kept = ("pp_residual", "ps_predicted", "ps_jacobian", "prediction", "_to_pp_peak", "_ps_spread")
            vars(fit).update({name: value for name, value in vars(self).items() if name in kept})
        return fit

    def on(self, problem: Problem) -> "Fit":
        """Return the same point of a changed problem, with PP linearised anew."""
        return replace(
            self, problem=problem, given_pp=PpPosterior.at(problem, self.unknowns, self.calibration.multiples)
        )

    def step(self) -> tuple["Fit", float]:
        """Return the fit after one step with a line search, and the fall in χ² that the full step promised."""
        spread = self.weight * self.ps_whitened(self._ps_spread.T)
        residual = self.weight * self.ps_residual
        innovation = residual - spread @ self._to_pp_peak
        move = (
            self._to_pp_peak + np.linalg.solve(spread @ spread.T + np.eye(len(spread)), innovation) @ spread
        )
        promised = float(move @ (self._to_pp_peak + residual @ spread))
        step = solve_triangular(self.given_pp.root, move, lower=True, trans=1, check_finite=False)
        for length in 0.5 ** np.arange(_HALVINGS):
            trial = replace(self, unknowns=self.unknowns + length * step, iterations=self.iterations + 1)
            vars(trial)["_ps_root"] = self._ps_root
            with np.errstate(all="ignore"):
                if trial.chi_squared < self.chi_squared:
                    return trial, promised
        return replace(self, iterations=self.iterations + 1), promised

    @cached_property
    def _pp_chi_squared(self) -> float:
        departure = self.unknowns - self.problem.mean
        return float(self.pp_residual @ self.pp_residual + departure @ self.problem.prior.matrix @ departure)

    @cached_property
    def _ps_root(self) -> Floats:
        noise, error = self.problem.ps_covariances
        return np.linalg.cholesky(noise / self.calibration.gain**2 + error)

    @cached_property
    def _to_pp_peak(self) -> Floats:
        """The step to the peak of the PP posterior, in variables that are independent and of variance 1 under it."""
        gradient = self.pp_residual @ self.given_pp.jacobian - self.problem.prior.matrix @ (
            self.unknowns - self.problem.mean
        )
        return _solve_lower(self.given_pp.root, gradient)

    @cached_property
    def _ps_spread(self) -> Floats:
        """The (variable, row) derivative of the PS rows by those variables."""
        return _solve_lower(self.given_pp.root, self.ps_jacobian.T)


def descend(fit: Fit, most: int, ramp: tuple[float, ...] = (1.0,)) -> Fit:
    """Take a step at each share of the PS weight in turn, then more until converged or `most` are taken."""
    weight, is_fresh = fit.weight, len(ramp) == 1
    for iteration in range(most):
        # Whatever the limit, the last step has the full weight.
        stage = min(max(iteration, len(ramp) - most + iteration), len(ramp) - 1)
        before = fit.changed(fit.calibration, weight * ramp[stage])
        fit, promised = before.step()
        fall = before.chi_squared - fit.chi_squared if stage == len(ramp) - 1 else np.inf
        if is_fresh and fall < _CONVERGED:
            return replace(fit, converged=promised < 20 * _CONVERGED)
        if is_fresh := fall < _NEARLY_CONVERGED:
            fit = fit.on(fit.problem)
    return replace(fit, converged=False)
