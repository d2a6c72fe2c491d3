"""Figures of scores, by property and against swept keys."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from .palette import BACKEND_DASHES
from .reference import WINDOWS
from .statistics import Mean
from .style import MARKERS, SYMBOLS, colours, sheet, with_legend, wrapped_sheet
from .tables import label, own_scores, own_windows, swept_keys
from .views import View

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KEY_LABELS = {"noise.snr": "Signal-to-noise ratio"}
_GROUP_WIDTH = 0.6  # of the distance between two values of a key
_TICK_WORDS = {"false": "off", "true": "on"}
_MOST_MARKERS, _MOST_LABELS = 30, 16
_UNROTATED_CHARACTERS = 36  # of all tick labels: any more are rotated to fit
_MOST_ROWS, _MOST_PANELS = 6, 20
_WIDE_RANGE = 10.0  # between the largest and smallest error ratios of a panel


_USUAL_VIEWS = (View("correlation"), View(), View(property="zp"), View(property="zs"))
_SCORE_LABELS = {"correlation": "Correlation with the log", "error_ratio": "RMS error / background's"}


def own_views(results: xr.Dataset) -> list[View]:
    """Return views of Vp/Vs for the scores and windows that the user added."""
    scores, windows = own_scores(results), own_windows(results)
    return [View(score, window=one) for one in ("long", *windows) for score in ("error_ratio", *scores)][1:]


def scores_figure(results: xr.Dataset) -> "Figure":
    """Draw each backend's scores by property and window, with their spread over realisations."""
    import seaborn as sns

    scores, windows = [*_SCORE_LABELS, *own_scores(results)], [*WINDOWS, *own_windows(results)]
    table = results[scores].to_dataframe().reset_index()
    table["property"] = table["property"].map(SYMBOLS.get)
    figure, axes = sheet(len(scores), len(windows), (4.5 * len(windows), 3 * len(scores)))
    for panel, (score, window) in zip(axes, product(scores, windows), strict=True):
        sns.barplot(
            table.loc[table["window"] == window],
            x="property",
            y=score,
            hue="backend",
            palette=colours(results),
            saturation=1,
            errorbar="sd",
            err_kws={"linewidth": 0.8},
            ax=panel,
        )
        if legend := panel.get_legend():
            legend.remove()
        panel.set(title=f"{window} window", xlabel="")
        panel.set_ylabel(_SCORE_LABELS.get(score, score) if window == windows[0] else "")
        if score == "error_ratio":
            panel.axhline(1, color="0.3", lw=0.6, ls=":")
        # A score in each property's own unit spans many powers of ten.
        sizes = results[score].mean([dim for dim in results[score].dims if dim != "property"]).values
        if (
            score not in _SCORE_LABELS
            and np.nanmax(sizes, initial=0) > 1000 * np.nanmin(sizes, initial=np.inf) > 0
        ):
            panel.set_yscale("log")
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


def curves_figure(
    results: xr.Dataset, key: str, confidence: bool = False, views: Sequence[View] = _USUAL_VIEWS
) -> "Figure":
    """Draw some views of the scores against one swept key, with a row for each value of any others.

    Where the rows would be too many, each value gets one panel, of the first view.
    """
    parts, remark = slices(results[list({view.score for view in views})], [key], _MOST_PANELS)
    shown = views if len(parts) <= _MOST_ROWS else views[:1]
    if len(parts) == 1:
        figure, axes = wrapped_sheet(len(shown), (3.75, 2.85), columns=2)
    else:
        figure, axes = wrapped_sheet(len(parts) * len(shown), (2.6, 2.3), len(shown) if len(shown) > 1 else 4)
    for column, view in enumerate(shown):
        panels = axes[column :: len(shown)]
        for panel, (title, part) in zip(panels, parts, strict=True):
            draw_curves(panel, view.of(part), key, colours(results), confidence)
            panel.set(title=title, ylabel=str(view))
        lows, highs = zip(*(panel.get_ylim() for panel in panels), strict=True)
        means = xr.concat([view.of(part).mean("realisation") for _, part in parts], "part")
        is_wide = view.score == "error_ratio" and means.max() > _WIDE_RANGE * means.min() > 0
        for panel in panels:
            panel.set_ylim(float(means.min()) / 1.3 if is_wide else min(lows), max(highs))
            if is_wide:
                logarithmic_ratios(panel)
    band = "95% confidence interval" if confidence else "standard deviation"
    heading = f"Mean and {band} over realisations. {remark}".removesuffix(". ")
    figure.suptitle(textwrap.fill(heading, int(15 * figure.get_figwidth())), fontsize=9.5)
    return with_legend(figure)


