"""A sweep's jobs, and their scores gathered into one dataset."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from ..analysis.scores import METRICS, WINDOWS
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from ..geodata.netcdf import read_dataset
from .backend_choice import colours_of
from .overrides import as_typed
from .study import Study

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
        return cls(base, overrides, lists)

    def __post_init__(self) -> None:
        if (count := len(self)) > MOST_JOBS:
            raise InputError(
                f"Sweeping {', '.join(self.keys)} makes {count} jobs; the limit is {MOST_JOBS}. Use fewer."
            )
        for key, values in self.keys.items():
            if not values or len(set(coordinate(values).tolist())) < len(values):
                raise InputError(f"{key} is swept over {as_typed(list(values))}: give each value once.")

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
