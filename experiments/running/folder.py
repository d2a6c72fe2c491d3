"""The output folder, and the record of the settings and versions that filled it."""

import hashlib
import platform
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import cache, partial
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from uuid import uuid4

import yaml

from ...geodata.errors import InputError
from ...geodata.files import atomic, write_text
from ..console import say
from ..settings.backends import describe
from ..settings.dotted_keys import values_of
from ..settings.given_wells import GivenWell
from ..settings.study import Study

CONFIG = "config.yaml"
FIELD_RECORD = "field.yaml"
_SCORES = ("results.nc", "results.csv", "report.html", "figures")
RUN_PRODUCTS = (*_SCORES, "traces", "launcher")
EXPERIMENT_PRODUCTS = (*RUN_PRODUCTS, "cases", "claims.csv", "tables")
_VOLUMES = ("vp_vs.sgy", "zp.sgy", "zs.sgy", "rho.sgy", "volumes.nc", "chunks")
FIELD_PRODUCTS = (*_SCORES, *_VOLUMES, "wells.nc", "tie.csv", "wavelets")


def output_folder(out: str | Path | None, command: str) -> Path:
    """Return the folder to write to, without making it. By default it is a new one under `outputs/`."""
    if out is None:
        stem = f"{command}-{datetime.now():%Y%m%d-%H%M%S}"
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        return next(Path("outputs", name) for name in names if not Path("outputs", name).exists())
    folder = Path(out).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"out={out} is a file. Name a folder.")
    return folder


def claim(folder: Path, record: Mapping[str, object], products: tuple[str, ...], name: str = CONFIG) -> None:
    """Make a folder this run's, by writing its record there.

    If the folder has the same record, its products are this run's own and stay. Otherwise they move to
    `previous/N`, with the rest of any result that shares a file's name with them.
    """
    text = as_yaml(record, folder)
    path = folder / name
    _each_text(plain(record), partial(_store_well, folder))
    if path.is_file() and path.read_bytes() == text.encode():
        for place in (folder, *(folder / product for product in products)):
            for leftover in place.glob(".*.partial"):
                leftover.unlink(missing_ok=True)
        return
    rivals = _scored_result(folder) if "results.nc" in products else ()
    # The records move last, so that an interrupted move is finished by the next run.
    names = sorted({*products, *rivals, name}, key=lambda product: product.endswith(".yaml"))
    if old := [folder / product for product in names if (folder / product).exists()]:
        _refuse_to_move_inputs(folder, old, record)
        shelves = (folder / "previous" / str(number) for number in count(1))
        shelf = next(shelf for shelf in shelves if not shelf.exists())
        shelf.mkdir(parents=True)
        for product in old:
            product.rename(shelf / product.name)
        say(f"{folder} held results of other settings, inputs or versions. They are now in {shelf}.")
    write_text(path, text)


def _store_well(folder: Path, value: str | GivenWell) -> None:
    if isinstance(value, GivenWell):
        with atomic(folder / value.file) as scratch:
            scratch.write_bytes(value)


def _scored_result(folder: Path) -> Iterator[str]:
    """Yield the names of all that a run, an experiment or an inversion in the folder may have written."""
    for name, products in ((CONFIG, RUN_PRODUCTS), (FIELD_RECORD, FIELD_PRODUCTS)):
        lines = (folder / name).read_bytes().splitlines() if (folder / name).is_file() else []
        # A user's own configuration has no provenance.
        if b"provenance:" in lines:
            yield from (name, *(EXPERIMENT_PRODUCTS if lines[0].startswith(b"experiment:") else products))


def _refuse_to_move_inputs(folder: Path, old: list[Path], record: Mapping[str, object]) -> None:
    provenance = record.get("provenance")
    for source in provenance.get("inputs", ()) if isinstance(provenance, Mapping) else ():
        path = Path(source).expanduser().resolve()
        if path.exists() and any(path.is_relative_to(product.resolve()) for product in old):
            raise InputError(
                f"{source} is part of the old result in out={folder}, which would be moved aside. "
                "Choose another out."
            )


_LIBRARIES = ("avobench", "numpy", "scipy", "xarray", "bruges", "lasio", "segyio", "pylops")
_LARGEST_HASHED = 500_000_000
_PACKAGES = ("geodata", "synth", "inversion", "analysis", "experiments")


