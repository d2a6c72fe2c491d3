import numpy as np
import xarray as xr

from avobench.analysis.depth_figures import conditioning_figure, weights_figure

DEPTH, UNKNOWNS = [500.0, 502, 504, 506], ["zp", "zs"]
VALUES = np.random.default_rng(0).uniform(-1, 1, (4, 2, 3))
ESTIMATE = xr.Dataset(
    {
        "pp_weights": (("depth", "unknown", "pp_trace"), VALUES),
        "ps_weights": (("depth", "unknown", "ps_trace"), 3 * VALUES),
        "resolution": (("depth", "unknown", "true_unknown"), abs(VALUES[..., :2])),
        "condition_number": ("depth", [1.0, 10, 100, 1000]),
    },
    {
        "depth": DEPTH,
        "unknown": UNKNOWNS,
        "true_unknown": UNKNOWNS,
        "pp_trace": ("pp_trace", [0, 10, 20], {"units": "degree"}),
        "ps_trace": ("ps_trace", [0, 100, 200], {"units": "m"}),
    },
)


def test_both_modes_weights_share_one_scale_about_zero():
    pp, ps = weights_figure({"joint": ESTIMATE}).axes[2:4]
    np.testing.assert_allclose(pp.collections[0].get_array(), VALUES[:, 1])
    low, high = pp.collections[0].get_clim()
    assert ps.collections[0].get_clim() == (low, high) == (-high, high)
    assert high > 2
    assert (pp.get_xlabel(), ps.get_xlabel()) == ("Incidence angle (°)", "Offset (m)")
    assert (ps.get_title(), ps.get_ylim()) == ("joint:\nPS for ΔJ/J", (506, 500))


def test_muted_traces_are_not_drawn_as_a_weight_of_zero():
    estimate = ESTIMATE.copy(deep=True)
    estimate["ps_weights"][..., 0] = 0  # normal incidence
    estimate["ps_weights"][0, :, 2] = 0
    panel = weights_figure({"joint": estimate}).axes[1]
    assert np.argwhere(panel.collections[0].get_array().mask).tolist() == [[0, 2]]
    assert max(panel.get_facecolor()[:3]) < 0.7


def test_conditioning_shows_the_diagonal_of_the_unknowns_solved_for():
    number, _, zs, rho = conditioning_figure({"joint": ESTIMATE}, {"joint": "red"}).axes
    np.testing.assert_allclose(number.lines[0].get_data(), [[0, 1, 2, 3], DEPTH])
    np.testing.assert_allclose(zs.lines[0].get_xdata(), abs(VALUES[:, 1, 1]))
    assert not rho.lines
    assert zs.yaxis_inverted()