def families_figure(results: xr.Dataset, key: str, families: Mapping[str, Sequence[str]]) -> "Figure":
    """Draw scores against a swept key, with a titled column and a legend for each family of backends."""
    count = len(families)
    figure, axes = sheet(len(_USUAL_VIEWS), count, (1 + 2.3 * count, 0.8 + 2.1 * len(_USUAL_VIEWS)))
    for panel, (view, backends) in zip(axes, product(_USUAL_VIEWS, families.values()), strict=True):
        scores = view.of(results).sel(backend=list(backends))
        scores = scores.mean([dim for dim in scores.dims if dim not in (key, "backend", "realisation")])
        draw_curves(panel, scores, key, colours(results), confidence=True)
        panel.set_ylabel(str(view))
    for view, first in zip(_USUAL_VIEWS, axes[::count], strict=True):
        means = view.of(results).mean("realisation")
        if view.score == "error_ratio" and means.max() > _WIDE_RANGE * means.min() > 0:
            logarithmic_ratios(first)
            first.set_ylim(float(means.min()) / 1.3, float(means.max()) * 1.3)
    for panel in axes:
        panel.label_outer()
    for top, bottom, title in zip(axes, axes[-count:], families, strict=False):
        top.set_title(title)
        bottom.legend(*top.get_legend_handles_labels(), loc="upper center", bbox_to_anchor=(0.5, -0.3))
    note_mean_over(figure, results, [key])
    return figure


def note_mean_over(figure: "Figure", results: xr.Dataset, drawn: Sequence[str]) -> None:
    """Say above a figure which swept keys it averages over, if any."""
    if others := [key for key in swept_keys(results) if key not in drawn and results.sizes[key] > 1]:
        figure.suptitle(f"Mean over {', '.join(others)}", fontsize=9.5)


