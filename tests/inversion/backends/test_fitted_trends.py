"""Rock trends that are fitted to the data, on rock that is unlike the generic trends."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import xarray as xr

from avobench.analysis import score
from avobench.experiments import model_case
from avobench.geodata import make_well
from avobench.inversion import Coupled, Joint, JointWarped, Prestack

BLIND = {"trends": "generic", "registration": "smooth", "realisations": 1, "acquisition.sample_ms": 2}


@cache
def rock(k, spread=0.05, **keys):
    """A blind case of Gaussian beds in which ln Zs = k ln Zp + a small residual."""
    depth = np.arange(1500, 2200, 1.0)
    white = np.random.default_rng(1).normal(size=(3, depth.size + 7))
    zp, shear, density = (spread * np.convolve(row, np.ones(8) / 8**0.5, "valid") for row in white)
    rho = 2300 * np.exp(0.2 * zp + 0.2 * density)
    zp, zs = 7e6 * np.exp(zp), 3.6e6 * np.exp(k * zp + 0.35 * shear)
    return model_case({"well": make_well(depth, zp / rho, zs / rho, rho), **BLIND, **keys})


def vp_vs(estimate, case, metric="error_ratio"):
    return score(estimate, case.reference)[metric].sel(property="vp_vs", window="long").mean().item()


@pytest.mark.parametrize("backend", [Joint(), Coupled(calibrate_ps=False)], ids=["joint", "coupled"])
@pytest.mark.parametrize("k", [0.7, 1.4])
@pytest.mark.slow
def test_both_modes_give_the_trends_and_most_of_what_the_logs_own_would(backend, k):
    case, own = rock(k), rock(k, trends="well")
    estimate, trends = backend.invert(case.survey), own.survey.trends
    assert estimate["trend_k"].item() == pytest.approx(k, abs=0.15)
    assert estimate["trend_k_std"] < 0.12
    assert estimate["trend_zp_spread"].item() == pytest.approx(trends.covariance[0, 0] ** 0.5, rel=0.3)
    assert vp_vs(estimate, case) < vp_vs(backend.invert(own.survey), own) + 0.08


@pytest.mark.parametrize("backend", [Prestack(), Joint(), Coupled()])
@pytest.mark.slow
def test_the_fit_helps_and_can_be_turned_off(backend):
    case = rock(0.7)
    unfitted = replace(backend, fit_trends=False).invert(case.survey)
    certain = replace(case.survey, trends=replace(case.survey.trends, uncertainty=0))
    xr.testing.assert_allclose(unfitted, backend.invert(certain))
    assert vp_vs(backend.invert(case.survey), case) < 0.92 * vp_vs(unfitted, case)


def test_fixed_damping_is_left_as_the_thesis_has_it():
    survey, backend = rock(0.7).survey, Prestack(prewhitening=(0.25, 0.25, 1))
    xr.testing.assert_identical(backend.invert(survey), replace(backend, fit_trends=False).invert(survey))
    assert backend.calibrate(survey) == {}


def test_the_less_certain_the_trends_the_further_the_data_move_them():
    survey = rock(0.7).survey
    found = [
        Joint().invert(replace(survey, trends=replace(survey.trends, uncertainty=share)))["trend_k"].item()
        for share in (0.02, 0.1, 1)
    ]
    assert survey.trends.slopes[0] > found[1] > found[2]
    assert found[0] > found[1]


@pytest.mark.parametrize("backend", [Prestack(), Joint(), JointWarped(), Coupled()])
@pytest.mark.slow
def test_cdps_share_one_fit_whatever_the_chunk_and_realisations_do_not(backend):
    survey = rock(0.7, realisations=2).survey
    apart = backend.invert(survey)
    assert np.ptp(apart["trend_k"].values) > 0
    alone = backend.invert(survey.select({"realisation": slice(1, 2)}))
    np.testing.assert_allclose(alone["vp_vs"][0], apart["vp_vs"][1], rtol=1e-6)

    pp, ps = (replace(g, traces=g.traces.rename(realisation="cdp")) for g in (survey.pp, survey.ps))
    line = replace(survey, pp=pp, ps=ps)
    whole = backend.invert(line)
    assert np.ptp(whole["trend_k"].values) == 0
    part = replace(line.select({"cdp": slice(1, 2)}), calibration=backend.calibrate(line))
    np.testing.assert_allclose(backend.invert(part)["vp_vs"][0], whole["vp_vs"][1], rtol=1e-6)


@pytest.mark.parametrize("backend", [Prestack(), Coupled()])
@pytest.mark.slow
def test_a_wavelet_of_the_wrong_scale_is_not_silently_taken_for_quiet_rock(backend):
    survey = rock(1.4).survey
    pp, ps = (replace(g, wavelet=g.wavelets[0].scaled(20)) for g in (survey.pp, survey.ps))
    assert "check the wavelet's scale" in backend.invert(replace(survey, pp=pp, ps=ps)).attrs["warning"]
    assert "wavelet's scale" not in backend.invert(survey).attrs.get("warning", "")


def test_where_pp_cannot_decide_its_intervals_and_a_warning_say_so():
    case = rock(1.0, **{"noise.snr": 2})
    estimate = Prestack().invert(case.survey)
    assert vp_vs(estimate, case, "coverage") > 0.85
    assert "no better than the background" in estimate.attrs["warning"]


@pytest.mark.parametrize(("backend", "limit"), [(Prestack(), 1.1), (Coupled(), 0.95)])
@pytest.mark.slow
def test_a_real_well_of_another_basin(shared, backend, limit):
    keys = {"well.path": str(shared / "wells/P-135_out.LAS"), "well.surround_ms": 300, **BLIND}
    cases = [model_case(keys | {"seed": seed, "acquisition.sample_ms": 1}) for seed in range(3)]
    pairs = [(backend.invert(case.survey), case) for case in cases]
    assert np.mean([vp_vs(*pair) for pair in pairs]) < limit
    assert np.mean([vp_vs(*pair, "coverage") for pair in pairs]) > 0.8


def test_ps_under_a_wrong_map_does_not_mislead_the_trends():
    survey = rock(0.7, **{"registration.shift_ms": 14}).survey
    assert Joint().calibrate(survey) == pytest.approx(Prestack().calibrate(survey))
    assert Joint().calibrate(rock(0.7).survey) != pytest.approx(Prestack().calibrate(survey))


def test_density_does_not_take_up_what_pp_cannot_decide(suite_cache):
    keys = {"well": "force_25_11-24", "well.surround_ms": 300, "seed": 7, **BLIND, "acquisition.sample_ms": 1}
    case = model_case(keys)
    assert (
        score(Prestack().invert(case.survey), case.reference)["error_ratio"].sel(
            property="rho", window="long"
        )
        < 1
    )
