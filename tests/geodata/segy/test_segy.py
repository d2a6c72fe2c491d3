import gzip
import pickle
import tracemalloc

import numpy as np
import pytest
import segyio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from avobench.geodata import Gather, InputError, Wavelet
from avobench.geodata.segy.gather_writer import write_gather
from avobench.geodata.segy.layout import SegyLayout
from avobench.geodata.segy.volume import open_volume
from avobench.geodata.segy.volume_writer import volume_writer

LINE = {21: np.repeat([11, 12, 13], 2), 37: np.tile([10, 20], 3)}
GRID = {189: np.repeat([10, 12, 14], 4), 193: np.tile([5, 6, 7, 8], 3)}


def noise(count, length=20):
    return np.random.default_rng(count).normal(size=(count, length)).astype(np.float32)


def write(path, headers, traces=None, binary=None, code=5, endian="big", extended=0):
    """Write a file with segyio, from a value or a column for each header byte."""
    traces = noise(max(map(np.size, headers.values()))) if traces is None else traces
    spec = segyio.spec()
    spec.format, spec.endian, spec.ext_headers = code, endian, extended
    spec.samples, spec.tracecount = 2.0 * np.arange(traces.shape[1]), len(traces)
    with segyio.create(path, spec) as file:
        file.bin.update(binary or {})
        for index, trace in enumerate(traces):
            file.header[index] = {b: int(np.broadcast_to(v, len(traces))[index]) for b, v in headers.items()}
            file.trace[index] = trace.astype(file.dtype)
    return path


def opened(paths, axis="angle", positions=None, stack=None, **layout):
    paths = paths if isinstance(paths, list) else [paths]
    return open_volume([str(path) for path in paths], "pp", axis, positions, SegyLayout(**layout), stack)


def everything(volume):
    return volume.read(np.arange(volume.locations.sizes["cdp"]))


def gather_of(values, time, across="angle", **coords):
    coords = {across: 5.0 * np.arange(values.shape[1]), "time": time, **coords}
    wavelet = Wavelet(np.array([-0.002, 0, 0.002]), np.array([0.0, 1.0, 0.0]))
    return Gather(xr.DataArray(values, coords, ("cdp", across, "time")), wavelet)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.sgy"


