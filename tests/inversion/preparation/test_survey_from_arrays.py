from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.analysis import make_reference, score
from avobench.experiments import model_case
from avobench.geodata import InputError, make_well
from avobench.geodata.errors import InputWarning
from avobench.inversion import Joint, Prestack, SvdPS, make_survey, offsets_to_angles, warp
from avobench.synth import Spread, add_noise, angle_gather, make_earth, offset_gather, ormsby

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.errors.InputWarning")
CASE = model_case({"realisations": 1})
WELL = make_well(*(CASE.well.logs[name].values for name in ("depth", "vp", "vs", "rho")))
EARTH, ANGLES = make_earth(WELL), np.arange(0, 31, 5)
PP = angle_gather(EARTH, "pp", ANGLES, ormsby((5, 10, 80, 110), 0.001), 0.001)
PS = angle_gather(EARTH, "ps", ANGLES, ormsby((2, 4, 30, 50), 0.001), 0.001)


def unnamed(gather):
    return replace(gather, traces=gather.traces.rename(None))


def test_arrays_score_about_as_the_standard_case_does():
    survey = make_survey(EARTH, add_noise(PP, 4), add_noise(PS, 4))
    reference = make_reference(EARTH.in_time(0.001), survey.background)
    ours, standard = (
        score(Joint().invert(given), truth)["correlation"].sel(property="vp_vs", window="long").item()
        for given, truth in ((survey, reference), (CASE.survey, CASE.reference))
    )
    assert ours == pytest.approx(standard, abs=0.015)


def test_the_step_follows_the_pp_gather_whatever_its_leading_dimensions():
    coarse = replace(PP, traces=PP.traces[:, ::2].expand_dims(cdp=3))
    survey = make_survey(EARTH, coarse)
    assert survey.leading == {"cdp": 3}
    xr.testing.assert_identical(survey.time_map, EARTH.in_time(0.002)["ps_time"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: make_survey(WELL, PP), "make_earth"),
        (lambda: make_survey(EARTH, PP.traces), "make_gather"),
        (lambda: make_survey(EARTH, PS, PP), "Give pp, then ps"),
        (lambda: make_survey(EARTH, unnamed(PS), unnamed(PP)), "Give pp, then ps"),
        (lambda: make_survey(EARTH, PP, unnamed(PP)), "given as ps is PP"),
        (lambda: make_survey(make_earth(WELL, top_time=2), PP), "top_time"),
        (lambda: make_survey(EARTH, PP, step=2), "in seconds"),
        (lambda: make_survey(EARTH, PP, background_cut=(10, 5)), "rising"),
        (lambda: make_survey(EARTH, PP, background_cut=(5, 600)), "Nyquist"),
        (lambda: offsets_to_angles(PP), "make_survey"),
        (lambda: offsets_to_angles(CASE.survey, 30), "two angles"),
        (lambda: warp(CASE), "make_survey"),
    ],
)
def test_mistakes_are_refused_in_words(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_gather_that_misses_part_of_the_logs_draws_a_warning():
    with pytest.warns(InputWarning, match="Cut the logs"):
        make_survey(EARTH, replace(PP, traces=PP.traces[:, :300]))


def test_converted_offsets_match_the_angle_gather():
    offsets = offset_gather(EARTH, "pp", Spread(np.arange(0, 700, 20), stretch=False), PP.wavelet, 0.001)
    converted = offsets_to_angles(make_survey(EARTH, offsets), (0, 15)).pp
    assert converted.positions.tolist() == [0, 5, 10, 15]
    assert xr.corr(converted.traces, PP.traces[:4].assign_coords(time=converted.samples)) > 0.99


def test_empty_angle_bins_do_not_hide_that_short_offsets_hold_no_shear():
    near = offset_gather(EARTH, "pp", Spread([0, 50, 100, 150]), PP.wavelet, 0.001)
    estimate = Prestack().invert(offsets_to_angles(make_survey(EARTH, near)))
    assert "holds no shear information" in estimate.attrs["warning"]


def test_offsets_to_angles_keeps_the_places_of_the_cdps():
    gather = offset_gather(EARTH, "pp", Spread([0, 300, 600]), PP.wavelet, 0.001)
    traces = gather.traces.expand_dims(cdp=[1, 2]).assign_coords(inline=("cdp", [7, 8]))
    converted = offsets_to_angles(make_survey(EARTH, replace(gather, traces=traces)))
    assert converted.pp.traces["inline"].values.tolist() == [7, 8]


def test_svd_of_ps_alone_also_warns_of_a_nearly_singular_system():
    narrow = angle_gather(EARTH, "ps", [2, 4, 6], PS.wavelet, 0.001)
    warning = SvdPS(damping=0).invert(make_survey(EARTH, PP, narrow)).attrs["warning"]
    assert "nearly singular" in warning
    assert "only Zs and density" in warning
