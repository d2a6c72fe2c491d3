"""One window of one gather: its problem, its first fits, and its answer.

PS starts at 1/16 of its weight, and reaches all of it within a few steps. The ends of the window are then scanned
again, because a very smooth background may bend the first PS times by more than a bulk scan can straighten. The
modelling error follows the power of the reflections at each time, multiplied by the power of all those above.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.linalg import solve_triangular
from scipy.ndimage import gaussian_filter1d

from ...geodata.arrays import Floats
from ..batches.batch import Batch, Recording, Solution
from ..linear.model_space import (
    BAND_MARGIN,
    CosineBasis,
    Prior,
    Uncertainty,
    Unseen,
    data_reach,
    gaussian_prior,
)
from ..linear.noise import NoiseLevel
from ..linear.simultaneous import pp_coefficients
from ..linear.smooth_error import LEAST_ERROR, error_levels
from ..linear.trend_model import COUNT, trends_at
from . import thresholds
from .forward import LayerModel, Observation, Prediction
from .gauss_newton import WEIGHT_RAMP, Errors, Fit, Problem, descend, ramped
from .nuisances import STEP_LIMITS, CoupledSettings, Nuisances
from .starts import Starts

_WIDE_MARGIN = 1.6
# Starts this close, in s, are fitted to the same samples, so that their evidences compare exactly.
_SAME_ROWS = 0.02
_FEW_PANELS, _LEAST_SIGNAL = 4, 0.003  # with more panels, rows of less signal than this over their errors go
_NEGLIGIBLE = 0.02  # a nuisance's standard deviation, as a share of its largest step
_UNSEEN = 0.12  # s
_FIRST_STEPS = 2  # at the full weight of PS, by which starts are compared


@dataclass(frozen=True, eq=False)
class Window:
    """A window of one gather, its uncut PS recording, and the unknowns from PP alone at the survey's time map."""

    chosen: CoupledSettings
    batch: Batch
    whole_ps: Recording
    model: LayerModel
    pp_alone: Floats
    starts: Starts | None
    _problems: list[Problem] = field(default_factory=list)

    @classmethod
    def of(cls, chosen: CoupledSettings, batch: Batch, whole: Batch, with_unseen: bool) -> "Window":
        """Invert the PP data of a window of a `whole` gather.

        With `with_unseen`, any rock that reflects above the window gets unknowns too, even above the traces.
        """
        (level,) = error_levels(replace(batch, recordings=batch.recordings[:1]), chosen)
        margin = _WIDE_MARGIN if level.snr[0] > thresholds.CLEAN_SNR else BAND_MARGIN
        basis, whole_ps = CosineBasis.covering(batch, oversampling=2, margin=margin), whole.recordings[1]
        if with_unseen and level.outside[0]:
            length = basis.length + _UNSEEN
            basis = CosineBasis(basis.start - _UNSEEN, length, round(basis.size * length / basis.length), 2)
            pp = whole.recordings[0].between(batch.time[0] - _UNSEEN, batch.time[-1] + data_reach(batch))
            batch = replace(batch, recordings=(pp, batch.recordings[1]))
        model = LayerModel(basis, batch.background_at(basis.layer_times))
        pp_alone = np.append(pp_coefficients(batch, basis, level), 0)
        pp_alone[-1] = np.mean(batch.own_time("ps", basis.interface_times) - model.ps_times(pp_alone))
        starts = Starts.of(
            batch, whole_ps, model, pp_alone, chosen.max_shift_ms / 1000, chosen.max_vp_vs_error
        )
        return cls(chosen, batch, whole_ps, model, pp_alone, starts)

    def first_fits(self, candidates: list[Nuisances], is_calibrated: bool = False) -> Iterator[Fit]:
        """Yield a rough fit of primaries under each set of nuisances, from the PS times that scan best for it."""
        for nuisances in candidates:
            start = self.starts.aligned(nuisances) if self.starts else self.pp_alone
            fit = Fit(self._posed(start), start, nuisances, self.chosen.ps_weight or 1.0)
            # Starts that need no comparing, and that the calibration already suits, take fewer steps.
            fit = ramped(fit, WEIGHT_RAMP[is_calibrated:])
            yield descend(fit, min(_FIRST_STEPS - is_calibrated, self.chosen.iterations - 1))

    def with_guessed_gains(self, candidates: list[Nuisances]) -> list[Nuisances]:
        """Return nuisances with the gain that explains the strength of PS against PP, or 1 if that is near 1."""
        problem = self._posed(self.starts.aligned(candidates[0]) if self.starts else self.pp_alone)
        pairs = list(zip(problem.rows, problem.levels, strict=True))
        if any(not rows.data.size or level.snr[0] < 0.5 for rows, level in pairs):
            return candidates
        pp, ps = (
            rows.data @ rows.data / (1 + level.snr[0] ** -2) / rows.noise.unit_error.trace()
            for rows, level in pairs
        )
        gain = float(np.log(ps / pp) / 2)
        return [one.but(log_gain=gain * (abs(gain) > np.log(1.5))) for one in candidates]

    def without_skipped_cycle(self, fit: Fit) -> Fit:
        """Return the fit or, if it is likelier, one that starts with an end of the window on another cycle."""
        start = self.starts and self.starts.on_another_cycle(fit.unknowns, fit.nuisances)
        if start is None or not fit.has_ps:
            return fit
        other = descend(ramped(replace(fit, unknowns=start)), self.chosen.iterations)
        return min(fit, other, key=lambda one: one.evidence.deviance)

    def without_ps(self, fit: Fit) -> Fit:
        """Return the start of a fit of PP alone, at the survey's time map."""
        problem = replace(fit.problem, mean=np.append(fit.problem.mean[:-1], self.pp_alone[-1]))
        # With no PS times to constrain them, the long wavelengths of Zs must stay the background's.
        return Fit(problem, self.pp_alone, fit.nuisances.but(log_bias_spread=-20), 0.0, fit.iterations)

    def solution(self, fit: Fit, doubt: Floats, shared: dict[str, float]) -> Solution:
        """Return a fit's properties, moments, time map and diagnostics, which include the `shared` ones.

        `doubt` is the nuisances' covariance.
        """
        batch, basis, evidence = self.batch, self.model.basis, fit.evidence
        fitted = replace(batch, trends=trends_at(fit.nuisances.trends, batch.trends, doubt))
        uncertainty = Uncertainty.of(Prior(np.eye(3), np.eye(basis.size)), fitted, basis)
        mean_vp_vs = np.kron([1, -1, 0], basis.at(batch.time).mean(axis=0))
        evaluation = np.pad(np.vstack([uncertainty.evaluation, mean_vp_vs]), ((0, 0), (0, 1)))
        before, learned = evidence.spread(evaluation)
        moves = np.zeros((fit.unknowns.size, 0))
        if slopes := fit.slopes(free := doubt.diagonal() > (_NEGLIGIBLE * STEP_LIMITS) ** 2):
            variances, directions = np.linalg.eigh(doubt[np.ix_(free, free)])
            moves = evidence.sensitivity(slopes) @ (directions * np.sqrt(variances.clip(0)))
            before = np.hstack([before, evaluation @ moves])
        prior, explained = (uncertainty.products(root[:-1], root[:-1]) for root in (before, learned))
        levels, ps = fit.problem.levels, fit.problem.rows[1].recording
        moments = uncertainty.in_time(prior - explained)
        unseen = Unseen(fit.modelling_error * levels[0].outside)
        moments += unseen.moments(fitted.trends)[0]
        misfits = [np.sqrt(np.mean(part**2)) if part.size else np.nan for part in fit.residuals]
        diagnostics = {
            "pp_snr": levels[0].snr[0],
            "ps_snr": levels[1].snr[0],
            "modelling_error": fit.modelling_error,
            "angle_correlation": levels[0].correlation[0],
            "pp_misfit": misfits[0],
            "ps_misfit": misfits[1] if fit.has_ps else np.nan,
            "ps_weight": fit.weight * fit.has_ps * np.exp(-fit.nuisances["log_ps_noise"]),
            "ps_live": ps.live.any(),
            "iterations": fit.iterations,
            "converged": fit.converged,
            "background_vp_vs_error": -mean_vp_vs @ fit.unknowns[:-1],
            "background_vp_vs_error_std": np.sqrt(abs(before[-1] @ before[-1] - learned[-1] @ learned[-1])),
        }
        curves = batch.background + self.model.coefficients(fit.unknowns) @ basis.at(batch.time).T
        values = {name: np.array([value], dtype=float) for name, value in (diagnostics | shared).items()}
        deviations = batch.draws and self._deviations(fit, fitted, moves, unseen)[None]
        return Solution(curves[None], values, {}, moments[None], self.ps_time(fit)[None], deviations)

    def _deviations(self, fit: Fit, batch: Batch, moves: Floats, unseen: Unseen) -> Floats:
        """Return (sample, 4, time) draws of the rock and the time map, less the fit. The nuisances add `moves`."""
        assert batch.draws
        model, rng, count = self.model, batch.draws.generator(0, batch.time), batch.draws.count
        unknowns = (
            fit.evidence.deviations(count, rng) + rng.standard_normal((count, moves.shape[1])) @ moves.T
        )
        terms, basis = unknowns[:, :-1].reshape(count, 3, -1), model.basis
        rock = unseen.deviations(batch, basis, 0, rng, count)
        rock += (terms.reshape(3 * count, -1) @ basis.at(batch.time).T).reshape(rock.shape)
        drift = np.cumsum(model.shear_delays(model.layers(fit.unknowns))[:, None] * basis.layers, axis=0)[:-1]
        drift = make_interp_spline(basis.interface_times, drift, k=1)(batch.time)
        times = unknowns[:, -1:] + (terms[:, 0] - terms[:, 1]) @ drift.T
        return np.concatenate([rock, times[:, None]], axis=1, dtype=np.float32)

    def ps_time(self, fit: Fit) -> Floats:
        """Return the fitted PS time of the fast wave at each of the window's times."""
        lead = fit.nuisances.lead(float(fit.problem.rows[1].recording.time.mean())) if fit.has_ps else 0
        times = self.model.ps_times(fit.unknowns) - lead
        return np.interp(self.batch.time, self.model.basis.interface_times, times)

    @cached_property
    def _fixed_prior(self) -> Floats:
        basis = self.model.basis
        prior = gaussian_prior(self.batch.trends, basis, self.batch.time)
        levels = np.kron(prior.mixing, prior.shapes[:, basis.size :])
        covariance = np.pad(levels @ levels.T, (0, 1))
        covariance[-1, -1] = max(self.chosen.max_shift_ms / 1000, 0.01) ** 2
        return covariance

    def _error_envelope(self) -> Floats:
        """Return the relative size of the multiples at each interface, from the reflections at it and above it."""
        power = np.diff(self.model.layers(self.pp_alone)[0]) ** 2 + np.finfo(float).tiny
        power = gaussian_filter1d(power, thresholds.ENVELOPE_TIME / self.model.thickness) / power.mean()
        envelope = (power + thresholds.ENVELOPE_FLOOR) * (
            np.cumsum(power) / power.size + thresholds.ENVELOPE_FLOOR / 3
        )
        return np.sqrt(envelope / envelope.mean())

    def _posed(self, start: Floats) -> Problem:
        """Return the problem on the PS samples that a start puts within the window."""
        for problem in self._problems:
            if abs(problem.mean[-1] - start[-1]) <= _SAME_ROWS:
                return problem
        batch, basis = self.batch, self.model.basis
        reach = batch.time[[0, -1]] + data_reach(batch) * np.array([-1, 1])
        reach[0] = min(reach[0], *batch.recordings[0].time[:1])
        times = self.model.ps_times(start)
        ends, ps_time = (np.interp(at, basis.interface_times, times) for at in (reach, batch.time))
        recordings = batch.recordings[0], self.whole_ps.between(*ends)
        aligned = replace(batch, recordings=recordings, ps_time=ps_time)
        least, measured = LEAST_ERROR * self.chosen.estimates_error, error_levels(aligned, self.chosen)
        levels = [replace(level, error=np.maximum(level.error, least)) for level in measured]
        envelope = self._error_envelope()
        (pp, pp_errors), (ps, ps_errors) = (
            self._rows(Observation.of(aligned, recording, basis, envelope), level, start)
            for recording, level in zip(recordings, levels, strict=True)
        )
        mean, bias = np.append(np.zeros(start.size - 1), start[-1]), self.chosen.vp_vs_uncertainty / 2
        rows, errors = (pp, ps), (pp_errors, ps_errors)
        self._problems.append(
            Problem(self.model, rows, errors, batch.trends, mean, self._fixed_prior, levels, bias)
        )
        return self._problems[-1]

    def _rows(self, rows: Observation, level: NoiseLevel, start: Floats) -> tuple[Observation, Errors]:
        """Return a mode's rows with their errors. Those of many panels, as from offsets, are condensed."""
        outside = level.outside[0] * (rows.noise.outside if level.outside[0] else rows.noise.unit_error)
        errors = Errors(
            rows.noise.noise_covariance(level, 0), level.error[0] ** 2 * rows.noise.unit_error, outside
        )
        if len(rows.noise.panels) <= _FEW_PANELS:
            return rows, errors
        prior, root = gaussian_prior(self.batch.trends, self.model.basis), np.linalg.cholesky(errors.total)
        signal = Prediction(rows, self.model, start, Nuisances.first(np.zeros(COUNT))).jacobian[:, :-1]
        signal = solve_triangular(root, signal @ np.kron(prior.mixing, prior.shapes), lower=True)
        power, directions = np.linalg.eigh(signal.T @ signal)
        kept = power >= min(_LEAST_SIGNAL, power[-1])
        strongest = signal @ directions[:, kept] / np.sqrt(power[kept])
        matrix = solve_triangular(root, strongest, lower=True, trans=1).T
        return replace(rows, condensing=matrix), Errors(*(matrix @ one @ matrix.T for one in errors))
