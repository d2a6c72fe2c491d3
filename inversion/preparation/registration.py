"""PP-to-PS registration: time maps from an automatic warp, or from picked horizons."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.checks import check_type
from ...geodata.survey import Survey
from ...geodata.units import axis, labelled
from ...geodata.wavelet import Wavelet
from ...synth.filters import high_cut
from ...synth.noise import random_stream
from ...synth.time_maps import ps_traveltime
from ..batches.batch import Batch, Recording, Solution, concatenated
from ..batches.from_survey import invert_angle_gathers
from ..linear.model_space import CosineBasis
from ..linear.simultaneous import pp_coefficients
from ..linear.windows import cross_faded, tracked_windows
from ..nonlinear.delay_scan import DelayScan, MatchedFilter

PHYSICAL_VP_VS = (2**0.5, 8.0)
_KNOT_SPACING = 0.06  # s
_MAX_DELAY = 0.045  # s
_MAX_BIAS = 0.1
# Unrelated traces can be warped to nearly this.
_LEAST_CORRELATION = 0.6
# The cost, in correlation, of a warp whose mean squared strain is 1.
_STIFFNESS = 0.5
# A map from a few horizons resolves Vp/Vs only over intervals of some hundred milliseconds.
_MAP_CUT = (1.0, 3.0)  # Hz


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
    from scipy.interpolate import BSpline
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
    overlap = _autocorrelation(matched.wavelet, step_of(ps.time))
    dt = 1e-5  # s, for central differences

    def cost(milliseconds: Floats) -> tuple[float, Floats]:
        at = mapped + design @ milliseconds / 1000
        lags = at[:, None] - at
        product, energy = events @ matched.at(at), events @ overlap.at(lags) @ events + np.finfo(float).tiny
        product_slope = events * (matched.at(at + dt) - matched.at(at - dt)) / (2 * dt)
        energy_slope = events * ((overlap.at(lags + dt) - overlap.at(lags - dt)) @ events) / dt
        scale = 1 / np.sqrt(energy) / np.linalg.norm(stack)
        slope = scale * (product_slope - product * energy_slope / (2 * energy)) @ design / 1000
        strain = np.r_[0, milliseconds[1:] / 1000 - start[1:]] / spacing
        stiffness = _STIFFNESS / strain.size
        penalty = stiffness * (strain @ strain)
        return penalty - product * scale, 2 * stiffness * strain / spacing / 1000 - slope

    # With the default ftol, one short step passes for convergence, even far from the minimum.
    best = minimize(cost, start * 1000, jac=True, bounds=bounds, method="L-BFGS-B", options={"ftol": 0})
    ps_time = batch.ps_time + splines(batch.time) @ best.x / 1000
    return Solution(batch.background[None], {"correlation": np.array([-best.fun])}, ps_time=ps_time[None])


def _autocorrelation(wavelet: Wavelet, step: float) -> Wavelet:
    """Return Σ w(t) w(t + lag) over samples `step` apart."""
    own_step = step_of(wavelet.time)
    values = np.correlate(wavelet.amplitude, wavelet.amplitude, "full") * own_step / step
    return Wavelet(own_step * np.arange(1.0 - wavelet.time.size, wavelet.time.size), values)


class Picks(NamedTuple):
    """Horizons' PP and PS times in s, as (horizon,) or (gather, horizon), and whether they snap to the data."""

    pp: Floats
    ps: Floats
    snap: bool


def strongest_reflectors(log: xr.Dataset, count: int, cut: tuple[float, float]) -> Floats:
    """Return the PP time of the largest contrast in Zp, high-cut at `cut` Hz, in each of `count` equal parts."""
    time = log["time"].values
    contrast = np.abs(np.gradient(high_cut(np.log(log["zp"].values), step_of(time), cut)))
    parts = np.array_split(np.arange(time.size), min(count, time.size))
    return time[[part[np.argmax(contrast[part])] for part in parts]]


def map_from_picks(survey: Survey, picks: Picks, error: float, seed: int) -> tuple[xr.DataArray, list[str]]:
    """Return each gather's time map through picks on its own stacks, and any warnings.

    The PS picks are mispicked by `error` seconds, with alternating sign, so that its size alone can be swept.
    """
    time, leading = survey.time, survey.leading
    shape = (int(np.prod(list(leading.values()))), picks.pp.shape[-1])
    guesses = np.broadcast_to(picks.pp, shape), np.broadcast_to(picks.ps, shape)
    errors = error * (-1) ** (np.arange(shape[1]) + random_stream(seed, "picks").integers(2))
    maps, warnings = [], []
    for one, pp, ps in zip(survey.each_gather(), *guesses, strict=True):
        if picks.snap:
            pp, ps = (
                nearest_extremum(gather.traces.mean(gather.across).values, gather.samples, times)
                for gather, times in ((one.pp, pp), (one.require_ps(), ps))
            )
        distinct = np.r_[True, np.diff(pp) > 0]
        pp, ps = pp[distinct], (ps + errors)[distinct]
        warnings = warnings or unphysical_intervals(pp, ps)
        vp_vs = one.background["zp"].values / one.background["zs"].values
        maps.append(horizon_map(pp, np.maximum.accumulate(ps), time, vp_vs))
    values = np.reshape(maps, (*leading.values(), time.size))
    return xr.DataArray(values, axis("time", time), (*leading, "time")), warnings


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
