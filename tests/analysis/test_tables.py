import numpy as np
import pytest
import xarray as xr

from avobench.analysis import make_reference, score, summary, tidy
from avobench.geodata import InputError

TIME = 1 + np.arange(400) / 1000
WAVE = xr.DataArray(np.cos(2 * np.pi * 25 * (TIME - 0.9995)), {"time": TIME})
REFERENCE = make_reference(xr.Dataset({"vp_vs": 2 + 0.2 * WAVE}), xr.Dataset({"vp_vs": 2 + 0 * WAVE}))


def scores(error_ratio, dims=()):
    ratio = xr.DataArray(error_ratio, dims=dims)
    return score(xr.Dataset({"vp_vs": 2 + 0.2 * (1 - ratio) * WAVE}), REFERENCE)


def test_one_score_is_one_row():
    (row,) = summary(scores(0.25)).to_dict("records")
    assert (row["Vp/Vs r, long"], row["Vp/Vs error"], row["Zp error"]) == ("1.000", "0.25", "–")


def test_realisations_are_averaged_and_cdps_get_rows():
    table = summary(scores([[0.1, 0.5], [0.3, 0.7]], ("realisation", "cdp")).assign_coords(cdp=[7, 9]))
    assert table[["cdp", "Vp/Vs error"]].values.tolist() == [["7", "0.20"], ["9", "0.60"]]


def test_named_scores_keep_their_order_whatever_their_realisations():
    named = {
        "z": scores(0.5),
        "a": scores([0.1, 0.3], "realisation"),
        "m": scores([0.6, 0.7, 0.8], "realisation"),
    }
    rows = summary(named)[["backend", "Vp/Vs error"]].values.tolist()
    assert rows == [["z", "0.50"], ["a", "0.20"], ["m", "0.70"]]
    table = tidy(named).query("backend == 'a' and property == 'vp_vs' and window == 'long'")
    np.testing.assert_allclose(table["error_ratio"], [0.1, 0.3, np.nan])


@pytest.mark.parametrize("table", [summary, tidy])
@pytest.mark.parametrize("wrong", [REFERENCE.log, {"a": REFERENCE.log}, {}, [scores(0.5)], "results.nc"])
def test_what_holds_no_scores_is_refused(table, wrong):
    with pytest.raises(InputError, match="holds no scores"):
        table(wrong)


def test_a_selection_or_a_named_run_gets_a_remedy():
    with pytest.raises(InputError, match="use tidy"):
        summary(scores(0.5).sel(window="long"))
    with pytest.raises(InputError, match="without a mapping"):
        tidy({"run": scores(0.5).expand_dims(backend=["joint"])})
