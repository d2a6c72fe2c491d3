"""Writing a property or gathers as SEG-Y, with the geometry of the volume that it came from.

Files are written as revision 1, big-endian, with IEEE samples and an EBCDIC text header that says what they hold.
NaN is written as zero. The input's extra headers and trailers are not copied.

A property volume has one trace for each location. The input's CDP, inline and crossline numbers, coordinates and
scalar go at the standard bytes, and a line with no grid numbers becomes inline 1. The volume is written as revision
2 only if it has over 32,767 samples, or an interval that revision 1 cannot hold, such as 62.5 µs. If the start is
not a whole millisecond, a few zero samples are put first, so that every sample keeps its time. Where no sample
falls on one, the time scalar is used, with a warning, because segysak and OpendTect ignore it. Minus the start also
goes in bytes 105–106, where OpendTect puts it for Petrel and Hampson-Russell; we have not tried those two.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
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


@contextmanager
def volume_writer(
    path: Path,
    like: Volume,
    time: Floats,
    description: Sequence[str],
    chosen: Integers | None = None,
    angles: Floats | None = None,
) -> Iterator[Callable[[Floats], None]]:
    """Yield a function that appends (location, [angle,] time) values for the `chosen` of `like.locations`.

    `time` is in s. The `angles` of gathers are rounded into the offset field. NaN samples become zeros.
    The file gets its name only if every location is written.
    """
    axis, geometry, fold, in_gather = stored_axis(time * 1000), _geometry(like.places), 1, []
    if angles is not None:
        fold = angles.size
        in_gather = [(fields.OFFSET, np.rint(angles)), (fields.CDP_TRACE, np.arange(1, fold + 1))]
    places, done = np.arange(like.places.labels.size) if chosen is None else chosen, 0

    def append(values: Floats) -> None:
        nonlocal done
        own = places[done : done + len(values)]
        columns = [(byte, np.repeat(column[own], fold)) for byte, column in geometry]
        columns += [(byte, np.tile(column.astype(np.int32), own.size)) for byte, column in in_gather]
        write_traces(file, values.reshape(own.size * fold, time.size), axis, done * fold, columns)
        done += own.size

    with atomic(path) as scratch, scratch.open("wb") as file:
        file.write(file_header([*description, *_LAYOUT], axis, fold, feet=like.files[0].unit != 1))
        yield append
        if done != places.size:
            raise ValueError(f"The chunks hold {done} traces for {places.size} locations.")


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
