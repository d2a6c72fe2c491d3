"""The trace headers of one or more SEG-Y files: where each trace lies, and how it is sampled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers, Mask
from ..errors import InputError
from . import fields
from .file import SegyFile
from .layout import SAMPLING_KEYS, SegyLayout

_DEAD = (2, 3)
_AUXILIARY = range(4, 11)
_GEOGRAPHIC = (2, 3, 4)
_LONGEST_AXIS = 200_000


@dataclass(frozen=True, eq=False)
class Headers:
    """Header fields by trace. `number` counts through all the files; `x` and `y` are in the file's unit."""

    number: Integers
    file: Integers
    live: Mask
    cdp: Integers
    inline: Integers
    crossline: Integers
    offset: Integers
    x: Floats
    y: Floats
    scalar: Integers
    units: Integers
    elevation: Integers
    interval: Integers
    delay: Floats
    midpoints: bool

    @property
    def geographic(self) -> bool:
        """Whether the coordinates are longitude and latitude."""
        return bool(np.isin(self.units, _GEOGRAPHIC).all() and np.abs(self.y).max() <= 90 * 3600)


@dataclass(frozen=True)
class Sampling:
    """A regular axis in ms or m. `unit` converts the headers' delays, unless the start is `imposed`."""

    start: float
    step: float
    size: int
    unit: float
    imposed: bool


def scan_headers(files: Sequence[SegyFile], layout: SegyLayout) -> Headers:
    """Read the headers in one pass, leaving out auxiliary traces and dead ones with no location."""
    coordinates = _coordinate_bytes(files[0], layout)
    wanted = [
        layout.cdp_byte or fields.CDP,
        layout.inline_byte or fields.INLINE,
        layout.crossline_byte or fields.CROSSLINE,
        layout.offset_byte or fields.OFFSET,
        *(fields.TRACE_ID, fields.COORDINATE_SCALAR, fields.COORDINATE_UNITS, fields.RECEIVER_ELEVATION),
        *(fields.SAMPLE_INTERVAL, fields.DELAY, fields.TIME_SCALAR, *coordinates),
    ]
    table = [np.concatenate(parts) for parts in zip(*(file.columns(wanted) for file in files), strict=True)]
    cdp, inline, crossline, offset, kind, scalar, units, elevation, interval, delay, time_scalar, *xy = table
    dead = np.isin(kind, _DEAD)
    placed = np.any([column != 0 for column in (cdp, inline, crossline, *xy)], axis=0)
    kept = ~np.isin(kind, _AUXILIARY) & (placed | ~dead)
    if not (kept & ~dead).any():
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
        x=fields.scaled(np.mean(xy[0::2], axis=0), scalar)[keep],
        y=fields.scaled(np.mean(xy[1::2], axis=0), scalar)[keep],
        scalar=scalar[keep],
        units=units[keep],
        elevation=elevation[keep],
        interval=interval[keep],
        delay=fields.scaled_times(delay, time_scalar)[keep],
        midpoints=len(xy) > 2,
    )


def _coordinate_bytes(file: SegyFile, layout: SegyLayout) -> list[int]:
    """Return the bytes of x and y: the CDP's, else those of source and receiver, to be averaged."""
    if layout.x_byte or layout.y_byte:
        return [layout.x_byte or fields.CDP_X, layout.y_byte or fields.CDP_Y]
    records = file.sample_traces(200)

    def filled(*pair: int) -> list[int]:
        return list(pair) if any(fields.field(records, byte, file.order).any() for byte in pair) else []

    ends = filled(fields.SOURCE_X, fields.SOURCE_Y) + filled(fields.RECEIVER_X, fields.RECEIVER_Y)
    return filled(fields.CDP_X, fields.CDP_Y) or ends or [fields.CDP_X, fields.CDP_Y]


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
