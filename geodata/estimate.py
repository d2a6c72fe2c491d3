"""The estimate: what a backend returns."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from .arrays import Floats, Integers, blocks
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
    return estimate_with_shared_moments(survey, log_properties, diagnostics or {}, moments, None)


def estimate_with_shared_moments(
    survey: Survey,
    log_properties: Floats,
    diagnostics: Mapping[str, Floats],
    moments: Floats | None,
    moments_of: Integers | None,
) -> xr.Dataset:
    """Do as `make_estimate`, where `moments_of` may give each gather's index among a few distinct `moments`."""
    leading = survey.leading
    shape = (*leading.values(), 3, survey.time.size)
    logs = np.broadcast_to(log_properties, shape).reshape(-1, *shape[-2:])
    names = [*PROPERTIES, *(f"{name}_std" for name in PROPERTIES if moments is not None)]
    table = np.empty((len(names), len(logs), shape[-1]), logs.dtype)
    factors = None if moments is None or moments_of is None else _spread_factors(moments)
    for block in blocks(len(logs)):
        values = elastic_properties(*np.exp(logs[block].swapaxes(0, 1), order="C"))
        for row, column in zip(table, values.values(), strict=False):
            row[block] = column
        if factors is not None and moments_of is not None:
            _write_spreads(table[len(values) :, block], values, factors[:, moments_of[block]])
        elif moments is not None:
            own = _spread_factors(moments.reshape(len(logs), 4, -1)[block])
            _write_spreads(table[len(values) :, block], values, own)
    variables = {
        name: labelled(name.removesuffix("_std"), (*leading, "time"), values.reshape(*shape[:-2], -1))
        for name, values in zip(names, table, strict=True)
    }
    for name, values in diagnostics.items():
        variables[name] = xr.Variable(tuple(leading), np.reshape(values, shape[:-2]), {"units": "1"})
    coords = {
        name: coordinate.variable
        for name, coordinate in survey.pp.traces.coords.items()
        if coordinate.dims and set(coordinate.dims) <= set(leading)
    }
    return xr.Dataset(variables, coords | axis("time", survey.time))


def _spread_factors(moments: Floats) -> Floats:
    """Return the (factor, gather, time) parts of the standard deviations that depend on the moments alone."""
    pp, ss, dd, ps = moments.swapaxes(0, 1)
    return np.stack([*np.sqrt([np.abs(pp + ss - 2 * ps), pp, ss, dd]), 4 * pp, 16 * ps, 16 * ss])


def _write_spreads(out: Floats, values: dict[str, Floats], factors: Floats) -> None:
    """Write each property's standard deviation, to first order in the logarithms' moments."""
    for row, name, factor in zip(out, ("vp_vs", "zp", "zs", "rho"), factors, strict=False):
        np.multiply(values[name], factor, out=row)
    (pp, ps, ss), ratio2 = factors[4:], values["lambda_mu"] + 2
    np.multiply(values["zs"] ** 2, np.sqrt(np.abs(ratio2 * (ratio2 * pp - ps) + ss)), out=out[4])
    np.multiply(2 * values["vp_vs"], out[0], out=out[5])
