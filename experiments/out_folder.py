"""The output folder, in which results of different settings are never mixed and never destroyed."""

from collections.abc import Mapping
from datetime import datetime
from itertools import count
from pathlib import Path

from ..geodata.errors import InputError
from ..geodata.files import write_text
from .console import say
from .provenance import as_yaml

CONFIG = "config.yaml"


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
    `previous/N`.
    """
    text = as_yaml(record)
    path = folder / name
    if path.is_file() and path.read_bytes() == text.encode():
        for leftover in (
            *folder.glob(".*.partial"),
            *(p for name in products for p in (folder / name).glob(".*.partial")),
        ):
            leftover.unlink(missing_ok=True)
        return
    # The record moves last, so that an interrupted move is finished by the next run.
    old = [folder / product for product in (*products, name) if (folder / product).exists()]
    if old:
        shelf = next(
            folder / "previous" / str(n) for n in count(1) if not (folder / "previous" / str(n)).exists()
        )
        shelf.mkdir(parents=True)
        for product in old:
            product.rename(shelf / product.name)
        say(f"{folder} held results of other settings, inputs or versions. They are now in {shelf}.")
    write_text(path, text)
