"""Exported surveys, and answers to them as files."""

import hashlib
import os
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio
import xarray as xr

from avobench.experiments import export, invert, model_case, run
from avobench.geodata import InputError, InputWarning, load_survey
from avobench.geodata.survey_file import survey_id
from avobench.inversion import Joint
from avobench.inversion.backends.answers import Answers

pytestmark = pytest.mark.usefixtures("no_figures")
BLIND = {"realisations": 2, "acquisition.sample_ms": 2, "registration": "smooth", "trends": "generic"}
BLIND |= {"well": "red_deer", "backends": ["joint"], "faults.ps_gain": 1.125}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    manifest = export(BLIND, out=folder, segy=True)
    return (
        folder,
        {path.stem: Joint().invert(load_survey(path)) for path in folder.glob("surveys/*")},
        manifest,
    )


def netcdf(estimate, stem):
    estimate.to_netcdf(f"{stem}.nc")


def csv(estimate, stem):
    columns = {"TWT (ms)": 1000 * estimate["time"], "Vp (km/s)": estimate["zp"] / estimate["rho"] / 1000}
    pd.DataFrame(
        columns | {"Vs": estimate["zs"] / estimate["rho"], "RHOB (g/cc)": estimate["rho"] / 1000}
    ).to_csv(f"{stem}.csv")


def segy(estimate, stem, groups=(("", ["zp", "zs", "rho"]),)):
    for suffix, names in groups:
        traces = np.float32([estimate[name] for name in names])
        segyio.tools.from_array2D(
            f"{stem}{suffix}.sgy", traces, dt=2000, delrt=round(1000 * estimate["time"].item(0)), format=5
        )


def segy_each(estimate, stem):
    segy(estimate, stem, [(f"_{name}", [name]) for name in ("zp", "zs", "rho")])


def exported_by_another_program(estimate, stem):
    columns = {
        "TWT (ms)": 1000 * estimate["time"],
        "time": estimate["time"],
        "P-Impedance ((m/s)*(g/cc))": estimate["zp"] / 1e3,
        "P-Impedance std": estimate["zp_std"] / 1e3,
        "Vp/Vs": estimate["vp_vs"],
        "P-wave (m/s)": estimate["zp"] / estimate["rho"],
        "LambdaRho (GPa*g/cc)": estimate["lambda_rho"] / 1e12,
    }
    pd.DataFrame(columns).to_csv(f"{stem}.CSV", index=False)


def scored(tmp_path, answers, write=netcdf, keys=None):
    (tmp_path / "a").mkdir(exist_ok=True)
    for name, estimate in answers.items():
        write(estimate, tmp_path / "a" / name)
    return run(BLIND | {"answers.other": tmp_path / "a"} | (keys or {}), out=tmp_path / "o")


@pytest.mark.parametrize("write", [netcdf, csv, segy, segy_each, exported_by_another_program])
def test_answers_in_any_format_score_as_the_backend_that_made_them(exported, tmp_path, write):
    results = scored(tmp_path, exported[1], write)
    np.testing.assert_allclose(*results["error_ratio"].values, rtol=1e-3)
    assert np.isnan(results["seconds"].sel(backend="other"))
    if write in (netcdf, exported_by_another_program):
        np.testing.assert_allclose(*results["coverage"].sel(property="zp").values)


def test_zeros_beyond_the_survey_do_not_ring_into_a_resampled_answer(exported):
    name, estimate = next(iter(exported[1].items()))
    survey = load_survey(exported[0] / f"surveys/{name}.nc")
    time = np.arange(survey.time[0] - 0.0207, survey.time[-1] + 0.02, 0.001)
    inside = (time > survey.time[0] - 0.001) & (time < survey.time[-1] + 0.001)
    level = float(estimate["zp"].mean())
    (folder := exported[0].parent / "padded").mkdir()
    xr.Dataset({"zp": ("time", level * inside)}, {"time": time}).to_netcdf(folder / f"{name}.nc")
    pp, ps = (replace(one, traces=one.traces.expand_dims(realisation=1)) for one in (survey.pp, survey.ps))
    np.testing.assert_allclose(Answers(path=str(folder)).invert(replace(survey, pp=pp, ps=ps))["zp"], level)


