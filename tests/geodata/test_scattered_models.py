"""Models that are neither a grid nor a line. A plane must come back exactly."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from avobench.geodata.lattice import interpolator

ROWS, COLUMNS = (numbers.ravel() for numbers in np.mgrid[:6, :5])


def located(rows, columns):
    return xr.Dataset({"x": ("cdp", 4.5e5 + 25.0 * rows), "y": ("cdp", 6.5e6 + 25.0 * columns)})


SEISMIC = located(ROWS, COLUMNS).assign(inline=("cdp", 100 + ROWS), crossline=("cdp", 200 + COLUMNS))
SEISMIC = SEISMIC.assign_coords(cdp=np.arange(1, 31))


def interpolated(own, other, values):
    indices, weights = interpolator(own, other).blend(other)
    return (weights * values[indices]).sum(axis=1) / np.where(
        weights.any(axis=1), weights.sum(axis=1), np.nan
    )


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_a_coarse_model_with_only_cdp_numbers_is_placed_by_the_seismic(has_coordinates):
    seismic = SEISMIC if has_coordinates else SEISMIC.assign(x=0 * SEISMIC["x"], y=0 * SEISMIC["y"])
    kept = np.flatnonzero(np.isin(ROWS, [0, 2, 5]) & (COLUMNS % 2 == 0))
    plane = 3.0 * ROWS + 7 * COLUMNS
    assert interpolated(xr.Dataset(coords={"cdp": kept + 1}), seismic, plane[kept]) == pytest.approx(plane)


@given(st.integers(0, 999), st.sampled_from([12, 20, 100]), st.booleans())
def test_scattered_points_are_interpolated_in_the_plane(seed, count, onto_a_line):
    inside = np.random.default_rng(seed).uniform(0, [5, 4], (count, 2))
    rows, columns = np.r_[[(-1, -1), (6, -1), (-1, 5), (6, 5)], inside].T
    own = located(rows, columns).assign_coords(cdp=np.full(rows.size, np.nan))
    wanted = np.flatnonzero((ROWS == 2) | (not onto_a_line))
    other = SEISMIC.isel(cdp=wanted).drop_vars(["inline", "crossline"] * onto_a_line)
    assert interpolated(own, other, 3 * rows + 7 * columns) == pytest.approx(
        (3 * ROWS + 7 * COLUMNS)[wanted], abs=1e-6
    )


def test_scattered_points_do_not_cover_a_survey_far_beyond_them():
    rows, columns = np.random.default_rng(0).uniform(0, 1.5, (2, 30))
    assert np.isnan(interpolated(located(rows, columns), SEISMIC, rows)[-1])
