import numpy as np
import pandas as pd
import pytest
import xarray as xr

from avobench.geodata import InputError, InputWarning, Well, make_well, read_well

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.InputWarning")

DEPTH = np.arange(1000.0, 1100)
VP = np.linspace(2800, 3400, 100)
GOOD = {"depth": DEPTH, "vp": VP, "vs": VP / 2, "rho": 310 * VP**0.25}


def with_sample(name, value):
    return {name: np.where(DEPTH == 1040, value, GOOD[name])}


@pytest.mark.parametrize("convert", [list, pd.Series, lambda values: values.astype(np.int16), np.float32])
def test_any_kind_of_array_gives_the_same_logs(convert):
    whole = {name: values.round() for name, values in GOOD.items()}
    well = make_well(**{name: convert(values) for name, values in whole.items()}, name="A")
    for name, values in whole.items():
        np.testing.assert_array_equal(well.logs[name].values, values, strict=True)
    assert repr(well) == "<Well 'A': 100 samples, 1000 to 1099 m>"


def test_the_well_keeps_its_own_copy():
    vp = VP.copy()
    well = make_well(**GOOD | {"vp": vp})
    vp[:] = 0
    np.testing.assert_array_equal(well.logs["vp"], VP)


@pytest.mark.parametrize(
    "rock", [(1550, 90, 1500), (450, 200, 1600), (2200, 1000, 1300), (4500, 2600, 2100), (7000, 3900, 2870)]
)
def test_mud_soil_coal_salt_and_dolomite_pass(rock):
    assert make_well(DEPTH, *np.outer(rock, np.ones(100))).logs["vp"][0] == rock[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"vp": VP / 1000, "vs": VP / 2000}, "km/s"),
        ({"vs": VP / 2000}, "km/s"),
        ({"vp": VP / 0.3048, "vs": VP / 0.6096}, "ft/s"),
        ({"rho": GOOD["rho"] / 1000}, "g/cm³"),
        ({"vp": 304800 / VP, "vs": 609600 / VP}, "slowness"),
        ({"vp": 1e6 / VP}, "slowness"),
        ({"vp": VP / 2, "vs": VP}, "Vs is not below Vp"),
        ({"rho": GOOD["rho"] / 16}, "not in kg/m³"),
        (with_sample("vs", np.nan), "vs is NaN .* index 40"),
        ({"vs": np.ma.masked_where(DEPTH == 1040, VP / 2)}, "vs is NaN"),
        (with_sample("rho", -999.25), "rho is -999.25 at index 40"),
        (with_sample("depth", 1039), "depth must rise"),
        ({"depth": DEPTH[::-1]}, "depth must rise"),
        ({"vp": VP[1:]}, "vp has 99"),
        ({"vp": VP[:, None]}, r"shape \(100, 1\)"),
        ({"vp": []}, "non-empty"),
        ({"vs": None}, "real numbers"),
        ({"vp": "DT"}, "real numbers"),
    ],
)
def test_a_slip_in_the_logs_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        make_well(**GOOD | change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"vp": VP * 2, "rho": np.full(100, 2000)}, "ft/s"),
        ({"vs": 609600 / VP}, "slowness"),
        (with_sample("vp", 9999), "first at 1040 m"),
        (with_sample("vs", 3500), "first at 1040 m"),
    ],
)
def test_a_doubtful_log_warns_at_the_callers_line(change, cause):
    with pytest.warns(InputWarning, match=cause) as caught:
        make_well(**GOOD | change)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Well(*GOOD.values()), "make_well"),
        (lambda: Well("A", pd.DataFrame(GOOD)), "make_well"),
        (lambda: Well("A", make_well(**GOOD).logs.drop_vars("vs")), "must hold vp, vs and rho"),
        (lambda: Well("A", make_well(**GOOD).logs, target=np.nan), "target"),
        (lambda: Well("A", make_well(**GOOD).logs, overburden=make_well(**GOOD).logs / 1000), "overburden"),
        (lambda: read_well(pd.DataFrame(GOOD)), "make_well"),
        (lambda: read_well("a.las", curves={"vp": "DT"}), r"Curves\(vp="),
        (lambda: read_well("a.las", top=np.nan), "top must be a number in m"),
        (lambda: read_well("a.las", base="1800"), "base must be a number in m"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("slip", "message"),
    [({"depth": DEPTH / 1000}, "looks like km"), ({"vs": GOOD["rho"], "rho": GOOD["vs"]}, "Check the order")],
)
def test_depths_in_km_and_density_given_for_vs_are_warned_of(slip, message):
    with pytest.warns(InputWarning, match=message):
        make_well(**GOOD | slip)


def test_arrays_may_name_their_units():
    logs = make_well(
        [5000, 5010],
        [100, 90],
        [1.5, 1.6],
        [2.3, 2.35],
        depth_unit="ft",
        vp_unit="us/ft",
        vs_unit="km/s",
        rho_unit="g/cc",
    ).logs
    assert [logs[name].values[0] for name in ("depth", "vp", "vs", "rho")] == pytest.approx(
        [1524, 3048, 1500, 2300]
    )
    with pytest.raises(InputError, match=r"depth_unit='yd' is unknown\. Choose from m, ft"):
        make_well([1, 2], [3000] * 2, [1500] * 2, [2300] * 2, depth_unit="yd")


def test_an_array_that_says_it_is_in_feet_is_not_silently_read_as_metres():
    depth, rock = xr.DataArray([5000.0, 5001], attrs={"units": "ft"}), ([3000] * 2, [1500] * 2, [2300] * 2)
    with pytest.warns(InputWarning, match="give it as depth_unit"):
        make_well(depth, *rock)
    assert make_well(depth, *rock, depth_unit="ft").logs["depth"][0] == 1524
