"""The backends ranked over several wells, and their accuracy against their time.

Only stored experiments of earlier releases name these pieces. Today's leaderboard uses `standings`.
"""

from collections.abc import Mapping
from itertools import cycle, product

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.score_figures import logarithmic_ratios
from ....analysis.statistics import Mean
from ....analysis.style import MARKERS, SYMBOLS, colours, sheet, with_legend
from ....analysis.tables import swept_keys
from ....geodata.arrays import Floats
from ..evidence import Evidence

_PROPERTIES = ("vp_vs", "zs")


def ranking(evidence: Evidence, cases: Mapping[str, str]) -> pd.DataFrame:
    """Return each backend's mean scores over the wells in each titled case, the best first."""
    first = evidence.results(next(iter(cases)))
    table = pd.DataFrame({"backend": first["backend"].values})
    for (case, title), name in product(cases.items(), _PROPERTIES):
        ratios = _over_wells(evidence.results(case)).sel(property=name)
        table[f"{SYMBOLS[name]} error ratio, {title}"] = [str(Mean.of(row)) for row in ratios.values]
    table["ms a gather"] = _milliseconds(first).round(2)
    order = np.argsort(_over_wells(first).sel(property="vp_vs").mean("realisation").values)
    return table.iloc[order].astype(str).replace("nan", "–")


def accuracy_against_time(evidence: Evidence, case: str) -> Figure:
    """Draw each backend's mean error ratio over the wells against its time for a gather."""
    results = evidence.results(case)
    figure, axes = sheet(1, 2, (9, 4.4), share_y=False)
    for panel, name in zip(axes, _PROPERTIES, strict=True):
        means = map(Mean.of, _over_wells(results).sel(property=name).values)
        points = zip(colours(results).items(), _milliseconds(results), means, cycle(MARKERS))
        for (backend, colour), time, mean, marker in points:
            panel.errorbar(time, *mean, fmt=marker, color=colour, mfc="none", ms=6, lw=0.8, label=backend)
        panel.axhline(1, color="0.3", lw=0.6, ls=":")
        panel.set(xscale="log", xlabel="Time for a gather (ms)", ylabel=f"{SYMBOLS[name]} error ratio")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter("")
        logarithmic_ratios(panel)
    return with_legend(figure, 6)


def _over_wells(results: xr.Dataset) -> xr.DataArray:
    return results["error_ratio"].sel(window="long").mean(swept_keys(results))


def _milliseconds(results: xr.Dataset) -> Floats:
    return 1000 * results["seconds"].median(swept_keys(results)).values / results.sizes["realisation"]
