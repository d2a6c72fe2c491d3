"""A well: elastic logs in depth, and what is known about them."""

from dataclasses import dataclass

import xarray as xr

from .arrays import Floats
from .units import axis, labelled


@dataclass(frozen=True)
class Well:
    """Unbroken, physical logs.

    Attributes
    ----------
    name
        For titles only. It is the user's text, so it never becomes part of a path.
    logs
        `vp`, `vs` (m/s) and `rho` (kg/m³) on rising `depth` (m, measured). Steps may be uneven.
    notes
        What was chosen, converted and mended, one sentence each.
    shear_is_estimated
        Whether `vs` comes from the mudrock line instead of a measurement.
    target
        The measured depth, in m, that the `short` window is centred on.
    overburden
        Logs like `logs`, from the surface to their top, where the earth above them is known.
    """

    name: str
    logs: xr.Dataset
    notes: tuple[str, ...] = ()
    shear_is_estimated: bool = False
    target: float | None = None
    overburden: xr.Dataset | None = None


def make_logs(depth: Floats, vp: Floats, vs: Floats, rho: Floats) -> xr.Dataset:
    """Return elastic logs, given in SI, as a labelled dataset."""
    curves = {"vp": vp, "vs": vs, "rho": rho}
    return xr.Dataset(
        {name: labelled(name, "depth", values) for name, values in curves.items()}, axis("depth", depth)
    )
