"""Moveout-corrected offset gathers, from the surface or from receivers in the well."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Complexes, Floats, extrapolate, regular_axis, step_of
from ..geodata.checks import as_floats, check_type, checked_angle, warn
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode
from ..geodata.units import axis, labelled
from ..geodata.wavelet import Wavelet
from .angle_gathers import (
    check_modelling,
    interface_times,
    logged_times,
    recording_times,
    reflection_coefficients,
)
from .critical_angles import warn_of_critical_angles
from .earth import Earth
from .kennett import WIDEST_P_ANGLE
from .rays import Layers, Rays, trace_rays
from .traces import form_traces, interpolation_matrix

# The offsets of the walkaway VSP at Red Deer, divided by the depth of its target.
_WALKAWAY = np.array([100, 150, 191, 244]) / 284
_RECEIVERS = 12


@dataclass(frozen=True)
class Spread:
    """The source-receiver geometry of an offset gather, and how its moveout is corrected.

    Parameters
    ----------
    offsets : array_like
        Each trace's horizontal distance from source to receiver, in m.
    receiver_depths : array_like, optional
        Each trace's receiver depth, in m, for a VSP. The gather then holds up-going waves in two-way time.
    stretch : bool
        Whether moveout correction stretches the wavelet, as it does in real processing.
    mute_angle : float
        Samples are muted within a period of any reflection whose P incidence exceeds this, in degrees.

    Raises
    ------
    InputError
        If the offsets are empty or not finite, or there is not one receiver depth, 0 or more, for each.

    Warns
    -----
    InputWarning
        If the offsets look like km, or the mute angle like radians.

    Examples
    --------
    >>> from avobench.synth import Spread
    >>> Spread([0, 500, 1000], mute_angle=35).offsets
    array([   0.,  500., 1000.])
    """

    offsets: Floats
    receiver_depths: Floats | None = None
    stretch: bool = True
    mute_angle: float = 45.0

    def __post_init__(self) -> None:
        offsets, depths = as_floats("offsets", self.offsets, 1).astype(float), self.receiver_depths
        if depths is not None:
            depths = as_floats("receiver_depths", depths).astype(float)
            if depths.shape != offsets.shape or depths.min() < 0:
                raise InputError(
                    f"Give receiver_depths as {offsets.size} depths in m, one for each offset, 0 or more."
                )
        if abs(offsets).max() < 10 and (offsets % 1).any():
            warn(
                f"The offsets reach only {abs(offsets).max():g} m, which looks like km. Give them in metres."
            )
        check_type("stretch", self.stretch, bool | np.bool_)
        checked_angle(self.mute_angle, "mute_angle")
        vars(self).update(offsets=offsets, receiver_depths=depths)


def surface_offsets(earth: Earth, count: int, largest: float | None) -> Floats:
    """Return evenly spaced offsets in whole metres, by default up to 1.2 times the middle depth of the logs."""
    return np.linspace(0, largest or 1.2 * earth.curve("depth")[[0, -1]].mean(), count).round()


def walkaway_vsp(
    earth: Earth, sources: Sequence[float] | None, receivers: Sequence[float] | None
) -> tuple[Floats, Floats]:
    """Return the offset and receiver depth, in m, of every pair of source and receiver. Both have defaults."""
    top, base = earth.curve("depth")[[0, -1]]
    offsets = np.array(sources or (_WALKAWAY * ((top + base) / 2)).round(), dtype=float)
    depths = np.array(receivers or np.linspace(0.05, 0.95, _RECEIVERS) * base)
    return np.repeat(offsets, depths.size), np.tile(depths, offsets.size)


def earth_rays(earth: Earth, mode: Mode, spread: Spread) -> Rays:
    """Return the rays to every interface of the logs, through the overburden."""
    depth = earth.curve("depth")
    base = (depth[1:] + depth[:-1]) / 2
    layers = Layers.below(earth.overburden, base, earth.curve("vp")[:-1], earth.curve("vs")[:-1], depth[0])
    return trace_rays(layers, mode, spread.offsets, spread.receiver_depths, last=base.size)


def offset_gather(earth: Earth, mode: Mode, spread: Spread, wavelet: Wavelet, step: float) -> Gather:
    """Model a noise-free, moveout-corrected offset gather of primaries, at the surface or as a VSP.

    Rays are traced through flat layers, overburden included, to every interface of the logs. Each event has
    the exact Zoeppritz coefficient at its ray's angle, and is moved to its vertical time with no error. There
    is no geometrical spreading or transmission loss. Ray theory fails near a critical angle, hence the mute.

    Parameters
    ----------
    earth : Earth
        From `make_earth`.
    mode : {'pp', 'ps'}
        The reflected wave. A PS gather is in PS time.
    spread : Spread
        The offsets, any receiver depths, the stretch and the mute.
    wavelet : Wavelet
        The trace of a reflection coefficient of 1.
    step : float
        The sample interval, in s.

    Returns
    -------
    Gather
        With dimensions (offset, time), on the times of `angle_gather`. Muted samples are NaN.

    Raises
    ------
    InputError
        If an argument has the wrong type, the step is not in seconds, or every sample is muted.

    Warns
    -----
    InputWarning
        If the step aliases the wavelet.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import Spread, make_earth, offset_gather, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> offset_gather(make_earth(well), "ps", Spread([200, 600]), ricker(20, 0.002), 0.002).positions
    array([200., 600.])
    """
    check_modelling(earth, mode, wavelet, step)
    check_type("spread", spread, Spread, "Call Spread(offsets).")
    return muted_gather(earth, earth, mode, spread, wavelet, step)


def muted_gather(
    earth: Earth, believed: Earth, mode: Mode, spread: Spread, wavelet: Wavelet, step: float
) -> Gather:
    """Return `offset_gather` of an earth, muted by the rays through a `believed` one."""
    rays = earth_rays(earth, mode, spread)
    # Where a ray grazes a thin fast bed, ray theory gives each of its interfaces a coefficient near 1.
    # Those events are muted, and capping their angle keeps their tails out of the live samples.
    incidence = np.minimum(np.nan_to_num(rays.incidence), spread.mute_angle)
    if spread.mute_angle > WIDEST_P_ANGLE:  # a narrower mute removes whatever nears a critical angle
        warn_of_critical_angles(earth, incidence.max(axis=0))
    coefficients = reflection_coefficients(earth, mode, incidence)
    vertical = interface_times(earth, mode)
    time, (top, base) = recording_times(earth, mode, step), logged_times(earth, mode)
    angles = (rays if believed is earth else earth_rays(believed, mode, spread)).incidence
    period, events_at = 1 / wavelet.band(0.5)[1], interface_times(believed, mode)
    first, last = np.searchsorted(events_at, np.add.outer([-period, period], time.clip(*events_at[[0, -1]])))
    too_wide = np.pad(np.cumsum(~(angles <= spread.mute_angle), axis=1), ((0, 0), (1, 0)))
    muted = too_wide[:, last] > too_wide[:, first]

    traces = np.full((spread.offsets.size, time.size), np.nan)
    for index, seen in enumerate(np.isfinite(rays.time)):
        if seen.sum() < 2:
            continue
        events = coefficients[index, seen][None]
        if spread.stretch:
            arrivals = rays.time[index, seen]
            trace = _moveout_corrected(
                events, arrivals, wavelet, extrapolate(time, vertical[seen], arrivals), step
            )
        else:
            trace = form_traces(events, vertical[seen], wavelet, time)[0]
        traces[index] = np.where(muted[index], np.nan, trace)
    if np.isnan(traces[:, (time >= top) & (time <= base)]).all():
        raise InputError(
            f"A mute_angle of {spread.mute_angle:g} leaves no live {mode.upper()} sample. Raise it "
            "(acquisition.mute_angle), or use shorter offsets or shallower receivers."
        )

    coords = axis("offset", spread.offsets) | axis("time", time)
    if spread.receiver_depths is not None:
        coords["receiver_depth"] = labelled("depth", "offset", spread.receiver_depths)
    array = xr.DataArray(traces, coords, ("offset", "time"), mode, {"units": "1"})
    return Gather(array, wavelet, stretched=spread.stretch)


def _moveout_corrected(
    events: Complexes, arrivals: Floats, wavelet: Wavelet, read_at: Floats, step: float
) -> Floats:
    """Form a trace with its moveout, and read it at the arrival time of each vertical time."""
    fine = regular_axis(read_at.min() - 2 * step, read_at.max() + 2 * step, step / 4)
    recorded = form_traces(events, arrivals, wavelet, fine)[0]
    return interpolation_matrix((read_at - fine[0]) / step_of(fine), fine.size) @ recorded
