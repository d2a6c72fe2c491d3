import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from avobench.inversion.nonlinear.spline import Splines


@pytest.mark.parametrize("count", [4, 30])
@pytest.mark.parametrize("order", [0, 1])
def test_splines_are_scipys_and_zero_beyond_the_knots(count, order):
    knots, values = np.linspace(0.3, 0.7, count), np.random.default_rng(0).normal(size=(count, 3))
    points = np.r_[np.linspace(0.2, 0.8, 50), knots, np.nan, np.inf]
    theirs = np.nan_to_num(CubicSpline(knots, values, extrapolate=False)(points, order))
    np.testing.assert_allclose(Splines.through(knots, values).at(points, order), theirs, atol=1e-10)
