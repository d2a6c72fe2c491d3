"""The map from PP time to PS time, and its errors."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, extrapolate, running_integral
from .noise import random_stream

_WOBBLE_CYCLES = 1.5


def ps_traveltime(vp_vs: Floats, time: Floats) -> Floats:
    """Return the vertical PS time, in s, since the first PP time: ∫ (1 + Vp/Vs) / 2 dt."""
    return running_integral((1 + vp_vs) / 2, time)


def depth_shifted(time_map: xr.DataArray, depth: xr.DataArray, shift: float) -> xr.DataArray:
    """Return a map that gives each PP time the PS time of the rock `shift` metres deeper."""
    depths, times = (a.values.reshape(-1, a.shape[-1]) for a in (depth.broadcast_like(time_map), time_map))
    shifted = [extrapolate(z + shift, z, t) for z, t in zip(depths, times, strict=True)]
    return time_map.copy(data=np.reshape(shifted, time_map.shape))


def registration_error(
    background: xr.Dataset,
    shift: float,
    wobble: float,
    vp_vs_error: float,
    seed: int,
    period: float | None = None,
) -> xr.DataArray:
    """Return an error in PS time, in s, at each time of a background.

    It sums a constant `shift`, a sine of random phase and peak `wobble`, and the drift from a Vp/Vs that is
    too high by the fraction `vp_vs_error`. The sine has a `period` in s of PP time, or else 1.5 cycles in all.
    """
    time, vp_vs = background["time"].values, background["zp"] / background["zs"]
    elapsed = time - time[0]
    cycles = elapsed / period if period else _WOBBLE_CYCLES * (elapsed / elapsed[-1])
    cycles = cycles + random_stream(seed, "wobble").random()
    drift = vp_vs_error * (ps_traveltime(vp_vs.values, time) - elapsed / 2)
    return vp_vs.copy(data=shift + wobble * np.sin(2 * np.pi * cycles) + drift)


def random_error(time: Floats, rms: float, length: float, random: np.random.Generator) -> Floats:
    """Return a smooth Gaussian error at each time in s, correlated as exp(−(lag / length)²), of exactly that RMS."""
    nodes = time[0] + length * np.arange(-2, np.ptp(time) / length + 2, 0.25)
    weights = np.exp(-2 * ((time[:, None] - nodes) / length) ** 2)
    error = weights @ random.standard_normal(nodes.size)
    return rms * error / np.sqrt(np.mean(error**2))


def background_traveltime(background: xr.Dataset) -> xr.DataArray:
    """Return the vertical PS time, in s, since a background's first sample."""
    vp_vs = background["zp"] / background["zs"]
    return vp_vs.copy(data=ps_traveltime(vp_vs.values, background["time"].values))


def smooth_map(time_map: xr.DataArray, background: xr.Dataset) -> xr.DataArray:
    """Return the map whose slope is the background's Vp/Vs, and whose mean is that of another map."""
    elapsed = background_traveltime(background)
    return (elapsed + (time_map - elapsed).mean("time")).transpose(..., "time").assign_attrs(units="s")


def with_wrong_vp_vs(background: xr.Dataset, error: float) -> xr.Dataset:
    """Return the background with Vs lowered so that Vp/Vs is too high by the fraction `error`."""
    return background.assign(zs=background["zs"].copy(data=background["zs"].values / (1 + error)))