def test_a_curve_of_an_unknown_name_is_never_dropped_in_silence(exported, tmp_path):
    answers = {name: one[["zp", "zs"]].rename(zs="shear") for name, one in exported[1].items()}
    assert "shear went unscored" in scored(tmp_path, answers)["warning"].sel(backend="other").item()


def test_an_export_names_neither_the_well_nor_the_faults_and_its_checksums_hold(exported):
    folder, _, manifest = exported
    assert manifest["id"].nunique() == 2
    for file, checksum in zip(manifest["file"], manifest["sha256"], strict=True):
        assert hashlib.sha256((folder / file).read_bytes()).hexdigest() == checksum
    for path in (path for path in folder.rglob("*") if path.is_file()):
        text = path.read_bytes().decode("latin-1") + path.read_bytes()[:3200].decode("cp037")
        assert not any(word in text.lower() for word in ("red_deer", "ps_gain", "vp_vs\0", "realisation"))
    assert len({path.stat().st_mtime for path in folder.glob("surveys/*")}) == 1


def test_the_segy_of_an_export_is_enough_to_invert_it(exported, tmp_path):
    folder, answers, _ = exported
    name = next(iter(answers))
    own = folder / "segy" / name
    keys = {
        f"{m}.{key}": str(own / f"{m}{end}")
        for m in ("pp", "ps")
        for key, end in (("path", ".sgy"), ("wavelet", "_wavelet.txt"))
    }
    keys |= {f"background.{key}": str(own / f"{key}.sgy") for key in ("zp", "zs", "rho")}
    invert(
        keys | {"pp.axis": "angle", "registration.path": str(own / "ps_time.sgy"), "backends": ["joint"]},
        out=tmp_path,
    )
    found = xr.load_dataset(tmp_path / "volumes.nc")["vp_vs"][0].interp(time=answers[name]["time"])
    assert np.corrcoef(found, answers[name]["vp_vs"])[0, 1] > 0.97


@pytest.mark.parametrize(
    "keys", [{"acquisition": "offset"}, {"acquisition": "vsp"}, {"pp.stacks": 3, "registration": "warp"}]
)
def test_any_survey_loads_as_it_was_and_a_small_change_renames_it(tmp_path, keys):
    with pytest.warns(InputWarning, match="not blind"):
        manifest = export(BLIND | keys | {"trends": "well"}, out=tmp_path)
    given = model_case(BLIND | keys | {"trends": "well"}).survey.select({"realisation": 1})
    loaded = load_survey(tmp_path / f"surveys/{survey_id(given)}.nc")
    np.testing.assert_allclose(Joint().invert(loaded)["vp_vs"], Joint().invert(given)["vp_vs"], rtol=1e-6)
    for change in ({"noise.snr": 4.05}, {"registration.shift_ms": 0.2}, {"trends": "generic"}):
        other = model_case(BLIND | keys | {"trends": "well"} | change).survey.select({"realisation": 1})
        assert survey_id(other) not in set(manifest["id"]) or keys.get("registration") == "warp"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda one: one.isel(time=slice(40)), r"\.nc has 40 samples"),
        (lambda one: one.assign(rho=one["rho"].copy(data=one["rho"] / 1000)), "rho is 0.001.* wrong units"),
        (lambda one: one.assign(zp=one["zp"].copy(data=one["zp"] / 0.3048)), "zp is 3.* wrong units"),
        (lambda one: one.expand_dims(cdp=2), "has the shape"),
        (lambda one: one.where(one["time"] < one["time"][-9]), "has gaps"),
        (lambda one: one.assign(zp=one["zp"].where(one["time"] != one["time"][60], -999.25)), "zp has gaps"),
        (lambda one: one.assign(zs=one["zs"].where(one["time"] != one["time"][60], 1e36)), "zs has gaps"),
        (lambda one: one.assign(rho=one["rho"].where(one["time"] < one["time"][-50], 0)), "rho has gaps"),
        (lambda one: one.assign(ai=1.2 * one["zp"]), "zp and ai both stand for zp"),
        (
            lambda one: one.assign(zp_std=one["zp_std"].copy(data=one["zp_std"] / 1e3)),
            "zp_std .* wrong units",
        ),
        (lambda one: one.rename(time="z"), "no time, but a rising z"),
        (lambda one: one.assign_attrs(survey_id="0123"), "of another export"),
        (lambda one: one[["zp"]].rename(zp="answer"), "holds no property"),
    ],
)
@pytest.mark.slow
def test_a_wrong_answer_is_named_and_never_scored(exported, tmp_path, spoil, message):
    results = scored(tmp_path, {name: spoil(one) for name, one in exported[1].items()}).sel(backend="other")
    assert pd.Series(results["status"].item()).str.contains(f"^failed: .*{message}").item(), results[
        "status"
    ].item()
    assert results["rmse"].isnull().all()


