"""Timing that a busy machine disturbs as little as possible."""

import timeit
from collections.abc import Callable


def best_seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """Return the shortest of several runs."""
    return min(timeit.repeat(work, number=1, repeat=repeats))
