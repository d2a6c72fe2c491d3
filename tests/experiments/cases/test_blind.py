"""A buried interval, and the routes by which a survey could give its answer away."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import correlate

from avobench.analysis import score
from avobench.experiments import Study, model_case, run
from avobench.experiments.papers.definition import load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.settings.drawn_keys import drawn_values
from avobench.geodata import InputError, make_estimate, make_well
from avobench.inversion import Joint, JointWarped, MapOnly, Prestack, PyLopsJoint
from avobench.synth.filters import apply_response, cosine_frequencies, high_cut, high_cut_response


def layered_well(seed=0, top=1500.0, length=400.0, bed=8):
    depth = np.arange(top, top + length, 1.0)
    white = np.random.default_rng(seed).normal(size=(3, depth.size + bed - 1))
    beds = np.array([np.convolve(row, np.ones(bed) / bed**0.5, "valid") for row in white])
    vp = 3000 * np.exp(0.06 * beds[0])
    vp_vs = 2 * np.exp(0.04 * beds[1] - 0.03 * beds[0])
    return make_well(depth, vp, vp / vp_vs, 2300 * np.exp(0.02 * beds[2]), name=f"well {seed}")


BLIND = {"well": layered_well(), "well.surround_ms": 150, "registration": "smooth", "realisations": 1}
BLIND |= {"acquisition.sample_ms": 2}


def error_ratio(estimate, case):
    return score(estimate, case.reference)["error_ratio"].sel(property="vp_vs", window="long").mean().item()


def test_the_survey_covers_the_surround_and_the_reference_only_the_interval():
    bare, buried = model_case(BLIND | {"well.surround_ms": 0}), model_case(BLIND)
    assert np.ptp(buried.survey.time) == pytest.approx(np.ptp(bare.survey.time) + 0.3, abs=0.005)
    top, base = buried.reference.windows["long"]
    assert top - buried.survey.time[0] == pytest.approx(0.175, abs=0.003)
    assert buried.survey.time[-1] - base == pytest.approx(0.175, abs=0.003)
    assert (
        top - 0.026
        < buried.reference.windows["short"][0]
        < buried.reference.windows["short"][1]
        < base + 0.026
    )
    interval = buried.earth.logs.sel(depth=bare.earth.logs["depth"])
    np.testing.assert_array_equal(interval["vs"], bare.earth.logs["vs"])
    np.testing.assert_allclose(np.diff(interval["ps_time"]), np.diff(bare.earth.logs["ps_time"]))


@pytest.mark.parametrize("source", ["object", "file"])
def test_the_real_log_continues_the_interval_as_far_as_it_is_unbroken(source, tmp_path):
    well = layered_well(length=900)
    table = well.logs.to_dataframe()
    table.loc[1620:1640] = np.nan
    table.to_csv(
        path := tmp_path / "well.csv",
        header=["VP (m/s)", "VS (m/s)", "RHOB (kg/m3)"],
        index_label="DEPTH (m)",
    )
    keys = {"well": well} if source == "object" else {"well.path": str(path)}
    keys |= {"well.top": 1700, "well.base": 2000, "well.surround_ms": 100, "well.backus_length": 0}
    earth = model_case(keys | {"realisations": 1, "acquisition.sample_ms": 4}).earth.logs
    is_real = np.isclose(earth["vp"], well.logs["vp"].reindex(depth=earth["depth"]))
    assert earth["depth"][0] < 1600
    np.testing.assert_array_equal(is_real, earth["depth"] > (0 if source == "object" else 1640))


def test_seeded_rock_is_like_the_interval_but_no_copy_or_mirror_of_it():
    keys = BLIND | {"well.surround_ms": 600, "acquisition.sample_ms": 4}
    earth = model_case(keys).earth.logs
    logs = np.log([earth["vp"], earth["vp"] / earth["vs"], earth["rho"]])
    own = logs[:, (earth["depth"] >= 1500) & (earth["depth"] < 1900)]
    for side in (logs[:, earth["depth"] < 1500], logs[:, earth["depth"] >= 1900]):
        np.testing.assert_allclose(side.mean(axis=1), own.mean(axis=1), atol=0.04)
        np.testing.assert_allclose(side.std(axis=1), own.std(axis=1), rtol=0.3)
        assert np.corrcoef(side)[0, 1] == pytest.approx(np.corrcoef(own)[0, 1], abs=0.2)
        a, b = np.diff(side[0]), np.diff(own[0])
        assert a.std() == pytest.approx(b.std(), rel=0.3)
        for copy in (b, b[::-1]):
            assert np.abs(correlate(a, copy)).max() / (b @ b) < 0.5
    assert model_case(keys).earth.logs.identical(earth)
    assert model_case(keys | {"seed": 1}).earth.logs["vp"][-1] != earth["vp"][-1]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"physics": "full_wave", "physics.qp": 80, "physics.delta": 0.05, "faults.pp_leak": 0.1},
        {"acquisition": "offset"},
        {"acquisition": "offset", "conditioning.to_angles": True},
        {"acquisition": "vsp"},
        {"registration": "horizon", "well.top_time_ms": 1400},
        {"registration": "warp", "conditioning.restore_rms": True},
        {"fluid.gas_saturation": 0.8, "physics.epsilon": 0.1},
    ],
    ids=str,
)
@pytest.mark.slow
def test_every_kind_of_gather_is_cut_from_a_longer_recording_and_can_be_inverted(keys):
    clean, noisy = (model_case(BLIND | keys | {"noise.snr": snr}) for snr in (np.inf, 4))
    for gather in (clean.survey.pp, clean.survey.ps):
        power = (gather.traces**2).mean(["realisation", gather.across]).dropna("time").values
        assert min(power[:15].mean(), power[-15:].mean()) > 0.003 * power.mean()
    assert error_ratio(Joint().invert(noisy.survey), noisy) < 0.95


def test_the_snr_is_that_of_the_scored_interval():
    clean, noisy = (model_case(BLIND | {"noise.snr": snr, "score.edge_ms": 0}) for snr in (np.inf, 4))
    signal, both = (
        case.survey.pp.traces.sel(time=slice(*case.reference.windows["long"])) for case in (clean, noisy)
    )
    assert float(np.sqrt((signal**2).sum() / ((both - signal) ** 2).sum())) == pytest.approx(4, rel=0.01)


def test_a_gas_bed_keeps_its_place_in_a_buried_well():
    case = model_case(BLIND | {"fluid.gas_saturation": 0.8, "fluid.top": 1700, "fluid.thickness": 20})
    times = np.interp([1700, 1720], case.earth.curve("depth"), case.earth.curve("time"))
    np.testing.assert_allclose(case.twin.bed, times, atol=0.004)
    assert case.twin.survey.background.identical(case.survey.background)
    change = abs(case.survey.pp.traces - case.twin.survey.pp.traces).max(["realisation", "angle"])
    assert change.sel(time=slice(None, times[0] - 0.1)).max() < 0.03 * change.max()


def test_a_shallow_well_is_lowered_and_its_depths_still_name_the_same_rock():
    keys = BLIND | {"well": layered_well(top=50), "registration": "horizon", "registration.snap": False}
    case = model_case(keys | {"registration.horizon_depths": [100, 400]})
    assert "deeper than in its well" in case.warnings[0]
    assert case.earth.curve("depth")[0] > 0
    picked = np.interp([100, 400], case.earth.curve("measured_depth"), case.earth.curve("time"))
    error = np.interp(picked, case.survey.time, case.survey.time_map.values[0] - case.reference.ps_time)
    assert np.abs(error).max() < 1e-4
    with pytest.raises(InputError, match="above time zero"):
        model_case(keys | {"well.top_time_ms": 100})


@pytest.mark.parametrize("shift", [0, 25, -150])
def test_axes_depths_and_the_map_follow_from_the_believed_background(shift):
    errors = {"background.vp_vs_error": 0.05, "background.zp_error": 0.05, "background.random_error": 0.03}
    survey = model_case(BLIND | errors | {"registration.shift_ms": shift}).survey
    background, believed = survey.background, survey.time_map.values

    def between(values):
        return (values.values[1:] + values.values[:-1]) / 2

    np.testing.assert_allclose(
        2 * np.diff(believed) / 0.002 - 1, between(background["zp"] / background["zs"])
    )
    np.testing.assert_allclose(
        np.diff(background["depth"]) / 0.001, between(background["zp"] / background["rho"])
    )
    np.testing.assert_allclose(survey.ps.samples[[0, -1]], believed[[0, -1]] + [-0.1, 0.1], atol=0.0021)
    above = survey.overburden
    np.testing.assert_allclose(above["vp"] / above["vs"], 2 * believed[0] / survey.time[0] - 1)


def test_a_map_beyond_any_recording_is_refused():
    with pytest.raises(InputError, match="beyond the recording"):
        model_case(BLIND | {"registration.shift_ms": 1500})


def test_a_smooth_map_is_near_the_true_one():
    case = model_case(BLIND)
    assert 1e-4 < np.abs(case.survey.time_map.values - case.reference.ps_time).max() < 0.003


def test_a_random_error_in_the_background_has_its_size_and_moves_even_the_exact_map():
    keys = {"realisations": 1, "acquisition.sample_ms": 2}
    right, wrong = (model_case(keys | {"background.random_error": size}).survey for size in (0, 0.02))
    error = wrong.log_background - right.log_background
    np.testing.assert_allclose(np.sqrt(np.mean([error[0] ** 2, (error[0] - error[1]) ** 2], axis=1)), 0.02)
    change = (
        np.exp(wrong.log_background[0] - wrong.log_background[1])
        - right.background["zp"] / right.background["zs"]
    )
    drift = (change / 2).cumulative_integrate("time")
    np.testing.assert_allclose(wrong.time_map - right.time_map, drift, atol=1e-9)


def test_a_mute_does_not_show_a_fast_bed():
    well = layered_well()
    fast = xr.where(abs(well.logs["depth"] - 1700) < 3, 1.6, 1)
    well = replace(well, logs=well.logs.assign(vp=well.logs["vp"] * fast, vs=well.logs["vs"] * fast))

    def edges(surround):
        keys = {"well": well, "pp.offsets": [0, 1500], "well.surround_ms": surround}
        return np.count_nonzero(np.diff(np.isnan(model_case(BLIND | keys).survey.pp.traces.values[0, 1])))

    assert edges(0) >= 2
    assert edges(150) <= 1


def slope(survey):
    """Vp/Vs from the map's slope, less what the usual errors add to it."""
    time, logs = survey.time, survey.log_background
    ratio, x = 2 * np.gradient(survey.time_map.values, time) - 1, (time - time[0]) / np.ptp(time)
    terms = np.c_[np.ones_like(x), np.sin(3 * np.pi * x), np.cos(3 * np.pi * x)]
    return ratio - terms @ np.linalg.lstsq(terms, ratio - np.exp(logs[0] - logs[1]))[0]


