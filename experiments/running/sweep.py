"""A sweep: its jobs, running them, and joining their results into one table."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
import yaml

from ...analysis.scores import METRICS, WINDOWS
from ...analysis.tables import tidy
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES
from ...geodata.files import write_csv
from ...geodata.netcdf import FORMAT_VERSION, read_dataset, write_netcdf
from ..cases.case import check_size, check_study, model_case
from ..console import say, track
from ..settings.backends import colours_of
from ..settings.dotted_keys import as_typed, flatten
from ..settings.given_wells import with_given_wells
from ..settings.study import Study
from .folder import CONFIG, RUN_PRODUCTS, claim, from_yaml, input_checksums, recorded_settings, versions
from .job import failed_job, run_job
from .workers import Executor, executor_for

MOST_JOBS = 100_000
MOST_SCORES = 50_000_000
NOT_RUN = "not run"


@dataclass(frozen=True)
class Sweep:
    """Every combination of the values of some keys, the last key changing fastest.

    `overrides` are applied with each combination, so that a swept key may complete them.
    """

    base: Study
    overrides: Mapping[str, object]
    keys: Mapping[str, Sequence[object]]

    @classmethod
    def of(
        cls, settings: Study | Mapping[str, object] | None, keys: Mapping[str, Sequence[object]]
    ) -> "Sweep":
        """Return the sweep of a study, or of changes to the standard one.

        Swept `backends` become one list, since backends already have a dimension and share their case.
        """
        base, overrides = (settings, {}) if isinstance(settings, Study) else (Study(), dict(settings or {}))
        lists = {key: list(values) for key, values in keys.items()}
        if choices := lists.pop("backends", None):
            overrides["backends"] = [
                name for item in choices for name in (item if isinstance(item, list | tuple) else [item])
            ]
        # Sweeping `physics` or `well` must not discard the other keys of that section, if they are nested.
        sections = {key: overrides.pop(key) for key in lists if isinstance(overrides.get(key), Mapping)}
        return cls(base, flatten(sections) | overrides, lists)

    def __post_init__(self) -> None:
        if (count := len(self)) > MOST_JOBS:
            raise InputError(
                f"Sweeping {', '.join(self.keys)} makes {count} jobs; the limit is {MOST_JOBS}. Use fewer."
            )
        for key, values in self.keys.items():
            if not values or len(set(coordinate(values).tolist())) < len(values):
                raise InputError(
                    f"{key} is swept over {as_typed(list(values))}: give each value once, and each well its own name."
                )

    def __len__(self) -> int:
        return math.prod(len(values) for values in self.keys.values())

    def choices(self) -> Iterator[dict[str, object]]:
        """Yield each job's values of the swept keys."""
        return map(self.choice, range(len(self)))

    def choice(self, number: int) -> dict[str, object]:
        """Return one job's values of the swept keys."""
        places = np.unravel_index(number, [len(values) for values in self.keys.values()])
        return {
            key: values[int(place)] for (key, values), place in zip(self.keys.items(), places, strict=True)
        }

    def study(self, choice: Mapping[str, object]) -> Study:
        """Return one job's settings."""
        return self.base.updated({**self.overrides, **choice})


def coordinate(values: Sequence[object]) -> np.ndarray:
    """Return swept values as numbers or, if any is not one, all as text: NetCDF takes no mixture."""
    if all(isinstance(value, int | float | np.number) and not isinstance(value, bool) for value in values):
        return np.array(values)
    return np.array([as_typed(value) for value in values])


def job_path(folder: Path, number: int) -> Path:
    """Return the file of a job's scores and traces."""
    return folder / "traces" / f"{number:04}.nc"


def collect(
    folder: Path, keys: Mapping[str, Sequence[object]], backends: list[str], realisations: int
) -> xr.Dataset:
    """Return the scores of a folder's finished jobs, with a dimension for each swept key."""
    swept = {dimension_name(key): coordinate(values) for key, values in keys.items()}
    inner = {"property": list(PROPERTIES), "window": list(WINDOWS), "realisation": np.arange(realisations)}
    shape = [len(values) for values in swept.values()]
    rows = (math.prod(shape), len(backends))
    numbers = dict.fromkeys(METRICS, tuple(inner)) | {
        "time_map_error_ms": ("realisation",),
        "detection": ("property",),
        "detection_by_draw": ("property", "realisation"),
        "seconds": (),
    }
    arrays = {
        name: np.full((*rows, *(len(inner[dim]) for dim in dims)), np.nan) for name, dims in numbers.items()
    }
    arrays |= {"status": np.full(rows, NOT_RUN, object), "warning": np.full(rows, "", object)}
    attributes: dict[str, dict[str, str]] = {name: {} for name in arrays}
    notes: dict[str, None] = {}
    for number in range(rows[0]):
        if job_path(folder, number).exists():
            job = read_dataset(job_path(folder, number))
            notes |= dict.fromkeys(json.loads(job.attrs.get("notes", "[]")))
            job = job.reindex(realisation=inner["realisation"])
            places = [backends.index(name) for name in job["backend"].values]
            for name in (name for name in arrays if name in job):
                arrays[name][number, places] = job[name].values
                attributes[name] = job[name].attrs
    variables = {
        name: (
            (*swept, "backend", *numbers.get(name, ())),
            array.reshape((*shape, *array.shape[1:])),
            attributes[name],
        )
        for name, array in arrays.items()
    }
    attrs = {"notes": json.dumps(list(notes)), "colours": json.dumps(colours_of(backends))}
    return xr.Dataset(variables, {**swept, "backend": backends, **inner}, attrs)


def dimension_name(key: str) -> str:
    """Return a swept key's dimension: its own name, which NetCDF takes unless it holds a slash."""
    return key.replace("/", ".")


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
    first = studies[0]
    if "well" in sweep.keys:
        first = replace(first, well=replace(first.well, path=None))
    return recorded_settings(first) | {"sweep": sweep.keys, "provenance": provenance}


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
    return with_given_wells(record, folder)


def section_of(record: Mapping[str, object], name: str) -> dict:
    """Return one of a record's nested sections."""
    section = record[name]
    return section if isinstance(section, dict) else {}
