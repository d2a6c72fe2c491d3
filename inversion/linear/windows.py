"""Long traces in overlapping windows, so that cost grows in proportion to length."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats, step_of
from ..batches.batch import Batch, Recording, Solution
from .model_space import data_reach, top_frequency

# Lengths in periods of the highest frequency: 0.45 s and 0.1 s for the standard wavelet.
_WINDOW_PERIODS = 50
_OVERLAP_PERIODS = 11
_SHORTEST_WINDOW = 0.3  # s


def in_windows(batch: Batch, invert: Callable[[Batch], Solution], share: float = 1.0) -> Solution:
    """Invert a batch window by window, from the top down. The windows have a `share` of the usual length."""
    return cross_faded(batch, map(invert, windows_of(batch, share)), share)


def windows_of(batch: Batch, share: float = 1.0) -> list[Batch]:
    """Return the windows that a batch is inverted in, from the top down."""
    return [_window(batch, span) for span, _ in _spans(batch, share)]


def cross_faded(batch: Batch, solutions: Iterable[Solution], share: float = 1.0) -> Solution:
    """Join the solutions of a batch's windows.

    A diagnostic is the mean over the windows that have one. χ² is the largest, so that one bad window shows.
    """
    spans = list(_spans(batch, share))
    curves: dict[str, Floats] = {}
    diagnostics: dict[str, list[Floats]] = {}
    for (span, fade), solution in zip(spans, solutions, strict=True):
        if len(spans) == 1:
            return solution
        for name, values in solution.curves.items():
            if name not in curves:
                curves[name] = np.zeros((*values.shape[:-1], batch.time.size), values.dtype)
            # Windows draw independently, so it is the squares of their deviations' weights that must sum to 1.
            curves[name][..., span] += values * (
                np.sqrt(fade, dtype=values.dtype) if name == "deviations" else fade
            )
        for name, values in solution.diagnostics.items():
            diagnostics.setdefault(name, []).append(values)
    masked = {name: np.ma.masked_invalid(values) for name, values in diagnostics.items()}
    means = {
        name: (values.max(axis=0) if name == "chi_squared" else values.mean(axis=0)).filled(np.nan)
        for name, values in masked.items()
    }
    return Solution.of(curves, means)


def tracked_windows(
    single: Batch, invert: Callable[[Batch, Recording], tuple[Solution, bool]]
) -> Iterator[Solution]:
    """Run a method that fits PS times on each window of one gather, handing it the uncut PS recording.

    Each window starts from the time map corrected by the delay fitted in the window above, so the total
    error may exceed one window's search range. `invert` also says whether its fit is reliable. One that is
    not, as where nothing reflects, leaves the correction unchanged.
    """
    correction = 0.0
    for span, _ in _spans(single):
        window = _window(single, span)
        solution, is_reliable = invert(
            replace(window, ps_time=window.ps_time + correction), single.recordings[1]
        )
        if is_reliable and solution.ps_time is not None:
            correction = np.mean((solution.ps_time[0] - window.ps_time)[window.time.size // 2 :])
        yield solution


def _spans(batch: Batch, share: float = 1.0) -> Iterator[tuple[slice, Floats]]:
    """Yield each window's samples and its share of the answer at each of them."""
    size, periods = batch.time.size, share * _WINDOW_PERIODS
    duration = max(_SHORTEST_WINDOW, periods / top_frequency(batch))
    length = duration / step_of(batch.time)
    overlap = round(length * _OVERLAP_PERIODS / periods)
    count = max(1, round((size - overlap) / (length - overlap)))
    starts = np.linspace(0, size - overlap, count + 1).round().astype(int)
    rise = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / overlap) ** 2
    for index in range(count):
        span = slice(starts[index], starts[index + 1] + overlap)
        fade = np.ones(span.stop - span.start)
        if index > 0:
            fade[:overlap] = rise
        if index < count - 1:
            fade[-overlap:] = 1 - rise
        yield span, fade


def _window(batch: Batch, span: slice) -> Batch:
    window = batch.during(span)
    reach = window.time[[0, -1]] + data_reach(window) * np.array([-1, 1])
    recordings = (
        recording.between(*window.own_time(recording.mode, reach)) for recording in batch.recordings
    )
    return replace(window, recordings=tuple(recordings))
