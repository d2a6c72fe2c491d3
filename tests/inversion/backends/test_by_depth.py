from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from avobench.analysis.attributes import attribute_correlations, log_attributes
from avobench.geodata import UnsuitableError
from avobench.geodata.well import make_logs
from avobench.inversion import Joint, Prestack, StackJoint, StackPP, StackPS, SvdJoint, SvdPP, SvdPS, TwoStep
from avobench.inversion.by_depth.settings import function_at
from avobench.inversion.by_depth.solve import damped_inverse
from avobench.inversion.preparation.conditioning import partial_stacks, trace_amplitudes
from avobench.synth.resampling import resample


def line(survey, cdps=(1, 2, 3)):
    """The first realisation at several CDPs."""
    one = survey.select({"realisation": 0})
    return replace(
        one,
        **{
            m: replace(g, traces=g.traces.expand_dims(cdp=list(cdps)))
            for m, g in (("pp", one.pp), ("ps", one.ps))
        },
    )


@given(st.integers(0, 1000), st.floats(0, 0.2))
def test_damped_svd_is_ridge_regression(seed, damping):
    design = np.random.default_rng(seed).standard_normal((1, 9, 3))
    inverse, g = damped_inverse(design, damping), design[0]
    ridge = np.linalg.solve(g.T @ g + (damping * np.linalg.norm(g, 2)) ** 2 * np.eye(3), g.T)
    np.testing.assert_allclose(inverse.weights[0], ridge, atol=1e-10)
    np.testing.assert_allclose(inverse.resolution[0], ridge @ g, atol=1e-10)
    assert inverse.condition_number[0] == pytest.approx(np.linalg.cond(g))


def test_the_weights_are_the_papers_and_a_least_squares_solve(case):
    survey = case().survey
    estimate = StackJoint(pp_density_term=False).invert(survey).sel(depth=700, method="nearest")
    background = survey.background
    g = np.interp(estimate["depth"], background["depth"], background["zs"] / background["zp"])
    theta = np.radians(survey.pp.positions)
    phi = np.arcsin(g * np.sin(theta))
    shared = 2 * np.sin(phi) ** 2 - 2 * g * np.cos(theta) * np.cos(phi)
    a, b = (1 + np.tan(theta) ** 2) / 2, -4 * g**2 * np.sin(theta) ** 2
    c, d = -np.tan(phi) / (10 * g) * (1 + shared), np.tan(phi) / g * shared
    ii, jj, ij = np.sum(a**2 + c**2), np.sum(b**2 + d**2), np.sum(a * b + c * d)
    printed = np.array([np.r_[a * jj - b * ij, c * jj - d * ij], np.r_[b * ii - a * ij, d * ii - c * ij]])
    ours = np.hstack([estimate["pp_weights"], estimate["ps_weights"]])
    np.testing.assert_allclose(ours, printed / (ii * jj - ij**2), atol=2e-3)
    np.testing.assert_allclose(
        ours, np.linalg.lstsq(np.c_[np.r_[a, c], np.r_[b, d]], np.eye(14))[0], atol=2e-3
    )


def test_blimp_restores_the_low_frequencies(case):
    modelled = case(well="blocky", noise__snr=np.inf)
    estimate = StackJoint().invert(modelled.survey)
    error = {
        name: float(abs(estimate[name] / modelled.reference.log["zp"] - 1).mean())
        for name in ("zp", "zp_before_blimp")
    }
    assert error["zp"] < 0.015 < 0.1 < error["zp_before_blimp"]


def test_blimp_can_take_its_scale_from_the_trends(case):
    survey = case().survey
    loud = replace(survey, pp=survey.pp.with_values(survey.pp.traces.values * 50))
    backend = StackPP(blimp_scale="trends")
    np.testing.assert_allclose(backend.invert(loud)["zp"], backend.invert(survey)["zp"])


@pytest.mark.parametrize("keys", [{}, {"base": 750}])
def test_the_scale_from_the_trends_is_true_for_a_narrow_band_and_for_part_of_the_log(case, keys):
    survey = case(noise__snr=np.inf, pp__frequencies=(5, 10, 25, 35)).survey
    true, matched = (
        np.log(StackPP(blimp_scale=scale, **keys).invert(survey)["zp"] / survey.background["zp"]).std()
        for scale in ("wavelet", "trends")
    )
    assert float(matched / true) == pytest.approx(1, abs=0.25)


