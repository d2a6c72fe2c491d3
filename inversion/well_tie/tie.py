"""The well tie: each well's shift, the wavelets at the data's scale, and the noise level."""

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
from . import quality
from .by_angle import synthetic_traces, wavelets_by_angle
from .settings import TieSettings
from .shifts import Alignment, align
from .wavelets import (
    WellTraces,
    best_fit,
    constant_phase,
    default_length,
    spectrum_wavelet,
    statistical_wavelet,
)

_MAX_SHIFT_KNOWN = 0.04  # s
_MAX_SHIFT_GUESSED = 0.3  # s, or that share of the well's time if it is more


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


def tie_wells(
    wells: Sequence[tuple[Earth, xr.DataArray]],
    mode: Mode,
    chosen: TieSettings,
    wavelet: Wavelet | None = None,
    rescale: bool = True,
    time_is_known: bool = True,
) -> Tie:
    """Tie wells to their (angle, time) gathers. Each has its own shift, and all share the wavelets.

    Parameters
    ----------
    wavelet
        It keeps its shape and phase, and also its scale unless `rescale`. By default wavelets are estimated.
    time_is_known
        False where the wells' times come from an assumed overburden, so that the search must be wide.
    """
    if not wells:
        raise InputError("A tie needs a well that is not blind. Set well.path.")
    angles = wells[0][1]["angle"].values.astype(float)
    recorded = [WellTraces.of(earth, gather, mode) for earth, gather in wells]
    limits = [_max_shift(well, chosen, time_is_known) for well in recorded]
    found, shape, usable = _iterate_tie(recorded, limits, mode, chosen, wavelet)
    tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
    kept = [well.only(usable) for well in tied]

    if wavelet is None:
        common = best_fit(kept, shape)
        wavelets = wavelets_by_angle(tied, angles, usable, chosen, common)
        scale = float(np.hypot(common.amplitude, quadrature(common.amplitude)).max())
    else:
        scale = quality.wavelet_gain(kept, wavelet) if rescale else 1.0
        common = wavelet.scaled(scale) if rescale else wavelet
        wavelets = (common,) * angles.size
    synthetics = [synthetic_traces(well, wavelets)[usable] for well in tied]
    stacks = tuple(_stacks(well, synthetic) for well, synthetic in zip(kept, synthetics, strict=True))
    correlations = tuple(quality.correlation(s["seismic"].values, s["synthetic"].values) for s in stacks)
    rejected = ~usable & _live_angles(tied)
    warnings = (
        *quality.wavelet_warnings(kept, common, mode, is_given=wavelet is not None),
        *quality.alignment_warnings(found, limits, correlations, mode, is_given=wavelet is not None),
        *quality.angle_warnings(angles[rejected], mode),
    )
    max_snr, wavelet_error = quality.tie_noise(kept, synthetics, common)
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
    )


def _iterate_tie(
    recorded: list[WellTraces], limits: list[float], mode: Mode, chosen: TieSettings, given: Wavelet | None
) -> tuple[Alignment, Wavelet, Mask]:
    """Estimate the shifts, the wavelet's shape and the usable angles in turn: each depends on the others."""

    def aligned(shape: Wavelet, usable: Mask) -> Alignment:
        return align([well.only(usable) for well in recorded], limits, shape, rotate=given is None)

    tied = [well.window(0, limit) for well, limit in zip(recorded, limits, strict=True)]
    quality.check_overlap(recorded, tied, mode)
    shape, usable = given or spectrum_wavelet(tied, _length(tied, chosen)), _live_angles(tied)
    for _ in range(2):
        found = aligned(shape, usable)
        tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
        quality.check_overlap(recorded, tied, mode)
        kept = [well.only(usable) for well in tied]
        shape = given or statistical_wavelet(kept, _length(kept, chosen))
        before, usable = usable, quality.usable_angles(tied, given or best_fit(kept, shape))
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
