"""Offset gathers as angle gathers, for any backend."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ...geodata.gather import Gather, Mode
from ...geodata.survey import Survey
from ...geodata.units import axis
from ...synth.resampling import resample
from ..angles import ANGLE_BINS, as_angle_gathers
from ..batching import batches
from .conditioning import within_angles


def angle_gather_of(survey: Survey, mode: Mode, angle_range: tuple[float, float] | None = None) -> Gather:
    """Return a mode's gathers by angle and time, through the survey's believed velocities."""
    gather = survey.pp if mode == "pp" else survey.require_ps()
    parts = [(members, as_angle_gathers(batch).recordings[0]) for members, batch in batches(survey, (mode,))]
    widest = max((recording for _, recording in parts), key=lambda recording: recording.positions.size)
    angles = gather.positions if gather.across == "angle" else ANGLE_BINS
    values = np.full(
        (sum(members.size for members, _ in parts), angles.size, widest.time.size),
        np.nan,
        widest.traces.dtype,
    )
    for members, recording in parts:
        same_times = np.array_equal(recording.time, widest.time)
        traces = recording.traces if same_times else resample(recording.traces, recording.time, widest.time)
        values[members, : recording.positions.size] = traces
    coords = {dim: gather.traces[dim].variable for dim in survey.leading if dim in gather.traces.coords}
    traces = xr.DataArray(
        values.reshape(*survey.leading.values(), *values.shape[1:]),
        coords | axis("angle", angles) | axis("time", widest.time),
        (*survey.leading, "angle", "time"),
    )
    wavelets = widest.wavelets + widest.wavelets[-1:] * (angles.size - len(widest.wavelets))
    return within_angles(replace(gather, traces=traces, wavelet=wavelets, stretched=False), angle_range)


def as_angles(survey: Survey, angle_range: tuple[float, float] | None = None) -> Survey:
    """Return the survey with any offset gathers converted."""
    pp = angle_gather_of(survey, "pp", angle_range) if survey.pp.across == "offset" else survey.pp
    ps = (
        angle_gather_of(survey, "ps", angle_range)
        if survey.ps and survey.ps.across == "offset"
        else survey.ps
    )
    return replace(survey, pp=pp, ps=ps)
