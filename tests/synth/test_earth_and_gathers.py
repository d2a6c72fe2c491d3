import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.experiments import Study, model_case
from avobench.geodata import Well
from avobench.geodata.well import make_logs
from avobench.synth import Medium, angle_gather, backus, make_earth, ricker, zoeppritz
from avobench.synth.made_up_wells import MADE_UP_WELLS

UPPER, LOWER = Medium(2000.0, 900.0, 2100.0), Medium(2600.0, 1400.0, 2300.0)


def two_layers():
    depth = np.arange(0, 400.1, 0.5) + 0.25
    return Well("two", make_logs(depth, *np.where(depth[:, None] < 200, UPPER, LOWER).T))


def case(**keys):
    return model_case(
        Study().updated({"realisations": 2} | {k.replace("__", "."): v for k, v in keys.items()})
    )


@pytest.mark.filterwarnings("ignore:The Backus length")
@given(st.floats(0.05, 5), st.floats(0.1, 30))
def test_backus_leaves_a_constant_log_unchanged(step, length):
    depth = 1000 + step * np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, 200))
    logs = make_logs(depth, *(np.full(200, value) for value in UPPER))
    np.testing.assert_allclose(backus(logs, length).to_array(), logs.to_array(), rtol=1e-12)


def test_backus_of_alternating_layers_is_the_closed_form():
    depth = np.arange(400) * 0.152
    logs = make_logs(depth, *np.where(np.arange(400)[:, None] % 2, UPPER, LOWER).T)
    middle = backus(logs, 0.152 * 20).isel(depth=200)
    modulus = 2 / sum(1 / (layer.rho * layer.vs**2) for layer in (UPPER, LOWER))
    assert middle["rho"] == pytest.approx(2200)
    assert middle["vs"] == pytest.approx(np.sqrt(modulus / 2200))


@pytest.mark.parametrize(
    ("mode", "arrival"), [("pp", 1 + 2 * 199.75 / 2000), ("ps", 2 + 199.75 * (1 / 2000 + 1 / 900))]
)
def test_one_interface_gives_its_coefficient_at_its_own_time(mode, arrival):
    angles = np.array([0.0, 15, 30])
    wavelet = ricker(30, 0.001)
    gather = angle_gather(make_earth(two_layers(), 0, 1.0, 2.0), mode, angles, wavelet, 0.001)
    coefficients = zoeppritz(UPPER, LOWER, angles)[mode == "ps"].real
    expected = np.outer(coefficients, wavelet.at(gather.samples - arrival))
    np.testing.assert_allclose(gather.traces, expected, atol=1e-4)


@pytest.mark.parametrize("spectrum", ["wavelet", "white"])
def test_noise_has_the_snr_asked_for_in_each_mode(spectrum):
    clean = case(noise__snr=np.inf)
    noisy = case(noise__snr=4, noise__ps_snr=2, noise__spectrum=spectrum).survey
    for mode, curve, snr in (("pp", "time", 4), ("ps", "ps_time", 2)):
        logged = slice(*clean.earth.curve(curve)[[0, -1]])
        signal = getattr(clean.survey, mode).traces.sel(time=logged)
        noise = getattr(noisy, mode).traces.sel(time=logged) - signal
        ratio = (signal**2).mean(["angle", "time"]) / (noise**2).mean(["angle", "time"])
        np.testing.assert_allclose(np.sqrt(ratio), snr)
        power = np.abs(np.fft.rfft(noise * np.hanning(noise.sizes["time"]))) ** 2
        above_band = power[..., power.shape[-1] // 2 :].sum() / power.sum()
        assert above_band == pytest.approx(0.5 if spectrum == "white" else 0, abs=0.06)


def test_every_snr_and_number_of_realisations_sees_the_same_draw():
    clean = case(noise__snr=np.inf).survey.pp.traces[0]
    at_two = case(noise__snr=2).survey.pp.traces - clean
    at_eight = case(noise__snr=8, realisations=5).survey.pp.traces[:2] - clean
    np.testing.assert_allclose(at_two, 4 * at_eight, atol=1e-12)
    assert abs(np.corrcoef(at_two.values.reshape(2, -1))[0, 1]) < 0.15
    assert not np.allclose(case(noise__snr=2, seed=1).survey.pp.traces - clean, at_two)


def test_registration_error_is_a_delay_and_a_wobble_of_that_peak():
    wrong = case(registration__shift_ms=12, registration__wobble_ms=6).survey
    error = (wrong.time_map - case().survey.time_map).values * 1000
    assert (error.min(), error.max()) == pytest.approx((6, 18), abs=0.01)
    assert np.count_nonzero(np.diff(error > 12)) == 3


def test_a_wrong_background_vp_vs_drags_the_map_with_it():
    right, wrong = case().survey, case(background__vp_vs_error=0.05).survey
    np.testing.assert_allclose(right.background["zs"] / wrong.background["zs"], 1.05)
    vp_vs = right.background["zp"] / right.background["zs"]
    drift = (wrong.time_map - right.time_map).values
    assert (drift[0], drift[-1]) == pytest.approx((0, 0.05 / 2 * float(vp_vs.integrate("time"))))


@pytest.mark.parametrize("name", MADE_UP_WELLS)
def test_made_up_wells_are_physical_and_repeatable(name):
    well = MADE_UP_WELLS[name].well(name, 0)
    assert (well.logs["vp"] / well.logs["vs"]).min() > np.sqrt(2)
    assert well.logs.identical(MADE_UP_WELLS[name].well(name, 0).logs)
    assert well.overburden["depth"].values[[0, -1]].tolist() == [0, well.logs["depth"].values[0]]
