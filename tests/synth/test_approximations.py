import numpy as np
import pytest

from avobench.geodata import InputError, make_layers
from avobench.synth import Medium, reflectivity, zoeppritz, zone
from avobench.synth.approximations import APPROXIMATIONS

UPPER, ANGLES = np.array([3000.0, 1500, 2300]), np.arange(0, 31, 5)


@pytest.mark.parametrize("method", APPROXIMATIONS)
@pytest.mark.parametrize("changed", range(3))
def test_approximations_agree_with_zoeppritz_at_a_small_contrast(method, changed):
    lower = UPPER * (1 + 0.002 * np.eye(3)[changed])
    angles = ANGLES[:3] if method == "hilterman" else ANGLES  # it drops the third term
    exact = zoeppritz(Medium(*UPPER), Medium(*lower), angles)
    np.testing.assert_allclose(reflectivity(UPPER, lower, angles, method), np.real(exact), atol=1e-5)


def test_interfaces_broadcast_against_angles():
    lower = Medium(np.array([[3100.0], [2800]]), np.array([[1700.0], [1300]]), 2250)
    both = reflectivity(UPPER, lower, ANGLES, "fatti")
    second = reflectivity(UPPER, (2800, 1300, 2250), ANGLES, "fatti")
    np.testing.assert_allclose(np.array(both)[:, 1], second)


def test_linear_ps_is_missing_past_the_critical_angle():
    ps = reflectivity((2000, 1000, 2000), (4000, 2200, 2400), [29, 31], "shuey").ps
    assert np.isnan(ps).tolist() == [False, True]


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(InputError, match="shuey"):
        reflectivity(UPPER, UPPER, 10, "shuy")


def test_a_zone_is_the_backus_average():
    well = make_layers([(100, 2000, 1000, 2000), (100, 3000, 1800, 2400)])
    modulus = 1 / (0.25 / (2000 * 2000**2) + 0.75 / (2400 * 3000**2))
    rock = zone(well, 90, 130)
    assert (rock.vp, rock.rho) == pytest.approx((np.sqrt(modulus / 2300), 2300), rel=1e-4)
    with pytest.raises(InputError, match="within the logs"):
        zone(well, 150, 250)
