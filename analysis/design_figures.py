"""Figures of a design: the ranking of its keys, and the effect of each."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from .score_figures import tick_labels
from .style import MARKERS, colours, sheet, with_legend, wrapped_sheet
from .variance_shares import Expansion, scored_backends
from .views import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SKEWED = 0.4  # of a range: where the median of its values lies below this, they were spread in logarithms


def expansions(results: xr.Dataset, view: View) -> dict[str, Expansion]:
    """Return the fit of each backend whose score varies."""
    scores = view.of(results)
    others = [dim for dim in scores.dims if dim not in ("backend", "point")]
    enough = scores.mean(others, skipna=False).count("point") > 2
    names = (name for name in scored_backends(results, view) if enough.sel(backend=name))
    return {name: Expansion.of(scores.sel(backend=name, drop=True)) for name in names}


def shares_table(fits: Mapping[str, Expansion]) -> pd.DataFrame:
    """Return every backend's ranking, with the share that its fit leaves unexplained."""
    tables = [fit.table().assign(backend=name, unexplained=fit.unexplained) for name, fit in fits.items()]
    table = pd.concat(tables, ignore_index=True)
    return table.reindex(columns=["backend", "key", "share", "low", "high", "total", "unexplained"])


def ranking_figure(results: xr.Dataset, shares: pd.DataFrame, view: View) -> "Figure":
    """Draw a panel for each backend, of each key's share with its interval, and its total."""
    import seaborn as sns

    backends = list(dict.fromkeys(shares["backend"]))
    order = shares.pivot_table("share", "key").sort_values("share", ascending=False).index.tolist()
    figure, axes = sheet(1, len(backends), (2.2 + 2.3 * len(backends), 1.5 + 0.3 * len(order)))
    for panel, name in zip(axes, backends, strict=True):
        own = shares.loc[shares["backend"] == name].set_index("key").loc[order].reset_index()
        sns.barplot(own, x="share", y="key", color=colours(results)[name], saturation=1, width=0.65, ax=panel)
        panel.hlines(range(len(order)), own["low"], own["high"], color="0.1", lw=1, label="95% interval")
        panel.plot(
            own["total"],
            range(len(order)),
            "d",
            color="0.1",
            mfc="white",
            ms=4,
            label="with its interactions",
        )
        panel.set(title=name, xlabel="Share of the variance", ylabel="", xlim=(-0.02, 1.02))
    sns.despine(figure)
    figure.suptitle(f"What explains the {view}")
    return with_legend(figure)


def effects_figure(results: xr.Dataset, fits: Mapping[str, Expansion], view: View) -> "Figure":
    """Draw each key's mean effect on each backend, with the points after the other keys' effects are taken out."""
    import seaborn as sns

    keys = list(next(iter(fits.values())).values)
    figure, axes = wrapped_sheet(len(keys), (2.7, 2.4), columns=4)
    for panel, key in zip(axes, keys, strict=True):
        labels = np.unique(results[key].values)
        is_number = labels.dtype.kind in "iuf" and bool(np.isfinite(labels).all())
        for index, (name, fit) in enumerate(fits.items()):
            across = fit.values[key] if is_number else np.searchsorted(labels, fit.values[key]) + 0.1 * index
            effect, colour = fit.effect(key), colours(results)[name]
            residual = fit.scores - fit.terms @ fit.coefficients
            sns.scatterplot(
                x=across,
                y=effect + residual - residual.mean(),
                color=colour,
                s=5,
                alpha=0.4,
                lw=0,
                legend=False,
                ax=panel,
            )
            style = {} if is_number else {"linestyle": "none"}
            marks = {"marker": MARKERS[index % len(MARKERS)], "markevery": 0.25 if is_number else 1}
            sns.lineplot(
                x=across,
                y=effect,
                color=colour,
                errorbar=None,
                label=name,
                legend=False,
                ax=panel,
                **style,
                **marks,
            )
        if not is_number:
            panel.set_xticks(range(labels.size), tick_labels(labels), rotation=25 * (labels.size > 3))
        elif labels[0] > 0 and np.median(labels) - labels[0] < _SKEWED * np.ptp(labels):
            panel.set_xscale("log")
        panel.set(xlabel=key, ylabel=str(view) if panel in axes[::4] else "")
        if panel is not axes[0]:
            panel.sharey(axes[0])
    axes[0].autoscale(axis="y")
    sns.despine(figure)
    return with_legend(figure)
