from pathlib import Path

import pandas as pd
import xarray as xr


def test_the_scan_finds_a_planted_shift_and_is_drawn(avobench):
    reduced = ("realisations=2", "line.cdps=15", "registration.shift_depth=-12")
    assert avobench("run", "experiment=depth_shift_scan", *reduced, "out=o")[0] == 0
    for name in ("attributes_by_cdp", "attributes_by_shift", "scores_by_shift"):
        assert Path(f"o/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert Path(f"o/figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert pd.read_csv("o/claims.csv")["verdict"].tolist()[:2] == ["holds"] * 2
    # Two draws give a wide interval, so the well is asserted draw by draw.
    with xr.open_dataset("o/cases/well/traces/0000.nc", group="estimates/stack_joint") as estimate:
        assert abs(estimate["best_shift"] + 12).max() <= 2
    with xr.open_dataset("o/cases/line/stack_joint/volumes.nc") as volumes:
        assert volumes["delta_zs"].shape[:2] == (15, 10)
        assert set(volumes["best_shift"].values) == {-12}
