import json

import numpy as np
import pandas as pd
import pytest

from avobench.experiments import model_case, report, run
from avobench.geodata import InputError, make_estimate, make_well

QUICK = {"acquisition.sample_ms": 2, "realisations": 2}


def table(seed):
    rng = np.random.default_rng(seed)
    is_sand = np.repeat(rng.random(40) < 0.4, rng.integers(10, 40, 40))
    vp = 3000 + np.repeat(rng.normal(0, 120, is_sand.size), 8)[: is_sand.size]
    curves = {"depth": 1500 + 0.5 * np.arange(vp.size), "vp": vp, "vs": vp / np.where(is_sand, 1.7, 2.1)}
    return pd.DataFrame(
        curves
        | {"rho": 310 * vp**0.25, "rock": np.where(is_sand, "sand", "shale"), "GR": 110.0 - 70 * is_sand}
    )


def labelled(seed, labels=None):
    logs = table(seed)
    return make_well(
        *logs.values.T[:4].astype(float), f"well {seed}", facies=logs["rock"] if labels is None else labels
    )


class Smooth:
    def invert(self, survey):
        return make_estimate(survey, survey.log_background)[["zp"]]


@pytest.mark.slow
def test_facies_from_arrays_are_scored_for_any_backend_and_redrawn(tmp_path):
    keys = {"well": labelled(0), "backends": ["prestack", "joint"], "backends.own": Smooth()}
    results = run(QUICK | keys, out=tmp_path)
    skill = results["facies_skill"].mean("realisation")
    assert skill.sel(backend="own") < 0.2 < 0.5 < skill.sel(backend="prestack") < skill.sel(backend="joint")
    assert not results["facies_blind"].any()
    assert "not blind" in results.attrs["notes"]
    net = results.sel(backend="joint").isel(realisation=0)
    assert net["net_thickness_p10"] < net["net_thickness_p50"] < net["net_thickness_p90"]
    assert abs(net["net_thickness"] / net["net_thickness_true"] - 1) < 0.1
    (tmp_path / "figures/reliability.png").unlink()
    report(tmp_path)
    assert (tmp_path / "figures/reliability.png").exists()


@pytest.mark.usefixtures("no_figures")
def test_blind_classes_never_see_the_scored_labels(tmp_path):
    swapped = labelled(0, np.where(table(0)["rock"] == "sand", "shale", "sand"))
    skills = []
    for number, well in enumerate((labelled(0), swapped)):
        keys = {"well": well, "facies.wells": [well, labelled(1), labelled(2)], "backends": ["joint"]}
        results = run(QUICK | keys, out=tmp_path / str(number))
        assert results["facies_blind"].all()
        skills.append(results["facies_skill"].mean())
    assert skills[1] < -1 < 0.5 < skills[0]


@pytest.mark.usefixtures("no_figures")
def test_labels_that_the_rock_does_not_show_get_no_skill(tmp_path):
    size = len(table(0))
    labels = np.repeat(np.random.default_rng(5).integers(2, size=size), 15)[:size]
    results = run(QUICK | {"well": labelled(0, labels), "backends": ["joint"]}, out=tmp_path)
    assert abs(results["facies_skill"]).max() < 0.1


def test_text_codes_and_cuts_in_a_file_give_the_same_labels(tmp_path):
    logs = table(0).assign(code=lambda logs: np.where(logs["rock"] == "sand", 30000, 65000))
    logs.loc[300:400, ["rock", "GR", "code"]] = "", -999.25, -999
    logs[::-1].to_csv(path := tmp_path / "well.csv", index=False)
    found = [
        model_case({"well.path": path, "realisations": 1, "facies": keys}).facies
        for keys in (
            {"curve": "rock"},
            {"curve": "gr", "cuts": [75], "names": ["sand", "shale"]},
            {"curve": "code", "names": {30000: "sand", 65000: "shale"}},
            {"curve": "code", "names": ["sand", "shale"]},
        )
    ]
    assert all(one["label"].equals(found[0]["label"]) for one in found)
    assert set(found[0]["label"].values[100:-100]) == {"sand", "shale", ""}
    assert json.loads(found[3].attrs["names"]) == {"30000": "sand", "65000": "shale"}


@pytest.mark.parametrize("surround", [0, 300])
def test_a_label_lies_where_its_rock_does(surround):
    keys = {"well": "class_2", "facies": {"curve": "vp_vs", "cuts": [2], "names": ["sand", "shale"]}}
    case = model_case(keys | {"well.surround_ms": surround, "realisations": 1})
    is_sand = case.facies["label"] == "sand"
    assert case.facies["thickness"][is_sand].sum() == pytest.approx(50, abs=1.5)
    assert case.reference.log["vp_vs"][is_sand].max() < 2.05


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cuts": [1]}, "Set facies.curve"),
        ({"curve": "GR"}, "has no curves but"),
        ({"curve": "vp_vs"}, "set facies.cuts"),
        ({"curve": "vp_vs", "cuts": [2], "names": ["sand"]}, "Give one for each"),
        ({"curve": "vp_vs", "cuts": [2], "names": ["sand", "shale"], "target": "snad"}, "sand"),
        ({"curve": "vp_vs", "cuts": [2], "wells": ["nowhere.las"]}, "neither a named well nor a file"),
    ],
)
def test_wrong_keys_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        model_case({"facies": keys, "realisations": 1})


@pytest.mark.slow
def test_the_command_takes_names_for_codes(avobench, tmp_path):
    table(0).to_csv(tmp_path / "well.csv", index=False)
    keys = ("facies.curve=GR", "facies.names.40=sand", "backends=[two_step]", "realisations=1", "out=out")
    code, printed, errors = avobench("run", "well.path=well.csv", *keys)
    assert code == 0, errors
    assert "net thickness is of sand" in " ".join((printed + errors).split())
    assert avobench("report", "out")[0] == 0


@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_detection_is_no_longer_certain_when_the_rock_varies(tmp_path):
    keys = {
        "fluid.top": 838,
        "fluid.thickness": 8,
        "backends": ["joint"],
        "noise.snr": 20,
        "realisations": 12,
    }
    sweep = {"fluid.gas_saturation": [0, 0.02], "fluid.rock_variation": [0, 1]}
    results = run(QUICK | keys | {"well.top": 700, "well.base": 940}, sweep=sweep, out=tmp_path)
    none, some = results["detection"].sel(property="zp", backend="joint").values
    np.testing.assert_allclose(none, 0.5)
    assert some[0] == 1
    assert 0.55 < some[1] < 0.97
    np.testing.assert_allclose(*results["rmse"].transpose("fluid.rock_variation", ...).values)
