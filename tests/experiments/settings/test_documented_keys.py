"""docs/keys.md is what the settings' docstrings give, and has a meaning for every key."""

import re
import runpy
from pathlib import Path

import pytest

from avobench.experiments import Study
from avobench.experiments.cli import hydra_keys
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.experiments.settings.dotted_keys import dotted_keys
from avobench.geodata.settings import settings
from avobench.synth.trace_faults import BUILT_IN_FAULTS

DOCS = Path(__file__).parents[3] / "docs"
WRITER = runpy.run_path(str(DOCS / "write_keys.py"))
PAGE = (DOCS / "keys.md").read_text("utf-8")
ROWS = re.findall(r"^\| (`.*?) \| (.*?) \| (.*) \|$", PAGE, re.MULTILINE)
LISTED = [key for keys, _, _ in ROWS for key in re.findall("`(.*?)`", keys)]


def test_the_page_is_current():
    assert WRITER["page"]() == PAGE, "Run `make keys`."


def test_every_key_has_one_row_with_a_default_and_a_meaning():
    faults = {f"faults.{name}": True for name in BUILT_IN_FAULTS}
    study = Study().updated({"backends": list(BACKENDS), **faults})
    keys = [*dotted_keys(study)]
    keys += [key for name, one in study.backends.items() for key in dotted_keys(one, f"backends.{name}.")]
    assert {WRITER["SPELLINGS"].get(key, key) for key in keys} <= set(LISTED)
    assert len(LISTED) == len(set(LISTED))
    assert all(default and meaning.endswith(".") for _, default, meaning in ROWS)


def test_every_key_of_hydra_that_is_honoured_is_listed():
    honoured = f"{hydra_keys._HONOURED} {hydra_keys._OF_OPTUNA} {hydra_keys._OF_A_LAUNCHER}".split()
    listed = {key.replace("/", ".") for key in LISTED}
    assert {f"hydra.{name}".removesuffix("._target_") for name in honoured} <= listed


def test_a_field_without_a_meaning_stops_the_page():
    @settings
    class Sparse:
        """Two settings.

        Parameters
        ----------
        told
            This one has a meaning.
        """

        told: int = 1
        untold: int = 2

    with pytest.raises(ValueError, match="Sparse lacks untold"):
        WRITER["field_rows"](Sparse(), [""])
