"""The files that each command writes, and moving those of an old result aside.

Products are glob patterns within the output folder. A record lists its own, and nothing else is ever moved.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path

import yaml

from ...geodata.errors import InputError
from ...geodata.files import SCRATCH
from ..console import say

CONFIG, FIELD_RECORD, SYNTH_RECORD, WELL_RECORD = "config.yaml", "field.yaml", "synth.yaml", "well.yaml"
SURVEY, EXPORT_RECORD = "survey.yaml", "export.yaml"
EXPORT_PRODUCTS = ("manifest.csv", "surveys/*.nc", "segy/*")
_SCORES = ("results.nc", "results.csv")
_RUN_FIGURES = (
    "scores scores_by_key_* sensitivity effects heat_maps* vp_vs impedances weights conditioning gathers logs "
    "reflectivity crossplot facies reliability"
)
RUN_PRODUCTS = (
    *_SCORES,
    "report.html",
    "sensitivity.csv",
    *(f"figures/{name}.{kind}" for name in _RUN_FIGURES.split() for kind in ("png", "pdf")),
    "traces/[0-9]*.nc",
    "launcher",
)
SEARCH_PRODUCTS = (*_SCORES, "report.html", "trials/[0-9]*", "trials.csv", "best.yaml")
TIE_PRODUCTS = ("report.html", "figures/tie_p[ps].png", "wells.nc", "tie.csv", "wavelets/p[ps]_[0-9]*.txt")
_VOLUMES = ("vp_vs", "zp", "zs", "rho")
_PROPERTIES = (*_VOLUMES, "lambda_rho", "lambda_mu")
# A report that is drawn again has today's figures, whichever release inverted the data.
_INVERT_FIGURES = ("well_[0-9]", "spectra", "misfit", "slice", *(f"section_{key}" for key in _VOLUMES))
_FIRST_RELEASE_INVERT_PRODUCTS = (
    *TIE_PRODUCTS,
    *_SCORES,
    *(f"figures/{name}.png" for name in _INVERT_FIGURES),
    *(f"{key}.sgy" for key in _VOLUMES),
    "volumes.nc",
    "chunks",
)
INVERT_PRODUCTS = (
    *_FIRST_RELEASE_INVERT_PRODUCTS,
    *(f"{name}.sgy" for name in ("lambda_rho", "lambda_mu", "ps_time", "p[ps]_synthetic", "p[ps]_residual")),
    *(f"{key}_std.sgy" for key in _PROPERTIES),
    *("samples/*_[0-9]*.sgy", "facies/[0-9]*_*.sgy", "figures/facies.png", "figures/reliability.png"),
)
WELL_PRODUCTS = ("well.csv", "well.png")
SYNTH_PRODUCTS = ("pp.sgy", "ps.sgy", "gathers.nc", "gathers.png")
MODEL_FILES = {name: f"models/{name}.sgy" for name in ("zp", "zs", "rho", "ps_time")}


def experiment_products(definition: Mapping) -> tuple[str, ...]:
    """Return the products of an experiment, from its definition in plain types."""
    return (
        *_SCORES,
        "report.html",
        "claims.csv",
        *(f"cases/{name}" for name in definition["cases"]),
        *(f"figures/{one['name']}.{kind}" for one in definition["figures"] for kind in ("png", "pdf")),
        *(f"tables/{one['name']}.csv" for one in definition["tables"]),
    )


def recorded_products(path: Path) -> tuple[str, ...] | None:
    """Return the products that a record stands for, or None if the file is no record of ours."""
    try:
        record = yaml.safe_load(path.read_bytes())
        provenance = record["provenance"]
        if "products" in provenance:
            listed = tuple(map(str, provenance["products"]))
            # A report that is drawn again has today's PDFs, whichever release ran the jobs.
            return (
                *listed,
                *(
                    re.sub(r"^(figures/.*)png$", r"\1pdf", one)
                    for one in listed
                    if "traces/[0-9]*.nc" in listed
                ),
            )
        return _unlisted_products(path, record) if "avobench" in provenance["versions"] else None
    except (OSError, yaml.YAMLError, LookupError, TypeError):
        return None


def _unlisted_products(path: Path, record: Mapping) -> tuple[str, ...]:
    """Return the products of a record from the first release, which did not list them."""
    if path.name == FIELD_RECORD:
        inverted = any((path.parent / name).exists() for name in ("volumes.nc", "chunks"))
        return _FIRST_RELEASE_INVERT_PRODUCTS if inverted else TIE_PRODUCTS
    if path.name == SYNTH_RECORD:
        line = (SURVEY, "wells/[A-E].las", "horizons/*_p[ps].txt") if record["line"]["name"] else ()
        return (*SYNTH_PRODUCTS, *line)
    if "experiment" in record:
        return experiment_products(record["provenance"]["definition"])
    return WELL_PRODUCTS if path.name == WELL_RECORD else RUN_PRODUCTS


def make_room(folder: Path, name: str, products: Iterable[str], inputs: Iterable[str]) -> None:
    """Move to `previous/N` each whole result that is in the way of a record `name` and its products.

    Nothing moves if a file in the way belongs to no record, or if one of the `inputs` would move.
    """
    wanted = _top_names([name, *products])
    recorded = {
        record: patterns
        for record in dict.fromkeys([CONFIG, FIELD_RECORD, SYNTH_RECORD, WELL_RECORD, name])
        if (patterns := recorded_products(folder / record)) is not None
        and wanted & _top_names([record, *patterns])
    }
    patterns = [pattern for listed in recorded.values() for pattern in listed if _is_inside(pattern)]
    ours = {path for pattern in patterns for path in folder.glob(pattern)}
    # The records move last, so that an interrupted move is finished by the next run.
    old = [*sorted(ours), *(folder / record for record in recorded)]
    in_the_way = {folder / top for top in wanted - _top_names([*recorded, *patterns])}
    in_the_way |= {path for pattern in products for path in folder.glob(pattern)}
    if foreign := sorted(path for path in in_the_way - {*old} if _holds_something(path)):
        names = ", ".join(path.relative_to(folder).as_posix() for path in foreign[:5])
        raise InputError(
            f"out={folder} holds {names}, which this command would write, and no record there shows that "
            "avobench wrote it. Choose another out."
        )
    _refuse_to_move_inputs(folder, old, inputs)
    if old:
        archives = (folder / "previous" / str(number) for number in count(1))
        archive = next(archive for archive in archives if not archive.exists())
        for path in old:
            _move(path, archive / path.relative_to(folder), folder)
        say(f"{folder} held results of other settings, inputs or versions. They are now in {archive}.")


def _top_names(patterns: Iterable[str]) -> set[str]:
    return {pattern.partition("/")[0] for pattern in patterns}


def _holds_something(path: Path) -> bool:
    return any(not inner.match(SCRATCH) for inner in path.iterdir()) if path.is_dir() else path.exists()


def _is_inside(pattern: str) -> bool:
    return bool((path := Path(pattern)).parts) and not path.anchor and ".." not in path.parts


def _move(path: Path, target: Path, folder: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    path.rename(target)
    if path.parent != folder and not path.parent.is_symlink() and not any(path.parent.iterdir()):
        path.parent.rmdir()


def _refuse_to_move_inputs(folder: Path, old: list[Path], inputs: Iterable[str]) -> None:
    moving = {path.resolve() for path in old}
    for source in inputs:
        path = Path(source).expanduser().resolve()
        if path.exists() and moving & {path, *path.parents}:
            raise InputError(
                f"{source} is part of the old result in out={folder}, which would be moved aside. "
                "Choose another out."
            )
