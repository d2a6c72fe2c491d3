"""Gather conditioning: stacks, mutes, amplitude and phase corrections, and offset-to-angle conversion."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.checks import check_type, checked_angle
from ...geodata.errors import InputError
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.survey import Survey
from ...geodata.units import axis
from ...synth.filters import quadrature, rotate
from ...synth.resampling import advance_traces, resample
from ..batches.angle_bins import ANGLE_BINS, as_angle_gathers
from ..batches.from_survey import batches
from .generic_trends import generic_trends

Measure = Literal["rms", "mean_absolute"]


def partial_stacks(gather: Gather, count: int) -> Gather:
    """Average neighbouring traces into at most `count` stacks, each at its mean angle or offset."""
    groups = np.array_split(np.argsort(gather.positions, kind="stable"), min(count, gather.positions.size))
    membership = np.array([np.isin(np.arange(gather.positions.size), group) for group in groups])
    values = gather.traces.values
    weights = membership.astype(values.dtype)
    fold = weights @ np.isfinite(values)
    stacks = weights @ np.nan_to_num(values) / np.where(fold > 0, fold, np.nan)
    means = np.array([gather.positions[group].mean() for group in groups])
    traces = gather.traces.isel({gather.across: [group[0] for group in groups]}).copy(data=stacks)
    wavelets = tuple(gather.wavelets[group[group.size // 2]] for group in groups)
    return replace(gather, traces=traces.assign_coords(axis(gather.across, means)), wavelet=wavelets)


def live_mean(gathers: Iterable[Floats]) -> Floats:
    """Return the mean of gathers over their live samples, as in a superbin, holding one at a time."""
    total = fold = np.zeros((), np.float32)
    for values in gathers:
        total, fold = total + np.nan_to_num(values), fold + np.isfinite(values)
    return total / np.where(fold > 0, fold, np.nan)


def trace_amplitudes(
    gather: Gather, window: tuple[float, float] | None = None, measure: Measure = "rms"
) -> xr.DataArray:
    """Return each trace's RMS or mean absolute amplitude, over a window of the gather's own axis."""
    traces = gather.traces if window is None else gather.traces.sel({gather.domain: slice(*window)})
    return (traces**2).mean(gather.domain) ** 0.5 if measure == "rms" else abs(traces).mean(gather.domain)


def restore_amplitudes(
    gather: Gather, wanted: xr.DataArray, window: tuple[float, float] | None = None, measure: Measure = "rms"
) -> Gather:
    """Scale each trace so that its amplitude over the window is the wanted one.

    This undoes trace equalisation. A trace that is silent in the window, or has no wanted value, is left alone.
    """
    own = trace_amplitudes(gather, window, measure)
    scalars = (wanted.variable / own.where(own > 0).variable).fillna(1)
    return gather.with_values((gather.traces.variable * scalars).values)


def rotate_traces(gather: Gather, degrees: float) -> Gather:
    """Rotate the phase of the traces, and leave the gather's wavelet as it is."""
    return gather.with_values(rotate(gather.traces.values, degrees))


def advanced(gather: Gather, delays: Floats) -> Gather:
    """Return each angle's traces made earlier by its delay, in s."""
    return gather.with_values(advance_traces(gather.traces.values, gather.samples, delays))


def match_to_synthetic(
    gather: Gather, synthetic: Gather, phase: float | Literal["well"], window: tuple[float, float] | None
) -> Gather:
    """Rotate the traces by `phase` degrees, then scale each to the synthetic's RMS over any time `window`.

    With `well`, the rotation is the one that best matches the first realisation to the synthetic.
    """
    if phase == "well":
        traces, model = np.nan_to_num(gather.traces.values[0]), np.nan_to_num(synthetic.traces.values)
        phase = float(np.degrees(np.arctan2(-np.sum(quadrature(traces) * model), np.sum(traces * model))))
    gather = rotate_traces(gather, phase) if phase else gather
    return restore_amplitudes(gather, trace_amplitudes(synthetic, window), window) if window else gather


def within_angles(gather: Gather, angle_range: tuple[float, float] | None) -> Gather:
    """Return the traces of an angle gather between two angles, both included."""
    if angle_range is None or gather.across != "angle":
        return gather
    kept = np.flatnonzero((gather.positions >= angle_range[0]) & (gather.positions <= angle_range[1]))
    if kept.size == 0:
        low, high = gather.positions[[0, -1]]
        raise InputError(
            f"conditioning.angle_range holds none of the angles, {low:g}° to {high:g}°. Widen it."
        )
    return some_angles(gather, kept)


