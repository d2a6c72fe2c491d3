"""Differences between backends or runs, paired by well and draw; and the points at which they change sign."""

from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from ..geodata.checks import warn
from ..geodata.errors import InputError, suggest
from .statistics import Mean
from .tables import label
from .views import View

_WELL_NAMES = ("well", "well.name", "well.path")
WELL_KEYS = (*_WELL_NAMES, "well.pseudo", "well.seed")
_DRAW_KEYS = ("point", "seed", "realisation")
# The first of these that a run has stands for PP alone.
_PP_ALONE = ("prestack", "two_step", "pylops", "svd_pp", "stack_pp", "poststack")
_CONTROLS = ("background", "map_only")
_MOST_BREAK_EVENS = 12


def compare(
    results: xr.Dataset,
    against: str | xr.Dataset | None = None,
    *,
    score: str = "error_ratio",
    property: str = "vp_vs",
    window: str = "long",
) -> pd.DataFrame:
    """Return each backend's difference from another backend, or from itself in another run.

    Scores are paired by well and draw, which removes what the two share. With several wells, the draws are
    averaged within each, and Student's interval is across the wells. Otherwise it is across the points of a
    design, or else across the seeds and draws. Intervals are not corrected for the number of rows.

    Parameters
    ----------
    results : Dataset
        What `run` or `report` returned.
    against : str or Dataset, optional
        A backend of those results, or other results. Two runs are compared on the backends, wells, draws and
        swept values that they share; runs of one backend each, whatever their names. By default, PP alone.
    score, property, window : str
        What is compared.

    Returns
    -------
    DataFrame
        A row for each backend and value of any other swept key. `mean` and `mean_against` are the two scores,
        `difference` is the first less the second, and `low` and `high` bound its 95% interval. `pairs` counts
        the independent pairs; with one, there is no interval. `significant` is whether that leaves out 0. A missing
        score makes its row NaN, so that no backend gains by failing where it is hard.

    Raises
    ------
    InputError
        If a name is not in the results, or two runs share nothing to pair.

    Warns
    -----
    InputWarning
        If two runs are of different wells, or some of their values have no partner.

    Examples
    --------
    >>> from avobench.analysis import compare
    >>> from avobench.experiments import run
    >>> results = run({"backends": ["prestack", "joint"], "realisations": 4}, out="study")
    >>> row = compare(results, against="prestack").iloc[0]
    >>> row["backend"], int(row["pairs"]), bool(row["high"] < 0)
    ('joint', 4, True)
    """
    view = View(score, property, window)
    first = view.checked(results)
    if isinstance(against, xr.Dataset):
        first, second = _aligned(_by_well(first, results), _by_well(view.checked(against), against))
    else:
        names = first["backend"].values.tolist() if "backend" in first.dims else []
        if (against := pp_alone(results) if against is None else against) not in names or len(names) < 2:
            remedy = suggest(str(against), names) if len(names) > 1 else "Give the results of another run."
            raise InputError(f"against={against} is not one of several backends in these results. {remedy}")
        first, second = first.drop_sel(backend=against), first.sel(backend=against, drop=True)
    first, second = (_by_pair(one) for one in xr.broadcast(first, second))
    labels = first.isel(pair=0, drop=True)
    rows = labels.to_series().index.to_frame(index=False) if labels.ndim else pd.DataFrame(index=[0])
    values = [one.values.reshape(len(rows), -1) for one in (first, second.transpose(*first.dims))]
    return rows.join(pd.DataFrame(map(_difference, *values)))


def _by_well(scores: xr.DataArray, results: xr.Dataset) -> xr.DataArray:
    """Return scores with a dimension `well`, whichever key chose the wells, unless they are unknown."""
    if key := next((key for key in _WELL_NAMES if key in scores.dims), None):
        return scores if key == "well" else scores.rename({key: "well"})
    selected = [scores[key].item() for key in _WELL_NAMES if key in scores.coords and not scores[key].ndim]
    name = next(iter(selected), results.attrs.get("well"))
    return scores if name is None else scores.drop_vars("well", errors="ignore").expand_dims(well=[name])


