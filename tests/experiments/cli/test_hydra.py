"""Config groups, users' folders, interpolation and Hydra's own keys."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
import yaml
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from avobench import __version__
from avobench.experiments import Study, model_case, run
from avobench.experiments.cli.compose import first_jobs, overrides_for_hydra, read_request
from avobench.experiments.cli.config_files import ConfigFiles
from avobench.experiments.settings.catalogue import CONF, WELLS, config_groups
from avobench.experiments.settings.groups import is_set
from avobench.geodata import InputError

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = {"well.top": 700, "well.base": 900, "realisations": 1, "backends": "prestack"}
QUICK = [f"{key}={value}" for key, value in SMALL.items()]
FILES = {
    "noise/high": "snr: 2\nspectrum: white",
    "noise/low": "snr: 8\nps_snr: ${.snr}",
    "well/a": "name: blocky\ntop: 600",
    "well/b": "name: blackfoot",
    "well/mine": "# @package _global_\nsweep: {well: [b, 'bl*']}",
    "preset/one": "# @package _global_\ndefaults: [{override /noise: heavy}]\nseed: 1",
    "preset/two": "# @package _global_\nseed: 2",
    "snr/a": "# @package noise\nsnr: 3",
    "snr/b": "# @package _global_\nseed: 3",
    "base": "defaults: [config, _self_]\nseed: 3",
    "own_snr": "defaults: [config, _self_]\nnoise: {snr: 3}\nregistration: {source: horizon}",
    "own_pp": "defaults: [config, _self_]\npp: {wavelet: ricker}",
    "groups": "defaults: [{noise: high}, {well: a}, _self_]",
    "listed": "defaults: [config, _self_]\nbackends: [joint]",
    "exp": "defaults: [{experiment: noise}]",
    "linked": "noise: {snr: 4, ps_snr: '${noise.snr}'}\nout: res/snr_${noise.snr}",
    "params": "hydra: {mode: MULTIRUN, sweeper: {params: {noise.snr: '2,4'}}, sweep: {dir: many}}",
    "scalar": "sweep: {noise.snr: 4}",
    "text": "sweep: {noise.snr: '2,4'}",
    "list": "sweep: [{noise.snr: [2, 4]}]",
    "nested": "sweep: {noise: {snr: [2, 4]}}",
    "chdir": "hydra: {job: {chdir: true}}",
    "loop": "defaults: [loop, _self_]",
    "needed": "seed: ???",
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (path := Path("own", f"{name}.yaml")).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def request(line, name=None, folder="own"):
    words = line.split()
    files = ConfigFiles(folder, name, "run", overrides_for_hydra(words))
    return read_request([w for w in words if w != "-m"], "-m" in words, files)


def studies(line, name=None, folder="own"):
    jobs = first_jobs(request(line, name, folder))
    return [jobs.study(choice) for choice in jobs.choices()]


def standard(*changes):
    return [Study().updated(keys) for keys in changes]


def by_plain_hydra(*overrides):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        keys = OmegaConf.to_container(compose("config", list(overrides)))
    assert keys.pop("out") is None
    return Study().updated(keys)


def test_the_yaml_defaults_are_the_standard_study():
    assert by_plain_hydra() == Study()


@pytest.mark.parametrize("group", config_groups())
@pytest.mark.slow
def test_plain_hydra_the_command_line_and_python_agree_on_every_option(group):
    names = [name for name in config_groups()[group] if not is_set(group, name)]
    in_python = [Study().updated({group: name}) for name in names]
    assert in_python == [by_plain_hydra(f"{group}={name}") for name in names]
    assert len(set(map(repr, in_python))) == len(names)
    assert all(option.description for option in config_groups()[group].values())
    if group != "backends":
        assert studies(f"-m {group}=glob(*)", folder=None) == in_python


@pytest.mark.parametrize("name", config_groups()["acquisition"])
def test_every_acquisition_can_be_modelled(name):
    traces = model_case(SMALL | {"acquisition": name}).survey.pp.traces
    assert ("angle" in traces.dims) == (name not in ("offset", "vsp"))


@pytest.mark.parametrize(
    ("line", "name", "jobs"),
    [
        ("noise=high", None, [{"noise.snr": 2, "noise.spectrum": "white"}]),
        ("noise.snr=3 noise=heavy", None, [{"noise.snr": 3}]),
        ("noise=clean", "base", [{"noise.snr": np.inf, "seed": 3}]),
        ("", "groups", [{"noise.snr": 2, "noise.spectrum": "white", "well": "blocky", "well.top": 600}]),
        ("noise=heavy well=b", "groups", [{"noise.snr": 2, "well": "blackfoot"}]),
        ("~noise ~well.top", "groups", [{"well": "blocky"}]),
        ("noise=heavy registration=warp", "own_snr", [{"noise.snr": 3, "registration": "warp"}]),
        ("", "listed", [{"backends": ["joint"]}]),
        ("backends=joint", None, [{"backends": ["joint"]}]),
        ("~backends.coupled ~backends.two_step", None, [{"backends": ["background", "prestack", "joint"]}]),
        (
            "-m backends=by_depth,joint",
            None,
            [{"backends": [*Study().updated({"backends": "by_depth"}).backends, "joint"]}],
        ),
        ("-m well=a,b", None, [{"well": "blocky", "well.top": 600}, {"well": "blackfoot"}]),
        ("-m well=a,b well.top=650", None, [{"well": w, "well.top": 650} for w in ("blocky", "blackfoot")]),
        ("well=mine", None, [{"well": "blackfoot"}, {"well": "blackfoot"}, {"well": "blocky"}]),
        ("-m well=glob(force*,exclude=*_16_*)", None, [{"well": "force_25_11-24"}, {"well": "force_31_3-4"}]),
        ("-m +preset=one,two", None, [{"seed": 1, "noise.snr": 2}, {"seed": 2}]),
        ("-m noise=low,heavy", None, [{"noise.snr": 8, "noise.ps_snr": 8}, {"noise.snr": 2}]),
        ("noise.snr=16", "linked", [{"noise.snr": 16, "noise.ps_snr": 16}]),
        ("-m noise.snr=2,.inf out=o", "linked", [{"noise.snr": s, "noise.ps_snr": s} for s in (2, np.inf)]),
        (
            "noise.ps_snr=${noise.pp_snr} noise.pp_snr=${realisations}",
            None,
            [{"noise.pp_snr": 10, "noise.ps_snr": 10}],
        ),
        ("pp.wavelet=ricker ps.wavelet=${pp.wavelet}", None, [{"wavelet": "ricker"}]),
        (
            "ps=${pp} pp.phase_deg=9 ps.stacks=2",
            None,
            [{"pp.phase_deg": 9, "ps.phase_deg": 9, "ps.stacks": 2}],
        ),
        ("seed=${oc.env:NO_SUCH_VARIABLE,7}", None, [{"seed": 7}]),
        ("well.path=${seed}.las", None, [{"well.path": "${seed}.las"}]),
        ("", "params", [{"noise.snr": 2}, {"noise.snr": 4}]),
        ("noise.snr=8", "params", [{"noise.snr": 8}]),
        ("-m +hydra.sweeper.params.noise.snr=1,2", None, [{"noise.snr": 1}, {"noise.snr": 2}]),
        ("", "nested", [{"noise.snr": 2}, {"noise.snr": 4}]),
        ("noise=light", "nested", [{"noise.snr": 8}]),
        ("~sweep", "nested", [{}]),
        ("hydra.job.chdir=false hydra/job_logging=disabled", None, [{}]),
    ],
)
@pytest.mark.slow
def test_the_jobs_of_a_command_line(line, name, jobs):
    assert studies(line, name) == standard(*jobs)


@pytest.mark.parametrize(
    ("line", "name", "out"),
    [
        ("noise.snr=16", "linked", "res/snr_16"),
        ("out=${seed}", "linked", "${seed}"),
        ("hydra.run.dir=é/${seed}", "linked", "é/0"),
        ("seed=2 hydra.run.dir=${hydra.job.override_dirname}", None, "seed=2"),
        ("", "params", "many"),
        ("-m seed=1,2 hydra.run.dir=one hydra.sweep.dir=all", None, "all"),
    ],
)
def test_the_output_folder(line, name, out):
    assert request(line, name).out == out


def test_the_users_config_can_start_from_ours():
    Path("own/config.yaml").write_text("defaults: [config, _self_, {override noise: heavy}]\nseed: 3")
    assert studies("wavelet=ricker") == standard({"noise.snr": 2, "seed": 3, "wavelet": "ricker"})


def test_the_standard_case_does_not_override_an_experiment():
    assert request("", "exp").values == request("experiment=noise").values == {"experiment": "noise"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("noise=hihg", "high"),
        ("-m wavelet=ricker,rikker", "ricker"),
        ("-m noise=clean,heavy noise.snr=3", "override"),
        ("-m noise=clean,heavy noise.snr=3,4", "override"),
        ("-m noise=clean,heavy -cn own_snr", "override"),
        ("-m noise.snr=2,4 -cn linked", "out=FOLDER"),
        ("noise.ps_snr=${noise.srn}", "noise.srn"),
        ("noise.ps_snr=${noise.pp_snr} noise.pp_snr=${noise.ps_snr}", "cannot be resolved"),
        *((f"-m seed=range({limits})", "no values") for limits in ("1,2,0", "1,2,0.0", "2,1", "0,inf")),
        ("-m noise=clean,heavy +snr=a,b", "More than one"),
        ("-m seed=range(a)", "range(start"),
        ("-m seed=glob(*)", "no config group"),
        ("-m noise.snr=interval(1,2)", "optuna"),
        *((f"-cn {name}", "list") for name in ("scalar", "text", "list")),
        ("-cn chdir", "hydra.job.chdir"),
        ("-cn loop", "includes itself"),
        ("-cn needed", "seed"),
        ("~noise.srn", "no such key"),
        ("~noise.snr=5", "its value is 4"),
        ("hydra.sweep.subdir=x", "hydra.sweep.subdir"),
        ("hydra.verbose=true", "hydra.verbose"),
        ("hydra.run.dirr=x", "hydra.run.dirr"),
        ("hydra/job_logging=stdout", "hydra/job_logging"),
        ("hydra.run.dir=a out=b", "Give one"),
        ("-m seed=1,2 noise.ps_snr=${hydra:job.num}", "hydra.job.num has no value"),
        ("hydra.run.dir=r/${seed}_${hydra.job.id}", "hydra.job.id has no value"),
        ("hydra.run.dir=${hydra:runtime.output_dir}/a", "output_dir has no value"),
        ("hydra.run.dir=${hydra:runtime.choices.nosie}", "nosie has no value"),
        ("-m hydra.sweeper.n_trials=3", "hydra/sweeper=optuna"),
        ("+hydra.sweeper.params.seed=1,2", "-m"),
        ("-m experiment=noise,physics", "cannot be swept"),
        ("experiment=noise nosie.snr=2 --cfg", "noise.snr"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_honoured_is_refused(avobench, line, message):
    code, _, errors = avobench("run", "-cd", "own", *line.split())
    assert (code, errors.count("\n")) == (2, 1), errors
    assert message in errors
    assert [path.name for path in Path().iterdir()] == ["own"]


def test_an_option_that_a_file_overrides_is_named(avobench):
    assert (
        "does not set noise.snr" in avobench("run", "-cd", "own", "-cn", "own_snr", "noise=heavy", "--cfg")[2]
    )


def test_a_swept_option_that_a_file_overrides_in_part_is_named(avobench):
    line = ("run", "-cd", "own", "-m", "wavelet=ricker,butterworth", "--cfg")
    errors = avobench(*line, "-cn", "own_pp")[2]
    assert errors.startswith("wavelet=butterworth does not set pp.wavelet:")
    assert errors.count("\n") == 1
    assert avobench(*line)[2] == ""


def test_null_unsets_hydras_folder():
    assert request("hydra.run.dir=null").out is None
    assert request("hydra.sweep.dir=null", "params").out is None


@pytest.mark.parametrize("flag", ["-cp", "--config-path"])
def test_the_config_path_is_the_users_folder(avobench, flag):
    assert avobench("run", flag, "own", "-cn", "base", "--cfg", "-p", "seed")[:2] == (0, "3\n")


def test_groups_become_dimensions_and_python_agrees(avobench):
    assert avobench("run", "-m", "wavelet=ricker,butterworth", "noise=clean,heavy", *QUICK, "out=o")[0] == 0
    results = xr.load_dataset("o/results.nc")
    assert results["status"].dims == ("wavelet", "noise", "backend")
    alone = run(
        SMALL | {"pp.wavelet": "butterworth", "ps.wavelet": "butterworth", "noise.snr": 2}, out="alone"
    )
    np.testing.assert_array_equal(results["rmse"].sel(wavelet="butterworth", noise="heavy"), alone["rmse"])
    run(SMALL, sweep={"wavelet": ["ricker", "butterworth"], "noise": ["clean", "heavy"]}, out="python")
    assert Path("python/config.yaml").read_text() == Path("o/config.yaml").read_text()


@pytest.mark.parametrize(
    "line",
    [
        "-m noise=high,low,clean",
        "-m noise.snr=2,8 noise.pp_snr=${noise.snr}",
        "-m acquisition=wide,offset acquisition.max_angle=20",
    ],
)
@pytest.mark.slow
def test_a_record_gives_the_same_jobs_without_the_users_folder(avobench, line):
    line = " ".join([line, *QUICK])
    assert avobench("run", "-cd", "own", *line.split(), "out=o")[0] == 0
    assert studies("", folder="o") == studies(line)
    assert "already" in avobench("run", "-cd", "o", "out=o")[2]
    again = run(yaml.safe_load(Path("o/config.yaml").read_text()), out="again")
    assert again["rmse"].equals(xr.load_dataset("o/results.nc")["rmse"])


@pytest.mark.slow
def test_a_sweep_does_not_resume_over_jobs_that_differ_after_the_first(avobench):
    sweep = ("run", "-cd", "own", "-m", *QUICK, "out=o")
    avobench(*sweep, "noise.snr=2,8", "noise.pp_snr=2")
    assert "previous" in avobench(*sweep, "noise.snr=2,8", "noise.pp_snr=${noise.snr}")[2]
    avobench(*sweep, "noise=heavy,high")
    Path("own/noise/high.yaml").write_text("snr: 1")
    assert "previous" in avobench(*sweep, "noise=heavy,high")[2]


def test_cfg_takes_overrides_and_resolves_on_request(avobench):
    line = ("run", "-cd", "own", "-cn", "linked", "--cfg", "noise.snr=16")
    assert yaml.safe_load(avobench(*line)[1])["noise"]["ps_snr"] == "${noise.snr}"
    assert yaml.safe_load(avobench(*line, "--resolve", "-p", "noise")[1])["ps_snr"] == 16
    assert (
        yaml.safe_load(avobench("run", "--cfg", "hydra", "--resolve")[1])["hydra"]["job"]["name"]
        == "avobench"
    )
    case = yaml.safe_load(avobench("run", "--cfg", "experiment=noise", "noise=heavy")[1])["cases"]["noise"]
    assert (case["settings"]["noise.snr"], case["settings"]["realisations"], case["sweep"]) == (2, 8, {})


def test_info_list_and_version(avobench, capsys):
    code, output, _ = avobench("run", "-cd", "own", "--info", "noise=high")
    assert (code, "noise/high" in output, "spectrum: white" in output) == (0, True, True)
    listed = avobench("list")[1]
    assert all(f"  {name} " in listed for options in config_groups().values() for name in options)
    with pytest.raises(SystemExit, match="0"):
        avobench("--version")
    assert __version__ in capsys.readouterr().out


def test_a_set_of_wells_is_a_sweep_in_python():
    results = run({"well": "made_up", "backends": "background", "realisations": 1}, out="o")
    assert set(results["well"].values) == {name for name, text in WELLS.items() if text.startswith("made up")}
    with pytest.raises(InputError, match="set of options"):
        model_case({"well": "made_up"})


@pytest.mark.slow
def test_python_calls_take_groups_without_hydra():
    code = "import sys; from avobench.experiments import Study, run; Study().updated({'noise': 'heavy'})"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'hydra' not in sys.modules"], check=True)


NUMBER_LIKE = ["3.10", "15_9", "12E3", "0012", "true", "-1"]


@pytest.mark.parametrize("name", NUMBER_LIKE)
@pytest.mark.slow
def test_a_name_that_looks_like_a_number_is_taken_as_typed(name):
    text = f"well: {{select: {name}, top: 0765}}\nwells:\n  {name.replace('.', '')}: {{shale: {name}}}\n"
    Path("own/typed.yaml").write_text(f"defaults: [config, _self_]\n{text}trends: {name}")
    Path("own/well/typed.yaml").write_text(f"select: {name}")
    (study,) = studies("", "typed")
    assert (study.well.select, study.trends, study.well.top) == (name, name, 765)
    assert study.wells[name.replace(".", "")].shale == name
    assert studies("well=typed")[0].well.select == name
    (study,) = studies(f"well.select={name} background.well={name} wells.A.select={name}")
    assert study.well.select == study.background.well == study.wells["A"].select == name


def test_swept_names_are_taken_as_typed():
    Path("own/swept.yaml").write_text(f"sweep: {{well.select: [{', '.join(NUMBER_LIKE)}]}}")
    typed = ",".join(NUMBER_LIKE)
    for jobs in (
        studies(f"-m well.select={typed}"),
        studies(f"sweep.well.select=[{typed}]"),
        studies("", "swept"),
    ):
        assert [study.well.select for study in jobs] == NUMBER_LIKE


@pytest.mark.slow
def test_a_launcher_that_swept_files_choose_is_used_or_refused():
    for name, launcher in (("a", "joblib"), ("b", "joblib"), ("c", "submitit_local")):
        text = f"# @package _global_\ndefaults: [{{override /hydra/launcher: {launcher}}}]\nseed: {ord(name)}"
        Path(f"own/preset/{name}.yaml").write_text(text)
    assert "Joblib" in request("-m preset=a,b").launcher.hydra.launcher._target_
    assert request("-m preset=one,two").launcher is None
    for others in ("a,c", "a,two"):
        with pytest.raises(InputError, match="Give hydra/launcher=NAME on the command line"):
            request(f"-m preset={others}")
        assert (
            "Joblib" in request(f"-m preset={others} hydra/launcher=joblib").launcher.hydra.launcher._target_
        )


def test_a_search_path_and_a_file_that_starts_from_the_users_config_are_followed():
    Path("more/noise").mkdir(parents=True)
    Path("more/noise/far.yaml").write_text("snr: 7")
    Path("own/config.yaml").write_text("defaults: [config, _self_]\nrealisations: 2")
    where = f"hydra.searchpath=['file://{Path('more').absolute()}']"
    assert studies(f"noise=far {where}", "base") == standard({"noise.snr": 7, "realisations": 2, "seed": 3})
