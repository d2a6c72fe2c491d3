"""Results as tables for people and spreadsheets."""

import json

import numpy as np
import pandas as pd
import xarray as xr

from .style import SYMBOLS

FIXED_DIMENSIONS = ("backend", "property", "window", "realisation")


def swept_keys(results: xr.Dataset) -> list[str]:
    """Return the dimensions that a sweep added, in the order they were given."""
    return [str(dim) for dim in results["correlation"].dims if dim not in FIXED_DIMENSIONS]


def notes(results: xr.Dataset) -> list[str]:
    """Return the caveats that belong beside any quoted score."""
    return json.loads(results.attrs.get("notes", "[]"))


def tidy(results: xr.Dataset) -> pd.DataFrame:
    """Return one row for each combination of the dimensions, and a column for each variable."""
    return results.to_dataframe(dim_order=results["correlation"].dims).reset_index()


def summary(results: xr.Dataset) -> pd.DataFrame:
    """Return a row of text for each job and backend: means over the realisations, ± their spread."""
    rows = [*swept_keys(results), "backend"]

    def column(values: xr.DataArray, spread: bool = False) -> list[str]:
        draws = values.transpose(*rows, ...).values.reshape(results["status"].size, -1)
        return [_mean_text(draw[np.isfinite(draw)], spread) for draw in draws]

    table = results["status"].transpose(*rows).to_dataframe().reset_index()
    columns = {key: [label(value) for value in table[key]] for key in rows}
    vp_vs = results["correlation"].sel(property="vp_vs")
    columns["Vp/Vs r, long"] = column(vp_vs.sel(window="long"), spread=True)
    columns["Vp/Vs r, short"] = column(vp_vs.sel(window="short"))
    for name in ("vp_vs", "zp", "zs", "rho"):
        columns[f"{SYMBOLS[name]} error"] = column(results["error_ratio"].sel(property=name, window="long"))
    if (results["time_map_error_ms"] > 0.005).any():
        columns["map error, ms"] = column(results["time_map_error_ms"])
    if "detection" in results and results["detection"].notnull().any():
        for name in ("vp_vs", "zp"):
            columns[f"{SYMBOLS[name]} detection"] = column(results["detection"].sel(property=name))
    columns["time, s"] = column(results["seconds"])
    columns["status"] = [status.split(":")[0] for status in table["status"]]
    return pd.DataFrame(columns)


def remarks(results: xr.Dataset) -> list[str]:
    """Return each distinct failure, reason for skipping and warning, with where it arose."""
    keys = swept_keys(results)
    table = results[["status", "warning"]].to_dataframe(dim_order=[*keys, "backend"]).reset_index()
    lines = []
    for field, quiet in (("status", "ok"), ("warning", "")):
        for text, rows in table[table[field] != quiet].groupby(field, sort=False):
            jobs = rows.loc[:, keys].drop_duplicates().to_numpy(dtype=object) if keys else []
            places = [
                " ".join(f"{key}={label(value)}" for key, value in zip(keys, job, strict=True))
                for job in jobs
            ]
            if len(places) > 8 and not str(text).startswith("failed"):
                places = [f"{len(places)} jobs"]
            where = f" ({'; '.join(places)})" if places else ""
            lines.append(f"{', '.join(dict.fromkeys(rows['backend']))}{where}: {text}")
    return lines


def label(value: object) -> str:
    """Return a swept value as a person would write it."""
    return f"{value:g}" if isinstance(value, float) else str(value)


def _mean_text(values: np.ndarray, spread: bool) -> str:
    if values.size == 0:
        return "–"
    mean = f"{values.mean():.3f}" if spread else f"{values.mean():.2f}"
    return f"{mean} ±{values.std(ddof=1):.3f}" if spread and values.size > 1 else mean


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table to read, with its fractional numbers as text of three significant digits."""
    return table.map(lambda value: f"{value:.3g}" if isinstance(value, float) else value)
