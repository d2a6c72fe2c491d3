from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from avobench.experiments import Study, model_case, run, well
from avobench.experiments.running.job import attempt_case
from avobench.geodata.errors import InputError
from avobench.inversion import Background

SMALL = {"well.top": 700, "well.base": 940, "acquisition.sample_ms": 2, "realisations": 4}
GAS = SMALL | {"fluid.top": 839, "fluid.thickness": 20, "fluid.gas_saturation": 0.8}


def case_of(keys):
    return model_case(Study().updated(GAS | keys))


@pytest.mark.parametrize("keys", [{}, {"pp.axis": "offset"}, {"registration": "warp", "faults.ps_gain": 2}])
@pytest.mark.slow
def test_twins_differ_only_in_the_gathers_below_the_bed(keys):
    case = case_of(keys)
    gas, brine = case.survey, case.twin.survey
    logged = case_of(keys | {"fluid.gas_saturation": None}).survey
    np.testing.assert_allclose(gas.log_background, logged.log_background)
    np.testing.assert_allclose(gas.trends.covariance, logged.trends.covariance)
    assert gas.time_map.identical(brine.time_map)
    for one, other, plain in ((gas.pp, brine.pp, logged.pp), (gas.ps, brine.ps, logged.ps)):
        change = (one.traces - other.traces).values
        assert one.traces.isnull().identical(other.traces.isnull())
        assert np.nanmax(np.ptp(change, axis=0)) < 1e-12
        assert np.nanmax(np.abs(change)) > 0.01
        assert np.nanmax(np.abs(other.traces - plain.traces)) < 1e-8


def test_gas_delays_what_lies_below_and_the_short_window_follows_it():
    case, logged = case_of({}), case_of({"fluid.gas_saturation": None}).earth
    depth = logged.curve("depth")
    expected = 2 * np.trapezoid(1 / case.earth.curve("vp") - 1 / logged.curve("vp"), depth)
    assert case.earth.curve("time")[-1] - logged.curve("time")[-1] == pytest.approx(expected)
    assert expected > 0.001
    centre = np.interp(np.mean(case.reference.windows["short"]), case.earth.curve("time"), depth)
    assert centre == pytest.approx(849, abs=0.1)


def test_coal_is_counted_and_gas_in_place_is_suspected():
    assert "stay as logged" in case_of({"fluid.top": 830}).warnings[0]
    sand = {"fluid.top": 801, "fluid.thickness": 6}
    assert "fluid.in_place" in case_of(sand).warnings[-1]
    assert not case_of(sand | {"fluid.in_place": "gas"}).warnings


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("fluid.top", 100),
        ("fluid.thickness", 500),
        ("fluid.gas_saturation", 80),
        ("fluid.brine_modulus_gpa", 2.6e9),
        ("faults.equalise", True),
    ],
)
def test_bad_keys_are_refused_by_name(key, value):
    with pytest.raises(InputError, match=key):
        case_of({key: value})


def test_a_failure_on_the_twin_is_a_failure():
    calls = []

    class Once:
        def invert(self, survey):
            calls.append(survey)
            return Background().invert(survey) if len(calls) == 1 else None

    assert attempt_case(Once(), case_of({})).status.startswith("failed")


@pytest.mark.usefixtures("no_figures")
def test_only_gas_in_the_data_is_detected(tmp_path):
    keys = GAS | {"backends": ["background", "joint"], "noise.snr": 8}
    results = run(keys, sweep={"fluid.gas_saturation": [None, 0, 0.8]}, out=tmp_path)
    assert results["detection"].dims == ("fluid.gas_saturation", "backend", "property")
    np.testing.assert_array_equal(
        results["detection"].sel(property="vp_vs"), [[np.nan] * 2, [0.5] * 2, [0.5, 1]]
    )
    assert pd.read_csv(tmp_path / "results.csv")["detection"].max() == 1


def test_the_well_is_written_as_read(tmp_path):
    for name, keys in (("gas", GAS), ("plain", SMALL)):
        well(keys, out=tmp_path / name)
    assert (tmp_path / "gas/well.csv").read_text() == (tmp_path / "plain/well.csv").read_text()


@pytest.mark.slow
def test_the_study_runs_on_three_draws(avobench):
    keys = ("realisations=3", "fluid.gas_saturation=0.8", "backends=[background,prestack,joint]")
    assert avobench("run", "experiment=detectability", *keys, "acquisition.sample_ms=2", "out=o")[0] == 0
    table = pd.read_csv("o/tables/paired_differences.csv")
    assert set(table.query("backend == 'background'")["detection"]) == {0.5}
    assert table["lead_over_prestack_margin"].notna().all()
    assert pd.read_csv("o/claims.csv")["verdict"][1] != "cannot be tested here"
    assert Path("o/figures/detectability.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("factor", [1e3, 1e9])
@pytest.mark.parametrize("key", ["mineral", "brine", "oil"])
def test_a_modulus_in_another_unit_is_refused(key, factor):
    with pytest.raises(InputError, match=f"fluid.{key}_modulus_gpa=.*should be in GPa"):
        model_case({"fluid.gas_saturation": 0.8, f"fluid.{key}_modulus_gpa": 2 * factor})
