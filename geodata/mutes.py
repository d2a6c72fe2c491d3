"""Mutes that a file does not mark: zeros within a trace, and what a later filter has left of them."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from .arrays import Floats, Mask

_BLOCK = 10  # samples
# Shares of a trace's strong power. Within the data's own band, a mute is more silent than any noise. Its edge,
# which a filter smears over a few blocks, is faint.
_SILENT, _FAINT, _EDGE_BLOCKS = 1e-7, 1e-2, 7
_LEAST_SILENT_BLOCKS = 2
_QUIET = 1e-3  # the most that a silent block holds outside that band
_MUTED_BESIDE = 1e-3  # of the power of the gather's other traces
_ABRUPT = 0.02  # of the trace's RMS, beside a run of zeros
_SHORTEST_INTEGER_RUN = 8  # samples: fewer zeros come by chance in data that were stored as integers


def without_mutes(traces: Floats) -> Floats:
    """Return (…, sample) traces with NaN wherever they were plainly muted. The array may be changed in place."""
    rows = traces.reshape(-1, traces.shape[-1])
    for row in np.flatnonzero((rows == 0).any(axis=1)):
        rows[row, _cut_out(rows[row])] = np.nan
    if (rows.shape[1] - 1) // _BLOCK > 2 * _EDGE_BLOCKS:
        # Differencing removes most of the long, slow tail that a low-cut filter leaks into a mute.
        steps = np.nan_to_num(np.diff(rows))
        power = _block_power(steps)
        for row in np.flatnonzero(_may_start_muted(power) | _may_start_muted(power[:, ::-1])):
            in_band = _block_power(_at_dominant_frequency(steps[row]))
            top, base = (_muted_blocks(power[row, ::side], in_band[::side]) for side in (1, -1))
            rows[row, : top * _BLOCK] = np.nan
            rows[row, (in_band.size - base) * _BLOCK + 1 if base else rows.shape[1] :] = np.nan
    return rows.reshape(traces.shape)


def longest_silence(gather: Floats) -> tuple[int, int, int]:
    """Return the trace, first sample and length of the longest stretch that is silent beside the other traces.

    In one trace alone, a mute under a sharp filter's ringing cannot be told from quiet rock.
    """
    if gather.shape[1] < _BLOCK:
        return 0, 0, 0
    power = _block_power(np.nan_to_num(gather))
    is_live = np.isfinite(gather[:, : power.shape[1] * _BLOCK]).reshape(*power.shape, _BLOCK).all(axis=2)
    others = np.max(power * is_live * np.nan_to_num(gather).any(axis=1, keepdims=True), axis=0)
    # Power varies much from block to block, so each is compared with the level of a few.
    others = uniform_filter1d(others, _EDGE_BLOCKS)
    silent = is_live & (power < _MUTED_BESIDE * others) & (others > _FAINT)
    edges = np.argwhere(np.diff(silent, prepend=False, append=False)).reshape(-1, 2, 2)
    runs = [(trace, _BLOCK * start, _BLOCK * (stop - start)) for (trace, start), (_, stop) in edges.tolist()]
    return max(runs, key=lambda run: run[2], default=(0, 0, 0))


def _cut_out(trace: Floats) -> Mask:
    """Return the runs of zeros that begin or end abruptly. The silence between modelled wavelets does not."""
    edges = np.flatnonzero(np.diff(trace == 0, prepend=False, append=False)).reshape(-1, 2)
    size, muted = np.abs(np.nan_to_num(trace)), np.zeros(trace.size, bool)
    least = _ABRUPT * np.sqrt(np.mean(size**2))
    shortest = 2 if (size % 1).any() else _SHORTEST_INTEGER_RUN
    for start, stop in edges[np.diff(edges)[:, 0] >= shortest]:
        muted[start:stop] = size[max(start - 2, 0) : stop + 2].max() > least
    return muted


def _block_power(traces: Floats) -> Floats:
    """Return the power of each block of (…, sample) traces, over that of the trace's strong blocks."""
    count = traces.shape[-1] // _BLOCK
    blocks = traces[..., : count * _BLOCK].reshape(*traces.shape[:-1], count, _BLOCK)
    power = np.vecdot(blocks, blocks)
    strong = np.partition(power, -(1 + count // 10))[..., -(1 + count // 10), None]
    return np.divide(power, strong, out=np.ones_like(power), where=strong > 0)


def _at_dominant_frequency(trace: Floats) -> Floats:
    """Return the envelope of a trace within a narrow band about its dominant frequency."""
    trace = trace.astype(float)
    turn = np.arccos(np.clip(trace[1:] @ trace[:-1] / (trace @ trace), -1, 0.999))  # radians a sample
    width = np.pi / turn
    lags = np.arange(-int(5 * width), int(5 * width) + 1)
    kernel = np.exp(1j * turn * lags - (lags / width) ** 2 / 2)
    return np.abs(np.convolve(trace, kernel)[lags.size // 2 :][: trace.size])


def _may_start_muted(power: Floats) -> Mask:
    """Return which traces start quietly enough to be examined one by one. Few noisy ones do."""
    is_leading = np.logical_and.accumulate(power < _FAINT, axis=1)
    return np.count_nonzero(is_leading & (power < _QUIET), axis=1) >= _LEAST_SILENT_BLOCKS


def _muted_blocks(power: Floats, in_band: Floats) -> int:
    """Return how many of a trace's first blocks are muted, given their `_block_power` in all and in the band."""
    strong = int(np.argmax(power >= _FAINT))
    silent = (in_band < _SILENT)[:strong]
    if np.count_nonzero(power[:strong][silent]) < _LEAST_SILENT_BLOCKS:
        return 0
    start = int(np.argmax(silent))
    stop = start + int(np.argmin(np.r_[silent[start:], False]))
    # A mute's edge lies within the first strong block. Anything faint that lasts longer than an edge is data.
    return strong + 1 if strong - stop <= _EDGE_BLOCKS else stop
