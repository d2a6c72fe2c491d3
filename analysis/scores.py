"""Scores of an estimate against the log."""

import json
from collections.abc import Mapping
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
from .metrics import (
    BUILT_IN_SCORES,
    LEAST_VARIATION,
    baseline,
    evaluate,
    rms,
    score_attributes,
)
from .reference import WINDOWS, Reference, band_limited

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
RESERVED_NAMES = {*BUILT_IN_SCORES, *DIAGNOSTICS, *NOISE_LEVELS.values(), *FIXED_DIMENSIONS} | {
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
    scores, errors = _metrics(estimate, reference)
    if errors:
        raise errors[0]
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
    inside, log = reference.inside(window), reference.log[name]
    return log.values[inside], reference.background.get(name, log).values[inside]


def _metrics(estimate: xr.Dataset, reference: Reference) -> tuple[xr.Dataset, list[PluginError]]:
    """Score without the checks, so that a run records even an estimate of the wrong size. A failed score is NaN."""
    filtered = band_limited(estimate, reference.high_cut)
    template = next(iter(filtered.data_vars.values())).isel(time=0, drop=True)
    shape = (len(PROPERTIES), len(reference.windows), *template.shape)
    tables, errors = {key: np.full(shape, np.nan) for key in reference.scores}, []
    for (row, name), (column, window) in product(enumerate(PROPERTIES), enumerate(reference.windows)):
        if name not in filtered or name not in reference.log:
            continue
        inside, spread = reference.inside(window), estimate.get(f"{name}_std")
        std = None if spread is None else spread.transpose(..., "time").values[..., inside]
        arrays = filtered[name].values[..., inside], *_in_window(reference, name, window), std
        for key, one in reference.scores.items():
            try:
                tables[key][row, column] = evaluate(key, one, *arrays)
            except PluginError as error:
                errors.append(error)
    dims = ("property", "window", *template.dims)
    coords = {"property": list(PROPERTIES), "window": list(reference.windows)} | dict(template.coords)
    variables = {key: (dims, tables[key], score_attributes(one)) for key, one in reference.scores.items()}
    return xr.Dataset(variables, coords), errors


@dataclass(frozen=True)
class Attempt:
    """The outcome of running one backend. `estimate` is None unless the status is `ok`."""

    status: str
    seconds: float = np.nan
    estimate: xr.Dataset | None = None
    time_map: xr.DataArray | None = None
    detection: Floats | None = None


def score_table(
    attempts: Mapping[str, Attempt], reference: Reference | None, leading: Mapping[str, np.ndarray]
) -> xr.Dataset:
    """Return every metric, the time, the status and any warning of each backend."""
    windows, scores = (reference.windows, reference.scores) if reference else (WINDOWS, BUILT_IN_SCORES)
    coords = {"backend": list(attempts), "property": list(PROPERTIES), "window": list(windows), **leading}
    statuses = [attempt.status for attempt in attempts.values()]
    shape = [len(values) for values in coords.values()]
    table = xr.Dataset(
        {
            name: (tuple(coords), np.full(shape, np.nan), score_attributes(one))
            for name, one in scores.items()
        },
        coords,
    )
    by_gather = table["rmse"].variable[:, 0, 0]
    for name, units in {"time_map_error_ms": "ms", **DIAGNOSTICS}.items():
        table[name] = xr.Variable(by_gather.dims, by_gather.values.copy(), {"units": units})
    by_draw = table["rmse"].isel(window=0, drop=True).copy().drop_attrs().assign_attrs(units="1")
    for index, outcome in enumerate(attempts.values()):
        if outcome.detection is not None:
            by_draw.values[index] = outcome.detection
        if outcome.estimate is not None and outcome.time_map is not None and reference is not None:
            table["time_map_error_ms"].values[index] = time_map_error(outcome.time_map, reference).values
            scored, errors = _metrics(outcome.estimate, reference)
            statuses[index] = f"failed: {errors[0]}" if errors else statuses[index]
            for name, values in scored.items():
                table[name].values[index] = values.values
            for name in DIAGNOSTICS.keys() & outcome.estimate.keys():
                values = outcome.estimate.variables[name]
                if set(values.dims) <= set(leading) and values.dtype.kind in "iuf":
                    table[name].values[index] = values.values
    warnings = [
        "" if a.estimate is None else str(a.estimate.attrs.get("warning", "")) for a in attempts.values()
    ]
    return table.assign(
        detection=by_draw.mean(list(leading), skipna=False, keep_attrs=True),
        detection_by_draw=by_draw,
        seconds=("backend", [a.seconds for a in attempts.values()], {"units": "s"}),
        status=("backend", np.array(statuses, dtype=object)),
        warning=("backend", np.array(warnings, dtype=object)),
    )


def time_map_error(time_map: xr.DataArray, reference: Reference) -> xr.DataArray:
    """Return a map's RMS error in the long window, in ms of PS time."""
    time_map = time_map.transpose(..., "time")
    error = time_map.values - (np.nan if reference.ps_time is None else reference.ps_time)
    return xr.DataArray(1000 * rms(error[..., reference.inside("long")]), dims=time_map.dims[:-1])
