"""One job: every backend on one case, scored."""

import json
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cache, partial

import numpy as np
import xarray as xr

from ...analysis.detection import detection_by_draw
from ...analysis.reference import Reference
from ...analysis.scores import NOISE_LEVELS, Attempt, flat_notes, joined, score_table
from ...geodata.errors import InputError, UnsuitableError
from ...geodata.survey import Survey
from ...geodata.well import Well
from ...geodata.wells.downloads import CREDITS
from ...inversion.protocol import Backend, checked_estimate
from ..cases.case import Case, model_case, trends_of
from ..cases.training import facies_cases, fitted, is_trained, training_cases
from ..console import input_warnings_to, one_line
from ..settings.data_keys import WellSettings
from ..settings.dotted_keys import changed_keys
from ..settings.study import Study
from .facies_job import with_facies
from .reuse import BackendResult, reuse_attributes
from .workers import Executor

Cases = Callable[[], list[Case]]
_MAPS = {
    "log": "the log's exact time map",
    "smooth": "a smooth time map",
    "horizon": "a time map through picked horizons",
    "warp": "a warp of the log's time map",
}
_TRENDS = {"well": "the scored log's own rock trends", "generic": "generic rock trends"}


def attempt(backend: object, survey: Survey) -> Attempt:
    """Run a backend, and turn any error into a status."""
    start = time.perf_counter()
    try:
        if not isinstance(backend, Backend):
            raise TypeError("it has no invert(survey) method")
        estimate = backend.invert(survey)
        seconds = time.perf_counter() - start
        estimate = checked_estimate(estimate, survey)
        return Attempt("ok", seconds, estimate, estimate.get("ps_time", survey.time_map))
    except UnsuitableError as error:
        return Attempt(f"skipped: {error}")
    except (Exception, SystemExit) as error:  # one backend's fault must not stop the others
        return Attempt(f"failed: {_cause(error)}")


def _cause(error: BaseException) -> str:
    """Return our own message as it is, and any other error with its type."""
    return str(error) if isinstance(error, InputError) else one_line(error)


def attempt_case(backend: object, case: Case) -> Attempt:
    """Run a backend on a case and, if it has a brine twin, score how well it tells the two apart."""
    # A copy each, so that a backend that alters its survey cannot affect the next one.
    outcome = attempt(backend, deepcopy(case.survey))
    if case.twin is None or outcome.estimate is None:
        return outcome
    twins = [attempt(backend, deepcopy(survey)) for survey in case.twin.varied or [case.twin.survey]]
    gas, brine = [outcome, *twins][-2:]
    if gas.estimate is None or brine.estimate is None:
        return Attempt(f"{(gas if gas.estimate is None else brine).status} (on a twin for detection)")
    by_draw = detection_by_draw(gas.estimate, brine.estimate, case.twin.bed, case.reference.high_cut)
    return replace(outcome, detection=by_draw)


def run_job(
    study: Study,
    executor: Executor,
    prints: Mapping[str, str],
    finished: Mapping[str, BackendResult],
    training: Sequence[WellSettings],
) -> dict[str, xr.Dataset]:
    """Return a job's groups: its scores under "/", with its warnings as notes; and its logs, gathers and estimates.

    The draws that a backend has `finished` are not inverted again. `prints` are the backends' fingerprints.
    """
    warnings: list[str] = []
    with input_warnings_to(warnings.append):
        case = model_case(study)
    cases = cache(partial(training_cases, study, training))
    others = cache(partial(facies_cases, study, case))
    results = {}
    for name, backend in study.backends.items():
        result = finished.get(name)
        if result is None or result.draws < study.realisations:
            rest = (
                replace(case, survey=case.survey.select({"realisation": slice(result.draws, None)}))
                if result
                else case
            )
            more = _run_backend(name, backend, executor, rest, cases, others)
            result = result.followed_by(more) if result else more
        results[name] = result
    scores = joined([one.scores for one in results.values()], "backend")
    scores = scores.assign(
        {NOISE_LEVELS[mode]: ((), rms, {"units": "1"}) for mode, rms in case.noise_rms.items()}
    )
    warnings += [warning for one in results.values() for warning in one.warnings]
    scores.attrs = well_attributes(case.well, (*case.warnings, *flat_notes(case.reference), *warnings))
    scores.attrs |= {"told": json.dumps([what_was_told(study, case)]), "drawn": json.dumps(case.drawn)}
    scores.attrs |= reuse_attributes(prints, results)
    estimates = {f"estimates/{name}": r.estimate for name, r in results.items() if r.estimate is not None}
    return {"/": scores, **_traces(case), **estimates}


