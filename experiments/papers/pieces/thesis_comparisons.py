"""Vp/Vs and its correlations, compared across cases, windows and wells."""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.reference import WINDOWS
from ....analysis.statistics import Mean
from ....analysis.style import LOG_COLOUR, MARKERS, same_scale, sheet, with_legend
from ..evidence import At, Evidence
from .scores import score

# {panel title: {curve label: (case, backend)}}
Panels = Mapping[str, Mapping[str, Sequence[str]]]
_MARGIN = 0.04  # s, around the short window


def window_bars(evidence: Evidence, panels: Panels) -> Figure:
    """Draw correlations in both windows. A bar that is not labelled by its backend's name is hatched."""
    figure, axes = sheet(1, len(panels), (4.2 * len(panels), 3.6))
    for panel, (title, entries) in zip(axes, panels.items(), strict=True):
        heights = {
            label: [Mean.of(score(evidence, case, backend, window=window)) for window in WINDOWS]
            for label, (case, backend) in entries.items()
        }
        log = evidence.group(next(iter(entries.values()))[0], "log")
        groups = [f"{name} window, {1000 * np.ptp(log.attrs[f'{name}_window']):.0f} ms" for name in WINDOWS]
        _draw_bars(panel, evidence, groups, heights, [backend for _, backend in entries.values()])
        panel.set_title(title)
    axes[0].set_ylabel("Correlation of Vp/Vs with the log")
    return with_legend(figure)


def ingredients(
    evidence: Evidence, steps: Mapping[str, Mapping[str, object]], paper: Mapping[str, float]
) -> Figure:
    """Draw each backend's short-window correlation as the model gains ingredients, beside the `paper`'s.

    Each step, under its label, names a `case` and the swept values to take it `at`.
    """
    figure, (axes,) = sheet(1, 1, (7.5, 1.2 + 0.55 * (len(steps) + 1)))
    rows = np.arange(len(steps))
    for index, (backend, colour) in enumerate(evidence.colours(list(paper)).items()):
        samples = (
            score(evidence, str(s["case"]), backend, window="short", at=cast(At, s.get("at")))
            for s in steps.values()
        )
        values, margins = np.array([Mean.of(one) for one in samples]).T
        aside = 0.2 * (index - (len(paper) - 1) / 2)
        axes.errorbar(values, rows + aside, xerr=margins, fmt=MARKERS[index], color=colour, label=backend)
        axes.plot(paper[backend], len(steps) + aside, MARKERS[index], color=colour, markerfacecolor="white")
    for row in range(0, len(steps) + 1, 2):
        axes.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    axes.set_yticks(np.arange(len(steps) + 1), [*steps, "The thesis, on its own well"])
    axes.set(xlabel="Correlation of Vp/Vs with the log in the short window", ylim=(len(steps) + 0.5, -0.5))
    axes.tick_params(axis="y", length=0)
    return with_legend(figure)


def blind_bars(evidence: Evidence, cases: Mapping[str, str], window: str = "long") -> Figure:
    """Draw each backend's correlation at each blind well, and its mean, in a titled row for each line."""
    figure, axes = sheet(len(cases), 1, (8, 0.6 + 2.6 * len(cases)))
    for panel, (title, case) in zip(axes, cases.items(), strict=True):
        results = evidence.results(case)
        scores = {
            str(name): score(evidence, case, name, window=window).ravel()
            for name in results["backend"].values
        }
        groups = [f"Well {name}" for name in results["well"].values[results["blind"].values == 1]]
        heights = {
            backend: [*(Mean(float(v), 0) for v in values), Mean.of(values)]
            for backend, values in scores.items()
        }
        _draw_bars(panel, evidence, [*groups, "Mean"], heights, list(scores))
        panel.set(title=title, ylabel="Correlation of Vp/Vs with the log")
    return with_legend(figure)


def overlays(evidence: Evidence, panels: Panels) -> Figure:
    """Draw estimates around the target. One that is not labelled by its backend's name is dashed."""
    figure, axes = sheet(1, len(panels), (2.8 * len(panels), 5.5))
    for panel, (title, entries) in zip(axes, panels.items(), strict=True):
        log = evidence.group(next(iter(entries.values()))[0], "log")
        top, base = log.attrs["short_window"]
        shown = slice(top - _MARGIN, base + _MARGIN)
        truth = log["vp_vs"].sel(time=shown)
        time = 1000 * truth["time"].values
        panel.axhspan(1000 * top, 1000 * base, color="0.93", label="short window")
        panel.plot(truth, time, color=LOG_COLOUR, lw=1.6, label="log")
        for label, (case, backend) in entries.items():
            estimate = evidence.as_scored(case, backend)
            colour, dashes = evidence.colour(backend), "-" if label == backend else "--"
            panel.plot(estimate["vp_vs"].sel(time=shown), time, dashes, color=colour, lw=1.1, label=label)
        panel.set(title=title, xlabel="Vp/Vs", ylim=time[[-1, 0]])
    same_scale(axes)
    axes[0].set_ylabel("PP time (ms)")
    return with_legend(figure, 2 * len(panels))


def _draw_bars(
    axes: Axes,
    evidence: Evidence,
    groups: Sequence[str],
    heights: Mapping[str, Sequence[Mean]],
    backends: Sequence[str],
) -> None:
    width, centres, colours = 0.85 / len(heights), np.arange(len(groups)), evidence.colours(backends)
    for index, ((label, means), backend) in enumerate(zip(heights.items(), backends, strict=True)):
        places = centres + width * (index - (len(heights) - 1) / 2)
        hatch = None if label == backend else "///"
        values, margins = np.array(means).T
        intervals = {"yerr": margins, "error_kw": {"linewidth": 0.8}} if margins.any() else {}
        bars = axes.bar(places, values, width, color=colours[backend], hatch=hatch, label=label, **intervals)
        axes.bar_label(bars, fmt="%.2f", fontsize=7, padding=1)
    axes.set_xticks(centres, groups)
    lowest = float(np.nanmin([mean.value for means in heights.values() for mean in means]))
    axes.set_ylim(lowest - 0.08 if lowest < 0 else 0, 1.08)
