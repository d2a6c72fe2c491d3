"""The well tie: each well's shift, the wavelets at the data's scale, and how far to trust them."""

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
from .by_angle import synthetic_traces, wavelet_gain, wavelets_by_angle
from .quality import (
    alignment_warnings,
    angle_warnings,
    check_overlap,
    correlation,
    gain_warnings,
    phase_warnings,
    trust,
    usable_angles,
)
from .settings import TieSettings
from .shifts import Alignment, align
from .wavelets import WellTraces, constant_phase, matched, spectrum_wavelet, statistical_wavelet, usual_length

_KNOWN_REACH = 0.04  # s
_GUESSED_REACH = 0.3  # s, or that share of the well's time if it is more


@dataclass(frozen=True, eq=False)
class Tie:
    """What the wells say about one mode's traces.

    Attributes
    ----------
    angles, wavelets, usable
        Each angle, in degrees, its wavelet at the data's scale, and whether its traces deserve weight.
    rejected
        The angles that the wells see and cannot use. One that is only dead at the wells is not among them.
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
    reaches = [_reach(well, chosen, time_is_known) for well in recorded]
    found, shape, usable = _settled(recorded, reaches, mode, chosen, wavelet)
    tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
    kept = [well.only(usable) for well in tied]

    if wavelet is None:
        common = matched(kept, shape)
        wavelets = wavelets_by_angle(tied, angles, usable, chosen, common)
        scale = float(np.hypot(common.amplitude, quadrature(common.amplitude)).max())
        warnings = phase_warnings(kept, common, mode)
    else:
        gain = wavelet_gain(kept, wavelet)
        scale = gain if rescale else 1.0
        common = wavelet.scaled(scale) if rescale else wavelet
        wavelets = (common,) * angles.size
        warnings = gain_warnings(gain / scale, mode)
    synthetics = [synthetic_traces(well, wavelets)[usable] for well in tied]
    stacks = tuple(_stacks(well, synthetic) for well, synthetic in zip(kept, synthetics, strict=True))
    correlations = tuple(correlation(s["seismic"].values, s["synthetic"].values) for s in stacks)
    rejected = ~usable & _live_angles(tied)
    warnings += alignment_warnings(found, reaches, correlations, mode, is_given=wavelet is not None)
    warnings += angle_warnings(angles[rejected], mode)
    max_snr, wavelet_error = trust(kept, synthetics, common)
    phase = constant_phase(common)
    return Tie(
        wavelets,
        usable,
        found.shifts,
        correlations,
        phase,
        scale,
        max_snr,
        wavelet_error,
        stacks,
        tuple(warnings),
        angles,
        rejected,
    )


def _settled(
    recorded: list[WellTraces], reaches: list[float], mode: Mode, chosen: TieSettings, given: Wavelet | None
) -> tuple[Alignment, Wavelet, Mask]:
    """Return the shifts, the wavelet's shape and the usable angles, each of which depends on the others."""

    def aligned(shape: Wavelet, usable: Mask) -> Alignment:
        return align([well.only(usable) for well in recorded], reaches, shape, rotate=given is None)

    tied = [well.window(0, reach) for well, reach in zip(recorded, reaches, strict=True)]
    check_overlap(recorded, tied, mode)
    shape, usable = given or spectrum_wavelet(tied, _length(tied, chosen)), _live_angles(tied)
    for _ in range(2):
        found = aligned(shape, usable)
        tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
        check_overlap(recorded, tied, mode)
        kept = [well.only(usable) for well in tied]
        shape = given or statistical_wavelet(kept, _length(kept, chosen))
        before, usable = usable, usable_angles(tied, given or matched(kept, shape))
        if given is not None and np.array_equal(before, usable):
            return found, shape, usable
    return aligned(shape, usable), shape, usable


def _live_angles(wells: Sequence[WellTraces]) -> Mask:
    return np.logical_or.reduce([well.live.any(axis=1) for well in wells])


def _reach(well: WellTraces, chosen: TieSettings, time_is_known: bool) -> float:
    if chosen.max_shift_ms is not None:
        return chosen.max_shift_ms / 1000
    return _KNOWN_REACH if time_is_known else _GUESSED_REACH * max(1.0, float(well.event_times[0]))


def _length(wells: Sequence[WellTraces], chosen: TieSettings) -> float:
    return usual_length(wells) if chosen.length_ms is None else chosen.length_ms / 1000


def _stacks(well: WellTraces, synthetic: Floats) -> xr.Dataset:
    blank = np.where(well.live.any(axis=0), 0, np.nan)
    stacks = {"seismic": well.stack(well.traces), "synthetic": well.stack(synthetic)}
    return xr.Dataset(
        {name: ("time", s + blank, {"units": "1"}) for name, s in stacks.items()}, axis("time", well.time)
    )
