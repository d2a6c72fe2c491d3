"""The four real wells on which every accuracy figure is measured."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from avobench.analysis import score
from avobench.experiments import Study, model_case
from avobench.experiments.cases.case import Case
from avobench.inversion import Backend

DATA = Path(os.environ.get("AVOBENCH_TEST_DATA", Path(__file__).parents[2] / "shared"))
INTERVALS = {
    "force_31_3-4": (1293, 1800),
    "force_25_11-24": (1108, 1560),
    "force_16_5-3": (1512, 1968),
    "qsi_well_2": (2014, 2600),
}
SUITE = {
    "force_31_3-4": (1293, 1800),
    "force_25_11-24": (1108, 1560),
    "force_16_5-3": (1512, 1968),
    "force_16_2-11A": (1756, 2067),
    "force_16_2-16": (1875, 2193),
    "kronos_1": (4778, 5307),
    "pharos_1": (4471, 4920),
    "poseidon_1": (4568, 4974),
    "poseidon_2": (4706, 5297),
    "poseidon_north_1": (3805, 4504),
    "volve_19A": (3500, 4095),
    "volve_19BT2": (3171, 3869),
}
_SUITE_KEYS = {
    "poseidon_1": {"well.rho": "HROM"},
    "volve_19A": {"well.path": str(DATA / "field/volve_15_9-19A/volve_15_9-19.csv")},
    "volve_19BT2": {"well.vp": "DT", "well.vs": "DTS", "well.rho": "RHOB"},
}


def suite_cases(settings: Mapping[str, object]) -> list[Case]:
    """Return three draws of the standard case on each well of the suite, with some keys changed."""
    wells = [
        {"well.path": str(DATA / f"wells/{name}.las"), "well.top": top, "well.base": base}
        | _SUITE_KEYS.get(name, {})
        for name, (top, base) in SUITE.items()
    ]
    return [model_case({"realisations": 3, **well, **settings}) for well in wells]


def well_keys(name: str) -> dict[str, object]:
    """Return the keys that choose one of the four wells."""
    path = DATA / "wells" / f"{name}.las"
    if not path.is_file():
        sys.exit(f"{path} is missing. Set AVOBENCH_TEST_DATA to a folder that holds wells/{name}.las.")
    top, base = INTERVALS[name]
    return {"well.path": str(path), "well.top": top, "well.base": base}


def cases(settings: Mapping[str, object]) -> list[Case]:
    """Return the standard case on each well, with some keys changed."""
    return [model_case(Study().updated({**well_keys(name), **settings})) for name in INTERVALS]


def scores(backend: Backend, modelled: list[Case]) -> xr.Dataset:
    """Return a backend's scores in the long window, by well and property, averaged over realisations."""
    tables = [score(backend.invert(case.survey), case.reference) for case in modelled]
    return xr.concat(tables, "well").sel(window="long").mean("realisation")


def vp_vs_correlation(backend: Backend, modelled: list[Case]) -> float:
    """Return a backend's mean Vp/Vs correlation over the wells."""
    return float(np.mean(scores(backend, modelled)["correlation"].sel(property="vp_vs").values))
