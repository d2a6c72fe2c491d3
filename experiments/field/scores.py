"""Scores of inverted volumes along the wells."""

import json
from dataclasses import replace

import numpy as np
import xarray as xr

from ...analysis.palette import colours_of
from ...analysis.reference import WINDOWS, make_reference, samples_within
from ...analysis.scores import DIAGNOSTICS, Attempt, flat_notes, score_table
from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES
from ...geodata.units import axis
from ...synth.earth import measured_depths
from ...synth.made_up_wells import MADE_UP_WELLS
from ...synth.resampling import resample
from ..running.job import stored_log, well_attributes
from .plan import Plan
from .wells import LOG_STEP, LocatedWell

_ONE_DRAW = {"realisation": np.arange(1)}


def score_wells(
    plan: Plan, wells: list[LocatedWell], volumes: xr.Dataset
) -> tuple[xr.Dataset, dict[str, xr.Dataset]]:
    """Return the scores by `well`, beside the background's, and the logs and traces behind them as groups."""
    name, tables, groups = str(volumes.attrs["backend"]), [], {}
    notes = [*plan.warnings, *json.loads(volumes.attrs["warnings"])]

    def unscored(reason: object) -> xr.Dataset:
        return score_table(
            dict.fromkeys(("background", name), Attempt(f"skipped: {reason}")), None, _ONE_DRAW
        )

    for number, well in enumerate(wells):
        if well.chosen.path is None and well.chosen.name in MADE_UP_WELLS:
            notes.append(f"{well.name} is made up, and fits only gathers that were modelled from it.")
        notes += json.loads(well_attributes(replace(well.well, name=well.name))["notes"])
        try:
            table, own_groups, own_notes = _score(plan, well, volumes)
        except InputError as error:
            table, own_groups, own_notes = unscored(error), {}, []
        tables.append(table)
        groups |= {f"wells/{number}/{key}": group for key, group in own_groups.items()}
        notes += [f"{well.name}: {note}" for note in own_notes]
    results = xr.concat(tables or [unscored("")], "well", join="outer").isel(well=slice(len(wells)))
    results = results.reindex(window=[*WINDOWS, *plan.study.score.windows])
    results = results.assign_coords(
        well=np.array([well.name for well in wells], str),
        blind=("well", np.array([well.chosen.blind for well in wells], int)),
    )
    if plan.ties.names:
        given = "rock trends" if plan.priors.background else "background"
        notes.append(
            f"Not blind: {', '.join(plan.ties.names)}. The {given} and the wavelets come from there."
        )
    elif plan.study.trends in ("well", "generic"):
        notes.append("No well was tied, so the rock trends are generic.")
    colours = colours_of(list(results["backend"].values))
    return results.assign_attrs(notes=json.dumps(notes), colours=json.dumps(colours)), groups


def _score(
    plan: Plan, well: LocatedWell, volumes: xr.Dataset
) -> tuple[xr.Dataset, dict[str, xr.Dataset], list[str]]:
    """Return one well's scores, its log and estimates as groups, and any notes."""
    name, time = str(volumes.attrs["backend"]), _scored_times(plan, well)
    path, cdps = well.under(time), plan.locations["cdp"].values
    crossed, rows = np.unique(path, return_inverse=True)
    model = plan.priors.at(crossed)
    background = _along(model, rows, time)
    logs, scoring = _log(plan, well, time), plan.study.score
    # One list of windows serves all the wells of a survey, so a well may miss some.
    held = {
        k: one
        for k, one in scoring.windows.items()
        if samples_within(one, logs["measured_depth"].values).size
    }
    missed = [f"score.windows.{key} misses its scored logs." for key in scoring.windows if key not in held]
    reference = make_reference(logs, background, replace(scoring, windows=held), well.earth.target_time)
    kept = [key for key, one in volumes.items() if one.dims == ("cdp", "time") or key in DIAGNOSTICS]
    found = volumes[kept].isel(cdp=np.searchsorted(plan.region.indices, crossed)).reset_coords(drop=True)
    estimates = {"background": background[["zp", "zs", "rho"]], name: _along(found.load(), rows, time)}
    # The map that the backend was given, after any registration.
    believed = _along(plan.survey(crossed, model)[0].time_map.to_dataset(name="map"), rows, time)["map"]
    attempts = {
        key: Attempt(
            "ok",
            volumes.attrs["seconds"] if key == name else 0,
            estimate.expand_dims("realisation"),
            estimate.get("ps_time", believed),
        )
        for key, estimate in estimates.items()
    }
    log = stored_log(reference).assign_attrs(
        name=well.name, cdp=cdps[path[path.size // 2]], blind=int(well.chosen.blind)
    )
    groups = {"log": log.assign_coords(path_cdp=("time", cdps[path])) if crossed.size > 1 else log}
    groups |= {f"estimates/{key}": estimate.drop_attrs(deep=False) for key, estimate in estimates.items()}
    return score_table(attempts, reference, _ONE_DRAW), groups, [*missed, *flat_notes(reference)]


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


def _along(curves: xr.Dataset, rows: Integers, time: Floats) -> xr.Dataset:
    """Return curves with each time's value from its own row of `cdp`. Single numbers are the middle row's."""
    curves = curves.drop_vars("cdp", errors="ignore").sel(time=time, method="nearest")
    picked = {
        key: ("time", one.values[rows, np.arange(time.size)], one.attrs)
        for key, one in curves.items()
        if one.dims == ("cdp", "time")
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
