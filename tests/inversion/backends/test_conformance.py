"""What every backend must do."""

from copy import deepcopy
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
import xarray as xr

from avobench import inversion
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.geodata import InputError, UnsuitableError, make_estimate


@pytest.fixture(params=BACKENDS)
def backend(request):
    return getattr(inversion, BACKENDS[request.param].class_name)()


@pytest.fixture
def short(case):
    return case(well__top=640, well__base=900, acquisition__sample_ms=2)


def with_traces(survey, change):
    return replace(
        survey, **{m: replace(g, traces=change(g.traces)) for m, g in (("pp", survey.pp), ("ps", survey.ps))}
    )


@pytest.mark.slow
def test_returns_labelled_finite_properties_and_leaves_the_survey_alone(backend, short):
    before = deepcopy(short.survey)
    estimate = backend.invert(short.survey)
    assert isinstance(backend, inversion.Backend)
    assert estimate["zs"].dims == ("realisation", "time")
    np.testing.assert_array_equal(estimate["time"], short.survey.time)
    assert all("units" in variable.attrs for variable in estimate.data_vars.values())
    assert np.isfinite(estimate[["zs", "rho"]].to_array()).all()
    assert short.survey.pp.traces.identical(before.pp.traces)
    assert short.survey.ps.traces.identical(before.ps.traces)
    assert short.survey.background.identical(before.background)
    with pytest.raises(FrozenInstanceError):
        backend.setting = 1


@pytest.mark.slow
def test_learns_from_the_data(backend, case, measure):
    clean = case(well__top=640, well__base=900, noise__snr=np.inf)
    ratio = measure(backend, clean, "error_ratio", "zs")
    assert ratio == pytest.approx(1) if isinstance(backend, inversion.Background) else ratio < 0.9


@pytest.mark.slow
def test_a_gather_gets_the_same_answer_alone_as_among_others(backend, short):
    survey = with_traces(short.survey, lambda traces: traces * xr.DataArray([1, 0.5], dims="realisation"))
    together = backend.invert(survey)["zs"][1]
    np.testing.assert_allclose(backend.invert(survey.select({"realisation": 1}))["zs"], together, rtol=1e-4)


@pytest.mark.slow
def test_each_cdp_has_its_own_background(backend, short):
    survey = with_traces(short.survey, lambda traces: traces.expand_dims(cdp=[7, 8], axis=1))
    background = survey.background.expand_dims(cdp=[7, 8]).copy(deep=True)
    for name in ("zp", "zs", "rho"):
        background[name].values[1] *= 1.1
    estimate = backend.invert(
        replace(survey, background=background, time_map=survey.time_map.expand_dims(cdp=[7, 8]))
    )
    assert estimate["zs"].dims == ("realisation", "cdp", "time")
    # The warp's search ends within some microseconds of its peak, at a point that rounding decides.
    rtol = 3e-3 if isinstance(backend, inversion.JointWarped) else 1e-3
    np.testing.assert_allclose(estimate["zs"].sel(cdp=8) / estimate["zs"].sel(cdp=7), 1.1, rtol=rtol)


@pytest.mark.slow
def test_the_unit_of_amplitude_does_not_matter(backend, short):
    loud = with_traces(short.survey, lambda traces: traces * 1000)
    loud = replace(
        loud, **{m: replace(g, wavelet=g.wavelet.scaled(1000)) for m, g in (("pp", loud.pp), ("ps", loud.ps))}
    )
    np.testing.assert_allclose(backend.invert(loud)["zs"], backend.invert(short.survey)["zs"], rtol=1e-4)


@pytest.mark.slow
def test_missing_samples_get_no_weight(backend, short, measure):
    def mute(traces):
        early = traces["time"] < traces["time"][traces.sizes["time"] // 3]
        return traces.where((traces["angle"] != 10) & ~(early & (traces["angle"] == 30)))

    muted = replace(short, survey=with_traces(short.survey, mute))
    assert measure(backend, muted, "error_ratio", "zs") < measure(backend, short, "error_ratio", "zs") + 0.2


def test_a_gather_with_no_live_sample_returns_the_background(backend, short, case):
    if isinstance(backend, inversion.MapOnly):  # it reads the log from an exact map
        short = case(well__top=640, well__base=900, acquisition__sample_ms=2, registration="smooth")
    estimate = backend.invert(
        with_traces(short.survey, lambda traces: traces.where(traces["realisation"] == 0))
    )
    np.testing.assert_allclose(estimate["zs"][1], short.survey.background["zs"], rtol=5e-3)


def test_without_ps_data_it_runs_or_says_why_not(backend, short):
    try:
        estimate = backend.invert(replace(short.survey, ps=None))
    except UnsuitableError as reason:
        assert "PS" in str(reason)
    else:
        assert np.isfinite(estimate["zs"]).all()


def test_a_gather_or_a_case_in_place_of_a_survey_is_refused(backend, short):
    for wrong in (short.survey.pp, short):
        with pytest.raises(InputError, match="make_survey"):
            backend.invert(wrong)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda logs: [logs.T], "shape"),
        (lambda logs: [logs[0]], "shape"),
        (lambda logs: [np.exp(logs)], "natural logarithms"),
        (lambda logs: [logs - logs], "background included"),
        (lambda logs: [logs - np.log(1000)], "in SI"),
        (lambda logs: [logs, {"misfit": np.ones(3)}], "one a gather"),
        (lambda logs: [logs, None, logs], "moments"),
    ],
)
def test_make_estimate_refuses_what_cannot_be_an_answer(short, arguments, message):
    with pytest.raises(InputError, match=message):
        make_estimate(short.survey, *arguments(short.survey.log_background))
