import lasio
import numpy as np
import pytest
import xarray as xr

from avobench.geodata.well import Well, make_logs
from avobench.geodata.wells.las_writer import write_las
from avobench.geodata.wells.well_file import read_well


@pytest.mark.parametrize(("jitter", "step"), [(0, 0.1524), (0.03, 0)])
def test_a_written_well_reads_back(tmp_path, jitter, step):
    random = np.random.default_rng(0)
    depth = 900 + 0.1524 * np.arange(800) + jitter * random.random(800)
    logs = make_logs(depth, *(mean + 50 * random.random(800) for mean in (3000, 1500, 2300)))
    write_las(tmp_path / "a.las", Well("Blåbær\n7", logs, notes=("~A note\n~on two lines",)))
    well = read_well(tmp_path / "a.las")
    assert well.name == "Blåbær 7"
    xr.testing.assert_allclose(well.logs, logs, rtol=0, atol=1e-4)
    assert lasio.read(tmp_path / "a.las").well["STEP"].value == step
    assert [path.name for path in tmp_path.iterdir()] == ["a.las"]
