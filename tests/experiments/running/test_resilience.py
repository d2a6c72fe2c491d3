"""Real kills, a real write failure, launchers, and Dask on the loopback address."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path
from threading import Timer

import numpy as np
import pytest
import xarray as xr
import yaml
from distributed import Client, LocalCluster

from avobench.experiments import invert, model_case, run, synth
from avobench.experiments.running.workers import executor_for
from avobench.experiments.settings.processing_keys import Compute
from avobench.geodata import InputError

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_figures")]
BIN = Path(sys.executable).parent
SMALL = {"well.top": 640, "well.base": 900, "acquisition.sample_ms": 4, "realisations": 4}
SWEEP = ("run", "-m", "seed=range(4)", *(f"{key}={value}" for key, value in SMALL.items()))
# Prestack, with a way to stop it at a chosen call: the first process to find the file `trap` takes it.
TRAPPED = """
import os, signal
from dataclasses import dataclass
from pathlib import Path
from avobench.inversion import Prestack

@dataclass(frozen=True)
class Trapped:
    folder: str
    def invert(self, survey):
        calls, trap = Path(self.folder, "calls"), Path(self.folder, "trap")
        with calls.open("a") as file:
            file.write(".")
        try:
            after, name = trap.read_text().split()
            if len(calls.read_text()) >= int(after):
                trap.unlink()
                os.kill(os.getpid(), signal.Signals[name])
        except FileNotFoundError:
            pass
        return Prestack().invert(survey)
