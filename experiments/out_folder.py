"""The output folder, in which results of different settings are never mixed and never destroyed."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import count
from pathlib import Path

from ..geodata.errors import InputError
from ..geodata.files import write_text
from .console import say
from .provenance import as_yaml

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
    text = as_yaml(record)
    path = folder / name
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
