"""From the `backends` keys to backend objects, the user's own among them."""

import re
import sys
import zlib
from collections.abc import Mapping
from dataclasses import is_dataclass
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from ... import inversion
from ...geodata.errors import InputError, suggest
from .catalogue import BACKENDS, SPARE_COLOURS
from .dotted_keys import construct, flatten, updated, values_of

_FILE_MODULE = "_avobench_file_"


def choose_backends(current: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, object]:
    """Apply the keys under `backends`: "" chooses among them, and `name.setting` sets or defines one."""
    changes = dict(overrides)
    choice = changes.pop("", list(current))
    if isinstance(choice, Mapping):
        changes = flatten(choice, "backends.") | {f"backends.{key}": value for key, value in changes.items()}
        changes = {key.removeprefix("backends."): value for key, value in changes.items()}
    names = [str(name) for name in (choice if isinstance(choice, list | tuple | Mapping) else [choice])]

    chosen = {name: current.get(name) for name in names}
    settings: dict[str, dict[str, object]] = {}
    for key, value in changes.items():
        name, _, setting = key.partition(".")
        if setting:
            settings.setdefault(name, {})[setting] = value
        elif isinstance(value, inversion.Backend):
            chosen[name] = value
        elif isinstance(value, Mapping | None):
            chosen.setdefault(name, None)
            settings.setdefault(name, {}).update(value or {})
        else:
            raise InputError(f"backends.{name} is a section: set backends.{name}.SETTING.")
    for name in settings.keys() - chosen.keys():
        if "_target_" not in settings[name]:
            listed = f"Add it: backends=[{','.join([*chosen, name])}]."
            remedy = listed if name in BACKENDS else suggest(name, [*chosen, *BACKENDS])
            raise InputError(f"backends.{name} has settings, but is not among the backends. {remedy}")
    chosen |= {name: None for name in settings if name not in chosen}
    if not chosen:
        raise InputError(f"backends=[] is empty. {suggest('', BACKENDS)}")
    return {name: _build(name, backend, settings.get(name, {})) for name, backend in chosen.items()}


def describe(backend: object) -> dict[str, object]:
    """Return the keys that make a backend again."""
    cls = type(backend)
    if getattr(inversion, cls.__name__, None) is cls:
        target = f"{inversion.__name__}.{cls.__name__}"
    elif cls.__module__.startswith(_FILE_MODULE):
        target = f"{sys.modules[cls.__module__].__file__}:{cls.__qualname__}"
    else:
        target = f"{cls.__module__}.{cls.__qualname__}"
    return {"_target_": target} | (values_of(backend) or dict(getattr(backend, "__dict__", {})))


def colours_of(names: list[str]) -> dict[str, str]:
    """Return each backend's colour. A user's backend keeps its own unless another has taken it."""
    colours = {name: BACKENDS[name].colour for name in names if name in BACKENDS}
    for name in (name for name in names if name not in BACKENDS):
        start = zlib.crc32(name.encode()) % len(SPARE_COLOURS)
        order = SPARE_COLOURS[start:] + SPARE_COLOURS[:start]
        colours[name] = next((colour for colour in order if colour not in colours.values()), order[0])
    return {name: colours[name] for name in names}


def _build(name: str, backend: object, settings: dict[str, object]) -> object:
    prefix = f"backends.{name}."
    if not re.fullmatch(r"[^\W_][\w-]*", name):
        raise InputError(f"backends: {name!r} cannot name a backend. Use letters, digits, _ and -.")
    settings = dict(settings)
    if "_target_" in settings:
        return _instantiate(str(settings.pop("_target_")), settings, prefix)
    if backend is None:
        if name not in BACKENDS:
            raise InputError(f"backends: there is no backend {name}. {suggest(name, BACKENDS)}")
        backend = getattr(inversion, BACKENDS[name].class_name)()
    if settings and not is_dataclass(backend):
        return construct(type(backend), vars(backend) | settings, prefix)
    return updated(backend, settings, prefix) if settings else backend


def _instantiate(target: str, settings: dict[str, object], prefix: str) -> object:
    try:
        where, _, class_name = target.rpartition(":" if ".py:" in target else ".")
        factory = getattr(_load_file(Path(where)) if where.endswith(".py") else _import(where), class_name)
        known = list(getattr(factory, "__dataclass_fields__", settings))
        for setting in settings.keys() - set(known):
            raise InputError(f"There is no key {prefix}{setting}. {suggest(setting, known)}")
        backend = construct(factory, settings, prefix)
    except InputError:
        raise
    except Exception as error:  # the user's own code runs here, and may raise anything
        raise InputError(
            f"{prefix}_target_={target} cannot be made ({type(error).__name__}: {error}). "
            "Write module.Class for a module in this folder or on PYTHONPATH, or path/to/file.py:Class."
        ) from error
    if not isinstance(backend, inversion.Backend):
        raise InputError(f"{prefix}_target_={target} is no backend: give it an invert(survey) method.")
    return backend


def _import(module: str) -> ModuleType:
    # A console script, unlike `python`, does not look in the working folder.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return import_module(module)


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
