import numpy as np
import pytest

from avobench.experiments import model_case
from avobench.geodata import read_well
from avobench.geodata.errors import InputError, InputWarning
from avobench.geodata.wells.checkshot_file import Checkshot, read_checkshot

DEPTH = np.arange(100.0, 2001, 100)
TIME = 2 * DEPTH / 2500
SONIC = Checkshot(DEPTH[10:], 0.97 * (TIME[10:] - TIME[10]))


def read(tmp_path, header, *columns, sonic=SONIC, to_vertical=np.asarray):
    np.savetxt(tmp_path / "shots", np.column_stack(columns), "%.6f", ",", header=header, comments="")
    return read_checkshot(tmp_path / "shots", "well.checkshot", sonic, to_vertical)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("", (DEPTH, TIME)),
        ("", (DEPTH, 500 * TIME)),
        ("MD,TWT", (np.r_[DEPTH, 2100], np.r_[TIME, 1e30])),
        ("Depth,Time", (DEPTH / 0.3048, 1000 * TIME)),
        ("OWT (s),MD (ft)", (TIME / 2, DEPTH / 0.3048)),
        ("TVDSS,TVD,Two Way Time", (25 - DEPTH, DEPTH, -1000 * TIME)),
        (
            "MD,Time (ms TWT)",
            (np.r_[DEPTH, DEPTH, 2100][::-1], np.r_[1000 * TIME, 1000 * TIME, -999.25][::-1]),
        ),
    ],
)
def test_each_form_gives_metres_and_two_way_seconds(tmp_path, header, columns):
    survey = read(tmp_path, header, *columns)
    assert survey.depth == pytest.approx(DEPTH)
    assert survey.time == pytest.approx(TIME)


@pytest.mark.parametrize(("header", "depth"), [("MD,TWT", DEPTH / 0.8), ("TVD,TWT", DEPTH)])
def test_only_measured_depths_follow_the_deviation(tmp_path, header, depth):
    assert read(tmp_path, header, depth, TIME, to_vertical=lambda md: 0.8 * md).depth == pytest.approx(DEPTH)


def test_two_readings_that_fit_the_sonic_are_refused(tmp_path):
    depth = np.array([0, 1000, 2000, 3000, 7000.0])
    time = np.array([0, 0.4, 0.8, 1.05, 2.05])  # One-way in metres, or two-way in feet.
    with pytest.raises(InputError, match=r"one-way or two-way.*Head the columns"):
        read(tmp_path, "", depth, time, sonic=Checkshot(np.array([1000, 2e3]), np.array([0, 0.79])))


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("MD (m),TWT (s)", (DEPTH, TIME / 2), "times the sonic's"),
        ("MD (m),TWT (s)", (DEPTH, TIME * 1000), "no rock"),
        ("MD,TWT", (DEPTH[:5], TIME[:5]), "misses the logs"),
        ("TVDSS,TWT", (DEPTH, TIME), "kelly bushing"),
        ("A,B,C", (DEPTH, TIME, TIME), "cannot tell"),
        ("MD,TWT", (DEPTH, TIME + 0.2 * (DEPTH == 500)), "falls with depth"),
    ],
)
def test_refusals_name_the_key_and_the_cause(tmp_path, header, columns, message):
    with pytest.raises(InputError, match=f"well.checkshot.*{message}"):
        read(tmp_path, header, *columns)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("MD,TWT PS,TWT PP", (DEPTH, 1.5 * TIME, TIME)),
        ("MD,Observed time,Vertical time", (DEPTH, TIME / 2 + 0.01, TIME / 2)),
        ("MD,TWT raw,TWT corrected", (DEPTH, TIME + 0.03, TIME)),
        ("MD,Delta TWT,TWT", (DEPTH, np.gradient(TIME), TIME)),
        ("Level,Depth KB (m),Vertical time (ms)", (DEPTH / 100, DEPTH, 500 * TIME)),
        ("TVD (m SS),TVD (m),TWT", (DEPTH - 25, DEPTH, TIME)),
    ],
)
def test_the_right_columns_are_chosen(tmp_path, header, columns):
    survey = read(tmp_path, header, *columns)
    assert np.c_[survey.depth, survey.time] == pytest.approx(np.c_[DEPTH, TIME])


