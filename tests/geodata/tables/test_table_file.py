import numpy as np
import openpyxl
import pytest

from avobench.geodata.errors import InputError
from avobench.geodata.tables import table as table_module
from avobench.geodata.tables import text as text_module
from avobench.geodata.tables.numerals import undeclared_nulls
from avobench.geodata.tables.table_file import read_table
from avobench.geodata.tables.unit_names import DENSITIES, LENGTHS, SONICS, find_unit, split_unit

LAS = """~Version
VERS. 2.0 : version
WRAP. {wrap} : wrap
~Well
STRT.M 1.0 :
NULL. -1.5 :
WELL. A-1 : WELL
this line is no item
~Curve
DEPT.M : depth
DT.US/F : first
DT.US/M : second
~A
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "à table [1], b.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, "some.key")

    return read


def values(table):
    return np.array([table.numbers(column) for column in table.columns]).T


@pytest.mark.parametrize(
    "text",
    [
        "MD (m),TWT (ms)\n1000.5,900.25\n2000.5,1700\n",
        "MD [m];TWT [ms]\r1000,5;900,25\r2000,5;1700",
        "sep=;\nMD_m;TWT_ms;\n1.000,5;900,25;\n;;\n2.000,5;1.700;\n",
        'MD,TWT\nm,ms\n"1,000.5",900.25\n"2,000.5","1,700"\n',
        'MD,TWT\n(m),(ms)\n"1000,5","900,25"\n"2000,5",1700\n',
        "Survey 12, of 2020\n\nMD (m) TWT (ms)\n------ ----\n1000,5 900,25\n\n2000,5 1700\nEnd of 2 rows\n",
        "# made in 2020\n# MD TWT\n# m ms\n1000.5 900.25 # first\n# 1500 1200\n2000.5 1.7D3\n",
        "#\tMD m\tTWT ms\n#\t1000.5\t900.25\n#\t2000.5\t1700\n",
        "%  ' MD(m)'\t\t'TWT(ms)'\n  1000.5   900.25\n  2000.5   1700\n\x1a",
        "MD in m|TWT in ms\n1 000,5|900,25\n2\xa0000,5|1 700\n",
    ],
)
def test_forms_of_text_give_one_table(read, text):
    table = read(text)
    assert [(column.name, column.unit) for column in table.columns] == [("MD", "m"), ("TWT", "ms")]
    assert values(table).tolist() == [[1000.5, 900.25], [2000.5, 1700]]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(read, encoding):
    table = read("DT (µs/ft),RHOB (g/cm³)\r\n1,2\r\n3,4\r\n".encode(encoding))
    assert [(column.name, column.unit) for column in table.columns] == [("DT", "µs/ft"), ("RHOB", "g/cm³")]


def test_cyrillic_code_page(read):
    assert read("Глубина (м);DT\n1;2\n3;4\n".encode("cp1251")).columns[0].unit == "м"


def test_names_of_several_words_and_a_text_column(read):
    table = read("Curve Name    TVD     Two Way Time\nTop sand      25.0    0.0\nBase          30.0    4.5\n")
    assert [column.name for column in table.columns] == ["Curve Name", "TVD", "Two Way Time"]
    assert table.columns[0].cells.tolist() == ["Top sand", "Base"]
    assert table.numbers(*table.named("two way time", "key")).tolist() == [0, 4.5]


def test_no_header(read):
    table = read("0 1 2\n3 4 5\n")
    assert not table.has_header
    assert table.numbers(*table.named("3", "key")).tolist() == [2, 5]


def test_a_line_that_is_passed_over_is_reported(read):
    table = read("a,b\n1,2\nRun 2,again\n3,4\n5,6\n")
    assert table.lines.tolist() == [2, 4, 5]
    assert "line 3" in table.notes[0]


def test_workbook_takes_its_longest_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("logs")
    for row in (["Title"], [], [None, "a (m)", "b", "c"], [None, 1.125, None, "x y"], [None, 2, "3,5", "z"]):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx", "key")
    np.testing.assert_equal(values(table)[:, :2], [[1.125, np.nan], [2, 3.5]])
    assert table.lines.tolist() == [4, 5]


@pytest.mark.parametrize(
    ("wrap", "rows"),
    [
        ("NO", "1 -1.5 3\n# note\n2 4,500-6\n"),
        ("YES", "1\n-1.5\n3\n2\n4.5 -6\n"),
        ("NO", "1,ERR,3\n2,4.5,-6"),
    ],
)
def test_las(read, wrap, rows):
    table = read(LAS.format(wrap=wrap) + rows)
    np.testing.assert_equal(values(table), [[1, np.nan, 3], [2, 4.5, -6]])
    assert table.title == "A-1"
    assert table.named("dt:2", "key")[0].unit == "US/M"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (bytes(range(256)) * 4, "binary"),
        ("%PDF-1.4", "PDF"),
        (b"PK\x03\x04 broken", "zip archive"),
        ("<html>1 2", "web page"),
        ("Only words\nare here\n", "no rows of numbers"),
        ("a,b,c\n1,2,3\n4,5,6\n7,8", "cut off"),
        ("a b c\n1 2 3\n4 5\n6 7 8\n9 1 2\n", "line 3: 2 cells"),
        ("a,b,c\n1,2,3\n4,5,5,6\n6,7,8\n9,1,2\n", "line 3: 4 cells"),
        ("a,b,c\n1,5,2,5,3,5\n2,5,3,5,4,5\n", "both decimals and columns"),
        ("a b c\nft m/s\n1 2 3\n4 5 6\n", "row of units"),
        ("a\tb\n1\t2,500\n2\t2,600\n", "line 2: the comma in 2,500"),
        (LAS.format(wrap="NO"), "no rows of data"),
        (LAS.format(wrap="NO")[:-3], "no ~A section"),
        (LAS.format(wrap="NO") + "1 2 3\n2 3", "cut off"),
        (LAS.format(wrap="NO") + "1 2 3\n2 3\n3 4 5 6\n", "line 15: 2 values for 3 curves"),
        (LAS.format(wrap="YES") + "1\n2 3\n2\n3\n3\n4 5\n4\n5 6\n", "cannot be matched"),
    ],
)
def test_refusals_name_the_key_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"^some\.key=.*{cause}"):
        values(read(content))


def test_a_las_unit_after_a_stray_space(read):
    table = read(LAS.format(wrap="NO").replace("DT.US/M", "DT. US/M") + "1 2 3\n")
    assert table.columns[2].unit == "US/M"


def test_missing_file_gets_its_neighbour(tmp_path):
    (tmp_path / "well_1.las").touch()
    with pytest.raises(InputError, match=r"no such file. Did you mean well_1\.las"):
        read_table(tmp_path / "wel_1.las", "key")
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path, "key")


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (text_module, "MAX_FILE_BYTES"),
        *((table_module, f"MAX_{name}") for name in ("ROWS", "COLUMNS", "CELLS")),
    ],
)
def test_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="over the limit"):
        read("1 2 3\n" * 3)


@pytest.mark.parametrize(
    ("units", "spellings", "value", "si"),
    [
        (SONICS, "US/F|us/ft|µs/ft|μsec/ft|USEC/F|uspf|microseconds per foot|Âµs/ft|us_ft", 100, 3048),
        (SONICS, "US/M|µs/m|usec/m|мкс/м", 250, 4000),
        (SONICS, "M/S|m/sec|m s-1|m.s^-1|metres per second|m s⁻¹", 2000, 2000),
        (SONICS, "KM/S|km/sec", 2, 2000),
        (SONICS, "FT/S|f/s|feet/sec|fps", 10000, 3048),
        (DENSITIES, "G/C3|g/cc|g/cm³|gm/cc|gr/cm3|g/cm^3|г/см3", 2, 2000),
        (DENSITIES, "K/M3|kg/m³|[KG/M3]", 2000, 2000),
        (LENGTHS, "M|meters|Metres|метер", 3, 3),
        (LENGTHS, "F|FT|feet|ft.", 1000, 304.8),
        (LENGTHS, ".1IN|0.1 in|0.1inch", 120, 0.3048),
    ],
)
def test_unit_spellings(units, spellings, value, si):
    for spelling in spellings.split("|"):
        assert find_unit(spelling, units).to_si(np.array(value)) == pytest.approx(si), spelling


def test_only_a_unit_is_split_from_a_name():
    assert split_unit("vp_km_s") == ("vp", "km_s")
    assert split_unit("time_s") == ("time", "s")
    assert [split_unit(name)[1] for name in ("DT_S", "VP_VS", "DT_LOG")] == ["", "", ""]


def test_a_real_value_that_resembles_a_null_is_kept():
    series = np.array([990, 999.25, 1005, -999.25, 1500, 9999, 1500, 1e30, 1000, *[999.25] * 4, 1000])
    assert np.flatnonzero(undeclared_nulls(series)).tolist() == [3, 5, 7, 9, 10, 11, 12]


@pytest.mark.parametrize(
    ("file", "name", "row", "value"),
    [
        ("formats/las/comma_decimal_mark.las", "SFLU", 1, 123.42),
        ("formats/las/1.2_sample_wrapped.las", "RHOB", 0, 2692.7075),
        ("formats/las/3.0_sample_3.0.las", "RHOB", 0, 2550),
        ("formats/las/encodings_utf16le.las", "DT", 2, 123.45),
        ("formats/las/mnemonic_duplicate.las", "SFLU:2", 0, 125.45),
        ("formats/las/missing_null.las", "DT", 0, np.nan),
        ("formats/las/null_policy_ERR.las", "RHOB", 2, np.nan),
        ("formats/las/null_policy_runon.las", "6", 2, -19508.961),
        ("field/torosa_1/Torosa1_dev.txt", "Depth:2", 0, 579.8),
        ("field/volve_15_9-19A/volve_checkshot_15_9_19A.txt", "Two Way Time", 1, 1102.2),
        ("field/volve_15_9-19A/volve_path_15_9-19_A.txt", "3", 2, 171.75),
    ],
)
def test_other_peoples_files(shared, file, name, row, value):
    table = read_table(shared / file, "key")
    np.testing.assert_equal(table.numbers(*table.named(name, "key"))[row], value)


def test_tenths_of_an_inch(shared):
    depth = read_table(shared / "formats/las/autodepthindex_point_one_inch.las", "key").columns[0]
    assert find_unit(depth.unit, LENGTHS).factor == pytest.approx(0.3048 / 120)
