import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, hilbert, sosfiltfilt

from avobench.geodata.mutes import without_mutes
from avobench.synth import ricker

PULSE = ricker(30, 0.002).amplitude


def noise(seed=0, size=600):
    return np.convolve(np.random.default_rng(seed).normal(size=size), PULSE, "same")


def band_pass(trace, low=5):
    return sosfiltfilt(butter(4, [low, 90], "band", fs=500, output="sos"), trace)


@given(st.integers(0, 999), st.integers(80, 400), st.sampled_from([2, 5, 8]), st.sampled_from([1, -1]))
def test_a_filtered_mute_at_either_end_is_found_to_within_a_wavelet(seed, length, low, side):
    trace = band_pass(noise(seed) * (np.arange(600) >= length), low)
    muted = np.isnan(without_mutes(trace[::side].copy())[::side])
    assert muted[: length - 25].all()
    assert not muted[length + 25 :].any()


@given(st.integers(0, 999))
def test_data_that_only_fade_or_have_a_quiet_zone_stay_whole(seed):
    quiet = np.where(np.abs(np.arange(600) - 300) < 100, 0.01, 1)
    for gain in (1, np.geomspace(1, 0.01, 600), quiet):
        assert np.isfinite(without_mutes(noise(seed) * gain)).all()
    assert np.isfinite(without_mutes(np.rint(3 * noise(seed)))).all()


@pytest.mark.parametrize("length", [2, 40])
def test_zeros_cut_out_of_a_trace_are_muted(length):
    traces = np.array([noise(1), noise(2)])
    traces[1, 200 : 200 + length] = 0
    assert np.argwhere(np.isnan(without_mutes(traces))).tolist() == [[1, 200 + n] for n in range(length)]


def test_the_silence_between_modelled_events_is_data():
    assert np.isfinite(
        without_mutes(np.convolve(np.isin(np.arange(600), [15, 300, 585]), PULSE, "same"))
    ).all()


@given(st.integers(0, 999), st.sampled_from([10, 30, 100]))
def test_a_weak_bed_and_the_noise_above_strong_events_are_data(seed, snr):
    reflectivity = np.zeros(450)
    reflectivity[[130, 160]] = 0.015, -0.015
    reflectivity[200:350:20] = 0.25 * (-1) ** np.arange(8)
    clean = np.convolve(reflectivity, PULSE, "same")
    hiss = noise(seed, 450)
    assert np.isfinite(without_mutes(clean + hiss / hiss.std() * clean.std() / snr)).all()
    assert np.isfinite(without_mutes(band_pass(clean))[115:345]).all()


@given(st.integers(0, 999))
def test_a_mute_is_found_after_a_rotation_of_phase(seed):
    trace = hilbert(noise(seed) * (np.arange(600) >= 300), 2048).imag[:600]
    muted = np.isnan(without_mutes(trace))
    assert muted[:260].all()
    assert not muted[325:].any()
