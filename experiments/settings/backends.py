"""From the `backends` keys to backend objects, whether built in, installed as plug-ins, or the user's own."""

import re
import sys
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from functools import partial
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from ... import inversion
from ...geodata.errors import InputError, suggest
from ..console import one_line
from .catalogue import BACKENDS, plugin_backends
from .dotted_keys import construct, flatten, updated, values_of

T = TypeVar("T")
_FILE_MODULE = "_avobench_file_"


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
        elif isinstance(value, inversion.Backend) and not isinstance(value, type):
            chosen[name] = value
        elif isinstance(value, Mapping | None):
            chosen.setdefault(name, None)
            settings.setdefault(name, {}).update(value or {})
        else:
            raise InputError(f"backends.{name} is a section: set its keys, or give an object like Joint().")
    for name in (name for name in settings if name not in chosen and "_target_" not in settings[name]):
        known, listed = [*chosen, *BACKENDS, *plugin_backends()], ",".join([*chosen, name])
        remedy = f"Add it: backends=[{listed}]." if name in known else suggest(name, known)
        raise InputError(f"backends.{name} has settings, but is not among the backends. {remedy}")
    chosen |= {name: None for name in settings if name not in chosen}
    if not chosen:
        raise InputError(f"backends=[] is empty. {suggest('', BACKENDS)}")
    return {name: _build(name, backend, settings.get(name, {})) for name, backend in chosen.items()}


def without_other_backends(keys: Mapping[str, T], names: Sequence[object]) -> dict[str, T]:
    """Drop the settings of the backends that are not named."""
    return {k: v for k, v in keys.items() if not k.startswith("backends.") or k.split(".")[1] in names}


def describe(backend: object) -> dict[str, object]:
    """Return the keys from which a backend can be rebuilt."""
    cls = type(backend)
    module = inversion.__name__ if getattr(inversion, cls.__name__, None) is cls else cls.__module__
    where = f"{sys.modules[module].__file__}:" if module.startswith(_FILE_MODULE) else f"{module}."
    return {"_target_": where + cls.__qualname__} | (
        values_of(backend) or dict(getattr(backend, "__dict__", {}))
    )


def _build(name: str, backend: object, settings: dict[str, object]) -> object:
    prefix = f"backends.{name}."
    if not re.fullmatch(r"[^\W_][\w-]*", name):
        remedy = "Use letters, digits, _ and -. Give a backend object under the key backends.NAME."
        raise InputError(f"backends: {name!r:.40} cannot name a backend. {remedy}")
    if "_target_" in settings:
        target = str(settings.pop("_target_"))
        remedy = "Write module.Class for a module in this folder or on PYTHONPATH, or path/to/file.py:Class."
        return _instantiate(partial(_load, target), settings, prefix, f"{prefix}_target_={target}", remedy)
    if backend is None and name in BACKENDS:
        backend = getattr(inversion, BACKENDS[name].class_name)()
    elif backend is None:
        if name not in (plugins := plugin_backends()):
            raise InputError(f"backends: there is no backend {name}. {suggest(name, [*BACKENDS, *plugins])}")
        source = f"backends: the plug-in {name} ({plugins[name].value})"
        return _instantiate(plugins[name].load, settings, prefix, source, "Repair it, or choose another.")
    if settings and not is_dataclass(backend):
        return construct(type(backend), vars(backend) | settings, prefix)
    return updated(backend, settings, prefix) if settings else backend


def _instantiate(
    load: Callable[[], Callable[..., object]],
    settings: dict[str, object],
    prefix: str,
    source: str,
    remedy: str,
) -> object:
    """Import and call a class from outside avobench. `source` and `remedy` word the error if that fails."""
    try:
        factory = load()
        known = list(getattr(factory, "__dataclass_fields__", settings))
        for setting in settings.keys() - set(known):
            raise InputError(f"There is no key {prefix}{setting}. {suggest(setting, known)}")
        backend = construct(factory, settings, prefix)
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # other people's code runs here, and may raise anything
        raise InputError(f"{source} cannot be made ({one_line(error)}). {remedy}") from error
    if not isinstance(backend, inversion.Backend):
        raise InputError(f"{source} is no backend: give it an invert(survey) method.")
    return backend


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
    name = f"{_FILE_MODULE}{zlib.crc32(bytes(path) + path.read_bytes())}"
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