def _run_backend(
    name: str, backend: object, executor: Executor, case: Case, training: Cases, others: Cases
) -> BackendResult:
    warnings: list[str] = []
    with input_warnings_to(warnings.append):
        try:
            trained = fitted(backend, training()) if is_trained(backend) else backend
        except (Exception, SystemExit) as error:  # one backend's fault must not stop the others
            outcome = Attempt(f"failed: fit: {_cause(error)}")
        else:
            outcome = attempt_case(shared := executor.share(trained), case)
            if case.facies is not None:
                outcome = _classified(outcome, name, trained, shared, case, others(), warnings)
            if is_trained(backend):
                wells = dict.fromkeys(one.well.name.partition(", pseudo-well")[0] for one in training())
                warnings.append(f"To score {case.well.name}, {name} was trained on {', '.join(wells)}.")
    outcome = outcome if getattr(backend, "is_timed", True) else replace(outcome, seconds=np.nan)
    scores = score_table(
        {name: outcome}, case.reference, {"realisation": np.arange(case.survey.leading["realisation"])}
    )
    return BackendResult(scores, outcome.estimate, warnings)


def _classified(
    outcome: Attempt,
    name: str,
    backend: object,
    shared: object,
    case: Case,
    others: list[Case],
    warnings: list[str],
) -> Attempt:
    """Return an outcome with its facies. If they cannot be found, the other scores stand."""
    if outcome.estimate is None or case.facies is None:
        return outcome
    source = (
        ", ".join(one.well.name for one in others) or "the scored well itself, so facies_skill is not blind"
    )
    warnings.append(
        f"The facies were learned from {source}. The net thickness is of {case.facies.attrs['target']}."
    )
    try:
        estimate, scores = with_facies(backend, shared, outcome.estimate, case, others)
    except (Exception, SystemExit) as error:  # one backend's fault must not stop the others
        warnings.append(f"{name} has no facies: {_cause(error)}")
        return outcome
    return replace(outcome, estimate=estimate, facies=scores)


def what_was_told(study: Study, case: Case) -> str:
    """Return, in one line, what the backends were given besides the gathers and their wavelets."""
    changed = {key for key, _ in changed_keys(study)} | case.drawn.keys()

    def has_any(section: str, *words: str) -> bool:
        return any(key.startswith(section) and any(word in key for word in words) for key in changed)

    is_biased = has_any("background.", "error")
    is_wrong = has_any("registration.", "shift", "wobble_ms", "random_ms", "error")
    is_wrong |= has_any("background.", "vp_vs_error", "random_error")
    time_map = _MAPS[study.registration.source] + " with errors" * is_wrong
    background = (
        f"{'another well' if study.background.well else 'the log'}, smoothed{' and biased' * is_biased}"
    )
    trends = _TRENDS.get(source := trends_of(study, case.well), "another well's rock trends")
    trends += " (so few layers have no statistics of their own)" * (source != study.trends)
    surround = study.well.surround_ms
    earth = f"is buried in {surround:g} ms of rock" if surround else "lies between quiet half-spaces"
    draws = "one draw" if study.realisations == 1 else f"{study.realisations} draws"
    return (
        f"The backends were told {time_map}, {trends} and a background from {background}; the interval {earth}, "
        f"and a survey holds {draws} of the noise."
    )


def unscored(backends: Iterable[str], realisations: int, status: str) -> xr.Dataset:
    """Return a score table of NaN, for a job that never reached its backends."""
    attempts = dict.fromkeys(backends, Attempt(status))
    return score_table(attempts, None, {"realisation": np.arange(realisations)})


def well_attributes(well: Well, warnings: tuple[str, ...] = ()) -> dict[str, str]:
    """Return a well's name and notes, and the caveats and credit that its scores need."""
    note = "has no shear log: its Vs is the mudrock line's, so Vp/Vs and Zs are scored against an estimate."
    caveats = [f"{well.name} {note}"] if well.shear_is_estimated else []
    notes = json.dumps([*caveats, *dict.fromkeys(warnings), *CREDITS.intersection(well.notes)])
    return {"well": well.name, "well_notes": json.dumps(well.notes), "notes": notes}


def stored_log(reference: Reference) -> xr.Dataset:
    """Return the high-cut log, with its filter and windows as attributes."""
    windows = {f"{name}_window": list(limits) for name, limits in reference.windows.items()}
    return reference.log.assign_attrs(high_cut=list(reference.high_cut), **windows)


def _traces(case: Case) -> dict[str, xr.Dataset]:
    survey = case.survey
    gathers = {"gathers/pp": survey.pp.traces, "gathers/ps": survey.require_ps().traces}
    return {
        "well": case.well.logs.assign_attrs(
            {"layers": json.dumps(case.well.layers)} if case.well.layers else {}
        ),
        "earth": case.earth.logs,
        **({} if case.facies is None else {"facies": case.facies}),
        "log": stored_log(case.reference),
        "background": survey.background.assign(ps_time=survey.time_map),
    } | {name: one.isel(realisation=0, drop=True).to_dataset(name="traces") for name, one in gathers.items()}
