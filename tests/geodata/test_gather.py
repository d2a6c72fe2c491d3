import numpy as np
import pandas as pd
import pytest
import xarray as xr

from avobench.geodata import Gather, InputError, InputWarning, Wavelet, make_gather

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.InputWarning")

PULSE = Wavelet([-0.002, 0, 0.002], [0, 100, 0])
TIME = 1 + 0.002 * np.arange(50)
VALUES = np.arange(150.0).reshape(3, 50)
GOOD = {"values": VALUES, "angles": [0, 15, 30], "time": TIME, "wavelet": PULSE}
TRACES = make_gather(**GOOD).traces


@pytest.mark.parametrize("values", [VALUES.tolist(), pd.DataFrame(VALUES), VALUES.astype(int)])
def test_any_kind_of_array_gives_the_same_traces(values):
    gather = make_gather(values, pd.Series([0, 15, 30]), list(TIME), [PULSE] * 3)
    np.testing.assert_array_equal(gather.traces.values, VALUES, strict=True)
    assert repr(gather) == "<Gather (angle: 3, time: 50): 0 to 30°, 1 to 1.098 s>"


@pytest.mark.parametrize(
    ("shape", "names"),
    [
        ((2,), ("realisation",)),
        ((2, 4), ("realisation", "cdp")),
        ((2, 4, 1), ("realisation", "cdp", "dim_2")),
    ],
)
def test_leading_dimensions_are_named(shape, names):
    gather = make_gather(**GOOD | {"values": np.ones((*shape, 3, 50))})
    assert gather.traces.dims == (*names, "angle", "time")


def test_a_labelled_array_keeps_its_leading_coordinates():
    gather = make_gather(**GOOD | {"values": xr.DataArray(VALUES).expand_dims(cdp=[7, 9])})
    assert gather.traces["cdp"].values.tolist() == [7, 9]


@pytest.mark.parametrize(
    "change",
    [
        {"angles": [30, -15, 0]},
        {"values": VALUES[:2], "angles": [0, 1]},
        {"values": np.where(TIME < 1.02, np.nan, VALUES)},
        {"time": (TIME / 3).round(4)},
    ],
)
def test_unusual_but_valid_input_passes(change):
    given = GOOD | change
    np.testing.assert_array_equal(make_gather(**given).traces, given["values"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time": TIME * 1000}, "milliseconds"),
        ({"time": 0.5 * np.arange(50)}, "milliseconds"),
        ({"time": TIME[::-1]}, "must rise"),
        ({"time": TIME + 0.002 * (TIME > 1.05)}, "evenly spaced"),
        ({"values": VALUES.T}, "Transpose"),
        ({"angles": TIME, "time": [0, 15, 30]}, "angles before the times"),
        ({"angles": [100, 500, 900]}, "below 90"),
        ({"angles": [0, np.nan, 30]}, "NaN"),
        ({"values": VALUES + 1j}, "real numbers"),
        ({"values": VALUES + np.inf}, "infinite"),
        ({"values": VALUES * np.nan}, "all NaN"),
        ({"wavelet": PULSE.amplitude}, r"Wavelet\(time, amplitude\)"),
        ({"wavelet": [PULSE] * 2}, "2 wavelets"),
        ({"wavelet": PULSE.scaled(0)}, "zero everywhere"),
    ],
)
def test_a_slip_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        make_gather(**GOOD | change)


def test_radians_warn():
    with pytest.warns(InputWarning, match="radians"):
        make_gather(**GOOD | {"angles": np.radians([0, 15, 30])})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Gather(VALUES, PULSE), "make_gather"),
        (lambda: Gather(TRACES.T, PULSE), "transpose"),
        (lambda: Gather(TRACES.drop_vars("time"), PULSE), "no coordinate time"),
        (lambda: Gather(TRACES[:0], PULSE), "non-empty"),
        (lambda: Gather(TRACES, PULSE, max_snr=0), "max_snr"),
        (lambda: Gather(TRACES, PULSE, wavelet_error=-0.1), "wavelet_error"),
        (lambda: Gather(TRACES, PULSE).with_values(VALUES.T), r"\(3, 50\)"),
    ],
)
def test_the_type_itself_checks_its_fields(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_one_trace_at_one_angle_is_a_gather():
    gather = make_gather(VALUES[1], 15, TIME, PULSE)
    xr.testing.assert_identical(gather.traces, TRACES.sel(angle=[15]))


def test_traces_far_stronger_than_their_wavelet_are_warned_of():
    with pytest.warns(InputWarning, match="149 times the wavelet's peak"):
        make_gather(**GOOD | {"wavelet": PULSE.scaled(0.01)})
