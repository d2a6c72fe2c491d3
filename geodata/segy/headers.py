"""The trace headers of one or more SEG-Y files: where each trace lies, and how it is sampled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers, Mask
from ..errors import InputError
from . import fields
from .fields import Records
from .file import SegyFile
from .geometry import Geometry, find_geometry
from .layout import SAMPLING_KEYS, SegyLayout

_DEAD = (2, 3)
_AUXILIARY = range(4, 11)
_GEOGRAPHIC = (2, 3, 4)
_LONGEST_AXIS = 200_000
_LARGEST_INTERVAL = 65535


@dataclass(frozen=True, eq=False)
class Headers:
    """Header fields by trace. `number` counts through all the files; `x` and `y` are in the file's unit."""

    number: Integers
    file: Integers
    live: Mask
    cdp: Integers
    inline: Integers
    crossline: Integers
    offset: Integers | Floats
    x: Floats
    y: Floats
    scalar: Integers
    units: Integers
    elevation: Integers
    interval: Integers | Floats
    delay: Floats
    midpoints: bool
    possible_coordinates: bool
    notes: tuple[str, ...]

    @property
    def geographic(self) -> bool:
        """Whether the coordinates are longitude and latitude."""
        return bool(np.isin(self.units, _GEOGRAPHIC).all() and np.abs(self.y).max() <= 90 * 3600)


@dataclass(frozen=True)
class Sampling:
    """A regular axis in ms or m. `unit` converts the headers' delays, unless the start is `imposed`.

    `mutes` is whether the headers' mute times are applied.
    """

    start: float
    step: float
    size: int
    unit: float
    imposed: bool
    mutes: bool = True


def is_live(kinds: Integers) -> Mask:
    """Return which traces byte 29 marks as neither dead nor auxiliary."""
    return ~np.isin(kinds, (*_DEAD, *_AUXILIARY))


def scan_headers(files: Sequence[SegyFile], key: str, layout: SegyLayout) -> Headers:
    """Read the headers in one pass, leaving out auxiliary traces and dead ones with no location."""
    geometries = [find_geometry(file, key, layout) for file in files]
    blocks = (_columns(geometry, block) for geometry in geometries for block in geometry.file.blocks())
    table = [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
    cdp, inline, crossline, offset, interval, kind, units, elevation, delay, x, y, scalar = table
    dead = np.isin(kind, _DEAD)
    placed = np.any([column != 0 for column in (cdp, inline, crossline, x, y)], axis=0)
    kept = ~np.isin(kind, _AUXILIARY) & (placed | ~dead)
    if not is_live(kind).any():
        raise InputError(
            f"{files[0].source} has no live trace: byte 29 marks them all as dead or auxiliary. "
            "Export it again."
        )
    keep = slice(None) if kept.all() else kept
    return Headers(
        number=np.flatnonzero(kept),
        file=np.repeat(np.arange(len(files), dtype=np.int16), [file.count for file in files])[keep],
        live=~dead[keep],
        cdp=cdp[keep],
        inline=inline[keep],
        crossline=crossline[keep],
        offset=offset[keep],
        x=x[keep],
        y=y[keep],
        scalar=scalar[keep],
        units=units[keep],
        elevation=elevation[keep],
        interval=interval[keep],
        delay=delay[keep],
        midpoints=any(len(geometry.coordinates) > 2 for geometry in geometries),
        possible_coordinates=all(geometry.possible for geometry in geometries),
        notes=tuple(note for geometry in geometries for note in (*geometry.file.notes, *geometry.notes)),
    )


def _columns(geometry: Geometry, records: Records) -> list[NDArray[np.number]]:
    as_stored = (fields.SAMPLE_INTERVAL, fields.TRACE_ID, fields.COORDINATE_UNITS, fields.RECEIVER_ELEVATION)
    return [
        *(geometry.values(records, byte).astype(np.int32) for byte in geometry.numbers),
        *(geometry.values(records, byte) for byte in (geometry.offset, *as_stored)),
        geometry.file.times(records, fields.DELAY),
        *geometry.points(records),
    ]


def find_sampling(files: Sequence[SegyFile], headers: Headers, key: str, layout: SegyLayout) -> Sampling:
    """Return the axis that holds every live trace."""
    unit = files[0].unit if layout.domain == "depth" else 1.0
    step, start = layout.step_and_start(key)
    step = step or _stated_interval(files, headers, key, layout.domain) * unit
    lengths = np.array([file.length for file in files])
    if lengths.min() < 2:
        source = files[int(lengths.argmin())].source
        raise InputError(f"{source} has one sample a trace, which is no seismic trace. Give another file.")
    if start is not None:
        return Sampling(start, step, int(lengths.max()), unit, imposed=True)
    starts = headers.delay[headers.live] * unit
    shifts = (starts - starts.min()) / step
    size = round((shifts + lengths[headers.file[headers.live]]).max())
    if np.abs(shifts - np.rint(shifts)).max() > 0.01 or size > max(_LONGEST_AXIS, lengths.max()):
        raise InputError(
            f"{files[0].source}: traces start from {starts.min():g} to {starts.max():g} (byte 109), on no "
            f"common axis of step {step:g}. Resample them, or set {key}.{SAMPLING_KEYS[layout.domain][1]} "
            "if the headers are wrong."
        )
    return Sampling(float(starts.min()), step, size, unit, imposed=False)


def _stated_interval(files: Sequence[SegyFile], headers: Headers, key: str, domain: str) -> float:
    binary = {file.interval for file in files} - {0}
    own = set(np.unique(headers.interval[headers.live]).tolist()) - {0}
    if len(binary) == 1:
        # Two bytes hold an interval of revision 2 only rounded, or not at all.
        (exact,) = binary
        own = {value for value in own if abs(value - exact) >= 1 and exact <= _LARGEST_INTERVAL}
    source, remedy = files[0].source, f"Set {key}.{SAMPLING_KEYS[domain][0]}"
    if not binary | own:
        raise InputError(f"{source} gives no sample interval in any header. {remedy}.")
    if len(binary) > 1:
        listed = ", ".join(f"{file.path.name}: {file.interval / 1000:g}" for file in files)
        raise InputError(f"{key}.path: the files differ in sample interval ({listed}). Resample them to one.")
    if len(binary | own) > 1:
        raise InputError(
            f"{source}: headers disagree on the sample interval: the binary header gives "
            f"{files[0].interval / 1000:g} and the traces {', '.join(f'{v / 1000:g}' for v in sorted(own)[:5])}. "
            f"{remedy}."
        )
    (stated,) = binary | own
    # Depths are stored in thousandths, like times, or else whole: no survey is sampled at 5 cm.
    return stated if domain == "depth" and stated <= 50 else stated / 1000
