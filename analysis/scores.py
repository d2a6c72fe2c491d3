"""Scores of an estimate against the log."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.checks import check_type, warn
from ..geodata.estimate import PROPERTIES
from ..geodata.gather import MODES
from ..geodata.plugin_calls import PluginError
from .checks import check_against_log, held_curves
from .facies import FACIES_SCORES
from .metrics import (
    BUILT_IN_SCORES,
    LEAST_VARIATION,
    baseline,
    evaluate,
    rms,
    score_attributes,
)
from .reference import WINDOWS, Reference, band_limited_variables

# What backends report of each gather's fit, with its units. The results keep those that an estimate has.
DIAGNOSTICS = {
    "pp_misfit": "1",
    "ps_misfit": "1",
    "modelling_error": "1",
    "multiples_share": "1",
    "ps_gain": "1",
    "ps_polarity": "1",
    "ps_phase_deg": "degree",
    "ps_splitting_ms": "ms",
    "ps_bandwidth": "1",
    "background_vp_vs_error": "1",
    "trend_k": "1",
    "trend_zp_spread": "1",
}
NOISE_LEVELS = {mode: f"{mode}_noise_rms" for mode in MODES}
FIXED_DIMENSIONS = ("backend", "property", "window", "realisation")
# What the results of a run, a search or an inversion hold besides the user's scores.
RESERVED_NAMES = {
    *BUILT_IN_SCORES,
    *DIAGNOSTICS,
    *FACIES_SCORES,
    *NOISE_LEVELS.values(),
    *FIXED_DIMENSIONS,
} | {
    *("time_map_error_ms", "detection", "detection_by_draw", "seconds", "status", "warning"),
    *("well", "blind", "trial", "point", "objective", "outcome", "seed", "noise", "physics", "registration"),
}


def checked_estimate(estimate: xr.Dataset, reference: Reference) -> xr.Dataset:
    """Return a user's properties and their deviations, all with the same dimensions."""
    held = held_curves(estimate, "estimate", "time", PROPERTIES, "Give what a backend's invert returns.")
    check_type("The reference", reference, Reference, "Use make_reference(log, background).")
    check_against_log(estimate, "estimate", reference.log)
    estimate = estimate[[*held, *(f"{name}_std" for name in held if f"{name}_std" in estimate)]]
    curves = estimate.data_vars.variables
    sizes = {dim: size for curve in curves.values() for dim, size in curve.sizes.items()}
    return estimate.assign({name: curve.set_dims(sizes) for name, curve in curves.items()})


def score(estimate: xr.Dataset, reference: Reference) -> xr.Dataset:
    """Return how well an estimate matches the log, for each property and window.

    The estimate x is high-cut like the log m and the background b. Then, within each window:

    - `correlation` is Pearson's r between x and m. It is NaN if either is constant.
    - `rmse` is √mean((x − m)²), in the property's SI unit.
    - `error_ratio` is `rmse` / √mean((b − m)²). 1 means no better than the background. It is NaN,
      with a note in `attrs["notes"]`, where the log is within 0.1% of the background.
    - `coverage` is the share of samples at which x is within 1.645 σ of m, where σ is the estimate's
      `<property>_std`. It is near 0.9 if σ is right, and NaN without one.
    - `crps` is the mean of ∫ (F(y) − [y ≥ m])² dy, where F is the Gaussian distribution of mean x and deviation σ.
      It is in the property's unit, and least for intervals that are both narrow and right. Without σ it is
      the mean absolute error.

    Parameters
    ----------
    estimate : Dataset
        Any of `vp_vs`, `zp`, `zs`, `rho`, `lambda_rho` and `lambda_mu`, in SI, on the reference's PP `time`
        and any leading dimensions. Those that follow from `zp` and `zs` are derived. The rest score NaN.
    reference : Reference
        From `make_reference`.

    Returns
    -------
    Dataset
        The metrics and any of `Scoring.plugins`, by `property`, `window` (`long`, `short`, any others) and
        the estimate's leading dimensions.
        `summary` and `tidy` turn it into a table.

    Raises
    ------
    InputError
        If the estimate holds no property, or its times or units are not the reference's.

    Warns
    -----
    InputWarning
        If a property is several times larger or smaller than the log's, or has traces with NaN, which
        score NaN.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> case = model_case({"well": "blocky", "realisations": 1})
    >>> scores = score(case.survey.background, case.reference)
    >>> round(scores["error_ratio"].sel(property="zp", window="long").item(), 3)
    1.0
    """
    estimate = checked_estimate(estimate, reference)
    variables, errors = _metrics(estimate, reference)
    if errors:
        raise errors[0]
    coords = {"property": list(PROPERTIES), "window": list(reference.windows)}
    scores = xr.Dataset(variables, coords | dict(estimate.drop_dims("time").coords.variables))
    if notes := flat_notes(reference):
        scores.attrs["notes"] = json.dumps(notes)
    if gaps := [name for name in PROPERTIES if name in estimate and estimate[name].isnull().any()]:
        warn(f"Traces with NaN in {gaps[0]} score NaN. Fill their gaps.")
    return scores


def flat_notes(reference: Reference) -> list[str]:
    """Return a note on each property that varies too little in the log to have an error ratio."""
    notes = []
    for name in ("vp_vs", "zp", "zs", "rho"):
        held = name in reference.log and name in reference.background
        if flat := [
            window
            for window in reference.windows
            if held and np.isnan(baseline(*_in_window(reference, name, window)))
        ]:
            notes.append(
                f"The log's {name} is within {LEAST_VARIATION:.1%} of the background in the {' and '.join(flat)} "
                "window, so it has no error ratio there, and its correlation means little. Read its rmse."
            )
    return notes


