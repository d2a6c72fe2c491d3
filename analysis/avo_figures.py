"""Reflection coefficients against angle, and the crossplot of intercept and gradient."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.checks import check_number
from ..geodata.errors import InputError
from ..geodata.well import Layer, Well
from ..inversion.batches.cautions import has_few_reflections
from ..synth.approximations import Rock, as_medium, reflectivity, zone
from ..synth.zoeppritz import Medium
from .style import DASHES, LOG_COLOUR, PEN_COLOURS, legend_entries, sheet, with_legend
from .trace_figures import canvas_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .style import Canvas

Interfaces = Mapping[str, tuple[Medium, Medium]]
_SIDE = 10.0  # m of a log on each side of an interface
_MOST_INTERFACES = 6
_NEAR_ZERO = 0.02  # the intercepts of class II
_CLASS_COLOURS = ("#DDAA33", "#44AA99", "#BB5566", "#004488")


def plot_reflectivity(
    rock: Well | Rock,
    lower: Rock | None = None,
    *,
    at: float | Sequence[tuple[float, float]] | None = None,
    methods: Sequence[str] = ("aki_richards", "shuey"),
    max_angle: float = 60.0,
    ax: "Sequence[Axes] | None" = None,
) -> "Figure":
    """Draw the exact PP and PS coefficients against angle, with their approximations and the critical angles.

    Past a critical angle a coefficient is complex: its real part is drawn, and its modulus faintly.

    Parameters
    ----------
    rock : Well, Medium or (vp, vs, rho)
        A well, or the rock above an interface. Of a layered model, each interface gets a row, up to six.
    lower : Medium or (vp, vs, rho), optional
        The rock below it.
    at : float or two (top, base), optional
        In a well, the depth of an interface, with 10 m averaged on each side; or two zones, the upper first. In m.
    methods : sequence of str
        PP approximations, as for `reflectivity`. The linear PS is drawn with any of them.
    max_angle : float
        In degrees.
    ax : sequence of Axes, optional
        Two Matplotlib axes for each interface. By default a new pyplot figure is made.

    Returns
    -------
    Figure

    Raises
    ------
    InputError
        If a log has no `at`, a zone lies outside the logs, or a method is unknown.

    Examples
    --------
    >>> from avobench.analysis import plot_reflectivity
    >>> figure = plot_reflectivity((2400, 1000, 2250), (3300, 1900, 2400))
    >>> [panel.get_ylabel() for panel in figure.axes]
    ['PP coefficient', 'PS coefficient']
    """
    check_number("max_angle", max_angle, 5, 90, "degrees")
    if not isinstance(rock, Well):
        interfaces = {"": (as_medium(rock), as_medium(() if lower is None else lower))}
    elif at is not None:
        zones = np.add(at, [[-_SIDE, 0], [0, _SIDE]]) if np.ndim(at) == 0 else np.asarray(at, dtype=float)
        if zones.shape != (2, 2):
            raise InputError("at must be one depth, or two zones: [(top, base), (top, base)].")
        title = " over ".join(f"{top:g}–{base:g} m" for top, base in zones)
        interfaces = {title: (zone(rock, *zones[0]), zone(rock, *zones[1]))}
    elif not (interfaces := interfaces_of(rock.layers)):
        raise InputError(f"{rock.name} is a log. Say where, with at=depth or at=[(top, base), (top, base)].")
    with canvas_for(ax, 2 * len(interfaces)) as canvas:
        return reflectivity_figure(
            interfaces, [methods] if isinstance(methods, str) else methods, max_angle, canvas
        )


def interfaces_of(layers: Sequence[Layer]) -> Interfaces:
    """Return the rock on each side of the first few interfaces between layers, by title."""
    pairs = list(pairwise(layer for layer in layers if layer.thickness))[:_MOST_INTERFACES]
    return {
        f"{above.name} over {below.name}": (Medium(*above.row[1:]), Medium(*below.row[1:]))
        for above, below in pairs
    }


def reflectivity_figure(
    interfaces: Interfaces,
    methods: Sequence[str] = ("aki_richards", "shuey"),
    max_angle: float = 60.0,
    canvas: "Canvas" = None,
) -> "Figure":
    """Draw a row of PP and PS curves for each interface."""
    figure, axes = sheet(len(interfaces), 2, (8, 0.6 + 2.7 * len(interfaces)), share_y=False, canvas=canvas)
    angles = np.linspace(0, max_angle, 241)
    for row, (title, (upper, lower)) in enumerate(interfaces.items()):
        exact = reflectivity(upper, lower, angles)
        sines = {"P": float(upper.vp / lower.vp), "S": float(upper.vp / lower.vs)}
        critical = {wave: np.degrees(np.arcsin(sine)) for wave, sine in sines.items() if sine < 1}
        below = angles[angles < min(critical.values(), default=90)]
        for index, (panel, values) in enumerate(zip(axes[2 * row : 2 * row + 2], exact, strict=True)):
            panel.axhline(0, color="0.8", lw=0.6)
            panel.plot(angles, values.real, color=LOG_COLOUR, lw=1.6, label="Zoeppritz")
            if below.size < angles.size:
                panel.plot(
                    angles[below.size :], abs(values[below.size :]), color="0.65", lw=1, label="its modulus"
                )
            panel.set(xlim=(0, max_angle), ylim=panel.get_ylim(), xlabel="Incidence angle (°)")
            panel.set_ylabel(f"{('PP', 'PS')[index]} coefficient")
            panel.set_title(title, parse_math=False)
            for number, method in enumerate(methods[: 1 if index else None]):
                colour = PEN_COLOURS[-1 if index else number % 4]
                curve, label = (
                    reflectivity(upper, lower, below, method)[index],
                    "linear PS" if index else method,
                )
                panel.plot(below, curve, color=colour, ls=DASHES[1 + number % 3], label=label)
            for wave, angle in critical.items():
                if angle < max_angle:
                    panel.axvline(angle, color="0.4", lw=0.7, ls=":")
                    text = f"critical {wave}, {angle:.1f}° "
                    panel.annotate(
                        text, (angle, 0.98), xycoords=("data", "axes fraction"), ha="right", va="top"
                    )
    return _with_key(figure, axes, canvas)


def plot_crossplot(attributes: xr.Dataset, ax: "Axes | None" = None) -> "Figure":
    """Draw gradient against intercept, with the background trend and the AVO classes of the top of a gas sand.

    The trend is the line through the origin at the median direction of the points, weighted by their distance up to
    twice the RMS, so that a strong anomaly does not turn it. A few reflections give no trend, and that of brine-filled
    rock with a Vp/Vs of 2 is drawn. The classes follow Castagna and Swan (1997), and the base of a sand lies
    opposite its top. Noise alone also makes a steep, falling trend.

    Parameters
    ----------
    attributes : xarray.Dataset
        From `intercept_gradient`. Select a window or a gather first, to draw only that.
    ax : Axes, optional
        By default a new pyplot figure is made.

    Returns
    -------
    Figure

    Raises
    ------
    InputError
        If there is no intercept and gradient to draw.

    Examples
    --------
    >>> from avobench.analysis import intercept_gradient, plot_crossplot
    >>> from avobench.experiments import model_case
    >>> figure = plot_crossplot(intercept_gradient(model_case({"realisations": 1}).survey.pp))
    >>> figure.axes[0].get_xlabel()
    'Intercept'
    """
    if (
        not isinstance(attributes, xr.Dataset)
        or "gradient" not in attributes
        or not attributes["gradient"].count()
    ):
        raise InputError(
            "plot_crossplot needs an intercept and a gradient. Call intercept_gradient on a PP gather."
        )
    with canvas_for(ax, 1) as canvas:
        return crossplot_figure(attributes, canvas)


def crossplot_figure(attributes: xr.Dataset, canvas: "Canvas" = None) -> "Figure":
    """Draw `plot_crossplot`."""
    points = np.stack([attributes[name].values.ravel() for name in ("intercept", "gradient")])
    a, b = points = points[:, np.isfinite(points).all(axis=0)]
    has_trend = not has_few_reflections(a[None])  # the gradient is too noisy to count them
    slope = background_slope(a, b) if has_trend else -1.0
    figure, axes = sheet(1, 1, (5.8, 5.4), canvas=canvas)
    width, height = 1.25 * np.maximum(np.abs(points).max(axis=1), 3 * _NEAR_ZERO)
    spans = ((_NEAR_ZERO, width), (-_NEAR_ZERO, _NEAR_ZERO), (-width, -_NEAR_ZERO), (-width, -_NEAR_ZERO))
    for name, span, colour in zip(("I", "II", "III", "IV"), spans, _CLASS_COLOURS, strict=True):
        x = np.linspace(*span, 50)
        trend = min(slope, 0) * x
        low, high = (0, trend) if name == "IV" else (-height, np.clip(trend, -height, 0))
        axes[0].fill_between(x, low, high, color=colour, alpha=0.25, lw=0, label=f"class {name}")
    label = f"background trend, slope {slope:.1f}" if has_trend else "brine trend at Vp/Vs = 2"
    axes[0].axline((0, 0), slope=slope, color="0.3", lw=1, ls="--", label=label)
    axes[0].scatter(a, b, s=8, color=LOG_COLOUR, alpha=0.6, lw=0, rasterized=a.size > 5000)
    axes[0].set(xlabel="Intercept", ylabel="Gradient", xlim=(-width, width), ylim=(-height, height))
    return _with_key(figure, axes, canvas)


def background_slope(intercept: np.ndarray, gradient: np.ndarray) -> float:
    """Return the gradient over the intercept of the usual reflection."""
    distance = np.hypot(intercept, gradient)
    weights = np.minimum(distance, 2 * np.sqrt(np.mean(distance**2))) + 1e-300
    directions = np.arctan2(gradient, intercept)
    centre = np.angle(np.sum(weights * np.exp(2j * directions))) / 2
    departures = (directions - centre + np.pi / 2) % np.pi - np.pi / 2
    return float(np.tan(centre + np.quantile(departures, 0.5, weights=weights, method="inverted_cdf")))


def _with_key(figure: "Figure", axes: "list[Axes]", canvas: "Canvas") -> "Figure":
    if not isinstance(canvas, list):
        return with_legend(figure, 5 if len(axes) > 1 else 3)
    entries = legend_entries(axes)
    axes[0].legend(entries.values(), entries, fontsize="small")
    return figure
