"""A well: elastic logs in depth, with their metadata."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from .arrays import Floats, Mask
from .checks import as_axis, as_floats, check_number, check_rock, check_type, warn
from .errors import InputError
from .tables.unit_names import DENSITIES, LENGTHS, SONICS, Unit, find_unit
from .units import axis, labelled

DepthKind = Literal["measured", "vertical", "subsea"]
_FROM_ARRAYS = "To build a well from arrays, call make_well(depth, vp, vs, rho)."


_FINEST_TOPS, _MOST_EVEN_TOPS = 5.0, 30  # the median step, in m; and a count


class Layer(NamedTuple):
    """A uniform layer of a model, in m, m/s and kg/m³."""

    name: str
    top: float
    thickness: float
    vp: float
    vs: float
    rho: float

    @property
    def base(self) -> float:
        """The depth of its base."""
        return self.top + self.thickness

    @property
    def row(self) -> tuple[float, float, float, float]:
        """Its row for `make_layers`."""
        return self.thickness, self.vp, self.vs, self.rho

    def __str__(self) -> str:
        rock = f"Vp {self.vp:g} m/s, Vs {self.vs:g} m/s, density {self.rho:g} kg/m³"
        return f"{self.name}: {self.top:g} to {self.base:g} m, {rock}."


@dataclass(frozen=True, repr=False)
class Well:
    """Elastic logs in depth, without gaps. `make_well` builds one from arrays, and `read_well` from a file.

    Parameters
    ----------
    name : str
        For titles only. It never becomes part of a path.
    logs : xarray.Dataset
        `vp`, `vs` (m/s) and `rho` (kg/m³) on rising `depth` (m, measured). Steps may be uneven.
        An optional curve `shale`, in any unit, rises in shale and says where anisotropy acts.
    notes : tuple of str
        What was chosen, converted and repaired in reading, one sentence each.
    shear_is_estimated : bool
        Whether `vs` comes from the mudrock line instead of a measurement.
    target : float, optional
        The measured depth, in m, that the `short` scoring window is centred on.
    overburden : xarray.Dataset, optional
        Logs like `logs`, from the surface to their top, where the earth above them is known.
    depth_kind : {'measured', 'vertical', 'subsea'}
        Whether `depth` is MD, TVD or TVDSS. A checkshot's depths are taken from the column of the same kind.
    layers : tuple
        The layers that `make_layers` sampled, each with a `name`, `top`, `thickness`, `vp`, `vs` and `rho`.
        The logs of a well that has any are never averaged.
    facies : xarray.DataArray, optional
        A label, as text, on its own rising `depth`. It is empty where there is none.

    Raises
    ------
    InputError
        If depth does not rise, or a log is absent, has NaN or null values, is not in SI, or is swapped
        with another.

    Warns
    -----
    InputWarning
        If the values are possible but suggest a wrong unit, or if some samples cannot be rock.

    Examples
    --------
    >>> from avobench.geodata import Well, make_well
    >>> logs = make_well([1000, 1001, 1002], [3000, 3100, 3050], [1500, 1600, 1520], [2300, 2350, 2320]).logs
    >>> Well("A-1", logs, target=1001)
    <Well 'A-1': 3 samples, 1000 to 1002 m>
    """

    name: str
    logs: xr.Dataset
    notes: tuple[str, ...] = ()
    shear_is_estimated: bool = False
    target: float | None = None
    overburden: xr.Dataset | None = None
    depth_kind: DepthKind = "measured"
    layers: tuple[Layer, ...] = ()
    facies: xr.DataArray | None = None

    def __post_init__(self) -> None:
        if self.depth_kind not in get_args(DepthKind):
            raise InputError(
                f"depth_kind is {self.depth_kind!r}. Choose from {', '.join(get_args(DepthKind))}."
            )
        check_type("A well's name", self.name, str, _FROM_ARRAYS)
        depth, vp, vs, rho = _checked_curves("The logs", self.logs)
        as_axis("depth", depth)
        _warn_of_odd_logs(depth, vp, vs, rho)
        if "shale" in self.logs:
            as_floats("The curve shale", self.logs["shale"].values, 1)
        if self.overburden is not None:
            _checked_curves("The overburden", self.overburden)
        if self.facies is not None:
            check_type("A well's facies", self.facies, xr.DataArray, "Give them to make_well(…, facies=).")
        if self.target is not None:
            check_number("A well's target", self.target, -np.inf, unit="m")

    def __repr__(self) -> str:
        depth = self.logs["depth"].values
        shear = ", estimated Vs" * self.shear_is_estimated
        size = f"{len(self.layers)} layers" if self.layers else f"{depth.size} samples"
        return f"<Well {self.name!r}: {size}, {depth[0]:g} to {depth[-1]:g} m{shear}>"


def make_well(
    depth: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    rho: ArrayLike,
    name: str = "well",
    *,
    depth_unit: str = "m",
    vp_unit: str = "m/s",
    vs_unit: str = "m/s",
    rho_unit: str = "kg/m3",
    facies: ArrayLike | None = None,
) -> Well:
    """Return a checked well from four arrays, in SI unless their units are named. Nothing is filled or resampled.

    Parameters
    ----------
    depth : array_like
        Rising measured depths. Steps may be uneven.
    vp, vs : array_like
        P and S velocity at each depth, or slowness.
    rho : array_like
        Density at each depth.
    name : str
        For titles.
    depth_unit, vp_unit, vs_unit, rho_unit : str
        As in a well's file, such as `ft`, `km/s`, `us/ft` or `g/cc`. Depths in feet cannot be detected, so name
        their unit.
    facies : array_like, optional
        A name or a number for the facies at each depth, or None or NaN where it is unknown.

    Returns
    -------
    Well
        With its own copy of the arrays, in SI.

    Raises
    ------
    InputError
        If the lengths differ, depth does not rise, or a log has NaN or null values, is plainly in another
        unit than the one named, or is swapped with another. `read_well` repairs the logs of a file.

    Warns
    -----
    InputWarning
        If the depths look like the tops of layers, which are for `make_layers`; if Vp may be in ft/s, or
        Vs may be slowness; or if some samples cannot be rock. Depths in feet cannot be detected.

    Examples
    --------
    >>> from avobench.geodata import make_well
    >>> make_well([1000, 1001, 1002], [3000, 3100, 3050], [1500, 1600, 1520], [2300, 2350, 2320], name="A-1")
    <Well 'A-1': 3 samples, 1000 to 1002 m>
    >>> make_well([5000, 5010], [100, 90], [1500, 1600], [2300, 2350], depth_unit="ft", vp_unit="us/ft")
    <Well 'well': 2 samples, 1524 to 1527.05 m>
    """
    curves = {
        "depth": _in_si("depth", depth, depth_unit, LENGTHS),
        "vp": _in_si("vp", vp, vp_unit, SONICS),
        "vs": _in_si("vs", vs, vs_unit, SONICS),
        "rho": _in_si("rho", rho, rho_unit, DENSITIES),
    }
    if len({values.size for values in curves.values()}) > 1:
        sizes = ", ".join(f"{key} has {values.size}" for key, values in curves.items())
        raise InputError(f"The logs differ in length: {sizes}. Give one value of each at every depth.")
    well = Well(
        name, make_logs(**curves), facies=None if facies is None else as_labels(facies, curves["depth"])
    )
    changes = np.abs(np.diff([curves["vp"], curves["vs"], curves["rho"]])).sum(axis=0) > 0
    if changes.any() and look_like_tops(curves["depth"], changes):
        warn(
            "These depths look like the tops of layers. make_well takes them as samples of a log, and puts each "
            "interface halfway between two. For layers, call make_layers with rows of (thickness, vp, vs, rho)."
        )
    return well


def as_labels(values: ArrayLike, depth: Floats) -> xr.DataArray:
    """Return names or numbers as text by depth. A whole number has no decimals, and a missing value is empty."""
    if (given := np.asarray(values, dtype=object)).shape != depth.shape:
        raise InputError(
            f"facies has the shape {given.shape}. Give one label at each of the {depth.size} depths."
        )
    texts = [
        ""
        if is_missing
        else repr(float(one)).removesuffix(".0")
        if isinstance(one, float | np.floating)
        else str(one)
        for one, is_missing in zip(given, pd.isna(given), strict=True)
    ]
    return xr.DataArray(np.strings.strip(texts), axis("depth", depth), "depth")


def look_like_tops(depth: Floats, changes: Mask | slice = slice(None)) -> bool:
    """Return whether depths are too far apart, where the rock `changes`, and too few or uneven for a log's."""
    steps = np.abs(np.diff(depth))
    is_even = depth.size > _MOST_EVEN_TOPS and np.ptp(steps) < 0.1 * np.median(steps)
    return bool(np.median(steps[changes]) >= _FINEST_TOPS and not is_even)


