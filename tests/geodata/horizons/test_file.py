import tracemalloc

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.geodata.errors import InputError
from avobench.geodata.horizons.file import read_horizons, write_horizon


def survey(**variables):
    count = len(variables["x"])
    return xr.Dataset({name: ("cdp", v) for name, v in variables.items()}, {"cdp": np.arange(1, count + 1)})


LINE = survey(x=5e5 + 30.0 * np.arange(5), y=6e6 + 40.0 * np.arange(5))
INLINE, CROSSLINE = (numbers.ravel() for numbers in np.mgrid[997:1002, 20:24])
VOLUME = survey(x=5e5 + 25.0 * INLINE, y=6e6 + 25.0 * CROSSLINE, inline=INLINE, crossline=CROSSLINE)


@pytest.fixture
def read(tmp_path):
    def from_text(text, locations=LINE, mode="pp"):
        (tmp_path / "top.txt").write_text(text)
        return read_horizons([str(tmp_path / "top.txt")], locations, mode=mode)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "2 800\n4 820\n",
        "4,0.82\n2,0.8\n",
        "CDP,Horizon\n2,800\n4,820\n",
        "Horizon,CDP,TWT\ntop,2,800\ntop,3,n/a\ntop,4,820\n",
        "CDP,OWT (ms)\n2,400\n4,410\n",
        "CDP,Time (ms OWT)\n2,400\n4,410\n",
        "CDP,OWT,TWT\n2,400,800\n4,410,820\n",
        "CDP,TWT,Velocity,RMS amplitude,Fold\n2,800,2500,0.1,60\n4,820,2500,0.2,60\n",
        "CDP,TWT,Sweetness,Trough,Time shift (ms)\n2,800,3,-700,30\n4,820,4,650,32\n",
        "CDP,Z,Correlation,Envelope\n2,800,0.7,900\n4,820,0.9,950\n",
        "CDP,top (ms),Sweetness,Isochron (ms)\n2,800,3,40\n4,820,4,45\n",
        "CDP,top,Similarity\n2,800,0.7\n4,820,0.9\n",
        "CDP,TWT,Interpreter\n2,800,Ann\n4,820,Bo\n",
        "P1 2 800\nP2 3 810\nP3 4 820\n",
        "X (km),Y (km),Z\n500.03,6000.04,800\n500.09,6000.12,820\n",
        "500030 6000040 7 2 800\n500090 6000120 7 4 820\n",
        "7 12 500030 6000040 0.8\n7 14 500090 6000120 0.82\n",
        "2 -800\n3 -999.25\n4 -820\n",
        "1 0\n2 800\n3 999.25\n4 820\n5 1e30\n",
        "CDP No;TWT (s)\n2;0,8\n3;\n4;0,82\n",
        ",cmp,time_ms,amplitude,ps_time_ms\n0,2,800,-3.5,1200\n1,4,820,2.5,1230\n",
        "# Easting Northing Z\n500030 6000040 800\n500090 6000120 820\n",
        "500030 6000040 800\n500090 6000120 820\n",
        "inline,xline,cdp_x,cdp_y,twt\n1,2,500030,6000040,800\n1,4,500090,6000120,820\n",
    ],
)
def test_forms_of_a_line(read, text):
    horizons = read(text)
    np.testing.assert_allclose(horizons, [[0.8, 0.8, 0.81, 0.82, 0.82]])
    assert horizons.horizon.values.tolist() == ["top"]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{i} {c}"),
        ("", "{x} {y}"),
        ("", "{i} {c} {x} {y}"),
        ("", "{x} {y} {i} {c}"),
        ("XL IL T", "{c} {i}"),
    ],
)
def test_a_plane_is_recovered_on_a_volume(read, header, row):
    def plane(inline, crossline):
        return 2 * inline - 3 * crossline

    picks = [(997, 20), (997, 23), (999, 21), (1001, 20), (1001, 23)]
    rows = [f"{row.format(i=i, c=c, x=5e5 + 25 * i, y=6e6 + 25 * c)} {plane(i, c)}\n" for i, c in picks]
    np.testing.assert_allclose(1e3 * read(f"{header}\n{''.join(rows)}", VOLUME)[0], plane(INLINE, CROSSLINE))


def test_picks_on_a_crooked_line_are_joined_along_it(read):
    bend = survey(x=100.0 * np.array([0, 1, 2, 2, 2, 1, 0]), y=100.0 * np.array([0, 0, 0, 1, 2, 2, 2]))
    horizons = read("x y t\n0 0 500\n200 0 520\n0 200 560\n", bend)
    np.testing.assert_allclose(1e3 * horizons[0], np.arange(500, 561, 10))


