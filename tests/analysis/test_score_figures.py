import numpy as np
import pytest
import xarray as xr
from matplotlib.image import imread
from scipy import stats

from avobench.analysis.report import Plate, save_plate
from avobench.analysis.score_figures import draw_curves
from avobench.analysis.style import sheet
from avobench.analysis.trace_figures import widen_to_show

DRAWS = np.array([0.5, 0.9, 0.7, 0.6, 0.8])


def test_equal_backends_stand_side_by_side_with_students_interval():
    scores = xr.DataArray(DRAWS, dims="realisation").expand_dims(physics=["a", "b"], backend=["one", "two"])
    _, (axes,) = sheet(1, 1, (3, 3))
    draw_curves(axes, scores, "physics", {"one": "red", "two": "blue"}, confidence=True)
    one, two = axes.lines
    assert (one.get_xdata() < two.get_xdata()).all()
    bar = axes.collections[0].get_segments()[0][:, 1]
    np.testing.assert_allclose(bar, stats.ttest_1samp(DRAWS, 0).confidence_interval())


def test_a_sweep_over_the_number_of_draws_keeps_every_point():
    draws = [[0.5, np.nan, np.nan], [0.5, 0.9, 0.7]]
    scores = xr.DataArray(draws, {"realisations": [1, 3], "realisation": range(3)}).expand_dims(
        backend=["one"]
    )
    _, (axes,) = sheet(1, 1, (3, 3))
    draw_curves(axes, scores, "realisations", {"one": "red"})
    np.testing.assert_allclose(axes.lines[0].get_ydata(), [0.5, 0.7])


@pytest.mark.parametrize(("highest", "right"), [(0.5, 1), (1.2, 1.23), (100, 1.5)])
def test_a_panel_widens_for_an_estimate_but_not_for_a_wild_one(highest, right):
    _, (axes,) = sheet(1, 1, (3, 3))
    widen_to_show(axes, np.array([0.4, highest]))
    assert axes.get_xlim() == pytest.approx((0, right))


def test_a_plate_is_laid_out_so_that_its_labels_fit(tmp_path):
    def draw():
        figure, (axes,) = sheet(1, 1, (2, 2))
        axes.set(xlabel="three\nlines\nhigh", ylabel="Depth (m)", ylim=(25000, 10000))
        return figure

    save_plate(Plate("plate", "", draw), tmp_path, ("png", "pdf"))
    image = imread(tmp_path / "plate.png")
    assert image.shape[:2] == (260, 260)
    assert (image[[0, -1]] == 1).all() and (image[:, [0, -1]] == 1).all()
    assert b"FontFile2" in (tmp_path / "plate.pdf").read_bytes()
