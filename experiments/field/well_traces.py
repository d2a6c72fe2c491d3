"""A well's path through an inverted volume, and its log on the volume's times."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from ...analysis.reference import Reference, make_reference, samples_within
from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES
from ...geodata.units import axis
from ...synth.earth import measured_depths
from ...synth.resampling import resample
from .plan import Plan
from .wells import LOG_STEP, LocatedWell


class WellTrace(NamedTuple):
    """A well's scored `time`, the location on its `path` at each, and those `crossed` with each time's row in them.

    `model` is the background at those locations, and `background` that along the path.
    """

    time: Floats
    path: Integers
    crossed: Integers
    rows: Integers
    model: xr.Dataset
    background: xr.Dataset
    reference: Reference


def trace_of(plan: Plan, well: LocatedWell) -> WellTrace:
    """Return where a well is scored, and against what."""
    time = _scored_times(plan, well)
    crossed, rows = np.unique(path := well.under(time), return_inverse=True)
    model, logs, scoring = plan.priors.at(crossed), _log(plan, well, time), plan.study.score
    # One list of windows serves all the wells of a survey, so a well may miss some.
    held = {
        k: one
        for k, one in scoring.windows.items()
        if samples_within(one, logs["measured_depth"].values).size
    }
    background = along(model, rows, time)
    reference = make_reference(logs, background, replace(scoring, windows=held), well.earth.target_time)
    return WellTrace(time, path, crossed, rows, model, background, reference)


def _scored_times(plan: Plan, well: LocatedWell) -> Floats:
    """Return the longest run of the output's times at which a well's logs lie within what was inverted."""
    time, logged = plan.region.time, well.earth.in_time(LOG_STEP)["time"].values
    crossed, rows = np.unique(well.under(time), return_inverse=True)
    inside = plan.region.holds(crossed)[rows, np.arange(time.size)]
    samples = np.flatnonzero(inside & (time >= logged[0] - 1e-9) & (time <= logged[-1] + 1e-9))
    longest = max(np.split(samples, np.flatnonzero(np.diff(samples) > 1) + 1), key=len)
    if longest.size < 5:
        where = "inverted times" if np.isin(crossed, plan.region.indices).any() else "area"
        raise InputError(f"its logs lie outside the {where}")
    return time[longest]


def along(curves: xr.Dataset, rows: Integers, time: Floats) -> xr.Dataset:
    """Return curves with each time's value from its own row of `cdp`. Single numbers are the middle row's."""
    curves = curves.drop_vars("cdp", errors="ignore").sel(time=time, method="nearest")
    picked = {
        key: (one.dims[1:], one.values[rows, ..., np.arange(time.size)].T, one.attrs)
        for key, one in curves.items()
        if one.dims in (("cdp", "time"), ("cdp", "facies", "time"))
    }
    return curves.isel(cdp=rows[rows.size // 2], missing_dims="ignore").assign(picked)


def _log(plan: Plan, well: LocatedWell, time: Floats) -> xr.Dataset:
    """Return the log at some times, with its PS times if there are PS data in PS time and those are no guess."""
    fine = well.earth.in_time(LOG_STEP)
    curves = {
        key: ("time", resample(fine[key].values, fine["time"].values, time), fine[key].attrs)
        for key in PROPERTIES
    }
    log, is_known = xr.Dataset(curves, axis("time", time)), well.knows_time("ps") or not well.chosen.blind
    log["measured_depth"] = "time", measured_depths(well.earth, time)
    if is_known and len(plan.sources) > 1 and not plan.priors.is_registered:
        log["ps_time"] = "time", np.interp(time, fine["time"], fine["ps_time"])
    return log
