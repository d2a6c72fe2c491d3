"""From a survey to batches of plain arrays, and from their solutions to one estimate."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import cache

import numpy as np
import xarray as xr
from threadpoolctl import ThreadpoolController

from ...geodata.arrays import Floats, Integers, extrapolate, regular_axis, step_of
from ...geodata.estimate import make_estimate
from ...geodata.gather import Gather, Mode
from ...geodata.survey import Survey
from ...geodata.units import labelled
from ...synth.resampling import resample
from ..protocol import checked_survey
from .angle_bins import as_angle_gathers
from .batch import Batch, Recording, Solution, concatenated, equal_rows
from .sampling import DEVIATIONS, Draws, SampledSurvey

_MANY_GATHERS = 3000


def invert_angle_gathers(
    survey: Survey, modes: tuple[Mode, ...], invert: Callable[[Batch], Solution], linear: bool = True
) -> xr.Dataset:
    """Run an inversion on every batch of a survey, as angle gathers in time, and label the result."""
    return assemble(survey, solve_angle_gathers(survey, modes, invert, linear))


def solve_angle_gathers(
    survey: Survey,
    modes: tuple[Mode, ...],
    invert: Callable[[Batch], Solution],
    linear: bool = True,
    any_backgrounds: bool = False,
) -> list[tuple[Integers, Solution]]:
    """Return the flat indices of each batch's gathers, with its solution as angle gathers in time."""
    with blas_threads_for(survey, linear):
        grouped = batches(survey, modes, any_backgrounds=any_backgrounds)
        return [(members, invert(as_angle_gathers(batch))) for members, batch in grouped]


def blas_threads_for(survey: Survey, linear: bool) -> AbstractContextManager[object]:
    """Hold BLAS to one thread unless many gathers share their matrices.

    NumPy and SciPy each keep a pool of threads, and on small matrices the two slow each other severalfold.
    """
    shared = (
        checked_survey(survey).background["zp"].ndim == 1
        and math.prod(survey.leading.values()) >= _MANY_GATHERS
    )
    return nullcontext() if shared and linear else _thread_pools().limit(limits=1)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def batches(
    survey: Survey, modes: tuple[Mode, ...], by_cdp: bool = False, any_backgrounds: bool = False
) -> Iterator[tuple[Integers, Batch]]:
    """Yield each batch with the flat indices of its gathers. `by_cdp` keeps different CDPs apart.

    With `any_backgrounds`, PP gathers by angle and time share a batch whatever their backgrounds.
    """
    gathers = [survey.pp if mode == "pp" else survey.require_ps() for mode in modes]
    traces = [gather.traces.values.reshape(-1, *gather.traces.shape[-2:]) for gather in gathers]
    time = survey.time
    backgrounds = survey.log_background.reshape(-1, 3, time.size)
    depths = survey.background["depth"].values.reshape(-1, time.size)
    background_of, depth_of = (_curve_indices(survey, survey.background[name]) for name in ("zp", "depth"))
    maps, map_of = survey.time_map.values.reshape(-1, time.size), _curve_indices(survey, survey.time_map)
    cdps = cdp_numbers(survey.pp.traces).set_dims(survey.leading).values.ravel()
    labels = [*map(_mask_labels, traces), map_of * ("ps" in modes), cdps * by_cdp]
    sampled = survey if isinstance(survey, SampledSurvey) else None
    if sampled or not (
        any_backgrounds and modes == ("pp",) and (survey.pp.across, survey.pp.domain) == ("angle", "time")
    ):
        labels += [background_of, depth_of]
    for members in equal_rows(np.stack(labels, axis=1)):
        first = members[0]
        depth, ps_time = depths[depth_of[first]], maps[map_of[first]]
        recordings = tuple(
            _recording(mode, gather, values if len(members) == len(values) else values[members], depth, times)
            for mode, gather, values in zip(modes, gathers, traces, strict=True)
            for times in [time if mode == "pp" else ps_time]
        )
        background, own = backgrounds[background_of[first]], background_of[members]
        yield (
            members,
            Batch(
                time,
                background,
                depth,
                ps_time,
                recordings,
                survey.trends,
                survey.high_cut,
                survey.overburden,
                float(cdps[first]),
                backgrounds=backgrounds[own] if np.ptp(own) else None,
                draws=sampled and Draws(sampled.count, sampled.seed, sampled.labels.values.ravel()[members]),
            ),
        )


