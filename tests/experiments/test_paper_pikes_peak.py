from pathlib import Path

import pandas as pd
import pytest

REDUCED = ("run", "experiment=pikes_peak", "realisations=2", "line.cdps=15", "out=o")


def read_claims():
    return pd.read_csv("o/claims.csv", index_col="claim")


def test_every_figure_is_drawn_and_the_physics_holds(avobench):
    assert avobench(*REDUCED)[0] == 0
    for number in (5, 6, 8, 9, 10, 11, 12):
        assert Path(f"o/figures/figure_{number}.png").read_bytes().startswith(b"\x89PNG")
        assert Path(f"o/figures/figure_{number}.pdf").read_bytes().startswith(b"%PDF")
    verdicts = read_claims()["verdict"]
    assert "cannot be tested here" not in set(verdicts)
    assert verdicts["I is sharper than J"] == "holds"
    # Two draws give a wide interval, so the repair is asserted on the means.
    table = pd.read_csv("o/tables/attribute_correlations.csv").query("averaging_m == 4")
    match = table.pivot(index="attribute", columns="case", values="correlation")
    lost = (match["true_amplitude"] - match["equalised"]).sum()
    assert lost > 0.01
    assert (match["true_amplitude"] - match["restored"]).sum() < lost / 2
    assert match.loc[["ΔI/I", "ΔJ/J"], "restored"].min() > 0.8


@pytest.mark.usefixtures("no_figures")
def test_another_well_has_no_known_hydrocarbons_and_no_second_well(avobench):
    assert avobench(*REDUCED, "well=red_deer")[0] == 0
    claims = read_claims()
    untested = claims.index[claims["verdict"] == "cannot be tested here"]
    assert untested.equals(claims.index[claims.index.str.contains("hydrocarbons|second well")])
