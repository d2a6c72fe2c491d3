from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from avobench.analysis.standings import leads, standings
from avobench.experiments import report, run
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.papers.pieces.standings import edition
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.geodata.wells import downloads
from avobench.inversion import Background, Prestack

RATIOS = {"a": [0.5, 0.9, 0.7], "b": [0.45, 0.8, 0.62], "fails": [0.1, np.nan, 0.1]}
SMALL = """
based_on: leaderboard
settings: {backends: [background, prestack], realisations: 1, acquisition.sample_ms: 4}
sweep: {well: [kronos_1, volve_19A]}
offline: {edition: 'made-up wells, not the suite', wells: [pikes_peak, red_deer]}
cases: {ideal: {}}
findings: [{use: standings.ranks, case: ideal}]
claims: []
"""
MINE = """
class Mine:
    def invert(self, survey):
        from avobench.inversion import Background
        return Background().invert(survey)
"""


@pytest.fixture
def small(avobench, no_figures):
    Path("small.yaml").write_text(SMALL)
    return "experiment=small.yaml"


@pytest.fixture
def inversions(monkeypatch):
    """A list that gains an item whenever prestack runs."""
    calls, invert = [], Prestack.invert
    monkeypatch.setattr(Prestack, "invert", lambda self, survey: calls.append(1) or invert(self, survey))
    return calls


def made_results():
    coords = {"backend": list(RATIOS), "well": ["x", "y", "z"]}
    draws = xr.DataArray(list(RATIOS.values()), coords) + xr.DataArray([-0.01, 0.01], dims="realisation")
    draws = draws.expand_dims(property=["vp_vs"], window=["long"])
    scores = dict.fromkeys(["error_ratio", "correlation", "coverage"], draws)
    return xr.Dataset(scores | {"seconds": xr.DataArray(np.full((3, 3), 4.0), coords)})


def test_intervals_are_across_wells_and_a_failure_forfeits_the_rank():
    table = standings(made_results()).set_index("backend")
    assert table.index.tolist() == ["b", "a", "fails"]
    assert table["rank"].isna().tolist() == [False, False, True]
    row = table.loc["a"]
    interval = stats.ttest_1samp(RATIOS["a"], 0).confidence_interval()
    assert row["error_ratio"] + row["error_ratio_margin"] == pytest.approx(interval.high)
    assert (row["worst_well"], row["seconds_a_gather"], table.loc["fails", "wells_scored"]) == ("y", 2, 2)


def test_leads_are_paired_by_well():
    (row,) = leads(made_results()).to_dict("records")
    interval = stats.ttest_rel(RATIOS["a"], RATIOS["b"]).confidence_interval()
    assert row["lead"] - row["lead_margin"] == pytest.approx(interval.low)
    assert (row["backend"], row["over"], row["wells_won"], row["significant"]) == ("b", "a", 3, True)


def test_every_backend_meets_every_well_in_each_scenario(tmp_path):
    evidence = Evidence(load_experiment("leaderboard"), {}, {}, tmp_path)
    assert list(evidence.experiment.cases) == ["ideal", "misregistered", "full_wave", "field"]
    for case in evidence.experiment.cases:
        assert evidence.sweep(case).keys == {"well": list(downloads.PUBLIC_WELLS)}
        assert set(evidence.study(case).backends) == set(BACKENDS)


@pytest.mark.parametrize(
    ("keys", "swept", "expected"),
    [
        ({"compute.workers": 2, "backends.mine": Background(), "realisations": 3}, {}, "suite v1"),
        ({"backends": ["joint"]}, {"well": ["suite"]}, "suite v1"),
        ({"noise": {"snr": 8}}, {"seed": [1, 2]}, "suite v1; altered: noise.snr, seed"),
        ({"backends.joint.ps_weight": 2}, {}, "suite v1; altered: backends.joint.ps_weight"),
        ({"backends.joint": Background()}, {}, "suite v1; altered: backends.joint"),
        ({}, {"well": ["kronos_1"]}, "own choice of wells, not the suite"),
    ],
)
def test_only_the_standard_run_bears_the_suites_name(tmp_path, keys, swept, expected):
    assert edition(Evidence(load_experiment("leaderboard"), keys, swept, tmp_path)) == expected


def test_offline_it_tries_once_and_every_exhibit_says_so(avobench, small, monkeypatch):
    tries, download = [], downloads._download
    monkeypatch.setattr(downloads, "_download", lambda *given: tries.append(1) or download(*given))
    code, output, errors = avobench("run", small, "out=o")
    assert (code, len(tries)) == (0, 1)
    assert "falls back on built-in" in errors
    assert "not the suite" in " ".join(output.split())
    assert report("o")["well"].values.tolist() == ["pikes_peak", "red_deer"]
    for name in ("leaderboard", "standings", "paired_differences"):
        assert set(pd.read_csv(f"o/tables/{name}.csv")["edition"]) == {"made-up wells, not the suite"}


@pytest.mark.usefixtures("suite_cache")
def test_one_argument_adds_a_backend_and_the_others_are_reused(avobench, small, inversions):
    assert avobench("run", small, "out=o")[0] == 0
    first, estimate = report("o"), xr.load_dataset("o/cases/ideal/traces/0001.nc", group="estimates/prestack")
    Path("mine.py").write_text(MINE)
    assert avobench("run", small, "backends.my_longer_name._target_=mine.py:Mine", "out=o")[0] == 0
    assert report("o")["backend"].values.tolist() == ["background", "prestack", "my_longer_name"]
    third = run({"experiment": "small.yaml", "backends.object": Background()}, out="o")
    assert len(inversions) == 2
    xr.testing.assert_equal(third.sel(backend=["background", "prestack"]), first)
    assert xr.load_dataset("o/cases/ideal/traces/0001.nc", group="estimates/prestack").identical(estimate)
    table = pd.read_csv("o/tables/leaderboard.csv", index_col="backend")
    assert table.loc["object", "ideal: error ratio"] == "1.00 ± 0.00"
    assert set(table["edition"]) == {"a variant of leaderboard"}
    assert all(credit in Path("o/report.html").read_text() for credit in ("Geoscience Australia", "Equinor"))


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("change", [{"seed": 1}, {"backends.prestack.snr": 2}, {"well.seed": 1}])
def test_a_result_of_other_settings_is_not_reused(tmp_path, inversions, change):
    keys = {"well": "red_deer", "backends": ["prestack"], "realisations": 1, "acquisition.sample_ms": 4}
    run(keys, out=tmp_path)
    run(keys | change, out=tmp_path)
    assert len(inversions) == 2


def test_the_first_releases_pieces_still_work(avobench):
    Path("old.yaml").write_text("""
description: as first released
cases: {exact: {settings: {backends: [background, prestack], realisations: 2}, sweep: {well: [red_deer]}}}
figures: [{name: time, caption: '', piece: {use: leaderboard.accuracy_against_time, case: exact}}]
tables: [{name: ranks, caption: '', piece: {use: leaderboard.ranking, cases: {exact: exact map}}}]
""")
    assert avobench("run", "experiment=old.yaml", "out=o")[0] == 0
    assert pd.read_csv("o/tables/ranks.csv")["backend"].tolist() == ["prestack", "background"]
