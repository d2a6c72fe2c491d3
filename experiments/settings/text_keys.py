"""The keys that hold names, whose values are taken as typed even if they look like numbers."""

import re
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache
from typing import Annotated, get_args, get_origin, get_type_hints

import yaml

from .study import Study

_TEXT, _WHOLE = "tag:yaml.org,2002:str", "tag:yaml.org,2002:int"


def holds_name(key: str) -> bool:
    """Return whether a dotted key takes text and no number. It may stand under others, as in `sweep.well.select`."""
    key = re.sub(r"\bwells\..+\.(?=\w+$)", "well.", key)
    key = re.sub(r"^.*\b(settings|sweep|params)\.", "", key)
    return key in _names()


@cache
def _names() -> frozenset[str]:
    """Return the keys of text, and the sections, which take the name of one of their options."""
    names = {"backends"}
    for section, kind in get_type_hints(Study).items():
        names |= {section} if is_dataclass(kind) or _is_text(kind) else set()
        if is_dataclass(kind):
            names |= {f"{section}.{key}" for key, own in get_type_hints(kind).items() if _is_text(own)}
    return frozenset(names)


def _is_text(kind: object) -> bool:
    leaves = set(_leaves(kind))
    return str in leaves and not leaves & {int, float, bool}


def _leaves(kind: object) -> Iterator[object]:
    if get_origin(kind) is dict or not (parts := get_args(kind)):
        yield kind
        return
    for part in parts[:1] if get_origin(kind) is Annotated else parts:
        yield from _leaves(part)


def with_names_quoted(document: str | bytes, package: str = "") -> str:
    """Return a YAML document in which no name can be read as a number, and no leading zero as octal.

    `package` is the dotted key that the document's own keys stand under.
    """
    root, seen = yaml.compose(document, yaml.SafeLoader), set()

    def mend(node: yaml.Node, key: str) -> None:
        if id(node) in seen:  # an alias
            return
        seen.add(id(node))
        if isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if key.rpartition(".")[2] in ("wells", "backends", "cases") and name.value != "<<":
                    name.tag, name.style = _TEXT, '"'
                mend(value, key if name.value == "<<" else f"{key}.{name.value}".lstrip("."))
        elif isinstance(node, yaml.SequenceNode):
            for item in node.value:
                mend(item, key)
        elif isinstance(node, yaml.ScalarNode) and node.style is None and not node.tag.endswith(":null"):
            if holds_name(key):
                node.tag, node.style = _TEXT, '"'
            elif number := re.fullmatch(r"([-+]?)0+(\d+)", node.value):
                node.tag, node.value = _WHOLE, "".join(number.groups())

    if root is None:
        return ""
    mend(root, package)
    return yaml.serialize(root, allow_unicode=True)
