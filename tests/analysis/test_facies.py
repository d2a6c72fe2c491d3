import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from avobench.analysis.facies import Classes, Examples, net_thicknesses, skill
from avobench.analysis.metrics import Crps

NAMES = np.array(["sand", "shale"])


def two_classes(seed, distance, size=3000):
    rng = np.random.default_rng(seed)
    is_shale = rng.random(size) < 0.7
    values = rng.normal(size=size) + distance * is_shale
    return Examples(np.tile(values[None, :, None, None], (1, 1, 2, 1)), NAMES[is_shale.astype(int)])


@given(st.floats(-4, 4), st.floats(0.1, 3))
@pytest.mark.slow
def test_crps_is_the_integral_that_defines_it(error, spread):
    below = integrate.quad(lambda y: stats.norm.cdf(y, error, spread) ** 2, -40, 0)[0]
    above = integrate.quad(lambda y: stats.norm.sf(y, error, spread) ** 2, 0, 40)[0]
    arrays = np.array([error]), np.zeros(1), np.zeros(1)
    assert Crps()(*arrays, np.array([spread])) == pytest.approx(below + above, abs=1e-6)
    assert [Crps()(*arrays, std) for std in (None, np.zeros(1))] == pytest.approx([abs(error)] * 2)


def test_crps_is_least_for_the_true_spread():
    log = np.random.default_rng(0).normal(size=20_000)
    scores = [Crps()(0 * log, log, log, np.full(log.size, spread)) for spread in (0.5, 1, 2)]
    assert np.argmin(scores) == 1


def test_probabilities_are_bayes_for_two_gaussians():
    new = two_classes(1, 2.0)
    found = Classes.fit([two_classes(0, 2.0)]).probabilities(new.features)[0, 0]
    values = new.features[0, :, 0, 0]
    exact = 0.3 / (0.3 + 0.7 * stats.norm.pdf(values, 2) / stats.norm.pdf(values))
    assert np.abs(found - exact).mean() < 0.03


def test_wells_that_contradict_each_other_give_the_proportions():
    classes = Classes.fit([two_classes(0, 2.0), two_classes(1, -2.0)])
    np.testing.assert_allclose(classes.probabilities(two_classes(2, 2.0).features)[0, 0], 0.3, atol=0.02)


def test_skill_is_0_for_the_proportions_and_1_for_the_truth_and_counts_an_unknown_facies():
    labels = np.array(["sand", "shale", "shale", "shale", ""])
    assert skill(np.repeat([[0.25], [0.75]], 5, axis=1), NAMES, labels) == pytest.approx(0)
    assert skill((NAMES[:, None] == labels) * 1.0, NAMES, labels) == 1
    assert skill(np.array([[1.0, 1], [0, 0]]), NAMES, np.array(["sand", "coal"])) == pytest.approx(-1)


def test_net_thickness_has_the_probabilities_mean_and_the_samples_correlation():
    rng, probability = np.random.default_rng(0), np.full(100, 0.3)
    independent = net_thicknesses(probability, rng.normal(size=(2000, 100)), np.ones(100))
    together = net_thicknesses(probability, rng.normal(size=(2000, 1)).repeat(100, axis=1), np.ones(100))
    assert (independent.mean(), together.mean()) == pytest.approx((30, 30))
    assert (independent.std(), together.std()) == pytest.approx(np.sqrt([21, 2100]), rel=0.05)
