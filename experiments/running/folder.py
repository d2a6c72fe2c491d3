"""The output folder, and the record of the settings, versions and input files that filled it.

What a command does depends on what its folder already holds:

- The same record: the command resumes.
- A result of other settings, input files or versions, or of a command that writes the same names: the files that
  its record lists move to `previous/1`, `previous/2` and so on. So `run`, `tie` and `invert` replace each other,
  but not `well` or `synth`.
- A file or folder that the command would write, and that no record lists: the command is refused, and nothing
  changes.
- Any other file, even inside `figures/` or `wells/`: it stays.

Without `out`, a command reserves a new folder under `outputs/`. A folder is locked while a command works in it, and
a second command, `report` included, is refused. The lock ends with its process, so you can ignore the
`.avobench.lock` that a killed run leaves behind.

On a cluster, the lock reaches other nodes only if the shared disk supports `flock`. On a disk with no locks the
command goes on, with a warning. Records, reports and CSV files are UTF-8, with Unix line ends on every system.
"""

import errno
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count, takewhile
from pathlib import Path

import yaml
from filelock import BaseFileLock, FileLock, Timeout

from ...geodata.checks import check_type, warn
from ...geodata.errors import InputError
from ...geodata.files import SCRATCH, write_text
from ..settings.dotted_keys import map_leaves, plain, values_of
from ..settings.given_wells import GivenWell, with_given_wells
from ..settings.interpolation import escaped, unescaped
from ..settings.study import Study
from .checksums import input_checksums, versions
from .products import CONFIG, make_room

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


def record_of(study: Study, *others: Study) -> dict[str, object]:
    """Return what identifies a run: a study's settings, the versions, and the files that it and others read.

    The workers are left out, so that a run can resume with others.
    """
    settings = values_of(study) | {"compute": {"chunk_cdps": study.compute.chunk_cdps}}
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