def plain_settings(study: Study) -> dict[str, object]:
    """Return a study as nested dictionaries that make the same study again."""
    backends = {name: describe(backend) for name, backend in study.backends.items()}
    return {name: plain(value) for name, value in (values_of(study) | {"backends": backends}).items()}


def recorded_settings(study: Study) -> dict[str, object]:
    """Return the settings that identify a run. It may go on with other workers."""
    return plain_settings(study) | {"compute": {"chunk_cdps": study.compute.chunk_cdps}}


def plain(value: object) -> object:
    """Return a value in the types that YAML and JSON hold."""
    if isinstance(value, Mapping) or values_of(value):
        items = value if isinstance(value, Mapping) else values_of(value)
        return {str(name): plain(item) for name, item in items.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(to_list := getattr(value, "tolist", None)):
        return to_list()
    return value if isinstance(value, str | int | float | GivenWell | None) else str(value)


def as_yaml(record: Mapping[str, object], folder: Path = Path()) -> str:
    """Return a record as a Hydra configuration in which `${…}` in the user's text stays text.

    A well that was given as an object is written as the path of its copy in `folder`.
    """

    def escaped(value: str | GivenWell) -> str:
        text = str(folder.resolve() / value.file) if isinstance(value, GivenWell) else value
        return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)

    return yaml.safe_dump(_each_text(plain(record), escaped), sort_keys=False, allow_unicode=True, width=110)


def from_yaml(text: bytes) -> object:
    """Return the record that `as_yaml` wrote."""
    return _each_text(yaml.safe_load(text), lambda text: re.sub(r"(\\*)\1\\\$\{", r"\1${", str(text)))


def _each_text(value: object, change: Callable[[str | GivenWell], object]) -> object:
    if isinstance(value, dict):
        return {_each_text(name, change): _each_text(item, change) for name, item in value.items()}
    if isinstance(value, list):
        return [_each_text(item, change) for item in value]
    return change(value) if isinstance(value, str | GivenWell) else value


@cache
def versions() -> dict[str, str]:
    """Return the versions that results depend on. `source` tells working copies of avobench apart."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted(Path(str(files(f"avobench.{package}"))).rglob("*.py")):
            digest.update(path.read_bytes())
    libraries = {name: version(name) for name in _LIBRARIES if find_spec(name)}
    return libraries | {"python": platform.python_version(), "source": digest.hexdigest()[:12]}


def input_checksums(studies: Iterable[Study]) -> dict[str, str]:
    """Return a checksum of each file that the studies read, and of the source of the user's backends."""
    paths: set[str | None] = set()
    modules: set[str] = set()
    for study in studies:
        for well in (study.well, *study.wells.values()):
            paths |= {well.path if isinstance(well.path, str) else None, well.deviation, well.checkshot}
        for listed in (study.pp.path, study.ps.path, study.horizons, study.ps_horizons):
            paths |= set(listed or ())
        paths |= {study.pp.wavelet, study.ps.wavelet}
        modules |= {type(backend).__module__ for backend in study.backends.values()}
    inputs = {
        path: checksum(Path(path).expanduser()) for path in sorted(filter(None, paths)) if _is_file(path)
    }
    return inputs | {
        name: _source_checksum(name) for name in sorted(modules) if not name.startswith("avobench.")
    }


def _source_checksum(module: str) -> str:
    """Return a checksum of a module with its package, or with its neighbours, which it may import."""
    top = getattr(sys.modules.get(module.partition(".")[0]), "__file__", None)
    file = top or getattr(sys.modules.get(module), "__file__", None)
    if file is None or not _is_file(file):
        # Code from a notebook cannot be compared with what ran before, so it never counts as the same.
        return uuid4().hex
    folder = Path(file).parent
    sources = folder.rglob("*.py") if Path(file).name == "__init__.py" else folder.glob("*.py")
    return hashlib.sha256(
        "".join(checksum(path) for path in sorted(sources) if path.is_file()).encode()
    ).hexdigest()[:16]


def checksum(path: Path) -> str:
    """Return the first 16 digits of a file's SHA-256 or, for one too large to read twice, its size and date."""
    if (status := path.stat()).st_size > _LARGEST_HASHED:
        return f"{status.st_size} bytes, modified {status.st_mtime_ns}"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _is_file(path: str) -> bool:
    try:
        return Path(path).expanduser().is_file()
    except (OSError, RuntimeError):
        return False
