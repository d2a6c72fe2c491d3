"""Figures of logs, gathers and estimates, for the report and for scripts and notebooks."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.checks import check_type
from ..geodata.errors import InputError, suggest
from ..geodata.estimate import PROPERTIES
from ..geodata.gather import Gather
from .metrics import INTERVAL_90
from .palette import colours_of
from .reference import Reference, band_limited
from .scores import checked_estimate
from .style import LOG_COLOUR, axis_label, display_scale, journal_style, legend_entries, sheet, with_legend

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .style import Canvas

_MOST_UNMARKED = 0.1  # s of the log that may go unscored without a mark


def plot_gathers(pp: Gather, ps: Gather | None = None, ax: "Axes | Sequence[Axes] | None" = None) -> "Figure":
    """Draw PP and PS gathers as wiggle traces with filled peaks, and time or depth downward.

    Each mode has its own panel, vertical axis and amplitude scale, which its title gives. Of a gather
    with leading dimensions, such as `realisation` or `cdp`, the first is drawn and the title names it.
    Missing samples are left blank.

    Parameters
    ----------
    pp : Gather
        The PP gather, by angle or offset, in time or depth.
    ps : Gather, optional
        The PS gather.
    ax : Axes or sequence of Axes, optional
        One Matplotlib axes for each gather. By default a new pyplot figure is made.

    Returns
    -------
    Figure
        The figure that holds the panels. Show it with `plt.show()`, or write it with `savefig`.

    Raises
    ------
    InputError
        If a gather is not a `Gather`, or `ax` does not hold one axes for each.

    Examples
    --------
    >>> from avobench.analysis import plot_gathers
    >>> from avobench.experiments import model_case
    >>> survey = model_case({"well": "blocky", "realisations": 1}).survey
    >>> figure = plot_gathers(survey.pp, survey.ps)
    >>> [panel.get_ylabel() for panel in figure.axes]
    ['PP time (ms)', 'PS time (ms)']
    """
    gathers = {"pp": pp} if ps is None else {"pp": pp, "ps": ps}
    for mode, gather in gathers.items():
        check_type(mode, gather, Gather, f"Use survey.{mode} or make_gather.")
    with canvas_for(ax, len(gathers)) as canvas:
        return gathers_figure({mode: gather.traces for mode, gather in gathers.items()}, canvas)


def plot_estimates(
    estimates: Mapping[str, xr.Dataset],
    reference: Reference,
    ax: "Axes | Sequence[Axes] | None" = None,
    properties: str | Sequence[str] | None = None,
) -> "Figure":
    """Draw estimates over the log, high-cut as they are scored, with their 90% intervals.

    There is a column of panels for each estimate and a row for each property. The `short` window is
    shaded. Each panel is scaled to the log, so an estimate that is far off runs out of it. Of an estimate
    with leading dimensions, the first trace is drawn and the title names it.

    Parameters
    ----------
    estimates : mapping of str to Dataset
        What backends returned, by title. The name of a built-in backend, such as `joint`, gives the colour
        that it has in reports.
    reference : Reference
        From `make_reference`, on the estimates' PP times.
    ax : Axes or sequence of Axes, optional
        One Matplotlib axes for each panel, row by row. By default a new pyplot figure is made.
    properties : str or sequence of str, optional
        Any of `vp_vs`, `zp`, `zs`, `rho`, `lambda_rho` and `lambda_mu`. By default, the first of these that
        the log holds. The panel of an estimate that lacks one says "not estimated".

    Returns
    -------
    Figure
        The figure that holds the panels. Show it with `plt.show()`, or write it with `savefig`.

    Raises
    ------
    InputError
        If `score` would refuse an estimate, the log lacks a property, or `ax` does not hold one axes for
        each panel.

    Examples
    --------
    >>> from avobench.analysis import plot_estimates
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Prestack
    >>> case = model_case({"well": "blocky", "realisations": 1})
    >>> estimates = {"prestack": Prestack().invert(case.survey)}
    >>> figure = plot_estimates(estimates, case.reference, properties=["vp_vs", "rho"])
    >>> [panel.get_xlabel() for panel in figure.axes]
    ['Vp/Vs', 'ρ (g/cm³)']
    """
    if isinstance(estimates, xr.Dataset) or not isinstance(estimates, Mapping) or not estimates:
        raise InputError('Give the estimates by name, as in plot_estimates({"joint": estimate}, reference).')
    named = {str(name): checked_estimate(estimate, reference) for name, estimate in estimates.items()}
    logged = [name for name in PROPERTIES if name in reference.log]
    properties = [properties] if isinstance(properties, str) else properties or logged[:1]
    if unknown := [name for name in properties if name not in logged]:
        raise InputError(f"The log has no property {unknown[0]!r}. {suggest(str(unknown[0]), logged)}")
    windows = {f"{name}_window": limits for name, limits in reference.windows.items()}
    log = reference.log.assign_attrs(high_cut=reference.high_cut, **windows)
    with canvas_for(ax, len(named) * len(properties)) as canvas:
        return estimates_figure(log, named, colours_of(list(named)), properties, canvas)


@contextmanager
def canvas_for(ax: object, count: int) -> "Iterator[Figure | list[Axes]]":
    """Yield the caller's axes in the caller's style, or else a new pyplot figure in the report's."""
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes

    if ax is None:
        # A notebook's first figure changes rcParams, which leaving the style must not undo.
        figure = plt.figure(layout="constrained")
        with journal_style():
            yield figure
            figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return
    panels = np.asarray(ax, dtype=object).ravel().tolist()
    if len(panels) != count or not all(isinstance(panel, Axes) for panel in panels):
        raise InputError(f"ax must hold {count} Matplotlib Axes, one a panel. Use plt.subplots(1, {count}).")
    yield panels


