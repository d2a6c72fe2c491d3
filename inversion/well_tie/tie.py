"""The well tie: each well's shift, the wavelets by angle at the data's scale, and the noise level."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import xarray as xr
from pydantic import Field

from ...geodata.arrays import Floats, Mask
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.settings import Interval, NotNegative, Number, settings
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...synth.earth import Earth
from ...synth.filters import quadrature
from . import quality
from .quality import independent_samples
from .shifts import Alignment, align
from .wavelets import (
    best_fit,
    constant_phase,
    default_length,
    least_squares_wavelet,
    rotated,
    spectrum_wavelet,
    statistical_wavelet,
)
from .well_traces import Wavelets, WellTraces, changed, middle_wavelet, wavelets_at

_MAX_SHIFT_KNOWN = 0.04  # s
_MAX_SHIFT_GUESSED = 0.3  # s, or that share of the well's time if it is more
_MOST_RANGES = 3
_RANGE_COST = 16.0  # twice a wavelet's degrees of freedom: a phase, and a smooth spectrum
_LEAST_MISFIT = 0.03  # of the data's energy: a smaller misfit is mostly the wavelet's estimation error


@settings
class TieSettings:
    """How wells are tied to the traces.

    Attributes
    ----------
    method
        How a wavelet is estimated: `statistical` has a constant phase, `zero_phase` none, and `least_squares` any.
    length_ms
        An estimated wavelet's length. By default, sixteen periods of the data's mean frequency.
    max_shift_ms
        The largest shift of a well. By default 40, or far more where the well's time is a guess.
    angle_ranges
        Ranges, in degrees, that get one wavelet each. By default, up to three, if the fit needs them.
    align_stacks
        Whether to remove the time shifts between stacks, or angles, that the tie finds.
    """

    method: Literal["statistical", "zero_phase", "least_squares"] = "statistical"
    length_ms: Annotated[Number, Field(ge=10, le=2000)] | None = None
    max_shift_ms: NotNegative | None = None
    angle_ranges: Annotated[tuple[Interval, ...], Field(min_length=1)] | None = None
    align_stacks: bool = False

    @property
    def any_phase(self) -> bool:
        """Whether an estimated wavelet's phase is fitted."""
        return self.method != "zero_phase"


@dataclass(frozen=True, eq=False)
class Tie:
    """The result of tying wells to one mode's traces.

    Attributes
    ----------
    angles, wavelets, usable
        Each angle, in degrees, its wavelet at the data's scale, and whether its traces are used.
    rejected
        Which angles are live at the wells but weak or badly tied. Dead ones are not among them.
    shifts, correlations
        For each well, the seconds to add to its times, and r between its two stacks.
    phase
        The wavelets' constant phase, in degrees, in the sign of `rotate_phase`.
    scale
        The peak of an estimated wavelet's envelope, or the factor applied to a given wavelet.
    max_snr, wavelet_error
        For the fields of `Gather`, from the misfit.
    stacks
        Each well's `seismic` and `synthetic` stack of the usable angles, on the data's `time`.
    stack_shifts, aligned
        How late each angle's trace is against the nearest angles', in s, and whether that was removed before
        the tie. All are zero unless a shift is significant.
    """

    wavelets: tuple[Wavelet, ...]
    usable: Mask
    shifts: tuple[float, ...]
    correlations: tuple[float, ...]
    phase: float
    scale: float
    max_snr: float
    wavelet_error: float
    stacks: tuple[xr.Dataset, ...]
    warnings: tuple[str, ...]
    angles: Floats
    rejected: Mask
    stack_shifts: tuple[float, ...] = ()
    aligned: bool = False


