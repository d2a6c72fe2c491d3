import numpy as np
import pytest

from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence, UntestableError
from avobench.experiments.papers.pieces.svd_measures import coal_rank, coal_seam
from avobench.experiments.papers.pieces.thesis_well import coal_reflectivity
from avobench.synth.made_up_wells import COAL, MANNVILLE_SAND, MANNVILLE_SHALE


def evidence(folder, overrides):
    return Evidence(
        load_experiment("damped_svd"), {"backends": ["svd_joint"], "realisations": 1, **overrides}, {}, folder
    )


def test_a_coal_reflects_as_its_impedance_says(tmp_path):
    def measured(well):
        return coal_reflectivity(
            Evidence(load_experiment("anderson"), {"well": well}, {}, tmp_path), "angles"
        )

    coal, *others = (rock.vp * rock.rho for rock in (COAL, MANNVILLE_SAND, MANNVILLE_SHALE))
    np.testing.assert_allclose(measured("anderson"), (max(others) - coal) / (max(others) + coal), atol=0.05)
    with pytest.raises(UntestableError, match="no coal"):
        measured("blocky")


def test_the_coal_is_found_in_the_log(tmp_path):
    assert coal_seam(evidence(tmp_path, {}), "third_source") == pytest.approx((284, 295.7), abs=1)


def test_a_well_without_coal_cannot_test_the_claim_about_it(tmp_path):
    with pytest.raises(UntestableError, match="no coal"):
        coal_rank(evidence(tmp_path, {"well.base": 270}), "third_source", "svd_joint")
