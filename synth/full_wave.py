"""Angle gathers with transmission loss, internal multiples, mode conversions and attenuation."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Floats, step_of
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode
from ..geodata.wavelet import Wavelet
from .angle_gathers import angle_gather, interface_times
from .attenuation import attenuation
from .earth import Earth
from .kennett import Effects
from .plane_waves import PlaneWaves, plane_waves, returned_energy
from .traces import fast_length, form_traces
from .zoeppritz import interfaces, zoeppritz

WIDEST_ANGLE = 60.0  # degrees
_T_STAR_GROWTH = 0.06  # between neighbouring wavelets; interpolating them errs by about 0.1%


def full_wave_gather(
    earth: Earth, mode: Mode, angles: ArrayLike, wavelet: Wavelet, step: float, effects: Effects | None = None
) -> Gather:
    """Model a noise-free gather like `angle_gather`'s, with the chosen effects of the layers on each other.

    The primaries are formed by angle. The reflectivity method, which works at constant slowness, gives
    what the effects add to them. `angles` go up to `WIDEST_ANGLE`.
    """
    gather = angle_gather(earth, mode, angles, wavelet, step)
    effects, time, traces = effects or Effects(), gather.samples, gather.traces.values
    waves = plane_waves(earth, mode, gather.positions, wavelet)
    if np.isfinite([effects.qp, effects.qs]).any():
        traces = _attenuated_primaries(earth, waves, effects, wavelet, time)
    plain = replace(effects, transmission=False, multiples=False, conversions=False)
    if effects == plain:
        return gather.with_values(traces)
    full, primaries = waves.impulse_responses(effects), waves.impulse_responses(plain)
    if not effects.transmission and not returned_energy(full) < 1 + returned_energy(primaries):
        raise InputError(
            "physics.transmission=false makes energy at each interface, and in this well the waves grow "
            "without bound. Turn it on, or turn physics.multiples and physics.conversions off too."
        )
    return gather.with_values(traces + waves.traces(full - primaries, wavelet, time))


def _attenuated_primaries(
    earth: Earth, waves: PlaneWaves, effects: Effects, wavelet: Wavelet, time: Floats
) -> Floats:
    """Share each reflection between the two wavelets, of a series, whose t* is nearest to its own."""
    upper, lower = interfaces(earth.curve("vp"), earth.curve("vs"), earth.curve("rho"))
    coefficients = zoeppritz(upper, lower, waves.angles[:, None])[0 if waves.mode == "pp" else 1]
    arrival = interface_times(earth, waves.mode)
    t_star = waves.t_star(effects, arrival, earth.curve("vp")[:-1])
    # The wavelet changes ever more slowly as its high frequencies go.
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
