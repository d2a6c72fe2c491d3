"""Seeded Gaussian noise at an exact signal-to-noise ratio."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ..geodata.arrays import Floats, step_of
from ..geodata.gather import Gather
from .traces import convolve

Stream = Literal["pp", "ps", "wobble", "picks"]
_STREAMS: dict[Stream, int] = {"pp": 0, "ps": 1, "wobble": 2, "picks": 3}


def random_stream(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    """Return a generator that depends on nothing else: not on the SNR, the launcher or the order of jobs."""
    return np.random.default_rng([seed, _STREAMS[stream], index])


def draw_noise(
    gather: Gather, random: np.random.Generator, white: bool = False, correlation: float = 0
) -> Floats:
    """Return noise in the shape of a gather in time, filtered by its wavelets unless it is `white`.

    Traces n apart have a correlation of `correlation` to the power n.
    """
    shape = gather.traces.shape
    if white:
        return _across_traces(random.standard_normal(shape), correlation)
    step = step_of(gather.samples)
    half = int(max(np.abs(wavelet.time).max() for wavelet in gather.wavelets) / step)
    draws = _across_traces(random.standard_normal((*shape[:-1], shape[-1] + 2 * half)), correlation)
    lags = step * np.arange(-half, half + 1.0)
    filtered = [convolve(draws[..., i, :], wavelet.at(lags)) for i, wavelet in enumerate(gather.wavelets)]
    return np.stack(filtered, axis=-2)


def _across_traces(draws: Floats, correlation: float) -> Floats:
    for index in range(1, draws.shape[-2] if correlation else 0):
        draws[..., index, :] *= np.sqrt(1 - correlation**2)
        draws[..., index, :] += correlation * draws[..., index - 1, :]
    return draws


def add_noise(gather: Gather, noise: Floats, snr: float, interval: tuple[float, float]) -> Gather:
    """Return the gather with a `realisation` for each draw along the first axis of `noise`.

    Each draw is scaled so that the ratio of RMS amplitudes, over the live samples within `interval` (in
    the gather's own time, s), is exactly `snr`.
    """
    signal = gather.traces.values
    counted = np.isfinite(signal) & (gather.samples >= interval[0]) & (gather.samples <= interval[1])
    scale = np.sqrt(np.sum(signal[counted] ** 2) / np.sum(noise[:, counted] ** 2, axis=1)) / snr
    noisy = signal + noise * scale.reshape(-1, *[1] * signal.ndim)
    traces = gather.traces.expand_dims(realisation=np.arange(len(noise))).copy(data=noisy)
    return replace(gather, traces=traces)