@given(st.permutations(range(20)), st.integers(0, 4), st.lists(st.integers(-1, 3), max_size=6))
def test_traces_in_any_order_with_uneven_fold(tmp_path_factory, order, lost, indices):
    kept = np.array([trace for trace in order if trace not in range(0, 6 * lost, 6)])
    truth = noise(20)
    path = tmp_path_factory.mktemp("segy") / "a.sgy"
    volume = opened(write(path, {21: 100 + kept // 5, 37: 5 * (kept % 5)}, truth[kept]))
    truth[np.setdiff1d(np.arange(20), kept)] = np.nan
    expected = np.concatenate([truth.reshape(4, 5, 20), np.full((1, 5, 20), np.nan)])
    read = pickle.loads(pickle.dumps(volume)).read(np.array(indices, int))
    assert_array_equal(read, expected[indices])
    assert read.dims == ("cdp", "angle", "time")
    assert read.dtype == np.float32
    assert read["cdp"].values.tolist() == [100 + index if index >= 0 else -1 for index in indices]


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 2, 3, 5, 6, 8])
def test_byte_orders_and_sample_formats(path, code, endian):
    truth = np.arange(-59, 61).reshape(6, 20)
    volume = opened(write(path, LINE, truth, code=code, endian=endian, extended=2))
    assert_array_equal(everything(volume).values.reshape(6, 20), np.where(truth == 0, np.nan, truth))


def test_dead_and_muted_samples_are_nan(path):
    truth = noise(6)
    truth[1] = truth[2, :3] = truth[2, -2:] = truth[3, 9] = 0
    truth[5, 4] = np.inf
    write(path, {**LINE, 29: [2, 1, 1, 1, 1, 1], 113: [0, 0, 0, 0, 10, 0]}, truth)
    truth[:2] = truth[2, :3] = truth[2, -2:] = truth[4, :5] = truth[5, 4] = np.nan
    assert_array_equal(everything(opened(path)).values.reshape(6, 20), truth)


def test_traces_that_start_at_different_times_are_aligned(path):
    volume = opened(write(path, {**LINE, 109: [100, 100, 104, 104, 100, 100]}))
    assert_allclose(volume.samples[[0, -1]], [0.1, 0.142])
    assert_array_equal(everything(volume)[1, 0], [np.nan, np.nan, *noise(6)[2]])


def test_times_can_be_given_in_milliseconds(path):
    assert_allclose(opened(write(path, LINE), sample_ms=4, start_ms=100).samples[:2], [0.1, 0.104])


def test_overrides(path):
    headers = {9: LINE[21], 233: LINE[37], 73: 10 * LINE[21], 77: 7, 181: 1, 71: 10, 117: 4000}
    layout = {"cdp_byte": 9, "offset_byte": 233, "x_byte": 73, "y_byte": 77}
    volume = opened(write(path, headers), domain="depth", depth_step=5, start_depth=900, **layout)
    assert everything(volume).dims == ("cdp", "angle", "depth")
    assert_allclose(volume.samples[:2], [900, 905])
    assert_array_equal(volume.locations["cdp"], [11, 12, 13])
    assert_allclose(volume.locations["x"], [1100, 1200, 1300])
    assert_array_equal(volume.positions, [10, 20])


@pytest.mark.parametrize(("true", "marked", "name"), [(5, 1, "ieee"), (1, 5, "ibm")])
def test_a_wrong_float_format_is_noticed(path, true, marked, name):
    truth = noise(6, 500) * np.geomspace(1, 1000, 500, dtype=np.float32)
    write(path, LINE, truth, {3225: marked}, code=true)
    with pytest.raises(InputError, match=rf"look like {name}.*pp\.sample_format"):
        opened(path)
    assert_allclose(everything(opened(path, sample_format=true)).values.reshape(6, -1), truth, rtol=1e-5)


def test_feet_become_metres_and_are_written_back_as_feet(path):
    volume = opened(write(path, {**LINE, 181: 1000 * LINE[21]}, binary={3255: 2}), "offset")
    assert_allclose(volume.positions, [3.048, 6.096])
    with volume_writer(path.with_name("b.sgy"), volume, volume.samples, []) as append:
        append(noise(3))
    assert_allclose(opened(path.with_name("b.sgy"), stack=0).locations["x"], [3352.8, 3657.6, 3962.4])


def test_partial_stacks_are_paired_by_cdp_and_sorted_by_angle(tmp_path):
    far = write(tmp_path / "far.sgy", {21: [3, 2]}, noise(2, 18))
    near = write(tmp_path / "near.sgy", {21: [1, 2, 3]})
    read = everything(opened([far, near], positions=[30, 7.5]))
    assert_array_equal(read.sel(angle=7.5), noise(3))
    assert_array_equal(read.sel(angle=30, cdp=[3, 2])[:, :18], noise(2, 18))
    assert read.sel(angle=30, cdp=1).isnull().all()
    with pytest.raises(InputError, match=r"pp\.angles"):
        opened([far, near])
    with pytest.raises(InputError, match="3 values for 2 files"):
        opened([far, near], positions=[1, 2, 3])


def test_listed_angles_follow_the_offset_field_when_it_tells_traces_apart(path):
    write(path, {21: [1, 1, 2], 37: [2, 1, 2]})
    read = everything(opened(path, positions=[12.5, 25]))
    assert_array_equal(read.sel(angle=25), noise(3)[[0, 2]])


def test_irregular_signed_offsets_share_bins(path):
    offsets = [-100, 104, 510, -900, 95, -490, 700, 905, 110, 505, -695, 910]
    volume = opened(write(path, {21: np.repeat([1, 2, 3], 4), 37: offsets}), "offset")
    read = everything(volume)
    assert volume.positions.size <= 4
    assert_allclose(volume.positions[0], 102.25)
    assert_allclose(read[0, 0], noise(12)[:2].mean(axis=0), atol=1e-6)
    assert "bins" in volume.notes[0]
    assert "averaged" in volume.notes[1]


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        ({**LINE, 189: np.arange(6)}, [11, 12, 13]),
        ({**LINE, 189: 1, 193: LINE[21] - 5}, [11, 12, 13]),
        ({**LINE, 181: np.arange(6)}, [11, 12, 13]),
        ({37: LINE[37], 193: LINE[21], 21: np.arange(6)}, [1, 2, 3]),
        ({37: LINE[37], 181: LINE[21]}, [1, 2, 3]),
        ({37: LINE[37], 73: 50 * LINE[21] - LINE[37], 81: 50 * LINE[21] + LINE[37]}, [1, 2, 3]),
    ],
)
def test_a_line_is_grouped_by_the_fields_that_make_gathers(path, headers, labels):
    volume = opened(write(path, headers))
    assert volume.locations["cdp"].values.tolist() == labels
    assert set(volume.locations) == {"x", "y"}
    assert_array_equal(everything(volume).values.reshape(6, 20), noise(6))


