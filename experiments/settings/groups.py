"""Config groups without Hydra: from `noise="heavy"` to the keys that its file in `conf/` sets.

An option's first comment describes it in `avobench list`. A set is a file that starts with `# @package _global_`
and holds only a `sweep` of its own group, whose members may be patterns such as `force_*`. `glob(*)` leaves sets
out. A swept group is a dimension of the results, except that swept `backends` are joined in the one dimension
`backend`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from fnmatch import fnmatchcase
from functools import cache
from os import PathLike
from pathlib import Path

from ...geodata.errors import InputError, suggest
from .catalogue import BACKENDS, config_groups, plugin_backends
from .dotted_keys import SHORTHANDS, flatten, is_option


def keys_of_file(content: Mapping[str, object]) -> dict[str, object]:
    """Return a configuration's dotted keys. A section of `backends` also chooses them."""
    whole = {key: content[key] for key in ("sweep", "search", "design") if key in content}
    keys = flatten({key: value for key, value in content.items() if key not in (*whole, "provenance")})
    if isinstance(backends := content.get("backends"), Mapping):
        chosen = {f"backends.{name}" for name, settings in backends.items() if not settings}
        keys = {"backends": list(backends)} | {key: value for key, value in keys.items() if key not in chosen}
    return keys | whole


def in_shorthand(group: str, keys: Mapping[str, object]) -> dict[str, object]:
    """Spell `physics.kind` as `physics`, and so on, as experiments do. `well` also resets its section."""
    if group not in SHORTHANDS or keys.get("well.path") is not None:
        return dict(keys)
    return {group if key == f"{group}.{SHORTHANDS[group]}" else key: value for key, value in keys.items()}


@cache
def _built_in(group: str) -> dict[str, dict[str, object]]:
    options = config_groups().get(group, {})
    return {name: in_shorthand(group, keys_of_file(option.content)) for name, option in options.items()}


def set_members(group: str, keys: Mapping[str, object]) -> list[object] | None:
    """Return the options that a set stands for. A set is an option that only sweeps its own group."""
    sweep = keys.get("sweep")
    is_set = len(keys) == 1 and isinstance(sweep, Mapping) and list(sweep) == [group]
    return sweep[group] if is_set and isinstance(sweep, Mapping) and isinstance(sweep[group], list) else None


def without_sets(
    values: Iterable[object], options: Collection[str], members: Callable[[str], list[object] | None]
) -> list[object]:
    """Return swept values with each set replaced by its members, and each pattern by its matches."""
    found: list[object] = []
    for value in values:
        listed = members(value) if isinstance(value, str) and value in options else None
        for one in [value] if listed is None else listed:
            is_pattern = isinstance(one, str) and "*" in one
            matches = [name for name in options if is_pattern and fnmatchcase(name, str(one))]
            found += [name for name in matches if members(name) is None] or [one]
    return found


def built_in_values(group: str, values: Iterable[object]) -> list[object]:
    """Return swept values with the built-in sets spelled out."""
    options = _built_in(group)
    return without_sets(values, options, lambda name: set_members(group, options[name]))


def is_set(group: str, value: object) -> bool:
    """Return whether a value names a built-in set of options."""
    return isinstance(value, str) and set_members(group, _built_in(group).get(value, {})) is not None


def option_keys(key: str, value: object) -> dict[str, object]:
    """Return the keys that `key=value` sets: an option's, or else just that one."""
    if isinstance(value, Mapping) and is_option(value):
        return dict(value["keys"])
    if not isinstance(value, str) or value not in _built_in(key):
        return {key: value}
    if is_set(key, value):
        raise InputError(f"{key}={value} is a set of options, which only run can sweep. Choose one of them.")
    return {key: value} if key == "backends" and value in plugin_backends() else dict(_built_in(key)[value])


def as_option(group: str, name: str, keys: Mapping[str, object]) -> object:
    """Return a swept value that is labelled `name` and sets some keys: just the name, if that says it all."""
    return name if keys == _built_in(group).get(name) else {"option": name, "keys": dict(keys)}


def without_keys(group: str, values: Iterable[object], given: Collection[str]) -> list[object]:
    """Return a group's swept values, with the built-in options among them leaving the `given` keys alone."""

    def without_given(name: str) -> object:
        keys = {key: item for key, item in option_keys(group, name).items() if key not in given}
        return name if keys == {group: name} else as_option(group, name, keys)

    values = built_in_values(group, values)
    return [without_given(one) if isinstance(one, str) and one in _built_in(group) else one for one in values]


def with_options(keys: Mapping[str, object]) -> dict[str, object]:
    """Return keys with each group's option replaced by what it sets. The keys that are given with it win."""
    chosen: dict[str, object] = {}
    given: dict[str, object] = {}
    for key, value in _with_answers(keys).items():
        is_own_backend = key == "backends" and any(f"{k}.".startswith(f"backends.{value}.") for k in keys)
        if key not in config_groups() or isinstance(value, Mapping) or is_own_backend:
            given[key] = value
            continue
        if key not in (*SHORTHANDS, "backends") and isinstance(value, str | int | float | list):
            check_option(key, value, _built_in(key))
        for name, item in option_keys(key, value).items():
            (given if name == key else chosen)[name] = item
    return {key: value for key, value in chosen.items() if key not in given} | given


def _with_answers(keys: Mapping[str, object]) -> dict[str, object]:
    """Return keys with each `answers.NAME=DIR` as a backend that reads that folder."""
    found: dict[str, object] = {}
    for key, value in keys.items():
        if key.partition(".")[0] != "answers":
            found[key] = value
            continue
        for own, folder in flatten({key: value}).items():
            if (
                own.count(".") != 1
                or not isinstance(folder, str | PathLike)
                or not Path(folder).expanduser().is_dir()
            ):
                raise InputError(
                    f"{own}={folder} names no folder. Write answers.NAME=FOLDER, for a folder of answers."
                )
            name = own.partition(".")[2]
            if name in BACKENDS:
                raise InputError(
                    f"{own}: a built-in backend is called {name}. Give the answers another name."
                )
            found |= {f"backends.{name}._target_": "answers", f"backends.{name}.path": str(folder)}
    return found


def check_option(group: str, value: object, options: Collection[str]) -> None:
    """Refuse a value that is none of a group's options."""
    if not isinstance(value, str) or value not in options:
        own_keys = "pp.wavelet and ps.wavelet" if group == "wavelet" else "the keys of its section"
        raise InputError(f"{group}={value} is no option. {suggest(str(value), options)} Or set {own_keys}.")
