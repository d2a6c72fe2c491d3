"""Comparing the results that folders hold."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from ...analysis.comparisons import compare, pp_alone
from ...geodata.errors import InputError, suggest
from ...geodata.netcdf import read_dataset
from ..settings.shown import Shown


def compare_folders(names: Sequence[str], shown: Shown) -> pd.DataFrame:
    """Compare two finished runs, or the backends of one. Each case that two experiments share is compared."""
    first, *rest = names
    ours, view = (
        _stored_results(first),
        {"score": shown.score, "property": shown.property, "window": shown.window},
    )
    if len(rest) == 1 and (Path(rest[0]).expanduser().is_dir() or "/" in rest[0]):
        theirs, meaning = _stored_results(rest[0]), f"{first} less {rest[0]}"
        if not (pairs := {case: (one, theirs[case]) for case, one in ours.items() if case in theirs}):
            raise InputError(f"{first} and {rest[0]} share no case. Name two runs, or two folders in cases/.")
    elif len(rest) <= 2:
        against = rest[-1] if rest else shown.against or pp_alone(next(iter(ours.values())))
        meaning = f"{rest[0] if len(rest) == 2 else 'each backend'} less {against}"
        held = {name: None for one in ours.values() for name in one["backend"].values.tolist()}
        for name in (name for name in rest if name not in held):
            raise InputError(f"{name} is neither a folder nor a backend of {first}. {suggest(name, held)}")
        ours = {case: one for case, one in ours.items() if {*rest, against} <= {None, *one["backend"].values}}
        pairs = {
            case: (one.sel(backend=rest) if len(rest) == 2 else one, against) for case, one in ours.items()
        }
    else:
        raise InputError("compare takes two runs, or one run and one or two of its backends.")
    tables = {case: compare(*pair, **view) for case, pair in pairs.items()}
    table = pd.concat(tables, names=["case"]).reset_index(0).reset_index(drop=True)
    table = table.drop(columns="case") if list(tables) == [""] else table
    table.attrs["meaning"] = meaning
    return table


def _stored_results(name: str) -> dict[str, xr.Dataset]:
    """Return a folder's results under "", or those of each case of an experiment."""
    folder = Path(name).expanduser()
    if not (folder / "results.nc").is_file():
        raise InputError(f"{name} holds no results.nc. Name a folder that avobench run has finished.")
    cases = {path.parent.name: read_dataset(path) for path in sorted(folder.glob("cases/*/results.nc"))}
    results = cases or {"": read_dataset(folder / "results.nc")}
    if (
        not cases
        and (first := next(iter(sorted(folder.glob("traces/*.nc"))), None))
        and "well" not in results[""].dims
    ):
        results[""].attrs["well"] = read_dataset(first).attrs.get("well")
    return results
