"""From keys to plug-ins: backends, faults, scores and engines, whether built in, installed or the user's own.

An installed plug-in is imported only when it is chosen. One with a built-in name is ignored, and of two with one
name the first on Python's path is taken. A run tries each fault, score and engine before any work.
"""

import inspect
import re
import sys
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from ... import inversion
from ...analysis.scores import RESERVED_NAMES
from ...geodata.errors import InputError, suggest
from ...synth.engines import Engine
from ...synth.trace_faults import BUILT_IN_FAULTS, Fault
from ..console import one_line
from .catalogue import BACKENDS, config_groups, entry_points
from .dotted_keys import (
    FILE_MODULE,
    GIVEN,
    NAMED_TARGETS,
    PLUGINS,
    construct,
    describe,
    flatten,
    updated,
    values_of,
)

T = TypeVar("T")
Factory = Callable[..., object]
_WRITE_A_TARGET = "Write module.Class for a module in this folder or on PYTHONPATH, or path/to/file.py:Class."


@dataclass(frozen=True)
class Kind:
    """One kind of plug-in.

    Attributes
    ----------
    noun
        What one is called. Installed ones are in the entry point group `avobench.<noun>s`.
    section
        The key that they are set under.
    contract
        What an object must have, in words. `fits` tests it.
    built_in
        The classes that need only their name.
    """

    noun: str
    section: str
    contract: str
    fits: Callable[[object], bool]
    built_in: Mapping[str, Factory]

    def names(self) -> list[str]:
        """Return the names of the built-in and the installed plug-ins."""
        return list(dict.fromkeys([*self.built_in, *entry_points(self.noun)]))

    def holds(self, value: object) -> bool:
        """Return whether a value is a finished plug-in."""
        return self.fits(value) and not isinstance(value, type)


def _is_score(value: object) -> bool:
    try:
        return callable(value) and bool(inspect.signature(value).bind_partial(0, 0, 0))
    except (TypeError, ValueError) as error:
        return isinstance(error, ValueError)  # a compiled function may have no signature


BACKEND = Kind(
    "backend",
    "backends",
    "an invert(survey) method",
    lambda value: isinstance(value, inversion.Backend),
    {name: getattr(inversion, entry.class_name) for name, entry in BACKENDS.items()},
)
FAULT = Kind(
    "fault",
    "faults",
    "an apply(gather, mode, rng) method",
    lambda one: isinstance(one, Fault),
    BUILT_IN_FAULTS,
)
SCORE = Kind("score", "score", "a __call__(estimate, log, background) method", _is_score, {})
ENGINE = Kind(
    "engine",
    "physics",
    "a gather(earth, mode, angles, wavelet, step) method",
    lambda value: isinstance(value, Engine),
    {},
)
IN_SECTIONS = (FAULT, SCORE, ENGINE)


def build(kind: Kind, name: str, plugin: object, settings: Mapping[str, object]) -> object:
    """Return a plug-in with some settings. Unless it exists or they hold a `_target_`, its name chooses it."""
    key, settings = f"{kind.section}.{name}", dict(settings)
    if not re.fullmatch(r"[^\W_][\w-]*", name):
        remedy = f"Use letters, digits, _ and -. Give a {kind.noun} object under the key {kind.section}.NAME."
        raise InputError(f"{kind.section}: {name!r:.40} cannot name a {kind.noun}. {remedy}")
    if plugin is None or "_target_" in settings:
        target = settings.pop("_target_", None)
        return _made(kind, key, str(name if target is None else target), settings, target is not None)
    if settings and not is_dataclass(plugin):
        own = {setting: value for setting, value in describe(plugin).items() if setting != "_target_"}
        return _made(kind, key, type(plugin), own | settings, True)
    return updated(plugin, settings, f"{key}.") if settings else plugin


def with_keys(study: T, changes: Mapping[str, object], prefix: str = "") -> T:
    """Return a study with dotted keys changed, including those that add, set or drop a plug-in of a section."""
    changes = dict(changes)
    for kind in IN_SECTIONS:
        if isinstance(whole := changes.get(kind.section), Mapping):
            changes = flatten({kind.section: changes.pop(kind.section)} if whole else {}) | changes
        section = values_of(study)[kind.section]
        plugins = _changed(kind, values_of(section), changes)
        if plugins is not None:
            section = construct(type(section), values_of(section) | {PLUGINS: plugins}, "")
            study = updated(study, {kind.section: section})
    return updated(study, changes, prefix)


