import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from avobench.geodata import Curves, InputError, read_well
from avobench.geodata.wells.las_writer import write_las
from avobench.synth.made_up_wells import MADE_UP_WELLS

DEPTH = 1000 + np.arange(800) / 4
NOISE = np.random.default_rng(3).normal(size=(3, 800))
ROUGH = gaussian_filter1d(NOISE, 2) * 2.5
BLOCKY = NOISE[:, np.searchsorted([1003, 1005, 1030, 1034, 1036, 1070, 1078, 1120, 1125, 1131, 1160], DEPTH)]


@pytest.fixture
def read(tmp_path):
    def read(variation, top=None, base=None, **curves):
        rows = np.c_[DEPTH, [100, 200, 2.3] + variation.T * [5, 12, 0.05]]
        header = "MD (m),DT (us/ft),DTS (us/ft),RHOB"
        np.savetxt(tmp_path / "well.csv", rows, "%.3f", ",", header=header, comments="")
        return read_well(tmp_path / "well.csv", top=top, base=base, curves=Curves(**curves))

    return read


def damaged(curves, rise, samples=49):
    variation = ROUGH.copy()
    variation[curves, 200 : 200 + samples] = np.linspace(3, 3 + rise, samples)
    return variation


@pytest.mark.parametrize("curves", [[0], [1], [2], [0, 1, 2]])
@pytest.mark.parametrize("rise", [0, 1.3])
def test_a_stuck_or_straight_curve_is_a_gap(read, curves, rise):
    well = read(damaged(curves, rise))
    assert well.logs.depth[[0, -1]].values.tolist() == [1062.25, 1199.75]
    assert "(stuck or a straight line) at 1050.0–1062.0 m" in " ".join(well.notes)


def test_a_refusal_names_the_cause_and_the_key_keeps_the_samples(read):
    with pytest.raises(InputError, match=r"density \(stuck.*1050\.0–1062\.0 m.*well\.max_flat=null"):
        read(damaged([2], 0), top=1010, base=1100)
    for options in ({"max_flat": None}, {"max_flat": 15}, {"max_gap": 15}):
        assert read(damaged([2], 0), **options).logs.depth.size == 800


@pytest.mark.parametrize(
    "variation",
    [
        damaged([0], 0, samples=39),
        BLOCKY,
        BLOCKY + (DEPTH - 1100) / 100,
        uniform_filter1d(BLOCKY, 12),
        gaussian_filter1d(NOISE, 60) * 10,
        np.r_[ROUGH[:2], BLOCKY[2:]],
        np.r_[ROUGH[:2], 0 * ROUGH[2:]],
    ],
)
def test_short_runs_and_made_up_logs_are_kept(read, variation):
    assert read(variation).logs.depth.size == 800


@pytest.mark.parametrize("name", MADE_UP_WELLS)
def test_built_in_wells_read_back_whole(tmp_path, name):
    well = MADE_UP_WELLS[name].well(name, 0)
    write_las(tmp_path / "well.las", well)
    assert read_well(tmp_path / "well.las").logs.depth.size == well.logs.depth.size
