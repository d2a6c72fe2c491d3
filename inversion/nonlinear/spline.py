"""Cubic splines through evenly spaced points: SciPy's `CubicSpline`, whose import adds 0.2 s to every run."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

from ...geodata.arrays import Floats, step_of


@dataclass(frozen=True, eq=False)
class Splines:
    """Not-a-knot splines, as (interval, power, curve) polynomials in the share of each interval."""

    knots: Floats
    polynomials: Floats

    @classmethod
    def through(cls, knots: Floats, values: Floats) -> "Splines":
        """Return the splines through (knot, curve) values, at four or more knots."""
        rise = np.diff(values, axis=0)
        bands = np.tile([[1.0], [4.0], [1.0]], knots.size)
        bands[1, [0, -1]], bands[0, 1], bands[2, -2] = 1, 2, 2
        first, last = (5 * rise[0] + rise[1]) / 2, (5 * rise[-1] + rise[-2]) / 2
        slopes = solve_banded((1, 1), bands, np.vstack([first, 3 * (rise[:-1] + rise[1:]), last]))
        cubic = slopes[:-1] + slopes[1:] - 2 * rise
        terms = [values[:-1], slopes[:-1], rise - slopes[:-1] - cubic, cubic]
        return cls(knots, np.ascontiguousarray(np.stack(terms, axis=1)))

    def at(self, points: Floats, order: int = 0) -> Floats:
        """Return the (point, curve) values or, for order 1, their derivatives. Beyond the knots they are 0."""
        inside, step = (points >= self.knots[0]) & (points <= self.knots[-1]), step_of(self.knots)
        place = np.where(inside, points - self.knots[0], 0) / step
        interval = np.minimum(place.astype(int), self.knots.size - 2)
        powers = np.vander(place - interval, 4, increasing=True) * inside[:, None]
        if order:
            powers = np.roll(powers, 1, axis=1) * np.arange(4) / step
        return (powers[:, None] @ self.polynomials[interval])[:, 0]
