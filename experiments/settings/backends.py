"""From the `backends` keys to the chosen backends."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from ...geodata.errors import InputError, suggest
from .dotted_keys import flatten
from .plugins import BACKEND, build

T = TypeVar("T")


def choose_backends(current: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, object]:
    """Apply the keys under `backends`: "" chooses among them, and `name.setting` sets or defines one."""
    changes = dict(overrides)
    choice = changes.pop("", list(current))
    if isinstance(choice, Mapping):
        nested = flatten(choice, "backends.")
        changes = {key.removeprefix("backends."): value for key, value in nested.items()} | changes
    names = [str(name) for name in (choice if isinstance(choice, list | tuple | Mapping) else [choice])]

    chosen = {name: current.get(name) for name in names}
    settings: dict[str, dict[str, object]] = {}
    for key, value in changes.items():
        name, _, setting = key.partition(".")
        if setting:
            settings.setdefault(name, {})[setting] = value
        elif BACKEND.holds(value):
            chosen[name] = value
        elif isinstance(value, Mapping | None):
            chosen.setdefault(name, None)
            settings.setdefault(name, {}).update(value or {})
        else:
            raise InputError(f"backends.{name} is a section: set its keys, or give an object like Joint().")
    for name in (name for name in settings if name not in chosen and "_target_" not in settings[name]):
        known, listed = [*chosen, *BACKEND.names()], ",".join([*chosen, name])
        remedy = f"Add it: backends=[{listed}]." if name in known else suggest(name, known)
        raise InputError(f"backends.{name} has settings, but is not among the backends. {remedy}")
    chosen |= {name: None for name in settings if name not in chosen}
    if not chosen:
        raise InputError(f"backends=[] is empty. {suggest('', BACKEND.built_in)}")
    return {name: build(BACKEND, name, backend, settings.get(name, {})) for name, backend in chosen.items()}


def without_other_backends(keys: Mapping[str, T], names: Sequence[object]) -> dict[str, T]:
    """Drop the settings of the backends that are not named."""
    return {k: v for k, v in keys.items() if not k.startswith("backends.") or k.split(".")[1] in names}
