import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

from avobench.geodata import Wavelet
from avobench.synth import butterworth, ormsby, ricker, rotate_phase
from avobench.synth.bruges_library import bruges
from avobench.synth.filters import high_cut
from avobench.synth.resampling import resample
from avobench.synth.traces import form_traces


def ricker_formula(time, peak):
    x = (np.pi * peak * time) ** 2
    return (1 - 2 * x) * np.exp(-x)


def gain(wavelet, frequencies):
    frequency, amplitude = wavelet.spectrum()
    return np.interp(frequencies, frequency, amplitude / amplitude.max())


@pytest.mark.parametrize("step", [0.001, 0.0025, 0.004])
def test_wavelets_peak_at_one_at_time_zero_on_the_step_asked_for(step):
    for wavelet in (ricker(30, step), ormsby((5, 10, 60, 80), step), butterworth((10, 60), step)):
        np.testing.assert_allclose(np.diff(wavelet.time), step)
        assert wavelet.time[np.argmax(wavelet.amplitude)] == 0
        assert wavelet.amplitude.max() == pytest.approx(1)


def test_spectra_follow_their_corners():
    trapezoid = gain(ormsby((5, 10, 80, 110), 0.001), [1, 7.5, 40, 95, 130])
    np.testing.assert_allclose(trapezoid, [0, 0.5, 1, 0.5, 0], atol=0.05)
    np.testing.assert_allclose(
        gain(butterworth((10, 80), 0.001), [2, 10, 30, 80]), [0, 0.5, 1, 0.5], atol=0.02
    )


@pytest.mark.parametrize("corners", [(5, 10, 60, 80), (0, 4, 30, 90)])
def test_ricker_and_ormsby_are_those_of_bruges(corners):
    ours = ricker(corners[2], 0.0025)
    theirs = bruges().filters.ricker(None, None, corners[2], t=ours.time).amplitude
    np.testing.assert_allclose(ours.amplitude, theirs, atol=1e-14)
    ours = ormsby(corners, 0.0025)
    theirs = bruges().filters.ormsby(None, None, corners, t=ours.time).amplitude
    untapered = np.abs(ours.time) <= ours.time[-1] / 2
    np.testing.assert_allclose(ours.amplitude[untapered], theirs[untapered], atol=1e-14)


@pytest.mark.parametrize("size", [40, 41])
def test_rotation_is_that_of_bruges(size):
    wavelet = Wavelet(0.002 * (np.arange(size) - 20), np.random.default_rng(0).normal(size=size))
    theirs = bruges().filters.rotate_phase(wavelet.amplitude, -70, degrees=True)
    np.testing.assert_allclose(rotate_phase(wavelet, -70).amplitude, theirs, atol=1e-14)


def test_rotation_by_180_degrees_flips_the_wavelet():
    wavelet = ricker(30, 0.001)
    np.testing.assert_allclose(rotate_phase(wavelet, 180).amplitude, -wavelet.amplitude, atol=1e-9)


@given(st.floats(-0.05, 0.35), st.sampled_from([0.001, 0.002, 0.004]))
def test_an_event_stands_at_its_exact_time(arrival, step):
    time = np.arange(0, 0.3, step)
    trace = form_traces(np.array([[0.2]]), np.array([arrival]), ricker(30, step), time)
    np.testing.assert_allclose(trace[0], 0.2 * ricker_formula(time - arrival, 30), atol=1e-4)


def test_a_complex_coefficient_rotates_the_wavelet():
    time = np.arange(0, 1, 0.001)
    trace = form_traces(np.array([[0.3 + 0.4j]]), np.array([0.5]), ricker(30, 0.001), time)
    # With exp(−iωt), the conjugate of the coefficient multiplies the analytic signal.
    expected = ((0.3 - 0.4j) * hilbert(ricker_formula(time - 0.5, 30))).real
    np.testing.assert_allclose(trace[0], expected, atol=1e-3)


def test_high_cut_keeps_low_and_removes_high_frequencies():
    time = (np.arange(1000) + 0.5) / 1000
    low, high = (np.cos(2 * np.pi * frequency * time) for frequency in (3, 20))
    np.testing.assert_allclose(high_cut(low + high + 7, 0.001, (5, 10)), low + 7, atol=1e-9)


def test_resampling_reads_between_samples_and_does_not_alias():
    time = np.arange(0, 1, 0.001)
    coarse = np.arange(0.1003, 0.9, 0.004)
    signal = np.sin(2 * np.pi * 40 * time) + np.sin(2 * np.pi * 230 * time)
    np.testing.assert_allclose(resample(signal, time, coarse), np.sin(2 * np.pi * 40 * coarse), atol=3e-3)


def test_resampling_keeps_missing_samples_missing():
    values = np.where(np.arange(100) < 50, np.nan, 1.0)
    result = resample(values, np.arange(100.0), np.arange(-5.2, 110))
    assert np.flatnonzero(np.isfinite(result))[[0, -1]].tolist() == [55, 104]
