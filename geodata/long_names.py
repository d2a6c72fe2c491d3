"""The `long_name` and any missing `units` of what is stored, for programs that follow the CF conventions."""

from functools import lru_cache

import xarray as xr

from .units import UNITS, units_in_name

# A name that is not here is described by its words.
_LONG_NAMES = {
    "vp": "P velocity",
    "vs": "S velocity",
    "rho": "density",
    "vp_vs": "Vp/Vs",
    "zp": "P impedance",
    "zs": "S impedance",
    "lambda_rho": "Lamé's lambda times density",
    "lambda_mu": "Lamé's lambda over mu",
    "time": "two-way time",
    "ps_time": "PS time",
    "angle": "P-wave incidence angle",
    "cdp": "CDP number",
    "x": "easting",
    "y": "northing",
    "blind": "whether the well is blind",
    "realisation": "draw of the noise",
    "correlation": "correlation with the log",
    "error_ratio": "RMS error over that of the background",
    "rmse": "RMS error",
    "coverage": "share of the log within the 90% interval",
    "seconds": "time that the backend took",
    "shale": "shale indicator",
    "trend_k": "slope of ln Zs on ln Zp",
    "trend_m": "slope of ln density on ln Zp",
}
_WORDS = {"pp": "PP", "ps": "PS", "snr": "SNR", "cdp": "CDP", "blimp": "BLIMP", "zp": "Zp", "zs": "Zs"}
_WORDS |= {"vp": "Vp", "vs": "Vs", "rho": "density", "delta": "relative change of", "ms": "", "deg": ""}
_PLAIN_NUMBERS = ("cdp", "inline", "crossline", "path_cdp", "realisation", "point", "blind", "amplitude")


def attributes_of(name: str, variable: xr.Variable) -> dict[str, object]:
    """Return a variable's attributes with a `long_name`, and with `units` if its name tells them."""
    return _implied(name, variable.dtype.kind in "iuf") | variable.attrs


@lru_cache(maxsize=512)
def _implied(name: str, is_number: bool) -> dict[str, object]:
    stem = name.removesuffix("_std")
    found: dict[str, object] = {}
    words = " ".join(_WORDS.get(word, word) for word in stem.replace("vp_vs", "Vp/Vs").split("_")).strip()
    title = stem if "." in stem else _LONG_NAMES.get(stem, words)  # a swept key is its own best name
    units = UNITS.get(stem) or units_in_name(name) or ("1" if name in _PLAIN_NUMBERS else None)
    if units and is_number:
        found["units"] = units
    return found | {"long_name": "standard deviation of " * (stem != name) + title}


def described(data: xr.Dataset) -> xr.Dataset:
    """Return a dataset whose variables and coordinates have `attributes_of`."""
    data = data.copy()
    for name, variable in data.variables.items():
        variable.attrs = attributes_of(str(name), variable)
    return data
