"""The rock above a survey, and the depths and PS times that follow from a smooth model."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.well import make_logs
from ...synth.earth import assumed_overburden, depth_of_time
from .own_models import depths_below, from_surface

_MOST_LAYERS = 100


def overburden_to(time: float, model: xr.Dataset, above: xr.Dataset | None) -> xr.Dataset:
    """Return the rock down to a PP time: that `above` one trace of a model, or else assumed rock, then the model."""
    times, depth, zp, zs, rho = (model[name].values for name in ("time", "depth", "zp", "zs", "rho"))
    logs = make_logs(depth, zp / rho, zs / rho, rho)
    above = assumed_overburden(logs) if above is None else above
    between = np.flatnonzero((depth > above["depth"].values[-1]) & (times <= time))
    if between.size == 0:
        return above
    thinned = between[:: -(-between.size // _MOST_LAYERS)]
    return xr.concat([above[["vp", "vs", "rho"]], logs.isel(depth=thinned)], "depth")


def with_depth_and_ps_time(model: Floats, time: Floats) -> dict[str, Floats]:
    """Return (3, location, time) Zp, Zs and density by name, with their `depth` and `ps_time` from the surface."""
    zp, zs, rho = model
    depth = depths_below(zp / rho, time) + depth_of_time(time[0], (zp / rho)[:, :1])
    return {"zp": zp, "zs": zs, "rho": rho, "depth": depth, "ps_time": from_surface(zp / zs, time)}
