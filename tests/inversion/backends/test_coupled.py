from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.analysis.scores import time_map_error
from avobench.geodata import InputError
from avobench.geodata.well import make_logs
from avobench.inversion import Coupled, Joint, Prestack, warp
from avobench.inversion.batches.from_survey import batches
from avobench.inversion.linear.model_space import CosineBasis
from avobench.inversion.linear.noise import estimate_noise
from avobench.inversion.nonlinear.forward import LayerModel, Observation
from avobench.inversion.preparation.registration import horizon_map, interval_vp_vs, nearest_extremum
from avobench.synth.strata import Bed, Rock, layered_logs

WRONG_MAP = {"registration__shift_ms": 12, "registration__wobble_ms": 6}


def map_error(time_map, case):
    return float(time_map_error(time_map, case.reference).mean())


@pytest.mark.parametrize("index", [0, 1], ids=["pp", "ps"])
def test_the_jacobian_matches_finite_differences(case, index):
    batch = next(batches(case().survey, ("pp", "ps")))[1].single(0)
    basis = CosineBasis.covering(batch, oversampling=2)
    model, recording = LayerModel(basis, batch.background_at(basis.layer_times)), batch.recordings[index]
    rows = Observation.of(batch, recording, estimate_noise(recording, None, 4), basis)
    random = np.random.default_rng(0)
    unknowns = np.append(
        2e-3 * random.standard_normal(3 * basis.size), batch.own_time("ps", np.array(basis.start))
    )
    jacobian = rows.jacobian(model, unknowns)
    for nudge in 1e-7 * np.vstack(
        [random.standard_normal((3, unknowns.size)), np.eye(unknowns.size)[[basis.size, -1]]]
    ):
        difference = (rows.residual(model, unknowns - nudge) - rows.residual(model, unknowns + nudge)) / 2
        np.testing.assert_allclose(jacobian @ nudge, difference, atol=1e-5 * np.abs(difference).max() + 1e-14)


@pytest.mark.parametrize(
    "keys", [WRONG_MAP, {"registration__shift_ms": -30}, {"background__vp_vs_error": 0.05}]
)
def test_coupled_finds_the_map_and_says_how_it_went(case, measure, keys):
    wrong = case(**keys)
    estimate = Coupled().invert(wrong.survey)
    assert map_error(estimate["ps_time"], wrong) < 1
    assert measure(Coupled(), wrong) == pytest.approx(measure(Joint(), case()), abs=0.01)
    assert estimate["converged"].all()
    assert (estimate["iterations"] < 15).all()
    np.testing.assert_allclose(estimate[["pp_misfit", "ps_misfit"]].to_array(), 0.8, atol=0.25)
    assert "warning" not in estimate.attrs


def test_coupled_does_not_read_the_maps_detail(case):
    survey = case().survey
    straight = np.polyval(np.polyfit(survey.time, survey.time_map, 1), survey.time)
    blind = Coupled().invert(replace(survey, time_map=survey.time_map.copy(data=straight)))
    np.testing.assert_allclose(blind["vp_vs"], Coupled().invert(survey)["vp_vs"], rtol=0.01)


def test_coupled_tracks_a_drift_that_outgrows_its_scan(case, tmp_path):
    logs = layered_logs([Bed(1000, Rock(2400, 2.4, 2250, 0.08))], 3000, seed=1)
    make_logs(*(logs[name].values[::2] for name in ("depth", "vp", "vs", "rho"))).to_dataframe().to_csv(
        tmp_path / "w.csv"
    )
    long = case(well__path=str(tmp_path / "w.csv"), background__vp_vs_error=0.05, realisations=1)
    assert map_error(long.survey.time_map, long) > 50
    assert map_error(Coupled().invert(long.survey)["ps_time"], long) < 2


@pytest.mark.parametrize(
    "fault",
    [
        {"faults__ps_reversed": True},
        {"faults__ps_noise_only": True},
        {"faults__splitting_ms": 30},
        {"noise__ps_snr": 0.01},
    ],
)
def test_coupled_lowers_the_weight_of_ps_that_does_not_fit(case, measure, fault):
    estimate = Coupled().invert(case(**fault).survey)
    assert (estimate["ps_weight"] < 0.6).all()
    assert "weight was lowered" in estimate.attrs["warning"]
    assert measure(Coupled(), case(**fault)) > measure(Prestack(), case(**fault)) - 0.03


@pytest.mark.parametrize("snr", [4, np.inf])
def test_coupled_leaves_a_right_background_alone_where_vp_vs_hardly_varies(case, measure, tmp_path, snr):
    logs = case().well.logs
    logs = logs.assign(vs=logs["vp"] / 1.76 * (logs["vs"] / logs["vs"].mean()) ** 0.03)
    logs.to_dataframe().to_csv(tmp_path / "w.csv")
    steady = case(well__path=str(tmp_path / "w.csv"), noise__snr=snr, realisations=4)
    assert measure(Coupled(), steady, "error_ratio") < 1.05