def _in_si(name: str, values: ArrayLike, spelling: str, units: tuple[Unit, ...]) -> Floats:
    if (unit := find_unit(str(spelling), units)) is None:
        known = ", ".join(one.ascii_name for one in units)
        raise InputError(f"{name}_unit={spelling!r} is unknown. Choose from {known}.")
    # Arithmetic keeps an array's attributes, so they may be out of date, and are not obeyed.
    own = find_unit(str(values.attrs.get("units")), units) if isinstance(values, xr.DataArray) else None
    if own and own != unit and unit.to_si(np.array([2.0])) == 2:
        warn(
            f"{name} has units={own.ascii_name!r}, but is read in SI. If that unit is right, give it as {name}_unit."
        )
    return unit.to_si(as_floats(name, values, 1).astype(float))


def make_logs(depth: Floats, vp: Floats, vs: Floats, rho: Floats, shale: Floats | None = None) -> xr.Dataset:
    """Return elastic logs, given in SI, as a labelled dataset."""
    curves = {"vp": vp, "vs": vs, "rho": rho}
    logs = xr.Dataset(
        {name: labelled(name, "depth", values) for name, values in curves.items()}, axis("depth", depth)
    )
    return logs if shale is None else logs.assign(shale=("depth", shale, {"units": "1"}))


