"""The bulk shift of each well, and the constant phase of all, at which synthetics best match the traces.

A short overlap of logs and traces correlates well by chance, so shifts are ranked by their likelihood, which grows
with the overlap, and not by `r`. Even so, a short interval can tie well at a wrong time, above all when the wavelet
is fitted to it. In a narrow band, a rotation of the phase is also hard to tell from a shift.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geodata.arrays import Floats, step_of
from ...geodata.gather import Mode
from ...synth.earth import Earth
from ...synth.traces import fast_length
from .wavelets import rotated
from .well_traces import Wavelets, WellTraces, changed, period

FEWEST_SAMPLES = 8
_PHASES = np.arange(-179.0, 181.0)
_FINEST_SHIFT = 1e-4  # s
_MAX_SHIFT_KNOWN = 0.04  # s
_MAX_SHIFT_GUESSED = 0.3  # s, or that share of the well's time if it is more
_OVERBURDEN_VP_VS = (1.4, 8.0)
_MOST_CANDIDATES = 4000

Limits = tuple[float, float]  # the earliest and the latest shift, in s


@dataclass(frozen=True)
class Peak:
    """A shift, in s, with the correlation there and 2 ln(likelihood ratio), as if the samples were independent."""

    shift: float
    fit: float
    likelihood: float


@dataclass(frozen=True)
class Alignment:
    """Each well's best shift, and the wavelet's best rotation, in degrees, even if it is not applied.

    A well's rival is its best other peak more than a cycle away, if there is one.
    """

    peaks: tuple[Peak, ...]
    rivals: tuple[Peak | None, ...]
    best_phase: float

    @property
    def shifts(self) -> tuple[float, ...]:
        """Each well's shift, in s."""
        return tuple(peak.shift for peak in self.peaks)


def shift_limits(earth: Earth, mode: Mode, max_shift_ms: float | None, time_is_known: bool) -> Limits:
    """Return the shifts to search. A guessed PS time may be that of any plausible Vp/Vs above the logs."""
    if max_shift_ms is not None or time_is_known:
        limit = _MAX_SHIFT_KNOWN if max_shift_ms is None else max_shift_ms / 1000
        return -limit, limit
    pp, ps = float(earth.curve("time")[0]), float(earth.curve("ps_time")[0])
    limit = _MAX_SHIFT_GUESSED * max(1.0, pp if mode == "pp" else ps)
    plausible = [pp * (1 + vp_vs) / 2 - ps for vp_vs in _OVERBURDEN_VP_VS if mode == "ps"]
    return min([-limit, *plausible]), max([limit, *plausible])


def searched(well: WellTraces, limits: Limits, margin: float = 0.0) -> WellTraces:
    """Return the samples that the logs meet at any shift within the limits, and `margin` s more."""
    return well.window(sum(limits) / 2, (limits[1] - limits[0]) / 2 + margin)


def align(
    wells: Sequence[WellTraces], limits: Sequence[Limits], wavelets: Wavelets, rotate: bool
) -> Alignment:
    """Scan every shift within each well's limits, at every phase. Unless `rotate`, shifts are for 0°."""
    scans = [_Scan.of(well, limit, wavelets) for well, limit in zip(wells, limits, strict=True)]
    best_phase = float(_PHASES[np.argmax(np.sum([scan.best_by_phase() for scan in scans], axis=0))])
    phase = best_phase if rotate else 0.0
    # A lone well would have fitted another phase at another shift. Several wells share one phase.
    rival_phase = None if rotate and len(wells) == 1 else phase
    peaks = tuple(scan.peak(phase) for scan in scans)
    rivals = (s.rival(p.shift, period(wavelets), rival_phase) for s, p in zip(scans, peaks, strict=True))
    return Alignment(peaks, tuple(rivals), best_phase)


def fit_at_phase(products: Floats, degrees: Floats | float) -> Floats:
    """Return the correlation of data d with a cos φ + b sin φ, from the sums of da, db, aa, ab, bb and dd."""
    with_a, with_b, aa, ab, bb, energy = products
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    norm = (cos**2 * aa + 2 * cos * sin * ab + sin**2 * bb) * energy
    return (cos * with_a + sin * with_b) / np.sqrt(np.maximum(norm, 1e-9 * norm.max() + 1e-300))


