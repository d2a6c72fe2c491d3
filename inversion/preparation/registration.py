"""PP-to-PS registration from picked horizons, and the Vp/Vs that a time map implies."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.gather import Gather
from ...geodata.survey import Survey
from ...geodata.units import axis
from ...synth.filters import high_cut
from ...synth.noise import random_stream
from ...synth.resampling import resample
from ...synth.time_maps import ps_traveltime

PHYSICAL_VP_VS = (2**0.5, 8.0)
# A map from a few horizons resolves Vp/Vs only over intervals of some hundred milliseconds.
_MAP_CUT = (1.0, 3.0)  # Hz
_LAGS = 401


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


def correlated_times(gather: Gather, synthetic: Gather, times: Floats, window: float) -> Floats:
    """Return the (gather, horizon) times at which each stack best matches the synthetic's events at some times.

    The match is their correlation over `window` seconds, at lags of up to a quarter of that.
    """
    time, model = gather.samples, synthetic.traces.mean(synthetic.across).fillna(0).values
    stacks = gather.traces.mean(gather.across).fillna(0).values.reshape(-1, time.size)
    lags, picked = np.linspace(-window / 4, window / 4, _LAGS), []
    for event in times:
        near = np.abs(synthetic.samples - event) <= window / 2
        moved = np.nan_to_num([resample(stacks, time, synthetic.samples[near] + lag) for lag in lags])
        match = moved @ model[near] / np.maximum(np.linalg.norm(moved, axis=-1), np.finfo(float).tiny)
        picked.append(event + np.where(match.any(axis=0), lags[match.argmax(axis=0)], 0))
    return np.transpose(picked)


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