def lengths(survey):
    mean = 2 * (np.ptp(survey.ps.samples) - 0.198) / (np.ptp(survey.pp.samples) - 0.098) - 1
    return slope(survey) * mean / slope(survey).mean()


def fine_slope(survey):
    extra = np.log(slope(survey)) - (own := survey.log_background[0] - survey.log_background[1])
    return np.exp(own + extra - high_cut(extra, 0.002, survey.trends.cut))


def undone_taper(survey):
    gain = high_cut_response(cosine_frequencies(survey.time.size, 0.002), survey.trends.cut)
    own = survey.log_background[0] - survey.log_background[1]
    return np.exp(apply_response(own, np.where(gain > 0.05, 1 / np.maximum(gain, 0.05), 1)))


def attempts(case):
    """Return the error ratio of each way of doing without the amplitudes."""
    survey, ratios = case.survey, {"map_only": error_ratio(MapOnly().invert(case.survey), case)}
    for guess in (slope, lengths, fine_slope, undone_taper):
        logs = survey.log_background
        logs[1] = logs[0] - np.log(guess(survey).clip(1.2))
        ratios[guess.__name__] = error_ratio(make_estimate(survey, logs), case)
    return ratios


@pytest.mark.parametrize("scenario", ["ideal", "misregistered", "full_wave", "field"])
@pytest.mark.slow
def test_nothing_beats_the_background_without_the_amplitudes(scenario, tmp_path):
    # The physics changes only amplitudes, and would take most of the time.
    keys = {"acquisition.sample_ms": 2, "physics": "primaries", "pp.angles": [0], "ps.angles": [20]}
    study = Evidence(load_experiment("leaderboard"), keys, {}, tmp_path).study(scenario)
    studies = (study.updated({"well": layered_well(seed), "well.surround_ms": 300}) for seed in range(8))
    tried = [attempts(model_case(one)) for one in studies]
    assert min(ratios["map_only"] for ratios in tried) > 0.95
    for name in tried[0]:
        assert np.mean([ratios[name] for ratios in tried]) > 0.97, name


