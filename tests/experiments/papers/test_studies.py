from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from avobench.analysis.statistics import Mean, paired_differences
from avobench.experiments.cases.case import check_study
from avobench.experiments.papers.claims import claims_table, judge
from avobench.experiments.papers.definition import Claim, load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.papers.pieces.registration import break_even
from avobench.experiments.settings.catalogue import experiment_descriptions
from avobench.geodata.errors import InputError

DRAWS = np.array([0.5, 0.9, 0.7, 0.6, 0.8])
SMALL = ("well.top=640", "well.base=900", "acquisition.sample_ms=2", "realisations=3")


def test_the_interval_is_students():
    mean = Mean.of(DRAWS)
    np.testing.assert_allclose(
        (mean.value - mean.margin, mean.value + mean.margin),
        stats.ttest_1samp(DRAWS, 0).confidence_interval(),
    )


def test_paired_differences_cancel_the_shared_noise():
    scores = xr.DataArray([DRAWS, DRAWS + 0.01], {"backend": ["a", "b"], "realisation": range(5)})
    row = paired_differences(scores.rename("correlation"), "a").iloc[1]
    assert row["correlation_margin"] > 0.1
    assert (row["lead_over_a"], row["lead_over_a_margin"]) == pytest.approx((0.01, 0))


@pytest.mark.parametrize(
    ("conditions", "samples", "verdict"),
    [
        # The interval of DRAWS is 0.7 ± 0.196.
        ({"near": 0.7, "within": 0.2}, [DRAWS], "holds"),
        ({"near": 0.885, "within": 0.035}, [DRAWS], "undecided"),
        ({"near": 0.7, "within": 0.05}, [DRAWS], "undecided"),
        ({"near": 0.99, "within": 0.05}, [DRAWS], "differs"),
        ({"within": 0.05}, [DRAWS, DRAWS + 0.01], "holds"),
        ({"within": 0.05}, [DRAWS, DRAWS[::-1]], "undecided"),
        ({"within": 0.05}, [DRAWS, DRAWS + 0.04, DRAWS + 0.08], "differs"),
        ({"above": 0.5}, [DRAWS], "holds"),
        ({"above": 0.6}, [DRAWS], "undecided"),
        ({"above": 0.6}, [DRAWS, DRAWS - 0.4], "differs"),
        ({"below": 0.9}, [DRAWS], "holds"),
        ({"below": 0.8}, [DRAWS], "undecided"),
        ({"below": 6}, [np.array([2, np.inf])], "differs"),
        ({"falling_by": 0}, [DRAWS + 0.01, DRAWS], "holds"),
        ({"falling_by": 0}, [DRAWS + 0.01, DRAWS[::-1]], "undecided"),
        ({"falling_by": 0}, [DRAWS, DRAWS], "differs"),
        ({"falling_by": 0.02}, [DRAWS + 0.01, DRAWS], "differs"),
    ],
)
def test_verdicts_follow_the_measurements(conditions, samples, verdict):
    assert judge(Claim(claim="", **conditions), samples) == verdict


@pytest.mark.parametrize(("snr", "verdict"), [(4, "undecided"), (np.inf, "holds")])
def test_one_draw_of_noise_decides_nothing(tmp_path, snr, verdict):
    keys = {"backends": ["two_step"], "noise.snr": snr, "realisations": 1, "acquisition.sample_ms": 4}
    measures = {"r": {"use": "scores.score", "case": "noise", "backend": "two_step"}}
    evidence = Evidence(load_experiment("noise"), keys, {}, tmp_path)
    assert claims_table(evidence, [Claim(claim="", measures=measures, above=0)])["verdict"][0] == verdict


@pytest.mark.parametrize(
    ("claim", "message"),
    [("readings: {a: {one: won}}", "name won, which is no case"), ("cause: {a: b}", "text by reading")],
)
def test_a_reading_that_names_nothing_is_refused(tmp_path, claim, message):
    path = tmp_path / "mine.yaml"
    path.write_text(f"description: d\ncases: {{one: {{}}}}\nclaims: [{{claim: c, {claim}}}]")
    with pytest.raises(InputError, match=message):
        load_experiment(str(path))


def test_break_even_is_where_the_lead_first_ends():
    delays = np.array([0.0, 2, 4])
    assert [break_even(delays, np.array(lead)) for lead in ([3, 1, -3], [-1, 1, 1], [3, 2, 1])] == [
        2.5,
        0,
        np.inf,
    ]


@pytest.mark.parametrize("name", experiment_descriptions())
def test_every_job_of_an_experiment_has_valid_settings(name, tmp_path):
    evidence = Evidence(load_experiment(name), {}, {}, tmp_path)
    for sweep in map(evidence.sweep, evidence.experiment.cases):
        for choice in sweep.choices():
            check_study(sweep.study(choice))


def test_list_describes_each_experiment_as_its_file_does():
    for name, description in experiment_descriptions().items():
        experiment = load_experiment(name)
        assert description == experiment.description
        assert experiment.key_figure in [figure.name for figure in experiment.figures]


@pytest.mark.usefixtures("no_figures")
def test_a_claim_without_its_backend_cannot_be_tested_and_reports_are_redrawn(avobench):
    assert (
        avobench("run", "experiment=noise", "backends=[prestack]", *SMALL, "realisations=12", "out=o")[0] == 0
    )
    first = pd.read_csv("o/claims.csv")
    assert first["verdict"].tolist() == ["cannot be tested here"] * 2 + ["holds"]
    Path("o/claims.csv").unlink()
    assert avobench("report", "o")[0] == 0
    assert pd.read_csv("o/claims.csv").equals(first)


def test_a_mistyped_experiment_gets_the_nearest(avobench):
    code, _, errors = avobench("run", "experiment=noyse")
    assert (code, "Did you mean noise?" in errors) == (2, True)
