"""Revisions of SEG-Y, stray header values and floats in headers, in files built byte by byte."""

import struct
import tracemalloc

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from avobench.geodata import InputError
from avobench.geodata.segy.layout import SegyLayout
from avobench.geodata.segy.volume import open_volume
from avobench.geodata.segy.volume_writer import volume_writer

# A trace takes 640 bytes, so a text record taken for traces, or the reverse, still fills the file.
TRUTH = np.random.default_rng(0).normal(size=(12, 100)).astype(np.float32)
CDPS, ANGLES = np.repeat([1, 2, 3, 4], 3), np.tile([10, 20, 30], 4)
X, Y = 435000 + 12.5 * CDPS, 6100000.0
REVISION_1, REVISION_2 = {3501: ("B", 1)}, {3501: ("B", 2), 3297: ("I", 0x01020304)}
TEXT, END = ("((SEG: Notes)) made up".ljust(3200).encode(), "((SEG: EndText))".ljust(3200).encode("cp037"))
EXTENSION = {473: ("8s", b"SEG00001")}
BARE = {115: ("H", 0), 117: ("H", 0)}


def segy(binary=None, trace=None, *, before=b"", after=b"", extra=0, order=">", samples=TRUTH):
    """Return a file, from a code of `struct` and a value or a column for each header byte."""
    head = bytearray(b"\x40" * 3200 + bytes(400))
    usual = {3217: ("H", 2000), 3221: ("H", 100), 3225: ("H", 5)}
    for byte, (kind, value) in (usual | (binary or {})).items():
        struct.pack_into(order + kind, head, byte - 1, value)
    usual = {21: ("i", CDPS), 37: ("i", ANGLES), 115: ("H", 100), 117: ("H", 2000)}
    traces = []
    for index, values in enumerate(samples):
        header = bytearray(240 * (1 + extra))
        for byte, (kind, value) in (usual | (trace or {})).items():
            struct.pack_into(order + kind, header, byte - 1, np.broadcast_to(value, 12)[index].item())
        traces.append(header + values.astype(f"{order}f4").tobytes())
    return b"".join([head, before, *traces, after])


def ibm(values):
    exponent = np.floor(np.log2(values) / 4).astype(int) + 1
    return "I", (exponent + 64) << 24 | np.rint(values / 16.0**exponent * 2**24).astype(int)


@pytest.fixture
def opened(tmp_path):
    def from_bytes(content, axis="angle", positions=None, stack=None, **layout):
        (tmp_path / "a.sgy").write_bytes(content)
        return open_volume([str(tmp_path / "a.sgy")], "pp", axis, positions, SegyLayout(**layout), stack)

    return from_bytes


def traces_of(volume):
    return volume.read(np.arange(volume.locations.sizes["cdp"])).values.reshape(-1, volume.samples.size)


