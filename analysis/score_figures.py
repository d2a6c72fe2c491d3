"""Figures of scores, which follow what was swept."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from scipy.special import stdtrit

from .style import SYMBOLS, colours, shared_legend, sheet
from .tables import label, swept_keys

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS = "osD^v<>PXph*"


def scores_figure(results: xr.Dataset) -> "Figure":
    """Draw each backend's correlation and error ratio by property, with their spread over realisations."""
    import seaborn as sns

    table = results[["correlation", "error_ratio"]].to_dataframe().reset_index()
    table["property"] = table["property"].map(SYMBOLS.get)
    figure, axes = sheet(2, 2, (9, 6))
    panels = [(metric, window) for metric in ("correlation", "error_ratio") for window in ("long", "short")]
    for panel, (metric, window) in zip(axes, panels, strict=True):
        rows = table.loc[table["window"] == window]
        sns.barplot(
            rows,
            x="property",
            y=metric,
            hue="backend",
            palette=colours(results),
            saturation=1,
            errorbar="sd",
            err_kws={"linewidth": 0.8},
            ax=panel,
        )
        name = "Correlation with the log" if metric == "correlation" else "RMS error / background's"
        panel.set(xlabel="", ylabel=name, title=f"{window} window")
        if metric == "error_ratio":
            panel.axhline(1, color="0.3", lw=0.6, ls=":")
    sns.despine(figure)
    shared_legend(figure)
    return figure


def curves_figure(results: xr.Dataset, key: str, confidence: bool = False) -> "Figure":
    """Draw scores in the long window against one swept key, averaged over any others."""
    others = [other for other in swept_keys(results) if other != key]
    long = results[["correlation", "error_ratio"]].sel(window="long").mean(others)
    figure, axes = sheet(2, 2, (8.5, 6.2), share_y=False)
    panels = [
        ("correlation", "vp_vs"),
        ("error_ratio", "vp_vs"),
        ("error_ratio", "zp"),
        ("error_ratio", "zs"),
    ]
    for panel, (metric, name) in zip(axes, panels, strict=True):
        draw_curves(panel, long[metric].sel(property=name), key, colours(results), confidence)
        panel.set_ylabel(f"{SYMBOLS[name]} {metric.replace('_', ' ')}")
    band = "95% confidence interval" if confidence else "standard deviation"
    averaged = f"; mean over {', '.join(others)}" if others else ""
    figure.suptitle(f"Long window: mean and {band} over realisations{averaged}", fontsize=9.5)
    shared_legend(figure)
    return figure


def draw_curves(
    axes: "Axes", scores: xr.DataArray, key: str, palette: Mapping[str, str], confidence: bool = False
) -> None:
    """Draw (key, backend, realisation) scores as a curve for each backend, with a band.

    It is one standard deviation, or with `confidence` the mean's 95% interval.
    """
    import seaborn as sns

    count = scores.sizes["realisation"]
    band = ("se", float(stdtrit(count - 1, 0.975))) if confidence and count > 1 else "sd"
    numeric = scores[key].dtype.kind in "iuf"
    scores = scores.sortby(key) if numeric else scores
    values = scores[key].values
    to_scale = numeric and bool(np.isfinite(values).all())
    places = values if to_scale else np.arange(values.size)
    table = scores.assign_coords({key: places}).rename("score").to_dataframe().reset_index()
    for index, (backend, rows) in enumerate(table.groupby("backend", sort=False)):
        sns.lineplot(
            rows,
            x=key,
            y="score",
            errorbar=band,
            err_style="band" if numeric else "bars",
            color=palette[str(backend)],
            marker=MARKERS[index % len(MARKERS)] if values.size <= 30 else "",
            linestyle="-" if numeric else "",
            label=str(backend),
            ax=axes,
        )
    if not to_scale:
        axes.set_xticks(places, _tick_labels(values), rotation=0 if numeric else 20)
    else:
        axes.locator_params(axis="x", nbins=5)
    sns.despine(ax=axes)


def heat_maps_figure(results: xr.Dataset, across: str, down: str) -> "Figure":
    """Draw each backend's mean Vp/Vs correlation in the long window against two swept keys."""
    import seaborn as sns

    scores = results["correlation"].sel(property="vp_vs", window="long", drop=True)
    scores = scores.mean([dim for dim in scores.dims if dim not in (across, down, "backend")])
    scores = scores.sortby([key for key in (across, down) if scores[key].dtype.kind in "iuf"])
    columns = min(3, scores.sizes["backend"])
    rows = -(-scores.sizes["backend"] // columns)
    figure, axes = sheet(rows, columns, (1 + 3 * columns, 0.4 + 2.7 * rows), share_y=False)
    for panel, backend in zip(axes, scores["backend"].values, strict=False):
        grid = scores.sel(backend=backend).transpose(down, across).to_series().unstack(sort=False)
        grid.index, grid.columns = _tick_labels(scores[down].values), _tick_labels(scores[across].values)
        lowest, annotated = float(scores.min()), max(grid.shape) <= 7
        sns.heatmap(
            grid, cmap="viridis", vmin=lowest, vmax=1, annot=annotated, fmt=".2f", cbar=False, ax=panel
        )
        panel.set(title=str(backend), xlabel=across, ylabel=down)
        panel.tick_params(axis="y", rotation=0)
    for spare in axes[scores.sizes["backend"] :]:
        spare.set_visible(False)
    figure.colorbar(axes[0].collections[0], ax=axes, label="Vp/Vs correlation, long window", shrink=0.8)
    return figure


def _tick_labels(values: np.ndarray) -> list[str]:
    texts = ["∞" if value == np.inf else label(value) for value in values.tolist()]
    return [text if len(text) <= 22 else f"…{text[-21:]}" for text in texts]
