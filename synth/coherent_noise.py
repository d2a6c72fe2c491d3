"""Noise that lines up from trace to trace: events with moveout, and PP reflections on the PS gather."""

import numpy as np

from ..geodata.arrays import Floats, step_of
from ..geodata.gather import Gather
from ..geodata.wavelet import Wavelet
from .angle_gathers import interface_times, logged_times, reflection_coefficients
from .earth import Earth
from .traces import form_traces

# In s. Events are drawn this far beyond the traces, so that every moveout sees the same ones.
_REACH = 1.0


def parabola(gather: Gather) -> Floats:
    """Return the square of each trace's angle or offset, over that of the farthest."""
    return (gather.positions / (np.abs(gather.positions).max() or 1)) ** 2


def draw_coherent_noise(gather: Gather, streams: list[np.random.Generator], moveout: float) -> Floats:
    """Return (draw, trace, time) random events of the gather's wavelets, the farthest `moveout` seconds late."""
    time, step = gather.samples, step_of(gather.samples)
    margin = int(_REACH / step)
    events = time[0] + step * np.arange(-margin, time.size + margin)
    strengths = np.stack([random.standard_normal(events.size) for random in streams])
    delayed = zip(moveout * parabola(gather), gather.wavelets, strict=True)
    return np.stack([form_traces(strengths, events + delay, pulse, time) for delay, pulse in delayed], axis=1)


def radial_pp(earth: Earth, angles: Floats, wavelet: Wavelet, time: Floats) -> Floats:
    """Return the horizontal motion of the PP primaries, sin θ times their traces, at any recorded times in s.

    P waves that arrive with the logs' PS waves come from deeper rock, for which the logs are repeated downward.
    """
    coefficients = reflection_coefficients(earth, "pp", angles[:, None]) * np.sin(np.radians(angles))[:, None]
    events, (top, base) = interface_times(earth, "pp"), logged_times(earth, "pp")
    reach = np.abs(wavelet.time).max()
    first, last = (int((end - top) // (base - top)) for end in (time[0] - reach, time[-1] + reach))
    traces = np.zeros((angles.size, time.size))
    for repeat in range(max(first, 0), last + 1):
        traces += form_traces(coefficients, events + repeat * (base - top), wavelet, time)
    return traces
