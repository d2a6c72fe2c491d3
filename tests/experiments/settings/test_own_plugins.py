"""A user's own faults, scores and engines, given as objects or by `_target_`."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from avobench.analysis import Scoring, make_reference, score, summary
from avobench.analysis.study_sections import score_sections
from avobench.analysis.views import View
from avobench.experiments import Study, model_case, report, run
from avobench.geodata import InputError, InputWarning, make_gather
from avobench.synth import angle_gather

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = {"realisations": 2, "acquisition.sample_ms": 4, "backends": ["prestack"]}
CLEAN = QUICK | {"noise": "clean"}
WORDS = ("realisations=2", "acquisition.sample_ms=4", "backends=[prestack]", "out=o")
MODULE = """
from dataclasses import dataclass
import numpy as np
from avobench.synth import angle_gather

@dataclass
class Gain:
    factor: float = 1.0
    def apply(self, gather, mode, rng):
        return gather.with_values(gather.traces.values * self.factor)

class Power:
    def __init__(self, exponent=1):
        self.p = exponent
    def __call__(self, estimate, log, background):
        return np.mean(abs(estimate / log - 1) ** self.p)

@dataclass
class Dim:
    factor: float = 1.0
    def gather(self, earth, mode, angles, wavelet, step):
        found = angle_gather(earth, mode, angles, wavelet, step)
        return found.with_values(found.traces.values * self.factor)

class Weighted:
    def __init__(self, weights):
        self.factor = lambda: float(open(weights).read())
    def invert(self, survey):
        return survey.background[["zp", "zs"]] * self.factor()
