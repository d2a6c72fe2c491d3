"""The fields of a SEG-Y trace header, and whole traces as NumPy records."""

from importlib import import_module
from itertools import pairwise

import numpy as np
import segyio
from numpy.typing import NDArray
from segyio.tracefield import keys

from ..arrays import Floats, Integers

Records = NDArray[np.void]

HEADER_BYTES = 240

SEQUENCE, FILE_SEQUENCE, CDP, CDP_TRACE, TRACE_ID, OFFSET = 1, 5, 21, 25, 29, 37
RECEIVER_ELEVATION, ELEVATION_SCALAR, COORDINATE_SCALAR = 41, 69, 71
SOURCE_X, SOURCE_Y, RECEIVER_X, RECEIVER_Y, COORDINATE_UNITS = 73, 77, 81, 85, 89
LAG = 105
DELAY, MUTE_START, MUTE_END, SAMPLE_COUNT, SAMPLE_INTERVAL = 109, 111, 113, 115, 117
CDP_X, CDP_Y, INLINE, CROSSLINE, TIME_SCALAR = 181, 185, 189, 193, 215

# Revision 2's first extension follows the standard header. It has eight bytes for some fields of two or four.
EXTENDED = {
    CDP: 265,
    SOURCE_X: 337,
    SOURCE_Y: 345,
    RECEIVER_X: 353,
    RECEIVER_Y: 361,
    OFFSET: 369,
    SAMPLE_INTERVAL: 385,
    CDP_X: 401,
    CDP_Y: 409,
}
EXTENDED_SAMPLE_COUNT, EXTENSION_NAME = 377, 473

NAMES: dict[int, str] = {byte: name for name, byte in keys.items()}
_WIDTHS = {byte: following - byte for byte, following in pairwise([*sorted(NAMES), HEADER_BYTES + 1])}
TIME_SCALARS = (0, 1, 10, 100, 1000, 10000)


def record_type(sample_type: str, length: int, extra_headers: int = 0) -> np.dtype[np.void]:
    """Return the type of one trace: its headers' bytes and its samples."""
    header = ("header", np.uint8, HEADER_BYTES * (1 + extra_headers))
    return np.dtype([header, ("samples", sample_type, (length,))])


def field(records: Records, byte: int, order: str = ">") -> Integers:
    """Return a writable view of one header field: two bytes wide where the standard says so, else four."""
    width = 2 if _WIDTHS.get(byte) == 2 else 4
    kind = "u" if byte in (SAMPLE_COUNT, SAMPLE_INTERVAL) else "i"
    return records["header"][:, byte - 1 : byte - 1 + width].view(f"{order}{kind}{width}")[:, 0]


def extended_field(records: Records, byte: int, order: str) -> Floats:
    """Return the extension's value for the field at this byte of the standard header."""
    start = EXTENDED[byte] - 1
    stored = records["header"][:, start : start + 8].view(f"{order}{'i' if byte == CDP else 'f'}8")
    return stored[:, 0].astype(float)


def from_ibm(words: Integers) -> Floats:
    """Return IBM floats, given as four-byte words, as float32."""
    import_module("segyio._segyio")  # segyio.tools.native uses it without importing it
    return segyio.tools.native(np.array(words, ">u4", order="C"), copy=False)


def finest_scalar(largest: float) -> int:
    """Return the scalar that keeps the most decimals, up to two, of coordinates as large as this."""
    return -next((divisor for divisor in (100, 10) if largest * divisor < 2**31 - 1), 1)


def scaled(values: Floats | Integers, scalars: Integers) -> Floats:
    """Apply SEG-Y's scalars: a positive one multiplies, a negative one divides, and zero means one."""
    size = np.maximum(np.abs(scalars.astype(float)), 1)
    return np.where(scalars < 0, values / size, values * size)
