"""What the experiments on weighted stacking and damped SVD take from their papers."""

from itertools import pairwise

import numpy as np
import pytest

from avobench.experiments import model_case
from avobench.experiments.cases.training import _is_same_well
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.settings.data_keys import WellSettings
from avobench.geodata import make_well
from avobench.inversion.by_depth.log_conditioning import log_condition_numbers
from avobench.synth import Spread, make_earth
from avobench.synth.made_up_wells import COAL, MADE_UP_WELLS


def test_the_logs_condition_number_is_that_of_straight_rays_in_uniform_rock():
    depth, offsets = np.arange(0.0, 601), np.array([0.0, 200, 400, 600, 2000])
    earth = make_earth(make_well(depth, *(np.full(depth.size, value) for value in (3000, 1500, 2300))))
    number = log_condition_numbers(earth, {"pp": Spread(offsets)}, ["zp", "zs", "rho"])[500]
    angle = np.arctan(offsets[:-1] / 2 / float(number["depth"]))  # the last offset is muted
    sin2, tan2 = np.sin(angle) ** 2, np.tan(angle) ** 2
    assert number == pytest.approx(np.linalg.cond(np.c_[(1 + tan2) / 2, -sin2, (sin2 - tan2) / 2]), rel=0.01)


def test_the_pikes_peak_look_alikes_differ_by_two_coals_and_never_train_each_other():
    plain, coals = (MADE_UP_WELLS[name].beds for name in ("pikes_peak", "pikes_peak_coals"))
    assert [bed.rock for bed in coals if bed.rock != COAL] == [bed.rock for bed in plain]
    assert [below.top - bed.top for bed, below in pairwise(coals) if bed.rock == COAL] == [1.5, 2]
    assert _is_same_well(WellSettings(name="pikes_peak"), WellSettings(name="pikes_peak_coals"))


def test_a_pick_tied_to_the_synthetic_follows_the_data():
    """Half of the PS energy arrives late, so its events lie half of that delay below the log's times."""
    keys = {"well": "blocky", "noise.snr": 20, "realisations": 2, "faults.splitting_ms": 8}
    keys |= {
        "registration": "horizon",
        "registration.horizon_depths": [640],
        "registration.correlate_ms": 100,
    }
    case = model_case(keys)
    at = case.earth.logs.interp(depth=640)
    late = case.survey.time_map.interp(time=float(at["time"])).values - float(at["ps_time"])
    np.testing.assert_allclose(
        late, 0.004 * float(at["ps_time"]) / case.earth.curve("ps_time")[-1], atol=4e-4
    )


def test_pikes_peak_is_flattened_on_the_waseca_and_not_given_the_exact_map(tmp_path):
    case = model_case(Evidence(load_experiment("pikes_peak"), {}, {}, tmp_path).study("restored"))
    logs = case.earth.logs.interp(depth=np.arange(210.0, 630))
    error = abs(case.survey.time_map.interp(time=logs["time"]) - logs["ps_time"])
    assert error.sel(depth=486).max() < 0.001 < error.max()


def test_the_planted_shift_is_none_of_those_scanned():
    experiment = load_experiment("depth_shift_scan")
    planted = experiment.settings["registration.shift_depth"]
    assert planted % 1
    assert planted not in experiment.cases["line"].settings["backends.stack_joint.shifts"]


@pytest.mark.parametrize(
    ("name", "count"),
    [("damped_svd", 4), ("weighted_stacking", 44), ("pikes_peak", 12), ("depth_shift_scan", 0)],
)
def test_every_figure_of_the_paper_is_listed_once(name, count):
    experiment = load_experiment(name)
    listed = [shown for one in (*experiment.figures, *experiment.not_redrawn) for shown in one.shows]
    assert sorted(listed) == sorted(f"Figure {number + 1}" for number in range(count))
