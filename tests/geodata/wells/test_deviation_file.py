import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.geodata.errors import InputError
from avobench.geodata.wells.deviation import Deviation, read_deviation

RADIUS = 1000.0
MEASURED = np.arange(0.0, 1201, 200)
LOGGED = np.linspace(700, 1200, 51)
BUILD = np.c_[MEASURED, np.degrees(MEASURED / RADIUS), np.full(7, 40.0)]


def read(tmp_path, header, rows, logged=LOGGED, **options):
    np.savetxt(tmp_path / "survey", rows, "%.5f", header=header, comments="", **options)
    return read_deviation(tmp_path / "survey", "well.deviation", logged).vertical_depth(logged)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("", BUILD),
        ("", BUILD[::-1]),
        ("MD INC AZI", BUILD[1:]),
        ("MD INC AZI", BUILD[[0, 1, 3, 4, 5, 6, 2]]),
        ("Azimuth Inclination MD(ft)", BUILD[:, ::-1] / [1, 1, 0.3048]),
        ("MD INC(rad) AZI(rad)", np.c_[MEASURED, np.radians(BUILD[:, 1:])]),
        ("Depth Dev Azi Depth Dev Azi", BUILD[1:].reshape(3, 6)),
        ("Depth Dev Azi Depth Dev Azi", np.c_[BUILD[1:4], BUILD[4:]]),
        ("MD INC AZI TVD", np.c_[BUILD, RADIUS * np.sin(MEASURED / RADIUS)]),
        ("MD INC AZI TVD", np.c_[BUILD, RADIUS * np.sin(MEASURED / RADIUS) - 25]),
        ("MD INC AZI TVD", np.c_[BUILD, -RADIUS * np.sin(MEASURED / RADIUS)]),
        ("MD INC AZI TVD", np.c_[BUILD, 0.3048 * RADIUS * np.sin(MEASURED / RADIUS)]),
    ],
)
def test_a_steady_build_is_a_circle(tmp_path, header, rows):
    assert read(tmp_path, header, rows) == pytest.approx(RADIUS * np.sin(LOGGED / RADIUS), abs=0.01)


def test_vertical_depths_are_taken_as_given(tmp_path):
    assert read(tmp_path, "MD,TVD", np.c_[MEASURED, 0.8 * MEASURED], delimiter=",") == pytest.approx(
        0.8 * LOGGED
    )


@given(st.lists(st.tuples(st.floats(0, 80), st.floats(0, 359)), min_size=2, max_size=6))
def test_stations_agree_with_wellpathpy(angles):
    wellpathpy = pytest.importorskip("wellpathpy")
    inclination, azimuth = np.array(angles).T
    measured = 100.0 * np.arange(len(angles))
    expected = wellpathpy.deviation(measured, inclination, azimuth).minimum_curvature()
    ours = Deviation.from_angles(measured, inclination, azimuth)
    assert ours.vertical_depth(measured) == pytest.approx(expected.depth, abs=1e-3)
    assert np.c_[ours.east, ours.north] == pytest.approx(np.c_[expected.easting, expected.northing], abs=1e-3)


@pytest.mark.parametrize(
    ("header", "rows", "logged", "message"),
    [
        ("", BUILD, LOGGED / 4, "metres or feet"),
        ("", BUILD, LOGGED * 2, "far above the base"),
        ("", BUILD[:, :2], LOGGED, "Head them MD"),
        ("", BUILD * [1, 5, 1], LOGGED, "inclinations must"),
        ("MD(kg) INC AZI", BUILD, LOGGED, "no length"),
        ("MD TVD", np.c_[MEASURED, 2 * MEASURED], LOGGED, "faster than MD"),
    ],
)
def test_refusals_name_the_key_and_the_cause(tmp_path, header, rows, logged, message):
    with pytest.raises(InputError, match=f"well.deviation.*{message}"):
        read(tmp_path, header, rows, logged)


@pytest.mark.parametrize(
    "header", ["MD,Deviation N (m),Inclination,Azimuth", "MD,Increment,INC,AZI", "MD,Deviation (m),Dev,Azi"]
)
def test_lookalikes_are_not_the_inclination(tmp_path, header):
    depths = read(tmp_path, header, np.insert(BUILD, 1, 5, axis=1), delimiter=",")
    assert depths == pytest.approx(RADIUS * np.sin(LOGGED / RADIUS), abs=0.01)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("MD (m),TVD (m SS)", np.c_[MEASURED, MEASURED - 25], "logs' datum"),
        ("MD,TVD", np.c_[MEASURED, 25 - MEASURED], "negative"),
        ("MD,INC,AZI,Wellbore", np.c_[BUILD, MEASURED > 500], "2 wells"),
        ("MD,INC,AZI", np.r_[BUILD, BUILD + np.array([50, 10, 90])], "start again"),
        ("MD,Drift,Deviation,AZI", np.insert(BUILD, 1, 5, axis=1), "Drift or Deviation"),
    ],
)
def test_doubtful_columns_are_refused(tmp_path, header, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, header, rows, delimiter=",")


def read_path(tmp_path, header, rows, logged):
    np.savetxt(tmp_path / "survey", rows, "%.3f", ",", header=header, comments="")
    return read_deviation(tmp_path / "survey", "well.deviation", logged)


