from dataclasses import replace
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

SCENARIOS = ["ideal", "misregistered", "full_wave", "field"]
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


def test_every_backend_meets_every_well_blind_in_each_scenario(tmp_path):
    evidence = Evidence(load_experiment("leaderboard"), {}, {}, tmp_path)
    assert [case for case, spec in evidence.experiment.cases.items() if not spec.repeats] == SCENARIOS
    for case in SCENARIOS:
        study = evidence.study(case)
        assert evidence.sweep(case).keys == {"well": list(downloads.PUBLIC_WELLS), "seed": [0, 1]}
        assert set(study.backends) == set(BACKENDS)
        told = study.well.surround_ms, study.registration.source, study.trends, study.realisations
        assert told == (300, "smooth", "generic", 1)


def test_the_first_edition_keeps_its_settings(tmp_path):
    evidence = Evidence(load_experiment("leaderboard_v1"), {}, {}, tmp_path)
    assert (list(evidence.experiment.cases), edition(evidence)) == (SCENARIOS, "suite v1")
    study = evidence.study("misregistered")
    assert (study.well.surround_ms, study.registration.source, study.trends) == (0, "log", "well")
    assert (study.realisations, study.registration.shift_ms, study.registration.wobble_ms) == (3, 12, 6)


def test_own_trends_repeat_a_scenario_and_never_reach_a_users_backend(tmp_path):
    keys = {"backends.mine": Background(), "backends.joint.ps_weight": 2, "noise.snr": 8}
    evidence = Evidence(load_experiment("leaderboard"), keys, {}, tmp_path)
    blind, told = evidence.study("field"), evidence.study("field_own_trends")
    assert list(told.backends) == ["prestack", "joint", "coupled", "waveform"]
    assert told == replace(
        blind, trends="well", backends={name: blind.backends[name] for name in told.backends}
    )


def test_a_users_key_wins_over_a_drawn_one(tmp_path):
    evidence = Evidence(load_experiment("leaderboard"), {"faults.ps_gain": 2}, {}, tmp_path)
    study = evidence.study("field")
    assert study.faults.ps_gain == 2
    assert "faults.ps_gain" not in study.drawn
    assert "faults.ps_phase_deg" in study.drawn


@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_the_tables_give_three_properties_and_the_gain_from_own_trends(tmp_path):
    keys = {
        "experiment": "leaderboard_quick",
        "well": "red_deer",
        "well.surround_ms": 60,
        "physics": "primaries",
    }
    run(keys | {"backends": ["map_only", "prestack"], "acquisition.sample_ms": 4}, out=tmp_path)

    def ratio(case, name="vp_vs"):
        results = xr.load_dataset(tmp_path / "cases" / case / "results.nc")
        return results["error_ratio"].sel(backend="prestack", property=name, window="long").item()

    row = pd.read_csv(tmp_path / "tables/own_trends.csv").set_index("scenario").loc["field"]
    assert (row["generic"], row["own"]) == pytest.approx((ratio("field"), ratio("field_own_trends")))
    assert row["gain"] == pytest.approx(row["generic"] - row["own"])
    assert row["gain"] != 0
    table = pd.read_csv(tmp_path / "tables/properties.csv", index_col="backend")
    expected = ", ".join(f"{ratio('ideal', name):.2f}" for name in ("vp_vs", "zp", "rho"))
    assert table.loc["prestack", "ideal: Vp/Vs, Zp, ρ"] == expected
    assert list(pd.read_csv(tmp_path / "tables/standings.csv")["scenario"].unique()) == SCENARIOS


@pytest.mark.parametrize(
    ("keys", "swept", "expected"),
    [
        ({"compute.workers": 2, "backends.mine": Background(), "realisations": 1}, {}, "suite v2"),
        ({"backends": ["joint"]}, {"well": ["suite"]}, "suite v2"),
        ({"noise": {"snr": 8}}, {"seed": [1, 2]}, "suite v2; altered: noise.snr, seed"),
        ({"realisations": 3}, {}, "suite v2; altered: realisations"),
        ({"backends.joint.ps_weight": 2}, {}, "suite v2; altered: backends.joint.ps_weight"),
        ({"backends.joint": Background()}, {}, "suite v2; altered: backends.joint"),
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
@pytest.mark.slow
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
