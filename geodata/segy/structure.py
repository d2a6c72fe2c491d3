"""Where the traces lie in a SEG-Y file of any revision.

Headers hold stale or stray values too often to be taken at their word. So each reading of them is tried, and the
one is kept under which the trace headers recur most often.

Revisions 0, 1, 2.0 and 2.1 are read. The revision is in byte 3501, and revision 2's mark of byte order counts too.

- Sample count and interval of revision 2: Bytes 3269–3280 override the two-byte fields.
- Extended text headers, and the first trace's offset: The traces begin at the offset in bytes 3521–3528, else after
  the records that bytes 3505–3506 count.
- Extra trace headers: They are skipped, if every trace has as many. A value in the extension `SEG00001` overrides
  the CDP number, offset, coordinates, sample count or interval of the standard header.
- Trailers: They are skipped, whether or not the header counts them.
- The number of traces in bytes 3513–3520: A note says if the file holds another number.
- Bytes that an older revision leaves unassigned: Revision 2's fields are ignored in older files. Coordinates and
  grid numbers at bytes 181–196 are read in any revision, since most programs put them there.
- The time scalar at byte 215: It is ignored if it ever holds a value that the standard forbids. In revision 0 only
  a divisor is applied, with a note.
"""

import struct
from dataclasses import dataclass
from itertools import product, takewhile
from typing import BinaryIO, Literal

from . import fields
from .fields import HEADER_BYTES

Endian = Literal["big", "little"]

FILE_HEADER_BYTES = 3600
_TEXT_BYTES = 3200
_MOST_TEXT_RECORDS = 1000
_SHORTEST_TEXT = len("((SEG: EndText))")
_MOST_EXTRA_HEADERS = 100
BYTE_ORDER_MARK = 0x01020304
_PROBES = 16


@dataclass(frozen=True)
class FileHeader:
    """The first 3600 bytes of a file."""

    content: bytes
    endian: Endian

    def number(self, byte: int, kind: str = "H") -> int:
        """Return the whole number at a byte, counted from 1. `kind` is a code of `struct`."""
        width = struct.calcsize(f">{kind}")
        return int.from_bytes(self.content[byte - 1 : byte - 1 + width], self.endian, signed=kind.islower())

    def since_revision_2(self, byte: int, kind: str) -> int:
        """Return a field that revision 2 added, or zero in an older file."""
        return self.number(byte, kind) if self.revision == 2 else 0

    @property
    def revision(self) -> int:
        """0, 1 or 2. Writers differ in which of its two bytes they put first."""
        if self.number(3297, "I") == BYTE_ORDER_MARK:
            return 2
        major, minor = self.content[3500:3502]
        stated = major or minor
        return stated if stated <= 2 and minor <= 2 else 0

    @property
    def interval(self) -> float:
        """The sample interval, in thousandths of a ms or of the unit of length."""
        (extended,) = struct.unpack_from(">d" if self.endian == "big" else "<d", self.content, 3272)
        return extended if self.revision == 2 and 1e-3 <= extended <= 1e7 else self.number(3217)


@dataclass(frozen=True)
class Structure:
    """`count` traces from `first_byte` on, each with `length` samples. `rest` bytes are left unexplained."""

    first_byte: int
    extra_headers: int
    length: int
    count: int
    rest: int


def find_structure(
    stream: BinaryIO, size: int, header: FileHeader, sample_bytes: int
) -> tuple[Structure, bool] | None:
    """Return the likeliest structure and whether the file bears it out, or None if no header gives a length."""
    ranked: list[tuple[tuple[int, bool], Structure]] = []
    ends = _ends(stream, size, header)
    for first, extra in product(_first_bytes(stream, size, header), _extra_headers(header)):
        for length in _lengths(stream, header, first, extra):
            stride = HEADER_BYTES * (1 + extra) + length * sample_bytes
            stated_end = first + stride * header.since_revision_2(3513, "Q")
            has_trailer = first < stated_end < size and header.since_revision_2(3529, "i") != 0
            for end in dict.fromkeys([stated_end, *ends] if has_trailer else ends):
                structure = Structure(first, extra, length, *divmod(max(end - first, 0), stride))
                ranked.append((_evidence(stream, header.endian, structure, stride), structure))
    if not ranked:
        return None
    # In a tie the first wins, and each list of choices begins with the likeliest.
    (_, fits), best = max(ranked, key=lambda pair: pair[0])
    return best, fits


