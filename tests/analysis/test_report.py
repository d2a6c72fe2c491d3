import matplotlib
import seaborn as sns

from avobench.analysis.report import Plate, save_plate
from avobench.analysis.style import journal_style, sheet


def test_the_style_leaves_the_callers_own_alone():
    before = matplotlib.rcParams.copy()
    with journal_style():
        assert sns.color_palette().as_hex() == sns.color_palette("colorblind").as_hex()
    assert all(matplotlib.rcParams[key] == before[key] for key in before if key != "backend")


def test_logarithmic_axes_have_plain_labels(tmp_path):
    with journal_style():
        figure, (axes,) = sheet(1, 1, (4, 3))
    axes.set(xscale="log", yscale="log", xlim=(0.1, 100), ylim=(2, 4))
    save_plate(Plate("plate", "", lambda: figure), tmp_path)
    assert {"0.1", "1", "10", "100"} <= {label.get_text() for label in axes.get_xticklabels()}
    assert {"2", "3", "4"} <= {label.get_text() for label in axes.get_yticklabels(minor=True)}
