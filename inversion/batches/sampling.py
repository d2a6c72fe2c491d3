"""Samples from a backend's posterior: how they are asked for, seeded and labelled.

A solver that is given a `SampledSurvey` returns, with its answer, `deviations` from it. Each window draws its own.
"""

import zlib
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError, UnsuitableError
from ...geodata.estimate import PROPERTIES, fill_properties
from ...geodata.survey import Survey
from ...geodata.units import labelled
from ..protocol import checked_survey

DEVIATIONS = "deviations"  # (…, sample, curve, time): of ln Zp, ln Zs, ln ρ and any fitted PS time
_MOST_VALUES = 2e9


@dataclass(frozen=True, eq=False, repr=False)
class SampledSurvey(Survey):
    """A survey of which `count` samples are wanted. `labels` holds a number for each gather, for its seed."""

    count: int = 1
    seed: int = 0
    labels: xr.DataArray = field(default_factory=xr.DataArray)


@dataclass(frozen=True, eq=False)
class Draws:
    """The samples that are wanted of a batch: their count, the seed, and each gather's label."""

    count: int
    seed: int
    labels: Integers

    def generator(self, gather: int, time: Floats) -> np.random.Generator:
        """Return the generator of one gather's window, which is the same in any batch or chunk."""
        return np.random.default_rng([self.seed, self.labels[gather], abs(round(1e6 * float(time.mean())))])


class Sampling:
    """Gives `sample` to a backend whose solver has a Gaussian posterior."""

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the estimate."""
        raise NotImplementedError

    def sample(self, survey: Survey, count: int, seed: int = 0) -> xr.Dataset:
        """Invert a survey, and draw rock from each gather's posterior.

        The samples scatter about the logarithms that `invert` gives. They also vary above the seismic band, as the
        rock trends say, so their spread is `<name>_std` only after the survey's `high_cut`. The samples of
        different gathers are independent, even at neighbouring CDPs.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.
        count : int
            The number of samples.
        seed : int
            With a gather's coordinates, it decides that gather's samples.

        Returns
        -------
        xarray.Dataset
            The six properties, and `ps_time` if it is fitted, on `sample`, the leading dimensions and PP `time`.
            The diagnostics and any `warning` are those of `invert`.

        Raises
        ------
        UnsuitableError
            If `invert` would raise it, or the settings leave no Gaussian posterior.
        """
        for name, value, least in (("count", count, 1), ("seed", seed, 0)):
            if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
                raise InputError(f"{name}={value!r} must be a whole number from {least} up.")
        labels = _labels(checked_survey(survey))
        if "sample" in survey.leading:
            raise InputError("The gathers already have a dimension called sample. Rename it.")
        if 10 * count * labels.size * survey.time.size > _MOST_VALUES:
            raise InputError(
                f"{count} samples of {labels.size} gathers need over 8 GB. Ask for fewer at a time."
            )
        given = {name: getattr(survey, name) for name in Survey.__annotations__}
        estimate = self.invert(SampledSurvey(**given, count=int(count), seed=int(seed), labels=labels))
        if DEVIATIONS not in estimate:
            raise UnsuitableError("samples need uncertainty=true, and neither prewhitening nor blockiness")
        return _as_samples(estimate)


def _labels(survey: Survey) -> xr.DataArray:
    """Return a checksum of each gather's coordinates, or of its position where they are missing or repeated."""
    leading, coords = survey.leading, survey.pp.traces.coords
    names = sorted({*leading, "cdp", "realisation"}.intersection(coords))
    columns = [coords.variables[name].set_dims(leading).values.ravel().tolist() for name in names]
    rows = [repr(row) for row in zip(*columns, strict=True)]
    if len(set(rows)) < (size := int(np.prod([*leading.values()]))):
        rows = [repr(index) for index in range(size)]
    labels = np.reshape([zlib.crc32(row.encode()) for row in rows], [*leading.values()])
    return xr.DataArray(labels, dims=list(leading))


def _as_samples(estimate: xr.Dataset) -> xr.Dataset:
    held = estimate.variables
    deviations, dims = np.moveaxis(held[DEVIATIONS].values, -3, 0), ("sample", *map(str, held["zp"].dims))
    means = np.log(np.stack([held[name].values for name in ("zp", "zs", "rho")], axis=-2), dtype=np.float32)
    table = np.empty((len(PROPERTIES), *deviations[..., 0, :].shape), np.float32)
    size = table.shape[-1]
    fill_properties(
        table.reshape(len(table), -1, size), (means + deviations[..., :3, :]).reshape(-1, 3, size)
    )
    dropped = (DEVIATIONS, *(f"{name}_std" for name in PROPERTIES))
    variables = {name: one for name, one in estimate.data_vars.variables.items() if name not in dropped}
    variables |= {name: labelled(name, dims, table[row]) for row, name in enumerate(PROPERTIES)}
    if deviations.shape[-2] > 3:
        variables["ps_time"] = labelled("ps_time", dims, held["ps_time"].values + deviations[..., 3, :])
    return xr.Dataset(
        variables, {**estimate.coords.variables, "sample": np.arange(len(deviations))}, estimate.attrs
    )
