import numpy as np
import pytest
import xarray as xr

from avobench.analysis import attribute_correlations, log_attributes
from avobench.geodata import make_well
from avobench.geodata.errors import InputError, InputWarning

DEPTH = np.arange(1000.0, 1200)
WELL = make_well(DEPTH, 3000 + 100 * np.sin(DEPTH / 7), 1500 + 90 * np.cos(DEPTH / 5), 2300 + 0 * DEPTH)
LOGS = WELL.logs
ATTRIBUTES = log_attributes(LOGS, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((WELL, 4), r"well\.logs"),
        ((LOGS.drop_vars("vs"), 4), "all of vp, vs and rho"),
        ((LOGS / 1000, 4), "km/s"),
        ((LOGS.rename(vp="vs", vs="vp"), 4), "not below Vp"),
        ((LOGS.where(LOGS.depth != 1100), 4), "NaN"),
        ((LOGS.sortby("depth", ascending=False), 4), "must rise"),
        ((LOGS, 0), "averaging"),
        ((LOGS, 150), "averaging"),
        ((LOGS, 4, (10, 80)), "four increasing"),
        ((LOGS, 4, (80, 110, 5, 10)), "four increasing"),
        ((LOGS, 4, (0.005, 0.01, 0.08, 0.11)), "in Hz"),
    ],
)
def test_slips_in_the_logs_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        log_attributes(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ATTRIBUTES, LOGS), "log_attributes"),
        ((LOGS, ATTRIBUTES), "StackJoint"),
        ((ATTRIBUTES, ATTRIBUTES.expand_dims(realisation=2)), "estimate first"),
        ((ATTRIBUTES.drop_isel(depth=50), ATTRIBUTES), "evenly"),
        ((ATTRIBUTES, ATTRIBUTES, -5), "edge"),
    ],
)
def test_slips_in_a_comparison_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        attribute_correlations(*arguments)


def test_depths_that_do_not_overlap_give_nan_and_a_warning():
    with pytest.warns(InputWarning, match="both in m"):
        correlations = attribute_correlations(
            ATTRIBUTES.assign_coords(depth=ATTRIBUTES.depth * 3.28), ATTRIBUTES
        )
    assert correlations.to_dataarray().isnull().all()


def test_depth_need_not_be_the_last_dimension():
    estimate = ATTRIBUTES * xr.DataArray([2, -1], dims="cdp")
    np.testing.assert_allclose(attribute_correlations(estimate, ATTRIBUTES)["delta_zs"], [1, -1])
