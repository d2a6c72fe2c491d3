"""Linear interpolation from the locations of one volume to those of another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Self

import numpy as np
import xarray as xr

from .arrays import Floats, Integers

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_GRID, _POINT = ("inline", "crossline"), ("x", "y")
_ON_NODE = 0.05  # of a cell: coordinates are rounded in the headers
_WIDEST_CELL = 3  # times the usual one; a wider one is a hole
_SAME_PLACE = 25.0  # m


def has_coordinates(locations: xr.Dataset) -> bool:
    """Return whether locations have x and y. Files without them give zeros."""
    return (
        "x" in locations.variables and "y" in locations.variables and bool(columns(locations, _POINT).any())
    )


def columns(locations: xr.Dataset, names: tuple[str, ...]) -> Floats:
    """Return (location, name) values; NaN for a name that the locations lack."""
    missing = np.full(locations.sizes["cdp"], np.nan)
    return (
        np.column_stack([locations[n].values if n in locations.variables else missing for n in names]) * 1.0
    )


def extent(locations: xr.Dataset) -> str:
    """Return the range of the numbers and coordinates of some locations, in words."""
    names = [*(_GRID if "inline" in locations.variables else ["cdp"]), *_POINT * has_coordinates(locations)]
    return ", ".join(
        f"{n} {locations[n].values.min():.10g} to {locations[n].values.max():.10g}" for n in names
    )


def name_of(locations: xr.Dataset, index: int) -> str:
    """Return one location's numbers, in words."""
    if "inline" not in locations.variables:
        return f"CDP {locations['cdp'].values[index]}"
    return ", ".join(f"{name} {locations[name].values[index]:.10g}" for name in _GRID)


@dataclass(frozen=True, eq=False)
class Lattice:
    """A volume's locations as the nodes of a grid or a line.

    Attributes
    ----------
    axes, table
        The rising positions along each axis, and the index of the location at each node, or -1.
    place
        Gives other locations' (location, axis) positions; NaN where they have none.
    """

    axes: tuple[Floats, ...]
    table: Integers
    place: Callable[[xr.Dataset], Floats]

    @classmethod
    def of(cls, own: xr.Dataset, other: xr.Dataset) -> Self:
        """Pair locations by their coordinates if both have them, since a coarser grid may be renumbered."""
        grid, points = columns(own, _GRID), columns(own, _POINT)
        located = (
            has_coordinates(own)
            and has_coordinates(other)
            and (len(points) == 1 or np.ptp(points, axis=0).any())
        )
        is_areal = np.isfinite(grid).all() and np.linalg.matrix_rank(grid - grid[0]) == 2
        if located and is_areal:
            origin = points.mean(axis=0)
            affine = np.linalg.lstsq(np.c_[points - origin, np.ones(len(points))], grid)[0]
            nodes, place = grid, partial(_through_affine, origin, affine)
        elif located:
            from scipy.spatial import KDTree

            nodes = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))][:, None]
            place = partial(_along_line, KDTree(points), nodes[:, 0])
        else:
            names = (
                _GRID if is_areal or ("inline" in other.variables and np.isfinite(grid).all()) else ("cdp",)
            )
            nodes, place = columns(own, names), partial(columns, names=names)
        axes, ranks = zip(*(np.unique(column, return_inverse=True) for column in nodes.T), strict=True)
        table = np.full([axis.size for axis in axes], -1, np.int32)
        table[ranks] = np.arange(len(nodes))
        return cls(axes, table, place)

    def blend(self, locations: xr.Dataset) -> tuple[Integers, Floats]:
        """Return the (location, corner) indices and weights around each location. Weights are 0 off the lattice.

        The outermost nodes hold for less than one cell beyond them.
        """
        sides = [_sides(axis, at) for axis, at in zip(self.axes, self.place(locations).T, strict=True)]
        corners = [tuple(zip(*corner, strict=True)) for corner in product(*sides)]
        indices = np.column_stack([self.table[ranks] for ranks, _ in corners])
        weights = np.column_stack([np.prod(shares, axis=0) for _, shares in corners]) * (indices >= 0)
        return indices, weights


def _sides(axis: Floats, at: Floats) -> list[tuple[Integers, Floats]]:
    """Return the node before each position and the node after it, each with its weight."""
    if axis.size == 1:
        return [(np.zeros(at.size, int), np.where(at == axis[0], 1.0, 0.0))]
    cells = np.diff(axis)
    before = np.clip(np.searchsorted(axis, at) - 1, 0, cells.size - 1)
    share = np.nan_to_num((at - axis[before]) / cells[before], nan=-1)
    is_hole = cells[before] > _WIDEST_CELL * np.median(cells)
    on_node = (
        np.abs(share - np.rint(share)) * np.where(is_hole, cells[before] / np.median(cells), 1) < _ON_NODE
    )
    share = np.where(on_node, np.rint(share), share)
    covered = (share > -1) & (share < 2) & (on_node | ~is_hole)
    return [
        (before, np.where(covered, 1 - share.clip(0, 1), 0)),
        (before + 1, np.where(covered, share.clip(0, 1), 0)),
    ]


def _through_affine(origin: Floats, affine: Floats, locations: xr.Dataset) -> Floats:
    return (columns(locations, _POINT) - origin) @ affine[:2] + affine[2]


def _along_line(tree: "KDTree", distances: Floats, locations: xr.Dataset) -> Floats:
    """Return each location's distance along a line, or NaN if it lies beside the line."""
    points = columns(locations, _POINT)
    apart, nearest = tree.query(points)
    if distances.size == 1:
        return np.where(apart <= _SAME_PLACE, 0, np.nan)[:, None]
    before, after = np.maximum(nearest - 1, 0), np.minimum(nearest + 1, distances.size - 1)
    chord = tree.data[after] - tree.data[before]
    along = np.vecdot(points - tree.data[nearest], chord) / np.maximum(np.linalg.norm(chord, axis=1), 1e-9)
    is_near = apart**2 - along**2 <= (np.median(np.diff(distances)) / 2) ** 2
    return np.where(is_near, distances[nearest] + along, np.nan)[:, None]
