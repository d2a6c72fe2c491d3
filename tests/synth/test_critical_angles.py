import warnings

import numpy as np
import pytest

from avobench.geodata import InputWarning, make_well
from avobench.synth import Spread, angle_gather, full_wave_gather, make_earth, offset_gather, ricker

WAVELET, DEPTH = ricker(30, 0.002), np.arange(1000, 1300, 0.5)
SLOW, FAST = np.array([[2500.0], [1100], [2250]]), np.array([[4200.0], [2300], [2550]])  # critical at 36.5°


def earth(is_fast, backus=3.0):
    return make_earth(make_well(DEPTH, *np.where(is_fast, FAST, SLOW)), backus)


@pytest.mark.parametrize("model", [angle_gather, full_wave_gather])
@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_the_warning_gives_the_depth_the_angle_and_a_limit_that_is_safe(model, mode):
    with pytest.warns(InputWarning, match=r"At 11(49|50) m .* is 37°.* reach 35°.* angles to 32°"):
        model(earth(DEPTH > 1150), mode, [10, 35], WAVELET, 0.002)
    with warnings.catch_warnings(action="error"):
        model(earth(DEPTH > 1150), mode, [10, 32], WAVELET, 0.002)


@pytest.mark.parametrize(
    "rock", [earth(np.abs(DEPTH - 1150) < 0.6), earth(DEPTH < 1150), earth(DEPTH > 1150, backus=0)]
)
def test_primaries_of_a_stringer_a_softening_or_one_sharp_interface_need_none(rock):
    with warnings.catch_warnings(action="error"):
        angle_gather(rock, "pp", [45], WAVELET, 0.002)


def test_the_recursion_also_fails_under_faster_rock():
    with pytest.warns(InputWarning, match="the faster rock above it is 37°"):
        full_wave_gather(earth(DEPTH < 1150), "pp", [40], WAVELET, 0.002)


def test_offsets_are_warned_of_only_if_their_mute_lets_such_angles_through():
    offsets = np.array([100.0, 1400])
    with warnings.catch_warnings(action="error"):
        offset_gather(earth(DEPTH > 1150), "pp", Spread(offsets), WAVELET, 0.002)
    with pytest.warns(InputWarning, match="critical angle"):
        offset_gather(earth(DEPTH > 1150), "pp", Spread(offsets, mute_angle=85), WAVELET, 0.002)
