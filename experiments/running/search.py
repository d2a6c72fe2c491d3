"""A search: Optuna proposes the values of some keys, and each trial is a sweep that returns one score.

On the command line, a trial takes these values of each form:

- `key=interval(0.1,4)`, `key=tag(log,interval(0.001,1))`: a number, on a linear or a log scale.
- `key=range(1,9,2)`, `key=int(interval(1,9))`: one of the steps; as in Hydra's sweeper, the end is included.
- `key=a,b,c`, `noise=light,heavy`: one of the values or options.
- `sweep.key=[a,b]`, a file's `sweep:`, or a set such as `well=made_up`: all of the values, and their mean score.

A trial in which the objective's backend fails on any job has no score. The search goes on, and the exit code is
then 1. The results have the dimension `trial`, and the attribute `best_trial`.
"""

import json
import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd
import xarray as xr

from ...analysis.metrics import BUILT_IN_SCORES
from ...analysis.report import Section, write_report
from ...analysis.tables import rounded, tidy
from ...geodata.errors import InputError
from ...geodata.files import write_csv, write_text
from ...geodata.netcdf import read_dataset, write_netcdf
from ..cases.case import check_study
from ..console import one_line, say
from ..settings.dotted_keys import as_typed, values_of
from ..settings.search import Objective, Range, Search, checked_objective, checked_search, take_section
from ..settings.unused_keys import MODELLING, warn_of_unused_keys
from .checksums import input_checksums, versions
from .folder import as_yaml, prepare_folder, section_of
from .products import CONFIG, SEARCH_PRODUCTS
from .results import write_results
from .sweep import Launcher, Sweep, coordinate, refuse_if_nothing_runs, run_sweep

if TYPE_CHECKING:
    import optuna

NEEDS_OPTUNA = 'A search needs Optuna: pip install "hydra-optuna-sweeper>=1.2,<1.4".'


def run_search(
    settings: Mapping[str, object],
    grid: Mapping[str, Sequence[object]],
    folder: Path,
    launcher: Launcher | None,
) -> None:
    """Run the trials into `trials/`. The sampler is seeded, so a rerun proposes the same ones and resumes."""
    keys = dict(settings)
    search, named = checked_search(take_section(keys, "search"), grid), take_section(keys, "objective")
    extremes = [_jobs(keys, grid, values) for values in _extremes(search)]
    studies = [jobs.study(choice) for jobs in extremes for choice in jobs.choices()]
    for study in studies:
        check_study(study)
    refuse_if_nothing_runs(studies)
    warn_of_unused_keys(studies, MODELLING)
    objective = checked_objective(named, studies[0])
    scored = (BUILT_IN_SCORES | studies[0].score.plugins)[str(objective.metric)]
    better = "maximize" if getattr(scored, "higher_is_better", False) else "minimize"
    search = replace(search, direction=search.direction or better)
    optimiser = _optimiser(search, studies[0].seed)
    record = {"search": search, "objective": objective}
    record |= {key: value for key, value in keys.items() if key.partition(".")[0] != "compute"}
    provenance = {"versions": versions(), "inputs": input_checksums(studies)}
    prepare_folder(folder, record | {"sweep": grid, "provenance": provenance}, SEARCH_PRODUCTS)

    from optuna.trial import TrialState

    tried: list[dict[str, object]] = []
    outcomes: list[xr.Dataset] = []
    for start in range(0, search.trials, search.batch):
        batch = [optimiser.ask() for _ in range(min(search.batch, search.trials - start))]
        tried += [{key: _propose(trial, key, one) for key, one in search.space.items()} for trial in batch]
        for number, trial in enumerate(batch, start):
            place = folder / "trials" / f"{number:04}"
            outcomes.append(_run_trial(keys, grid, tried[number], objective, place, launcher))
            score = outcomes[-1]["objective"].item()
            if math.isnan(score):
                optimiser.tell(trial, state=TrialState.FAIL)
            else:
                optimiser.tell(trial, score)
            typed = " ".join(f"{key}={as_typed(value)}" for key, value in tried[number].items())
            say(f"Trial {number} ({number + 1} of {search.trials}): {score:.4g} with {typed}")

    results = _joined(outcomes, tried).assign_attrs(objective=f"{search.direction} the {objective}")
    if results["objective"].notnull().any():
        results.attrs["best_trial"] = best = optimiser.best_trial.number
        tuned = _jobs(keys, {}, tried[best]).job_keys(tried[best])
        write_text(folder / "best.yaml", as_yaml(tuned, folder))
    write_netcdf(folder / "results.nc", results)


def _jobs(
    keys: Mapping[str, object], grid: Mapping[str, Sequence[object]], values: Mapping[str, object]
) -> Sweep:
    return Sweep.of(keys, {key: [value] for key, value in values.items()} | dict(grid))


def _extremes(search: Search) -> Iterator[Mapping[str, object]]:
    """Yield trials that hold each limit and each choice, to check before any work."""
    ends = {k: [v.low, v.high] if isinstance(v, Range) else cast(list, v) for k, v in search.space.items()}
    first = {key: values[0] for key, values in ends.items()}
    yield first
    yield from (first | {key: value} for key, values in ends.items() for value in values[1:])


