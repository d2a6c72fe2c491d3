"""The public functions take plain lists, and refuse mistakes in words."""

import numpy as np
import pytest

from avobench.geodata import InputError, Wavelet
from avobench.synth import (
    Medium,
    Spread,
    angle_gather,
    butterworth,
    make_earth,
    offset_gather,
    ormsby,
    ricker,
    zoeppritz,
)
from avobench.synth.made_up_wells import MADE_UP_WELLS

EARTH = make_earth(MADE_UP_WELLS["blocky"].well("blocky", 0))
PULSE = Wavelet([-0.004, 0, 0.004], [0, 1, 0])
ROCK = Medium(3000, 1500, 2300)


def test_lists_serve_as_arrays():
    assert PULSE.at([0]) == pytest.approx([1])
    assert angle_gather(EARTH, "ps", [0, 10], PULSE, 0.004).positions.tolist() == [0, 10]
    assert offset_gather(EARTH, "pp", Spread([0, 100]), PULSE, 0.004).positions.tolist() == [0, 100]
    rpp = zoeppritz(Medium([3000, 1500], [1500, 0.001], [2300, 1000]), ROCK, 0)[0]
    np.testing.assert_allclose(rpp, [0, (6.9 - 1.5) / (6.9 + 1.5)], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: angle_gather(EARTH, "PP", [0], PULSE, 0.004), "no mode"),
        (lambda: offset_gather(EARTH, "sp", Spread([0]), PULSE, 0.004), "no mode"),
        (lambda: zoeppritz(Medium(1500, 0, 1000), ROCK, 10), "two solids"),
        (lambda: ormsby([5, 10, 80], 0.001), "4 rising"),
        (lambda: butterworth([80, 10], 0.001), "2 rising"),
        (lambda: ricker(30, 4), "in seconds"),
    ],
)
def test_mistakes_are_refused_in_words(call, message):
    with pytest.raises(InputError, match=message):
        call()