def test_the_same_attempts_read_a_survey_that_is_not_blind():
    keys = {
        "well": layered_well(),
        "realisations": 1,
        "acquisition.sample_ms": 2,
        "registration.shift_ms": 12,
    }
    ratios = attempts(model_case(keys | {"registration.wobble_ms": 6}))
    assert max(ratios["map_only"], ratios["slope"], ratios["lengths"], ratios["fine_slope"]) < 0.6
    biased = model_case(keys | {"background.vp_vs_error": 0.08, "background.zp_error": 0.2})
    scores = score(MapOnly().invert(biased.survey), biased.reference)["error_ratio"].sel(window="long")
    assert scores.sel(property=["vp_vs", "zp"]).max() < 0.5


def test_the_backgrounds_taper_can_be_undone_only_where_the_interval_is_bare():
    def mean_ratio(surround):
        keys = BLIND | {"well.surround_ms": surround}
        cases = (model_case(keys | {"well": layered_well(seed, bed=60)}) for seed in range(5))
        return np.mean([attempts(case)["undone_taper"] for case in cases])

    assert mean_ratio(0) < 0.95 < 1 < mean_ratio(150)


def test_map_only_reads_no_amplitude():
    survey = model_case({"realisations": 1}).survey
    silent = replace(
        survey, **{m: g.with_values(0 * g.traces.values) for m, g in (("pp", survey.pp), ("ps", survey.ps))}
    )
    assert MapOnly().invert(silent).identical(MapOnly().invert(survey))


