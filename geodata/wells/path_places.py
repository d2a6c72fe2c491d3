"""Where the logs of a deviated well lie among a survey's CDPs."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from ..arrays import Floats, Integers
from ..lattice import POINT, columns, interpolator, name_of, spacing_of

FARTHEST = 10  # CDP spacings between a well's logs and the nearest CDP


class Places(NamedTuple):
    """The CDP `nearest` to each log sample, and the (sample, corner) CDPs `around` it with their `weights`.

    CDPs are given by their positions among the locations.
    """

    nearest: Integers
    around: Integers
    weights: Floats
    notes: tuple[str, ...] = ()


def distance_off(path: Floats, locations: xr.Dataset) -> float | None:
    """Return how far a (sample, 2) path lies from the CDPs, in m, if it is too far to be on the survey."""
    points = columns(locations, POINT)
    apart = float(np.median(KDTree(points).query(path)[0]))
    return apart if apart > FARTHEST * spacing_of(points) else None


def places_along(path: Floats, locations: xr.Dataset, taken_as: str) -> Places:
    """Return the places of a path's points. `taken_as` says, for a note, whose position the user gave."""
    distance, nearest = map(np.asarray, KDTree(columns(locations, POINT)).query(path))
    targets = xr.Dataset({"x": ("cdp", path[:, 0]), "y": ("cdp", path[:, 1])})
    around, weights = interpolator(locations, targets).blend(targets)
    weights[:, 0] += (beside := weights.sum(axis=1) == 0)
    weights /= weights.sum(axis=1, keepdims=True)
    around = np.where(beside[:, None] | (weights == 0), nearest[:, None], around)
    note = (
        f"Its position is taken as {taken_as}. The logs run from {name_of(locations, nearest[0])} to "
        f"{name_of(locations, nearest[-1])}, at most {distance.max():.0f} m from a CDP."
    )
    return Places(nearest, around, weights, (note,))
