"""Scores of an estimate against the log."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Mask, step_of
from ..geodata.checks import as_floats, as_times, check_number, check_type, warn
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES, elastic_properties
from ..geodata.settings import Interval, NotNegative, Positive, settings
from ..geodata.units import UNITS
from ..synth.filters import high_cut
from .checks import check_against_log, held_curves

WINDOWS = ("long", "short")
METRICS = ("correlation", "rmse", "error_ratio", "coverage")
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
# No one unit fits an error by property. "unknown" is the word that readers of CF's units accept for that.
_UNITS_OF_RMSE = {"units": "unknown", "units_by_property": "; ".join(f"{p}: {UNITS[p]}" for p in PROPERTIES)}
# A log that departs from the background by less than this share of its size gives no error ratio.
_LEAST_VARIATION = 1e-3
INTERVAL_90 = 1.6448536269514722  # standard deviations
_FEWEST_SAMPLES = 5
_LATEST_TARGET = 40.0  # s: a larger number is in ms or m


@settings
class Scoring:
    """The filter and the windows in which estimates are compared with the log.

    The defaults follow Anderson (2010). These are the keys under `score`.

    Parameters
    ----------
    high_cut : (float, float)
        The corners, in Hz, of the zero-phase filter that is applied to the estimate and the log first.
        Its gain falls linearly from 1 at the first to 0 at the second.
    edge_ms : float
        The `long` window is the logged interval less this at each end, in ms.
    short_ms : float
        The length of the `short` window around the target, in ms.

    Raises
    ------
    ValueError
        If a value is negative or not finite, or the corners do not increase.

    Warns
    -----
    InputWarning
        If the corners seem to be in kHz, or `edge_ms` in s.

    Examples
    --------
    >>> from avobench.analysis import Scoring
    >>> Scoring(high_cut=(50, 70))
    Scoring(high_cut=(50.0, 70.0), edge_ms=25.0, short_ms=73.0)
    """

    high_cut: Interval = (80.0, 110.0)
    edge_ms: NotNegative = 25.0
    short_ms: Positive = 73.0

    def __post_init__(self) -> None:
        if self.high_cut[1] < 1 or 0 < self.edge_ms < 0.25:
            warn(f"Give high_cut in Hz and edge_ms in ms: check {self}.")


@dataclass(frozen=True)
class Reference:
    """What estimates are scored against. `make_reference` makes it.

    Attributes
    ----------
    log, background
        The properties in PP time, both high-cut.
    windows
        The top and base PP time, in s, of `long` and `short`.
    high_cut
        The filter's corners, in Hz.
    ps_time
        The true PS time, in s, of each sample, if the log gave it.
    """

    log: xr.Dataset
    background: xr.Dataset
    windows: dict[str, tuple[float, float]]
    high_cut: tuple[float, float]
    ps_time: Floats | None = None

    def __repr__(self) -> str:
        windows = ", ".join(f"{name} {top:.3f}–{base:.3f} s" for name, (top, base) in self.windows.items())
        return f"<Reference: {windows}, high-cut {self.high_cut[0]:g}/{self.high_cut[1]:g} Hz>"

    def inside(self, window: str) -> Mask:
        """Return which of the log's samples a window holds."""
        top, base = self.windows[window]
        time = self.log["time"].values
        return (time >= top - 1e-9) & (time <= base + 1e-9)


