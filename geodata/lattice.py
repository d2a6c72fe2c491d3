"""Linear interpolation from the locations of one volume to those of another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Self

import numpy as np
import xarray as xr

from .arrays import Floats, Integers, Mask
from .lines import breadth, distances_along

if TYPE_CHECKING:
    from scipy.spatial import Delaunay, KDTree

GRID, POINT = ("inline", "crossline"), ("x", "y")
_ROUNDING = 1.5  # m: headers may hold whole metres
_WIDEST_CELL = 3  # times the usual one; a wider one is a hole
_STRAIGHT = 0.01  # the breadth of points on one line, as a share of their length
_FAR_FROM_ORIGIN = 1e4  # m


def has_coordinates(locations: xr.Dataset) -> bool:
    """Return whether locations have x and y. Files without them give zeros."""
    points = columns(locations, POINT)
    return bool(points[np.isfinite(points).all(axis=1)].any())


def is_areal(grid: Floats | Integers) -> bool:
    """Return whether (location, 2) grid numbers fill an area: a line crosses fewer cells than rows plus columns."""
    return bool(np.isfinite(grid).all() and len(grid) >= sum(np.unique(column).size for column in grid.T))


def columns(locations: xr.Dataset, names: tuple[str, ...]) -> Floats:
    """Return (location, name) values; NaN for a name that the locations lack."""
    missing = np.full(locations.sizes["cdp"], np.nan)
    values = [locations[name].values if name in locations.variables else missing for name in names]
    return np.column_stack(values).astype(float)


def spacing_of(points: Floats) -> float:
    """Return the usual distance from one point to the next; infinite for a single one."""
    return float(np.median(np.linalg.norm(np.diff(points, axis=0), axis=1))) if len(points) > 1 else np.inf


def extent(locations: xr.Dataset) -> str:
    """Return the range of the numbers and coordinates of some locations, in words."""
    names = (*(GRID if "inline" in locations.variables else ["cdp"]), *POINT * has_coordinates(locations))
    known = zip(names, (column[np.isfinite(column)] for column in columns(locations, names).T), strict=True)
    return ", ".join(f"{name} {at.min():.10g} to {at.max():.10g}" for name, at in known if at.size)


def name_of(locations: xr.Dataset, index: int) -> str:
    """Return one location's numbers, in words."""
    if "inline" not in locations.variables:
        return f"CDP {locations['cdp'].values[index]}"
    return ", ".join(f"{name} {locations[name].values[index]:.10g}" for name in GRID)


def interpolator(own: xr.Dataset, other: xr.Dataset) -> "Lattice | Scatter":
    """Return what interpolates from a volume's locations to others: on a grid, along a line, or on triangles."""
    grid, points, cdp = columns(own, GRID), columns(own, POINT), columns(own, ("cdp",))[:, 0]
    other_grid = columns(other, GRID)
    used = np.argsort(cdp, kind="stable")
    if is_areal(grid):
        return Lattice.of(own, other)
    if has_coordinates(own) and has_coordinates(other):
        used = used[_is_located(points)[used]]
        is_cloud = _fills_a_plane(points[used]) and (is_areal(other_grid) or not _is_in_line(points[used]))
        if is_cloud and not is_areal(_rows_and_columns(points[used])):
            return Scatter.of(points[used], used, POINT)
    elif is_areal(other_grid) and not np.isfinite(grid).all() and not np.isin(other["cdp"].values, cdp).all():
        # CDP numbers jump from one inline to the next, so the seismic's headers must place them.
        _, used, theirs = np.intersect1d(cdp, other["cdp"].values, return_indices=True)
        if used.size:
            return Scatter.of(other_grid[theirs], used, GRID)
    return Lattice.of(own, other)


