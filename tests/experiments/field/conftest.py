import pytest

from avobench.experiments import read_survey, synth


@pytest.fixture(scope="session")
def dipping(tmp_path_factory):
    """The folder, keys and truth of a small 3-D survey with three angles. Well B is deviated, and C is blind."""
    folder = tmp_path_factory.mktemp("dipping")
    keys = {"line": "dipping", "line.cdps": 15, "acquisition.sample_ms": 2, "acquisition.angle_step": 15}
    truth = synth(keys | {"noise.snr": 8}, out=folder)["truth"].to_dataset()
    return folder, read_survey(folder), truth
