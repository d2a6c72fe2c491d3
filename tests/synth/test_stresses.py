"""Errors in angle and gain, coherent noise, and the shape of the time map's error."""

import numpy as np
import pytest
from bruges.reflection import zoeppritz_element

from avobench.experiments import Study, model_case
from avobench.experiments.settings.unused_keys import FIELD, MODELLING, warn_of_unused_keys
from avobench.geodata import InputError, make_well
from avobench.synth.angle_gathers import interface_times, logged_times
from avobench.synth.noise import random_stream
from avobench.synth.time_maps import random_error

QUIET = {
    "well.top": 700,
    "well.base": 900,
    "acquisition.sample_ms": 2,
    "realisations": 1,
    "noise.snr": np.inf,
}
SHALE, SAND, DEPTH = (2800, 1200, 2350), (3300, 1900, 2400), np.arange(1000.0, 1600, 2)
ONE_INTERFACE = {
    "well": make_well(DEPTH, *np.where(DEPTH[:, None] < 1300, SHALE, SAND).T),
    "well.top": None,
    "well.base": None,
    "well.backus_length": 0,
    "wavelet": "ricker",
}


def case(keys=None):
    return model_case(QUIET | (keys or {}))


def event(made, mode, angles, time, repeats=(0,)):
    """Return the traces of the one interface, from bruges' coefficients."""
    element = "PdPu" if mode == "pp" else "PdSu"
    strength = np.real([complex(zoeppritz_element(*SHALE, *SAND, angle, element)) for angle in angles])
    arrival, period = interface_times(made.earth, mode)[149], np.ptp(logged_times(made.earth, mode))
    wavelet = getattr(made.survey, mode).wavelet
    return np.outer(strength, sum(wavelet.at(time - arrival - n * period) for n in repeats))


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_traces_keep_their_labels_and_hold_the_true_angles_and_gain(mode):
    made = case(ONE_INTERFACE | {"faults.angle_error": 0.2, "faults.far_gain": 1.5})
    gather, stated = getattr(made.survey, mode), np.arange(0.0, 31, 5)
    np.testing.assert_array_equal(gather.positions, stated)
    expected = event(made, mode, 1.2 * stated, gather.samples) * (1 + 0.5 * (stated[:, None] / 30) ** 2)
    np.testing.assert_allclose(gather.traces[0], expected, atol=3e-4)


def test_the_processors_synthetic_does_not_know_the_true_angles():
    plain = case().survey.ps.traces
    restored = case({"faults.angle_error": 0.3, "conditioning.restore_rms": True}).survey.ps.traces
    np.testing.assert_allclose(restored.std("time"), plain.std("time"), rtol=0.02, atol=1e-12)


@pytest.mark.parametrize("top_ps_time_ms", [1000, 3000])
def test_pp_leaks_at_its_own_time_by_the_sine_of_its_angle(top_ps_time_ms):
    keys = ONE_INTERFACE | {"well.top_time_ms": 1000, "well.top_ps_time_ms": top_ps_time_ms}
    plain, leaky = case(keys), case(keys | {"faults.pp_leak": 0.4})
    ps = plain.survey.ps
    radial = np.sin(np.radians(ps.positions))[:, None] * event(
        plain, "pp", ps.positions, ps.samples, range(9)
    )
    assert abs(radial).max() > 0.005
    np.testing.assert_allclose((leaky.survey.ps.traces - ps.traces)[0], 0.4 * radial, atol=1e-4)
    assert leaky.survey.pp.traces.equals(plain.survey.pp.traces)


