"""Measures and figures of a scan over depth shifts between PP and PS."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.attributes import ATTRIBUTES, attribute_correlations
from ....analysis.style import DASHES, LOG_COLOUR, sheet, with_legend
from ....geodata.arrays import Floats, step_of
from ..evidence import Evidence, UntestableError
from .attribute_measures import BACKEND, from_logs

_AVERAGING = 4.0  # m
_CLIP_QUANTILE = 0.995


def traces_per_hundred(evidence: Evidence, case: str) -> Floats:
    """Return how many live attribute traces a line's scan writes for every 100 gathers.

    Only stored experiments of earlier releases name this piece.
    """
    scan = _scan(evidence, case)
    live = (abs(scan[list(ATTRIBUTES)].to_dataarray()) > 0).any("depth")
    return np.array([100 * int(live.sum()) / scan.sizes["cdp"]])


def shift_error(evidence: Evidence, case: str) -> Floats:
    """Return how far, in m, each gather's shift of least misfit lies from the true one."""
    return np.abs(_scan(evidence, case)["best_shift"].values - _true_shift(evidence, case))


def log_shift_error(evidence: Evidence, case: str) -> Floats:
    """Return how far, in m, the shift whose attributes best match the logs' lies from the true one."""
    match = _correlations(evidence, case).to_dataarray().mean("variable")
    return np.abs(match.idxmax("shift").values - _true_shift(evidence, case))


def sections(evidence: Evidence, case: str) -> Figure:
    """Draw each attribute by CDP and depth: at the shift nearest the true one, and at two wrong ones."""
    depth = np.asarray(evidence.line(case).synthetic["truth/depth"])  # the traces extend beyond the earth
    scan = _scan(evidence, case).sel(depth=slice(depth.min(), depth.max()))
    true_shift = _true_shift(evidence, case)
    shifts = np.unique(scan["shift"].sel(shift=[-true_shift, 0, true_shift], method="nearest"))
    figure, axes = sheet(len(ATTRIBUTES), shifts.size, (2 + 2.6 * shifts.size, 10))
    for row, name in enumerate(ATTRIBUTES):
        panels = axes[row * shifts.size : (row + 1) * shifts.size]
        _draw_attribute(panels, [scan[name].sel(shift=shift) for shift in shifts], "cdp")
        panels[0].set_ylabel("Depth (m)")
    nearest = shifts[np.abs(shifts - true_shift).argmin()]
    for top, bottom, shift in zip(axes, axes[-shifts.size :], shifts, strict=False):
        title = f"PS shifted {shift:g} m" + f" (true: {true_shift:g} m)" * bool(shift == nearest)
        top.set_title(title.replace("-", "−"))
        bottom.set_xlabel("CDP")
    return figure


def by_shift(evidence: Evidence, case: str) -> Figure:
    """Draw one gather's attributes by shift and depth."""
    scan = _scan(evidence, case).isel(realisation=0)
    figure, axes = sheet(1, len(ATTRIBUTES), (9, 6.5))
    for panel, name in zip(axes, ATTRIBUTES, strict=True):
        _draw_attribute([panel], [scan[name]], "shift", "bottom")
        _mark_true_shift(panel, _true_shift(evidence, case))
        panel.set_title(ATTRIBUTES[name])
    axes[0].set_ylabel("Depth (m)")
    return with_legend(figure)


def shift_scores(evidence: Evidence, line: str, well: str) -> Figure:
    """Draw the misfit along a line, then the misfit and the match with the logs at a well, against shift."""
    figure, (along, misfits, matches) = sheet(1, 3, (9.5, 4.2), share_y=False)
    colour, label = evidence.colour(BACKEND), "Unexplained share of energy"
    scan = _scan(evidence, line)
    by_cdp = scan["misfit"].transpose("cdp", "shift")
    image = along.pcolormesh(scan["shift"], scan["cdp"], by_cdp, cmap="Greys", rasterized=True)
    figure.colorbar(image, ax=along, pad=0.02)
    along.plot(scan["best_shift"], scan["cdp"], ".", color=colour, ms=3, label="least misfit")
    along.set(ylabel="CDP", title="(a) The line: unexplained share")
    misfit = _scan(evidence, well)["misfit"]
    misfits.plot(misfit["shift"], misfit.transpose("shift", ...), color=colour, lw=0.7)
    misfits.set(ylabel=label, title="(b) The well, each noise draw")
    correlations = _correlations(evidence, well).mean("realisation")
    for (name, symbol), dashes in zip(ATTRIBUTES.items(), DASHES, strict=True):
        matches.plot(correlations["shift"], correlations[name], ls=dashes, color=colour, label=symbol)
    matches.set(ylabel="Correlation with the logs", title="(c) The well, mean of the draws")
    for panel, case in ((along, line), (misfits, well), (matches, well)):
        _mark_true_shift(panel, _true_shift(evidence, case))
    return with_legend(figure)


def _scan(evidence: Evidence, case: str) -> xr.Dataset:
    is_line = evidence.is_line(case)
    scan = evidence.line(case).volumes.get(BACKEND) if is_line else evidence.estimate(case, BACKEND)
    if scan is None or "misfit" not in scan:
        raise UntestableError(f"this run has no scan of shifts by {BACKEND}")
    return scan


def _true_shift(evidence: Evidence, case: str) -> float:
    return evidence.study(case).registration.shift_depth


def _correlations(evidence: Evidence, case: str) -> xr.Dataset:
    return attribute_correlations(_scan(evidence, case), from_logs(evidence, case, _AVERAGING))


def _mark_true_shift(panel: Axes, shift: float) -> None:
    panel.axvline(shift, color=LOG_COLOUR, lw=0.7, label="true shift", zorder=1.5)
    panel.set_xlabel("Shift of PS (m)")


def _draw_attribute(panels: list[Axes], images: list[xr.DataArray], across: str, bar: str = "right") -> None:
    """Draw images of one attribute, in per cent per metre, on one colour scale."""
    depth, positions = images[0]["depth"].values, images[0][across].values
    values = 100 / step_of(depth) * np.array([image.transpose("depth", across).values for image in images])
    limit = float(np.nanquantile(np.abs(values), _CLIP_QUANTILE))
    for panel, image in zip(panels, values, strict=True):
        panel.pcolormesh(positions, depth, image, cmap="RdBu_r", clim=(-limit, limit), rasterized=True)
    panels[0].set_ylim(depth[-1], depth[0])
    mesh = panels[0].collections[0]
    label = f"{ATTRIBUTES[str(images[0].name)]} (% per m)"
    panels[0].figure.colorbar(mesh, ax=panels, label=label, extend="both", aspect=20, pad=0.02, location=bar)
