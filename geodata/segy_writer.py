"""Writing gathers as SEG-Y."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import segyio

from .arrays import step_of
from .errors import InputError
from .files import atomic
from .gather import Gather

_IEEE_FLOAT = 5
_LARGEST_SHORT = 32767


def text_header(lines: Sequence[str]) -> str:
    """Return SEG-Y's 40 card images, in ASCII, holding the lines."""
    cards = [*lines[:38], *[""] * (38 - len(lines)), "SEG Y REV1", "END TEXTUAL HEADER"]
    printable = ("".join(c if " " <= c <= "~" else "?" for c in card) for card in cards)
    return "".join(f"C{number:2} {card[:76]:76}" for number, card in enumerate(printable, 1))


def check_writable(gather: Gather) -> None:
    """Refuse a gather that SEG-Y's headers cannot describe."""
    positions, time = gather.positions, gather.samples
    if np.abs(positions - np.rint(positions)).max() > 1e-6:
        raise InputError(
            f"SEG-Y's offset field holds whole numbers, not {positions.round(3).tolist()}. "
            f"Choose whole {gather.across}s."
        )
    if max(abs(time[0]) * 1000, time.size) > _LARGEST_SHORT:
        raise InputError(
            f"SEG-Y holds up to {_LARGEST_SHORT} samples and as many ms of delay, not {time.size} and "
            f"{time[0] * 1000:.0f}. Raise acquisition.sample_ms, or shorten the interval."
        )


def write_gather(path: Path, gather: Gather, description: Sequence[str]) -> None:
    """Write ([cdp,] angle or offset, time) traces, with the angle or offset in the offset field."""
    check_writable(gather)
    positions, time = gather.positions, gather.samples
    traces = np.nan_to_num(gather.traces.values).astype(np.float32).reshape(-1, time.size)
    cdps = gather.traces["cdp"].values.ravel() if "cdp" in gather.traces.coords else np.array([1])
    interval = round(step_of(time) * 1e6)
    spec = segyio.spec()
    vars(spec).update(format=_IEEE_FLOAT, samples=time * 1000, tracecount=len(traces))
    field = segyio.TraceField
    with atomic(path) as scratch, segyio.create(scratch, spec) as file:
        layout = [f"BYTES 21-24: CDP. BYTES 37-40: {gather.across.upper()}. BYTES 109-110: START TIME, MS."]
        file.text[0] = text_header([*description, *layout])
        file.bin.update(hdt=interval, dto=interval, ntrpr=positions.size, nart=0, tsort=2, mfeet=1, rev=1)
        for index, trace in enumerate(traces):
            cdp, member = divmod(index, positions.size)
            file.header[index] = {
                field.TRACE_SEQUENCE_LINE: index + 1,
                field.CDP: int(cdps[cdp]),
                field.CDP_TRACE: member + 1,
                field.TraceIdentificationCode: 1,
                field.offset: round(positions[member]),
                field.DelayRecordingTime: round(time[0] * 1000),
                field.TRACE_SAMPLE_COUNT: time.size,
                field.TRACE_SAMPLE_INTERVAL: interval,
            }
            file.trace[index] = trace
