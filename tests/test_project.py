import ast
import re
import shutil
import sys
import tomllib
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
import xarray as xr
import yaml

from avobench.experiments import Study, report
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.experiments.settings.dotted_keys import dotted_keys

ROOT = Path(__file__).parents[1]
LAYERS = ("geodata", "synth", "inversion", "analysis", "experiments")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imported_names(path):
    """Yield the first name of each import, with relative ones resolved from the repository's top."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            yield from ([*package, *(node.module or alias.name).split(".")][0] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "avobench"}
    forbidden |= set() if layer == "experiments" else {"hydra", "omegaconf"}
    assert not {name for path in (ROOT / layer).rglob("*.py") for name in imported_names(path)} & forbidden


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        path.parent.relative_to(ROOT) for top in (*LAYERS, "conf") for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == {".".join(("avobench", *folder.parts)) for folder in folders}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_python_examples_in_the_docs(page, tmp_path, monkeypatch):
    text = page.read_text()
    for target in re.findall(r"\]\((?!https?:)([\w./-]+)[)#]", text):
        assert (page.parent / target).exists()
    monkeypatch.chdir(tmp_path)
    module = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, vars(module))


@pytest.mark.parametrize("layer", LAYERS)
def test_the_api_page_documents_exactly_the_public_names(layer):
    section = (ROOT / "docs/api.md").read_text().split(f"## `avobench.{layer}`")[1].split("\n## ")[0]
    listed = {
        name
        for row in re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
        for name in re.findall(r"`(\w+)", row)
    }
    package = import_module(f"avobench.{layer}")
    assert listed == set(package.__all__)


def test_every_key_is_in_the_docs():
    words = set(re.findall(r"\w+", " ".join(page.read_text() for page in PAGES)))
    study = Study().updated({"backends": list(BACKENDS)})
    keys = [
        *dotted_keys(study),
        *(key for backend in study.backends.values() for key in dotted_keys(backend)),
    ]
    assert not {key for key in keys if key.rpartition(".")[2] not in words}


@pytest.mark.parametrize(
    ("command", "record", "figure"), [("run", "config.yaml", "vp_vs"), ("invert", "field.yaml", "tie_pp")]
)
def test_a_stored_result_of_format_1_opens_whole_and_is_redrawn(tmp_path, command, record, figure):
    stored = ROOT / "tests/stored/version_1" / command
    shutil.copytree(stored, tmp_path / "old")
    old = xr.load_dataset(stored / "results.nc")
    new = report(tmp_path / "old")
    xr.testing.assert_equal(new[list(old)], old)
    assert old["correlation"].notnull().all()
    assert (tmp_path / f"old/figures/{figure}.png").stat().st_size > 10_000
    config = yaml.safe_load((stored / record).read_text())
    keys = {key: value for key, value in config.items() if key not in ("sweep", "provenance")}
    assert list(Study().updated(keys).backends) == list(config["backends"])
