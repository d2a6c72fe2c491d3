from io import BytesIO

import numpy as np
import pytest
import xarray as xr

from avobench.analysis.section_figures import amplitude_spectrum, sections_figure, spectra_figure
from avobench.analysis.style import journal_style

TIME = 0.002 * np.arange(500)
WAVE = xr.DataArray(np.sin(2 * np.pi * 40 * TIME), {"time": TIME})


def test_a_sinusoid_keeps_its_amplitude_through_trends_gaps_and_dead_traces():
    curve = 3 * WAVE + 100 + 50 * WAVE.time
    gapped = curve.where((curve.time > 0.2) & (curve.time != TIME[300]))
    spectrum = amplitude_spectrum(xr.concat([curve, gapped, curve * np.nan], "cdp").T)
    assert float(spectrum.idxmax()) == pytest.approx(40)
    assert float(spectrum.max()) == pytest.approx(3, rel=0.01)
    assert spectrum.sel(frequency=slice(0, 10)).max() < 0.03


def test_spectra_share_one_reference():
    figure = spectra_figure({"log": WAVE, "_weak": WAVE / 10, "dead": WAVE * np.nan}, {"_weak": "red"})
    log, weak, _ = figure.axes[0].lines
    assert [log.get_ydata().max(), weak.get_ydata().max()] == pytest.approx([0, -20])
    assert [text.get_text() for text in figure.legends[0].texts] == ["log", "_weak", "dead"]


@pytest.mark.parametrize("cdps", [[5], [4, 5, 6, 7]])
def test_sections_and_wells_share_one_scale_with_time_downward(cdps):
    log = 6e6 + 1e6 * WAVE
    section = log.expand_dims(cdp=cdps)
    wells = {"$x_$": log.assign_coords(cdp=5), "elsewhere": log.assign_coords(cdp=90)}
    with journal_style():
        figure = sections_figure({"one": section, "two": 2 * section}, "zp", wells)
        figure.savefig(BytesIO())
    panels = figure.axes[:2]
    assert [axes.get_title("left") for axes in panels] == ["one", "two"]
    assert all(axes.yaxis_inverted() for axes in panels)
    limits = [mesh.get_clim() for axes in panels for mesh in (*axes.images, *axes.collections)]
    np.testing.assert_allclose(limits, [(5, 14)] * 4, atol=0.02)
    np.testing.assert_allclose(panels[1].collections[0].get_array().ravel(), log / 1e6)
