import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.synth import Medium, zoeppritz
from avobench.synth.bruges_library import bruges
from avobench.synth.linear_avo import pp_weights, ps_weights

# Hypothesis tries angles small enough to be taken for radians.
pytestmark = pytest.mark.filterwarnings("ignore:.*looks like radians")
media = st.builds(
    lambda vp, ratio, rho: Medium(vp, vp / ratio, rho),
    st.floats(1500, 6000),
    st.floats(1.45, 4),
    st.floats(1400, 2900),
)


def test_known_values_before_and_past_the_critical_angle():
    rpp, rps = zoeppritz(Medium(2000, 1000, 2000), Medium(4000, 2200, 2400), [0, 40])
    assert rpp[0] == pytest.approx(0.4118, abs=1e-4)
    assert rps[0] == 0
    assert (rpp[1].real, abs(rpp[1]), abs(rps[1])) == pytest.approx((-0.2942, 0.3748, 0.8262), abs=1e-4)


@given(media, media, st.floats(0, 80))
def test_agrees_with_bruges_scattering_matrix(upper, lower, angle):
    expected = [
        complex(np.squeeze(bruges().reflection.zoeppritz_element(*upper, *lower, angle, element)))
        for element in ("PdPu", "PdSu")
    ]
    # bruges takes the other sign of time, which conjugates a post-critical coefficient.
    np.testing.assert_allclose(zoeppritz(upper, lower, angle), np.conj(expected), atol=1e-6)


def test_one_post_critical_interface_does_not_disturb_the_others():
    upper = Medium(np.array([2000.0, 2500]), np.array([1000.0, 1200]), np.array([2000.0, 2200]))
    lower = Medium(np.array([4000.0, 2600]), np.array([2200.0, 1300]), np.array([2400.0, 2250]))
    together = zoeppritz(upper, lower, np.array([[10], [40]]))
    alone = zoeppritz(Medium(2500, 1200, 2200), Medium(2600, 1300, 2250), [10, 40])
    np.testing.assert_allclose(np.array(together)[..., 1], alone, atol=1e-14)


@given(media, st.floats(0, 50), st.sampled_from([0, 1, 2]))
def test_linear_weights_are_the_small_contrast_limit(upper, angle, parameter):
    zp, zs, rho = np.exp(1e-6 * np.eye(3)[parameter])
    lower = Medium(upper.vp * zp / rho, upper.vs * zs / rho, upper.rho * rho)
    linear = [weights(angle, upper.vs / upper.vp)[parameter] for weights in (pp_weights, ps_weights)]
    np.testing.assert_allclose(np.real(zoeppritz(upper, lower, angle)) / 1e-6, linear, atol=1e-4)
