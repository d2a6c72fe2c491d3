"""Checks of the arguments that the modelling functions share."""

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Floats
from ..geodata.checks import as_floats, check_number, warn
from ..geodata.errors import InputError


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