def test_windows_without_reflections_do_not_lead_the_map_astray(case):
    """The logs lie at the end of 1.2 s of noise."""
    modelled = case(realisations=1)
    survey, random = modelled.survey, np.random.default_rng(1)
    time = np.arange(-1200, survey.time.size) / 1000 + survey.time[0]

    def padded(gather, samples):
        noise = 1e-3 * random.standard_normal((1, 7, samples))
        times = gather.samples[0] + np.arange(-samples, gather.samples.size) / 1000
        traces = xr.DataArray(
            np.concatenate([noise, gather.traces], axis=2),
            {"angle": gather.positions, "time": times},
            gather.traces.dims,
        )
        return replace(gather, traces=traces)

    background = survey.background.reindex(time=time, method="nearest")
    time_map = survey.time_map.reindex(time=time, method="nearest")
    time_map += (
        np.minimum(time - survey.time[0], 0) * float(1 + background["zp"][0] / background["zs"][0]) / 2
    )
    long = replace(
        survey,
        pp=padded(survey.pp, 1200),
        ps=padded(survey.ps, 2200),
        background=background,
        time_map=time_map,
    )
    for fitted in (Coupled().invert(long), warp(long)):
        assert map_error(fitted["ps_time"].isel(time=slice(1200, None)), modelled) < 3


def test_coupled_admits_when_it_is_cut_short(case):
    assert "did not converge" in Coupled(iterations=1).invert(case().survey).attrs["warning"]


def test_the_warp_repairs_a_wrong_map_within_physical_strain(case):
    wrong = case(**WRONG_MAP)
    warped = warp(wrong.survey)
    assert map_error(warped["ps_time"], wrong) < 2
    assert abs(warped["vp_vs"] - wrong.reference.background["vp_vs"]).mean() < 0.1
    assert warp(case(faults__ps_noise_only=True).survey)["vp_vs"].min() > 1.3


def test_the_warp_does_not_stall_on_any_noise_draw(case):
    wrong = case(registration__shift_ms=30, registration__wobble_ms=6, realisations=6)
    assert time_map_error(warp(wrong.survey)["ps_time"], wrong.reference).max() < 2


def test_horizons_give_andersons_interval_vp_vs():
    depth = np.array([0.0, 500, 1500])
    pp, ps = 2 * depth / 2500, depth / 2500 + np.r_[0, np.cumsum(np.diff(depth) / [1000, 1250])]
    np.testing.assert_allclose(interval_vp_vs(pp, ps), [2.5, 2])
    time = np.linspace(0, 1.4, 15)
    np.testing.assert_allclose(
        horizon_map(pp, ps, time, np.full(15, 3.0))[[2, 4, 12, 14]], [0.35, 0.7, 1.9, 2.3]
    )


def test_picks_snap_between_samples_to_the_nearest_peak_or_trough():
    time = np.arange(0, 1, 0.004)
    snapped = nearest_extremum(np.cos(20 * np.pi * (time - 0.301)), time, np.array([0.31, 0.34]))
    np.testing.assert_allclose(snapped, [0.301, 0.351], atol=1e-4)


def test_pick_errors_grow_the_maps_error_and_draw_a_warning(case):
    errors = [
        case(registration="horizon", registration__snap=False, registration__pick_error_ms=ms)
        for ms in (0, 5, 40)
    ]
    sizes = [map_error(picked.survey.time_map, picked) for picked in errors]
    assert sizes[0] < sizes[1] < sizes[2]
    assert not errors[0].warnings
    assert "unphysical" in errors[2].warnings[0]


def test_users_picks_are_taken_as_given_and_checked(case):
    picked = case(registration="horizon", registration__picks_ms=((550, 1060), (800, 1470)))
    assert picked.survey.time_map.sel(time=0.675, method="nearest").values == pytest.approx(1.265)
    with pytest.raises(InputError, match="cross"):
        case(registration="horizon", registration__picks_ms=((550, 1500), (800, 1470)))


def test_registration_can_correct_the_backgrounds_vp_vs(case, measure):
    keys = {"registration": "warp", "background__vp_vs_error": 0.08}
    constrained = measure(Prestack(), case(background__registration_weight=1, **keys), "error_ratio")
    assert constrained < 0.7 * measure(Prestack(), case(**keys), "error_ratio")


@pytest.mark.parametrize("backend", [Prestack(), Joint(), Coupled()])
def test_coverage_on_real_wells(four_wells, measure, backend):
    assert 0.85 <= np.mean([measure(backend, well, "coverage") for well in four_wells()]) <= 0.95


@pytest.mark.parametrize(
    ("backend", "keys", "target"),
    [
        (Coupled(), {"noise__snr": np.inf}, 0.99),
        (Coupled(), {}, 0.965),
        (Coupled(), {"noise__snr": 2}, 0.94),
        (Joint(), {"registration": "warp"}, 0.95),
    ],
)
def test_accuracy_on_real_wells_from_a_wrong_map(four_wells, measure, backend, keys, target):
    assert np.mean([measure(backend, well) for well in four_wells(**WRONG_MAP, **keys)]) >= target
