"""Measures of the backends that invert sample by sample in depth."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ....analysis.metrics import correlation, rms
from ....analysis.reference import band_limited
from ....geodata.arrays import Floats
from ..evidence import Evidence, UntestableError
from .scores import score


def scored_depths(evidence: Evidence, case: str, backend: str) -> xr.Dataset:
    """Return a backend's estimate over the depths of the `long` window."""
    background = evidence.group(case, "background")
    window = evidence.group(case, "log").attrs["long_window"]
    top, base = np.interp(window, background["time"].values, background["depth"].values)
    return evidence.estimate(case, backend).sel(depth=slice(top, base))


def least_error(evidence: Evidence, case: str, backends: Sequence[str], property: str) -> Floats:
    """Return, for each realisation, the error ratio of whichever backend does best on average."""
    return min((score(evidence, case, name, "error_ratio", property) for name in backends), key=np.mean)


def weight_share(evidence: Evidence, case: str, backend: str, mode: str, unknown: str) -> Floats:
    """Return one mode's share of a joint backend's absolute stacking weights, averaged over depth."""
    estimate = scored_depths(evidence, case, backend).sel(unknown=unknown)
    sums = {name: abs(estimate[f"{name}_weights"]).sum(f"{name}_trace") for name in ("pp", "ps")}
    return (sums[mode] / (sums["pp"] + sums["ps"])).mean("depth").values


def likeness(evidence: Evidence, property: str, first: Sequence[str], second: Sequence[str]) -> Floats:
    """Return the correlation between the reflectivities of two (case, backend) pairs.

    The properties themselves would correlate through their shared background alone.
    """
    a, b = (scored_depths(evidence, *pair)[f"delta_{property}"].values for pair in (first, second))
    if a.shape[-1] != b.shape[-1]:
        raise UntestableError("the two estimates are at different depths")
    return correlation(a, b)


def before_blimp(estimate: xr.Dataset) -> xr.Dataset:
    """Return an estimate's impedances as they were before BLIMP gave them low frequencies."""
    return xr.Dataset({name: estimate[f"{name}_before_blimp"] for name in ("zp", "zs")})


def blimp_gain(evidence: Evidence, case: str, backend: str) -> Floats:
    """Return how far BLIMP lowers the RMS error of I and J, in percent of the log's impedance."""
    log, estimate = evidence.group(case, "log"), evidence.estimate(case, backend)

    def error(curves: xr.Dataset) -> Floats:
        misfit = band_limited(curves, log.attrs["high_cut"])[["zp", "zs"]] / log - 1
        return rms(misfit.sel(time=slice(*log.attrs["long_window"])).to_dataarray().values).mean(axis=0)

    return 100 * (error(before_blimp(estimate)) - error(estimate))
