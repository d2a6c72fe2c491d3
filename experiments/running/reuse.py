"""Reusing a backend's finished result when a job is run again, with other backends or after another's failure.

A job's file keeps a fingerprint of all that each result depends on. A result is reused only if that is the same.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from ...analysis.scores import NOISE_LEVELS
from ...geodata.errors import InputError
from ...geodata.netcdf import read_dataset, read_tree
from ..settings.dotted_keys import plain
from ..settings.study import Study
from .folder import record_of

_ATTRIBUTE = "backend_records"


@dataclass(frozen=True)
class BackendResult:
    """One backend's part of a job: its row of scores, its estimate, and the warnings that it gave."""

    scores: xr.Dataset
    estimate: xr.Dataset | None
    warnings: list[str]


def fingerprints(study: Study) -> dict[str, str]:
    """Return, for each backend, a checksum of the record of a run of it alone."""
    records = {name: record_of(replace(study, backends={name: one})) for name, one in study.backends.items()}
    texts = {name: json.dumps(plain(record), default=bytes.hex) for name, record in records.items()}
    return {name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()}


def reuse_attributes(prints: Mapping[str, str], results: Mapping[str, BackendResult]) -> dict[str, str]:
    """Return the attributes by which a job's results are found again. Failures are never reused."""
    done = {
        name: one for name, one in results.items() if not one.scores["status"].item().startswith("failed")
    }
    return {_ATTRIBUTE: json.dumps({prints[name]: one.warnings for name, one in done.items()})}


def finished_results(path: Path, prints: Mapping[str, str]) -> dict[str, BackendResult]:
    """Return the results with these fingerprints, from a job's file and its earlier copies in `previous/`."""
    found: dict[str, BackendResult] = {}
    for copy in _copies(path):
        try:
            kept = json.loads(read_dataset(copy).attrs.get(_ATTRIBUTE, "{}"))
            if not (names := [name for name in prints if prints[name] in kept and name not in found]):
                continue
            job = read_tree(copy)
        except InputError:  # a missing or damaged file only means that its work is done again
            continue
        estimates = job.children["estimates"].children if "estimates" in job.children else {}
        for name in names:
            estimate = estimates[name].to_dataset(inherit=False) if name in estimates else None
            # The file's encoding would cut a longer name, of another backend, to the width of these.
            scores = job.to_dataset().sel(backend=[name]).drop_encoding()
            scores = scores.drop_vars(NOISE_LEVELS.values(), errors="ignore")
            found[name] = BackendResult(scores, estimate, kept[prints[name]])
    return found


def _copies(path: Path) -> list[Path]:
    """Return a job's file, and those that were moved from its place, by its run or by an experiment."""
    run = path.parents[1]
    folders = [run, run.parents[1]] if run.parent.name == "cases" else [run]
    moved = [
        old / path.relative_to(folder) for folder in folders for old in sorted(folder.glob("previous/*"))
    ]
    return [copy for copy in (path, *moved) if copy.is_file()]
