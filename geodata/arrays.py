"""Array type aliases, and small operations on regular axes."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Complexes = NDArray[np.complexfloating]
Integers = NDArray[np.integer]
Mask = NDArray[np.bool_]


def step_of(axis: Floats) -> float:
    """Return the spacing of a regular axis."""
    return float(axis[-1] - axis[0]) / (axis.size - 1)


def regular_axis(start: float, stop: float, step: float) -> Floats:
    """Return the whole multiples of `step` from `start` to `stop`, both included."""
    return step * np.arange(np.ceil(start / step - 1e-6), np.floor(stop / step + 1e-6) + 1)


def extrapolate(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Interpolate linearly, and extrapolate past each end at the mean slope of its last tenth."""
    tenth = max(1, known_x.size // 10)
    first = (known_y[tenth] - known_y[0]) / (known_x[tenth] - known_x[0])
    last = (known_y[-1] - known_y[-1 - tenth]) / (known_x[-1] - known_x[-1 - tenth])
    beyond = first * np.minimum(x - known_x[0], 0) + last * np.maximum(x - known_x[-1], 0)
    return np.interp(x, known_x, known_y) + beyond


def running_integral(values: Floats, axis: Floats) -> Floats:
    """Return the trapezoidal integral along the last dimension, zero at the first sample."""
    slices = (values[..., 1:] + values[..., :-1]) / 2 * np.diff(axis)
    return np.concatenate([np.zeros_like(values[..., :1]), np.cumsum(slices, axis=-1)], axis=-1)


def blocks(count: int) -> list[slice]:
    """Return slices of a few dozen gathers, which stay in the processor's cache between operations."""
    return [slice(start, start + 64) for start in range(0, count, 64)]
