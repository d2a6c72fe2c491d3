"""Figures of scores, by property and against swept keys."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from ..geodata.arrays import Floats
from .reference import WINDOWS
from .statistics import means_and_margins
from .style import MARKERS, SYMBOLS, colours, sheet, with_legend, wrapped_sheet
from .tables import label, swept_keys

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KEY_LABELS = {"noise.snr": "Signal-to-noise ratio"}
_GROUP_WIDTH = 0.6  # of the distance between two values of a key
_MOST_MARKERS = 30
_UNROTATED_CHARACTERS = 36  # of all tick labels: any more are rotated to fit
_PANELS = (("correlation", "vp_vs"), ("error_ratio", "vp_vs"), ("error_ratio", "zp"), ("error_ratio", "zs"))
_MOST_ROWS, _MOST_PANELS = 6, 20
_WIDE_RANGE = 10.0  # between the largest and smallest error ratios of a panel


def scores_figure(results: xr.Dataset) -> "Figure":
    """Draw each backend's correlation and error ratio by property, with their spread over realisations."""
    import seaborn as sns

    table = results[["correlation", "error_ratio"]].to_dataframe().reset_index()
    table["property"] = table["property"].map(SYMBOLS.get)
    figure, axes = sheet(2, 2, (9, 6))
    for panel, (metric, window) in zip(axes, product(("correlation", "error_ratio"), WINDOWS), strict=True):
        sns.barplot(
            table.loc[table["window"] == window],
            x="property",
            y=metric,
            hue="backend",
            palette=colours(results),
            saturation=1,
            errorbar="sd",
            err_kws={"linewidth": 0.8},
            ax=panel,
        )
        if legend := panel.get_legend():
            legend.remove()
        name = "Correlation with the log" if metric == "correlation" else "RMS error / background's"
        panel.set(title=f"{window} window", xlabel="")
        panel.set_ylabel(name if window == WINDOWS[0] else "")
        if metric == "error_ratio":
            panel.axhline(1, color="0.3", lw=0.6, ls=":")
    sns.despine(figure)
    return with_legend(figure)


def slices(results: xr.Dataset, drawn: Sequence[str], most: int) -> tuple[list[tuple[str, xr.Dataset]], str]:
    """Return a title and the results at each combination of the swept keys that are not `drawn`.

    Of more than `most`, so many are taken evenly. Seeds only repeat a case, so they are averaged. The text
    says whether either was done.
    """
    others = [key for key in swept_keys(results) if key not in drawn]
    results = results.isel({key: 0 for key in others if results.sizes[key] == 1}, drop=True)
    remarks = []
    if "seed" in others and "seed" in results.dims:
        results = results.mean("seed", keep_attrs=True)
        remarks.append("Mean over seed.")
    others = [key for key in others if key in results.dims]
    for key in (key for key in others if results[key].dtype.kind in "iuf"):
        results = results.sortby(key)
    shape = [results.sizes[key] for key in others]
    if (count := math.prod(shape)) > most:
        remarks.append(f"{most} of the {count} cases of {', '.join(others)}; results.csv has all.")
    labels, parts = {key: tick_labels(results[key].values) for key in others}, []
    for number in np.linspace(0, count - 1, min(count, most)).round().astype(int):
        at = dict(zip(others, np.unravel_index(number, shape) if others else (), strict=True))
        title = "\n".join(f"{key} = {labels[key][index]}" for key, index in at.items())
        parts.append((title, results.isel(at, drop=True)))
    return parts, " ".join(remarks)


def curves_figure(results: xr.Dataset, key: str, confidence: bool = False) -> "Figure":
    """Draw scores in the long window against one swept key, with a row for each value of any others.

    Where the rows would be too many, each value gets one panel, of the Vp/Vs correlation.
    """
    long = results[["correlation", "error_ratio"]].sel(window="long")
    parts, remark = slices(long, [key], _MOST_PANELS)
    shown = _PANELS if len(parts) <= _MOST_ROWS else _PANELS[:1]
    if len(parts) == 1:
        figure, axes = sheet(2, 2, (8.5, 6.2), share_y=False)
    else:
        figure, axes = wrapped_sheet(len(parts) * len(shown), (2.6, 2.3), columns=4)
    for column, (metric, name) in enumerate(shown):
        panels = axes[column :: len(shown)]
        for panel, (title, part) in zip(panels, parts, strict=True):
            if panel is not panels[0]:
                panel.sharex(panels[0])
                panel.sharey(panels[0])
            draw_curves(panel, part[metric].sel(property=name), key, colours(results), confidence)
            panel.set(title=title, ylabel=f"{SYMBOLS[name]} {metric.replace('_', ' ')}")
        means = xr.concat([part[metric].sel(property=name).mean("realisation") for _, part in parts], "part")
        if metric == "error_ratio" and means.max() > _WIDE_RANGE * means.min() > 0:
            logarithmic_ratios(panels[0])
    band = "95% confidence interval" if confidence else "standard deviation"
    heading = f"Long window: mean and {band} over realisations. {remark}".removesuffix(". ")
    figure.suptitle(textwrap.fill(heading, 130), fontsize=9.5)
    return with_legend(figure)


