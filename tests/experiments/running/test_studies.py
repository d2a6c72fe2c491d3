"""Designs, reuse, what a report leads with, and training."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from avobench.analysis import sensitivity
from avobench.experiments import Study, model_case, report, run
from avobench.experiments.cases.training import likeness
from avobench.experiments.preparing.well import load_well
from avobench.experiments.settings.data_keys import WellSettings
from avobench.geodata import InputError, make_well
from avobench.geodata.wells.downloads import PUBLIC_WELLS
from avobench.inversion import Prestack

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = {"realisations": 2, "acquisition.sample_ms": 4, "backends": ["prestack"]}
WORDS = ("realisations=1", "acquisition.sample_ms=4", "backends=[prestack,joint]")
DESIGN = {"noise.snr": (1, 100, "log"), "wavelet": ["ricker", "butterworth"], "well.seed": (0, 3)}


@pytest.fixture
def draws(monkeypatch):
    """The number of draws in each survey that prestack inverts."""
    counts, invert = [], Prestack.invert
    monkeypatch.setattr(
        Prestack, "invert", lambda self, s: counts.append(s.leading["realisation"]) or invert(self, s)
    )
    return counts


def same_scores(first, second):
    xr.testing.assert_allclose(*(one.drop_vars("seconds") for one in (first, second)), rtol=1e-5)


def test_a_design_fills_its_ranges_and_is_extended_without_repeating_a_point(tmp_path, draws):
    few = run(Study().updated(QUICK), design=DESIGN, points=3, out=tmp_path)
    more = run(QUICK, design=DESIGN, points=8, out=tmp_path)
    assert len(draws) == 8
    xr.testing.assert_equal(more.isel(point=slice(3)), few)
    assert sorted((4 * np.log10(more["noise.snr"].values)).astype(int)) == list(range(8))
    assert sorted(more["well.seed"].values) == [0, 0, 1, 1, 2, 2, 3, 3]
    assert (more["wavelet"] == "ricker").sum() == 4
    point = more.isel(point=5)
    alone = run(QUICK | {key: point[key].item() for key in DESIGN}, out=tmp_path / "one")
    np.testing.assert_allclose(point["rmse"], alone["rmse"])
    xr.testing.assert_equal(report(tmp_path), more)


@pytest.mark.slow
def test_a_design_on_the_command_line_is_ranked_repeated_and_extended(avobench):
    ranges = (
        "noise.snr=tag(log,interval(4,8))",
        "registration.shift_ms=interval(0,12)",
        "wavelet=ricker,ormsby",
    )
    code, output, _ = avobench("run", *ranges, "points=8", *WORDS, "out=o")
    assert (code, "too few to rank 3 keys" in output) == (0, True)
    assert "8 jobs are already" in avobench("run", "-cd", "o", "out=o")[2]
    assert avobench("run", "-cd", "o", "points=32", "compute.workers=2", "out=o")[0] == 0
    results = xr.load_dataset("o/results.nc")
    assert sensitivity(results, backend="joint")["key"][0] == "registration.shift_ms"
    assert pd.read_csv("o/sensitivity.csv").shape[0] == 6
    assert all(Path(f"o/figures/{name}.pdf").exists() for name in ("sensitivity", "effects"))
    assert (
        "shift_ms" not in avobench("run", "-cd", "o", "registration.shift_ms=2", "--cfg", "-p", "design")[1]
    )


def test_a_range_cast_to_int_gives_whole_numbers_and_one_without_points_asks_for_them(avobench):
    whole = "registration.shift_ms=int(interval(1,4))"
    assert avobench("run", whole, "points=4", *WORDS, "backends=[background]", "out=o")[0] == 0
    assert sorted(xr.load_dataset("o/results.nc")["registration.shift_ms"].values) == [1, 2, 3, 4]
    code, _, errors = avobench("run", whole)
    assert (code, "Add points=N" in errors) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"design": {"noise.snr": (8, 2)}}, "rising and finite"),
        ({"design": {"registration.shift_ms": (0, 2, "log")}}, "above 0"),
        ({"design": {"noise.snr": (-1, 2)}}, "noise.snr=-1"),
        ({"design": {"noise.srn": (1, 2)}}, "Did you mean noise.snr"),
        ({"design": {"noise.snr": (1, 2)}, "points": 0}, "whole number"),
        ({"design": {"noise.snr": (1, 2)}, "sweep": {"noise.snr": [1, 2]}}, "both swept and in the design"),
        ({"points": 8}, "needs keys to vary"),
    ],
)
def test_a_wrong_design_is_refused(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        run(QUICK, out=tmp_path / "o", **arguments)
    assert not (tmp_path / "o").exists()


def test_a_new_first_value_runs_alone_and_every_file_keeps_its_place(tmp_path, draws):
    run(QUICK, sweep={"noise.snr": [4, 8]}, out=tmp_path)
    results = run(QUICK, sweep={"noise.snr": [2, 4, 8], "seed": [0]}, out=tmp_path)
    assert len(draws) == 3
    for number, snr in enumerate((2, 4, 8)):
        job = xr.load_datatree(tmp_path / f"traces/{number:04}.nc")
        assert job.attrs["overrides"] == f"noise.snr={snr} seed=0"
        np.testing.assert_array_equal(job["rmse"], results["rmse"].sel({"noise.snr": snr, "seed": 0}))
    assert xr.load_dataset(tmp_path / "previous/1/traces/0000.nc").attrs["overrides"] == "noise.snr=4"


@pytest.mark.parametrize(
    "more",
    [
        {"registration.shift_ms": 12, "backends": ["prestack", "joint", "stack_joint"]},
        {"write.traces": "none", "faults.coherent_noise": 0.3, "faults.statics": True},
        {"registration": "horizon", "registration.pick_error_ms": 2, "conditioning.phase_deg": "well"},
        {"registration": "warp", "conditioning.restore_rms": True},
    ],
)
@pytest.mark.slow
def test_further_draws_are_added_and_fewer_are_cut_out(tmp_path, draws, more):
    keys = QUICK | {"backends": ["prestack", "joint"]} | more
    two, three, one = (run(keys | {"realisations": count}, out=tmp_path / "o") for count in (2, 3, 1))
    assert draws == [2, 1]
    fresh = run(keys | {"realisations": 3}, out=tmp_path / "fresh")
    kept = ["warning"] * ("write.traces" in more)
    same_scores(three.drop_vars(kept), fresh.drop_vars(kept))
    xr.testing.assert_equal(one["rmse"], two["rmse"].isel(realisation=[0]))


def test_a_sweep_of_a_number_and_a_name_states_its_break_even_points(tmp_path):
    sweep = {"wavelet": ["ricker", "ormsby"], "registration.shift_ms": [0, 12]}
    results = run(QUICK | {"backends": ["prestack", "joint"], "realisations": 3}, sweep=sweep, out=tmp_path)
    assert "with wavelet=ormsby, and is better below that" in results.attrs["findings"]


def test_the_detection_of_gas_is_never_pieced_together(tmp_path):
    keys = QUICK | {"fluid.gas_saturation": 0.1, "noise.snr": 1}
    run(keys, out=tmp_path / "o")
    same_scores(*(run(keys | {"realisations": 4}, out=tmp_path / out) for out in ("o", "fresh")))


def test_fewer_traces_are_kept_and_asking_for_them_later_inverts_again(tmp_path, draws):
    sweep = {"noise.snr": [2, 4, 8]}
    few = run(QUICK | {"write.traces": 1}, sweep=sweep, out=tmp_path)
    assert [bool(xr.load_datatree(path).children) for path in sorted(tmp_path.glob("traces/*"))] == [
        True,
        False,
        False,
    ]
    same_scores(run(QUICK, sweep=sweep, out=tmp_path), few)
    same_scores(run(QUICK | {"write.traces": "none"}, sweep=sweep, out=tmp_path), few)
    assert len(draws) == 5


def test_a_sweeps_report_leads_with_gains_and_break_even_points_of_the_chosen_score(avobench):
    code, output, _ = avobench("run", "-m", "registration.shift_ms=0,4,12", *WORDS, "realisations=3", "out=o")
    assert (code, "joint breaks even with prestack at registration.shift_ms ≈" in output) == (0, True)
    page = Path("o/report.html").read_text()
    assert page.index("Vp/Vs error ratio") < page.index("Against prestack") < page.index(">Scores<")
    assert Path("o/figures/scores_by_key_1_gain.pdf").exists()
    assert avobench("report", "o", "score=rmse", "property=zs", "window=short", "against=joint")[0] == 0
    assert "Zs rmse, short window" in Path("o/report.html").read_text()
    code, _, errors = avobench("run", "report.score=rsme", *WORDS, "out=p")
    assert (code, "Did you mean rmse" in errors, Path("p").exists()) == (2, True, False)


def test_the_command_compares_runs_and_backends(avobench):
    for out, snr in (("a", 2), ("b", 8)):
        avobench("run", *WORDS, "realisations=3", f"noise.snr={snr}", f"out={out}")
    assert avobench("compare", "a", "b", "out=runs.csv")[0] == 0
    assert (pd.read_csv("runs.csv")["low"] > 0).tolist() == [True, True]
    assert avobench("compare", "a", "prestack", "joint", "score=correlation", "out=backends.csv")[0] == 0
    assert pd.read_csv("backends.csv")["difference"].item() < 0
    for words, message in ((("a", "jiont"), "Did you mean joint"), (("nowhere", "a"), "no results.nc")):
        code, _, errors = avobench("compare", *words)
        assert (code, message in errors) == (2, True)


seen = []


@dataclass
class Learner:
    fits: int = 0

    def fit(self, cases):
        self.fits += 1
        self.wells = [case.well.name for case in cases]
        self.noise = [case.survey.pp.traces.values[0, 0, :5] for case in cases]

    def invert(self, survey):
        assert self.fits == 1
        seen.append(self.wells)
        return survey.background[["zp", "zs"]]


def trained(tmp_path, keys, sweep=None):
    seen.clear()
    results = run(
        QUICK | {"backends": ["background"], "backends.mine": Learner()} | keys, sweep=sweep, out=tmp_path
    )
    assert (results["status"] == "ok").all(), results["status"].values
    return list(seen)


def test_each_well_is_scored_after_training_on_the_others(tmp_path):
    wells = ["red_deer", "pikes_peak", "blackfoot"]
    assert trained(tmp_path, {}, {"well": wells}) == [[w for w in wells if w != own] for own in wells]
    assert trained(tmp_path, {}, {"well": wells[:2]}) == [["pikes_peak"], ["red_deer"]]
    assert trained(tmp_path, {}, {"well.seed": [1, 2]}) == [["blackfoot", "red_deer", "pikes_peak"]] * 2


def test_a_copy_of_the_scored_well_never_trains(tmp_path):
    logs = model_case(QUICK).well.logs
    copy = tmp_path / "copy.csv"
    logs[["vp", "vs", "rho"]].isel(depth=slice(200, None, 2)).to_dataframe().rename_axis("depth (m)").to_csv(
        copy
    )
    keys = {"train.wells": [str(copy), "anderson", "red_deer"], "train.pseudo_wells": 1}
    assert trained(tmp_path / "o", keys) == [["red_deer", "red_deer, pseudo-well 1"]]
    given = make_well(*(logs[name].values for name in ("depth", "vp", "vs", "rho")), name="mine")
    assert "anderson" not in trained(tmp_path / "p", {"well": given})[0]


def test_nor_does_one_from_another_datum_or_smoothed_or_selected_by_name(tmp_path):
    table = model_case(QUICK).well.logs[["vp", "vs", "rho"]].to_dataframe().rename_axis("depth (m)")
    copies = {
        "scored": table.assign(well="A"),
        "subsea": table.set_axis(table.index - 31.4).iloc[500:],
        "smoothed": table.rolling(9, center=True).mean().dropna(),
    }
    for name, copy in copies.items():
        copy.to_csv(tmp_path / f"{name}.csv")
    paths = [str(tmp_path / f"{name}.csv") for name in copies]
    keys = {"well.path": paths[0], "well.select": "A", "train.wells": [*paths, "red_deer"]}
    assert trained(tmp_path / "o", keys) == [["red_deer"]]


def test_no_two_wells_of_the_suite_pass_for_one(suite_cache):
    wells = [load_well(WellSettings(name=name)) for name in PUBLIC_WELLS]
    assert max(likeness(*pair) for pair in combinations(wells, 2)) < 0.85


def test_a_fit_that_fails_stops_only_its_backend(tmp_path):
    class Broken(Learner):
        def fit(self, cases):
            raise RuntimeError("no GPU")

    statuses = run(QUICK | {"backends.mine": Broken()}, out=tmp_path)["status"].values.tolist()
    assert statuses == ["ok", "failed: fit: RuntimeError: no GPU"]


def test_pseudo_wells_have_a_real_wells_statistics_and_none_of_its_beds(suite_cache):
    keys = QUICK | {"well": "force_16_2-16", "acquisition.sample_ms": 2}
    real, *made = (model_case(keys | {"well.pseudo": number}) for number in (None, *range(8)))
    trends = [case.survey.trends for case in made]
    assert np.mean([one.slopes[0] for one in trends]) == pytest.approx(real.survey.trends.slopes[0], abs=0.2)
    spreads = np.sqrt(np.mean([one.covariance.diagonal() for one in trends], axis=0))
    np.testing.assert_allclose(spreads, np.sqrt(real.survey.trends.covariance.diagonal()), rtol=0.25)
    beds = [
        np.diff(np.interp(real.well.logs["depth"][::20], one.well.logs["depth"], one.well.logs["vp"]))
        for one in (real, *made)
    ]
    alike = np.corrcoef(beds)
    assert np.abs(alike[0, 1:]).max() < 0.4
    assert abs(alike[np.triu_indices(9, 1)].mean()) < 0.1
