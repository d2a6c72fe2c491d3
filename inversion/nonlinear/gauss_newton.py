"""Gauss-Newton descent on the rock of some windows, and on the nuisances that they share.

Each step linearises every window about its rock. The rock can then be integrated out, which leaves the evidence of
the nuisances. They move to their posterior mean, and each window's rock moves to its own under them.

The evidence would be too sure of itself where the errors or the rock are not Gaussian. Its logarithm is therefore
divided by 1 + (ε / 0.3)², for a modelling error ε. For nuisances that set a strength, it is also divided by
(kurtosis − 1) / 2 of the PP traces, which discounts a few very strong reflections such as those of a washed-out
density log.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, eigh, solve_triangular

from ...geodata.arrays import Floats, Mask
from ...geodata.survey import RockTrends
from ..linear import trend_model
from ..linear.evidence import Belief, Evidence, Mixture, Slope, Stepper, stacked_diagonally, summed
from ..linear.noise import NoiseLevel
from . import thresholds
from .forward import LayerModel, Observation, Prediction
from .nuisances import HIGHEST, LOWEST, NAMES, STEP_LIMITS, Nuisances

_HALVINGS = 6
WEIGHT_RAMP = (1 / 16, 1 / 6, 1 / 2.5)
_OF_THE_WAVELET = ("log_gain", "phase", "log_bandwidth", "splitting", "slow_share")
_IS_TIMING = np.isin(NAMES, ("phase", "splitting", "slow_share", "multiples"))
_OF_THE_NUISANCES_ALONE = ("_prior_root", "_errors", "_error_roots")  # cached, and kept when the rock moves
_INFLATIONS = 2.0 ** np.arange(11)[:, None]


class Errors(NamedTuple):
    """The covariances of one mode's rows: of noise, of modelling error, and of reflections from beyond the model."""

    noise: Floats
    modelling: Floats
    outside: Floats

    @property
    def total(self) -> Floats:
        """Their sum."""
        return self.noise + self.modelling + self.outside


@dataclass(frozen=True, eq=False)
class Problem:
    """One window's data, with the parts of its errors and prior that no nuisance changes.

    Attributes
    ----------
    rows, errors, levels
        Of PP and of PS.
    mean, fixed_prior
        The unknowns' prior mean, and the covariance of the PS start time and of the levels outside the window.
    most_bias
        The largest spread of the background's error in ln Vp/Vs. With more, an end of a window can skip a cycle.
    """

    model: LayerModel
    rows: tuple[Observation, Observation]
    errors: tuple[Errors, Errors]
    trends: RockTrends
    mean: Floats
    fixed_prior: Floats
    levels: list[NoiseLevel]
    most_bias: float


