"""Running a sweep into a folder, and collecting it."""

import re
from collections.abc import Mapping
from pathlib import Path

import xarray as xr
import yaml

from ..analysis.scores import WINDOWS
from ..analysis.tables import tidy
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from ..geodata.files import write_csv
from ..geodata.netcdf import FORMAT_VERSION, read_dataset, write_netcdf
from .case import check_study, model_case
from .console import say, track
from .job import failed_job, run_job
from .out_folder import CONFIG, claim
from .overrides import as_typed
from .provenance import input_checksums, plain_settings, versions
from .study import Study
from .sweep import MOST_SCORES, Sweep, collect, job_path

PRODUCTS = ("results.nc", "results.csv", "report.html", "figures", "traces")


def run_sweep(sweep: Sweep, folder: Path, title: str = "Jobs") -> None:
    """Do those of a sweep's jobs that the folder lacks."""
    claim(folder, _record(sweep), PRODUCTS)
    pending = [
        (number, choice) for number, choice in enumerate(sweep.choices()) if not _is_done(folder, number)
    ]
    if len(pending) < len(sweep):
        say(f"{len(sweep) - len(pending)} of {len(sweep)} jobs are already in {folder}.")
    for number, choice in track(pending, len(pending), title):
        do_job(sweep.study(choice), choice, job_path(folder, number))


def do_job(study: Study, choice: Mapping[str, object], path: Path) -> None:
    """Run one job and write its file. A job that cannot run is written as failed."""
    try:
        job = run_job(study)
    except Exception as error:  # one job's fault must not stop the sweep
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        job = failed_job(study, f"failed: {cause}")
    job.attrs["overrides"] = " ".join(f"{key}={as_typed(value)}" for key, value in choice.items())
    write_netcdf(path, job)


def write_results(folder: Path) -> xr.Dataset:
    """Collect a folder's finished jobs into `results.nc` and `results.csv`."""
    record = read_record(folder)
    keys, provenance = section_of(record, "sweep"), section_of(record, "provenance")
    backends, realisations = provenance["backends"], provenance["realisations"]
    results = collect(folder, keys, backends, realisations)
    results.attrs["avobench_version"] = provenance["versions"]["avobench"]
    write_netcdf(folder / "results.nc", results)
    write_csv(folder / "results.csv", tidy(results))
    return results.assign_attrs(folder=str(folder))


def _record(sweep: Sweep) -> dict[str, object]:
    """Check every job, and return what identifies the sweep."""
    studies = [sweep.study(choice) for choice in sweep.choices()]
    for study in studies:
        check_study(study)
        if study.line.name or study.wells or study.conditioning.superbin:
            raise InputError(
                "line, wells and conditioning.superbin need many CDPs. Use avobench synth, then invert."
            )
    backends = list({name: None for study in studies for name in study.backends})
    realisations = max(study.realisations for study in studies)
    if (size := len(studies) * len(backends) * realisations * len(PROPERTIES) * len(WINDOWS)) > MOST_SCORES:
        raise InputError(
            f"The sweep has {size} rows of scores; the limit is {MOST_SCORES}. Use fewer realisations."
        )
    refuse_if_nothing_runs(studies)
    provenance = {
        "format_version": FORMAT_VERSION,
        "backends": backends,
        "realisations": realisations,
        "versions": versions(),
        "inputs": input_checksums(studies),
    }
    return plain_settings(studies[0]) | {"sweep": sweep.keys, "provenance": provenance}


def refuse_if_nothing_runs(studies: list[Study]) -> None:
    """Raise the first job's complaint if no well, and no way of scoring it, can be modelled."""
    errors = []
    for study in {(study.well, study.score): study for study in studies}.values():
        try:
            model_case(study)
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _is_done(folder: Path, number: int) -> bool:
    try:
        statuses = read_dataset(job_path(folder, number))["status"].values
    except InputError:
        return False
    return not any(status.startswith("failed") for status in statuses)


def read_record(folder: Path) -> dict[str, object]:
    """Return a folder's `config.yaml`, with the user's text as it was typed."""
    try:
        record = _unescaped(yaml.safe_load((folder / CONFIG).read_bytes()))
    except (OSError, yaml.YAMLError):
        record = None
    if not isinstance(record, dict) or not {"sweep", "provenance"} <= record.keys():
        raise InputError(f"{folder} holds no {CONFIG} of a run. Name the folder that `avobench run` wrote.")
    return record


def section_of(record: Mapping[str, object], name: str) -> dict:
    """Return one of a record's nested sections."""
    section = record[name]
    return section if isinstance(section, dict) else {}


def _unescaped(value: object) -> object:
    if isinstance(value, dict):
        return {_unescaped(name): _unescaped(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_unescaped(item) for item in value]
    return re.sub(r"(\\*)\1\\\$\{", r"\1${", value) if isinstance(value, str) else value
