"""What the experiments on weighted stacking and damped SVD take from their papers."""

import numpy as np
import pytest

from avobench.experiments.papers.definition import load_experiment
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


def test_the_pikes_peak_look_alike_has_no_coal():
    assert COAL not in [bed.rock for bed in MADE_UP_WELLS["pikes_peak"].beds]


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
