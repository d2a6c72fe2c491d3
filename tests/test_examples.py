"""The scripts in examples/ run, draw labelled figures, and need only the public names."""

import ast
import runpy
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from avobench.analysis.palette import BACKEND_COLOURS

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))
each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


@each_example
def test_only_public_names_are_imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("avobench") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("avobench"):
            assert node.module.count(".") == 1
            assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


@each_example
@pytest.mark.usefixtures("no_figures")
@pytest.mark.filterwarnings("error::avobench.geodata.InputWarning")
@pytest.mark.slow
def test_the_example_prints_and_draws(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    plt.close("all")
    runpy.run_path(str(path), run_name="__main__")
    figures = [plt.figure(number) for number in plt.get_fignums()]
    plt.close("all")

    printed = capsys.readouterr().out
    assert printed
    assert "nan" not in printed.lower().split()
    assert figures
    for figure in figures:
        assert any(panel.get_xlabel() for panel in figure.axes)
        assert any(panel.get_ylabel() for panel in figure.axes)
        for panel in figure.axes:
            assert panel.yaxis_inverted() or "time" not in panel.get_ylabel()
            for line in panel.lines:
                assert line.get_color() == BACKEND_COLOURS.get(line.get_label(), line.get_color())
