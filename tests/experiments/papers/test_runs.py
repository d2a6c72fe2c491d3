"""Each experiment from end to end, reduced to what its assertions need."""

import re
from itertools import chain, repeat
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from avobench.analysis import report, style
from avobench.analysis.report import save_plate
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.papers.pieces.thesis_line import planted_phases
from avobench.experiments.papers.run_experiment import _figure
from avobench.experiments.settings.catalogue import experiment_files

pytestmark = pytest.mark.slow

REDUCED = ("realisations=2", "line.cdps=15", "out=o")
COARSE = "acquisition.sample_ms=2"
SMALL = ("well.top=640", "well.base=900", COARSE, "realisations=3")


@pytest.fixture(autouse=True)
def drafts(monkeypatch):
    """Draw every figure, but without what takes longest: layout, many ticks, and all but the first PDF."""
    formats = chain([("png", "pdf")], repeat(("png",)))
    monkeypatch.setattr(
        report, "save_plate", lambda plate, folder, _: save_plate(plate, folder, next(formats))
    )
    few_ticks = {"xtick.labelsize": 50, "ytick.labelsize": 100}
    draft = {"figure.dpi": 20, "pdf.fonttype": 3, "axes.titley": 1, **few_ticks}
    monkeypatch.setattr(style, "_TYPE", style._TYPE | draft)
    monkeypatch.setattr("avobench.analysis.report._lay_out", lambda figure: figure.set_layout_engine(None))


@pytest.fixture(autouse=True)
def no_trial_of_each_case(monkeypatch):
    """Model each case once: its trial beforehand only words a refusal, and none is refused here."""
    monkeypatch.setattr("avobench.experiments.running.sweep.refuse_if_nothing_runs", lambda studies: None)


