"""Points in a plane: whether they lie on a straight line, and how far along a line they are."""

import numpy as np

from .arrays import Floats


def breadth(points: Floats) -> float:
    """Return the sideways spread of points as a fraction of their length: zero if they are collinear."""
    if min(points.shape[0] - 1, points.shape[1]) < 2:
        return 0.0
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return float(spread[1] / spread[0]) if spread[0] else 0.0


def direction_of(points: Floats) -> Floats:
    """Return the unit vector along which points spread most."""
    return np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh[0]


def distances_along(points: Floats) -> Floats:
    """Return each point's distance from the first, along the line through them all in turn."""
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