def test_a_known_wavelet_phase_is_removed(case, measure):
    rotated = measure(
        StackJoint(), case(pp__phase_deg=60, ps__phase_deg=-90, noise__snr=np.inf), "error_ratio"
    )
    assert rotated == pytest.approx(measure(StackJoint(), case(noise__snr=np.inf), "error_ratio"), abs=0.05)


def test_reversed_ps_flips_j_and_leaves_i(case):
    survey = case(noise__snr=np.inf).survey
    flipped = replace(survey, ps=survey.ps.with_values(-survey.ps.traces.values))
    right, wrong = StackJoint().invert(survey), StackJoint().invert(flipped)
    assert xr.corr(right["delta_zp"], wrong["delta_zp"]) > 0.9
    assert xr.corr(right["delta_zs"], wrong["delta_zs"]) < -0.9


def test_ps_alone_is_nearly_singular_but_finite(case):
    estimate = StackPS().invert(case(noise__snr=0.5).survey)
    assert np.isfinite(estimate["vp_vs"]).all()
    assert (
        estimate["condition_number"].median()
        > 10 * StackJoint().invert(case().survey)["condition_number"].median()
    )
    assert "singular" in estimate.attrs["warning"]
    assert "zp" not in SvdPS().invert(case().survey)


def test_damping_trades_resolution_for_noise(case, measure):
    survey = case().survey
    free, damped = (
        SvdPP(damping=share).invert(survey).sel(depth=700, method="nearest") for share in (0, 0.1)
    )
    np.testing.assert_allclose(free["resolution"], np.eye(3), atol=1e-8)
    assert damped["resolution"][2, 2] < 0.5
    assert measure(SvdJoint(damping=0.1), case(), "rmse", "rho") < measure(
        SvdJoint(damping=0), case(), "rmse", "rho"
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"pp__axis": "offset"},
        {"acquisition__geometry": "vsp"},
        {"pp__axis": "offset", "pp__stacks": 5, "ps__stacks": 3},
    ],
)
@pytest.mark.parametrize("backend", [StackJoint(), SvdJoint(), TwoStep(), Prestack(), Joint()])
@pytest.mark.slow
def test_backends_run_on_offset_gathers(case, measure, keys, backend):
    assert measure(backend, case(noise__snr=20, **keys), "error_ratio", "zs") < 0.7


@pytest.mark.parametrize("backend", [StackJoint(), Joint()])
def test_gathers_in_depth_give_the_same_answer(case, backend):
    survey = case(noise__snr=np.inf).survey
    depth = np.arange(481.0, 1009)

    def in_depth(gather, own_time):
        values = resample(
            gather.traces.values, gather.samples, np.interp(depth, survey.background["depth"], own_time)
        )
        return replace(
            gather,
            traces=xr.DataArray(
                values, {"angle": gather.positions, "depth": depth}, ("realisation", "angle", "depth")
            ),
        )

    converted = replace(survey, pp=in_depth(survey.pp, survey.time), ps=in_depth(survey.ps, survey.time_map))
    ratio = backend.invert(converted)["zs"] / backend.invert(survey)["zs"].values
    assert ratio[:, 40:-40].std() < 0.015


def test_partial_stacks_carry_their_mean_offset(case):
    gather = case(pp__offsets=(0, 100, 200, 400)).survey.pp
    stacks = partial_stacks(gather, 2)
    assert stacks.positions.tolist() == [50, 300]
    np.testing.assert_allclose(stacks.traces[:, 1], gather.traces[:, 2:].mean("offset"))


def test_wide_angles_and_depths_outside_the_range_get_no_weight(case):
    estimate = StackJoint(max_angle=20, top=700, base=850, depth_step=2).invert(case().survey)
    assert estimate["depth"].values[[0, 1, -1]].tolist() == [700, 702, 850]
    assert (estimate["pp_weights"].sel(pp_trace=[25, 30]) == 0).all()
    with pytest.raises(UnsuitableError, match="top=2000"):
        StackJoint(top=2000, base=2100).invert(case().survey)


def test_functions_are_interpolated_between_cdps():
    picks = ((10, 0, 2000), (10, 1000, 3000), (20, 500, 4000))
    np.testing.assert_allclose(function_at(picks, 15, np.array([0, 1000, 2000])), [3000, 3500, 3500])