@pytest.mark.parametrize(
    ("heading", "metres"), [("Depth (m TVD)", 1), ("Depth (ft TVD)", 0.3048), ("Depth TVD (m)", 1)]
)
def test_a_heading_may_make_depths_vertical(tmp_path, heading, metres):
    survey = read(tmp_path, f"{heading},TWT", DEPTH / metres, TIME, to_vertical=lambda md: 0.9 * md)
    assert survey.depth == pytest.approx(DEPTH)


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("MD,TWT A,TWT B", (DEPTH, TIME, TIME + 0.01), "TWT A or TWT B"),
        ("MD,TWT PS", (DEPTH, TIME), "P-wave time"),
        ("Depth (m TVDSS),TWT", (DEPTH, TIME), "logs' datum"),
        ("Depth,TWT", (-DEPTH, TIME), "negative"),
        ("TVD,TWT", (-DEPTH, -TIME), "negative"),
        ("MD,TWT,Well", (DEPTH, TIME, DEPTH > 900), "2 wells"),
    ],
)
def test_doubtful_columns_are_refused(tmp_path, header, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, header, *columns)


def read_text(tmp_path, header, row, first=0):
    rows = [row.format(depth, 1000 * time) for depth, time in zip(DEPTH, TIME, strict=True)]
    (tmp_path / "shots").write_text("\n".join([header, *rows[first:], ""]).replace(",", "."))
    return read_checkshot(tmp_path / "shots", "well.checkshot", SONIC, np.asarray)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("MD (m);TWT (ms)", "{:,.0f};{:,.0f}"),
        ("MD (m);TWT (ms)", "{:.3f};{:.3f}"),
        ("MD;TWT;Offset", "{:.0f};{:.0f};50 m"),
        ("MD TVD Two Way Time", "{0:.0f} {0:.0f} {1:.0f}"),
        ("VERSION 1\nBEGIN HEADER\nZ\nTWT picked\nMD\nWell\nEND HEADER", '-{0:.0f} -{1:.0f} {0:.0f} "A 1"'),
    ],
)
def test_layouts_of_text(tmp_path, header, row):
    survey = read_text(tmp_path, header, row)
    assert np.c_[survey.depth, survey.time] == pytest.approx(np.c_[DEPTH, TIME])


def test_points_that_may_group_thousands_are_refused(tmp_path):
    with pytest.raises(InputError, match="decimals or thousands"):
        read_text(tmp_path, "MD (m);TWT (ms)", "{:,.0f};{:,.0f}", first=13)


def test_a_column_with_units_in_its_cells_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="line 2: '100 m' in column MD is no plain number"):
        read_text(tmp_path, "MD;TVD;TWT", "{0:.0f} m;{0:.0f};{1:.0f}")


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("blocks", [2, 4])
def test_several_stations_to_a_line_may_run_across_or_down(tmp_path, blocks, order):
    depth, time = (values.reshape(-1, blocks, order=order).T for values in (DEPTH, TIME))
    columns = [column for pair in zip(depth, time, strict=True) for column in pair]
    survey = read(tmp_path, ",".join(["MD,TWT (s)"] * blocks), *columns)
    assert np.c_[survey.depth, survey.time] == pytest.approx(np.c_[DEPTH, TIME])


def test_the_last_line_may_hold_fewer_stations(tmp_path):
    stations = [f"{depth} {time}" for depth, time in zip(DEPTH[1:], TIME[1:], strict=True)]
    lines = [" ".join(stations[start : start + 2]) for start in range(0, 19, 2)]
    (tmp_path / "shots").write_text("\n".join(["MD TWT MD TWT", *lines]))
    survey = read_checkshot(tmp_path / "shots", "well.checkshot", SONIC, np.asarray)
    assert survey.depth == pytest.approx(DEPTH[1:])
    assert "left out" not in " ".join(survey.notes)


def test_two_surveys_side_by_side_are_refused(tmp_path):
    with pytest.raises(InputError, match="TWT or TWT"):
        read(tmp_path, "MD,TWT,MD,TWT", DEPTH, TIME, DEPTH, 1.5 * TIME)


def test_a_real_report_with_two_stations_to_a_line(shared):
    sonic = Checkshot(np.array([4000.0, 5000]), np.array([0, 0.52]))
    survey = read_checkshot(shared / "field/boreas_1/Boreas1_vel.txt", "well.checkshot", sonic, np.asarray)
    assert survey.depth[[0, 1, -1]] == pytest.approx([507.1, 522.3, 5114])
    assert survey.time[[0, 1, -1]] == pytest.approx([0.6402, 0.6554, 3.2932])