def draw_curves(
    axes: "Axes", scores: xr.DataArray, key: str, palette: Mapping[str, str], confidence: bool = False
) -> None:
    """Draw (key, backend, realisation) scores as a curve for each backend, with a band.

    It is one standard deviation, or with `confidence` the mean's 95% interval. A key that is not a number
    gets points side by side, with bars. Markers are open, and some curves are broken, so that equal
    backends do not hide each other.
    """
    import seaborn as sns

    numeric = scores[key].dtype.kind in "iuf"
    scores = (scores.sortby(key) if numeric else scores).transpose("backend", key, "realisation")
    values, backends = scores[key].values, scores["backend"].values.tolist()
    to_scale = numeric and bool(np.isfinite(values).all())
    places = values if to_scale else np.arange(values.size)
    table = scores.assign_coords({key: places}).rename({key: "place"}).to_dataframe("score").reset_index()
    markers = [MARKERS[index % len(MARKERS)] for index in range(len(backends))]
    shared = {"x": "place", "y": "score", "hue": "backend", "hue_order": backends, "palette": dict(palette)}
    shared |= {"errorbar": _confidence_limits if confidence else "sd", "ax": axes, "linewidth": 1}
    if numeric:
        marked = markers if values.size <= _MOST_MARKERS else False
        dashes = [BACKEND_DASHES.get(name, ()) for name in backends]
        sns.lineplot(
            table, style="backend", markers=marked, dashes=dashes, err_kws={"alpha": 0.15, "lw": 0}, **shared
        )
    else:
        shared |= {"markers": markers, "dodge": _GROUP_WIDTH * (1 - 1 / len(backends))}
        sns.pointplot(table, markersize=5, linestyles="none", **shared)
    for line in axes.lines:
        line.set(markerfacecolor="none", markeredgecolor=line.get_color(), markeredgewidth=1)
    if legend := axes.get_legend():
        legend.remove()
    axes.set(xlabel=_KEY_LABELS.get(key, key), ylabel="")
    sns.despine(ax=axes)
    if to_scale:
        axes.locator_params(axis="x", nbins=5)
        return
    every = -(-values.size // _MOST_LABELS)
    labels = tick_labels(values)[::every]
    axes.set_xticks(places[::every], labels)
    if max(map(len, labels)) * len(labels) > _UNROTATED_CHARACTERS:
        turn = 25 if len(labels) <= 8 else 60
        axes.set_xticks(places[::every], labels, rotation=turn, ha="right", rotation_mode="anchor")


def _confidence_limits(draws: pd.Series) -> tuple[float, float]:
    mean = Mean.of(draws.dropna().to_numpy())
    return mean.value - mean.margin, mean.value + mean.margin


def logarithmic_ratios(axes: "Axes") -> None:
    """Put error ratios on a logarithmic axis with plain numbers, so that an outlier does not flatten the rest."""
    from matplotlib.ticker import LogLocator

    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")


def gains_figure(results: xr.Dataset, gains: xr.DataArray, key: str, title: str) -> "Figure":
    """Draw paired gains against one swept key, with a panel for each value of any others."""
    parts, remark = slices(gains.to_dataset(name="gain"), [key], _MOST_PANELS)
    figure, axes = wrapped_sheet(len(parts), (4.6, 3.2) if len(parts) == 1 else (2.6, 2.3), columns=4)
    for panel, (at, part) in zip(axes, parts, strict=True):
        draw_curves(panel, part["gain"], key, colours(results), confidence=True)
        panel.axhline(0, color="0.3", lw=0.6, ls=":")
        panel.set(title=at, ylabel=title if panel in axes[::4] else "")
    lows, highs = zip(*(panel.get_ylim() for panel in axes), strict=True)
    for panel in axes:
        panel.set_ylim(min(lows), max(highs))
    heading = f"Mean and 95% confidence interval, paired by draw. {remark}".removesuffix(". ")
    figure.suptitle(textwrap.fill(heading, int(15 * figure.get_figwidth())), fontsize=9.5)
    return with_legend(figure)


def heat_maps_figure(results: xr.Dataset, across: str, down: str, view: View = _USUAL_VIEWS[0]) -> "Figure":
    """Draw each backend's mean score against two swept keys. The better end of the scale is the lighter."""
    import seaborn as sns

    scores = view.of(results)
    scores = scores.mean([dim for dim in scores.dims if dim not in (across, down, "backend")])
    scores = scores.sortby([key for key in (across, down) if scores[key].dtype.kind in "iuf"])
    figure, axes = wrapped_sheet(scores.sizes["backend"], (3, 2.7))
    small = max(scores.sizes[across], scores.sizes[down]) <= 7
    scale = {"vmin": float(scores.min()), "vmax": 1 if view.score == "correlation" else float(scores.max())}
    colour_map = "viridis" if view.is_better_higher(results) else "viridis_r"
    x_label, y_label = (_KEY_LABELS.get(key, key) for key in (across, down))
    digits = ".2f" if scale["vmax"] < 100 else ".2g"
    for panel, backend in zip(axes, scores["backend"].values, strict=True):
        grid = scores.sel(backend=backend).transpose(down, across).to_series().unstack(sort=False)
        grid.index, grid.columns = tick_labels(scores[down].values), tick_labels(scores[across].values)
        sns.heatmap(grid, cmap=colour_map, annot=small, fmt=digits, cbar=False, ax=panel, **scale)
        panel.set(title=str(backend), xlabel=x_label, ylabel=y_label)
        panel.tick_params(axis="y", rotation=0)
    figure.colorbar(axes[0].collections[0], ax=axes, label=str(view), shrink=0.8)
    note_mean_over(figure, results, [across, down])
    return figure


def tick_labels(values: np.ndarray) -> list[str]:
    """Return swept values as short labels."""
    texts = ["∞" if value == np.inf else label(value) for value in values.tolist()]
    texts = [
        "–".join(text[1:-1].split(",")) if re.fullmatch(r"\[[\d.,]+\]", text) else text for text in texts
    ]
    texts = [_TICK_WORDS.get(text, text) for text in texts]
    return [text if len(text) <= 22 else f"…{text[-21:]}" for text in texts]
