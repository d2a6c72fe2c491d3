"""The keys under `report`: what a sweep's report leads with. They change no result."""

from collections.abc import Collection, Mapping
from typing import Self

import xarray as xr

from ...analysis.comparisons import pp_alone
from ...analysis.metrics import BUILT_IN_SCORES
from ...analysis.reference import WINDOWS
from ...analysis.views import View
from ...geodata.errors import InputError, suggest
from ...geodata.estimate import PROPERTIES
from ...geodata.settings import settings
from .dotted_keys import updated
from .study import Study


@settings
class Shown:
    """A score, a property and a window; and the backend that gains are measured from, by default PP alone.

    `avobench report DIR` takes these without `report.`, to draw a finished run again.

    Parameters
    ----------
    score, property, window
        What the report of a sweep leads with.
    against
        The backend that gains are measured from. By default it is `prestack`, or else another backend of PP alone.
    """

    score: str = "error_ratio"
    property: str = "vp_vs"
    window: str = "long"
    against: str | None = None

    @classmethod
    def of(cls, keys: Mapping[str, object], prefix: str = "") -> Self:
        """Return the choice that some keys make."""
        return updated(cls(), keys, prefix)

    def check(self, study: Study) -> None:
        """Refuse, before any work, what a study will not give."""
        scores, windows = [*BUILT_IN_SCORES, *study.score.plugins], [*WINDOWS, *study.score.windows]
        self._check("report.", scores, windows, study.backends)

    def within(self, results: xr.Dataset) -> tuple[View, str | None]:
        """Return the view and the backend, if the results have them."""
        scores = [str(name) for name, one in results.items() if "window" in one.dims]
        self._check("", scores, results["window"].values.tolist(), results["backend"].values.tolist())
        return View(self.score, self.property, self.window), self.against or pp_alone(results)

    def _check(
        self, prefix: str, scores: Collection[str], windows: Collection[str], backends: Collection[str]
    ) -> None:
        for key, valid in (
            ("score", scores),
            ("property", PROPERTIES),
            ("window", windows),
            ("against", backends),
        ):
            if (value := getattr(self, key)) is not None and value not in valid:
                raise InputError(f"{prefix}{key}={value} is not in this run. {suggest(value, valid)}")