@pytest.mark.parametrize(
    ("headers", "options", "message"),
    [
        ({21: LINE[21], 233: LINE[37]}, {}, r"empty.*pp\.angles.*pp\.offset_byte.*byte 233: 10 to 20"),
        ({9: LINE[21], 37: LINE[37]}, {}, r"pp\.cdp_byte.*FieldRecord \(byte 9"),
        ({21: [1, 2, 3]}, {}, r"stack.*pp\.angles"),
        ({21: [1, 2, 3], 37: [5, 10, 15]}, {}, "one trace a CDP"),
        ({**LINE, 37: 20 * LINE[37]}, {}, r"400°.*pp\.axis=offset"),
        ({**LINE, 37: 20 * LINE[37]}, {"axis": None}, r"pp\.axis"),
        ({**LINE, 117: 4000}, {}, r"disagree.*pp\.sample_ms"),
        ({**LINE, 117: 4000}, {"domain": "depth"}, r"disagree.*pp\.depth_step"),
        ({**LINE, 109: np.arange(6)}, {}, r"pp\.start_ms"),
        (LINE, {"start_depth": 0}, r"pp\.start_depth is for data in depth.*pp\.start_ms.*pp\.domain=depth"),
        (LINE, {"domain": "depth", "sample_ms": 2}, r"pp\.sample_ms is for data in time.*pp\.depth_step"),
        ({**LINE, 29: 2}, {}, "no live trace"),
        (LINE, {"positions": [1, 2, 3]}, r"2 traces a CDP, but pp\.angles lists 3"),
    ],
)
def test_doubtful_headers_are_refused(path, headers, options, message):
    with pytest.raises(InputError, match=message):
        opened(write(path, headers), **options)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: b"", "is empty"),
        (lambda content: content[:2000], "cut off"),
        (lambda content: content[:3600], "no traces"),
        (lambda content: content[:-7], "cut off"),
        (gzip.compress, "gzip"),
        (lambda content: b"Checkshots\n" + b"1 2\n" * 2000, "text file"),
        (lambda content: np.random.default_rng(0).bytes(9000), "not SEG-Y"),
    ],
)
def test_broken_files_get_one_line(path, spoil, message):
    path.write_bytes(spoil(write(path, LINE).read_bytes()))
    with pytest.raises(InputError, match=rf"^pp\.path: .*a\.sgy.*{message}.*$"):
        opened(path)


