"""One job: every backend on one case, scored."""

import json
import time
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...analysis.detection import detection_by_draw
from ...analysis.scores import METRICS, WINDOWS, Reference, score, time_map_error
from ...geodata.arrays import Floats
from ...geodata.errors import UnsuitableError
from ...geodata.estimate import PROPERTIES
from ...geodata.gather import MODES
from ...geodata.survey import Survey
from ...geodata.well import Well
from ...inversion.protocol import Backend
from ..cases.case import Case, model_case
from ..settings.study import Study
from .workers import Executor, SharedOut

MUDROCK_NOTE = (
    "has no shear log: its Vs is the mudrock line's, so Vp/Vs and Zs are scored against an estimate."
)


@dataclass(frozen=True)
class Attempt:
    """What came of running one backend. `estimate` is None unless the status is `ok`."""

    status: str
    seconds: float = np.nan
    estimate: xr.Dataset | None = None
    time_map: xr.DataArray | None = None
    detection: Floats | None = None


def attempt(backend: object, survey: Survey) -> Attempt:
    """Run a backend, and turn whatever goes wrong into a status."""
    start = time.perf_counter()
    try:
        if not isinstance(backend, Backend):
            raise TypeError("it has no invert(survey) method")
        estimate = backend.invert(survey)
        seconds = time.perf_counter() - start
        estimate = _conforming(estimate, survey)
        return Attempt("ok", seconds, estimate, estimate.get("ps_time", survey.time_map))
    except UnsuitableError as error:
        return Attempt(f"skipped: {error}")
    except (Exception, SystemExit) as error:  # one backend's fault must not stop the others
        return Attempt(f"failed: {type(error).__name__}: {' '.join(str(error).split())}")


def attempt_case(backend: object, case: Case) -> Attempt:
    """Run a backend on a case and, if it has a brine twin, score how well it tells the two apart."""
    # A copy each, so that a careless backend cannot change what the next one sees.
    outcome = attempt(backend, deepcopy(case.survey))
    if case.twin is None or outcome.estimate is None:
        return outcome
    brine = attempt(backend, deepcopy(case.twin.survey))
    if brine.estimate is None:
        return Attempt(f"{brine.status} (on the brine twin)")
    by_draw = detection_by_draw(outcome.estimate, brine.estimate, case.twin.bed, case.reference.high_cut)
    return replace(outcome, detection=by_draw)


def run_job(study: Study, executor: Executor) -> xr.DataTree:
    """Return a job's scores, with the traces behind them as child groups."""
    case = model_case(study)
    backends = {
        name: SharedOut(backend, executor) if executor.client and isinstance(backend, Backend) else backend
        for name, backend in study.backends.items()
    }
    attempts = {name: attempt_case(backend, case) for name, backend in backends.items()}
    scores = score_table(attempts, case.reference, {"realisation": np.arange(study.realisations)})
    scores.attrs = well_attributes(case.well, case.warnings)
    estimates = {f"estimates/{name}": a.estimate for name, a in attempts.items() if a.estimate is not None}
    return xr.DataTree.from_dict({"/": scores, **_traces(case), **estimates})


def failed_job(study: Study, reason: str) -> xr.DataTree:
    """Return the scores of a job that never reached its backends."""
    attempts = {name: Attempt(reason) for name in study.backends}
    return xr.DataTree(score_table(attempts, None, {"realisation": np.arange(study.realisations)}))


