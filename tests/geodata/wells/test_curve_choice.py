import numpy as np
import pandas as pd
import pytest

from avobench.geodata import Curves, InputError, read_well

ROWS = np.arange(120)
DT, DTS, RHOB = np.random.default_rng(2).uniform(0.97, 1.03, (3, 120)) * [[100], [200], [2.3]]
MATRIX = 2.65 + ROWS / 2000


@pytest.fixture
def read(tmp_path):
    def read(*columns, **curves):
        """Write LAS from pairs of a ~Curve line and its values."""
        items, values = zip(("DEPT.M", 1000 + ROWS / 2), *columns, strict=True)
        rows = np.nan_to_num(np.column_stack(values), nan=-999.25)
        header = "\n".join(["~V", "~C", *(item if ":" in item else f"{item} :" for item in items), "~A"])
        np.savetxt(tmp_path / "well.las", rows, header=header, comments="")
        return read_well(tmp_path / "well.las", curves=Curves(**curves))

    return read


def part(values, start, stop):
    return np.where((start <= ROWS) & (stop > ROWS), values, np.nan)


@pytest.mark.parametrize(
    ("right", "other", "values"),
    [
        ("RHO.G/CC", "RHOm.G/CC", MATRIX),
        ("RHO.G/CC", "RHOM.G/CC", RHOB + 0.05),
        ("RHOB_LOG.G/CC", "RHOM.G/CC", RHOB + 0.05),
        ("RHO_EDIT.G/CC", "RHO_MATRIX.G/CC", MATRIX),
        ("RHO_EDIT.G/CC", "RHO_FL.G/CC", MATRIX - 1.6),
        ("HROM.G/CC", "DEN.G/CC : Grain density", MATRIX),
        ("RHOZ.G/CC", "RHOB.G/CC", RHOB / 100),
        ("RHOZ.G/CC", "DEN.V/V", RHOB),
    ],
)
def test_a_longer_lookalike_is_neither_taken_nor_joined(read, right, other, values):
    well = read(("DT.US/F", DT), (other, values), (right, part(RHOB, 0, 60)))
    assert well.logs.rho.values == pytest.approx(1000 * RHOB[:60])


def test_a_curve_that_varies_beats_a_constant(read):
    well = read(("DT.US/F", DT), ("RHOB.G/CC", 0 * RHOB + 2.65), ("RHOZ.G/CC", RHOB))
    assert well.logs.rho.values == pytest.approx(1000 * RHOB)


def test_a_lone_doubtful_density_is_judged_by_its_values(read):
    assert read(("DT.US/F", DT), ("RHOM.G/CC", RHOB)).logs.rho.values == pytest.approx(1000 * RHOB)
    with pytest.raises(InputError, match=r"no density curve.*well\.rho"):
        read(("DT.US/F", DT), ("RHOM.G/CC", MATRIX))
    for well in (
        read(("DT.US/F", DT), ("RHOM.G/CC", MATRIX), rho="RHOM"),
        read(("DT.US/F", DT), ("RHOM.G/CC : Corrected bulk density", MATRIX)),
    ):
        assert well.logs.rho.values == pytest.approx(1000 * MATRIX)


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("DT.US/F", "DT.US/F", DT),
        ("DT:1.US/F :", "DT:2.US/F :", DT),
        ("DT.US/F", "DT.1.US/F", DT),
        ("DT.US/F", "DT.US/M", DT / 0.3048),
        ("AC.US/F", "DTCO.US/F", DT),
        ("DT.US/F", "VP.KM/S", 304.8 / DT),
        ("DT_RUN1.US/F", "DT_RUN2.US/F", DT),
        ("DT.US/F", "DT2.", DT),
    ],
)
@pytest.mark.parametrize("stop", [45, 70])
def test_runs_are_joined(read, first, second, values, stop):
    well = read((first, part(DT, 0, stop)), (second, part(values, 45, 120)), ("RHOB.G/CC", RHOB))
    assert well.logs.vp.values == pytest.approx(304800 / DT)
    assert any(note.startswith("Joined") for note in well.notes)


def test_a_named_run_stays_alone(read):
    runs = ("DT.US/F", part(DT, 0, 45)), ("DT.US/F", part(DT, 45, 120)), ("RHOB.G/CC", RHOB)
    assert read(*runs, vp="DT").logs.depth.size == 120
    assert read(*runs, vp="DT:1").logs.depth.size == 45


@pytest.mark.parametrize(
    ("other", "values"),
    [("DT2.US/F", DTS), ("DT_SYN.US/F", DT), ("DTC.", part(DT / 0.3048, 80, 120))],
)
def test_another_curve_is_not_joined_but_its_depths_are_noted(read, other, values):
    well = read(("DT.US/F", part(DT, 0, 80)), (other, values), ("RHOB.G/CC", RHOB))
    assert well.logs.vp.values == pytest.approx(304800 / DT[:80])
    assert "alone covers 1040.0–1059.5 m" in " ".join(well.notes)


@pytest.mark.parametrize("heading", ["WELL", "Well name", "wellbore", "Hole"])
@pytest.mark.parametrize("is_repeated", [True, False])
def test_one_well_of_several(tmp_path, heading, is_repeated):
    logs = pd.DataFrame({"MD (m)": 1000 + ROWS % 60, "DT (us/ft)": DT, "RHOB": RHOB})
    names = np.where(ROWS < 60, "15/9-1", "15/9-19 A")
    logs[heading] = np.where(is_repeated | (ROWS % 60 == 0), names, "")
    logs.to_csv(path := tmp_path / "wells.csv", index=False)
    well = read_well(path, curves=Curves(select="15_9-19a"))
    assert well.name == "15/9-19 A"
    assert well.logs.vp.values == pytest.approx(304800 / DT[60:])
    with pytest.raises(InputError, match=r"well\.select: .* has no well '15/9-2'"):
        read_well(path, curves=Curves(select="15/9-2"))
