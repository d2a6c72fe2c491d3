"""Angle gathers of primary reflections, each mode in its own time."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..geodata.arrays import Complexes, Floats, regular_axis
from ..geodata.checks import as_floats, check_step, check_type, warn
from ..geodata.gather import Gather, Mode, checked_mode
from ..geodata.units import axis
from ..geodata.wavelet import Wavelet
from .anisotropy import VtiMedium, vti_coefficients
from .critical_angles import warn_of_critical_angles
from .earth import Earth
from .traces import form_traces
from .zoeppritz import exact_coefficients, interfaces

TIME_CURVE: dict[Mode, str] = {"pp": "time", "ps": "ps_time"}
MARGINS: dict[Mode, float] = {"pp": 0.05, "ps": 0.1}  # s, above and below the logs


def check_modelling(earth: Earth, mode: Mode, wavelet: Wavelet, step: float) -> None:
    """Check the arguments that every kind of gather takes."""
    check_type("earth", earth, Earth, "Call make_earth(well).")
    checked_mode(mode)
    check_type("wavelet", wavelet, Wavelet, "Call ricker(peak, step) or Wavelet(time, amplitude).")
    check_step(step)
    if (highest := wavelet.band(0.5)[1]) > 0.501 / step:
        warn(
            f"A step of {step:g} s aliases the wavelet, which is strong up to {highest:.0f} Hz. Lower the step."
        )


def logged_times(earth: Earth, mode: Mode) -> tuple[float, float]:
    """Return the top and base of the logs in a mode's own time, in s."""
    times = earth.curve(TIME_CURVE[mode])
    return float(times[0]), float(times[-1])


def recording_times(earth: Earth, mode: Mode, step: float) -> Floats:
    """Return a gather's time axis: the logged interval and a margin."""
    return recording_axis(*logged_times(earth, mode), mode, step)


def recording_axis(top: float, base: float, mode: Mode, step: float) -> Floats:
    """Return the times, in s, from a margin above a top to a margin below a base, from a whole millisecond."""
    time = regular_axis(top - MARGINS[mode], base + MARGINS[mode], step)
    # SEG-Y holds the start time in milliseconds.
    whole = np.abs(time[:20] * 1000 - np.round(time[:20] * 1000)) < 1e-6
    return time[np.argmax(whole) :]


def interface_times(earth: Earth, mode: Mode) -> Floats:
    """Return the vertical time, in s, of the interface halfway in depth between each pair of samples."""
    times = earth.curve(TIME_CURVE[mode])
    slowness = 1 / earth.curve("vp") + 1 / earth.curve("vp" if mode == "pp" else "vs")
    return times[:-1] + np.diff(times) * slowness[:-1] / (slowness[:-1] + slowness[1:])


def reflection_coefficients(earth: Earth, mode: Mode, angles: Floats) -> Complexes:
    """Return a mode's exact (trace, interface) coefficients, at angles in degrees that broadcast to that."""
    if "delta" in earth.logs:
        curves = [earth.curve(name) for name in VtiMedium._fields]
        above, below = (VtiMedium(*(curve[part] for curve in curves)) for part in (np.s_[:-1], np.s_[1:]))
        # A trace at a time: the solver holds some forty arrays.
        return np.stack([vti_coefficients(above, below, row)[mode == "ps"] for row in np.atleast_2d(angles)])
    upper, lower = interfaces(earth.curve("vp"), earth.curve("vs"), earth.curve("rho"))
    return exact_coefficients(upper, lower, angles)[mode == "ps"]


def angle_gather(earth: Earth, mode: Mode, angles: ArrayLike, wavelet: Wavelet, step: float) -> Gather:
    """Model a noise-free angle gather of primaries, with exact Zoeppritz coefficients.

    Each trace is Σ Rᵢ(θ) w(t − tᵢ) over the interfaces between all log samples, at their exact vertical times.
    A post-critical coefficient rotates the wavelet's phase. The earth is uniform above and below the logs.
    There are no multiples, transmission loss or moveout stretch: see `full_wave_gather` and `offset_gather`.

    Parameters
    ----------
    earth : Earth
        From `make_earth`.
    mode : {'pp', 'ps'}
        The reflected wave. A PS gather is in PS time.
    angles : array_like
        P-wave incidence angles, in degrees below 90.
    wavelet : Wavelet
        The trace of a reflection coefficient of 1.
    step : float
        The sample interval, in s.

    Returns
    -------
    Gather
        With dimensions (angle, time), from 50 ms above the logs to 50 ms below them (100 ms for PS).

    Raises
    ------
    InputError
        If an argument has the wrong type, an angle is out of range, or the step is not in seconds.

    Warns
    -----
    InputWarning
        If the step aliases the wavelet, the angles look like radians, or they near a critical angle.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import angle_gather, make_earth, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> angle_gather(make_earth(well), "pp", [0, 15, 30], ricker(30, 0.002), 0.002).traces.shape
    (3, 124)
    """
    gather = primaries(earth, mode, angles, wavelet, step)
    warn_of_critical_angles(earth, float(gather.positions.max()))
    return gather


def primaries(earth: Earth, mode: Mode, angles: ArrayLike, wavelet: Wavelet, step: float) -> Gather:
    """Return `angle_gather`, with no warning of critical angles."""
    check_modelling(earth, mode, wavelet, step)
    angles = as_floats("angles", np.atleast_1d(angles), 1).astype(float)
    coefficients = reflection_coefficients(earth, mode, angles[:, None])
    time = recording_times(earth, mode, step)
    traces = form_traces(coefficients, interface_times(earth, mode), wavelet, time)
    coords = axis("angle", angles) | axis("time", time)
    return Gather(xr.DataArray(traces, coords, ("angle", "time"), mode, {"units": "1"}), wavelet)