FORMS = {
    "long count": (REVISION_2 | {3221: ("H", 0), 3269: ("I", 100)}, {}),
    "long count overrides": (REVISION_2 | {3221: ("H", 20), 3269: ("I", 100)}, {}),
    "long count, no revision": ({3221: ("H", 0), 3269: ("I", 100)}, {}),
    "long interval": (REVISION_2 | {3217: ("H", 0), 3273: ("d", 2000)}, {}),
    "long interval overrides": (REVISION_2 | {3217: ("H", 4000), 3273: ("d", 2000)}, {}),
    "revision as a number": ({3501: ("H", 2), 3217: ("H", 0), 3273: ("d", 2000)}, {}),
    "extra headers": (REVISION_2 | {3507: ("I", 2)}, {"extra": 2}),
    "extra headers of 2.1": (REVISION_2 | {3502: ("B", 1), 3507: ("H", 1), 3509: ("H", 2)}, {"extra": 1}),
    "survey type of 2.1": (REVISION_2 | {3502: ("B", 1), 3509: ("H", 2)}, {}),
    "first trace": (REVISION_2 | {3521: ("Q", 4880)}, {"before": b"\1" * 1280}),
    "first trace overrides": (REVISION_2 | {3505: ("h", 1), 3521: ("Q", 10000)}, {"before": TEXT * 2}),
    "trailers": (REVISION_2 | {3529: ("i", 2)}, {"after": TEXT + END}),
    "binary trailer": (REVISION_2 | {3529: ("i", 1)}, {"after": b"\1\0" * 1600}),
    "uncounted trailers": (REVISION_2 | {3529: ("i", -1)}, {"after": TEXT + END}),
    "counted traces": (REVISION_2 | {3513: ("Q", 12), 3529: ("i", -1)}, {"after": b"\1\0" * 1600}),
    "text": (REVISION_1 | {3505: ("h", 2)}, {"before": TEXT + END}),
    "uncounted text": (REVISION_1 | {3505: ("h", -1)}, {"before": TEXT + END}),
    "text in revision 0": ({3505: ("h", 1)}, {"before": TEXT}),
    "unstated text": ({}, {"before": TEXT}),
    "unstated trailer": ({}, {"after": TEXT}),
    "stray text count": ({3505: ("h", 1)}, {}),
    "stale text count": (REVISION_1 | {3505: ("h", 2)}, {}),
    "stray fields of revision 2": (
        REVISION_1 | {3269: ("I", 20), 3273: ("d", 500), 3507: ("I", 1), 3521: ("Q", 4240), 3529: ("i", 1)},
        {},
    ),
    "everything": (
        REVISION_2 | {3269: ("I", 100), 3505: ("h", 1), 3507: ("I", 1), 3513: ("Q", 12), 3529: ("i", 1)},
        {"before": END, "after": END, "extra": 1},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(opened, form):
    binary, options = FORMS[form]
    for order in "><":
        for trace in ({}, BARE):
            volume = opened(segy(binary, trace, order=order, **options))
            assert_array_equal(traces_of(volume), TRUTH)
            assert_allclose(volume.samples, 0.002 * np.arange(100))
            assert not volume.notes


@pytest.mark.parametrize(
    ("binary", "trace"),
    [
        ({}, {115: ("H", 260)}),
        ({3221: ("H", 260)}, {}),
        ({3221: ("H", 0)}, {}),
        ({}, {115: ("H", 100 - CDPS)}),
        (REVISION_2 | {3529: ("i", 1)}, {}),
        (REVISION_2 | {3507: ("I", 1)}, {}),
        (REVISION_2 | {3521: ("Q", 4240)}, {}),
    ],
)
def test_the_trace_headers_outweigh_a_wrong_number(opened, binary, trace):
    assert_array_equal(traces_of(opened(segy(binary, trace))), TRUTH)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (segy({3221: ("H", 20)})[:-320], "cut off"),
        (segy(REVISION_2 | {3507: ("I", 1)}, extra=1)[:-320], "cut off"),
        (segy(trace={115: ("H", [100] * 11 + [260])}, samples=[*TRUTH[:11], np.ones(260)]), "other lengths"),
        (segy({3297: ("I", 0x02010403)}), "swapped in pairs"),
        (segy(REVISION_2 | {3273: ("d", 500)}), r"disagree.*pp\.sample_ms"),
    ],
    ids=range(5),
)
def test_a_fault_is_named_though_some_reading_fills_the_file(opened, content, message):
    with pytest.raises(InputError, match=message):
        opened(content)


def test_missing_traces_are_noted(opened):
    assert "12 traces, though its header lists 15" in opened(segy(REVISION_2 | {3513: ("Q", 15)})).notes[0]


def test_the_extension_overrides_the_standard_header(opened, tmp_path):
    extension = {265: ("q", CDPS + 10), 369: ("d", ANGLES + 2.5), 377: ("I", 100), 385: ("d", 500)}
    trace = BARE | EXTENSION | extension | {71: ("h", -1000), 401: ("d", X), 409: ("d", Y)}
    volume = opened(segy(REVISION_2 | {3217: ("H", 0), 3221: ("H", 0), 3507: ("I", 1)}, trace, extra=1))
    assert_array_equal(traces_of(volume), TRUTH)
    assert_allclose(volume.positions, [12.5, 22.5, 32.5])
    assert_allclose(volume.samples[1], 0.0005)
    with volume_writer(tmp_path / "b.sgy", volume, volume.samples, []) as append:
        append(TRUTH[:4])
    with segyio.open(tmp_path / "b.sgy") as file:
        assert file.bin[3501, 3505] == {3501: 1, 3505: 0}
        assert file.header[0][21, 71, 181, 185] == {21: 11, 71: -100, 181: 43501250, 185: 610000000}
        assert_array_equal(file.trace.raw[:], TRUTH[:4])