@dataclass(frozen=True, eq=False)
class Fit:
    """One iterate of one window. `weight` multiplies the PS rows, and at 0 they are left out."""

    problem: Problem
    unknowns: Floats
    nuisances: Nuisances
    weight: float = 1.0
    iterations: int = 0
    converged: bool = False

    @property
    def has_ps(self) -> bool:
        """Whether any PS rows are fitted."""
        return bool(self.weight and self.problem.rows[1].data.size)

    @property
    def modelling_error(self) -> float:
        """The measured modelling error times the nuisances' factor, as a share of the signal."""
        return float(self.problem.levels[0].error[0] * np.exp(self.nuisances["log_error"]))

    @cached_property
    def predictions(self) -> list[Prediction]:
        """Those of PP and, if it is fitted, of PS."""
        rows = self.problem.rows[: 1 + self.has_ps]
        return [Prediction(one, self.problem.model, self.unknowns, self.nuisances) for one in rows]

    @cached_property
    def residuals(self) -> list[Floats]:
        """Each fitted mode's rows less the model's, in units of their errors."""
        pairs = zip(self._error_roots, self.predictions, strict=True)
        return [_solve_lower(root, one.rows.data - one.values) for root, one in pairs]

    @cached_property
    def chi_squared(self) -> float:
        """The quantity that the rock's steps lower."""
        departure = _solve_lower(self._prior_root, self.unknowns - self.problem.mean)
        return float(sum(part @ part for part in (departure, *self.residuals)))

    @cached_property
    def evidence(self) -> Evidence:
        """The window linearised about this point."""
        jacobian = np.concatenate([one.jacobian for one in self.predictions])
        data = np.concatenate([one.rows.data - one.values for one in self.predictions])
        data += jacobian @ (self.unknowns - self.problem.mean)
        noise = stacked_diagonally(errors.total for errors in self._errors)
        return Evidence(jacobian, self._prior_root, noise, data[:, None])

    @cached_property
    def peak(self) -> Floats:
        """The unknowns at the peak of the linearised posterior."""
        return self.problem.mean + self.evidence.mean[:, 0]

    @property
    def promise(self) -> float:
        """How far a step to that peak would lower the χ², if the window were linear."""
        return self.chi_squared - float(np.sum(self.evidence.innovations**2))

    @cached_property
    def ps_support(self) -> float:
        """2 ln(Bayes factor) for PS data that come from the same rock as PP, against unrelated data.

        The misfit of a joint fit cannot test PS, because PP leaves Zs free enough to fit wrong PS data. This can.
        Either way the noise may be larger than it seemed.
        """
        if not self.has_ps:
            return 0.0
        rows, errors = self.problem.rows[1], self._errors[1]
        strongest, among = rows.is_strongest, np.ix_(rows.is_strongest, rows.is_strongest)
        given_pp = self.evidence.root[-strongest.size :, -strongest.size :][strongest]
        variance, directions = eigh(given_pp @ given_pp.T, errors.noise[among], check_finite=False)
        surprise = given_pp @ self.evidence.innovations[-strongest.size :, 0] @ directions
        data, signal = rows.data[strongest] @ directions, np.maximum(variance - 1, 0)
        power = np.mean(data**2) + 1e-9
        others = 1 + np.logspace(-4, 1, 21)[:, None] * power * signal / (signal.mean() + 1e-30)
        unrelated = min(_deviances(data, others).min(), _deviances(data, np.full(data.size, power)).min())
        return float(unrelated - _deviances(surprise, signal + _INFLATIONS).min())

    @property
    def trust(self) -> Floats:
        """The share of the evidence for each nuisance that counts.

        It would all count if rock and errors were Gaussian. Modelling error is not, and nor are a few strong beds:
        they leave a strength less certain by (kurtosis − 1) / 2, but not a timing.
        """
        pp, error = self.problem.rows[0].recording, self.problem.levels[0].error[0]
        power = np.mean(np.nan_to_num(pp.traces[0]) ** 2, axis=0) + np.finfo(np.float32).tiny
        kurtosis = np.mean((power / power.mean()) ** 2) if power.size else 1.0
        error *= 1 - self.nuisances["multiples"] / 2
        return np.where(_IS_TIMING, 1, 2 / max(kurtosis - 1, 2)) / (
            1 + (error / thresholds.DOUBTFUL_ERROR) ** 2
        )

    def slopes(self, free: Mask) -> list[Slope]:
        """Return what each free nuisance does to the linearised window."""
        frequencies, names = self.problem.model.basis.frequencies, np.array(NAMES)[free].tolist()
        found: dict[str, Slope] = {}
        if not self.evidence.data.size:
            return []
        if free[: trend_model.COUNT + 1].any():
            blocks = trend_model.trend_slopes(self.nuisances.trends, self.problem.trends, frequencies)
            by_prior = self.evidence.by_prior(np.concatenate([blocks, 2 * self._bias_blocks[None]]))
            found = dict(zip(NAMES, by_prior, strict=False))
        return [found[name] if name in found else self._slope(name) for name in names]

    def stepped(self, nuisances: Nuisances, target: Floats) -> "Fit":
        """Return the fit under new nuisances, moved towards some unknowns as far as that lowers its χ²."""
        here = self if nuisances is self.nuisances else replace(self, nuisances=nuisances)
        for length in 0.5 ** np.arange(_HALVINGS):
            trial = replace(here, unknowns=self.unknowns + length * (target - self.unknowns))
            vars(trial).update({name: getattr(here, name) for name in _OF_THE_NUISANCES_ALONE})
            with np.errstate(all="ignore"):
                if trial.chi_squared < here.chi_squared:
                    is_done = here.chi_squared - trial.chi_squared < thresholds.CONVERGED
                    return _marked(trial, iterations=self.iterations + 1, converged=is_done)
        return _marked(here, iterations=self.iterations + 1, converged=True)

    def _slope(self, name: str) -> Slope:
        evidence, first, parts = self.evidence, 0, []
        changes = [np.zeros(errors.noise.shape) for errors in self._errors]
        for index, (one, errors) in enumerate(zip(self.predictions, self._errors, strict=True)):
            if (name == "multiples" and one.rows.multiples) or (index and name in _OF_THE_WAVELET):
                values, jacobian = one.by_nuisance(name, 1e-5 * STEP_LIMITS[NAMES.index(name)])
                response = values + jacobian @ (self.peak - self.unknowns)
                parts.append(evidence.by_operator(first, jacobian, response[:, None]))
            if name == "log_error" or (index and name == "log_gain"):
                changes[index] += 2 * (errors.modelling + errors.outside * (name == "log_gain"))
            if index and name == "log_ps_noise":
                changes[index] += 2 * errors.noise
            first += len(errors.noise)
        return summed([*parts, evidence.by_noise(stacked_diagonally(changes))])

    @cached_property
    def _bias_blocks(self) -> Floats:
        """The (term, 3, 3) covariance of the background's error in Vp/Vs, which is put in ln Zs."""
        turns = 2 * np.pi * self.problem.model.basis.frequencies * thresholds.BIAS_TIME
        blocks = np.zeros((turns.size, 3, 3))
        spread = self.problem.most_bias * np.exp(self.nuisances["log_bias_spread"])
        blocks[:, 1, 1] = spread**2 * 2 * thresholds.BIAS_TIME / (1 + turns**2)
        return blocks

    @cached_property
    def _prior_root(self) -> Floats:
        problem, frequencies = self.problem, self.problem.model.basis.frequencies
        blocks = trend_model.trend_blocks(self.nuisances.trends, problem.trends, frequencies)
        covariance = np.pad(trend_model.block_matrix(blocks + self._bias_blocks), (0, 1))
        return cholesky(covariance + problem.fixed_prior, lower=True, check_finite=False)

    @cached_property
    def _errors(self) -> list[Errors]:
        error, gain, noise = (np.exp(2 * self.nuisances[f"log_{n}"]) for n in ("error", "gain", "ps_noise"))
        pp, ps = self.problem.errors
        errors = [pp._replace(modelling=error * pp.modelling)]
        if self.has_ps:
            factors = np.array([noise, gain * error, gain]) / self.weight**2
            errors.append(Errors(factors[0] * ps.noise, factors[1] * ps.modelling, factors[2] * ps.outside))
        return errors

    @cached_property
    def _error_roots(self) -> list[Floats]:
        return [np.linalg.cholesky(errors.total) for errors in self._errors]


