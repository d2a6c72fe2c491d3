"""The ingredients of Anderson's experiment, and what every paper's experiment must say."""

import re
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from scipy.linalg import toeplitz

from avobench.experiments import model_case, read_survey, synth
from avobench.experiments.papers.claims import claims_table
from avobench.experiments.papers.definition import Claim, load_experiment
from avobench.experiments.papers.evidence import Evidence, LineRun
from avobench.experiments.preparing.well import load_well, true_earth
from avobench.experiments.settings.study import as_study
from avobench.geodata import make_layers
from avobench.inversion import Prestack, TwoStep
from avobench.inversion.well_tie.tie import TieSettings, tie_wells

PAPERS = {
    "anderson": "anderson_2010",
    "weighted_stacking": "mahmoudian_margrave_2003",
    "damped_svd": "mahmoudian_margrave_vsp",
    "depth_shift_scan": "henley_margrave_zhang",
    "pikes_peak": "pikes_peak",
}
CLEAN = {"noise.snr": np.inf, "realisations": 1}


@pytest.mark.parametrize("sample_ms", [1, 2])
def test_prewhitening_is_a_share_of_the_zero_lag_autocorrelation(sample_ms):
    """Against the textbook solve, with an unknown at every sample."""
    keys = {"well.top": 560, "well.base": 900, "pp.angles": [0], "acquisition.sample_ms": sample_ms}
    survey = model_case(CLEAN | keys).survey
    time, step = survey.pp.samples, sample_ms / 1000
    lags = step * np.arange(time.size)
    pulse = survey.pp.wavelets[0]
    operator = toeplitz(pulse.at(lags - step / 2), pulse.at(-lags - step / 2))[:, :-1] @ np.diff(
        np.eye(time.size) / 2, axis=0
    )
    background = np.interp(time, survey.time, np.log(survey.background["zp"]))
    normal = operator.T @ operator
    residual = survey.pp.traces.values.ravel() - operator @ background
    damping = 2 * np.median(normal.diagonal()) * np.eye(time.size)
    textbook = np.interp(survey.time, time, np.linalg.solve(normal + damping, operator.T @ residual))
    ours = np.log(Prestack(prewhitening=(2, 2, 2)).invert(survey)["zp"] / survey.background["zp"]).values[0]
    assert np.std(ours[20:-20] - textbook[20:-20]) < 0.06 * np.std(textbook)


def test_unknown_stretch_changes_the_wavelets_and_not_the_traces():
    keys = CLEAN | {"well": "blocky", "pp.axis": "offset", "conditioning.angle_range": [0, 30]}
    told, withheld = (
        model_case(keys | {"faults.unknown_stretch": is_set}).survey.pp for is_set in (False, True)
    )
    assert told.traces.equals(withheld.traces)
    widening = [
        np.ptp(gather.wavelets[-1].time) / np.ptp(gather.wavelets[0].time) for gather in (told, withheld)
    ]
    assert widening == pytest.approx([1 / np.cos(np.radians(30)), 1])


def test_the_far_phase_grows_as_the_square_of_the_angle_and_a_zero_phase_tie_ignores_it():
    case = model_case(CLEAN | {"faults.pp_far_phase_deg": 60, "acquisition.sample_ms": 2})
    traces, fixed = case.survey.pp.traces.isel(realisation=0), TieSettings(max_shift_ms=0)
    for angle, method, phase in ((15, "statistical", 15), (30, "statistical", 60), (30, "zero_phase", 0)):
        tie = tie_wells([(case.earth, traces.sel(angle=[angle]))], "pp", replace(fixed, method=method))
        assert tie.phase == pytest.approx(phase, abs=4)


@pytest.mark.usefixtures("no_figures")
def test_the_cdps_of_a_line_share_their_coherent_noise(tmp_path):
    keys = {
        "line": "anderson",
        "line.cdps": 15,
        "acquisition.sample_ms": 4,
        "pp.angles": [10],
        "ps.angles": [10],
    }
    traces = synth(keys | {"faults.coherent_noise": 30}, out=tmp_path)["pp"]["traces"].values
    assert np.corrcoef(traces[0, 0], traces[-1, 0])[0, 1] > 0.99


def test_the_mudrock_line_replaces_only_the_fits_vs_vp():
    """In rock on that line nothing changes, and where Vs is higher the shear contrast is overrated."""

    def shear_contrasts(factor):
        rows = [(200, vp, factor * (vp - 1360) / 1.16, 2300) for vp in (3000, 3100, 3000)]
        survey = model_case(CLEAN | {"well": make_layers(rows, top=900), "acquisition.sample_ms": 2}).survey
        found = (TwoStep(prewhitening=0.01, mudrock=one).invert(survey)["zs"] for one in (False, True))
        return [float(np.log(zs / survey.background["zs"]).std()) for zs in found]

    own, mudrock = shear_contrasts(1)
    assert mudrock == pytest.approx(own, rel=0.01)
    own, mudrock = shear_contrasts(1.2)
    assert mudrock == pytest.approx(1.2**2 * own, rel=0.02)


