"""Joining the jobs of a folder into one table of results.

Swept values that are not all numbers are stored as text. A stopped sweep's missing jobs are marked `not run`. The
root of a job's file holds its scores and, as JSON in its attributes, what the backends were `told` and the values
of any `drawn` keys.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from ...analysis.comparisons import WELL_KEYS
from ...analysis.palette import colours_of
from ...analysis.scores import FIXED_DIMENSIONS, NOISE_LEVELS, RESERVED_NAMES
from ...analysis.tables import design_keys, notes, swept_keys, tidy, told
from ...geodata.files import write_csv
from ...geodata.netcdf import FORMAT_VERSION, read_dataset, write_netcdf
from ..settings.design import POINT
from .folder import read_record, section_of
from .job import unscored
from .sweep import coordinate, job_path

_MEANT_TO_MOVE_IT = ("noise", "seed", "drawn")
_SNRS = ("noise.snr", "noise.pp_snr", "noise.ps_snr")
_STEADY_NOISE = 1.15  # the largest over the smallest level


def _read_scores(path: Path) -> tuple[dict[str, xr.Variable], dict[str, object]]:
    """Return a job's variables and attributes, several times faster than xarray opens its file."""
    from netCDF4 import Dataset

    with suppress(OSError), Dataset(path) as file:
        file.set_auto_mask(False)
        if (attributes := dict(file.__dict__)).get("format_version") == FORMAT_VERSION:
            own = {name: one.__dict__ for name, one in file.variables.items() if name not in RESERVED_NAMES}
            variables = {
                name: xr.Variable(one.dimensions, np.asarray(one[...]), own.get(name))
                for name, one in file.variables.items()
            }
            return variables, attributes
    job = read_dataset(path)  # which says what is wrong with the file, if anything is
    return {str(name): variable for name, variable in job.variables.items()}, job.attrs


def write_results(folder: Path) -> xr.Dataset:
    """Collect a folder's finished jobs into `results.nc` and `results.csv`, with a dimension for each swept key."""
    record = read_record(folder)
    keys, provenance = section_of(record, "sweep"), section_of(record, "provenance")
    backends, swept = provenance["backends"], {key: coordinate(values) for key, values in keys.items()}
    points = {key: (POINT, coordinate(values)) for key, values in provenance.get("points", {}).items()}
    if points:
        swept[POINT] = np.arange(len(next(iter(points.values()))[1]))
    results = unscored(backends, provenance["realisations"], "not run").expand_dims(swept).copy(deep=True)
    results = results.assign_coords(points)
    caveats: dict[str, None] = {}
    given: dict[str, None] = {}
    wells: set[object] = set()
    for number, index in enumerate(np.ndindex(*map(len, swept.values()))):
        if job_path(folder, number).exists():
            job, attributes = _read_scores(job_path(folder, number))
            caveats |= dict.fromkeys(notes(xr.Dataset(attrs=attributes)))
            given |= dict.fromkeys(told(xr.Dataset(attrs=attributes)))
            wells |= {attributes.get("well")} - {None}
            results = _with_job(results, job, index, tuple(swept))
    caveats |= dict.fromkeys(f"Warning: {text}" for text in moved_noise(results))
    results.attrs = {"notes": json.dumps(list(caveats)), "colours": json.dumps(colours_of(backends))}
    results.attrs |= {"told": json.dumps(list(given))} if given else {}
    results.attrs |= {"well": wells.pop()} if len(wells) == 1 else {}
    results.attrs["avobench_version"] = provenance["versions"]["avobench"]
    write_netcdf(folder / "results.nc", results)
    write_csv(folder / "results.csv", tidy(results))
    return results.assign_attrs(folder=str(folder))


def _with_job(
    results: xr.Dataset, job: Mapping[str, xr.Variable], index: tuple[int, ...], swept: tuple[str, ...]
) -> xr.Dataset:
    """Enter a job's values, after making room for any window or variable that is its own."""
    windows = list(dict.fromkeys([*results["window"].values.tolist(), *job["window"].values.tolist()]))
    if len(windows) > results.sizes["window"]:
        results = results.reindex(window=windows)
    # A job may have fewer backends, windows and realisations than the table.
    labels = {dim: results.variables[dim].values.tolist() for dim in FIXED_DIMENSIONS[:3]}
    places = {dim: list(map(own.index, job[dim].values)) for dim, own in labels.items()}
    places["realisation"] = list(range(job["realisation"].size))
    for name, one in job.items():
        if name in FIXED_DIMENSIONS:
            continue
        if name not in results.variables:
            dims = (*swept, *one.dims)
            attributes = {"units": "1"} | {
                key: value for key, value in one.attrs.items() if key != "_FillValue"
            }
            results[name] = dims, np.full([results.sizes[dim] for dim in dims], np.nan), attributes
        results.variables[name].values[*index, *np.ix_(*(places[str(dim)] for dim in one.dims))] = one.values
    return results


def moved_noise(results: xr.Dataset) -> list[str]:
    """Return a warning for each swept key that changes the level of the noise in passing."""
    warnings = []
    for key in swept_keys(results):
        varied = design_keys(results) if key == POINT else [key]
        snrs = [one for one in varied if key == POINT and one in _SNRS and results[one].dtype.kind in "iuf"]
        varied = [one for one in varied if one not in snrs]
        if not varied or any(
            one in WELL_KEYS or one.partition(".")[0] in _MEANT_TO_MOVE_IT for one in varied
        ):
            continue
        factors = {}
        for mode, name in ((mode, name) for mode, name in NOISE_LEVELS.items() if name in results):
            level = results[name].where(results[name] > 0)
            # A design varies its SNR along with the other keys, so take that out of any level that follows it.
            snr = next((results[one] for one in (f"noise.{mode}_snr", "noise.snr") if one in snrs), 1)
            level = level * snr if (level.max(key) > level.min(key)).any() else level
            if (factor := float((level.max(key) / level.min(key)).fillna(1).max())) > _STEADY_NOISE:
                factors[mode] = factor
        if factors:
            changes = " and ".join(
                f"the {mode.upper()} noise by a factor of {one:.2g}" for mode, one in factors.items()
            )
            warnings.append(
                f"Sweeping {', '.join(varied)} also changes the level of {changes}, since an SNR is relative to each "
                "gather. To hold "
                "the noise still, set noise.pp_rms and noise.ps_rms: the results' pp_noise_rms and ps_noise_rms show "
                "the levels."
            )
    return warnings
