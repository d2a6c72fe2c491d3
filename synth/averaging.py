"""Averages of logs: Backus' equivalent medium, and cells of a coarser axis."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.well import make_logs


def window_mean(values: Floats, axis: Floats, centres: Floats, width: float) -> Floats:
    """Return the mean of a log over windows of exactly `width`, cut short at the log's ends.

    Each sample stands for a layer that reaches halfway to its neighbours, so steps may be uneven.
    """
    edges = np.concatenate([axis[:1], (axis[1:] + axis[:-1]) / 2, axis[-1:]])
    integral = np.concatenate([[0], np.cumsum((values - values[0]) * np.diff(edges))])
    centres = np.clip(centres, axis[0], axis[-1])
    top, base = np.clip([centres - width / 2, centres + width / 2], axis[0], axis[-1])
    return values[0] + (np.interp(base, edges, integral) - np.interp(top, edges, integral)) / (base - top)


def backus(logs: xr.Dataset, length: float) -> xr.Dataset:
    """Return the logs as a long, vertical wave sees them: Backus-averaged over `length` metres.

    The moduli are averaged harmonically and the density arithmetically. A length of 0 changes nothing.
    """
    if length == 0:
        return logs
    depth, vp, vs, rho = (logs[name].values for name in ("depth", "vp", "vs", "rho"))
    density, p_compliance, s_compliance = (
        window_mean(values, depth, depth, length) for values in (rho, 1 / (rho * vp**2), 1 / (rho * vs**2))
    )
    return make_logs(depth, (density * p_compliance) ** -0.5, (density * s_compliance) ** -0.5, density)