def likelihood_ratio(fit: Floats, count: Floats | float) -> Floats:
    """Return 2 ln(likelihood ratio) of a correlation over `count` samples, negative where it is."""
    return -np.sign(fit) * np.log1p(-np.minimum(fit**2, 1 - 1e-9)) * count


@dataclass(frozen=True, eq=False)
class _Scan:
    """At each rising shift, the `products` of `fit_at_phase`, and the `count` of samples in them.

    A short overlap correlates well by chance, so shifts are ranked by likelihood and not by correlation.
    """

    shifts: Floats
    products: Floats
    count: Floats

    @classmethod
    def of(cls, well: WellTraces, limits: Limits, wavelets: Wavelets) -> "_Scan":
        step = step_of(well.time)
        top, base = well.event_times[[0, -1]]
        near = searched(well, limits, step)
        data, live = np.nan_to_num(near.traces), near.live.astype(float)
        first, last = np.ceil((top - near.time[0]) / step), np.floor((base - near.time[0]) / step)
        grid = near.time[0] + step * np.arange(first, max(last, first + 1) + 1)
        size = fast_length(near.time.size + grid.size)
        lags = np.arange(1 - grid.size, near.time.size)
        pulses = wavelets, changed(wavelets, lambda one: rotated(one, 90))

        def correlate(recorded: Floats, modelled: Floats) -> Floats:
            product = np.fft.rfft(recorded, size) * np.fft.rfft(modelled, size).conj()
            return np.fft.irfft(product.sum(axis=0), size)[lags]

        # Cross-correlation scans whole samples. Fractions of a sample come from delaying the events.
        fractions = np.linspace(0, step, int(np.clip(round(step / _FINEST_SHIFT), 1, 16)), endpoint=False)
        ones = np.ones((len(data), grid.size))
        # A few samples at the end of a trace or a mute fit perfectly, so they count for nothing.
        overlap = correlate(np.sign(np.abs(data).sum(axis=0, keepdims=True)), ones[:1])
        of_data = [correlate(data**2, ones), correlate(live, ones) * (overlap > FEWEST_SAMPLES - 0.5)]
        sums = []
        for fraction in fractions:
            a, b = (well.modelled(pulse, grid - fraction) for pulse in pulses)
            with_self = [correlate(live, product) for product in (a * a, a * b, b * b)]
            sums.append([correlate(data, a), correlate(data, b), *with_self, *of_data])
        shifts = ((lags[:, None] - first) * step + fractions).ravel()
        outside = np.maximum(limits[0] - shifts, shifts - limits[1])
        allowed = outside <= max(0, outside.min()) + 1e-9
        table = np.stack(sums, axis=-1).reshape(-1, shifts.size)[:, allowed]
        return cls(shifts[allowed], table[:-1], table[-1])

    def fit(self, phase: float | None) -> Floats:
        """Return the correlation at each shift, at one phase or, for None, at the best."""
        with_a, with_b, aa, ab, bb, _ = self.products
        best = np.degrees(np.arctan2(aa * with_b - ab * with_a, bb * with_a - ab * with_b))
        return fit_at_phase(self.products, best if phase is None else phase)

    def best_by_phase(self) -> Floats:
        """Return the highest likelihood at each phase. Only the likeliest shifts are tried, to save memory."""
        likely = np.argsort(likelihood_ratio(self.fit(None), self.count))[-_MOST_CANDIDATES:]
        fit = fit_at_phase(self.products[:, likely], _PHASES[:, None])
        return likelihood_ratio(fit, self.count[likely]).max(axis=1)

    def peak(self, phase: float) -> Peak:
        fit = self.fit(phase)
        likelihood = likelihood_ratio(fit, self.count)
        best = np.argmax(likelihood)
        return Peak(float(self.shifts[best]), float(fit[best]), float(likelihood[best]))

    def rival(self, shift: float, cycle: float, phase: float | None) -> Peak | None:
        fit = self.fit(phase)
        likelihood = likelihood_ratio(fit, self.count)
        tops = 1 + np.flatnonzero(likelihood[1:-1] >= np.maximum(likelihood[:-2], likelihood[2:]))
        tops = tops[np.abs(self.shifts[tops] - shift) > cycle]
        if not tops.size:
            return None
        best = tops[np.argmax(likelihood[tops])]
        return Peak(float(self.shifts[best]), float(fit[best]), float(likelihood[best]))
