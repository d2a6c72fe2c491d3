"""The bulk shift of each well, and the constant phase of all, at which synthetics best match the traces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geodata.arrays import Floats, step_of
from ...synth.traces import fast_length
from .wavelets import rotated
from .well_traces import Wavelets, WellTraces, changed

FEWEST_SAMPLES = 8
_PHASES = np.arange(-179.0, 181.0)
_FINEST_SHIFT = 1e-4  # s


@dataclass(frozen=True)
class Alignment:
    """Each well's shift, in s, and the wavelet's best rotation, in degrees, even if it is not applied."""

    shifts: tuple[float, ...]
    best_phase: float


def align(wells: Sequence[WellTraces], limits: Sequence[float], wavelet: Wavelets, rotate: bool) -> Alignment:
    """Scan every shift up to each well's limit, in s, at every phase. Unless `rotate`, shifts are for 0°."""
    scans = [_scan(well, limit, wavelet) for well, limit in zip(wells, limits, strict=True)]
    best = int(np.argmax(np.sum([likelihood for likelihood, _ in scans], axis=0)))
    row = best if rotate else int(np.argmin(np.abs(_PHASES)))
    return Alignment(tuple(float(shifts[row]) for _, shifts in scans), float(_PHASES[best]))


def _scan(well: WellTraces, limit: float, wavelet: Wavelets) -> tuple[Floats, Floats]:
    """Return, for each phase, the highest log-likelihood ratio and its shift."""
    step = step_of(well.time)
    top, base = well.event_times[[0, -1]]
    near = well.window(0, limit + step)
    data, live = np.nan_to_num(near.traces), near.live.astype(float)
    first, last = np.ceil((top - near.time[0]) / step), np.floor((base - near.time[0]) / step)
    grid = near.time[0] + step * np.arange(first, max(last, first + 1) + 1)
    size = fast_length(near.time.size + grid.size)
    lags = np.arange(1 - grid.size, near.time.size)
    pulses = wavelet, changed(wavelet, lambda one: rotated(one, 90))

    def correlate(recorded: Floats, modelled: Floats) -> Floats:
        product = np.fft.rfft(recorded, size) * np.fft.rfft(modelled, size).conj()
        return np.fft.irfft(product.sum(axis=0), size)[lags]

    # Cross-correlation scans whole samples. Fractions of a sample come from delaying the events.
    fractions = np.linspace(0, step, int(np.clip(round(step / _FINEST_SHIFT), 1, 16)), endpoint=False)
    sums, shifts = [], []
    for fraction in fractions:
        a, b = (well.modelled(pulse, grid - fraction) for pulse in pulses)
        ones = np.ones_like(a)
        with_data = [correlate(data, a), correlate(data, b)]
        with_self = [correlate(live, product) for product in (a * a, a * b, b * b)]
        sums.append([*with_data, *with_self, correlate(data**2, ones), correlate(live, ones)])
        shifts.append((lags - first) * step + fraction)
    shift = np.concatenate(shifts)
    allowed = np.abs(shift) <= max(limit, np.abs(shift).min()) + 1e-9
    with_a, with_b, aa, ab, bb, energy, count = np.concatenate(sums, axis=1)[:, allowed]
    cos, sin = np.cos(np.radians(_PHASES))[:, None], np.sin(np.radians(_PHASES))[:, None]
    norm = (cos**2 * aa + 2 * cos * sin * ab + sin**2 * bb) * energy
    fit = (cos * with_a + sin * with_b) / np.sqrt(np.maximum(norm, 1e-9 * norm.max() + 1e-300))
    # The log-likelihood ratio: a short overlap correlates well by chance, so it counts for less.
    likelihood = -np.sign(fit) * np.log1p(-np.minimum(fit**2, 1 - 1e-9)) * count
    return likelihood.max(axis=1), shift[allowed][likelihood.argmax(axis=1)]
