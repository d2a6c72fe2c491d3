"""Figures of a sample-by-sample inversion in depth: stacking weights, conditioning and resolution."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.gather import MODES
from .style import DASHES, sheet, with_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FRACTIONS = {"zp": "ΔI/I", "zs": "ΔJ/J", "rho": "Δρ/ρ"}
_MUTED = "0.55"
_NO_WEIGHT = 1e-9  # of the largest at the same depth


def weights_figure(estimates: Mapping[str, xr.Dataset]) -> "Figure":
    """Draw the stacking weights by trace and depth: a column for each backend's mode, a row for each unknown."""
    from matplotlib.patches import Patch

    columns = [(name, mode) for name, e in estimates.items() for mode in MODES if f"{mode}_weights" in e]
    unknowns = [name for name in FRACTIONS if any(name in e["unknown"] for e in estimates.values())]
    figure, axes = sheet(len(unknowns), len(columns), (1 + 2 * len(columns), 4 * len(unknowns)))
    for index, panel in enumerate(axes):
        unknown, (backend, mode) = unknowns[index // len(columns)], columns[index % len(columns)]
        if unknown not in estimates[backend]["unknown"]:
            panel.set_visible(False)
            continue
        both = estimates[backend].sel(unknown=unknown)
        limit = max(np.quantile(np.abs(both[f"{m}_weights"]), 0.98) for name, m in columns if name == backend)
        live = _is_live(estimates[backend][f"{mode}_weights"], mode)
        _draw_weights(panel, both[f"{mode}_weights"].where(live), float(limit) or 1.0)
        panel.set_title(f"{backend}:\n{mode.upper()} for {FRACTIONS[unknown]}")
        if index % len(columns) == 0:
            panel.set_ylabel("Depth (m)")
    figure.legend([Patch(color=_MUTED)], ["muted"], loc="outside lower center")
    return figure


def _is_live(weights: xr.DataArray, mode: str) -> xr.DataArray:
    """Return where a trace is used. PS at normal incidence has no weight, and yet is not muted."""
    size, across = abs(weights).max("unknown"), f"{mode}_trace"
    return (size > _NO_WEIGHT * size.max(across)) | ((mode == "ps") & (size[across] == 0))


def _draw_weights(panel: "Axes", weights: xr.DataArray, limit: float) -> None:
    traces = weights[weights.dims[-1]]
    name = "Offset (m)" if traces.attrs["units"] == "m" else "Incidence angle (°)"
    across = traces.values
    if np.any(np.diff(across) <= 0):
        across, name = np.arange(1, traces.size + 1), "Trace"
    depth = weights["depth"].values
    image = panel.pcolormesh(across, depth, weights, cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True)
    panel.set(xlabel=name, ylim=depth[[-1, 0]], facecolor=_MUTED)
    panel.figure.colorbar(image, ax=panel, label="Weight", extend="both", location="bottom", pad=0.03)


def conditioning_figure(estimates: Mapping[str, xr.Dataset], colours: Mapping[str, str]) -> "Figure":
    """Draw each backend's condition number, and the diagonal of its resolution matrix, against depth."""
    figure, axes = sheet(1, 4, (9, 5))
    for (backend, estimate), dashes in zip(estimates.items(), cycle(DASHES)):
        depth, colour = estimate["depth"].values, colours[backend]
        axes[0].plot(np.log10(estimate["condition_number"]), depth, dashes, color=colour, label=backend)
        for panel, unknown in zip(axes[1:], FRACTIONS, strict=True):
            panel.set(xlabel=f"Resolution of {FRACTIONS[unknown]}", xlim=(-0.05, 1.05))
            if unknown in estimate["unknown"]:
                diagonal = estimate["resolution"].sel(unknown=unknown, true_unknown=unknown)
                panel.plot(diagonal, depth, dashes, color=colour)
        axes[0].set(xlabel="log₁₀ condition number", ylabel="Depth (m)", ylim=depth[[-1, 0]])
    return with_legend(figure)