def score_table(
    attempts: dict[str, Attempt], reference: Reference | None, leading: dict[str, np.ndarray]
) -> xr.Dataset:
    """Return every metric, the time, the status and any warning of each backend."""
    coords = {"backend": list(attempts), "property": list(PROPERTIES), "window": list(WINDOWS), **leading}
    shape = [len(values) for values in coords.values()]
    table = xr.Dataset({name: (tuple(coords), np.full(shape, np.nan)) for name in METRICS}, coords)
    table["time_map_error_ms"] = (
        table["rmse"].isel(property=0, window=0, drop=True).copy().assign_attrs(units="ms")
    )
    by_draw = table["rmse"].isel(window=0, drop=True).copy().assign_attrs(units="1")
    for index, outcome in enumerate(attempts.values()):
        if outcome.detection is not None:
            by_draw.values[index] = outcome.detection
        if outcome.estimate is not None and outcome.time_map is not None and reference is not None:
            table["time_map_error_ms"].values[index] = time_map_error(outcome.time_map, reference).values
            for name, values in score(outcome.estimate, reference).items():
                table[name].values[index] = values.values
    for name in METRICS:
        table[name].attrs["units"] = "the property's, in SI" if name == "rmse" else "1"
    warnings = [
        "" if a.estimate is None else str(a.estimate.attrs.get("warning", "")) for a in attempts.values()
    ]
    return table.assign(
        detection=by_draw.mean(list(leading), skipna=False, keep_attrs=True),
        detection_by_draw=by_draw,
        seconds=("backend", [a.seconds for a in attempts.values()], {"units": "s"}),
        status=("backend", np.array([a.status for a in attempts.values()], dtype=object)),
        warning=("backend", np.array(warnings, dtype=object)),
    )


def well_attributes(well: Well, warnings: tuple[str, ...] = ()) -> dict[str, str]:
    """Return a well's name and notes, and the caveats that its scores need."""
    caveats = [f"{well.name} {MUDROCK_NOTE}"] if well.shear_is_estimated else []
    return {
        "well": well.name,
        "well_notes": json.dumps(well.notes),
        "notes": json.dumps([*caveats, *warnings]),
    }


def stored_log(reference: Reference) -> xr.Dataset:
    """Return the high-cut log, with its filter and windows as attributes."""
    windows = {f"{name}_window": list(limits) for name, limits in reference.windows.items()}
    return reference.log.assign_attrs(high_cut=list(reference.high_cut), **windows)


def _traces(case: Case) -> dict[str, xr.Dataset]:
    survey = case.survey
    gathers = dict(zip(MODES, (survey.pp, survey.require_ps()), strict=True))
    return {
        "well": case.well.logs,
        "earth": case.earth.logs,
        "log": stored_log(case.reference),
        "background": survey.background.assign(ps_time=survey.time_map),
        **{
            f"gathers/{mode}": gather.traces.isel(realisation=0, drop=True).to_dataset(name="traces")
            for mode, gather in gathers.items()
        },
    }


def _conforming(estimate: object, survey: Survey) -> xr.Dataset:
    """Return an estimate with its properties on every gather, or say how it breaks the protocol."""
    if not isinstance(estimate, xr.Dataset):
        raise TypeError(f"invert must return an xarray.Dataset, not {type(estimate).__name__}")
    present = [name for name in PROPERTIES if name in estimate]
    if not present:
        raise ValueError(f"the estimate holds none of {', '.join(PROPERTIES)}")
    if estimate.sizes.get("time") != survey.time.size or not np.allclose(estimate["time"], survey.time):
        raise ValueError("the estimate must be on the survey's time axis")
    sizes = survey.leading | {"time": survey.time.size}
    estimate = estimate.assign_coords(time=survey.background["time"].variable)
    for name in [*present, *(f"{name}_std" for name in present if f"{name}_std" in estimate)]:
        if not np.isfinite(estimate[name].values).all():
            raise ValueError(f"its {name} is not finite everywhere")
        estimate[name] = estimate[name].variable.set_dims(sizes)
    # NetCDF takes neither None nor a bool nor a dict as an attribute.
    for item in (estimate, *estimate.variables.values()):
        item.attrs = {
            key: value if type(value) in (int, float) else str(value) for key, value in item.attrs.items()
        }
    names = {
        name: name.replace("/", "_") for name in estimate.variables if isinstance(name, str) and "/" in name
    }
    return estimate.drop_vars(survey.leading, errors="ignore").rename(names)
