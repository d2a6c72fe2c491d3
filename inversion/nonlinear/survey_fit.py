"""The coupled inversion of a survey: one calibration for all its CDPs and windows, then each window's fit."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from ...geodata.errors import InputError, UnsuitableError
from ...geodata.survey import Survey
from ..batches.angle_bins import as_angle_gathers
from ..batches.batch import Batch, Recording, Solution
from ..batches.cautions import shear_warnings, with_warnings
from ..batches.from_survey import assemble, batches, blas_threads_for
from ..linear.noise import with_settings
from ..linear.windows import count_windows, cross_faded, tracked_windows
from ..protocol import calibration_cdps
from .calibration import Calibration, wrapped
from .calibration_search import most_typical, own_fit, with_finer_splitting, with_gain_and_phase
from .forward import Splitting
from .gauss_newton import Fit
from .multiples import with_multiples
from .window_fit import EVIDENCE_TO_ACCEPT, CoupledSettings, Window, ps_evidence

# The most windows of one gather, and of all, that a shared calibration is fitted to.
_WINDOWS_PER_GATHER, _WINDOWS = 3, 8
_SMOOTHEST_BACKGROUND = 2.0  # Hz
_NAMES = ("ps_gain", "ps_rotation_deg", "ps_splitting_rate", "ps_slow_share", "multiples_share")


def invert_coupled(survey: Survey, chosen: CoupledSettings, share: float | None) -> xr.Dataset:
    """Return the estimate of every gather, with a given share of its multiples or, for None, the likeliest.

    Gathers that differ only in their CDP share a calibration.
    """
    solved = []
    with blas_threads_for(survey, linear=False):
        singles, leading = _singles(survey, chosen), survey.leading
        numbers = xr.Variable(tuple(leading), np.arange(len(singles)).reshape(tuple(leading.values())))
        numbers = numbers.transpose(..., "cdp", missing_dims="ignore")
        for line in numbers.values.reshape(-1, leading.get("cdp", 1)):
            shared = None if survey.calibration is None else _from_mapping(survey.calibration)
            if shared is None and (line.size > 1 or count_windows(singles[line[0]]) > 1):
                shared = _shared(
                    [singles[index] for index in line[calibration_cdps(line.size)]], chosen, share
                )
            solved += [(np.array([index]), _gather(singles[index], chosen, share, shared)) for index in line]
    estimate = assemble(survey, solved)
    for name, units in (("ps_phase_deg", "degree"), ("ps_splitting_ms", "ms")):
        estimate[name].attrs["units"] = units
    return with_warnings(estimate, _warnings(estimate, survey, chosen))


def shared_calibration(survey: Survey, chosen: CoupledSettings, share: float | None) -> dict[str, float]:
    """Return the calibration that all the gathers of a survey share, as `survey.calibration` takes it."""
    with blas_threads_for(survey, linear=False):
        found = _shared(_singles(survey, chosen), chosen, share)
    values = (found.gain, found.phase, found.splitting.rate, found.splitting.share, found.multiples)
    return {name: float(value) for name, value in zip(_NAMES, values, strict=True)}


def _from_mapping(values: Mapping[str, float]) -> Calibration:
    if missing := [name for name in _NAMES if name not in values]:
        raise InputError(
            f"survey.calibration lacks {missing[0]}. Give what the backend's calibrate(survey) returns."
        )
    gain, phase, rate, share, multiples = (values[name] for name in _NAMES)
    return Calibration(gain, phase, Splitting(rate, share), multiples)


def _singles(survey: Survey, chosen: CoupledSettings) -> list[Batch]:
    """Return a batch for each gather, in the order of the leading dimensions."""
    singles = {}
    for members, batch in batches(survey, ("pp", "ps")):
        if batch.is_registered:
            raise UnsuitableError("it models PS in PS time, and these PS traces are in PP time. Use joint")
        prepared = with_settings(as_angle_gathers(batch), chosen)
        singles |= {int(index): prepared.single(place) for place, index in enumerate(members)}
    return [singles[index] for index in range(len(singles))]


def _gather(
    single: Batch, chosen: CoupledSettings, share: float | None, shared: Calibration | None
) -> Solution:
    """Invert one gather at a shared calibration or, if it has a single window, at its own."""

    def solve(batch: Batch, whole_ps: Recording) -> tuple[Solution, bool]:
        window = Window.of(chosen, batch, whole_ps)
        if shared is None:
            (fit,) = _refined([(window, own_fit(window))], share, recalibrate=chosen.calibrate_ps)
        else:
            (fit,) = _refined(
                [(window, next(window.descents([shared])))], shared.multiples, recalibrate=False
            )
        fit = window.with_likeliest_errors(fit)
        solution, uses_ps = window.solution(fit), bool(fit.weight and fit.has_ps)
        calibration = shared or fit.calibration
        is_reversed = abs(calibration.phase) > 90
        found = {
            "ps_gain": calibration.gain,
            "ps_polarity": -1 if is_reversed else 1,
            "ps_phase_deg": wrapped(calibration.phase - 180 * is_reversed),
            "ps_splitting_ms": 1000 * calibration.splitting.rate * single.ps_time[-1],
            "ps_slow_share": calibration.splitting.share,
        }
        found = {name: value if uses_ps else np.nan for name, value in found.items()}
        found |= {"multiples_share": calibration.multiples} if chosen.models_multiples else {}
        solution.diagnostics.update({name: np.array([value], dtype=float) for name, value in found.items()})
        return solution, uses_ps

    return cross_faded(single, tracked_windows(single, solve))


def _shared(singles: list[Batch], chosen: CoupledSettings, share: float | None) -> Calibration:
    """Return the calibration that best fits the first windows with good PS data of some gathers."""
    good: list[tuple[Window, Fit]] = []

    def solve(batch: Batch, whole_ps: Recording) -> tuple[Solution, bool]:
        window = Window.of(chosen, batch, whole_ps)
        fit = own_fit(window)
        # Among many windows, chance alone would pass the threshold for accepting PS.
        if is_good := ps_evidence(fit) > 2 * EVIDENCE_TO_ACCEPT:
            good.append((window, fit))
        return window.solution(fit), is_good

    for single in singles if chosen.calibrate_ps or share is None else ():
        enough = len(good) + min(_WINDOWS_PER_GATHER, -(-_WINDOWS // len(singles)))
        for _ in tracked_windows(single, solve):
            if len(good) == enough:
                break
    if not good:
        return Calibration(multiples=share or 0.0)
    start = most_typical([fit for _, fit in good])
    good = [
        (window, fit if fit.calibration == start else next(window.descents([start]))) for window, fit in good
    ]
    # A window that fits only some other calibration would pull the shared one towards it.
    windows, fits = zip(*(pair for pair in good if ps_evidence(pair[1]) > EVIDENCE_TO_ACCEPT), strict=True)
    fits = with_finer_splitting(list(fits), chosen.iterations)
    fits = _refined(list(zip(windows, fits, strict=True)), share, recalibrate=chosen.calibrate_ps)
    return fits[0].calibration


def _refined(pairs: list[tuple[Window, Fit]], share: float | None, recalibrate: bool) -> list[Fit]:
    """Return fits of primaries on their likeliest cycle and prior, and with their multiples."""
    chosen = pairs[0][0].chosen
    fits = [window.with_likelier_prior(window.without_skipped_cycle(fit)) for window, fit in pairs]
    fits = with_multiples(fits, chosen, share)
    return with_gain_and_phase(fits, chosen.iterations) if recalibrate else fits


def _warnings(estimate: xr.Dataset, survey: Survey, chosen: CoupledSettings) -> list[str]:
    warnings, count = [], estimate["converged"].size
    names = ("ps_gain", "ps_polarity", "ps_phase_deg", "ps_splitting_ms", "ps_weight", "ps_live", "converged")
    gain, polarity, phase, splitting, weight, live, converged = (estimate[n].values.ravel() for n in names)
    changes = {
        "a gain of {:.3g}": gain[np.abs(gain - 1) > 1e-6],
        "reversed polarity": polarity[polarity < 0],
        "a phase of {:.0f}°": phase[np.abs(phase) > 0],
        "splitting of {:.0f} ms": splitting[splitting > 0],
    }
    if found := [
        f"{text.format(np.median(values))} on {values.size} of {count} gathers"
        for text, values in changes.items()
        if values.size
    ]:
        warnings.append(f"PS differs from its wavelet, and was corrected for {' and '.join(found)}")
    # A gather with no live PS sample has no weight to lower.
    weight = weight[live > 0] / live[live > 0]
    if chosen.ps_weight is None and (lowered := weight[weight < 0.999]).size:
        warnings.append(
            f"PS does not agree with PP on {lowered.size} of {weight.size} gathers, so its weight was lowered, to "
            f"{lowered.mean():.2f} on average: check its wavelet and noise, raise max_shift_ms if the time map may be "
            "further off, or invert only the times that hold reflections"
        )
    if not (weight > 0).any():
        warnings += shear_warnings(survey)
    if unfinished := np.count_nonzero(converged < 1):
        warnings.append(f"{unfinished} of {count} gathers did not converge")
    if survey.trends.cut[1] < _SMOOTHEST_BACKGROUND:
        warnings.append(
            "with a background below 2 Hz, PS may be fitted a cycle off at the ends: check ps_time"
        )
    return warnings
