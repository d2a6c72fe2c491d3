"""Results as tables for people and spreadsheets."""

import json
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES
from .reference import WINDOWS
from .scores import FIXED_DIMENSIONS, RESERVED_NAMES
from .style import SYMBOLS


def swept_keys(results: xr.Dataset) -> list[str]:
    """Return the dimensions that a sweep added, in the order they were given."""
    widest = max(results.data_vars.variables.values(), key=lambda one: one.ndim)
    return [str(dim) for dim in widest.dims if dim not in FIXED_DIMENSIONS]


def design_keys(results: xr.Dataset | xr.DataArray) -> list[str]:
    """Return the keys that vary along the dimension `point`."""
    return [str(name) for name, one in results.coords.items() if one.dims == ("point",) and name != "point"]


def own_scores(results: xr.Dataset) -> list[str]:
    """Return the names of the scores that plug-ins gave."""
    dims = results["correlation"].dims
    return [str(name) for name, one in results.items() if one.dims == dims and name not in RESERVED_NAMES]


def own_windows(results: xr.Dataset) -> list[str]:
    """Return the names of the windows that were given in depth."""
    return [name for name in results["window"].values.tolist() if name not in WINDOWS]


def notes(results: xr.Dataset) -> list[str]:
    """Return the caveats that belong beside any quoted score."""
    return json.loads(results.attrs.get("notes", "[]"))


def told(results: xr.Dataset) -> list[str]:
    """Return what the backends were given besides the gathers, in a line for each distinct case."""
    return json.loads(results.attrs.get("told", "[]"))


def tidy(results: xr.Dataset | Mapping[str, xr.Dataset]) -> pd.DataFrame:
    """Return scores as a table to compute with, as in `results.csv`.

    Parameters
    ----------
    results : Dataset or mapping of str to Dataset
        What `score`, `run` or `invert` returned, or several results of `score` by name. The names go in
        the column `backend`.

    Returns
    -------
    DataFrame
        A row for each combination of the dimensions, and a column for each dimension and variable.

    Raises
    ------
    InputError
        If `results` holds no scores.

    Examples
    --------
    >>> from avobench.analysis import score, tidy
    >>> from avobench.experiments import model_case
    >>> case = model_case({"well": "blocky", "realisations": 1})
    >>> list(tidy({"background": score(case.survey.background, case.reference)}))
    ['backend', 'property', 'window', 'correlation', 'rmse', 'error_ratio', 'coverage', 'crps']
    """
    results = _as_dataset(results)
    return results.to_dataframe(dim_order=results["correlation"].dims).reset_index()


def summary(results: xr.Dataset | Mapping[str, xr.Dataset]) -> pd.DataFrame:
    """Return scores as a table to read, as the commands print it.

    Values are means over the dimension `realisation`. `r` is the correlation with the log, ± its standard
    deviation over the realisations. `error` is the error ratio in the `long` window, and
    `coverage` the share of that window at which the 90% interval holds the log. A dash marks a score
    that is missing.

    Parameters
    ----------
    results : Dataset or mapping of str to Dataset
        What `score`, `run` or `invert` returned, or several results of `score` by name. The names go in
        the column `backend`.

    Returns
    -------
    DataFrame
        A row of text for each backend and each value of any other dimension, such as a swept key, `well`
        or `cdp`. For numbers, use `tidy`.

    Raises
    ------
    InputError
        If `results` holds no scores by `property` and `window`.

    Examples
    --------
    >>> from avobench.analysis import score, summary
    >>> from avobench.experiments import model_case
    >>> case = model_case({"well": "blocky", "realisations": 1})
    >>> table = summary({"smooth": score(case.survey.background, case.reference)})
    >>> table[["backend", "Zp error"]]
      backend Zp error
    0  smooth     1.00
    """
    results = _as_dataset(results)
    if not {"property", "window"} <= set(results.dims) or "error_ratio" not in results:
        raise InputError("summary needs both metrics by property and window. For a selection, use tidy.")
    results = results.reindex(property=list(PROPERTIES), window=[*WINDOWS, *own_windows(results)])
    rows = [key for key in (*swept_keys(results), "backend") if key in results.dims]
    index = list(product(*(results[key].values.tolist() for key in rows)))

    def column(values: xr.DataArray, spread: bool = False, form: str = ".2f") -> list[str]:
        draws = values.transpose(*rows, ...).values.reshape(len(index), -1) if index else []
        return [_mean_text(draw[np.isfinite(draw)], spread, form) for draw in draws]

    def has(name: str) -> bool:
        return name in results and bool(results[name].notnull().any())

    columns = {key: [label(row[place]) for row in index] for place, key in enumerate(rows)}
    vp_vs = results["correlation"].sel(property="vp_vs")
    columns["Vp/Vs r, long"] = column(vp_vs.sel(window="long"), spread=True)
    columns["Vp/Vs r, short"] = column(vp_vs.sel(window="short"))
    for name in ("vp_vs", "zp", "zs", "rho"):
        columns[f"{SYMBOLS[name]} error"] = column(results["error_ratio"].sel(property=name, window="long"))
    for window in own_windows(results):
        columns[f"Vp/Vs error, {window}"] = column(
            results["error_ratio"].sel(property="vp_vs", window=window)
        )
    for name, window in product(own_scores(results), ["long", *own_windows(results)]):
        title = f"Vp/Vs {name}" + f", {window}" * (window != "long")
        columns[title] = column(results[name].sel(property="vp_vs", window=window), form=".3g")
    if has("coverage"):
        columns["coverage"] = column(results["coverage"].sel(property="vp_vs", window="long"))
    if misfits := [column(results[name]) for name in ("pp_misfit", "ps_misfit") if has(name)]:
        columns["misfit"] = [
            "/".join(text for text in pair if text != "–") or "–" for pair in zip(*misfits, strict=True)
        ]
    if has("multiples_share"):
        columns["multiples"] = column(results["multiples_share"])
    if "time_map_error_ms" in results and (results["time_map_error_ms"] > 0.005).any():
        columns["map error, ms"] = column(results["time_map_error_ms"])
    if has("detection"):
        for name in ("vp_vs", "zp"):
            columns[f"{SYMBOLS[name]} detection"] = column(results["detection"].sel(property=name))
    if has("facies_skill"):
        columns["facies skill"] = column(results["facies_skill"])
        for name, title in (("", "net, m"), ("_p10", "P10"), ("_p90", "P90"), ("_true", "true net")):
            columns |= {title: column(results[key], form=".1f")} if has(key := f"net_thickness{name}") else {}
    if "status" in results:
        columns["time, s"] = column(results["seconds"])
        columns["status"] = [text.split(":")[0] for text in results["status"].transpose(*rows).values.flat]
    return pd.DataFrame(columns)


