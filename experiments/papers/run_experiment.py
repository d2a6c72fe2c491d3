"""Running an experiment, and writing its claims, tables, figures and report."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd
import xarray as xr
from pydantic import TypeAdapter

from ...analysis.findings import table_key
from ...analysis.palette import BACKEND_TITLES
from ...analysis.report import Plate, Section, write_report
from ...analysis.style import sheet, spell_out
from ...analysis.tables import notes, remarks, rounded, summary, tidy, told
from ...geodata.files import write_csv
from ...geodata.netcdf import write_netcdf
from ..cases.case import check_study
from ..console import track
from ..running.checksums import input_checksums, versions
from ..running.folder import locked_folder, prepare_folder, section_of
from ..running.products import CONFIG, experiment_products
from ..running.sweep import Launcher, Sweep, refuse_if_nothing_runs
from ..settings.dotted_keys import flatten, plain
from ..settings.unused_keys import MODELLED_LINE, MODELLING, warn_of_unused_keys
from .claims import claims_table
from .definition import Exhibit, Experiment, load_experiment, resolve
from .evidence import WELL_KEYS, Evidence, UntestableError
from .offline import with_available_wells, without_unavailable_cases

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_WIDTH = 11.0  # inches, which are 1,430 pixels
_LOOK_ALIKE = (
    "The papers' wells are not public. Built-in wells are made-up look-alikes, and all PS data are synthetic."
)
_MARGIN_KEY = (
    "± is the half-width of a 95% confidence interval: over the wells, seeds or CDPs where there are "
    "several, and otherwise over noise draws."
)


def run_experiment(
    name: str,
    overrides: Mapping[str, object],
    swept: Mapping[str, Sequence[object]],
    folder: Path,
    launcher: Launcher | None,
) -> xr.Dataset:
    """Run every case into `cases/`, write the report, and return the first case's scores."""
    experiment = without_unavailable_cases(load_experiment(name))
    if not WELL_KEYS & {*flatten(overrides), *swept}:
        experiment = with_available_wells(experiment)
    evidence = Evidence(experiment, overrides, swept, folder, launcher=launcher)
    cases = {
        c: spec for c, spec in experiment.cases.items() if not spec.repeats or evidence.repeated_backends(c)
    }
    evidence.experiment = experiment = replace(experiment, cases=cases)
    sweeps = [evidence.sweep(case) for case in experiment.cases]
    studies = [sweep.study(choice) for sweep in sweeps for choice in sweep.choices()]
    for study in studies:
        check_study(study)
    # The cases share the user's keys, so a key is unused only if no case uses it.
    warn_of_unused_keys(studies, MODELLED_LINE if any(map(evidence.is_line, experiment.cases)) else MODELLING)
    refuse_if_nothing_runs(studies[: len(sweeps[0])])
    provenance = {"versions": versions(), "inputs": input_checksums(studies), "definition": plain(experiment)}
    keys = {key: value for key, value in overrides.items() if not key.startswith("compute.")}
    record = {"experiment": name, **keys, "sweep": swept, "provenance": provenance}
    with locked_folder(folder):
        prepare_folder(folder, record, experiment_products(provenance["definition"]))
        return report_experiment(name, evidence)


def blind_sweeps(
    name: str, overrides: Mapping[str, object], swept: Mapping[str, Sequence[object]]
) -> dict[str, Sweep]:
    """Return the jobs of each case, but for those that repeat another with more knowledge, and for lines."""
    experiment = load_experiment(name)
    if not WELL_KEYS & {*flatten(overrides), *swept}:
        experiment = with_available_wells(experiment)
    evidence = Evidence(experiment, overrides, swept, Path())
    cases = [case for case, spec in experiment.cases.items() if not (spec.repeats or evidence.is_line(case))]
    return {case: evidence.sweep(case) for case in cases}


def redraw_experiment(record: Mapping[str, object], folder: Path) -> xr.Dataset:
    """Write an experiment's report again, from the jobs that its folder holds."""
    experiment = TypeAdapter(Experiment).validate_python(section_of(record, "provenance")["definition"])
    overrides = {k: v for k, v in record.items() if k not in ("experiment", "sweep", "provenance")}
    evidence = Evidence(experiment, overrides, section_of(record, "sweep"), folder, stored_only=True)
    return report_experiment(str(record["experiment"]), evidence)


def report_experiment(name: str, evidence: Evidence) -> xr.Dataset:
    """Write an experiment's tables, figures and report."""
    experiment, folder = evidence.experiment, evidence.folder
    by_case = {case: evidence.results(case) for case in experiment.cases}
    results = next(iter(by_case.values())).copy()
    results.attrs.pop("folder", None)
    write_netcdf(folder / "results.nc", results)
    write_csv(folder / "results.csv", tidy(results))
    claims = claims_table(evidence, experiment.claims)
    write_csv(folder / "claims.csv", claims)

    findings = [str(_call_piece(evidence, piece)) for piece in experiment.findings]
    findings += dict.fromkeys(note for case in by_case.values() for note in notes(case))
    introduction = [
        experiment.description,
        experiment.source,
        *experiment.summary,
        _LOOK_ALIKE,
        *experiment.notes,
        *findings,
    ]
    sections = [Section("About", list(filter(None, introduction)))]
    sections += [Section("Claims", [_MARGIN_KEY], claims)] if experiment.claims else []
    plates = [
        Plate(one.name, one.caption, partial(_figure, evidence, one), _LEAST_WIDTH)
        for one in experiment.figures
    ]
    sections.append(Section("Figures", plates=plates))
    for exhibit in experiment.tables:
        if isinstance(table := _call_piece(evidence, exhibit.piece), pd.DataFrame):
            write_csv(folder / "tables" / f"{exhibit.name}.csv", table)
            title = f"Table: {exhibit.name.replace('_', ' ')}"
            sections.append(Section(title, [exhibit.caption], rounded(table)))
    failures = []
    for case, scores in by_case.items():
        sections.append(
            Section(
                f"Scores: {case}",
                [*told(scores), table_key((table := summary(scores)).columns)],
                table,
                remarks(scores),
            )
        )
        failures += [f"{case}: {line}" for line in remarks(scores) if "failed: " in line]
    sections.append(Section("Configuration", verbatim=(folder / CONFIG).read_text(encoding="utf-8")))
    progress = partial(track, what="Figures")
    write_report(folder, f"avobench: {Path(name).stem}", sections, ("png", "pdf"), progress)

    results = results.assign_attrs(claims=claims.to_json(orient="split"), findings=json.dumps(findings))
    return results.assign_attrs(failures=json.dumps(failures), folder=str(folder))


def _call_piece(evidence: Evidence, piece: Mapping[str, object]) -> object:
    """Return what a piece makes, or a sentence that says why it cannot."""
    function, arguments = resolve(piece)
    try:
        return function(evidence, **arguments)
    except UntestableError as reason:
        return f"Not available: {reason}."


def _figure(evidence: Evidence, exhibit: Exhibit) -> "Figure":
    drawn = _call_piece(evidence, exhibit.piece)
    if not isinstance(drawn, str):
        figure = cast("Figure", drawn)
        spell_out(figure, BACKEND_TITLES | evidence.experiment.labels)
        return figure
    figure, (axes,) = sheet(1, 1, (7, 1))
    axes.text(0.5, 0.5, drawn, ha="center", va="center", wrap=True)
    axes.set_axis_off()
    return figure
