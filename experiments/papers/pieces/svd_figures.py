"""Figures of conditioning and damping."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ....analysis.depth_figures import FRACTIONS, conditioning_figure
from ....analysis.style import DASHES, axis_label, display_scale, same_scale, sheet, with_legend
from ....analysis.trace_figures import draw_log_in_depth, widen_to_show
from ..evidence import Evidence
from .svd_measures import coal_seam, conditions_from_log

_MOST_COLUMNS = 5


def properties(
    evidence: Evidence, case: str, backends: Sequence[str], labels: Sequence[str] | None = None
) -> Figure:
    """Draw the backends' I, J and ρ together over the logs. `labels` replace their names in the legend."""
    log, depth, colours = evidence.group(case, "log"), evidence.log_depths(case), evidence.colours(backends)
    figure, axes = sheet(1, len(FRACTIONS), (8, 6.5))
    for panel, name in zip(axes, FRACTIONS, strict=True):
        draw_log_in_depth(panel, log[name].values * display_scale(name), depth, axis_label(name))
    for backend, label, dashes in zip(backends, labels or backends, cycle(DASHES)):
        estimate = evidence.as_scored(case, backend)
        for panel, name in zip(axes, FRACTIONS, strict=True):
            if name in estimate:
                curve = estimate[name] * display_scale(name)
                panel.plot(curve, depth, dashes, color=colours[backend], lw=1.1, label=label)
                widen_to_show(panel, curve.values)
    return _shade_coal(figure, evidence, case)


def conditioning(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw the condition number and resolution against depth."""
    estimates = {name: evidence.estimate(case, name) for name in backends}
    figure = conditioning_figure(estimates, evidence.colours(backends))
    figure.legends.clear()
    _show_live_depths(figure, evidence, case, backends)
    return _shade_coal(figure, evidence, case)


def condition_numbers(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw Vp, and each backend's own condition number over that with the log's velocities."""
    earth, colours = evidence.group(case, "earth"), evidence.colours(backends)
    figure, axes = sheet(1, 1 + len(backends), (8.5, 5.2))
    draw_log_in_depth(
        axes[0], earth["vp"].values * display_scale("vp"), earth["depth"].values, axis_label("vp")
    )
    for panel, backend in zip(axes[1:], backends, strict=True):
        smooth = evidence.estimate(case, backend)["condition_number"]
        sharp = conditions_from_log(evidence, case, backend)
        panel.plot(sharp, sharp["depth"], color="0.6", lw=0.8, label="with the log's velocities")
        panel.plot(smooth, smooth["depth"], color=colours[backend], lw=1.6, label=f"{backend}, as inverted")
        panel.set(title=backend, xlabel="Condition number", xscale="log")
        panel.xaxis.set_minor_formatter("")
    same_scale(axes[1:])
    _show_live_depths(figure, evidence, case, backends)
    return _shade_coal(figure, evidence, case, 3)


def densities(evidence: Evidence, case: str, dampings: Mapping[str, float]) -> Figure:
    """Draw the joint density over the log at each backend's damping, in percent."""
    log, depth, scale = evidence.group(case, "log"), evidence.log_depths(case), display_scale("rho")
    colour = evidence.colour("svd_joint")
    columns = min(len(dampings), _MOST_COLUMNS)
    rows = -(-len(dampings) // columns)
    figure, axes = sheet(rows, columns, (1 + 1.5 * columns, 0.6 + 3.6 * rows))
    for spare in axes[len(dampings) :]:
        spare.remove()
    for panel, (backend, damping) in zip(axes, dampings.items(), strict=False):
        estimate = evidence.as_scored(case, backend)
        draw_log_in_depth(panel, log["rho"].values * scale, depth, axis_label("rho"))
        panel.plot(estimate["rho"] * scale, depth, color=colour, lw=1.1, label="svd_joint")
        panel.set_title(f"ε = {damping:g}%")
        widen_to_show(panel, scale * estimate["rho"].values)
    same_scale(figure.axes)
    _show_live_depths(figure, evidence, case, list(dampings))
    return _shade_coal(figure, evidence, case)


def _show_live_depths(figure: Figure, evidence: Evidence, case: str, backends: Sequence[str]) -> None:
    """Start the panels at the first depth where a backend has as many live traces as unknowns."""
    numbers = (evidence.estimate(case, name)["condition_number"] for name in backends)
    live = np.concatenate([one["depth"].values[np.isfinite(one.values)] for one in numbers])
    top, base = evidence.group(case, "earth")["depth"].values[[0, -1]]
    for panel in figure.axes:
        panel.set_ylim(base, max(top, live.min()) if live.size else top)


def _shade_coal(figure: Figure, evidence: Evidence, case: str, legend_columns: int = 7) -> Figure:
    if seam := coal_seam(evidence, case):
        bands = [panel.axhspan(*seam, color="0.9", lw=0, zorder=0) for panel in figure.axes]
        bands[-1].set_label("coal")
    return with_legend(figure, legend_columns)
