import re

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from avobench.geodata.errors import InputError
from avobench.geodata.wavelet_file import read_wavelet, read_wavelet_samples
from avobench.synth.wavelets import ormsby, ricker, rotate_phase


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "wavelet.txt").write_text(text)
        return read_wavelet_samples(tmp_path / "wavelet.txt", "pp.wavelet")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "-0.002 -200\n0 999\n0.002 300\n0.004 0\n",
        "Ricker 25\n0.004 0\n0.002 300\n0 999\n-0.002 -200\n",
        "time (ms);amplitude\n-2,0;-200\n0;999\n2,0;300\n4,0;0\n",
        "time (ms TWT),a\n-2,-200\n0,999\n2,300\n4,0\n",
        "amplitude,time_ms\n-200,-2\n999,0\n300,2\n0,4\n",
        ",t,a\n0,-0.002,-200\n1,0,999\n2,0.002,300\n3,0.004,0\n",
    ],
)
def test_time_zero_and_scale_are_the_files(read, text):
    time, amplitude = read(text)
    np.testing.assert_allclose(time, [-0.002, 0, 0.002, 0.004], atol=1e-12)
    assert amplitude.tolist() == [-200, 999, 300, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-2 0\n0 1\n2 0\n", "look like milliseconds"),
        ("-0.25 0\n0 1\n0.25 0\n", "look like milliseconds"),
        ("t (ms),a\n-0.002,0\n0,1\n0.002,0\n", "too fine"),
        ("t (m),a\n-0.002,0\n0,1\n0.002,0\n", "no unit of time"),
        ("0 0\n0.001 1\n0.002 1\n0.004 0\n0.005 0\n", "line 4: the times are not evenly"),
        ("0 0\n0 1\n0 0\n", "not evenly"),
        ("0 0\n0.001 0\n0.002 0\n", "every amplitude is zero"),
        ("0 0.1\n0.001 -999.25\n0.002 1\n", "line 2: .* missing"),
        ("t,a\n(0.001),0.5\n0,1\n0.001,0.5\n0.002,0\n", "line 2: .* missing"),
        ("t,a\n#DIV/0!,0.5\n0,1\n0.001,0.5\n0.002,0\n", "line 2: .* missing"),
        ("0 1 2\n0.001 1 2\n0.002 1 2\n", "3 columns"),
        ("0 1\n0.001 1\n", "2 samples"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=rf"^pp\.wavelet=.*{cause}"):
        read(text)


@pytest.fixture
def warnings_of(tmp_path):
    def warnings_of(time, amplitude):
        np.savetxt(tmp_path / "wavelet.txt", np.c_[time, amplitude])
        wavelet, warnings = read_wavelet(tmp_path / "wavelet.txt", "pp.wavelet")
        np.testing.assert_allclose(wavelet.at(time), amplitude, atol=1e-6)
        return warnings

    return warnings_of


@pytest.mark.parametrize(
    ("delay", "words"),
    [
        (0.064, ["peaks 64 ms after", "64 ms early", "subtract 64 ms (0.064 s)"]),
        (-0.064, ["peaks 64 ms before", "64 ms late", "add 64 ms"]),
        (0.004, ["peaks 4 ms after"]),
        (1.0, ["peaks 1000 ms after"]),
    ],
)
@pytest.mark.parametrize("phase", [0, 90])
def test_a_wavelet_off_its_time_zero_is_kept_with_a_warning(warnings_of, delay, words, phase):
    time = np.arange(-64, 65) / 1000
    amplitude = rotate_phase(ricker(40, 0.001), phase).at(time)
    assert not warnings_of(time, amplitude)
    (warning,) = warnings_of(time + delay, amplitude)
    assert warning.startswith("pp.wavelet=")
    assert all(part in warning for part in words)


def test_a_mixed_phase_wavelet_belongs_at_its_centre(warnings_of):
    plain = ormsby((5, 10, 50, 70), 0.004)
    echoing = plain.amplitude + 0.6 * plain.at(plain.time - 0.03)
    assert not warnings_of(plain.time, echoing)
    assert "peaks 200 ms after" in warnings_of(plain.time - plain.time[0], echoing)[0]


@pytest.mark.parametrize("order", [2, 6, 8])
def test_a_minimum_phase_wavelet_belongs_at_its_onset(warnings_of, order):
    time = np.arange(75) * 0.004
    amplitude = sosfilt(butter(order, (10, 50), "band", fs=250, output="sos"), time == 0)
    assert not warnings_of(time, amplitude)
    assert re.search(r"starts 5\d ms after", warnings_of(time + 0.05, amplitude)[0])
