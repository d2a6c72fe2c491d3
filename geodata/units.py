"""The SI unit of each quantity, and labelled arrays that carry it."""

from collections.abc import Hashable, Sequence

import xarray as xr

from .arrays import Floats

UNITS = {
    "depth": "m",
    "offset": "m",
    "x": "m",
    "y": "m",
    "time": "s",
    "ps_time": "s",
    "angle": "degree",
    "vp": "m/s",
    "vs": "m/s",
    "rho": "kg/m3",
    "vp_vs": "1",
    "zp": "kg/(m2 s)",
    "zs": "kg/(m2 s)",
    "lambda_rho": "Pa kg/m3",
    "lambda_mu": "1",
}


def units_in_name(name: str) -> str | None:
    """Return the units that the name of a setting or a diagnostic ends with, if any."""
    return {"ms": "ms", "deg": "degree", "gpa": "GPa"}.get(name.removesuffix("_std").rpartition("_")[2])


def labelled(quantity: str, dims: Hashable | Sequence[Hashable], values: Floats) -> xr.Variable:
    """Return values as a variable with the SI unit of a quantity."""
    return xr.Variable(dims, values, {"units": UNITS[quantity]})


def axis(name: str, values: Floats) -> dict[str, xr.Variable]:
    """Return a dimension's coordinate with its unit, ready for `coords=`."""
    return {name: labelled(name, name, values)}
