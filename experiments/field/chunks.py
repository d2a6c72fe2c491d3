"""Inverting a survey a chunk of CDPs at a time, and joining the chunks into volumes."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from ...geodata.arrays import Integers, regular_axis
from ...geodata.errors import InputError
from ...geodata.estimate import PROPERTIES, elastic_properties
from ...geodata.netcdf import append_along, read_dataset, read_values
from ...geodata.segy.volume_writer import write_volume
from ...geodata.survey import Survey
from ...inversion.linear.sharp_priors import grid_steps
from ...inversion.protocol import ChunkNeeds, calibration_cdps
from ..console import one_line, say
from ..running.job import attempt
from .plan import Plan

_CHUNK_SAMPLES = 6_000_000
_CHUNK_WITH_OWN_BACKGROUNDS = 128  # such CDPs share no operator, so larger chunks are no faster


class BackendError(Exception):
    """A backend failed on a chunk."""


def chunk_indices(plan: Plan, needs: ChunkNeeds) -> list[Integers]:
    """Return each chunk's locations: as many as memory and the backend allow, unless the keys say."""
    samples = sum(max(s.volume.positions.size, 6) * s.volume.samples.size for s in plan.sources)
    size = min(max(1, _CHUNK_SAMPLES // samples), needs.chunk_cdps)
    if "cdp" in plan.spreading.at(np.arange(1), plan.time[:2]).dims:
        size = min(size, _CHUNK_WITH_OWN_BACKGROUNDS)
    size, count = plan.study.compute.chunk_cdps or size, plan.locations.sizes["cdp"]
    return [np.arange(start, min(start + size, count)) for start in range(0, count, size)]


def with_depth_axis(plan: Plan, needs: ChunkNeeds, chunks: list[Integers]) -> Plan:
    """Return the plan with one axis for every chunk's outputs in depth, if the backend has any."""
    if needs.depth_axis is None:
        return plan
    cdps, time = plan.locations["cdp"].values, plan.time[plan.inverted]
    axes = (
        needs.depth_axis(plan.spreading.at(chunk, time).assign_coords(cdp=cdps[chunk])) for chunk in chunks
    )
    top, base, step = np.array([(depth[0], depth[-1], depth[1] - depth[0]) for depth in axes]).T
    return replace(plan, depth_axis=regular_axis(top.min(), base.max(), round(step.min(), 6)))


def with_calibration(plan: Plan, name: str, needs: ChunkNeeds) -> Plan:
    """Return the plan with what the backend finds on a few CDPs of the whole volume, if it looks for anything."""
    if needs.calibrate is None:
        return plan
    say(f"Calibrating {name} on CDPs across the survey.")
    survey, _ = plan.survey(calibration_cdps(plan.locations.sizes["cdp"]))
    try:
        return replace(plan, calibration=dict(needs.calibrate(survey)))
    except Exception as error:  # a user's backend may raise anything
        raise BackendError(f"{name} failed to calibrate: {one_line(error)}") from error


def refuse_unsuitable(plan: Plan, name: str, backend: object) -> None:
    """Try the backend on one gather, so that an unsuitable one is refused before anything is written."""
    status = attempt(backend, plan.survey(np.arange(1))[0]).status
    if status.startswith("skipped"):
        raise InputError(
            f"backends=[{name}] does not fit: {status.removeprefix('skipped: ')}. Choose another."
        )


def invert_chunk(plan: Plan, name: str, backend: object, indices: Integers) -> xr.Dataset:
    """Read and invert one chunk."""
    survey, own, warnings = _survey_with_halo(plan, ChunkNeeds.of(backend).halo_cdps, indices)
    outcome = attempt(backend, survey)
    if outcome.estimate is None:
        cdps = plan.locations["cdp"].values[indices[[0, -1]]]
        raise BackendError(
            f"{name} {outcome.status}, on CDPs {cdps[0]} to {cdps[1]}. The chunks before are kept."
        )
    estimate = outcome.estimate.isel(cdp=own, missing_dims="ignore")
    if "zp" in estimate and "zs" in estimate and "vp_vs" not in estimate:
        estimate["vp_vs"] = (estimate["zp"] / estimate["zs"]).assign_attrs(units="1")
    by_cdp = {
        key: variable.set_dims({"cdp": indices.size, **variable.sizes}).astype(np.float32, copy=False)
        for key, variable in estimate.data_vars.variables.items()
        # Weights and resolution matrices for every CDP would dwarf the volumes.
        if len({"cdp", *variable.dims} - {"shift"}) <= 2 and variable.dtype.kind in "biuf"
    }
    used = {dim for variable in by_cdp.values() for dim in variable.dims} - {"cdp"}
    chunk = xr.Dataset(by_cdp, {dim: estimate[dim].variable for dim in used if dim in estimate.coords})
    warnings = [*warnings, *filter(None, [estimate.attrs.get("warning")])]
    whole = _on_whole_axis(plan, chunk, indices)
    empty = {
        f"{mode}_empty": int(np.isnan(gather.traces.values[own]).all(axis=(1, 2)).sum()) if gather else 0
        for mode, gather in (("pp", survey.pp), ("ps", survey.ps))
    }
    return whole.assign_attrs(empty, seconds=outcome.seconds, warnings=json.dumps(warnings))


def _survey_with_halo(
    plan: Plan, reach: int, indices: Integers
) -> tuple[Survey, Integers | slice, list[str]]:
    """Return a chunk's survey, where in it the chunk's own CDPs are, and its warnings.

    The survey also holds the CDPs within `reach` steps of the chunk, so that chunks leave no seam.
    """
    if not reach:
        survey, warnings = plan.survey(indices)
        return survey, slice(None), warnings
    steps = grid_steps(plan.locations, plan.locations.sizes["cdp"])
    boxed = np.flatnonzero(
        np.all(
            (steps >= steps[indices].min(axis=0) - reach) & (steps <= steps[indices].max(axis=0) + reach),
            axis=1,
        )
    )
    wider = boxed[np.abs(steps[boxed, None] - steps[indices]).max(axis=2).min(axis=1) <= reach]
    survey, warnings = plan.survey(wider)
    halo = ~np.isin(wider, indices)
    grid = xr.DataArray(steps[wider], dims=("cdp", "direction"))
    return replace(survey, grid=grid, halo=xr.DataArray(halo, dims="cdp")), np.flatnonzero(~halo), warnings


def _on_whole_axis(plan: Plan, chunk: xr.Dataset, indices: Integers) -> xr.Dataset:
    """Return a chunk on the output's times, with the background's properties where it was not inverted."""
    if chunk.sizes["time"] == plan.time.size:
        return chunk
    whole = chunk.pad(time=(plan.inverted.start, plan.time.size - plan.inverted.stop))
    whole = whole.assign_coords(time=("time", plan.time, {"units": "s"}))
    smooth = plan.spreading.at(indices, plan.time)
    background = elastic_properties(*(smooth[key].values for key in ("zp", "zs", "rho")))
    for key in (key for key in PROPERTIES if key in whole):
        np.copyto(whole[key].values, background[key], casting="same_kind", where=np.isnan(whole[key].values))
    return whole


VOLUMES = {
    "vp_vs": "VP/VS",
    "zp": "P IMPEDANCE, KG/(M2 S)",
    "zs": "S IMPEDANCE, KG/(M2 S)",
    "rho": "DENSITY, KG/M3",
}


def chunk_path(folder: Path, number: int) -> Path:
    """Return the file of one chunk's estimate."""
    return folder / "chunks" / f"{number:06}.nc"


def join_chunks(plan: Plan, name: str, folder: Path, count: int) -> None:
    """Write the SEG-Y volumes and then `volumes.nc`, holding one chunk at a time."""
    paths = [chunk_path(folder, number) for number in range(count)]
    attributes = []
    for path in paths:
        with xr.open_dataset(path, engine="netcdf4") as chunk:
            attributes.append(chunk.attrs)
    with xr.open_dataset(paths[0], engine="netcdf4") as first:
        present = [key for key in VOLUMES if key in first]

    for key in present:
        description = [
            f"AVOBENCH INVERSION: {VOLUMES[key]}",
            f"BACKEND: {name}. ONE TRACE A CDP, IN PP TIME.",
        ]
        values = (read_values(path, key) for path in paths)
        write_volume(folder / f"{key}.sgy", plan.sources[0].volume, plan.time, values, description)
    warnings = [warning for attrs in attributes for warning in json.loads(attrs["warnings"])]
    more = (
        [f"{len(warnings) - 1} more warnings came from other chunks of CDPs."]
        if len(set(warnings)) > 1
        else []
    )
    for mode in ("pp", "ps"):
        if empty := sum(attrs[f"{mode}_empty"] for attrs in attributes):
            more.append(
                f"{empty} of {plan.locations.sizes['cdp']} CDPs have no live {mode.upper()} sample. "
                "Their answer rests on the other mode, or is the background."
            )
    attrs = {
        "backend": name,
        "seconds": sum(a["seconds"] for a in attributes),
        "warnings": json.dumps(warnings[:1] + more),
    }
    locations = plan.locations.set_coords(list(plan.locations.data_vars)).assign_attrs(attrs)
    append_along(folder / "volumes.nc", locations, "cdp", map(read_dataset, paths))