def test_matching(tmp_path):
    def line(name, cdps, x=0):
        return opened(write(tmp_path / name, {21: cdps, 181: x}), stack=0)

    assert line("a", [1, 2, 3]).matching(line("b", [4, 3, 2])).tolist() == [-1, 0, 1]
    placed = line("c", [1, 2, 3], [100, 125, 150])
    assert placed.matching(line("d", [1, 2, 3], [125, 150, 175])).tolist() == [-1, 0, 1]
    with pytest.raises(InputError, match=r"CDP 1 to 3.*CDP 8 to 9.*share no location"):
        placed.matching(line("e", [8, 9]))
    grid = opened(write(tmp_path / "f", {**GRID, 21: 1 + np.arange(12)}), stack=0)
    part = opened(write(tmp_path / "g", {189: 12, 193: [6, 7], 21: [1, 2]}), stack=0)
    assert part.matching(grid).tolist() == [5, 6]


def test_neighbours_stop_at_edges_and_gaps(path):
    line = opened(write(path, {21: [2, 4, 6, 20, 22]}), stack=0)
    assert line.neighbours(np.array([0, 2, -1]), 1).tolist() == [[-1, 0, 1], [1, 2, -1], [-1, -1, -1]]
    grid = opened(write(path, GRID), stack=0)
    assert grid.neighbours(np.array([7]), 1).tolist() == [[2, 3, -1, 6, 7, -1, 10, 11, -1]]


def test_a_written_volume_keeps_the_geometry(path):
    headers = {**GRID, 21: GRID[193], 181: 43196476 + GRID[193], 185: 634856555 + GRID[189], 71: -100}
    shuffled = np.random.default_rng(0).permutation(12)
    volume = opened(write(path, {b: np.broadcast_to(v, 12)[shuffled] for b, v in headers.items()}), stack=0)
    out, time = path.with_name("zp.sgy"), 1.001 + 0.0005 * np.arange(20)
    with volume_writer(out, volume, time, ["P IMPEDANCE"]) as append:
        append(noise(12)[:5])
        append(noise(12)[5:])
    with segyio.open(out) as file:
        assert_array_equal(segyio.tools.cube(file), noise(12).reshape(3, 4, 20))
        assert_allclose(file.samples, 1000 * time)
        assert file.text[0].startswith(b"C 1 P IMPEDANCE")
        for byte, values in headers.items():
            assert_array_equal(file.attributes(byte)[:], values)


def test_an_unfinished_volume_leaves_no_file(path):
    volume = opened(write(path, LINE))
    with (
        pytest.raises(ValueError, match="2 traces"),
        volume_writer(path.with_name("zp.sgy"), volume, volume.samples, []) as append,
    ):
        append(noise(2))
    assert list(path.parent.iterdir()) == [path]


def test_a_written_gather_reopens_in_segyio(path):
    values = noise(6).reshape(2, 3, 20)
    values[0, 0, :4] = np.nan
    coords = {"x": ("cdp", [431964.77, 431977.27]), "y": ("cdp", [6348565.5] * 2), "cdp": [7, 8]}
    coords |= {"inline": 3, "crossline": ("cdp", [1, 2]), "receiver_depth": ("offset", [10, 20.5, 30])}
    write_gather(path, gather_of(values, 0.5 + 0.002 * np.arange(20), "offset", **coords), ["A VSP"])
    with segyio.open(path) as file:
        assert_array_equal(file.trace.raw[:], np.nan_to_num(values).reshape(6, 20))
        assert (file.samples[0], file.offsets.tolist(), file.ilines.tolist()) == (500, [0, 5, 10], [3])
        assert file.header[4][21, 41, 69, 71, 181] == {21: 8, 41: -2050, 69: -100, 71: -100, 181: 43197727}


def test_a_start_that_no_header_holds_keeps_its_samples_times(path):
    write_gather(path, gather_of(noise(2)[None], 3.5005 + 0.0005 * np.arange(20)), [])
    read = everything(opened(path)).dropna("time")
    assert_allclose(read["time"][0], 3.5005)
    assert_array_equal(read[0], noise(2))


def test_a_volume_holds_far_less_than_its_file(path):
    write_gather(path, gather_of(np.ones((3000, 7, 500), np.float32), 0.002 * np.arange(500)), [])
    tracemalloc.start()
    volume = opened(path)
    volume.read(np.arange(100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 3
    assert len(pickle.dumps(volume)) < path.stat().st_size / 100
