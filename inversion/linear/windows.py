"""Long traces in overlapping windows, so that cost grows in proportion to length."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats, step_of
from ..batches.batch import Batch, Recording, Solution, concatenated
from .model_space import data_reach, top_frequency

# Lengths in periods of the highest frequency: 0.45 s and 0.1 s for the standard wavelet.
_WINDOW_PERIODS = 50
_OVERLAP_PERIODS = 11
_SHORTEST_WINDOW = 0.3  # s


def in_windows(batch: Batch, invert: Callable[[Batch], Solution], share: float = 1.0) -> Solution:
    """Invert a batch window by window, from the top down, and cross-fade the answers.

    Each window's recordings reach a little beyond its times. A diagnostic is the mean over the windows,
    which have a `share` of the usual length.
    """
    spans = list(_spans(batch, share))
    if len(spans) == 1:
        return invert(_window(batch, spans[0][0]))
    curves: dict[str, Floats] = {}
    diagnostics: dict[str, Floats] = {}
    for span, fade in spans:
        solution = invert(_window(batch, span))
        for name, values in solution.curves.items():
            if name not in curves:
                curves[name] = np.zeros((*values.shape[:-1], batch.time.size), values.dtype)
            curves[name][..., span] += values * fade
        for name, values in solution.diagnostics.items():
            diagnostics[name] = diagnostics.get(name, 0) + values
    means: dict[str, Floats] = {name: total / len(spans) for name, total in diagnostics.items()}
    return Solution(curves["log_properties"], means, {}, curves.get("moments"), curves.get("ps_time"))


def gather_by_gather(
    batch: Batch, invert: Callable[[Batch, Recording], Solution], is_reliable: Callable[[Solution], bool]
) -> Solution:
    """Run a method that fits PS times on each window of each gather, handing it the uncut PS recording.

    Each window starts from the time map corrected by the delay fitted in the window above, so the total
    error may exceed one window's search range. A window whose fit is not reliable, as where nothing
    reflects, leaves the correction unchanged.
    """

    def tracked(single: Batch) -> Solution:
        correction = np.zeros(single.time.size)

        def invert_window(window: Batch) -> Solution:
            first = int(np.searchsorted(single.time, window.time[0]))
            span = slice(first, first + window.time.size)
            solution = invert(
                replace(window, ps_time=window.ps_time + correction[first]), single.recordings[1]
            )
            assert solution.ps_time is not None
            if is_reliable(solution):
                found = solution.ps_time[0] - single.ps_time[span]
                correction[first:] = np.mean(found[window.time.size // 2 :])
            return solution

        return in_windows(single, invert_window)

    return concatenated([tracked(batch.single(index)) for index in range(batch.count)])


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
