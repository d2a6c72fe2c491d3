from itertools import count

import pytest
import xarray as xr

from avobench.experiments import Study, read_survey, synth
from avobench.experiments.field.commands import invert_volumes

AREA = {"area.inlines": [104, 105], "area.crosslines": [2006, 2008]}


@pytest.fixture(scope="session")
def dipping(tmp_path_factory):
    """The folder, keys and truth of a small 3-D survey with three angles. Well B is deviated, and C is blind."""
    folder = tmp_path_factory.mktemp("dipping")
    keys = {"line": "dipping", "line.cdps": 15, "acquisition.sample_ms": 2, "acquisition.angle_step": 15}
    truth = synth(keys | {"noise.snr": 8}, out=folder)["truth"].to_dataset()
    return folder, read_survey(folder), truth


@pytest.fixture
def run(tmp_path):
    """Return a function that inverts without a report, and gives the volumes, the scores and the folder."""
    numbers = count()

    def run(*keys):
        study = Study()
        for some in keys:
            study = study.updated(some)
        (folder := tmp_path / f"out_{next(numbers)}").mkdir()
        results = invert_volumes(study, folder)
        return xr.load_dataset(folder / "volumes.nc"), results, folder

    return run


@pytest.fixture
def own(dipping):
    """The keys of PP data and a background, with no well."""
    models = {f"background.{name}": dipping[0] / f"models/{name}.sgy" for name in ("zp", "zs", "rho")}
    return {"pp.path": dipping[0] / "pp.sgy"} | models | AREA


@pytest.fixture
def with_ps(dipping, own):
    keys = {
        "ps.path": str(dipping[0] / "ps.sgy"),
        "registration.path": str(dipping[0] / "models/ps_time.sgy"),
    }
    return own | keys | {"backends": ["joint"]}
