from dataclasses import replace

import numpy as np

from avobench.experiments import model_case
from avobench.geodata import Well
from avobench.inversion import Joint
from avobench.synth.strata import Bed, Rock, layered_logs


def test_a_map_that_is_wrong_in_one_window_of_a_long_trace_draws_the_warning():
    well = Well("long", layered_logs([Bed(1000, Rock(3000, 2.0, 2300, 0.08))], 4500, 0))
    survey = model_case({"well": well, "realisations": 1, "acquisition.sample_ms": 2}).survey
    assert "warning" not in Joint().invert(survey).attrs
    late = 0.012 * np.interp(survey.time, survey.time[-1] - np.array([0.4, 0.3]), [0, 1])
    estimate = Joint().invert(replace(survey, time_map=survey.time_map + late))
    assert "PS does not agree" in estimate.attrs["warning"]