@pytest.mark.parametrize(
    "text", ["cdp,TWT,PS time\n3,800,1200\n", "cdp,Time (ms PS)\n3,1200\n", "cdp,PP time,Top\n3,800,1200\n"]
)
def test_ps_horizons_take_the_ps_times(read, text):
    np.testing.assert_allclose(read(text, mode="ps"), np.full((1, 5), 1.2))


def test_999_is_a_time_among_its_like(read):
    np.testing.assert_allclose(read("1 995\n2 999\n3 990\n")[0, :3], [0.995, 0.999, 0.99])


def test_horizons_may_have_names_like_attributes(read):
    horizons = read("cdp,Z2,Top Delta,Base window\n1,900,700,800\n")
    assert horizons.horizon.values.tolist() == ["Top Delta", "Base window", "Z2"]


def test_touching_horizons_come_shallowest_first(read):
    horizons = read("cdp,Base,Y1 (ms)\n1,900,800\n5,850,850\n")
    assert horizons.horizon.values.tolist() == ["Y1", "Base"]
    np.testing.assert_allclose(horizons[:, [0, -1]], [[0.8, 0.85], [0.9, 0.85]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp,a,b\n1,800,900\n5,860,850\n", "'a' crosses 'b'.*10 ms at CDP 5"),
        ("cdp,TWT,Base\n1,800,900\n5,820,940\n", "Base may be a horizon, or an attribute"),
        ("cdp,Top,Sweetness\n1,800,3\n5,820,4\n", "Sweetness may be a horizon, or an attribute"),
        ("cdp,Z (m),Envelope\n1,800,900\n5,820,950\n", "no column of times"),
        ("500000 6e6 1100 5321 0.8\n500090 6000120 1102 5321 0.7\n", "Columns 3 and 4 are not"),
        ("# 1: CDP\n# 2: Z\n1 800 3\n5 820 4\n", "lists 2 columns, but its rows have 3"),
        ("!\n@top HEADER, GRID, 5\n15, 1e30, , 7, 1\n@\n1 2 3 4 5\n", "ZMAP.*Export it as points"),
        ("PROFILE top TYPE 1 4 m m\n 5.0E+05 6.0E+06 0 14 900.00\n", "no column of times"),
        ("PROFILE top TYPE 1 4 m ms\n 5.0E+05 6.0E+06 0 14\n", "line 2.*IESX"),
        ("101 800\n105 820\n", "cannot be placed.*cdp: 1 to 5"),
        ("il,xl,t\n1,1,800\n1,5,820\n", "cannot be placed"),
        ("cdp,z (m)\n1,800\n5,820\n", "no column of times"),
        ("cdp,time (s)\n1,800\n5,820\n", "Check its unit"),
        ("station,time\n1,800\n5,820\n", "does not say where"),
        ("1 800\n5 820\n1 900\n", "line 3: this place already"),
        ("1 -999.25\n5 -999.25\n", "is null"),
        ("cdp;Top;Base\n1;800 ms;900\n5;820 ms;920\n", "line 2: '800 ms' in column Top is no plain number"),
        ("cdp,Top\n1,800\n3,8l0\n5,820\n", "line 3: '8l0'"),
        ("cdp,Top\n1,800\nc3,810\n5,820\n", "line 3: 'c3' in column cdp"),
        ("cdp,Top Sand depth\n1,800\n5,820\n", "no column of times"),
        ("cdp,Top_TVDSS\n1,800\n5,820\n", "no column of times"),
        ("cdp,Top (ft TVDSS)\n1,800\n5,820\n", "no column of times"),
        ("A 1 800\nA 2 800\nA 3 800\nA 4 800\nA 5 800\na 6 800\n", "line 6: no other row names 'a'"),
        ("Horizon,cdp,TWT\nA,1,800\n,5,820\n", "line 3: no horizon is named"),
        ("1 2 3 800\n5 6 7 820\n", "no header"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, text, cause):
    with pytest.raises(InputError, match=f"horizons=.*top.txt.*{cause}"):
        read(text)


def test_written_horizons_read_back_under_distinct_names(tmp_path):
    times = np.array([[0.9], [0.5]]) + np.random.default_rng(0).random((2, 5)) / 10
    paths = [tmp_path / folder / "top.csv" for folder in "ab"]
    for path, row in zip(paths, times, strict=True):
        write_horizon(path, LINE.cdp.values, row)
    horizons = read_horizons([str(path) for path in paths], LINE)
    np.testing.assert_allclose(horizons, times[::-1])
    assert len(set(horizons.horizon.values)) == 2


@pytest.mark.parametrize(
    "text",
    [
        "A 1 800\nA 5 820\nB 2 1200\nB 4 1220\n",
        "2,1200,B\n1,800,A\n4,1220,B\n5,820,A\n",
        "Horizon,cdp,TWT\nA,1,800\nA,5,820\nB,2,1200\nB,4,1220\n",
        "Name,Line,cdp,TWT\nA,x,1,800\nA,y,5,820\nB,x,2,1200\nB,y,4,1220\n",
        "# cdp OWT\nA 1 400\nA 5 410\nB 2 600\nB 4 610\n",
        "Horizon,cdp,TWT\n1,1,800\n1,5,820\n2,2,1200\n2,4,1220\n",
    ],
)
def test_names_tell_horizons_apart(read, text):
    horizons = read(text)
    assert horizons.horizon.values.tolist() in (["A", "B"], ["1", "2"])
    np.testing.assert_allclose(1e3 * horizons, [[800, 805, 810, 815, 820], [1200, 1200, 1210, 1220, 1220]])


PLANE = 2 * INLINE - 3 * CROSSLINE
IESX_TITLE = "PROFILE {name:17}TYPE 1  4 {0:45}3d_ci7m.ifdf     m ms\nSNAPPING PARAMETERS 5     0 1\n"
IESX_PICK = "{x:16.8E}{y:16.8E}{i:3} 14{t:9.2f}{c:10.2f}{c:10.2f}{c:5}{a:14.7E} I{i:7} Survey\n"
NUMBERED = "# 1: Inline\n# 2: Crossline\n# 3: Z\n# 4: Seed Index\n# 5: My attribute\n# - - - - -\n"
# The text above a horizon, a pick, and the text below.
EXPORTS = {
    "numbered": (NUMBERED, '"{name}"\t{i}\t{c}\t{t}\t1\t{a}\n', ""),
    "quoted": ('# "X"\t"Y"\t"Z (ms)"\t"Tracking Order"\n# - - -\n', '"{name}"\t{x}\t{y}\t{t}\t{a}\n', ""),
    "no header": ("", '"{name}" {x} {y} {i} {c} {t}\n', ""),
    "IESX": (IESX_TITLE, IESX_PICK.replace("{i:3}", "120"), "EOD {name}\n"),
    "IESX, attributes": (IESX_TITLE, IESX_PICK.replace("{i:3}", "  0") + "\t{t}\t{a}\nEOD", "\n"),
    "IESX, 2-D": (
        IESX_TITLE,
        "{x:16.8E}{y:16.8E}  1 14{t:9.2f}   5460.00  16382.00 4262       2 L-{i}\n",
        "",
    ),
}


def export(top, pick, end, names=("Top sand", "Base sand")):
    text = ""
    for number, name in enumerate(names):
        text += top.format("", name=name) if end or "PROFILE" in top or not number else ""
        for i, c, t in zip(INLINE, CROSSLINE, PLANE + 80 * number, strict=True):
            text += pick.format(name=name, i=i, c=c, x=5e5 + 25 * i, y=6e6 + 25 * c, t=t, a=900 + i * c % 7)
        text += end.format(name=name)
    return text


@pytest.mark.parametrize("form", EXPORTS)
def test_exports_of_two_horizons(read, form):
    horizons = read(export(*EXPORTS[form]), VOLUME)
    assert horizons.horizon.values.tolist() == ["Top sand", "Base sand"]
    np.testing.assert_allclose(1e3 * horizons, [PLANE, PLANE + 80])


@pytest.mark.parametrize(
    ("top", "pick"),
    [
        (NUMBERED, "{i}\t{c}\t{t}\t1\t{a}\n"),
        ("# Field: 1 x\n# Field: 2 y\n# Field: 3 z milliseconds\n# Field: 4 column\n", "{x} {y} -{t} {c}\n"),
        ("BEGIN HEADER\nX\nY\nZ\nFLOAT,Envelope\nEND HEADER\n", "{x} {y} -{t} {a}\n"),
        ("", "INLINE : {i} XLINE : {c} {x} {y} {t}\n"),
        ("", "L-{i} {x} {y} {t}\n"),
    ],
)
def test_exports_of_one_horizon(read, top, pick):
    np.testing.assert_allclose(1e3 * read(export(top, pick, "", ["top"]), VOLUME), [PLANE])


def test_iesx_in_feet_with_a_null(read):
    rows = [(0, 800), (2, 3.4028235e38), (4, 840)]
    points = ((LINE.x.values[at] / 0.3048, LINE.y.values[at] / 0.3048, time) for at, time in rows)
    text = "PROFILE top TYPE 1 5 2d_ci7m_gf.ifdf ft ms\n"
    text += "".join(f"{x:16.8E}{y:16.8E}  1 14{time:9.2f}\n" for x, y, time in points)
    np.testing.assert_allclose(1e3 * read(text), [[800, 810, 820, 830, 840]], atol=0.1)


def test_names_that_may_be_lines_are_refused(read):
    with pytest.raises(InputError, match="Head it Horizon or Line"):
        read("A 997 20 800\nA 997 23 810\nB 1001 20 900\nB 1001 23 910\n", VOLUME)


def test_notes_name_each_horizon_and_its_column(read):
    top, base, others = read(export(*EXPORTS["numbered"]), VOLUME).attrs["notes"]
    assert "top.txt: horizon 'Top sand' is column Z, read as two-way time in ms: 20 picks by inline" in top
    assert "'Base sand'" in base
    assert others.endswith("Seed Index, My attribute.")


def test_the_shared_cases(shared):
    inline, crossline = (numbers.ravel() for numbers in np.mgrid[:3, :3])
    grid = survey(
        x=5e5 + 25.0 * crossline, y=6e6 + 25.0 * inline, inline=100 + inline, crossline=200 + crossline
    )
    paths = {path.stem: [str(path)] for path in shared.glob("cases/horizon-*/*.txt")}
    top = 1100 + inline + crossline / 2
    for name in ("plain", "headed", "iesx", "numbered_header"):
        np.testing.assert_allclose(1e3 * read_horizons(paths[name], grid), [top])
    np.testing.assert_allclose(1e3 * read_horizons(paths["two_named"], grid), [top, top + 80])
    with pytest.raises(InputError, match="no header"):
        read_horizons(paths["headless"], grid)


GOOD = [export(*form) for form in EXPORTS.values()]
GOOD.append(export("il,xl,Top (ms),Base\n", "{i},{c},{t},3{a}\n", "", ["top"]))
SCRAPS = st.text('0123456789 \t\n,;.-#"eE', max_size=4) | st.sampled_from(
    ["1e308", "nan", " -999.25 ", "\0", "é"]
)


@settings(max_examples=100)
@given(
    st.sampled_from(GOOD),
    st.lists(st.tuples(st.integers(0, 300) | st.integers(0, 5000), st.integers(0, 40), SCRAPS), max_size=4),
    st.none() | st.integers(0, 600),
    st.sampled_from([VOLUME, VOLUME[["x", "y"]]]),
)
def test_any_damage_gives_horizons_or_a_refusal(tmp_path_factory, text, changes, cut, locations):
    for place, lost, scrap in changes:
        place %= len(text) + 1
        text = text[:place] + scrap + text[place + lost :]
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_text(text[:cut], encoding="utf-8")
    tracemalloc.start()
    try:
        horizons = read_horizons([str(path)], locations).values
        assert ((horizons >= 0) & (horizons <= 20)).all()
        message = "horizons="
    except InputError as error:
        message = str(error)
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert message.startswith("horizons=")
    assert peak < 100e6


@pytest.mark.parametrize(
    "header",
    [
        "#Export_Z_Unit_______-> meters\n#Horizon_data_domain_-> DEPTH\n",
        "#Export_Z_Unit_______-> feet\n",
        "# Domain: TVDSS\ncdp z\n",
        "# Z_units: meters\n",
        "# Z values in metres\ncdp Z\n",
        "# Top Reservoir depth surface\ncdp Z\n",
        "# Unit in depth: m\ncdp Z\n",
    ],
)
def test_a_horizon_whose_header_says_depth_is_refused(read, header):
    with pytest.raises(InputError, match="is in depth: its header says"):
        read(f"{header}1 2100\n5 2112\n")


@pytest.mark.parametrize(
    "text",
    [
        "#Export_XY_Unit_-> meters\n#Export_Z_Unit_-> meters\n#Horizon_data_domain_-> TIME\n#End\n1 800\n5 800\n",
        "# Unit in X and Y direction: m\n# Unit in depth: ms\ncdp Z\n1 800\n5 800\n",
        "# Unit in depth: m\ncdp Z TWT\n1 -950 800\n5 -950 800\n",
        "# Converted to time from the depth surface\ncdp Z\n1 800\n5 800\n",
        "# 1: cdp\n# 2: Z\n# 3: TVDSS\n1 800 950\n5 800 950\n",
        "cdp TWT OWT_ms\n1 800 -999\n5 800 -999\n",
    ],
)
def test_times_beside_a_header_of_lengths_or_a_column_of_nulls_are_read(read, text):
    assert read(text).values.tolist() == [[0.8] * 5]