def some_angles(gather: Gather, kept: Integers) -> Gather:
    """Return the traces of an angle gather at these indices, each with its wavelet."""
    wavelets = tuple(gather.wavelets[index] for index in kept)
    return replace(gather, traces=gather.traces.isel(angle=kept), wavelet=wavelets)


def top_mute(gather: Gather, positions: Floats, starts: Floats) -> Gather:
    """Mute each trace above a line through picks: angles or offsets, and the times or depths at them."""
    muted = gather.samples < np.interp(gather.positions, positions, starts)[:, None]
    return gather.with_values(np.where(muted, np.nan, gather.traces.values))


def angle_gather_of(survey: Survey, mode: Mode, angle_range: tuple[float, float] | None = None) -> Gather:
    """Return a mode's gathers by angle and time, through the velocities of the survey's background."""
    gather = survey.pp if mode == "pp" else survey.require_ps()
    parts = [(members, as_angle_gathers(batch).recordings[0]) for members, batch in batches(survey, (mode,))]
    widest = max((recording for _, recording in parts), key=lambda recording: recording.positions.size)
    angles = gather.positions if gather.across == "angle" else ANGLE_BINS
    count = sum(members.size for members, _ in parts)
    values = np.full((count, angles.size, widest.time.size), np.nan, widest.traces.dtype)
    for members, recording in parts:
        same_times = np.array_equal(recording.time, widest.time)
        traces = recording.traces if same_times else resample(recording.traces, recording.time, widest.time)
        values[members, : recording.positions.size] = traces
    coords = {n: c.variable for n, c in gather.traces.coords.items() if set(c.dims) <= set(survey.leading)}
    traces = xr.DataArray(
        values.reshape(*survey.leading.values(), *values.shape[1:]),
        coords | axis("angle", angles) | axis("time", widest.time),
        (*survey.leading, "angle", "time"),
    )
    wavelets = widest.wavelets + widest.wavelets[-1:] * (angles.size - len(widest.wavelets))
    gather = replace(gather, traces=traces, wavelet=wavelets, stretched=False, max_snr=widest.max_snr)
    return within_angles(replace(gather, wavelet_error=widest.wavelet_error), angle_range)


def by_angle_and_time(
    gather: Gather,
    mode: Mode,
    model: xr.Dataset,
    overburden: xr.Dataset,
    angle_range: tuple[float, float] | None,
) -> Gather:
    """Return a gather by angle and time, through a smooth model's velocities and its `ps_time`."""
    if (gather.across, gather.domain) == ("angle", "time"):
        return gather
    trends = generic_trends((5.0, 10.0))  # a survey needs some, but rays do not use them
    return angle_gather_of(
        Survey(gather, gather, model, model["ps_time"], trends, overburden=overburden), mode, angle_range
    )


def offsets_to_angles(survey: Survey, angle_range: tuple[float, float] | None = None) -> Survey:
    """Convert a survey's offset gathers to angle gathers in time.

    Rays through the overburden and the smooth background give each sample's P-wave incidence angle. Samples
    are averaged in bins of 5° from 0° to 45°, after a correction along the AVO curve to the bin's centre. No
    sample enters two bins, so their noise stays independent. If the gather is `stretched`, each bin gets the
    wavelet with its own moveout stretch. The angles are only as good as the background's velocities.

    Parameters
    ----------
    survey : Survey
        Gathers that are already by angle stay as they are.
    angle_range : (float, float), optional
        The first and last bin to keep, in degrees.

    Returns
    -------
    Survey
        With the converted gathers. A bin is NaN wherever no offset reaches it.

    Raises
    ------
    InputError
        If `angle_range` holds no bin.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.inversion import make_survey, offsets_to_angles
    >>> from avobench.synth import Spread, make_earth, offset_gather, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> earth = make_earth(well)
    >>> pp = offset_gather(earth, "pp", Spread(range(0, 1000, 50)), ricker(30, 0.002), 0.002)
    >>> offsets_to_angles(make_survey(earth, pp), (0, 20)).pp.positions
    array([ 0.,  5., 10., 15., 20.])
    """
    check_type("survey", survey, Survey, "Call make_survey(earth, pp, ps).")
    if angle_range is not None and checked_angle(np.minimum(angle_range, 90), "angle_range").shape != (2,):
        raise InputError(f"angle_range must be two angles in degrees, not {angle_range}.")
    for mode, gather in zip(MODES, (survey.pp, survey.ps), strict=True):
        if gather is not None and gather.across == "offset":
            survey = replace(survey, **{mode: angle_gather_of(survey, mode, angle_range)})
    return survey
