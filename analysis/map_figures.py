"""Values that have one number a CDP: as maps of a 3-D survey, or as curves along a line."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Integers
from .section_figures import COLOUR_MAP, PLACE_LABELS, colour_scale
from .style import LOG_COLOUR, pen, sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_GRID = ("crossline", "inline")
_PANEL_WIDTH, _PANEL_HEIGHTS = 3.0, (1.0, 3.6)  # inches


def maps_figure(
    maps: Mapping[str, xr.DataArray], wells: Mapping[str, xr.Dataset], title: str = ""
) -> "Figure":
    """Draw each map, with its label on its colour bar, on x and y or else on the grid's numbers.

    The maps share their `cdp`, with the coordinates `inline`, `crossline`, `x` and `y`. A well has these as
    scalars and, if it is deviated, also on its path, as `path_x` and so on.
    """
    from matplotlib.transforms import Affine2D

    places = next(iter(maps.values()))
    (column, left, right), (row, low, high) = (_cells(places[key].values) for key in _GRID)
    to_km = _grid_to_km(places)
    transform = Affine2D(to_km)
    names, scale = (_GRID, 1.0) if to_km is None else (("x", "y"), 1e-3)
    labels = [PLACE_LABELS.get(key, f"{key} (km)") for key in names]
    corners = transform.transform([(left, low), (left, high), (right, low), (right, high)])
    width, height = np.ptp(corners, axis=0)
    shape = 0.8 if to_km is None else height / width
    columns = 1 if len(maps) % 2 else 2
    rows, panel_height = len(maps) // columns, float(np.clip(_PANEL_WIDTH * shape, *_PANEL_HEIGHTS))
    figure, panels = sheet(
        rows, columns, (0.6 + 1.2 * _PANEL_WIDTH * columns, 0.3 + (panel_height + 1) * rows)
    )
    for axes, (label, values) in zip(panels, maps.items(), strict=True):
        cells = np.full((row.max() + 1, column.max() + 1), np.nan)
        cells[row, column] = values.values
        image = axes.imshow(
            cells,
            COLOUR_MAP,
            colour_scale(cells),
            aspect="auto" if to_km is None else "equal",
            interpolation="nearest",
            origin="lower",
            extent=(left, right, low, high),
            transform=transform + axes.transData,
        )
        bar = figure.colorbar(
            image, ax=axes, label=label, extend="both", location="top", shrink=0.85, aspect=25
        )
        bar.ax.locator_params(axis="x", nbins=5)
        _mark_wells(axes, wells, names, scale)
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        axes.set(xlim=(west, east), ylim=(south, north), xlabel=labels[0])
        axes.locator_params(nbins=4, integer=to_km is None)
    for axes in panels[::columns]:
        axes.set_ylabel(labels[1])
    if title:
        figure.suptitle(title)
    return figure


def _cells(numbers: Integers) -> tuple[Integers, float, float]:
    """Return the cell of each line number on a regular axis, and the axis's two ends."""
    step = np.gcd.reduce(numbers - numbers.min()) or 1
    return (numbers - numbers.min()) // step, numbers.min() - step / 2, numbers.max() + step / 2


def _grid_to_km(places: xr.DataArray) -> Floats | None:
    """Return the affine matrix from crossline and inline to x and y, unless these follow no grid."""
    if not {"x", "y"} <= set(places.coords):
        return None
    grid = np.column_stack([*(places[key].values for key in _GRID), np.ones(places.size)])
    points = np.column_stack([places["x"].values, places["y"].values]) / 1000
    if not np.isfinite(points).all() or np.linalg.matrix_rank(grid - grid[0]) < 2:
        return None
    fitted = np.linalg.lstsq(grid, points)[0]
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    is_grid = spread[1] > 1e-6 and np.linalg.norm(grid @ fitted - points) < 0.2 * spread[1]
    return np.vstack([fitted.T, (0, 0, 1)]) if is_grid else None


def _mark_wells(axes: "Axes", wells: Mapping[str, xr.Dataset], names: tuple[str, str], scale: float) -> None:
    from matplotlib.patheffects import withStroke

    halo = [withStroke(linewidth=2.5, foreground="white")]
    for name, well in wells.items():
        x, y = (scale * np.atleast_1d(well.coords.get(f"path_{key}", well[key]).values) for key in names)
        axes.plot(x, y, "o-", color=LOG_COLOUR, markevery=[0], markersize=4, linewidth=1, path_effects=halo)
        text = axes.annotate(name, (x[0], y[0]), (4, 3), textcoords="offset points", path_effects=halo)
        text.set_in_layout(False)


def profiles_figure(panels: Mapping[str, Mapping[str, xr.DataArray]], wells: Mapping[str, float]) -> "Figure":
    """Draw named curves along a line, in a panel for each label, and mark the wells' places on it."""
    figure, rows = sheet(len(panels), 1, (7.5, 0.7 + 1.9 * len(panels)))
    for axes, (label, curves) in zip(rows, panels.items(), strict=True):
        for number, (name, curve) in enumerate(curves.items()):
            along, (colour, dashes) = str(curve.dims[0]), pen(number)
            axes.plot(curve[along].values, curve.values, dashes, color=colour, label=name)
            rows[-1].set_xlabel(PLACE_LABELS[along])
        axes.vlines(
            list(wells.values()), 0, 1, "0.75", lw=0.6, transform=axes.get_xaxis_transform(), zorder=0
        )
        axes.margins(x=0)
        axes.set(ylabel=label, ylim=(0, 1.1 * axes.get_ylim()[1]))
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    if wells:
        rows[0].secondary_xaxis("top").set_ticks(list(wells.values()), list(wells))
    return figure
