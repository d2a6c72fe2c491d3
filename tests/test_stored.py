"""Folders that earlier releases wrote must open whole, with the same values, and be redrawn."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from avobench.experiments import Study, report
from avobench.geodata.netcdf import read_tree

STORED = Path(__file__).parent / "stored"
FIGURES = {
    "version_1/run": ["vp_vs"],
    "version_1/sweep": ["scores_by_key_1", "scores_by_key_1_gain", "vp_vs"],
    "version_1/experiment": ["noise"],
    "version_1/invert": ["tie_pp"],
    "version_1/invert_line": ["tie_pp", "tie_ps", "well_5", "section_vp_vs"],
    "version_1/invert_all_outputs": ["tie_pp", "tie_ps", "well_5", "section_vp_vs"],
}


def test_every_stored_folder_is_tested():
    assert {path.relative_to(STORED).as_posix() for path in STORED.glob("*/*")} == set(FIGURES)


@pytest.mark.parametrize("name", FIGURES)
def test_a_stored_folder_opens_whole_and_is_redrawn(tmp_path, name):
    stored, copy = STORED / name, shutil.copytree(STORED / name, tmp_path / "copy")
    if not (stored / "field.yaml").exists():
        # These must come again from the jobs' files.
        for path in (*copy.rglob("results.nc"), *copy.rglob("*.csv")):
            path.unlink()
    old, new = xr.load_dataset(stored / "results.nc"), report(copy)
    assert old["correlation"].notnull().all()
    xr.testing.assert_equal(new[list(old)], old)
    for path in stored.rglob("*.nc"):
        again = read_tree(copy / path.relative_to(stored))
        for group in xr.load_datatree(path, decode_timedelta=False).subtree:
            for key, variable in group.variables.items():
                kept = again[group.path].variables[key]
                xr.testing.assert_equal(kept, variable)
                if key != "rmse":  # whose units were words
                    np.testing.assert_equal(
                        {name: kept.attrs[name] for name in variable.attrs}, variable.attrs
                    )
    for path in stored.rglob("*.csv"):
        table, again = pd.read_csv(path), pd.read_csv(copy / path.relative_to(stored))
        if path.name == "claims.csv":
            # Claims are judged again by the present rules, which show leads and can leave a claim undecided.
            again["measured"] = again["measured"].str.replace("; lead .*", "", regex=True)
            again["verdict"] = again["verdict"].replace("undecided", "differs")
        pd.testing.assert_frame_equal(again[table.columns], table)
    page = (copy / "report.html").read_text()
    assert page.count("data:image/png") == len(list(copy.glob("figures/*.png")))
    assert all((copy / f"figures/{figure}.png").stat().st_size > 10_000 for figure in FIGURES[name])


@pytest.mark.parametrize("path", sorted(STORED.rglob("*.yaml")), ids=lambda p: str(p.relative_to(STORED)))
def test_stored_settings_are_still_accepted(path):
    record = yaml.safe_load(path.read_text())
    keys = {key: value for key, value in record.items() if key not in ("experiment", "sweep", "provenance")}
    assert list(Study().updated(keys).backends) == list(record["backends"])
