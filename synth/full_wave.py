"""Angle gathers with transmission loss, internal multiples, mode conversions and attenuation.

A plane wave keeps one slowness, whereas a trace of an angle gather keeps one angle. So the primaries are formed at
each angle, each attenuated along both legs of its own path. The recursion is run at 40 slownesses, with the effects
and without, at complex frequencies so that late arrivals do not wrap round. The difference is mapped to angle, with
velocities smoothed over about 10 m, and from intercept time to vertical time. It is moved as spikes, so that no
wavelet is stretched. With every effect off, the gather is exactly that of the primaries.

The recursion's layers are Backus averages, at most a twelfth of the shortest S wavelength thick, or one log sample.
No wave tunnels through a fast bed, such a bed casts no shadow, and post-critical reflections appear only in the
primaries. Q does not change the reflection coefficients. At wide angles the added events lose somewhat more to Q
than the primaries, because their frequencies are higher in intercept time.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Floats, step_of
from ..geodata.checks import check_number, check_type
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode
from ..geodata.wavelet import Wavelet
from .angle_gathers import interface_times, primaries, reflection_coefficients
from .attenuation import attenuation
from .critical_angles import warn_of_critical_angles
from .earth import Earth
from .kennett import Effects
from .plane_waves import PlaneWaves, plane_waves, returned_energy
from .traces import fast_length, form_traces

WIDEST_ANGLE = 60.0  # degrees
_T_STAR_GROWTH = 0.06  # between neighbouring wavelets; interpolating them errs by about 0.1%


def full_wave_gather(
    earth: Earth, mode: Mode, angles: ArrayLike, wavelet: Wavelet, step: float, effects: Effects | None = None
) -> Gather:
    """Model a noise-free angle gather with transmission loss, internal multiples, conversions and Q.

    The primaries are those of `angle_gather`. The plane-wave reflectivity method (Kennett's recursion) gives
    what the effects add at constant slowness, and that is mapped to angle and vertical time. Only the logs
    scatter and absorb: there is no free surface, overburden effect or spreading. P waves in the recursion are
    held within 65° of the vertical, so it fails at wide angles under fast beds. The cost grows as the square
    of the logs' length and of the highest frequency.

    Parameters
    ----------
    earth : Earth
        From `make_earth`.
    mode : {'pp', 'ps'}
        The reflected wave. A PS gather is in PS time.
    angles : array_like
        P-wave incidence angles, in degrees from 0 to 60.
    wavelet : Wavelet
        The trace of a reflection coefficient of 1.
    step : float
        The sample interval, in s.
    effects : Effects, optional
        By default all the elastic effects, without attenuation.

    Returns
    -------
    Gather
        With the axes, polarity and scale of `angle_gather`. With every effect off, the two are equal.

    Raises
    ------
    InputError
        As `angle_gather`; and for an angle past 60°, or if waves grow without bound with transmission off.

    Warns
    -----
    InputWarning
        If the step aliases the wavelet, the angles look like radians, or they near a critical angle.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import Effects, full_wave_gather, make_earth, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> arguments = make_earth(well), "pp", [0, 15, 30], ricker(30, 0.002), 0.002
    >>> elastic, lossy = full_wave_gather(*arguments), full_wave_gather(*arguments, Effects(qp=30))
    >>> round(float(lossy.traces.max() / elastic.traces.max()), 1)
    0.8
    """
    gather = primaries(earth, mode, angles, wavelet, step)
    effects, time, traces = Effects() if effects is None else effects, gather.samples, gather.traces.values
    check_type("effects", effects, Effects)
    for angle in gather.positions:
        check_number("Each angle of a full-wave gather", angle, 0, WIDEST_ANGLE, "degrees")
    warn_of_critical_angles(earth, float(gather.positions.max()), is_full_wave=True)
    waves = plane_waves(earth, mode, gather.positions, wavelet)
    if np.isfinite(effects.q).any():
        traces = _attenuated_primaries(earth, waves, effects, wavelet, time)
    plain = replace(effects, transmission=False, multiples=False, conversions=False)
    if effects == plain:
        return gather.with_values(traces)
    full, direct = waves.impulse_responses(effects), waves.impulse_responses(plain)
    if not effects.transmission and not returned_energy(full) < 1 + returned_energy(direct):
        raise InputError(
            "physics.transmission=false makes energy at each interface, and in this well the waves grow "
            "without bound. Turn it on, or turn physics.multiples and physics.conversions off too."
        )
    return gather.with_values(traces + waves.traces(full - direct, wavelet, time))


def _attenuated_primaries(
    earth: Earth, waves: PlaneWaves, effects: Effects, wavelet: Wavelet, time: Floats
) -> Floats:
    """Form primaries, interpolating each one's wavelet in a table of wavelets attenuated by rising t*."""
    coefficients = reflection_coefficients(earth, waves.mode, waves.angles[:, None])
    arrival = interface_times(earth, waves.mode)
    t_star = waves.t_star(effects, arrival, earth.curve("vp")[:-1])
    # Nodes are spaced geometrically: an attenuated wavelet changes more slowly with t*.
    unit = 1 / (np.pi * max(wavelet.band()[1], 1.0))
    count = int(np.log1p(t_star.max() / unit) / _T_STAR_GROWTH) + 2
    nodes = unit * np.expm1(_T_STAR_GROWTH * np.arange(count))
    position = np.interp(t_star, nodes, np.arange(count))
    traces = np.zeros((waves.angles.size, time.size))
    for index, node in enumerate(nodes):
        weights = np.maximum(0, 1 - np.abs(position - index))
        near = weights.any(axis=0)
        if near.any():
            pulse = _attenuated(wavelet, node)
            traces += form_traces((weights * coefficients)[:, near], arrival[near], pulse, time)
    return traces


def _attenuated(wavelet: Wavelet, t_star: float) -> Wavelet:
    """Return the wavelet after a path's attenuation, lengthened to hold its tail."""
    step = step_of(wavelet.time)
    margin = int((0.1 + 5 * t_star) / step)
    padded = np.pad(wavelet.amplitude, margin)
    size = fast_length(2 * padded.size)
    spectrum = np.fft.rfft(padded, size) * attenuation(np.fft.rfftfreq(size, step), np.asarray(t_star))
    time = wavelet.time[0] + step * (np.arange(padded.size) - margin)
    return Wavelet(time, np.fft.irfft(spectrum, size)[: padded.size])
