"""A backend's setting is called unused only if the estimate is the same without it."""

import pytest
import xarray as xr
import yaml

from avobench.experiments import Study, model_case, run
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.settings.catalogue import experiment_files
from avobench.experiments.settings.unused_keys import MODELLING, warn_of_unused_keys

SMALL = {"well.top": 700, "well.base": 900, "acquisition.sample_ms": 4, "realisations": 1}
DAMPED = {"prewhitening": [1, 1, 1]}


@pytest.fixture(scope="module")
def survey():
    return model_case(SMALL).survey


def study(name, **settings):
    return Study().updated({"backends": [name]} | {f"backends.{name}.{k}": v for k, v in settings.items()})


@pytest.mark.parametrize(
    ("name", "key", "value", "idle", "active"),
    [
        ("joint", "wavelet_vp_vs", 3, {}, {"ps_time": "resampled"}),
        ("joint", "ps_stack_angle", 15, {"ps_weight": 0}, {}),
        ("two_step", "q_start_ms", 100, {}, {"qp": 50}),
        ("prestack", "continuity_radius", 5, {}, {"continuity_cdps": 4}),
        ("prestack", "iterations", 2, {"blockiness": 1}, DAMPED),
        ("prestack", "uncertainty", False, DAMPED, {}),
        ("pylops", "correlation_ms", 30, {"damping": 0.1}, {}),
        ("stack_joint", "max_shift", 4, {}, {"scan_shifts": True}),
        ("svd_joint", "max_shift", 4, {"scan_shifts": True, "shifts": [0, 8]}, {"scan_shifts": True}),
        ("stack_pp", "datum", 800, {}, {"pp_horizon": [[1, 790]]}),
        ("svd_pp", "amplitude_measure", "mean_absolute", {}, {"pp_amplitudes": [[1, 0, 0.1]]}),
    ],
)
def test_an_idle_backend_setting_is_named(capsys, survey, name, key, value, idle, active):
    unused, used = (study(name, **others, **{key: value}) for others in (idle, active))
    warn_of_unused_keys([unused], MODELLING)
    assert capsys.readouterr().err.startswith(f"No effect here: backends.{name}.{key}. That needs")
    xr.testing.assert_equal(*(one.backends[name].invert(survey) for one in (unused, study(name, **idle))))
    for studies in ([used], [unused, used]):
        warn_of_unused_keys(studies, MODELLING)
        assert not capsys.readouterr().err


@pytest.mark.parametrize("name", experiment_files())
@pytest.mark.slow
def test_our_experiments_set_no_idle_key(capsys, tmp_path, name):
    evidence = Evidence(load_experiment(name), {}, {}, tmp_path)
    for sweep in map(evidence.sweep, evidence.experiment.cases):
        warn_of_unused_keys(map(sweep.study, sweep.choices()), MODELLING)
    assert not capsys.readouterr().err


@pytest.mark.usefixtures("no_figures")
def test_an_experiment_names_the_users_idle_key_once_and_none_of_its_line(capsys, tmp_path):
    line = {"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 4, "noise.snr": 8}
    cases = {"line": {"settings": line}, "well": {"settings": SMALL}}
    definition = {"description": "Mine", "settings": {"backends": ["prestack"]}, "cases": cases}
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(definition))
    run({"experiment": tmp_path / "mine.yaml", "fluid.top": 800, "tie.max_shift_ms": 30}, out=tmp_path / "o")
    told = [line for line in capsys.readouterr().err.splitlines() if "No effect" in line]
    assert told == ["No effect here: fluid.top. That needs fluid.gas_saturation."]


@pytest.mark.usefixtures("no_figures")
def test_swept_workers_are_named(tmp_path, capsys):
    run(SMALL | {"backends": ["background"]}, sweep={"compute.workers": [1, 2]}, out=tmp_path)
    assert "No effect here: sweeping compute.workers" in capsys.readouterr().err
