"""Scores of an estimate against the log."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Mask, step_of
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES, elastic_properties
from ..geodata.settings import Interval, NotNegative, Positive, settings
from ..synth.filters import high_cut

WINDOWS = ("long", "short")
METRICS = ("correlation", "rmse", "error_ratio", "coverage")
INTERVAL_90 = 1.6448536269514722  # standard deviations
_FEWEST_SAMPLES = 5


@settings
class Scoring:
    """How estimates are compared with the log.

    Attributes
    ----------
    high_cut
        The corners, in Hz, of the filter that both pass through first.
    edge_ms
        The `long` window is the logged interval less this at each end.
    short_ms
        The length of the `short` window around the target.
    """

    high_cut: Interval = (80.0, 110.0)
    edge_ms: NotNegative = 25.0
    short_ms: Positive = 73.0


@dataclass(frozen=True)
class Reference:
    """The high-cut log, the high-cut background, the (top, base) PP time of each window, and the true map."""

    log: xr.Dataset
    background: xr.Dataset
    windows: dict[str, tuple[float, float]]
    high_cut: tuple[float, float]
    ps_time: Floats | None = None

    def inside(self, window: str) -> Mask:
        """Return which of the log's samples a window holds."""
        top, base = self.windows[window]
        time = self.log["time"].values
        return (time >= top - 1e-9) & (time <= base + 1e-9)


def make_reference(
    log: xr.Dataset, background: xr.Dataset, scoring: Scoring | None = None, target_time: float | None = None
) -> Reference:
    """Return what estimates are scored against, from a log and a background on the same PP times.

    With no target, `short` is centred on the strongest departure of Vp/Vs from the background.
    """
    scoring = Scoring() if scoring is None else scoring
    log, background = _at_one_place(log, "log"), _at_one_place(background, "background")
    time = log["time"].values
    top, base = time[0] + scoring.edge_ms / 1000, time[-1] - scoring.edge_ms / 1000
    shortest = _FEWEST_SAMPLES * step_of(time) if time.size > 1 else np.inf
    if base - top < shortest:
        raise InputError(
            f"The interval spans {np.ptp(time) * 1000:.0f} ms, too short to score with score.edge_ms="
            f"{scoring.edge_ms:g} at each end. Widen well.top and well.base, or lower score.edge_ms."
        )
    if scoring.short_ms / 1000 < shortest:
        raise InputError(
            f"score.short_ms={scoring.short_ms:g} holds too few samples: use {shortest * 1000:g} or more."
        )
    ps_time = log["ps_time"].values if "ps_time" in log else None
    log, background = (band_limited(curves, scoring.high_cut) for curves in (log, background))
    if target_time is None:
        anomaly = np.abs(log["vp_vs"].values - background["vp_vs"].values)
        target_time = float(time[np.argmax(anomaly * ((time >= top) & (time <= base)))])
    half = min(scoring.short_ms / 1000, np.ptp(time)) / 2
    centre = float(np.clip(target_time, time[0] + half, time[-1] - half))
    windows = {"long": (float(top), float(base)), "short": (centre - half, centre + half)}
    return Reference(log, background, windows, scoring.high_cut, ps_time)


def _at_one_place(curves: xr.Dataset, name: str) -> xr.Dataset:
    if "time" not in curves.dims:
        raise InputError(f"The {name} must be in PP time, as earth.in_time(step) gives it.")
    scored = [curves[key] for key in PROPERTIES if key in curves]
    others = list(dict.fromkeys(dim for curve in scored for dim in curve.dims if dim != "time"))
    for dim in others:
        if curves.sizes[dim] > 1:
            raise InputError(
                f"The {name} has {curves.sizes[dim]} curves along {dim}, but a reference is of one place. "
                f"Choose one, as in {name}.isel({dim}=0)."
            )
    return curves.squeeze(others, drop=True)


def band_limited(curves: xr.Dataset, corners: tuple[float, float]) -> xr.Dataset:
    """Return the properties that the curves hold or imply, high-cut along PP time."""
    held = curves[[name for name in PROPERTIES if name in curves]]
    # Bare variables spare xarray from aligning each curve, which takes longer than the filter.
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
    """Return each metric by property, window and the estimate's leading dimensions.

    A property that the estimate lacks scores NaN, and so does the coverage of one with no `<name>_std`.
    """
    filtered = band_limited(estimate, reference.high_cut)
    template = next(iter(filtered.data_vars.values())).isel(time=0, drop=True)
    table = np.full((len(METRICS), len(PROPERTIES), len(WINDOWS), *template.shape), np.nan)
    for row, name in enumerate(PROPERTIES):
        if name not in filtered:
            continue
        spread = estimate.get(f"{name}_std")
        for column, window in enumerate(WINDOWS):
            inside = reference.inside(window)
            truth = reference.log[name].values[inside]
            values = filtered[name].values[..., inside]
            baseline = rms(reference.background[name].values[inside] - truth)
            error = rms(values - truth)
            table[:3, row, column] = correlation(values, truth), error, error / (baseline or np.nan)
            if spread is not None:
                band = INTERVAL_90 * spread.transpose(..., "time").values[..., inside]
                table[3, row, column] = np.mean(np.abs(values - truth) <= band, axis=-1)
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
