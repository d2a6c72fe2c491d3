import subprocess
import sys

from avobench.experiments import synth

# On one core the figures are drawn by the command itself, so that their imports count too.
_COMMANDS = """
import os, sys
from avobench.experiments.cli import main
os.sched_getaffinity = lambda _: {0}
for words in ("run realisations=1", "invert pp.path=gathers/pp.sgy pp.axis=angle"):
    sys.argv[1:] = words.split()
    assert main() == 0
slow = {"bruges", "seaborn", "numba", "dask.array", "distributed", "matplotlib.pyplot"}
slow |= {"scipy.signal", "scipy.stats", "scipy.interpolate", "scipy.optimize"}
slow |= {"avobench.experiments.papers", "avobench.synth.line"}
assert not slow & sys.modules.keys(), slow & sys.modules.keys()

import gc, weakref, numpy, xarray
def write(values):
    xarray.Dataset({"a": ("b", values)}).to_netcdf("a.nc")
    return weakref.ref(values)
gc.disable()
assert write(numpy.ones(3))() is None, "a refused import keeps its callers' data alive"

import distributed
assert xarray.DataArray([1, 2]).chunk(1).sum().compute() == 3
"""


def test_run_and_invert_import_nothing_slow_and_leave_dask_usable(tmp_path):
    synth({"acquisition.sample_ms": 2}, out=tmp_path / "gathers")
    subprocess.run([sys.executable, "-c", _COMMANDS], check=True, cwd=tmp_path)