def logs_figure(logs: xr.Dataset, title: str, averaged: xr.Dataset | None = None) -> "Figure":
    """Draw Vp, Vs, density and Vp/Vs against depth, with their Backus average if it is given."""
    figure, axes = sheet(1, 4, (8, 6))
    layers = [(logs, "as read", LOG_COLOUR if averaged is None else "0.7")]
    if averaged is not None:
        layers.append((averaged, "Backus average (the true earth)", LOG_COLOUR))
    for curves, name, colour in layers:
        curves = curves.assign(vp_vs=curves["vp"] / curves["vs"])
        for track, key in zip(axes, ("vp", "vs", "rho", "vp_vs"), strict=True):
            track.plot(curves[key] * display_scale(key), curves["depth"], color=colour, lw=0.6, label=name)
            track.set_xlabel(axis_label(key))
    axes[0].set(ylabel="Depth (m)", ylim=logs["depth"].values[[-1, 0]])
    figure.suptitle(title)
    return figure if averaged is None else with_legend(figure)


def draw_log_in_depth(panel: "Axes", values: Floats, depth: Floats, label: str) -> None:
    """Draw the log against depth, and scale the panel to it."""
    panel.plot(values, depth, color=LOG_COLOUR, lw=0.8, label="log")
    margin = 0.3 * np.ptp(values) + 1e-3
    panel.set(xlabel=label, xlim=(values.min() - margin, values.max() + margin), ylim=depth[[-1, 0]])
    panel.locator_params(axis="x", nbins=3)
    if (place := panel.get_subplotspec()) and place.is_first_col():
        panel.set_ylabel("Depth (m)")


def widen_to_show(panel: "Axes", values: Floats) -> None:
    """Widen a panel for an estimate, by half at most on each side: an outlier must not flatten the log."""
    left, right = panel.get_xlim()
    width = right - left
    panel.set_xlim(
        np.clip(values.min() - 0.03 * width, left - width / 2, left),
        np.clip(values.max() + 0.03 * width, right, right + width / 2),
    )


def draw_wiggles(
    axes: "Axes", traces: xr.DataArray, colour: str = LOG_COLOUR, peak: float | None = None
) -> float:
    """Draw (position, time or depth) traces with filled peaks, and return the amplitude of one spacing."""
    across, down = (str(dim) for dim in traces.dims)
    positions = traces[across].values
    if np.unique(positions).size < positions.size:
        positions, across = np.arange(1, positions.size + 1), "Trace (receivers, source by source)"
    vertical = traces[down].values * (1000 if down == "time" else 1)
    spacing = np.median(np.diff(np.sort(positions))) if positions.size > 1 else 1.0
    peak = peak or float(np.nan_to_num(np.abs(traces.values), posinf=0).max()) or 1.0
    for position, trace in zip(positions, traces.values, strict=True):
        wiggle = position + trace / peak * spacing
        axes.plot(wiggle, vertical, color=colour, lw=0.5)
        axes.fill_betweenx(vertical, position, np.maximum(wiggle, position), color=colour, lw=0)
    axes.set_xlabel({"angle": "Incidence angle (°)", "offset": "Offset (m)"}.get(across, across))
    axes.set_ylim(vertical[-1], vertical[0])
    limits, reach = axes.get_xlim(), spacing / 1000
    ticks = [tick for tick in axes.get_xticks() if positions.min() - reach <= tick <= positions.max() + reach]
    axes.set(xticks=ticks or positions[:1], xlim=limits)  # the margins hold wiggles, and no traces
    return peak


