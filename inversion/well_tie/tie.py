"""The well tie: each well's shift, the wavelets by angle at the data's scale, and the noise level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Mask
from ...geodata.errors import InputError
from ...geodata.gather import Mode
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...synth.earth import Earth
from ...synth.filters import quadrature
from . import quality, tie_warnings
from .angle_ranges import wavelets_by_angle
from .settings import TieSettings
from .shifts import Alignment, Limits, align, searched, shift_limits
from .stack_shifts import local_shifts, stack_shifts
from .wavelets import best_fit, constant_phase, default_length, rotated, spectrum_wavelet, statistical_wavelet
from .well_traces import Wavelets, WellTraces, changed, middle_wavelet, wavelets_at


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
    limits = [shift_limits(earth, mode, chosen.max_shift_ms, time_is_known) for earth, _ in wells]
    found, shape, usable = _iterate_tie(recorded, limits, mode, chosen, wavelet)
    # One shape serves all angles here, since a wavelet for each range would absorb a shift in its phase.
    delays = stack_shifts(_windows(recorded, found), angles, shape)
    remainders = local_shifts(_windows(recorded, found), angles, shape, delays)
    if chosen.align_stacks and delays.any():
        recorded = [well.advanced(delays) for well in recorded]
        found, shape, usable = _iterate_tie(recorded, limits, mode, chosen, wavelet)
    tied = _windows(recorded, found)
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
    is_given = wavelet is not None
    warnings = [*tie_warnings.default_wavelet_warnings(correlations, mode)] if is_default_wavelet else []
    warnings += tie_warnings.wavelet_warnings(kept, wavelets_at(wavelets, usable), mode, is_given)
    for well, peak, rival, limit, r in zip(
        recorded, found.peaks, found.rivals, limits, correlations, strict=True
    ):
        warnings += tie_warnings.shift_warnings(well, peak, rival, limit, r, mode)
        warnings += tie_warnings.overlap_warnings(well, peak.shift, mode, time_is_known)
    warnings += tie_warnings.phase_warnings(found.best_phase, mode, is_given)
    warnings += tie_warnings.stack_shift_warnings(angles, delays, mode, chosen.align_stacks)
    warnings += tie_warnings.local_shift_warnings(recorded, angles, remainders, mode)
    warnings += tie_warnings.angle_warnings(angles[rejected], mode)
    max_snr, wavelet_error = quality.tie_noise(kept, synthetics, common)
    if will_be_calibrated and wavelet is not None:
        turned = changed(wavelet, lambda one: rotated(one, found.best_phase))
        best = tie_wells(wells, mode, chosen, turned, True, time_is_known, names=names)
        max_snr, wavelet_error = max(max_snr, best.max_snr), min(wavelet_error, best.wavelet_error)
    warnings += tie_warnings.snr_warnings(max_snr, quality.scatter_snr(kept, synthetics), mode)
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
        warnings=tuple(warnings),
        angles=angles,
        rejected=rejected,
        stack_shifts=tuple(delays.tolist()),
        aligned=chosen.align_stacks,
    )


def _iterate_tie(
    recorded: list[WellTraces], limits: list[Limits], mode: Mode, chosen: TieSettings, given: Wavelets | None
) -> tuple[Alignment, Wavelets, Mask]:
    """Estimate the shifts, the wavelet's shape and the usable angles in turn: each depends on the others."""

    def aligned(shape: Wavelets, usable: Mask) -> Alignment:
        return align(
            [well.only(usable) for well in recorded],
            limits,
            wavelets_at(shape, usable),
            rotate=given is None and chosen.any_phase,
        )

    tied = [searched(well, limit) for well, limit in zip(recorded, limits, strict=True)]
    quality.check_overlap(recorded, tied, mode)
    shape, usable = given or spectrum_wavelet(tied, _length(tied, chosen)), _live_angles(tied)
    for _ in range(2):
        found = aligned(shape, usable)
        tied = _windows(recorded, found)
        quality.check_overlap(recorded, tied, mode)
        kept = [well.only(usable) for well in tied]
        shape = given or statistical_wavelet(kept, _length(kept, chosen))
        fitted = given or best_fit(kept, middle_wavelet(shape), chosen.any_phase)
        before, usable = usable, quality.usable_angles(tied, fitted)
        if given is not None and np.array_equal(before, usable):
            return found, shape, usable
    return aligned(shape, usable), shape, usable


def _windows(recorded: Sequence[WellTraces], found: Alignment) -> list[WellTraces]:
    return [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]


def _live_angles(wells: Sequence[WellTraces]) -> Mask:
    return np.logical_or.reduce([well.live.any(axis=1) for well in wells])


def _length(wells: Sequence[WellTraces], chosen: TieSettings) -> float:
    return default_length(wells) if chosen.length_ms is None else chosen.length_ms / 1000


def _stacks(well: WellTraces, synthetic: Floats) -> xr.Dataset:
    live = well.live.any(axis=0)
    stacks = {"seismic": well.stack(well.traces), "synthetic": well.stack(synthetic)}
    variables = {name: ("time", np.where(live, s, np.nan), {"units": "1"}) for name, s in stacks.items()}
    return xr.Dataset(variables, axis("time", well.time))
