import pickle

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.inversion.preparation.background import smooth_background
from avobench.inversion.preparation.between_wells import Spreading
from avobench.synth.earth import make_earth
from avobench.synth.line import anderson_line

CUT = (5, 10)
LOCATIONS = xr.Dataset({"x": ("cdp", np.zeros(15)), "y": ("cdp", np.zeros(15))}, {"cdp": np.arange(1, 16)})
ALL = np.arange(15)
TIME = 0.002 * np.arange(700)


@pytest.fixture(scope="module")
def earths():
    return [make_earth(column) for column in anderson_line(15).columns]


@pytest.fixture(scope="module")
def logs(earths):
    return [earth.in_time(0.001) for earth in earths]


@pytest.fixture(scope="module")
def horizons(earths):
    depths = np.transpose(list(anderson_line(15).horizons.values()))
    times = [np.interp(z, e.curve("depth"), e.curve("time")) for z, e in zip(depths, earths, strict=True)]
    return xr.DataArray(times, dims=("cdp", "horizon")).T


def spread(logs, wells, horizons):
    return Spreading.of([logs[at] for at in wells], wells, LOCATIONS, horizons, CUT)


def uniform(vp, start, stop):
    time = 0.001 * np.arange(start, stop)
    curves = {"zp": 2000 * vp, "zs": 1000 * vp, "rho": 2000, "depth": vp * time / 2, "ps_time": 1.5 * time}
    return xr.Dataset({name: ("time", value + 0 * time) for name, value in curves.items()}, {"time": time})


def test_a_well_keeps_its_own_background_and_map(logs, horizons):
    own = smooth_background(logs[7], CUT).assign(ps_time=logs[7].ps_time)
    spreading = pickle.loads(pickle.dumps(spread(logs, [1, 7, 13], horizons)))
    xr.testing.assert_allclose(spreading.at(np.array([7]), own.time.values).isel(cdp=0), own, rtol=1e-9)
    xr.testing.assert_allclose(spread(logs, [7], None).at(ALL, own.time.values), own, rtol=1e-9)


def test_beyond_the_logs_properties_hold_and_maps_go_on(logs):
    result, own = spread(logs, [7], None).at(ALL, TIME), smooth_background(logs[7], CUT)
    for end, beyond in ((0, slice(0, 0.48)), (-1, slice(0.9, None))):
        part, rock = result.sel(time=beyond), own.isel(time=end)
        np.testing.assert_allclose(part.zs, float(rock.zs))
        np.testing.assert_allclose(part.depth.differentiate("time"), float(rock.zp / rock.rho / 2))
        np.testing.assert_allclose(part.ps_time.differentiate("time"), float(1 + rock.zp / rock.zs) / 2)


def test_a_well_is_stretched_between_horizons_and_shifted_outside(logs):
    picks = xr.DataArray([0.6 + 0.002 * ALL, 0.7 + 0.007 * ALL], dims=("horizon", "cdp"))
    spreading = spread(logs, [0], picks)
    here = spreading.at(np.array([0]), np.array([0.55, 0.6, 0.65, 0.7, 0.75]))
    there = spreading.at(np.array([10]), np.array([0.57, 0.62, 0.695, 0.77, 0.82]))
    np.testing.assert_allclose(there.zp, here.zp)
    for name in ("depth", "ps_time"):
        np.testing.assert_allclose(np.diff(there[name]) / np.diff(here[name]), [[1, 1.5, 1.5, 1]], rtol=0.01)


def test_wells_blend_by_distance_and_count_less_without_a_log():
    wells = [uniform(2000.0, 200, 1200), uniform(4000.0, 200, 600)]
    result = Spreading.of(wells, [0, 3], LOCATIONS, None, CUT).at(np.array([1]), np.array([0.4, 1.1, 3.0]))
    np.testing.assert_allclose((result.zp / result.rho)[0], [2000 * 2**0.2, 2000, 2000], rtol=1e-3)
    np.testing.assert_allclose(result.ps_time[0], 1.5 * result.time)


def test_horizons_bring_the_background_nearer_to_the_truth(logs, horizons):
    def error(picks):
        spreading = spread(logs, [7], picks)
        return sum(
            float(np.log(spreading.at(ALL[[at]], log.time.values).zp / smooth_background(log, CUT).zp).std())
            for at, log in enumerate(logs)
        )

    assert error(horizons) < error(None)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000))
def test_maps_rise_and_no_answer_depends_on_what_else_is_asked(logs, seed):
    random = np.random.default_rng(seed)
    picks = np.sort(random.choice([0.3, 0.6, 0.65, 0.8, 1.1], (4, 15)), axis=0)  # Many of them touch.
    spreading = spread(logs, random.integers(0, 15, 3), xr.DataArray(picks, dims=("horizon", "cdp")))
    whole, some = spreading.at(ALL, TIME), random.integers(0, 15, 70)
    assert (whole[["depth", "ps_time"]].diff("time").to_array() > 0).all()
    xr.testing.assert_equal(spreading.at(some, TIME[300:350]), whole.isel(cdp=some, time=slice(300, 350)))