@pytest.mark.parametrize(("length", "interval", "short"), [(70000, 250, 250), (100, 62.5, 62), (100, 1e5, 0)])
def test_an_axis_beyond_revision_1_is_read_and_written(opened, tmp_path, length, interval, short):
    samples = np.resize(TRUTH, (3, length))
    binary = REVISION_2 | {3221: ("H", length % 65536), 3269: ("I", length), 3273: ("d", interval)}
    volume = opened(segy(binary, {115: ("H", length % 65536), 117: ("H", short)}, samples=samples))
    with volume_writer(tmp_path / "b.sgy", volume, volume.samples, []) as append:
        append(samples[:1])
    again = opened((tmp_path / "b.sgy").read_bytes(), stack=0)
    assert_allclose(again.samples, 1e-6 * interval * np.arange(length))
    with segyio.open(tmp_path / "b.sgy") as file:
        assert file.bin[3501, 3269] == {3501: 2, 3269: length}
        assert_array_equal(file.trace.raw[:], samples[:1])


@pytest.mark.parametrize(
    ("binary", "scalar", "start", "noted"),
    [
        (REVISION_1, 10, 1.0, False),
        (REVISION_1, 97 + CDPS, 0.1, False),
        ({}, 10, 0.1, True),
        ({}, -10, 0.01, True),
    ],
)
def test_byte_215_scales_times_only_where_it_is_a_scalar(opened, binary, scalar, start, noted):
    volume = opened(segy(binary, {109: ("h", 100), 215: ("h", scalar)}))
    assert_allclose(volume.samples, start + 0.002 * np.arange(100))
    assert any("pp.start_ms" in note for note in volume.notes) == noted


@pytest.mark.parametrize("end", [2000, 10 * ANGLES])
def test_mutes_that_would_blank_whole_traces_are_ignored(opened, end):
    volume = opened(segy(trace={113: ("h", end)}))
    assert_array_equal(traces_of(volume), TRUTH)
    assert "were ignored" in volume.notes[0]


def test_mutes_that_blank_data_are_noted(opened):
    volume = opened(segy(trace={113: ("h", 20)}))
    assert_array_equal(traces_of(volume), np.where(np.arange(100) < 10, np.nan, TRUTH))
    assert "not zero" in volume.notes[0]


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize(
    ("as_floats", "layout"), [(lambda values: ("f", values), {}), (ibm, {"header_format": "ibm"})]
)
def test_floats_in_the_headers(opened, order, as_floats, layout):
    values = {21: CDPS, 37: 10.25 * ANGLES, 181: X, 185: Y}
    volume = opened(segy(trace={b: as_floats(v) for b, v in values.items()}, order=order), "offset", **layout)
    assert_array_equal(traces_of(volume), TRUTH)
    assert_allclose(volume.positions, [102.5, 205, 307.5])
    assert_allclose(volume.places.points, [[x, Y] for x in X[::3]])
    assert_array_equal(volume.locations["cdp"], [1, 2, 3, 4])
    assert "floats were read at header bytes 21, 37, 181, 185" in volume.notes[0]


def test_float_angles_that_wander_are_binned(opened):
    volume = opened(segy(trace={37: ("f", ANGLES + CDPS / 10), 73: ("f", X), 77: ("f", Y)}), None)
    assert_allclose(volume.positions, [10.25, 20.25, 30.25])
    assert_array_equal(traces_of(volume), TRUTH)


