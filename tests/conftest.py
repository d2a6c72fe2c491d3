import os
import shutil
import socket
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


def pytest_configure(config):
    """Keep every test, and every process that one starts, from the real wells' servers and the user's cache."""
    closed = socket.socket()
    closed.bind(("127.0.0.1", 0))  # held but never listening, so that it refuses at once
    cache = tempfile.mkdtemp(prefix="avobench-cache-")
    patch = pytest.MonkeyPatch()
    patch.setenv("AVOBENCH_WELL_URL", f"http://127.0.0.1:{closed.getsockname()[1]}")
    patch.setenv("AVOBENCH_CACHE", cache)
    patch.setenv("no_proxy", "127.0.0.1")
    for cleanup in (closed.close, patch.undo, lambda: shutil.rmtree(cache, ignore_errors=True)):
        config.add_cleanup(cleanup)


@pytest.fixture(autouse=True)
def no_terminal_width(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture
def suite_cache(shared, tmp_path, monkeypatch):
    """A cache that holds the suite's wells."""
    (cache := tmp_path / "suite_cache").mkdir()
    for path in (shared / "wells").glob("*.las"):
        shutil.copyfile(path, cache / path.name)
    shutil.copyfile(shared / "field/volve_15_9-19A/volve_15_9-19.csv", cache / "volve_19A.las")
    monkeypatch.setenv("AVOBENCH_CACHE", str(cache))
    return cache


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which the repository does not hold."""
    folder = Path(os.environ.get("AVOBENCH_TEST_DATA", ROOT.parent / "shared")).resolve()
    if not (folder / "wells").is_dir():
        reason = f"no test data in {folder}: set AVOBENCH_TEST_DATA"
        if os.environ.get("AVOBENCH_REQUIRE_TEST_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture
def no_figures(monkeypatch):
    """Skip the drawing, which is most of a small run's time."""

    def blank(plate, folder, formats=("png",)):
        folder.mkdir(exist_ok=True)
        for suffix in formats:
            (folder / f"{plate.name}.{suffix}").touch()

    monkeypatch.setattr("avobench.analysis.report.save_plate", blank)
