"""Finding finished work by its settings and draws, wherever in the output folder an earlier run left it.

A job's file keeps a fingerprint of all that each backend's result depends on, but for the number of draws.

With gas, or with a backend that has `fit`, another number of draws is run afresh. The workers, the scheduler and
the launcher may change between runs.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from ...analysis.scores import NOISE_LEVELS, joined
from ...geodata.errors import InputError
from ...geodata.files import atomic
from ...geodata.netcdf import read_tree
from ...inversion.batches.cautions import joined_estimates
from ..cases.training import is_trained
from ..settings.data_keys import WellSettings
from ..settings.dotted_keys import plain
from ..settings.study import Study
from .checksums import input_checksums, versions
from .folder import from_yaml, record_of, section_of
from .products import CONFIG

_ATTRIBUTE = "backend_records"
_CHANGING_NO_DRAW = ("realisations", "backends", "compute", "write", "train")


@dataclass(frozen=True)
class BackendResult:
    """One backend's part of a job: its row of scores, its estimate, and the warnings that it gave."""

    scores: xr.Dataset
    estimate: xr.Dataset | None
    warnings: list[str]

    @property
    def draws(self) -> int:
        """How many realisations it holds."""
        return self.scores.sizes["realisation"]

    def followed_by(self, later: "BackendResult") -> "BackendResult":
        """Return the result with that of further draws, or only their status if they did not end alike."""
        both = joined([self.scores, later.scores], "realisation")
        both["seconds"].values[:] += later.scores["seconds"].values
        both["status"].values[:] = later.scores["status"].values
        estimate, texts = None, [one.scores["warning"].item() for one in (self, later)]
        if self.estimate is not None and later.estimate is not None:
            estimate = joined_estimates([self.estimate, later.estimate])
            texts = [estimate.attrs.get("warning", "")]
        both["warning"].values[:] = "; ".join(dict.fromkeys(filter(None, texts)))
        return BackendResult(both, estimate, list(dict.fromkeys([*self.warnings, *later.warnings])))


class Stored(NamedTuple):
    """A job's file, with its number of draws, whether it holds traces, and its backends' fingerprints in order."""

    path: Path
    draws: int
    has_traces: bool
    prints: tuple[str, ...]


Earlier = Mapping[str, Sequence[Stored]]


def fingerprints(study: Study, training: Sequence[WellSettings] = ()) -> dict[str, str]:
    """Return, for each backend, a checksum of its settings, the case's, and any wells that it is trained on."""
    record = record_of(replace(study, backends={"background": None}))
    shared = json.dumps(
        plain({k: v for k, v in record.items() if k not in _CHANGING_NO_DRAW}), default=bytes.hex
    )
    prints = {}
    for name, backend in study.backends.items():
        alone = replace(study, backends={name: backend})
        trained = [replace(alone, well=well) for well in training] if is_trained(backend) else []
        own = [name, backend, input_checksums([alone, *trained]), [one.well for one in trained]]
        # A gas bed's detection compares all the draws, and a training case has as many as the job.
        own.append(study.realisations if trained or study.fluid.gas_saturation is not None else None)
        prints[name] = hashlib.sha256(
            (shared + json.dumps(plain(own), default=bytes.hex)).encode()
        ).hexdigest()
    return prints


def reuse_attributes(prints: Mapping[str, str], results: Mapping[str, BackendResult]) -> dict[str, str]:
    """Return the attributes by which a job's results are found again. Failures are never reused."""
    done = {
        name: one for name, one in results.items() if not one.scores["status"].item().startswith("failed")
    }
    return {_ATTRIBUTE: json.dumps({prints[name]: one.warnings for name, one in done.items()})}


def earlier_work(folder: Path, unfinished: Iterable[Path]) -> Earlier:
    """Return the files that hold each fingerprint: the `unfinished` jobs', and those in `previous/`."""
    owners = [folder, folder.parents[1]] if folder.parent.name == "cases" else [folder]
    paths = list(unfinished)
    for old in (old for owner in owners for old in sorted(owner.glob("previous/*"))):
        for run in (old, old / "cases" / folder.name):
            record = from_yaml(run / CONFIG)
            if isinstance(record, dict) and section_of(record, "provenance").get("versions") == versions():
                paths += sorted(run.glob("traces/*.nc"))
    found: dict[str, list[Stored]] = {}
    for stored in filter(None, map(_stored, paths)):
        for fingerprint in stored.prints:
            found.setdefault(fingerprint, []).append(stored)
    return found


def _stored(path: Path) -> Stored | None:
    from netCDF4 import Dataset

    # A missing or damaged file only means that its work is done again.
    with suppress(OSError, AttributeError, KeyError), Dataset(path) as file:
        prints = tuple(json.loads(file.getncattr(_ATTRIBUTE)))
        if len(file.dimensions["backend"]) > len(prints):
            prints += ("",)  # so that it never passes for a whole job
        return Stored(path, len(file.dimensions["realisation"]), bool(file.groups), prints)
    return None


def whole_job(earlier: Earlier, prints: Mapping[str, str], draws: int, with_traces: bool) -> Path | None:
    """Return a file that holds just this job, if there is one."""
    wanted = (draws, with_traces, tuple(prints.values()))
    return next((one.path for one in earlier.get(wanted[2][0], ()) if one[1:] == wanted), None)


def copy_job(source: Path, path: Path, overrides: str) -> None:
    """Give a finished job's file another name too, and the text of its swept keys there."""
    from netCDF4 import Dataset

    with Dataset(source) as file:
        is_same = file.getncattr("overrides") == overrides
    with atomic(path) as scratch:
        with suppress(OSError):  # not every disk has links, which take no space
            if is_same:
                scratch.hardlink_to(source)
        if not scratch.exists():
            shutil.copyfile(source, scratch)
            with Dataset(scratch, "a") as file:
                file.setncattr("overrides", overrides)


def finished_results(
    earlier: Earlier, prints: Mapping[str, str], draws: int, with_traces: bool
) -> dict[str, BackendResult]:
    """Return the results with these fingerprints, each with as many of the first `draws` as were finished."""
    by_file: dict[Path, list[str]] = {}
    for name, fingerprint in prints.items():
        if usable := [one for one in earlier.get(fingerprint, ()) if one.has_traces or not with_traces]:
            best = max(usable, key=lambda one: (min(one.draws, draws), -one.draws))
            by_file.setdefault(best.path, []).append(name)
    found: dict[str, BackendResult] = {}
    for path, names in by_file.items():
        with suppress(InputError):
            job = read_tree(path)
            found |= {name: _result_in(job, name, prints[name], draws) for name in names}
    return found


def _result_in(job: xr.DataTree, name: str, fingerprint: str, draws: int) -> BackendResult:
    estimates = job.children["estimates"].children if "estimates" in job.children else {}
    estimate = estimates[name].to_dataset(inherit=False) if name in estimates else None
    scores = job.to_dataset().sel(backend=[name]).drop_vars(NOISE_LEVELS.values())
    if (held := scores.sizes["realisation"]) > draws:
        scores = scores.isel(realisation=slice(draws)).copy(deep=True)
        scores["seconds"].values[:] *= draws / held
        if estimate is not None:
            estimate = joined_estimates([estimate], slice(draws))
            scores["warning"] = "backend", [estimate.attrs.get("warning", "")]
    return BackendResult(scores, estimate, json.loads(job.attrs[_ATTRIBUTE])[fingerprint])
