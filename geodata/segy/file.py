"""One SEG-Y file as a table of traces, read in blocks."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError
from ..tables.unit_names import FOOT
from . import fields
from .fields import HEADER_BYTES, Records
from .layout import FORMAT_NAMES, SegyLayout
from .structure import FILE_HEADER_BYTES, Endian, FileHeader, find_structure

_BLOCK_BYTES = 4_000_000
_STORED_AS = {"ibm": "uint32", "ieee": "float32"}
_OTHER_KINDS = {
    b"\x1f\x8b": "a gzip archive: unpack it",
    b"PK\x03\x04": "a zip archive: unpack it",
    b"\x89HDF": "NetCDF or HDF5: export the traces as SEG-Y",
    b"CDF\x01": "NetCDF: export the traces as SEG-Y",
    b"%PDF": "a PDF: give the seismic file",
    b"version https://git-lfs": "a Git LFS pointer: fetch the file that it stands for",
}
_SWAPPED_IN_PAIRS = b"\x02\x01\x04\x03"
_EXTENSION_NAMES = (b"SEG00001", "SEG00001".encode("cp037"))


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
    extra_headers, has_extension
        How many more headers of 240 bytes a trace has, and whether the first is the standard's extension.
    scales_times
        Whether byte 215 of the trace headers is a scalar of their times.
    """

    path: Path
    source: str
    endian: Endian
    sample_format: str
    first_byte: int
    count: int
    length: int
    interval: float
    unit: float
    extra_headers: int
    has_extension: bool = False
    scales_times: bool = False
    notes: tuple[str, ...] = ()

    @property
    def order(self) -> str:
        """The byte order, as NumPy writes it."""
        return ">" if self.endian == "big" else "<"

    @property
    def record(self) -> np.dtype[np.void]:
        """The type of one trace."""
        return fields.record_type(
            self.order + _stored(self.sample_format).str[1:], self.length, self.extra_headers
        )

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

    def times(self, records: Records, byte: int) -> Floats:
        """Return a header field that holds a time, in ms."""
        values = fields.field(records, byte, self.order)
        if not (self.scales_times and values.any()):
            return values.astype(float)
        scalars = fields.field(records, fields.TIME_SCALAR, self.order)
        return fields.scaled(values, np.where(np.isin(np.abs(scalars), fields.TIME_SCALARS), scalars, 0))

    def amplitudes(self, records: Records) -> Floats:
        """Return the records' samples as float32."""
        if self.sample_format == "ibm":
            return fields.from_ibm(records["samples"])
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
            header = _read_header(stream, source, layout)
            file = _find_traces(stream, header, path, source, key, layout)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{source} cannot be read: {error}. Check the path and its permissions.") from error
    if layout.sample_format is None:
        _check_floats(file, key)
    return _with_time_scalar(file, header.revision, key)


def _stored(sample_format: str) -> np.dtype[np.generic]:
    return np.dtype(_STORED_AS.get(sample_format, sample_format))


def _read_header(stream: BinaryIO, source: str, layout: SegyLayout) -> FileHeader:
    """Read the header in the byte order that makes the format code, or else the sample count, the smaller."""
    head = stream.read(FILE_HEADER_BYTES)
    _check_kind(head, source)
    big, little = FileHeader(head, "big"), FileHeader(head, "little")
    byte = 3225 if big.number(3225) else 3221
    return FileHeader(head, layout.endian or min(big, little, key=lambda header: header.number(byte)).endian)


def _check_kind(head: bytes, source: str) -> None:
    if not head:
        raise InputError(f"{source} is empty. Copy or export it again.")
    for mark, kind in _OTHER_KINDS.items():
        if head.startswith(mark):
            raise InputError(f"{source} is not SEG-Y but {kind}.")
    if b"\0" not in head and b"\n" in head and not head.startswith((b"C 1", b"C01", b"\xc3")):
        raise InputError(f"{source} is a text file, not SEG-Y. Give the seismic file.")
    if len(head) < FILE_HEADER_BYTES:
        raise InputError(
            f"{source} is cut off or is not SEG-Y: it has {len(head)} bytes, and SEG-Y's file header "
            f"alone takes {FILE_HEADER_BYTES}. Copy or export it again."
        )
    if head[3296:3300] == _SWAPPED_IN_PAIRS:
        raise InputError(f"{source} has its bytes swapped in pairs. Export it big-endian or little-endian.")


def _find_traces(
    stream: BinaryIO, header: FileHeader, path: Path, source: str, key: str, layout: SegyLayout
) -> SegyFile:
    code, size = header.number(3225), path.stat().st_size
    sample_format = layout.sample_format or FORMAT_NAMES.get(code)
    if sample_format is None:
        raise InputError(
            f"{source} is not SEG-Y that can be read: its sample format code, read {header.endian}-endian, is "
            f"{code}. If it is SEG-Y, set {key}.sample_format or {key}.endian."
        )
    found = find_structure(stream, size, header, _stored(sample_format).itemsize)
    if found is None:
        raise InputError(f"{source} gives no number of samples in any header. Export it again.")
    structure, fits = found
    first_byte, extra_headers, length, count, rest = astuple(structure)
    if not count and rest < HEADER_BYTES:
        raise InputError(f"{source} holds no traces: it ends with its headers. Copy or export it again.")
    if not fits:
        excess = f" and {rest} bytes more" if rest else ", but their headers give other lengths"
        raise InputError(
            f"{source} is cut off, or its traces differ in length: it has room for {count} traces of {length} "
            f"{sample_format} samples{excess}. Copy it again or export it with one length, or set "
            f"{key}.sample_format if that is wrong."
        )
    stream.seek(first_byte + fields.EXTENSION_NAME - 1)
    listed = header.since_revision_2(3513, "Q")
    note = f"{source} holds {count} traces, though its header lists {listed}. Check that it is whole."
    return SegyFile(
        path=path,
        source=source,
        endian=header.endian,
        sample_format=sample_format,
        first_byte=first_byte,
        count=count,
        length=length,
        interval=header.interval,
        unit=FOOT if header.number(3255) == 2 else 1.0,
        extra_headers=extra_headers,
        has_extension=extra_headers > 0 and stream.read(8) in _EXTENSION_NAMES,
        notes=() if listed in (0, count) else (note,),
    )


def _with_time_scalar(file: SegyFile, revision: int, key: str) -> SegyFile:
    """Take byte 215 for a scalar if it never holds anything else.

    Revision 0 leaves it unassigned. There only a divisor counts, since other data are seldom -10 or -100.
    """
    records = file.sample_traces(200)
    scalars = fields.field(records, fields.TIME_SCALAR, file.order).astype(int)
    if not np.isin(np.abs(scalars), fields.TIME_SCALARS).all():
        return file
    if revision:
        return replace(file, scales_times=True)
    file = replace(file, scales_times=bool(scalars.max() <= 1))
    matters = (np.abs(scalars) > 1) & (fields.field(records, fields.DELAY, file.order) != 0)
    if not matters.any():
        return file
    note = (
        f"{file.source} is of revision 0, which leaves byte 215 unassigned. Its {scalars[matters][0]} was "
        f"{'taken for' if file.scales_times else 'not taken for'} a scalar of the first sample's time. "
        f"Set {key}.start_ms if that is wrong."
    )
    return replace(file, notes=(*file.notes, note))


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
