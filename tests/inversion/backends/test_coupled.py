from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.analysis import score
from avobench.analysis.scores import time_map_error
from avobench.experiments import model_case
from avobench.geodata import InputError, make_well, read_well
from avobench.geodata.well import make_logs
from avobench.inversion import Coupled, Joint, Prestack, warp
from avobench.inversion.preparation.registration import horizon_map, interval_vp_vs, nearest_extremum
from avobench.synth.strata import Bed, Rock, layered_logs

WRONG_MAP = {"registration__shift_ms": 12, "registration__wobble_ms": 6}


def vp_vs_score(estimate, case, metric="correlation", reduce=np.mean):
    return reduce(score(estimate, case.reference)[metric].sel(property="vp_vs", window="long").values)


def map_error(time_map, case):
    return float(time_map_error(time_map, case.reference).mean())


@pytest.mark.parametrize(
    "keys", [WRONG_MAP, {"registration__shift_ms": -30}, {"background__vp_vs_error": 0.05}]
)
@pytest.mark.slow
def test_coupled_finds_the_map_and_says_how_it_went(case, measure, keys):
    wrong = case(**keys)
    estimate = Coupled().invert(wrong.survey)
    assert map_error(estimate["ps_time"], wrong) < 1
    assert measure(Coupled(), wrong) == pytest.approx(measure(Joint(), case()), abs=0.01)
    assert estimate["converged"].all()
    assert (estimate["iterations"] < 15).all()
    np.testing.assert_allclose(estimate[["pp_misfit", "ps_misfit"]].to_array(), 0.8, atol=0.25)
    assert "warning" not in estimate.attrs


@pytest.mark.slow
def test_coupled_does_not_read_the_maps_detail(case):
    survey = case().survey
    straight = np.polyval(np.polyfit(survey.time, survey.time_map, 1), survey.time)
    blind = Coupled().invert(replace(survey, time_map=survey.time_map.copy(data=straight)))
    np.testing.assert_allclose(blind["vp_vs"], Coupled().invert(survey)["vp_vs"], rtol=0.01)


@pytest.mark.slow
def test_coupled_tracks_a_drift_that_outgrows_its_scan(case, tmp_path):
    logs = layered_logs([Bed(1000, Rock(2400, 2.4, 2250, 0.08))], 3000, seed=1)
    make_logs(*(logs[name].values[::2] for name in ("depth", "vp", "vs", "rho"))).to_dataframe().to_csv(
        tmp_path / "w.csv"
    )
    long = case(well__path=str(tmp_path / "w.csv"), background__vp_vs_error=0.05, realisations=1)
    assert map_error(long.survey.time_map, long) > 50
    assert map_error(Coupled().invert(long.survey)["ps_time"], long) < 2


@pytest.mark.parametrize(
    "fault", [{"faults__ps_noise_only": True}, {"noise__ps_snr": 0.01}, {"registration__shift_ms": 120}]
)
@pytest.mark.slow
def test_coupled_drops_ps_that_holds_nothing(case, measure, fault):
    spoiled = case(realisations=1, **fault)
    estimate = Coupled().invert(spoiled.survey)
    assert estimate["ps_weight"] == 0
    assert estimate["ps_gain"].isnull()
    assert "weight was lowered" in estimate.attrs["warning"]
    assert vp_vs_score(estimate, spoiled) > measure(Prestack(), spoiled) - 0.02


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ({"faults__ps_gain": 0.5}, (0.5, 1, 0, 0)),
        ({"faults__ps_gain": 1000}, (1000, 1, 0, 0)),
        ({"faults__ps_reversed": True}, (1, -1, 0, 0)),
        ({"faults__ps_phase_deg": 45}, (1, 1, 45, 0)),
        ({"faults__ps_phase_deg": -45}, (1, 1, -45, 0)),
        ({"faults__ps_phase_deg": 130, "faults__ps_gain": 2}, (2, -1, -50, 0)),
        ({"faults__splitting_ms": 12}, (1, 1, 0, 12)),
        ({"faults__splitting_ms": 30}, (1, 1, 0, 30)),
    ],
)
@pytest.mark.slow
def test_coupled_calibrates_ps_and_says_so(case, fault, expected):
    spoiled = case(realisations=1, **WRONG_MAP, **fault)
    estimate = Coupled().invert(spoiled.survey)
    gain, polarity, phase, splitting = expected
    assert estimate["ps_gain"].item() == pytest.approx(gain, rel=0.2)
    assert estimate["ps_polarity"] == polarity
    assert estimate["ps_phase_deg"].item() == pytest.approx(phase, abs=15)
    assert estimate["ps_splitting_ms"].item() == pytest.approx(splitting, abs=3)
    assert vp_vs_score(estimate, spoiled) > 0.965
    assert map_error(estimate["ps_time"], spoiled) < 2.5
    assert "was corrected" in estimate.attrs["warning"]


@pytest.mark.parametrize("well", ["kronos_1", "force_16_2-16"])
@pytest.mark.slow
def test_one_arrival_of_a_long_splitting_does_not_pass_for_the_whole(suite_cache, well):
    spoiled = model_case(
        {"well": well, "realisations": 1, "faults.splitting_ms": 30, "registration.shift_ms": 12}
    )
    assert Coupled().invert(spoiled.survey)["ps_splitting_ms"].item() == pytest.approx(30, abs=3)


