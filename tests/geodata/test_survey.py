from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.geodata import InputError, InputWarning, RockTrends, Survey, Wavelet, make_gather

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.InputWarning")

TIME = np.linspace(1, 1.4, 201)
COVARIANCE = np.array([[0.010, 0.013, 0.002], [0.013, 0.020, 0.002], [0.002, 0.002, 0.001]])
TRENDS = RockTrends(COVARIANCE, (5, 10))
ONES = xr.DataArray(np.ones(201), {"time": TIME})
BACKGROUND = xr.Dataset(
    {"zp": 6.9e6 * ONES, "zs": 3.45e6 * ONES, "rho": 2300 * ONES, "depth": 1500 * ONES.time}
)
TIME_MAP = 1.5 * ONES * TIME


def gather(start, stop, leading=(2,)):
    pulse = Wavelet([-0.002, 0, 0.002], [0, 1, 0])
    return make_gather(np.ones((*leading, 2, 201)), [0, 30], np.linspace(start, stop, 201), pulse)


def named(name):
    return replace(gather(0, 3), traces=gather(0, 3).traces.rename(name))


SURVEY = Survey(gather(0.9, 1.5), gather(1.4, 2.2), BACKGROUND, TIME_MAP, TRENDS)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pp": SURVEY.ps, "ps": SURVEY.pp}, "swapped"),
        ({"pp": named("ps"), "ps": named("pp")}, "swapped"),
        ({"pp": named("ps"), "ps": None}, "swapped"),
        ({"pp": gather(0, 0.6)}, "PP gathers span 0 to 0.6, but the survey needs 1 to 1.4 s"),
        ({"ps": gather(1.4, 2.2, (3,))}, "leading dimensions"),
        ({"ps": gather(1.4, 2.2, ())}, "leading dimensions"),
        ({"pp": SURVEY.pp.traces}, "pp must be of type Gather"),
        ({"trends": COVARIANCE}, "RockTrends"),
        ({"time_map": TIME_MAP.values}, "DataArray"),
        ({"time_map": TIME_MAP * 1000}, "time_map .* milliseconds"),
        ({"time_map": TIME_MAP[1:]}, "time_map has sizes"),
        ({"time_map": TIME_MAP.where(TIME < 1.3)}, "time_map is NaN"),
        ({"background": BACKGROUND.assign_coords(time=TIME * 1000)}, "milliseconds"),
        ({"background": BACKGROUND.drop_vars("zs")}, "lacks zs"),
        ({"background": BACKGROUND.expand_dims(realisation=3)}, "zp has sizes"),
        ({"background": BACKGROUND.expand_dims(realisation=2).transpose()}, "time last"),
        ({"background": BACKGROUND / 1000}, "g/cm³"),
        ({"background": BACKGROUND.assign(zp=6900 * ONES, zs=3450 * ONES)}, "km/s"),
        ({"background": BACKGROUND.rename(zp="zs", zs="zp")}, "Vs is not below Vp"),
        ({"high_cut": (110, 80)}, "rising frequencies"),
    ],
)
def test_a_slip_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(SURVEY, **change)


def test_ps_gathers_beside_the_time_map_warn():
    with pytest.warns(InputWarning, match="PS gathers span 0 to 0.8"):
        replace(SURVEY, ps=gather(0, 0.8))


@pytest.mark.parametrize(
    "change",
    [
        {"pp": gather(0, 3), "ps": gather(0, 3)},
        {"pp": gather(1.1, 1.2), "ps": gather(1.6, 1.8)},
        {"pp": named("pp"), "ps": named("pp")},
        {"background": BACKGROUND.expand_dims(realisation=2)},
    ],
)
def test_valid_surveys_pass(change):
    assert len(list(replace(SURVEY, **change).each_gather())) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"covariance": COVARIANCE[:2, :2]}, "3 × 3"),
        ({"covariance": np.triu(COVARIANCE)}, "symmetric"),
        ({"covariance": COVARIANCE * [[1, 2, 1], [2, 1, 1], [1, 1, 1]]}, "semi-definite"),
        ({"covariance": COVARIANCE * 1e12}, "ln Zp"),
        ({"cut": 10}, "two rising"),
        ({"background_error": 20}, "fraction"),
        ({"correlation_time": 5}, "0.9 s"),
    ],
)
def test_wrong_trends_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(TRENDS, **change)