def cdp_numbers(data: xr.DataArray | xr.Dataset) -> xr.Variable:
    """Return the CDP numbers of traces or a background, or a single 0 if it has none."""
    return data["cdp"].variable.to_base_variable() if "cdp" in data.coords else xr.Variable((), 0)


def assemble(survey: Survey, solved: Iterable[tuple[Integers, Solution]]) -> xr.Dataset:
    """Return the solutions of all of a survey's batches as one estimate."""
    parts = list(solved)
    order = np.argsort(np.concatenate([members for members, _ in parts]))
    whole = concatenated([solution for _, solution in parts], order)

    def unflattened(values: Floats) -> Floats:
        return values.reshape((*survey.leading.values(), *values.shape[1:]))

    extras = dict(parts[0][1].extras)
    for name, variable in extras.items():
        if "gather" in variable.dims or len(parts) > 1:
            sizes = {dim: size for dim, size in variable.sizes.items() if dim != "gather"}
            pieces = [
                s.extras[name].set_dims({"gather": len(members), **sizes}).values for members, s in parts
            ]
            extras[name] = xr.Variable(
                (*survey.leading, *sizes), unflattened(np.concatenate(pieces)[order]), variable.attrs
            )
    if whole.ps_time is not None:
        extras["ps_time"] = labelled("ps_time", (*survey.leading, "time"), unflattened(whole.ps_time))
    if whole.deviations is not None:
        extras[DEVIATIONS] = xr.Variable(
            (*survey.leading, "sample", "curve", "time"), unflattened(whole.deviations)
        )
    estimate = make_estimate(survey, whole.log_properties, whole.diagnostics, whole.moments)
    return estimate.assign(extras) if extras else estimate


def _recording(mode: Mode, gather: Gather, traces: Floats, depth: Floats, own_time: Floats) -> Recording:
    """Return gathers in their mode's own time, given the background's depth at some of those times."""
    time = gather.samples
    if gather.domain == "depth":
        top, base = extrapolate(gather.samples[[0, -1]], depth, own_time)
        time = regular_axis(
            top, base, step_of(gather.samples) * float(np.median(np.diff(own_time) / np.diff(depth))) / 2
        )
        traces = resample(traces, gather.samples, extrapolate(time, own_time, depth))
    receivers = (
        gather.traces.coords["receiver_depth"].values if "receiver_depth" in gather.traces.coords else None
    )
    return Recording(
        mode,
        traces,
        np.isfinite(traces[0]),
        gather.positions,
        time,
        gather.wavelets,
        gather.max_snr,
        gather.across,
        receivers,
        gather.stretched,
        gather.wavelet_error,
    )


def _curve_indices(survey: Survey, curves: xr.DataArray) -> Integers:
    """Return, for each gather, the flat index of its curve among `curves`."""
    shape = curves.shape[:-1]
    numbers = xr.Variable(curves.dims[:-1], np.arange(np.prod(shape, dtype=int)).reshape(shape))
    return numbers.set_dims(survey.leading).values.ravel()


def _mask_labels(traces: Floats) -> Integers:
    """Return a number for each gather that is the same wherever the same samples are missing."""
    labels = np.zeros(len(traces), dtype=int)
    flat = traces.reshape(len(traces), -1)
    seen: dict[bytes, int] = {}
    with np.errstate(all="ignore"):
        sums = flat @ np.ones(flat.shape[1], flat.dtype)
    for index in np.flatnonzero(~np.isfinite(sums)):
        labels[index] = seen.setdefault(np.packbits(np.isfinite(flat[index])).tobytes(), len(seen) + 1)
    return labels
