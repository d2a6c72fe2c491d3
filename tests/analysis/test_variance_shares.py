import warnings

import numpy as np
import pytest
import xarray as xr
from scipy.stats import qmc

from avobench.analysis import sensitivity
from avobench.geodata import InputError, InputWarning


def design(function, count, keys=3, seed=0):
    unit = qmc.Sobol(keys, rng=seed).random(count).T
    coords = {f"x{n + 1}": ("point", column) for n, column in enumerate(unit)}
    return xr.Dataset({"error_ratio": ("point", function(*unit))}, coords)


def ishigami(*unit):
    a, b, c = (np.pi * (2 * one - 1) for one in unit)
    return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_ishigamis_function_has_its_known_indices(seed):
    with warnings.catch_warnings(action="error"):
        table = sensitivity(design(ishigami, 256, seed=seed))
    known = np.array([0.4424, 0.3139, 0])
    assert table["key"].tolist() == ["x2", "x1", "x3"]
    np.testing.assert_allclose(table["share"], known, atol=0.02)
    np.testing.assert_allclose(table["total"], [0.4424, 0.5576, 0.2437], atol=0.03)
    assert ((table["low"] - 0.005 <= known) & (known <= table["high"] + 0.005)).all()


@pytest.mark.slow
def test_intervals_cover_the_shares_of_a_noisy_sum():
    held = []
    for seed in range(20):
        noise = np.random.default_rng(seed).normal(size=64) / 12**0.5
        table = sensitivity(
            design(lambda a, b, c, noise=noise: 3 * a + 2 * b + noise, 64, seed=seed)
        ).set_index("key")
        held += [
            table.loc[key, "low"] <= share <= table.loc[key, "high"]
            for key, share in (("x1", 9 / 14), ("x2", 4 / 14))
        ]
        assert table.loc["x1", "high"] - table.loc["x1", "low"] < 0.35
    assert np.mean(held) >= 0.85


def test_logarithmic_ranges_and_choices_are_ranked_too():
    results = design(lambda a, b: 2 * a + (b > 0.5), 64, 2)
    results = results.assign_coords(
        x1=100 ** results["x1"], x2=("point", np.where(results["x2"] > 0.5, "p", "q"))
    )
    np.testing.assert_allclose(sensitivity(results)["share"], [4 / 7, 3 / 7], atol=0.01)


def test_too_few_points_a_rough_score_and_failures_are_told():
    with pytest.warns(InputWarning, match="16 points are too few to rank 3 keys"):
        sensitivity(design(ishigami, 16))
    with pytest.warns(InputWarning, match="unexplained"):
        assert sensitivity(design(lambda a, b, c: np.sin(900 * a * b * c), 64))["share"].max() < 0.3
    with pytest.warns(InputWarning, match="8 points have no score"):
        sensitivity(design(lambda a, b, c: np.where(c < 0.125, np.nan, a), 64))
    with pytest.raises(InputError, match="Run a design"):
        sensitivity(xr.Dataset({"error_ratio": ("realisation", [1.0, 2, 3])}))


def test_a_constant_score_has_no_shares():
    assert (sensitivity(design(lambda a, b, c: 1 + 0 * a, 32))[["share", "total"]] == 0).all(axis=None)
