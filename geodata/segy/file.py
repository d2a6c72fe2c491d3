"""One SEG-Y file as a table of traces, read in blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Literal

import numpy as np
import segyio

from ..arrays import Floats, Integers
from ..errors import InputError
from ..tables.unit_names import FOOT
from . import fields
from .fields import HEADER_BYTES, Records
from .layout import FORMAT_NAMES, SegyLayout

_TEXT_BYTES = 3200
_FILE_HEADER_BYTES = 3600
_BLOCK_BYTES = 4_000_000
_MOST_TEXT_HEADERS = 1000
_STORED_AS = {"ibm": "uint32", "ieee": "float32"}
_OTHER_KINDS = {
    b"\x1f\x8b": "a gzip archive: unpack it",
    b"PK\x03\x04": "a zip archive: unpack it",
    b"\x89HDF": "NetCDF or HDF5: export the traces as SEG-Y",
    b"CDF\x01": "NetCDF: export the traces as SEG-Y",
    b"%PDF": "a PDF: give the seismic file",
    b"version https://git-lfs": "a Git LFS pointer: fetch the file that it stands for",
}

Endian = Literal["big", "little"]


@dataclass(frozen=True)
class SegyFile:
    """Where a file's traces lie and how they are stored. It holds no open handle.

    Attributes
    ----------
    source
        The setting and the file, for messages.
    first_byte, count, length
        Where the traces begin, how many there are, and the samples in each.
    interval
        The binary header's sample interval, as stored.
    unit
        The file's unit of length, in m.
    """

    path: Path
    source: str
    endian: Endian
    sample_format: str
    first_byte: int
    count: int
    length: int
    interval: int
    unit: float

    @property
    def order(self) -> str:
        """The byte order, as NumPy writes it."""
        return ">" if self.endian == "big" else "<"

    @property
    def record(self) -> np.dtype[np.void]:
        """The type of one trace."""
        stored = np.dtype(_STORED_AS.get(self.sample_format, self.sample_format))
        return fields.record_type(self.order + stored.str[1:], self.length)

    def records(self, numbers: Integers) -> Records:
        """Return the traces of these rising numbers, with one read for each unbroken run."""
        records = np.empty(numbers.size, self.record)
        content, stride = records.view(np.uint8).data, records.itemsize
        starts = np.flatnonzero(np.diff(numbers, prepend=-2) != 1).tolist()
        try:
            with self.path.open("rb") as file:
                for start, stop in zip(starts, [*starts[1:], numbers.size], strict=False):
                    file.seek(self.first_byte + int(numbers[start]) * stride)
                    if file.readinto(content[start * stride : stop * stride]) != (stop - start) * stride:
                        raise InputError(f"{self.source} has shrunk since it was opened. Run again.")
        except OSError as error:
            raise InputError(f"{self.source} cannot be read: {error.strerror}. Check the file.") from error
        return records

    def blocks(self) -> Iterator[Records]:
        """Yield all traces, a few megabytes at a time."""
        size = max(1, _BLOCK_BYTES // self.record.itemsize)
        for start in range(0, self.count, size):
            yield self.records(np.arange(start, min(start + size, self.count)))

    def sample_traces(self, most: int) -> Records:
        """Return about `most` traces, in runs of eight spread evenly through the file."""
        starts = np.linspace(0, self.count - 1, max(1, most // 8)).astype(int)
        return self.records(np.unique(np.minimum(starts[:, None] + np.arange(8), self.count - 1)))

    def columns(self, first_bytes: Sequence[int]) -> list[Integers]:
        """Return these header fields of every trace."""
        table = [np.empty(self.count, np.int32) for _ in first_bytes]
        done = 0
        for block in self.blocks():
            for column, byte in zip(table, first_bytes, strict=True):
                column[done : done + block.size] = fields.field(block, byte, self.order)
            done += block.size
        return list(table)

    def amplitudes(self, records: Records) -> Floats:
        """Return the records' samples as float32."""
        if self.sample_format == "ibm":
            import_module("segyio._segyio")  # segyio.tools.native uses it without importing it
            return segyio.tools.native(np.ascontiguousarray(records["samples"], ">u4"), copy=False)
        with np.errstate(over="ignore", invalid="ignore"):
            return records["samples"].astype(np.float32)

    def varying_fields(self) -> str:
        """Return a sentence that names the header fields that differ between traces."""
        records = self.sample_traces(2000)
        columns = {byte: fields.field(records, byte, self.order) for byte in sorted(fields.NAMES)}
        varying = [
            f"{fields.NAMES[byte]} (byte {byte}: {column.min()} to {column.max()})"
            for byte, column in columns.items()
            if column.min() != column.max()
        ]
        return f"Fields that vary: {', '.join(varying)}." if varying else "No header field varies."


