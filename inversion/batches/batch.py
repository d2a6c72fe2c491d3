"""The plain arrays that the built-in backends work on."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, Mask, extrapolate
from ...geodata.gather import Mode
from ...geodata.survey import RockTrends
from ...geodata.wavelet import Wavelet
from .sampling import Draws


@dataclass(frozen=True, eq=False)
class Projection:
    """Some traces in a subspace: their (gather, trace, direction) `amplitudes`, and each gather's mean square.

    `end_square` is that of the first and last few live samples.
    """

    amplitudes: Floats
    mean_square: Floats
    end_square: Floats

    def mixed(self, mixing: Floats) -> Floats:
        """Return the (gather, mixture, direction) amplitudes of (trace, mixture) combinations."""
        return mixing.T.astype(self.amplitudes.dtype) @ self.amplitudes


@dataclass(frozen=True, eq=False)
class Recording:
    """One mode's gathers in its own time: (gather, trace, time) `traces` with one (trace, time) `live` mask.

    `positions` are angles, or offsets if `across` says so. `projections` is a cache.
    The other fields are the `Gather`'s.
    """

    mode: Mode
    traces: Floats
    live: Mask
    positions: Floats
    time: Floats
    wavelets: tuple[Wavelet, ...]
    max_snr: float
    across: str = "angle"
    receiver_depths: Floats | None = None
    stretched: bool = False
    wavelet_error: float = 0.0
    projections: dict[object, Projection] = field(default_factory=dict, init=False, repr=False)

    def between(self, start: float, stop: float) -> "Recording":
        """Return the samples between two of the recording's own times."""
        kept = slice(*np.searchsorted(self.time, (start, stop)))
        return replace(self, traces=self.traces[..., kept], live=self.live[:, kept], time=self.time[kept])

    @property
    def working_type(self) -> type[np.floating]:
        """Single precision where there are enough gathers for it to save time. Matrices are factorised in double."""
        return np.float32 if len(self.traces) >= 64 else np.float64

    @property
    def middle_wavelet(self) -> Wavelet:
        """The middle trace's wavelet, for methods that take only one."""
        return self.wavelets[len(self.wavelets) // 2]

    @property
    def top_frequency(self) -> float:
        """The highest frequency, in Hz, that any of its wavelets holds."""
        return max(wavelet.band()[1] for wavelet in set(self.wavelets))


@dataclass(frozen=True, eq=False)
class Batch:
    """Gathers with one background, one time map and the same live samples, which can share an operator.

    `background` is ln Zp, ln Zs and ln ρ by PP `time`; `depth` and `ps_time` are the survey's, at each
    time. `t_star` is the PP and PS traveltime over Q, where a backend is given Q. Where a solver can share
    its work between PP gathers of different backgrounds, `backgrounds` holds each one's, and `background` the first.
    `draws` asks for samples of the posterior.
    """

    time: Floats
    background: Floats
    depth: Floats
    ps_time: Floats
    recordings: tuple[Recording, ...]
    trends: RockTrends
    high_cut: tuple[float, float]
    overburden: xr.Dataset | None = None
    cdp: float = 0.0
    t_star: Floats | None = None
    backgrounds: Floats | None = None
    draws: Draws | None = None

    @property
    def count(self) -> int:
        """The number of gathers."""
        return len(self.recordings[0].traces)

    @property
    def is_registered(self) -> bool:
        """Whether the PS traces are already in PP time."""
        return bool(np.ptp(self.ps_time - self.time) < 0.01 * np.ptp(self.time))

    def during(self, span: slice) -> "Batch":
        """Return the batch for some of its times, with the recordings left whole."""
        return replace(
            self,
            time=self.time[span],
            background=self.background[:, span],
            depth=self.depth[span],
            ps_time=self.ps_time[span],
            t_star=None if self.t_star is None else self.t_star[:, span],
            backgrounds=None if self.backgrounds is None else self.backgrounds[..., span],
        )

    def single(self, gather: int) -> "Batch":
        """Return the batch of one of its gathers."""
        recordings = tuple(replace(r, traces=r.traces[[gather]]) for r in self.recordings)
        draws = self.draws and replace(self.draws, labels=self.draws.labels[[gather]])
        return replace(self, recordings=recordings, draws=draws)

    def own_time(self, mode: Mode, time: Floats) -> Floats:
        """Return the arrival time in a mode's gather of a reflector at each PP time, by the time map."""
        return time if mode == "pp" else extrapolate(time, self.time, self.ps_time)

    def compression(self, mode: Mode) -> float:
        """Return the mean ratio of a mode's own time to PP time, by the time map."""
        return 1.0 if mode == "pp" else float(np.ptp(self.ps_time) / np.ptp(self.time))

    def t_star_at(self, mode: Mode, time: Floats) -> Floats | None:
        """Return a mode's traveltime over Q at any PP times, or None without attenuation."""
        return None if self.t_star is None else np.interp(time, self.time, self.t_star[int(mode == "ps")])

    def background_at(self, time: Floats) -> Floats:
        """Return the background at any PP times, held constant beyond its ends."""
        return np.stack([np.interp(time, self.time, curve) for curve in self.background])

    def vs_vp_at(self, time: Floats) -> Floats:
        """Return the background's Vs/Vp at any PP times."""
        return np.exp(np.interp(time, self.time, self.background[1] - self.background[0]))

    def each_background_at(self, time: Floats) -> Floats:
        """Return (gather, 3, time) backgrounds at any PP times, or one that stands for all gathers."""
        if self.backgrounds is None:
            return self.background_at(time)[None]
        position = np.interp(time, self.time, np.arange(self.time.size))
        before = np.minimum(position.astype(int), self.time.size - 2)
        first, second = self.backgrounds[..., before], self.backgrounds[..., before + 1]
        return first + (position - before) * (second - first)

    def each_vs_vp_at(self, time: Floats) -> Floats:
        """Return the (gather, time) Vs/Vp of `each_background_at`."""
        backgrounds = self.each_background_at(time)
        return np.exp(backgrounds[:, 1] - backgrounds[:, 0])


@dataclass(frozen=True, eq=False)
class Solution:
    """A batch's answer.

    Attributes
    ----------
    log_properties
        (gather, 3, time): ln Zp, ln Zs and ln ρ.
    diagnostics
        One value a gather under each name.
    extras
        Labelled outputs. The first dimension is `gather`, unless all the gathers share the values.
    moments
        (gather, 4, time): the posterior variances of the three, then the covariance of ln Zp and ln Zs.
    ps_time
        (gather, time): the time map, where the method fits one.
    deviations
        (gather, sample, curve, time): samples of the posterior less the answer, for the three and any time map.
    """

    log_properties: Floats
    diagnostics: dict[str, Floats] = field(default_factory=dict)
    extras: dict[str, xr.Variable] = field(default_factory=dict)
    moments: Floats | None = None
    ps_time: Floats | None = None
    deviations: Floats | None = None

    @classmethod
    def of(cls, curves: dict[str, Floats], diagnostics: dict[str, Floats]) -> "Solution":
        """Return the solution that has these `curves`."""
        return cls(diagnostics=diagnostics, extras={}, **curves)

    @property
    def curves(self) -> dict[str, Floats]:
        """Those of the arrays along time that are present, with a row for each gather."""
        return {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}


def concatenated(solutions: list[Solution], order: Integers | slice = slice(None)) -> Solution:
    """Return the solutions' gathers, in some order, as one solution without their extras."""
    first = solutions[0]
    if len(solutions) == 1:
        return first
    curves = {name: np.concatenate([s.curves[name] for s in solutions])[order] for name in first.curves}
    diagnostics = {
        name: np.concatenate([s.diagnostics[name] for s in solutions])[order] for name in first.diagnostics
    }
    return Solution.of(curves, diagnostics)


def equal_rows(rows: Floats | Integers) -> list[Integers]:
    """Return the rising indices of each set of equal rows."""
    order = np.lexsort(rows.T)
    return np.split(order, np.flatnonzero(np.any(rows[order][1:] != rows[order][:-1], axis=1)) + 1)
