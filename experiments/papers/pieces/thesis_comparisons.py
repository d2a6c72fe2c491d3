"""Vp/Vs and its correlations, compared across cases, windows and wells."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.scores import WINDOWS
from ....analysis.style import LOG_COLOUR, same_scale, sheet, with_legend
from ..evidence import Evidence
from .scores import score

# {panel title: {curve label: (case, backend)}}
Panels = Mapping[str, Mapping[str, Sequence[str]]]
_MARGIN = 0.04  # s, around the short window


def window_bars(evidence: Evidence, panels: Panels) -> Figure:
    """Draw correlations in both windows. A bar that is not labelled by its backend's name is hatched."""
    figure, axes = sheet(1, len(panels), (4.2 * len(panels), 3.6))
    for panel, (title, entries) in zip(axes, panels.items(), strict=True):
        heights = {
            label: [float(score(evidence, case, backend, window=window).mean()) for window in WINDOWS]
            for label, (case, backend) in entries.items()
        }
        log = evidence.group(next(iter(entries.values()))[0], "log")
        groups = [f"{name} window, {1000 * np.ptp(log.attrs[f'{name}_window']):.0f} ms" for name in WINDOWS]
        _draw_bars(panel, evidence, groups, heights, [backend for _, backend in entries.values()])
        panel.set_title(title)
    axes[0].set_ylabel("Correlation of Vp/Vs with the log")
    return with_legend(figure)


def blind_bars(evidence: Evidence, cases: Mapping[str, str]) -> Figure:
    """Draw each backend's correlation at each blind well, and its mean, in a titled row for each line."""
    figure, axes = sheet(len(cases), 1, (8, 0.6 + 2.6 * len(cases)))
    for panel, (title, case) in zip(axes, cases.items(), strict=True):
        results = evidence.results(case)
        scores = {str(name): score(evidence, case, name).ravel() for name in results["backend"].values}
        groups = [f"Well {name}" for name in results["well"].values[results["blind"].values == 1]]
        heights = {backend: [*values, values.mean()] for backend, values in scores.items()}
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
    return with_legend(figure)


def _draw_bars(
    axes: Axes,
    evidence: Evidence,
    groups: Sequence[str],
    heights: Mapping[str, Sequence[float]],
    backends: Sequence[str],
) -> None:
    width, centres, colours = 0.85 / len(heights), np.arange(len(groups)), evidence.colours(backends)
    for index, ((label, values), backend) in enumerate(zip(heights.items(), backends, strict=True)):
        places = centres + width * (index - (len(heights) - 1) / 2)
        hatch = None if label == backend else "///"
        bars = axes.bar(places, values, width, color=colours[backend], hatch=hatch, label=label)
        axes.bar_label(bars, fmt="%.2f", fontsize=7, padding=1)
    axes.set_xticks(centres, groups)
    lowest = float(np.nanmin(list(heights.values())))
    axes.set_ylim(lowest - 0.08 if lowest < 0 else 0, 1.08)