"""


@dataclass
class Change:
    scale: float = 1.0
    add: float = 0.0
    scatter: float = 0.0

    def apply(self, gather, mode, rng):
        values = gather.traces.values
        return gather.with_values(
            values * self.scale + self.add + self.scatter * rng.normal(size=values.shape)
        )


class Returns:
    """A fault and an engine that pass what is right through a function."""

    def __init__(self, change):
        self.change = change

    def apply(self, gather, mode, rng):
        return self.change(gather)

    def gather(self, *arguments):
        return self.change(angle_gather(*arguments))


def largest_error(estimate, log, background):
    assert estimate.ndim == log.ndim == background.ndim == 1
    return np.abs(estimate - log).max()


def traces(keys, mode="pp"):
    return getattr(model_case(keys).survey, mode).traces.values


def test_faults_act_in_the_order_given_and_leave_the_noise_as_it_was():
    clean, noisy = traces(CLEAN), traces(QUICK)
    double, add = Change(scale=2), Change(add=1)
    np.testing.assert_allclose(traces(CLEAN | {"faults.z": double, "faults.a": add}), 2 * clean + 1)
    np.testing.assert_allclose(traces(CLEAN | {"faults.a": add, "faults.z": double}), 2 * clean + 2)
    np.testing.assert_allclose(traces(QUICK | {"faults.z": double}), noisy + clean, atol=1e-12)


def test_each_fault_mode_and_draw_has_its_own_seeded_generator():
    def added(mode="pp", **names):
        faults = {f"faults.{name}": Change(scatter=size) for name, size in names.items()}
        return traces(CLEAN | faults, mode) - traces(CLEAN, mode)

    a, b = added(a=1), added(b=1)
    np.testing.assert_allclose(added(b=1, a=1), a + b, atol=1e-12)
    for first, second in ((a[0], a[1]), (a, b), (a[0, 0], added("ps", a=1)[0, 0, : a.shape[-1]])):
        assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.3


def test_a_faults_setting_can_be_drawn_and_interpolated():
    case = model_case(CLEAN | {"faults.mine": Change(), "drawn.faults.mine.scale": [2, 3]})
    np.testing.assert_allclose(case.survey.pp.traces, case.drawn["faults.mine.scale"] * traces(CLEAN))
    keys = {
        "faults.statics.rms_ms": 3,
        "noise.snr": "${faults.statics.rms_ms}",
        "interpolated": ["noise.snr"],
    }
    assert Study().updated(keys).noise.snr == 3
    assert Study().updated({"faults": {"statics": {}}}).updated({"faults.statics": None}) == Study()


@pytest.mark.parametrize("more", [{}, {"well.surround_ms": 100}])
def test_an_engine_may_use_its_own_times_and_cannot_change_the_truth(more):
    class Longer:
        def gather(self, earth, mode, angles, wavelet, step):
            found = angle_gather(earth, mode, angles, wavelet, step / 2)
            earth.logs["vp"].values[:] = 3000
            return make_gather(found.traces.values[:, 3:], angles, found.samples[3:], wavelet)

    keys = CLEAN | more | {"acquisition.sample_ms": 2}
    own, usual = model_case(keys | {"physics.engine": Longer()}), model_case(keys)
    np.testing.assert_allclose(own.survey.ps.traces[..., 2:], usual.survey.ps.traces[..., 2:], atol=2e-3)
    xr.testing.assert_equal(own.reference.log, usual.reference.log)


@pytest.mark.parametrize("key", ["faults.mine", "physics.engine"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda gather: 1 / 0, r"failed at line \d+ of test_own_plugins.py with ZeroDivisionError"),
        (lambda gather: gather.traces.values, "returned a ndarray, not a Gather"),
        (lambda gather: gather.with_values(np.ones(3)), "values has shape"),
        (lambda gather: replace(gather, traces=gather.traces[:3]), r"shape \(3, |angle: 3"),
        (lambda gather: replace(gather, traces=gather.traces[:, :40]), "shape|Cover the logs"),
        (lambda gather: replace(gather, traces=gather.traces[::-1]), "axes|other angles"),
        (lambda gather: gather.with_values(gather.traces.values + np.inf), "infinite"),
    ],
)
def test_a_broken_fault_or_engine_is_named_before_any_work(tmp_path, key, change, message):
    with pytest.raises(InputError, match=rf"^{key} \(Returns\) .*({message})"):
        run(QUICK | {key: Returns(change)}, out=tmp_path / "o")
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (lambda a, b, c: a - b, "an array of shape"),
        (lambda a, b, c: None, "None"),
        (lambda a, b, c: a.x, "AttributeError"),
    ],
)
def test_a_broken_score_is_named(tmp_path, broken, message):
    with pytest.raises(InputError, match=rf"^score.mine .*{message}"):
        run(QUICK | {"score.mine": broken}, out=tmp_path)


def test_a_score_that_fails_on_one_backend_keeps_the_other_scores(tmp_path):
    def choosy(estimate, log, background):
        assert np.std(estimate - background) < 0.5 * np.std(log - background)
        return 1

    results = run(QUICK | {"backends": ["background", "prestack"], "score.mine": choosy}, out=tmp_path)
    assert [status[:18] for status in results["status"].values] == ["ok", "failed: score.mine"]
    assert results["rmse"].notnull().all()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"faults.statisc.rms_ms": 1}, "Did you mean faults.statics"),
        ({"faults.statics.rms": 1}, "Did you mean faults.statics.rms_ms"),
        ({"faults.statics": 4}, "faults.statics is a section"),
        ({"faults.mine._target_": "builtins.object"}, "no fault: give it an apply"),
        ({"score.status": largest_error}, "already have a status"),
        ({"physics.engine": "absent"}, "names no engine"),
        ({"physics.engine": Returns(None), "pp.axis": "offset"}, "models angle gathers"),
        ({"score.windows.sand": [900, 800]}, r"score.windows.sand=\[900,800\]: should rise"),
        ({"score.windows.long": [800, 900]}, "neither long nor short"),
        ({"score.windows.sand": [5000, 5100]}, "fewer than 5 samples of the scored interval"),
    ],
)
def test_wrong_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        model_case(QUICK | keys)


def test_a_score_and_a_window_reach_the_results_tables_and_figures(tmp_path):
    keys = QUICK | {"score.worst": largest_error, "score.windows.sand": [800, 900]}
    results = run(keys, sweep={"noise.snr": [2, 8]}, out=tmp_path)
    job = xr.load_datatree(tmp_path / "traces/0001.nc")
    top, base = job["log"].attrs["sand_window"]
    np.testing.assert_allclose(
        np.interp([top, base], job["earth"]["time"], job["earth"]["depth"]), [800, 900], atol=9
    )
    case = model_case(keys | {"noise.snr": 8})
    direct = score(job["estimates/prestack"].to_dataset(), case.reference)["worst"]
    np.testing.assert_allclose(results["worst"].sel({"noise.snr": 8, "backend": "prestack"}), direct)
    assert (results["worst"] > results["rmse"]).all()
    assert {"Vp/Vs worst", "Vp/Vs worst, sand", "Vp/Vs error, sand"} <= set(summary(results))
    assert "worst" in (tmp_path / "results.csv").read_text().splitlines()[0]
    labels = {
        axes.get_ylabel()
        for plate in score_sections(results, View(), None)[0].plates
        for axes in plate.draw().axes
    }
    assert {"Vp/Vs worst", "Vp/Vs error ratio, sand window"} <= labels
    xr.testing.assert_equal(report(tmp_path), results)


def test_a_window_is_in_the_wells_own_depths_wherever_it_is_buried():
    keys = QUICK | {"score.windows.sand": [800, 900], "acquisition.sample_ms": 1}
    bare, buried = (model_case(keys | {"well.surround_ms": ms}).reference for ms in (0, 600))
    means = [one.log["zp"].values[one.inside("sand")].mean() for one in (bare, buried)]
    assert means[0] == pytest.approx(means[1], rel=0.005)
    assert buried.windows["sand"][0] > bare.windows["sand"][0] + 0.05
    with pytest.warns(InputWarning, match="is cut to it"):
        cut = model_case(keys | {"score.windows.sand": [0, 900], "well.surround_ms": 600}).reference
    assert cut.windows["sand"][0] == pytest.approx(cut.windows["long"][0] - 0.025)


def test_scores_plug_into_the_plain_calls_and_may_take_the_deviations():
    case = model_case(QUICK)
    scoring = Scoring(plugins={"width": lambda estimate, log, background, std: std.mean()})
    reference = make_reference(case.earth.in_time(0.004), case.survey.background, scoring)
    estimate = case.survey.background[["zp"]].assign(zp_std=0 * case.survey.background["zp"] + 5)
    assert score(estimate, reference)["width"].sel(property="zp").values.tolist() == [5, 5]


@pytest.mark.slow
def test_targets_are_swept_recorded_and_repeated_on_workers(avobench):
    Path("own.py").write_text(MODULE)
    targets = {"faults.gain": "Gain", "score.power": "Power", "physics.engine": "Dim"}
    keys = [f"{key}._target_=own.py:{name}" for key, name in targets.items()]
    swept = ("faults.gain.factor=1,2", "physics.engine.factor=1,0.5", "score.power.exponent=2")
    assert avobench("run", "-m", *keys, *swept, *WORDS, "noise=clean", "realisations=1")[0] == 0
    first = xr.load_dataset("o/results.nc")["power"].sel(property="zp", window="long").squeeze().values
    assert first[0, 0] == pytest.approx(first[1, 1])
    assert first[0, 0] < first[0, 1] / 2
    assert avobench("run", "-cd", "o", "out=p", "compute.workers=2")[0] == 0
    np.testing.assert_allclose(
        xr.load_dataset("p/results.nc")["power"], xr.load_dataset("o/results.nc")["power"]
    )


def test_a_fault_that_is_switched_on_later_keeps_its_settings_in_the_record(avobench):
    assert avobench("run", "-m", "faults.statics=false,true", "faults.statics.rms_ms=9", *WORDS)[0] == 0
    assert avobench("run", "-cd", "o", "out=p")[0] == 0
    xr.testing.assert_equal(*(xr.load_dataset(f"{out}/results.nc")["rmse"] for out in "op"))


def test_a_search_follows_a_score_of_ones_own_in_its_own_direction(tmp_path):
    class Closeness:
        higher_is_better = True

        def __call__(self, estimate, log, background):
            return -largest_error(estimate, log, background)

    keys = QUICK | {"score.close": Closeness(), "score.windows.sand": [800, 900], "objective.window": "sand"}
    search = {"space": {"noise.snr": [0.5, 20]}, "trials": 4, "sampler": "RandomSampler"}
    results = run(keys | {"objective": "close", "search": search}, out=tmp_path)
    assert set(results["noise.snr"].values) == {0.5, 20}
    assert results["noise.snr"][results.attrs["best_trial"]] == 20


@dataclass
class FromFolder:
    files: dict

    def invert(self, survey):
        return survey.background[["zp", "zs"]] * float(Path(self.files["all"][0], "w.txt").read_text())


@pytest.mark.parametrize("as_target", [True, False])
def test_a_changed_file_that_a_plugin_names_is_never_reused(tmp_path, monkeypatch, as_target):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(MODULE)
    Path("model").mkdir()
    named = {"backends.mine._target_": "own.py:Weighted", "backends.mine.weights": "model/w.txt"}
    keys = QUICK | (named if as_target else {"backends.mine": FromFolder({"all": [Path("model")]})})
    ratios = []
    for factor in ("1", "2.0"):
        Path("model/w.txt").write_text(factor)
        ratios.append(run(keys, out="o")["error_ratio"].sel(backend="mine", property="zp").mean().item())
    assert ratios[0] == pytest.approx(1)
    assert ratios[1] > 5


def test_one_lambda_is_never_taken_for_another(tmp_path):
    for value in (1, 2):
        assert run(QUICK | {"score.mine": lambda a, b, c, v=value: v}, out=tmp_path)["mine"].mean() == value


@dataclass
class Holder:
    model: object

    def invert(self, survey):
        if isinstance(self.model, str):
            factor = float(Path(self.model.replace("*", "1")).read_text())
        else:
            factor = getattr(self.model, "factor", None) or np.ravel(self.model)[1500]
        return survey.background[["zp", "zs"]] * factor


class Trained:
    def __init__(self, factor):
        self.factor = factor

    def __repr__(self):
        return "Trained()"


def in_a_file(factor):
    Path("fold_1.txt").write_text(str(factor))
    return "fold_*.txt"


@pytest.mark.parametrize(
    "make", [Trained, in_a_file, lambda factor: xr.DataArray(np.where(np.arange(3000) == 1500, factor, 1.0))]
)
@pytest.mark.slow
def test_a_changed_model_that_prints_the_same_is_run_again(tmp_path, monkeypatch, capsys, make):
    monkeypatch.chdir(tmp_path)
    ratios = [
        run(QUICK | {"backends.mine": Holder(make(factor))}, out="o")["error_ratio"].sel(
            backend="mine", property="zp"
        )
        for factor in (1, 2, 2)
    ]
    assert ratios[0].mean() == pytest.approx(1)
    assert ratios[1].mean() > 5
    assert capsys.readouterr().err.count("already in") == 1


@dataclass
class Repeated:
    gain: float
    times: int = 1

    def apply(self, gather, mode, rng):
        return gather.with_values(sum(gather.traces.values * self.gain for _ in range(self.times)))


def test_a_design_sets_a_field_with_no_default_and_gives_an_int_whole_numbers(tmp_path):
    design = {"faults.mine.gain": (1, 2), "faults.mine.times": (1.0, 4.0)}
    results = run(QUICK | {"faults.mine": Repeated}, design=design, points=4, out=tmp_path)
    assert (results["status"] == "ok").all()
    assert sorted(results["faults.mine.times"].values) == [1, 2, 3, 4]
    assert len(set(results["faults.mine.gain"].values)) == 4
