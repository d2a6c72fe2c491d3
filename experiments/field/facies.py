"""Facies under `invert`: the wells' labels, and the classes that the estimates along some of them give."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import xarray as xr

from ...analysis.facies import Classes, Examples, features_of
from ...geodata.checks import warn
from ...geodata.errors import InputError, suggest
from ..console import say
from ..preparing.facies import facies_truth, named_like
from .chunks import invert_chunk
from .plan import Plan
from .well_traces import WellTrace, along, trace_of
from .wells import LocatedWell


class Labelled(NamedTuple):
    """A well's place in the volume, its labels there, and whether it trains the classes."""

    trace: WellTrace
    truth: xr.Dataset
    trains: bool


def labelled_wells(plan: Plan, wells: Sequence[LocatedWell]) -> dict[str, Labelled]:
    """Return the wells that have facies. Those of `facies.wells` train, or else those that are not blind."""
    keys, names = plan.study.facies, [well.name for well in wells]
    if keys == type(keys)() and all(well.well.facies is None for well in wells):
        return {}
    trainers = [*map(str, keys.wells or (well.name for well in wells if not well.chosen.blind))]
    for name in (name for name in trainers if name not in names):
        raise InputError(f"facies.wells={name} is no well of this survey. {suggest(name, names)}")
    found: dict[str, Labelled] = {}
    target, problems = None, []
    for well in sorted(wells, key=lambda well: well.name not in trainers):
        try:
            trace = trace_of(plan, well)
            if (truth := facies_truth(keys, well.chosen, well.well, well.earth, trace.reference)) is None:
                raise InputError("it has no labels")
        except InputError as error:
            problems.append(f"{well.name} has no part in the facies: {error}")
            continue
        keys, target = named_like(keys, truth), target or truth.attrs["target"]
        found[well.name] = Labelled(trace, truth.assign_attrs(target=target), well.name in trainers)
    if not any(one.trains for one in found.values()):
        raise InputError(
            next(iter(problems), "The facies need a well that is not blind, or one named in facies.wells.")
        )
    for problem in problems:
        warn(problem)
    return found


def with_classes(plan: Plan, name: str, backend: object, wells: Mapping[str, Labelled]) -> Plan:
    """Return the plan with the classes of what the backend finds along the wells that train."""
    if not (trainers := [one for one in wells.values() if one.trains]):
        return plan
    say(f"Learning the facies from {name} at the wells.")
    plain, examples = (
        replace(plan, study=plan.study.updated({"write.samples": 0, "write.residuals": False})),
        [],
    )
    for trace, truth, _ in trainers:
        estimate = along(invert_chunk(plain, name, backend, trace.crossed), trace.rows, trace.time)
        features = features_of(estimate, trace.background, plan.study.score.high_cut)
        examples.append(Examples(features[None], truth["label"].values))
    return replace(plan, classes=Classes.fit(examples))
