"""Angle gathers of primary reflections, each mode in its own time."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..geodata.arrays import Floats, regular_axis
from ..geodata.gather import Gather, Mode, checked_mode
from ..geodata.units import axis
from ..geodata.wavelet import Wavelet
from .earth import Earth
from .traces import form_traces
from .zoeppritz import interfaces, zoeppritz

TIME_CURVE: dict[Mode, str] = {"pp": "time", "ps": "ps_time"}
_MARGIN: dict[Mode, float] = {"pp": 0.05, "ps": 0.1}  # s, above and below the logs


def logged_times(earth: Earth, mode: Mode) -> tuple[float, float]:
    """Return the top and base of the logs in a mode's own time, in s."""
    times = earth.curve(TIME_CURVE[mode])
    return float(times[0]), float(times[-1])


def recording_times(earth: Earth, mode: Mode, step: float) -> Floats:
    """Return a gather's time axis: the logged interval and a margin, from a whole millisecond."""
    top, base = logged_times(earth, mode)
    time = regular_axis(top - _MARGIN[mode], base + _MARGIN[mode], step)
    # SEG-Y holds the start time in milliseconds.
    whole = np.abs(time[:20] * 1000 - np.round(time[:20] * 1000)) < 1e-6
    return time[np.argmax(whole) :]


def interface_times(earth: Earth, mode: Mode) -> Floats:
    """Return the vertical time, in s, of the interface halfway in depth between each pair of samples."""
    times = earth.curve(TIME_CURVE[mode])
    slowness = 1 / earth.curve("vp") + 1 / earth.curve("vp" if mode == "pp" else "vs")
    return times[:-1] + np.diff(times) * slowness[:-1] / (slowness[:-1] + slowness[1:])


def angle_gather(earth: Earth, mode: Mode, angles: ArrayLike, wavelet: Wavelet, step: float) -> Gather:
    """Model a noise-free gather with exact Zoeppritz at every log sample.

    `angles` are P-wave incidence angles in degrees, and `step` is the sample interval in s. Above and
    below the logs the earth is uniform.
    """
    angles = np.atleast_1d(np.asarray(angles, dtype=float))
    upper, lower = interfaces(earth.curve("vp"), earth.curve("vs"), earth.curve("rho"))
    rpp, rps = zoeppritz(upper, lower, angles[:, None])
    time = recording_times(earth, checked_mode(mode), step)
    traces = form_traces(rpp if mode == "pp" else rps, interface_times(earth, mode), wavelet, time)
    coords = axis("angle", angles) | axis("time", time)
    return Gather(xr.DataArray(traces, coords, ("angle", "time"), mode, {"units": "1"}), wavelet)
