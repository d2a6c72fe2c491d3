"""Averages of logs: Backus' equivalent medium, and cells of a coarser axis."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.checks import check_number, check_type, warn
from ..geodata.well import Well, make_logs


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
    """Return the Backus average of logs: the medium that a long, vertical wave sees.

    In a running window, the moduli ρ Vp² and ρ Vs² are averaged harmonically and the density arithmetically.
    The window is cut short at the ends of the logs. The result is isotropic: the anisotropy of fine layering
    is left out. It holds only for wavelengths several times the window.

    Parameters
    ----------
    logs : xarray.Dataset
        `vp`, `vs` (m/s) and `rho` (kg/m³) on rising `depth` (m), such as ``well.logs``. Steps may be uneven.
    length : float
        The window, in m. It need not be a whole number of samples, and 0 changes nothing.

    Returns
    -------
    xarray.Dataset
        `vp`, `vs` and `rho` at the same depths, and the running mean of any curve `shale`.

    Raises
    ------
    InputError
        If the logs would not make a `Well`, or the length is negative.

    Warns
    -----
    InputWarning
        If the window is longer than the logs, as when depths are in km.

    Examples
    --------
    >>> from avobench.geodata import make_well
    >>> from avobench.synth import backus
    >>> well = make_well([900, 902, 904], [2500, 3000, 2800], [1100, 1600, 1300], [2200, 2300, 2250])
    >>> backus(well.logs, 3)["vp"].values.round()
    array([2633., 2859., 2861.])
    """
    check_type("logs", logs, xr.Dataset, "Give well.logs.")
    check_number("The Backus length", length, 0, 1e4, "m")
    if length > (span := np.ptp(Well("checked", logs).logs["depth"].values)):
        warn(f"The Backus length of {length:g} m is longer than the logs, {span:g} m. Give both in metres.")
    if length == 0:
        return logs
    depth, vp, vs, rho = (logs[name].values for name in ("depth", "vp", "vs", "rho"))
    density, p_compliance, s_compliance = (
        window_mean(values, depth, depth, length) for values in (rho, 1 / (rho * vp**2), 1 / (rho * vs**2))
    )
    shale = window_mean(logs["shale"].values, depth, depth, length) if "shale" in logs else None
    vp, vs = (density * p_compliance) ** -0.5, (density * s_compliance) ** -0.5
    return make_logs(depth, vp, vs, density, shale)
