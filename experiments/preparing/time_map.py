"""From the `registration` and `background` keys to the time map and background that backends get."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ...geodata.errors import InputError
from ...geodata.survey import Survey
from ...inversion.preparation.registration import (
    Picks,
    constrain_background,
    map_from_picks,
    strongest_reflectors,
)
from ...inversion.preparation.warp import warp
from ...synth.noise import random_stream
from ...synth.time_maps import depth_shifted, random_error, registration_error, smooth_map, with_wrong_vp_vs
from ..settings.study import Study


def registered(study: Study, survey: Survey, picks: Picks | None) -> tuple[Survey, list[str]]:
    """Return the survey with its believed time map and background, and any warnings.

    The survey comes with the well's own map and background.
    """
    chosen, vp_vs_error = study.registration, study.background.vp_vs_error
    time_map, warnings = survey.time_map, []
    if chosen.source == "smooth":
        time_map = smooth_map(time_map, survey.background)
    if picks and chosen.source == "horizon":
        time_map, warnings = map_from_picks(survey, picks, chosen.pick_error_ms / 1000, study.seed)
    if chosen.shift_depth:
        time_map = depth_shifted(time_map, survey.background["depth"], chosen.shift_depth)
    shift, wobble = chosen.shift_ms / 1000, chosen.wobble_ms / 1000
    period = chosen.wobble_period_ms and chosen.wobble_period_ms / 1000
    error = registration_error(survey.background, shift, wobble, vp_vs_error, study.seed, period)
    if chosen.random_ms:
        time, length = error["time"], chosen.random_length_ms / 1000
        random = random_stream(study.seed, "random_map")
        error = error + time.copy(data=random_error(time.values, chosen.random_ms / 1000, length, random))
    time_map = time_map + error
    if (chosen.random_ms or (wobble and period)) and (time_map.diff("time") <= 0).any():
        raise InputError(
            "The time map's error is so steep that PS time runs backwards. Lower registration.wobble_ms or "
            "registration.random_ms, or raise registration.wobble_period_ms or registration.random_length_ms."
        )
    background = with_wrong_vp_vs(survey.background, vp_vs_error)
    survey = replace(
        survey, background=background, time_map=time_map.transpose(..., "time").assign_attrs(units="s")
    )
    if chosen.source == "warp":
        survey = replace(survey, time_map=warp(survey)["ps_time"])
    if weight := study.background.registration_weight:
        survey = replace(survey, background=constrain_background(background, survey.time_map, weight))
    return survey, warnings


def user_picks(study: Study) -> Picks | None:
    """Return the picks that the keys give, if any."""
    if study.registration.picks_ms is None:
        return None
    pp, ps = np.array(sorted(study.registration.picks_ms)).T / 1000
    if np.any(np.diff(pp) <= 0) or np.any(np.diff(ps) <= 0):
        raise InputError("registration.picks_ms cross or repeat. Give [[pp_ms,ps_ms],…], both rising.")
    return Picks(pp, ps, bool(study.registration.snap))


def log_picks(study: Study, log: xr.Dataset, lowering: float) -> Picks:
    """Return the user's picks, or else the log's times at the user's depths or at its strong reflectors.

    The log lies `lowering` m deeper than in its well.
    """
    chosen, time, depth = study.registration, log["time"].values, log["depth"].values - lowering
    if picks := user_picks(study):
        if picks.pp[0] < time[0] - 0.05 or picks.pp[-1] > time[-1] + 0.05:
            raise InputError(
                f"registration.picks_ms must have PP times within the logs, "
                f"{time[0] * 1000:.0f} to {time[-1] * 1000:.0f} ms."
            )
        return picks
    if chosen.horizon_depths is None:
        pp = strongest_reflectors(log, chosen.horizon_count, study.score.high_cut)
    elif chosen.horizon_depths[0] < depth[0] or chosen.horizon_depths[-1] > depth[-1]:
        raise InputError(
            f"registration.horizon_depths must be depths within the logs, {depth[0]:.0f} to {depth[-1]:.0f} m."
        )
    else:
        pp = np.interp(chosen.horizon_depths, depth, time)
    return Picks(pp, np.interp(pp, time, log["ps_time"].values), chosen.snap is not False)
