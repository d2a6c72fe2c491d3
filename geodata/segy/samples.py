"""A file's traces on the common axis, with NaN where they are muted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from . import fields
from .fields import Records
from .file import SegyFile
from .headers import Sampling, is_live


def read_traces(file: SegyFile, records: Records, sampling: Sampling) -> Floats:
    """Return a file's records as (trace, sample) float32."""
    values = file.amplitudes(records)
    _blank_ends(values)
    delay, mute_start, mute_end = (
        file.times(records, byte) * sampling.unit
        for byte in (fields.DELAY, fields.MUTE_START, fields.MUTE_END)
    )
    if file.length < sampling.size:
        shifts = np.rint((delay - sampling.start) / sampling.step).astype(int) * (not sampling.imposed)
        aligned = np.full((len(values), sampling.size), np.nan, np.float32)
        np.put_along_axis(aligned, shifts[:, None] + np.arange(file.length), values, axis=1)
        values = aligned
    if sampling.mutes and (mute_end > mute_start).any():
        axis = sampling.start + sampling.step * (np.arange(sampling.size) + 1e-6)
        values[(axis >= mute_start[:, None]) & (axis < mute_end[:, None])] = np.nan
    return values


def judge_mutes(files: Sequence[SegyFile], sampling: Sampling) -> tuple[Sampling, list[str]]:
    """Return the sampling, without the headers' mutes if they would blank a whole trace of data, and a note."""
    unmuted, notes = replace(sampling, mutes=False), []
    for file in files:
        records = file.sample_traces(200)
        kind = fields.field(records, fields.TRACE_ID, file.order)
        start, end = (file.times(records, byte) for byte in (fields.MUTE_START, fields.MUTE_END))
        records = records[(end > start) & is_live(kind)]
        if not records.size:
            continue
        held, left = (
            np.isfinite(read_traces(file, records, each)).sum(axis=1) for each in (unmuted, sampling)
        )
        mutes = f"{file.source}: the mute times in bytes 111 to 114, which end as late as {end.max():g},"
        if ((held > 0) & (left == 0)).any():
            return unmuted, [f"{mutes} would blank whole traces that hold data, and were ignored."]
        if (left < held).any():
            notes.append(f"{mutes} blank samples that are not zero. Those get no weight.")
    return sampling, notes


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
