import numpy as np
import pytest
import xarray as xr
from scipy import stats

from avobench.analysis.detection import detection_by_draw, pairs_in_order, pseudo_values
from avobench.geodata.estimate import PROPERTIES

NOISE = np.random.default_rng(0).standard_normal(1500)


@pytest.mark.parametrize("change", [-1, 0, 0.5, 2])
def test_the_area_is_that_of_two_gaussians(change):
    area = pairs_in_order(NOISE - change, NOISE).mean()
    assert area == pytest.approx(stats.norm.cdf(change / np.sqrt(2)), abs=0.01)


def test_shared_noise_does_not_flatter_a_tiny_change():
    assert pairs_in_order(NOISE[:3] - 1e-6, NOISE[:3]).mean() == 0.5
    assert np.isnan(pairs_in_order(NOISE[:1] - 1, NOISE[:1])).all()


def test_pseudo_values_are_the_jackknifes():
    gas, brine = NOISE[:9] - 0.7, NOISE[9:18]
    parts = pairs_in_order(gas, brine)
    without = np.array([pairs_in_order(np.delete(gas, i), np.delete(brine, i)).mean() for i in range(9)])
    np.testing.assert_allclose(
        pseudo_values(xr.DataArray(parts, dims="realisation")), 9 * parts.mean() - 8 * without, atol=1e-12
    )


def test_only_the_bed_is_read():
    time = np.arange(400) / 1000
    brine = xr.Dataset(
        {"zp": (("realisation", "time"), 50 + np.add.outer(NOISE[:5], 0 * time))}, {"time": time}
    )
    gas = brine + np.where(abs(time - 0.1) < 0.02, -10, 10)
    areas = [
        detection_by_draw(gas, brine, bed, (80, 110)).mean(axis=1) for bed in ((0.1, 0.1002), (0.3, 0.32))
    ]
    assert [area[PROPERTIES.index("zp")] for area in areas] == [1, 0]
    assert np.isnan(areas[0][PROPERTIES.index("zs")])
