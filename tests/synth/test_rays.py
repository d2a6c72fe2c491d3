import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from avobench.geodata import Well
from avobench.geodata.well import make_logs
from avobench.synth import Medium, Spread, make_earth, offset_gather, ricker, zoeppritz
from avobench.synth.rays import Layers, trace_rays

ONE_LAYER = Layers(np.array([800.0]), np.array([2500.0]), np.array([1100.0]))
OFFSETS = np.array([0.0, 100, 800, 2500])


def test_pp_in_one_layer_is_the_hyperbola():
    rays = trace_rays(ONE_LAYER, "pp", OFFSETS)
    np.testing.assert_allclose(rays.time[:, 0], np.hypot(OFFSETS, 1600) / 2500, rtol=1e-9)
    np.testing.assert_allclose(rays.incidence[:, 0], np.degrees(np.arctan(OFFSETS / 1600)), atol=1e-5)


@pytest.mark.parametrize("receiver", [0.0, 500.0])
def test_ps_in_one_layer_takes_fermats_path(receiver):
    rays = trace_rays(ONE_LAYER, "ps", OFFSETS, np.full(4, receiver))
    for index, offset in enumerate(OFFSETS):
        quickest = minimize_scalar(
            lambda x, end=offset: np.hypot(x, 800) / 2500 + np.hypot(end - x, 800 - receiver) / 1100
        )
        assert rays.time[index, 0] == pytest.approx(quickest.fun, rel=1e-8)
        assert 800 * np.tan(np.radians(rays.incidence[index, 0])) == pytest.approx(quickest.x, abs=0.05)


@given(st.integers(0, 10_000), st.sampled_from(["pp", "ps"]), st.floats(1, 1200))
def test_rays_through_many_layers_obey_snell(seed, mode, offset):
    random = np.random.default_rng(seed)
    thickness, vp = random.uniform(40, 150, 12), random.uniform(1800, 4000, 12)
    vs = vp / random.uniform(1.6, 3, 12)
    rays = trace_rays(Layers(np.cumsum(thickness), vp, vs), mode, np.array([offset]))
    legs = np.array([vp, vp if mode == "pp" else vs])
    p = brentq(
        lambda p: np.sum(thickness * np.tan(np.arcsin(p * legs))) - offset, 0, 0.999999 / vp.max(), xtol=1e-16
    )
    assert rays.time[0, -1] == pytest.approx(np.sum(thickness / legs / np.cos(np.arcsin(p * legs))), abs=1e-6)
    assert rays.incidence[0, -1] == pytest.approx(np.degrees(np.arcsin(p * vp[-1])), abs=0.01)


def test_a_receiver_sees_nothing_above_it():
    layers = Layers(np.array([100.0, 200, 300]), np.full(3, 2000.0), np.full(3, 1000.0))
    rays = trace_rays(layers, "pp", np.array([50.0]), np.array([150.0]))
    np.testing.assert_allclose(rays.time[0], [np.nan, np.hypot(50, 250) / 2000, np.hypot(50, 450) / 2000])


UPPER, LOWER = Medium(2000.0, 900.0, 2100.0), Medium(2100.0, 1100.0, 2300.0)


def earth_with(lower, thickness=1000):
    depth = np.arange(0.25, 900, 0.5)
    inside = (depth > 600) & (depth < 600 + thickness)
    return make_earth(
        Well("w", make_logs(depth, *np.where(inside[:, None], lower, UPPER).T)), 0, 2 * 0.25 / 2000
    )


@pytest.mark.parametrize("stretch", [True, False])
def test_an_offset_gather_is_flat_with_exact_amplitudes_and_stretch(stretch):
    offsets, wavelet = np.array([0.0, 900]), ricker(40, 0.001)
    lower = LOWER._replace(vp=2000.0)
    gather = offset_gather(earth_with(lower), "pp", Spread(offsets, stretch=stretch), wavelet, 0.001)
    angle = np.arctan(offsets / 1200)
    near = gather.traces.sel(time=slice(0.55, 0.65))
    time = near["time"].values
    moveout = offsets[:, None] / 2000
    lag = np.hypot(time, moveout) - np.hypot(0.6, moveout) if stretch else time - 0.6
    expected = zoeppritz(UPPER, lower, np.degrees(angle))[0].real[:, None] * wavelet.at(lag)
    np.testing.assert_allclose(near, expected, atol=1e-4)


def test_the_mute_follows_the_incidence_angle():
    gather = offset_gather(earth_with(LOWER), "pp", Spread(np.array([0.0, 600])), ricker(40, 0.001), 0.001)
    first_live = gather.samples[np.argmax(np.isfinite(gather.traces.values), axis=1)]
    assert first_live[0] == gather.samples[0]
    assert 0.3 < first_live[1] < 0.33  # 45° at 300 m


def test_rays_that_graze_a_thin_fast_bed_leave_no_giant_event():
    depth = np.arange(400.1, 900, 0.2)
    hard = np.abs(depth - 600) < 1.5
    well = Well("w", make_logs(depth, *np.where(hard[:, None], (5500, 3000, 2700), UPPER).T))
    gather = offset_gather(make_earth(well), "pp", Spread(np.arange(0, 900.0, 100)), ricker(40, 0.001), 0.001)
    assert abs(gather.traces).max() < 1
