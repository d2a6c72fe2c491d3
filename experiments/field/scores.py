"""Scores of inverted volumes along the wells.

If a blind well's PS time is only a guess, the error of the time map is left blank there.
"""

import json
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from ...analysis.facies import PROBABILITY, facies_scores
from ...analysis.palette import colours_of
from ...analysis.reference import WINDOWS
from ...analysis.scores import DIAGNOSTICS, Attempt, flat_notes, score_table
from ...geodata.errors import InputError
from ...synth.made_up_wells import MADE_UP_WELLS
from ..running.job import stored_log, well_attributes
from .facies import Labelled
from .plan import Plan
from .well_traces import along, trace_of
from .wells import LocatedWell

_ONE_DRAW = {"realisation": np.arange(1)}


def score_wells(
    plan: Plan, wells: list[LocatedWell], volumes: xr.Dataset, labelled: Mapping[str, Labelled]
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
            table, own_groups, own_notes = _score(plan, well, volumes, labelled.get(well.name))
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
    if trainers := [key for key, one in labelled.items() if one.trains]:
        target = labelled[trainers[0]].truth.attrs["target"]
        notes.append(
            f"The facies were learned from {', '.join(trainers)}, where facies_skill is not blind. The net "
            f"thickness is of {target}."
        )
    colours = colours_of(list(results["backend"].values))
    return results.assign_attrs(notes=json.dumps(notes), colours=json.dumps(colours)), groups


def _score(
    plan: Plan, well: LocatedWell, volumes: xr.Dataset, labelled: Labelled | None
) -> tuple[xr.Dataset, dict[str, xr.Dataset], list[str]]:
    """Return one well's scores, its log and estimates as groups, and any notes."""
    name = str(volumes.attrs["backend"])
    time, path, crossed, rows, model, background, reference = (
        labelled.trace if labelled else trace_of(plan, well)
    )
    cdps, windows = plan.locations["cdp"].values, plan.study.score.windows
    missed = [
        f"score.windows.{key} misses its scored logs." for key in windows if key not in reference.windows
    ]
    kept = [
        key
        for key, one in volumes.items()
        if one.dims == ("cdp", "time") or key in (*DIAGNOSTICS, PROBABILITY)
    ]
    found = volumes[kept].isel(cdp=np.searchsorted(plan.region.indices, crossed)).reset_coords(drop=True)
    estimates = {"background": background[["zp", "zs", "rho"]], name: along(found.load(), rows, time)}
    facies = labelled and facies_scores(estimates[name], background, labelled.truth, not labelled.trains)
    # The map that the backend was given, after any registration.
    believed = along(plan.survey(crossed, model)[0].time_map.to_dataset(name="map"), rows, time)["map"]
    attempts = {
        key: Attempt(
            "ok",
            volumes.attrs["seconds"] if key == name else 0,
            estimate.expand_dims("realisation"),
            estimate.get("ps_time", believed),
            facies=facies if key == name else None,
        )
        for key, estimate in estimates.items()
    }
    log = stored_log(reference).assign_attrs(
        name=well.name, cdp=cdps[path[path.size // 2]], blind=int(well.chosen.blind)
    )
    groups = {"log": log.assign_coords(path_cdp=("time", cdps[path])) if crossed.size > 1 else log}
    groups |= {f"estimates/{key}": estimate.drop_attrs(deep=False) for key, estimate in estimates.items()}
    groups |= {"facies": labelled.truth.assign_attrs(blind=int(not labelled.trains))} if labelled else {}
    return score_table(attempts, reference, _ONE_DRAW), groups, [*missed, *flat_notes(reference)]
