"""Joint inversion that needs no registration: PS time is the model's own traveltime."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.settings import Count, NotNegative, Positive, settings
from ...geodata.survey import Survey
from ..batches.batch import Batch, Recording, Solution
from ..batches.from_survey import invert_angle_gathers
from ..linear.model_space import BAND_MARGIN, CosineBasis, Prior, data_reach, moments_in_time
from ..linear.noise import ASSUMED_SNR, BayesianSettings, estimate_noise, with_settings
from ..linear.simultaneous import pp_coefficients
from ..linear.windows import gather_by_gather
from ..nonlinear.delay_scan import MatchedFilter, scan_alignment
from ..nonlinear.forward import LayerModel, Observation
from ..nonlinear.gauss_newton import Descent, Posterior

_WEIGHT_RAMP = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0)
_TREND_TIME = 0.5  # s
_OUTSIDE_SPREAD = 2.0  # standard deviations of the rock
# Beds too thin for the wavelet still reach the data through Zoeppritz's nonlinearity. Only clean data
# show that, so only they get the slower, wider basis that can absorb it.
_CLEAN_SNR = 8.0
_WIDE_MARGIN = 1.6


@settings
class Coupled(BayesianSettings):
    """Joint inversion that needs no registration: PP and PS are each fitted in their own time.

    Amplitudes are exact Zoeppritz coefficients, and a reflector's PS time is the model's own,

        τ(t) = τ₀ + ∫ (1 + Vp/Vs) / 2 dt

    with one free delay τ₀, so PS traveltime constrains the lowest frequencies of Vp/Vs. The survey's time
    map only centres a scan for the start, and Gauss-Newton steps then find the posterior's peak.

    It fails if the map is wrong by more than `max_shift_ms`. Then, and whenever PS does not agree with PP,
    the PS weight is lowered and the estimate has a `warning`. Reflections must be below the critical angle.

    Parameters
    ----------
    max_shift_ms : float, default 45
        How far the scan looks in PS time, in ms.
    max_vp_vs_error : float, default 0.1
        How far it looks in Vp/Vs, as a share of the background's.
    vp_vs_uncertainty : float, default 0.05
        The prior's standard deviation of ln Zs at wavelengths of about half a second. It is used
        where the data give evidence that the background is wrong.
    iterations : int, default 25
        The most Gauss-Newton steps.
    ps_weight : float, optional
        Multiplies the PS rows. By default it is 1, or less if the evidence is against the PS data.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Coupled
    >>> case = model_case({"realisations": 1, "registration.shift_ms": 12})
    >>> scores = score(Coupled().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.2
    """

    max_shift_ms: NotNegative = 45.0
    max_vp_vs_error: NotNegative = 0.1
    vp_vs_uncertainty: NotNegative = 0.05
    iterations: Count = 25
    ps_weight: Positive | None = None

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties and their `<name>_std`, in SI, and the fitted `ps_time`, in s, on the leading
            dimensions and PP `time`. For each gather, the noise, misfit and PS weight, and whether the fit
            converged.

        Raises
        ------
        UnsuitableError
            If the survey has no PS data.
        """
        estimate = invert_angle_gathers(
            survey,
            ("pp", "ps"),
            lambda batch: gather_by_gather(with_settings(batch, self), self._solve, _uses_ps),
            linear=False,
        )
        # A gather with no live PS sample has no weight to lower.
        live = estimate["ps_live"].values
        weights = estimate["ps_weight"].values[live > 0] / live[live > 0]
        converged = estimate["converged"].values
        problems = []
        if self.ps_weight is None and (lowered := np.count_nonzero(weights < 0.999)):
            problems.append(
                f"PS does not agree with PP on {lowered} of {weights.size} gathers, so its weight was lowered, to "
                f"{weights[weights < 0.999].mean():.2f} on average: check its polarity, scale, timing and noise, "
                "invert only the times that hold reflections or, if multiples are strong, set its snr to 2"
            )
        if unfinished := np.count_nonzero(converged < 1):
            problems.append(f"{unfinished} of {converged.size} gathers did not converge")
        return estimate.assign_attrs(warning="; ".join(problems)) if problems else estimate

    def _solve(self, batch: Batch, whole_ps: Recording) -> Solution:
        """Invert one window of one gather."""
        pp_noise = estimate_noise(batch.recordings[0], self.snr, ASSUMED_SNR)
        margin = _WIDE_MARGIN if pp_noise.snr[0] > _CLEAN_SNR else BAND_MARGIN
        basis = CosineBasis.covering(batch, oversampling=2, margin=margin)
        model = LayerModel(basis, batch.background_at(basis.layer_times))
        pp_alone = np.append(pp_coefficients(batch, basis, self.snr), 0)
        pp_alone[-1] = np.mean(batch.own_time("ps", basis.interface_times) - model.ps_times(pp_alone))
        start = self._aligned(batch, whole_ps, model, pp_alone)

        reach = batch.time[[0, -1]] + data_reach(batch) * np.array([-1, 1])
        pp, ps = (
            batch.recordings[0],
            whole_ps.between(*np.interp(reach, basis.interface_times, model.ps_times(start))),
        )
        ps_noise = estimate_noise(ps, self.snr, pp_noise.snr)
        rows = Observation.of(batch, pp, pp_noise, basis), Observation.of(batch, ps, ps_noise, basis)
        mean = np.append(np.zeros(start.size - 1), start[-1])
        posterior = Posterior(model, *rows, mean, self._precision(batch, basis, self.vp_vs_uncertainty))

        weight = self.ps_weight or 1.0
        descent = posterior.descend(start, [weight * share for share in _WEIGHT_RAMP], self.iterations)
        if self.ps_weight is None and (weight := posterior.likeliest_ps_weight(descent.unknowns)) < 1:
            if weight == 0:
                # With no traveltimes to hold it, the long wavelengths of Zs must stay the background's.
                believed = np.append(mean[:-1], pp_alone[-1])
                posterior = replace(posterior, mean=believed, precision=self._precision(batch, basis, 0))
            again = posterior.descend(descent.unknowns if weight else pp_alone, [weight], self.iterations)
            descent = replace(again, iterations=descent.iterations + again.iterations)

        if weight and self.vp_vs_uncertainty:
            # Drop the long-wavelength Zs term unless the evidence favours it.
            descent = posterior.choose_prior(descent, self._precision(batch, basis, 0))
        pp_misfit, ps_misfit = posterior.misfits(descent.unknowns)
        diagnostics = {
            "pp_snr": pp_noise.snr[0],
            "ps_snr": ps_noise.snr[0],
            "pp_misfit": pp_misfit,
            "ps_misfit": ps_misfit,
            "ps_weight": weight * ps.live.any(),
            "ps_live": ps.live.any(),
            "iterations": descent.iterations,
            "converged": descent.converged,
        }
        return self._solution(batch, model, descent, diagnostics)

    def _aligned(self, batch: Batch, ps: Recording, model: LayerModel, unknowns: Floats) -> Floats:
        """Return the unknowns with the delay, and the bulk change of Vp/Vs, that best predict the PS data."""
        layers, times = model.layers(unknowns), model.ps_times(unknowns)
        max_delay = self.max_shift_ms / 1000
        nearby = ps.between(times[0] - 2 * max_delay, times[-1] + 2 * max_delay)
        if nearby.time.size < 2:
            return unknowns
        matched = MatchedFilter.of(nearby, 0, float(batch.vs_vp_at(batch.time).mean()))
        reflectivity = matched.predicted(batch, ps, layers, model.basis.interface_times)
        drift = np.cumsum(model.shear_delays(layers))[:-1]
        delay, bias = scan_alignment(
            matched, reflectivity, times, drift - drift.mean(), max_delay, self.max_vp_vs_error
        )
        aligned = unknowns.copy()
        aligned[model.basis.size] -= np.log1p(bias) * np.sqrt(model.basis.length)
        aligned[-1] += delay - bias * drift.mean()
        return aligned

    def _precision(self, batch: Batch, basis: CosineBasis, trend_spread: float) -> Floats:
        """Return the inverse of the prior's covariance."""
        frequency = basis.frequencies
        spectrum = batch.trends.spectrum(frequency)
        covariance = spectrum[:, None, None] * batch.trends.covariance
        covariance[:, 1, 1] += (
            trend_spread**2 * 2 * _TREND_TIME / (1 + (2 * np.pi * frequency * _TREND_TIME) ** 2)
        )
        index = np.arange(3 * basis.size).reshape(3, -1).T
        precision = np.zeros((index.size + 1, index.size + 1))
        precision[index[:, :, None], index[:, None, :]] = np.linalg.inv(covariance)
        # Beyond the window the background is only held constant, so the rock there may sit at another level.
        # Left out, that level would be taken for a trend in Vp/Vs.
        outside = np.stack([basis.layer_times < batch.time[0], basis.layer_times > batch.time[-1]], axis=1)
        steps = basis.at(basis.layer_times).T @ outside * basis.length / len(outside)
        levels = np.kron(np.linalg.cholesky(batch.trends.covariance) * _OUTSIDE_SPREAD, steps)
        weighted = precision[:-1, :-1] @ levels
        precision[:-1, :-1] -= weighted @ np.linalg.solve(np.eye(6) + levels.T @ weighted, weighted.T)
        precision[-1, -1] = max(self.max_shift_ms / 1000, 0.01) ** -2
        return precision

    def _solution(
        self, batch: Batch, model: LayerModel, descent: Descent, diagnostics: dict[str, float]
    ) -> Solution:
        basis = model.basis
        curves = batch.background + descent.unknowns[:-1].reshape(3, -1) @ basis.at(batch.time).T
        root, unscaled = np.linalg.cholesky(descent.hessian), Prior(np.eye(3), np.ones((3, basis.size)))
        return Solution(
            curves[None],
            {name: np.array([value], dtype=float) for name, value in diagnostics.items()},
            moments=moments_in_time(root, unscaled, batch, basis)[None],
            ps_time=np.interp(batch.time, basis.interface_times, model.ps_times(descent.unknowns))[None],
        )


def _uses_ps(solution: Solution) -> bool:
    return bool(solution.diagnostics["ps_weight"][0] > 0)
