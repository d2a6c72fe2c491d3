"""Scores of inverted volumes at the wells."""

import json
from dataclasses import replace

import numpy as np
import xarray as xr

from ...analysis.palette import colours_of
from ...analysis.scores import DIAGNOSTICS, Attempt, Reference, flat_notes, make_reference, score_table
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES
from ...geodata.units import axis
from ...synth.made_up_wells import MADE_UP_WELLS
from ...synth.resampling import resample
from ..running.job import stored_log, well_attributes
from .plan import Plan
from .ties import LOG_STEP
from .wells import LocatedWell


def score_wells(
    plan: Plan, wells: list[LocatedWell], volumes: xr.Dataset
) -> tuple[xr.Dataset, dict[str, xr.Dataset]]:
    """Return the scores by `well`, beside the background's, and the logs and traces behind them as groups."""
    name, tables, groups = str(volumes.attrs["backend"]), [], {}
    notes = [*plan.ties.warnings, *json.loads(volumes.attrs["warnings"])]
    for number, well in enumerate(wells):
        if well.chosen.path is None and well.chosen.name in MADE_UP_WELLS:
            notes.append(f"{well.name} is made up, and fits only gathers that were modelled from it.")
        notes += json.loads(well_attributes(replace(well.well, name=well.name))["notes"])
        try:
            reference, background = _reference(plan, well)
        except InputError as error:
            attempts: dict[str, Attempt] = dict.fromkeys(("background", name), Attempt(f"skipped: {error}"))
            tables.append(score_table(attempts, None, {"realisation": np.arange(1)}))
            continue
        trace = (
            volumes.isel(cdp=well.index)
            .sel(time=background["time"], method="nearest")
            .reset_coords(drop=True)
            .load()
        )
        believed = _believed_map(plan, well).sel(time=background["time"], method="nearest")
        estimates = {
            "background": background[["zp", "zs", "rho"]],
            name: trace[[k for k in trace if trace[k].dims == ("time",) or k in DIAGNOSTICS]],
        }
        attempts = {
            key: Attempt(
                "ok",
                volumes.attrs["seconds"] if key == name else 0,
                e.expand_dims("realisation"),
                e.get("ps_time", believed),
            )
            for key, e in estimates.items()
        }
        tables.append(score_table(attempts, reference, {"realisation": np.arange(1)}))
        notes += [f"{well.name}: {note}" for note in flat_notes(reference)]
        cdp = plan.locations["cdp"].values[well.index]
        groups[f"wells/{number}/log"] = stored_log(reference).assign_attrs(
            name=well.name, cdp=cdp, blind=int(well.chosen.blind)
        )
        groups |= {
            f"wells/{number}/estimates/{key}": estimate.drop_attrs(deep=False)
            for key, estimate in estimates.items()
        }
    results = xr.concat(tables, "well").assign_coords(
        well=[well.name for well in wells], blind=("well", [int(well.chosen.blind) for well in wells])
    )
    if tied := [well.name for well in wells if not well.chosen.blind]:
        notes.append(f"Not blind: {', '.join(tied)}. The background and the wavelets come from there.")
    colours = colours_of(list(results["backend"].values))
    return results.assign_attrs(notes=json.dumps(notes), colours=json.dumps(colours)), groups


def _believed_map(plan: Plan, well: LocatedWell) -> xr.DataArray:
    """Return the time map that the backend was given at a well, after any registration."""
    return plan.survey(np.array([well.index]))[0].time_map.isel(cdp=0, missing_dims="ignore")


def _reference(plan: Plan, well: LocatedWell) -> tuple[Reference, xr.Dataset]:
    """Return the log on the samples that it shares with the inversion, and the background there."""
    fine = well.earth.in_time(LOG_STEP)
    time = plan.time[plan.inverted]
    time = time[(time >= fine["time"].values[0] - 1e-9) & (time <= fine["time"].values[-1] + 1e-9)]
    if time.size < 5:
        raise InputError("its logs lie outside the inverted times")
    curves = {
        key: ("time", resample(fine[key].values, fine["time"].values, time), fine[key].attrs)
        for key in PROPERTIES
    }
    log = xr.Dataset(curves, axis("time", time)).assign(
        ps_time=("time", np.interp(time, fine["time"], fine["ps_time"]))
    )
    background = plan.spreading.at(np.array([well.index]), time).isel(cdp=0, missing_dims="ignore")
    return make_reference(log, background, plan.study.score, well.earth.target_time), background
