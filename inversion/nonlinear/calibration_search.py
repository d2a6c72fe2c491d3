"""The search for the calibration under which the PS data of some windows are likeliest."""

from dataclasses import replace

import numpy as np

from .calibration import Calibration, likeliest
from .forward import Splitting
from .gauss_newton import WEIGHT_RAMP, Fit, descend
from .starts import SPLITTING_DELAYS
from .window_fit import EVIDENCE_TO_ACCEPT, Window, needs_more_error, ps_evidence

_MAX_MOVES = 6
_RIVAL_EVIDENCE = 30.0  # a start that is this far behind, in 2 ln(Bayes factor), is not refined


def own_fit(window: Window) -> Fit:
    """Return a window's fit of primaries at the calibration that its own PS data favour."""
    if window.starts is None or not window.chosen.calibrate_ps:
        return next(window.descents([Calibration()]))
    steps = window.chosen.iterations
    best = max(window.descents(window.starts.likely_phases(), guess_gain=True), key=ps_evidence)
    (best,) = with_gain_and_phase([best], steps)
    if not (best.has_ps and _may_be_split(best)):
        return best
    splittings = window.starts.likely_splittings(best.calibration.phase)
    split = max(window.descents(splittings, guess_gain=True), key=ps_evidence)
    if ps_evidence(split) < ps_evidence(best) - _RIVAL_EVIDENCE:
        return best
    return max(best, *with_gain_and_phase(with_finer_splitting([split], steps), steps), key=ps_evidence)


def with_gain_and_phase(fits: list[Fit], steps: int) -> list[Fit]:
    """Return fits that share a calibration, moved to its likeliest gain and phase.

    The linearised likelihood only proposes a move. It is made only if the deviance falls once the fits converge again.
    """
    for _ in range(_MAX_MOVES if fits[0].has_ps else 0):
        current, before = fits[0].calibration, _deviance(fits)
        best, promised = likeliest([fit.prediction for fit in fits], current)
        moves = dict.fromkeys([best, replace(best, gain=current.gain), replace(best, phase=current.phase)])
        trials = (_moved(fits, move, steps) for move in moves if move != current and promised < before - 1)
        if (better := next((trial for trial in trials if _deviance(trial) < before), None)) is None:
            break
        fits = better
    return fits


def with_finer_splitting(fits: list[Fit], steps: int) -> list[Fit]:
    """Return fits that share a splitting, moved to its likeliest delay and share."""
    for _ in range(_MAX_MOVES if fits[0].calibration.splitting.share else 0):
        rate, share = fits[0].calibration.splitting.rate, fits[0].calibration.splitting.share
        nearby = [Splitting(rate * scale, share) for scale in (0.8, 0.92, 1.08, 1.25)]
        nearby += [
            Splitting(rate, round(other, 2)) for other in (share - 0.15, share + 0.15) if 0 < other < 1
        ]
        best, promised = min((_proposed(fits, splitting) for splitting in nearby), key=lambda pair: pair[1])
        if promised > _deviance(fits) - 1 or _deviance(trial := _moved(fits, best, steps)) > _deviance(fits):
            break
        fits = trial
    return fits


def most_typical(fits: list[Fit]) -> Calibration:
    """Return the calibration that is nearest to those of all the fits, each weighted by its evidence."""
    values = np.array(
        [np.sqrt(c.gain) * np.exp(1j * np.radians(c.phase)) for c in (fit.calibration for fit in fits)]
    )
    delays = np.array([fit.calibration.splitting.rate * fit.problem.ps.recording.time.mean() for fit in fits])
    distance = np.abs(values[:, None] - values) + np.abs(delays[:, None] - delays) / SPLITTING_DELAYS[-1]
    return fits[np.argmin(distance @ [ps_evidence(fit) for fit in fits])].calibration


def _may_be_split(fit: Fit) -> bool:
    """Return whether PS data fit badly, need a calibration, or come near to favouring a short splitting."""
    if fit.calibration.cost or needs_more_error(fit) or ps_evidence(fit) < EVIDENCE_TO_ACCEPT:
        return True
    short = Splitting(SPLITTING_DELAYS[0] / float(fit.problem.ps.recording.time.mean()), 0.5)
    return _proposed([fit], short)[1] < _deviance([fit]) + EVIDENCE_TO_ACCEPT


def _proposed(fits: list[Fit], splitting: Splitting) -> tuple[Calibration, float]:
    """Return the likeliest calibration with another splitting, and its deviance, linearised about the fits."""
    split = replace(fits[0].calibration, splitting=splitting)
    return likeliest([fit.changed(split, fit.weight).prediction for fit in fits], split)


def _moved(fits: list[Fit], calibration: Calibration, steps: int) -> list[Fit]:
    return [descend(fit.changed(calibration, fit.weight), steps, WEIGHT_RAMP[2:]) for fit in fits]


def _deviance(fits: list[Fit]) -> float:
    """Return −2 ln evidence of the PS data of fits that share a calibration, with its cost."""
    return sum(float(fit.ps_deviance()) for fit in fits) + fits[0].calibration.cost
