"""Interpolating a horizon's picks to the locations of a line or a volume."""

import numpy as np

from ..arrays import Floats
from ..lines import breadth, direction_of, distances_along

# Picks count as collinear if their breadth is below this.
_STRAIGHT_ON_A_LINE = 0.02
_STRAIGHT_IN_A_VOLUME = 1e-4


def along_line(places: Floats, times: Floats, wanted: Floats) -> Floats:
    """Interpolate to a 2-D line, which may be crooked, from picks on it or from a map."""
    from scipy.spatial import KDTree

    if places.shape[1] > 1 and len(wanted) > 1 and breadth(places) > _STRAIGHT_ON_A_LINE:
        along = distances_along(wanted)[:, None]
        distance, nearest = KDTree(wanted).query(places)
        if np.max(distance) <= np.median(np.diff(along[:, 0])):
            return across_area(along[nearest], times, along)
    return across_area(places, times, wanted, straightness=_STRAIGHT_ON_A_LINE)


def across_area(
    places: Floats, times: Floats, wanted: Floats, straightness: float = _STRAIGHT_IN_A_VOLUME
) -> Floats:
    """Interpolate on triangles between the picks, or along them if they are collinear."""
    from scipy.interpolate import griddata
    from scipy.spatial import KDTree

    places, wanted = places - places[0], wanted - places[0]
    if breadth(places) <= straightness:
        direction = direction_of(places)
        order = np.argsort(places @ direction)
        return np.interp(wanted @ direction, places[order] @ direction, times[order])
    distance, nearest = KDTree(places).query(wanted)
    result = times[nearest]
    if (unpicked := np.asarray(distance) > 0).any():
        linear = griddata(places, times, wanted[unpicked])
        result[unpicked] = np.where(np.isnan(linear), result[unpicked], linear)
    return result
