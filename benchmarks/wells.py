"""The suite's wells, on which every accuracy figure is measured. They come through the cache."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from avobench.analysis import score
from avobench.experiments import model_case
from avobench.experiments.cases.case import Case
from avobench.geodata.wells.downloads import PUBLIC_WELLS
from avobench.inversion import Backend

DATA = Path(os.environ.get("AVOBENCH_TEST_DATA", Path(__file__).parents[2] / "shared"))
INTERVALS = {name: (well.top, well.base) for name, well in PUBLIC_WELLS.items()}


def cases(settings: Mapping[str, object]) -> list[Case]:
    """Return three draws of the standard case on each well of the suite, with some keys changed."""
    return [model_case({"realisations": 3, "well": name, **settings}) for name in PUBLIC_WELLS]


def scores(backend: Backend, modelled: list[Case]) -> xr.Dataset:
    """Return a backend's scores in the long window, by well and property, averaged over realisations."""
    tables = [score(backend.invert(case.survey), case.reference) for case in modelled]
    return xr.concat(tables, "well").sel(window="long").mean("realisation")


def vp_vs_correlation(backend: Backend, modelled: list[Case]) -> float:
    """Return a backend's mean Vp/Vs correlation over the wells."""
    return float(np.mean(scores(backend, modelled)["correlation"].sel(property="vp_vs").values))
