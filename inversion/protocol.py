"""The one contract between a backend and the rest of avobench."""

from typing import Protocol, runtime_checkable

import xarray as xr

from ..geodata.survey import Survey


@runtime_checkable
class Backend(Protocol):
    """An inversion method with its settings, usually a frozen dataclass."""

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return properties, in SI, on the survey's leading dimensions and PP `time`.

        Raise `UnsuitableError` to be skipped. The survey is shared with other backends: leave it unchanged.
        """
        ...
