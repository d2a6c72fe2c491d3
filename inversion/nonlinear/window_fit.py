"""The coupled inversion of one window of one gather: its start, its calibration, and the test of its PS data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.settings import Count, NotNegative, Positive, settings
from ..batches.batch import Batch, Recording, Solution
from ..linear.model_space import BAND_MARGIN, CosineBasis, Prior, Uncertainty, data_reach, gaussian_prior
from ..linear.simultaneous import pp_coefficients
from ..linear.smooth_error import MAX_ERROR, ErrorSettings, error_levels, raised
from .calibration import Calibration
from .forward import LayerModel, Observation
from .gauss_newton import WEIGHT_RAMP, Fit, PpPosterior, Precision, Problem, descend
from .starts import Starts

_TREND_TIME = 0.5  # s
# Beds too thin for the wavelet still reach the data through Zoeppritz's nonlinearity. Only clean data
# show that, so only they get the slower, wider basis that can absorb it.
_CLEAN_SNR = 8.0
_WIDE_MARGIN = 1.6
# Starts this close, in s, are fitted to the same samples, so that their evidences compare exactly.
_SAME_ROWS = 0.02
_INFLATIONS = 2.0 ** np.arange(11)
# Thresholds on 2 ln(Bayes factor) for raising the errors, for accepting PS, and for the looser of two priors.
_EVIDENCE_TO_INFLATE, EVIDENCE_TO_ACCEPT, _EVIDENCE_FOR_LOOSER_PRIOR = 12.0, 6.0, 3.0
_ENVELOPE_TIME, _ENVELOPE_FLOOR = 0.02, 0.3  # s, and a share of the mean power


@settings
class CoupledSettings(ErrorSettings):
    """The settings of the backends that fit their own time map.

    Parameters
    ----------
    max_shift_ms : float, default 45
        How far the scan for a start looks in PS time, in ms.
    max_vp_vs_error : float, default 0.1
        How far it looks in Vp/Vs, as a share of the background's.
    vp_vs_uncertainty : float, default 0.05
        The prior's standard deviation of ln Zs at wavelengths of about half a second. It is used
        where the data give evidence that the background is wrong.
    iterations : int, default 25
        The most Gauss-Newton steps in one descent.
    ps_weight : float, optional
        Multiplies the PS rows. By default it is 1, or less if the evidence is against the PS data.
    calibrate_ps : bool, default True
        Whether to solve for the gain, polarity, phase and splitting of the PS data.
    """

    max_shift_ms: NotNegative = 45.0
    max_vp_vs_error: NotNegative = 0.1
    vp_vs_uncertainty: NotNegative = 0.05
    iterations: Count = 25
    ps_weight: Positive | None = None
    calibrate_ps: bool = True
    models_multiples: ClassVar[bool] = False


@dataclass(frozen=True, eq=False)
class Window:
    """A window of one gather, its uncut PS recording, and the unknowns from PP alone at the survey's time map."""

    chosen: CoupledSettings
    batch: Batch
    whole_ps: Recording
    model: LayerModel
    pp_alone: Floats
    starts: Starts | None

    @classmethod
    def of(cls, chosen: CoupledSettings, batch: Batch, whole_ps: Recording) -> "Window":
        """Invert the PP data of a window."""
        (level,) = error_levels(replace(batch, recordings=batch.recordings[:1]), chosen)
        margin = _WIDE_MARGIN if level.snr[0] > _CLEAN_SNR else BAND_MARGIN
        basis = CosineBasis.covering(batch, oversampling=2, margin=margin)
        model = LayerModel(basis, batch.background_at(basis.layer_times))
        pp_alone = np.append(pp_coefficients(batch, basis, level), 0)
        pp_alone[-1] = np.mean(batch.own_time("ps", basis.interface_times) - model.ps_times(pp_alone))
        starts = Starts.of(
            batch, whole_ps, model, pp_alone, chosen.max_shift_ms / 1000, chosen.max_vp_vs_error
        )
        return cls(chosen, batch, whole_ps, model, pp_alone, starts)

    def descents(self, calibrations: list[Calibration], guess_gain: bool = False) -> Iterator[Fit]:
        """Yield a fit of primaries for each calibration, from the delay and bulk Vp/Vs that scan best for it."""
        problem = None
        for calibration in calibrations:
            start = self.starts.aligned(calibration) if self.starts else self.pp_alone
            if problem is None or abs(problem.mean[-1] - start[-1]) > _SAME_ROWS:
                problem = self._problem(start)
            gain = _starting_gain(problem) if guess_gain else calibration.gain
            calibration = replace(calibration, gain=gain, multiples=0.0)
            fit = Fit(
                problem, start, calibration, PpPosterior.at(problem, start, 0), self.chosen.ps_weight or 1.0
            )
            yield descend(fit, self.chosen.iterations, WEIGHT_RAMP)

    def without_skipped_cycle(self, fit: Fit) -> Fit:
        """Return the fit or, if it is likelier, one that starts with an end of the window on another cycle."""
        start = self.starts and self.starts.on_another_cycle(fit.unknowns, fit.calibration)
        if start is None or not fit.has_ps:
            return fit
        other = descend(replace(fit, unknowns=start), self.chosen.iterations, WEIGHT_RAMP)
        return min(fit, other, key=_deviance)

    def with_likelier_prior(self, fit: Fit) -> Fit:
        """Return the fit without the long-wavelength Zs term, unless the evidence favours that term."""
        if not self.chosen.vp_vs_uncertainty or fit.problem.prior is self.strict_prior:
            return fit
        strict = descend(fit.on(replace(fit.problem, prior=self.strict_prior)), self.chosen.iterations)
        return fit if _deviance(fit) < _deviance(strict) - _EVIDENCE_FOR_LOOSER_PRIOR else strict

    def with_likeliest_errors(self, fit: Fit) -> Fit:
        """Return the fit with the errors that the evidence favours: more in both modes, more in PS, or no PS."""
        if self.chosen.ps_weight is not None or not fit.has_ps:
            return fit
        if ps_evidence(fit) < EVIDENCE_TO_ACCEPT:
            # With no PS times to constrain them, the long wavelengths of Zs must stay the background's.
            mean = np.append(fit.problem.mean[:-1], self.pp_alone[-1])
            problem = replace(fit.problem, mean=mean, prior=self.strict_prior)
            return descend(
                replace(fit, unknowns=self.pp_alone, weight=0.0).on(problem), self.chosen.iterations
            )
        if not needs_more_error(fit):
            return fit
        deviances = fit.pp_deviance + fit.ps_deviance(_INFLATIONS)
        # More noise in PS alone must be clearly likelier than more error in both modes.
        best = replace(fit, weight=_INFLATIONS[np.argmin(deviances)] ** -0.5)
        least = deviances.min() + _EVIDENCE_TO_INFLATE
        error = fit.problem.levels[0].error
        while self.chosen.estimates_error and error[0] < MAX_ERROR:
            trial = fit.on(fit.problem.with_error(error := raised(error)))
            if (deviance := trial.pp_deviance + trial.ps_deviance()) < least:
                best, least = trial, deviance
        return descend(best, self.chosen.iterations)

    def solution(self, fit: Fit) -> Solution:
        """Return a fit's properties, with their moments, time map and diagnostics."""
        batch, basis, problem = self.batch, self.model.basis, fit.problem
        unknowns, root = fit.unknowns, np.linalg.cholesky(fit.hessian)
        ps, is_live = problem.ps.recording, problem.ps.recording.live.any()
        diagnostics = {
            "pp_snr": problem.levels[0].snr[0],
            "ps_snr": problem.levels[1].snr[0],
            "modelling_error": problem.levels[0].error[0],
            "angle_correlation": problem.levels[0].correlation[0],
            "pp_misfit": np.sqrt(np.mean(fit.pp_residual**2)) if fit.pp_residual.size else np.nan,
            "ps_misfit": np.sqrt(np.mean(fit.ps_residual**2)) if fit.ps_residual.size else np.nan,
            "ps_weight": fit.weight * is_live,
            "ps_live": is_live,
            "iterations": fit.iterations,
            "converged": fit.converged,
        }
        lead = fit.calibration.splitting.lead(float(ps.time.mean())) if fit.weight and is_live else 0
        curves = batch.background + self.model.coefficients(unknowns) @ basis.at(batch.time).T
        return Solution(
            curves[None],
            {name: np.array([value], dtype=float) for name, value in diagnostics.items()},
            moments=Uncertainty.of(Prior(np.eye(3), np.eye(basis.size)), batch, basis).moments(root)[None],
            ps_time=np.interp(batch.time, basis.interface_times, self.model.ps_times(unknowns) - lead)[None],
        )

    @cached_property
    def strict_prior(self) -> Precision:
        """The prior without the long-wavelength Zs term."""
        return self._precision(0)

    def _precision(self, trend_spread: float) -> Precision:
        trends, basis = self.batch.trends, self.model.basis
        covariance = trends.spectrum(basis.frequencies)[:, None, None] * trends.covariance
        covariance[:, 1, 1] += (
            trend_spread**2 * 2 * _TREND_TIME / (1 + (2 * np.pi * basis.frequencies * _TREND_TIME) ** 2)
        )
        index = np.arange(3 * basis.size).reshape(3, -1).T
        precision = np.zeros((index.size, index.size))
        precision[index[:, :, None], index[:, None, :]] = np.linalg.inv(covariance)
        # The levels outside the window join by Woodbury's identity.
        prior = gaussian_prior(trends, basis, self.batch.time)
        outside = np.kron(prior.mixing, prior.shapes[:, basis.size :])
        weighted = precision @ outside
        inner = np.eye(outside.shape[1]) + outside.T @ weighted
        precision -= weighted @ np.linalg.solve(inner, weighted.T)
        log_det = -np.linalg.slogdet(covariance)[1].sum() - np.linalg.slogdet(inner)[1]
        precision = np.pad(precision, (0, 1))
        precision[-1, -1] = max(self.chosen.max_shift_ms / 1000, 0.01) ** -2
        return Precision(precision, float(log_det))

    def _error_envelope(self) -> Floats:
        """Return the relative size of the multiples at each interface, from the reflections at it and above it."""
        from scipy.ndimage import gaussian_filter1d

        power = np.diff(self.model.layers(self.pp_alone)[0]) ** 2 + np.finfo(float).tiny
        power = gaussian_filter1d(power, _ENVELOPE_TIME / self.model.thickness) / power.mean()
        envelope = (power + _ENVELOPE_FLOOR) * (np.cumsum(power) / power.size + _ENVELOPE_FLOOR / 3)
        return np.sqrt(envelope / envelope.mean())

    def _problem(self, start: Floats) -> Problem:
        """Return the problem on the PS samples that a start puts within the window."""
        batch, basis = self.batch, self.model.basis
        reach = batch.time[[0, -1]] + data_reach(batch) * np.array([-1, 1])
        times = self.model.ps_times(start)
        recordings = (
            batch.recordings[0],
            self.whole_ps.between(*np.interp(reach, basis.interface_times, times)),
        )
        aligned = replace(
            batch, recordings=recordings, ps_time=np.interp(batch.time, basis.interface_times, times)
        )
        envelope = self._error_envelope()
        pp, ps = (Observation.of(aligned, recording, basis, envelope) for recording in recordings)
        data = np.stack([ps.data, ps.quadrature_rows(self.whole_ps)])
        mean = np.append(np.zeros(start.size - 1), start[-1])
        levels = error_levels(aligned, self.chosen)
        return Problem(self.model, pp, ps, data, levels, mean, self._precision(self.chosen.vp_vs_uncertainty))


