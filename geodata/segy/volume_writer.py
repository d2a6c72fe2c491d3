"""Writing a property or gathers as SEG-Y, with the geometry of the volume that it came from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ..arrays import Floats, Integers
from ..files import atomic
from . import fields
from .output import file_header, stored_axis, write_traces
from .places import Places
from .volume import Volume

_LAYOUT = (
    "IEEE FLOATS. ZERO MEANS NO VALUE.",
    "BYTES 21-24: CDP. BYTES 189-192: INLINE. BYTES 193-196: CROSSLINE.",
    "BYTES 181-188 AND 73-80: X AND Y, WITH THE SCALAR IN 71-72.",
    "BYTES 109-110: START TIME, MS, WITH THE SCALAR IN 215-216.",
)


def write_volume(
    path: Path,
    like: Volume,
    time: Floats,
    chunks: Iterable[Floats],
    description: Sequence[str],
    chosen: Integers | slice = slice(None),
    angles: Floats | None = None,
) -> None:
    """Write the `chosen` of `like.locations`, from consecutive (location, [angle,] time) chunks.

    `time` is in s. The `angles` of gathers are rounded into the offset field. NaN samples become zeros.
    The write is atomic.
    """
    fold, axis = 1 if angles is None else angles.size, stored_axis(time * 1000)
    columns = [(byte, np.repeat(values[chosen], fold)) for byte, values in _geometry(like.places)]
    count, done = columns[0][1].size, 0
    if angles is not None:
        for byte, values in ((fields.OFFSET, np.rint(angles)), (fields.CDP_TRACE, np.arange(1, fold + 1))):
            columns.append((byte, np.resize(values.astype(np.int32), count)))
    with atomic(path) as scratch, scratch.open("wb") as file:
        file.write(file_header([*description, *_LAYOUT], axis, fold, feet=like.files[0].unit != 1))
        for chunk in (chunk.reshape(-1, chunk.shape[-1]) for chunk in chunks):
            if chunk.shape[1:] != time.shape or done + len(chunk) > count:
                raise ValueError(f"A chunk of {chunk.shape} after {done} traces overruns {count, time.size}.")
            write_traces(file, chunk, axis, done, columns)
            done += len(chunk)
        if done != count:
            raise ValueError(f"The chunks hold {done} traces of {count}.")


def _geometry(places: Places) -> list[tuple[int, Integers]]:
    """Return header bytes with their values. A line with no grid becomes inline 1, as 3-D readers need."""
    x, y = (np.rint(fields.scaled(v, -places.scalar)).astype(np.int32) for v in (places.x, places.y))
    has_grid = places.inline.any() or places.crossline.any()
    return [
        (fields.CDP, places.cdp if places.cdp.any() else places.labels),
        (fields.INLINE, places.inline if has_grid else np.ones_like(places.labels)),
        (fields.CROSSLINE, places.crossline if has_grid else places.labels),
        (fields.COORDINATE_SCALAR, places.scalar),
        (fields.COORDINATE_UNITS, places.units),
        (fields.CDP_X, x),
        (fields.CDP_Y, y),
        (fields.SOURCE_X, x),
        (fields.SOURCE_Y, y),
    ]
