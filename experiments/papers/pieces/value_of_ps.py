"""Measures and figures of each backend's skill at telling facies apart."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.score_figures import draw_curves
from ....analysis.statistics import paired_differences
from ....analysis.style import colours, sheet, with_legend
from ....analysis.tables import label
from ....geodata.arrays import Floats
from ..evidence import WELL_KEYS, At, Evidence, UntestableError
from .scores import mean_keeping, selected, swept_over


def _samples(results: xr.Dataset) -> xr.DataArray:
    """Return the skills, with any swept wells in place of the draws as the independent samples."""
    skills = results["facies_skill"]
    if skills.isnull().all():
        raise UntestableError("no backend has a facies_skill")
    for key in WELL_KEYS.intersection(map(str, skills.dims)):
        skills = skills.mean("realisation", skipna=False).rename({key: "realisation"})
    return skills


def skill(evidence: Evidence, case: str, backend: str, at: At = None) -> Floats:
    """Return a backend's skill for each swept well, or else for each draw."""
    results = selected(evidence.results(case), {**(at or {}), "backend": backend})
    return mean_keeping(_samples(results), "realisation").values


def curves(evidence: Evidence, cases: Mapping[str, str]) -> Figure:
    """Draw the skill against each case's one swept key. `cases` gives each its axis label."""
    figure, axes = sheet(1, len(cases), (1 + 3.1 * len(cases), 3.6))
    for panel, (case, title) in zip(axes, cases.items(), strict=True):
        key = next(iter(evidence.experiment.cases[case].sweep))
        results = swept_over(evidence, case, [key])
        skills = mean_keeping(_samples(results), key, "backend", "realisation")
        draw_curves(panel, skills, key, colours(results), confidence=True)
        panel.set_xlabel(title)
    axes[0].set_ylabel("Facies skill")
    return with_legend(figure)


def table(evidence: Evidence, against: str) -> pd.DataFrame:
    """Return the skills of every case that has any, and each backend's paired lead over one."""
    tables = []
    for case in evidence.experiment.cases:
        if (results := evidence.results(case))["facies_skill"].notnull().any():
            selected(results, {"backend": against})
            rows = paired_differences(_samples(results), against)
            keys = [key for key in rows if key in results.dims and key != "backend"]
            at = [" ".join(f"{key}={label(row[key])}" for key in keys) for _, row in rows.iterrows()]
            tables.append(
                pd.concat([pd.DataFrame({"case": case, "at": at}), rows.drop(columns=keys)], axis=1)
            )
    if not tables:
        raise UntestableError("no backend has a facies_skill")
    return pd.concat(tables, ignore_index=True)
