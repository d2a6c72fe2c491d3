"""The report's figures of gathers and estimates, for scripts and notebooks."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.checks import check_type
from ..geodata.errors import InputError, suggest
from ..geodata.estimate import PROPERTIES
from ..geodata.gather import Gather
from .palette import colours_of
from .scores import Reference, checked_estimate
from .style import journal_style
from .trace_figures import estimates_figure, gathers_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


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
    with _canvas(ax, len(gathers)) as canvas:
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
    log = reference.log.assign_attrs(high_cut=reference.high_cut, short_window=reference.windows["short"])
    with _canvas(ax, len(named) * len(properties)) as canvas:
        return estimates_figure(log, named, colours_of(list(named)), properties, canvas)


@contextmanager
def _canvas(ax: object, count: int) -> "Iterator[Figure | list[Axes]]":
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
