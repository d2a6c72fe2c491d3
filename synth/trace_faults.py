"""Faults that act on a clean gather: the contract, and the built-in ones."""

from collections.abc import Mapping
from typing import Annotated, Literal, Protocol, runtime_checkable

import numpy as np
from pydantic import Field

from ..geodata.arrays import Floats
from ..geodata.gather import MODES, Gather, Mode
from ..geodata.plugin_calls import broken, calling
from ..geodata.settings import NotNegative, Number, Positive, Several, Share, settings
from .noise import draw_noise, named_stream
from .resampling import delayed

Modes = Several[Literal["pp", "ps"]]


@runtime_checkable
class Fault(Protocol):
    """A change to one noise-free gather, which the backends are not told of."""

    def apply(self, gather: Gather, mode: Mode, rng: np.random.Generator, /) -> Gather:
        """Return the gather with other amplitudes on the same axes. NaN marks a missing sample."""
        ...


@settings
class Statics:
    """Delay each trace by its own random time.

    Parameters
    ----------
    rms_ms
        The RMS of the Gaussian delays, in ms and at most 100.
    modes
        The modes that it acts on.
    """

    rms_ms: Annotated[NotNegative, Field(le=100)] = 2.0
    modes: Modes = MODES

    def apply(self, gather: Gather, mode: Mode, rng: np.random.Generator) -> Gather:
        """Return the gather with Gaussian delays."""
        delays = rng.standard_normal(gather.positions.size) * self.rms_ms / 1000
        if mode not in self.modes or not self.rms_ms:
            return gather
        pairs = zip(gather.traces.values, delays, strict=True)
        return gather.with_values([delayed(trace, gather.samples, delay) for trace, delay in pairs])


@settings
class Bursts:
    """Add a short burst of strong noise to some traces.

    Parameters
    ----------
    share
        The share of the traces that get a burst, which is in the wavelet's band.
    strength
        The RMS at a burst's middle, over the gather's.
    length_ms
        A burst's length, in ms.
    modes
        The modes that it acts on.
    """

    share: Share = 0.3
    strength: NotNegative = 5.0
    length_ms: Positive = 60.0
    modes: Modes = MODES

    def apply(self, gather: Gather, mode: Mode, rng: np.random.Generator) -> Gather:
        """Return the gather with noise in its wavelet's band, under a Hann taper at a random time."""
        values, time = gather.traces.values, gather.samples
        hit, noise = _chosen(self.share, len(values), rng), draw_noise(gather, [rng])[0]
        lags = (time - rng.uniform(time[0], time[-1], (len(values), 1))) / (self.length_ms / 1000)
        taper = np.where(np.abs(lags) < 0.5, np.cos(np.pi * lags) ** 2, 0) * hit[:, None]
        level = self.strength * np.sqrt(np.nanmean(values**2) / np.mean(noise**2))
        return gather.with_values(values + level * taper * noise) if mode in self.modes else gather


@settings
class DeadTraces:
    """Lose some traces at random.

    Parameters
    ----------
    share
        The share of the traces that is missing.
    modes
        The modes that it acts on.
    """

    share: Annotated[Number, Field(ge=0, lt=1)] = 0.15
    modes: Modes = MODES

    def apply(self, gather: Gather, mode: Mode, rng: np.random.Generator) -> Gather:
        """Return the gather with NaN for those traces. One trace at least stays."""
        values = gather.traces.values
        dead = _chosen(self.share, len(values), rng, most=len(values) - 1)
        return gather.with_values(np.where(dead[:, None], np.nan, values)) if mode in self.modes else gather


BUILT_IN_FAULTS = {"statics": Statics, "bursts": Bursts, "dead_traces": DeadTraces}


def _chosen(share: float, count: int, rng: np.random.Generator, most: float = np.inf) -> np.ndarray:
    """Return a mask of a share of some traces, rounded up or down at random. A larger share only adds to it."""
    return rng.permutation(count) < min(int(share * count + rng.uniform()), most)


def with_faults(clean: Gather, mode: Mode, faults: Mapping[str, Fault], seed: int, draw: int) -> Floats:
    """Return the (trace, time) amplitudes after each fault in turn. What was muted stays muted."""
    values = clean.traces.values
    for name, fault in faults.items():
        key, given = f"faults.{name}", clean.with_values(values.copy())
        with calling(key, fault):
            found = fault.apply(given, mode, named_stream(seed, f"fault_{mode}", name, draw))
        remedy = "Return gather.with_values(values), on the axes that apply was given."
        if not isinstance(found, Gather):
            raise broken(key, fault, f"returned a {type(found).__name__}, not a Gather", remedy)
        if found.traces.shape != values.shape:
            raise broken(
                key, fault, f"returned traces of shape {found.traces.shape}, not {values.shape}", remedy
            )
        if not (np.allclose(found.samples, clean.samples) and np.allclose(found.positions, clean.positions)):
            raise broken(key, fault, "changed the gather's axes", remedy)
        values = found.traces.values + 0 * clean.traces.values
        if np.isinf(values).any() or np.isnan(values).all():
            cause = "returned amplitudes that are infinite, or all NaN"
            raise broken(key, fault, cause, "Use NaN for the missing samples only.")
    return values