@dataclass(frozen=True, eq=False)
class Scatter:
    """A volume's locations, by their `indices`, as points in the plane of the variables `names`.

    `triangles` is None if they lie on one straight line. Beyond them the nearest holds, within `reach`.
    """

    indices: Integers
    names: tuple[str, ...]
    tree: "KDTree"
    triangles: "Delaunay | None"
    reach: float

    @classmethod
    def of(cls, points: Floats, indices: Integers, names: tuple[str, ...]) -> Self:
        """Return the triangulation of (location, 2) points."""
        from scipy.spatial import Delaunay, KDTree

        tree, reach, triangles = KDTree(points), 0.0, None
        if _fills_a_plane(points):
            triangles = Delaunay(points - tree.mins)
            corners = points[triangles.simplices]
            reach = float(np.median(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)))
        return cls(indices, names, tree, triangles, reach)

    def blend(self, locations: xr.Dataset) -> tuple[Integers, Floats]:
        """Return the (location, corner) indices and weights around each location. Weights are 0 out of reach."""
        points = columns(locations, self.names)
        apart, nearest = map(np.asarray, self.tree.query(points))
        corners, weights = np.repeat(nearest[:, None], 3, axis=1), np.outer(apart <= self.reach, [1.0, 0, 0])
        if self.triangles is not None:
            found = self.triangles.find_simplex(points - self.tree.mins, tol=1e-9)
            inside, transform = found >= 0, self.triangles.transform[found[found >= 0]]
            shares = np.vecdot(transform[:, :2], (points[inside] - self.tree.mins - transform[:, 2])[:, None])
            corners[inside] = self.triangles.simplices[found[inside]]
            weights[inside] = np.c_[shares, 1 - shares.sum(axis=1)].round(9).clip(0)
        return self.indices[corners], weights


def _fills_a_plane(points: Floats) -> bool:
    return breadth(points) > _STRAIGHT


def _is_in_line(points: Floats) -> bool:
    """Return whether most points' nearest neighbours are those listed beside them, as along a crooked line."""
    from scipy.spatial import KDTree

    nearest = np.asarray(KDTree(points).query(points, min(5, len(points)))[1])
    return bool(np.mean(np.abs(nearest - np.arange(len(points))[:, None]).max(axis=1) <= 4) > 0.8)


@dataclass(frozen=True, eq=False)
class Lattice:
    """A volume's locations as the nodes of a grid or a line.

    Attributes
    ----------
    axes, table
        The rising positions along each axis, and the index of the location at each node, or -1.
    place
        Gives other locations' (location, axis) positions; NaN where they have none.
    slack
        How far from a node, along each axis, a position still counts as on it.
    """

    axes: tuple[Floats, ...]
    table: Integers
    place: Callable[[xr.Dataset], Floats]
    slack: Floats

    @classmethod
    def of(cls, own: xr.Dataset, other: xr.Dataset) -> Self:
        """Pair locations by their coordinates if both have them, since a coarser grid may be renumbered."""
        grid, points, cdp = columns(own, GRID), columns(own, POINT), columns(own, ("cdp",))[:, 0]
        used = np.argsort(cdp, kind="stable")
        located = used[_is_located(points)[used]]
        if located.size and np.ptp(points[located], axis=0).any() and has_coordinates(other):
            used, points = located, points[located]
            nodes = grid[used] if is_areal(grid) else _rows_and_columns(points)
            if is_areal(nodes):
                origin = points.mean(axis=0)
                affine = np.linalg.lstsq(np.c_[points - origin, np.ones(len(points))], nodes)[0]
                place, slack = partial(_through_affine, origin, affine), _ROUNDING * np.hypot(*affine[:2])
                if is_areal(grid):
                    used, nodes = np.arange(len(grid)), grid
            else:
                from scipy.spatial import KDTree

                nodes = distances_along(points)[:, None]
                place, slack = partial(_along_line, KDTree(points), nodes[:, 0]), np.array([_ROUNDING])
        else:
            by_grid = is_areal(grid) or is_areal(columns(other, GRID)) or np.isnan(cdp).any()
            names = GRID if by_grid and np.isfinite(grid).all() else ("cdp",)
            nodes, slack = columns(own, names)[used], np.full(len(names), 1e-6)
            place = partial(_numbers, other, names)
        axes, ranks = zip(*(np.unique(column, return_inverse=True) for column in nodes.T), strict=True)
        table = np.full([axis.size for axis in axes], -1, np.int32)
        table[ranks] = used
        return cls(axes, table, place, slack)

    def blend(self, locations: xr.Dataset) -> tuple[Integers, Floats]:
        """Return the (location, corner) indices and weights around each location. Weights are 0 off the lattice.

        The outermost nodes hold for less than one cell beyond them.
        """
        sides = map(_sides, self.axes, self.place(locations).T, self.slack)
        corners = [tuple(zip(*corner, strict=True)) for corner in product(*sides)]
        indices = np.column_stack([self.table[ranks] for ranks, _ in corners])
        weights = np.column_stack([np.prod(shares, axis=0) for _, shares in corners]) * (indices >= 0)
        return indices, weights


