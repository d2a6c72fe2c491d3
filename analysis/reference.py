"""What estimates are scored against: the high-cut log and background, in windows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
import xarray as xr
from pydantic import AfterValidator, BeforeValidator, Field

from ..geodata.arrays import Floats, Integers, Mask, step_of
from ..geodata.checks import as_floats, as_times, check_number, check_type, warn
from ..geodata.errors import InputError
from ..geodata.estimate import PROPERTIES, elastic_properties
from ..geodata.settings import Interval, NotNegative, Number, Positive, Rising, settings
from ..synth.filters import high_cut
from .checks import check_against_log, held_curves
from .metrics import BUILT_IN_SCORES, Score, rms

WINDOWS = ("long", "short")
_FEWEST_SAMPLES = 5
_LATEST_TARGET = 40.0  # s: a larger number is in ms or m


DepthWindow = Annotated[Rising[Number], Field(min_length=2, max_length=2)]


def _window_name(name: str) -> str:
    if name in WINDOWS or not re.fullmatch(r"[^\W_][\w-]*", name):
        raise ValueError("needs a name of letters, digits, _ and -, which is neither long nor short")
    return name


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
    windows : dict of (float, float)
        Further windows by name, each with its top and base in m of measured depth. One that reaches beyond the
        scored interval is cut to it, with a warning. One that misses it is refused or, under `invert`, left empty
        at that well.
    plugins : dict of callable
        Further scores by name. Each is called with `(estimate, log, background)`, three 1-D arrays of one
        property in one window, and returns a number: see docs/plugins.md.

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
    windows: Annotated[
        dict[Annotated[str, AfterValidator(_window_name)], DepthWindow],
        BeforeValidator(lambda given: given or {}),
    ] = field(default_factory=dict, hash=False, repr=False)
    plugins: dict[str, Score] = field(default_factory=dict, hash=False, repr=False)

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
        The top and base PP time, in s, of `long`, `short` and any others.
    high_cut
        The filter's corners, in Hz.
    ps_time
        The true PS time, in s, of each sample, if the log gave it.
    scores
        What is computed in each window, by name.
    """

    log: xr.Dataset
    background: xr.Dataset
    windows: dict[str, tuple[float, float]]
    high_cut: tuple[float, float]
    ps_time: Floats | None = None
    scores: dict[str, Score] = field(default_factory=lambda: dict(BUILT_IN_SCORES))

    def __repr__(self) -> str:
        windows = ", ".join(f"{name} {top:.3f}–{base:.3f} s" for name, (top, base) in self.windows.items())
        return f"<Reference: {windows}, high-cut {self.high_cut[0]:g}/{self.high_cut[1]:g} Hz>"

    def inside(self, window: str) -> Mask:
        """Return which of the log's samples a window holds."""
        top, base = self.windows[window]
        time = self.log.variables["time"].values
        return (time >= top - 1e-9) & (time <= base + 1e-9)


def make_reference(
    log: xr.Dataset,
    background: xr.Dataset,
    scoring: Scoring | None = None,
    target_time: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Reference:
    """Return what estimates are scored against: the high-cut log and background, and the windows.

    `long` is the logged interval less `scoring.edge_ms` at each end. `short` is `scoring.short_ms` long,
    is centred on the target, and is moved inside the log if it would reach beyond it. Any of `scoring.windows`
    are placed by the log's `measured_depth`, or else its `depth`, and cut to the interval.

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
    by_depth = _in_time(scoring.windows, log.sel(time=slice(first - 1e-9, last + 1e-9)))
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
    return Reference(
        log, background, windows | by_depth, scoring.high_cut, ps_time, BUILT_IN_SCORES | scoring.plugins
    )


def samples_within(window: Sequence[float], depth: Floats) -> Integers:
    """Return the samples whose depths lie in a window, or none if they are too few to score."""
    inside = np.flatnonzero((depth >= window[0]) & (depth <= window[1]))
    return inside if inside.size >= _FEWEST_SAMPLES else inside[:0]


def _in_time(windows: Mapping[str, Sequence[float]], log: xr.Dataset) -> dict[str, tuple[float, float]]:
    """Return the PP times of windows in depth."""
    found, held = {}, log.get("measured_depth", log.get("depth"))
    for name, (top, base) in windows.items():
        key = f"score.windows.{name}=[{top:g},{base:g}]"
        if held is None:
            raise InputError(f"{key} is in depth, and the log has no depths. Use earth.in_time(step).")
        depth = held.values
        scored = f"the scored interval, {depth[0]:.0f} to {depth[-1]:.0f} m"
        if not (inside := samples_within((top, base), depth)).size:
            raise InputError(
                f"{key} holds fewer than {_FEWEST_SAMPLES} samples of {scored}. Give a wider window, in m of "
                "measured depth."
            )
        if top < 3 * depth[0] - 2 * depth[1] or base > 3 * depth[-1] - 2 * depth[-2]:
            warn(f"{key} reaches beyond {scored}, and is cut to it.")
        found[name] = float(log["time"][inside[0]]), float(log["time"][inside[-1]])
    return found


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


def band_limited(curves: xr.Dataset, corners: tuple[float, float]) -> xr.Dataset:
    """Return the properties that the curves hold or imply, high-cut along PP time."""
    filtered = band_limited_variables(curves, corners)
    dims = {dim for curve in filtered.values() for dim in curve.dims}
    return xr.Dataset(filtered, curves.drop_dims([dim for dim in curves.dims if dim not in dims]).coords)


def band_limited_variables(curves: xr.Dataset, corners: tuple[float, float]) -> dict[str, xr.Variable]:
    """Return `band_limited` as variables, since xarray's alignment would take longer than the filter."""
    given = {name: curves.variables[name].transpose(..., "time") for name in PROPERTIES if name in curves}
    if "zp" in given and "zs" in given and len(given) < len(PROPERTIES):
        sizes = {**given["zp"].sizes, **given["zs"].sizes}
        zp, zs = (given[name].set_dims(sizes).transpose(..., "time") for name in ("zp", "zs"))
        implied = elastic_properties(zp.values, zs.values, zp.values)
        given = {name: zp.copy(data=values) for name, values in implied.items() if name != "rho"} | given
    step = step_of(curves.variables["time"].values)
    return {name: curve.copy(False, high_cut(curve.values, step, corners)) for name, curve in given.items()}