@pytest.mark.parametrize(("mode", "moveout"), [("pp", 72), ("ps", -72)])
def test_coherent_noise_has_its_level_and_its_parabola(mode, moveout):
    keys = {"realisations": 2, "noise.snr": 4}
    made = case(keys | {"faults.coherent_noise": 0.5, "faults.coherent_moveout_ms": moveout})
    noisy, plain, signal = (getattr(one.survey, mode).traces for one in (made, case(keys), case()))
    added, logged = noisy - plain, {"time": slice(*logged_times(made.earth, mode))}
    rms = (added.sel(logged) ** 2).mean(["angle", "time"]) ** 0.5
    np.testing.assert_allclose(rms, 0.5 * float((signal.sel(logged) ** 2).mean()) ** 0.5)
    assert not np.allclose(added[0], added[1])
    for trace in range(1, 7):
        lag = trace**2  # samples: 72 ms × (trace / 6)², at 2 ms
        early, late = added.values[:, [0, trace] if moveout > 0 else [trace, 0]].swapaxes(0, 1)
        np.testing.assert_allclose(late[:, lag:], early[:, :-lag], atol=1e-9)


def test_gas_and_brine_share_their_coherent_noise():
    gas = {"fluid.gas_saturation": 0.8, "fluid.top": 755}
    cases = case(gas), case(gas | {"faults.coherent_noise": 1, "faults.pp_leak": 1})
    np.testing.assert_allclose(
        *(one.survey.ps.traces - one.twin.survey.ps.traces for one in cases), atol=1e-12
    )


def map_error(keys):
    return 1000 * (case(keys).survey.time_map - case().survey.time_map).values


def test_the_wobble_is_a_sine_of_its_period():
    error = map_error({"registration.wobble_ms": 3, "registration.wobble_period_ms": 80})
    np.testing.assert_allclose(np.hypot(error[10:], error[:-10]), 3)
    np.testing.assert_allclose(error[20:], -error[:-20], atol=1e-9)


def test_the_random_error_has_its_rms_and_follows_the_seed():
    first, second = (map_error({"registration.random_ms": 3, "seed": seed}) for seed in (0, 1))
    np.testing.assert_allclose(np.mean([first**2, second**2], axis=1), 9)
    assert not np.allclose(first, second)


def test_the_random_error_has_a_gaussian_correlation():
    errors = np.array(
        [
            random_error(np.arange(0, 6, 0.02), 1, 0.04, random_stream(seed, "random_map"))
            for seed in range(60)
        ]
    )
    for lag in (1, 2, 4):
        assert np.mean(errors[:, lag:] * errors[:, :-lag]) == pytest.approx(
            np.exp(-((lag / 2) ** 2)), abs=0.03
        )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"faults.angle_error": 0.1, "pp.axis": "offset"}, "faults.angle_error acts on angle gathers"),
        ({"faults.pp_leak": 0.1, "ps.axis": "offset"}, "faults.pp_leak acts on angle gathers"),
        ({"faults.angle_error": 0.5, "acquisition.max_angle": 60}, "turns 60° into 90°"),
        ({"faults.angle_error": 0.3, "acquisition.max_angle": 50, "physics": "full_wave"}, "into 65°"),
        ({"registration.wobble_ms": 10, "registration.wobble_period_ms": 20}, "runs backwards"),
        ({"registration.random_ms": 40, "registration.random_length_ms": 10}, "runs backwards"),
    ],
)
def test_what_cannot_be_modelled_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        case(keys)


MAP_KEYS = ["registration.wobble_period_ms", "registration.random_length_ms"]
FAULTS = ["faults.angle_error", "faults.far_gain", "faults.coherent_noise", "faults.pp_leak"]


@pytest.mark.parametrize(
    ("rules", "keys", "value"),
    [
        (MODELLING, [*MAP_KEYS, "faults.coherent_moveout_ms", "well.shale"], 50),
        (FIELD, [*MAP_KEYS, "well.shale"], 50),
        (FIELD, [*FAULTS, "physics.delta", "physics.epsilon"], 0.1),
    ],
)
def test_a_stress_that_has_no_effect_is_named(capsys, rules, keys, value):
    warn_of_unused_keys([Study().updated(dict.fromkeys(keys, value))], rules)
    told = capsys.readouterr().err
    assert [key for key in keys if key not in told] == []
