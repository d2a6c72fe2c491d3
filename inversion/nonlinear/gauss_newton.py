"""Gauss-Newton descent on the coupled posterior, and the test of whether its PS data belong to its PP data."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ...geodata.arrays import Floats
from .forward import LayerModel, Observation

# A step that would lower the χ² by less than this moves the answer by a small part of its uncertainty.
_CONVERGED = 0.5
_HALVINGS = 6
_INFLATIONS = 2.0 ** np.arange(11)
# Thresholds on 2 ln(Bayes factor) for inflating the PS noise, and for accepting PS.
_EVIDENCE_TO_INFLATE = 12.0
_EVIDENCE_TO_ACCEPT = 10.0
# The same, to prefer the looser of two priors: what is commonly called positive evidence.
_EVIDENCE_FOR_LOOSER_PRIOR = 2.0


@dataclass(frozen=True, eq=False)
class Descent:
    """Where a descent ended, with the Hessian there."""

    unknowns: Floats
    hessian: Floats
    iterations: int
    converged: bool


@dataclass(frozen=True, eq=False)
class Posterior:
    """χ² = |PP residual|² + weight² |PS residual|² + (x − mean)ᵀ precision (x − mean)."""

    model: LayerModel
    pp: Observation
    ps: Observation
    mean: Floats
    precision: Floats

    def descend(self, unknowns: Floats, weights: list[float], most: int) -> Descent:
        """Take a step at each PS weight in turn, then more at the last until converged or `most` are taken."""
        residuals = self._residuals(unknowns)
        hessian, pp_jacobian, pp_hessian = self.precision, np.zeros(0), self.precision
        for iteration in range(most):
            # Whatever the limit, the last step has the final weight.
            stage = min(max(iteration, len(weights) - most + iteration), len(weights) - 1)
            weight = weights[stage]
            # While the PS weight still rises, the nearly linear PP rows can keep their derivatives.
            if iteration == 0 or stage == len(weights) - 1:
                pp_jacobian = self.pp.jacobian(self.model, unknowns)
                pp_hessian = self.precision + pp_jacobian.T @ pp_jacobian
            ps_jacobian = weight * self.ps.jacobian(self.model, unknowns)
            hessian = pp_hessian + ps_jacobian.T @ ps_jacobian
            gradient = residuals[0] @ pp_jacobian + weight * residuals[1] @ ps_jacobian
            gradient -= self.precision @ (unknowns - self.mean)
            step = cho_solve(cho_factor(hessian, check_finite=False), gradient, check_finite=False)
            before = self._chi2(unknowns, residuals, weight)
            for length in 0.5 ** np.arange(_HALVINGS):
                with np.errstate(all="ignore"):
                    trial = self._residuals(unknowns + length * step)
                if self._chi2(unknowns + length * step, trial, weight) < before:
                    unknowns, residuals = unknowns + length * step, trial
                    break
            if stage == len(weights) - 1 and before - self._chi2(unknowns, residuals, weight) < _CONVERGED:
                return Descent(unknowns, hessian, iteration + 1, bool(step @ gradient < 20 * _CONVERGED))
        return Descent(unknowns, hessian, most, False)

    def likeliest_ps_weight(self, fitted: Floats) -> float:
        """Return the PS weight under which the PS data are likeliest, given the PP data alone.

        The misfit alone cannot tell: PP leaves Zs so free that wrong PS data can still be fitted. So
        the PS rows that carry the signal are compared with their prediction from PP and its uncertainty,
        linearised about the fit. Their noise is inflated as far as the evidence asks. If they are about
        as likely to be unrelated to PP, the weight is 0.
        """
        rows = self.ps.is_strongest
        if not rows.any():
            return 1.0
        pp_jacobian, jacobian = (
            self.pp.jacobian(self.model, fitted),
            self.ps.jacobian(self.model, fitted)[rows],
        )
        pp_residual, ps_residual = self._residuals(fitted)
        factor = cho_factor(self.precision + pp_jacobian.T @ pp_jacobian, check_finite=False)
        spread = cho_solve(factor, jacobian.T, check_finite=False)
        to_pp_answer = pp_residual @ pp_jacobian - self.precision @ (fitted - self.mean)
        power, directions = np.linalg.eigh(jacobian @ spread)
        innovation = (ps_residual[rows] - to_pp_answer @ spread) @ directions
        deviance = _deviance(innovation, np.maximum(power, 0) + _INFLATIONS[:, None])

        # Unrelated data: noise, plus any amount of the rock's reflectivity, in the same directions.
        data = self.ps.data[rows] @ directions
        unrelated = _deviance(data, 1 + np.logspace(-3, 3, 25)[:, None] * np.maximum(power, 0))
        unrelated = min(
            unrelated.min(), _deviance(data, np.mean(data**2) + np.ones((1, data.size)) * 1e-9)[0]
        )
        if deviance.min() > unrelated - _EVIDENCE_TO_ACCEPT:
            return 0.0
        is_inflated = deviance.min() < deviance[0] - _EVIDENCE_TO_INFLATE
        return float(_INFLATIONS[np.argmin(deviance)] ** -0.5) if is_inflated else 1.0

    def choose_prior(self, descent: Descent, stricter: Floats) -> Descent:
        """Return the answer under a stricter prior's precision, unless the data are choose_prior under this one.

        Both evidences, and the move between the two answers, are linearised about the descent's end.
        """
        departure, change = descent.unknowns - self.mean, stricter - self.precision
        hessian = descent.hessian + change
        factor = cho_factor(hessian, check_finite=False)
        move = cho_solve(factor, change @ departure, check_finite=False)
        others = (np.linalg.cholesky(matrix) for matrix in (self.precision, descent.hessian, stricter))
        volumes = [2 * np.sum(np.log(root.diagonal())) for root in (factor[0], *others)]
        deviance = (departure - move) @ change @ departure + volumes[0] + volumes[1] - volumes[2] - volumes[3]
        return (
            descent
            if deviance > _EVIDENCE_FOR_LOOSER_PRIOR
            else replace(descent, unknowns=descent.unknowns - move, hessian=hessian)
        )

    def misfits(self, unknowns: Floats) -> list[float]:
        """Return the RMS residual of PP and of PS, in units of their noise."""
        return [
            float(np.sqrt(np.mean(rows**2))) if rows.size else np.nan for rows in self._residuals(unknowns)
        ]

    def _residuals(self, unknowns: Floats) -> tuple[Floats, Floats]:
        return self.pp.residual(self.model, unknowns), self.ps.residual(self.model, unknowns)

    def _chi2(self, unknowns: Floats, residuals: tuple[Floats, Floats], weight: float) -> float:
        pp, ps = residuals
        departure = unknowns - self.mean
        return float(pp @ pp + weight**2 * (ps @ ps) + departure @ self.precision @ departure)


def _deviance(values: Floats, variances: Floats) -> Floats:
    """Return −2 ln likelihood, less a constant, of independent Gaussian values under each row of variances."""
    return np.sum(values**2 / variances + np.log(variances), axis=1)
