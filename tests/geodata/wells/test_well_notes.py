import pytest

from avobench.experiments.preparing.well import load_well
from avobench.experiments.settings.data_keys import WellSettings
from avobench.geodata.errors import InputError

STATIONS = range(200, 2001, 200)


@pytest.fixture
def load(tmp_path):
    """Load a well of 2500 m/s, with a file for each text."""

    def load(depth="MD (m)", key="well", **texts):
        texts["path"] = f"{depth},Vp,Vs,rho\n" + "".join(
            f"{at},2500,1200,2300\n" for at in range(1000, 1600, 5)
        )
        for name, text in texts.items():
            (tmp_path / name).write_text(text)
        return load_well(WellSettings(**{name: str(tmp_path / name) for name in texts}), key)

    return load


def table(header, row):
    return "\n".join([header, *(",".join(map(str, row(depth))) for depth in STATIONS), ""])


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        (
            "checkshot",
            table("", lambda md: (md / 0.3048, md / 2.5)),
            "Checkshot: measured depth is column 1, in ft (inferred); "
            "time is column 2, in ms (inferred), one-way (inferred).",
        ),
        (
            "checkshot",
            table("TVD (m),Raw time,TWT (s)", lambda md: (md, 1, md / 1250)),
            "Checkshot: vertical depth is TVD, in m; time is TWT, in s, two-way.",
        ),
        (
            "checkshot",
            table("MD,TWT", lambda md: (md, md / 1250 if md > 400 else -999.25)),
            "Checkshot: left out stations that lack a value: 2.",
        ),
        (
            "deviation",
            table("Depth,Dev (rad),Azi", lambda md: (md, 0.1, 40)),
            "Deviation survey: measured depth is Depth, in m (inferred); "
            "inclination is Dev, in radians; azimuth is Azi, in degrees.",
        ),
        (
            "deviation",
            table("MD (m),TVD (ft)", lambda md: (md, 3 * md)),
            "Deviation survey: measured depth is MD, in m; vertical depth is TVD, in ft.",
        ),
        (
            "deviation",
            table("MD,TVD (ft)", lambda md: (4 * md, 4 * md - md**2 / 4000)),
            "Deviation survey: measured depth is MD, in ft (inferred); vertical depth is TVD, in ft.",
        ),
    ],
)
def test_the_notes_say_how_a_survey_was_read(load, name, text, note):
    assert note in load(**{name: text}).notes


def test_a_checkshot_is_judged_on_the_deviated_path(load):
    deviation = table("MD (m),TVD (m)", lambda md: (md, md / 2))
    well = load(deviation=deviation, checkshot=table("MD (m),Time (s)", lambda md: (md, md / 2500)))
    assert well.notes[-1].endswith("two-way (inferred).")


@pytest.mark.parametrize(
    "depth", ["TVD", "TVDSS (m)", "DEPT (mTVDSS)", "Depth (ft TVD)", "DEPTH_TVD", "Depth (m SS)", "Z"]
)
def test_logs_in_vertical_depth_are_noted_and_take_no_deviation(load, depth):
    assert any("is a vertical depth" in note for note in load(depth).notes)
    with pytest.raises(InputError, match=r"already a vertical depth.*leave out well\.deviation"):
        load(depth, deviation=table("MD,TVD", lambda md: (md, md)))


@pytest.mark.parametrize("depth", ["MD (m)", "DEPT (mMD)", "Depth (m RKB)"])
def test_logs_in_measured_depth_are_said_to_be_taken_as_vertical(load, depth):
    (note,) = [note for note in load(depth).notes if "vertical" in note]
    assert note.startswith("The well is taken as vertical")
    assert note not in load(depth, deviation=table("MD,TVD", lambda md: (md, md))).notes
    assert note not in load("TVD").notes
    assert note not in load_well(WellSettings(name="blocky")).notes


def test_surveys_of_several_wells_give_the_rows_of_the_logs_well(load):
    rows = "".join(
        f"{name},{md},{md / speed}\n" for name, speed in (("B", 1100), ("Path", 1250)) for md in STATIONS
    )
    assert (
        "Checkshot: took the 10 rows of Path, by the column Well."
        in load(checkshot=f"Well,MD,TWT\n{rows}").notes
    )


def test_refusals_name_the_well_among_several(load):
    with pytest.raises(InputError, match=r"^wells\.b\.checkshot="):
        load(key="wells.b", checkshot="")
    with pytest.raises(InputError, match=r"^wells\.b: .*no depth curve"):
        load("Station", key="wells.b")
