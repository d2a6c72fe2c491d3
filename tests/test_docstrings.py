"""Every public name has a full docstring, a readable signature, and an example that runs."""

import ast
import doctest
import inspect
import re
import textwrap
from importlib import import_module

import matplotlib.pyplot as plt
import pytest

LAYERS = ("geodata", "synth", "inversion", "analysis", "experiments")
PUBLIC = {
    f"{layer}.{name}": getattr(package, name)
    for layer in LAYERS
    for package in [import_module(f"avobench.{layer}")]
    for name in package.__all__
}


def written_docstring(thing):
    """Return the docstring, unless it is only the one that a dataclass makes up or inherits."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(thing))).body
    return inspect.getdoc(thing) if ast.get_docstring(definition) else ""


def arguments(thing):
    if isinstance(thing, type) and (issubclass(thing, Exception) or getattr(thing, "_is_protocol", False)):
        return {}
    return inspect.signature(thing).parameters


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_every_argument_and_the_result(name):
    thing = PUBLIC[name]
    text = written_docstring(thing)
    sections = dict(re.findall(r"^(\w[\w ]*)\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", text, re.M | re.S))
    listed = sections.get("Parameters", "") + sections.get("Other Parameters", "")
    headings = re.findall(r"^(\w[\w, ]*?)(?: : .*)?\n +\S", listed, re.M)
    assert {word for heading in headings for word in heading.split(", ")} == set(arguments(thing))
    assert "Examples" in sections
    assert isinstance(thing, type) or "Returns" in sections


@pytest.mark.parametrize("name", [name for name in PUBLIC if arguments(PUBLIC[name])])
def test_the_signature_is_readable(name):
    parameters = arguments(PUBLIC[name]).values()
    assert not any(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters)
    assert not re.search("Annotated|FieldInfo|Validator", str(inspect.signature(PUBLIC[name])))


@pytest.mark.parametrize("name", PUBLIC)
@pytest.mark.usefixtures("no_figures")
def test_the_example_runs_with_public_names_alone(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = written_docstring(PUBLIC[name])
    assert not re.search(r"(from|import) avobench\.\w+\.", text)
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(example, out=report.append)
    plt.close("all")
    assert outcome.attempted
    assert not outcome.failed, "".join(report)
