"""A sweep: its jobs, running them, and joining their results into one table."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from ...analysis.reference import WINDOWS
from ...analysis.scores import score
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES
from ...geodata.layers import LAYER_KEYS
from ...geodata.netcdf import FORMAT_VERSION, read_dataset, write_groups
from ..cases.case import check_size, check_study, model_case
from ..cases.training import training_wells
from ..console import one_line, say, track
from ..settings.catalogue import config_groups
from ..settings.data_keys import WellSettings
from ..settings.design import POINT, Design
from ..settings.dotted_keys import as_typed, flatten, plain
from ..settings.given_wells import with_given_wells
from ..settings.groups import built_in_values, is_set, option_keys, with_options
from ..settings.interpolation import INTERPOLATED, interpolations
from ..settings.study import Study, plugins_of
from .folder import prepare_folder, record_of, section_of
from .job import run_job, unscored
from .products import RUN_PRODUCTS
from .reuse import Earlier, copy_job, earlier_work, fingerprints, finished_results, whole_job
from .workers import Executor, executor_for

MOST_JOBS = 100_000
MOST_SCORES = 50_000_000
_LOST = "failed: its process was lost; see the launcher's logs"

# Calls a function on each job's number, with its logs in a folder, and yields the numbers as they finish.
Launcher = Callable[[Callable[[int], None], Sequence[int], Path], Iterable[int]]


@dataclass(frozen=True)
class Sweep:
    """Every combination of the values of some keys, the last key changing fastest.

    `overrides` are applied with each combination, so that a swept key may complete them. The points of any
    `design` are the values of a last key, `point`.
    """

    base: Study
    overrides: Mapping[str, object]
    keys: Mapping[str, Sequence[object]]
    design: Design | None = None

    @classmethod
    def of(
        cls, settings: Mapping[str, object], keys: Mapping[str, Sequence[object]], base: Study | None = None
    ) -> "Sweep":
        """Return the sweep of changes to a study, by default the standard one.

        Swept `backends` become one list, since backends already have a dimension and share their case.
        """
        base, given = base or Study(), dict(settings)
        design = Design.taken_from(given, MOST_JOBS)
        varied = design.keys if design else {}
        if twice := varied.keys() & keys.keys():
            raise InputError(f"{twice.pop()} is both swept and in the design. Vary it in one of them.")
        given = {key: value for key, value in given.items() if key not in varied}
        sets = {key: [given.pop(key)] for key in list(given) if is_set(key, given[key])}
        lists = {key: built_in_values(key, values) for key, values in (sets | dict(keys)).items()}
        # Sweeping `physics` or `well` must not discard the other keys of that section, if they are nested.
        overrides: dict[str, object] = {}
        for key, value in given.items():
            if isinstance(value, Mapping) and key not in ("backends", "wells"):
                overrides |= flatten({key: value})
            elif key not in lists:
                overrides[key] = value
        if (choices := lists.pop("backends", None)) is not None:
            names: list[object] = []
            for chosen in (option_keys("backends", choice) for choice in choices):
                listed = chosen.pop("backends", [])
                names += listed if isinstance(listed, list | tuple) else [listed]
                if clash := [key for key in chosen if overrides.setdefault(key, chosen[key]) != chosen[key]]:
                    raise InputError(f"The swept backends differ in {clash[0]}. Sweep that key instead.")
            overrides["backends"] = names
        grid = cls(base, with_options(overrides), lists)
        _refuse_unplaced_layers(overrides, [*lists, *varied])
        if design is None:
            return grid
        points = design.options(lambda own: grid.study(grid.choice(0) | {POINT: {"option": 0, "keys": own}}))
        return replace(grid, keys=lists | {POINT: points}, design=design)

    @property
    def grid(self) -> dict[str, Sequence[object]]:
        """The swept keys, without the points of a design."""
        return {key: values for key, values in self.keys.items() if self.design is None or key != POINT}

    def __post_init__(self) -> None:
        if (count := len(self)) > MOST_JOBS:
            raise InputError(f"Sweeping {', '.join(self.keys)} makes {count} jobs. Use at most {MOST_JOBS}.")
        for key, values in self.grid.items():
            if not values or len(set(coordinate(values).tolist())) < len(values):
                remedy = "give each value once, and each well its own name"
                raise InputError(f"{key} is swept over {as_typed(values)}: {remedy}.")
            self._refuse_if_overridden(key)

    def _refuse_if_overridden(self, key: str) -> None:
        """Refuse a swept group whose options would all give the same job under different names."""
        others = self.keys.keys() - {key}
        options = (option_keys(key, value) for value in self.keys[key])
        first, *rest = ({k: v for k, v in one.items() if k not in others} for one in options)
        if rest and key not in first and all(one == first for one in rest):
            raise InputError(
                f"{key} is swept over {as_typed(self.keys[key])}, but other keys override all that differs "
                "between those options. Drop those keys, or the sweep."
            )

    def __len__(self) -> int:
        return math.prod(len(values) for values in self.keys.values())

    def choices(self) -> Iterator[dict[str, object]]:
        """Yield each job's values of the swept keys."""
        return map(self.choice, range(len(self)))

    def choice(self, number: int) -> dict[str, object]:
        """Return one job's values of the swept keys."""
        index = np.unravel_index(number, [len(values) for values in self.keys.values()])
        return {key: self.keys[key][int(i)] for key, i in zip(self.keys, index, strict=True)}

    def study(self, choice: Mapping[str, object]) -> Study:
        """Return one job's settings."""
        return self.base.updated(self.job_keys(choice))

    def studies(self) -> Iterator[Study]:
        """Yield each job's study, but refuse at once a sweep whose scores would not fit in memory."""
        for study in map(self.study, self.choices()):
            size = len(self) * len(study.backends) * study.realisations * len(PROPERTIES) * len(WINDOWS)
            if size > MOST_SCORES:
                raise InputError(f"The sweep has {size} scores, over {MOST_SCORES}. Use fewer realisations.")
            yield study

    def job_keys(self, choice: Mapping[str, object]) -> dict[str, object]:
        """Return the keys of one job. A swept key wins over a swept option, and both over the others."""
        each = {key: option_keys(key, value) for key, value in choice.items()}
        chosen = {name: item for keys in each.values() for name, item in keys.items()}
        chosen |= {key: keys[key] for key, keys in each.items() if key in keys}
        return {key: value for key, value in self.overrides.items() if key not in chosen} | chosen

    def first_study(self) -> Study:
        """Return the first job's settings, less those that another job's options would not replace."""
        choice = self.choice(0)
        for key, values in self.keys.items():
            first, *rest = (option_keys(key, value) for value in values)
            shared = {name: item for name, item in first.items() if all(name in one for one in rest)}
            choice[key] = {"option": "", "keys": shared}
        study = self.study(choice)
        # On a rerun, the first job's `well.path` would contradict a swept `well`.
        return (
            study.updated({"well.path": None})
            if "well" in (*self.keys, *(self.design.keys if self.design else ()))
            else study
        )

    def links(self) -> dict[str, object]:
        """Return the keys that a record needs besides `first_study`, to rebuild each job."""
        # A plug-in that the first job turns off leaves no settings in its study.
        switched = tuple(f"{key}." for key in self.keys if key.startswith(("faults.", "score.")))
        settings = {key: value for key, value in self.overrides.items() if key.startswith(switched)}
        if INTERPOLATED not in self.overrides:
            return settings
        pending = interpolations(self.overrides)
        inner = {key: value for key, value in self.overrides.items() if key.rpartition(".")[0] in pending}
        return settings | pending | inner | {INTERPOLATED: self.overrides[INTERPOLATED]}


