import lasio
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.geodata.errors import InputError
from avobench.geodata.wells.well_file import Curves, read_well

HEADINGS = ["depth (m)", "vp (m/s)", "vs (m/s)", "rho (kg/m3)"]


def rock(samples=200, step=0.5):
    wiggle = np.random.default_rng(1).uniform(0.98, 1.02, (3, samples))
    vp, vs, rho = wiggle * [[3000], [1500], [2300]]
    return pd.DataFrame({"depth": 1000 + step * np.arange(samples), "vp": vp, "vs": vs, "rho": rho})


def frame(well):
    return well.logs.to_dataframe().reset_index()[["depth", "vp", "vs", "rho"]]


def said(well):
    return "\n".join(well.notes)


@pytest.fixture
def read(tmp_path):
    def read(logs, header=HEADINGS, top=None, base=None, **curves):
        logs.to_csv(tmp_path / "my well.csv", index=False, header=header)
        return read_well(tmp_path / "my well.csv", top=top, base=base, curves=Curves(**curves))

    return read


def test_a_clean_file_is_unchanged(read):
    well = read(rock(), header=True)
    np.testing.assert_array_equal(frame(well), rock())
    assert (well.name, well.shear_is_estimated) == ("my well", False)
    assert "P velocity is vp, in m/s (inferred" in said(well)


def test_slowness_and_feet_are_converted(read):
    logs = rock().assign(vp=100.0, vs=200.0, rho=2.3)
    well = read(logs, ["MD_ft", "dtco", "DTSM", "RHOZ"])
    np.testing.assert_allclose(frame(well).iloc[0], [304.8, 3048, 1524, 2300])
    assert "dtco, in µs/ft" in said(well)


def test_columns_by_number(read):
    with pytest.raises(InputError, match=r"no header.*well\.vp=2"):
        read(rock(), header=False)
    well = read(rock()[["rho", "vs", "vp", "depth"]], header=False, depth=4, vp=3, vs=2, rho=1)
    np.testing.assert_array_equal(frame(well), rock())


def test_the_fuller_of_two_curves_is_chosen_and_the_other_can_be_named(read):
    logs = rock().assign(second=rock().vp + 20)
    logs.loc[100:, "vp"] = np.nan
    header = [*HEADINGS, "vp (m/s)"]
    np.testing.assert_array_equal(read(logs, header).logs.vp, logs.second)
    assert read(logs, header, vp="VP:1").logs.depth.size == 100


def test_a_ratio_is_no_velocity(read):
    assert read(rock().assign(vs=2.0), ["depth", "vp", "VS_VP", "rho"]).shear_is_estimated


@pytest.mark.parametrize(
    ("logs", "options", "cause"),
    [
        (rock(), {"vp": "vpp"}, r"well\.vp.*Did you mean vp"),
        (rock(), {"vs": "vp"}, "both vp"),
        (rock(), {"vp_unit": "furlongs"}, r"no unit of P velocity.*well\.vp_unit"),
        (rock(), {"vp_unit": "km/s"}, r"impossible.*well\.vp_unit=m/s"),
        (rock(), {"vs_unit": "ft/s"}, r"impossible.*well\.vs_unit=m/s"),
        (rock(), {"rho_unit": "g/cc"}, r"impossible.*well\.rho_unit=kg/m3"),
        (rock(), {"depth_unit": "km"}, r"deeper than any well.*well\.depth_unit"),
        (rock().assign(vp=5200, rho=2400), {"header": True}, r"well\.vp_unit=m/s or well\.vp_unit=ft/s"),
        (rock().assign(vp=100, vs=200), {"header": ["depth", "DT", "DTS", "rho"]}, r"well\.depth_unit=ft"),
        (rock().assign(vs=3500), {}, "impossible S velocity"),
        (rock().assign(rho=-999.25), {}, r"well\.rho=gardner"),
        (rock().drop(columns="rho"), {"header": True}, r"no density.*well\.rho=gardner"),
        (rock().assign(well=["A", "B"] * 100), {"header": True}, r"holds 2 wells.*well\.select"),
        (pd.concat([rock(), rock().assign(depth=rock().depth + 0.1)]), {}, "depths start again"),
        (rock(30), {}, "too short"),
        (rock(9, step=10), {}, "too short"),
        (rock(), {"top": 1010, "base": 1020}, r"well\.base=1020 is too short"),
        (rock(), {"top": 1050, "base": 1020}, "must be less"),
        (rock(), {"top": 900}, r"outside.*1000\.0–1099\.5 m"),
        (rock(), {"top": 2000, "base": 2100}, "outside"),
    ],
)
def test_refusals(read, logs, options, cause):
    with pytest.raises(InputError, match=cause):
        read(logs, **options)


