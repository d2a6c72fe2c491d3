"""Settings that override the headers of a SEG-Y file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ..errors import InputError
from ..settings import Count, Number, Positive, settings

FORMAT_NAMES = {
    1: "ibm",
    2: "int32",
    3: "int16",
    5: "ieee",
    6: "float64",
    8: "int8",
    9: "int64",
    10: "uint32",
    11: "uint16",
    12: "uint64",
    16: "uint8",
}
# The settings that give the sample interval and the first sample's time or depth.
SAMPLING_KEYS = {"time": ("sample_ms", "start_ms"), "depth": ("depth_step", "start_depth")}


def _named(value: object) -> object:
    return FORMAT_NAMES.get(value, value) if type(value) is int else value


FloatFormat = Literal["ibm", "ieee"]
Byte = Annotated[Count, Field(le=237)]
SampleFormat = Annotated[
    Literal[
        "ibm", "ieee", "float64", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"
    ],
    BeforeValidator(_named),
]


@settings
class SegyLayout:
    """How to read a SEG-Y file. What is left unset comes from its headers.

    Parameters
    ----------
    domain : {"time", "depth"}, default "time"
        Whether the samples of the SEG-Y are in `time` or in `depth`.
    endian : {"big", "little"}, optional
        The byte order, `big` or `little`. By default it is found from the format code.
    sample_format : str or int, optional
        `ibm`, `ieee`, `float64`, `int8` to `int64`, `uint8` to `uint64`, or SEG-Y's code. By default it is read
        from bytes 3225–3226.
    sample_ms, start_ms : float, optional
        For SEG-Y in time, the sample interval and the first sample's time, in ms. By default the interval is read
        from bytes 3217–3218 (or 3273–3280 in revision 2) and 117–118, which must agree. The start is read from byte
        109, with the scalar at 215.
    depth_step, start_depth : float, optional
        The same for data in depth, in m.
    cdp_byte, inline_byte, crossline_byte, offset_byte, x_byte, y_byte : int, optional
        Where each field begins in the trace header: by default at 21, 189, 193, 37, 181 and 185. Coordinates take
        the scalar at 71. Without them, a trace lies midway between its source and receiver.
    header_format : {"ibm", "ieee"}, optional
        `ieee` or `ibm`, for those fields that hold floats where the standard has integers. By default it is the
        only one of the two that gives possible values.
    """

    domain: Literal["time", "depth"] = "time"
    endian: Literal["big", "little"] | None = None
    sample_format: SampleFormat | None = None
    sample_ms: Positive | None = None
    start_ms: Number | None = None
    depth_step: Positive | None = None
    start_depth: Number | None = None
    cdp_byte: Byte | None = None
    inline_byte: Byte | None = None
    crossline_byte: Byte | None = None
    offset_byte: Byte | None = None
    x_byte: Byte | None = None
    y_byte: Byte | None = None
    header_format: FloatFormat | None = None

    def step_and_start(self, key: str) -> tuple[float | None, float | None]:
        """Return the domain's own pair of settings, in ms or m, and refuse those of the other domain."""
        other = "depth" if self.domain == "time" else "time"
        step, start = SAMPLING_KEYS[self.domain]
        if wrong := [name for name in SAMPLING_KEYS[other] if getattr(self, name) is not None]:
            raise InputError(
                f"{key}.{wrong[0]} is for data in {other}, but {key}.domain is {self.domain}. "
                f"Use {key}.{step} and {key}.{start}, or set {key}.domain={other}."
            )
        return getattr(self, step), getattr(self, start)
