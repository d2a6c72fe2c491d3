"""The parts of a SEG-Y file that we write: revision 1, big-endian, IEEE samples."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ..arrays import Floats, Integers, step_of
from ..errors import InputError
from . import fields

_IEEE_FLOAT = 5
_LARGEST_SHORT = 32767
_CDP_SORTED, _STACKED = 2, 4


@dataclass(frozen=True)
class StoredAxis:
    """An axis as the headers hold it, with `padding` zero samples first if they cannot hold its start."""

    interval: int
    delay: int
    scalar: int
    padding: int
    length: int


def stored_axis(samples: Floats) -> StoredAxis:
    """Return how the headers describe a regular axis in ms or m."""
    step = step_of(samples)
    interval = round(step * 1000)
    if not 0 < interval <= _LARGEST_SHORT or abs(interval / 1000 - step) * samples.size > step / 2:
        raise InputError(
            f"SEG-Y holds a sample interval in whole thousandths up to {_LARGEST_SHORT / 1000}, not {step:g}. "
            "Choose another interval."
        )
    for padding in range(min(1000, _LARGEST_SHORT - samples.size + 1)):
        for scalar in (1, -10, -100, -1000):
            delay = (samples[0] - padding * step) * abs(scalar)
            if abs(delay) <= _LARGEST_SHORT and abs(delay - round(delay)) <= 0.005 * step * abs(scalar):
                return StoredAxis(interval, round(delay), scalar, padding, samples.size + padding)
    raise InputError(
        f"SEG-Y holds up to {_LARGEST_SHORT} samples and as many whole ms of delay, not {samples.size} and "
        f"{samples[0]:g}. Raise acquisition.sample_ms, or shorten the interval."
    )


def file_header(lines: Sequence[str], axis: StoredAxis, fold: int, *, feet: bool = False) -> bytes:
    """Return the text header (40 card images in EBCDIC, holding the lines) and the binary header."""
    cards = [*lines[:38], *[""] * (38 - len(lines)), "SEG Y REV1", "END TEXTUAL HEADER"]
    printable = ("".join(c if " " <= c <= "~" else "?" for c in card) for card in cards)
    text = "".join(f"C{number:2} {card[:76]:76}" for number, card in enumerate(printable, 1))
    header = bytearray(text.encode("cp037") + bytes(400))
    for byte, value in (
        (3213, min(fold, _LARGEST_SHORT)),
        (3217, axis.interval),
        (3219, axis.interval),
        (3221, axis.length),
        (3223, axis.length),
        (3225, _IEEE_FLOAT),
        (3227, min(fold, _LARGEST_SHORT)),
        (3229, _CDP_SORTED if fold > 1 else _STACKED),
        (3255, 2 if feet else 1),
        (3501, 0x0100),  # revision 1.0
        (3503, 1),  # traces of one length
    ):
        struct.pack_into(">h", header, byte - 1, value)
    return bytes(header)


def write_traces(
    file: BinaryIO, values: Floats, axis: StoredAxis, before: int, columns: Sequence[tuple[int, Integers]]
) -> None:
    """Append (trace, sample) values as live traces that follow `before` others, with zero for NaN.

    Each column is a header byte, with its value in every trace of the file.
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
        (fields.TIME_SCALAR, axis.scalar),
        (fields.SAMPLE_COUNT, axis.length),
        (fields.SAMPLE_INTERVAL, axis.interval),
        *((byte, column[before : before + len(values)]) for byte, column in columns),
    ):
        fields.field(records, byte)[:] = value
    file.write(records.view(np.uint8).data)
