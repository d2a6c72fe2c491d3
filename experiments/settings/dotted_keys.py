"""Dotted keys, applied to nested settings, with one clear message for a wrong key or value."""

import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from difflib import get_close_matches
from numbers import Real
from typing import TypeVar, cast

from pydantic import ValidationError

from ... import inversion
from ...geodata.errors import InputError, suggest
from ...geodata.layers import LAYER_KEYS
from ...inversion.backends.answers import Answers
from ...synth.trace_faults import BUILT_IN_FAULTS

T = TypeVar("T")

# `well=blocky` is short for `well.name=blocky`.
SHORTHANDS = {"well": "name", "line": "name", "registration": "source", "physics": "kind"}
# The field in which a section keeps its plug-ins by name. As keys, they stand beside the section's other fields.
PLUGINS = "plugins"
LAYERS = "layers"  # a list, to keep its order, whose entries are set by name
FILE_MODULE = "_avobench_file_"  # starts the name of a module that was loaded from a path
NAMED_TARGETS = {**BUILT_IN_FAULTS, "answers": Answers}  # a record gives these by name
GIVEN = "_avobench_settings"  # where an object of a plain class keeps the settings that it was made from


def values_of(section: object) -> dict[str, object]:
    """Return the fields of a dataclass that can be set, or nothing for any other object."""
    if not is_dataclass(section) or isinstance(section, type):
        return {}
    return {item.name: getattr(section, item.name) for item in fields(section) if item.init}


def keys_of(section: object) -> dict[str, object]:
    """Return a dataclass's fields, with any plug-ins among them by name."""
    values = values_of(section)
    plugins = values.get(PLUGINS)
    return (
        {k: v for k, v in values.items() if k != PLUGINS} | plugins if isinstance(plugins, dict) else values
    )


def is_plugin(value: object) -> bool:
    """Return whether a value is a backend, a fault, an engine or a score."""
    methods = ("invert", "apply", "gather", "__call__")
    return not (isinstance(value, type) or hasattr(value, "tolist")) and any(
        callable(getattr(value, name, None)) for name in methods
    )


def describe(plugin: object) -> dict[str, object]:
    """Return the keys from which a plug-in can be rebuilt."""
    maker = plugin if inspect.isfunction(plugin) else type(plugin)
    module = inversion.__name__ if getattr(inversion, maker.__name__, None) is maker else maker.__module__
    where = f"{sys.modules[module].__file__}:" if module.startswith(FILE_MODULE) else f"{module}."
    held = dict(getattr(plugin, "__dict__", {}))
    target = next((name for name, one in NAMED_TARGETS.items() if one is maker), where + maker.__qualname__)
    return {"_target_": target} | (values_of(plugin) or held.get(GIVEN, held))


def flatten(nested: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    """Return nested mappings as one of dotted keys."""
    flat: dict[str, object] = {}
    for name, value in nested.items():
        if isinstance(value, Mapping) and (value or prefix not in ("backends.", "faults.", "score.")):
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
    if isinstance(items := describe(value) if is_plugin(value) else keys_of(value) or value, Mapping):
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
        if rest and isinstance(entries := values.get(name), dict) and name != PLUGINS:
            values[name] = {k: v for k, v in (entries | {rest: value}).items() if v is not None}
            continue
        if name == LAYERS and name in values and (rest or isinstance(value, Mapping)):
            for own, one in flatten({key: value}).items():
                values[name] = _with_layer(values[name], prefix, own, one)
            continue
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


def _with_layer(layers: object, prefix: str, key: str, value: object) -> list[dict[str, object]]:
    """Return a list of layers with `layers.NAME.KEY` set. A new name goes at the bottom."""
    name, _, own = key.removeprefix(f"{LAYERS}.").partition(".")
    if own not in LAYER_KEYS:
        raise InputError(
            f"There is no key {prefix}{key}. A layer has {prefix}{LAYERS}.NAME.{', .'.join(LAYER_KEYS)}."
        )
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1e6
    ):
        raise InputError(f"{prefix}{key}={as_typed(value)}: should be a number, and not negative.")
    by_name = {row["name"]: row for row in cast(list[dict[str, object]], plain(layers))}
    return list((by_name | {name: by_name.get(name, {"name": name}) | {own: value}}).values())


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
        value = values.get(name)
        if isinstance(value, dict) and problem["loc"][1:2] and problem["loc"][1] in value:
            name, value = f"{name}.{problem['loc'][1]}", value[problem["loc"][1]]
        typed = f"{prefix}{name}={as_typed(value)}"
        raise InputError(f"{typed}: {subject}{cause.replace('tuple', 'list')}.") from None


def is_option(value: object) -> bool:
    """Return whether a swept value is `{option: NAME, keys: {…}}`: several keys, labelled by one name."""
    is_pair = isinstance(value, Mapping) and value.keys() - {"values"} == {"option", "keys"}
    return is_pair and isinstance(value, Mapping) and isinstance(value["keys"], Mapping)


def as_typed(value: object) -> str:
    """Return a value as it is written on the command line."""
    if isinstance(value, Mapping) and is_option(value):
        return str(value["option"])
    if isinstance(keys := describe(value) if is_plugin(value) else value, Mapping) and "_target_" in keys:
        settings = (f"{name}={as_typed(plain(one))}" for name, one in keys.items() if name != "_target_")
        return f"{re.split('[.:]', str(keys['_target_']))[-1]}({','.join(settings)})"
    if isinstance(value, list | tuple):
        return f"[{','.join(as_typed(item) for item in value)}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def dotted_keys(section: object, prefix: str = "") -> Iterator[str]:
    """Yield every key of nested settings."""
    for name, value in keys_of(section).items():
        yield from dotted_keys(value, f"{prefix}{name}.") if values_of(value) else [prefix + name]


def changed_keys(section: object, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each key of nested settings that differs from its default, and its value as typed."""
    for item in fields(section) if is_dataclass(section) else ():
        key, value = prefix + item.name, getattr(section, item.name, None)
        if item.name == PLUGINS and isinstance(value, dict):
            yield from ((prefix + name, as_typed(plugin)) for name, plugin in value.items())
        elif item.name == LAYERS and isinstance(value, tuple):
            for layer in map(values_of, value):
                given = (own for own in LAYER_KEYS if layer[own] is not None)
                yield from ((f"{key}.{layer['name']}.{own}", as_typed(layer[own])) for own in given)
        elif isinstance(value, dict):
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
    choices = list(siblings.values()) or list(keys_of(section))
    return suggest(prefix + key, [prefix + one for one in choices]) if choices else "It takes no settings."
