import ast
import re
import sys
import tomllib
from pathlib import Path
from types import ModuleType

import pytest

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
