"""Inverting a survey a chunk of CDPs at a time.

A CDP with no live sample gets the background, and the report counts such CDPs.
"""

import json
from dataclasses import replace

import numpy as np
import xarray as xr

from ...analysis.facies import PROBABILITY, features_of
from ...geodata.arrays import Integers, regular_axis
from ...geodata.errors import InputError, UnsuitableError
from ...geodata.estimate import PROPERTIES, elastic_properties
from ...geodata.survey import Survey
from ...geodata.units import labelled
from ...inversion.batches.cautions import FLAG, unflagged_warnings
from ...inversion.batches.synthetics import residual_share, synthetic_traces
from ...inversion.linear.lateral import grid_steps
from ...inversion.protocol import ChunkNeeds, calibration_cdps
from ..console import one_line, say
from ..running.job import attempt
from .plan import Plan

SAMPLED = ("vp_vs", "zp", "zs", "rho")
_MOST_TRACES_A_CDP = 16
_FRAME = ("x", "y", "inline", "crossline", "horizon_time")
_CHUNK_SAMPLES = 6_000_000
_CHUNK_WITH_OWN_BACKGROUNDS = 512  # such CDPs cost more, so a larger chunk would be long in coming


class BackendError(Exception):
    """A backend failed on a chunk."""


def chunk_indices(plan: Plan, needs: ChunkNeeds) -> list[Integers]:
    """Return each chunk's locations: as many as memory and the backend allow, unless the keys say."""
    indices = plan.region.indices
    samples = sum(max(s.volume.positions.size, 6) * s.volume.samples.size for s in plan.sources)
    samples += 6 * plan.study.write.samples * plan.region.time.size
    size = min(max(1, _CHUNK_SAMPLES // samples), needs.chunk_cdps)
    if "cdp" in plan.priors.at(indices[:1]).dims or plan.study.write.residuals:
        size = min(size, _CHUNK_WITH_OWN_BACKGROUNDS)
    size = plan.study.compute.chunk_cdps or size
    return [indices[start : start + size] for start in range(0, indices.size, size)]


def with_depth_axis(plan: Plan, needs: ChunkNeeds, chunks: list[Integers]) -> Plan:
    """Return the plan with one axis for every chunk's outputs in depth, if the backend has any."""
    if needs.depth_axis is None:
        return plan
    cdps, inverted = plan.locations["cdp"].values, plan.region.inverted
    models = (plan.priors.at(chunk).isel(time=inverted).assign_coords(cdp=cdps[chunk]) for chunk in chunks)
    top, base, step = np.array([(z[0], z[-1], z[1] - z[0]) for z in map(needs.depth_axis, models)]).T
    return replace(plan, depth_axis=regular_axis(top.min(), base.max(), round(step.min(), 6)))


def with_calibration(plan: Plan, name: str, needs: ChunkNeeds) -> Plan:
    """Return the plan with what the backend finds on a few CDPs of the whole region, if it looks for anything."""
    if needs.calibrate is None:
        return plan
    say(f"Calibrating {name} on CDPs across the survey.")
    survey, _ = plan.survey(plan.region.indices[calibration_cdps(plan.region.indices.size)])
    try:
        return replace(plan, calibration=dict(needs.calibrate(survey)))
    except Exception as error:  # a user's backend may raise anything
        raise BackendError(f"{name} failed to calibrate: {one_line(error)}") from error


def refuse_unsuitable(plan: Plan, name: str, backend: object) -> None:
    """Try the backend on one gather, so that one that cannot give what is asked is refused before any writing."""
    write = plan.study.write
    if write.residuals and any(source.volume.domain == "depth" for source in plan.sources):
        raise InputError("write.residuals models traces in time, and these are in depth. Unset it.")
    outcome = attempt(backend, plan.survey(plan.region.indices[:1])[0])
    if outcome.status.startswith("skipped"):
        raise InputError(
            f"backends=[{name}] does not fit: {outcome.status.removeprefix('skipped: ')}. Choose another."
        )
    if outcome.estimate is None:
        return
    if write.uncertainty and not any(f"{key}_std" in outcome.estimate for key in PROPERTIES):
        raise InputError(
            f"write.uncertainty: {name}, as it is set, gives no standard deviations. Unset it, or use prestack, "
            "joint, coupled or waveform with their standard prior."
        )
    if write.samples:
        try:
            _samples(plan, backend, plan.survey(plan.region.indices[:1])[0])
        except UnsuitableError as error:
            raise InputError(f"write.samples: {name} gives none, since {error}. Unset it.") from None
    if write.lame and not {"zp", "zs"} <= outcome.estimate.keys():
        raise InputError(f"write.lame needs Zp and Zs, and {name} does not give both. Unset it.")


def invert_chunk(plan: Plan, name: str, backend: object, indices: Integers) -> xr.Dataset:
    """Read and invert one chunk, and return all that is written of it, with `cdp` first."""
    reach, model = ChunkNeeds.of(backend).halo_cdps, plan.priors.at(indices)
    survey, warnings = _survey_with_halo(plan, reach, indices) if reach else plan.survey(indices, model)
    own = slice(None) if survey.halo is None else np.flatnonzero(~survey.halo.values)
    outcome = attempt(backend, survey)
    if outcome.estimate is None or outcome.time_map is None:
        cdps = plan.locations["cdp"].values[indices[[0, -1]]]
        raise BackendError(
            f"{name} {outcome.status}, on CDPs {cdps[0]} to {cdps[1]}. The chunks before are kept."
        )
    estimate = outcome.estimate
    if survey.ps is not None:
        estimate["ps_time"] = outcome.time_map.variable
    warnings += unflagged_warnings(estimate)
    for mode, gather in (("pp", survey.pp), ("ps", survey.ps)):
        if gather is not None:
            estimate[f"{FLAG}no_{mode}"] = (
                "cdp",
                np.isnan(gather.traces.values).all(axis=(1, 2)).astype(np.int8),
                {"units": "1"},
            )
    chunk, left_out = _by_cdp(estimate.isel(cdp=own, missing_dims="ignore"), indices.size)
    warnings += [
        f"{name} returned {key}, which is not written, since {why}." for key, why in left_out.items()
    ]
    if plan.study.write.samples:
        chunk = chunk.assign(_samples(plan, backend, survey).isel(cdp=own).drop_vars("time"))
    if plan.classes is not None:
        background = survey.background.isel(cdp=own, missing_dims="ignore")
        values = plan.classes.probabilities(features_of(chunk, background, survey.high_cut)).astype(
            np.float32
        )
        chunk[PROBABILITY] = ("cdp", "facies", "time"), values, {"units": "1"}
        chunk = chunk.assign_coords(facies=plan.classes.names)
    chunk = _on_whole_axis(plan, chunk, model, indices)
    if plan.study.write.residuals:
        believed = survey.time_map.isel(cdp=own, missing_dims="ignore")
        chunk = chunk.assign(_residuals(plan, chunk, model, believed, indices))
    return chunk.assign_attrs(seconds=outcome.seconds, warnings=json.dumps(warnings))


def _samples(plan: Plan, backend: object, survey: Survey) -> xr.Dataset:
    """Return the (cdp, sample, time) samples that are written, each as `<name>_sample`."""
    if not callable(sample := getattr(backend, "sample", None)):
        raise UnsuitableError("it has no sample method, as prestack, joint, coupled and waveform have")
    drawn = sample(survey, plan.study.write.samples, seed=plan.study.seed)
    assert isinstance(drawn, xr.Dataset), "sample must return an xarray.Dataset"
    kept = {
        f"{key}_sample": drawn.variables[key].transpose("cdp", "sample", "time").astype(np.float32)
        for key in (*SAMPLED, "ps_time")
        if key in drawn and "sample" in drawn[key].dims
    }
    return xr.Dataset(kept, {"sample": np.arange(plan.study.write.samples), "time": survey.time})


def _survey_with_halo(plan: Plan, reach: int, indices: Integers) -> tuple[Survey, list[str]]:
    """Return a chunk's survey with the region's CDPs within `reach` steps of it, so that chunks leave no seam."""
    region = plan.region.indices
    steps = grid_steps(plan.locations, plan.locations.sizes["cdp"])
    low, high = steps[indices].min(axis=0) - reach, steps[indices].max(axis=0) + reach
    boxed = region[np.all((steps[region] >= low) & (steps[region] <= high), axis=1)]
    wider = boxed[np.abs(steps[boxed, None] - steps[indices]).max(axis=2).min(axis=1) <= reach]
    survey, warnings = plan.survey(wider)
    grid = xr.DataArray(steps[wider], dims=("cdp", "direction"))
    return replace(survey, grid=grid, halo=xr.DataArray(~np.isin(wider, indices), dims="cdp")), warnings


def _by_cdp(estimate: xr.Dataset, count: int) -> tuple[xr.Dataset, dict[str, str]]:
    """Return an estimate's variables on `cdp`, in single precision and with the properties that they imply.

    The reason comes with the name of each that cannot be written.
    """
    if "zp" in estimate and "zs" in estimate and not {"vp_vs", "lambda_rho", "lambda_mu"} <= estimate.keys():
        zp, zs = estimate["zp"], estimate["zs"]
        implied = elastic_properties(zp.values, zs.values, zp.values)
        lacking = (key for key in implied if key not in (*estimate, "rho"))
        estimate = estimate.assign(
            {key: labelled(key, tuple(map(str, zp.dims)), implied[key]) for key in lacking}
        )
    by_cdp, left_out = {}, {}
    for key, variable in estimate.data_vars.variables.items():
        size = variable.size // variable.sizes.get("cdp", 1)
        if variable.dtype.kind not in "biuf":
            left_out[str(key)] = "it holds no real numbers"
        elif size > _MOST_TRACES_A_CDP * estimate.sizes["time"]:
            left_out[str(key)] = f"it is larger than {_MOST_TRACES_A_CDP} volumes"
        elif key in _FRAME:
            left_out[str(key)] = "volumes.nc has its own"
        else:
            # Single precision would change a whole number above 2²⁴.
            kind = np.float32 if variable.dtype.kind == "f" else np.result_type(variable.dtype, np.float32)
            by_cdp[key] = variable.set_dims({"cdp": count, **variable.sizes}).astype(kind, copy=False)
    used = {dim for variable in by_cdp.values() for dim in variable.dims} - {"cdp"}
    return xr.Dataset(
        by_cdp, {dim: estimate[dim].variable for dim in used if dim in estimate.coords}
    ), left_out


def _on_whole_axis(plan: Plan, chunk: xr.Dataset, model: xr.Dataset, indices: Integers) -> xr.Dataset:
    """Return a chunk on the output's times. Outside the window it is the background, with no deviations."""
    time, inverted, outside = plan.region.time, plan.region.inverted, ~plan.region.holds(indices)
    if not outside.any():
        return chunk
    whole = chunk.pad(time=(inverted.start, time.size - inverted.stop), keep_attrs=True)
    whole = whole.assign_coords(time=("time", time, {"units": "s"}))
    background = elastic_properties(*(model[key].values for key in ("zp", "zs", "rho")))
    for key in PROPERTIES:
        for name, values in ((key, background[key]), (f"{key}_std", np.nan)):
            if name in whole:
                np.copyto(whole[name].values, values, casting="same_kind", where=outside)
        if (name := f"{key}_sample") in whole:
            smooth = background[key][..., None, :]
            np.copyto(whole[name].values, smooth, casting="same_kind", where=outside[:, None])
    if PROBABILITY in whole:
        np.copyto(whole[PROBABILITY].values, np.nan, where=outside[:, None])
    if "ps_time" in whole:
        nearest, smooth = (
            np.arange(time.size).clip(inverted.start, inverted.stop - 1),
            model["ps_time"].values,
        )
        whole["ps_time"].values[:] = whole["ps_time"].values[:, nearest] + smooth - smooth[..., nearest]
    return whole


def _residuals(
    plan: Plan, chunk: xr.Dataset, model: xr.Dataset, believed: xr.DataArray, indices: Integers
) -> dict[str, xr.DataArray]:
    """Return each mode's synthetic and residual gathers in the input's polarity, and each CDP's share of residual."""
    survey, shape = plan.recorded(indices, model, by_angle=True), (indices.size, plan.region.time.size)
    lacking = (key for key in ("zp", "zs", "rho") if key not in chunk)
    chunk = chunk.assign(
        {key: (("cdp", "time"), np.broadcast_to(model[key].values, shape)) for key in lacking}
    )
    last_ps_times, inside = (
        np.broadcast_to(believed.values[..., -1], indices.size),
        plan.region.holds(indices),
    )
    outputs = {}
    for source in plan.sources:
        mode, gather = source.mode, survey.pp if source.mode == "pp" else survey.require_ps()
        data = gather.traces.values
        residual = data - synthetic_traces(chunk, mode, gather, last_ps_times)
        times = np.broadcast_to(chunk["time" if mode == "pp" else "ps_time"].values, shape)
        share = residual_share(
            gather, residual, np.where(inside, times, np.nan), ~plan.ties.by_mode[mode].rejected
        )
        outputs[f"{mode}_residual"] = xr.DataArray(share, dims="cdp", attrs={"units": "1"})
        sign = -1 if plan.study.mode(mode).polarity == "reversed" else 1
        coords = {f"{mode}_gather_angle": gather.positions, f"{mode}_gather_time": gather.samples}
        for kind, values in (("synthetic", data - residual), ("residual", residual)):
            outputs[f"{mode}_gather_{kind}"] = xr.DataArray(
                sign * values.astype(np.float32), coords, ("cdp", *coords)
            )
    return outputs