@pytest.mark.usefixtures("no_figures")
def test_a_lines_wells_but_the_first_get_the_time_error_asked_for(tmp_path):
    keys = {"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 4, "acquisition.max_angle": 5}
    times = []
    for error in (0, 3):
        synth(keys | {"line.time_error_ms": error}, out=tmp_path / str(error))
        wells = as_study(read_survey(tmp_path / str(error))).wells.values()
        times.append([true_earth(load_well(well), well).curve("time") for well in wells])
    first, *others = (1000 * (wrong - right) for right, wrong in zip(*times, strict=True))
    assert not first.any()
    assert [error.std() for error in others] == pytest.approx([3] * 4, rel=0.15)
    assert max(abs(error.mean()) for error in others) < 0.8


@pytest.mark.parametrize(
    ("metric", "background", "verdict"),
    [
        ("correlation", 0.5, "holds"),
        ("correlation", 0.8, "differs"),
        ("error_ratio", 0.5, "holds"),
        ("error_ratio", 0.3, "differs"),
    ],
)
def test_the_winner_at_blind_wells_must_beat_the_background(tmp_path, metric, background, verdict):
    order = ["higher", "lower"]
    scores = xr.DataArray([0.7, 0.4, background], {"backend": [*order, "background"]})
    scores = scores.expand_dims(well=["B", "C"], property=["vp_vs"], window=["long"], realisation=[0])
    results = scores.to_dataset(name=metric).assign_coords(blind=("well", [1, 1]))
    evidence = Evidence(load_experiment("anderson"), {}, {}, tmp_path)
    evidence._lines["line"] = LineRun(xr.DataTree(), results, {}, {})
    piece = {"use": "scores.score", "case": "line", "metric": metric}
    claim = Claim(claim="", measures={name: piece | {"backend": name} for name in order}, falling_by=0)
    assert claims_table(evidence, [claim])["verdict"][0] == verdict


def test_each_reading_has_its_own_cases_cause_and_verdict(tmp_path):
    claim = Claim(
        claim="Coal",
        ours=True,
        measures={"coal": {"use": "thesis_well.coal_reflectivity", "case": "restored"}},
        above=0.9,
        readings={"none": {}, "two": {"restored": "coals"}},
        cause={"two": "Thin."},
        caveat="Made up.",
    )
    table = claims_table(Evidence(load_experiment("pikes_peak"), {}, {}, tmp_path), [claim])
    assert table["claim"].tolist() == ["Ours: Coal (none)", "Ours: Coal (two)"]
    assert table["verdict"].tolist() == ["cannot be tested here", "differs"]
    assert table["measured"][1].endswith(". Thin. Made up.")


def test_a_named_well_keeps_the_experiments_averaging(tmp_path):
    study = Evidence(load_experiment("anderson"), {"well": "blocky"}, {}, tmp_path).study("stretched")
    assert (study.well.name, study.well.backus_length) == ("blocky", 0)


def test_a_verdict_says_whose_threshold_it_is_and_why_it_differs(tmp_path):
    measures = {"coal": {"use": "thesis_well.coal_reflectivity", "case": "angles"}}
    claims = [
        Claim(claim="a", paper="Strong", measures=measures, above=0.9, our_threshold=True, cause="Thin."),
        Claim(claim="b", measures=measures, above=0.1, cause="Thin."),
        Claim(claim="c", measures=measures, incomparable="No well."),
    ]
    own, other = (
        claims_table(Evidence(load_experiment("anderson"), keys, {}, tmp_path), claims)
        for keys in ({}, {"seed": 1})
    )
    assert own["verdict"].tolist() == ["differs", "holds", "cannot be compared"]
    assert own["paper"][0] == "Strong. The threshold is ours."
    assert own["measured"].str.endswith(("Thin.", "No well.")).tolist() == [True, False, True]
    assert "Thin" not in other["measured"][0]


@pytest.mark.parametrize("name", PAPERS)
def test_every_figure_and_table_of_a_paper_is_listed_once(shared, name):
    text = (shared / "papers" / f"{PAPERS[name]}.txt").read_text()
    captions = re.findall(
        r"^\W*(fig|table)\w*\.? ?(\d+(?:\.\d+)?)[a-z]?[.:](?!\d)", text, re.IGNORECASE | re.MULTILINE
    )
    printed = {f"{'Figure' if kind.lower() == 'fig' else 'Table'} {number}" for kind, number in captions}
    experiment = load_experiment(name)
    listed = [
        s for one in (*experiment.figures, *experiment.tables, *experiment.not_redrawn) for s in one.shows
    ]
    assert len(listed) == len(set(listed)) and printed <= set(listed)
    assert printed or name == "depth_shift_scan"  # its text has no figure
    assert len(experiment.summary) == 3
