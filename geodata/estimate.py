"""The estimate: what a backend returns."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import xarray as xr

from .arrays import Floats, blocks
from .errors import InputError
from .survey import Survey
from .units import axis, labelled, units_in_name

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

    Vp/Vs = Zp / Zs, λρ = Zp² − 2 Zs² and λ/μ = (Vp/Vs)² − 2 follow from the impedances. Their standard
    deviations are taken to first order in the logarithms, so they are too small where those are very uncertain.

    Parameters
    ----------
    survey : Survey
        The survey that was inverted. It gives the leading dimensions and the times.
    log_properties : array of shape (…, 3, time)
        The natural logarithms of Zp and Zs, in kg/(m² s), and of density, in kg/m³. They are broadcast to
        the survey's gathers.
    diagnostics : mapping of str to array, optional
        Further results, each with one value a gather.
    moments : array of shape (…, 4, time), optional
        The variances of the three logarithms, then the covariance of the first two, broadcast likewise.
        They give each property a `<name>_std`.

    Returns
    -------
    xarray.Dataset
        `vp_vs`, `zp`, `zs`, `rho`, `lambda_rho` and `lambda_mu`, in SI, on the leading dimensions and `time`.

    Raises
    ------
    InputError
        If a shape does not fit the survey, or the properties are not logarithms of values in SI.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.geodata import make_estimate
    >>> survey = model_case({"realisations": 2}).survey
    >>> estimate = make_estimate(survey, survey.log_background)
    >>> estimate["vp_vs"].dims
    ('realisation', 'time')
    """
    if not isinstance(survey, Survey):
        raise InputError(
            f"make_estimate takes the Survey first, not {type(survey).__name__}. Swap the arguments."
        )
    leading, count = survey.leading, survey.time.size
    logs = _by_gather("log_properties", log_properties, (*leading.values(), 3, count))
    if (
        offset := np.abs(logs[0].mean(axis=1) - survey.log_background.reshape(-1, 3, count)[0].mean(axis=1))
    ).min() > 3:
        raise InputError(
            f"log_properties are about {offset.min():.3g} from survey.log_background. Give the natural logarithms "
            "of Zp, Zs and density in SI, with the background included."
        )
    names = [*PROPERTIES, *(f"{name}_std" for name in PROPERTIES if moments is not None)]
    moments = None if moments is None else _by_gather("moments", moments, (*leading.values(), 4, count))
    table = np.empty((len(names), len(logs), count), logs.dtype)
    for block in blocks(len(logs)):
        fill_properties(table[:6, block], logs[block])
        if moments is not None:
            _fill_standard_deviations(table[6:, block], table[:6, block], moments[block])
    variables = {
        name: labelled(name.removesuffix("_std"), (*leading, "time"), values.reshape(*leading.values(), -1))
        for name, values in zip(names, table, strict=True)
    }
    for name, values in (diagnostics or {}).items():
        if np.size(values) != len(logs):
            raise InputError(
                f"The diagnostic {name} has {np.size(values)} values. Give one a gather: {len(logs)}."
            )
        variables[name] = xr.Variable(
            tuple(leading), np.reshape(values, tuple(leading.values())), {"units": units_in_name(name) or "1"}
        )
    coords = {
        name: coordinate.variable
        for name, coordinate in survey.pp.traces.coords.items()
        if coordinate.dims and set(coordinate.dims) <= set(leading)
    }
    return xr.Dataset(variables, coords | axis("time", survey.time))


def _by_gather(name: str, values: Floats, shape: tuple[int, ...]) -> Floats:
    """Return curves broadcast to every gather, with the leading dimensions flattened."""
    values = np.asarray(values)
    if values.shape == (math.prod(shape[:-2]), *shape[-2:]):
        return values
    with suppress(ValueError):
        if values.shape[-2:] == shape[-2:]:
            return np.broadcast_to(values, shape).reshape(-1, *shape[-2:])
    raise InputError(f"{name} has the shape {values.shape}. Give {shape} or {shape[-2:]}, on survey.time.")


def fill_properties(out: Floats, logs: Floats) -> None:
    """Write what `elastic_properties` gives for (gather, 3, time) logarithms. In place, it is a fifth faster."""
    vp_vs, zp, zs, _, lambda_rho, lambda_mu = out
    np.exp(logs.swapaxes(0, 1), out=out[1:4])
    np.divide(zp, zs, out=vp_vs)
    np.subtract(np.square(vp_vs), 2, out=lambda_mu)
    np.multiply(lambda_mu, np.square(zs), out=lambda_rho)


def _fill_standard_deviations(out: Floats, values: Floats, moments: Floats) -> None:
    """Write each property's standard deviation, to first order in the logarithms' moments."""
    (pp, ss, _, ps), (vp_vs, _, zs, _, _, lambda_mu) = moments.swapaxes(0, 1), values
    squared = lambda_mu + 2
    np.multiply(vp_vs, np.sqrt(np.abs(pp + ss - 2 * ps)), out=out[0])
    np.multiply(values[1:4], np.sqrt(moments.swapaxes(0, 1)[:3]), out=out[1:4])
    np.multiply(2 * np.square(zs), np.sqrt(np.abs(squared * (squared * pp - 4 * ps) + 4 * ss)), out=out[4])
    np.multiply(2 * vp_vs, out[0], out=out[5])