def open_file(name: str, key: str, layout: SegyLayout) -> SegyFile:
    """Find a file's byte order, sample format and trace length, and check them against its size."""
    source = f"{key}.path: {name}"
    try:
        path = Path(name).expanduser().resolve()
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{source} {cause}. Give the path of a SEG-Y file.")
        with path.open("rb") as stream:
            head = stream.read(_FILE_HEADER_BYTES + _TEXT_BYTES * _MOST_TEXT_HEADERS)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{source} cannot be read: {error}. Check the path and its permissions.") from error
    size = path.stat().st_size
    _check_kind(head, source)
    endian = layout.endian or _byte_order(head)
    code = _uint16(head, 3225, endian)
    sample_format = layout.sample_format or FORMAT_NAMES.get(code)
    if sample_format is None:
        raise InputError(
            f"{source} is not SEG-Y that can be read: its sample format code, read {endian}-endian, is "
            f"{code}. If it is SEG-Y, set {key}.sample_format or {key}.endian."
        )
    file = SegyFile(
        path=path,
        source=source,
        endian=endian,
        sample_format=sample_format,
        first_byte=_first_byte(head, endian),
        count=0,
        length=_uint16(head, 3221, endian),
        interval=_uint16(head, 3217, endian),
        unit=FOOT if _uint16(head, 3255, endian) == 2 else 1.0,
    )
    file = _with_trace_count(file, head, size, key)
    if layout.sample_format is None:
        _check_floats(file, key)
    return file


def _uint16(head: bytes, byte: int, endian: Endian) -> int:
    return int.from_bytes(head[byte - 1 : byte + 1], endian)


def _check_kind(head: bytes, source: str) -> None:
    if not head:
        raise InputError(f"{source} is empty. Copy or export it again.")
    for mark, kind in _OTHER_KINDS.items():
        if head.startswith(mark):
            raise InputError(f"{source} is not SEG-Y but {kind}.")
    start = head[:_FILE_HEADER_BYTES]
    if b"\0" not in start and b"\n" in start and not start.startswith((b"C 1", b"C01", b"\xc3")):
        raise InputError(f"{source} is a text file, not SEG-Y. Give the seismic file.")
    if len(head) < _FILE_HEADER_BYTES:
        raise InputError(
            f"{source} is cut off or is not SEG-Y: it has {len(head)} bytes, and SEG-Y's file header "
            f"alone takes {_FILE_HEADER_BYTES}. Copy or export it again."
        )


def _byte_order(head: bytes) -> Endian:
    """Return the order in which the format code, or failing that the sample count, is the smaller."""
    byte = 3225 if _uint16(head, 3225, "big") else 3221
    return "little" if _uint16(head, byte, "little") < _uint16(head, byte, "big") else "big"


def _first_byte(head: bytes, endian: Endian) -> int:
    extended = _uint16(head, 3505, endian)
    if extended == 0xFFFF:  # an unstated number of text headers, closed by a stanza
        ends = [head.find("EndText".encode(code), _FILE_HEADER_BYTES) for code in ("ascii", "cp037")]
        found = [end for end in ends if end >= 0]
        extended = (min(found) - _FILE_HEADER_BYTES) // _TEXT_BYTES + 1 if found else 0
    return _FILE_HEADER_BYTES + _TEXT_BYTES * (extended if extended < _MOST_TEXT_HEADERS else 0)


def _with_trace_count(file: SegyFile, head: bytes, size: int, key: str) -> SegyFile:
    """Count the traces, taking their length from the trace headers if those agree, else from the binary header."""
    body = size - file.first_byte
    if body < HEADER_BYTES:
        raise InputError(f"{file.source} holds no traces: it ends with its headers. Copy or export it again.")
    own = replace(file, length=_uint16(head, file.first_byte + fields.SAMPLE_COUNT, file.endian))
    second = _uint16(head, own.first_byte + own.record.itemsize + fields.SAMPLE_COUNT, file.endian)
    if own.length and (not file.length or second == own.length or body == own.record.itemsize):
        file = own
    if not file.length:
        raise InputError(f"{file.source} gives no number of samples in any header. Export it again.")
    count, rest = divmod(body, file.record.itemsize)
    if rest:
        raise InputError(
            f"{file.source} is cut off, or its traces differ in length: it holds {count} traces of "
            f"{file.length} {file.sample_format} samples and {rest} bytes more. Copy or export it again, "
            f"or set {key}.sample_format if that is wrong."
        )
    return replace(file, count=count)


def _check_floats(file: SegyFile, key: str) -> None:
    """Refuse IEEE samples marked as IBM, and the reverse.

    An IBM fraction never begins with four zero bits; about one IEEE number in twelve has zeros there.
    """
    if file.sample_format not in _STORED_AS:
        return
    words = np.unique(file.sample_traces(32)["samples"].view(f"{file.order}u4"))
    words = words[words & 0xFFFFFF != 0]
    if words.size < 300 or np.unique(words >> 24).size < 4 or not 0.2 < np.mean(words >> 31) < 0.8:
        return
    share = np.mean(words & 0xF00000 == 0)
    seems = "ibm" if share == 0 else "ieee" if 0.03 < share < 0.2 else file.sample_format
    if seems != file.sample_format:
        raise InputError(
            f"{file.source} is marked as {file.sample_format} floats, but its samples look like {seems}. "
            f"Set {key}.sample_format to the right one."
        )
