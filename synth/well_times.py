"""Depth-to-time conversion of a field well: vertical depth from its deviation survey, and drift from its checkshot."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, extrapolate
from ..geodata.errors import InputError
from ..geodata.gather import MODES, Mode
from ..geodata.units import axis, labelled
from ..geodata.well import Well, make_logs
from ..geodata.wells.checkshot_file import Checkshot, read_checkshot
from ..geodata.wells.deviation import read_deviation
from .angle_gathers import TIME_CURVE
from .earth import Earth, assumed_overburden, make_earth, vertical_times, with_times

_OVERBURDEN_VP = (1400.0, 7500.0)  # m/s


def hang_well(
    well: Well,
    *,
    deviation: str | None,
    checkshot: str | None,
    backus_length: float,
    top_time: float | None,
    top_ps_time: float | None,
    key: str = "well",
) -> Earth:
    """Return a well's averaged logs on vertical depth, with their times and their `measured_depth`.

    Times are the sonic's, stretched between checkshot levels to meet each of them. The logs keep their
    values, so the correction makes no reflection of its own.

    Parameters
    ----------
    deviation, checkshot
        Files. Without them the well is vertical and its times are the sonic's.
    top_time, top_ps_time
        The times of the first sample, in s, whatever the checkshot says.
    key
        The section of the well's settings, for messages.
    """
    measured = well.logs["depth"].values
    to_vertical, notes = np.asarray, []
    if deviation is not None:
        path = read_deviation(deviation, f"{key}.deviation", measured, well.name)
        to_vertical = path.vertical_depth
        notes += path.notes
        well = _made_vertical(well, to_vertical(measured), key)
    if checkshot is None:
        earth = make_earth(well, backus_length, top_time, top_ps_time)
    else:
        logs = make_earth(well, backus_length).logs
        sonic = Checkshot(logs["depth"].values, vertical_times(logs)[0])
        survey = read_checkshot(checkshot, f"{key}.checkshot", sonic, to_vertical, well.name, well.depth_kind)
        notes += survey.notes
        time = _drift_corrected(sonic, survey)
        if well.overburden is None:
            well = replace(well, overburden=_overburden(logs, survey))
        earth = make_earth(well, backus_length, float(time[0]) if top_time is None else top_time, top_ps_time)
        earth = _stretched(earth, time - time[0])
    logs = earth.logs.assign(measured_depth=labelled("depth", "depth", measured))
    return replace(earth, logs=logs, notes=tuple(notes))


def shifted(earth: Earth, pp: float, ps: float) -> Earth:
    """Return the earth with its PP and PS times later by so many seconds."""
    target = None if earth.target_time is None else earth.target_time + pp
    logs = with_times(earth.logs, earth.curve("time") + pp, earth.curve("ps_time") + ps)
    return replace(earth, logs=logs, target_time=target)


def _made_vertical(well: Well, vertical: Floats, key: str) -> Well:
    measured = well.logs["depth"].values
    if (level := np.diff(vertical) <= 1e-3 * np.diff(measured)).any():
        raise InputError(
            f"{key}.deviation: the well runs level or climbs at {measured[:-1][level][0]:.0f} m, where its "
            f"logs are no vertical profile. Set {key}.base above that."
        )
    target = None if well.target is None else float(np.interp(well.target, measured, vertical))
    return replace(
        well, logs=well.logs.assign_coords(axis("depth", vertical)), target=target, overburden=None
    )


def _drift_corrected(sonic: Checkshot, survey: Checkshot) -> Floats:
    """Return sonic times corrected to the checkshot's levels. The drift is constant beyond the outermost."""
    levels = survey.depth[(survey.depth >= sonic.depth[0]) & (survey.depth <= sonic.depth[-1])]
    if levels.size == 0:
        levels = np.clip(
            survey.depth[[np.argmin(np.abs(survey.depth - sonic.depth.mean()))]], *sonic.depth[[0, -1]]
        )
    at_levels = np.interp(levels, sonic.depth, sonic.time)
    drift = extrapolate(levels, survey.depth, survey.time) - at_levels
    return sonic.time + np.interp(sonic.time, at_levels, drift)


def _stretched(earth: Earth, elapsed: Floats) -> Earth:
    """Return the earth with new PP times from its top. PS time is stretched equally, to keep Vp/Vs."""
    old, old_ps = earth.curve("time"), earth.curve("ps_time")
    time = old[0] + elapsed
    ps_time = old_ps[0] + np.r_[0, np.cumsum(np.diff(old_ps) * np.diff(time) / np.diff(old))]
    target = None if earth.target_time is None else float(np.interp(earth.target_time, old, time))
    return replace(earth, logs=with_times(earth.logs, time, ps_time), target_time=target)


def _overburden(logs: xr.Dataset, survey: Checkshot) -> xr.Dataset:
    """Return the assumed overburden with the survey's interval velocities, for rays."""
    assumed = assumed_overburden(logs)
    depth, vp, vs, rho = (assumed[name].values for name in ("depth", "vp", "vs", "rho"))
    if depth[-1] <= depth[0]:
        return assumed
    levels, times = survey.depth, survey.time
    if levels[0] > 0 and times[0] > 0:
        levels, times = np.r_[0, levels], np.r_[0, times]
    surveyed = np.clip(2 / np.gradient(extrapolate(depth, levels, times), depth), *_OVERBURDEN_VP)
    return make_logs(depth, surveyed, surveyed * vs / vp, rho * (surveyed / vp) ** 0.25)


def ps_times_from_surface(earth: Earth, time: Floats) -> Floats:
    """Return the PS time at PP times that may reach up into the overburden, or below the logs."""
    pp, ps = (
        np.r_[above[:-1], earth.curve(TIME_CURVE[mode])]
        for mode, above in zip(MODES, vertical_times(earth.overburden), strict=True)
    )
    return extrapolate(time, pp, ps)


def time_at(earth: Earth, depth: float, mode: Mode) -> float:
    """Return a mode's time, in s, at a vertical depth."""
    return float(np.interp(depth, earth.curve("depth"), earth.curve(TIME_CURVE[mode])))
