"""What the backends are told of the time map and the background, with the errors that a study asks for."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.errors import InputError
from ...geodata.gather import Gather
from ...geodata.survey import Survey
from ...geodata.units import axis
from ...inversion.preparation.registration import (
    constrain_background,
    horizon_map,
    nearest_extremum,
    unphysical_intervals,
    warp,
)
from ...synth.filters import high_cut
from ...synth.noise import random_stream
from ...synth.time_maps import ps_traveltime, registration_error
from ..settings.study import Study


@dataclass(frozen=True, eq=False)
class Picks:
    """Horizons' PP and PS times in s, as (horizon,) or (gather, horizon), and whether they snap to the data."""

    pp: Floats
    ps: Floats
    snap: bool


def with_wrong_vp_vs(background: xr.Dataset, error: float) -> xr.Dataset:
    """Return the background with Vs slowed until Vp/Vs is too high by a share."""
    return background.assign(zs=background["zs"].copy(data=background["zs"].values / (1 + error)))


def registered(study: Study, survey: Survey, picks: Picks | None) -> tuple[Survey, list[str]]:
    """Return the survey with its believed time map and background, and any warnings.

    The survey comes with the well's own map and background.
    """
    chosen, time = study.registration, survey.time
    time_map, warnings = (
        _from_horizons(study, survey, picks)
        if picks and chosen.source == "horizon"
        else (survey.time_map, [])
    )
    if chosen.shift_depth:
        depth = survey.background["depth"].broadcast_like(time_map).values.reshape(-1, time.size)
        rows = zip(depth, time_map.values.reshape(-1, time.size), strict=True)
        time_map = time_map.copy(
            data=np.reshape([extrapolate(z + chosen.shift_depth, z, t) for z, t in rows], time_map.shape)
        )
    vp_vs = survey.background["zp"] / survey.background["zs"]
    error = registration_error(
        time, chosen.shift_ms / 1000, chosen.wobble_ms / 1000, random_stream(study.seed, "wobble")
    )
    error = error + study.background.vp_vs_error * (ps_traveltime(vp_vs.values, time) - (time - time[0]) / 2)
    time_map = (time_map + vp_vs.copy(data=error)).transpose(..., "time").assign_attrs(units="s")

    background = with_wrong_vp_vs(survey.background, study.background.vp_vs_error)
    survey = replace(survey, background=background, time_map=time_map)
    if chosen.source == "warp":
        survey = replace(survey, time_map=warp(survey)["ps_time"])
    if weight := study.background.registration_weight:
        survey = replace(survey, background=constrain_background(background, survey.time_map, weight))
    return survey, warnings


def _from_horizons(study: Study, survey: Survey, picks: Picks) -> tuple[xr.DataArray, list[str]]:
    """Return each gather's map through picks on its own stacks."""
    chosen, time = study.registration, survey.time
    shape = (int(np.prod(list(survey.leading.values()))), picks.pp.shape[-1])
    guesses = np.broadcast_to(picks.pp, shape), np.broadcast_to(picks.ps, shape)
    # Errors of one size and alternating sign, so that the sweep of one key changes one thing.
    signs = (-1) ** (np.arange(shape[1]) + random_stream(study.seed, "picks").integers(2))
    maps, warnings = [], {}
    for one, pp, ps in zip(survey.each_gather(), *guesses, strict=True):
        if picks.snap:
            pp, ps = _snapped(one.pp, pp), _snapped(one.require_ps(), ps)
        ps = ps + signs * chosen.pick_error_ms / 1000
        distinct = np.r_[True, np.diff(pp) > 0]
        pp, ps = pp[distinct], ps[distinct]
        warnings = warnings or dict.fromkeys(unphysical_intervals(pp, ps))
        vp_vs = one.background["zp"].values / one.background["zs"].values
        maps.append(horizon_map(pp, np.maximum.accumulate(ps), time, vp_vs))
    shape, dims = (*survey.leading.values(), time.size), (*survey.leading, "time")
    return xr.DataArray(np.reshape(maps, shape), axis("time", time), dims), list(warnings)


def _snapped(gather: Gather, guesses: Floats) -> Floats:
    return nearest_extremum(gather.traces.mean(gather.across).values, gather.samples, guesses)


def user_picks(study: Study) -> Picks | None:
    """Return the picks that the keys give, if any."""
    if study.registration.picks_ms is None:
        return None
    pp, ps = np.array(sorted(study.registration.picks_ms)).T / 1000
    if np.any(np.diff(pp) <= 0) or np.any(np.diff(ps) <= 0):
        raise InputError("registration.picks_ms cross or repeat. Give [[pp_ms,ps_ms],…], both rising.")
    return Picks(pp, ps, bool(study.registration.snap))


def log_picks(study: Study, log: xr.Dataset) -> Picks:
    """Return the user's picks, or else the log's times at the user's depths or at its strong reflectors."""
    chosen, time, depth = study.registration, log["time"].values, log["depth"].values
    if picks := user_picks(study):
        if picks.pp[0] < time[0] - 0.05 or picks.pp[-1] > time[-1] + 0.05:
            raise InputError(
                f"registration.picks_ms must have PP times within the logs, "
                f"{time[0] * 1000:.0f} to {time[-1] * 1000:.0f} ms."
            )
        return picks
    if chosen.horizon_depths is None:
        contrast = np.abs(
            np.gradient(high_cut(np.log(log["zp"].values), step_of(time), study.score.high_cut))
        )
        parts = np.array_split(np.arange(time.size), min(chosen.horizon_count, time.size))
        pp = time[[part[np.argmax(contrast[part])] for part in parts]]
    elif chosen.horizon_depths[0] < depth[0] or chosen.horizon_depths[-1] > depth[-1]:
        raise InputError(
            f"registration.horizon_depths must be depths within the logs, {depth[0]:.0f} to {depth[-1]:.0f} m."
        )
    else:
        pp = np.interp(chosen.horizon_depths, depth, time)
    return Picks(pp, np.interp(pp, time, log["ps_time"].values), chosen.snap is not False)
