import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.geodata.errors import InputError
from avobench.synth.line import anderson_line


def under_the_coal(line, well):
    at = line.wells[well]
    logs = line.columns[at].logs.sel(depth=line.columns[at].target + np.array([-2, -1, 0]), method="nearest")
    return float((logs.vp / logs.vs).mean())


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(15, 45), st.integers(0, 1000))
def test_any_line_has_ordered_horizons_and_wells_in_and_out_of_channels(cdps, seed):
    line = anderson_line(cdps, seed)
    assert line.cdps.tolist() == list(range(1, cdps + 1))
    assert line.channel_thickness[list(line.wells.values())].tolist() == [8, 0, 10, 7, 0]
    assert (np.diff(list(line.horizons.values()), axis=0) > 20).all()
    assert under_the_coal(line, "A") < 1.7 < 1.8 < min(under_the_coal(line, well) for well in "BDE")
    for column, coal in zip(line.columns, line.horizons["Rex coal"], strict=True):
        above, within = np.interp([coal - 0.5, coal + 0.5], column.logs.depth, column.logs.rho)
        assert within < 1750 < 2100 < above


def test_channels_are_250_m_wide_and_3_to_10_m_thick():
    line = anderson_line(161)
    inside = line.channel_thickness > 0
    edges = line.x[np.flatnonzero(np.diff(inside))]
    np.testing.assert_allclose(edges[1::2] - edges[::2], [250] * 5, atol=25)
    assert (line.channel_thickness[inside].min(), line.channel_thickness.max()) == (3, 10)


def test_fine_layering_follows_the_beds_and_changes_slowly():
    line = anderson_line(41)
    shale = [
        np.interp(np.linspace(top, base, 200)[50:-10], column.logs.depth, column.logs.vp)
        for column, top, base in zip(line.columns, *list(line.horizons.values())[:2], strict=False)
    ]
    likeness = np.corrcoef(shale)
    assert np.diagonal(likeness, 1).mean() > 0.9 > 0.75 > np.diagonal(likeness, 20).mean()


def test_the_seed_alone_decides_the_earth():
    first = anderson_line(15).columns[7].logs
    np.testing.assert_allclose(first.vp, anderson_line(29).columns[14].logs.vp)
    assert not np.allclose(first.vp, anderson_line(15, seed=1).columns[7].logs.vp)


def test_too_few_cdps_are_refused():
    with pytest.raises(InputError, match="15 or more"):
        anderson_line(14)
