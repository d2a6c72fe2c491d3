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
from ..linear.noise import ASSUMED_SNR, Damping, estimate_noise
from ..linear.simultaneous import Simultaneous
from ..linear.windows import gather_by_gather
from ..nonlinear.delay_scan import MatchedFilter, scan_alignment
from ..nonlinear.forward import Earth, Observation
from ..nonlinear.gauss_newton import Descent, Posterior

_WEIGHT_RAMP = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0)
_TREND_TIME = 0.5  # s
_OUTSIDE_SPREAD = 2.0  # standard deviations of the rock
# Beds too thin for the wavelet still reach the data through Zoeppritz's nonlinearity. Only clean data
# show that, so only they get the slower, wider basis that can absorb it.
_CLEAN_SNR = 8.0
_WIDE_MARGIN = 1.6


@settings
class Coupled(Damping):
    """Fit PP and PS gathers, each in its own time, with exact Zoeppritz and the model's own traveltimes.

    A reflector's PS time is ∫ (1 + Vp/Vs) / 2 dt through the model, plus one free delay. The believed
    time map only says where to start looking. PS traveltime so becomes data on the lowest frequencies of
    Vp/Vs. It fails if the map is wrong by more than `max_shift_ms`; then, and whenever PS does not agree
    with PP, the PS weight is lowered and a warning says so.

    Attributes
    ----------
    max_shift_ms, max_vp_vs_error
        How far the scan for a start looks: in PS time, and as a share of the background's Vp/Vs.
    vp_vs_uncertainty
        The prior's standard deviation of ln Zs at wavelengths of about half a second. It is used
        where the data give evidence that the background is wrong.
    iterations
        The most Gauss-Newton steps.
    ps_weight
        Multiplies the PS rows. By default it is 1, or less if the evidence is against the PS data.
    """

    max_shift_ms: NotNegative = 45.0
    max_vp_vs_error: NotNegative = 0.1
    vp_vs_uncertainty: NotNegative = 0.05
    iterations: Count = 25
    ps_weight: Positive | None = None

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties with their spread, the fitted `ps_time`, and how each fit ended."""
        estimate = invert_angle_gathers(
            survey,
            ("pp", "ps"),
            lambda batch: gather_by_gather(self.told(batch), self._solve, _uses_ps),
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
        earth = Earth(basis, batch.background_at(basis.layer_times))
        pp_alone = np.append(Simultaneous(snr=self.snr).pp_answer(batch, basis), 0)
        pp_alone[-1] = np.mean(batch.own_time("ps", basis.interface_times) - earth.ps_times(pp_alone))
        start = self._aligned(batch, whole_ps, earth, pp_alone)

        reach = batch.time[[0, -1]] + data_reach(batch) * np.array([-1, 1])
        pp, ps = (
            batch.recordings[0],
            whole_ps.between(*np.interp(reach, basis.interface_times, earth.ps_times(start))),
        )
        ps_noise = estimate_noise(ps, self.snr, pp_noise.snr)
        rows = Observation.of(batch, pp, pp_noise, basis), Observation.of(batch, ps, ps_noise, basis)
        mean = np.append(np.zeros(start.size - 1), start[-1])
        posterior = Posterior(earth, *rows, mean, self._precision(batch, basis, self.vp_vs_uncertainty))

        weight = self.ps_weight or 1.0
        descent = posterior.descend(start, [weight * share for share in _WEIGHT_RAMP], self.iterations)
        if self.ps_weight is None and (weight := posterior.deserved_weight(descent.unknowns)) < 1:
            if weight == 0:
                # With no traveltimes to hold it, the long wavelengths of Zs must stay the background's.
                believed = np.append(mean[:-1], pp_alone[-1])
                posterior = replace(posterior, mean=believed, precision=self._precision(batch, basis, 0))
            again = posterior.descend(descent.unknowns if weight else pp_alone, [weight], self.iterations)
            descent = replace(again, iterations=descent.iterations + again.iterations)

        if weight and self.vp_vs_uncertainty:
            # Freedom to correct a background that is right only adds noise.
            descent = posterior.likelier(descent, self._precision(batch, basis, 0))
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
        return self._solution(batch, earth, descent, diagnostics)

    def _aligned(self, batch: Batch, ps: Recording, earth: Earth, unknowns: Floats) -> Floats:
        """Return the unknowns with the delay, and the bulk change of Vp/Vs, that best predict the PS data."""
        layers, times = earth.layers(unknowns), earth.ps_times(unknowns)
        max_delay = self.max_shift_ms / 1000
        nearby = ps.between(times[0] - 2 * max_delay, times[-1] + 2 * max_delay)
        if nearby.time.size < 2:
            return unknowns
        matched = MatchedFilter.of(nearby, 0, float(batch.vs_vp_at(batch.time).mean()))
        reflectivity = matched.predicted(batch, ps, layers, earth.basis.interface_times)
        drift = np.cumsum(earth.shear_delays(layers))[:-1]
        delay, bias = scan_alignment(
            matched, reflectivity, times, drift - drift.mean(), max_delay, self.max_vp_vs_error
        )
        aligned = unknowns.copy()
        aligned[earth.basis.size] -= np.log1p(bias) * np.sqrt(earth.basis.length)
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
        self, batch: Batch, earth: Earth, descent: Descent, diagnostics: dict[str, float]
    ) -> Solution:
        basis = earth.basis
        curves = batch.background + descent.unknowns[:-1].reshape(3, -1) @ basis.at(batch.time).T
        root, unscaled = np.linalg.cholesky(descent.hessian), Prior(np.eye(3), np.ones((3, basis.size)))
        return Solution(
            curves[None],
            {name: np.array([value], dtype=float) for name, value in diagnostics.items()},
            moments=moments_in_time(root, unscaled, batch, basis)[None],
            ps_time=np.interp(batch.time, basis.interface_times, earth.ps_times(descent.unknowns))[None],
        )


def _uses_ps(solution: Solution) -> bool:
    return bool(solution.diagnostics["ps_weight"][0] > 0)
