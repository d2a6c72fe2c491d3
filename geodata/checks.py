"""Checks of the arguments of public types and functions. Each error names the cause and the remedy."""

import inspect
import warnings
from numbers import Real
from types import UnionType

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, step_of
from .errors import InputError, InputWarning

# No seismic record is sampled more coarsely, or lasts longer, in s.
_COARSEST_STEP = 0.2
_LATEST_TIME = 40.0


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the nearest calling line outside avobench."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("avobench.", "dataclasses")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def check_type(name: str, value: object, kind: type | UnionType, remedy: str = "") -> None:
    """Refuse a value of another type. `remedy` is a sentence that says how to make the right one."""
    if not isinstance(value, kind):
        wanted = " or ".join(one.__name__ for one in getattr(kind, "__args__", [kind]))
        raise InputError(f"{name} must be of type {wanted}, not {type(value).__name__}. {remedy}".strip())


def check_number(name: str, value: object, low: float, high: float = np.inf, unit: str = "") -> None:
    """Refuse all but one number from `low` to `high`, both included. NaN is refused."""
    number = np.asarray(value).item() if getattr(value, "shape", None) == () else value
    if isinstance(number, bool) or not isinstance(number, Real) or not low <= float(number) <= high:
        span = f"from {low:g} to {high:g}" if high < np.inf else f"of at least {low:g}"
        wanted = f"{span} {unit}" if low > -np.inf or high < np.inf else unit and f"in {unit}"
        raise InputError(f"{name} must be a {f'number {wanted}'.strip()}, not {number!r:.40}.")


def as_floats(name: str, values: ArrayLike, ndim: int | None = None, finite: bool = True) -> Floats:
    """Return a list, or a NumPy, pandas or xarray object, as a non-empty array of floats.

    Masked samples become NaN, which like infinity is refused if `finite` is set. Single precision is kept.
    """
    try:
        array = np.asanyarray(values)
        if array.dtype.kind in "cmM" or values is None:
            raise TypeError
        array = np.ma.filled(array if array.dtype == np.float32 else array.astype(float, copy=False), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of real numbers, not {values!r:.60}.") from None
    if array.size == 0 or ndim not in (None, array.ndim):
        raise InputError(f"{name} has shape {array.shape}. Give a non-empty {ndim or 'N'}-dimensional array.")
    if finite and not np.isfinite(array).all():
        bad = np.flatnonzero(~np.isfinite(array))
        raise InputError(
            f"{name} is NaN or infinite in {bad.size} of {array.size} samples, first at index {bad[0]}. "
            "Interpolate or drop them."
        )
    return array


def as_axis(name: str, values: ArrayLike, regular: bool = False) -> Floats:
    """Return two or more rising values in double precision. If `regular`, they must be evenly spaced."""
    axis = as_floats(name, values, 1).astype(float, copy=False)
    if axis.size < 2:
        raise InputError(f"{name} has one sample. Give at least two.")
    if (stalls := axis[1:] <= axis[:-1]).any():
        at = int(np.argmax(stalls))
        raise InputError(
            f"{name} must rise, but {axis[at + 1]:g} follows {axis[at]:g} at index {at + 1}. "
            "Check the order of the arguments, or sort the samples and drop repeats."
        )
    # A quarter of a step allows for rounding, but not for a missing sample.
    if regular and np.abs(axis - axis[0] - step_of(axis) * np.arange(axis.size)).max() > step_of(axis) / 4:
        raise InputError(f"{name} is not evenly spaced. Resample the data at one step.")
    return axis


def check_seconds(name: str, times: ArrayLike, step: float = 0.0) -> None:
    """Refuse times, or their sample interval, too large to be in seconds."""
    if (latest := np.abs(times).max()) > _LATEST_TIME or step > _COARSEST_STEP:
        raise InputError(f"{name} reaches {latest:g}, which looks like milliseconds. Give it in seconds.")


def as_times(name: str, values: ArrayLike) -> Floats:
    """Return a regular, rising time axis in s."""
    times = as_axis(name, values, regular=True)
    check_seconds(name, times, step_of(times))
    return times


def as_angles(name: str, values: ArrayLike) -> Floats:
    """Return a list of incidence angles in degrees, with a warning if they look like radians."""
    angles = as_floats(name, values, 1).astype(float, copy=False)
    if (widest := np.abs(angles).max()) >= 90:
        raise InputError(f"{name} reaches {widest:g}. Give incidence angles in degrees, below 90.")
    if widest < np.pi / 2 and (angles % 1).any():
        warn(f"{name} reaches only {widest:.3g}°, which looks like radians. Convert with numpy.degrees.")
    return angles


def check_corners(name: str, corners: ArrayLike) -> None:
    """Refuse all but the two corner frequencies of a high-cut filter."""
    values = as_floats(name, corners)
    if values.shape != (2,) or not 0 <= values[0] <= values[1]:
        raise InputError(f"{name} must be two rising frequencies in Hz, not {corners!r:.40}.")


def check_rock(name: str, vp: ArrayLike, vs: ArrayLike, rho: ArrayLike) -> None:
    """Refuse velocities and densities that are not finite and positive, not in SI, or in the wrong order.

    Units and order are judged by the medians, so that a few odd samples pass.
    """
    medians = []
    for curve, values in (("vp", vp), ("vs", vs), ("rho", rho)):
        array = as_floats(f"{name}: {curve}", values).ravel()
        if array.min() <= 0:
            raise InputError(
                f"{name}: {curve} is {array.min():g} at index {array.argmin()}, and must be positive. "
                "Interpolate or drop null values and water."
            )
        some = np.sort(array[:: 1 + array.size // 1000])
        medians.append(some[some.size // 2])
    p, s, density = medians
    slips = {
        "Density looks like g/cm³: multiply it by 1000": density < 10 <= min(p, s),
        "Velocity looks like km/s or s/m: give it in m/s, and density in kg/m³": min(p, s) < 10,
        "Velocity looks like ft/s: multiply it by 0.3048": p > 9000,
        "Velocity looks like slowness: give 304800 / (µs/ft) or 1e6 / (µs/m)": p < min(s, 700),
        "Vs is not below Vp: check the order (vp, vs, rho), and that both are in m/s": p <= s,
        "Density is not in kg/m³: check its unit and the order (vp, vs, rho)": not 500 < density < 8000,
    }
    for slip in (slip for slip, found in slips.items() if found):
        raise InputError(f"{name}: the median vp is {p:.4g}, vs {s:.4g} and rho {density:.4g}. {slip}.")


def check_step(step: float) -> None:
    """Refuse a sample interval that cannot be in seconds."""
    check_number("step", step, 1e-6, 0.2, "(in seconds)")


def checked_angle(angle: ArrayLike, name: str = "angle", finite: bool = True) -> Floats:
    """Return angles of any shape, in degrees up to grazing incidence."""
    degrees = as_floats(name, angle, finite=finite)
    if (abs(degrees) > 90).any():
        raise InputError(f"{name} reaches {np.nanmax(abs(degrees)):g}. Give degrees, up to 90.")
    # A table of angles by trace and depth comes from rays, and may well be small.
    if degrees.squeeze().ndim < 2 and (abs(degrees) <= np.pi / 2).all() and (degrees % 1).any():
        warn(f"{name} reaches only {abs(degrees).max():.3g}°, which looks like radians. Use numpy.degrees.")
    return degrees


def check_broadcast(*arrays: ArrayLike) -> None:
    """Refuse angles and rock properties whose shapes do not broadcast."""
    shapes = [np.shape(array) for array in arrays]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(f"The shapes {shapes} do not broadcast. Give the angles shape (n, 1).") from None
