"""A user's volume, written by segyio or xarray, read at the seismic's locations. Its values are linear in place."""

import pickle

import numpy as np
import pytest
import segyio
import xarray as xr
from numpy.testing import assert_allclose

from avobench.geodata import InputError
from avobench.geodata.model_volume import open_model
from avobench.geodata.segy.layout import SegyLayout
from avobench.inversion.preparation.own_models import NAMES, OwnBackground, Span

TIME = 0.1 * np.arange(6)
STANDARD = {"cdp": 21, "inline": 189, "crossline": 193, "x": 181, "y": 185}
LAYOUT = SegyLayout()


def cube(inlines, crosslines):
    """Return a property on a grid of 25 m that is turned by 30°."""
    grid = xr.Dataset(coords={"inline": list(inlines), "crossline": list(crosslines), "time": TIME})
    point = 5e5 + 6e6j + 25 * np.exp(1j * np.pi / 6) * (grid["inline"] + 1j * grid["crossline"])
    values = 2000 + 30 * grid["inline"] + 10 * grid["crossline"] + 500 * grid["time"]
    cdp = 1000 * grid["inline"] + grid["crossline"]
    return values.assign_coords(x=point.real.round(), y=point.imag.round(), cdp=cdp).rename("vp")


def flat(volume):
    return volume.stack(trace=["inline", "crossline"]).reset_index("trace").swap_dims(trace="cdp").T


COARSE, FINE = cube(range(1, 12, 5), range(1, 22, 5)), flat(cube(range(1, 12), range(1, 22)))
LINE, COARSE_LINE = flat(cube([6], range(1, 22))), flat(COARSE.sel(inline=[6]))


@pytest.fixture
def segy(tmp_path):
    def segy(traces, names, **other_bytes):
        spec = segyio.spec()
        spec.format, spec.samples, spec.tracecount = 1, 1000 * TIME / 4, len(traces)
        columns = {(STANDARD | other_bytes)[name]: traces[name].values for name in names.split()}
        with segyio.create(tmp_path / "model.sgy", spec) as file:
            file.trace = traces.values.astype(np.float32, order="C")
            file.header = [{byte: int(v[at]) for byte, v in columns.items()} for at in range(len(traces))]
        return tmp_path / "model.sgy"

    return segy


@pytest.fixture
def netcdf(tmp_path):
    def netcdf(volume, without=""):
        volume.drop_vars(without.split()).to_netcdf(tmp_path / "model.nc")
        return tmp_path / "model.nc"

    return netcdf


def places(traces, names):
    return xr.Dataset({name: traces[name].variable for name in names.split()}, {"cdp": traces["cdp"].values})


def check(path, seismic, names, layout=LAYOUT):
    locations = places(seismic, names)
    model = pickle.loads(pickle.dumps(open_model(str(path), "background.vp", ["vp"], locations, layout)))
    assert_allclose(model.read(locations), seismic, atol=1.5)


@pytest.mark.parametrize("headers", ["inline crossline", "inline crossline x y", "cdp x y", "x y"])
def test_a_coarse_turned_cube(segy, headers):
    check(segy(flat(COARSE)[::-1], headers), FINE, "inline crossline x y")


@pytest.mark.parametrize("headers", ["cdp", "cdp x y", "x y", "inline crossline x y"])
@pytest.mark.parametrize("step", [1, -1])
def test_every_fifth_cdp_of_a_line(segy, headers, step):
    check(segy(COARSE_LINE[::step], headers), LINE, "x y")


@pytest.mark.parametrize("headers", ["cdp", "cdp x y"])
def test_a_long_cell_has_no_step_beside_its_ends(segy, headers):
    line = flat(cube([6], range(1, 102)))
    check(segy(line[::100], headers), line, "x y")


def test_an_oblique_line_with_grid_numbers_is_a_line(segy):
    line = FINE[(FINE["inline"] == FINE["crossline"]).values].copy()
    model = line[[0, 5, 10]].assign_coords(crossline=("cdp", [1, 6, 12]))
    check(segy(model, "cdp inline crossline x y"), line, "x y")


def test_the_header_bytes_of_the_gathers_serve(segy):
    path = segy(
        flat(COARSE).assign_coords(cdp=np.arange(1, 16)), "cdp inline crossline", inline=9, crossline=13
    )
    check(path, FINE, "inline crossline", SegyLayout(inline_byte=9, crossline_byte=13))