def test_offsets_follow_the_arc(tmp_path):
    east, north = read_path(tmp_path, "MD,INC,AZI", BUILD, LOGGED).offsets(LOGGED)
    reach = RADIUS * (1 - np.cos(LOGGED / RADIUS))
    assert east == pytest.approx(reach * np.sin(np.radians(40)), abs=0.02)
    assert north == pytest.approx(reach * np.cos(np.radians(40)), abs=0.02)


def test_offsets_without_angles_come_from_the_file_or_are_noted(tmp_path):
    rows = np.c_[MEASURED, 0.8 * MEASURED, 4e5 - 0.6 * MEASURED, np.full(7, 6e6)]
    path = read_path(tmp_path, "MD,TVD,X,Y", rows, LOGGED)
    assert np.array(path.offsets(LOGGED)) == pytest.approx(np.array([-0.6 * LOGGED, 0 * LOGGED]))
    path = read_path(tmp_path, "MD,TVD", rows[:, :2], LOGGED)
    assert not path.east.any()
    assert "no direction" in path.notes[-1]


def test_vertical_depths_two_to_a_line(tmp_path):
    vertical = MEASURED - MEASURED**2 / 8000
    path = read_path(
        tmp_path, "MD (m),TVD (m),MD (m),TVD (m)", np.c_[MEASURED, vertical][1:].reshape(3, 4), LOGGED
    )
    assert path.vertical == pytest.approx(vertical[1:])


BELOW = np.arange(0.0, 1001, 100)
SLANT = np.c_[1500 + BELOW, np.full(11, 40), np.full(11, 90), 1480 + BELOW * np.cos(np.radians(40))]
DEEP = np.array([2000.0, 2300])


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("MD (m),INC,AZI,TVD (m)", SLANT),
        ("MD,INC,AZI,TVD (ft)", SLANT / [0.3048, 1, 1, 0.3048]),
        ("MD (m),INC,AZI,TVD (ft)", SLANT / [1, 1, 1, 0.3048]),
        ("MD (m),INC,AZI,Depth (m TVD)", SLANT),
        ("MD (m),INC,AZI,TVD", np.r_[[[0, 0, 0, 0], [120, 0, 0, 120]], SLANT]),
        ("MD (m),INC,AZI,TVD", np.c_[SLANT[:, :3], [1480, *[-999.25] * 10]]),
        ("MD (m),INC,AZI,TVD", np.c_[SLANT[:, :3], [np.nan, *SLANT[1:, 3]]]),
    ],
)
def test_a_survey_hangs_from_its_tie_in_point(tmp_path, header, rows):
    path = read_path(tmp_path, header, rows, DEEP)
    assert path.vertical_depth(DEEP) == pytest.approx([1863.02, 2092.84], abs=0.02)
    assert path.vertical_depth(np.array([1000.0])) == pytest.approx(1000)
    assert "tied in at 1500 m" in path.notes[-1]


def test_a_tie_in_point_keeps_its_offsets(tmp_path):
    rows = np.c_[SLANT, np.full(11, -30), 100 + BELOW * np.sin(np.radians(40))]
    east, north = read_path(tmp_path, "MD (m),INC,AZI,TVD,N/S,E/W", rows, DEEP).offsets(DEEP)
    assert (east[0], north[0]) == pytest.approx((421.39, -30), abs=0.01)


@pytest.mark.parametrize("vertical", ["TVDSS", "Other"])
def test_a_tie_in_point_with_no_vertical_depth_is_noted(tmp_path, vertical):
    assert (
        "0 to 1500 m has no station"
        in read_path(tmp_path, f"MD (m),INC,AZI,{vertical}", SLANT, DEEP).notes[-1]
    )


FINE = np.arange(0.0, 1201, 50)
TILT, DOWN = np.degrees(FINE / RADIUS), RADIUS * np.sin(FINE / RADIUS)


@pytest.mark.parametrize("angles", [(90 - TILT, 0 * TILT + 40), (np.radians(TILT), 0 * TILT + 0.7)])
def test_angles_in_another_convention_are_read_as_their_tvd_shows_and_refused_without_it(tmp_path, angles):
    found = read(tmp_path, "MD INC AZI TVD", np.column_stack([FINE, *angles, DOWN]))
    assert found == pytest.approx(RADIUS * np.sin(LOGGED / RADIUS), abs=0.05)
    with pytest.raises(InputError, match=r"from the horizontal|in radians"):
        read(tmp_path, "MD INC AZI", np.column_stack([FINE, *angles]))


@pytest.mark.parametrize(("name", "depth"), [("TVD", DOWN), ("TVDSS", DOWN - 30), ("Z", 30 - DOWN)])
def test_angles_that_no_reading_fits_to_their_tvd_are_refused(tmp_path, name, depth):
    found = read(tmp_path, f"MD INC AZI {name}", np.c_[FINE, TILT, 0 * TILT + 40, depth])
    assert found == pytest.approx(RADIUS * np.sin(LOGGED / RADIUS), abs=0.05)
    with pytest.raises(InputError, match=r"its angles and its TVD disagree, by 1\d% of the hole"):
        read(tmp_path, f"MD INC AZI {name}", np.c_[FINE, TILT / 2, 0 * TILT + 40, depth])
