"""What the user is told of a doubtful tie.

Each message gives its remedy. A tie is warned of if:

- `r` is below 0.75, or the best shift is at an end of the search;
- a shift more than a period away has over 60% of the best one's log-likelihood ratio;
- less than half of the logs' time lies on live traces, unless the traces lie wholly within logs of known time;
- an estimated wavelet rests on fewer than ten independent samples;
- a wavelet file's scale is out by more than a factor of two;
- the best rotation is over 135°, which suggests reversed polarity, or over 40° for a given wavelet;
- the misfit limits the SNR to under 0.4 of what the traces' scatter shows. One well cannot tell its own errors from
  noise that all angles share;
- the stacks are shifted against each other, or an angle is weak or ties badly.

A wavelet file's time zero is warned of too. For a constant phase it must lie within an eighth of a period of the
wavelet's centre. For a minimum or mixed phase it must lie between the onset and the centre, give or take a quarter
of a period.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...geodata.arrays import Floats, step_of
from ...geodata.gather import Mode
from .quality import independent_samples, wavelet_gain
from .shifts import Limits, Peak
from .well_traces import Wavelets, WellTraces

_POOR_CORRELATION = 0.75
_FEWEST_INDEPENDENT_SAMPLES = 10
_SMALL_OVERLAP = 0.5  # of the logs' time
_RIVAL_LIKELIHOOD = 0.6  # of the best shift's log-likelihood ratio
_MUCH_LOWER = 0.4
_TIME_KEYS = {"pp": "top_time_ms or checkshot", "ps": "top_ps_time_ms"}


def default_wavelet_warnings(correlations: Sequence[float], mode: Mode) -> Iterator[str]:
    """Name the likeliest cause of a poor tie with a wavelet that nobody chose."""
    if min(correlations) < _POOR_CORRELATION:
        yield (
            f"{mode}.wavelet was left at its default, which may be unlike the data's wavelet, and the tie is "
            f"poor (r = {min(correlations):.2f}). Set {mode}.wavelet=estimate, or give a wavelet file."
        )


def wavelet_warnings(
    wells: Sequence[WellTraces], wavelets: Wavelets, mode: Mode, is_given: bool
) -> Iterator[str]:
    """Warn of a given wavelet at the wrong scale, or of logs too short for an estimated one."""
    if is_given and not 0.5 < (gain := wavelet_gain(wells, wavelets)) < 2:
        yield (
            f"The {mode.upper()} data are {gain:.3g} times as strong as the synthetic. "
            f"Scale the wavelet, or set {mode}.wavelet=estimate."
        )
    if not is_given and independent_samples(wells, wavelets) < _FEWEST_INDEPENDENT_SAMPLES:
        yield (
            f"The logs cover too few cycles of the {mode.upper()} data to fix the wavelet's phase. "
            "Give a longer interval, or a wavelet."
        )


def shift_warnings(
    well: WellTraces, peak: Peak, rival: Peak | None, limits: Limits, correlation: float, mode: Mode
) -> Iterator[str]:
    """Warn of a poor tie, a shift at its limit, and another shift that fits nearly as well."""
    name, where = mode.upper(), well.called("at")
    if correlation < _POOR_CORRELATION:
        yield f"The {name} tie{where} is poor (r = {correlation:.2f}). Check the well's position, times and logs."
    if limits[1] > 0 and not 0.98 * limits[0] <= peak.shift <= 0.98 * limits[1]:
        yield f"The {name} shift{where} is at its limit: raise tie.max_shift_ms."
    if rival and rival.likelihood > _RIVAL_LIKELIHOOD * peak.likelihood:
        yield (
            f"The {name} tie{where} is ambiguous: a rival shift of {1000 * rival.shift:+.0f} ms fits nearly as "
            f"well as the {1000 * peak.shift:+.0f} ms taken (r = {rival.fit:.2f} and {peak.fit:.2f}, trace by "
            f"trace). Set the well's {_TIME_KEYS[mode]}, and lower tie.max_shift_ms."
        )


def overlap_warnings(well: WellTraces, shift: float, mode: Mode, time_is_known: bool) -> Iterator[str]:
    """Warn if most of the shifted logs lie off the traces, unless those were cut from logs of known time."""
    top, base = well.event_times[[0, -1]] + shift
    recorded = well.time[np.nan_to_num(well.traces).any(axis=0)]
    if not recorded.size or (time_is_known and top <= recorded[0] and recorded[-1] <= base):
        return
    share = np.sum((recorded >= top) & (recorded <= base)) * step_of(well.time) / (base - top)
    if share < _SMALL_OVERLAP:
        yield (
            f"Only {share:.0%} of the logs{well.called('of')} ({1000 * top:.0f} to {1000 * base:.0f} ms, as "
            f"tied) overlap the live {mode.upper()} traces ({1000 * recorded[0]:.0f} to "
            f"{1000 * recorded[-1]:.0f} ms). So small an overlap can tie well at a wrong time: check the "
            f"well's {_TIME_KEYS[mode]}, or give longer traces."
        )


def phase_warnings(phase: float, mode: Mode, is_given: bool) -> Iterator[str]:
    """Warn of a wrong polarity or phase, from the wavelet's best rotation in degrees."""
    name = mode.upper()
    if abs(phase) > 135:
        remedy = f"Check {mode}.polarity." if is_given else "The estimated wavelet allows for it."
        yield f"The {name} polarity appears reversed: the tie is best at a rotation of {phase:.0f}°. {remedy}"
    elif is_given and abs(phase) > 40:
        yield f"The {name} wavelet would tie better rotated by {phase:.0f}°: try {mode}.wavelet=estimate."


