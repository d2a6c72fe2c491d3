"""The field report's maps and sections, from volumes whose values say where they are."""

import json
import shutil
import tracemalloc
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from avobench.analysis.style import journal_style
from avobench.experiments import report
from avobench.experiments.field.volume_plates import misfit_plates, section_plates, slice_plates
from avobench.experiments.running.products import INVERT_PRODUCTS
from avobench.geodata.netcdf import write_netcdf

TIME = 0.5 + 0.004 * np.arange(50)
HIGH_CUT = (80, 110)


def cube(inlines=range(10, 20, 2), crosslines=range(200, 207)):
    """Return volumes on a grid turned by 37°, whose Zp is the crossline number and whose density is the time."""
    inline, crossline = (grid.ravel() for grid in np.meshgrid(inlines, crosslines, indexing="ij"))
    places = {
        "inline": inline,
        "crossline": crossline,
        "x": 4e5 + 20.0 * crossline - 15 * inline,
        "y": 6e6 + 15.0 * crossline + 20 * inline,
    }
    on_both = ("cdp", "time")
    return xr.Dataset(
        {
            "zp": (on_both, np.outer(1e6 * crossline, np.ones(TIME.size))),
            "rho": (on_both, np.outer(np.ones(inline.size), 1e3 * TIME)),
            "pp_misfit": ("cdp", 1.0 * inline),
            "ps_misfit": ("cdp", np.nan * inline),
            "horizon_time": (("cdp", "horizon"), np.c_[0.51 + 0 * inline, 0.55 + inline / 1000]),
        },
        {"cdp": 1 + np.arange(inline.size), "time": TIME, "horizon": ["Top", "$x_$"]}
        | {key: ("cdp", values) for key, values in places.items()},
        {"backend": "prestack"},
    )


