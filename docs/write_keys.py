"""Write docs/keys.md from the docstrings of the settings."""

import re
from collections.abc import Mapping
from dataclasses import is_dataclass
from inspect import getdoc
from pathlib import Path

from avobench.experiments import Study, settings
from avobench.experiments.cli import hydra_keys
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.experiments.settings.data_keys import LayerKeys
from avobench.experiments.settings.dotted_keys import as_typed, values_of
from avobench.experiments.settings.plugins import BACKEND, FAULT
from avobench.experiments.settings.search import Objective, Search
from avobench.experiments.settings.shown import Shown

PAGE = Path(__file__).resolve().with_name("keys.md")
OPENING = """# Keys

<!-- `make keys` writes this page from the docstrings of the settings. Edit those. -->

Set a key as `key=value` on the command line, or in a dictionary from Python: see [Configuration](configuration.md).
A default of `null` means that the key is unset, and its meaning says what then happens. A number whose meaning names no
unit has none. `NAME` stands for a name that you choose, and `KEY` for another key.
"""
# Fields that hold entries by name, and the keys that set those.
SPELLINGS = {
    "wells": "wells.NAME",
    "drawn": "drawn.KEY",
    "well.layers": "well.layers.NAME",
    "score.windows": "score.windows.NAME",
    "score.plugins": "score.NAME",
    "faults.plugins": "faults.NAME",
    "physics.plugins": "physics.engine",
}
SECTION = re.compile(r"^(\w[\w ]*)\n-+\n", re.MULTILINE)
ENTRY = re.compile(r"^(\S.*?)(?: : (.*))?((?:\n +\S.*)+)", re.MULTILINE)


def prose(owner: object) -> str:
    """Return the paragraphs of a docstring that come before its sections."""
    return SECTION.split(getdoc(owner) or "")[0].strip()


def entries(owner: object, section: str) -> list[tuple[list[str], str, str]]:
    """Return the names, the text after their colon, and the meaning of each entry in a docstring's section."""
    parts = SECTION.split(getdoc(owner) or "")
    text = dict(zip(parts[1::2], parts[2::2], strict=True)).get(section, "")
    return [(names.split(", "), note, " ".join(words.split())) for names, note, words in ENTRY.findall(text)]


def row(keys: list[str], defaults: list[str], meaning: str) -> str:
    """Return a table's row. A default that all its keys share is given once."""
    shown = defaults[:1] if len(set(defaults)) == 1 else defaults
    return f"| {', '.join(f'`{key}`' for key in keys)} | {', '.join(shown)} | {meaning} |"


def default_text(value: object) -> str:
    """Return a default as it is typed. A mapping, such as the backends, is the list of its names."""
    typed = as_typed(list(value) if isinstance(value, Mapping) else value)
    return "`null`" if typed == "[]" else f"`{typed}`"


def field_rows(section: object, prefixes: list[str], skip: tuple[str, ...] = ()) -> list[str]:
    """Return the rows of a dataclass's fields, under each of some prefixes. Sections within it are left out."""
    values, described = values_of(section), entries(type(section), "Parameters")
    if missing := set(values) - {name for names, _, _ in described for name in names}:
        raise ValueError(f"The docstring of {type(section).__name__} lacks {', '.join(sorted(missing))}.")
    rows = []
    for names, _, meaning in described:
        if names[0] not in skip and not is_dataclass(values[names[0]]):
            keys = [SPELLINGS.get(prefix + name, prefix + name) for prefix in prefixes for name in names]
            rows.append(row(keys, [default_text(values[name]) for name in names], meaning))
    return rows


def listed_rows(module: object) -> list[str]:
    """Return the rows of the `Keys` in a module's docstring, each of which has its default after the colon."""
    return [
        row(keys, [default if " " in default else f"`{default}`"], meaning)
        for keys, default, meaning in entries(module, "Keys")
    ]


def table(heading: str, introduction: str, rows: list[str]) -> str:
    """Return a heading, with its introduction and its table."""
    lines = ["| key | default | meaning |", "| --- | --- | --- |", *rows] if rows else ["It has no settings."]
    return "\n\n".join(filter(None, [heading, introduction, "\n".join(lines)])) + "\n"


def section_table(level: str, names: list[str], section: object, introduction: str = "") -> str:
    """Return the table of a dataclass whose keys stand under each of some names."""
    heading = f"{level} {' and '.join(f'`{name}`' for name in names)}"
    rows = field_rows(section, [f"{name}." for name in names])
    return table(heading, introduction or prose(type(section)), rows)


def page() -> str:
    """Return the whole page."""
    study = Study()
    parts = [OPENING, table("## General", "", field_rows(study, [""]) + listed_rows(settings))]
    for name, section in values_of(study).items():
        if is_dataclass(section) and name != "ps":
            parts.append(section_table("##", ["pp", "ps"] if name == "pp" else [name], section))
        if name == "well":
            rows = field_rows(LayerKeys(name="NAME"), ["well.layers.NAME."], skip=("name",))
            parts.append(table("### `well.layers`", prose(LayerKeys), rows))
        if name == "faults":
            parts += [section_table("###", [f"faults.{k}"], make()) for k, make in FAULT.built_in.items()]
    parts.append("## Backends\n\n[Methods](methods.md#backends) describes each.\n")
    for name, make in BACKEND.built_in.items():
        introduction = f"`{BACKENDS[name].class_name}` in Python: {BACKENDS[name].description}."
        parts.append(section_table("###", [f"backends.{name}"], make(), introduction))
    of_commands = {"report": Shown(), "objective": Objective(), "search": Search()}
    parts += [section_table("##", [name], section) for name, section in of_commands.items()]
    parts.append(table("## `hydra`", prose(hydra_keys), listed_rows(hydra_keys)))
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
