"""A `Well` object serves wherever a well's name or file does."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
import yaml

from avobench.experiments import Study, model_case, report, run, synth, well
from avobench.geodata import InputError, Well
from avobench.geodata.well import make_logs

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = {"backends": ["prestack"], "realisations": 1, "acquisition.sample_ms": 4}


def layered(name, seed=0):
    depth = np.arange(500.0, 900.0)
    vp, vs, rho = np.repeat(np.random.default_rng(seed).normal(1, 0.05, (3, 40)), 10, axis=1)
    return Well(name, make_logs(depth, 3000 * vp, 1500 * vs, 2300 * rho), ("A note.",), target=700.0)


def test_a_built_in_well_as_an_object_gives_the_same_case():
    keys = QUICK | {"well.top": 700, "well.base": 900}
    named, given = model_case(keys), model_case(keys | {"well": model_case(QUICK).well})
    xr.testing.assert_identical(given.survey.ps.traces, named.survey.ps.traces)
    xr.testing.assert_identical(given.earth.overburden, named.earth.overburden)
    assert (given.well.name, given.well.target) == (named.well.name, named.well.target)


@pytest.mark.slow
def test_every_call_takes_a_bare_well(tmp_path):
    mine = layered("mine")
    read = well(mine, out=tmp_path)
    xr.testing.assert_identical(read.logs, mine.logs)
    assert (read.name, read.notes[:-1], read.target) == ("mine", mine.notes, 700)
    assert synth(mine, out=tmp_path)["earth"]["depth"][0] == 500
    assert model_case(mine).well.name == "mine"
    assert run(mine, out=tmp_path).attrs["well"] == "mine"


def test_a_study_keeps_a_copy_and_compares_it_by_value():
    mine = layered("mine")
    study = Study().updated({"well": mine})
    assert study == Study(well=layered("mine")) == Study().updated({"well.path": mine})
    assert Study().updated({"wells.A": mine}).wells["A"] == study.well
    mine.logs["vp"].values[5] += 1e-9
    assert study == Study(well=layered("mine")) != Study(well=mine)
    assert study.updated({"well": "blocky"}).well.path is None


def test_a_changed_well_is_never_mixed_with_old_results(tmp_path, capsys):
    first = run(QUICK | {"well": layered("mine")}, out=tmp_path)
    run(QUICK | {"well": layered("mine")}, out=tmp_path)
    assert "already" in capsys.readouterr().err
    assert not run(QUICK | {"well": layered("mine", seed=1)}, out=tmp_path)["rmse"].equals(first["rmse"])
    old = yaml.safe_load((tmp_path / "previous/1/config.yaml").read_text())
    assert run(old, out=tmp_path / "again")["rmse"].equals(first["rmse"])


@pytest.mark.slow
def test_a_sweep_is_labelled_by_name_and_its_folder_runs_again_even_if_moved(avobench):
    wells = [layered("../${a}"), "blocky", layered("b", seed=1)]
    first = run(QUICK | {"well.top": 600}, sweep={"well": wells}, out="o")
    assert first["well"].values.tolist() == ["../${a}", "blocky", "b"]
    assert (first["status"] == "ok").all()
    assert xr.load_datatree("o/traces/0002.nc")["well"]["depth"][0] == 600
    stored = yaml.safe_load(Path("o/config.yaml").read_text())
    assert run(stored, out="python")["rmse"].equals(first["rmse"])
    assert "3 of 3 jobs are already" in avobench("run", "-cd", "o", "out=o")[2]
    Path("o").rename("moved")
    assert report("moved")["rmse"].equals(first["rmse"])
    assert avobench("run", "-cd", "moved", "out=again")[0] == 0
    assert report("again")["rmse"].equals(first["rmse"])
    shutil.rmtree("moved/given_wells")
    assert "missing or altered" in avobench("run", "-cd", "moved")[2]


@pytest.mark.slow
def test_an_experiment_takes_a_well(tmp_path):
    keys = QUICK | {"experiment": "leaderboard", "well": layered("mine")}
    first = run(keys, out=tmp_path / "o")
    (tmp_path / "o").rename(tmp_path / "moved")
    assert report(tmp_path / "moved")["rmse"].equals(first["rmse"])
    assert {xr.load_dataset(job).attrs["well"] for job in tmp_path.rglob("traces/*.nc")} == {"mine"}


@pytest.mark.parametrize(
    ("keys", "sweep", "message"),
    [
        ({}, {"well": [layered("a"), layered("a", seed=1)]}, "its own name"),
        ({"well": layered("a"), "well.path": "a.las"}, None, "two wells"),
        ({"well": layered("a"), "well.top": 2000}, None, "500 to 899 m"),
        ({"well": layered("a"), "well.vp": "DT"}, None, "well.vp names a curve"),
        ({"well": [layered("a"), layered("b")]}, None, r"well.name=\[a,b\]"),
    ],
)
def test_slips_are_refused_before_anything_is_written(tmp_path, keys, sweep, message):
    with pytest.raises(InputError, match=message):
        run(keys, sweep=sweep, out=tmp_path)
    assert not list(tmp_path.iterdir())
