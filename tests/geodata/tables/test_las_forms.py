import numpy as np
import pytest

from avobench.geodata.tables.table_file import read_table
from avobench.geodata.tables.unit_names import LENGTHS, find_unit
from avobench.geodata.wells.well_file import read_well

HEADER = """~Version
VERS. 2.0 : version
WRAP. NO : wrap
~Well
STRT.M 1000 :
NULL. -999.25 :
WELL. A-1 : WELL
~Curve
DEPT.M :
DT.US/F :
DTS.US/F :
RHOB.G/C3 :
~A
"""
STEPS = np.arange(100)
VALUES = np.c_[1000 + STEPS, 90.125 + STEPS / 4, 190.25 + STEPS, 2 + STEPS / 200]
PLAIN = HEADER + "".join(" ".join(map(str, row)) + "\n" for row in VALUES)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "logs").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "logs", "key")

    return read


def values(table):
    return np.array([table.numbers(column) for column in table.columns]).T


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "\x1a\r\n",
        PLAIN[:-1] + "\x1a\n\x00\x00\n",
        PLAIN.replace("\n1050", "\n\x1a1050"),
        PLAIN.replace("~A", "~A_DATA").replace("~Curve", "~CURVE_BLOCK"),
        PLAIN.replace("2.0 : version", ":").replace("NO : wrap", ":"),
        PLAIN.replace("2.0 : version", "two : version"),
        PLAIN.replace("~Curve\n", "~Curve\n-------\n"),
        HEADER + "".join(f"{a}\n{b} {c}\n{d}\n" for a, b, c, d in VALUES),
    ],
    ids=range(8),
)
def test_forms_of_las_give_one_table(read, text):
    table = read(text)
    assert values(table) == pytest.approx(VALUES)
    assert ([column.unit for column in table.columns], table.title) == (["M", "US/F", "US/F", "G/C3"], "A-1")


@pytest.mark.parametrize(
    ("version", "item", "name"),
    [
        ("2.0", "WELL. 0012 : WELL", "0012"),
        ("2.0", "WELL. 1.10 : WELL", "1.10"),
        ("2.0", "WELL.A-1 : Name of the well", "A-1"),
        ("2.0", "WELL. : Name of the well", ""),
        ("2.0", "WELL. WELL : A-1", "A-1"),
        ("1.20", "WELL. WELL : 0012", "0012"),
        ("1.2", "WELL. A-1 : WELL", "A-1"),
    ],
)
def test_the_name_is_kept_as_written(read, version, item, name):
    assert (
        read(PLAIN.replace("VERS. 2.0", f"VERS. {version}").replace("WELL. A-1 : WELL", item)).title == name
    )


@pytest.mark.parametrize(
    "item", ["DEPTH.0.1 in", "DEPTH   .0.1 in   00 001", "DEPTH ..1IN", "DEPTH. 0.1 in", "DEPTH."]
)
def test_a_unit_may_hold_a_space(read, item):
    depth = read(PLAIN.replace("DEPT.M", item).replace("STRT.M", "STRT.0.1 in")).columns[0]
    assert (depth.name, find_unit(depth.unit, LENGTHS).factor, depth.other_unit) == ("DEPTH", 0.00254, "")


@pytest.mark.parametrize("text", ["2020-01-31", "31.01.2020", "31-JAN-20", "15/9-19", '"Top sand"'])
def test_text_in_wrapped_rows_is_one_value(read, text):
    header = HEADER.replace("WRAP. NO", "WRAP. YES").replace("DT.US", "DATE. :\nDT.US")
    table = read(header + "".join(f"{a}\n{text} {b} {c} {d}\n" for a, b, c, d in VALUES))
    assert values(table)[:, [0, 2, 3, 4]] == pytest.approx(VALUES)


HEADERS = pytest.mark.parametrize("header", [HEADER, "DEPT DT DTS RHOB\n"], ids=["las", "text"])


@HEADERS
@pytest.mark.parametrize(
    "row",
    [
        "{:9.2f}{:8.4f}{:9.3f}{:7.3f}\n",
        "{:8.2f}{:8.4f}{:8.4f}{:8.4f}\n",
        "{:12.3f}{:7.3f}{:7.3f}{:7.3f}\n",
    ],
)
def test_columns_that_touch(read, header, row):
    assert values(read(header + "".join(row.format(*at) for at in VALUES))) == pytest.approx(VALUES)


@HEADERS
@pytest.mark.parametrize("fields", [[1], [1, 2], [3]])
@pytest.mark.parametrize("fill", ["*********", "-999.2500"])
def test_overflowed_fields_and_touching_nulls_are_missing_values(read, header, fields, fill):
    cells, expected = np.char.mod("%9.3f", VALUES), VALUES.copy()
    cells[40:60, fields], expected[40:60, fields] = fill, np.nan
    np.testing.assert_allclose(values(read(header + "".join("".join(row) + "\n" for row in cells))), expected)


@pytest.mark.parametrize(
    ("damage", "shown"), [(" ******* ", r"'*******'"), (" 99.125250.25 ", "'99.125250.25'")]
)
def test_the_notes_say_why_a_log_stops(tmp_path, damage, shown):
    lines = PLAIN.splitlines()
    lines[-20:] = [
        f"{a} {b}{damage}{d}" if "*" in damage else f"{a}{damage}{d}" for a, b, _, d in VALUES[-20:]
    ]
    (tmp_path / "logs").write_text("\n".join(lines))
    well = read_well(tmp_path / "logs")
    assert well.logs.depth[-1] == 1079
    assert f"(overflowed or unreadable, as in {shown}) at 1080.0–1099.0 m" in " ".join(well.notes)
