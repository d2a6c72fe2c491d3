import warnings
from pathlib import Path

import pytest

from avobench.experiments import run
from avobench.experiments.console import input_warnings_to
from avobench.geodata import InputWarning

pytestmark = [pytest.mark.usefixtures("no_figures"), pytest.mark.filterwarnings("always")]
IN_RADIANS = ("pp.angles=[0,0.25,0.5]", "backends=[background]", "realisations=1", "out=o")
DOUBTFUL = """
import warnings
from avobench.geodata import InputWarning

class Doubtful:
    def invert(self, survey):
        warnings.warn("The gather looks muted.", InputWarning)
        return survey.background[["zp", "zs"]]
"""


def test_a_warning_about_the_input_is_one_plain_line_and_reaches_the_report(avobench):
    code, output, errors = avobench("run", "-m", "seed=0,1", *IN_RADIANS)
    (line,) = (line for line in (errors + output).splitlines() if "radians" in line)
    assert (code, line.startswith("Warning: "), "InputWarning" in errors) == (0, True, False)
    assert line in errors
    assert "looks like radians" in Path("o/report.html").read_text()
    assert line in avobench("report", "o")[1]


def test_a_backends_warning_is_shown_once(avobench):
    Path("doubtful.py").write_text(DOUBTFUL)
    own = ("backends=[mine]", "backends.mine._target_=doubtful.py:Doubtful")
    _, output, errors = avobench("run", "-m", "seed=0,1", *own, "realisations=1", "out=o")
    assert [line for line in (errors + output).splitlines() if "muted" in line] == [
        "Warning: The gather looks muted."
    ]


def test_a_python_call_warns_as_usual(tmp_path):
    with pytest.warns(InputWarning, match="radians"):
        run({"pp.angles": [0, 0.25, 0.5], "backends": ["background"], "realisations": 1}, out=tmp_path)


def test_other_warnings_pass():
    lines = []
    with pytest.warns(FutureWarning), input_warnings_to(lines.append):
        warnings.warn("soon", FutureWarning, stacklevel=1)
    assert not lines