def _deviance(fit: Fit) -> float:
    """Return −2 ln evidence of both modes, at the likeliest inflation of the PS noise."""
    return fit.pp_deviance + float(fit.ps_deviance(_INFLATIONS).min())


def ps_evidence(fit: Fit) -> float:
    """Return 2 ln(Bayes factor) for PS data that come from the same rock as PP, against unrelated data."""
    if not fit.has_ps:
        return 0.0
    return (
        fit.prediction.unrelated_deviance() - float(fit.ps_deviance(_INFLATIONS).min()) - fit.calibration.cost
    )


def needs_more_error(fit: Fit) -> bool:
    """Return whether the PS data are further from their prediction than the errors allow."""
    deviances = fit.ps_deviance(_INFLATIONS)
    return bool(deviances.min() < deviances[0] - _EVIDENCE_TO_INFLATE)


def _starting_gain(problem: Problem) -> float:
    """Return the gain that explains the strength of PS against PP, or 1 if that is near 1 or unknown."""
    strengths = []
    for rows, level in zip((problem.pp, problem.ps), problem.levels, strict=True):
        if not rows.data.size or level.snr[0] < 0.5:
            return 1.0
        strengths.append(rows.data @ rows.data / (1 + level.snr[0] ** -2) / rows.noise.unit_error.trace())
    gain = float(np.sqrt(strengths[1] / strengths[0]))
    return 1.0 if 2 / 3 < gain < 3 / 2 else gain
