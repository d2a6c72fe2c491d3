"""The header fields that place a trace, whether they hold integers, floats or revision 2's longer numbers.

Some programs write floats where the standard has integers, and an offset of 100 m then reads as 1,120,403,456. Such
CDP numbers, grid numbers, offsets and coordinates are read as floats, with a note, if only one of IEEE and IBM
gives possible values. If both do, the refusal gives the range in each, and `pp.header_format` chooses. The scalar
at byte 71 applies to such coordinates too. If the coordinates are too large for any map, and are not floats, the
source and receiver positions are used instead. If those fail too, the coordinates are copied to the output but not
used, with a note.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError
from . import fields
from .fields import Records
from .file import SegyFile
from .layout import FloatFormat, SegyLayout

LONGEST_OFFSET = 1e6
# An easting with its zone in front stays below the first. No map has both coordinates above the second.
_LARGEST_COORDINATE, _LARGEST_PAIR = 1e8, 1e7
_LARGEST_NUMBER = 1e8
_FORMATS: tuple[FloatFormat, ...] = ("ieee", "ibm")


@dataclass(frozen=True)
class Geometry:
    """The bytes at which one file keeps each field.

    Attributes
    ----------
    numbers
        CDP, inline and crossline.
    coordinates
        x and y; or those of the source and then of the receiver, to be averaged.
    floats
        The bytes that hold floats, in `float_format`.
    possible
        Whether the coordinates can be places on a map.
    """

    file: SegyFile
    numbers: tuple[int, ...]
    offset: int
    coordinates: tuple[int, ...]
    floats: tuple[int, ...] = ()
    float_format: FloatFormat = "ieee"
    possible: bool = True

    def values(self, records: Records, byte: int, scalars: Integers | None = None) -> Floats | Integers:
        """Return a field of these traces, times its scalars. A value in the header's extension overrides it."""
        values = fields.field(records, byte, self.file.order).astype(np.int32)
        if byte in self.floats:
            values = _bounded(_as_floats(values, self.float_format))
        if scalars is not None:
            values = fields.scaled(values, scalars)
        if self.file.has_extension and byte in fields.EXTENDED:
            extended = _bounded(fields.extended_field(records, byte, self.file.order))
            values = np.where(extended != 0, extended, values)
        return values

    def points(self, records: Records) -> tuple[Floats, Floats, Integers]:
        """Return x and y in the file's unit, and a scalar with which integers can hold them."""
        scalars = fields.field(records, fields.COORDINATE_SCALAR, self.file.order).astype(np.int16)
        ends = [self.values(records, byte, scalars) for byte in self.coordinates]
        x, y = (np.add(ends[0], ends[-2]) / 2, np.add(ends[1], ends[-1]) / 2)
        if self.file.has_extension or self.coordinates[0] in self.floats:
            scalars[:] = fields.finest_scalar(max(np.abs(x).max(), np.abs(y).max()))
        return x, y, scalars

    @property
    def notes(self) -> list[str]:
        """What was assumed of the fields."""
        source, notes = self.file.source, []
        if self.floats:
            notes.append(
                f"{source}: {self.float_format.upper()} floats were read at header {_bytes(self.floats)}."
            )
        if not self.possible:
            notes.append(
                f"{source}: the coordinates (header {_bytes(self.coordinates)}) are too large for any map, "
                "so they are copied but not used."
            )
        return notes


class _Suspect(NamedTuple):
    """Fields that are read alike, and the float formats in which they would be plausible."""

    first_bytes: tuple[int, ...]
    too_large: bool
    formats: set[FloatFormat]


def find_geometry(file: SegyFile, key: str, layout: SegyLayout) -> Geometry:
    """Find a file's coordinates, and which of its fields hold floats, from a sample of its traces."""
    records = file.sample_traces(200)
    numbers = (
        layout.cdp_byte or fields.CDP,
        layout.inline_byte or fields.INLINE,
        layout.crossline_byte or fields.CROSSLINE,
    )
    standard = Geometry(file, numbers, layout.offset_byte or fields.OFFSET, (fields.CDP_X, fields.CDP_Y))
    if layout.x_byte or layout.y_byte:
        choices = [(layout.x_byte or fields.CDP_X, layout.y_byte or fields.CDP_Y)]
    else:
        choices = _filled_coordinates(standard, records)
    found = [_with_floats(replace(standard, coordinates=choice), records, layout) for choice in choices]
    if possible := [geometry for geometry in found if geometry.possible]:
        return possible[0]
    for geometry in found:
        if layout.x_byte or layout.y_byte or _coordinates(geometry, records).formats:
            byte = max(geometry.coordinates, key=lambda byte: _typical(geometry.values(records, byte)))
            raise impossible_field(file, key, "coordinate", byte, f"{key}.x_byte and {key}.y_byte")
    return found[0]


