from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.experiments import model_case
from avobench.geodata import InputError, RockTrends, UnsuitableError
from avobench.inversion import Coupled, Joint, JointWarped, Prestack, Waveform
from avobench.inversion.linear.evidence import Evidence
from avobench.synth import pp_weights
from avobench.synth.filters import high_cut

SHORT = {"well.top": 640, "well.base": 900, "acquisition.sample_ms": 2, "realisations": 1}


@pytest.fixture(scope="module")
def survey():
    return model_case(SHORT).survey


def spread_over_stated(samples, estimate, survey):
    filtered = high_cut(samples["vp_vs"].values, 0.002, survey.high_cut)
    return (filtered.std(axis=0) / estimate["vp_vs_std"].values)[0, 5:-5]


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_draws_have_the_covariance_of_a_linear_gaussian_posterior(seed):
    rng = np.random.default_rng(seed)
    operator, root, noise = (
        rng.normal(size=(3, 4)),
        np.tril(rng.normal(size=(4, 4))) + 3 * np.eye(4),
        np.diag([1, 2, 3.0]),
    )
    prior = root @ root.T
    exact = prior - prior @ operator.T @ np.linalg.solve(
        operator @ prior @ operator.T + noise, operator @ prior
    )
    draws = Evidence(operator, root, noise, np.zeros((3, 1))).deviations(40_000, rng)
    np.testing.assert_allclose(np.cov(draws.T), exact, atol=0.04 * exact.max())


def test_prestacks_samples_have_the_posterior_of_a_convolution_on_the_time_grid():
    """The closed form knows nothing of the solver's cosines, windows or mixtures of angles."""
    survey = model_case(
        SHORT | {"noise.spectrum": "white", "noise.snr": 3, "acquisition.sample_ms": 1}
    ).survey
    trends = RockTrends(survey.trends.covariance, survey.trends.cut, 1, 0.004)
    time, gather = survey.time, survey.pp
    weights = pp_weights(gather.positions[:, None], np.exp(np.diff(survey.log_background[:2], axis=0))[0, 1:])
    wavelets = gather.wavelets[0].at(gather.samples[:, None] - (time[1:] + time[:-1]) / 2)
    jumps = np.diff(np.eye(time.size), axis=0)
    operator = np.block([[wavelets * one @ jumps for one in by_angle] for by_angle in weights.swapaxes(0, 1)])
    prior = np.kron(trends.covariance, np.exp(-abs(time[:, None] - time) / 0.004))
    clean = model_case(SHORT | {"noise": "clean", "acquisition.sample_ms": 1}).survey.pp.traces
    variance = float((gather.traces - clean).var())
    exact = np.linalg.inv(np.linalg.inv(prior) + operator.T @ operator / variance)

    samples = Prestack(modelling_error=0).sample(replace(survey, trends=trends), 2000).isel(realisation=0)
    logs = np.hstack([np.log(samples[name].values.astype(float)) for name in ("zp", "zs", "rho")])
    for length in (3, 10, 30):
        for mixture in ([1, 0, 0], [1, -1, 0], [0, 0, 1]):
            bed = np.kron(mixture, np.abs(np.arange(time.size) - time.size // 2 - 0.25) < length / 2)
            assert np.std(logs @ bed) == pytest.approx(np.sqrt(bed @ exact @ bed), rel=0.15)


@pytest.mark.parametrize(
    "backend", [Prestack(), Joint(), JointWarped(), Coupled(), Waveform()], ids=lambda one: type(one).__name__
)
def test_samples_agree_with_the_estimate(backend, survey):
    estimate, samples = backend.invert(survey), backend.sample(survey, 600, seed=1)
    assert samples["vp_vs"].dims == ("sample", "realisation", "time")
    offset = (samples["vp_vs"].mean("sample") - estimate["vp_vs"]) / estimate["vp_vs_std"]
    assert np.sqrt((offset**2).mean()) < 0.2
    ratio = spread_over_stated(samples, estimate, survey)
    assert ratio.mean() == pytest.approx(1, abs=0.05)
    assert ratio.std() < 0.15  # the stated deviation is interpolated, and so is smooth at the coals
    np.testing.assert_allclose(samples["vp_vs"], samples["zp"] / samples["zs"], rtol=1e-5)


@pytest.mark.slow
def test_windows_and_unseen_errors_leave_no_seam():
    keys = {"well.surround_ms": 400, "physics": "full_wave", "trends": "generic", "well": "blackfoot"}
    survey = model_case({"acquisition.sample_ms": 2, "realisations": 1} | keys).survey
    samples = Joint().sample(survey, 1500)
    np.testing.assert_allclose(
        spread_over_stated(samples, Joint().invert(survey), survey)[10:-10], 1, atol=0.15
    )
    steps = np.diff(np.log(samples["zp"].values[:, 0].astype(float))).std(axis=0)
    assert steps.max() < 1.3 * np.median(steps)


def test_a_samples_time_map_follows_its_own_vp_vs(survey):
    samples = Coupled().sample(survey, 300).isel(realisation=0)
    across = samples.isel(time=slice(20, 30))
    from_rock = ((1 + across["vp_vs"]) / 2).integrate("time")
    assert np.corrcoef(across["ps_time"][:, -1] - across["ps_time"][:, 0], from_rock)[0, 1] > 0.8
    assert abs(samples["ps_time"].mean("sample") - Coupled().invert(survey)["ps_time"]).max() < 3e-4


def test_a_gathers_samples_depend_on_the_seed_and_on_no_other_gather():
    survey = model_case(SHORT | {"realisations": 3}).survey
    all_three = Prestack().sample(survey, 50, seed=4)["zp"]
    alone, other = (
        Prestack().sample(survey.select({"realisation": 2}), 50, seed=seed)["zp"] for seed in (4, 5)
    )
    np.testing.assert_allclose(alone, all_three.isel(realisation=2), rtol=1e-5)
    for unrelated in (other, all_three.isel(realisation=1)):
        assert (
            abs(np.corrcoef(*((one - one.mean("sample")).values.ravel() for one in (alone, unrelated)))[0, 1])
            < 0.1
        )


def test_what_cannot_be_sampled_is_refused(survey):
    with pytest.raises(UnsuitableError, match="blockiness"):
        Prestack(blockiness=1).sample(survey, 2)
    with pytest.raises(InputError, match="count=0"):
        Prestack().sample(survey, 0)
