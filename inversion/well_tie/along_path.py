"""The traces along a deviated well, interpolated between CDPs along the dip of their events."""

import numpy as np

from ...geodata.arrays import Floats, Integers, step_of
from ...synth.resampling import resample

_WINDOW = 0.08  # s to each side, over which the dip is measured
_STEEPEST = 0.015  # s from one CDP to the next
_LAG_STEP = 0.00025  # s


def traces_along(gathers: Floats, time: Floats, around: Integers, weights: Floats) -> Floats:
    """Return one (angle, time) gather from (cdp, angle, time) `gathers`, given each time's neighbours.

    `around` and `weights` are by (time, corner). The nearest trace would be early or late by up to half the
    dip across a bin, and a plain mean would weaken the high frequencies. So the neighbours are first aligned.
    """
    if len(gathers) == 1:
        return gathers[0]
    stacks, result = np.nansum(gathers, axis=1), np.full(gathers.shape[1:], np.nan)
    for run in np.split(np.arange(time.size), np.flatnonzero(np.diff(around, axis=0).any(axis=1)) + 1):
        corners = around[run[0]]
        window = (time >= time[run[0]] - _WINDOW) & (time <= time[run[-1]] + _WINDOW)
        lags = _lags(stacks[corners][:, window], step_of(time), int(weights[run].sum(axis=0).argmax()))
        at_well = time[run] - weights[run] @ lags
        aligned = np.array(
            [resample(gathers[c], time, at_well + lag) for c, lag in zip(corners, lags, strict=True)]
        )
        live = weights[run].T[:, None] * np.isfinite(aligned)
        total = live.sum(axis=0)
        result[:, run] = np.nansum(live * aligned, axis=0) / np.where(total > 0, total, np.nan)
    return result


def _lags(traces: Floats, step: float, reference: int) -> Floats:
    """Return how late each trace is against one of them, in s, by cross-correlation."""
    size = 2 * traces.shape[1]
    spectra = np.fft.rfft(traces * np.hanning(traces.shape[1] + 2)[1:-1] ** 0.5, size)
    # In order of size, so that a dead trace gets no lag.
    lags = np.array(sorted(np.arange(-_STEEPEST, _STEEPEST, _LAG_STEP), key=abs))
    delays = np.exp(2j * np.pi * np.fft.rfftfreq(size, step)[:, None] * lags)
    return lags[((spectra * spectra[reference].conj()) @ delays).real.argmax(axis=1)]
