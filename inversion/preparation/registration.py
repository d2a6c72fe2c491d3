"""Time maps from picked horizons, and what a map says of the background's Vp/Vs."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...synth.filters import high_cut
from ...synth.time_maps import ps_traveltime
from .warp import PHYSICAL_VP_VS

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
