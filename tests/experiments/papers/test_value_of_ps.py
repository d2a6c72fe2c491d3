import pandas as pd


def test_without_the_real_wells_the_made_up_one_is_still_judged(avobench, tmp_path):
    keys = ("backends=[prestack,joint]", "realisations=3", "out=out")
    avobench("run", "experiment=value_of_ps", *keys)
    verdicts = pd.read_csv(tmp_path / "out/claims.csv")["verdict"]
    assert verdicts.tolist()[::3] == ["holds", "not testable"]
    table = pd.read_csv(tmp_path / "out/tables/gain_from_ps.csv").set_index(["at", "backend"])
    assert table.loc[("registration.shift_ms=12", "joint"), "lead_over_prestack"] < 0
