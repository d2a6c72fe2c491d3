import numpy as np
import pytest
import xarray as xr

from avobench.analysis import Scoring, make_reference, score
from avobench.analysis.scores import Attempt, score_table
from avobench.geodata.errors import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.errors.InputWarning")

TIME = 1 + np.arange(400) / 1000
WAVE = np.cos(2 * np.pi * 25 * (TIME - 0.9995))


def curves(vp_vs):
    return xr.Dataset({"vp_vs": ("time", vp_vs * np.ones(400))}, {"time": TIME})


def test_metrics_have_their_closed_form_values():
    reference = make_reference(curves(2 + 0.2 * WAVE), curves(2.0), Scoring(edge_ms=0))
    estimate = curves(2 + 0.15 * WAVE).assign(vp_vs_std=("time", np.where(TIME < 1.1, 1.0, 0)))
    scores = score(estimate, reference).sel(property="vp_vs", window="long")
    assert scores["correlation"] == pytest.approx(1)
    assert scores["rmse"] == pytest.approx(0.05 / np.sqrt(2))
    assert scores["error_ratio"] == pytest.approx(0.25)
    assert scores["coverage"] == pytest.approx(0.25)


def test_what_lies_above_the_high_cut_is_not_scored():
    reference = make_reference(curves(2 + 0.2 * WAVE), curves(2.0))
    jitter = np.cos(2 * np.pi * 200 * (TIME - 0.9995))
    assert score(curves(2 + 0.2 * WAVE + jitter), reference)["rmse"].max() < 1e-9


def test_absent_and_constant_properties_score_nan():
    scores = score(curves(2.0), make_reference(curves(2 + 0.2 * WAVE), curves(2.0)))
    assert scores["correlation"].isnull().all()
    assert scores["rmse"].notnull().any("window").values.tolist() == [True] + [False] * 5


def test_windows_follow_the_target_or_else_the_strongest_anomaly():
    log = curves(2 - 0.4 * np.exp(-(((TIME - 1.25) / 0.01) ** 2)))
    windows = make_reference(log, curves(2.0)).windows
    assert windows["long"] == pytest.approx((1.025, 1.374))
    assert windows["short"] == pytest.approx((1.2135, 1.2865))
    assert make_reference(log, curves(2.0), Scoring(), 1.01).windows["short"] == pytest.approx((1, 1.073))


def test_an_interval_shorter_than_its_edges_is_refused():
    with pytest.raises(InputError, match=r"score\.edge_ms"):
        make_reference(curves(2.0), curves(2.0), Scoring(edge_ms=200))


def test_a_reference_is_of_one_place_and_scores_any_number_of_cdps():
    log, background = curves(2 + 0.2 * WAVE), curves(2.0)
    reference = make_reference(log.expand_dims(cdp=[7]), background.expand_dims(cdp=[7]))
    scores = score(curves(2 + 0.1 * WAVE).expand_dims(cdp=[6, 7]), reference)["error_ratio"]
    assert scores.dims == ("property", "window", "cdp")
    np.testing.assert_allclose(scores.sel(property="vp_vs"), 0.5)
    with pytest.raises(InputError, match=r"background\.isel\(cdp=0\)"):
        make_reference(log, background.expand_dims(cdp=[6, 7]))


LOG = xr.Dataset({"zp": ("time", 6e6 + 5e5 * WAVE), "zs": ("time", 3e6 - 2e5 * WAVE)}, {"time": TIME})
SMOOTH = LOG * 0 + LOG.mean()
REFERENCE = make_reference(LOG, SMOOTH)


