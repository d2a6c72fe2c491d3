import ast
import re
import sys
import tomllib
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

import matplotlib.pyplot as plt
import pytest
import yaml

import avobench

ROOT = Path(__file__).parents[1]
LAYERS = ("geodata", "synth", "inversion", "analysis", "experiments")
PARTS = {
    "inversion": "protocol batches linear nonlinear preparation well_tie by_depth backends",
    "experiments": "console settings preparing cases running field papers api cli",
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imported_modules(path):
    """Yield the parts of each imported name, with relative ones resolved from the repository's top."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*package, *module, alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "avobench"}
    forbidden |= set() if layer == "experiments" else {"hydra", "omegaconf"}
    assert (
        not {name[0] for path in (ROOT / layer).rglob("*.py") for name in imported_modules(path)} & forbidden
    )


@pytest.mark.parametrize("layer", PARTS)
def test_imports_run_one_way_within_a_folder(layer):
    order = PARTS[layer].split()
    for path in set((ROOT / layer).rglob("*.py")) - {ROOT / layer / "__init__.py"}:
        later = order[order.index(path.relative_to(ROOT).parts[1].removesuffix(".py")) + 1 :]
        assert not {name[1] for name in imported_modules(path) if name[0] == layer} & set(later), path


def test_the_version_is_the_installed_one():
    assert avobench.__version__ == version("avobench")


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {
        path.parent.relative_to(ROOT) for top in (*LAYERS, "conf") for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == {"avobench", *(".".join(("avobench", *folder.parts)) for folder in folders)}


def test_the_citation_agrees_with_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == avobench.__version__
    assert all(citation[key] == project[key] for key in ("license", "authors", "keywords"))


def test_every_page_has_a_place_in_the_manual():
    listed = set(re.findall(r"([\w/]+)>?$", (ROOT / "docs/index.md").read_text(), re.MULTILINE))
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/papers/*.md")]
    assert {page.relative_to(ROOT / "docs").with_suffix("").as_posix() for page in pages} - listed == {
        "index"
    }


def assert_same_output(printed, shown):
    """Compare the words exactly, and the decimals to within 1 in their last place, which rounding may change."""
    decimal = r"-?\d+\.\d+"
    assert re.sub(decimal, "#", printed).split() == re.sub(decimal, "#", shown).split()
    for new, old in zip(re.findall(decimal, printed), re.findall(decimal, shown), strict=True):
        assert float(new) == pytest.approx(float(old), abs=1.5 * 10 ** -len(old.split(".")[1])), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_links_and_python_examples_in_the_docs(page, tmp_path, monkeypatch, capsys):
    text = page.read_text()
    for target in re.findall(r"\]\((?!https?:)([\w./-]+)[)#]", text):
        assert (page.parent / target).exists()
    monkeypatch.chdir(tmp_path)
    module = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for block, shown in re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.DOTALL):
        exec(block, vars(module))
        printed = capsys.readouterr().out
        if shown:
            assert_same_output(printed, shown)
    plt.close("all")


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
