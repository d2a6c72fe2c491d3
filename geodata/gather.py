"""Seismic gathers of one wave mode."""

from dataclasses import dataclass, replace
from typing import Literal

import xarray as xr

from .arrays import Floats
from .errors import InputError
from .wavelet import Wavelet

Mode = Literal["pp", "ps"]
MODES: tuple[Mode, Mode] = ("pp", "ps")


def checked_mode(mode: Mode) -> Mode:
    """Return a mode that a user's program gave."""
    if mode not in MODES:
        raise InputError(f"There is no mode {mode!r}. Use 'pp' or 'ps'.")
    return mode


@dataclass(frozen=True, eq=False)
class Gather:
    """Flat (moveout-corrected) traces and the wavelet that they hold.

    Attributes
    ----------
    traces
        Dimensions (…, `angle` or `offset`, `time` or `depth`). The last is regular; `time` is the
        mode's own. Leading dimensions such as `realisation` and `cdp` are free. Polarity is Aki and
        Richards'. NaN marks a missing or muted sample. A VSP has a coordinate `receiver_depth` on `offset`.
    wavelet
        One for all traces, or one for each angle or offset.
    max_snr
        The best signal-to-noise ratio to believe: it stands for the error of the modelling itself.
    stretched
        Whether removing the moveout stretched the wavelet of an offset gather.
    wavelet_error
        How wrong the wavelet's spectrum may be, as a share of its peak. Weaker frequencies are not trusted.
    """

    traces: xr.DataArray
    wavelet: Wavelet | tuple[Wavelet, ...]
    max_snr: float = 20.0
    stretched: bool = False
    wavelet_error: float = 0.0

    def __post_init__(self) -> None:
        dims = self.traces.dims[-2:]
        if len(dims) < 2 or dims[0] not in ("angle", "offset") or dims[1] not in ("time", "depth"):
            raise InputError(
                f"A gather's last dimensions are {dims}: transpose or rename them to "
                "(angle or offset, time or depth)."
            )
        if len(self.wavelets) != self.traces.shape[-2]:
            raise InputError(
                f"A gather of {self.traces.shape[-2]} traces has {len(self.wavelets)} wavelets: "
                "give one, or one for each trace."
            )

    @property
    def across(self) -> str:
        """`angle` or `offset`."""
        return str(self.traces.dims[-2])

    @property
    def domain(self) -> str:
        """`time` or `depth`."""
        return str(self.traces.dims[-1])

    @property
    def positions(self) -> Floats:
        """Each trace's angle, in degrees, or offset, in m."""
        return self.traces.indexes[self.across].to_numpy(dtype=float)

    @property
    def samples(self) -> Floats:
        """Each sample's time, in s, or depth, in m."""
        return self.traces.indexes[self.domain].to_numpy(dtype=float)

    @property
    def wavelets(self) -> tuple[Wavelet, ...]:
        """The wavelet of each trace."""
        return (self.wavelet,) * self.traces.shape[-2] if isinstance(self.wavelet, Wavelet) else self.wavelet

    def with_values(self, values: Floats) -> "Gather":
        """Return the same gather with other amplitudes."""
        return replace(self, traces=self.traces.copy(data=values))
