from io import BytesIO

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_hex

from avobench.analysis import make_reference, plot_estimates, plot_gathers
from avobench.analysis.palette import BACKEND_COLOURS, colours_of
from avobench.analysis.trace_figures import logs_figure
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.geodata import Gather, InputError, Wavelet
from avobench.geodata.well import make_logs

TIME = 1 + np.arange(400) / 1000
WAVE = xr.DataArray(np.cos(2 * np.pi * 25 * (TIME - 0.9995)), {"time": TIME})
LOG = xr.Dataset({"zp": 6e6 + 5e5 * WAVE, "zs": 3e6 + 0 * WAVE, "rho": 2300 + 50 * WAVE})
REFERENCE = make_reference(LOG, LOG * 0 + LOG.mean(), target_time=1.2)
LAGS = np.arange(-40, 41) / 1000
WAVELET = Wavelet(LAGS, (1 - 2 * (100 * LAGS) ** 2) * np.exp(-((100 * LAGS) ** 2)))
TRACES = xr.DataArray([0.1, 0.05, -0.02], {"angle": [0, 10, 20]}) * WAVE / WAVE.max()
PP = Gather(TRACES, WAVELET)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def texts(legend):
    return [text.get_text() for text in legend.texts]


def test_wiggles_stand_at_their_angles_with_time_downward():
    ps = Gather(TRACES.assign_coords(time=1.5 * TIME), WAVELET)
    pp_panel, ps_panel = plot_gathers(PP, ps).axes
    np.testing.assert_allclose(pp_panel.lines[1].get_data(), [10 + 5 * WAVE / WAVE.max(), 1000 * TIME])
    assert pp_panel.get_title() == "PP (trace spacing = amplitude 0.1)"
    assert ps_panel.get_ylim() == pytest.approx((1500 * TIME[-1], 1500))
    assert (ps_panel.get_xlabel(), ps_panel.get_ylabel()) == ("Incidence angle (°)", "PS time (ms)")


def test_the_first_of_several_offset_gathers_in_depth_is_drawn_and_named():
    traces = xr.DataArray([1, -1], {"cdp": [17, 18]}) * TRACES.rename(angle="offset", time="depth")
    traces = traces.assign_coords(depth=np.arange(400.0), offset=[0, 100, 200])
    (panel,) = plot_gathers(Gather(traces.where(traces.depth > 9), WAVELET)).axes
    np.testing.assert_allclose(panel.lines[0].get_xdata(), 1000 * traces[0, 0].where(traces.depth > 9))
    assert (panel.get_xlabel(), panel.get_ylabel(), panel.get_ylim()) == ("Offset (m)", "Depth (m)", (399, 0))
    assert panel.get_title().endswith("\ncdp 17")


def test_an_estimate_is_drawn_as_scored_in_display_units_with_its_interval():
    jitter = 1e5 * np.cos(2 * np.pi * 200 * (LOG.time - 0.9995))
    estimate = xr.Dataset({"zp": 6e6 + 2e5 * WAVE + jitter, "zp_std": 1e5 + 0 * WAVE})
    figure = plot_estimates({"joint": estimate}, REFERENCE, properties="zp")
    (panel,) = figure.axes
    log, curve = panel.lines
    np.testing.assert_allclose(log.get_data(), [6 + 0.5 * WAVE, 1000 * TIME])
    np.testing.assert_allclose(curve.get_data(), [6 + 0.2 * WAVE, 1000 * TIME])
    band = panel.collections[0].get_paths()[0].vertices[:, 0]
    assert band.max() - curve.get_xdata().max() == pytest.approx(0.1645, abs=1e-4)
    window = panel.patches[0].get_window_extent().transformed(panel.transData.inverted())
    assert sorted(window.intervaly) == pytest.approx([1163.5, 1236.5])
    assert to_hex(curve.get_color()) == "#d55e00"
    assert panel.yaxis_inverted()
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("Zp (km/s·g/cm³)", "PP time (ms)")
    assert texts(figure.legends[0]) == ["short window", "log", "90% interval"]