def test_mudrock_and_gardner(read):
    logs = rock().assign(vp=np.linspace(1400, 3680, 200), vs=np.nan)
    well = read(logs, rho="Gardner")
    assert well.shear_is_estimated
    assert well.logs.vs[-1] == pytest.approx(2000)
    assert well.logs.vs[0] == pytest.approx(175)
    assert well.logs.rho[-1] == pytest.approx(230 * (3680 / 0.3048) ** 0.25, rel=2e-3)
    assert "too slow" in said(well)
    assert read(rock(), vs="mudrock").shear_is_estimated


@pytest.mark.parametrize(
    ("curve", "value", "cause"),
    [
        ("vp", -999.25, "null"),
        ("vs", 9999, "null"),
        ("rho", 0, "impossible"),
        ("vp", 6000, "spike"),
        ("vs", 700, "spike"),
    ],
)
def test_bad_samples_are_interpolated_and_reported(read, curve, value, cause):
    logs, expected = rock(), rock()
    logs.loc[50:51, curve] = value
    expected.loc[50:51, curve] = np.nan
    well = read(logs)
    np.testing.assert_allclose(frame(well), expected.interpolate())
    assert "Filled 2 samples of" in said(well)
    assert f"({cause}) at 1025.0–1025.5 m" in said(well)


def test_shear_faster_than_p_is_mended(read):
    logs = rock()
    logs.loc[50:53, "vs"] = 3200
    well = read(logs)
    assert well.logs.vs.max() < 1550
    np.testing.assert_array_equal(well.logs.vp, logs.vp)


@pytest.mark.parametrize("bed", [(5500, 2900, 2650), (1900, 900, 1300)])
def test_a_thin_stringer_or_coal_is_rock(read, bed):
    logs = rock()
    logs.loc[50, ["vp", "vs", "rho"]] = bed
    np.testing.assert_array_equal(frame(read(logs)), logs)


def test_water_is_left_out(read):
    logs = rock()
    logs.loc[:119, ["vp", "vs", "rho"]] = 1500, 0, 1030
    for well in (read(logs), read(logs, vs="mudrock")):
        assert well.logs.depth[0] == 1060
        assert "(water) at 1000.0–1059.5 m" in said(well)


@pytest.mark.parametrize("gap", ["nulls", "no rows"])
def test_a_long_gap_is_never_bridged_unasked(read, gap):
    logs = rock()
    logs.loc[60:79, "vs"] = np.nan
    logs = logs if gap == "nulls" else logs.dropna()
    assert read(logs).logs.depth[[0, -1]].values.tolist() == [1040, 1099.5]
    assert read(logs, top=1005).logs.depth[[0, -1]].values.tolist() == [1005, 1029.5]
    with pytest.raises(InputError, match=r"gap.*1000\.0–1029\.5, 1040\.0–1099\.5 m.*well\.max_gap"):
        read(logs, top=1005, base=1090)
    bridged = read(logs, max_gap=10)
    assert bridged.logs.depth.size == len(logs)
    assert "Filled 20" in said(bridged) or "Bridged" in said(bridged)


def test_a_rounded_end_is_forgiven(read):
    well = read(rock(), top=998, base=1050)
    assert well.logs.depth[[0, -1]].values.tolist() == [1000, 1050]
    assert "start 2.0 m below well.top" in said(well)


def test_a_coarse_or_uneven_log_has_no_gaps(read):
    steps = np.r_[np.full(100, 0.15), np.full(50, 5), np.random.default_rng(0).uniform(4, 9, 50)]
    logs = rock().assign(depth=1000 + np.cumsum(steps))
    np.testing.assert_array_equal(frame(read(logs)), logs)


def test_order_repeats_and_elevations(read):
    repeats = pd.concat([rock().iloc[[5]].assign(vp=np.nan), rock()]).sort_values("depth", kind="stable")
    for logs in (rock()[::-1], rock().sample(frac=1, random_state=0), repeats, rock().eval("depth = -depth")):
        np.testing.assert_array_equal(frame(read(logs)), rock())


def write_las(path, logs, names, units, **options):
    las = lasio.LASFile()
    las.well["WELL"].value = "<b>=1+1 ${x}"
    for name, unit, column in zip(names, units, logs, strict=True):
        las.append_curve(name, logs[column].to_numpy(), unit=unit)
    with path.open("w", encoding="utf-8") as file:
        las.write(file, fmt="%.7f", **options)


