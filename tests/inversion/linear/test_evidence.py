"""The evidence, its derivatives and the nuisances' posterior, against SciPy's densities and plain quadrature."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal, norm

from avobench.geodata import InputError, RockTrends
from avobench.inversion.linear.evidence import Belief, Evidence, Mixture, Option
from avobench.inversion.linear.shared_fit import as_mapping, from_mapping
from avobench.inversion.linear.trend_model import block_matrix, covariance_of, parameters_of

SEEDS = st.integers(0, 10_000)


def covariance(random, *shape):
    root = random.standard_normal((*shape, shape[-1] + 2))
    return root @ root.mT / shape[-1]


@given(SEEDS, st.sampled_from(["prior", "noise", "operator"]))
def test_the_slopes_are_those_of_the_density_and_of_the_posterior_mean(seed, kind):
    random = np.random.default_rng(seed)
    operator, data = random.standard_normal((8, 6)), random.standard_normal((8, 1))
    prior, noise = covariance(random, 6), covariance(random, 8)
    blocks, by_noise, by_operator = covariance(random, 2, 3), covariance(random, 8), random.random((5, 6))

    def exact(amount):
        c = prior + amount * (kind == "prior") * block_matrix(blocks)
        j = operator + amount * (kind == "operator") * np.pad(by_operator, ((3, 0), (0, 0)))
        k = j @ c @ j.T + noise + amount * (kind == "noise") * by_noise
        return np.append(multivariate_normal(cov=k).logpdf(data[:, 0]), c @ j.T @ np.linalg.solve(k, data))

    evidence = Evidence(operator, np.linalg.cholesky(prior), noise, data)
    slope = {
        "prior": evidence.by_prior(blocks[None])[0],
        "noise": evidence.by_noise(by_noise),
        "operator": evidence.by_operator(3, by_operator, by_operator @ evidence.mean),
    }[kind]
    value = -(evidence.deviance + 8 * np.log(2 * np.pi)) / 2
    np.testing.assert_allclose(np.append(value, evidence.mean), exact(0), atol=1e-9)
    derivative = np.append(slope.evidence, evidence.sensitivity([slope]))
    np.testing.assert_allclose(derivative, (exact(1e-6) - exact(-1e-6)) / 2e-6, rtol=1e-4, atol=1e-6)


@given(st.floats(-2, 2), st.floats(0.2, 2), st.floats(-1, 1))
def test_the_posterior_under_a_spike_and_a_slab_is_that_of_quadrature(peak, width, at):
    prior = Mixture.of([[Option(0.7, [0], [0]), Option(0.3, [0.5], [1])]])
    belief = prior.posterior(np.array([at]), np.array([(peak - at) / width**2]), np.array([[width**-2]]))
    values, step = np.linspace(-10, 10, 4001, retstep=True)
    weights = np.append(0.3 * norm.pdf(values, 0.5, 1) * step, 0.7)
    values = np.append(values, 0)
    weights *= norm.pdf(values, peak, width) / norm.pdf(at, peak, width)
    mean = np.average(values, weights=weights)
    expected = mean, np.average((values - mean) ** 2, weights=weights), np.log(weights.sum())
    np.testing.assert_allclose([belief.mean[0], belief.covariance[0, 0], belief.gain], expected, atol=1e-6)


@given(SEEDS)
def test_the_parameters_of_trends_are_hampsons_and_give_the_trends_back(seed):
    trends = RockTrends(0.01 * covariance(np.random.default_rng(seed), 3), (5, 10))
    parameters = parameters_of(trends)
    np.testing.assert_allclose(parameters[1:3], trends.slopes, rtol=1e-6)
    np.testing.assert_allclose(covariance_of(parameters), trends.covariance, atol=1e-12)


def test_a_posterior_passes_between_chunks_whole():
    belief = Belief(np.arange(3.0), covariance(np.random.default_rng(0), 3))
    back = from_mapping(as_mapping(belief, "abc"), "abc")
    np.testing.assert_allclose(np.vstack([back.mean, back.covariance]), np.vstack(belief[:2]))
    with pytest.raises(InputError, match="calibration lacks c"):
        from_mapping({"a": 0, "b": 1}, "abc")