def _is_located(points: Floats) -> Mask:
    """Return which points are known. Padding traces have NaN or zeros, but one point may be a local origin."""
    size = np.abs(points).max(axis=1)
    is_origin = np.count_nonzero(size == 0) == 1 and np.any((size > 0) & (size < _FAR_FROM_ORIGIN))
    return size >= 0 if is_origin else size > 0


def _rows_and_columns(points: Floats) -> Floats:
    """Return the place, in m, along and across the rows of a grid that is listed row by row; else NaN."""
    steps = np.diff(points, axis=0) @ np.array([1, 1j])
    moves = steps[steps != 0]
    usual = moves[np.argsort(np.abs(moves))[(moves.size - 1) // 2]]
    direction = np.angle(steps[np.abs(steps - usual) < 2 * _ROUNDING].sum())
    turned = (points - points[0]) @ np.array([1, 1j]) * np.exp(-1j * direction)
    exact = np.array([turned.real, turned.imag])
    nodes = exact.copy()
    for values in nodes:
        order = np.argsort(values)
        group = np.cumsum(np.r_[0, np.diff(values[order]) > _ROUNDING])
        values[order] = (np.bincount(group, values[order]) / np.bincount(group))[group]
    return nodes.T if np.abs(nodes - exact).max() <= _ROUNDING else np.full(points.shape, np.nan)


def _sides(axis: Floats, at: Floats, slack: float) -> list[tuple[Integers, Floats]]:
    """Return the node before each position and the node after it, each with its weight."""
    if axis.size == 1:
        return [(np.zeros(at.size, int), np.where(at == axis[0], 1.0, 0.0))]
    cells = np.diff(axis)
    before = np.clip(np.searchsorted(axis, at) - 1, 0, cells.size - 1)
    share = np.nan_to_num((at - axis[before]) / cells[before], nan=-1)
    is_hole = cells[before] > _WIDEST_CELL * np.median(cells)
    on_node = np.abs(share - np.rint(share)) * cells[before] < slack
    share = np.where(on_node, np.rint(share), share)
    covered = (share > -1) & (share < 2) & (on_node | ~is_hole)
    return [
        (before, np.where(covered, 1 - share.clip(0, 1), 0)),
        (before + 1, np.where(covered, share.clip(0, 1), 0)),
    ]


def _numbers(seismic: xr.Dataset, names: tuple[str, ...], locations: xr.Dataset) -> Floats:
    """Return the numbers of some of the seismic's locations. Those of a line carry only its CDP numbers."""
    is_listed = names[0] in locations.variables or names[0] not in seismic.variables
    return columns(locations if is_listed else seismic.sel(cdp=locations["cdp"].values), names)


def _through_affine(origin: Floats, affine: Floats, locations: xr.Dataset) -> Floats:
    return (columns(locations, POINT) - origin) @ affine[:2] + affine[2]


def _along_line(tree: "KDTree", distances: Floats, locations: xr.Dataset) -> Floats:
    """Return each location's distance along a line, or NaN if it lies beside the line."""
    points = columns(locations, POINT)
    apart, nearest = tree.query(points)
    before, after = np.maximum(nearest - 1, 0), np.minimum(nearest + 1, distances.size - 1)
    chord = tree.data[after] - tree.data[before]
    along = np.vecdot(points - tree.data[nearest], chord) / np.maximum(np.linalg.norm(chord, axis=1), 1e-9)
    is_near = apart**2 - along**2 <= (np.median(np.diff(distances)) / 2) ** 2
    return np.where(is_near, distances[nearest] + along, np.nan)[:, None]