def test_velocities_and_amplitudes_vary_with_cdp(case):
    survey = line(case(pp__axis="offset").survey)
    weights = StackPP(vp=((1, 0, 2500), (3, 0, 1500), (3, 1000, 3500))).invert(survey)["pp_weights"]
    straight = StackPP(vp=((1, 0, 2500),)).invert(survey)["pp_weights"]
    np.testing.assert_allclose(weights.sel(cdp=1), straight.sel(cdp=3))
    assert not np.allclose(weights.sel(cdp=3), straight.sel(cdp=3), atol=0.05)
    for measure in ("rms", "mean_absolute"):
        backend = StackPP(pp_amplitudes=((1, 0, 0.01), (3, 0, 0.03)), amplitude_measure=measure)
        amplitudes = trace_amplitudes(backend.scaled(survey).pp, measure=measure)
        np.testing.assert_allclose(amplitudes.sel(offset=0), [0.01, 0.02, 0.03])
        changes = backend.invert(survey)["delta_zp"]
        np.testing.assert_allclose(changes.sel(cdp=3), 3 * changes.sel(cdp=1), atol=1e-12)


def test_flattening_moves_each_mode_to_the_datum(case):
    """PS is 8 m shallow. Picking the horizon on each mode aligns them, and a deeper pick lifts the output."""
    right = StackJoint().invert(line(case().survey))["delta_zs"].sel(cdp=1)
    backend = StackJoint(pp_horizon=((1, 800), (3, 820)), ps_horizon=((1, 792), (3, 812)), datum=800)
    flat = backend.invert(line(case(registration__shift_depth=8).survey))["delta_zs"]
    inside = slice(520, 960)
    assert xr.corr(flat.sel(cdp=1, depth=inside), right) > 0.99
    assert xr.corr(flat.sel(cdp=3, depth=inside), right.assign_coords(depth=right["depth"] - 20)) > 0.99


@pytest.mark.parametrize("backend", [StackJoint(scan_shifts=True), SvdJoint(scan_shifts=True)])
def test_a_planted_shift_comes_back(case, backend):
    estimate = backend.invert(case(registration__shift_depth=8).survey)
    assert estimate["delta_lambda_mu"].dims == ("realisation", "shift", "depth")
    assert estimate["shift"].values[[0, -1]].tolist() == [-20, 20]
    np.testing.assert_allclose(estimate["best_shift"], 8, atol=1)


def test_restoring_rms_cures_equalisation(case, measure):
    def error(**keys):
        return measure(StackJoint(), case(noise__snr=10, **keys), "error_ratio", "zs")

    cured = error(faults__equalise=True, conditioning__restore_rms=True, conditioning__rms_depths=(500, 780))
    assert cured < 1.2 * error()
    assert cured < 0.9 * error(faults__equalise=True)


@pytest.mark.parametrize("correction", [-45, "well"])
def test_phase_correction_undoes_a_rotation(case, correction):
    cured = case(
        noise__snr=np.inf,
        faults__pp_phase_deg=45,
        faults__ps_phase_deg=45,
        conditioning__phase_deg=correction,
    )
    assert xr.corr(cured.survey.ps.traces, case(noise__snr=np.inf).survey.ps.traces) > 0.995


def test_log_attributes_are_the_fractional_changes():
    depth = np.arange(0, 100, 0.1) + 0.05
    upper, lower = np.array([3000, 1500, 2300]), np.array([3006, 1498, 2302])
    peak = log_attributes(make_logs(depth, *np.where(depth[:, None] < 50, upper, lower).T), 4).sel(depth=50)
    vp, vs, rho = np.array([upper, lower], float).T
    for name, values in (
        ("zp", vp * rho),
        ("zs", vs * rho),
        ("lambda_rho", rho**2 * (vp**2 - 2 * vs**2)),
        ("lambda_mu", (vp / vs) ** 2 - 2),
    ):
        assert peak[f"delta_{name}"] == pytest.approx(np.diff(np.log(values))[0], rel=1e-3)


def test_attributes_match_the_logs_in_the_same_band(case):
    modelled = case(noise__snr=np.inf, ps__frequencies=(5, 10, 80, 110))
    estimate = StackJoint(bandwidth="common").invert(modelled.survey)
    matches = attribute_correlations(estimate, log_attributes(modelled.earth.logs, 2, (5, 10, 80, 110)))
    assert matches[["delta_zp", "delta_zs"]].to_array().min() > 0.85


def test_accuracy_on_real_wells(four_wells, measure):
    def error(backend, name):
        return np.mean([measure(backend, well, "error_ratio", name) for well in four_wells(noise__snr=2)])

    assert error(StackJoint(), "zp") <= min(0.35, error(StackPS(), "zp"))
    assert error(StackJoint(), "zs") <= min(0.5, error(StackPP(), "zs"))
    assert error(SvdJoint(), "zs") <= 0.65
