"""A wavelet for each range of angles."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, Mask
from ...geodata.errors import InputError
from ...geodata.wavelet import Wavelet
from .quality import independent_samples
from .settings import TieSettings
from .wavelets import best_fit, least_squares_wavelet, statistical_wavelet
from .well_traces import WellTraces

_MOST_RANGES = 3
_RANGE_COST = 16.0  # twice a wavelet's degrees of freedom: a phase, and a smooth spectrum
_LEAST_MISFIT = 0.03  # of the data's energy: a smaller misfit is mostly the wavelet's estimation error


def distances_to(ranges: Floats, angles: Floats) -> Floats:
    """Return how far each angle lies outside each (low, high) range, as (range, angle)."""
    return np.maximum(ranges[:, :1] - angles, angles - ranges[:, 1:]).clip(0)


def even_ranges(angles: Floats, count: int) -> Floats:
    """Return the (low, high) of so many even shares of some rising angles."""
    return np.array([part[[0, -1]] for part in np.array_split(angles, count)])


def wavelets_by_angle(
    wells: Sequence[WellTraces], angles: Floats, usable: Mask, chosen: TieSettings, common: Wavelet
) -> tuple[Wavelet, ...]:
    """Return each angle's wavelet, for the user's ranges or for as many as the fit justifies."""

    def fitted(ranges: Floats, method: str = "statistical") -> tuple[Wavelet, ...]:
        outside = distances_to(ranges, angles)
        each = []
        for (low, high), members in zip(ranges, (outside == 0) & usable, strict=True):
            if not members.any():
                raise InputError(
                    f"tie.angle_ranges: [{low:g},{high:g}] holds no usable trace. "
                    f"Those lie from {angles[usable].min():g}° to {angles[usable].max():g}°."
                )
            parts = [well.only(members) for well in wells]
            wavelet = best_fit(
                parts, statistical_wavelet(parts, float(np.ptp(common.time))), chosen.any_phase
            )
            each.append(least_squares_wavelet(parts, wavelet) if method == "least_squares" else wavelet)
        return tuple(each[index] for index in outside.argmin(axis=0))

    def cost(ranges: Floats) -> float:
        """Akaike's criterion. A range's traces count as one, since their noise may be coherent."""
        wavelets = fitted(ranges)
        residuals = (well.traces - well.synthetic(wavelets) for well in wells)
        misfit = sum(np.nansum(residual[usable] ** 2) for residual in residuals)
        floor = _LEAST_MISFIT * sum(np.nansum(well.traces[usable] ** 2) for well in wells)
        samples = _MOST_RANGES * independent_samples(wells, common)
        return samples * np.log(misfit + floor) + _RANGE_COST * len(ranges)

    if chosen.angle_ranges is not None:
        return fitted(np.array(chosen.angle_ranges), chosen.method)
    live = np.unique(angles[usable])
    candidates = (even_ranges(live, count) for count in range(1, min(_MOST_RANGES, live.size) + 1))
    return fitted(min(candidates, key=cost), chosen.method)
