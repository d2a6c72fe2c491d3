"""Mutes that a file does not mark: zeros within a trace, and what a later filter has left of them."""

import numpy as np

from .arrays import Floats, Mask

_BLOCK = 10  # samples
# Shares of a trace's strong power, after differencing. A mute has blocks below the first, and its edge, which a
# filter smears over a few more, stays below the second.
_SILENT, _FAINT, _EDGE_BLOCKS = 2e-4, 1e-2, 4
_LEAST_SILENT_BLOCKS = 3
_ABRUPT = 0.02  # of the trace's RMS, beside a run of zeros
_SHORTEST_INTEGER_RUN = 8  # samples: fewer zeros come by chance in data that were stored as integers


def without_mutes(traces: Floats) -> Floats:
    """Return (…, sample) traces with NaN wherever they were plainly muted. The array may be changed in place."""
    rows = traces.reshape(-1, traces.shape[-1])
    for row in np.flatnonzero((rows == 0).any(axis=1)):
        rows[row, _cut_out(rows[row])] = np.nan
    if (count := (rows.shape[1] - 1) // _BLOCK) > 4 * _LEAST_SILENT_BLOCKS:
        # Differencing removes the long, slow tail that a low-cut filter leaks into a mute.
        steps = np.diff(rows[:, : count * _BLOCK + 1]).reshape(len(rows), count, _BLOCK)
        power = np.nan_to_num(np.vecdot(steps, steps))
        strong = np.partition(power, -(1 + count // 10), axis=1)[:, -(1 + count // 10), None]
        is_faint = np.minimum(power[:, 1], power[:, -2]) < _FAINT * strong[:, 0]
        for row in np.flatnonzero(is_faint):
            top, base = (_muted_blocks(power[row, ::side] / strong[row]) for side in (1, -1))
            rows[row, : top * _BLOCK] = np.nan
            rows[row, (count - base) * _BLOCK + 1 if base else rows.shape[1] :] = np.nan
    return rows.reshape(traces.shape)


def _cut_out(trace: Floats) -> Mask:
    """Return the runs of zeros that begin or end abruptly. The silence between modelled wavelets does not."""
    edges = np.flatnonzero(np.diff(trace == 0, prepend=False, append=False)).reshape(-1, 2)
    size, muted = np.abs(np.nan_to_num(trace)), np.zeros(trace.size, bool)
    least = _ABRUPT * np.sqrt(np.mean(size**2))
    shortest = 2 if (size % 1).any() else _SHORTEST_INTEGER_RUN
    for start, stop in edges[np.diff(edges)[:, 0] >= shortest]:
        muted[start:stop] = size[max(start - 2, 0) : stop + 2].max() > least
    return muted


def _muted_blocks(power: Floats) -> int:
    """Return how many of a trace's first blocks are muted, given their shares of its strong power."""
    faint = int(np.argmax(power >= _FAINT))
    silent = np.flatnonzero(power[:faint] < _SILENT)
    if np.count_nonzero(power[silent]) < _LEAST_SILENT_BLOCKS:
        return 0
    return min(faint + 1, int(silent[-1]) + 1 + _EDGE_BLOCKS)  # the edge lies within the first strong block