def tie_wells(
    wells: Sequence[tuple[Earth, xr.DataArray]],
    mode: Mode,
    chosen: TieSettings,
    wavelet: Wavelets | None = None,
    rescale: bool = True,
    time_is_known: bool = True,
    will_be_calibrated: bool = False,
    *,
    names: Sequence[str] = (),
    is_default_wavelet: bool = False,
) -> Tie:
    """Tie wells to their (angle, time) gathers. Each has its own shift, and all share the wavelets.

    Parameters
    ----------
    wavelet
        One, or one for each angle. They keep their shapes, phases and relative scales, and also their
        common scale unless `rescale`. By default wavelets are estimated.
    time_is_known
        False where the wells' times come from an assumed overburden, so that the search must be wide.
    will_be_calibrated
        Whether the inversion solves for a given wavelet's gain and phase, so that their errors are not noise.
    names
        The wells' names, for messages.
    is_default_wavelet
        Whether the user chose no wavelet, so that it is the first suspect if the tie is poor.
    """
    if not wells:
        raise InputError("A tie needs a well that is not blind. Set well.path.")
    angles = wells[0][1]["angle"].values.astype(float)
    if isinstance(wavelet, tuple) and len(wavelet) != angles.size:
        raise InputError(
            f"{mode}.wavelet: {len(wavelet)} wavelets for {angles.size} angles. Give one for each."
        )
    named = zip(wells, names or [""] * len(wells), strict=True)
    recorded = [WellTraces.of(earth, gather, mode, name) for (earth, gather), name in named]
    limits = [_max_shift(well, chosen, time_is_known) for well in recorded]
    found, shape, usable = _iterate_tie(recorded, limits, mode, chosen, wavelet)
    tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
    kept = [well.only(usable) for well in tied]

    if wavelet is None:
        common = best_fit(kept, middle_wavelet(shape), chosen.any_phase)
        wavelets = wavelets_by_angle(tied, angles, usable, chosen, common)
        scale = float(np.hypot(common.amplitude, quadrature(common.amplitude)).max())
    else:
        scale = quality.wavelet_gain(kept, wavelets_at(wavelet, usable)) if rescale else 1.0
        scaled = changed(wavelet, lambda one: one.scaled(scale)) if rescale else wavelet
        wavelets = scaled if isinstance(scaled, tuple) else (scaled,) * angles.size
        common = middle_wavelet(wavelets_at(wavelets, usable))
    synthetics = [well.synthetic(wavelets)[usable] for well in tied]
    stacks = tuple(_stacks(well, synthetic) for well, synthetic in zip(kept, synthetics, strict=True))
    correlations = tuple(quality.correlation(s["seismic"].values, s["synthetic"].values) for s in stacks)
    rejected = ~usable & _live_angles(tied)
    warnings = (
        *(quality.default_wavelet_warnings(correlations, mode) if is_default_wavelet else ()),
        *quality.wavelet_warnings(kept, wavelets_at(wavelets, usable), mode, is_given=wavelet is not None),
        *quality.alignment_warnings(tied, found, limits, correlations, mode, is_given=wavelet is not None),
        *quality.angle_warnings(angles[rejected], mode),
    )
    max_snr, wavelet_error = quality.tie_noise(kept, synthetics, common)
    if will_be_calibrated and wavelet is not None:
        turned = changed(wavelet, lambda one: rotated(one, found.best_phase))
        best = tie_wells(wells, mode, chosen, turned, True, time_is_known, names=names)
        max_snr, wavelet_error = max(max_snr, best.max_snr), min(wavelet_error, best.wavelet_error)
    return Tie(
        wavelets=wavelets,
        usable=usable,
        shifts=found.shifts,
        correlations=correlations,
        phase=constant_phase(common),
        scale=scale,
        max_snr=max_snr,
        wavelet_error=wavelet_error,
        stacks=stacks,
        warnings=warnings,
        angles=angles,
        rejected=rejected,
        stack_shifts=(0.0,) * angles.size,
    )


def _iterate_tie(
    recorded: list[WellTraces], limits: list[float], mode: Mode, chosen: TieSettings, given: Wavelets | None
) -> tuple[Alignment, Wavelets, Mask]:
    """Estimate the shifts, the wavelet's shape and the usable angles in turn: each depends on the others."""

    def aligned(shape: Wavelets, usable: Mask) -> Alignment:
        return align(
            [well.only(usable) for well in recorded],
            limits,
            wavelets_at(shape, usable),
            rotate=given is None and chosen.any_phase,
        )

    tied = [well.window(0, limit) for well, limit in zip(recorded, limits, strict=True)]
    quality.check_overlap(recorded, tied, mode)
    shape, usable = given or spectrum_wavelet(tied, _length(tied, chosen)), _live_angles(tied)
    for _ in range(2):
        found = aligned(shape, usable)
        tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
        quality.check_overlap(recorded, tied, mode)
        kept = [well.only(usable) for well in tied]
        shape = given or statistical_wavelet(kept, _length(kept, chosen))
        before, usable = (
            usable,
            quality.usable_angles(tied, given or best_fit(kept, middle_wavelet(shape), chosen.any_phase)),
        )
        if given is not None and np.array_equal(before, usable):
            return found, shape, usable
    return aligned(shape, usable), shape, usable


def _live_angles(wells: Sequence[WellTraces]) -> Mask:
    return np.logical_or.reduce([well.live.any(axis=1) for well in wells])


def _max_shift(well: WellTraces, chosen: TieSettings, time_is_known: bool) -> float:
    if chosen.max_shift_ms is not None:
        return chosen.max_shift_ms / 1000
    return _MAX_SHIFT_KNOWN if time_is_known else _MAX_SHIFT_GUESSED * max(1.0, float(well.event_times[0]))


def _length(wells: Sequence[WellTraces], chosen: TieSettings) -> float:
    return default_length(wells) if chosen.length_ms is None else chosen.length_ms / 1000


def _stacks(well: WellTraces, synthetic: Floats) -> xr.Dataset:
    live = well.live.any(axis=0)
    stacks = {"seismic": well.stack(well.traces), "synthetic": well.stack(synthetic)}
    variables = {name: ("time", np.where(live, s, np.nan), {"units": "1"}) for name, s in stacks.items()}
    return xr.Dataset(variables, axis("time", well.time))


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
    splits = (np.array_split(live, count) for count in range(1, min(_MOST_RANGES, live.size) + 1))
    candidates = (np.array([part[[0, -1]] for part in split]) for split in splits)
    return fitted(min(candidates, key=cost), chosen.method)
