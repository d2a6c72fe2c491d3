"""The output folder, and the record of the settings, versions and input files that filled it."""

import errno
import hashlib
import os
import platform
import re
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from itertools import count, takewhile
from pathlib import Path
from uuid import uuid4

import yaml
from filelock import BaseFileLock, FileLock, Timeout

from ...geodata.checks import check_type, warn
from ...geodata.errors import InputError
from ...geodata.files import SCRATCH, write_text
from ..settings.backends import describe
from ..settings.dotted_keys import map_leaves, plain, values_of
from ..settings.given_wells import GivenWell, with_given_wells
from ..settings.interpolation import escaped, unescaped
from ..settings.study import Study
from .products import CONFIG, make_room

_LIBRARIES = ("avobench", "numpy", "scipy", "xarray", "bruges", "lasio", "segyio", "pylops")
_PACKAGES = ("geodata", "synth", "inversion", "analysis", "experiments")
_LARGEST_HASHED = 50_000_000  # bytes
_LOCK = ".avobench.lock"
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL)
_held: set[tuple[int, Path]] = set()  # each thread's locked folders


def output_folder(out: str | Path | None, command: str) -> Path:
    """Return the folder to write to, without making it. By default it is a new one under `outputs/`."""
    if out is None:
        stem = f"{command}-{datetime.now():%Y%m%d-%H%M%S}"
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        return next(Path("outputs", name) for name in names if not Path("outputs", name).exists())
    check_type("out", out, str | os.PathLike, "Name a folder.")
    folder = Path(out).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"out={out} is a file. Name a folder.")
    return folder


@contextmanager
def locked_folder(out: str | Path | None, command: str = "run") -> Iterator[Path]:
    """Yield the folder to write to, and refuse it to other processes and threads meanwhile.

    Calls may be nested. The lock is the operating system's, so it ends with its process, however that ends.
    A folder that was made for the block is removed if nothing was written.
    """
    folder = output_folder(out, command)
    if out is not None and (threading.get_ident(), folder.resolve()) in _held:
        yield folder
        return
    made = list(takewhile(lambda path: not path.exists(), (folder, *folder.parents)))
    while True:
        try:
            folder.mkdir(parents=True, exist_ok=out is not None)
            break
        except FileExistsError:
            if out is not None or not folder.exists():
                raise
            made[:1] = [folder := output_folder(None, command)]  # another run took the name first
    holder = (threading.get_ident(), folder.resolve())
    lock = _acquired(holder[1] / _LOCK, folder)
    _held.add(holder)
    try:
        yield folder
    finally:
        _held.remove(holder)
        # Removed while still held, so that it is never another's lock. On Windows the release removes it.
        with suppress(OSError):
            (holder[1] / _LOCK).unlink()
        lock.release()
        with suppress(OSError):
            for path in made:
                path.rmdir()


def _acquired(path: Path, folder: Path) -> BaseFileLock:
    """Return a folder's lock, which is held unless the disk has no locks."""
    # A marker file in place of a lock would outlive a killed command.
    lock = FileLock(path, timeout=0, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder} is in use by another avobench command. Wait for that to end, or choose another out. If none "
            f"is running, as after a crash on a network disk, delete {folder / _LOCK}."
        ) from None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # or no NetCDF file could be written there
        warn(f"The disk of {folder} has no locks, so nothing stops a second command from writing there too.")
    return lock


def prepare_folder(
    folder: Path, record: Mapping[str, object], products: tuple[str, ...], name: str = CONFIG
) -> None:
    """Write a run's record, with the list of its products, to the file `name` in a locked folder.

    If the folder already has this record, its products stay, so that the run resumes. Otherwise any result
    in the way moves to `previous/N`. Copies of the wells that were given as objects never move, so that older
    records still find them.
    """
    provenance = section_of(record, "provenance") | {"products": products}
    text, path = as_yaml({**record, "provenance": provenance}, folder), folder / name
    # By lines, since an editor or a checkout may have changed their ends.
    if not path.is_file() or path.read_bytes().splitlines() != text.encode().splitlines():
        make_room(folder, name, products, provenance.get("inputs", ()))
        write_text(path, text)
    for place in {folder, *(folder / product.partition("/")[0] for product in products)}:
        for leftover in place.glob(SCRATCH):
            leftover.unlink(missing_ok=True)
    leaves: list[object] = []
    map_leaves(leaves.append, plain(record))
    for well in {leaf for leaf in leaves if isinstance(leaf, GivenWell)}:
        write_text(folder / well.file, well.decode())


def settings_of(study: Study) -> dict[str, object]:
    """Return the sections from which a study can be rebuilt."""
    return values_of(study) | {"backends": {name: describe(one) for name, one in study.backends.items()}}


def record_of(study: Study, *others: Study) -> dict[str, object]:
    """Return what identifies a run: a study's settings, the versions, and the files that it and others read.

    The workers are left out, so that a run can resume with others.
    """
    settings = settings_of(study) | {"compute": {"chunk_cdps": study.compute.chunk_cdps}}
    return settings | {"provenance": {"versions": versions(), "inputs": input_checksums([study, *others])}}


def section_of(record: Mapping[str, object], name: str) -> dict:
    """Return one of a record's nested sections."""
    return dict(section) if isinstance(section := record.get(name), Mapping) else {}


def as_yaml(record: Mapping[str, object], folder: Path = Path()) -> str:
    """Return a record as a Hydra configuration in which `${…}` in the user's text stays text.

    A well that was given as an object is written as the path of its copy in `folder`.
    """

    def as_text(value: object) -> object:
        text = str(folder.resolve() / value.file) if isinstance(value, GivenWell) else value
        return escaped(text) if isinstance(text, str) else text

    return yaml.safe_dump(map_leaves(as_text, plain(record)), sort_keys=False, allow_unicode=True, width=110)


def from_yaml(path: Path) -> object:
    """Return what `as_yaml` wrote to a file, or None if that cannot be read."""

    try:
        return map_leaves(unescaped, yaml.safe_load(path.read_bytes()))
    except (OSError, yaml.YAMLError):
        return None


def read_record(folder: Path) -> dict[str, object]:
    """Return a folder's `config.yaml`."""
    record = from_yaml(folder / CONFIG)
    if not isinstance(record, dict) or not {"sweep", "provenance"} <= record.keys():
        raise InputError(f"{folder} holds no {CONFIG} of a run. Name the folder that `avobench run` wrote.")
    return with_given_wells(record, folder)


@cache
def versions() -> dict[str, str]:
    """Return the versions that results depend on. `source` tells working copies of avobench apart."""
    sources = (path for name in _PACKAGES for path in Path(str(files(f"avobench.{name}"))).rglob("*.py"))
    libraries = {name: version(name) for name in _LIBRARIES if find_spec(name)}
    return libraries | {"python": platform.python_version(), "source": _source_checksum(sources)}


def input_checksums(studies: Iterable[Study]) -> dict[str, str]:
    """Return a checksum of each file that the studies read, and of the source of the user's backends."""
    paths: set[object] = set()
    modules: set[str] = set()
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
        paths |= {study.registration.path, study.area.top, study.area.base}
        modules |= {type(backend).__module__ for backend in study.backends.values()}
    read = sorted(path for path in paths if isinstance(path, str) and is_file(path))
    own = sorted(name for name in modules if not name.startswith("avobench."))
    return {path: _checksum(path) for path in read} | {name: _module_checksum(name) for name in own}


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