@pytest.mark.parametrize("model", [flat(COARSE), COARSE_LINE])
def test_a_line_finds_its_grid_numbers_among_those_of_the_whole_seismic(segy, model):
    path = segy(model, "inline crossline")
    volume = open_model(str(path), "background.vp", ["vp"], places(LINE, "inline crossline"), LAYOUT)
    assert_allclose(volume.read(places(LINE[3:], "")), LINE[3:])


def test_traces_without_cdp_numbers_are_not_counted_off_against_other_cdps(segy):
    seismic = LINE.assign_coords(cdp=np.arange(1, 22))
    check(segy(LINE, "x y"), seismic, "")
    with pytest.raises(InputError, match="does not cover"):
        check(segy(COARSE_LINE, "x y"), seismic[:4], "")


def test_one_trace_serves_everywhere(segy, netcdf):
    for path in (segy(LINE[:1], "cdp x y"), netcdf(LINE[:1]), netcdf(LINE[0])):
        locations = places(FINE, "x y")
        assert_allclose(open_model(str(path), "", ["vp"], locations, LAYOUT).read(locations), LINE[:1])


@pytest.mark.parametrize(
    ("volume", "without"),
    [
        (COARSE.transpose("crossline", "time", "inline"), "x y"),
        (COARSE[::-1, ::-1, ::-1], ""),
        (COARSE.assign_coords(time=1000 * TIME).rename(time="TWT", inline="iline"), ""),
        (COARSE.swap_dims(time="k"), ""),
        (flat(COARSE), "inline crossline"),
        (COARSE.assign_coords(x=COARSE["x"].where(COARSE["cdp"] != 6006)), ""),
        (COARSE.assign_coords({name: COARSE[name].where(COARSE["cdp"] != 6006, 0) for name in "xy"}), ""),
    ],
)
def test_forms_of_a_netcdf_cube(netcdf, volume, without):
    check(netcdf(volume, without), FINE, "inline crossline x y")


def test_forms_of_a_netcdf_line(netcdf):
    check(netcdf(COARSE.sel(inline=6), "x y cdp"), LINE, "inline crossline")
    check(netcdf(COARSE_LINE[[2, 0, 4, 1, 3]]), LINE, "x y")


def test_a_netcdf_grid_of_x_and_y_is_not_paired_with_grid_numbers(netcdf):
    path = netcdf(
        cube([0, 5, 20], [0, 10, 30]).drop_vars(["x", "y", "cdp"]).rename(inline="x", crossline="y")
    )
    check(path, FINE.assign_coords(x=FINE["inline"], y=FINE["crossline"])[23:24], "x y")
    with pytest.raises(InputError, match="does not cover"):
        check(path, FINE, "inline crossline")


@pytest.mark.parametrize(
    ("volume", "message"),
    [
        (LINE.assign_coords(time=("time", 1000 * TIME, {"units": "m"})), "in two-way time"),
        (LINE.assign_coords(time=("time", 1000 * TIME, {"units": "ms OWT"})), "in two-way time"),
        (LINE[:2].reset_coords(drop=True).assign_coords(cdp=["a", "b"]), "one trace a location"),
        (LINE[:0], "one trace a location"),
    ],
)
def test_netcdf_that_cannot_be_placed_is_refused(netcdf, volume, message):
    with pytest.raises(InputError, match=message):
        check(netcdf(volume), LINE, "x y")


@pytest.mark.parametrize("null", [0, -999.25, np.nan])
def test_nulls_are_not_blended_in(netcdf, null):
    is_null = (COARSE_LINE["cdp"] == 6021) | ((COARSE_LINE["cdp"] == 6001) & (COARSE_LINE["time"] == 0.2))
    locations = places(LINE[[3, 17]], "")
    values = open_model(str(netcdf(COARSE_LINE.where(~is_null, null))), "", [], locations, LAYOUT).read(
        locations
    )
    assert np.isnan(values[0, 2])
    assert_allclose(values[1], LINE[15])


def test_an_s_velocity_beside_a_p_impedance_is_known_by_its_name(netcdf):
    vp = LINE[0].reset_coords(drop=True)
    path, locations = (
        netcdf(xr.Dataset({"zp": 2.2 * vp, "vs": vp / 2, "rho": 2.2 + 0 * vp})),
        places(LINE, ""),
    )
    volumes = {key: open_model(str(path), key, NAMES[key], locations, LAYOUT) for key in ("zp", "zs", "rho")}
    zp, zs, _ = OwnBackground.of(volumes, None, Span(locations, TIME)).at(locations, TIME)
    assert_allclose(zp / zs, 2)
