from pathlib import Path

import pandas as pd
import pytest

from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence, UntestableError
from avobench.experiments.papers.svd_measures import coal_rank, coal_seam

PHYSICS = "leaves the correlation|Vs adds more|is like PP's"


def evidence(folder, overrides):
    return Evidence(
        load_experiment("damped_svd"), {"backends": ["svd_joint"], "realisations": 1, **overrides}, {}, folder
    )


def test_every_figure_is_drawn_and_the_physics_holds(avobench):
    assert avobench("run", "experiment=damped_svd", "realisations=2", "line.cdps=15", "out=o")[0] == 0
    drawn = {path.name for path in Path("o/figures").iterdir()}
    assert drawn == {f"figure_{number}.{suffix}" for number in range(1, 5) for suffix in ("png", "pdf")}
    claims = pd.read_csv("o/claims.csv")
    assert set(claims["verdict"]) <= {"holds", "differs"}
    assert claims["verdict"][claims["claim"].str.contains(PHYSICS)].tolist() == ["holds"] * 4


def test_the_coal_is_found_in_the_log(tmp_path):
    assert coal_seam(evidence(tmp_path, {}), "third_source") == pytest.approx((284, 295.7), abs=1)


def test_a_well_without_coal_cannot_test_the_claim_about_it(tmp_path):
    with pytest.raises(UntestableError, match="no coal"):
        coal_rank(evidence(tmp_path, {"well.base": 270}), "third_source", "svd_joint")
