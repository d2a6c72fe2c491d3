import numpy as np
import pytest

from avobench.geodata import InputError
from avobench.geodata.wavelet_file import read_wavelet_samples

MS = np.arange(-20.0, 45, 2)
AMPLITUDE = (1 - 2 * (np.pi * 0.04 * MS) ** 2) * np.exp(-((np.pi * 0.04 * MS) ** 2))
COLUMN = "".join(f"{value:.8f}\n" for value in AMPLITUDE)


def petrel(first):
    rows = "".join(
        f"{time:8.2f} {value:12.8f}\n" for time, value in zip(MS - MS[0] + first, AMPLITUDE, strict=True)
    )
    return f"WAVELET-NAME  w 1\nWAVELET-TFS   -20.0\nSAMPLE-RATE   2.0\nWAVELET-DESC 3 4\nEOH\n{rows}EOD\n"


STRATA = f"#STRATA_WHIST\nmade from 2 wells\n#STRATA_WPARAMS\n~SR 2\n~TZ 11\n~NS 33\n~PR 0\n{COLUMN}"
LANDMARK = f"Landmark ASCII Wavelet\n33\n11\n2.00\n{COLUMN}"


def read(tmp_path, text):
    (tmp_path / "w").write_text(text)
    return read_wavelet_samples(tmp_path / "w", "pp.wavelet")


@pytest.mark.parametrize(
    "text",
    [
        petrel(0),
        petrel(-20),
        petrel(0).replace(".", ","),
        STRATA,
        STRATA[STRATA.index("~SR") :].replace("\n", "\r\n"),
        LANDMARK,
        f"# exported today\n{LANDMARK}",
        "Landmark wavelet, well A\ntime (ms),amplitude\n" + "".join(map("{},{}\n".format, MS, AMPLITUDE)),
        f"LANDMARK ASCII WAVELET\n33 11 2\n{COLUMN.replace(chr(10), ' ')}\n",
    ],
)
def test_an_export_keeps_the_time_zero_of_its_header(tmp_path, text):
    np.testing.assert_allclose(read(tmp_path, text), [MS / 1000, AMPLITUDE], atol=1e-8)


@pytest.mark.parametrize("zero", [10, 11])
def test_a_centred_landmark_wavelet_may_count_from_zero_or_one(tmp_path, zero):
    column = "".join(COLUMN.splitlines(keepends=True)[:21])
    time, amplitude = read(tmp_path, f"Landmark ASCII Wavelet\n21\n{zero}\n2\n{column}")
    assert time[amplitude.argmax()] == pytest.approx(0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (petrel(0)[:300], "Petrel wavelet that lacks the line EOH or EOD"),
        (petrel(0).replace("WAVELET-TFS", "TFS"), "Petrel wavelet, but WAVELET-TFS is missing"),
        (petrel(0).replace("RATE   2.0", "RATE   4.0"), "SAMPLE-RATE is 4, but its rows are 2 apart"),
        (STRATA + STRATA, "several wavelets"),
        (STRATA[:200], "Hampson-Russell wavelet of 33 samples"),
        (LANDMARK.replace("2.00", "fast"), "Landmark wavelet, but the step is 'fast'"),
        ("Landmark ASCII Wavelet\n", "Landmark wavelet, but the count is missing"),
    ],
)
def test_a_damaged_export_is_refused_by_the_name_of_its_format(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
