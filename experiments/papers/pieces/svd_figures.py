"""Figures of conditioning and damping."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.figure import Figure

from ....analysis.depth_figures import FRACTIONS, conditioning_figure
from ....analysis.style import DASHES, axis_label, display_scale, same_scale, sheet, with_legend
from ....analysis.trace_figures import draw_log_in_depth, widen_to_show
from ..evidence import Evidence
from .svd_measures import coal_seam


def properties(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw the backends' I, J and ρ together over the logs."""
    log, depth, colours = evidence.group(case, "log"), evidence.log_depths(case), evidence.colours(backends)
    figure, axes = sheet(1, len(FRACTIONS), (8, 5.6))
    for panel, name in zip(axes, FRACTIONS, strict=True):
        draw_log_in_depth(panel, log[name].values * display_scale(name), depth, axis_label(name))
    for backend, dashes in zip(backends, cycle(DASHES)):
        estimate = evidence.as_scored(case, backend)
        for panel, name in zip(axes, FRACTIONS, strict=True):
            if name in estimate:
                curve = estimate[name] * display_scale(name)
                panel.plot(curve, depth, dashes, color=colours[backend], lw=1.1, label=backend)
                widen_to_show(panel, curve.values)
    return _shade_coal(figure, evidence, case)


def conditioning(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw the condition number and resolution against depth."""
    estimates = {name: evidence.estimate(case, name) for name in backends}
    figure = conditioning_figure(estimates, evidence.colours(backends))
    figure.legends.clear()
    return _shade_coal(figure, evidence, case)


def densities(evidence: Evidence, case: str, dampings: Mapping[str, float]) -> Figure:
    """Draw the joint density over the log at each backend's damping, in percent."""
    log, depth, scale = evidence.group(case, "log"), evidence.log_depths(case), display_scale("rho")
    colour = evidence.colour("svd_joint")
    figure, axes = sheet(1, len(dampings), (1 + 1.05 * len(dampings), 4.8))
    for panel, (backend, damping) in zip(axes, dampings.items(), strict=True):
        estimate = evidence.as_scored(case, backend)
        draw_log_in_depth(panel, log["rho"].values * scale, depth, axis_label("rho"))
        panel.plot(estimate["rho"] * scale, depth, color=colour, lw=1.1, label="svd_joint")
        panel.set_title(f"ε = {damping:g}%")
        widen_to_show(panel, scale * estimate["rho"].values)
    same_scale(axes)
    return _shade_coal(figure, evidence, case)


def _shade_coal(figure: Figure, evidence: Evidence, case: str) -> Figure:
    if seam := coal_seam(evidence, case):
        bands = [panel.axhspan(*seam, color="0.9", lw=0, zorder=0) for panel in figure.axes]
        bands[-1].set_label("coal")
    return with_legend(figure)