def make_reference(
    log: xr.Dataset,
    background: xr.Dataset,
    scoring: Scoring | None = None,
    target_time: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Reference:
    """Return what estimates are scored against: the high-cut log and background, and two windows.

    `long` is the logged interval less `scoring.edge_ms` at each end. `short` is `scoring.short_ms` long,
    is centred on the target, and is moved inside the log if it would reach beyond it.

    Parameters
    ----------
    log : Dataset
        The true properties in SI, on regular PP `time` in s, as `earth.in_time(step)` gives them.
    background : Dataset
        The smooth model on the same times, such as `survey.background`. Its error is the unit of
        `error_ratio`.
    scoring : Scoring, optional
        The filter and the windows' lengths. By default, `Scoring()`.
    target_time : float, optional
        The target's PP time, in s. By default, where Vp/Vs departs most from the background.
    interval : (float, float), optional
        The top and base PP time, in s, of the part of the log that is scored. By default, all of it.

    Returns
    -------
    Reference
        For `score` and `plot_estimates`. It has the attributes `log`, `background`, `windows` (the top and
        base of each, in s) and `high_cut`.

    Raises
    ------
    InputError
        If the log or the background is not one finite trace in regular PP time, if their times or units
        differ, or if a window would hold fewer than five samples.

    Warns
    -----
    InputWarning
        If the background is far rougher than the log, as when the two are swapped.

    Examples
    --------
    >>> from avobench.analysis import make_reference
    >>> from avobench.experiments import model_case
    >>> case = model_case({"well": "blocky", "realisations": 1})
    >>> make_reference(case.earth.in_time(0.001), case.survey.background)
    <Reference: long ... s, short ... s, high-cut 80/110 Hz>
    """
    scoring = Scoring() if scoring is None else scoring
    check_type("scoring", scoring, Scoring, "Use Scoring(edge_ms=25), for example.")
    log = _one_trace(log, "log", "Use earth.in_time(step), where earth = make_earth(well).")
    background = _one_trace(background, "background", "Use survey.background.")
    check_against_log(background, "background", log)
    time = log["time"].values
    limits = time[[0, -1]] if interval is None else as_floats("interval", interval, 1)
    if limits.size != 2 or not time[0] - 1e-9 <= limits[0] < limits[1] <= time[-1] + 1e-9:
        raise InputError(f"interval must be a top and a base within the log, {time[0]:g} to {time[-1]:g} s.")
    first, last = limits
    top, base = first + scoring.edge_ms / 1000, last - scoring.edge_ms / 1000
    shortest = _FEWEST_SAMPLES * step_of(time)
    if base - top < shortest:
        raise InputError(
            f"The interval spans {(last - first) * 1000:.0f} ms, too short to score with score.edge_ms="
            f"{scoring.edge_ms:g} at each end. Widen well.top and well.base, or lower score.edge_ms."
        )
    if scoring.short_ms / 1000 < shortest:
        raise InputError(
            f"score.short_ms={scoring.short_ms:g} holds too few samples: use {shortest * 1000:g} or more."
        )
    ps_time = log["ps_time"].values if "ps_time" in log else None
    log, background = (band_limited(curves, scoring.high_cut) for curves in (log, background))
    if not (shared := [name for name in PROPERTIES if name in log and name in background]):
        raise InputError("The log and the background share no property. Give both zp, zs and rho.")
    truth, smooth = log[shared[0]].values, background[shared[0]].values
    if rms(np.diff(smooth)) > 1.5 * rms(np.diff(truth)) + 1e-6 * rms(truth):
        warn("The background is rougher than the log. Give the log first.")
    if target_time is None:
        anomaly = np.abs(truth - smooth)
        target_time = float(time[np.argmax(anomaly * ((time >= top) & (time <= base)))])
    check_number("target_time", target_time, -_LATEST_TARGET, _LATEST_TARGET, "s")
    half = min(scoring.short_ms / 1000, last - first) / 2
    centre = float(np.clip(target_time, first + half, last - half))
    windows = {"long": (float(top), float(base)), "short": (centre - half, centre + half)}
    return Reference(log, background, windows, scoring.high_cut, ps_time)


def _one_trace(curves: xr.Dataset, role: str, remedy: str) -> xr.Dataset:
    names = held_curves(curves, role, "time", PROPERTIES, remedy)
    as_times(f"The {role}'s time", curves["time"].values)
    others = [dim for dim in curves[names].dims if dim != "time"]
    for dim in others:
        if curves.sizes[dim] > 1:
            raise InputError(
                f"The {role} has {curves.sizes[dim]} curves along {dim}, but a reference is of one place. "
                f"Choose one, as in {role}.isel({dim}=0)."
            )
    for name in names:
        as_floats(f"The {role}'s {name}", curves.variables[name].values)
    return curves.squeeze(others, drop=True)


def checked_estimate(estimate: xr.Dataset, reference: Reference) -> xr.Dataset:
    """Return a user's properties and their deviations, all with the same dimensions."""
    held = held_curves(estimate, "estimate", "time", PROPERTIES, "Give what a backend's invert returns.")
    check_type("The reference", reference, Reference, "Use make_reference(log, background).")
    check_against_log(estimate, "estimate", reference.log)
    estimate = estimate[[*held, *(f"{name}_std" for name in held if f"{name}_std" in estimate)]]
    curves = estimate.data_vars.variables
    sizes = {dim: size for curve in curves.values() for dim, size in curve.sizes.items()}
    return estimate.assign({name: curve.set_dims(sizes) for name, curve in curves.items()})


def band_limited(curves: xr.Dataset, corners: tuple[float, float]) -> xr.Dataset:
    """Return the properties that the curves hold or imply, high-cut along PP time."""
    held = curves[[name for name in PROPERTIES if name in curves]]
    # Variables, not DataArrays: xarray's alignment of each curve would take longer than the filter.
    given = {name: curve.transpose(..., "time") for name, curve in held.data_vars.variables.items()}
    if "zp" in given and "zs" in given:
        sizes = {**given["zp"].sizes, **given["zs"].sizes}
        zp, zs = (given[name].set_dims(sizes).transpose(..., "time") for name in ("zp", "zs"))
        implied = elastic_properties(zp.values, zs.values, zp.values)
        given = {name: zp.copy(data=values) for name, values in implied.items() if name != "rho"} | given
    step = step_of(curves["time"].values)
    filtered = {name: curve.copy(data=high_cut(curve.values, step, corners)) for name, curve in given.items()}
    return xr.Dataset(filtered, held.coords)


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
        The four metrics by `property`, `window` (`long`, `short`) and the estimate's leading dimensions.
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
    scores = _metrics(estimate, reference)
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
        if flat := [window for window in WINDOWS if held and np.isnan(_baseline(reference, name, window))]:
            notes.append(
                f"The log's {name} is within {_LEAST_VARIATION:.1%} of the background in the {' and '.join(flat)} "
                "window, so it has no error ratio there, and its correlation means little. Read its rmse."
            )
    return notes


def _baseline(reference: Reference, name: str, window: str) -> float:
    """Return the background's RMS error in a window, or NaN if the log hardly departs from it."""
    inside, log = reference.inside(window), reference.log[name]
    error = float(rms(reference.background.get(name, log).values[inside] - log.values[inside]))
    return error if error > _LEAST_VARIATION * rms(log.values[inside]) else np.nan


def _metrics(estimate: xr.Dataset, reference: Reference) -> xr.Dataset:
    """Score without the checks, so that a run records even an estimate of the wrong size."""
    filtered = band_limited(estimate, reference.high_cut)
    template = next(iter(filtered.data_vars.values())).isel(time=0, drop=True)
    table = np.full((len(METRICS), len(PROPERTIES), len(WINDOWS), *template.shape), np.nan)
    for row, name in enumerate(PROPERTIES):
        if name not in filtered or name not in reference.log:
            continue
        spread = estimate.get(f"{name}_std")
        for column, window in enumerate(WINDOWS):
            inside = reference.inside(window)
            truth = reference.log[name].values[inside]
            values = filtered[name].values[..., inside]
            error = rms(values - truth)
            table[:3, row, column] = (
                correlation(values, truth),
                error,
                error / _baseline(reference, name, window),
            )
            if spread is not None:
                band = INTERVAL_90 * spread.transpose(..., "time").values[..., inside]
                covered = np.heaviside(band - np.abs(values - truth), 1)  # unlike <=, it keeps NaN
                table[3, row, column] = covered.mean(axis=-1, dtype=float)
    dims = ("property", "window", *template.dims)
    coords = {"property": list(PROPERTIES), "window": list(WINDOWS)} | dict(template.coords)
    return xr.Dataset({name: (dims, values) for name, values in zip(METRICS, table, strict=True)}, coords)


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
    coords = {"backend": list(attempts), "property": list(PROPERTIES), "window": list(WINDOWS), **leading}
    shape = [len(values) for values in coords.values()]
    table = xr.Dataset({name: (tuple(coords), np.full(shape, np.nan)) for name in METRICS}, coords)
    by_gather = table["rmse"].variable[:, 0, 0]
    for name, units in {"time_map_error_ms": "ms", **DIAGNOSTICS}.items():
        table[name] = xr.Variable(by_gather.dims, by_gather.values.copy(), {"units": units})
    by_draw = table["rmse"].isel(window=0, drop=True).copy().assign_attrs(units="1")
    for index, outcome in enumerate(attempts.values()):
        if outcome.detection is not None:
            by_draw.values[index] = outcome.detection
        if outcome.estimate is not None and outcome.time_map is not None and reference is not None:
            table["time_map_error_ms"].values[index] = time_map_error(outcome.time_map, reference).values
            for name, values in _metrics(outcome.estimate, reference).items():
                table[name].values[index] = values.values
            for name in DIAGNOSTICS.keys() & outcome.estimate.keys():
                values = outcome.estimate.variables[name]
                if set(values.dims) <= set(leading) and values.dtype.kind in "iuf":
                    table[name].values[index] = values.values
    for name in METRICS:
        table[name].attrs = dict(_UNITS_OF_RMSE) if name == "rmse" else {"units": "1"}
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


def time_map_error(time_map: xr.DataArray, reference: Reference) -> xr.DataArray:
    """Return a map's RMS error in the long window, in ms of PS time."""
    time_map = time_map.transpose(..., "time")
    error = time_map.values - (np.nan if reference.ps_time is None else reference.ps_time)
    return xr.DataArray(1000 * rms(error[..., reference.inside("long")]), dims=time_map.dims[:-1])


def rms(values: Floats) -> Floats:
    """Return the root mean square along the last axis."""
    return np.sqrt(np.mean(np.square(values, dtype=float), axis=-1))


def correlation(first: Floats, second: Floats) -> Floats:
    """Return Pearson's r along the last axis; NaN where either series is constant."""
    a, b = (values - values.mean(axis=-1, keepdims=True, dtype=float) for values in (first, second))
    varies = (rms(a) > 1e-9 * rms(first)) & (rms(b) > 1e-9 * rms(second))
    return np.mean(a * b, axis=-1) / np.where(varies, rms(a) * rms(b), np.nan)