def impossible_field(file: SegyFile, key: str, quantity: str, byte: int, other_keys: str) -> InputError:
    """Return the error for a field whose integers are too large, with what it would hold as floats."""
    words = fields.field(file.sample_traces(2000), byte, file.order).astype(np.int32)
    readings = [
        f"{_span(_as_floats(words, name))} with {key}.header_format={name}"
        for name in _FORMATS
        if _is_plausible(words, name, _LARGEST_COORDINATE)
    ]
    remedy = f"If it holds floats, they are {', or '.join(readings)}. Else set" if readings else "Set"
    return InputError(
        f"{file.source} holds {_span(words)} at header byte {byte}, which is no {quantity}. {remedy} {other_keys}."
    )


def _filled_coordinates(geometry: Geometry, records: Records) -> list[tuple[int, ...]]:
    """Return the CDP's coordinates and then those of source and receiver, leaving out empty ones."""

    def filled(*pair: int) -> tuple[int, ...]:
        return pair if any(geometry.values(records, byte).any() for byte in pair) else ()

    ends = filled(fields.SOURCE_X, fields.SOURCE_Y) + filled(fields.RECEIVER_X, fields.RECEIVER_Y)
    return [choice for choice in (filled(*geometry.coordinates), ends) if choice] or [geometry.coordinates]


def _with_floats(geometry: Geometry, records: Records, layout: SegyLayout) -> Geometry:
    """Read floats if the user names their format, or if integers are impossible and only one format is not."""
    suspects = [
        *(_single(geometry, records, byte, _LARGEST_NUMBER, whole=True) for byte in geometry.numbers),
        _single(geometry, records, geometry.offset, LONGEST_OFFSET, whole=False),
        _coordinates(geometry, records),
    ]
    votes = [suspect.formats for suspect in suspects if suspect.too_large and suspect.formats]
    agreed = [name for name in _FORMATS if votes and all(name in formats for formats in votes)]
    if name := layout.header_format or (agreed[0] if len(agreed) == 1 else None):
        floats = {byte for suspect in suspects if name in suspect.formats for byte in suspect.first_bytes}
        geometry = replace(geometry, floats=tuple(sorted(floats)), float_format=name)
    return replace(geometry, possible=not _coordinates(geometry, records).too_large)


def _single(geometry: Geometry, records: Records, byte: int, limit: float, *, whole: bool) -> _Suspect:
    words = fields.field(records, byte, geometry.file.order).astype(np.int32)
    formats: set[FloatFormat] = {
        name
        for name in _FORMATS
        if _is_plausible(words, name, limit) and not (whole and (_as_floats(words, name) % 1).any())
    }
    return _Suspect((byte,), _typical(words) > limit, formats)


def _coordinates(geometry: Geometry, records: Records) -> _Suspect:
    x, y = map(_typical, geometry.points(records)[:2])
    words = np.array([fields.field(records, byte, geometry.file.order) for byte in geometry.coordinates])
    formats: set[FloatFormat] = {name for name in _FORMATS if _is_plausible(words, name, _LARGEST_COORDINATE)}
    return _Suspect(
        geometry.coordinates, max(x, y) > _LARGEST_COORDINATE or min(x, y) > _LARGEST_PAIR, formats
    )


def _is_plausible(words: Integers, name: FloatFormat, limit: float) -> bool:
    """Return whether words are floats of a usual size. An IBM fraction never begins with four zero bits."""
    filled = words[(words != 0) & (words != -(2**31))]  # the second is minus zero
    if not filled.size or (name == "ibm" and not (filled & 0xF00000).all()):
        return False
    sizes = np.abs(_as_floats(filled, name))
    return bool(sizes.min() > 1e-9 and 1 <= sizes.max() <= limit)


def _as_floats(words: Integers, name: FloatFormat) -> Floats:
    with np.errstate(invalid="ignore"):
        if name == "ibm":
            return fields.from_ibm(words).astype(float)
        return words.astype(np.int32).view(np.float32).astype(float)


def _bounded(values: Floats) -> Floats:
    """Return zero, which means no value, for what a four-byte field could not hold."""
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values) < 2**31, values, 0).round(6)


def _typical(values: Floats | Integers) -> float:
    sizes = np.abs(values[values != 0].astype(float))
    return float(np.median(sizes)) if sizes.size else 0.0


def _span(values: Floats | Integers) -> str:
    low, high = (f"{value:.10g}" for value in (values.min().round(2), values.max().round(2)))
    return low if low == high else f"{low} to {high}"


def _bytes(first_bytes: Sequence[int]) -> str:
    return f"byte{'s' * (len(first_bytes) > 1)} {', '.join(map(str, first_bytes))}"