def mean_over_points(results: xr.Dataset) -> xr.Dataset:
    """Return a design's mean scores. A status is `ok` only if it is so at every point."""
    statuses = results["status"].transpose(..., "point")
    worst = np.take_along_axis(statuses.values, np.argmax(statuses.values != "ok", axis=-1)[..., None], -1)[
        ..., 0
    ]
    return results.drop_vars(["status", "warning"]).mean("point").assign(status=(statuses.dims[:-1], worst))


def _as_dataset(results: object) -> xr.Dataset:
    """Return scores as one dataset, with named ones joined along `backend`."""
    if isinstance(results, xr.Dataset) and "correlation" in results:
        return results
    if isinstance(results, xr.Dataset) or not isinstance(results, Mapping) or not results:
        raise InputError(f"This {type(results).__name__} holds no scores. Give what score or run returns.")
    parts = [_as_dataset(part).reset_coords(drop=True) for part in results.values()]
    if any("backend" in part.dims for part in parts):
        raise InputError("The results of a run already name their backends. Give them without a mapping.")
    # With an index on every dimension, unequal numbers of realisations are padded with NaN.
    parts = [part.assign_coords({dim: part[dim].values for dim in part.dims}) for part in parts]
    return xr.concat(parts, pd.Index(map(str, results), name="backend", dtype=object), join="outer")


def remarks(results: xr.Dataset) -> list[str]:
    """Return each distinct failure, reason for skipping and warning, with where it arose."""
    keys = swept_keys(results)
    table = results[["status", "warning"]].to_dataframe(dim_order=[*keys, "backend"]).reset_index()
    lines = []
    for field, quiet in (("status", "ok"), ("warning", "")):
        for text, rows in table[table[field] != quiet].groupby(field, sort=False):
            jobs = rows.loc[:, keys].drop_duplicates().to_numpy(dtype=object) if keys else []
            places = [" ".join(map("{}={}".format, keys, map(label, job))) for job in jobs]
            if len(places) > 8 and not str(text).startswith("failed"):
                places = [f"{len(places)} jobs"]
            where = f" ({'; '.join(places)})" if places else ""
            lines.append(f"{', '.join(dict.fromkeys(rows['backend']))}{where}: {text}")
    return lines


def label(value: object) -> str:
    """Return a swept value as text, without trailing zeros."""
    return f"{value:g}" if isinstance(value, float) else str(value)


def _mean_text(values: np.ndarray, spread: bool, form: str) -> str:
    if values.size == 0:
        return "–"
    mean = f"{values.mean():.3f}" if spread else format(values.mean(), form)
    return f"{mean} ±{values.std(ddof=1):.3f}" if spread and values.size > 1 else mean


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table to read, with its fractional numbers as text of three significant digits."""
    return table.map(lambda value: f"{value:.3g}" if isinstance(value, float) else value)
