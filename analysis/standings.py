"""Backends ranked by their Vp/Vs error ratio, with wells as the independent samples."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from .statistics import Mean
from .style import colours, sheet, with_legend
from .tables import swept_keys

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WELL_KEYS = ("well", "well.name", "well.path")


def by_well(results: xr.Dataset, metric: str = "error_ratio", name: str = "vp_vs") -> xr.DataArray:
    """Return a score of a property in the long window as (backend, well), averaged over draws and other swept keys.

    One missing score makes its well NaN, so that no backend gains by failing where it is hard.
    """
    scores = results[metric].sel(property=name, window="long", drop=True)
    key = next((key for key in _WELL_KEYS if key in scores.dims), None)
    scores = scores.expand_dims(well=["the only well"]) if key is None else scores.rename({key: "well"})
    others = [dim for dim in scores.dims if dim not in ("backend", "well")]
    # Rounded, so that backends with the same estimate tie.
    return scores.mean(others, skipna=False).transpose("backend", "well").round(12)


def standings(results: xr.Dataset, properties: Sequence[str] = ()) -> pd.DataFrame:
    """Return a row for each backend, the best first. One that lacks a score on any well has no rank.

    Margins are half-widths of 95% confidence intervals across the wells, and NaN for a single well. Any
    further `properties` add their mean error ratios.
    """
    ratios, correlations, coverages = (
        by_well(results, key) for key in ("error_ratio", "correlation", "coverage")
    )
    seconds = results["seconds"].mean(swept_keys(results), skipna=False) / results.sizes["realisation"]
    rows = []
    for index, backend in enumerate(ratios["backend"].values):
        ratio = ratios.values[index]
        rows.append(
            {
                "backend": str(backend),
                "wells_scored": int(np.isfinite(ratio).sum()),
                **_mean_columns("error_ratio", ratio),
                "worst_error_ratio": ratio.max(),
                "worst_well": str(ratios["well"].values[ratio.argmax()]) if np.isfinite(ratio).all() else "",
                **_mean_columns("correlation", correlations.values[index]),
                "coverage": coverages.values[index].mean(),
                "seconds_a_gather": seconds.values[index],
            }
        )
    # Results that were stored before it was a score lack it.
    others = {"crps": by_well(results, "crps").values.mean(axis=1)} if "crps" in results else {}
    others |= {f"{name}_error_ratio": by_well(results, name=name).values.mean(axis=1) for name in properties}
    table = pd.DataFrame(rows).assign(**others).sort_values("error_ratio", kind="stable", ignore_index=True)
    table.insert(0, "rank", table["error_ratio"].rank(method="min").astype("Int64"))
    return table


def leads(results: xr.Dataset) -> pd.DataFrame:
    """Return how much lower each ranked backend's error ratio is than each later one's, paired by well."""
    ratios, rows = by_well(results), []
    for better, worse in combinations(standings(results).dropna(subset="rank")["backend"], 2):
        lead = ratios.sel(backend=worse).values - ratios.sel(backend=better).values
        mean, margin = _mean_columns("lead", lead).values()
        rows.append((better, worse, mean, margin, int((lead > 0).sum()), lead.size, mean > margin))
    columns = ["backend", "over", "lead", "lead_margin", "wells_won", "wells", "significant"]
    return pd.DataFrame.from_records(rows, columns=columns)


def gains(results: xr.Dataset, better_told: xr.Dataset) -> pd.DataFrame:
    """Return the error ratios of the backends in a second run and in the first, and the gain, paired by well."""
    after, rows = by_well(better_told), []
    for backend in after["backend"].values:
        old, new = by_well(results).sel(backend=backend).values, after.sel(backend=backend).values
        rows.append((str(backend), old.mean(), new.mean(), *_mean_columns("gain", old - new).values()))
    return pd.DataFrame.from_records(rows, columns=["backend", "before", "after", "gain", "gain_margin"])


def standings_figure(scenarios: Mapping[str, xr.Dataset], title: str) -> "Figure":
    """Draw a panel for each scenario: every well's error ratio, and their mean with its confidence interval."""
    from matplotlib.ticker import LogLocator

    ratios = {name: by_well(results) for name, results in scenarios.items()}
    first = next(iter(scenarios.values()))
    order = [name for name in standings(first)["backend"] if _is_ever_scored(ratios, name)]
    figure, axes = sheet(1, len(scenarios), (1.2 + 2.2 * len(scenarios), 1.6 + 0.27 * len(order)))
    for panel, (scenario, scores) in zip(axes, ratios.items(), strict=True):
        for row, backend in enumerate(order):
            wells, colour = scores.reindex(backend=[backend]).values[0], colours(first)[backend]
            mean = Mean.of(wells)
            panel.plot(wells, np.full(wells.size, row - 0.27), "|", color=colour, ms=4, mew=0.7)
            panel.errorbar(mean.value, row, xerr=mean.margin, fmt="o", color=colour, ms=4.5, lw=1.4)
            if np.isnan(mean.value):
                panel.text(
                    0.03, row, "not ranked", transform=panel.get_yaxis_transform(), va="center", size=7
                )
        panel.axvline(1, color="0.3", lw=0.6, ls=":", label="the background's error")
        panel.set(title=scenario, xlabel="Vp/Vs error ratio", xscale="log")
        panel.spines[["top", "right"]].set_visible(False)
    rows = np.concatenate([scores.values for scores in ratios.values()])
    # An interval that nears 0 would stretch a logarithmic axis without end, so it may run off the edge.
    ends = [(max(value - margin, value / 5), value + margin) for value, margin in map(Mean.of, rows)]
    every = np.concatenate([[0.5, 1.0], rows.ravel(), np.ravel(ends)])
    every = every[np.isfinite(every) & (every > 0)]
    span = every.max() / every.min()
    subs = (1, 2, 3, 5) if span < 30 else (1, 3) if span < 1000 else (1,)
    for panel in axes:
        panel.set_xlim(every.min() / 1.1, every.max() * 1.1)
        panel.xaxis.set_major_locator(LogLocator(subs=subs))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter("")
    axes[0].set_yticks(range(len(order)), order)
    axes[0].set_ylim(max(len(order), 1) - 0.4, -0.7)
    axes[0].plot([], [], "o-", color="0.3", ms=4.5, label="mean, with its 95% confidence interval")
    axes[0].plot([], [], "|", color="0.3", ms=4, mew=0.7, label="one well")
    figure.suptitle(title, wrap=True)
    return with_legend(figure)


def _is_ever_scored(ratios: Mapping[str, xr.DataArray], backend: str) -> bool:
    return any(scores.reindex(backend=[backend]).notnull().any() for scores in ratios.values())


def _mean_columns(name: str, wells: np.ndarray) -> dict[str, float]:
    mean = Mean.of(wells)
    return {
        name: mean.value,
        f"{name}_margin": mean.margin if wells.size > 1 and np.isfinite(mean.value) else np.nan,
    }