def test_panels_run_by_property_then_estimate_and_say_what_is_missing():
    several = LOG * xr.DataArray([1.1, 0.9], dims="realisation")
    axes = plot_estimates({"a": several, "b": LOG[["rho"]]}, REFERENCE, properties=["zs", "rho"]).axes
    assert [panel.get_title() for panel in axes] == ["a\nrealisation 0", "b", "", ""]
    assert [[text.get_text() for text in panel.texts] for panel in axes] == [[], ["not estimated"], [], []]
    np.testing.assert_allclose(axes[0].lines[1].get_xdata(), 3.3)
    np.testing.assert_allclose(axes[3].lines[1].get_xdata(), LOG["rho"] / 1000)


def test_a_new_figure_belongs_to_pyplot_and_no_setting_changes():
    plt.close(plt.figure())
    before = dict(matplotlib.rcParams)
    figure = plot_estimates({"$x_$": LOG}, REFERENCE)
    figure.savefig(BytesIO(), format="pdf")
    assert plt.get_fignums() == [figure.number]
    assert dict(matplotlib.rcParams) == before


def test_given_axes_are_drawn_on_and_the_rest_of_their_figure_is_left_alone():
    figure = plt.figure(figsize=(7, 3))
    axes = figure.subfigures(1, 2)[0].subplots(1, 4)
    assert plot_gathers(PP, ax=axes[0]) is figure
    assert plot_estimates({"$x_$": LOG, "b": LOG}, REFERENCE, ax=axes[1:3]) is figure
    figure.savefig(BytesIO())
    assert [len(panel.lines) for panel in axes] == [3, 2, 2, 0]
    assert texts(axes[1].get_legend()) == ["short window", "log"]
    assert (plt.get_fignums(), figure.legends, *figure.get_size_inches()) == ([figure.number], [], 7, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda ax: plot_gathers(PP, PP, ax=ax), "2 Matplotlib Axes"),
        (lambda ax: plot_gathers(PP, ax=ax.figure), "1 Matplotlib Axes"),
        (lambda ax: plot_gathers(PP, ax), "ps must be of type Gather"),
        (lambda ax: plot_gathers(TRACES), "make_gather"),
        (lambda ax: plot_estimates({"a": LOG}, REFERENCE, ax=[ax, ax]), "1 Matplotlib Axes"),
        (lambda ax: plot_estimates(LOG, REFERENCE), "by name"),
        (lambda ax: plot_estimates({}, REFERENCE), "by name"),
        (lambda ax: plot_estimates({"a": LOG}, LOG), "make_reference"),
        (lambda ax: plot_estimates({"a": LOG / 1000}, REFERENCE), "0.001 times"),
        (lambda ax: plot_estimates({"a": LOG.isel(time=slice(9))}, REFERENCE), "same PP times"),
        (lambda ax: plot_estimates({"a": LOG}, REFERENCE, properties="vpvs"), "Did you mean vp_vs"),
    ],
)
def test_slips_are_named_and_leave_no_empty_figure(call, message):
    _, ax = plt.subplots()
    with pytest.raises(InputError, match=message):
        call(ax)
    assert len(plt.get_fignums()) == 1


def test_every_built_in_backend_has_its_own_colour_and_others_get_spare_ones():
    assert set(BACKENDS) <= set(BACKEND_COLOURS)
    names = [*BACKENDS, "a", "b", "c", "d", "e"]
    assert len(set(colours_of(names).values())) == len(names)


def test_logs_are_drawn_under_their_average_with_depth_downward():
    depth = np.array([100.0, 101, 102])
    logs = make_logs(depth, 30 * depth, np.full(3, 1500.0), 23 * depth)
    vp, _, rho, ratio = logs_figure(logs, "A", 0 * logs + logs.mean()).axes
    np.testing.assert_allclose([line.get_xdata() for line in vp.lines], [[3, 3.03, 3.06], [3.03] * 3])
    np.testing.assert_allclose(ratio.lines[0].get_data(), [[2, 2.02, 2.04], depth])
    assert (rho.get_xlabel(), rho.get_ylim()) == ("ρ (g/cm³)", (102, 100))
