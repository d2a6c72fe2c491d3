"""The four fractional attributes from logs, to compare with those from seismic data in depth."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, regular_axis
from ..geodata.units import axis
from ..synth.averaging import window_mean
from ..synth.filters import high_cut
from ..synth.linear_avo import lame_changes
from ..synth.resampling import resample
from .scores import correlation

ATTRIBUTES = {
    "delta_zp": "ΔI/I",
    "delta_zs": "ΔJ/J",
    "delta_lambda_rho": "Δ(λρ)/λρ",
    "delta_lambda_mu": "Δ(λ/μ)/(λ/μ)",
}
EDGE = 30.0  # m at each end, which wavelets from beyond the logs would reach


def block_averages(logs: xr.Dataset, thickness: float) -> xr.Dataset:
    """Return the mean `vp`, `vs` and `rho` of blocks of a thickness in m, at the depths of their centres."""
    depth = logs["depth"].values
    centres = regular_axis(depth[0], depth[-1], thickness)
    means = {
        name: ("depth", window_mean(logs[name].values, depth, centres, thickness))
        for name in ("vp", "vs", "rho")
    }
    return xr.Dataset(means, axis("depth", centres))


def log_attributes(logs: xr.Dataset, averaging: float, band: tuple[float, ...] | None = None) -> xr.Dataset:
    """Return ΔI/I, ΔJ/J, Δ(λρ)/λρ and Δ(λ/μ)/(λ/μ) between blocks of the logs, as at Pikes Peak.

    Parameters
    ----------
    averaging
        The thickness of the blocks, in m.
    band
        Four corners, in Hz, of a band-pass that is applied in PP time at the logs' average velocity.
    """
    blocks = block_averages(logs, averaging)
    centres, vp, vs, rho = (blocks[name].values for name in ("depth", "vp", "vs", "rho"))
    changes = {"zp": _fractional(vp * rho), "zs": _fractional(vs * rho)}
    changes |= lame_changes(changes["zp"], changes["zs"], (vs[1:] + vs[:-1]) / (vp[1:] + vp[:-1]))
    if band is not None:
        step = 2 * averaging * float(np.mean(1 / vp))
        passed = {name: high_cut(values, step, (band[2], band[3])) for name, values in changes.items()}
        changes = {
            name: values - high_cut(values, step, (band[0], band[1])) for name, values in passed.items()
        }
    variables = {f"delta_{name}": ("depth", values, {"units": "1"}) for name, values in changes.items()}
    return xr.Dataset(variables, axis("depth", (centres[1:] + centres[:-1]) / 2))


def attribute_correlations(estimate: xr.Dataset, reference: xr.Dataset, edge: float = EDGE) -> xr.Dataset:
    """Return each attribute's correlation with the logs', at their depths less `edge` metres at each end."""
    depth = reference["depth"].values
    top, base = max(depth[0], estimate["depth"].values[0]), min(depth[-1], estimate["depth"].values[-1])
    inside = (depth >= top + edge) & (depth <= base - edge)

    def against(name: str) -> xr.DataArray:
        values = resample(estimate[name].values, estimate["depth"].values, depth[inside])
        return (
            estimate[name]
            .isel(depth=0, drop=True)
            .copy(data=correlation(values, reference[name].values[inside]))
        )

    return xr.Dataset({name: against(name) for name in ATTRIBUTES if name in estimate})


def _fractional(values: Floats) -> Floats:
    return 2 * np.diff(values) / (values[1:] + values[:-1])
