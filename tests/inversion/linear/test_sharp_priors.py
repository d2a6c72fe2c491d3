from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.geodata import UnsuitableError
from avobench.inversion import Coupled, Joint, Prestack, PyLops, TwoStep
from avobench.inversion.linear.equations import NormalEquations
from avobench.inversion.linear.lateral import solve_lateral
from avobench.synth.resampling import resample


def as_line(survey):
    """Realisations of one earth are a flat line."""
    return replace(
        survey,
        **{
            m: replace(g, traces=g.traces.rename(realisation="cdp"))
            for m, g in (("pp", survey.pp), ("ps", survey.ps))
        },
    )


def error(estimate, case):
    return float((estimate["vp_vs"] - case.reference.log["vp_vs"]).isel(time=slice(25, -25)).std())


@pytest.mark.parametrize("backend", [Prestack, Joint])
def test_the_blocky_prior_cuts_the_error_on_blocks(case, measure, backend):
    blocks = case(well="blocky", realisations=4)
    assert measure(backend(blockiness=1), blocks, "rmse") < 0.75 * measure(backend(), blocks, "rmse")


def test_the_blocky_prior_does_not_shrink_the_edges_of_vp_vs(case):
    blocks = case(well="blocky", realisations=4)
    truth = blocks.reference.log["vp_vs"] - blocks.survey.background["zp"] / blocks.survey.background["zs"]
    missed = blocks.reference.log["vp_vs"] - Prestack(blockiness=1).invert(blocks.survey)["vp_vs"]
    assert (missed * truth).mean() / (truth**2).mean() < 0.2


def test_the_blocky_prior_shares_its_edges(case):
    estimate = Prestack(blockiness=1).invert(case(well="blocky").survey)
    jumps = abs(np.log(estimate[["zp", "zs"]]).diff("time"))
    assert xr.corr(jumps["zp"], jumps["zs"]) > 0.8


def test_lateral_kriging_is_the_joint_gaussian_solve():
    random = np.random.default_rng(0)
    matrix, data = random.standard_normal((7, 5)), random.standard_normal((3, 7))
    correlation = np.exp(-np.abs(np.subtract.outer([0, -1, 1], [0, -1, 1])) / 4)
    unknowns, root = solve_lateral(NormalEquations(np.arange(3), matrix, data), correlation)
    covariance = np.linalg.inv(
        np.kron(np.eye(3), matrix.T @ matrix) + np.kron(np.linalg.inv(correlation), np.eye(5))
    )
    np.testing.assert_allclose(unknowns, (covariance @ (data @ matrix).ravel())[:5])
    np.testing.assert_allclose(np.linalg.inv(root @ root.T), covariance[:5, :5])


def test_continuity_follows_dipping_horizons(case):
    noisy = case(noise__snr=2, realisations=7)
    flat = as_line(noisy.survey)
    dips = 0.004 * (np.arange(7) - 3)
    dipping = [
        resample(traces, flat.pp.samples, flat.pp.samples - dip)
        for traces, dip in zip(flat.pp.traces.values, dips, strict=True)
    ]
    survey = replace(flat, pp=flat.pp.with_values(np.array(dipping)))
    guided = replace(survey, horizons=xr.DataArray([0.7 + dips], dims=("horizon", "cdp")))
    alone, ignoring, following = (
        error(backend.invert(data).isel(cdp=3), noisy)
        for backend, data in (
            (Prestack(), survey),
            (Prestack(continuity_cdps=10), survey),
            (Prestack(continuity_cdps=10), guided),
        )
    )
    assert following < 0.9 * min(alone, ignoring)


def test_continuity_keeps_a_sharp_lateral_edge(case):
    left, right = (as_line(case(realisations=4, **keys).survey) for keys in ({}, {"well__seed": 1}))
    samples = min(left.pp.samples.size, right.pp.samples.size)
    traces = xr.concat([side.pp.traces[..., :samples] for side in (left, right)], "cdp", join="override")
    survey = replace(left, ps=None, pp=replace(left.pp, traces=traces.assign_coords(cdp=np.arange(8))))
    steps = [
        backend.invert(survey)["zp"].diff("cdp").std("time").values
        for backend in (Prestack(), Prestack(continuity_cdps=10))
    ]
    assert steps[1][3] == pytest.approx(steps[0][3], rel=0.2)
    assert steps[1][0] < steps[0][0]


def test_priors_that_do_not_fit_say_why(case):
    with pytest.raises(UnsuitableError, match="line or a volume"):
        Prestack(continuity_cdps=5).invert(case().survey)
    with pytest.raises(UnsuitableError, match="only one"):
        Prestack(continuity_cdps=5, blockiness=1).invert(case().survey)
    with pytest.raises(UnsuitableError, match="Q"):
        PyLops(qp=50).invert(case().survey)


@pytest.mark.parametrize("backend", [TwoStep, Prestack, Joint, Coupled])
@pytest.mark.slow
def test_a_backend_told_q_undoes_attenuation(case, measure, backend):
    off = {"physics__transmission": False, "physics__multiples": False, "physics__conversions": False}
    lossy = case(
        physics="full_wave",
        physics__qp=60,
        physics__qs=40,
        noise__snr=10,
        well__top=600,
        well__base=930,
        **off,
    )
    assert measure(backend(qp=60, qs=40), lossy, "rmse", "zp") < 0.75 * measure(
        backend(), lossy, "rmse", "zp"
    )
