import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, sosfiltfilt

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
    for gain in (1, np.geomspace(1, 0.05, 600), quiet):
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
