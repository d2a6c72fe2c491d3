import numpy as np
import pandas as pd
import pytest

from avobench.experiments.papers.pieces.wedge import bed_found


def test_a_bed_is_measured_at_half_its_height():
    height = np.zeros(100)
    height[10:14], height[40:60] = 3, 0.8
    assert bed_found(height, 50) == pytest.approx((20, 0.8))
    assert bed_found(-height, 50) == (0, 0)


@pytest.mark.slow
def test_the_wedge_tunes_where_a_ricker_does(avobench, tmp_path):
    keys = ("backends=[joint]", "realisations=1", "acquisition.sample_ms=2", "out=wedge")
    code, _, errors = avobench("run", "experiment=wedge", *keys)
    assert code == 0, errors
    claims = pd.read_csv(tmp_path / "wedge/claims.csv")
    assert claims["verdict"][:3].tolist() == ["holds"] * 3
    for row, peak, slowness in ((1, 40, 2 / 2781), (2, 20, 1 / 2781 + 1 / 1665)):
        modelled = float(claims["measured"][row].split(";")[0].split()[-1])
        assert modelled == pytest.approx(np.sqrt(6) / (2 * np.pi * peak) / slowness, abs=1)
