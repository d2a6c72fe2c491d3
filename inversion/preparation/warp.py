"""PP-to-PS registration by an automatic warp."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.checks import check_type
from ...geodata.survey import Survey
from ...geodata.units import labelled
from ...geodata.wavelet import Wavelet
from ...synth.filters import high_cut
from ..batches.batch import Batch, Recording, Solution, concatenated
from ..batches.from_survey import invert_angle_gathers
from ..linear.model_space import CosineBasis
from ..linear.simultaneous import pp_coefficients
from ..linear.windows import cross_faded, tracked_windows
from ..nonlinear.delay_scan import DelayScan, MatchedFilter
from .registration import PHYSICAL_VP_VS

_KNOT_SPACING = 0.06  # s
_MAX_DELAY = 0.045  # s
_MAX_BIAS = 0.1
# Unrelated traces can be warped to nearly this.
_LEAST_CORRELATION = 0.6
# The cost, in correlation, of a warp whose mean squared strain is 1.
_STIFFNESS = 0.5


def warp(survey: Survey) -> xr.Dataset:
    """Correct the PP-to-PS time map by warping a predicted PS stack onto the recorded one.

    The PP gathers are inverted, and the result predicts the PS stack. A scan finds the bulk delay (up to
    45 ms) and stretch (up to 10%) that match it best. A cubic spline with knots 60 ms apart is then added to
    the survey's map, to maximise the correlation less a penalty on squared strain. Bounds on the strain
    keep Vp/Vs = 2 dT_PS/dT_PP − 1 between √2 and 8.

    It fails where the error exceeds the scan, or where PP predicts PS poorly, as with a wrong PS phase.
    Unrelated traces reach a correlation of nearly 0.6, so distrust anything lower.

    Parameters
    ----------
    survey : Survey
        With PS gathers. Its `time_map` is the first guess.

    Returns
    -------
    xarray.Dataset
        For each gather: the corrected `ps_time` in s and the smooth `vp_vs` that it implies, on the survey's
        times, and the `correlation` reached, less the penalty.

    Raises
    ------
    UnsuitableError
        If the survey has no PS gathers.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import warp
    >>> survey = model_case({"registration.shift_ms": 12, "realisations": 1}).survey
    >>> correction = warp(survey)["ps_time"] - survey.time_map
    >>> round(float(correction.median()) * 1000)
    -12
    """
    check_type("survey", survey, Survey, "Call make_survey(earth, pp, ps).")
    fitted = invert_angle_gathers(survey, ("pp", "ps"), _warp_batch, linear=False)
    slope = np.gradient(fitted["ps_time"].values, survey.time, axis=-1)
    vp_vs = 2 * high_cut(slope, step_of(survey.time), survey.trends.cut) - 1
    return fitted[["ps_time", "correlation"]].assign(vp_vs=labelled("vp_vs", fitted["ps_time"].dims, vp_vs))


def _warp_batch(batch: Batch) -> Solution:
    def fitted(window: Batch, whole_ps: Recording) -> tuple[Solution, bool]:
        solution = _warp_window(window, whole_ps)
        return solution, bool(solution.diagnostics["correlation"][0] > _LEAST_CORRELATION)

    singles = map(batch.single, range(batch.count))
    return concatenated([cross_faded(single, tracked_windows(single, fitted)) for single in singles])


def _warp_window(batch: Batch, whole_ps: Recording) -> Solution:
    from scipy.interpolate import BSpline, CubicSpline
    from scipy.optimize import minimize

    basis = CosineBasis.covering(batch)
    times = basis.interface_times
    mapped = batch.own_time("ps", times)
    ps = whole_ps.between(mapped[0] - 2 * _MAX_DELAY, mapped[-1] + 2 * _MAX_DELAY)
    if ps.time.size < 2 or not np.any(np.nan_to_num(ps.traces)):
        return Solution(batch.background[None], {"correlation": np.zeros(1)}, ps_time=batch.ps_time[None])
    layers = batch.background_at(basis.layer_times) + pp_coefficients(batch, basis) @ basis.layers.T
    matched = MatchedFilter.of(ps, 0, float(batch.vs_vp_at(batch.time).mean()))
    events = matched.predicted(batch, ps, layers, times)
    drift = mapped - times / 2
    drift -= drift.mean()
    delay, bias, _ = DelayScan.of(matched, events, mapped, drift, _MAX_DELAY, _MAX_BIAS).best()

    # The unknowns are the first coefficient and the steps between the others, which bound the strain.
    spans = max(1, round(np.ptp(batch.time) / _KNOT_SPACING))
    spacing = np.ptp(batch.time) / spans
    knots = batch.time[0] + spacing * np.arange(-3, spans + 4)
    steps = np.tril(np.ones((spans + 3, spans + 3)))

    def splines(at: Floats) -> Floats:
        return BSpline(knots, steps, 3)(at.clip(batch.time[0], batch.time[-1]))

    design = splines(times)
    start = np.linalg.lstsq(design, delay + bias * drift)[0]
    vp_vs = 2 * high_cut(np.gradient(batch.ps_time, batch.time), step_of(batch.time), batch.trends.cut) - 1
    local = [vp_vs[np.abs(batch.time - knot) <= 1.51 * spacing] for knot in (knots[2:-3] + spacing / 2)]
    room = [(PHYSICAL_VP_VS[0] - near.min(), PHYSICAL_VP_VS[1] - near.max()) for near in local]
    bounds = [(None, None), *((low * spacing * 500, max(low, high) * spacing * 500) for low, high in room)]

    stack = matched.mixing @ np.nan_to_num(ps.traces[0])
    # The line search needs a smooth cost with its exact gradient, which linear interpolation lacks.
    match = CubicSpline(matched.time, matched.match.real, extrapolate=False)
    overlap = CubicSpline(*_autocorrelation(matched.wavelet, step_of(ps.time)), extrapolate=False)

    def cost(milliseconds: Floats) -> tuple[float, Floats]:
        at = mapped + design @ milliseconds / 1000
        matches, match_slopes = (np.nan_to_num(match(at, order)) for order in (0, 1))
        overlaps, overlap_slopes = (np.nan_to_num(overlap(at[:, None] - at, order)) for order in (0, 1))
        product, energy = events @ matches, events @ overlaps @ events + np.finfo(float).tiny
        product_slope, energy_slope = events * match_slopes, 2 * events * (overlap_slopes @ events)
        scale = 1 / np.sqrt(energy) / np.linalg.norm(stack)
        slope = scale * (product_slope - product * energy_slope / (2 * energy)) @ design / 1000
        strain = np.r_[0, milliseconds[1:] / 1000 - start[1:]] / spacing
        stiffness = _STIFFNESS / strain.size
        penalty = stiffness * (strain @ strain)
        return penalty - product * scale, 2 * stiffness * strain / spacing / 1000 - slope

    # With the default ftol, one short step passes for convergence, even far from the minimum.
    tolerances = {"ftol": 0, "gtol": 1e-7}
    best = minimize(cost, start * 1000, jac=True, bounds=bounds, method="L-BFGS-B", options=tolerances)
    ps_time = batch.ps_time + splines(batch.time) @ best.x / 1000
    return Solution(batch.background[None], {"correlation": np.array([-best.fun])}, ps_time=ps_time[None])


def _autocorrelation(wavelet: Wavelet, step: float) -> tuple[Floats, Floats]:
    """Return some lags, and Σ w(t) w(t + lag) over samples `step` apart."""
    own_step = step_of(wavelet.time)
    values = np.correlate(wavelet.amplitude, wavelet.amplitude, "full") * own_step / step
    return own_step * np.arange(1.0 - wavelet.time.size, wavelet.time.size), values