def test_two_units_of_depth_are_refused_until_one_is_set(tmp_path):
    path = tmp_path / "well.las"
    write_las(path, rock(), ["DEPT", "VP", "VS", "RHOB"], ["m", "m/s", "m/s", "kg/m3"])
    path.write_text(path.read_text().replace("STRT.m", "STRT.ft"))
    with pytest.raises(InputError, match=r"two units.*well\.depth_unit"):
        read_well(path)
    well = read_well(path, curves=Curves(depth_unit="ft"))
    assert (well.logs.depth[0], well.name) == (304.8, "<b>=1+1 ${x}")


SONIC = {
    "m/s": lambda v: v,
    "km/s": lambda v: v / 1000,
    "ft/s": lambda v: v / 0.3048,
    "µs/ft": lambda v: 304800 / v,
    "US/M": lambda v: 1e6 / v,
}
DEPTH = {"m": 1, "FT": 0.3048, "0.1in": 0.00254}
DENSITY = {"g/cm³": 1000, "KG/M3": 1}


@st.composite
def well_files(draw):
    """A function that writes `rock(50)` to a path, in some supported form."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    units = [pick(*DEPTH), pick(*SONIC), pick(*SONIC), pick(*DENSITY)]
    names = [
        pick(str.upper, str.lower)(name) for name in ("Depth", pick("Vp", "DT"), pick("Vs", "DTS"), "Rhob")
    ]
    logs = rock(50)[:: pick(1, -1)]
    logs = logs.assign(
        depth=logs.depth / DEPTH[units[0]],
        vp=SONIC[units[1]](logs.vp),
        vs=SONIC[units[2]](logs.vs),
        rho=logs.rho / DENSITY[units[3]],
    )
    kind, version, wrap = pick("text", "las", "text", "xlsx"), pick(1.2, 2), pick(False, True)
    header = pick([names, units], [[f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]])
    title = pick([], [["Well 7 logs"], []], [["# exported 2020-01-02"]])
    separator, mark = pick((",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), ("   ", ","))
    encoding, end = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"), pick("\n", "\r\n", "\r")

    def write(path):
        if kind == "xlsx":
            book = openpyxl.Workbook()
            for row in title + header + logs.to_numpy().tolist():
                book.active.append(row)
            book.save(path)
            return
        if kind == "las":
            write_las(path, logs, names, units, version=version, wrap=wrap, data_width=30)
            text = path.read_text(encoding="utf-8")
        else:
            rows = [[f"{value:.7f}".replace(".", mark) for value in row] for row in logs.to_numpy()]
            text = "".join(separator.join(row) + "\n" for row in title + header + rows)
        path.write_bytes(text.replace("\n", end).encode(encoding))

    return write


@settings(max_examples=100)
@given(write=well_files())
@pytest.mark.slow
def test_any_supported_form_reads_back_the_same(tmp_path_factory, write):
    path = tmp_path_factory.getbasetemp() / "form.dat"
    write(path)
    np.testing.assert_allclose(frame(read_well(path)), rock(50), rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "top", "base"),
    [("force_31_3-4", 1293, 1800), ("force_25_11-24", 1108, 1560), ("force_16_5-3", 1512, 1968)],
)
def test_standard_intervals_are_as_lasio_reads_them(shared, name, top, base):
    path = shared / "wells" / f"{name}.las"
    logs = lasio.read(path).df().loc[top:base]
    expected = np.c_[logs.index, 304800 / logs.DTC, 304800 / logs.DTS, 1000 * logs.RHOB]
    np.testing.assert_allclose(frame(read_well(path, top=top, base=base)), expected)


@pytest.mark.parametrize(
    ("file", "top", "base"),
    [
        ("wells/qsi_well_2.las", 2013, 2614),
        ("wells/qsi_well_2.txt", 2013, 2614),
        ("wells/poseidon_1.las", 4568, 4974),
        ("wells/P-135_out.LAS", 259, 929),
        ("wells/noshear_F03-2.las", 336, 2140),
        ("field/volve_15_9-19A/volve_15_9-19.csv", 3500, 4095),
    ],
)
def test_real_wells_need_only_their_path(shared, file, top, base):
    well = read_well(shared / file)
    assert well.logs.depth[[0, -1]].values == pytest.approx([top, base], abs=1)
    assert "spike" not in said(well)


def test_format_samples_are_refused_for_their_true_cause(shared):
    causes = {"header_only": "no ~A", "autodepthindex": "no P velocity"}
    paths = list((shared / "formats/las").glob("*.las"))
    assert len(paths) > 20
    for path in paths:
        cause = next((cause for start, cause in causes.items() if path.name.startswith(start)), "too short")
        with pytest.raises(InputError, match=cause):
            read_well(path)
