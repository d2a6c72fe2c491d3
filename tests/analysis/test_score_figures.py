import json

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_hex
from matplotlib.image import imread
from scipy import stats

from avobench.analysis.report import Plate, save_plate
from avobench.analysis.score_figures import (
    curves_figure,
    draw_curves,
    families_figure,
    heat_maps_figure,
    scores_figure,
    slices,
    tick_labels,
)
from avobench.analysis.style import sheet
from avobench.analysis.trace_figures import widen_to_show
from avobench.geodata.estimate import PROPERTIES

DRAWS = np.array([0.5, 0.9, 0.7, 0.6, 0.8])


def test_equal_backends_stand_side_by_side_with_students_interval():
    scores = xr.DataArray(DRAWS, dims="realisation").expand_dims(physics=["a", "b"], backend=["one", "two"])
    _, (axes,) = sheet(1, 1, (3, 3))
    draw_curves(axes, scores, "physics", {"one": "red", "two": "blue"}, confidence=True)
    one, two = (line for line in axes.lines if line.get_marker() in "os" and len(line.get_xdata()))
    assert (one.get_xdata() < two.get_xdata()).all()
    bar = axes.lines[1].get_ydata()
    np.testing.assert_allclose(bar, stats.ttest_1samp(DRAWS, 0).confidence_interval())


def test_waveform_is_broken_so_that_coupled_shows_under_it():
    names = {"prestack": "red", "joint": "red", "coupled": "green", "waveform": "blue"}
    scores = xr.DataArray(DRAWS, dims="realisation").expand_dims(snr=[1, 2], backend=list(names))
    _, (axes,) = sheet(1, 1, (3, 3))
    draw_curves(axes, scores, "snr", names)
    assert [line.is_dashed() for line in axes.lines if len(line.get_xdata())] == [False, False, True, True]


def test_ticks_are_words_and_ranges():
    assert tick_labels(np.array(["[1,2.5]", "false", "true", "[a,b]"])) == ["1–2.5", "off", "on", "[a,b]"]


def test_each_family_of_backends_has_its_own_column_and_legend():
    names = {"one": "red", "two": "blue", "three": "green"}
    scores = xr.DataArray(DRAWS, dims="realisation").expand_dims(
        snr=[1, 2], backend=list(names), property=list(PROPERTIES), window=["long"]
    )
    results = xr.Dataset({"correlation": scores, "error_ratio": scores}, attrs={"colours": json.dumps(names)})
    figure = families_figure(results, "snr", {"a": ["one", "three"], "b": ["two"]})
    legends = [[text.get_text() for text in panel.get_legend().texts] for panel in figure.axes[-2:]]
    assert legends == [["one", "three"], ["two"]]


def test_a_narrow_figure_gets_the_pixels_of_the_least_width(tmp_path):
    save_plate(Plate("narrow", "", lambda: sheet(1, 1, (2, 1))[0], least_width=11), tmp_path)
    assert imread(tmp_path / "narrow.png").shape[1] >= 1400


def test_each_of_many_labelled_values_has_its_marker():
    scores = xr.DataArray(DRAWS, dims="realisation").expand_dims(
        well=list(map(str, range(40))), backend=["one"]
    )
    _, (axes,) = sheet(1, 1, (3, 3))
    draw_curves(axes, scores, "well", {"one": "red"})
    assert (axes.lines[0].get_marker(), len(axes.lines[0].get_xdata())) == ("o", 40)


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


def results(**swept):
    coords = {**swept, "backend": ["one", "two"], "property": list(PROPERTIES), "window": ["long", "short"]}
    coords["realisation"] = [0, 1, 2]
    values = np.random.default_rng(0).uniform(0.3, 1, (2, *map(len, coords.values())))
    scores = {"correlation": (list(coords), values[0]), "error_ratio": (list(coords), values[1])}
    return xr.Dataset(scores, coords, {"colours": json.dumps({"one": "#ff0000", "two": "#0000ff"})})


def test_bars_are_the_means_in_each_backends_colour():
    scores = results()
    figure = scores_figure(scores)
    panel, wanted = figure.axes[3], scores["error_ratio"].sel(window="short").mean("realisation")
    np.testing.assert_allclose([bars.datavalues for bars in panel.containers], wanted)
    assert [to_hex(bars[0].get_facecolor()) for bars in panel.containers] == ["#ff0000", "#0000ff"]
    assert (panel.get_title(), panel.get_xticklabels()[0].get_text()) == ("short window", "Vp/Vs")
    assert [text.get_text() for text in figure.legends[0].texts] == ["one", "two"]
    assert not any(axes.get_legend() for axes in figure.axes)


def test_curves_are_sorted_by_their_key_with_a_row_for_each_value_of_another():
    scores = results(snr=[8, 2, 4], shift=[1, 0])
    figure = curves_figure(scores, "snr")
    for shift, panel in enumerate(figure.axes[2::4]):
        wanted = scores["error_ratio"].sel(
            backend="two", property="zp", window="long", snr=[2, 4, 8], shift=shift
        )
        np.testing.assert_allclose(panel.lines[1].get_data(), [[2, 4, 8], wanted.mean("realisation")])
        assert (panel.get_xlabel(), panel.get_ylabel()) == ("snr", "Zp error ratio")
        assert (panel.get_title(), panel.get_ylim()) == (f"shift = {shift}", figure.axes[2].get_ylim())
    assert len(figure.axes) == 8


def test_many_values_get_a_panel_each_and_only_seeds_are_averaged():
    scores = results(snr=[2, 4], shift=[0, 1, 2, 3], well=["b", "a"], seed=[0, 1])
    figure = curves_figure(scores, "snr")
    wanted = scores["correlation"].sel(backend="one", property="vp_vs", window="long", shift=3, well="a")
    np.testing.assert_allclose(figure.axes[-1].lines[0].get_ydata(), wanted.mean(["seed", "realisation"]))
    assert (len(figure.axes), figure.axes[-1].get_title()) == (8, "shift = 3\nwell = a")
    assert "Mean over seed" in figure.get_suptitle()


def test_of_too_many_values_the_ends_are_kept_and_the_choice_is_told():
    parts, remark = slices(results(snr=[2, 4], shift=range(9)), ["snr"], 3)
    assert [title for title, _ in parts] == ["shift = 0", "shift = 4", "shift = 8"]
    assert "3 of the 9" in remark


def test_heat_maps_put_each_mean_under_its_labels():
    scores = results(snr=[8, 2, 4], shift=[0, 1])
    panel = heat_maps_figure(scores, "snr", "shift").axes[1]
    wanted = scores["correlation"].sel(backend="two", property="vp_vs", window="long", snr=[2, 4, 8])
    np.testing.assert_allclose(panel.collections[0].get_array(), wanted.mean("realisation").T)
    assert [text.get_text() for text in panel.get_xticklabels()] == ["2", "4", "8"]
    assert (panel.get_title(), panel.get_xlabel(), panel.get_ylabel()) == ("two", "snr", "shift")
