"""A survey as plain arrays, in batches of gathers that can share one operator."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Integers, Mask, extrapolate
from ..geodata.estimate import make_estimate
from ..geodata.gather import Gather, Mode
from ..geodata.survey import RockTrends, Survey
from ..geodata.wavelet import Wavelet


@dataclass(frozen=True, eq=False)
class Recording:
    """One mode's gathers. `traces` is (gather, angle, time), and `live` is its shared (angle, time) mask."""

    mode: Mode
    traces: Floats
    live: Mask
    angles: Floats
    time: Floats
    wavelets: tuple[Wavelet, ...]
    max_snr: float

    def between(self, start: float, stop: float) -> "Recording":
        """Return the samples between two of the recording's own times."""
        kept = slice(*np.searchsorted(self.time, (start, stop)))
        return replace(self, traces=self.traces[..., kept], live=self.live[:, kept], time=self.time[kept])

    @property
    def top_frequency(self) -> float:
        """The highest frequency, in Hz, that any of its wavelets holds."""
        return max(wavelet.band()[1] for wavelet in set(self.wavelets))


@dataclass(frozen=True, eq=False)
class Batch:
    """Gathers with one background (ln Zp, ln Zs, ln ρ by time), one time map and the same live samples."""

    time: Floats
    background: Floats
    ps_time: Floats
    recordings: tuple[Recording, ...]
    trends: RockTrends
    high_cut: tuple[float, float]

    @property
    def count(self) -> int:
        """The number of gathers."""
        return len(self.recordings[0].traces)

    def own_time(self, mode: Mode, time: Floats) -> Floats:
        """Return when a reflector at each PP time is believed to arrive in a mode's gather."""
        return time if mode == "pp" else extrapolate(time, self.time, self.ps_time)

    def background_at(self, time: Floats) -> Floats:
        """Return the background at any PP times, held constant beyond its ends."""
        return np.stack([np.interp(time, self.time, curve) for curve in self.background])

    def vs_vp_at(self, time: Floats) -> Floats:
        """Return the background's Vs/Vp at any PP times."""
        return np.exp(np.interp(time, self.time, self.background[1] - self.background[0]))


@dataclass(frozen=True, eq=False)
class Solution:
    """A batch's answer, with the gathers along the first axis of every array.

    Attributes
    ----------
    log_properties
        (gather, 3, time): ln Zp, ln Zs and ln ρ.
    diagnostics
        One value a gather under each name.
    """

    log_properties: Floats
    diagnostics: dict[str, Floats] = field(default_factory=dict)


def invert_in_batches(
    survey: Survey, modes: tuple[Mode, ...], invert: Callable[[Batch], Solution]
) -> xr.Dataset:
    """Run an inversion of plain arrays on every batch of a survey, and label the result."""
    parts = [(members, invert(batch)) for members, batch in _batches(survey, modes)]
    order = np.argsort(np.concatenate([members for members, _ in parts]))

    def joined(arrays: list[Floats]) -> Floats:
        whole = arrays[0] if len(arrays) == 1 else np.concatenate(arrays)[order]
        return whole.reshape((*survey.leading.values(), *whole.shape[1:]))

    solutions = [solution for _, solution in parts]
    diagnostics = {
        name: joined([s.diagnostics[name] for s in solutions]) for name in solutions[0].diagnostics
    }
    return make_estimate(survey, joined([s.log_properties for s in solutions]), diagnostics)


def _batches(survey: Survey, modes: tuple[Mode, ...]) -> Iterator[tuple[Integers, Batch]]:
    gathers = [survey.pp if mode == "pp" else survey.require_ps() for mode in modes]
    traces = [gather.traces.values.reshape(-1, *gather.traces.shape[-2:]) for gather in gathers]
    time = survey.time
    backgrounds = survey.log_background.reshape(-1, 3, time.size)
    maps = survey.time_map.values.reshape(-1, time.size)
    labels = [_owners(survey, survey.background["zp"]), *map(_mask_labels, traces)]
    map_owners = _owners(survey, survey.time_map)
    if "ps" in modes:
        labels.append(map_owners)
    for members in equal_rows(np.stack(labels, axis=1)):
        first = members[0]
        recordings = tuple(
            _recording(mode, gather, values if len(members) == len(values) else values[members])
            for mode, gather, values in zip(modes, gathers, traces, strict=True)
        )
        background, ps_time = backgrounds[labels[0][first]], maps[map_owners[first]]
        yield members, Batch(time, background, ps_time, recordings, survey.trends, survey.high_cut)


def equal_rows(rows: Floats | Integers) -> list[Integers]:
    """Return the rising indices of each set of equal rows."""
    order = np.lexsort(rows.T)
    return np.split(order, np.flatnonzero(np.any(rows[order][1:] != rows[order][:-1], axis=1)) + 1)


def _recording(mode: Mode, gather: Gather, traces: Floats) -> Recording:
    live = np.isfinite(traces[0])
    return Recording(mode, traces, live, gather.positions, gather.samples, gather.wavelets, gather.max_snr)


def _owners(survey: Survey, curves: xr.DataArray) -> Integers:
    """Return which of the curves, counted in their own order, belongs to each gather."""
    shape = curves.shape[:-1]
    numbers = xr.Variable(curves.dims[:-1], np.arange(np.prod(shape, dtype=int)).reshape(shape))
    return numbers.set_dims(survey.leading).values.ravel()


def _mask_labels(traces: Floats) -> Integers:
    """Return a number for each gather that is the same wherever the same samples are missing."""
    labels = np.zeros(len(traces), dtype=int)
    flat = traces.reshape(len(traces), -1)
    seen: dict[bytes, int] = {}
    for index in np.flatnonzero(~np.isfinite(np.einsum("ij->i", flat))):
        labels[index] = seen.setdefault(np.packbits(np.isfinite(flat[index])).tobytes(), len(seen) + 1)
    return labels
