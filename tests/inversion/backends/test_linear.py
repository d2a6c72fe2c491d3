from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.geodata import UnsuitableError, Well
from avobench.geodata.well import make_logs
from avobench.inversion import Joint, Prestack, PyLops, TwoStep
from avobench.inversion.batches.from_survey import batches
from avobench.inversion.linear import windows
from avobench.inversion.linear.equations import Reflectors, conjugate_gradients, linear_rows
from avobench.inversion.linear.model_space import CosineBasis, Prior, gaussian_prior
from avobench.inversion.linear.noise import estimate_noise
from avobench.synth import angle_gather, make_earth


def batch_of(survey):
    return next(batches(survey, ("pp", "ps")))[1]


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_the_operator_matches_exact_zoeppritz_at_small_contrasts(case, mode):
    """Weak cosines, modelled by the generator in depth, satisfy the rows that the solver builds."""
    survey = case(well="blocky").survey.select({"realisation": 0})
    flat = np.log([[5e6], [2.5e6], [2200]]) * np.ones(survey.time.size)
    batch = replace(batch_of(survey), background=flat, ps_time=1.5 * survey.time)
    basis = CosineBasis.covering(batch)
    # The model fades out, because the basis mirrors it at its ends and the earth does not.
    curves = 1e-5 * np.random.default_rng(0).standard_normal((3, basis.size)) * np.hanning(basis.size)
    unknowns = np.linalg.solve(basis.at(basis.layer_times), curves.T).T
    time = np.linspace(basis.start, basis.start + basis.length, 4000)
    zp, zs, rho = np.exp(flat[:, :1] + unknowns @ basis.at(time).T)
    depth = np.cumsum(zp / rho) * (time[1] - time[0]) / 2
    earth = make_earth(Well("weak", make_logs(depth, zp / rho, zs / rho, rho)), 0, time[0], 1.5 * time[0])
    recording = batch.recordings[mode == "ps"]
    gather = angle_gather(earth, mode, recording.positions, recording.wavelets[0], 0.001)
    traces = gather.traces.values[None]
    recording = replace(recording, traces=traces, time=gather.samples, live=np.isfinite(traces[0]))
    recording = recording.between(*batch.own_time(mode, batch.time[[0, -1]]))

    prior = Prior(np.eye(3), np.eye(basis.size))
    reflectors = Reflectors.of(batch, recording, basis)
    rows = linear_rows(batch.single(0), recording, reflectors, basis, prior)
    assert np.linalg.norm(rows.matrix @ unknowns.ravel() - rows.data[0]) < 0.01 * np.linalg.norm(rows.data)


def test_the_prior_has_the_covariance_of_the_trends(case):
    trends = case().survey.trends
    basis = CosineBasis(0, 0.5, 3000)
    prior = gaussian_prior(trends, basis)
    variance = np.sum(prior.shapes**2) / basis.length
    np.testing.assert_allclose(variance * prior.mixing @ prior.mixing.T, trends.covariance, rtol=0.02)


@pytest.mark.parametrize("spectrum", ["wavelet", "white"])
@pytest.mark.parametrize("snr", [1, 4])
def test_noise_is_measured_from_the_data(case, snr, spectrum):
    modelled = case(noise__snr=snr, noise__spectrum=spectrum)
    for recording, curve in zip(batch_of(modelled.survey).recordings, ("time", "ps_time"), strict=True):
        logged = recording.between(*modelled.earth.curve(curve)[[0, -1]])
        assert estimate_noise(logged, None, 4).snr.mean() == pytest.approx(snr, rel=0.25)


def test_noise_free_data_are_believed_only_up_to_the_modelling_error(case):
    np.testing.assert_allclose(Prestack().invert(case(noise__snr=np.inf).survey)["pp_snr"], 20, rtol=0.01)


