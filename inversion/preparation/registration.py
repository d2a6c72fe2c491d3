"""PP-to-PS registration: time maps from an automatic warp, or from picked horizons."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.survey import Survey
from ...geodata.units import labelled
from ...geodata.wavelet import Wavelet
from ...synth.filters import high_cut
from ...synth.time_maps import ps_traveltime
from ..batches.batch import Batch, Recording, Solution
from ..batches.from_survey import invert_angle_gathers
from ..linear.model_space import CosineBasis
from ..linear.simultaneous import pp_coefficients
from ..linear.windows import gather_by_gather
from ..nonlinear.delay_scan import MatchedFilter, scan_alignment

PHYSICAL_VP_VS = (2**0.5, 8.0)
_KNOT_SPACING = 0.06  # s
_MAX_DELAY = 0.045  # s
_MAX_BIAS = 0.1
# Unrelated traces can be warped to nearly this.
_LEAST_CORRELATION = 0.6
# The cost, in correlation, of a warp whose mean squared strain is 1.
_STIFFNESS = 0.5


def warp(survey: Survey) -> xr.Dataset:
    """Return each gather's corrected `ps_time`, the smooth `vp_vs` that it implies, and its `correlation`.

    A scan finds a bulk delay and stretch. A cubic spline is then added to the believed map, to maximise
    the correlation of the predicted PS stack with the recorded one. Its strain keeps Vp/Vs physical.
    """
    fitted = invert_angle_gathers(
        survey, ("pp", "ps"), lambda batch: gather_by_gather(batch, _warp_window, _is_sure), linear=False
    )
    slope = np.gradient(fitted["ps_time"].values, survey.time, axis=-1)
    vp_vs = 2 * high_cut(slope, step_of(survey.time), survey.trends.cut) - 1
    return fitted[["ps_time", "correlation"]].assign(vp_vs=labelled("vp_vs", fitted["ps_time"].dims, vp_vs))


def _is_sure(solution: Solution) -> bool:
    return bool(solution.diagnostics["correlation"][0] > _LEAST_CORRELATION)


def _warp_window(batch: Batch, whole_ps: Recording) -> Solution:
    from scipy.interpolate import BSpline
    from scipy.optimize import minimize

    basis = CosineBasis.covering(batch)
    times = basis.interface_times
    believed = batch.own_time("ps", times)
    ps = whole_ps.between(believed[0] - 2 * _MAX_DELAY, believed[-1] + 2 * _MAX_DELAY)
    if ps.time.size < 2 or not np.any(np.nan_to_num(ps.traces)):
        return Solution(batch.background[None], {"correlation": np.zeros(1)}, ps_time=batch.ps_time[None])
    layers = batch.background_at(basis.layer_times) + pp_coefficients(batch, basis) @ basis.layers.T
    matched = MatchedFilter.of(ps, 0, float(batch.vs_vp_at(batch.time).mean()))
    events = matched.predicted(batch, ps, layers, times)
    drift = believed - times / 2
    drift -= drift.mean()
    delay, bias = scan_alignment(matched, events, believed, drift, _MAX_DELAY, _MAX_BIAS)

    # The unknowns are the first coefficient and the steps between the others, which bound the strain.
    spans = max(1, round(np.ptp(batch.time) / _KNOT_SPACING))
    spacing = np.ptp(batch.time) / spans
    knots = batch.time[0] + spacing * np.arange(-3, spans + 4)
    steps = np.tril(np.ones((spans + 3, spans + 3)))

    def shapes(at: Floats) -> Floats:
        return BSpline(knots, steps, 3)(at.clip(batch.time[0], batch.time[-1]))

    design = shapes(times)
    start = np.linalg.lstsq(design, delay + bias * drift)[0]
    vp_vs = 2 * high_cut(np.gradient(batch.ps_time, batch.time), step_of(batch.time), batch.trends.cut) - 1
    local = [vp_vs[np.abs(batch.time - knot) <= 1.51 * spacing] for knot in (knots[2:-3] + spacing / 2)]
    room = [(PHYSICAL_VP_VS[0] - near.min(), PHYSICAL_VP_VS[1] - near.max()) for near in local]
    bounds = [(None, None), *((low * spacing * 500, max(low, high) * spacing * 500) for low, high in room)]

    stack = matched.mixing @ np.nan_to_num(ps.traces[0])
    overlap = _autocorrelation(matched.wavelet, step_of(ps.time))
    nudge = 1e-5  # s

    def cost(milliseconds: Floats) -> tuple[float, Floats]:
        at = believed + design @ milliseconds / 1000
        lags = at[:, None] - at
        product, energy = events @ matched.at(at), events @ overlap.at(lags) @ events + np.finfo(float).tiny
        product_slope = events * (matched.at(at + nudge) - matched.at(at - nudge)) / (2 * nudge)
        energy_slope = events * ((overlap.at(lags + nudge) - overlap.at(lags - nudge)) @ events) / nudge
        scale = 1 / np.sqrt(energy) / np.linalg.norm(stack)
        slope = scale * (product_slope - product * energy_slope / (2 * energy)) @ design / 1000
        strain = np.r_[0, milliseconds[1:] / 1000 - start[1:]] / spacing
        stiffness = _STIFFNESS / strain.size
        return stiffness * (
            strain @ strain
        ) - product * scale, 2 * stiffness * strain / spacing / 1000 - slope

    # With the default ftol, one short step passes for convergence, even far from the minimum.
    best = minimize(cost, start * 1000, jac=True, bounds=bounds, method="L-BFGS-B", options={"ftol": 0})
    ps_time = batch.ps_time + shapes(batch.time) @ best.x / 1000
    return Solution(batch.background[None], {"correlation": np.array([-best.fun])}, ps_time=ps_time[None])


def _autocorrelation(wavelet: Wavelet, step: float) -> Wavelet:
    """Return Σ w(t) w(t + lag) over samples `step` apart."""
    own_step = step_of(wavelet.time)
    values = np.correlate(wavelet.amplitude, wavelet.amplitude, "full") * own_step / step
    return Wavelet(own_step * np.arange(1.0 - wavelet.time.size, wavelet.time.size), values)


# A map from a few horizons knows Vp/Vs only over intervals of some hundred milliseconds.
_MAP_CUT = (1.0, 3.0)  # Hz


def nearest_extremum(trace: Floats, time: Floats, guesses: Floats) -> Floats:
    """Return the time of the peak or trough nearest to each guess, between samples, as a picker snaps."""
    slope = np.diff(trace)
    turns = np.flatnonzero(slope[:-1] * slope[1:] < 0)
    if turns.size == 0:
        return guesses
    extrema = time[turns + 1] + step_of(time) * (slope[turns] / (slope[turns] - slope[turns + 1]) - 0.5)
    return extrema[np.abs(extrema - guesses[:, None]).argmin(axis=1)]


def interval_vp_vs(pp_picks: Floats, ps_picks: Floats) -> Floats:
    """Return 2 ΔT_PS / ΔT_PP − 1 between neighbouring horizons (from Anderson's equations 1 and 2)."""
    return 2 * np.diff(ps_picks) / np.diff(pp_picks) - 1


def unphysical_intervals(pp_picks: Floats, ps_picks: Floats) -> list[str]:
    """Return a warning for each interval whose Vp/Vs no ordinary rock has."""
    return [
        f"The picks give an unphysical Vp/Vs of {ratio:.2f} from {top * 1000:.0f} to {base * 1000:.0f} ms: "
        "PP and PS are probably not picked on the same horizon."
        for top, base, ratio in zip(pp_picks, pp_picks[1:], interval_vp_vs(pp_picks, ps_picks), strict=False)
        if not PHYSICAL_VP_VS[0] <= ratio <= PHYSICAL_VP_VS[1]
    ]


def horizon_map(pp_picks: Floats, ps_picks: Floats, time: Floats, background_vp_vs: Floats) -> Floats:
    """Return PS times with one Vp/Vs between each pair of horizons, and the background's beyond them."""
    smooth = ps_traveltime(background_vp_vs, time)
    beyond = smooth - extrapolate(time.clip(pp_picks[0], pp_picks[-1]), time, smooth)
    return np.interp(time, pp_picks, ps_picks) + beyond


def constrain_background(background: xr.Dataset, time_map: xr.DataArray, weight: float) -> xr.Dataset:
    """Move the longest wavelengths of the background's Vp/Vs towards the map's, by a weight from 0 to 1."""
    time = background["time"].values
    from_map = time_map.copy(data=2 * np.gradient(time_map.values, time, axis=-1) - 1)
    ratio = (from_map * background["zs"] / background["zp"]).transpose(..., "time")
    factor = ratio.copy(data=high_cut(ratio.values, step_of(time), _MAP_CUT).clip(0.7, 1.5) ** weight)
    names = ("zp", "zs", "rho")
    changed = {name: (background[name] / factor ** (name == "zs")).transpose(*factor.dims) for name in names}
    return background.assign({name: changed[name].assign_attrs(background[name].attrs) for name in names})
