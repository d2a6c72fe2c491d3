"""Moveout-corrected offset gathers, from the surface or from receivers in the well."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Complexes, Floats, extrapolate, freeze_as_arrays, regular_axis, step_of
from ..geodata.gather import Gather, Mode, checked_mode
from ..geodata.units import axis, labelled
from ..geodata.wavelet import Wavelet
from .angle_gathers import interface_times, recording_times
from .earth import Earth
from .rays import Layers, Rays, trace_rays
from .traces import form_traces, interpolation_matrix
from .zoeppritz import interfaces, zoeppritz


@dataclass(frozen=True)
class Spread:
    """Where the traces are recorded, and how their moveout is removed.

    Attributes
    ----------
    offsets
        Each trace's horizontal distance from source to receiver, in m.
    receiver_depths
        Each trace's, in m, for a VSP. It then holds the up-going waves, in two-way time.
    stretch
        Whether removing the moveout stretches the wavelet, as it does in real processing.
    mute_angle
        Samples are muted within a period of any reflection whose P incidence exceeds this, in degrees.
    """

    offsets: Floats
    receiver_depths: Floats | None = None
    stretch: bool = True
    mute_angle: float = 45.0

    def __post_init__(self) -> None:
        freeze_as_arrays(self, "offsets", "receiver_depths")


def earth_rays(earth: Earth, mode: Mode, spread: Spread) -> Rays:
    """Return the rays to every interface of the logs, through the overburden."""
    depth = earth.curve("depth")
    base = (depth[1:] + depth[:-1]) / 2
    layers = Layers.below(earth.overburden, base, earth.curve("vp")[:-1], earth.curve("vs")[:-1], depth[0])
    return trace_rays(layers, mode, spread.offsets, spread.receiver_depths, last=base.size)


def offset_gather(earth: Earth, mode: Mode, spread: Spread, wavelet: Wavelet, step: float) -> Gather:
    """Model a noise-free gather with exact Zoeppritz at each ray's own angle, flattened to vertical time.

    `mode` is `pp` or `ps`, and `step` is the sample interval in s.
    """
    rays = earth_rays(earth, checked_mode(mode), spread)
    upper, lower = interfaces(earth.curve("vp"), earth.curve("vs"), earth.curve("rho"))
    # Where a ray grazes a thin fast bed, ray theory gives each of its interfaces a coefficient near 1.
    # Those events are muted, and capping their angle keeps their tails out of the live samples.
    incidence = np.minimum(np.nan_to_num(rays.incidence), spread.mute_angle)
    coefficients = zoeppritz(upper, lower, incidence)[mode == "ps"]
    vertical = interface_times(earth, mode)
    time = recording_times(earth, mode, step)
    period = 1 / wavelet.band(0.5)[1]
    first, last = np.searchsorted(vertical, np.add.outer([-period, period], time.clip(*vertical[[0, -1]])))
    too_wide = np.pad(np.cumsum(~(rays.incidence <= spread.mute_angle), axis=1), ((0, 0), (1, 0)))
    muted = too_wide[:, last] > too_wide[:, first]

    traces = np.full((spread.offsets.size, time.size), np.nan)
    for index, seen in enumerate(np.isfinite(rays.time)):
        if seen.sum() < 2:
            continue
        events = coefficients[index, seen][None]
        if spread.stretch:
            arrivals = rays.time[index, seen]
            trace = _flattened(events, arrivals, wavelet, extrapolate(time, vertical[seen], arrivals), step)
        else:
            trace = form_traces(events, vertical[seen], wavelet, time)[0]
        traces[index] = np.where(muted[index], np.nan, trace)

    coords = axis("offset", spread.offsets) | axis("time", time)
    if spread.receiver_depths is not None:
        coords["receiver_depth"] = labelled("depth", "offset", spread.receiver_depths)
    array = xr.DataArray(traces, coords, ("offset", "time"), mode, {"units": "1"})
    return Gather(array, wavelet, stretched=spread.stretch)


def _flattened(events: Complexes, arrivals: Floats, wavelet: Wavelet, read_at: Floats, step: float) -> Floats:
    """Form a trace with its moveout, and read it at the arrival time of each vertical time."""
    fine = regular_axis(read_at.min() - 2 * step, read_at.max() + 2 * step, step / 4)
    recorded = form_traces(events, arrivals, wavelet, fine)[0]
    return interpolation_matrix((read_at - fine[0]) / step_of(fine), fine.size) @ recorded
