import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from avobench.experiments import report, run

pytest.importorskip("optuna")
pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_figures")]
SEARCH = ("run", "-m", "hydra/sweeper=optuna", "hydra.sweeper.n_trials=3", "realisations=1", "out=o")
DAMPING = "backends.two_step.prewhitening"
TUNING = (*SEARCH, "backends=[two_step]", "objective=correlation", f"{DAMPING}=tag(log,interval(0.001,10))")
PICKY = """
from dataclasses import dataclass

@dataclass(frozen=True)
class Picky:
    factor: float = 1.0
    def invert(self, survey):
        if self.factor > 1.5:
            raise RuntimeError("too large")
        return survey.background[["zp", "zs"]] * self.factor
"""


def test_a_damping_is_tuned_over_wells_resumed_and_scored_on_another(avobench):
    wells = "sweep.well=[blocky,pikes_peak]"
    code, output, _ = avobench(*TUNING, wells)
    trials = pd.read_csv("o/trials.csv")
    best = trials[trials["best"]].squeeze()
    assert (code, len(set(trials[DAMPING])), best["objective"]) == (0, 3, trials["objective"].max())
    assert f"Best: trial {best['trial']}" in output
    keys = {"backends": ["two_step"], "realisations": 1, DAMPING: report("o")[DAMPING][best["trial"]].item()}
    alone = run(keys, sweep={"well": ["blocky", "pikes_peak"]}, out="alone")["correlation"]
    assert best["objective"] == pytest.approx(alone.sel(property="vp_vs", window="long").mean().item())

    first = Path("o/trials.csv").read_text()
    shutil.rmtree("o/trials/0002")
    Path("o/results.nc").unlink()
    assert "unfinished" in avobench("report", "o")[2]
    assert avobench("run", "-cd", "o", "out=o")[2].count("already") == 2
    assert Path("o/trials.csv").read_text() == first
    assert report("o")["correlation"].dims[:2] == ("trial", "well")

    assert avobench("run", "-cd", "o", "-cn", "best", "well=anderson", "out=blind")[0] == 0
    np.testing.assert_array_equal(xr.load_dataset("blind/results.nc")["rmse"], run(keys, out="same")["rmse"])


def test_a_failed_trial_is_a_row_and_an_error_is_minimised(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("picky.py").write_text(PICKY)
    keys = {"backends": {"mine": {"_target_": "picky.py:Picky"}}, "realisations": 1, "well": "blocky"}
    search = {"space": {"backends.mine.factor": [1, 1.2, 2], "noise": ["light", "heavy"]}, "trials": 8}
    results = run(keys | {"search": search, "objective": {"metric": "rmse", "property": "zp"}}, out="o")
    factors = results["backends.mine.factor"].values
    assert set(factors) == {1, 1.2, 2}
    assert ["too large" in one for one in results["outcome"].values] == list(factors == 2)
    assert factors[results.attrs["best_trial"]] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*SEARCH, "noise.snr=interval(1,2)"), "objective=correlation"),
        ((*SEARCH, "objective=rmse"), "keys to search"),
        ((*SEARCH, "objective=rmse", "noise.snr=interval(1,2)"), "objective.backend"),
        ((*TUNING, "objective.property=vpvs"), "vp_vs"),
        ((*TUNING, "noise.snr=interval(-1,2)"), "noise.snr=-1"),
        ((*TUNING, "noise.snr=range(1,2,0)"), "cannot be searched"),
        ((*TUNING, "hydra.sweeper.storage=sqlite:///x.db"), "hydra.sweeper.storage"),
        ((*TUNING, "hydra.sweeper.direction=[minimize,maximize]"), "direction"),
        ((*TUNING, "hydra/sweeper/sampler=grid"), "GridSampler"),
        (("run", "hydra/sweeper=optuna"), "-m"),
    ],
)
def test_a_wrong_search_is_refused_before_any_work(avobench, arguments, message):
    code, _, errors = avobench(*arguments)
    assert (code, errors.count("\n"), message in errors) == (2, 1, True), errors
    assert not list(Path().iterdir())
