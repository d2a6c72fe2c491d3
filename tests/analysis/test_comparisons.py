import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from avobench.analysis import compare
from avobench.analysis.comparisons import break_evens
from avobench.analysis.views import View
from avobench.geodata import InputError, InputWarning


def results(seed=0, **swept):
    coords = {
        **swept,
        "backend": ["prestack", "joint"],
        "property": ["vp_vs"],
        "window": ["long"],
        "realisation": range(5),
    }
    values = np.random.default_rng(seed).uniform(0.3, 1, [len(one) for one in coords.values()])
    return xr.Dataset({"error_ratio": (list(coords), values)}, coords)


def interval(first, second):
    return stats.ttest_rel(np.ravel(first), np.ravel(second)).confidence_interval()


def test_one_well_is_paired_by_draw_at_each_swept_value():
    scores = results(snr=[2, 4])
    table, at = compare(scores, against="prestack"), scores["error_ratio"].sel(snr=4)
    assert table[["snr", "backend", "pairs"]].values.tolist() == [[2, "joint", 5], [4, "joint", 5]]
    np.testing.assert_allclose(table.loc[1, ["low", "high"]].tolist(), interval(at[1], at[0]))


def test_several_wells_are_the_samples_and_a_failure_is_never_averaged_away():
    scores = results(well=list("abc"), seed=1)
    means = scores["error_ratio"].mean("realisation")
    row = compare(scores).iloc[0]
    np.testing.assert_allclose(row[["low", "high"]].tolist(), interval(means[:, 1], means[:, 0]))
    scores["error_ratio"][0, 1, ..., 0] = np.nan
    assert np.isnan(compare(scores)["difference"].item())


def test_two_runs_are_paired_by_label_and_not_by_position():
    first, second = results(0, well=list("abc")), results(1, well=list("cbad"))
    with pytest.warns(InputWarning, match="differ in well"):
        row = compare(first, second).set_index("backend").loc["joint"]
    means = [
        one["error_ratio"].sel(backend="joint", well=list("abc")).mean("realisation")
        for one in (first, second)
    ]
    np.testing.assert_allclose(row[["low", "high"]].tolist(), interval(*means))
    with pytest.raises(InputError, match="share no well"):
        compare(first, results(well=["z"]))


def test_one_pair_has_no_interval_and_wrong_names_are_refused():
    row = compare(results().isel(realisation=[0])).iloc[0]
    assert np.isnan(row["low"]) and not row["significant"]
    for keys, message in (
        ({"against": "jiont"}, "Did you mean joint"),
        ({"window": "short"}, "window=short"),
    ):
        with pytest.raises(InputError, match=message):
            compare(results(), **keys)


def test_break_even_points_are_interpolated_and_noise_makes_none():
    scores = results(shift=[8.0, 0, 4, 12])
    assert not [line for line in break_evens(scores, View(), "prestack") if "prestack" in line]
    scores["error_ratio"][:, 0] = 0.8
    scores["error_ratio"][:, 1] = 0.3 + 0.1 * scores["shift"]
    assert break_evens(scores, View(), "prestack") == [
        "joint breaks even with prestack at shift ≈ 5 (between 4 and 8), and is better below that.",
        "joint breaks even with the background at shift ≈ 7 (between 4 and 8), and is better below that.",
    ]


def test_a_run_of_one_well_is_compared_with_that_well_alone():
    many, one = results(0, well=list("abc")), results(1).assign_attrs(well="b")
    expected = compare(many.sel(well="b"), one)
    assert expected["pairs"].tolist() == [5, 5]
    for swept in (many, many.rename(well="well.name")):
        with pytest.warns(InputWarning, match="differ in well"):
            pd.testing.assert_frame_equal(compare(swept, one), expected)
    assert (compare(many, many.rename(well="well.name"))["difference"] == 0).all()
    with pytest.raises(InputError, match="share no well"):
        compare(many, one.assign_attrs(well="z"))
    with pytest.warns(InputWarning, match="different wells, a and b"):
        compare(many.sel(well="a"), one)


@pytest.mark.parametrize("key", ["well", "well.pseudo", "seed"])
def test_samples_that_only_one_run_has_are_never_paired_with_the_same_score(key):
    with pytest.raises(InputError, match=f"Only one of the two runs sweeps {key}"):
        compare(results(), results(1).expand_dims({key: [0, 1, 2]}))


def test_two_selected_backends_give_one_row():
    scores = results()
    table = compare(scores.sel(backend="joint"), scores.sel(backend="prestack"))
    pd.testing.assert_frame_equal(table, compare(scores).drop(columns="backend"))
