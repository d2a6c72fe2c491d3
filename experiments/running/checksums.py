"""The versions, input files and plug-ins' code that a result depends on.

Input files over 50 MB are compared by size and date, not by content.

Your own backend, or a plug-in, counts as changed when any Python file in its package does. Outside a package, only
its own file and the modules beside it that this file names are compared. One defined in a notebook always counts as
changed.
"""

import hashlib
import inspect
import os
import pickle
import platform
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass
from functools import cache, partial
from glob import glob
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from uuid import uuid4

from ...geodata.plugin_calls import is_ours
from ..settings.dotted_keys import describe, is_plugin, values_of
from ..settings.study import Study, plugins_of

_LIBRARIES = ("avobench", "numpy", "scipy", "xarray", "bruges", "lasio", "segyio", "pylops")
_PACKAGES = ("geodata", "synth", "inversion", "analysis", "experiments")
_LARGEST_HASHED = 50_000_000  # bytes
_DEEPEST_SETTING = 8  # an object may hold itself


@cache
def versions() -> dict[str, str]:
    """Return the versions that results depend on. `source` tells working copies of avobench apart."""
    sources = (path for name in _PACKAGES for path in Path(str(files(f"avobench.{name}"))).rglob("*.py"))
    libraries = {name: version(name) for name in _LIBRARIES if find_spec(name)}
    return libraries | {"python": platform.python_version(), "source": _source_checksum(sources)}


def input_checksums(studies: Iterable[Study]) -> dict[str, str]:
    """Return a checksum of each file that the studies read or their plug-ins name, and of the plug-ins' code."""
    paths: set[object] = set()
    parts: list[object] = []
    for study in studies:
        for well in (study.well, *study.wells.values()):
            paths |= {well.path, well.deviation, well.checkshot}
        lists = (
            study.pp.path,
            study.ps.path,
            study.pp.wavelet,
            study.ps.wavelet,
            study.horizons,
            study.ps_horizons,
        )
        for listed in lists:
            paths |= set(listed) if isinstance(listed, tuple) else {listed}
        paths |= {study.trends, study.background.well, *study.background.volumes.values()}
        paths |= {
            study.registration.path,
            study.area.top,
            study.area.base,
            study.noise.path,
            *(study.train.wells or ()),
            *(study.facies.wells or ()),
        }
        parts += _parts(
            [plugin for plugin in plugins_of(study) if not is_ours(plugin) or hasattr(plugin, "path")]
        )
    named = {os.fspath(part) for part in parts if isinstance(part, str | os.PathLike)}
    named |= {path for text in named for path in _matching(text)}
    read = sorted({*named, *(path for path in paths if isinstance(path, str))})
    checksums = {path: _checksum(path) for path in read if is_file(path)}
    checksums |= {path: _folder_checksum(path) for path in sorted(named) if _is_folder_of_inputs(path)}
    own = [part for part in parts if is_plugin(part) and not is_ours(part)]
    modules = {(part if inspect.isfunction(part) else type(part)).__module__ for part in own}
    # What a lambda, a closure or a partial function does is in no file or setting, so it never counts as the same.
    unnamed = [part for part in own if isinstance(part, partial) or "<" in getattr(part, "__qualname__", "")]
    checksums |= {"unnamed function": uuid4().hex} if unnamed else {}
    held = [pair for part in {id(one): one for one in own}.values() for pair in describe(part).items()]
    held = [(name, value) for name, value in held if not all(map(_is_recorded, _parts(value)))]
    checksums |= {"objects in the plug-ins' settings": _object_checksum(held)} if held else {}
    return checksums | {name: _module_checksum(name) for name in sorted(modules)}


def _parts(value: object, depth: int = 0) -> Iterator[object]:
    """Yield a value, and all that its settings, items or attributes hold."""
    yield value
    items = value
    if is_plugin(value):
        items = {**getattr(value, "__dict__", {}), **describe(value), "_target_": None}
    elif is_dataclass(value):
        items = values_of(value)
    if isinstance(items, Mapping | list | tuple | set) and depth < _DEEPEST_SETTING:
        for item in items.values() if isinstance(items, Mapping) else items:
            yield from _parts(item, depth + 1)


def _matching(text: str) -> list[str]:
    """Return the files of a pattern such as `folds/*.pt`."""
    return glob(os.path.expanduser(text)) if re.search(r"\*.*\.\w+$", text) else []  # noqa: PTH111, PTH207


def _is_recorded(value: object) -> bool:
    """Return whether a record holds all of a value. Of a trained model or a table it holds only a summary."""
    simple = str | bytes | int | float | os.PathLike | Mapping | list | tuple | set | None
    return isinstance(value, simple) or is_dataclass(value) or inspect.isfunction(value)


def _object_checksum(values: Iterable[object]) -> str:
    """Return a checksum of the whole state of some objects. Those that cannot be stored never count as the same."""
    try:
        return hashlib.sha256(b"".join(sorted({pickle.dumps(one) for one in values}))).hexdigest()[:16]
    except Exception:  # other people's objects may raise anything
        return uuid4().hex


def _is_folder_of_inputs(text: str) -> bool:
    """Return whether text names a folder other than the working one or those above, which hold the outputs too."""
    path = Path(os.path.expanduser(text))  # noqa: PTH111
    return os.path.isdir(path) and not Path.cwd().is_relative_to(path.resolve())  # noqa: PTH112


def _folder_checksum(name: str) -> str:
    """Return a checksum of the names, sizes and dates of a folder's files."""
    files = sorted(path for path in Path(name).expanduser().rglob("*") if path.is_file())
    listing = [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in files]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()[:16]


def _module_checksum(module: str) -> str:
    """Return a checksum of a module's package or, if it has none, of its file and the neighbours it names."""
    top = getattr(sys.modules.get(module.partition(".")[0]), "__file__", None)
    file = Path(top or getattr(sys.modules.get(module), "__file__", None) or "")
    if not is_file(str(file)):
        # Code from a notebook cannot be compared with what ran before, so it never counts as the same.
        return uuid4().hex
    if file.name == "__init__.py":
        return _source_checksum(file.parent.rglob("*.py"))
    words = set(re.findall(r"\w+", file.read_text("utf-8", "ignore")))
    return _source_checksum({file, *(path for path in file.parent.glob("*.py") if path.stem in words)})


def _source_checksum(paths: Iterable[Path]) -> str:
    source = b"".join(path.read_bytes() for path in sorted(paths) if path.is_file())
    return hashlib.sha256(source).hexdigest()[:16]


def _checksum(name: str) -> str:
    """Return the first 16 digits of a file's SHA-256 or, for one too large to read twice, its size and date."""
    path = Path(name).expanduser()
    if (status := path.stat()).st_size > _LARGEST_HASHED:
        return f"{status.st_size} bytes, modified {status.st_mtime_ns}"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def is_file(text: str) -> bool:
    """Return whether any text names a file. `Path` would raise for some, such as a long one."""
    return os.path.isfile(os.path.expanduser(text))  # noqa: PTH111, PTH113
