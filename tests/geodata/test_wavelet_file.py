import numpy as np
import pytest

from avobench.geodata.errors import InputError
from avobench.geodata.wavelet_file import read_wavelet_samples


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
