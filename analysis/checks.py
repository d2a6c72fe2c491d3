"""Checks of the curves that users give to the scores and the plots."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from ..geodata.checks import check_type, warn
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from ..geodata.units import UNITS

# Ratios of typical values. Feet give 3.28, Vs/Vp for Vp/Vs about 4, and km/s or g/cm³ 1000.
_SUSPECT_RATIO, _WRONG_RATIO = 2.8, 100.0


def held_curves(curves: xr.Dataset, role: str, dim: str, names: Collection[str], remedy: str) -> list[str]:
    """Return which of `names` a dataset holds along a dimension. Refuse one that holds none."""
    check_type(f"The {role}", curves, xr.Dataset, remedy)
    held = [name for name in names if name in curves and curves.variables[name].size]
    if not held or dim not in curves.indexes:
        raise InputError(f"The {role} holds none of {', '.join(names)} on the coordinate {dim}. {remedy}")
    return held


def check_against_log(curves: xr.Dataset, role: str, log: xr.Dataset) -> None:
    """Refuse curves whose times or units are not the log's."""
    time, wanted = curves.variables["time"].values, log.variables["time"].values
    if time.size != wanted.size or not np.abs(time - wanted).max() < 0.25 * (wanted[1] - wanted[0]):
        raise InputError(
            f"The {role} has {time.size} times from {time[0]:g} to {time[-1]:g} s, but the log has "
            f"{wanted.size} from {wanted[0]:g} to {wanted[-1]:g} s. Put both on the same PP times, in s."
        )
    # λ/μ can be near zero, and λρ magnifies an ordinary error of the impedances.
    for name in (name for name in PROPERTIES if name in curves and name in log and name != "lambda_mu"):
        ratio = _typical_size(curves, name) / _typical_size(log, name)
        message = f"The {role}'s {name} is about {ratio:.3g} times the log's. Give both in {UNITS[name]}."
        if max(ratio, 1 / ratio) > _WRONG_RATIO:
            raise InputError(message)
        if max(ratio, 1 / ratio) > _SUSPECT_RATIO and name != "lambda_rho":
            warn(message)


def _typical_size(curves: xr.Dataset, name: str) -> float:
    """Return the median magnitude of about 1000 samples, without zeros or NaN."""
    sizes = np.abs(curves[name].values.flat[:: 1 + curves[name].size // 1000])
    return float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else np.nan
