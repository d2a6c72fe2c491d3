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
    expected = wellpathpy.deviation(measured, inclination, azimuth).minimum_curvature().depth
    ours = Deviation.from_angles(measured, inclination, azimuth).vertical_depth(measured)
    assert ours == pytest.approx(expected, abs=1e-3)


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
