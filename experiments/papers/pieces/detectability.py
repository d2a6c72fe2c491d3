"""Measures and figures of how well each backend tells a gas bed from brine."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.detection import pseudo_values
from ....analysis.score_figures import draw_curves, note_mean_over
from ....analysis.statistics import paired_differences
from ....analysis.style import SYMBOLS, colours, sheet, with_legend
from ....analysis.tables import label, swept_keys
from ....geodata.arrays import Floats
from ..evidence import At, Evidence, UntestableError
from .scores import mean_keeping, selected, swept_over

_THICKNESS, _SATURATION = "fluid.thickness", "fluid.gas_saturation"


def score(evidence: Evidence, case: str, backend: str, property: str = "vp_vs", at: At = None) -> Floats:
    """Return a sample of the score for each noise draw, averaged over the swept keys that `at` does not fix."""
    samples = _samples(selected(evidence.results(case), {**(at or {}), "backend": backend}))
    return mean_keeping(samples.sel(property=property), "realisation").values


def curves(evidence: Evidence, case: str, properties: Sequence[str]) -> Figure:
    """Draw the score against thickness: a row for each property, and a column for each saturation."""
    results = swept_over(evidence, case, [_THICKNESS])
    samples = _samples(results)
    if _SATURATION not in samples.dims:
        samples = samples.expand_dims({_SATURATION: [evidence.study(case).fluid.gas_saturation]})
    samples = samples.mean([key for key in swept_keys(results) if key not in (_THICKNESS, _SATURATION)])
    saturations = samples[_SATURATION].values.tolist()
    size = (max(6.5, 0.6 + 2.9 * len(saturations)), 0.6 + 2.6 * len(properties))
    figure, axes = sheet(len(properties), len(saturations), size)
    for panel, (name, saturation) in zip(axes, product(properties, saturations), strict=True):
        drawn = samples.sel({"property": name, _SATURATION: saturation})
        draw_curves(panel, drawn, _THICKNESS, colours(results), confidence=True)
        for band in panel.collections:  # an interval about an area may pass what an area can be
            for path in band.get_paths():
                np.asarray(path.vertices)[:, 1].clip(0, 1, out=np.asarray(path.vertices)[:, 1])
        panel.set_title(f"{SYMBOLS[name]}, gas saturation {label(saturation)}")
        panel.set(xlabel="Thickness of the bed (m)", ylabel="Area under the ROC curve")
    for panel in axes:
        panel.set_ylim(max(0, panel.get_ylim()[0]), 1.02)
        panel.label_outer()
    note_mean_over(figure, results, [_THICKNESS, _SATURATION])
    return with_legend(figure)


def differences(evidence: Evidence, case: str, against: str, properties: Sequence[str]) -> pd.DataFrame:
    """Return the scores and each backend's paired lead over one, with the half-widths of 95% intervals."""
    results = evidence.results(case)
    selected(results, {"backend": against})
    samples = _samples(results).sel(property=list(properties)).transpose("property", ...)
    return paired_differences(samples.rename("detection"), against)


def _samples(results: xr.Dataset) -> xr.DataArray:
    samples = pseudo_values(results["detection_by_draw"])
    if samples.isnull().all():
        raise UntestableError("detection with an interval needs fluid.gas_saturation and three realisations")
    return samples
