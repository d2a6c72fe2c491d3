import numpy as np
import pytest
from scipy import signal

from avobench.geodata import InputError, InputWarning, Wavelet

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.InputWarning")

TIME = 0.002 * np.arange(-32, 33)
RICKER = (1 - 2 * (np.pi * 30 * TIME) ** 2) * np.exp(-((np.pi * 30 * TIME) ** 2))


@pytest.mark.parametrize(
    ("time", "amplitude", "cause"),
    [
        (TIME * 1000, RICKER, "milliseconds"),
        (RICKER, TIME, "order of the arguments"),
        (np.delete(TIME, 30), RICKER[1:], "evenly spaced"),
        (TIME, RICKER[1:], "65 times but 64"),
        (TIME, np.where(TIME == 0, np.nan, RICKER), "NaN"),
        (0.002, RICKER, "1-dimensional"),
    ],
)
def test_a_slip_is_refused(time, amplitude, cause):
    with pytest.raises(InputError, match=cause):
        Wavelet(time, amplitude)


@pytest.mark.parametrize("degrees", [0, 40, 90, 180])
@pytest.mark.parametrize("trailing_zeros", [0, 400])
def test_a_constant_phase_wavelet_whose_times_start_at_zero_warns(degrees, trailing_zeros):
    amplitude = np.pad((signal.hilbert(RICKER) * np.exp(1j * np.radians(degrees))).real, (0, trailing_zeros))
    with pytest.warns(InputWarning, match="centred on 0.064 s"):
        Wavelet(0.002 * np.arange(amplitude.size), amplitude)


@pytest.mark.parametrize("order", [1, 2, 4, 8])
@pytest.mark.parametrize("corners", [(5, 80), (10, 60), (4, 30), (10, 25)])
def test_a_minimum_phase_wavelet_may_start_at_zero(order, corners):
    sections = signal.butter(order, corners, "bandpass", fs=500, output="sos")
    amplitude = signal.sosfilt(sections, signal.unit_impulse(200))
    assert Wavelet(0.002 * np.arange(200), amplitude).time[0] == 0


def test_a_spike_at_zero_and_a_delay_on_a_centred_axis_pass():
    assert Wavelet([0, 0.002, 0.004], [1, 0, 0]).at(0) == pytest.approx(1)
    assert Wavelet(TIME, np.roll(RICKER, 5)).at(0.01) == pytest.approx(1)