def test_the_rivals_use_ps():
    right, wrong = (model_case(BLIND | {"registration.shift_ms": shift}) for shift in (0, 14))
    pp_alone = error_ratio(Prestack().invert(right.survey), right)
    assert error_ratio(PyLopsJoint().invert(right.survey), right) < pp_alone
    assert (
        error_ratio(JointWarped().invert(wrong.survey), wrong)
        < pp_alone
        < error_ratio(Joint().invert(wrong.survey), wrong)
    )


def test_pylops_joint_has_the_scale_of_zoeppritz():
    case = model_case(BLIND | {"noise.snr": np.inf, "pp.angles": [0, 1]})
    estimate = PyLopsJoint(snr=20, iterations=200).invert(case.survey)
    band = [np.log(curves["zs"].values.ravel()) for curves in (estimate, case.reference.log)]
    found, true = (high_cut(curve, 0.002, (30, 40)) - high_cut(curve, 0.002, (10, 15)) for curve in band)
    assert found @ true / (true @ true) == pytest.approx(1, abs=0.15)


@given(st.integers(0, 2**40))
def test_a_drawn_value_is_in_a_range_and_ignores_the_other_keys(seed):
    ranges = {"faults.ps_gain": ((0.5, 0.8), (1.25, 2.0)), "noise.snr": ((2.0, 3.0),)}
    values = drawn_values(ranges, seed)
    assert all(any(low <= values[key] <= high for low, high in ranges[key]) for key in ranges)
    assert drawn_values({"noise.snr": ranges["noise.snr"]}, seed) == {"noise.snr": values["noise.snr"]}


def test_faults_are_drawn_for_each_well_and_seed_and_reach_the_survey():
    keys = {
        "drawn.registration.shift_ms": [[-16, -8], [8, 16]],
        "realisations": 1,
        "acquisition.sample_ms": 4,
    }
    cases = [
        model_case(keys | {"well": layered_well(w), "seed": seed}) for w in range(3) for seed in range(3)
    ]
    shifts = [case.drawn["registration.shift_ms"] for case in cases]
    assert len(set(shifts)) == 9
    assert min(shifts) < 0 < max(shifts)
    np.testing.assert_allclose(
        [1000 * (c.survey.time_map.values - c.reference.ps_time)[0] for c in cases], shifts
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drawn.faults.ps_gain": [2, 1]}, "no range"),
        ({"drawn.faults.ps_gain": "wide"}, "no range"),
        ({"drawn.faults.ps_gain": [-1, 1]}, "drawn.faults.ps_gain=-1"),
        ({"drawn.faults.ps_gian": [1, 2]}, "Did you mean"),
        ({"drawn.well.top": [1, 2]}, "cannot be drawn"),
        ({"drawn": 3}, "cannot be drawn"),
    ],
)
def test_a_wrong_range_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Study().updated(keys)


@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_a_drawn_run_is_repeated_from_its_record_and_says_what_the_backends_were_told(avobench):
    keys = ("backends=[prestack]", "realisations=1", "acquisition.sample_ms=4")
    blind = ("well.surround_ms=50", "registration=smooth", "trends=generic", "drawn.noise.snr=[1,3]")
    assert avobench("run", *keys, *blind, "out=a")[0] == avobench("run", "-cd", "a", "out=b")[0] == 0
    xr.testing.assert_equal(*(xr.load_dataset(f"{folder}/results.nc")["rmse"] for folder in "ab"))
    assert "told a smooth time map, generic rock trends" in Path("a/report.html").read_text()
    told = run({"backends": ["background"], "acquisition.sample_ms": 4}, out="c").attrs["told"]
    assert all(words in told for words in ("exact time map", "own rock trends", "half-spaces", "10 draws"))
