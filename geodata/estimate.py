"""The estimate: what a backend returns."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from .arrays import Floats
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
    survey: Survey, log_properties: Floats, diagnostics: Mapping[str, Floats] | None = None
) -> xr.Dataset:
    """Return a backend's answer as a labelled dataset of all six properties.

    Parameters
    ----------
    log_properties
        ln Zp, ln Zs and ln ρ, with shape (…, 3, time). They are broadcast to the survey's gathers.
    diagnostics
        Further results, each with one value a gather.
    """
    leading = survey.leading
    shape = (*leading.values(), 3, survey.time.size)
    zp, zs, rho = np.exp(np.moveaxis(np.broadcast_to(log_properties, shape), -2, 0), order="C")
    variables = {
        name: labelled(name, (*leading, "time"), values)
        for name, values in elastic_properties(zp, zs, rho).items()
    }
    for name, values in (diagnostics or {}).items():
        variables[name] = xr.Variable(tuple(leading), np.reshape(values, shape[:-2]), {"units": "1"})
    coords = {
        name: coordinate.variable
        for name, coordinate in survey.pp.traces.coords.items()
        if coordinate.dims and set(coordinate.dims) <= set(leading)
    }
    return xr.Dataset(variables, coords | axis("time", survey.time))