def stack_shift_warnings(angles: Floats, shifts: Floats, mode: Mode, aligned: bool) -> Iterator[str]:
    """Report the shifts between stacks, in s, that the wells share."""
    if shifts.any():
        outcome = (
            "tie.align_stacks has removed the shifts."
            if aligned
            else "Such shifts are mistaken for AVO, and spoil Vp/Vs. Set tie.align_stacks=true to remove them."
        )
        yield (
            f"The {mode.upper()} stacks are not aligned at the wells: against the nearest angles, "
            f"{_shifts_in_words(angles, shifts)}. {outcome}"
        )


def local_shift_warnings(
    wells: Sequence[WellTraces], angles: Floats, shifts: Floats, mode: Mode
) -> Iterator[str]:
    """Warn of the (well, angle) shifts between stacks, in s, that the wells do not share."""
    for well, own in zip(wells, shifts, strict=True):
        if own.any():
            yield (
                f"The shifts between the {mode.upper()} stacks differ from well to well: beyond any that the "
                f"wells share, {_shifts_in_words(angles, own)}{well.called('at')}. tie.align_stacks moves each "
                "stack as a whole and cannot remove that, so align the stacks before inverting them."
            )


def _shifts_in_words(angles: Floats, shifts: Floats) -> str:
    """Return each of a few shifts, or the largest of many."""
    moved = np.flatnonzero(shifts)
    shown = moved if moved.size <= 4 else [moved[np.argmax(np.abs(shifts[moved]))]]
    sizes = ", ".join(
        f"{angles[i]:g}° is {1000 * abs(shifts[i]):.1f} ms {'late' if shifts[i] > 0 else 'early'}"
        for i in shown
    )
    if moved.size <= 4:
        return sizes
    return (
        f"{sizes} (the most of {moved.size} angles from {angles[moved].min():g}° to {angles[moved].max():g}°)"
    )


def angle_warnings(rejected: Floats, mode: Mode) -> Iterator[str]:
    """Name the rejected angles, except PS at 0°, which never has a reflection."""
    if names := [f"{angle:g}°" for angle in rejected if angle or mode == "pp"]:
        cause = f"{mode.upper()} at {', '.join(names)} is weak or ties badly"
        yield f"{cause}: it is left out of the tie and, unless the backend works by offset, gets no weight at any CDP."


def snr_warnings(max_snr: float, scatter_snr: float | None, mode: Mode) -> Iterator[str]:
    """Warn if the tie's misfit, and not the noise that the traces show, limits the SNR that backends assume."""
    if scatter_snr is not None and max_snr < _MUCH_LOWER * scatter_snr:
        yield (
            f"The {mode.upper()} tie's misfit limits the SNR that backends assume to {max_snr:.2g}, though the traces' "
            f"scatter shows {scatter_snr:.2g}. If the logs are at fault, and not the seismic, set backends.NAME.snr."
        )