def _solve_lower(root: Floats, values: Floats) -> Floats:
    return solve_triangular(root, values, lower=True, check_finite=False) if values.size else values


def _deviances(values: Floats, variances: Floats) -> Floats:
    return np.sum(values**2 / variances + np.log(variances), axis=-1)


def ramped(fit: Fit, ramp: Sequence[float] = WEIGHT_RAMP) -> Fit:
    """Return a fit after a step at each of some low weights of PS, which keep it from leaping to another cycle."""
    weight = fit.weight
    for share in ramp if fit.has_ps else ():
        fit = replace(fit, weight=weight * share)
        fit = fit.stepped(fit.nuisances, fit.peak)
    return replace(fit, weight=weight, converged=False)


def descend(fit: Fit, most: int) -> Fit:
    """Return a fit after steps in its rock alone, until it converges or `most` are taken."""
    for _ in range(most):
        if fit.promise < thresholds.CONVERGED:
            return fit if fit.converged else _marked(fit, converged=True)
        if (fit := fit.stepped(fit.nuisances, fit.peak)).converged:
            break
    return fit


def _marked(fit: Fit, **changes: object) -> Fit:
    """Return a fit with fields changed that none of its cached values depend on."""
    marked = copy(fit)
    vars(marked).update(changes)
    return marked


class Joined(NamedTuple):
    """Fits that share their nuisances, the posterior of those, and −2 ln evidence of all their data."""

    fits: list[Fit]
    belief: Belief
    deviance: float
    is_settled: bool


def descend_together(fits: Sequence[Fit], prior: Mixture, most: int) -> Joined:
    """Take steps in the rock of every fit and in their nuisances, until all converge or `most` are taken."""
    fits, free = list(fits), prior.spreads.max(axis=0) > 0
    stepper, count = Stepper(STEP_LIMITS), 0
    while True:
        at, slopes = fits[0].nuisances, [fit.slopes(free) for fit in fits]
        gradient, information = np.zeros(free.size), np.zeros((free.size, free.size))
        for fit, own in zip(fits, slopes, strict=True):
            if not own:
                continue
            gradient[free] += [slope.evidence for slope in own]
            information[np.ix_(free, free)] += fit.evidence.information(own)
        trust = np.mean([fit.trust for fit in fits], axis=0)
        belief = prior.posterior(at.values, trust * gradient, np.sqrt(np.outer(trust, trust)) * information)
        deviance = trust.max() * sum(fit.evidence.deviance for fit in fits) - 2 * belief.gain + at.cost
        step = stepper.step(belief.mean.clip(LOWEST, HIGHEST) - at.values)
        moved = Nuisances(at.values + step)
        shifts = [
            fit.evidence.sensitivity(own) @ step[free] if own else 0
            for fit, own in zip(fits, slopes, strict=True)
        ]
        fits = [fit.stepped(moved, fit.peak + shift) for fit, shift in zip(fits, shifts, strict=True)]
        is_settled = np.all(np.abs(step) <= thresholds.SETTLED * belief.spreads + 0.02 * STEP_LIMITS)
        if (count := count + 1) >= most or is_settled:
            is_settled = bool(is_settled) and all(fit.converged for fit in fits)
            return Joined(fits, belief._replace(mean=moved.values), deviance, is_settled)