def _evidence(stream: BinaryIO, endian: Endian, structure: Structure, stride: int) -> tuple[int, bool]:
    """Return the number of traces if their headers share a length or an interval, and whether they fill the file."""
    first, length, count, rest = structure.first_byte, structure.length, structure.count, structure.rest
    if not count:
        return 0, False
    spread = (step * (count - 1) // _PROBES for step in range(_PROBES + 1))
    traces = sorted({*range(min(count, 4)), *spread})
    lengths, intervals = (
        [_number(stream, first + trace * stride + byte - 1, 2, endian) for trace in traces]
        for byte in (fields.SAMPLE_COUNT, fields.SAMPLE_INTERVAL)
    )
    if count == 1:
        return int(lengths[0] == length and not rest), not rest
    if any(values[0] and len(set(values)) == 1 for values in (lengths, intervals)):
        return count, not rest
    lengths_differ = lengths[0] == length and not set(lengths) <= {0, length}
    return 0, not (rest or lengths_differ)


def _first_bytes(stream: BinaryIO, size: int, header: FileHeader) -> list[int]:
    """Return where the traces may begin: after the extended text headers that are stated, none, or all found."""
    places = range(FILE_HEADER_BYTES, size, _TEXT_BYTES)
    stated, found = header.number(3505, "h"), _text_records(stream, places)
    is_blank = not any(_read(stream, FILE_HEADER_BYTES, _TEXT_BYTES))
    likely = max(stated, found) if found or is_blank else 0
    firsts = [FILE_HEADER_BYTES + _TEXT_BYTES * records for records in (likely, 0, stated, found)]
    firsts.insert(0, header.since_revision_2(3521, "Q"))
    return [first for first in dict.fromkeys(firsts) if FILE_HEADER_BYTES <= first <= size]


def _ends(stream: BinaryIO, size: int, header: FileHeader) -> list[int]:
    """Return where the traces may end: before the trailer's records that are stated, none, or all found."""
    stated = header.since_revision_2(3529, "i")
    found = _text_records(stream, range(size - _TEXT_BYTES, FILE_HEADER_BYTES, -_TEXT_BYTES))
    ends = [size - _TEXT_BYTES * records for records in (max(stated, found), 0, found)]
    return [end for end in dict.fromkeys(ends) if end >= FILE_HEADER_BYTES]


def _extra_headers(header: FileHeader) -> list[int]:
    """Return how many more headers a trace may have. The field has four bytes in revision 2.0, and two in 2.1."""
    kinds = "HI" if header.content[3501] == 1 else "IH"
    stated = [header.since_revision_2(3507, kind) for kind in kinds]
    return [count for count in dict.fromkeys([*stated, 0]) if count <= _MOST_EXTRA_HEADERS]


def _lengths(stream: BinaryIO, header: FileHeader, first: int, extra: int) -> list[int]:
    """Return the numbers of samples that the binary header and the first trace's headers give."""
    short, long = header.number(3221), header.number(3269, "I")
    stated = [
        long if header.revision == 2 or not short else 0,
        short,
        _number(stream, first + fields.EXTENDED_SAMPLE_COUNT - 1, 4, header.endian) if extra else 0,
        _number(stream, first + fields.SAMPLE_COUNT - 1, 2, header.endian),
    ]
    return [length for length in dict.fromkeys(stated) if length]


def _text_records(stream: BinaryIO, places: range) -> int:
    """Count the records that begin with a line of ASCII or EBCDIC, up to the first that does not."""

    def is_text(place: int) -> bool:
        card = _read(stream, place, 80).rstrip(b"\0")
        lines = ("".join(card.decode(code).split()) for code in ("latin-1", "cp037"))
        return len(card) >= _SHORTEST_TEXT and any(line.isascii() and line.isprintable() for line in lines)

    return len(list(takewhile(is_text, places[:_MOST_TEXT_RECORDS])))


def _read(stream: BinaryIO, place: int, size: int) -> bytes:
    stream.seek(place)
    return stream.read(size)


def _number(stream: BinaryIO, place: int, size: int, endian: Endian) -> int:
    return int.from_bytes(_read(stream, place, size), endian)
