"""Fetching an experiment's public wells, or putting built-in ones in their place."""

from dataclasses import replace

from ...geodata.errors import InputError
from ...geodata.wells.downloads import PUBLIC_WELLS, fetch_well
from ..console import say, track
from ..settings.groups import built_in_values
from .definition import Experiment


def without_unavailable_cases(experiment: Experiment) -> Experiment:
    """Return an experiment without the cases that sweep public wells of their own, if those cannot be had."""
    kept = {}
    for case, spec in experiment.cases.items():
        try:
            for name in PUBLIC_WELLS.keys() & map(str, spec.sweep.get("well", []) if spec.own_well else []):
                fetch_well(name)
            kept[case] = spec
        except InputError as error:
            say(f"The case {case} is left out. {error}")
    return replace(experiment, cases=kept or experiment.cases)


def with_available_wells(experiment: Experiment) -> Experiment:
    """Return an experiment as it is or, as soon as one of its wells cannot be had, in its `offline` form.

    The wells are never mixed, and the form is what the folder records, so a redrawn report still names it.
    """
    if (offline := experiment.offline) is None:
        return experiment
    wells = map(str, built_in_values("well", experiment.sweep.get("well", [])))
    public = [name for name in wells if name in PUBLIC_WELLS]
    try:
        for name in track(public, len(public), "Wells"):
            fetch_well(name)
    except InputError as error:
        notice = (
            f"The public wells cannot be had, so this run falls back on built-in ones: {offline.edition}."
        )
        say(f"{notice}\n{error}")
        return replace(
            experiment,
            description=notice,
            edition=offline.edition,
            sweep=experiment.sweep | {"well": list(offline.wells)},
        )
    return experiment
