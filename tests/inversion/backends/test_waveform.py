from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.analysis import score
from avobench.experiments import model_case
from avobench.geodata import UnsuitableError
from avobench.inversion import Coupled, Joint, Prestack, Waveform

WRONG_MAP = {"registration__shift_ms": 12, "registration__wobble_ms": 6}


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.slow
def test_it_finds_the_share_of_the_multiples_that_the_data_hold(case, share):
    primaries, full = (case(physics=kind, **WRONG_MAP).survey for kind in ("primaries", "full_wave"))
    gathers = {
        mode: one.with_values((1 - share) * one.traces.values + share * other.traces.values)
        for mode, one, other in (("pp", primaries.pp, full.pp), ("ps", primaries.ps, full.ps))
    }
    found = Waveform().invert(replace(primaries, **gathers))["multiples_share"]
    assert float(found.mean()) == pytest.approx(share, abs=0.25)


def test_with_no_share_it_is_coupled(case):
    survey = case(physics="full_wave", realisations=1).survey
    xr.testing.assert_equal(
        Waveform(multiples_share=0).invert(survey)["vp_vs"], Coupled().invert(survey)["vp_vs"]
    )


def test_it_calibrates_ps_under_multiples(case, measure):
    spoiled = case(
        physics="full_wave", realisations=1, faults__ps_gain=2, faults__ps_reversed=True, **WRONG_MAP
    )
    estimate = Waveform().invert(spoiled.survey)
    assert (estimate["ps_gain"] * estimate["ps_polarity"]).item() == pytest.approx(-2, rel=0.2)
    assert estimate["multiples_share"] > 0.6


def test_it_refuses_angles_that_the_recursion_cannot_model(case):
    with pytest.raises(UnsuitableError, match="60°"):
        Waveform().invert(case(well="blocky", realisations=1, pp__angles=(0, 15, 30, 45, 62)).survey)


@pytest.mark.slow
def test_on_real_wells_with_multiples_each_method_gains_and_is_honest(four_wells):
    wells, correlations = four_wells(physics="full_wave"), []
    for backend in (Prestack(), Joint(), Coupled(), Waveform()):
        tables = xr.concat([score(backend.invert(well.survey), well.reference) for well in wells], "well")
        means = tables.sel(window="long").mean(["well", "realisation"])
        correlations.append(means["correlation"].sel(property="vp_vs").item())
        assert np.all(np.abs(means["coverage"].sel(property=["vp_vs", "zp"]) - 0.895) <= 0.075)
    prestack, _, coupled, waveform = correlations
    assert prestack + 0.05 < coupled < waveform - 0.01


def test_splitting_is_not_taken_for_a_phase():
    survey = model_case({"faults.splitting_ms": 20, "realisations": 3}).survey
    estimate = Waveform().invert(survey.select({"realisation": slice(1, None)}))
    np.testing.assert_allclose(estimate["ps_splitting_ms"], 20, atol=2)