def gathers_figure(gathers: Mapping[str, xr.DataArray], canvas: "Canvas" = None) -> "Figure":
    """Draw each mode's first gather, named `pp` or `ps`, on its own vertical axis."""
    figure, axes = sheet(1, len(gathers), (4 * len(gathers), 6), share_y=False, canvas=canvas)
    for panel, (mode, traces) in zip(axes, gathers.items(), strict=True):
        first, which = _first_of(traces, traces.dims[-2:])
        peak = draw_wiggles(panel, traces.isel(first))
        panel.set_ylabel(f"{mode.upper()} time (ms)" if "time" in traces.dims else "Depth (m)")
        panel.set_title(f"{mode.upper()} (trace spacing = amplitude {peak:.2g}){which}", parse_math=False)
    return figure


def _first_of(data: xr.DataArray | xr.Dataset, kept: Sequence[Hashable]) -> tuple[dict[Hashable, int], str]:
    """Return the index of the first item along all other dimensions, and lines of a title that name it."""
    first = {dim: 0 for dim in data.dims if dim not in kept}
    return first, "".join(f"\n{dim} {data[dim].values[0]}" for dim in first if data.sizes[dim] > 1)


def _buried_limits(log: xr.Dataset) -> Sequence[float]:
    """Return the long window's top and base, in s, if much of the log lies outside it."""
    limits = log.attrs.get("long_window", ())
    return limits if len(limits) and np.ptp(log["time"].values) - np.ptp(limits) > _MOST_UNMARKED else ()


def estimates_figure(
    log: xr.Dataset,
    estimates: Mapping[str, xr.Dataset],
    colours: Mapping[str, str],
    properties: Sequence[str] = ("vp_vs",),
    canvas: "Canvas" = None,
) -> "Figure":
    """Draw the first trace of each estimate over the high-cut log, as they are scored, with its 90% band.

    The log's attributes `high_cut` and `short_window` give the filter and the shaded target.
    """
    from matplotlib.legend_handler import HandlerTuple

    size = (max(5, 1 + 1.55 * len(estimates)), 1 + 4.4 * len(properties) ** 0.7)
    figure, axes = sheet(len(properties), len(estimates), size, canvas=canvas)
    time, bands = log["time"].values * 1000, {}
    for column, (backend, estimate) in enumerate(estimates.items()):
        first, which = _first_of(estimate[[name for name in PROPERTIES if name in estimate]], ["time"])
        estimate = estimate.isel(first)
        filtered = band_limited(estimate, log.attrs["high_cut"])
        axes[column].set_title(backend + which, parse_math=False)
        for name, track in zip(properties, axes[column :: len(estimates)], strict=True):
            scale, colour = display_scale(name), colours[backend]
            truth = log[name].values * scale
            track.axhspan(*np.multiply(log.attrs["short_window"], 1000), color="0.93", label="short window")
            for limit in _buried_limits(log):
                track.axhline(1000 * limit, color="0.3", lw=0.7, ls="--", label="long window")
            track.plot(truth, time, color=LOG_COLOUR, lw=0.8, label="log")
            if name in filtered:
                curve = filtered[name].values * scale
                track.plot(curve, time, color=colour, lw=1.2)
                if f"{name}_std" in estimate:
                    band = INTERVAL_90 * estimate[f"{name}_std"].values * scale
                    bands[backend] = track.fill_betweenx(
                        time, curve - band, curve + band, color=colour, alpha=0.3, lw=0
                    )
            else:
                track.annotate("not estimated", (0.5, 0.5), xycoords=track, ha="center", backgroundcolor="w")
            margin = 0.25 * np.ptp(truth) + 1e-3 * abs(truth.mean())
            track.set(xlabel=axis_label(name), ylim=time[[-1, 0]])
            track.set_xlim(truth.min() - margin, truth.max() + margin)
    for track in axes[:: len(estimates)]:
        track.set_ylabel("PP time (ms)")
    entries = legend_entries(axes) | ({"90% interval": tuple(bands.values())} if bands else {})
    # Matplotlib takes a tuple of handles for one entry, though its types do not say so.
    handles = cast("list[Artist]", list(entries.values()))
    side_by_side = {tuple: HandlerTuple(ndivide=None, pad=0)}
    if isinstance(canvas, list):
        axes[0].legend(handles, entries, handler_map=side_by_side, loc="best", fontsize="small")
    else:
        figure.legend(
            handles, entries, handler_map=side_by_side, loc="outside lower center", ncols=4, handlelength=3
        )
    return figure
