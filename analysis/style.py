"""What all figures share: symbols, display units, colours, fonts and layout."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

import xarray as xr

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    Canvas = Figure | list[Axes] | None

SYMBOLS = {
    "vp": "Vp",
    "vs": "Vs",
    "vp_vs": "Vp/Vs",
    "zp": "Zp",
    "zs": "Zs",
    "rho": "ρ",
    "lambda_rho": "λρ",
    "lambda_mu": "λ/μ",
}
_DISPLAY_UNITS = {
    "vp": (1e-3, "km/s"),
    "vs": (1e-3, "km/s"),
    "zp": (1e-6, "km/s·g/cm³"),
    "zs": (1e-6, "km/s·g/cm³"),
    "rho": (1e-3, "g/cm³"),
    "lambda_rho": (1e-12, "GPa·g/cm³"),
}
LOG_COLOUR = "black"
# For curves other than estimates, such as wavelets. Dashes also distinguish them, for colour-blind readers.
PEN_COLOURS = ("#004488", "#BB5566", "#DDAA33", "#4D4D4D", "#44AA99")
DASHES = ("-", "--", "-.", ":")
MARKERS = "osD^v<>PXph*"
_TYPE = {
    "text.parse_math": False,  # a well may be called $x_$
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.titlesize": 9.5,
    "figure.titlesize": 11,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "image.cmap": "viridis",
    "legend.frameon": False,
    "figure.dpi": 130,
    "savefig.dpi": "figure",
    "pdf.fonttype": 42,
}


def display_scale(name: str) -> float:
    """Return the factor from SI to the unit in which a property is drawn."""
    return _DISPLAY_UNITS.get(name, (1.0, ""))[0]


def axis_label(name: str) -> str:
    """Return a property's symbol with its display unit."""
    return f"{SYMBOLS[name]} ({_DISPLAY_UNITS[name][1]})" if name in _DISPLAY_UNITS else SYMBOLS[name]


def colours(results: xr.Dataset) -> dict[str, str]:
    """Return the colour that each backend was given when the results were made."""
    return json.loads(results.attrs["colours"])


@contextmanager
def journal_style() -> Iterator[None]:
    """Apply the report's Matplotlib style, and restore the caller's on leaving."""
    import matplotlib
    import seaborn as sns

    with matplotlib.rc_context():
        sns.set_theme("paper", "ticks", "colorblind", color_codes=False, rc=_TYPE)
        yield


def plain_log_labels(figure: "Figure") -> None:
    """Label logarithmic axes with plain numbers, since our style would print Matplotlib's mathtext unparsed."""
    from matplotlib.ticker import LogFormatterSciNotation

    class Plain(LogFormatterSciNotation):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return super().__call__(x, pos) and self.fix_minus(f"{x:g}")

    for axis in (axis for panel in figure.axes for axis in (panel.xaxis, panel.yaxis)):
        if isinstance(axis.get_major_formatter(), LogFormatterSciNotation):
            axis.set_major_formatter(Plain())
        if isinstance(axis.get_minor_formatter(), LogFormatterSciNotation):
            axis.set_minor_formatter(Plain())


def spell_out(figure: "Figure", words: Mapping[str, str]) -> None:
    """Put words in place of names, such as those of backends, in a figure's legends and titles."""
    legends = [*figure.legends, *filter(None, (panel.get_legend() for panel in figure.axes))]
    titles = [panel.title for panel in figure.axes]
    for text in (*titles, *(text for legend in legends for text in legend.get_texts())):
        text.set_text(re.sub(r"\w+", lambda name: words.get(name[0], name[0]), text.get_text()))


def sheet(
    rows: int, columns: int, size: tuple[float, float], share_y: bool = True, canvas: "Canvas" = None
) -> "tuple[Figure, list[Axes]]":
    """Return a figure of a size in inches, and its axes row by row. `canvas` may supply either."""
    from matplotlib.figure import Figure

    if isinstance(canvas, list):
        return cast(Figure, canvas[0].figure.figure), canvas  # the second step leaves a subfigure
    figure = canvas or Figure(layout="constrained")
    figure.set_size_inches(size)
    return figure, list(figure.subplots(rows, columns, sharey=share_y and "row", squeeze=False).flat)


def wrapped_sheet(
    count: int, panel_size: tuple[float, float], columns: int = 3
) -> "tuple[Figure, list[Axes]]":
    """Return a figure of `count` panels, each of a size in inches, in rows of `columns`."""
    columns = min(columns, count)
    rows = -(-count // columns)
    size = (1 + panel_size[0] * columns, 0.5 + panel_size[1] * rows)
    figure, axes = sheet(rows, columns, size, share_y=False)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def same_scale(panels: "Sequence[Axes]") -> None:
    """Give panels one horizontal range that covers all of theirs."""
    lefts, rights = zip(*(panel.get_xlim() for panel in panels), strict=True)
    for panel in panels:
        panel.set_xlim(min(lefts), max(rights))


def pen(index: int) -> tuple[str, str]:
    """Return the colour and the dashes of one of several curves other than estimates."""
    return PEN_COLOURS[index % len(PEN_COLOURS)], DASHES[index % len(DASHES)]


def legend_entries(panels: "Sequence[Axes]") -> "dict[str, Artist]":
    """Return each distinct label in some panels, with its handle."""
    pairs = (zip(*panel.get_legend_handles_labels(), strict=True) for panel in panels)
    return {label: handle for pair in pairs for handle, label in pair}


def with_legend(figure: "Figure", columns: int = 7) -> "Figure":
    """Return a figure with one legend under it for all of its axes."""
    entries = legend_entries(figure.axes)
    rows = max(1, -(-len(entries) // columns))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=-(-len(entries) // rows) or 1)
    return figure
