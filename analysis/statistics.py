"""Means with confidence intervals, and paired differences between backends."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import stdtrit

from ..geodata.arrays import Floats
from .tables import swept_keys


class Mean(NamedTuple):
    """A mean, and the half-width of its 95% confidence interval: 0 for a single sample."""

    value: float
    margin: float

    @classmethod
    def of(cls, samples: Floats) -> "Mean":
        """Return the mean of independent samples, by Student's t."""
        if samples.size < 2 or not np.isfinite(samples).all():
            return cls(float(np.mean(samples)), 0.0)
        margin = stdtrit(samples.size - 1, 0.975) * np.std(samples, ddof=1) / np.sqrt(samples.size)
        return cls(float(np.mean(samples)), float(margin))

    def __str__(self) -> str:
        value = f"{self.value:.0f}" if abs(self.value) >= 1000 else f"{self.value:.3g}"
        return f"{value} ± {self.margin:.2g}" if self.margin > 1e-6 * abs(self.value) else value


def paired_differences(
    results: xr.Dataset, against: str, metric: str = "correlation", name: str = "vp_vs"
) -> pd.DataFrame:
    """Return each job's and backend's score in the long window, and its lead over one backend.

    All backends see the same noise draws, so the lead is taken draw by draw, and its interval is far
    narrower than the two scores' own would suggest. Margins are half-widths of 95% confidence intervals.
    """
    scores = results[metric].sel(property=name, window="long", drop=True)
    rows = [*swept_keys(results), "backend"]
    table = scores.isel(realisation=0, drop=True).to_dataframe(dim_order=rows).reset_index().loc[:, rows]
    for title, values in (
        (metric, scores),
        (f"lead_over_{against}", scores - scores.sel(backend=against, drop=True)),
    ):
        draws = values.transpose(*rows, "realisation").values.reshape(len(table), -1)
        table[title], table[f"{title}_margin"] = np.array([Mean.of(draw) for draw in draws]).T
    return table