"""


@pytest.fixture
def trapped(tmp_path):
    (tmp_path / "trapped.py").write_text(TRAPPED)
    return {"backends.mine._target_": f"{tmp_path}/trapped.py:Trapped", "backends.mine.folder": str(tmp_path)}


def typed(keys):
    return ["backends=[mine]", *(f"{key}={value}" for key, value in keys.items())]


def command(*arguments, **options):
    return subprocess.run(
        [BIN / "avobench", *map(str, arguments)], capture_output=True, text=True, timeout=200, **options
    )


def scores(folder):
    return xr.load_dataset(Path(folder, "results.nc")).drop_vars("seconds").drop_attrs()


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    synth({"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 4}, out=folder)
    return folder


@pytest.mark.parametrize(("name", "code"), [("SIGKILL", -signal.SIGKILL), ("SIGINT", 130)])
def test_a_stopped_sweep_does_only_what_is_missing(avobench, trapped, name, code):
    Path("trap").write_text(f"3 {name}")
    stopped = command(
        *SWEEP, *typed(trapped), "out=o", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (code, False)
    assert avobench("report", "o")[0] == 0
    assert scores("o")["status"].values.ravel().tolist() == ["ok", "ok", "not run", "not run"]
    assert avobench(*SWEEP, *typed(trapped), "out=o")[0] == 0
    assert Path("calls").read_text() == "." * 5
    avobench(*SWEEP, *typed(trapped), "out=unbroken")
    xr.testing.assert_allclose(scores("o"), scores("unbroken"))


def test_a_failed_write_gets_one_line_and_the_sweep_goes_on_later(avobench):
    def no_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    stopped = command(*SWEEP, "backends=[prestack]", "out=o", preexec_fn=no_room)
    assert (stopped.returncode, stopped.stderr.count("\n"), "disk" in stopped.stderr) == (2, 1, True)
    assert not list(Path("o/traces").iterdir())
    assert avobench(*SWEEP, "backends=[prestack]", "out=o")[0] == 0


def test_every_failed_job_is_named_and_the_rest_reported(avobench):
    code, output, _ = avobench(
        "run", "-m", "well.target=100,700,5000", "backends=[prestack]", "realisations=1", "out=o"
    )
    assert code == 1
    assert [status[:2] for status in scores("o")["status"].values.ravel()] == ["fa", "ok", "fa"]
    assert "well.target=100)" in output
    assert "well.target=5000)" in output


def test_a_changed_input_file_is_never_mixed_with_old_results(tmp_path):
    time = np.arange(-50, 51) * 0.002
    for peak in (20, 30):
        np.savetxt(tmp_path / "w.txt", np.c_[time, (1 - 2 * (x := (np.pi * peak * time) ** 2)) * np.exp(-x)])
        run(SMALL | {"pp.wavelet": str(tmp_path / "w.txt"), "backends": ["prestack"]}, out=tmp_path / "o")
    assert not scores(tmp_path / "o").equals(scores(tmp_path / "o/previous/1"))


def test_a_killed_inversion_leaves_no_volume_and_resumes_by_chunk(avobench, trapped, line):
    arguments = ("invert", "-cd", line, "-cn", "survey", "compute.chunk_cdps=4", *typed(trapped))
    Path("trap").write_text("4 SIGKILL")  # one trial gather, then the third chunk
    assert command(*arguments, "out=o").returncode == -signal.SIGKILL
    assert not [*Path("o").glob("*.sgy"), *Path("o").glob("*.nc")]
    assert "2 of 4 chunks are already" in avobench(*arguments, "out=o")[2]
    avobench(*arguments, "out=unbroken")
    xr.testing.assert_allclose(*(xr.load_dataset(f"{folder}/volumes.nc") for folder in ("o", "unbroken")))


@pytest.mark.parametrize(
    "launcher", [["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"], ["hydra/launcher=submitit_local"]]
)
def test_launchers_give_the_serial_table(avobench, trapped, launcher):
    sweep = (*SWEEP, "seed=0,1", *typed(trapped))
    assert avobench(*sweep, *launcher, "out=a [launched], é")[0] == 0
    avobench(*sweep, "out=serial")
    xr.testing.assert_allclose(scores("a [launched], é"), scores("serial"))
    assert not Path("multirun").exists()


def test_a_local_cluster_gives_the_serial_table(tmp_path):
    keys = SMALL | {"backends": ["background", "stack_joint", "coupled"], "registration": "warp"}
    keys["well"] = model_case({"realisations": 1}).well
    run(keys | {"compute.workers": 2}, out=tmp_path / "dask")
    run(keys, out=tmp_path / "serial")
    xr.testing.assert_allclose(scores(tmp_path / "dask"), scores(tmp_path / "serial"))


@pytest.fixture
def scheduler(tmp_path):
    """A scheduler and two worker processes, which stand in a folder of their own."""
    (elsewhere := tmp_path / "elsewhere").mkdir()
    common = [
        "--scheduler-file",
        elsewhere / "scheduler.json",
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    roles = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen([BIN / "dask", *role, *common], cwd=elsewhere, stderr=subprocess.DEVNULL)
        for role in roles
    ]
    try:
        with Client(scheduler_file=str(elsewhere / "scheduler.json"), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=100)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_scheduler_without_workers_and_a_lost_one_are_told_in_a_line(capsys):
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(n_workers=0, host="127.0.0.1", scheduler_kwargs=options)
    with cluster, executor_for(Compute(scheduler=cluster.scheduler_address)) as executor:
        assert "no workers yet" in capsys.readouterr().err
        Timer(0.3, cluster.close).start()
        with pytest.raises(InputError, match="same command"):
            list(executor.map(abs, [1, 2], Compute()))


def test_a_volume_survives_the_death_of_a_worker(avobench, trapped, line, scheduler):
    address, workers = scheduler
    keys = (
        yaml.safe_load((line / "survey.yaml").read_text())
        | trapped
        | {"backends": ["mine"], "compute.chunk_cdps": 2}
    )
    keys["pp"]["path"] = os.path.relpath(keys["pp"]["path"])
    Path("trap").write_text("5 SIGKILL")
    invert(keys | {"compute.scheduler": address}, out="dask")
    assert sorted(worker.poll() or 0 for worker in workers) == [-signal.SIGKILL, 0]
    invert(keys, out="serial")
    xr.testing.assert_allclose(*(xr.load_dataset(f"{folder}/volumes.nc") for folder in ("dask", "serial")))
