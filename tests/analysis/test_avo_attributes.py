import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt

from avobench.analysis import intercept_gradient, plot_crossplot, plot_reflectivity
from avobench.analysis.avo_figures import background_slope
from avobench.experiments import model_case
from avobench.geodata import InputError, make_gather, make_layers
from avobench.synth import Spread, angle_gather, make_earth, offset_gather, ricker
from avobench.synth.bruges_library import bruges

WAVELET, ANGLES = ricker(30, 0.002), np.arange(0.0, 31, 5)
UPPER, LOWER = (2400, 1200, 2250), (2424, 1236, 2230)
EARTH = make_earth(make_layers([(300, *UPPER), (300, *LOWER)], top=900))  # the interface is at 1 s


def at_interface(attributes):
    return attributes.sel(time=1, method="nearest")


@given(st.integers(0, 1000))
def test_shueys_terms_come_back_through_any_mute(seed):
    rng, theta = np.random.default_rng(seed), np.radians(ANGLES)[:, None]
    a, b, c = terms = rng.normal(0, 0.1, (3, 40))
    values = a + b * np.sin(theta) ** 2 + c * (np.tan(theta) ** 2 - np.sin(theta) ** 2)
    live = rng.integers(2, 8, 40)
    values[np.arange(7)[:, None] >= live] = np.nan
    fit = intercept_gradient(make_gather(values, ANGLES, 0.002 * np.arange(40), WAVELET), curvature=True)
    found = fit[["intercept", "gradient", "curvature"]].to_dataarray()
    np.testing.assert_allclose(found, np.where(live > 2, terms, np.nan), atol=1e-4)


def test_angle_and_offset_gathers_give_bruges_intercept_and_gradient():
    intercept, gradient = bruges().reflection.shuey(*UPPER, *LOWER, return_gradient=True)
    by_angle = angle_gather(EARTH, "pp", ANGLES[:5], WAVELET, 0.002)
    by_offset = offset_gather(EARTH, "pp", Spread(tuple(np.arange(0.0, 900, 50))), WAVELET, 0.002)
    for gather in (by_angle, by_offset):
        fit = at_interface(intercept_gradient(gather, EARTH))
        assert fit["intercept"] == pytest.approx(intercept, abs=1e-4)
        assert fit["gradient"] == pytest.approx(gradient, rel=0.08)
    with pytest.raises(InputError, match="Give the earth"):
        intercept_gradient(by_offset)


def test_the_ps_gradient_is_zoeppritzs_slope_at_normal_incidence():
    slope = bruges().reflection.zoeppritz_element(*UPPER, *LOWER, 1, "PdSu").real / np.sin(np.radians(1))
    fit = intercept_gradient(angle_gather(EARTH, "ps", ANGLES, WAVELET, 0.002))
    assert fit["ps_gradient"].sel(time=1.5, method="nearest") == pytest.approx(slope, rel=0.01)


def test_the_fluid_factor_is_quiet_on_the_mudrock_line_and_negative_at_gas():
    def factor(vp, vs):
        earth = make_earth(make_layers([(300, 3000, 1414, 2300), (300, vp, vs, 2300)], top=1200))
        fit = intercept_gradient(angle_gather(earth, "pp", ANGLES, WAVELET, 0.002), earth)
        return at_interface(fit)["fluid_factor"].item()

    assert abs(factor(3116, 1514)) < 0.002
    assert factor(2800, 1514) < -0.04


def test_a_survey_gives_both_modes_for_each_draw():
    fit = intercept_gradient(model_case({"well": "class_3", "realisations": 2}).survey)
    assert fit["gradient"].dims == ("realisation", "time")
    assert fit["ps_gradient"].dims == ("realisation", "ps_time")


@pytest.mark.parametrize(
    ("number", "low", "high", "sign"),
    [(1, 0.02, 1, -1), (2, -0.03, 0.02, -1), (3, -1, -0.02, -1), (4, -1, -0.02, 1)],
)
def test_the_named_wells_are_of_their_class(number, low, high, sign):
    case = model_case({"well": f"class_{number}", "noise": "clean", "realisations": 1})
    top = np.interp(1500, case.earth.logs["depth"], case.earth.logs["time"])
    fit = intercept_gradient(case.survey.pp).sel(time=top, method="nearest")
    assert low < fit["intercept"] < high
    assert np.sign(fit["gradient"]) == sign


def test_a_strong_anomaly_does_not_turn_the_background_trend():
    intercept = np.random.default_rng(0).normal(0, 0.02, 300)
    gradient = -1.5 * intercept
    intercept[:10], gradient[:10] = -0.2, -0.2
    assert background_slope(intercept, gradient) == pytest.approx(-1.5)


def test_the_curves_mark_the_critical_angle_of_layers_and_of_a_log():
    well = make_layers([(100, 2000, 1000, 2000), (100, 4000, 1900, 2400)])
    for figure in (plot_reflectivity(well), plot_reflectivity(well, at=[(20, 80), (120, 180)])):
        assert [text.get_text().strip() for text in figure.axes[1].texts] == ["critical P, 30.0°"]
    with pytest.raises(InputError, match="is a log"):
        plot_reflectivity(model_case({"realisations": 1}).well)
    with pytest.raises(InputError, match="PP gather"):
        plot_crossplot(intercept_gradient(angle_gather(EARTH, "ps", ANGLES, WAVELET, 0.002)))
    plt.close("all")


@pytest.mark.parametrize(("well", "label"), [("class_3", "brine trend"), ("blackfoot", "background trend")])
def test_only_many_reflections_give_a_trend(well, label):
    figure = plot_crossplot(intercept_gradient(model_case({"well": well, "realisations": 1}).survey.pp))
    assert figure.axes[0].get_lines()[0].get_label().startswith(label)
    plt.close(figure)