def well(name, cdp, path=None):
    curves = {"zp": ("time", np.full(TIME.size, 2e8)), "rho": ("time", 1e3 * TIME)}
    log = xr.Dataset(curves, {"time": TIME}, {"name": name, "cdp": cdp, "short_window": [0.56, 0.58]})
    return (
        log if path is None else log.assign_coords(path_cdp=("time", np.repeat(path, TIME.size // len(path))))
    )


def drawn(plates):
    with journal_style():
        return plates[0].draw()


def test_an_inline_and_a_crossline_run_through_each_well():
    wells = [well("A", 9), well("B", 19, [17, 18, 19, 20, 999])]
    panels = drawn(section_plates(cube(), wells, HIGH_CUT, 8)).axes[:4]
    assert [axes.get_title("left") for axes in panels] == [
        "Inline 12, through A",
        "Crossline 201, through A",
        "Inline 14, through B",
        "Crossline 204, through B",
    ]
    assert [axes.get_xlabel() for axes in panels[2:]] == ["Crossline", "Inline"]
    assert [axes.get_xlim() for axes in panels[2:]] == [(199.5, 206.5), (9, 19)]
    np.testing.assert_allclose(panels[2].images[0].get_array()[0], range(200, 207))
    np.testing.assert_allclose(panels[3].images[0].get_array(), 204)
    assert all(axes.yaxis_inverted() and len(axes.collections) == 1 for axes in panels)
    strip = np.asarray(panels[2].collections[0].get_coordinates())[..., 0].mean(axis=1)
    assert strip[[0, -1]] == pytest.approx([201.5, 205.5], abs=0.3)


def test_a_slice_follows_the_horizon_at_the_target_and_lies_on_the_coordinates():
    volumes = cube()
    figure = drawn(slice_plates(volumes, [well("$y_$", 9)]))
    figure.savefig(BytesIO())
    assert figure.get_suptitle().endswith("below $x_$")
    axes = figure.axes[1]
    image = axes.images[0]
    np.testing.assert_allclose(image.get_array()[:, 0], 0.555 + np.arange(10, 20, 2) / 1000)
    place = [float(volumes[key].sel(cdp=9)) / 1000 for key in ("x", "y")]
    assert (image.get_transform() - axes.transData).transform((201, 12)) == pytest.approx(place, abs=1e-6)
    assert axes.lines[0].get_xydata()[0] == pytest.approx(place, abs=1e-6)
    assert (axes.get_aspect(), axes.texts[0].get_text()) == (1, "$y_$")
    assert "10 ms below 570 ms" in slice_plates(volumes.drop_dims("horizon"), [well("A", 9)])[0].caption


@pytest.mark.parametrize("nothing", [0, np.nan])
def test_a_map_without_coordinates_is_on_the_grid_and_prefers_the_residual(nothing):
    volumes = cube()
    volumes = volumes.assign_coords(x=nothing * volumes["x"], y=nothing * volumes["y"])
    axes, bar = drawn(misfit_plates(volumes.assign(pp_residual=volumes["pp_misfit"] / 100), [])).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Crossline", "Inline")
    assert bar.get_xlabel() == "PP misfit (residual / data)"
    np.testing.assert_allclose(axes.images[0].get_array()[:, 0], np.arange(10, 20, 2) / 100)


@pytest.mark.parametrize(
    ("volumes", "title", "label"),
    [
        (cube(inlines=[12]), "Inline 12", "Crossline"),
        (cube(crosslines=[201]), "Crossline 201", "Inline"),
        (cube(inlines=[12]).drop_vars(["inline", "crossline"]), "prestack", "CDP"),
    ],
)
def test_a_single_line_has_a_section_and_a_curve_of_misfit(volumes, title, label):
    wells = [well("A", 2)]
    axes = drawn(section_plates(volumes, wells, HIGH_CUT, 8)).axes[0]
    assert (axes.get_title("left"), axes.get_xlabel(), len(axes.collections)) == (title, label, 1)
    axes = drawn(misfit_plates(volumes, wells)).axes[0]
    assert (axes.get_xlabel(), [line.get_label() for line in axes.lines]) == (label, ["PP"])
    assert not slice_plates(volumes, wells)


def test_one_cdp_has_no_map_or_section():
    one, wells = cube([12], [201]), [well("A", 1)]
    assert not [
        *misfit_plates(one, wells),
        *slice_plates(one, wells),
        *section_plates(one, wells, HIGH_CUT, 8),
    ]


def test_no_volume_is_read_whole(tmp_path):
    whole = cube(range(100), range(150)).reindex(time=0.5 + 0.004 * np.arange(200), method="nearest")
    whole.drop_vars("rho").to_netcdf(tmp_path / "volumes.nc")
    with xr.open_dataset(tmp_path / "volumes.nc") as volumes:
        tracemalloc.start()
        plates = [*slice_plates(volumes, []), *section_plates(volumes, [], HIGH_CUT, 8)]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert len(plates) == 2
    assert peak < whole["zp"].nbytes / 4


@pytest.mark.usefixtures("no_figures")
def test_a_survey_without_wells_keeps_its_warnings_and_lists_its_figures(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "stored/version_1/invert", tmp_path / "copy")
    results = xr.load_dataset(folder / "results.nc").isel(well=slice(0)).drop_encoding()
    write_netcdf(folder / "results.nc", results.assign_attrs(notes=json.dumps(["3 CDPs are dead."])))
    root = xr.Dataset(attrs={"input_notes": "[]"})
    write_netcdf(folder / "wells.nc", xr.DataTree.from_dict({"/": root, "ties": xr.Dataset()}))
    write_netcdf(folder / "volumes.nc", cube())
    report(folder)
    page = (folder / "report.html").read_text()
    assert "3 CDPs are dead." in page
    assert "Well tie" not in page
    figures = sorted(folder.glob("figures/*"))
    assert [path.stem for path in figures] == ["misfit", "section_rho", "section_zp", "slice"]
    assert all(any(path.match(pattern) for pattern in INVERT_PRODUCTS) for path in figures)
