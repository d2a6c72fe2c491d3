"""Other people's SEG-Y files, against segyio's reading of them."""

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from avobench.geodata import InputError
from avobench.geodata.segy.layout import SegyLayout
from avobench.geodata.segy.volume import open_volume

ANGLES = [0, 15, 30, 45]


def opened(shared, name, positions=None, stack=10):
    (path,) = shared.rglob(name)
    return open_volume([str(path)], "pp", "angle", positions, SegyLayout(), stack)


@pytest.mark.parametrize(
    ("name", "positions", "shape", "start"),
    [
        ("06_pp_seismic_time.segy", ANGLES, (4, 4, 125), 1.5),
        ("07_ps_seismic_time.segy", ANGLES, (4, 4, 75), 2.4),
        ("Format5lsb.sgy", None, (414, 1, 75), 0.004),
        ("f3-lsb.sgy", None, (414, 1, 75), 0.004),
        ("f3.sgy", None, (414, 1, 75), 0.004),
        ("delay-scalar.sgy", None, (1, 1, 251), 1.0),
        ("small.sgy", None, (25, 1, 50), 0),
        ("small-lsb.sgy", None, (25, 1, 50), 0),
        ("small-ps.sgy", None, (12, 2, 10), 0),
        ("small-ps-dec-il-xl-off.sgy", None, (12, 2, 10), 0),
        ("volve_15_9_19A_gather.sgy", None, (1, 41, 699), 0),
        ("volve_5_9_19A_Seismic_0_0.sgy", None, (1, 1, 703), 0),
        ("Torosa1_seismic_alongwell_0_0.sgy", None, (1, 1, 750), 0),
    ],
)
def test_files_read_as_in_segyio(shared, name, positions, shape, start):
    volume = opened(shared, name, positions)
    read = volume.read(np.arange(volume.locations.sizes["cdp"]))
    assert read.shape == shape
    assert_allclose(volume.samples[:2], [start, start + 0.004])
    with segyio.open(
        volume.files[0].path, ignore_geometry=True, endian="lsb" if "lsb" in name else "msb"
    ) as file:
        order = np.lexsort([file.attributes(byte)[:] for byte in (37, 193, 189)])
        assert_array_equal(read.fillna(0).values.reshape(-1, shape[2]), file.trace.raw[:][order])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("06_pp_seismic_time.segy", r"up to 4 traces a CDP.*empty.*pp\.angles.*SourceX"),
        ("f3.sgy", r"is a stack.*pp\.angles"),
        ("multi-text.sgy", "one sample a trace"),
        ("shot-gather.sgy", r"is 1 in all.*FieldRecord"),
        ("volve_checkshot_15_9_19A.txt", "text file"),
        ("Torosa1Decim.LAS", "text file"),
    ],
)
def test_refusals_name_the_cause(shared, name, message):
    with pytest.raises(InputError, match=message):
        opened(shared, name, stack=None)


def test_pp_and_ps_match_by_coordinates(shared):
    pp, ps = (opened(shared, name, ANGLES) for name in ("06_pp_*.segy", "07_ps_*.segy"))
    assert pp.matching(ps).tolist() == [0, 1, 2, 3]
    assert_allclose(pp.locations["x"][0], 472571.24)
