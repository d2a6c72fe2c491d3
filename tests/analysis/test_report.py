import subprocess
import sys

import matplotlib
import seaborn as sns

from avobench.analysis import report
from avobench.analysis.report import Plate, save_plate
from avobench.analysis.style import _TYPE, journal_style, sheet


def test_the_style_is_seaborns_theme():
    with matplotlib.rc_context():
        sns.set_theme("paper", "ticks", "colorblind", color_codes=False, rc=_TYPE)
        theirs = matplotlib.rcParams.copy()
    with journal_style():
        differing = {key for key in theirs if key != "backend" and matplotlib.rcParams[key] != theirs[key]}
    assert differing <= {"image.cmap", "axes.prop_cycle"}
    with journal_style():
        assert sns.color_palette().as_hex() == sns.color_palette("colorblind").as_hex()


def test_logarithmic_axes_have_plain_labels(tmp_path):
    with journal_style():
        figure, (axes,) = sheet(1, 1, (4, 3))
    axes.set(xscale="log", yscale="log", xlim=(0.1, 100), ylim=(2, 4))
    save_plate(Plate("plate", "", lambda: figure), tmp_path)
    assert {"0.1", "1", "10", "100"} <= {label.get_text() for label in axes.get_xticklabels()}
    assert {"2", "3", "4"} <= {label.get_text() for label in axes.get_yticklabels(minor=True)}


def test_keeping_the_ticks_changes_no_pixel(tmp_path, monkeypatch):
    def draw():
        figure, axes = sheet(1, 2, (4, 2))
        figure.colorbar(axes[0].imshow([[0, 1], [2, 3000]]))
        return figure

    save_plate(Plate("kept", "", draw), tmp_path)
    monkeypatch.setattr(report, "_keep_ticks", lambda axis: None)
    save_plate(Plate("usual", "", draw), tmp_path)
    assert (tmp_path / "kept.png").read_bytes() == (tmp_path / "usual.png").read_bytes()


# In a process of its own, since one with threads is not forked.
_DRAWING = """
import os
from functools import partial
from pathlib import Path
import pytest
from avobench.analysis.drawing_process import drawing_process
from avobench.analysis.report import Plate, Section, write_report
from avobench.analysis.style import sheet

os.sched_getaffinity, command = lambda _: {0, 1}, os.getpid()

def draw(fault=""):
    if fault == "error":
        raise KeyError(fault)
    if fault == "crash" and os.getpid() != command:
        os._exit(1)
    return sheet(1, 1, (2, 2))[0]

def written(name, second):
    with drawing_process():
        plates = [Plate("one", "", draw), Plate("two", "", second)]
        return write_report(Path(name), "", [Section("", plates=plates)]).read_bytes()

usual = written("usual", draw)
assert "matplotlib" not in os.sys.modules or os.sys.platform != "linux"
assert written("crash", partial(draw, "crash")) == written("unpicklable", lambda: draw()) == usual
with pytest.raises(KeyError):
    written("error", partial(draw, "error"))
with pytest.raises(ChildProcessError):
    os.waitpid(-1, 0)
"""


def test_the_command_draws_whatever_the_drawing_process_cannot(tmp_path):
    subprocess.run([sys.executable, "-c", _DRAWING], check=True, cwd=tmp_path)