def drawn():
    """Return the figures' names, once each is known to be a PNG, and one a PDF."""
    names = {path.stem for path in Path("o/figures").iterdir()}
    for name in names:
        assert Path(f"o/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
    assert next(Path("o/figures").glob("*.pdf")).read_bytes().startswith(b"%PDF")
    return names


def verdicts():
    return pd.read_csv("o/claims.csv", index_col="claim")["verdict"]


def verdicts_about(pattern):
    """Return the verdicts of the claims that match, once all claims are known to be tested."""
    assert set(verdicts()) <= {"holds", "undecided", "differs", "cannot be compared"}
    return verdicts().filter(regex=pattern).tolist()


def stored(name):
    return Evidence(load_experiment(name), {}, {}, Path("o"), stored_only=True)


def figure_of(evidence, name):
    return _figure(evidence, next(one for one in evidence.experiment.figures if one.name == name))


def assert_curves_stay_in_their_panels(evidence, name):
    for panel in figure_of(evidence, name).axes:
        (left, right), (base, top) = panel.get_xlim(), panel.get_ylim()
        for across, down in (line.get_xydata().T for line in panel.lines):
            shown = across[np.isfinite(across) & (down >= top) & (down <= base)]
            assert left <= shown.min() and shown.max() <= right


def with_fewer_jobs(name, sweeps):
    """Write a copy of an experiment in which each key is swept over the given values, in every case."""
    definition = yaml.safe_load(experiment_files()[name].read_bytes())
    for case in definition["cases"].values():
        case["sweep"] = {key: sweeps.get(key, values) for key, values in case.get("sweep", {}).items()}
    Path("fewer.yaml").write_text(yaml.safe_dump(definition, sort_keys=False))
    return "experiment=fewer.yaml"


def test_anderson_draws_every_figure_and_its_physics_holds(avobench):
    quick = ("well.seed=0", "line.cdps=15", "acquisition.offset_count=10", COARSE, "out=o")
    assert avobench("run", "experiment=anderson", *quick)[0] == 0
    assert drawn() == {figure.name for figure in load_experiment("anderson").figures}
    assert "cannot be tested here" not in set(verdicts())
    physics = r"Two-step is worse.*\(with stretch|the other sign|more RMS error in Vp/Vs above 60 Hz"
    assert verdicts().filter(regex=physics).tolist() == ["holds"] * 4
    evidence = stored("anderson")
    assert planted_phases(evidence, "line", [5, 25]) == pytest.approx([26, 54], abs=2)
    # The line carries information, and its PS wavelet belongs to its map.
    scores = evidence.results("line").sel(property="vp_vs", window="short")
    assert (scores["error_ratio"].sel(backend="prestack") < 1).all()
    assert scores["time_map_error_ms"].sel(backend="joint", well="A") < 10
    assert_curves_stay_in_their_panels(evidence, "figure_3.18")
    *sections, _ = figure_of(evidence, "figure_3.5_3.10_3.12-3.13").axes
    assert len(sections) == 4 and len({panel.images[0].get_clim() for panel in sections}) == 1


def test_weighted_stacking_draws_every_figure_and_its_physics_holds(avobench):
    assert avobench("run", "experiment=weighted_stacking", *REDUCED, "acquisition.offset_count=6")[0] == 0
    spans = [re.findall(r"\d+", name) for name in drawn()]
    numbers = {number for span in spans for number in range(int(span[0]), int(span[-1]) + 1)}
    assert numbers == {*range(2, 9), *range(10, 19), *range(20, 45)}
    physics = "most of the joint weight|polarity flips|more with the 100 Hz Ricker|still beats the background"
    assert verdicts_about(physics) == ["holds"] * 4
    for name in ("figure_13-14", "figure_29-31"):
        assert_curves_stay_in_their_panels(stored("weighted_stacking"), name)
    # Two draws give a wide interval, so PS's poor I is asserted draw by draw.
    with xr.open_dataset("o/results.nc") as results:
        error = results["error_ratio"].sel(property="zp", window="long")
        assert (error.sel(backend="stack_ps") > error.sel(backend="stack_joint") + 0.1).all()


def test_damped_svd_draws_every_figure_and_its_physics_holds(avobench):
    assert avobench("run", "experiment=damped_svd", *REDUCED, COARSE)[0] == 0
    assert drawn() == {f"figure_{number}" for number in range(1, 5)} | {"resolution"}
    assert verdicts_about("leaves the correlation|Vs adds more|made from the log") == ["holds"] * 4
    assert_curves_stay_in_their_panels(stored("damped_svd"), "figure_2")
    with xr.open_dataset("o/cases/third_source/traces/0000.nc", group="estimates/svd_ps") as estimate:
        assert estimate["condition_number"].sel(depth=slice(170, 360)).max() < float("inf")


def test_the_scan_finds_a_planted_shift_and_is_drawn(avobench):
    assert (
        avobench(
            "run",
            "experiment=depth_shift_scan",
            *REDUCED,
            COARSE,
            "registration.shift_depth=-11.4",
            "acquisition.offset_count=6",
        )[0]
        == 0
    )
    assert drawn() == {"attributes_by_cdp", "attributes_by_shift", "scores_by_shift"}
    assert verdicts().tolist()[0] == "holds"
    # Two draws give a wide interval, so the well is asserted draw by draw.
    with xr.open_dataset("o/cases/well/traces/0000.nc", group="estimates/stack_joint") as estimate:
        assert abs(estimate["best_shift"] + 11.4).max() <= 2
    with xr.open_dataset("o/cases/line/stack_joint/volumes.nc") as volumes:
        assert volumes["delta_zs"].shape[:2] == (15, 10)
        assert set(volumes["best_shift"].values) <= {-12, -8}  # the two on either side of it
        assert volumes["best_shift"].median() == -12


def test_pikes_peak_draws_every_figure_and_its_physics_holds(avobench):
    assert avobench("run", "experiment=pikes_peak", *REDUCED)[0] == 0
    assert drawn() == {f"figure_{number}" for number in (2, 5, 6, 8, 9, 10, 11, 12)} | {"common_band"}
    assert verdicts_about("I changes more than J.*no coal") == ["holds"]
    figure = figure_of(stored("pikes_peak"), "figure_9")
    assert [text.get_text() for text in figure.legends[0].texts][1:] == ["joint weighted stack", "reservoir"]
    assert figure.axes[0].patches[0].get_bbox().intervaly == pytest.approx([498, 518], abs=0.5)
    # Two draws give a wide interval, so the repair is asserted on the means.
    table = pd.read_csv("o/tables/attribute_correlations.csv").query("averaging_m == 4")
    match = table.pivot(index="attribute", columns="case", values="correlation")
    lost = (match["true_amplitude"] - match["equalised"]).sum()
    assert lost > 0.01
    assert (match["true_amplitude"] - match["restored"]).sum() < lost / 2
    assert match.loc[["ΔI/I", "ΔJ/J"], "restored"].min() > 0.8
    assert match.loc["Δ(λ/μ)/(λ/μ)", "common_band"] > match.loc["Δ(λ/μ)/(λ/μ)", "restored"] + 0.05


@pytest.mark.usefixtures("no_figures")
def test_another_well_has_no_known_hydrocarbons_and_no_second_well(avobench):
    assert (
        avobench(
            "run", "experiment=pikes_peak", *REDUCED, COARSE, "well=red_deer", "acquisition.offset_count=10"
        )[0]
        == 0
    )
    untested = verdicts()[verdicts() == "cannot be tested here"]
    assert untested.equals(verdicts().filter(regex="(hydrocarbons|second well).*no coal"))


def test_the_leaderboards_scenarios_run_and_are_drawn(avobench):
    keys = ("well=red_deer,pikes_peak", "backends=[prestack,joint]", "acquisition.sample_ms=4")
    assert avobench("run", "-m", "experiment=leaderboard_quick", *keys, "out=o")[0] == 0
    assert drawn() == {"leaderboard"}
    ranks = pd.read_csv("o/tables/standings.csv").set_index(["scenario", "backend"])["rank"]
    assert ranks.notna().all()
    assert (ranks["ideal", "joint"], ranks["misregistered", "joint"]) == (1, 2)


# Each study's further keys, the swept values that its claims need, and the claims that are physics.
# The slow `coupled` is left out where test_coupled.py has the same cases.
STUDIES = {
    # At SNR 1, three draws are too few for a confidence interval to settle anything.
    "noise": (
        (*SMALL, "realisations=12", "backends=[two_step,prestack,joint]"),
        {"noise.snr": [1, 2]},
        [0, 2],
    ),
    "registration": (
        (*SMALL, "backends=[prestack,joint]"),
        {
            "noise.snr": [4, float("inf")],
            "registration.shift_ms": [-4, 0, 2, 4],
            "registration.wobble_period_ms": [200],
            "registration.random_ms": [2],
            "registration.wobble_ms": [0, 8],
            "registration.pick_error_ms": [4],
        },
        [0, 3],
    ),
    "acquisition": (SMALL, {"acquisition.max_angle": [20, 40], "ps.frequencies": [[2, 4, 10, 20]]}, [0]),
    "assumptions": (
        (*SMALL, "backends=[prestack,joint]"),
        {
            "background.vp_vs_error": [0.05],
            "background.high_cut": [[1, 2]],
            "faults.pp_phase_deg": [45],
            "faults.ps_phase_deg": [45],
            "faults.ps_gain": [2],
            "faults.splitting_ms": [30],
            "physics.delta": [0.05],
            "faults.angle_error": [0.15],
            "faults.far_gain": [1.4],
            "faults.coherent_noise": [0.5],
            "faults.pp_leak": [1],
        },
        [1],
    ),
    "physics": (SMALL, {"physics.transmission": [True], "physics.qp": [30]}, [3, 4]),
}


def test_the_sensitivity_study_takes_other_points_and_drops_a_key_that_is_set(avobench):
    keys = ("points=12", "backends=[two_step]", "acquisition.sample_ms=4", "faults.statics.rms_ms=0", "out=o")
    code, output, _ = avobench("run", "experiment=sensitivity", *keys)
    table = pd.read_csv("o/tables/sensitivity.csv")
    assert (code, len(table), table["key"][0], "12 points are too few" in output) == (0, 7, "noise.snr", True)
    assert avobench("report", "o")[0] == 0


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_runs_and_its_physics_holds(avobench, name):
    keys, sweeps, physics = STUDIES[name]
    code, output, _ = avobench("run", with_fewer_jobs(name, sweeps), *keys, "out=o")
    claims = pd.read_csv("o/claims.csv")
    assert code == 0
    assert list(claims.columns) == ["claim", "paper", "measured", "verdict"]
    assert set(claims["verdict"][physics]) == {"holds"}
    assert load_experiment(name).key_figure in drawn()
    assert ("Break-even" in output) == (name == "registration")
