"""An experiment's cases, each run when it is first asked for."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar, cast

import xarray as xr

from ...analysis.palette import colours_of
from ...analysis.reference import band_limited
from ...geodata.arrays import Floats
from ...geodata.gather import Mode
from ...geodata.netcdf import read_dataset, read_tree
from ...geodata.wavelet import Wavelet
from ..field.commands import invert_volumes
from ..preparing.wavelets import wavelet_of
from ..running.export import write_synthetic
from ..running.results import write_results
from ..running.survey_file import read_survey
from ..running.sweep import Launcher, Sweep, job_path, run_sweep
from ..settings.backends import without_other_backends
from ..settings.data_keys import WellSettings
from ..settings.dotted_keys import as_typed, flatten
from ..settings.search import take_section
from ..settings.study import Study
from .definition import Experiment

T = TypeVar("T")
At = Mapping[str, object] | None
WELL_KEYS = {"well", "well.name", "well.path"}


class UntestableError(Exception):
    """What a figure or claim needs is not in this run. The message says why."""


@dataclass(frozen=True)
class LineRun:
    """A generated line, inverted through SEG-Y.

    Attributes
    ----------
    synthetic
        What `synth` wrote: the groups `pp`, `ps` and `truth`.
    results
        Every backend's scores by `well`, with the coordinate `blind`.
    volumes, wells
        Each backend's `volumes.nc` and `wells.nc`.
    """

    synthetic: xr.DataTree
    results: xr.Dataset
    volumes: dict[str, xr.Dataset]
    wells: dict[str, xr.DataTree]


@dataclass
class Evidence:
    """The results that figures and measures read.

    `at` selects a job by its swept values. A swept key that it omits takes its first value.
    """

    experiment: Experiment
    overrides: Mapping[str, object]
    swept: Mapping[str, Sequence[object]]
    folder: Path
    stored_only: bool = False
    launcher: Launcher | None = None
    _results: dict[str, xr.Dataset] = field(default_factory=dict)
    _lines: dict[str, LineRun] = field(default_factory=dict)
    _jobs: dict[tuple[str, int], xr.DataTree] = field(default_factory=dict)

    @property
    def is_unchanged(self) -> bool:
        """Whether the user set no key that can change a result."""
        return not self.swept and all(key.split(".")[0] in ("compute", "write") for key in self.overrides)

    def is_line(self, case: str) -> bool:
        """Return whether a case is a generated line."""
        return "line" in self.experiment.cases[case].settings

    def case_folder(self, case: str) -> Path:
        """Return where a case's files are."""
        return self.folder / "cases" / case

    def sweep(self, case: str) -> Sweep:
        """Return a case's jobs, with the user's keys overriding its own."""
        spec = self.experiment.cases[case]
        if spec.repeats is not None:
            original, names = self.sweep(spec.repeats), self.repeated_backends(case)
            keys = without_other_backends(flatten(original.overrides), names) | {"backends": names}
            swept = {key: values for key, values in original.keys.items() if key not in spec.settings}
            return Sweep.of(keys | spec.settings, without_other_backends(swept, names))
        keys, swept = self.experiment.settings | spec.settings, self.experiment.sweep | spec.sweep
        users, users_swept = dict(self.overrides), dict(self.swept)
        if spec.own_well or self.is_line(case):
            users, users_swept = _without_well(users), _without_well(users_swept)
        if WELL_KEYS & {*users, *users_swept}:
            keys, swept = _without_well(keys), _without_well(swept)
        else:
            keys |= spec.look_alike
        if "backends" in users or "backends" in users_swept:
            apart = {key: value for key, value in users.items() if key not in ("design", "points")}
            listed = Sweep.of(apart, users_swept).overrides.get("backends", [])
            names = [listed] if isinstance(listed, str) else list(cast(Iterable[object], listed))
            keys, swept = without_other_backends(keys, names), without_other_backends(swept, names)
        swept = {key: values for key, values in swept.items() if key not in users}
        given = {f"drawn.{key}" for key in (*flatten(users), *users_swept)}
        keys = {key: value for key, value in keys.items() if key not in given}
        varied = {key: one for key, one in spec.design.items() if key not in (*flatten(users), *users_swept)}
        if varied:
            keys |= {"design": varied | take_section(users, "design"), "points": spec.points}
        return Sweep.of(keys | users, {} if self.is_line(case) else swept | users_swept)

    def repeated_backends(self, case: str) -> list[str]:
        """Return the backends of a case that repeats another."""
        spec = self.experiment.cases[case]
        return [name for name in self.study(spec.repeats or case).backends if name in spec.only_backends]

    def study(self, case: str, at: At = None) -> Study:
        """Return the settings of one of a case's jobs."""
        return self.sweep(case).study(self._find_job(case, at)[1])

    def wavelet(self, case: str, mode: Mode, at: At = None) -> Wavelet:
        """Return the wavelet that a job's gather was modelled with."""
        study = self.study(case, at)
        return wavelet_of(study, mode, study.acquisition.sample_ms / 1000)

    def results(self, case: str) -> xr.Dataset:
        """Return a case's scores."""
        if case not in self.experiment.cases:
            raise UntestableError(f"this run has no case {case}")
        if self.is_line(case):
            return self.line(case).results
        if case not in self._results:
            if not self.stored_only:
                run_sweep(self.sweep(case), self.case_folder(case), f"Case {case}", self.launcher)
            self._results[case] = write_results(self.case_folder(case))
        return self._results[case]

    def job(self, case: str, at: At = None) -> xr.DataTree:
        """Return a job's stored traces."""
        self.results(case)
        key = (case, self._find_job(case, at)[0])
        if key not in self._jobs:
            self._jobs[key] = read_tree(job_path(self.case_folder(case), key[1]))
        if not self._jobs[key].children:
            status = str(self._jobs[key].to_dataset()["status"].values.flat[0])
            raise UntestableError("write.traces did not keep this job's traces" if status == "ok" else status)
        return self._jobs[key]

    def group(self, case: str, name: str, at: At = None) -> xr.Dataset:
        """Return one group of a job, such as `log`, `earth` or `gathers/pp`."""
        try:
            node = self.job(case, at)[name]
        except KeyError:
            raise UntestableError(f"this run has no {name}") from None
        assert isinstance(node, xr.DataTree)
        return node.to_dataset()

    def log_depths(self, case: str) -> Floats:
        """Return the depth of each PP time of a case's log and estimates."""
        return self.group(case, "background")["depth"].values

    def estimate(self, case: str, backend: str, at: At = None) -> xr.Dataset:
        """Return a backend's estimate for every realisation."""
        return self.group(case, f"estimates/{backend}", at)

    def first_estimate(self, case: str, backend: str, at: At = None) -> xr.Dataset:
        """Return a backend's estimate for the first realisation, which figures show."""
        return self.estimate(case, backend, at).isel(realisation=0)

    def as_scored(self, case: str, backend: str) -> xr.Dataset:
        """Return the properties of the first estimate, high-cut like the log."""
        return band_limited(self.first_estimate(case, backend), self.group(case, "log").attrs["high_cut"])

    def colours(self, backends: Sequence[str]) -> dict[str, str]:
        """Return each backend's colour."""
        return colours_of(backends)

    def colour(self, backend: str) -> str:
        """Return the colour of a backend that is drawn without others."""
        return colours_of([backend])[backend]

    def line(self, case: str) -> LineRun:
        """Return a line case, written as SEG-Y and inverted by each backend in turn."""
        if case not in self._lines:
            study, folder = self.study(case), self.case_folder(case)
            names = [name for name in study.backends if name != "background"]
            if not self.stored_only:
                write_synthetic(study, folder)
                for name in names:
                    invert_volumes(self.line_study(case, name), folder / name)
            synthetic = read_tree(folder / "gathers.nc")
            scores = [read_dataset(folder / name / "results.nc") for name in names]
            results = xr.concat([scores[0], *(more.isel(backend=[1]) for more in scores[1:])], "backend")
            volumes = {name: read_dataset(folder / name / "volumes.nc") for name in names}
            wells = {name: read_tree(folder / name / "wells.nc") for name in names}
            results.attrs["colours"] = json.dumps(colours_of(list(results["backend"].values)))
            self._lines[case] = LineRun(synthetic, results, volumes, wells)
        return self._lines[case]

    def line_study(self, case: str, backend: str) -> Study:
        """Return the settings with which a backend inverts a written line."""
        spec = self.experiment.cases[case]
        keys = flatten(read_survey(self.case_folder(case))) | spec.invert | spec.invert_with.get(backend, {})
        return replace(self.study(case), well=WellSettings()).updated(
            keys | {"backends": [backend], "line": None}
        )

    def _find_job(self, case: str, at: At) -> tuple[int, dict[str, object]]:
        wanted = {key: as_typed(value) for key, value in (at or {}).items()}
        for number, choice in enumerate(self.sweep(case).choices()):
            if all(key in choice and as_typed(choice[key]) == value for key, value in wanted.items()):
                return number, choice
        raise UntestableError(f"this run does not sweep {' '.join(f'{k}={v}' for k, v in wanted.items())}")


def _without_well(keys: Mapping[str, T]) -> dict[str, T]:
    """Drop the keys that belong to one well. The averaging suits any, and a layer's thickness any layered one."""
    general = ("well.backus_length", ".thickness")
    return {k: v for k, v in keys.items() if k.split(".")[0] != "well" or k.endswith(general)}