def _optimiser(search: Search, seed: int) -> "optuna.Study":
    if find_spec("optuna") is None:
        raise InputError(NEEDS_OPTUNA)
    import optuna

    optuna.logging.set_verbosity(logging.ERROR)
    chosen = {"seed": seed} | {
        key: value for key, value in search.sampler_settings.items() if value is not None
    }
    try:
        sampler = getattr(optuna.samplers, search.sampler)(**chosen)
    except (AttributeError, TypeError, ValueError) as error:
        remedy = "Use TPESampler, RandomSampler or CmaEsSampler. For a grid, sweep without Optuna."
        raise InputError(
            f"The sampler {search.sampler} cannot be made ({one_line(error)}). {remedy}"
        ) from None
    return optuna.create_study(sampler=sampler, direction=search.direction)


def _propose(trial: "optuna.Trial", key: str, values: object) -> object:
    if not isinstance(values, Range):
        by_label = {as_typed(value): value for value in cast(list, values)}
        return by_label[str(trial.suggest_categorical(key, list(by_label)))]
    low, high, step, log = values_of(values).values()
    if isinstance(low, int) and isinstance(high, int) and isinstance(step, int | None):
        return int(trial.suggest_int(key, low, high, step=step or 1, log=bool(log)))
    return float(trial.suggest_float(key, values.low, values.high, step=values.step, log=values.log))


def _run_trial(
    keys: Mapping[str, object],
    grid: Mapping[str, Sequence[object]],
    values: Mapping[str, object],
    objective: Objective,
    folder: Path,
    launcher: Launcher | None,
) -> xr.Dataset:
    """Return a trial's scores, with its `objective` and `outcome`."""
    try:
        run_sweep(_jobs(keys, grid, values), folder, f"Trial {int(folder.name)}", launcher)
    except InputError as error:  # values that are each valid may be wrong together
        return xr.Dataset({"objective": math.nan, "outcome": f"failed: {error}"})
    results = write_results(folder).squeeze(list(values), drop=True)
    own = results.reindex(window=[objective.window]).sel(
        backend=objective.backend, property=objective.property
    )
    # A mean over fewer wells or draws would not compare with the other trials'.
    score = float(own[objective.metric].mean(skipna=False)) if objective.metric in own else math.nan
    if math.isfinite(score):
        return results.assign(objective=score, outcome="ok")
    cause = next((one for one in own["status"].values.flat if one != "ok"), f"there is no {objective}")
    return results.assign(objective=math.nan, outcome=f"failed: {cause.removeprefix('failed: ')}")


def _joined(outcomes: list[xr.Dataset], tried: list[dict[str, object]]) -> xr.Dataset:
    scored = {number: one for number, one in enumerate(outcomes) if "status" in one}
    trials = pd.RangeIndex(len(outcomes), name="trial")
    results = xr.Dataset(coords={"trial": trials.values})
    if scored:
        fill = {"status": "not run"}
        index = pd.Index(list(scored), name="trial")
        results = xr.concat(list(scored.values()), index, data_vars="all", join="outer", fill_value=fill)
        results = results.reindex(trial=trials.values, fill_value=fill).drop_attrs(deep=False)
        notes = (note for one in scored.values() for note in json.loads(one.attrs["notes"]))
        results.attrs["notes"] = json.dumps(list(dict.fromkeys(notes)))
    for name in ("objective", "outcome"):
        results[name] = ("trial", [one[name].item() for one in outcomes])
    searched = {key: ("trial", coordinate([values[key] for values in tried])) for key in tried[0]}
    return results.assign_coords(searched).assign_attrs(searched=json.dumps(list(searched)))


def trials_table(results: xr.Dataset) -> pd.DataFrame:
    """Return a row for each trial: its values of the searched keys, its score, and whether it is the best."""
    columns = ["trial", *json.loads(results.attrs["searched"]), "objective", "outcome"]
    table = pd.DataFrame({name: results[name].values for name in columns})
    return table.assign(best=table["trial"] == results.attrs.get("best_trial", -1))


def search_findings(results: xr.Dataset) -> list[str]:
    """Return what was sought and found, in sentences."""
    lines = [f"Objective: {results.attrs['objective']}.", *json.loads(results.attrs.get("notes", "[]"))]
    if "best_trial" not in results.attrs:
        return [*lines, "No trial gave a score."]
    best = results.sel(trial=results.attrs["best_trial"])
    typed = " ".join(f"{key}={as_typed(best[key].item())}" for key in json.loads(results.attrs["searched"]))
    caveat = "It was chosen on these data, so score best.yaml on other wells."
    return [
        *lines,
        f"Best: trial {best['trial'].item()}, {best['objective'].item():.4g}, with {typed}. {caveat}",
    ]


def report_search(record: Mapping[str, object], folder: Path) -> xr.Dataset:
    """Write a finished search's tables and report."""
    if not (folder / "results.nc").is_file():
        count = section_of(record, "search").get("trials")
        raise InputError(f"{folder} holds an unfinished search of {count} trials. Repeat its command.")
    results = read_dataset(folder / "results.nc")
    table = trials_table(results)
    write_csv(folder / "trials.csv", table)
    if "status" in results:
        write_csv(folder / "results.csv", tidy(results))
    configuration = Section("Configuration", verbatim=(folder / CONFIG).read_text(encoding="utf-8"))
    trials = Section("Trials", search_findings(results), rounded(table))
    write_report(folder, "avobench: search", [trials, configuration])
    return results.assign_attrs(folder=str(folder))
