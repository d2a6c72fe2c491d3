from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.experiments import model_case
from avobench.inversion import Prestack

CASES = {
    "standard": {},
    "clean": {"noise.snr": np.inf},
    "multiples": {"physics": "full_wave", "noise.snr": 8},
    "one stack": {"pp.angles": [20]},
    "muted offsets": {"pp.axis": "offset", "conditioning.to_angles": True},
    "long": {"pp.frequencies": [10, 20, 150, 200]},
}


@pytest.mark.parametrize("keys", CASES.values(), ids=CASES)
def test_gathers_with_a_background_each_get_the_answers_that_they_get_alone(keys):
    survey = model_case({"realisations": 3, "acquisition.sample_ms": 2} | keys).survey
    random, time = np.random.default_rng(0), survey.background["time"]
    background = survey.background.expand_dims(realisation=3).copy(deep=True)
    for name in ("zp", "zs", "rho"):
        background[name] *= 1 + 0.08 * np.sin(
            20 * time + xr.DataArray(random.uniform(0, 6, 3), dims="realisation")
        )
    survey = replace(survey, background=background)
    together = Prestack().invert(survey)
    for index, one in enumerate(survey.each_gather()):
        alone = Prestack().invert(one)
        for name in alone:
            np.testing.assert_allclose(together[name][index], alone[name], rtol=2e-4, err_msg=name)
