"""Running a sweep into a folder, and collecting it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr
import yaml

from ..analysis.scores import WINDOWS
from ..analysis.tables import tidy
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from ..geodata.files import write_csv
from ..geodata.netcdf import FORMAT_VERSION, read_dataset, write_netcdf
from .case import check_size, check_study, model_case
from .console import say, track
from .executors import Executor, executor_for
from .job import failed_job, run_job
from .out_folder import CONFIG, RUN_PRODUCTS, claim
from .overrides import as_typed
from .provenance import from_yaml, input_checksums, recorded_settings, versions
from .study import Study
from .sweep import MOST_SCORES, Sweep, collect, job_path

Launcher = Callable[[Callable[[int], None], Sequence[int], Path], Iterable[int]]
_HERE = Executor()
_LOST = "failed: its process was lost; see the launcher's logs"


def run_sweep(sweep: Sweep, folder: Path, title: str = "Jobs", launcher: Launcher | None = None) -> None:
    """Do those of a sweep's jobs that the folder lacks, or that failed there."""
    claim(folder, _record(sweep), RUN_PRODUCTS)
    pending = [number for number in range(len(sweep)) if not _is_done(folder, number)]
    if len(pending) < len(sweep):
        say(f"{len(sweep) - len(pending)} of {len(sweep)} jobs are already in {folder}.")
    if not pending:
        return
    if launcher is None:
        with executor_for(sweep.study(sweep.choice(0)).compute) as executor:
            for number in track(pending, len(pending), title):
                do_job(sweep, folder, number, executor)
        return
    for number in track(
        launcher(partial(do_job, sweep, folder.absolute()), pending, folder), len(pending), title
    ):
        if not job_path(folder, number).exists():
            _write_job(sweep, folder, number, failed_job(sweep.study(sweep.choice(number)), _LOST))


def do_job(sweep: Sweep, folder: Path, number: int, executor: Executor = _HERE) -> None:
    """Run one job and write its file. A job that cannot run is written as failed."""
    study = sweep.study(sweep.choice(number))
    try:
        job = run_job(study, executor)
    except Exception as error:  # one job's fault must not stop the sweep
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        job = failed_job(study, f"failed: {cause}")
    _write_job(sweep, folder, number, job)


def _write_job(sweep: Sweep, folder: Path, number: int, job: xr.DataTree) -> None:
    job.attrs["overrides"] = " ".join(
        f"{key}={as_typed(value)}" for key, value in sweep.choice(number).items()
    )
    write_netcdf(job_path(folder, number), job)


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
    studies: list[Study] = []
    for choice in sweep.choices():
        studies.append(study := sweep.study(choice))
        check_study(study)
        if study.line.name or study.wells or study.conditioning.superbin:
            raise InputError(
                "line, wells and conditioning.superbin need many CDPs. Use avobench synth, then invert."
            )
        size = len(sweep) * len(study.backends) * study.realisations * len(PROPERTIES) * len(WINDOWS)
        if size > MOST_SCORES:
            raise InputError(
                f"The sweep has {size} rows of scores; the limit is {MOST_SCORES}. Use fewer realisations."
            )
    backends = list({name: None for study in studies for name in study.backends})
    realisations = max(study.realisations for study in studies)
    refuse_if_nothing_runs(studies)
    provenance = {
        "format_version": FORMAT_VERSION,
        "backends": backends,
        "realisations": realisations,
        "versions": versions(),
        "inputs": input_checksums(studies),
    }
    return recorded_settings(studies[0]) | {"sweep": sweep.keys, "provenance": provenance}


def refuse_if_nothing_runs(studies: list[Study]) -> None:
    """Raise the first job's complaint if no well, and no way of scoring it, can be modelled."""
    errors = []
    for study in {(study.well, study.score, study.fluid): study for study in studies}.values():
        try:
            check_size(study)
            model_case(replace(study, realisations=1))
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
        record = from_yaml((folder / CONFIG).read_bytes())
    except (OSError, yaml.YAMLError):
        record = None
    if not isinstance(record, dict) or not {"sweep", "provenance"} <= record.keys():
        raise InputError(f"{folder} holds no {CONFIG} of a run. Name the folder that `avobench run` wrote.")
    return record


def section_of(record: Mapping[str, object], name: str) -> dict:
    """Return one of a record's nested sections."""
    section = record[name]
    return section if isinstance(section, dict) else {}
