import numpy as np
import pandas as pd
import pytest

from avobench.experiments import Study, model_case, report, run, synth, well
from avobench.geodata import InputError, make_well
from avobench.inversion import Joint

MINE = make_well(np.arange(500, 600), *np.full((100, 3), [3000, 1500, 2300]).T, name="mine")


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        ({}, "the standard case"),
        ({"noise.snr": 4, "backends.joint.ps_weight": 1}, "the standard case"),
        ({"pp.angles": [0, 15], "seed": 3}, "pp.angles=[0,15] seed=3"),
        ({"pp.angles": np.array([0, 15]), "ps.angles": range(1, 3)}, "pp.angles=[0,15] ps.angles=[1,2]"),
        ({"well": MINE, "well.top": 520}, "well.path=mine well.top=520"),
        ({"wells.A.cdp": 7}, "wells.A.cdp=7"),
        ({"backends": ["svd_pp"]}, "backends=[svd_pp]"),
        ({"backends.joint.snr": 2}, "backends.joint.snr=2"),
        ({"backends": [], "backends.b": Joint(snr=2)}, "backends=[b] backends.b.snr=2"),
    ],
)
def test_the_repr_shows_only_what_differs_from_the_defaults(keys, shown):
    assert repr(Study().updated(keys)) == f"<Study: {shown}>"


def test_backends_may_be_named_or_given():
    assert Study(backends=["joint"]) == Study(backends={"joint": Joint()}) == Study(backends="joint")


@pytest.mark.parametrize("call", [run, well, synth, model_case, Study().updated])
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("my_well.las", "{'well.path': 'my_well.las'}"),
        (["noise.snr=2"], "a dictionary of keys"),
        ({1: 2}, "a dictionary of keys"),
        (MINE.logs, "make_well"),
        ({"well": MINE.logs}, "make_well"),
        ({"well": pd.DataFrame({"vp": [3000]})}, "make_well"),
        ({"well.name": MINE}, "cannot be a Well"),
        ({"backends": [Joint()]}, "backends.NAME"),
        ({"backends.mine": Joint}, r"Joint\(\)"),
    ],
)
def test_settings_of_a_wrong_type_are_refused(call, settings, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        call(settings)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: run(sweep=["noise.snr", [2, 4]]), "sweep must be"),
        (lambda: run(sweep={"well": "blocky"}), "list of values"),
        (lambda: run(sweep={"well": MINE}), "list of values"),
        (lambda: run(sweep={"noise.snr": []}), "each value once"),
        (lambda: run(sweep={"backends": []}), "empty"),
        (lambda: run(out=3), "out must be"),
        (lambda: report({}), "folder must be"),
        (lambda: report("nowhere"), "holds no config.yaml"),
        (lambda: Study().mode("PP"), "'pp' or 'ps'"),
    ],
)
def test_other_arguments_are_checked(call, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        call()
    assert not list(tmp_path.iterdir())
