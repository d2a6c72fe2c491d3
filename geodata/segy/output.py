"""The parts of a SEG-Y file that we write: big-endian, IEEE samples, and revision 1 if that can hold the axis."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ..arrays import Floats, Integers, step_of
from ..checks import warn
from ..errors import InputError
from . import fields
from .structure import BYTE_ORDER_MARK

_IEEE_FLOAT = 5
LARGEST_SHORT = 32767
_MOST_PADDING = 1000  # samples
_CDP_SORTED, _STACKED = 2, 4


@dataclass(frozen=True)
class StoredAxis:
    """An axis as the headers hold it, with `padding` zero samples first if they cannot hold its start."""

    interval: float
    delay: int
    scalar: int
    padding: int
    length: int

    @property
    def revision(self) -> int:
        """1 if two-byte integers hold the interval and the length, else 2."""
        return 1 if (_short(self.interval), _short(self.length)) == (self.interval, self.length) else 2


def _short(value: float) -> int:
    """Return a value as a two-byte field holds it: rounded, or zero if it is too large."""
    return round(value) if round(value) <= LARGEST_SHORT else 0


def stored_axis(samples: Floats, drift: float = 0.01) -> StoredAxis:
    """Return how the headers describe a regular axis in ms or m.

    The interval is rounded to thousandths if the last sample then moves by less than `drift` samples.
    """
    step = step_of(samples)
    interval = round(step * 1000)
    if not interval or abs(interval / 1000 - step) * samples.size > drift * step:
        interval = round(step * 1000, 9)
    # Many programs ignore the time scalar, so padding back to a whole number comes first.
    for scalar in (1, -10, -100, -1000):
        for padding in range(_MOST_PADDING):
            delay = (samples[0] - padding * step) * abs(scalar)
            if abs(delay) <= LARGEST_SHORT and abs(delay - round(delay)) <= 0.005 * step * abs(scalar):
                if scalar != 1:
                    warn(
                        f"No sample of the SEG-Y falls on a whole ms or m, so its start, {samples[0]:g}, is written "
                        f"as {round(delay)} with a scalar in bytes 215–216. Some programs ignore that scalar: check "
                        "the start after loading."
                    )
                return StoredAxis(interval, round(delay), scalar, padding, samples.size + padding)
    raise InputError(
        f"SEG-Y holds up to {LARGEST_SHORT} whole ms or m as the first sample's time or depth, not "
        f"{samples[0]:g}. Start the traces earlier, or on a whole number."
    )


def file_header(lines: Sequence[str], axis: StoredAxis, fold: int, *, feet: bool = False) -> bytes:
    """Return the text header (40 card images in EBCDIC, holding the lines) and the binary header."""
    revision = "SEG Y REV1" if axis.revision == 1 else "SEG-Y_REV2.0"
    cards = [*lines[:38], *[""] * (38 - len(lines)), revision, "END TEXTUAL HEADER"]
    printable = ("".join(c if " " <= c <= "~" else "?" for c in card) for card in cards)
    text = "".join(f"C{number:2} {card[:76]:76}" for number, card in enumerate(printable, 1))
    header = bytearray(text.encode("cp037") + bytes(400))
    for byte, value in (
        (3213, min(fold, LARGEST_SHORT)),
        (3217, _short(axis.interval)),
        (3219, _short(axis.interval)),
        (3221, _short(axis.length)),
        (3223, _short(axis.length)),
        (3225, _IEEE_FLOAT),
        (3227, min(fold, LARGEST_SHORT)),
        (3229, _CDP_SORTED if fold > 1 else _STACKED),
        (3255, 2 if feet else 1),
        (3501, axis.revision << 8),
        (3503, 1),  # traces of one length
    ):
        struct.pack_into(">h", header, byte - 1, value)
    if axis.revision == 2:
        struct.pack_into(">id", header, 3268, axis.length, axis.interval)
        struct.pack_into(">i", header, 3296, BYTE_ORDER_MARK)
    return bytes(header)


def write_traces(
    file: BinaryIO, values: Floats, axis: StoredAxis, before: int, columns: Sequence[tuple[int, Integers]]
) -> None:
    """Append (trace, sample) values as live traces that follow `before` others, with zero for NaN.

    Each column is a header byte, with its value in each of the traces.
    """
    records = np.zeros(len(values), fields.record_type(">f4", axis.length))
    finite = np.isfinite(values)
    records["samples"][:, axis.padding :] = values if finite.all() else np.where(finite, values, 0)
    sequence = before + 1 + np.arange(len(values))
    for byte, value in (
        (fields.SEQUENCE, sequence),
        (fields.FILE_SEQUENCE, sequence),
        (fields.TRACE_ID, 1),
        (fields.DELAY, axis.delay),
        (fields.LAG, -axis.delay),  # where Petrel and Hampson-Russell look for the start
        (fields.TIME_SCALAR, axis.scalar),
        (fields.SAMPLE_COUNT, _short(axis.length)),
        (fields.SAMPLE_INTERVAL, _short(axis.interval)),
        *columns,
    ):
        fields.field(records, byte)[:] = value
    file.write(records.view(np.uint8).data)
