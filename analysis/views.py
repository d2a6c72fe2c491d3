"""A choice of one score of one property in one window."""

from typing import NamedTuple

import xarray as xr

from ..geodata.checks import check_type
from ..geodata.errors import InputError, suggest
from .style import SYMBOLS


class View(NamedTuple):
    """One score of one property in one window."""

    score: str = "error_ratio"
    property: str = "vp_vs"
    window: str = "long"

    def of(self, results: xr.Dataset) -> xr.DataArray:
        """Return those scores."""
        return results[self.score].sel(property=self.property, window=self.window, drop=True)

    def checked(self, results: xr.Dataset) -> xr.DataArray:
        """Return those scores of a user's results, from which a property or a window may have been selected."""
        check_type("results", results, xr.Dataset, "Give what run or report returns.")
        if self.score not in results.data_vars or results[self.score].dtype.kind != "f":
            names = [str(name) for name, one in results.items() if "window" in one.dims]
            raise InputError(f"score={self.score} is not in these results. {suggest(self.score, names)}")
        scores = results[self.score]
        for dim, name in (("property", self.property), ("window", self.window)):
            if dim in scores.dims:
                if name not in (names := scores[dim].values.tolist()):
                    raise InputError(f"{dim}={name} is not in these results. {suggest(name, names)}")
                scores = scores.sel({dim: name}, drop=True)
        return scores

    def is_better_higher(self, results: xr.Dataset) -> bool:
        """Return whether a higher score is the better one."""
        return (
            self.score in ("correlation", "coverage") or results[self.score].attrs.get("better") == "higher"
        )

    def __str__(self) -> str:
        where = f", {self.window} window" * (self.window != "long")
        return f"{SYMBOLS[self.property]} {self.score.replace('_', ' ')}{where}"
