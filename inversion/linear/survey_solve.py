"""The simultaneous inversion of a survey: one fit of the rock trends for all its CDPs, then each window's rock."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import UnsuitableError
from ...geodata.gather import Mode
from ...geodata.survey import Survey
from ..batches.angle_bins import as_angle_gathers
from ..batches.batch import Batch, Solution
from ..batches.from_survey import assemble, batches, blas_threads_for, solve_angle_gathers
from ..protocol import calibration_cdps, checked_survey
from . import thresholds
from .evidence import Belief
from .lateral import neighbourhoods
from .noise import with_settings
from .shared_fit import as_mapping, from_mapping, lines_of
from .simultaneous import Simultaneous, solve_window
from .trend_fit import fit_trends
from .trend_model import PARAMETERS, reported_trends, trends_at
from .windows import in_windows


def invert_simultaneously(
    survey: Survey,
    chosen: Simultaneous,
    weights: dict[Mode, float],
    prepare: Callable[[Batch], Batch] = lambda batch: batch,
) -> xr.Dataset:
    """Invert a survey with a weight on each mode's rows, after `prepare` has changed each batch."""
    if sum(map(bool, (chosen.prewhitening, chosen.blockiness, chosen.continuity_cdps))) > 1:
        raise UnsuitableError(
            "prewhitening, blockiness and continuity_cdps each replace the prior: set only one"
        )
    if not _fits_trends(survey, chosen):
        return assemble(survey, _solved(survey, chosen, weights, prepare, None))
    if survey.calibration is not None:
        given = from_mapping(survey.calibration, PARAMETERS)
        return assemble(survey, _solved(survey, chosen, weights, prepare, given))
    solved: list[tuple[Integers, Solution]] = []
    for place, indices in lines_of(survey):
        line = survey.select(place)
        fitted = _shared_trends(line, chosen, tuple(weights), prepare)
        solved += [
            (indices[members], one) for members, one in _solved(line, chosen, weights, prepare, fitted)
        ]
    return assemble(survey, solved)


def trend_calibration(
    survey: Survey,
    chosen: Simultaneous,
    modes: tuple[Mode, ...],
    prepare: Callable[[Batch], Batch] = lambda batch: batch,
) -> dict[str, float]:
    """Return the fit of the trends that all the gathers of a survey share, as `survey.calibration` takes it."""
    if not _fits_trends(survey, chosen):
        return {}
    return as_mapping(_shared_trends(survey, chosen, modes, prepare), PARAMETERS)


def _fits_trends(survey: Survey, chosen: Simultaneous) -> bool:
    """Return whether the trends are left to the data. Fixed damping, as in the papers, has none to fit."""
    return chosen.fit_trends and not chosen.prewhitening and checked_survey(survey).trends.uncertainty > 0


def _shared_trends(
    survey: Survey, chosen: Simultaneous, modes: tuple[Mode, ...], prepare: Callable[[Batch], Batch]
) -> Belief:
    """Return the posterior of the rock trends, from a few windows of a few CDPs spread over a survey."""
    if "cdp" in survey.leading:
        survey = survey.select({"cdp": calibration_cdps(survey.leading["cdp"])})
    with blas_threads_for(survey, linear=False):
        prepared = [prepare(with_settings(as_angle_gathers(b), chosen)) for _, b in batches(survey, modes)]
        return fit_trends(prepared, chosen)


def _solved(
    survey: Survey,
    chosen: Simultaneous,
    weights: dict[Mode, float],
    prepare: Callable[[Batch], Batch],
    belief: Belief | None,
) -> list[tuple[Integers, Solution]]:
    """Return the indices and the solution of each batch, with any fitted trends in place of the survey's."""
    reported, doubt = {}, 0.0
    if belief is not None:
        reported, doubt = reported_trends(belief), min(survey.trends.uncertainty, 1)
        survey = replace(survey, trends=trends_at(belief.mean, survey.trends, belief.covariance))

    def solve(batch: Batch, distances: Floats | None = None) -> Solution:
        prepared, factors = prepare(with_settings(batch, chosen)), list(weights.values())
        bias = doubt * thresholds.BACKGROUND_ERROR
        solution = in_windows(prepared, lambda part: solve_window(part, chosen, factors, distances, bias))
        count = len(solution.log_properties)
        solution.diagnostics.update({name: np.full(count, value) for name, value in reported.items()})
        return solution

    if chosen.continuity_cdps is None:
        is_exact = not (chosen.blockiness or chosen.prewhitening or chosen.iterations)
        return solve_angle_gathers(survey, tuple(weights), solve, not chosen.blockiness, is_exact)
    with blas_threads_for(survey, linear=False):
        near = neighbourhoods(survey, tuple(weights), chosen.continuity_radius)
        return [(np.array([one.index]), solve(one.batch, one.distances)) for one in near]
