import numpy as np
import pytest
import xarray as xr

from avobench.analysis import Scoring, make_reference, score
from avobench.geodata import InputError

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
