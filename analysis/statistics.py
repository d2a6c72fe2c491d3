"""Means with confidence intervals, and paired differences between backends."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import stdtrit

from ..geodata.arrays import Floats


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


def means_and_margins(scores: xr.DataArray) -> tuple[Floats, Floats]:
    """Return `Mean.of` the realisations, as two arrays over the other dimensions."""
    draws = scores.transpose(..., "realisation").values
    means = np.array([Mean.of(draw) for draw in draws.reshape(-1, draws.shape[-1])])
    return means[:, 0].reshape(draws.shape[:-1]), means[:, 1].reshape(draws.shape[:-1])


def paired_differences(scores: xr.DataArray, against: str) -> pd.DataFrame:
    """Return the mean over the realisations of each backend's scores, and of its difference from one backend's.

    All backends see the same noise draws, so differences are paired by draw, and their interval is far
    narrower than the two scores' own would suggest. Margins are half-widths of 95% confidence intervals.
    """
    scores = scores.transpose(..., "backend", "realisation")
    lead = scores - scores.sel(backend=against, drop=True)
    table = scores.isel(realisation=0, drop=True).to_series().index.to_frame(index=False)
    for title, values in ((scores.name, scores), (f"lead_over_{against}", lead)):
        table[title], table[f"{title}_margin"] = (column.ravel() for column in means_and_margins(values))
    return table