@pytest.mark.parametrize(
    ("trace", "layout", "message"),
    [
        (
            {37: ("f", 10 * ANGLES)},
            {},
            r"byte 37, which is no offset.*100 to 300 with pp\.header_format=ieee",
        ),
        (
            {181: ibm(X), 185: ibm(Y)},
            {},
            r"byte 185, which is no coordinate.*6100000 with pp\.header_format=ibm",
        ),
        ({37: ("i", 10**6 * ANGLES)}, {}, r"10000000 to 30000000 at header byte 37.*Set pp\.offset_byte"),
        ({9: ("i", 2 * 10**9)}, {"x_byte": 9}, r"byte 9, which is no coordinate\. Set pp\.x_byte"),
    ],
)
def test_impossible_fields_are_named(opened, trace, layout, message):
    with pytest.raises(InputError, match=message):
        opened(segy(trace=trace), "offset", **layout)


@pytest.mark.parametrize(
    ("trace", "point"),
    [
        ({71: ("h", -1000), 181: ("i", 1_200_000_000), 185: ("i", 1_150_000_000)}, [1.2e6, 1.15e6]),
        ({71: ("h", -100), 181: ("f", 43_500_000), 185: ("f", 61_000_000)}, [4.35e5, 6.1e5]),
        ({181: ("f", 0.004), 73: ("i", 500), 77: ("i", 700)}, [500, 700]),
        ({181: ("f", 0.004)}, [0, 0]),
    ],
)
def test_large_and_stray_coordinates(opened, trace, point):
    volume = opened(segy(trace=trace))
    assert_allclose(volume.places.points[0], point)
    assert any("not used" in note for note in volume.notes) == (point == [0, 0])


def test_the_shared_cases_read_whole(shared):
    paths = list((shared / "cases/segy-revisions").glob("*.sgy"))
    assert len(paths) >= 8
    for path in paths:
        volume = open_volume([str(path)], "pp", "angle", None, SegyLayout())
        assert np.isfinite(traces_of(volume)).sum() == (3000 if "3505" in path.name else 900), path.name
        assert_allclose(volume.samples, 0.002 * np.arange(100))


GOOD = [
    segy(),
    segy(trace={37: ("f", 10 * ANGLES), 181: ("f", X), 185: ("f", Y)}),
    segy(REVISION_2 | {3507: ("I", 1), 3529: ("i", 1)}, EXTENSION | {401: ("d", X)}, extra=1, after=END),
]
BINARY_FIELDS = [3217, 3221, 3225, 3255, 3269, 3273, 3297, 3501, 3505, 3507, 3513, 3517, 3521, 3525, 3529]
TRACE_FIELDS = [21, 29, 37, 71, 73, 89, 109, 111, 113, 115, 117, 181, 185, 189, 215, 265, 369, 377, 385, 401]
WORDS = st.binary(min_size=1, max_size=8) | st.sampled_from(
    [b"\xff" * 8, b"\x7f\xff", b"\x80\0\0\0", bytes(4)]
)


@settings(max_examples=100)
@given(
    st.sampled_from([(GOOD[0], 640), (GOOD[1], 640), (GOOD[2], 880)]),
    st.lists(st.tuples(st.sampled_from(BINARY_FIELDS) | st.integers(1, 11000), WORDS), max_size=3),
    st.lists(st.tuples(st.sampled_from(TRACE_FIELDS), st.sampled_from([1, 2, 12]), WORDS), max_size=4),
    st.none() | st.none() | st.integers(0, 11000),
)
def test_any_damage_gives_a_volume_or_a_refusal(tmp_path_factory, good, in_file, in_traces, cut):
    content, stride = bytearray(good[0]), good[1]
    for byte, count, word in in_traces:
        in_file = [*in_file, *((3600 + stride * trace + byte, word) for trace in range(count))]
    for byte, word in in_file:
        content[byte - 1 : byte - 1 + len(word)] = word
    path = tmp_path_factory.getbasetemp() / "damaged.sgy"
    path.write_bytes(content[:cut])
    tracemalloc.start()
    try:
        volume = open_volume([str(path)], "pp", "offset", None, SegyLayout())
        assert volume.read(np.array([0])).shape == (1, volume.positions.size, volume.samples.size)
        assert np.isfinite([*volume.positions, *volume.places.points.ravel(), volume.samples[-1]]).all()
        message = "pp.path"
    except InputError as error:
        message = str(error)
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert message.startswith("pp.path")
    assert peak < 100e6
