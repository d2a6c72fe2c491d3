"""The estimate: what a backend returns."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from .arrays import Floats, blocks
from .survey import Survey
from .units import axis, labelled

PROPERTIES = ("vp_vs", "zp", "zs", "rho", "lambda_rho", "lambda_mu")


def elastic_properties(zp: Floats, zs: Floats, rho: Floats) -> dict[str, Floats]:
    """Return every scored property from the impedances and density, in SI."""
    vp_vs = zp / zs
    lambda_mu = vp_vs**2 - 2
    values = (vp_vs, zp, zs, rho, lambda_mu * zs**2, lambda_mu)
    return dict(zip(PROPERTIES, values, strict=True))


def make_estimate(
    survey: Survey,
    log_properties: Floats,
    diagnostics: Mapping[str, Floats] | None = None,
    moments: Floats | None = None,
) -> xr.Dataset:
    """Return a backend's answer as a labelled dataset of all six properties.

    Parameters
    ----------
    log_properties
        ln Zp, ln Zs and ln ρ, with shape (…, 3, time). They are broadcast to the survey's gathers.
    diagnostics
        Further results, each with one value a gather.
    moments
        With shape (…, 4, time): the variances of the three logarithms, then the covariance of the first
        two. They give each property a `<name>_std`.
    """
    leading = survey.leading
    shape = (*leading.values(), 3, survey.time.size)
    logs = np.broadcast_to(log_properties, shape).reshape(-1, *shape[-2:])
    names = [*PROPERTIES, *(f"{name}_std" for name in PROPERTIES if moments is not None)]
    table = np.empty((len(names), len(logs), shape[-1]), logs.dtype)
    for block in blocks(len(logs)):
        columns = elastic_properties(*np.exp(logs[block].swapaxes(0, 1), order="C"))
        if moments is not None:
            columns |= _spreads(columns, *moments.reshape(len(logs), 4, -1)[block].swapaxes(0, 1))
        for row, values in zip(table, columns.values(), strict=True):
            row[block] = values
    variables = {
        name: labelled(name.removesuffix("_std"), (*leading, "time"), values.reshape(*shape[:-2], -1))
        for name, values in zip(names, table, strict=True)
    }
    for name, values in (diagnostics or {}).items():
        variables[name] = xr.Variable(tuple(leading), np.reshape(values, shape[:-2]), {"units": "1"})
    coords = {
        name: coordinate.variable
        for name, coordinate in survey.pp.traces.coords.items()
        if coordinate.dims and set(coordinate.dims) <= set(leading)
    }
    return xr.Dataset(variables, coords | axis("time", survey.time))


def _spreads(values: dict[str, Floats], pp: Floats, ss: Floats, dd: Floats, ps: Floats) -> dict[str, Floats]:
    """Return each property's standard deviation, to first order in the logarithms' moments."""
    vp_vs = values["vp_vs"] * np.sqrt(np.abs(pp + ss - 2 * ps))
    ratio2 = values["lambda_mu"] + 2
    return {
        "vp_vs_std": vp_vs,
        "zp_std": values["zp"] * np.sqrt(pp),
        "zs_std": values["zs"] * np.sqrt(ss),
        "rho_std": values["rho"] * np.sqrt(dd),
        "lambda_rho_std": 2 * values["zs"] ** 2 * np.sqrt(np.abs(ratio2 * (ratio2 * pp - 4 * ps) + 4 * ss)),
        "lambda_mu_std": 2 * values["vp_vs"] * vp_vs,
    }
