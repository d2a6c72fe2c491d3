import numpy as np
import pytest
import xarray as xr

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
        "Horizon,CDP,TWT\nA,2,800\nA,3,n/a\nA,4,820\n",
        "CDP,OWT (ms)\n2,400\n4,410\n",
        "CDP,Time (ms OWT)\n2,400\n4,410\n",
        "CDP,OWT,TWT\n2,400,800\n4,410,820\n",
        "CDP,TWT,Velocity,RMS amplitude,Fold\n2,800,2500,0.1,60\n4,820,2500,0.2,60\n",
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


def test_touching_horizons_come_shallowest_first(read):
    horizons = read("cdp,Base,Y1 (ms)\n1,900,800\n5,850,850\n")
    assert horizons.horizon.values.tolist() == ["Y1", "Base"]
    np.testing.assert_allclose(horizons[:, [0, -1]], [[0.8, 0.85], [0.9, 0.85]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp,a,b\n1,800,900\n5,860,850\n", "'a' crosses 'b'.*10 ms at CDP 5"),
        ("cdp,TWT,Sweetness\n1,800,3\n5,820,4\n", "Sweetness may be a horizon, or an attribute"),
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
        ("Horizon,cdp,TWT\nA,1,800\nA,5,820\nB,2,1200\nB,4,1220\n", r"2 horizons \(A, B\)"),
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
