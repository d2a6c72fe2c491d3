from functools import cache

import pytest

from avobench.analysis import score
from avobench.experiments import Study, model_case

FOUR_WELLS = {
    "force_31_3-4": (1293, 1800),
    "force_25_11-24": (1108, 1560),
    "force_16_5-3": (1512, 1968),
    "qsi_well_2": (2014, 2600),
}


@cache
def _case(*keys):
    return model_case(Study().updated({"realisations": 2, **dict(keys)}))


@pytest.fixture(scope="session")
def case():
    """The standard case with two realisations; write a key's dots as double underscores."""
    return lambda **keys: _case(*((key.replace("__", "."), value) for key, value in keys.items()))


@pytest.fixture(scope="session")
def measure():
    """A backend's mean score in the long window."""

    def measured(backend, case, metric="correlation", name="vp_vs"):
        scores = score(backend.invert(case.survey), case.reference)
        return float(scores[metric].sel(property=name, window="long").mean())

    return measured


@pytest.fixture(scope="session")
def four_wells(shared, case):
    def cases(**keys):
        return [
            case(
                well__path=str(shared / f"wells/{name}.las"),
                well__top=top,
                well__base=base,
                realisations=3,
                **keys,
            )
            for name, (top, base) in FOUR_WELLS.items()
        ]

    return cases