def _aligned(first: xr.DataArray, second: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """Return two runs' scores at the labels that they share."""
    for key in (*WELL_KEYS, "seed"):
        sizes = [one.sizes.get(key, 0) for one in (first, second)]
        if min(sizes) == 0 and max(sizes) > 1:
            raise InputError(
                f"Only one of the two runs sweeps {key}, so its scores have no partners. Sweep it in both."
            )
    if first.sizes.get("well") == second.sizes.get("well") == 1:
        if (ours := first["well"].item()) != (theirs := second["well"].item()):
            warn(f"The runs are of different wells, {ours} and {theirs}.")
        second = second.assign_coords(well=[ours])
    if first.sizes.get("backend") == second.sizes.get("backend") == 1:
        second = second.assign_coords(backend=first["backend"].values)
    for dim in set(first.dims) & set(second.dims):
        ours, theirs = (one[dim].values.tolist() for one in (first, second))
        if not (shared := [value for value in ours if value in theirs]):
            raise InputError(
                f"The two runs share no {dim}, so nothing can be paired. Run both with the same."
            )
        if dim != "backend" and len(shared) < max(len(ours), len(theirs)):
            warn(f"The runs differ in {dim}. Only what they share is compared: {len(shared)} of its values.")
        first, second = (one.sel({dim: shared}) for one in (first, second))
    for key in (key for key, one in first.coords.items() if one.dims == ("point",) and key in second.coords):
        if not np.array_equal(first[key], second[key]):
            raise InputError(
                f"The two designs differ in {key}, so their points are no pairs. Run both with one design."
            )
    return first.reset_coords(drop=True), second.reset_coords(drop=True)


def _by_pair(scores: xr.DataArray) -> xr.DataArray:
    """Return scores with their independent samples along a last dimension, `pair`."""
    wells, draws = ([key for key in keys if key in scores.dims] for keys in (WELL_KEYS, _DRAW_KEYS))
    apart = [key for key in (*wells, "point") if scores.sizes.get(key, 0) > 1][:1] or draws
    scores = scores.reset_coords(drop=True).mean(
        [key for key in (*wells, *draws) if key not in apart], skipna=False
    )
    return scores.stack(pair=apart, create_index=False) if apart else scores.expand_dims("pair", axis=-1)


def _difference(first: np.ndarray, second: np.ndarray) -> dict[str, object]:
    # Where neither has a score, as beyond the draws of a job with fewer, there is no pair.
    kept = ~(np.isnan(first) & np.isnan(second)) | np.isnan(first).all()
    mean = Mean.of(first[kept] - second[kept])
    margin = mean.margin if kept.sum() > 1 else np.nan
    return {
        "mean": first[kept].mean(),
        "mean_against": second[kept].mean(),
        "difference": mean.value,
        "low": mean.value - margin,
        "high": mean.value + margin,
        "pairs": int(np.isfinite(first - second).sum()),
        "significant": bool(abs(mean.value) > margin),
    }


def pp_alone(results: xr.Dataset) -> str | None:
    """Return the best of the results' built-in backends that use no PS data, if there is one."""
    return next((name for name in _PP_ALONE if name in results["backend"].values), None)


def gains_over(results: xr.Dataset, view: View, against: str) -> xr.DataArray:
    """Return by how much each other backend is better than one, draw for draw."""
    scores = view.of(results)
    others = [name for name in scores["backend"].values if name not in (against, *_CONTROLS)]
    sign = 1 if view.is_better_higher(results) else -1
    return sign * (scores.sel(backend=others) - scores.sel(backend=against, drop=True))


def break_evens(results: xr.Dataset, view: View, against: str | None) -> list[str]:
    """Return, in sentences, where along each swept number a backend stops beating another, or the background."""
    rivals = {} if against is None else {against: gains_over(results, view, against)}
    if view.score == "error_ratio":
        rivals["the background"] = 1 - view.of(results).drop_sel(backend=list(_CONTROLS), errors="ignore")
    lines = []
    for rival, gains in ((rival, gains) for rival, gains in rivals.items() if gains.size):
        gains = _by_pair(gains)
        for key in (str(dim) for dim in gains.dims[:-1] if gains[dim].dtype.kind in "iuf"):
            ordered = gains.sortby(key).transpose(..., key, "pair")
            for index in np.ndindex(ordered.shape[:-2]):
                at = {
                    dim: ordered[dim].values.item(place)
                    for dim, place in zip(ordered.dims, index, strict=False)
                }
                backend = at.pop("backend")
                where = "".join(f", with {dim}={label(value)}" for dim, value in at.items())
                for value, side in _crossings(ordered[key].values, ordered.values[index]):
                    lines.append(
                        f"{backend} breaks even with {rival} at {key} {value}{where}, and is better {side} that."
                    )
    more = [f"There are {len(lines) - _MOST_BREAK_EVENS} more break-even points."] * (
        len(lines) > _MOST_BREAK_EVENS
    )
    return [*lines[:_MOST_BREAK_EVENS], *more]


def _crossings(values: np.ndarray, gains: np.ndarray) -> list[tuple[str, str]]:
    """Return where (value, pair) gains change from one clear sign to the other, and which side is better."""
    means = [Mean.of(row[np.isfinite(row)]) if np.isfinite(row).any() else Mean(0, 0) for row in gains]
    clear = [place for place, mean in enumerate(means) if abs(mean.value) > mean.margin + 1e-6]
    found = []
    for start, stop in pairwise(clear):
        if means[start].value * means[stop].value < 0:
            at = next(
                place for place in range(start, stop) if means[start].value * means[place + 1].value <= 0
            )
            (low, high), share = (
                values[at : at + 2],
                means[at].value / (means[at].value - means[at + 1].value),
            )
            between = f"between {label(float(values[start]))} and {label(float(values[stop]))}"
            text = f"≈ {low + share * (high - low):.3g} ({between})" if np.isfinite(high - low) else between
            found.append((text, "below" if means[start].value > 0 else "above"))
    return found
