import re

import numpy as np
import pandas as pd
import pytest

from avobench.experiments.cli import main
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence, UntestableError
from avobench.experiments.papers.thesis_well import coal_reflectivity
from avobench.synth.made_up_wells import COAL, MANNVILLE_SAND, MANNVILLE_SHALE

FIGURES = {
    *(("2", number) for number in (1, *range(3, 13))),
    *(("3", number) for number in (*range(5, 11), *range(12, 17), 18, 19, 20)),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("anderson") / "out"
    reduced = ["realisations=2", "line.cdps=15", "acquisition.sample_ms=2"]
    assert main(["run", "experiment=anderson", *reduced, f"out={out}"]) == 0
    return out


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_every_figure_number_has_a_file(folder, suffix):
    names = " ".join(path.stem for path in (folder / "figures").glob(f"*.{suffix}"))
    spans = re.findall(r"(\d)\.(\d+)(?:-\d\.(\d+))?", names)
    assert {(chapter, n) for chapter, a, b in spans for n in range(int(a), int(b or a) + 1)} == FIGURES


def test_the_claims_that_are_physics_hold(folder):
    verdicts = pd.read_csv(folder / "claims.csv", index_col="claim")["verdict"]
    assert set(verdicts) <= {"holds", "differs"}
    physics = [
        "With the exact map, joint beats prestack",
        "With our defaults too, joint beats prestack",
        "With our defaults, that error degrades joint in the short window",
        "Two-step leaves more RMS error in Vp/Vs above 60 Hz than prestack",
        "Coals break the assumption of small contrasts",
    ]
    assert verdicts[physics].tolist() == ["holds"] * len(physics)


def test_a_coal_is_found_in_the_log(tmp_path):
    def measured(well):
        return coal_reflectivity(Evidence(load_experiment("anderson"), {"well": well}, {}, tmp_path), "paper")

    coal, *others = (rock.vp * rock.rho for rock in (COAL, MANNVILLE_SAND, MANNVILLE_SHALE))
    np.testing.assert_allclose(measured("anderson"), (max(others) - coal) / (max(others) + coal), atol=0.05)
    with pytest.raises(UntestableError, match="no coal"):
        measured("blocky")
