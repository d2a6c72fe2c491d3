"""The record of a run: every setting, the versions, and the input files' checksums."""

import hashlib
import platform
import re
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import yaml

from .backend_choice import describe
from .overrides import values_of
from .study import Study

_LIBRARIES = ("avobench", "numpy", "scipy", "xarray", "bruges", "lasio", "segyio")
_PACKAGES = ("geodata", "synth", "inversion", "analysis", "experiments")


def plain_settings(study: Study) -> dict[str, object]:
    """Return a study as nested dictionaries that make the same study again."""
    backends = {name: describe(backend) for name, backend in study.backends.items()}
    return {name: plain(value) for name, value in (values_of(study) | {"backends": backends}).items()}


def plain(value: object) -> object:
    """Return a value in the types that YAML and JSON hold."""
    if isinstance(value, Mapping) or values_of(value):
        items = value if isinstance(value, Mapping) else values_of(value)
        return {str(name): plain(item) for name, item in items.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(to_list := getattr(value, "tolist", None)):
        return to_list()
    return value if isinstance(value, str | int | float | None) else str(value)


def as_yaml(record: Mapping[str, object]) -> str:
    """Return a record as a Hydra configuration in which `${…}` in the user's text stays text."""

    def escaped(value: object) -> object:
        if isinstance(value, dict):
            return {escaped(name): escaped(item) for name, item in value.items()}
        if isinstance(value, list):
            return [escaped(item) for item in value]
        return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value

    return yaml.safe_dump(escaped(plain(record)), sort_keys=False, allow_unicode=True, width=110)


@cache
def versions() -> dict[str, str]:
    """Return the versions that results depend on. `source` tells working copies of avobench apart."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted(Path(str(files(f"avobench.{package}"))).rglob("*.py")):
            digest.update(path.read_bytes())
    libraries = {name: version(name) for name in _LIBRARIES}
    return libraries | {"python": platform.python_version(), "source": digest.hexdigest()[:12]}


def input_checksums(studies: Iterable[Study]) -> dict[str, str]:
    """Return a checksum of each file that the studies read, and of the source of the user's backends."""
    paths: set[str | None] = set()
    for study in studies:
        paths |= {study.well.path, study.pp.wavelet, study.ps.wavelet}
        modules = {type(backend).__module__ for backend in study.backends.values()}
        paths |= {
            getattr(sys.modules[name], "__file__", None)
            for name in modules
            if not name.startswith("avobench.")
        }
    return {path: checksum(Path(path).expanduser()) for path in sorted(filter(None, paths)) if _is_file(path)}


def checksum(path: Path) -> str:
    """Return the first 16 digits of a file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _is_file(path: str) -> bool:
    try:
        return Path(path).expanduser().is_file()
    except (OSError, RuntimeError):
        return False
