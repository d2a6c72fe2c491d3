import pandas as pd
import pytest


@pytest.mark.slow
def test_without_the_real_wells_the_made_up_one_is_still_judged(avobench, tmp_path):
    keys = ("backends=[prestack,joint]", "realisations=6", "out=out")
    assert avobench("run", "experiment=value_of_ps", *keys)[0] == 0
    verdicts = pd.read_csv(tmp_path / "out/claims.csv")["verdict"]
    assert verdicts.tolist()[::3] == ["holds", "cannot be tested here"]
    table = pd.read_csv(tmp_path / "out/tables/gain_from_ps.csv").set_index(["at", "backend"])
    leads = table.xs("joint", level="backend")["lead_over_prestack"]
    assert leads["registration.shift_ms=12"] < leads["registration.shift_ms=0"] - 0.1
