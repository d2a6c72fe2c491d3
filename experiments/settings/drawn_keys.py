"""Keys whose values are drawn at random from ranges, for each well and seed."""

import zlib
from collections.abc import Mapping

import numpy as np

from ...geodata.errors import InputError
from ...synth.noise import random_stream
from .dotted_keys import as_typed, flatten
from .plugins import with_keys

Ranges = tuple[tuple[float, float], ...]
_SECTIONS = ("noise", "faults", "physics", "registration", "background")


def changed_ranges(
    study: object, current: Mapping[str, Ranges], changes: Mapping[str, object]
) -> dict[str, Ranges]:
    """Apply the keys under `drawn`, whose own value is under "". None stops a key, or all, from being drawn."""
    whole = changes.get("", {})
    given = flatten(whole) if isinstance(whole, Mapping) else {"": whole}
    given |= flatten({key: value for key, value in changes.items() if key})
    ranges = {} if whole is None else dict(current)
    for key, value in given.items():
        ranges.pop(key, None)
        if value is not None:
            ranges[key] = _checked_ranges(key, value)
            for limit in np.ravel(ranges[key]).tolist():
                with_keys(study, {key: limit}, "drawn.")
    return ranges


def _checked_ranges(key: str, value: object) -> Ranges:
    """Return `[low,high]`, or a list of such ranges, as a tuple of them."""
    if key.partition(".")[0] not in _SECTIONS or "." not in key:
        raise InputError(
            f"drawn{'.' * bool(key)}{key} cannot be drawn. Write drawn.KEY=[low,high], for a key of "
            f"{', '.join(_SECTIONS)}."
        )
    try:
        ranges = np.atleast_2d(np.array(value, dtype=float))
    except (TypeError, ValueError):
        ranges = np.zeros((0, 0))
    if ranges.shape[1:] != (2,) or not np.isfinite(ranges).all() or (ranges[:, 0] > ranges[:, 1]).any():
        raise InputError(
            f"drawn.{key}={as_typed(value)} is no range. Write [low,high], or [[low,high],[low,high]] for "
            "either of two."
        )
    return tuple((low, high) for low, high in ranges.tolist())


def drawn_values(drawn: Mapping[str, Ranges], seed: int) -> dict[str, float]:
    """Return a value for each key: uniform within one of its ranges, each as likely. No key affects another's."""
    values = {}
    for key, ranges in drawn.items():
        random = random_stream(seed, "drawn", zlib.crc32(key.encode()))
        values[key] = float(random.uniform(*ranges[random.integers(len(ranges))]))
    return values
