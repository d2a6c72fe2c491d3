"""The well tie: each well's shift, the wavelets at the data's scale, and how far to trust them."""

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
from .tie_quality import correlation, independent_samples, trust, usable_angles
from .tie_shifts import FEWEST_SAMPLES, Alignment, align
from .wavelet_estimation import (
    WellTraces,
    constant_phase,
    least_squares_wavelet,
    matched,
    spectrum_wavelet,
    statistical_wavelet,
    usual_length,
)

_KNOWN_REACH = 0.04  # s
_GUESSED_REACH = 0.3  # s, or that share of the well's time if it is more
_MOST_RANGES = 3
_RANGE_COST = 16.0  # twice the free numbers of a wavelet: a phase, and a smooth spectrum
_LEAST_MISFIT = 0.03  # of the data's energy: below it, the estimate's own error decides the misfit
_POOR = 0.75
_FEWEST_INDEPENDENT = 10


@settings
class TieSettings:
    """How wells are tied to the traces.

    Attributes
    ----------
    wavelet
        `statistical` has a constant phase; `least_squares` has any.
    length_ms
        An estimated wavelet's length. By default, sixteen periods of the data's mean frequency.
    max_shift_ms
        The largest shift of a well. By default 40, or far more where the well's time is a guess.
    angle_ranges
        Ranges, in degrees, that get one wavelet each. By default, up to three, if the fit needs them.
    """

    wavelet: Literal["statistical", "least_squares"] = "statistical"
    length_ms: Annotated[Number, Field(ge=10, le=2000)] | None = None
    max_shift_ms: NotNegative | None = None
    angle_ranges: Annotated[tuple[Interval, ...], Field(min_length=1)] | None = None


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
    tied = [well.window(0, reach) for well, reach in zip(recorded, reaches, strict=True)]
    _check_overlap(recorded, tied, mode)

    usable = np.any([well.live.any(axis=1) for well in tied], axis=0)
    shape = wavelet or spectrum_wavelet(tied, _length(tied, chosen))
    # The shifts, the wavelet and the choice of angles each depend on the others.
    for _ in range(2):
        found = align([well.only(usable) for well in recorded], reaches, shape, rotate=wavelet is None)
        tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
        _check_overlap(recorded, tied, mode)
        kept = [well.only(usable) for well in tied]
        shape = wavelet or statistical_wavelet(kept, _length(kept, chosen))
        common = wavelet or matched(kept, shape)
        usable = usable_angles(tied, common)
    found = align([well.only(usable) for well in recorded], reaches, shape, rotate=wavelet is None)
    tied = [well.window(shift) for well, shift in zip(recorded, found.shifts, strict=True)]
    kept = [well.only(usable) for well in tied]

    warnings = []
    if wavelet is None:
        common = matched(kept, shape)
        wavelets = _estimated(tied, angles, usable, chosen, common)
        scale = float(np.hypot(common.amplitude, quadrature(common.amplitude)).max())
        if independent_samples(kept, common) < _FEWEST_INDEPENDENT:
            warnings.append(
                f"The logs cover too few cycles of the {mode.upper()} data to fix the wavelet's phase. "
                "Give a longer interval, or a wavelet."
            )
    else:
        gain = _gain(kept, wavelet)
        scale = gain if rescale else 1.0
        common = wavelet.scaled(scale) if rescale else wavelet
        wavelets = (common,) * angles.size
        if not 0.5 < gain / scale < 2:
            warnings.append(
                f"The {mode.upper()} data are {gain:.3g} times as strong as the synthetic. "
                f"Scale the wavelet, or set {mode}.wavelet=estimate."
            )
    synthetics = [_synthetic(well, wavelets)[usable] for well in tied]
    stacks = tuple(_stacks(well, synthetic) for well, synthetic in zip(kept, synthetics, strict=True))
    correlations = tuple(correlation(s["seismic"].values, s["synthetic"].values) for s in stacks)
    warnings += _warnings(found, reaches, correlations, mode, is_given=wavelet is not None)
    rejected = ~usable & np.any([well.live.any(axis=1) for well in tied], axis=0)
    if left_out := [f"{a:g}°" for a in angles[rejected] if a or mode == "pp"]:
        cause = f"{mode.upper()} at {', '.join(left_out)} is weak or ties badly"
        warnings.append(
            f"{cause}: it is left out of the tie and, in angle gathers, gets no weight at any CDP."
        )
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


def _reach(well: WellTraces, chosen: TieSettings, time_is_known: bool) -> float:
    if chosen.max_shift_ms is not None:
        return chosen.max_shift_ms / 1000
    return _KNOWN_REACH if time_is_known else _GUESSED_REACH * max(1.0, float(well.event_times[0]))


