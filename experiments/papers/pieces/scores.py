"""Measures and figures made from a case's scores."""

from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.score_figures import (
    curves_figure,
    draw_curves,
    families_figure,
    heat_maps_figure,
    note_mean_over,
    scores_figure,
)
from ....analysis.statistics import paired_differences
from ....analysis.style import colours, with_legend, wrapped_sheet
from ....analysis.tables import swept_keys
from ....analysis.trace_figures import estimates_figure
from ....geodata.arrays import Floats
from ...settings.dotted_keys import as_typed
from ..evidence import WELL_KEYS, At, Evidence, UntestableError


def selected(results: xr.Dataset, at: At) -> xr.Dataset:
    """Return the results at some values of their dimensions."""
    for key, value in (at or {}).items():
        labels = [as_typed(label) for label in results[key].values.tolist()] if key in results.dims else []
        if as_typed(value) not in labels:
            raise UntestableError(f"this run has no {key}={as_typed(value)}")
        results = results.isel({key: labels.index(as_typed(value))}, drop=True)
    return results


def mean_keeping(scores: xr.DataArray, *kept: str) -> xr.DataArray:
    """Return the mean over every dimension except those kept."""
    return scores.mean([dim for dim in scores.dims if dim not in kept])


def score(
    evidence: Evidence,
    case: str,
    backend: str,
    metric: str = "correlation",
    property: str = "vp_vs",
    window: str = "long",
    at: At = None,
) -> Floats:
    """Return a score for each blind well of a line, for each swept well or seed, or else for each draw."""
    chosen = {**(at or {}), "backend": backend, "property": property, "window": window}
    results = selected(evidence.results(case), chosen)
    scores = results[metric]
    if "blind" in results.coords:
        return scores.values[results["blind"].values == 1]
    wells = [str(dim) for dim in scores.dims if dim in (*WELL_KEYS, "well.seed")]
    return mean_keeping(scores, *(wells or ["realisation"])).values.ravel()


def map_error(evidence: Evidence, case: str, backend: str) -> Floats:
    """Return the RMS error of a backend's time map, in ms of PS time, for each job and draw."""
    return selected(evidence.results(case), {"backend": backend})["time_map_error_ms"].values.ravel()


def bars(evidence: Evidence, case: str, at: At = None) -> Figure:
    """Draw one job's scores by property."""
    return scores_figure(selected(evidence.results(case), at))


def curves(evidence: Evidence, case: str, key: str, at: At = None) -> Figure:
    """Draw scores against a swept key, with 95% confidence intervals."""
    return curves_figure(swept_over(evidence, case, [key], at), key, confidence=True)


def families(evidence: Evidence, case: str, key: str, groups: Mapping[str, Sequence[str]]) -> Figure:
    """Draw scores against a swept key, in a column for each titled group of backends and one for any others."""
    results = swept_over(evidence, case, [key])
    run = results["backend"].values.tolist()
    columns = {title: [name for name in names if name in run] for title, names in groups.items()}
    columns["Others"] = [name for name in run if not any(name in names for names in groups.values())]
    controls = ["background"] * ("background" in run)
    shown = {title: [name for name in names if name not in controls] for title, names in columns.items()}
    drawn = {title: [*names, *controls] for title, names in shown.items() if names}
    return families_figure(results, key, drawn or {"": controls})


def one_at_a_time(evidence: Evidence, cases: Mapping[str, str]) -> Figure:
    """Draw the Vp/Vs error ratio against each case's one swept key. `cases` gives each its axis label."""
    figure, axes = wrapped_sheet(len(cases), (3.1, 2.9))
    for panel, (case, name) in zip(axes, cases.items(), strict=True):
        key = next(iter(evidence.experiment.cases[case].sweep))
        results = swept_over(evidence, case, [key])
        ratio = results["error_ratio"].sel(property="vp_vs", window="long")
        ratio = mean_keeping(ratio, key, "backend", "realisation")
        draw_curves(panel, ratio, key, colours(results), confidence=True)
        panel.set(xlabel=name, ylabel="Vp/Vs error ratio")
        if ratio[key].dtype.kind in "OU":
            panel.set_xticklabels([tick.get_text().replace("_", " ") for tick in panel.get_xticklabels()])
        note_mean_over(figure, results, [key])
    highest = max(panel.get_ylim()[1] for panel in axes)
    for panel in axes:
        panel.set_ylim(0, highest)
    return with_legend(figure)


def heat_maps(evidence: Evidence, case: str, across: str, down: str) -> Figure:
    """Draw each backend's Vp/Vs correlation against two swept keys."""
    return heat_maps_figure(swept_over(evidence, case, [across, down]), across, down)


def estimates(
    evidence: Evidence,
    case: str,
    backends: Sequence[str],
    properties: Sequence[str] = ("vp_vs",),
    at: At = None,
) -> Figure:
    """Draw backends' first realisation over the log."""
    drawn = {name: evidence.first_estimate(case, name, at) for name in backends}
    return estimates_figure(evidence.group(case, "log", at), drawn, evidence.colours(backends), properties)


def differences(evidence: Evidence, case: str, against: str) -> pd.DataFrame:
    """Return the Vp/Vs correlations, and each backend's paired lead over one of them."""
    results = evidence.results(case)
    selected(results, {"backend": against})
    return paired_differences(results["correlation"].sel(property="vp_vs", window="long"), against)


def swept_over(evidence: Evidence, case: str, keys: Sequence[str], at: At = None) -> xr.Dataset:
    """Return a case's results, if this run sweeps the keys."""
    results = selected(evidence.results(case), at)
    if missing := set(keys) - set(swept_keys(results)):
        raise UntestableError(f"this run does not sweep {', '.join(sorted(missing))}")
    return results
