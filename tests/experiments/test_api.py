import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from avobench.analysis import summary
from avobench.experiments import Study, run
from avobench.geodata import InputError, make_well

QUICK = ("realisations=2", "backends=[background,prestack]", "out=o")
OWN_BACKENDS = """
from dataclasses import dataclass
from avobench.geodata import UnsuitableError

@dataclass(frozen=True)
class Scaled:
    factor: float = 1.0
    def invert(self, survey):
        return survey.background[["zp", "zs"]] * self.factor

class Broken:
    def invert(self, survey):
        survey.pp.traces.values[:] = 0
        raise RuntimeError("out of <b>luck</b>")

class Choosy:
    def invert(self, survey):
        raise UnsuitableError("it needs offsets")

class Wrong:
    def invert(self, survey):
        return survey.background[["zp"]] * float("nan")
"""


def test_the_default_run_writes_everything(avobench):
    code, output, _ = avobench("run", "out=o")
    assert code == 0
    assert str(Path("o/report.html").absolute()) in output
    results = xr.load_dataset("o/results.nc")
    assert results["correlation"].dims == ("backend", "property", "window", "realisation")
    assert results.attrs["format_version"] == 1
    assert (results["status"] == "ok").all()
    vp_vs = results["correlation"].sel(property="vp_vs", window="long").mean("realisation")
    assert vp_vs.sel(backend="background") < vp_vs.sel(backend="prestack") < vp_vs.sel(backend="joint")
    assert f"{float(vp_vs.sel(backend='joint')):.3f}" in output
    np.testing.assert_allclose(pd.read_csv("o/results.csv")["rmse"], results["rmse"].values.ravel())
    html = Path("o/report.html").read_text()
    assert re.findall(r'src="(.{14})', html) == ["data:image/png"] * len(
        list(Path("o/figures").glob("*.png"))
    )


@pytest.mark.slow
def test_a_sweep_has_a_dimension_for_each_key_and_plots_to_match(avobench):
    assert (
        avobench("run", "-m", "noise.snr=2,inf", "pp.frequencies=[5,10,80,110],[5,10,40,60]", *QUICK)[0] == 0
    )
    results = xr.load_dataset("o/results.nc")
    assert results["noise.snr"].values.tolist() == [2, np.inf]
    assert results["status"].dims == ("noise.snr", "pp.frequencies", "backend")
    error = results["error_ratio"].sel(backend="prestack", property="zp", window="long").mean("realisation")
    assert error[1, 0] < error[0, 0] < error[0, 1]
    assert {"heat_maps", "scores_by_key_1", "scores_by_key_2"} <= {
        p.stem for p in Path("o/figures").iterdir()
    }