def _in_window(reference: Reference, name: str, window: str) -> tuple[Floats, Floats]:
    """Return a property of the log and of the background in a window."""
    inside, log = reference.inside(window), reference.log.variables[name]
    return log.values[inside], reference.background.variables.get(name, log).values[inside]


def _metrics(estimate: xr.Dataset, reference: Reference) -> tuple[dict[str, xr.Variable], list[PluginError]]:
    """Score without the checks, so that a run records even an estimate of the wrong size. A failed score is NaN."""
    filtered = band_limited_variables(estimate, reference.high_cut)
    leading = dict(list(next(iter(filtered.values())).sizes.items())[:-1])
    shape = (len(PROPERTIES), len(reference.windows), *leading.values())
    tables, errors = {key: np.full(shape, np.nan) for key in reference.scores}, []
    for (row, name), (column, window) in product(enumerate(PROPERTIES), enumerate(reference.windows)):
        if name not in filtered or name not in reference.log:
            continue
        inside, spread = reference.inside(window), estimate.variables.get(f"{name}_std")
        std = (
            None if spread is None else np.moveaxis(spread.values, spread.dims.index("time"), -1)[..., inside]
        )
        arrays = filtered[name].values[..., inside], *_in_window(reference, name, window), std
        for key, one in reference.scores.items():
            try:
                tables[key][row, column] = evaluate(key, one, *arrays)
            except PluginError as error:
                errors.append(error)
    dims = ("property", "window", *leading)
    return {
        key: xr.Variable(dims, tables[key], score_attributes(one)) for key, one in reference.scores.items()
    }, errors


@dataclass(frozen=True)
class Attempt:
    """The outcome of running one backend. `estimate` is None unless the status is `ok`."""

    status: str
    seconds: float = np.nan
    estimate: xr.Dataset | None = None
    time_map: xr.DataArray | None = None
    detection: Floats | None = None
    facies: xr.Dataset | None = None


def score_table(
    attempts: Mapping[str, Attempt], reference: Reference | None, leading: Mapping[str, np.ndarray]
) -> xr.Dataset:
    """Return every metric, the time, the status and any warning of each backend."""
    windows, scores = (reference.windows, reference.scores) if reference else (WINDOWS, BUILT_IN_SCORES)
    coords = {"backend": list(attempts), "property": list(PROPERTIES), "window": list(windows), **leading}
    dims = tuple(coords)
    by_gather, by_draw = ("backend", *leading), ("backend", "property", *leading)
    layout = {name: (dims, score_attributes(one)) for name, one in scores.items()}
    layout |= {
        name: (by_gather, {"units": units})
        for name, units in {"time_map_error_ms": "ms", **DIAGNOSTICS, **FACIES_SCORES}.items()
    }
    layout |= {"detection": (dims[:2], {"units": "1"}), "detection_by_draw": (by_draw, {"units": "1"})}
    table = {name: np.full([len(coords[dim]) for dim in own], np.nan) for name, (own, _) in layout.items()}
    statuses, warnings = [attempt.status for attempt in attempts.values()], [""] * len(attempts)
    for index, outcome in enumerate(attempts.values()):
        if outcome.detection is not None:
            table["detection_by_draw"][index], table["detection"][index] = (
                outcome.detection,
                outcome.detection.mean(-1),
            )
        for name, values in (outcome.facies or {}).items():
            table[str(name)][index] = values.values
        if outcome.estimate is not None and outcome.time_map is not None and reference is not None:
            table["time_map_error_ms"][index] = _time_map_error(outcome.time_map.variable, reference)
            scored, errors = _metrics(outcome.estimate, reference)
            statuses[index] = f"failed: {errors[0]}" if errors else statuses[index]
            warnings[index] = str(outcome.estimate.attrs.get("warning", ""))
            for name, values in scored.items():
                table[name][index] = values.values
            for name in DIAGNOSTICS.keys() & outcome.estimate.variables.keys():
                values = outcome.estimate.variables[name]
                if set(values.dims) <= set(leading) and values.dtype.kind in "iuf":
                    table[name][index] = values.values
    variables = {
        name: xr.Variable(own, table[name], attributes) for name, (own, attributes) in layout.items()
    }
    variables["seconds"] = xr.Variable(
        "backend", [float(one.seconds) for one in attempts.values()], {"units": "s"}
    )
    for name, texts in (("status", statuses), ("warning", warnings)):
        variables[name] = xr.Variable("backend", np.array(texts, dtype=object))
    return xr.Dataset(variables, coords)


def joined(tables: Sequence[xr.Dataset], dim: str) -> xr.Dataset:
    """Return score tables of one layout, joined by `backend` or `realisation`, far quicker than by `xarray.concat`."""
    variables = {}
    for name, first in tables[0].variables.items():
        parts = [one.variables[name].values for one in tables[: None if dim in first.dims else 1]]
        values = np.concatenate(parts, first.dims.index(dim) if dim in first.dims else 0)
        values = np.arange(values.size) if name == dim == "realisation" else values
        variables[name] = xr.Variable(
            first.dims, values.astype(object) if name in ("status", "warning") else values, first.attrs
        )
    return xr.Dataset(variables)


def time_map_error(time_map: xr.DataArray, reference: Reference) -> xr.DataArray:
    """Return a map's RMS error in the long window, in ms of PS time."""
    return xr.DataArray(
        _time_map_error(time_map.variable, reference), dims=time_map.transpose(..., "time").dims[:-1]
    )


def _time_map_error(time_map: xr.Variable, reference: Reference) -> Floats:
    error = time_map.transpose(..., "time").values - (
        np.nan if reference.ps_time is None else reference.ps_time
    )
    return 1000 * rms(error[..., reference.inside("long")])
