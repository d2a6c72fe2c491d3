import numpy as np
import pytest
import xarray as xr

from avobench.experiments import model_case
from avobench.geodata import InputError
from avobench.inversion import Poststack, Prestack
from avobench.inversion.preparation.generic_trends import SUITE_TRENDS, generic_trends

ONE = {"realisations": 1, "acquisition.sample_ms": 2}


def test_generic_trends_do_not_depend_on_the_scored_well():
    first, second = (
        model_case(ONE | {"well": name, "trends": "generic"}).survey.trends for name in ("anderson", "blocky")
    )
    np.testing.assert_array_equal(first.covariance, second.covariance)
    assert first.covariance[0, 0] == pytest.approx(np.mean([row[0] ** 2 for row in SUITE_TRENDS.values()]))


def test_a_smoother_background_leaves_more_variance_but_the_same_spectrum_above_it():
    usual, smooth = generic_trends((5, 10)), generic_trends((1, 2))
    assert smooth.covariance[0, 0] > 1.1 * usual.covariance[0, 0]
    at = np.array([20.0, 60])
    np.testing.assert_allclose(*(trends.covariance[0, 0] * trends.spectrum(at) for trends in (usual, smooth)))


def test_a_suite_well_is_left_out_of_its_own_generic_trends_even_as_a_file(shared):
    keys = ONE | {"well.path": str(shared / "wells/force_16_5-3.las"), "trends": "generic"}
    others = [row[0] ** 2 for name, row in SUITE_TRENDS.items() if name != "force_16_5-3"]
    assert model_case(keys).survey.trends.covariance[0, 0] == pytest.approx(np.mean(others))


@pytest.mark.parametrize("name", SUITE_TRENDS)
@pytest.mark.slow
def test_the_built_in_numbers_are_those_of_the_suite(name, suite_cache):
    trends = model_case({"well": name, "realisations": 1, "pp.angles": [10], "ps.angles": [10]}).survey.trends
    spread = np.sqrt(trends.covariance.diagonal())
    correlations = (trends.covariance / np.outer(spread, spread))[np.triu_indices(3, 1)]
    np.testing.assert_allclose([*spread, *correlations], SUITE_TRENDS[name][:6], atol=6e-4)
    assert 1000 * trends.correlation_time == pytest.approx(SUITE_TRENDS[name][6], abs=0.06)


def test_trends_and_background_can_come_from_another_well():
    borrowed, other = (
        model_case(ONE | {"trends": "blackfoot", "background.well": "blackfoot"}),
        model_case(ONE | {"well": "blackfoot"}),
    )
    np.testing.assert_allclose(borrowed.survey.trends.covariance, other.survey.trends.covariance)
    assert borrowed.survey.background["zp"].mean().item() == pytest.approx(
        other.survey.background["zp"].mean().item(), rel=0.01
    )
    xr.testing.assert_equal(borrowed.survey.pp.traces, model_case(ONE).survey.pp.traces)
    np.testing.assert_allclose(
        borrowed.reference.background["zp"], borrowed.survey.background["zp"], rtol=0.01
    )


def test_errors_in_the_background_scale_only_what_they_name():
    right, wrong = (
        model_case(ONE),
        model_case(ONE | {"background.zp_error": 0.1, "background.rho_error": -0.05}),
    )
    for name, factor in (("zp", 1.1), ("zs", 1.1), ("rho", 0.95), ("depth", 1)):
        np.testing.assert_allclose(wrong.survey.background[name], factor * right.survey.background[name])
    np.testing.assert_allclose(wrong.reference.background["zp"], 1.1 * right.reference.background["zp"])


@pytest.mark.parametrize("key", ["trends", "background.well"])
def test_another_well_that_does_not_exist_is_refused_by_its_key(key):
    with pytest.raises(InputError, match=f"{key}=blackfot .* blackfoot"):
        model_case({key: "blackfot"})


def test_poststack_takes_shear_from_the_trends_alone():
    survey = model_case(ONE).survey
    estimate = Poststack(snr=4).invert(survey)
    zp, zs, rho = (np.log(estimate[name] / survey.background[name]) for name in ("zp", "zs", "rho"))
    np.testing.assert_allclose([zs, rho], np.multiply.outer(survey.trends.slopes, zp.values), atol=1e-9)
    gradient = Prestack().invert(survey)
    assert np.abs(np.log(gradient["zs"] / estimate["zs"])).max() > 0.02