def _changed(
    kind: Kind, section: Mapping[str, object], changes: dict[str, object]
) -> dict[str, object] | None:
    """Take a section's keys of plug-ins out of `changes`, and return all its plug-ins if there were any."""
    by_name: dict[str, dict[str, object]] = {}
    for key in [key for key in changes if key.startswith(f"{kind.section}.")]:
        name, _, setting = key.partition(".")[2].partition(".")
        if name == "engine" if kind is ENGINE else name not in section:
            by_name.setdefault(name, {})[setting] = changes.pop(key)
    if not by_name:
        return None
    held = section[PLUGINS]
    plugins = dict(held) if isinstance(held, Mapping) else {}
    for name, given in by_name.items():
        key, value = f"{kind.section}.{name}", given.pop("", True)
        settings = (dict(value) if isinstance(value, Mapping) else {}) | given
        if kind is SCORE and name in RESERVED_NAMES:
            raise InputError(f"{key}: the results already have a {name}. Give the score another name.")
        if kind.holds(value):
            plugins[name] = build(kind, name, value, settings)
            continue
        if isinstance(value, type):
            plugins[name] = _made(kind, key, value, settings, True)
            continue
        if kind is ENGINE and isinstance(value, str) and value in config_groups()["physics"]:
            changes["physics.kind"], value = value, None
        elif kind is ENGINE and isinstance(value, str):
            settings, value = {"_target_": value} | settings, True
        is_known = name in plugins or "_target_" in settings or kind is ENGINE or name in kind.names()
        if not is_known:
            known = [f"{kind.section}.{one}" for one in (*section, *plugins, *kind.names()) if one != PLUGINS]
            advice = f"For a {kind.noun} of your own, set {key}._target_."
            raise InputError(f"There is no key {'.'.join([key, *given][:2])}. {suggest(key, known)} {advice}")
        if value is None or value is False:
            plugins.pop(name, None)
        elif value is True or isinstance(value, Mapping):
            plugins[name] = build(kind, name, plugins.get(name), settings)
        else:
            raise InputError(
                f"{key} is a section: set its keys, or true or false, or give an object with {kind.contract}."
            )
    return plugins


def _made(kind: Kind, key: str, target: str | type, settings: dict[str, object], is_target: bool) -> object:
    """Find and call a plug-in's class."""
    load, source, remedy = _source(kind, key, target, is_target)
    try:
        factory = load()
        if inspect.isfunction(factory) and kind.fits(factory) and not settings:
            return factory
        known = list(getattr(factory, "__dataclass_fields__", settings))
        if factory in kind.built_in.values():
            return updated(factory(), settings, f"{key}.")
        for setting in settings.keys() - set(known):
            raise InputError(f"There is no key {key}.{setting}. {suggest(setting, known)}")
        plugin = construct(factory, settings, f"{key}.")
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # other people's code runs here, and may raise anything
        raise InputError(f"{source} cannot be made ({one_line(error)}). {remedy}") from error
    if not kind.holds(plugin):
        raise InputError(f"{source} is no {kind.noun}: give it {kind.contract}.")
    if not is_dataclass(plugin) and type(plugin) is factory:
        # A plain class need not keep its arguments, such as a file's name, but its record must.
        with suppress(AttributeError, TypeError, ValueError):
            arguments = inspect.signature(factory).parameters.values()
            defaults = {one.name: one.default for one in arguments if one.default is not one.empty}
            object.__setattr__(plugin, GIVEN, defaults | settings)
    return plugin


def _source(
    kind: Kind, key: str, target: str | type, is_target: bool
) -> tuple[Callable[[], Factory], str, str]:
    """Return what loads a class, with the subject and the remedy of a message if that fails."""
    named = {**kind.built_in, **(NAMED_TARGETS if is_target else {})}
    if not isinstance(target, str) or target in named:
        factory = named[target] if isinstance(target, str) else target
        return lambda: factory, key, "Check its settings."
    if "." in target:
        return lambda: _load(target), f"{key}._target_={target}", _WRITE_A_TARGET
    if target not in (installed := entry_points(kind.noun)):
        if is_target or kind is ENGINE:
            names = f" {suggest(target, kind.names())}" * bool(kind.names())
            raise InputError(f"{key}._target_={target} names no {kind.noun}. {_WRITE_A_TARGET}{names}")
        raise InputError(f"{kind.section}: there is no {kind.noun} {target}. {suggest(target, kind.names())}")
    source = f"{kind.section}: the plug-in {target} ({installed[target].value})"
    return installed[target].load, source, "Repair it, or choose another."


def _load(target: str) -> Callable[..., object]:
    where, _, class_name = target.rpartition(":" if ".py:" in target else ".")
    if where.endswith(".py"):
        return getattr(_load_file(Path(where)), class_name)
    # A console script, unlike `python`, does not look in the working folder.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return getattr(import_module(where), class_name)


def _load_file(path: Path) -> ModuleType:
    path = path.expanduser().resolve()
    name = f"{FILE_MODULE}{zlib.crc32(bytes(path) + path.read_bytes())}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None
        sys.modules[name] = module = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
