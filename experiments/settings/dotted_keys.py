"""Dotted keys, applied to nested settings, with one clear message for a wrong key or value."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from difflib import get_close_matches
from typing import TypeVar, cast

from pydantic import ValidationError

from ...geodata.errors import InputError, suggest

T = TypeVar("T")

# `well=blocky` is short for `well.name=blocky`.
SHORTHANDS = {"well": "name", "line": "name", "registration": "source", "physics": "kind"}


def values_of(section: object) -> dict[str, object]:
    """Return the fields of a dataclass that can be set, or nothing for any other object."""
    if not is_dataclass(section) or isinstance(section, type):
        return {}
    return {item.name: getattr(section, item.name) for item in fields(section) if item.init}


def flatten(nested: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    """Return nested mappings as one of dotted keys."""
    flat: dict[str, object] = {}
    for name, value in nested.items():
        if isinstance(value, Mapping) and (value or prefix != "backends."):
            flat |= flatten(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat


def map_leaves(change: Callable[[object], object], nested: T) -> T:
    """Return nested dictionaries and lists with a function applied to every value in them."""
    if type(nested) is dict:
        return cast(T, {name: map_leaves(change, item) for name, item in nested.items()})
    return cast(T, [map_leaves(change, item) for item in nested] if type(nested) is list else change(nested))


def plain(value: object) -> object:
    """Return a value in the types that YAML and JSON hold. The bytes of a `GivenWell` stay as they are."""
    if isinstance(items := values_of(value) or value, Mapping):
        return {str(name): plain(item) for name, item in items.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(to_list := getattr(value, "tolist", None)):
        return to_list()
    return value if isinstance(value, str | int | float | bytes | None) else str(value)


def updated(section: T, overrides: Mapping[str, object], prefix: str = "") -> T:
    """Return a dataclass with dotted keys changed. `prefix` is its own dotted key, for messages."""
    values = values_of(section)
    nested: dict[str, dict[str, object]] = {}
    for key, value in overrides.items():
        name, _, rest = key.partition(".")
        inner = values_of(values.get(name))
        if name not in values or (rest and rest.partition(".")[0] not in inner):
            raise InputError(f"There is no key {prefix}{key}. {_nearest_keys(section, key, prefix)}")
        if isinstance(value, bytes) and not key.endswith("path"):
            raise InputError(f"{prefix}{key} cannot be a Well. Give that as well, or as wells.NAME.")
        if inner and not rest and isinstance(value, Mapping):
            nested.setdefault(name, {}).update(flatten(value))
        elif inner and (rest or (name in SHORTHANDS and not is_dataclass(value))):
            nested.setdefault(name, {})[rest or SHORTHANDS[name]] = value
        elif inner and not is_dataclass(value):
            raise InputError(f"{prefix}{name} is a section: set one of its keys, {', '.join(inner)}.")
        else:
            values[name] = _paths_as_text(value)
    for name, changes in nested.items():
        values[name] = updated(values[name], changes, f"{prefix}{name}.")
    return construct(type(section), values, prefix)


def _paths_as_text(value: object) -> object:
    if type(value) in (list, tuple) and isinstance(value, list | tuple):
        return type(value)(map(_paths_as_text, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def construct(factory: Callable[..., T], values: Mapping[str, object], prefix: str) -> T:
    """Call a class of settings, and restate its first validation error in terms of the user's key."""
    try:
        return factory(**values)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        cause = "needs more values" if problem["type"] == "missing" else problem["msg"]
        cause = re.sub("Value error, | after validation|(Input|Tuple) (?=should)", "", cause)
        subject = "each value " if int in map(type, problem["loc"]) and problem["type"] != "missing" else ""
        typed = f"{prefix}{name}={as_typed(values.get(name))}"
        raise InputError(f"{typed}: {subject}{cause.replace('tuple', 'list')}.") from None


def is_option(value: object) -> bool:
    """Return whether a swept value is `{option: NAME, keys: {…}}`: several keys, labelled by one name."""
    is_pair = isinstance(value, Mapping) and value.keys() == {"option", "keys"}
    return is_pair and isinstance(value, Mapping) and isinstance(value["keys"], Mapping)


def as_typed(value: object) -> str:
    """Return a value as it is written on the command line."""
    if isinstance(value, Mapping) and is_option(value):
        return str(value["option"])
    if isinstance(value, list | tuple):
        return f"[{','.join(as_typed(item) for item in value)}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def dotted_keys(section: object, prefix: str = "") -> Iterator[str]:
    """Yield every key of nested settings."""
    for name, value in values_of(section).items():
        yield from dotted_keys(value, f"{prefix}{name}.") if values_of(value) else [prefix + name]


def changed_keys(section: object, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each key of nested settings that differs from its default, and its value as typed."""
    for item in fields(section) if is_dataclass(section) else ():
        key, value = prefix + item.name, getattr(section, item.name, None)
        if isinstance(value, dict):
            for name, inner in value.items():
                yield from changed_keys(inner, f"{key}.{name}.")
                yield from [(f"{key}.{name}", as_typed(inner))] if type(inner) is tuple else ()
        elif values_of(value):
            yield from changed_keys(value, f"{key}.")
        elif as_typed(value) != as_typed(item.default):
            yield key, as_typed(value)


def _nearest_keys(section: object, key: str, prefix: str) -> str:
    keys = list(dotted_keys(section))
    head, last = key.partition(".")[0], key.rpartition(".")[2]
    siblings = {valid.rpartition(".")[2]: valid for valid in keys if valid.startswith(f"{head}.")}
    nearest = [siblings[match] for match in get_close_matches(last, siblings)]
    nearest = nearest or get_close_matches(key, keys, cutoff=0.75)
    nearest = nearest or [valid for valid in keys if valid.rpartition(".")[2] == last]
    if nearest:
        return f"Did you mean {' or '.join(prefix + valid for valid in nearest)}?"
    choices = list(siblings.values()) or list(values_of(section))
    return suggest(prefix + key, [prefix + one for one in choices]) if choices else "It takes no settings."