@given(st.integers(0, 1000), st.integers(1, 12))
def test_conjugate_gradients_reach_the_exact_answer(seed, size):
    random = np.random.default_rng(seed)
    root = random.standard_normal((size, size))
    matrix, sides = root @ root.T + np.eye(size), random.standard_normal((3, size)) * [[1], [0], [1e6]]
    expected = np.linalg.solve(matrix, sides.T).T
    np.testing.assert_allclose(conjugate_gradients(matrix, sides, 3 * size), expected, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("backend", [Prestack, Joint, TwoStep])
def test_prewhitening_and_iterations_damp_the_answer(case, backend):
    survey = case().survey

    def departure(share, iterations=None):
        prewhitening = share if backend is TwoStep else (share,) * 3
        estimate = backend(prewhitening=prewhitening, iterations=iterations).invert(survey)
        return float(np.log(estimate["zp"] / survey.background["zp"]).std())

    assert departure(100) < 0.1 * departure(0.01)
    assert departure(0.01, 1) < 0.9 * departure(0.01)
    assert departure(0.01, 300) == pytest.approx(departure(0.01), rel=1e-3)


def test_joint_with_no_ps_weight_is_prestack(case):
    survey = case().survey
    np.testing.assert_allclose(
        Joint(ps_weight=0).invert(survey)["zs"], Prestack().invert(survey)["zs"], rtol=5e-3
    )


@pytest.mark.parametrize("joint", [Joint(), Joint(ps_stack_angle=15)])
def test_registered_ps_data_improve_on_pp_alone(case, measure, joint):
    assert measure(joint, case(), "error_ratio") < 0.8 * measure(Prestack(), case(), "error_ratio")


def test_resampling_ps_costs_nothing_where_vp_vs_is_constant(case, tmp_path):
    logs = case().well.logs
    logs.assign(vs=logs["vp"] / 2).to_dataframe().to_csv(tmp_path / "log.csv")
    survey = case(well__path=str(tmp_path / "log.csv"), well__depth_unit="m", noise__snr=np.inf).survey
    native, resampled = (
        Joint(ps_time=way).invert(survey)["rho"][:, 25:-25] for way in ("native", "resampled")
    )
    pp_alone = Prestack().invert(survey)["rho"]
    assert (resampled - native).std() < 0.2 * (pp_alone - native).std()


def test_resampled_ps_does_not_ring_on_clean_data(case, measure):
    assert measure(Joint(ps_time="resampled"), case(noise__snr=np.inf), "error_ratio") < 0.5


def test_one_ps_trace_is_enough_to_help(case, measure):
    single = case(ps__angles=(15,))
    assert measure(Joint(), single, "error_ratio") < 0.8 * measure(Prestack(), single, "error_ratio")


def test_misregistered_ps_data_do_harm(case, measure):
    wrong = case(registration__shift_ms=12)
    assert measure(Joint(), wrong) < measure(Prestack(), wrong) - 0.1


def test_windows_give_the_answer_of_one_solve(case, measure, monkeypatch):
    whole = measure(Joint(), case(), "error_ratio")
    monkeypatch.setattr(windows, "_WINDOW_PERIODS", 25)
    monkeypatch.setattr(windows, "_SHORTEST_WINDOW", 0)
    assert len(list(windows._spans(batch_of(case().survey)))) > 1
    assert measure(Joint(), case(), "error_ratio") == pytest.approx(whole, abs=0.02)


def test_two_step_needs_as_many_angles_as_terms(case):
    with pytest.raises(UnsuitableError, match="3 PP angles"):
        TwoStep(terms=3).invert(case(pp__angles=(5, 25)).survey)


def test_pylops_iterative_solver_takes_a_wavelet_longer_than_the_trace(case, measure):
    assert measure(PyLops(iterations=50), case(well__top=700, well__base=900), "error_ratio", "zp") < 0.6


@pytest.mark.parametrize(
    ("backend", "snr", "target"),
    [
        (TwoStep(), np.inf, 0.93),
        *zip([Prestack()] * 3, (np.inf, 4, 2), (0.95, 0.86, 0.82), strict=True),
        *zip([Joint()] * 3, (np.inf, 4, 2), (0.97, 0.96, 0.93), strict=True),
    ],
)
@pytest.mark.slow
def test_accuracy_on_real_wells(four_wells, measure, backend, snr, target):
    assert np.mean([measure(backend, well) for well in four_wells(noise__snr=snr)]) >= target


def test_pylops_needs_two_angles(case):
    with pytest.raises(UnsuitableError, match="2 PP angles"):
        PyLops().invert(case(pp__stacks=1).survey)
