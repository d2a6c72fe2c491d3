"""What the CDPs of a survey share: which gathers it is fitted to, and how it passes from one chunk to the next."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from ...geodata.arrays import Integers
from ...geodata.errors import InputError
from ...geodata.survey import Survey
from ..batches.batch import Batch
from .evidence import Belief

MOST_WINDOWS = 8  # of all the gathers, that a shared fit is made to


def lines_of(survey: Survey) -> Iterator[tuple[dict[str, slice], Integers]]:
    """Yield the place and the flat indices of each set of gathers that differ only in their CDP."""
    leading = survey.leading
    numbers = xr.Variable(tuple(leading), np.arange(math.prod(leading.values())).reshape([*leading.values()]))
    others = {dim: size for dim, size in leading.items() if dim != "cdp"}
    for index in np.ndindex(*others.values()):
        place = {dim: slice(at, at + 1) for dim, at in zip(others, index, strict=True)}
        yield place, numbers.isel(place).values.ravel()


def mean_vp_vs(batches: Sequence[Batch]) -> float:
    """Return the geometric mean of the backgrounds' Vp/Vs."""
    return float(np.exp(np.mean([np.mean(batch.background[0] - batch.background[1]) for batch in batches])))


def as_mapping(belief: Belief, names: Sequence[str]) -> dict[str, float]:
    """Return a posterior as `survey.calibration` takes it: each mean by its name, and each covariance by two."""
    pairs = zip(*np.nonzero(np.triu(belief.covariance)), strict=True)
    covariances = {f"{names[i]} × {names[j]}": float(belief.covariance[i, j]) for i, j in pairs}
    return dict(zip(names, belief.mean.tolist(), strict=True)) | covariances


def from_mapping(values: Mapping[str, float], names: Sequence[str]) -> Belief:
    """Return the posterior that `as_mapping` gave."""
    if missing := [name for name in names if name not in values]:
        raise InputError(
            f"survey.calibration lacks {missing[0]}. Give what the backend's calibrate(survey) returns."
        )
    upper = np.triu([[values.get(f"{first} × {second}", 0.0) for second in names] for first in names])
    return Belief(np.array([values[name] for name in names], dtype=float), upper + np.triu(upper, 1).T)
