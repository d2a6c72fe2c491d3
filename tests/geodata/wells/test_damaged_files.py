"""Any damage to a good file gives a usable result or one line of `InputError`, in little memory."""

import re
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.geodata import Curves, InputError, read_well
from avobench.geodata.wells.checkshot_file import Checkshot, read_checkshot
from avobench.geodata.wells.deviation import read_deviation

pytestmark = pytest.mark.filterwarnings("error")

LOGS = np.c_[1000 + np.arange(30), np.random.default_rng(4).uniform(0.95, 1.05, (30, 3)) * [100, 200, 2.3]]
STATIONS = np.arange(600.0, 1801, 100)
LAS = "~V\nVERS. 2.0 :\nWRAP. {} :\n~W\nSTRT.M 1000 :\nSTOP.M 1029 :\nNULL. -999.25 :\nWELL. A : WELL\n~C\n"
CURVES = "DEPT.M :\nDT.US/F :\nDTS.US/F :\nRHOB.G/C3 : Bulk density\n"


def rows(form, values):
    return "".join(form.format(*row) + "\n" for row in values)


WELLS = (
    LAS.format("NO") + CURVES + "~A\n" + rows("{:8.2f}{:8.4f}{:8.4f}{:8.4f}", LOGS),
    LAS.format("YES") + CURVES + "DT2.US/F :\n~A\n" + rows("{0}\n{1:.2f} {2:.2f}\n{3:.3f} {1:.2f}", LOGS),
    "WELL,MD (m),DT,DTS,RHOB,RHOM\n"
    + "".join(rows(name + ",{0},{1:.1f},{2:.1f},{3:.2f},2.65", LOGS) for name in "AB"),
    "# A\nWell Depth DT DTS RHO\n- m us/ft us/ft g/cc\n" + rows("A {:.1f} {:.1f} {:.1f} {:.3f}", LOGS),
)
SURVEYS = (
    "MD (m),INC,AZI,TVD,NS,EW\n"
    + rows("{},30,90,{:.2f},0,{}", np.c_[STATIONS, 60 + 0.866 * STATIONS, STATIONS / 2]),
    "MD TVD X Y\n" + rows("{} {} {} 0", np.c_[STATIONS, 0.8 * STATIONS, 0.6 * STATIONS]),
    "#\tDepth (m)\tDev\tAzi\tDepth (m)\tDev\tAzi\n"
    + rows("#\t{}\t2\t40\t{}\t3\t50", STATIONS[1:].reshape(-1, 2)),
)
SHOTS = (
    "Well;MD (m);TWT (ms)\n"
    + "".join(rows(name + ";{};{}", np.c_[STATIONS, 0.8 * STATIONS]) for name in "AB"),
    "Depth OWT Depth OWT\n" + rows("{} {} {} {}", np.c_[STATIONS, STATIONS / 2500][1:].reshape(-1, 4)),
)
JUNK = st.binary(max_size=3) | st.sampled_from(
    [
        *b'~A ~C " , ; . : - # * ***** 0 -0 1e308 -1e19 1e-320 nan inf -999.25'.split(),
        *(b"", b" ", b"\n", b"\t", b"\x1a", b"9" * 400, b"1.11" * 500, b" 1" * 500),
    ]
)
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["bytes", "word", "column", "line", "repeat", "cut"]), st.integers(0, 9999), JUNK
    ),
    max_size=4,
)


def mutated(text, edits):
    content = text.encode()
    for kind, place, junk in edits:
        at, lines = place % (len(content) + 1), content.split(b"\n")
        line = place % len(lines)
        if kind == "bytes":
            content = content[:at] + junk + content[at + place % 3 :]
        elif kind == "word":
            content = content[:at].rstrip(b"0123456789.") + junk + content[at:].lstrip(b"0123456789.")
        elif kind == "column":
            parts = [re.split(rb"([ ,;\t]+)", text) for text in lines[line:]]
            for words in parts:
                words[2 * (place // 100 % 5) % (len(words) + 1)] = junk
            content = b"\n".join([*lines[:line], *map(b"".join, parts)])
        elif kind == "line":
            content = b"\n".join([*lines[:line], junk, *lines[line + 1 :]])
        else:
            content = b"\n".join(lines + lines[line:]) if kind == "repeat" else content[:at]
    return content


@pytest.fixture(scope="module")
def attempt(tmp_path_factory):
    path = tmp_path_factory.mktemp("damaged") / "file"

    def attempt(read, text, edits):
        path.write_bytes(mutated(text, edits))
        try:
            return read(path)
        except InputError as error:
            assert edits, error
            assert str(path) in str(error)
            assert "\n" not in str(error)
            assert len(str(error)) < 3000

    return attempt


def read_logs(path):
    return read_well(path, curves=Curves(select="A"))


@settings(max_examples=150)
@given(text=st.sampled_from(WELLS), edits=EDITS)
@pytest.mark.slow
def test_logs(attempt, text, edits):
    if well := attempt(read_logs, text, edits):
        depth, vp, vs, rho = (well.logs[name].values for name in ("depth", "vp", "vs", "rho"))
        assert np.isfinite([depth, vp, vs, rho]).all()
        assert (np.diff(depth) > 0).all()
        assert ((vs > 0) & (vp > 1.15 * vs) & (rho > 0)).all()


@settings(max_examples=100)
@given(text=st.sampled_from(SURVEYS), edits=EDITS)
def test_deviation_surveys(attempt, text, edits):
    if path := attempt(lambda file: read_deviation(file, "well.deviation", STATIONS[4:]), text, edits):
        assert np.isfinite([path.vertical_depth(STATIONS), *path.offsets(STATIONS)]).all()


@settings(max_examples=100)
@given(text=st.sampled_from(SHOTS), edits=EDITS)
def test_checkshots(attempt, text, edits):
    sonic = Checkshot(STATIONS[4:], STATIONS[4:] / 1250)
    if shots := attempt(
        lambda file: read_checkshot(file, "well.checkshot", sonic, np.asarray, "A"), text, edits
    ):
        assert shots.depth.size > 1
        assert np.isfinite([shots.depth, shots.time]).all()
        assert (np.diff([shots.depth, shots.time]) > 0).all()


@pytest.mark.parametrize("junk", [b"1.11" * 2000, b"1e18", b" 1" * 2000, b"*1" * 4000], ids=range(4))
@pytest.mark.parametrize("text", WELLS[::3], ids=["las", "text"])
def test_memory_follows_the_size_of_the_file(attempt, text, junk):
    attempt(read_logs, text, [])  # Imports take memory too.
    tracemalloc.start()
    try:
        attempt(read_logs, text, [("word", len(text) - 99, junk)])
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
