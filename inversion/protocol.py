"""The one contract between a backend and the rest of avobench."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, fields
from typing import Protocol, runtime_checkable

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Integers
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from ..geodata.survey import Survey

# A `chunk_cdps` that leaves the size of a chunk to the memory limit.
ANY_CHUNK = 10**9


@runtime_checkable
class Backend(Protocol):
    """An inversion method with its settings, usually a frozen dataclass.

    Only `invert(survey)` is required. `avobench invert` works through a volume in chunks of CDPs, and a
    backend may have any of the attributes below to say what it needs of them. A class that wraps another
    backend should forward them all.

    Attributes
    ----------
    halo_cdps : int, default 0
        How many CDPs to each side the answer at a CDP depends on. A chunk then also holds those
        neighbours, marked in `survey.halo`, so that chunks leave no seams.
    chunk_cdps : int, default 16
        The most CDPs in a chunk. Raise it if many gathers cost little more than one.
    takes_offsets : bool, default False
        Whether offset gathers stay by offset when the wavelets are estimated by angle.
    depth_axis : callable, optional
        `depth_axis(background)` returns the regular depths, in m, on which the backend would give its
        outputs for a chunk. Every chunk then gets one axis that spans them all, as `survey.depth_axis`.
    calibrate : callable, optional
        `calibrate(survey)` gets up to 8 CDPs spread over the volume, once, and returns a mapping of names to
        numbers. Every chunk then gets that as `survey.calibration`.
    fit : callable, optional
        Under `avobench run`, `fit(cases)` gets a list like `model_case`'s results, from wells other than the scored
        one. It returns the trained backend, or trains itself and returns None.

    Examples
    --------
    >>> from avobench.geodata import make_estimate
    >>> from avobench.inversion import Backend
    >>> class NoChange:
    ...     def invert(self, survey):
    ...         return make_estimate(survey, survey.log_background)
    >>> isinstance(NoChange(), Backend)
    True
    """

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return properties, in SI, on the survey's leading dimensions and PP `time`.

        Raise `UnsuitableError` to be skipped. The survey is shared with other backends: leave it unchanged.
        """
        ...


@dataclass(frozen=True)
class ChunkNeeds:
    """The optional attributes of a `Backend`, with their defaults."""

    halo_cdps: int = 0
    chunk_cdps: int = 16
    takes_offsets: bool = False
    depth_axis: Callable[[xr.Dataset], Floats] | None = None
    calibrate: Callable[[Survey], Mapping[str, float]] | None = None

    @classmethod
    def of(cls, backend: object) -> "ChunkNeeds":
        """Read a backend's attributes. One that is missing or None keeps its default."""
        given = {field.name: getattr(backend, field.name, None) for field in fields(cls)}
        for name, least in (("halo_cdps", 0), ("chunk_cdps", 1)):
            value = given[name]
            if value is not None and not (isinstance(value, int | np.integer) and value >= least):
                raise InputError(
                    f"The backend's {name} is {value!r}. Make it a whole number from {least} up."
                )
        return cls(**{name: value for name, value in given.items() if value is not None})


def checked_estimate(estimate: object, survey: Survey) -> xr.Dataset:
    """Return an estimate with its properties on every gather, or say how it breaks the protocol."""
    if not isinstance(estimate, xr.Dataset):
        raise TypeError(f"invert must return an xarray.Dataset, not {type(estimate).__name__}")
    present = [name for name in PROPERTIES if name in estimate]
    if not present:
        raise ValueError(f"the estimate holds none of {', '.join(PROPERTIES)}")
    variables, time = dict(estimate.variables), survey.background.variables["time"]
    if (
        "time" not in variables
        or variables["time"].shape != time.shape
        or not np.allclose(variables["time"], time)
    ):
        raise ValueError("the estimate must be on the survey's time axis")
    sizes = survey.leading | {"time": time.size}
    for name in [*present, *(f"{name}_std" for name in present if f"{name}_std" in estimate)]:
        if not np.isfinite(variables[name].values).all():
            raise ValueError(f"its {name} is not finite everywhere")
        if list(variables[name].sizes.items()) != list(sizes.items()):
            variables[name] = variables[name].set_dims(sizes)
    kept: dict[bool, dict[Hashable, xr.Variable]] = {False: {}, True: {}}
    for name, one in (variables | {"time": time}).items():
        if name not in survey.leading:
            key = name.replace("/", "_") if isinstance(name, str) else name
            kept[name in estimate.coords][key] = xr.Variable(one.dims, one.data, _storable(one.attrs))
    return xr.Dataset(kept[False], kept[True], _storable(estimate.attrs))


def _storable(attributes: Mapping[Hashable, object]) -> dict[Hashable, object]:
    """Return attributes as numbers and text. NetCDF takes neither None nor a bool nor a dict."""
    return {key: value if type(value) in (int, float) else str(value) for key, value in attributes.items()}


def checked_survey(survey: Survey) -> Survey:
    """Return what a user's program gave to a backend, if it is a survey."""
    if not isinstance(survey, Survey):
        raise InputError(
            f"An inversion takes a Survey, not {type(survey).__name__}. Make one with make_survey(earth, pp, ps), "
            "or take model_case(…).survey."
        )
    return survey


def calibration_cdps(count: int) -> Integers:
    """Return the positions of a few CDPs, spread evenly over so many, that a shared calibration is fitted to."""
    return np.unique((np.arange(8) + 0.5) * count // 8).astype(int)