def in_ms(dataset):
    return dataset.assign_coords(time=1000 * TIME)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LOG["zp"], SMOOTH), "Dataset.*in_time"),
        ((LOG.to_dataframe(), SMOOTH), "Dataset.*in_time"),
        ((LOG, SMOOTH["zp"].values), r"survey\.background"),
        ((LOG.rename(time="depth"), SMOOTH), "coordinate time.*in_time"),
        ((LOG.drop_vars("time"), SMOOTH), "coordinate time"),
        ((LOG.isel(time=slice(0)), SMOOTH), "holds none"),
        ((in_ms(LOG), in_ms(SMOOTH)), "milliseconds"),
        ((LOG.isel(time=slice(None, None, -1)), SMOOTH), "must rise"),
        ((LOG.drop_isel(time=200), SMOOTH.drop_isel(time=200)), "evenly"),
        ((LOG.where(LOG.time != TIME[9]), SMOOTH), "log's zp is NaN"),
        ((LOG, SMOOTH.assign_coords(time=TIME + 0.001)), "same PP times"),
        ((LOG, SMOOTH / 1000), "background's zp is about 0.001 times"),
        ((LOG[["zp"]], SMOOTH[["zs"]]), "share no property"),
        ((LOG, SMOOTH, 1.2), "Scoring"),
        ((LOG, SMOOTH, None, 1200), "target_time"),
        ((LOG, SMOOTH, None, np.nan), "target_time"),
        ((LOG, SMOOTH, Scoring(short_ms=0.073)), "short_ms"),
    ],
)
def test_slips_in_a_reference_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        make_reference(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((REFERENCE, LOG), "estimate must be of type Dataset"),
        ((LOG, LOG), "make_reference"),
        ((LOG.rename(zp="Zp", zs="Zs"), REFERENCE), "holds none of vp_vs"),
        ((LOG.expand_dims(cdp=[]), REFERENCE), "holds none"),
        ((in_ms(LOG), REFERENCE), "same PP times"),
        ((LOG.assign_coords(time=TIME - 1), REFERENCE), "same PP times"),
        ((LOG.isel(time=slice(None, None, 2)), REFERENCE), "200 times"),
        ((LOG / 1e6, REFERENCE), r"kg/\(m2 s\)"),
        ((np.log(LOG), REFERENCE), r"kg/\(m2 s\)"),
    ],
)
def test_slips_in_an_estimate_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        score(*arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: make_reference(SMOOTH, LOG), "log first"),
        (lambda: score(LOG / 0.3048, REFERENCE), "3.28 times"),
        (lambda: score(curves(0.5), REFERENCE), "vp_vs is about 0.25"),
        (lambda: Scoring(edge_ms=0.025), "edge_ms in ms"),
        (lambda: Scoring(high_cut=(0.08, 0.11)), "high_cut in Hz"),
    ],
)
def test_likely_slips_draw_a_warning(call, message):
    with pytest.warns(InputWarning, match=message):
        call()


def test_a_trace_with_a_gap_scores_nan_and_spares_the_others():
    estimate = xr.concat([LOG, LOG.where(LOG.time != TIME[9])], "cdp").assign(zp_std=1.0)
    with pytest.warns(InputWarning, match="NaN in zp"):
        scores = score(estimate, REFERENCE).sel(property="zp", window="long")
    np.testing.assert_array_equal(scores["coverage"], [1, np.nan])


def test_properties_may_have_their_dimensions_in_any_order():
    gain = xr.DataArray([[1, 1.1], [1.2, 1.3]], dims=("cdp", "realisation"))
    estimate = gain * LOG
    mixed = estimate.assign(zs=estimate["zs"].transpose("time", "realisation", "cdp"))
    xr.testing.assert_allclose(score(mixed, REFERENCE), score(estimate, REFERENCE))


def test_a_property_that_the_log_lacks_scores_nan():
    scores = score(LOG, make_reference(LOG[["zp"]], SMOOTH))["rmse"].sel(window="long")
    assert scores.dropna("property")["property"].values.tolist() == ["zp"]


def test_a_reference_has_a_short_repr():
    reference = make_reference(LOG, SMOOTH, target_time=1.2005)
    assert repr(reference) == "<Reference: long 1.025–1.374 s, short 1.164–1.237 s, high-cut 80/110 Hz>"


def test_a_run_records_an_estimate_that_score_would_refuse():
    wild = Attempt("ok", 2.0, (LOG / 1e6).expand_dims("realisation"), LOG["time"])
    table = score_table({"wild": wild, "absent": Attempt("skipped: no")}, REFERENCE, {"realisation": [0]})
    correlations = table["correlation"].sel(property="zp", window="long", realisation=0)
    np.testing.assert_allclose(correlations, [1, np.nan])
    assert table["status"].values.tolist() == ["ok", "skipped: no"]


def test_an_estimate_joined_to_one_with_a_deviation_still_has_no_coverage():
    log = curves(2 + 0.2 * WAVE)
    both = xr.concat([log.assign(vp_vs_std=0.1 * log["vp_vs"]), log], "backend")
    coverage = score(both, make_reference(log, curves(2.0)))["coverage"]
    np.testing.assert_array_equal(coverage.sel(property="vp_vs", window="long"), [1, np.nan])
