"""An output folder serves one command at a time, and only what its records list is ever moved."""

import errno
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import pytest
import yaml

from avobench.experiments import invert, read_survey, report, run, synth, tie, well
from avobench.experiments.running import folder as folders
from avobench.experiments.running.folder import locked_folder
from avobench.geodata import InputError, InputWarning

pytestmark = pytest.mark.usefixtures("no_figures", "avobench")
SMALL = {"well.top": 700, "well.base": 900, "acquisition.sample_ms": 4}
QUICK = SMALL | {"backends": ["background"], "realisations": 1}
LINE = {"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 4}
STORED = Path(__file__).parents[2] / "stored" / "version_1"
HOLDER = """
import sys
from avobench.experiments.running.folder import locked_folder
with locked_folder("o"):
    print("held", flush=True)
    sys.stdin.read()
"""


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def plant(name, text="mine"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    synth(LINE, out=folder)
    return folder


@pytest.fixture(scope="module")
def gather(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gather")
    synth(SMALL, out=folder)
    return SMALL | {"pp.path": str(folder / "pp.sgy"), "backends": ["prestack"]}


@pytest.mark.parametrize(
    ("command", "keys", "name"),
    [
        (run, QUICK, "config.yaml"),
        (run, QUICK, "figures/map.png"),
        (run, QUICK, "results.csv"),
        (well, SMALL, "well.csv"),
        (synth, SMALL, "pp.sgy"),
        (synth, LINE, "wells/mine.las"),
        (tie, None, "wavelets/mine.txt"),
        (invert, None, "zp.sgy"),
    ],
)
def test_a_users_file_in_the_way_is_refused_and_nothing_changes(gather, command, keys, name):
    plant(f"o/{name}", "provenance:\n  author: me\n")
    before = contents("o")
    with pytest.raises(InputError, match=f"holds {name.partition('/')[0]}.*another out"):
        command(keys or gather, out="o")
    assert contents("o") == before


def test_a_users_files_stay_beside_and_among_ours():
    mine = ["wells/a.las", "horizons/top_pp.txt", "survey.yaml", "figures/map.png", "traces/notes.txt"]
    run(QUICK, out="o")
    ours = contents("o")
    for name in mine:
        plant(f"o/{name}")
    synth(SMALL, out="o")
    synth(SMALL | {"seed": 1}, out="o")
    run(QUICK | {"seed": 1}, out="o")
    assert contents("o/previous/2") == ours
    assert {Path("o", name).read_text() for name in mine} == {"mine"}


def test_an_inversion_beside_a_users_configuration_is_reported(gather):
    plant("o/config.yaml", "seed: 1\n")
    assert invert(gather, out="o")["rmse"].equals(report("o")["rmse"])


@pytest.mark.parametrize("name", ["run", "experiment", "invert", "invert_line"])
def test_a_folder_of_the_first_release_is_moved_aside_whole(name):
    shutil.copytree(STORED / name, "o")
    report("o")
    before = contents("o")
    run(QUICK, out="o")
    assert contents("o/previous/1") == before


def test_a_line_is_moved_aside_whole_whether_or_not_its_record_lists_it(line):
    for listed in (True, False):
        out = shutil.copytree(line, Path(str(listed)))
        if not listed:
            record = yaml.safe_load((out / "synth.yaml").read_text())
            del record["provenance"]["products"]
            shutil.rmtree(out / "models")  # the release that listed no products wrote no models
            (out / "synth.yaml").write_text(yaml.safe_dump(record))
        before = contents(out)
        plant(out / "wells/mine.las")
        synth(SMALL, out=out)
        assert contents(out / "previous/1") == before


def test_a_tie_leaves_an_inversion_whole(gather):
    invert(gather, out="o")
    before = contents("o")
    tie(gather, out="o")
    assert contents("o/previous/1") == before
    assert not report("o")


def test_a_record_with_windows_line_ends_resumes(capsys):
    run(QUICK, out="o")
    record = Path("o/config.yaml")
    record.write_bytes(record.read_bytes().replace(b"\n", b"\r\n"))
    run(QUICK, out="o")
    assert "1 of 1 jobs are already" in capsys.readouterr().err


def test_a_folder_in_use_is_refused_until_its_process_is_killed(gather):
    with subprocess.Popen(
        [sys.executable, "-c", HOLDER], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        assert holder.stdout.readline().strip() == b"held"
        for command, keys in ((run, QUICK), (well, SMALL), (synth, SMALL), (tie, gather), (invert, gather)):
            with pytest.raises(InputError, match="in use"):
                command(keys, out="o")
        with pytest.raises(InputError, match="in use"):
            report("o")
        holder.kill()
    run(QUICK, out="o")
    assert not list(Path("o").glob(".*"))


def test_a_folder_in_use_is_refused_to_another_thread():
    with locked_folder("o"), ThreadPoolExecutor(1) as pool, pytest.raises(InputError, match="in use"):
        pool.submit(well, SMALL, out=Path("o").absolute()).result()


def test_runs_of_one_second_get_their_own_folders_even_if_they_choose_at_once(monkeypatch):
    class Stopped(datetime):
        @classmethod
        def now(cls):
            return cls(2020, 1, 1)

    monkeypatch.setattr(folders, "datetime", Stopped)
    choose = folders.output_folder
    with locked_folder(None) as first:
        stale = [first]
        monkeypatch.setattr(folders, "output_folder", lambda *given: stale.pop() if stale else choose(*given))
        with locked_folder(None) as second:
            assert second.is_dir() and second != first
    assert not Path("outputs").exists()


def test_a_moved_or_copied_line_reads_its_own_files(avobench, line):
    copy = shutil.copytree(line, Path("a copy").absolute())
    keys = read_survey("a copy")
    paths = [keys["pp"]["path"], keys["wells"]["C"]["path"], *keys["ps_horizons"]]
    assert all(Path(path).is_file() and Path(path).is_relative_to(copy) for path in paths)
    assert avobench("tie", "-cd", "a copy", "out=o")[0] == 0
    inputs = yaml.safe_load(Path("o/field.yaml").read_text())["provenance"]["inputs"]
    assert all(Path(path).is_relative_to(copy) for path in inputs)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_without_locks_serves_with_a_warning_whatever_a_killed_run_left(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "no locks")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    monkeypatch.setenv("HDF5_USE_FILE_LOCKING", "TRUE")
    plant("o/.avobench.lock", "99999\nanother-host\n")
    with pytest.warns(InputWarning, match="has no locks"):
        assert run(QUICK, out="o")["status"].item() == "ok"
