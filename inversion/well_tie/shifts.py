"""The shift of each well, and the one phase, at which synthetics best match the traces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...geodata.arrays import Floats, step_of
from ...geodata.wavelet import Wavelet
from ...synth.traces import fast_length, form_traces
from .wavelets import WellTraces, rotated

FEWEST_SAMPLES = 8
_PHASES = np.arange(-179.0, 181.0)
_FINEST = 1e-4  # s


@dataclass(frozen=True)
class Alignment:
    """Each well's shift, in s, and the wavelet's best rotation, in degrees, whether or not it was allowed."""

    shifts: tuple[float, ...]
    best_phase: float


def align(wells: Sequence[WellTraces], reaches: Sequence[float], wavelet: Wavelet, rotate: bool) -> Alignment:
    """Scan every shift within each well's reach, in s, at every phase. Unless `rotate`, shifts are for 0°."""
    scans = [_scan(well, reach, wavelet) for well, reach in zip(wells, reaches, strict=True)]
    best = int(np.argmax(np.sum([merit for merit, _ in scans], axis=0)))
    row = best if rotate else int(np.argmin(np.abs(_PHASES)))
    return Alignment(tuple(float(shifts[row]) for _, shifts in scans), float(_PHASES[best]))


def _scan(well: WellTraces, reach: float, wavelet: Wavelet) -> tuple[Floats, Floats]:
    """Return, for each phase, the best shift's merit and that shift."""
    step = step_of(well.time)
    top, base = well.event_times[[0, -1]]
    near = well.window(0, reach + step)
    data, live = np.nan_to_num(near.traces), near.live.astype(float)
    first, last = np.ceil((top - near.time[0]) / step), np.floor((base - near.time[0]) / step)
    grid = near.time[0] + step * np.arange(first, max(last, first + 1) + 1)
    size = fast_length(near.time.size + grid.size)
    lags = np.arange(1 - grid.size, near.time.size)
    pulses = wavelet, rotated(wavelet, 90)

    def slide(recorded: Floats, modelled: Floats) -> Floats:
        product = np.fft.rfft(recorded, size) * np.fft.rfft(modelled, size).conj()
        return np.fft.irfft(product.sum(axis=0), size)[lags]

    # Whole samples come from the correlation, and their fractions from moving the events.
    fractions = np.linspace(0, step, int(np.clip(round(step / _FINEST), 1, 16)), endpoint=False)
    sums, shifts = [], []
    for fraction in fractions:
        a, b = (form_traces(well.coefficients, well.event_times + fraction, pulse, grid) for pulse in pulses)
        ones = np.ones_like(a)
        pairs = (
            (data, a),
            (data, b),
            (live, a * a),
            (live, a * b),
            (live, b * b),
            (data**2, ones),
            (live, ones),
        )
        sums.append([slide(*pair) for pair in pairs])
        shifts.append((lags - first) * step + fraction)
    shift = np.concatenate(shifts)
    allowed = np.abs(shift) <= max(reach, np.abs(shift).min()) + 1e-9
    with_a, with_b, aa, ab, bb, energy, count = np.concatenate(sums, axis=1)[:, allowed]
    cos, sin = np.cos(np.radians(_PHASES))[:, None], np.sin(np.radians(_PHASES))[:, None]
    norm = (cos**2 * aa + 2 * cos * sin * ab + sin**2 * bb) * energy
    fit = (cos * with_a + sin * with_b) / np.sqrt(np.maximum(norm, 1e-9 * norm.max() + 1e-300))
    # The log-likelihood ratio: a short overlap correlates well by chance, so it counts for less.
    merit = -np.sign(fit) * np.log1p(-np.minimum(fit**2, 1 - 1e-9)) * count
    return merit.max(axis=1), shift[allowed][merit.argmax(axis=1)]
