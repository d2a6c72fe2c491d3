"""The coupled inversion of a survey: one fit of the nuisances for all its CDPs and windows, then each window's rock.

Windows are about 1 s long, and each starts from the time map of the last one whose PS was good. A window that fits
the shared nuisances badly gets larger errors of its own. What is reported for a gather is the mean over its
windows.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xarray as xr

from ...geodata.errors import UnsuitableError
from ...geodata.survey import Survey
from ..batches.angle_bins import as_angle_gathers
from ..batches.batch import Batch, Solution
from ..batches.cautions import with_coupled_warnings
from ..batches.from_survey import assemble, batches, blas_threads_for
from ..linear.evidence import Belief
from ..linear.noise import with_settings
from ..linear.shared_fit import lines_of
from ..linear.trend_model import reported_trends, trends_at
from ..linear.windows import cross_faded, windows_of
from ..protocol import calibration_cdps
from . import thresholds
from .gauss_newton import Fit, descend, descend_together
from .multiples import with_multiples
from .nuisances import PLACE, CoupledSettings, Nuisances, as_calibration, from_calibration, reported_ps
from .shared_nuisances import Member, Search
from .window_fit import Window

# The multiples are linearised anew until a pass changes the rock's departures by less than this share.
_MOST_PASSES, _SETTLED = 5, 0.15


def invert_coupled(survey: Survey, chosen: CoupledSettings, share: float | None) -> xr.Dataset:
    """Return the estimate of every gather, with a given share of its multiples or, for None, a fitted one.

    Gathers that differ only in their CDP share their nuisances.
    """
    solved, search = [], Search(chosen, share)
    with blas_threads_for(survey, linear=False):
        singles = _singles(survey, chosen)
        for _, line in lines_of(survey):
            if survey.calibration is None:
                belief, members = search.shared([singles[at] for at in line[calibration_cdps(line.size)]])
            else:
                belief, members = from_calibration(survey.calibration, singles[0].trends), []
            members = members if line.size == 1 else []
            solved += [(np.array([at]), _gather(singles[at], search, belief, members)) for at in line]
    return with_coupled_warnings(assemble(survey, solved), survey, fits_ps_weight=chosen.ps_weight is None)


def shared_calibration(survey: Survey, chosen: CoupledSettings, share: float | None) -> dict[str, float]:
    """Return the nuisances that all the gathers of a survey share, as `survey.calibration` takes them."""
    with blas_threads_for(survey, linear=False):
        return as_calibration(Search(chosen, share).shared(_singles(survey, chosen))[0])


def _singles(survey: Survey, chosen: CoupledSettings) -> list[Batch]:
    """Return a batch for each gather, in the order of the leading dimensions."""
    singles = {}
    for members, batch in batches(survey, ("pp", "ps")):
        if batch.is_registered:
            raise UnsuitableError("it models PS in PS time, and these PS traces are in PP time. Use joint")
        prepared = with_settings(as_angle_gathers(batch), chosen)
        singles |= {int(index): prepared.single(place) for place, index in enumerate(members)}
    return [singles[index] for index in range(len(singles))]


def _gather(single: Batch, search: Search, belief: Belief, members: list[Member]) -> Solution:
    """Invert one gather under the shared nuisances. If `members` are all its windows, their fits are the start."""
    shared, chosen, fits, solutions = Nuisances(belief.mean), search.chosen, [], []
    pairs: Iterable[tuple[Window, Fit]] = [(one.window, one.fit) for one in members]
    if len(members) < len(windows_of(single, search.length)):
        single = replace(single, trends=trends_at(shared.trends, single.trends, belief.covariance))
        # The start needs the freedom to correct the background, whether or not the answer does.
        loose = shared.but(log_bias_spread=0)
        rough = search.tracked(single, loose, guess=False)
        pairs = ((one, replace(one.without_skipped_cycle(fit), nuisances=shared)) for one, fit in rough)
    calibration, reported = reported_ps(belief, single.ps_time[-1]), reported_trends(belief)
    if chosen.models_multiples:
        doubt = belief.spreads[PLACE["multiples"]]
        reported |= {"multiples_share": shared["multiples"], "multiples_share_std": doubt}
    for window, start in pairs:
        fits.append(fit := _finished(window, start, fits))
        found = {name: value if fit.has_ps else np.nan for name, value in calibration.items()} | reported
        solutions.append(window.solution(fit, belief.covariance, found))
    return cross_faded(single, solutions, search.length)


def _finished(window: Window, fit: Fit, above: list[Fit]) -> Fit:
    """Return a window's converged fit: with its multiples, without PS that is unrelated, and within its errors."""
    chosen = window.chosen
    if not fit.has_ps or (chosen.ps_weight is None and fit.ps_support < thresholds.ACCEPTED_SUPPORT):
        fit = window.without_ps(fit)
    for _ in range(_MOST_PASSES if fit.nuisances["multiples"] > thresholds.LEAST_SHARE else 0):
        before, fit = fit.unknowns, descend(with_multiples(fit, above), 1)
        if np.linalg.norm(fit.unknowns - before) < _SETTLED * np.linalg.norm(before - fit.problem.mean):
            break
    fit = descend(fit, chosen.iterations)
    if fit.chi_squared > thresholds.MAX_CHI_SQUARED * sum(part.size for part in fit.residuals) > 0:
        free = ["log_error"] * chosen.estimates_error + ["log_ps_noise"] * (chosen.ps_weight is None)
        (fit,) = descend_together([fit], fit.nuisances.fixed(*free), chosen.iterations).fits
        fit = descend(fit, chosen.iterations)
    return fit
