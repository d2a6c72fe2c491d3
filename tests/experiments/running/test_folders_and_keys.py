"""One result to a folder, stored settings that run again, and keys that would do nothing."""

from pathlib import Path

import pytest
import yaml

from avobench.experiments import Study, invert, model_case, run, synth
from avobench.experiments.running.folder import prepare_folder
from avobench.experiments.settings.dotted_keys import dotted_keys
from avobench.experiments.settings.unused_keys import FIELD, MODELLING, warn_of_unused_keys
from avobench.geodata import InputError

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = {"well.top": 700, "well.base": 900, "acquisition.sample_ms": 4}
QUICK = SMALL | {"backends": ["prestack"], "realisations": 1}


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


def test_a_run_and_an_inversion_move_each_other_aside_whole(tmp_path):
    synth(SMALL, out=tmp_path)
    inputs, keys = names(tmp_path), SMALL | {"pp.path": str(tmp_path / "pp.sgy")}
    invert(keys, out=tmp_path)
    inverted = names(tmp_path) - inputs
    run(QUICK, out=tmp_path)
    assert names(tmp_path / "previous/1") == inverted
    invert(keys, out=tmp_path)
    assert names(tmp_path) == inputs | inverted | {"previous"}
    assert {"config.yaml", "traces"} <= names(tmp_path / "previous/2")


def test_a_run_moves_an_experiment_aside_whole(tmp_path):
    prepare_folder(
        tmp_path, {"experiment": "noise", "provenance": {"inputs": {}}}, ("results.nc", "claims.csv")
    )
    (tmp_path / "claims.csv").touch()
    run(QUICK, out=tmp_path)
    assert names(tmp_path / "previous/1") == {"config.yaml", "claims.csv"}


def test_an_input_is_never_moved_aside_and_cd_finds_the_record(avobench):
    synth(SMALL, out="gathers")
    invert(SMALL | {"pp.path": "gathers/pp.sgy"}, out="o")
    before = names("o")
    code, _, errors = avobench("invert", "-cd", "o", "pp.wavelet=o/wavelets/pp_1.txt", "out=o")
    assert (code, "Choose another out" in errors, names("o")) == (2, True, before)
    assert "Add -cn field" in avobench("run", "-cd", "o")[2]


def test_a_stored_sweep_runs_again_from_python(tmp_path):
    first = run(QUICK, sweep={"noise.snr": [2, 8]}, out=tmp_path / "first")
    stored = yaml.safe_load((tmp_path / "first/config.yaml").read_text())
    assert run(stored, out=tmp_path / "again")["rmse"].equals(first["rmse"])
    with pytest.raises(InputError, match="only run"):
        model_case(stored)
    with pytest.raises(InputError, match="list of values"):
        run(sweep={"noise.snr": 2}, out=tmp_path)


def test_a_swept_section_keeps_its_other_nested_keys(tmp_path):
    run(QUICK | {"registration": {"shift_ms": 8}}, sweep={"registration": ["log"]}, out=tmp_path)
    assert yaml.safe_load((tmp_path / "config.yaml").read_text())["registration"]["shift_ms"] == 8


@pytest.mark.parametrize(
    ("rules", "keys", "unused"),
    [
        (MODELLING, {}, None),
        (MODELLING, {"physics.multiples": False}, "physics.multiples"),
        (MODELLING, {"physics.multiples": False, "physics": "full_wave"}, None),
        (MODELLING, {"fluid.thickness": 3}, "fluid.thickness"),
        (MODELLING, {"line": "anderson", "well.path": "mine.las"}, "well.path"),
        (FIELD, {"noise.snr": 2}, "noise.snr"),
        (FIELD, {"tie.length_ms": 100, "ps.wavelet": "estimate"}, None),
    ],
)
def test_keys_without_effect_are_named_once(capsys, rules, keys, unused):
    warn_of_unused_keys([Study().updated(keys)], rules)
    lines = capsys.readouterr().err.splitlines()
    assert [line.partition(". That needs")[0] for line in lines] == [f"No effect here: {unused}"] * bool(
        unused
    )


def test_a_key_that_acts_in_one_job_of_a_sweep_is_not_called_unused(capsys, tmp_path):
    keys = QUICK | {"registration.pick_error_ms": 2, "fluid.top": 800}
    run(keys, sweep={"registration": ["log", "horizon"]}, out=tmp_path)
    errors = capsys.readouterr().err
    assert ("fluid.top" in errors, "pick_error_ms" in errors) == (True, False)


def test_the_rules_name_real_keys():
    keys = set(dotted_keys(Study()))
    known = keys | {key.partition(".")[0] for key in keys}
    assert {key for rule in (*MODELLING, *FIELD) for key in rule.keys.split()} <= known


def test_gas_already_in_a_built_in_well_is_told():
    keys = SMALL | {"fluid.gas_saturation": 0.8, "realisations": 1}
    told = [
        "already holds gas" in " ".join(model_case(keys | {"fluid.top": top}).warnings) for top in (804, 838)
    ]
    assert told == [True, False]
