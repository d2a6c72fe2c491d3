"""Seismic gathers of one wave mode."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .arrays import Floats
from .checks import as_angles, as_axis, as_floats, as_times, check_number, check_type, warn
from .errors import InputError
from .units import UNITS, axis
from .wavelet import Wavelet

Mode = Literal["pp", "ps"]
MODES: tuple[Mode, Mode] = ("pp", "ps")


def checked_mode(mode: Mode) -> Mode:
    """Return `mode`, or refuse it if it is not `pp` or `ps`."""
    if not isinstance(mode, str) or mode not in MODES:
        raise InputError(f"There is no mode {mode!r:.40}. Use 'pp' or 'ps'.")
    return mode


@dataclass(frozen=True, eq=False, repr=False)
class Gather:
    """Moveout-corrected traces of one wave mode, and their wavelet. `make_gather` builds one from arrays.

    Parameters
    ----------
    traces : xarray.DataArray
        Dimensions (…, `angle` or `offset`, `time` or `depth`), the last two with coordinates in degrees or m,
        and in s or m. The last is regular; `time` is PP time for PP and PS time for PS. Leading dimensions
        such as `realisation` and `cdp` are free. Polarity is Aki and Richards'. NaN marks a missing or muted
        sample. A VSP has a coordinate `receiver_depth` on `offset`.
    wavelet : Wavelet or tuple of Wavelet
        One for all traces, or one for each angle or offset.
    max_snr : float
        An upper limit on the signal-to-noise ratio that backends estimate. It allows for modelling error.
    stretched : bool
        Whether moveout correction stretched the wavelet of an offset gather.
    wavelet_error : float
        The error of the wavelet's spectrum, as a fraction of its peak. Weaker frequencies are not trusted.

    Raises
    ------
    InputError
        If the dimensions or coordinates are not as above, the times are in ms, or the wavelets do not match
        the traces.

    Warns
    -----
    InputWarning
        If the angles look like radians.

    Examples
    --------
    >>> import numpy as np, xarray as xr
    >>> from avobench.geodata import Gather, Wavelet
    >>> traces = xr.DataArray(np.ones((2, 101)), {"offset": [100, 900], "time": np.linspace(1, 1.2, 101)})
    >>> Gather(traces, Wavelet([-0.002, 0, 0.002], [0, 1, 0]))
    <Gather (offset: 2, time: 101): 100 to 900 m, 1 to 1.2 s>
    """

    traces: xr.DataArray
    wavelet: Wavelet | tuple[Wavelet, ...]
    max_snr: float = 20.0
    stretched: bool = False
    wavelet_error: float = 0.0

    def __post_init__(self) -> None:
        check_type("traces", self.traces, xr.DataArray, "Call make_gather(values, angles, time, wavelet).")
        dims = self.traces.dims[-2:]
        if len(dims) < 2 or dims[0] not in ("angle", "offset") or dims[1] not in ("time", "depth"):
            raise InputError(
                f"A gather's last dimensions are {dims}: transpose or rename them to "
                "(angle or offset, time or depth)."
            )
        if missing := [dim for dim in dims if dim not in self.traces.coords]:
            raise InputError(f"The traces have no coordinate {missing[0]}. Add it with assign_coords.")
        if self.traces.dtype.kind != "f" or self.traces.size == 0:
            object.__setattr__(self, "traces", self.traces.copy(data=as_floats("traces", self.traces)))
        positions, samples = (self.traces.coords.variables[dim].values for dim in dims)
        (as_angles if self.across == "angle" else as_floats)(f"The gather's {self.across}", positions)
        if self.domain == "time":
            as_times("The gather's time", samples)
        else:
            as_axis("The gather's depth", samples, regular=True)
        check_number("max_snr", self.max_snr, 1e-6)
        check_number("wavelet_error", self.wavelet_error, 0)
        for wavelet in self.wavelet if isinstance(self.wavelet, Sequence) else [self.wavelet]:
            check_type("wavelet", wavelet, Wavelet, "Call Wavelet(time, amplitude) or ricker(peak, step).")
        if len(self.wavelets) != self.traces.shape[-2]:
            raise InputError(
                f"A gather of {self.traces.shape[-2]} traces has {len(self.wavelets)} wavelets: "
                "give one, or one for each trace."
            )

    def __repr__(self) -> str:
        sizes = ", ".join(f"{dim}: {size}" for dim, size in self.traces.sizes.items())
        across = (
            f"{self.positions.min():g} to {self.positions.max():g}{'°' if self.across == 'angle' else ' m'}"
        )
        along = f"{self.samples[0]:g} to {self.samples[-1]:g} {UNITS[self.domain]}"
        return f"<Gather ({sizes}): {across}, {along}>"

    @property
    def across(self) -> str:
        """The name of the trace dimension: `angle` or `offset`."""
        return str(self.traces.dims[-2])

    @property
    def domain(self) -> str:
        """The name of the sample dimension: `time` or `depth`."""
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

    def with_values(self, values: ArrayLike) -> "Gather":
        """Return the same gather with other amplitudes.

        Parameters
        ----------
        values : array_like
            The new amplitudes, with the shape of `traces`.

        Returns
        -------
        Gather
        """
        if np.shape(values) != self.traces.shape:
            raise InputError(f"values has shape {np.shape(values)}. Give the traces' {self.traces.shape}.")
        return replace(self, traces=self.traces.copy(data=np.asarray(values)))


def make_gather(
    values: ArrayLike, angles: ArrayLike, time: ArrayLike, wavelet: Wavelet | Sequence[Wavelet]
) -> Gather:
    """Return a checked angle gather from plain arrays.

    Parameters
    ----------
    values : array_like
        Moveout-corrected amplitudes with shape (…, angle, time), in Aki and Richards' polarity and on the
        wavelet's scale. NaN marks a muted sample. The first leading dimension is named `realisation`, a second
        `cdp`, and any more `dim_2` and so on. A `DataArray` keeps its own leading names and coordinates.
    angles : array_like
        The P-wave incidence angle of each trace, in degrees. With one number, `values` may be one trace.
    time : array_like
        The regular time of each sample, in s: PP time for a PP gather, and PS time for a PS gather.
    wavelet : Wavelet or sequence of Wavelet
        One for all traces, or one for each angle.

    Returns
    -------
    Gather
        With its own copy of the amplitudes.

    Raises
    ------
    InputError
        If the shape does not match the axes, the times are in ms or irregular, an amplitude is infinite, or
        the traces or a wavelet hold nothing.

    Warns
    -----
    InputWarning
        If the angles look like radians, or the amplitudes are far larger than the wavelet could make them.

    Examples
    --------
    >>> import numpy as np
    >>> from avobench.geodata import Wavelet, make_gather
    >>> values = np.random.default_rng(0).normal(size=(5, 3, 101))
    >>> make_gather(values, [0, 15, 30], np.linspace(1, 1.2, 101), Wavelet([-0.002, 0, 0.002], [0, 1, 0]))
    <Gather (realisation: 5, angle: 3, time: 101): 0 to 30°, 1 to 1.2 s>
    """
    array = as_floats("values", values, finite=False).copy()
    if np.isscalar(angles):
        angles, array = np.reshape(angles, 1), np.atleast_2d(array)
    angles, time = (as_floats(*named, 1).astype(float) for named in (("angles", angles), ("time", time)))
    if array.shape[-2:] != (angles.size, time.size):
        raise InputError(
            f"values has shape {array.shape}, but there are {angles.size} angles and {time.size} times. "
            "Transpose or reshape it to (…, angle, time), and give the angles before the times."
        )
    if np.isinf(array).any() or np.isnan(array).all():
        raise InputError("values is infinite somewhere, or all NaN. Use NaN for the missing samples only.")
    names = ["realisation", "cdp", *(f"dim_{index}" for index in range(2, array.ndim))][: array.ndim - 2]
    leading = {name: np.arange(size) for name, size in zip(names, array.shape, strict=False)}
    if isinstance(values, xr.DataArray):
        leading = {str(dim): values[dim].values for dim in values.dims[:-2]}
    coords = {**leading, **axis("angle", angles), **axis("time", time)}
    traces = xr.DataArray(array, coords, tuple(coords), attrs={"units": "1"})
    gather = Gather(traces, tuple(wavelet) if isinstance(wavelet, Sequence) else wavelet)
    peaks = [np.abs(one.amplitude).max() for one in gather.wavelets]
    if min(peaks) == 0:
        raise InputError("A wavelet is zero everywhere. Give the trace of a reflection coefficient of 1.")
    if (ratio := np.nanmax(np.abs(array)) / max(peaks)) > 30:
        warn(f"The traces reach {ratio:.3g} times the wavelet's peak. Scale the wavelet to the data's units.")
    return gather