def _length(wells: Sequence[WellTraces], chosen: TieSettings) -> float:
    return usual_length(wells) if chosen.length_ms is None else chosen.length_ms / 1000


def _check_overlap(recorded: Sequence[WellTraces], windows: Sequence[WellTraces], mode: Mode) -> None:
    for number, (well, window) in enumerate(zip(recorded, windows, strict=True), 1):
        if np.nan_to_num(window.traces).any(axis=0).sum() < FEWEST_SAMPLES:
            logs, data = 1000 * well.event_times[[0, -1]], 1000 * well.time[[0, -1]]
            remedy = "well.top_time_ms or well.checkshot" if mode == "pp" else "well.top_ps_time_ms"
            raise InputError(
                f"The logs{f' of well {number}' * (len(recorded) > 1)} span {logs[0]:.0f} to {logs[1]:.0f} ms "
                f"of {mode.upper()} time, where the traces ({data[0]:.0f} to {data[1]:.0f} ms) have too few "
                f"live samples to tie. Set {remedy}, or check well.cdp."
            )
        if np.abs(well.coefficients).max() < 1e-9:
            raise InputError(
                f"The logs give no {mode.upper()} reflection at the traces' angles, so nothing can be tied. "
                "Check the logs, and the angles: PS has none at 0°."
            )


def _gain(wells: Sequence[WellTraces], wavelet: Wavelet) -> float:
    """Return the least-squares factor, or the ratio of RMS amplitudes where the tie is too poor for one."""
    data = np.concatenate([well.traces[well.live] for well in wells])
    model = np.concatenate([well.synthetic(wavelet)[well.live] for well in wells])
    fit = correlation(data, model)
    return float(data @ model / (model @ model) if fit > 0.2 else np.sqrt(data @ data / (model @ model)))


def _estimated(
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
        misfit = sum(np.nansum((well.traces - _synthetic(well, wavelets))[usable] ** 2) for well in wells)
        floor = _LEAST_MISFIT * sum(np.nansum(well.traces[usable] ** 2) for well in wells)
        samples = _MOST_RANGES * independent_samples(wells, common)
        return samples * np.log(misfit + floor) + _RANGE_COST * len(ranges)

    if chosen.angle_ranges is not None:
        return fitted(np.array(chosen.angle_ranges), chosen.wavelet)
    live = np.unique(angles[usable])
    splits = (np.array_split(live, count) for count in range(1, min(_MOST_RANGES, live.size) + 1))
    return fitted(
        min((np.array([part[[0, -1]] for part in split]) for split in splits), key=cost), chosen.wavelet
    )


def _synthetic(well: WellTraces, wavelets: tuple[Wavelet, ...]) -> Floats:
    traces = np.empty_like(well.traces)
    for wavelet in set(wavelets):
        members = np.array([other is wavelet for other in wavelets])
        traces[members] = well.only(members).synthetic(wavelet)
    return traces


def _stacks(well: WellTraces, synthetic: Floats) -> xr.Dataset:
    blank = np.where(well.live.any(axis=0), 0, np.nan)
    stacks = {"seismic": well.stack(well.traces), "synthetic": well.stack(synthetic)}
    return xr.Dataset(
        {name: ("time", s + blank, {"units": "1"}) for name, s in stacks.items()}, axis("time", well.time)
    )


def _warnings(
    found: Alignment, reaches: Sequence[float], correlations: Sequence[float], mode: Mode, is_given: bool
) -> list[str]:
    name, warnings = mode.upper(), []
    for number, (shift, reach, fit) in enumerate(zip(found.shifts, reaches, correlations, strict=True), 1):
        where = f" at well {number}" * (len(reaches) > 1)
        if fit < _POOR:
            warnings.append(
                f"The {name} tie{where} is poor (r = {fit:.2f}). Check the well's position, times and logs."
            )
        if abs(shift) > 0.98 * reach > 0:
            warnings.append(f"The {name} shift{where} is at its limit: raise tie.max_shift_ms.")
    if abs(found.best_phase) > 135:
        warnings.append(
            f"The {name} polarity appears reversed: the tie is best at a rotation of {found.best_phase:.0f}°. "
            + (f"Check {mode}.polarity." if is_given else "The estimated wavelet allows for it.")
        )
    elif is_given and abs(found.best_phase) > 40:
        warnings.append(
            f"The {name} wavelet would tie better rotated by {found.best_phase:.0f}°: try {mode}.wavelet=estimate."
        )
    return warnings