def _checked_curves(name: str, logs: xr.Dataset) -> list[Floats]:
    check_type(name, logs, xr.Dataset, _FROM_ARRAYS)
    curves = [logs.variables.get(key) for key in ("depth", "vp", "vs", "rho")]
    arrays = [curve.values for curve in curves if curve is not None and curve.dims == ("depth",)]
    if len(arrays) < 4:
        raise InputError(f"{name} must hold vp, vs and rho on the coordinate depth. {_FROM_ARRAYS}")
    check_rock(name, *arrays[1:])
    return arrays


def _warn_of_odd_logs(depth: Floats, vp: Floats, vs: Floats, rho: Floats) -> None:
    p, s, density = np.median([vp, vs, rho], axis=1)
    # Below a Vp/Vs of √(4/3) the bulk modulus is negative.
    odd = (3 * vp**2.0 < 4 * vs**2.0) | (vp < 100) | (vp > 9000) | (vs < 10) | (rho < 500) | (rho > 8000)
    if p > (7500 if density > 2300 else 5500):
        warn(
            f"A median Vp of {p:.0f} m/s is high for {density:.0f} kg/m³. If in ft/s, give vp_unit and vs_unit."
        )
    elif p > max(2200, 6 * s):
        warn(f"A median Vs of {s:.0f} m/s is low for a Vp of {p:.0f} m/s. If it is slowness, convert it.")
    elif p < 1.4 * s:
        warn(f"A median Vp/Vs of {p / s:.2f} is too low for rock. Check the order (depth, vp, vs, rho).")
    elif abs(depth).max() < 10 and (depth % 1).any():
        warn(f"The depths reach only {depth[-1]:g} m, which looks like km. Give them in metres.")
    elif odd.any():
        warn(f"{odd.sum()} samples, first at {depth[odd][0]:g} m, cannot be rock. Interpolate or drop them.")
