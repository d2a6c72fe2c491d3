import numpy as np
import pytest

from avobench.analysis import score
from avobench.experiments import model_case, run
from avobench.experiments.cli.arguments import parse
from avobench.geodata import InputError
from avobench.inversion import Coupled, Prestack

ROWS = {"cap": (300, 2400, 1000, 2250), "sand": (20, 2700, 1300, 2200), "base": (200, 2400, 1000, 2250)}
KEYS = {
    f"well.layers.{name}.{key}": value
    for name, row in ROWS.items()
    for key, value in zip(("thickness", "vp", "vs", "rho"), row, strict=True)
}


@pytest.mark.slow
def test_typed_layers_keep_their_order_in_a_sweep_and_the_report_names_the_trends(avobench, tmp_path):
    typed = [f"{key}={value}" for key, value in (KEYS | {"well.layers.sand.thickness": "10,30"}).items()]
    code, _, errors = avobench("run", "-m", *typed, "backends=[prestack]", "realisations=1", "out=beds")
    assert code == 0, errors
    report = (tmp_path / "beds/report.html").read_text("utf-8")
    assert "sand: 300 to 310 m" in report
    assert "generic rock trends" in report


def test_a_key_changes_one_value_of_a_named_model():
    well = model_case({"well": "class_3", "well.layers.sand.thickness": 12, "realisations": 1}).well
    assert [layer.top for layer in well.layers] == [1300, 1500, 1512]
    assert well.layers[1].vp == 1542


def test_gas_fills_the_named_layer_and_no_other():
    brine, gas = (
        model_case(KEYS | {"realisations": 1} | fluid).earth.logs
        for fluid in ({}, {"fluid.layer": "sand", "fluid.gas_saturation": 0.8})
    )
    changed = brine["depth"].values[~np.isclose(brine["vp"], gas["vp"])]
    np.testing.assert_allclose(changed[[0, -1]], [300, 320], atol=0.01)
    np.testing.assert_allclose(gas["rho"] * gas["vs"] ** 2, brine["rho"] * brine["vs"] ** 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"well": "class_1", "well.layers.snad.vp": 3000}, "layers are above, sand, below"),
        ({"well": "blackfoot", "well.layers.sand.vp": 3000}, "is a log"),
        ({"well": "class_1", "well.layers.sand.density": 2000}, "no key"),
        ({"well": "class_1", "fluid.layer": "coal", "fluid.gas_saturation": 0.5}, "no layer"),
        ({"trends": "class_1"}, "too few layers"),
    ],
)
def test_wrong_keys_are_named(keys, message, tmp_path):
    with pytest.raises(InputError, match=message):
        run(keys, out=tmp_path)


def test_a_few_layers_give_no_false_warning_of_the_wavelets_scale():
    survey = model_case({"well": "class_2", "noise": "clean", "realisations": 1}).survey
    estimate = Prestack().invert(survey)
    assert "warning" not in estimate.attrs
    assert estimate["modelling_error"] < 0.1


@pytest.mark.slow
def test_a_large_correction_of_the_background_is_never_silent():
    keys = {"well": "class_2", "wavelet": "ricker", "well.layers.sand.thickness": 25, "realisations": 2}
    case = model_case(keys | {"registration": "smooth", "noise.pp_rms": 0.0036, "noise.ps_rms": 0.0049})
    estimate = Coupled().invert(case.survey)
    ratios = score(estimate, case.reference)["error_ratio"].sel(property="vp_vs", window="long")
    assert ((ratios < 1) | (estimate["flag_background_vp_vs_error"] > 0)).all()


@pytest.mark.parametrize("key", ["well.layers.sand.vp", "backends.forest.depth", "faults.own.rho"])
def test_a_number_is_a_curves_name_only_under_a_well(key):
    assert parse(f"{key}=3", multirun=False).values == [3]
    assert parse("well.vp=3", multirun=False).values == ["3"]
