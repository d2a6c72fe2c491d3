"""What the backends are told of the time map and the background, with the errors that a study asks for."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, extrapolate, step_of
from ..geodata.errors import InputError
from ..geodata.gather import Gather
from ..geodata.survey import Survey
from ..geodata.units import axis
from ..inversion.preparation.registration import (
    constrain_background,
    horizon_map,
    nearest_extremum,
    unphysical_intervals,
)
from ..inversion.preparation.warp import warp
from ..synth.filters import high_cut
from ..synth.noise import random_stream
from ..synth.time_maps import ps_traveltime, registration_error
from .study import Study


def with_wrong_vp_vs(background: xr.Dataset, error: float) -> xr.Dataset:
    """Return the background with Vs slowed until Vp/Vs is too high by a share."""
    return background.assign(zs=background["zs"].copy(data=background["zs"].values / (1 + error)))


def registered(study: Study, survey: Survey, log: xr.Dataset | None) -> tuple[Survey, list[str]]:
    """Return the survey with its believed time map and background, and any warnings.

    The survey comes with the well's own map and background. `log` places horizons that the user did not pick.
    """
    chosen, time = study.registration, survey.time
    time_map, warnings = (
        _from_horizons(study, survey, log) if chosen.source == "horizon" else (survey.time_map, [])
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


def _from_horizons(study: Study, survey: Survey, log: xr.Dataset | None) -> tuple[xr.DataArray, list[str]]:
    """Return each gather's map through picks on its own stacks."""
    chosen, time = study.registration, survey.time
    pp_guess, ps_guess = _guesses(study, log)
    # Errors of one size and alternating sign, so that the sweep of one key changes one thing.
    signs = (-1) ** (np.arange(pp_guess.size) + random_stream(study.seed, "picks").integers(2))
    snap = chosen.picks is None if chosen.snap is None else chosen.snap
    maps, warnings = [], {}
    for one in survey.each_gather():
        pp, ps = (
            (_snapped(one.pp, pp_guess), _snapped(one.require_ps(), ps_guess))
            if snap
            else (pp_guess, ps_guess)
        )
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


def _guesses(study: Study, log: xr.Dataset | None) -> tuple[Floats, Floats]:
    """Return the horizons' PP and PS times: the user's, or the log's at the user's depths or strong reflectors."""
    chosen = study.registration
    if chosen.picks is not None:
        pp, ps = np.array(sorted(chosen.picks)).T / 1000
        if np.any(np.diff(pp) <= 0) or np.any(np.diff(ps) <= 0):
            raise InputError("registration.picks cross or repeat. Give [[pp_ms,ps_ms],…], both rising.")
        if log is not None and (pp[0] < log["time"][0] - 0.05 or pp[-1] > log["time"][-1] + 0.05):
            top, base = log["time"].values[[0, -1]] * 1000
            raise InputError(
                f"registration.picks must have PP times within the logs, {top:.0f} to {base:.0f} ms."
            )
        return pp, ps
    if log is None:
        raise InputError("registration=horizon needs registration.picks=[[pp_ms,ps_ms],…] here.")
    time, depth = log["time"].values, log["depth"].values
    if chosen.horizons is None:
        contrast = np.abs(
            np.gradient(high_cut(np.log(log["zp"].values), step_of(time), study.score.high_cut))
        )
        parts = np.array_split(np.arange(time.size), min(chosen.horizon_count, time.size))
        pp = time[[part[np.argmax(contrast[part])] for part in parts]]
    elif chosen.horizons[0] < depth[0] or chosen.horizons[-1] > depth[-1]:
        raise InputError(
            f"registration.horizons must be depths within the logs, {depth[0]:.0f} to {depth[-1]:.0f} m."
        )
    else:
        pp = np.interp(chosen.horizons, depth, time)
    return pp, np.interp(pp, time, log["ps_time"].values)
