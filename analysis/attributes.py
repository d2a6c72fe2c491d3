"""The four fractional attributes from logs, to compare with those from seismic data in depth."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, regular_axis
from ..geodata.checks import as_axis, check_number, check_rock, warn
from ..geodata.errors import InputError
from ..geodata.units import axis
from ..synth.averaging import window_mean
from ..synth.filters import high_cut
from ..synth.linear_avo import lame_changes
from ..synth.resampling import resample
from .checks import held_curves
from .metrics import correlation

ATTRIBUTES = {
    "delta_zp": "ΔI/I",
    "delta_zs": "ΔJ/J",
    "delta_lambda_rho": "Δ(λρ)/λρ",
    "delta_lambda_mu": "Δ(λ/μ)/(λ/μ)",
}
_CURVES = ("vp", "vs", "rho")
EDGE = 30.0  # m left out at each end, where reflections from outside the logs interfere


def block_averages(logs: xr.Dataset, thickness: float) -> xr.Dataset:
    """Return the mean `vp`, `vs` and `rho` of blocks of a thickness in m, at the depths of their centres."""
    depth = logs["depth"].values
    centres = regular_axis(depth[0], depth[-1], thickness)
    means = {name: ("depth", window_mean(logs[name].values, depth, centres, thickness)) for name in _CURVES}
    return xr.Dataset(means, axis("depth", centres))


def log_attributes(logs: xr.Dataset, averaging: float, band: tuple[float, ...] | None = None) -> xr.Dataset:
    """Return ΔI/I, ΔJ/J, Δ(λρ)/λρ and Δ(λ/μ)/(λ/μ) between blocks of the logs, as in the Pikes Peak study.

    The logs are averaged in blocks. Between two blocks, Δx/x = 2 (x₂ − x₁) / (x₂ + x₁) for the impedances
    I = ρ Vp and J = ρ Vs. The two Lamé attributes follow from those to first order, and grow without
    bound as Vp/Vs nears √2, where λ is zero.

    Parameters
    ----------
    logs : Dataset
        `vp`, `vs` (m/s) and `rho` (kg/m³) on increasing `depth` (m), such as `earth.logs`.
    averaging : float
        The thickness of the blocks, in m.
    band : tuple of four floats, optional
        The corners, in Hz, of a band-pass that is applied in PP time at the logs' average velocity.

    Returns
    -------
    Dataset
        `delta_zp`, `delta_zs`, `delta_lambda_rho` and `delta_lambda_mu`, at the `depth` of each boundary.

    Raises
    ------
    InputError
        If the logs are not finite, physical and in SI, if they hold fewer than two blocks, or if the
        corners are not four increasing frequencies.

    Examples
    --------
    >>> from avobench.analysis import log_attributes
    >>> from avobench.experiments import model_case
    >>> logs = model_case({"well": "blocky", "realisations": 1}).earth.logs
    >>> list(log_attributes(logs, averaging=4, band=(5, 10, 80, 110)))
    ['delta_zp', 'delta_zs', 'delta_lambda_rho', 'delta_lambda_mu']
    """
    if len(held_curves(logs, "log", "depth", _CURVES, "Use well.logs or earth.logs.")) < len(_CURVES):
        raise InputError("The logs need all of vp, vs and rho. Use well.logs or earth.logs.")
    check_rock("The logs", *(logs[name].values for name in _CURVES))
    thickness = float(np.ptp(as_axis("depth", logs["depth"].values)))
    check_number("averaging", averaging, 1e-3, thickness / 2, "m")
    if band is not None and not (np.shape(band) == (4,) and (np.diff([0, *band]) >= 0).all() and band[3] > 1):
        raise InputError(f"band={band} must be four increasing frequencies in Hz, as in (5, 10, 80, 110).")
    blocks = block_averages(logs, averaging)
    centres, vp, vs, rho = (blocks[name].values for name in ("depth", "vp", "vs", "rho"))
    changes = {"zp": _fractional(vp * rho), "zs": _fractional(vs * rho)}
    changes |= lame_changes(changes["zp"], changes["zs"], (vs[1:] + vs[:-1]) / (vp[1:] + vp[:-1]))
    if band is not None:
        step = 2 * averaging * float(np.mean(1 / vp))
        for name, values in changes.items():
            passed = high_cut(values, step, (band[2], band[3]))
            changes[name] = passed - high_cut(passed, step, (band[0], band[1]))
    variables = {f"delta_{name}": ("depth", values, {"units": "1"}) for name, values in changes.items()}
    return xr.Dataset(variables, axis("depth", (centres[1:] + centres[:-1]) / 2))


def attribute_correlations(estimate: xr.Dataset, reference: xr.Dataset, edge: float = EDGE) -> xr.Dataset:
    """Return Pearson's r between an estimate's fractional attributes and those from the logs.

    The estimate is resampled at the reference's depths, over the interval that both cover.

    Parameters
    ----------
    estimate : Dataset
        From a backend that inverts in depth, such as `StackJoint`: any of the four attributes, on regular
        `depth` (m) and any other dimensions.
    reference : Dataset
        From `log_attributes`.
    edge : float
        The length, in m, that is left out at each end of the interval.

    Returns
    -------
    Dataset
        The correlation of each attribute that both hold, by the estimate's other dimensions.

    Raises
    ------
    InputError
        If either holds no attribute in depth, the reference is not one trace, or `edge` is negative.

    Warns
    -----
    InputWarning
        If fewer than three depths are left. The correlations are then NaN.

    Examples
    --------
    >>> from avobench.analysis import attribute_correlations, log_attributes
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import StackJoint
    >>> case = model_case({"realisations": 1})
    >>> from_logs = log_attributes(case.earth.logs, averaging=4, band=(5, 10, 80, 110))
    >>> correlations = attribute_correlations(StackJoint().invert(case.survey), from_logs)
    >>> correlations["delta_zp"].item() > 0.8
    True
    """
    logged = held_curves(reference, "reference", "depth", ATTRIBUTES, "Use log_attributes(logs, averaging).")
    names = held_curves(estimate, "estimate", "depth", logged, "Use a backend in depth, such as StackJoint.")
    if reference[logged[0]].ndim > 1:
        raise InputError("The reference must be one trace, from log_attributes. Give the estimate first.")
    check_number("edge", edge, 0, unit="m")
    depth = as_axis("The reference's depth", reference["depth"].values)
    sampled = as_axis("The estimate's depth", estimate["depth"].values, regular=True)
    inside = (depth >= max(depth[0], sampled[0]) + edge) & (depth <= min(depth[-1], sampled[-1]) - edge)
    traces = estimate[names].transpose(..., "depth")
    result = traces.isel(depth=0, drop=True).drop_attrs(deep=False)
    if inside.sum() < 3:
        warn(f"The estimate and the logs share too few depths. Give both in m, or lower edge={edge:g}.")
        return result * np.nan
    for name in names:
        values = resample(traces[name].values, sampled, depth[inside])
        result[name] = result[name].copy(data=correlation(values, reference[name].values[inside]))
    return result


def _fractional(values: Floats) -> Floats:
    return 2 * np.diff(values) / (values[1:] + values[:-1])