def test_missing_and_foreign_answers_are_named_and_a_mended_one_is_scored(exported, tmp_path):
    (first, one), (second, _) = exported[1].items()
    assert f"{second}.nc" in scored(tmp_path, {first: one})["status"].values[1]
    assert "another export" in scored(tmp_path, exported[1], keys={"seed": 1})["status"].values[1]
    good = scored(tmp_path, exported[1])["rmse"].sel(backend="other", property="zp")
    worse = scored(tmp_path, {first: one.assign(zp=one["zp"] * 1.2)})["rmse"].sel(
        backend="other", property="zp"
    )
    assert worse.mean() > 2 * good.mean()
    with pytest.raises(InputError, match="names no folder"):
        run({"answers.x": tmp_path / "absent"})


def test_labels_are_the_scored_log_and_pseudo_wells_make_a_training_set(avobench):
    assert avobench("export", "-m", "well.pseudo=range(3)", "realisations=1", "truth=true", "out=o")[0] == 0
    row = pd.read_csv("o/manifest.csv").set_index("well").loc["anderson, pseudo-well 2"]
    labels = xr.load_dataset(Path("o", row["file"]), group="truth")
    np.testing.assert_array_equal(labels["vp_vs"], model_case({"well.pseudo": 2}).reference.log["vp_vs"])


@pytest.mark.slow
def test_the_leaderboard_is_exported_without_its_own_trends_and_ranks_the_answers(avobench):
    keys = ("experiment=leaderboard_quick", "well=red_deer", "acquisition.sample_ms=4", "backends=[prestack]")
    assert avobench("export", *keys, "out=e")[0] == 0
    Path("a").mkdir()
    surveys = {path.name: load_survey(path) for path in Path("e/surveys").iterdir()}
    assert [one.trends.uncertainty for one in surveys.values()] == [1] * 4
    for name, survey in surveys.items():
        survey.background.drop_vars("depth").to_netcdf(f"a/{name}")
    assert avobench("run", *keys, "answers.lazy=a", "out=o")[0] == 0
    assert pd.read_csv("o/tables/leaderboard.csv", index_col="backend").loc["lazy", "field: error ratio"] == 1


@pytest.mark.parametrize(
    ("keys", "leak"),
    [
        ({}, None),
        ({"well.surround_ms": 0}, "lengths of the traces"),
        ({"registration": "horizon"}, "true reflectors"),
        ({"trends": "well"}, "the log's own"),
    ],
)
def test_each_way_in_which_an_export_is_not_blind_is_named(tmp_path, keys, leak):
    quick = {"realisations": 1, "acquisition.sample_ms": 4, "well.surround_ms": 100}
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        export(BLIND | quick | keys, out=tmp_path)
    assert [leak in str(one.message) for one in caught] == ([True] if leak else [])


@pytest.mark.parametrize("write", [run, partial(export, truth=True)])
def test_an_export_says_when_the_truth_lies_beside_it(tmp_path, write):
    keys = BLIND | {"realisations": 1, "acquisition.sample_ms": 4}
    write(keys, out=tmp_path / "used")
    for out, tells in (("used", True), ("used", True), ("new", False), ("new", False)):
        with pytest.warns(InputWarning, match="not blind") as caught:
            export(keys, out=tmp_path / out)
        assert ("choose another out" in str(caught[0].message)) == tells


def test_repeating_an_export_mends_a_file_that_was_cut_short(tmp_path):
    keys = BLIND | {"realisations": 1, "acquisition.sample_ms": 4, "well.surround_ms": 100}
    first = export(keys, out=tmp_path)
    os.truncate(tmp_path / first["file"][0], 30_000)
    assert export(keys, out=tmp_path).equals(first)