@pytest.mark.parametrize("bandwidth", [0.8, 1.15])
@pytest.mark.slow
def test_a_wrong_ps_bandwidth_is_found_and_not_taken_for_other_faults(case, bandwidth):
    spoiled = case(realisations=1, faults__ps_bandwidth=bandwidth, **WRONG_MAP)
    estimate = Coupled().invert(spoiled.survey)
    assert estimate["ps_bandwidth"].item() == pytest.approx(bandwidth, abs=0.03)
    assert estimate["ps_splitting_ms"] == 0
    assert vp_vs_score(estimate, spoiled) > 0.96
    assert "times the wavelet's" in estimate.attrs["warning"]


@pytest.mark.slow
def test_the_standard_deviations_of_the_calibration_describe_its_errors(case):
    estimate = Coupled().invert(case(realisations=8, faults__ps_gain=1.6, faults__ps_phase_deg=35).survey)
    for name, true in (("ps_gain", 1.6), ("ps_phase_deg", 35)):
        assert 0.3 < np.sqrt(np.mean(((estimate[name] - true) / estimate[f"{name}_std"]) ** 2)) < 2


def test_a_calibration_of_the_five_released_names_is_applied(case):
    spoiled = case(realisations=1, faults__ps_gain=2, faults__ps_reversed=True)
    given = {"ps_gain": 2, "ps_rotation_deg": 180, "ps_splitting_rate": 0, "ps_slow_share": 0}
    estimate = Coupled().invert(replace(spoiled.survey, calibration=given | {"multiples_share": 0}))
    assert (estimate["ps_gain"] * estimate["ps_polarity"]).item() == pytest.approx(-2)
    assert vp_vs_score(estimate, spoiled) > 0.97


def test_calibration_can_be_turned_off(case):
    estimate = Coupled(calibrate_ps=False).invert(case(realisations=1, faults__ps_reversed=True).survey)
    assert estimate["ps_weight"] < 0.6


@pytest.mark.slow
def test_cdps_share_one_calibration_that_any_part_of_them_can_be_given(case):
    survey = case(realisations=3, faults__ps_gain=2, acquisition__sample_ms=2).survey
    line = replace(
        survey,
        **{
            m: replace(g, traces=g.traces.rename(realisation="cdp"))
            for m, g in (("pp", survey.pp), ("ps", survey.ps))
        },
    )
    whole = Coupled().invert(line)
    assert np.ptp(whole["ps_gain"].values) == 0
    assert whole["ps_gain"][0].item() == pytest.approx(2, rel=0.15)
    part = replace(line.select({"cdp": slice(1, 2)}), calibration=Coupled().calibrate(line))
    np.testing.assert_allclose(Coupled().invert(part)["vp_vs"][0], whole["vp_vs"][1], rtol=1e-6)


def test_a_smooth_background_does_not_leave_an_end_on_the_wrong_cycle(case):
    """On this draw, PP alone puts the top of the window 16 ms late, and a plain descent ends 33 ms late."""
    smooth = case(background__high_cut=(1, 2), seed=1, realisations=1)
    assert map_error(Coupled().invert(smooth.survey)["ps_time"], smooth) < 2
    smoother = case(background__high_cut=(0.5, 1), realisations=1)
    assert "a cycle off" in Coupled().invert(smoother.survey).attrs["warning"]


@pytest.mark.slow
def test_erratic_density_at_the_top_does_not_shift_vp_vs(shared):
    logs = read_well(shared / "wells/pharos_1.las", top=4471, base=4920).logs
    depth, rho = logs["depth"].values, logs["rho"].values
    washed_out = np.interp(
        depth, depth[0] + 2.5 * np.arange(9), np.random.default_rng(2).uniform(1050, 1500, 9)
    )
    well = make_well(depth, logs["vp"], logs["vs"], np.where(depth < depth[0] + 15, washed_out, rho))
    erratic = model_case({"well": well, "realisations": 6, "seed": 3})
    assert vp_vs_score(Coupled().invert(erratic.survey), erratic, "error_ratio", np.max) < 0.8


@pytest.mark.parametrize("snr", [4, np.inf])
@pytest.mark.slow
def test_coupled_leaves_a_right_background_alone_where_vp_vs_hardly_varies(case, measure, tmp_path, snr):
    logs = case().well.logs
    logs = logs.assign(vs=logs["vp"] / 1.76 * (logs["vs"] / logs["vs"].mean()) ** 0.03)
    logs.to_dataframe().to_csv(tmp_path / "w.csv")
    steady = case(well__path=str(tmp_path / "w.csv"), noise__snr=snr, realisations=4)
    assert measure(Coupled(), steady, "error_ratio") < 1.05


@pytest.mark.slow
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
@pytest.mark.slow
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
@pytest.mark.slow
def test_accuracy_on_real_wells_from_a_wrong_map(four_wells, measure, backend, keys, target):
    assert np.mean([measure(backend, well) for well in four_wells(**WRONG_MAP, **keys)]) >= target
