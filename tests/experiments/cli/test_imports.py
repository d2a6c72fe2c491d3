import re
import subprocess
import sys
from pathlib import Path

import pytest

_COMMAND = """
import gc, sys
from avobench.experiments.cli import main
thresholds = gc.get_threshold()
sys.argv[1:] = "run realisations=1 acquisition.sample_ms=4 backends=[background]".split()
assert main() == 0
assert gc.get_threshold() == thresholds
assert not [finder for finder in sys.meta_path if "avobench" in type(finder).__module__.split(".")]

import dask.array, numpy, xarray
masked = dask.array.ma.masked_equal(dask.array.from_array(numpy.array([1.0, -999])), -999)
assert numpy.isnan(xarray.DataArray(masked).values[1])
"""


@pytest.mark.slow
def test_a_command_leaves_the_process_and_its_libraries_as_they_were(tmp_path):
    subprocess.run([sys.executable, "-c", _COMMAND], check=True, cwd=tmp_path)


def test_no_module_imports_a_private_part_of_another_library():
    folders = ("geodata", "synth", "inversion", "analysis", "experiments")
    sources = [path for name in folders for path in (Path(__file__).parents[3] / name).rglob("*.py")]
    private = re.compile(r"^\s*(from|import) \w[\w.]*\._[a-z]", re.M)
    assert len(sources) > 200
    assert not [path.name for path in sources if private.search(path.read_text("utf-8"))]