def checked_sweep(sweep: object) -> dict[str, list[object]]:
    """Return the lists of a `sweep` section by dotted key, refusing anything else."""
    sweep = {} if sweep is None else sweep
    if not isinstance(sweep, Mapping):
        raise InputError("sweep must be a mapping from keys to lists. Write, say, {'noise.snr': [2, 4]}.")
    lists = {}
    for key, values in sweep.items():
        if isinstance(values, Mapping) and values:
            lists |= checked_sweep({f"{key}.{name}": items for name, items in values.items()})
        elif isinstance(values, str | bytes | Mapping) or not np.iterable(values):
            raise InputError(
                f"sweep: {key} needs a list of values, such as [2, 4], not one {type(values).__name__}."
            )
        else:
            lists[str(key)] = list(islice(values, MOST_JOBS + 1))
    return with_given_wells(lists)


def labels_of(choice: Mapping[str, object]) -> dict[str, object]:
    """Return a job's swept values, with a design's point spelled out."""
    point = choice.get(POINT)
    own = point.get("values", {}) if isinstance(point, Mapping) else {}
    return {key: value for key, value in choice.items() if not own or key != POINT} | dict(own)


def _refuse_unplaced_layers(fixed: Collection[str], varied: Collection[str]) -> None:
    """Refuse a typed layer whose place among the others is unknown, since none of its keys is fixed."""
    placed, moving = (
        [key.rpartition(".")[0] for key in keys if key.startswith("well.layers.")] for keys in (fixed, varied)
    )
    for layer in set(moving) - set(placed):
        if moving.count(layer) == len(LAYER_KEYS) and len(LAYER_KEYS) <= max(
            map(placed.count, placed), default=0
        ):
            raise InputError(
                f"Every key of {layer} is varied, so its place among the layers is unknown. Fix one of them, or "
                "give the layers as a table (well.path) and vary those."
            )


