"""The wavelet of each angle: a given one's gain, or one estimated for each range of angles."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, Mask
from ...geodata.errors import InputError
from ...geodata.wavelet import Wavelet
from .quality import correlation, independent_samples
from .settings import TieSettings
from .wavelets import WellTraces, least_squares_wavelet, matched, statistical_wavelet

_MOST_RANGES = 3
_RANGE_COST = 16.0  # twice the free numbers of a wavelet: a phase, and a smooth spectrum
_LEAST_MISFIT = 0.03  # of the data's energy: below it, the estimate's own error decides the misfit


def wavelet_gain(wells: Sequence[WellTraces], wavelet: Wavelet) -> float:
    """Return the least-squares factor, or the ratio of RMS amplitudes where the tie is too poor for one."""
    data = np.concatenate([well.traces[well.live] for well in wells])
    model = np.concatenate([well.synthetic(wavelet)[well.live] for well in wells])
    fit = correlation(data, model)
    return float(data @ model / (model @ model) if fit > 0.2 else np.sqrt(data @ data / (model @ model)))


def wavelets_by_angle(
    wells: Sequence[WellTraces], angles: Floats, usable: Mask, chosen: TieSettings, common: Wavelet
) -> tuple[Wavelet, ...]:
    """Return each angle's wavelet, for the user's ranges or for as many as the fit justifies."""

    def fitted(ranges: Floats, method: str = "statistical") -> tuple[Wavelet, ...]:
        outside = np.maximum(ranges[:, :1] - angles, angles - ranges[:, 1:]).clip(0)
        each = []
        for (low, high), members in zip(ranges, (outside == 0) & usable, strict=True):
            if not members.any():
                raise InputError(
                    f"tie.angle_ranges: [{low:g},{high:g}] holds no usable trace. "
                    f"Those lie from {angles[usable].min():g}° to {angles[usable].max():g}°."
                )
            parts = [well.only(members) for well in wells]
            wavelet = matched(parts, statistical_wavelet(parts, float(np.ptp(common.time))))
            each.append(least_squares_wavelet(parts, wavelet) if method == "least_squares" else wavelet)
        return tuple(each[index] for index in outside.argmin(axis=0))

    def cost(ranges: Floats) -> float:
        """Akaike's criterion, with the traces of a range counted as one, since their noise may be."""
        wavelets = fitted(ranges)
        misfit = sum(
            np.nansum((well.traces - synthetic_traces(well, wavelets))[usable] ** 2) for well in wells
        )
        floor = _LEAST_MISFIT * sum(np.nansum(well.traces[usable] ** 2) for well in wells)
        samples = _MOST_RANGES * independent_samples(wells, common)
        return samples * np.log(misfit + floor) + _RANGE_COST * len(ranges)

    if chosen.angle_ranges is not None:
        return fitted(np.array(chosen.angle_ranges), chosen.method)
    live = np.unique(angles[usable])
    splits = (np.array_split(live, count) for count in range(1, min(_MOST_RANGES, live.size) + 1))
    return fitted(
        min((np.array([part[[0, -1]] for part in split]) for split in splits), key=cost), chosen.method
    )


def synthetic_traces(well: WellTraces, wavelets: tuple[Wavelet, ...]) -> Floats:
    """Return a well's synthetic, with each angle's own wavelet."""
    traces = np.empty_like(well.traces)
    for wavelet in set(wavelets):
        members = np.array([other is wavelet for other in wavelets])
        traces[members] = well.only(members).synthetic(wavelet)
    return traces