def note_mean_over(figure: "Figure", results: xr.Dataset, drawn: Sequence[str]) -> None:
    """Say above a figure which swept keys it averages over, if any."""
    if others := [key for key in swept_keys(results) if key not in drawn and results.sizes[key] > 1]:
        figure.suptitle(f"Mean over {', '.join(others)}", fontsize=9.5)


def draw_curves(
    axes: "Axes", scores: xr.DataArray, key: str, palette: Mapping[str, str], confidence: bool = False
) -> None:
    """Draw (key, backend, realisation) scores as a curve for each backend, with a band.

    It is one standard deviation, or with `confidence` the mean's 95% interval. A key that is not a number
    gets points side by side, with bars. Markers are open, so that equal backends do not hide each other.
    """
    numeric = scores[key].dtype.kind in "iuf"
    scores = (scores.sortby(key) if numeric else scores).transpose("backend", key, "realisation")
    values, backends = scores[key].values, scores["backend"].values
    to_scale = numeric and bool(np.isfinite(values).all())
    places = values if to_scale else np.arange(values.size)
    means, margins = means_and_margins(scores) if confidence else _means_and_deviations(scores)
    for index, (backend, mean, margin) in enumerate(zip(backends, means, margins, strict=True)):
        colour, marker = palette[str(backend)], MARKERS[index % len(MARKERS)]
        if numeric:
            across, dashes = places, "-"
            axes.fill_between(across, mean - margin, mean + margin, color=colour, alpha=0.15, lw=0)
        else:
            across, dashes = places + _GROUP_WIDTH * ((index + 0.5) / backends.size - 0.5), ""
            axes.vlines(across, mean - margin, mean + margin, color=colour, lw=1)
        marker = marker if values.size <= _MOST_MARKERS else ""
        axes.plot(across, mean, color=colour, ls=dashes, lw=1, marker=marker, mfc="none", label=str(backend))
    axes.set_xlabel(_KEY_LABELS.get(key, key))
    axes.spines[["top", "right"]].set_visible(False)
    if to_scale:
        axes.locator_params(axis="x", nbins=5)
        return
    labels = tick_labels(values)
    axes.set_xticks(places, labels)
    if not numeric:
        axes.set_xlim(-0.5, values.size - 0.5)
    if max(map(len, labels)) * len(labels) > _UNROTATED_CHARACTERS:
        axes.set_xticks(places, labels, rotation=25, ha="right", rotation_mode="anchor")


def _means_and_deviations(scores: xr.DataArray) -> tuple[Floats, Floats]:
    """Return the mean and standard deviation beyond two dimensions, of the draws that exist."""
    shape = scores.shape[:2]
    draws = pd.DataFrame(scores.values.reshape(math.prod(shape), -1))
    return np.asarray(draws.mean(axis=1)).reshape(shape), np.asarray(draws.std(axis=1)).reshape(shape)


def logarithmic_ratios(axes: "Axes") -> None:
    """Put error ratios on a logarithmic axis with plain numbers, so that an outlier does not flatten the rest."""
    from matplotlib.ticker import LogLocator

    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")


def heat_maps_figure(results: xr.Dataset, across: str, down: str) -> "Figure":
    """Draw each backend's mean Vp/Vs correlation in the long window against two swept keys."""
    import seaborn as sns

    scores = results["correlation"].sel(property="vp_vs", window="long", drop=True)
    scores = scores.mean([dim for dim in scores.dims if dim not in (across, down, "backend")])
    scores = scores.sortby([key for key in (across, down) if scores[key].dtype.kind in "iuf"])
    figure, axes = wrapped_sheet(scores.sizes["backend"], (3, 2.7))
    lowest, small = float(scores.min()), max(scores.sizes[across], scores.sizes[down]) <= 7
    x_label, y_label = (_KEY_LABELS.get(key, key) for key in (across, down))
    for panel, backend in zip(axes, scores["backend"].values, strict=True):
        grid = scores.sel(backend=backend).transpose(down, across).to_series().unstack(sort=False)
        grid.index, grid.columns = tick_labels(scores[down].values), tick_labels(scores[across].values)
        sns.heatmap(grid, cmap="viridis", vmin=lowest, vmax=1, annot=small, fmt=".2f", cbar=False, ax=panel)
        panel.set(title=str(backend), xlabel=x_label, ylabel=y_label)
        panel.tick_params(axis="y", rotation=0)
    figure.colorbar(axes[0].collections[0], ax=axes, label="Vp/Vs correlation, long window", shrink=0.8)
    note_mean_over(figure, results, [across, down])
    return figure


def tick_labels(values: np.ndarray) -> list[str]:
    """Return swept values as short labels."""
    texts = ["∞" if value == np.inf else label(value) for value in values.tolist()]
    return [text if len(text) <= 22 else f"…{text[-21:]}" for text in texts]