def read_for(kind, tmp_path, header, *columns):
    np.savetxt(tmp_path / "shots", np.column_stack(columns), "%.6f", ",", header=header, comments="")
    return read_checkshot(tmp_path / "shots", "well.checkshot", SONIC, np.asarray, kind=kind)


@pytest.mark.parametrize(
    ("kind", "header", "depths"),
    [
        ("vertical", "MD,TVD,TVDSS", (DEPTH / 0.9, DEPTH, DEPTH - 30)),
        ("vertical", "MD,TVDSS", (DEPTH, DEPTH - 30)),
        ("vertical", "AHD,TVDBRT", (DEPTH / 0.9, DEPTH)),
        ("vertical", "Depth", (DEPTH,)),
        ("subsea", "MD,TVD,TVDSS", (DEPTH / 0.9, DEPTH + 30, DEPTH)),
        ("subsea", "MD,Z", (DEPTH + 30, -DEPTH)),
        ("subsea", "Depth (m SS)", (DEPTH,)),
    ],
)
def test_the_depths_are_those_that_are_measured_as_the_logs_are(tmp_path, kind, header, depths):
    assert read_for(kind, tmp_path, f"{header},TWT", *depths, TIME).depth == pytest.approx(DEPTH)


def test_measured_depth_never_silently_stands_for_the_logs_vertical_depth(tmp_path):
    with pytest.raises(InputError, match="logs are in TVDSS, and MD is not"):
        read_for("subsea", tmp_path, "MD,TWT", DEPTH, TIME)
    with pytest.raises(InputError, match="logs are in TVD, and MD is not"):
        read_for("vertical", tmp_path, "MD,TVDSS,TWT", DEPTH / 0.9, DEPTH - 30, TIME)
    with pytest.warns(InputWarning, match="Unless the hole is vertical"):
        read_for("vertical", tmp_path, "MD,TWT", DEPTH, TIME)


@pytest.mark.parametrize("index", ["TVD", "TVDSS"])
def test_a_wells_file_says_how_its_depths_are_measured(tmp_path, index):
    rows = [f"{depth},2500,1200,2300" for depth in range(1100, 1200)]
    (tmp_path / "w.csv").write_text("\n".join([f"{index} (m),VP (m/s),VS (m/s),RHOB (kg/m3)", *rows]))
    read(tmp_path, f"MD,{index},TWT", DEPTH + 90, DEPTH, TIME)
    keys = {"well.path": tmp_path / "w.csv", "well.checkshot": tmp_path / "shots", "realisations": 1}
    assert model_case(keys).earth.curve("time")[0] == pytest.approx(2 * 1100 / 2500)


@pytest.mark.parametrize(
    ("curve", "kind"),
    [
        ("DEPT.M : True vertical depth", "vertical"),
        ("DEPTH.M : Depth (TVD)", "vertical"),
        ("DEPT.M : TVDSS", "subsea"),
        ("TVD.M : TVD below MSL", "subsea"),
        ("DEPT.M : Depth from the KB elevation", "measured"),
        ("DEPT.M : Measured depth, not TVD", "measured"),
    ],
)
def test_the_description_of_a_las_depth_says_how_it_is_measured(tmp_path, curve, kind):
    header = f"~V\nVERS. 2.0:\nWRAP. NO:\n~C\n{curve}\nVP.m/s :\nVS.m/s :\nRHOB.kg/m3 :\n~A\n"
    rows = "".join(
        f"{depth} {2500 + depth % 7} {1200 + depth % 5} {2300 + depth % 3}\n" for depth in range(1100, 1200)
    )
    (tmp_path / "w.las").write_text(header + rows)
    assert read_well(tmp_path / "w.las").depth_kind == kind


@pytest.mark.parametrize("header", ["MD,TWT picked,TWT", "TVD,OWT,MD"])
def test_a_column_of_nulls_is_no_candidate(tmp_path, header):
    survey = read(tmp_path, header, DEPTH, TIME / (1 + ("OWT" in header)), np.full(DEPTH.size, -999.0))
    assert survey.time == pytest.approx(TIME)
