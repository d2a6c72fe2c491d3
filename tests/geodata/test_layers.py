import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.geodata import InputError, InputWarning, make_layers, make_well, read_well
from avobench.synth import angle_gather, make_earth, ricker
from avobench.synth.bruges_library import bruges

SHALE, SAND = (2400, 1000, 2250), (2300, 1400, 2050)
ROWS = [(200, *SHALE), (15, *SAND), (100, *SHALE)]
rocks = st.builds(
    lambda vp, ratio, rho: (vp, vp / ratio, rho),
    st.floats(2200, 3200),
    st.floats(1.5, 2.6),
    st.floats(1900, 2600),
)


@given(rocks, rocks, st.floats(150, 151))
def test_amplitudes_are_zoeppritzs_at_every_angle(upper, lower, depth):
    earth, angles = make_earth(make_layers([(depth, *upper), (200, *lower)])), [0, 15, 30, 40]
    wavelet = ricker(40, 0.001)
    for mode, element, slowness in (("pp", "PdPu", 1 / upper[0]), ("ps", "PdSu", 1 / upper[1])):
        traces = angle_gather(earth, mode, angles, wavelet, 0.001).traces
        exact = [bruges().reflection.zoeppritz_element(*upper, *lower, one, element).real for one in angles]
        pulse = wavelet.at(traces["time"].values - depth * (1 / upper[0] + slowness))
        np.testing.assert_allclose(traces, np.outer(exact, pulse), atol=2e-4)


@given(st.lists(st.floats(0.01, 300), min_size=2, max_size=6), st.floats(0, 2000))
def test_each_layer_takes_its_own_time(thicknesses, top):
    speeds = 2000 + 300 * np.arange(len(thicknesses))
    rows = [(thickness, vp, vp / 2, 2200) for thickness, vp in zip(thicknesses, speeds, strict=True)]
    time = make_earth(make_layers(rows, top=top)).logs["time"].values
    assert time[0] == pytest.approx(2 * top / 2000, abs=1e-9)
    assert np.ptp(time) == pytest.approx(2 * np.sum(thicknesses / speeds))


def test_rows_may_be_named_or_a_frame_in_any_order_of_columns():
    frame = pd.DataFrame(ROWS, ["cap", "sand", "base"], ["Thickness", "Vp", "Vs", "Density"]).iloc[:, ::-1]
    named = make_layers(dict(zip(frame.index, ROWS, strict=True)))
    assert make_layers(frame).layers == named.layers
    assert [layer.row for layer in named.layers] == ROWS


def test_a_layer_of_no_thickness_reflects_nothing():
    earth = make_earth(make_layers([ROWS[0], (0, *SAND), ROWS[2]]))
    assert abs(angle_gather(earth, "pp", [0, 20], ricker(30, 0.002), 0.002).traces).max() < 1e-12


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ROWS[:1], "at least two layers"),
        ([ROWS[0], SAND], "layer_2 has 3 values"),
        ([ROWS[0], (15, 2.3, 1.4, 2.05)], "Vp outside"),
        ([ROWS[0], (15, 2300, 1400, 2.05)], "density outside"),
        ([ROWS[0], (15, 1400, 2300, 2050)], "Vs too high"),
        ([ROWS[0], (-1, *SAND)], "negative thickness"),
        ([ROWS[0], (np.nan, *SAND)], "layer_2"),
        ("layers.csv", "read_well"),
    ],
)
def test_wrong_rows_are_named(rows, message):
    with pytest.raises(InputError, match=message):
        make_layers(rows)


def test_make_well_warns_of_tops_and_not_of_a_coarse_log():
    with pytest.warns(InputWarning, match="make_layers"):
        make_well([1000, 1200, 1215], *zip(SHALE, SAND, SHALE, strict=True))
    vp = np.random.default_rng(0).uniform(2400, 2600, 80)
    with warnings.catch_warnings(action="error"):
        make_well(1000 + 10 * np.arange(80), vp, vp / 2, vp - 200)


@pytest.mark.parametrize(
    "text",
    [
        "name,thickness,vp,vs,rho\ncap,200,2400,1000,2250\nsand,15,2300,1400,2050\nbase,100,2400,1000,2250\n",
        "top,vp,vs,rho\n1000,2400,1000,2250\n1200,2300,1400,2050\n1215,2400,1000,2250\n",
        "depth,vp,vs,rho\n1000,2400,1000,2250\n1200,2300,1400,2050\n1215,2400,1000,2250\n",
        "Top (m);Base (m);Vp (km/s);Vs (km/s);Density (g/cc)\n"
        "1000;1200;2,4;1;2,25\n1200;1215;2,3;1,4;2,05\n1215;1315;2,4;1;2,25\n",
        "Thickness (ft),Vp (m/s),Vs (m/s),RHOB\n656.168,2400,1000,2.25\n49.2126,2300,1400,2.05\n,2400,1000,2.25\n",
    ],
)
def test_a_table_of_tops_or_thicknesses_is_read_as_layers(tmp_path, text):
    (path := tmp_path / "layers.csv").write_text(text)
    np.testing.assert_allclose([layer.row for layer in read_well(path).layers], ROWS, rtol=1e-5)


def test_a_table_whose_layers_overlap_is_refused(tmp_path):
    (path := tmp_path / "layers.csv").write_text(
        "top,base,vp,vs,rho\n0,120,2400,1000,2250\n100,200,2300,1400,2050\n"
    )
    with pytest.raises(InputError, match=r"layers\.csv: each layer must start"):
        read_well(path)


def test_a_damaged_top_is_named_with_its_line(tmp_path):
    (path := tmp_path / "layers.csv").write_text(
        "top,vp,vs,rho\n0,2400,1000,2250\n#REF!,2300,1400,2050\n300,2400,1000,2250\n"
    )
    with pytest.raises(InputError, match="top is no plain number on line 3"):
        read_well(path)
