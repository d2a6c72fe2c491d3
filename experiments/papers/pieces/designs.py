"""The ranking and the effects of a design's keys."""

import pandas as pd
from matplotlib.figure import Figure

from ....analysis.design_figures import effects_figure, expansions, ranking_figure, shares_table
from ....analysis.study_sections import most_influential
from ....analysis.variance_shares import Expansion
from ....analysis.views import View
from ..evidence import Evidence, UntestableError


def _fits(evidence: Evidence, case: str) -> dict[str, Expansion]:
    results = evidence.results(case)
    if "point" not in results.dims or not (fits := expansions(results, View())):
        raise UntestableError("no score of this run varies over a design")
    return fits


def shares(evidence: Evidence, case: str) -> pd.DataFrame:
    """Return each key's share of the variance of each backend's Vp/Vs error ratio."""
    return shares_table(_fits(evidence, case))


def ranking(evidence: Evidence, case: str) -> Figure:
    """Draw those shares."""
    return ranking_figure(evidence.results(case), shares(evidence, case), View())


def effects(evidence: Evidence, case: str) -> Figure:
    """Draw each key's effect on that ratio."""
    return effects_figure(evidence.results(case), _fits(evidence, case), View())


def leaders(evidence: Evidence, case: str) -> str:
    """Return the keys that matter most to each backend, in sentences."""
    return " ".join(most_influential(_fits(evidence, case), shares(evidence, case), View()))
