"""Reading traces onto a common axis, with NaN for samples that hold no data."""

import numpy as np

from ..arrays import Floats, Integers
from . import fields
from .file import SegyFile
from .headers import Sampling


def read_traces(file: SegyFile, numbers: Integers, sampling: Sampling) -> Floats:
    """Return a file's traces of these rising numbers as (trace, sample) float32."""
    records = file.records(numbers)
    values = file.amplitudes(records)
    _blank_ends(values)
    scalar = fields.field(records, fields.TIME_SCALAR, file.order)
    delay, mute_start, mute_end = (
        fields.scaled_times(fields.field(records, byte, file.order), scalar) * sampling.unit
        for byte in (fields.DELAY, fields.MUTE_START, fields.MUTE_END)
    )
    if not sampling.imposed:
        values = _aligned(
            values, np.rint((delay - sampling.start) / sampling.step).astype(int), sampling.size
        )
    elif file.length < sampling.size:
        values = _aligned(values, np.zeros(len(values), int), sampling.size)
    if (mute_end > mute_start).any():
        axis = sampling.start + sampling.step * (np.arange(sampling.size) + 1e-6)
        values[(axis >= mute_start[:, None]) & (axis < mute_end[:, None])] = np.nan
    return values


def _blank_ends(values: Floats) -> None:
    """Set infinities, and the exact zeros at each end of a trace, to NaN."""
    finite = np.isfinite(values)
    if not finite.all():
        values[~finite] = np.nan
    rows = np.flatnonzero(~(np.abs(values[:, [0, -1]]) > 0).all(axis=1))
    part = values[rows]
    filled = np.abs(part) > 0
    first, after = filled.argmax(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    after[~filled.any(axis=1)] = 0
    sample = np.arange(filled.shape[1])
    part[(sample < first[:, None]) | (sample >= after[:, None])] = np.nan
    values[rows] = part


def _aligned(values: Floats, shifts: Integers, size: int) -> Floats:
    if values.shape[1] == size:
        return values
    aligned = np.full((len(values), size), np.nan, np.float32)
    np.put_along_axis(aligned, shifts[:, None] + np.arange(values.shape[1]), values, axis=1)
    return aligned