def coordinate(values: Sequence[object]) -> np.ndarray:
    """Return swept values as numbers or, if any is not one, all as text: NetCDF takes no mixture."""
    if all(isinstance(value, int | float | np.number) and not isinstance(value, bool) for value in values):
        return np.array(values)
    return np.array([as_typed(value) for value in values])


def job_path(folder: Path, number: int) -> Path:
    """Return the file of a job's scores and traces."""
    return folder / "traces" / f"{number:04}.nc"


@dataclass(frozen=True)
class _Jobs:
    """All that any process needs to run a sweep's jobs. `wells` are the sweep's distinct ones."""

    sweep: Sweep
    folder: Path
    earlier: Earlier
    wells: list[WellSettings]

    def write(self, number: int, executor: Executor = Executor(), failure: str = "") -> None:  # noqa: B008
        """Run one job and write its file. One that cannot run, or has a known `failure`, is written as failed."""
        choice, path = self.sweep.choice(number), job_path(self.folder, number)
        study, groups = self.sweep.study(choice), {}
        overrides = " ".join(f"{key}={as_typed(value)}" for key, value in labels_of(choice).items())
        wanted = study.realisations, study.write.keeps_traces(number)
        try:
            if not failure:
                training = training_wells(study, self.wells)
                prints = fingerprints(study, training)
                if (same := whole_job(self.earlier, prints, *wanted)) is not None and same != path:
                    return copy_job(same, path, overrides)
                groups = run_job(
                    study, executor, prints, finished_results(self.earlier, prints, *wanted), training
                )
        except Exception as error:  # one job's fault must not stop the sweep
            failure = f"failed: {error if isinstance(error, InputError) else one_line(error)}"
        scores = groups["/"] if groups else unscored(study.backends, study.realisations, failure)
        scores.attrs["overrides"] = overrides
        return write_groups(path, groups if groups and wanted[1] else {"/": scores})


