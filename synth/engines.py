"""Modelling engines: the contract, and the built-in ones.

An engine's attribute `widest_angle` refuses studies of wider angles.
"""

import hashlib
import warnings
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, step_of
from ..geodata.gather import Gather, Mode
from ..geodata.plugin_calls import broken, calling
from ..geodata.units import axis
from ..geodata.wavelet import Wavelet
from .angle_gathers import angle_gather, logged_times, recording_times
from .earth import Earth
from .full_wave import WIDEST_ANGLE, full_wave_gather
from .kennett import Effects
from .resampling import resample

ENGINE_KEY = "physics.engine"
_MOST_KEPT = 16
_recent: dict[
    object, tuple[xr.DataArray, list[Warning | str]]
] = {}  # the built-in engines' traces and warnings


@runtime_checkable
class Engine(Protocol):
    """A way to model a noise-free angle gather.

    It may also have `widest_angle`, in degrees. A study that goes beyond that is refused before any work.
    """

    def gather(self, earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet, step: float, /) -> Gather:
        """Return (angle, time) traces in the mode's own time, sampled every `step` s, across the logs at least."""
        ...


@dataclass(frozen=True)
class Primaries:
    """Exact Zoeppritz reflections of each interface, and nothing else."""

    def gather(self, earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet, step: float) -> Gather:
        """Return `angle_gather`."""
        return angle_gather(earth, mode, angles, wavelet, step)


@dataclass(frozen=True)
class FullWave:
    """Primaries with multiples, conversions and losses."""

    effects: Effects = field(default_factory=Effects)
    widest_angle = WIDEST_ANGLE

    def gather(self, earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet, step: float) -> Gather:
        """Return `full_wave_gather`."""
        return full_wave_gather(earth, mode, angles, wavelet, step, self.effects)


def engine_gather(
    engine: Engine, earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet, step: float
) -> Gather:
    """Return an engine's amplitudes on the usual times, with zeros where its own traces are shorter."""
    if not isinstance(engine, Primaries | FullWave):
        return _checked_gather(engine, earth, mode, angles, wavelet, step)
    # A sweep of noise, faults or backends models the same gathers in every job.
    arrays = [*(one.values for one in earth.logs.variables.values()), angles, wavelet.time, wavelet.amplitude]
    key = (
        engine,
        mode,
        step,
        tuple(earth.logs.variables),
        hashlib.sha256(b"".join(a.tobytes() for a in arrays)).digest(),
    )
    if (kept := _recent.pop(key, None)) is None:
        with warnings.catch_warnings(record=True, action="always") as caught:
            gather = _checked_gather(engine, earth, mode, angles, wavelet, step)
        kept = gather.traces, [one.message for one in caught]
    _recent[key] = kept
    for old in list(_recent)[:-_MOST_KEPT]:
        _recent.pop(old, None)
    for message in kept[1]:
        warnings.warn(message, stacklevel=2)
    return Gather(kept[0].copy(), wavelet)


def _checked_gather(
    engine: Engine, earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet, step: float
) -> Gather:
    with calling(ENGINE_KEY, engine):
        # Copies, so that an engine cannot change the truth that is scored.
        found = engine.gather(deepcopy(earth), mode, angles.copy(), deepcopy(wavelet), step)
    remedy = "Return make_gather(values, angles, time, wavelet), with values of shape (angle, time)."
    if not isinstance(found, Gather):
        raise broken(ENGINE_KEY, engine, f"returned a {type(found).__name__}, not a Gather", remedy)
    values, own = found.traces.values, found.samples
    if found.traces.dims != ("angle", "time") or len(values) != angles.size:
        raise broken(ENGINE_KEY, engine, f"returned {found!r} for {angles.size} angles", remedy)
    if not np.allclose(found.positions, angles):
        raise broken(ENGINE_KEY, engine, "returned other angles than it was given", remedy)
    if np.isinf(values).any() or np.isnan(values).all():
        raise broken(ENGINE_KEY, engine, "returned amplitudes that are infinite, or all NaN", remedy)
    top, base = logged_times(earth, mode)
    if own[0] > top + step or own[-1] < base - step or step_of(own) > 1.001 * step:
        cause = f"returned {own[0]:g} to {own[-1]:g} s in steps of {step_of(own):g} s"
        wanted = f"Cover the logs' {top:g} to {base:g} s of {mode.upper()} time, in steps of {step:g} s."
        raise broken(ENGINE_KEY, engine, cause, wanted)
    time = recording_times(earth, mode, step)
    if own.shape != time.shape or not np.allclose(own, time, rtol=0, atol=1e-9):
        values = np.where((time < own[0]) | (time > own[-1]), 0, resample(values, own, time))
    coords = axis("angle", angles) | axis("time", time)
    return Gather(xr.DataArray(values, coords, ("angle", "time"), mode, {"units": "1"}), wavelet)