@pytest.mark.usefixtures("no_figures")
class TestWithoutFigures:
    def test_a_swept_job_equals_the_same_job_alone(self, tmp_path):
        keys = {"realisations": 2, "backends": ["prestack"]}
        swept = run(keys, sweep={"noise.snr": [8, 2]}, out=tmp_path / "a")
        alone = run(Study().updated(keys | {"noise.snr": 2}), out=tmp_path / "b")
        np.testing.assert_array_equal(swept["rmse"].sel({"noise.snr": 2}), alone["rmse"])

    @pytest.mark.parametrize("target", ["own_backends.Scaled", "own_backends.py:Scaled"])
    def test_a_users_backend_joins_a_sweep(self, avobench, target):
        Path("own_backends.py").write_text(OWN_BACKENDS)
        code, *_ = avobench(
            "run", "-m", f"+backends.mine._target_={target}", "+backends.mine.factor=1,2", *QUICK
        )
        ratio = xr.load_dataset("o/results.nc")["error_ratio"].sel(
            backend="mine", property="zp", window="long"
        )
        assert code == 0
        np.testing.assert_allclose(ratio[0], 1)
        assert (ratio[1] > 5).all()

    def test_backends_that_fail_or_do_not_fit_get_a_status_and_the_rest_go_on(self, avobench):
        Path("faulty.py").write_text(OWN_BACKENDS)
        own = [f"backends.{name.lower()}._target_=faulty.py:{name}" for name in ("Broken", "Choosy", "Wrong")]
        code, output, _ = avobench("run", *own, "backends=[broken,choosy,wrong,prestack]", "out=o")
        results = xr.load_dataset("o/results.nc")
        assert code == 1
        assert [status.split(":")[0] for status in results["status"].values] == [
            "failed",
            "skipped",
            "failed",
            "ok",
        ]
        assert results["error_ratio"].sel(backend="prestack", property="zp").max() < 0.5
        assert "out of <b>luck</b>" in output
        assert "out of &lt;b&gt;luck" in Path("o/report.html").read_text()

    def test_the_saved_configuration_runs_the_same_study(self, avobench):
        avobench("run", "-m", "noise.snr=2,inf", "backends.prestack.correlation_ms=5", *QUICK)
        assert avobench("run", "-cd", "o", "out=again")[0] == 0
        assert xr.load_dataset("again/results.nc")["rmse"].equals(xr.load_dataset("o/results.nc")["rmse"])

    def test_other_settings_never_overwrite_results(self, avobench):
        avobench("run", *QUICK)
        first = Path("o/results.csv").read_text()
        assert "previous" in avobench("run", "seed=1", *QUICK)[2]
        assert Path("o/previous/1/results.csv").read_text() == first != Path("o/results.csv").read_text()

    def test_an_edited_helper_of_a_users_backend_is_run_again(self, avobench):
        Path("own.py").write_text(f"{OWN_BACKENDS}\ndef later():\n    from helper import FACTOR\n")
        Path("helper.py").write_text("FACTOR = 1")
        arguments = ("run", "backends.mine._target_=own.py:Scaled", *QUICK)
        avobench(*arguments)
        Path("unrelated.py").write_text("print()")
        assert "already" in avobench(*arguments)[2]
        Path("helper.py").write_text("FACTOR = 2")
        assert "previous" in avobench(*arguments)[2]

    def test_a_named_well_replaces_the_configurations_and_its_interval(self, avobench):
        avobench("run", "well.top=600", *QUICK)
        avobench("run", "-cd", "o", "well=blocky", "out=p")
        job = xr.load_datatree("p/traces/0000.nc")
        assert (job.attrs["well"], job["well"]["depth"][0]) == ("blocky", 500)
        assert "two wells" in avobench("run", "well=blocky", "well.path=o/results.csv")[2]

    def test_a_job_with_fewer_realisations_leaves_the_rest_empty(self, tmp_path):
        results = run({"backends": ["prestack"]}, sweep={"realisations": [1, 2]}, out=tmp_path)
        rmse = results["rmse"].sel(backend="prestack", property="zp", window="long").values
        assert np.isnan(rmse).tolist() == [[False, True], [False, False]]
        assert rmse[0, 0] == xr.load_dataset(tmp_path / "traces/0000.nc")["rmse"].sel(property="zp")[0, 0, 0]

    def test_swept_backends_share_their_dimension(self, tmp_path):
        results = run({"realisations": 1}, sweep={"backends": ["background", ["prestack"]]}, out=tmp_path)
        assert results["status"].values.tolist() == ["ok", "ok"]

    def test_report_collects_again(self, avobench):
        avobench("run", *QUICK)
        first = Path("o/results.csv").read_text()
        Path("o/results.csv").unlink()
        assert avobench("report", "o")[0] == 0
        assert Path("o/results.csv").read_text() == first

    def test_a_well_without_shear_is_flagged_in_the_table_and_report(self, avobench):
        depth = np.arange(1000, 1400, 0.5)
        columns = {"depth (m)": depth, "vp (m/s)": 3000 + 200 * np.sin(depth / 7), "rho (kg/m3)": 2300}
        pd.DataFrame(columns).to_csv("my [é], log.csv", index=False)
        code, output, _ = avobench("run", "well.path=my [é], log.csv", *QUICK)
        assert code == 0
        assert "mudrock" in output
        assert "longest usable interval" in output
        assert "mudrock" in Path("o/report.html").read_text()
        assert xr.load_datatree("o/traces/0000.nc")["well"].sizes["depth"] == depth.size


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("noise.srn=2", "noise.snr"),
        ("nosie.snr=2", "noise.snr"),
        ("snr=2", "noise.snr"),
        ("backends=[prestak]", "prestack"),
        ("backends.joint.ps_wieght=2", "backends.joint.ps_weight"),
        ("backends.pylops.damping=2", "backends=[background"),
        ("backends.joint.ps_weight=-1", "backends.joint.ps_weight=-1"),
        ("backends.x._target_=nowhere.X", "No module named"),
        ("well=andersen", "anderson"),
        ("well.path=missing.las", "missing.las"),
        ("noise.snr=0", "noise.snr=0"),
        ("noise.snr=nan", "noise.snr=nan"),
        ("noise.snr=2,4", "-m"),
        ("noise=3", "section"),
        ("pp.angles=[0,90]", "pp.angles=[0,90]"),
        ("pp.frequencies=[10,5,80,110]", "should rise"),
        ("pp.frequencies=[5,10,80,600]", "Nyquist"),
        ("pp.frequencies=[5,10]", "takes 4"),
        ("pp.wavelet=rikker", "ricker"),
        ("well.target=100", "well.target"),
        ("well.top=990", "well.top"),
        ("realisations=0", "realisations"),
        ("snr", "key=value"),
        ("pp.mute_ms=[[0,5000]]", "pp.mute_ms"),
        ("acquisition.angle_step=40", "acquisition.angle_step"),
        ("pp.sample_ms=2", "acquisition.sample_ms"),
        ("ps.domain=depth", "ps.domain says how to read SEG-Y"),
        ("pp.mute_depths=[[0,900]]", "Use pp.mute_ms"),
        ("backends.joint.prewhitening=[0,0,0]", "prewhitening"),
    ],
)
@pytest.mark.slow
def test_bad_input_gets_one_line_and_leaves_nothing(avobench, argument, message):
    code, _, errors = avobench("run", argument)
    assert code == 2
    assert message in errors
    assert errors.count("\n") == 1
    assert not list(Path().iterdir())


def test_python_calls_refuse_in_the_same_words():
    with pytest.raises(InputError, match=r"noise\.snr=-1"):
        run({"noise.snr": -1})


def test_the_table_shows_coverage_and_misfit_and_notes_a_constant_property(tmp_path, no_figures):
    depth = np.arange(1000, 1400, 0.5)
    vp = 3000 + 200 * np.random.default_rng(0).normal(size=40).repeat(20)
    well = make_well(depth, vp, vp / 2 * (1 + 1e-4 * np.sin(depth)), 310 * vp**0.25)
    results = run({"well": well, "backends": ["two_step", "joint"], "realisations": 1}, out=tmp_path)
    table = summary(results).set_index("backend")
    assert table["Vp/Vs error"].tolist() == ["–", "–"]
    assert "vp_vs is within 0.1% of the background" in results.attrs["notes"]
    assert (
        table.loc["joint", "coverage"]
        == f"{results['coverage'].sel(backend='joint', property='vp_vs', window='long').item():.2f}"
    )
    assert table.loc["joint", "misfit"].count("/") == 1
    assert float(table.loc["two_step", "misfit"]) > 0
    assert "coverage" in (tmp_path / "report.html").read_text()
