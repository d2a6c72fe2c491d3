"""Detection of a curve that is stuck at one value, or filled by a straight line, within a measured log.

A stuck or straight stretch counts only in a curve that is rough elsewhere, as a measured one is. Blocky, smooth and
constant curves are taken to be made up, and are read whole. If you put a uniform bed into a measured log, set
`well.max_flat=null`. A straight stretch that slopes is not detected where the rounding is as coarse as the rock's
own variation, as in a density with two decimals.
"""

import numpy as np

from ..arrays import Floats, Integers, Mask

_FEWEST_SAMPLES = 8
_MOST_PROBES = 16
_SINGLE_PRECISION = 1e-6
_BEND_LENGTH = 10.0  # m
# A measured log turns, from rising to falling or back, every metre or so. These are the most metres to a turn at
# which a curve still counts as measured: where another curve turns while it is flat, and where none does.
_TURN_SPACING_ALONE, _TURN_SPACING_TOGETHER = 10.0, 3.0
_COARSE_TURN_SPACING = 2.5  # samples


def flat_runs(depth: Floats, logs: dict[str, Floats], shortest: float) -> dict[str, Mask]:
    """Return where each curve is straight for `shortest` metres or more, though it is rough elsewhere.

    Blocky and smooth logs are made up, and have no such faults. Values are in SI, with NaN for bad samples.
    """
    if depth.size < _FEWEST_SAMPLES:
        return {name: np.zeros(depth.size, dtype=bool) for name in logs}
    # A sonic may have been filled as velocity or as slowness.
    windows = {
        name: np.c_[
            _straight_windows(depth, values, shortest), _straight_windows(depth, 1 / values, shortest)
        ]
        for name, values in logs.items()
    }
    straight = {name: _covered(first, last, depth.size) for name, (first, last) in windows.items()}
    rests = {name: np.where(straight[name], np.nan, values) for name, values in logs.items()}
    turns = {name: _turns(rest) for name, rest in rests.items()}
    any_turn = np.any(list(turns.values()), axis=0)
    least = _COARSE_TURN_SPACING * np.median(np.diff(depth))
    found = {}
    for name, marked in straight.items():
        run = np.cumsum(~marked)
        # At the ends of a bed every curve turns.
        inner = _covered(windows[name][0] + 2, windows[name][1] - 2, depth.size)
        is_alone = np.bincount(run, any_turn & inner)[run] > 1
        widest = np.maximum(np.where(is_alone, _TURN_SPACING_ALONE, _TURN_SPACING_TOGETHER), least)
        found[name] = marked & (_turn_spacing(depth, rests[name], turns[name]) <= widest)
    return found


def _turns(values: Floats) -> Mask:
    """Return where a curve starts to fall after rising, or to rise after falling."""
    steps = np.diff(values)
    rows = np.flatnonzero(steps != 0)
    turns = np.zeros(values.size, dtype=bool)
    turns[rows[1:]] = np.sign(steps[rows[1:]]) * np.sign(steps[rows[:-1]]) < 0
    return turns


def _turn_spacing(depth: Floats, values: Floats, turns: Mask) -> float:
    """Return the mean distance between a curve's turns, in m, or infinity if it is blocky or hardly turns."""
    steps = np.diff(values)
    known = np.isfinite(steps)
    if turns.sum() < 5 or np.count_nonzero(steps[known]) <= 0.55 * known.sum():
        return np.inf
    return float(np.median(np.diff(depth)[known]) * known.sum() / turns.sum())


def _straight_windows(depth: Floats, values: Floats, shortest: float) -> Integers:
    """Return the first and last row of each window of `shortest` metres that lies on the line between its ends."""
    tolerance = _tolerance(depth, values)
    first = np.arange(depth.size)
    last = np.maximum(np.searchsorted(depth, depth + shortest - 1e-6), first + _FEWEST_SAMPLES - 1)
    first, last = first[last < depth.size], last[last < depth.size]
    # Probes follow a window's trend, and this count of kinks and nulls covers the samples between them.
    kinks = np.cumsum(np.r_[0, ~(np.abs(np.diff(values, 2)) <= _kink_limit(depth, values, tolerance)), 0])
    unbroken = kinks[last - 1] == kinks[first]
    first, last = first[unbroken], last[unbroken]
    for share in np.arange(1, _MOST_PROBES) / _MOST_PROBES:
        probe = first + np.round(share * (last - first)).astype(int)
        along = (depth[probe] - depth[first]) / (depth[last] - depth[first])
        on_line = np.abs(values[probe] - values[first] - along * (values[last] - values[first])) <= tolerance
        first, last = first[on_line], last[on_line]
    return np.array([first, last])


def _covered(first: Integers, last: Integers, size: int) -> Mask:
    edges = np.bincount(first, minlength=size + 1) - np.bincount(last + 1, minlength=size + 1)
    return np.cumsum(edges)[:-1] > 0


def _kink_limit(depth: Floats, values: Floats, tolerance: float) -> Floats:
    """Return the largest second difference of a straight line, which uneven steps add to."""
    return 4 * tolerance + np.abs(np.diff(depth, 2) * np.diff(values)[1:] / np.diff(depth)[1:])


def _tolerance(depth: Floats, values: Floats) -> float:
    """Return how far a filled curve may be from a line: its rounding, if that is far below its usual bends."""
    known = np.isfinite(values)
    levels = np.unique(values[known])
    if levels.size < 2:
        return 0.0
    depth, values = depth[known], values[known]
    noise = _SINGLE_PRECISION * float(np.median(values))
    around = [np.interp(depth + side * _BEND_LENGTH / 2, depth, values) for side in (-1, 1)]
    bends = np.abs(values - np.mean(around, axis=0))
    rounding = 1.01 * float(np.diff(levels).min()) + noise
    bend = float(np.median(bends[bends > rounding])) if (bends > rounding).any() else 0.0
    return max(noise, bend / 200, min(rounding, bend / 12))
