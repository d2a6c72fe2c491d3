"""Grouping traces into locations, and finding a location's match and its neighbours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Integers
from ..lattice import is_areal
from ..lines import breadth, direction_of
from .headers import Headers
from .layout import SegyLayout

Identity = Literal["grid", "cdp", "coordinates", "single"]

_SINGLE_LOCATION_TOLERANCE = 25.0


@dataclass(frozen=True, eq=False)
class Places:
    """What the headers say of each location.

    Attributes
    ----------
    identity
        Which fields tell one location from another.
    labels
        Unique numbers: the CDP numbers if `numbered`, else 1 to n.
    x, y
        Coordinates after the scalar, in the file's own unit.
    metres
        The size of that unit; zero for longitude and latitude, and for values that no map has.
    """

    identity: Identity
    labels: Integers
    numbered: bool
    areal: bool
    cdp: Integers
    inline: Integers
    crossline: Integers
    x: Floats
    y: Floats
    scalar: Integers
    units: Integers
    metres: float

    @property
    def points(self) -> Floats:
        """(location, 2) coordinates in m; zero where the file has none."""
        return np.column_stack([self.x, self.y]) * self.metres

    @property
    def gridded(self) -> bool:
        """Whether inline and crossline numbers identify the locations."""
        return self.identity == "grid" or (self.identity == "single" and bool(self.inline.any()))


def _pair(first: Integers, second: Integers) -> Integers:
    """Return one number for each pair, which sorts as the pairs do."""
    return (first.astype(np.int64) << 32) + second


def as_tags(values: Integers | Floats) -> Integers:
    """Return integers that are equal, and in order, where the values are."""
    return values.astype(np.int32, copy=False) if values.dtype.kind == "i" else _groups(values)


def _groups(keys: Integers | Floats) -> Integers:
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def repeats(groups: Integers, tags: Integers) -> bool:
    """Return whether it is common for the traces of a group to share a tag."""
    return int(np.count_nonzero(np.diff(np.sort(_pair(groups, tags))))) + 1 < 0.75 * groups.size


def group_traces(
    headers: Headers, tags: Integers, fold: int, layout: SegyLayout
) -> tuple[Identity, Integers]:
    """Return which fields identify a location, and the group of each trace.

    `tags` tell the traces of a gather apart, and `fold` is how many the user expects (else 0).
    """
    grid, cdp = _groups(_pair(headers.inline, headers.crossline)), _groups(headers.cdp)
    if layout.inline_byte or layout.crossline_byte:
        return "grid", grid
    if layout.cdp_byte and not (grid.max() >= cdp.max() > 0 and _grid_subdivides_cdps(grid, cdp, tags)):
        return "cdp", cdp
    gathers = fold > 1 or np.ptp(tags) > 0

    def splits_gathers(groups: Integers) -> bool:
        return bool(gathers and groups.max() + 1 > 0.75 * groups.size)

    identity: Identity = "grid" if grid.any() else "cdp" if cdp.any() else "single"
    chosen = grid if grid.any() else cdp
    if identity == "grid" and cdp.any() and not splits_gathers(cdp):
        # Files older than revision 1 keep other things, such as shot points, in the grid's bytes.
        too_fine = splits_gathers(grid) and not repeats(cdp, tags)
        if too_fine or (cdp.max() > grid.max() and repeats(grid, tags)):
            identity, chosen = "cdp", cdp
    if identity == "single" or (repeats(chosen, tags) and not headers.midpoints):
        points = _groups(_pair(_groups(headers.x), _groups(headers.y)))
        if points.max() > chosen.max() and not splits_gathers(points):
            return "coordinates", points
    return identity, chosen


def _grid_subdivides_cdps(grid: Integers, cdp: Integers, tags: Integers) -> bool:
    """Return whether each grid cell has one CDP number, and is a whole gather."""
    whole = grid.max() == cdp.max() or repeats(cdp, tags)
    return bool(whole and _groups(_pair(grid, cdp)).max() == grid.max())


def find_places(
    headers: Headers, identity: Identity, groups: Integers, unit: float
) -> tuple[Places, Integers]:
    """Return the locations in order, and the location of each trace."""
    first = np.unique(groups, return_index=True)[1]
    fold = np.bincount(groups)
    x, y = (v[first] + np.bincount(groups, v - v[first][groups]) / fold for v in (headers.x, headers.y))
    cdp, inline, crossline = headers.cdp[first], headers.inline[first], headers.crossline[first]
    areal = identity == "grid" and is_areal(np.c_[inline, crossline])
    numbered = bool(cdp.any() and np.unique(cdp).size == cdp.size and (cdp[groups] == headers.cdp).all())
    if numbered and not areal:
        order = np.argsort(cdp)
    else:
        order = _along_line(x, y, first) if identity == "coordinates" else np.arange(first.size)
    places = Places(
        identity=identity,
        labels=cdp[order] if numbered else np.arange(1, first.size + 1, dtype=np.int32),
        numbered=numbered,
        areal=areal,
        cdp=cdp[order],
        inline=inline[order],
        crossline=crossline[order],
        x=x[order],
        y=y[order],
        scalar=headers.scalar[first[order]].astype(np.int16),
        units=headers.units[first[order]].astype(np.int16),
        metres=unit if headers.possible_coordinates and not headers.geographic else 0.0,
    )
    return places, np.argsort(order).astype(np.int32)[groups]


def _along_line(x: Floats, y: Floats, first: Integers) -> Integers:
    """Order points along their line if it is straight, else as the file has them."""
    in_file = np.argsort(first)
    points = np.column_stack([x - x.mean(), y - y.mean()])
    if breadth(points) > 1e-3:
        return in_file
    distance = points @ direction_of(points)
    return np.argsort(distance if distance[in_file[0]] < distance[in_file[-1]] else -distance)


def _look_up(wanted: Integers, known: Integers) -> Integers:
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known[order], wanted), known.size - 1)]
    return np.where(known[found] == wanted, found, -1)


def _spacing(points: Floats) -> float:
    """Return the usual distance from one location to the next, or zero if there is none."""
    return float(np.median(np.hypot(*np.diff(points, axis=0).T))) if len(points) > 1 else 0.0


def match_places(own: Places, other: Places) -> Integers:
    """Return the index in `other` of each location, or -1.

    CDP or grid numbers are matched, unless there are none or the coordinates show that the numberings differ.
    """
    here, there = own.points, other.points
    both_gridded = own.gridded and other.gridded
    if own.numbered and other.numbered and not (both_gridded and (own.areal or other.areal)):
        found = _look_up(own.cdp, other.cdp)
    elif both_gridded:
        found = _look_up(_pair(own.inline, own.crossline), _pair(other.inline, other.crossline))
    elif own.labels.size == other.labels.size == 1 and not (here.any() and there.any()):
        found = np.zeros(1, int)
    else:
        found = np.full(own.labels.size, -1)
    if not (here.any() and there.any()):
        return found
    spacings = [spacing for spacing in (_spacing(here), _spacing(there)) if spacing]
    if not spacings and max(len(here), len(there)) > 1:
        return found
    tolerance = min(spacings) / 2 if spacings else _SINGLE_LOCATION_TOLERANCE
    paired = found >= 0
    if paired.any() and np.median(np.hypot(*(here[paired] - there[found[paired]]).T)) <= 1.5 * tolerance:
        return found
    from scipy.spatial import KDTree

    distance, nearest = KDTree(there).query(here, distance_upper_bound=tolerance * 1.001)
    return np.where(np.isfinite(distance), nearest, -1) if np.isfinite(distance).any() else found


def find_neighbours(places: Places, indices: Integers, radius: int) -> Integers:
    """Return the locations within `radius` steps of each, with the location itself in the middle column."""
    steps = np.arange(-radius, radius + 1)
    centre = indices[:, None]
    if places.areal:
        inline, crossline = (
            numbers[centre] + np.gcd.reduce(numbers - numbers[0]) * steps
            for numbers in (places.inline, places.crossline)
        )
        wanted = _pair(inline[:, :, None], crossline[:, None, :]).reshape(indices.size, steps.size**2)
        return np.where(centre >= 0, _look_up(wanted, _pair(places.inline, places.crossline)), -1)
    points: Floats
    if places.numbered:
        points = np.column_stack([places.cdp, np.zeros_like(places.cdp)]).astype(float)
    elif places.identity == "grid":
        points = np.column_stack([places.inline, places.crossline]).astype(float)
    else:
        points = places.points
    found = np.clip(centre + steps, 0, len(points) - 1)
    close = np.linalg.norm(points[found] - points[centre], axis=-1) <= (radius + 0.5) * _spacing(points)
    return np.where((centre >= 0) & (found == centre + steps) & close, found, -1)
