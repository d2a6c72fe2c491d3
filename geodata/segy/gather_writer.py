"""Writing gathers as SEG-Y."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ..arrays import Floats, Integers, step_of
from ..errors import InputError
from ..files import atomic
from ..gather import Gather
from . import fields
from .output import LARGEST_SHORT, StoredAxis, file_header, stored_axis, write_traces

_BLOCK_SAMPLES = 1_000_000


def check_writable(gather: Gather) -> StoredAxis:
    """Return a gather's sample axis as SEG-Y's headers hold it, or refuse a gather that they cannot describe."""
    positions = gather.positions
    # Half a metre of offset changes nothing, but half a degree does.
    if gather.across == "angle" and np.abs(positions - np.rint(positions)).max() > 1e-6:
        raise InputError(
            f"SEG-Y's offset field holds whole numbers, not {positions.round(3).tolist()}. "
            f"Choose whole {gather.across}s."
        )
    samples = gather.samples * (1000 if gather.domain == "time" else 1)
    axis = stored_axis(samples, drift=0.5)
    # Few programs read revision 2, and the user of modelled gathers can choose another axis.
    if axis.revision > 1:
        raise InputError(
            f"SEG-Y holds up to {LARGEST_SHORT} samples, at an interval in whole thousandths up to "
            f"{LARGEST_SHORT / 1000}, not {samples.size} at {step_of(samples):g}. Choose another "
            "acquisition.sample_ms, or shorten the interval."
        )
    return axis


def write_gather(path: Path, gather: Gather, description: Sequence[str]) -> None:
    """Write ([cdp,] angle or offset, time or depth) traces, with the angle or offset in the offset field.

    The coordinates `x`, `y`, `inline`, `crossline` and `receiver_depth` are written where the gather
    has them. NaN samples become zeros.
    """
    axis, fold = check_writable(gather), gather.positions.size
    traces = gather.traces.values.reshape(-1, gather.samples.size)
    columns = [
        (byte, np.broadcast_to(np.rint(values), (len(traces) // fold, fold)).astype(np.int32).ravel())
        for byte, values in _header_values(gather)
    ]
    start = "START TIME, MS" if gather.domain == "time" else "START DEPTH, M"
    layout = [f"BYTES 21-24: CDP. BYTES 37-40: {gather.across.upper()}. BYTES 109-110: {start}."]
    if "x" in gather.traces.coords:
        layout.append("BYTES 181-188: X AND Y, M, WITH THE SCALAR IN 71-72.")
    if "inline" in gather.traces.coords:
        layout.append("BYTES 189-192: INLINE. BYTES 193-196: CROSSLINE.")
    if "receiver_depth" in gather.traces.coords:
        layout.append("BYTES 41-44: RECEIVER ELEVATION (MINUS DEPTH), M, WITH THE SCALAR IN 69-70.")
    size = max(1, _BLOCK_SAMPLES // axis.length)
    with atomic(path) as scratch, scratch.open("wb") as file:
        file.write(file_header([*description, *layout], axis, fold))
        for first in range(0, len(traces), size):
            part = slice(first, first + size)
            write_traces(file, traces[part], axis, first, [(byte, column[part]) for byte, column in columns])


def _header_values(gather: Gather) -> Iterator[tuple[int, Floats | Integers | int]]:
    """Yield header bytes, each with values that broadcast to (gather, trace)."""
    traces, fold = gather.traces, gather.positions.size
    first = traces[..., 0, 0]

    def on_gathers(name: str) -> Floats:
        return first[name].broadcast_like(first).transpose(*first.dims).values.reshape(-1, 1)

    yield fields.CDP, on_gathers("cdp") if "cdp" in traces.coords else np.arange(1, first.size + 1)[:, None]
    yield fields.CDP_TRACE, np.arange(1, fold + 1)
    yield fields.OFFSET, gather.positions
    for name, byte in (("inline", fields.INLINE), ("crossline", fields.CROSSLINE)):
        if name in traces.coords:
            yield byte, on_gathers(name)
    named = (("x", fields.CDP_X), ("y", fields.CDP_Y))
    if points := [(byte, np.nan_to_num(on_gathers(name))) for name, byte in named if name in traces.coords]:
        scalar = fields.finest_scalar(max(np.abs(values).max() for _, values in points))
        yield fields.COORDINATE_SCALAR, scalar
        yield fields.COORDINATE_UNITS, 1
        yield from ((byte, values * -scalar) for byte, values in points)
    if "receiver_depth" in traces.coords:
        yield fields.ELEVATION_SCALAR, -100
        yield fields.RECEIVER_ELEVATION, -100 * traces["receiver_depth"].values
