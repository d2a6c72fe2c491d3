"""Plug-ins that an installed package offers through entry points."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from avobench.experiments import Study, model_case
from avobench.experiments.settings.catalogue import entry_points
from avobench.inversion import Prestack

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = ("realisations=1", "acquisition.sample_ms=4", "out=o")
FILES = {
    "acme_avo.py": """
from dataclasses import dataclass
import numpy

@dataclass(frozen=True)
class Scaled:
    factor: float = 1.0
    def invert(self, survey):
        return survey.background[["zp", "zs"]] * self.factor

@dataclass
class Everything:
    factor: float = 1.0
    def apply(self, gather, mode, rng):
        return gather.with_values(gather.traces.values * self.factor)
    def gather(self, *arguments):
        from avobench.synth import angle_gather
        return self.apply(angle_gather(*arguments), None, None)
    def __call__(self, estimate, log, background):
        return self.factor
""",
    "acme_broken.py": "raise RuntimeError('no licence\\nserver')",
    "acme_quits.py": "raise SystemExit(3)",
    "acme-1.0.dist-info/METADATA": "Name: acme\nVersion: 1.0\n",
    "acme-1.0.dist-info/entry_points.txt": """
[avobench.backends]
scaled = acme_avo:Scaled
prestack = acme_avo:Scaled
broken = acme_broken:Backend
quits = acme_quits:Backend
absent = acme_avo:Absent
not_one = builtins:object
[avobench.faults]
louder = acme_avo:Everything
[avobench.scores]
constant = acme_avo:Everything
[avobench.engines]
acme = acme_avo:Everything
""",
}


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (path := tmp_path / "site" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield tmp_path / "site"
    sys.modules.pop("acme_avo", None)


def test_a_plugin_runs_by_name_with_its_settings_as_keys(avobench, site):
    arguments = ("run", "-m", "backends=[background,scaled]", "backends.scaled.factor=1,2", *QUICK)
    assert avobench(*arguments)[0] == 0
    results = xr.load_dataset("o/results.nc")
    ratio = results["error_ratio"].sel(backend="scaled", property="zp", window="long")
    np.testing.assert_allclose(ratio[0], 1)
    assert ratio[1] > 5
    assert "2 of 2 jobs are already" in avobench("run", "-cd", "o", "out=o")[2]
    (site / "acme_avo.py").write_text(FILES["acme_avo.py"] + "# upgraded")
    assert "previous" in avobench(*arguments)[2]


def test_malformed_metadata_hides_no_other_package(site):
    (site / "garbled-1.0.dist-info").mkdir()
    (site / "garbled-1.0.dist-info/entry_points.txt").write_text("[avobench.backends]\nno equals sign\n")
    assert "scaled" in entry_points("backend")


def test_list_shows_plugins_without_importing_them(site):
    code = "from avobench.experiments.cli import *; main(['list']); assert 'acme_avo' not in sys.modules"
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment)
    assert (done.returncode, done.stderr) == (0, "")
    assert [line.split()[0] for line in done.stdout.splitlines() if "acme_avo:Scaled" in line] == ["scaled"]


def test_installed_faults_scores_and_engines_are_listed_and_run_by_name(avobench):
    listed = [line.split()[0] for line in avobench("list")[1].splitlines() if "acme_avo:Everything" in line]
    assert listed == ["louder", "constant", "acme"]
    keys = ("faults.louder.factor=2", "physics.engine=acme", "physics.engine.factor=3", "score.constant=true")
    assert avobench("run", "backends=[background]", "noise=clean", *keys, *QUICK)[0] == 0
    plain = model_case({"noise": "clean", "realisations": 1, "acquisition.sample_ms": 4}).survey.pp.traces[0]
    np.testing.assert_allclose(xr.load_datatree("o/traces/0000.nc")["gathers/pp"]["traces"], 6 * plain)
    assert (xr.load_dataset("o/results.nc")["constant"].sel(property="zp") == 1).all()


def test_a_plugin_cannot_shadow_a_built_in_backend():
    assert Study().updated({"backends": ["prestack"]}).backends == {"prestack": Prestack()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            ["backends=[broken]"],
            "broken (acme_broken:Backend) cannot be made (RuntimeError: no licence server)",
        ),
        (["backends=[quits]"], "SystemExit"),
        (["backends=[absent]"], "no attribute 'Absent'"),
        (["backends=[not_one]"], "invert(survey)"),
        (["backends=[scalde]"], "Did you mean scaled"),
        (["backends=[scaled]", "backends.scaled.facter=2"], "Did you mean factor"),
        (["backends.scaled.factor=2"], "coupled,scaled]"),
    ],
)
def test_a_broken_or_misspelt_plugin_gets_one_line(avobench, arguments, message):
    code, _, errors = avobench("run", *arguments, *QUICK)
    assert (code, errors.count("\n")) == (2, 1)
    assert message in errors
    assert not Path("o").exists()
