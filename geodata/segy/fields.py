"""The fields of a SEG-Y trace header, and whole traces as NumPy records."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from segyio.tracefield import keys

from ..arrays import Floats, Integers

Records = NDArray[np.void]

HEADER_BYTES = 240

SEQUENCE, FILE_SEQUENCE, CDP, CDP_TRACE, TRACE_ID, OFFSET = 1, 5, 21, 25, 29, 37
RECEIVER_ELEVATION, ELEVATION_SCALAR, COORDINATE_SCALAR = 41, 69, 71
SOURCE_X, SOURCE_Y, RECEIVER_X, RECEIVER_Y, COORDINATE_UNITS = 73, 77, 81, 85, 89
DELAY, MUTE_START, MUTE_END, SAMPLE_COUNT, SAMPLE_INTERVAL = 109, 111, 113, 115, 117
CDP_X, CDP_Y, INLINE, CROSSLINE, TIME_SCALAR = 181, 185, 189, 193, 215

NAMES: dict[int, str] = {byte: name for name, byte in keys.items()}
_WIDTHS = {byte: following - byte for byte, following in pairwise([*sorted(NAMES), HEADER_BYTES + 1])}
_TIME_SCALARS = (10, 100, 1000, 10000)


def record_type(sample_type: str, length: int) -> np.dtype[np.void]:
    """Return the type of one trace: its header's bytes and its samples."""
    return np.dtype([("header", np.uint8, HEADER_BYTES), ("samples", sample_type, (length,))])


def field(records: Records, byte: int, order: str = ">") -> Integers:
    """Return a writable view of one header field: two bytes wide where the standard says so, else four."""
    width = 2 if _WIDTHS.get(byte) == 2 else 4
    kind = "u" if byte in (SAMPLE_COUNT, SAMPLE_INTERVAL) else "i"
    return records["header"][:, byte - 1 : byte - 1 + width].view(f"{order}{kind}{width}")[:, 0]


def scaled(values: Floats | Integers, scalars: Integers) -> Floats:
    """Apply SEG-Y's scalars: a positive one multiplies, a negative one divides, and zero means one."""
    size = np.maximum(np.abs(scalars.astype(float)), 1)
    return np.where(scalars < 0, values / size, values * size)


def scaled_times(values: Integers, scalars: Integers) -> Floats:
    """Apply time scalars, ignoring values that the standard forbids: older files keep other data there."""
    return scaled(values, np.where(np.isin(np.abs(scalars), _TIME_SCALARS), scalars, 0))