def run_sweep(sweep: Sweep, folder: Path, title: str = "Jobs", launcher: Launcher | None = None) -> None:
    """Run those of a sweep's jobs that the folder lacks, or that failed there, reusing any earlier work in it."""
    studies = list(sweep.studies())
    prepare_folder(folder, _checked_record(sweep, studies), RUN_PRODUCTS)
    for key in ("compute.workers", "compute.scheduler"):
        if len(sweep.keys.get(key, ())) > 1:
            say(f"No effect here: sweeping {key}, since the jobs share one pool of workers, the first job's.")
    pending = [number for number in range(len(sweep)) if not _is_done(folder, number)]
    if len(pending) < len(sweep):
        say(f"{len(sweep) - len(pending)} of {len(sweep)} jobs are already in {folder}.")
    if not pending:
        return
    first, wells = studies[0], list(dict.fromkeys(study.well for study in studies))
    earlier = earlier_work(folder.absolute(), (job_path(folder.absolute(), number) for number in pending))
    jobs = _Jobs(sweep, folder.absolute(), earlier, wells)
    if launcher is not None:
        for number in track(launcher(jobs.write, pending, folder), len(pending), title):
            if not job_path(folder, number).exists():
                jobs.write(number, failure=_LOST)
        return
    with executor_for(first.compute) as executor:
        # Local workers take a job each if there are enough jobs, or if a job has only one draw to divide.
        if first.compute.scheduler is None and (
            first.realisations == 1 or len(pending) >= 2 * executor.slots
        ):
            done = executor.map(jobs.write, pending, *plugins_of(first))
        else:
            done = (jobs.write(number, executor) for number in pending)
        for _ in track(done, len(pending), title):
            pass


def refuse_many_cdps(study: Study) -> None:
    """Refuse the keys of a line, in a study of one well's gathers."""
    if study.line.name or study.wells or study.conditioning.superbin:
        raise InputError(
            "line, wells and conditioning.superbin need many CDPs. Use avobench synth, then invert."
        )


def _checked_record(sweep: Sweep, studies: list[Study]) -> dict[str, object]:
    """Check every job, and return what identifies the sweep."""
    for study in studies:
        check_study(study)
        refuse_many_cdps(study)
    refuse_if_nothing_runs(studies)
    record = record_of(sweep.first_study(), *studies)
    provenance: dict[str, object] = {
        "format_version": FORMAT_VERSION,
        "backends": list({name: None for study in studies for name in study.backends}),
        "realisations": max(study.realisations for study in studies),
    }
    # What the built-in options held, so that an edit to one of them is never resumed over.
    groups = [key for key in sweep.keys if key in config_groups()]
    provenance |= (
        {"options": {g: [option_keys(g, one) for one in sweep.keys[g]] for g in groups}} if groups else {}
    )
    provenance |= section_of(record, "provenance")
    record.pop("provenance")
    if sweep.design is not None:
        points = [labels_of({POINT: point}) for point in sweep.keys[POINT]]
        provenance["points"] = {
            key: coordinate([one[key] for one in points]).tolist() for key in sweep.design.keys
        }
        record |= {"design": sweep.design.keys, "points": sweep.design.points}
    return record | sweep.links() | {"provenance": provenance, "sweep": sweep.grid}


def refuse_if_nothing_runs(studies: list[Study]) -> None:
    """Raise the first job's error if no combination of well, scoring, fluid and plug-ins can be modelled."""
    errors = []
    for study in {(one.well, one.score, one.fluid, _plugins_as_text(one)): one for one in studies}.values():
        try:
            check_size(study)
            case = model_case(replace(study, realisations=1))
            if study.score.plugins:
                score(case.survey.background, case.reference)
            return
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _plugins_as_text(study: Study) -> str:
    return str(plain([study.faults.plugins, study.physics.plugins, study.score.plugins]))


def _is_done(folder: Path, number: int) -> bool:
    try:
        statuses = read_dataset(job_path(folder, number))["status"].values
    except InputError:
        return False
    return not any(status.startswith("failed") for status in statuses)
