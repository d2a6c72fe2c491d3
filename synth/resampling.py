"""Band-limited resampling onto an uneven axis, without aliasing."""

import numpy as np
from scipy.sparse import csr_array
from scipy.special import i0

from ..geodata.arrays import Floats, step_of

_LOBES = 8
_KAISER_BETA = 6.0


def resample(values: Floats, axis: Floats, positions: Floats) -> Floats:
    """Read regularly sampled traces (last dimension, on `axis`) at `positions`, by windowed sinc.

    Where the positions lie further apart than the samples, the sinc widens to remove what they could
    not hold. The result is NaN outside the axis, and wherever the nearest sample is NaN.
    """
    index = (positions - axis[0]) / step_of(axis)
    inside = (index > -0.5) & (index < axis.size - 0.5)
    index = np.clip(np.nan_to_num(index), 0, axis.size - 1)
    spacing = np.abs(np.gradient(np.where(inside, index, np.nan))) if index.size > 1 else np.ones(1)
    width = np.fmax(1, spacing)[:, None]
    reach = int(np.ceil(_LOBES * width.max()))
    nearest = np.rint(index).astype(np.intp)
    columns = nearest[:, None] + np.arange(-reach, reach + 1)
    distance = (columns - index[:, None]) / width
    window = i0(_KAISER_BETA * np.sqrt(np.maximum(0, 1 - (distance / _LOBES) ** 2)))
    weights = np.where(np.abs(distance) < _LOBES, np.sinc(distance) * window, 0)
    weights /= weights.sum(axis=1, keepdims=True)
    row_starts = np.arange(0, weights.size + 1, weights.shape[1])
    matrix = csr_array(
        (weights.ravel(), columns.clip(0, axis.size - 1).ravel(), row_starts), (index.size, axis.size)
    )
    flat = values.reshape(-1, axis.size)
    result = (matrix @ np.nan_to_num(flat).T).T
    result[np.isnan(flat[:, nearest]) | ~inside] = np.nan
    return result.reshape(*values.shape[:-1], index.size)


def advance_traces(values: Floats, time: Floats, delays: Floats) -> Floats:
    """Return (…, trace, time) values with each trace made earlier by its delay, in s."""
    values = values.copy()
    for index in np.flatnonzero(delays):
        values[..., index, :] = resample(values[..., index, :], time, time + delays[index])
    return values


def delayed(values: Floats, time: Floats, delay: Floats | float) -> Floats:
    """Return the traces delayed by `delay` seconds. Muted samples stay where they were."""
    return np.nan_to_num(resample(values, time, time - delay)) + 0 * values
