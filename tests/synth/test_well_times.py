import numpy as np
import pytest

from avobench.geodata.errors import InputError
from avobench.geodata.well import Well, make_logs
from avobench.synth.earth import make_earth, vertical_times
from avobench.synth.well_times import hang_well, shifted

DEPTH = np.arange(1000.0, 1401)
WELL = Well(
    "uniform", make_logs(DEPTH, *(np.full(DEPTH.size, v) for v in (2500.0, 1250.0, 2300.0))), target=1200
)
SHOTS = "MD (m),TWT (ms)\n0,0\n900,900\n1100,1068\n1300,1236\n"


def hang(tmp_path, deviation=None, checkshot=None, top_time=None):
    files = {"deviation": deviation, "checkshot": checkshot}
    for name, text in files.items():
        (tmp_path / name).write_text(text or "")
    paths = {name: text and str(tmp_path / name) for name, text in files.items()}
    return hang_well(WELL, **paths, backus_length=3, top_time=top_time, top_ps_time=None)


def test_without_files_the_earth_is_the_vertical_one(tmp_path):
    assert hang(tmp_path).logs.drop_vars("measured_depth").identical(make_earth(WELL).logs)


def test_a_slanted_well_is_thinner_in_depth_and_time(tmp_path):
    earth = hang(tmp_path, deviation="0 60 10\n1500 60 10\n")
    assert earth.curve("depth") == pytest.approx(DEPTH / 2)
    assert earth.curve("measured_depth") == pytest.approx(DEPTH)
    assert np.ptp(earth.curve("time")) == pytest.approx(0.16)
    assert earth.target_time == pytest.approx(earth.curve("time")[200])


def test_drift_meets_the_levels_and_keeps_the_logs_and_vp_vs(tmp_path):
    earth = hang(tmp_path, checkshot=SHOTS)
    assert earth.curve("time")[::100] == pytest.approx([0.988, 1.068, 1.152, 1.236, 1.316])
    assert earth.target_time == pytest.approx(1.152)
    assert earth.curve("vp") == pytest.approx(2500)
    assert earth.curve("ps_time") == pytest.approx(1.5 * earth.curve("time"))
    assert vertical_times(earth.overburden)[0][-1] == pytest.approx(0.988, abs=0.01)


def test_a_top_time_beats_the_checkshot(tmp_path):
    assert hang(tmp_path, checkshot=SHOTS, top_time=2).curve("time")[[0, -1]] == pytest.approx([2, 2.328])


def test_a_level_well_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"runs level.*well\.base"):
        hang(tmp_path, deviation="0 0 0\n1200 90 0\n1500 90 0\n")


def test_each_mode_has_its_own_shift():
    earth = make_earth(WELL)
    later = shifted(earth, 0.01, -0.02)
    assert later.curve("time") - earth.curve("time") == pytest.approx(0.01)
    assert later.curve("ps_time") - earth.curve("ps_time") == pytest.approx(-0.02)
    assert later.target_time == pytest.approx(earth.target_time + 0.01)
