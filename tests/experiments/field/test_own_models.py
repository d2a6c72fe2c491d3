"""`invert` with the user's background, time map and wavelets, on part of a survey, with its further volumes."""

import json
from dataclasses import replace

import numpy as np
import pytest
import segyio
import xarray as xr

from avobench.analysis import summary
from avobench.experiments import Study, invert, model_case, tie
from avobench.experiments.cli.arguments import key_of, parse
from avobench.experiments.field.inputs import open_and_tie
from avobench.experiments.field.outputs import distinct_warnings
from avobench.experiments.field.plan import make_plan
from avobench.experiments.field.wavelets import write_wavelets
from avobench.geodata import Gather, InputError
from avobench.geodata.segy.gather_writer import write_gather
from avobench.inversion.preparation.generic_trends import generic_trends
from avobench.inversion.well_tie.without_wells import untied
from avobench.synth import angle_gather, ricker
from avobench.synth.resampling import resample

AREA = {"area.inlines": [104, 105], "area.crosslines": [2006, 2008]}
CDPS = [51, 52, 53, 66, 67, 68]
LOGGED = slice(0.52, 0.93)
pytestmark = pytest.mark.usefixtures("no_figures")


def read_segy(path):
    """Return (cdp, angle, time) traces with their coordinates, as segyio reads them."""
    with segyio.open(path, ignore_geometry=True) as file:
        angles = np.unique(file.attributes(37)[:])
        places = {"inline": 189, "crossline": 193, "x": 181, "y": 185, "cdp": 21}
        coords = {
            name: ("cdp", file.attributes(byte)[:][:: angles.size] / (100 if name in "xy" else 1))
            for name, byte in places.items()
        }
        values = file.trace.raw[:].reshape(-1, angles.size, file.samples.size)
        coords |= {"angle": angles, "time": file.samples / 1000}
    return xr.DataArray(values, coords, ("cdp", "angle", "time"))


def write_segy(path, traces):
    write_gather(path, Gather(traces.transpose("cdp", "angle", "time"), ricker(30, 0.002)), [])
    return str(path)


def model(dipping, name):
    return read_segy(dipping[0] / f"models/{name}.sgy")


def error(dipping, volumes, name="vp_vs"):
    """Return the RMS relative error over the logged times."""
    truth = dipping[2][name].sel(cdp=volumes["cdp"].values, time=LOGGED)
    return float(np.sqrt(np.mean((volumes[name].interp(time=truth["time"]).values / truth.values - 1) ** 2)))


def notes(results):
    return " ".join(json.loads(results.attrs["notes"]))


@pytest.mark.slow
def test_no_well_is_needed(dipping, own, with_ps, run, tmp_path):
    results = invert(with_ps, out=tmp_path / "joint")
    assert results.sizes["well"] == len(summary(results)) == 0
    assert "trends are generic" in notes(results)
    assert "PS time" not in notes(results)
    joint = xr.load_dataset(tmp_path / "joint/volumes.nc")
    smooth, prestack = run(own, {"backends": ["background"]})[0], run(own)[0]
    assert error(dipping, joint) < 0.9 * error(dipping, prestack) < 0.8 * error(dipping, smooth)
    np.testing.assert_allclose(smooth["zp"], model(dipping, "zp").sel(cdp=CDPS)[:, 0], rtol=1e-6)
    used = read_segy(tmp_path / "joint/ps_time.sgy")
    np.testing.assert_allclose(used, model(dipping, "ps_time").sel(cdp=CDPS), atol=0.01)
    assert "PS time is a guess" in notes(run(with_ps, {"registration.path": None})[1])


@pytest.mark.parametrize(
    ("names", "factors"),
    [
        (("zp", "zs"), (1e-3, 1e-3)),
        (("zp", "zs"), (1e-6, 1e-3)),
        (("zp", "zs"), (1e-3 / 0.3048, 1e-3)),
        (("vp", "vs"), (1, 1)),
        (("vp", "vs"), (1e-3, 1e-3)),
    ],
)
@pytest.mark.slow
def test_a_coarse_background_in_any_unit(dipping, own, run, tmp_path, names, factors):
    zp, zs, rho = (model(dipping, name) for name in ("zp", "zs", "rho"))
    curves = [zp / rho, zs / rho] if names[0] == "vp" else [zp, zs]
    coarse = xr.Dataset({name: one * factors[0] for name, one in zip(names, curves, strict=True)})
    coarse = coarse.assign(rho=rho * factors[1]).isel(time=slice(None, None, 4))
    coarse = coarse.isel(cdp=(coarse["inline"] % 2 == 1) & (coarse["crossline"] % 2 == 1))
    cube = (
        coarse.squeeze("angle", drop=True)
        .drop_vars(["x", "y"])
        .set_index(cdp=["inline", "crossline"])
        .unstack()
    )
    cube.assign_coords(time=1000 * cube["time"]).rename(time="twt", inline="iline").to_netcdf(
        tmp_path / "all.nc"
    )
    unset = {"background.zp": None, "background.zs": None, "backends": ["background"]}
    as_netcdf = {f"background.{name}": str(tmp_path / "all.nc") for name in coarse}
    as_segy = {
        f"background.{name}": write_segy(tmp_path / f"{name}.sgy", one) for name, one in coarse.items()
    }
    for keys in (as_netcdf, as_segy):
        volumes = run(own, unset | keys)[0]
        for name, truth in (("zp", zp), ("zs", zs), ("rho", rho)):
            np.testing.assert_allclose(volumes[name], truth.sel(cdp=CDPS)[:, 0], rtol=0.02)


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        (
            "background.zs",
            lambda v: v.isel(cdp=v["inline"] < 104),
            "does not cover the seismic at inline 104",
        ),
        ("background.zp", lambda v: v.sel(time=slice(0.6, 2)), "spans 600 to"),
        (
            "background.rho",
            lambda v: v.where((v["cdp"] != 67) | (abs(v["time"] - 0.7) > 1e-4), -999),
            "700 ms",
        ),
        ("background.zs", lambda v: 2.5 * v, "Vp/Vs of"),
        ("registration.path", lambda v: v.copy(data=v.values[..., ::-1]), "does not rise"),
    ],
)
def test_a_bad_volume_is_refused_by_name_before_any_work(dipping, with_ps, tmp_path, key, change, message):
    path = write_segy(tmp_path / "bad.sgy", change(read_segy(with_ps[key])))
    with pytest.raises(InputError, match=f"{key}=.*bad.sgy.*{message}"):
        invert(with_ps | {key: path}, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"background.rho": None}, "give background.zp, background.zs and background.rho"),
        ({"pp.wavelet": "estimate"}, "needs a well"),
        ({"area.inlines": [1, 5]}, "holds nothing of pp.path"),
        ({"registration.applied": True}, "registration.path does not apply"),
        ({"backends": ["two_step"], "write.uncertainty": True}, "gives no standard deviations"),
    ],
)
def test_keys_that_cannot_be_met_are_refused(with_ps, tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        invert(with_ps | keys, out=tmp_path)


def test_a_volume_of_vp_vs_is_anchored_by_a_well(dipping, with_ps, run, tmp_path):
    ps_time = model(dipping, "ps_time") / 1000
    path = write_segy(tmp_path / "vp_vs.sgy", 2 * ps_time.differentiate("time") - 1)
    well = {key: value for key, value in dipping[1]["wells"]["A"].items() if key != "top_ps_time_ms"}
    volumes = run(with_ps, {"registration.path": path, "wells": {"A": well}})[0]
    assert np.abs(volumes["ps_time"].values - ps_time.sel(cdp=CDPS)[:, 0].values).max() < 0.002


def test_ps_that_is_already_in_pp_time(dipping, own, with_ps, run, tmp_path):
    ps, ps_time = read_segy(with_ps["ps.path"]), model(dipping, "ps_time")[:, 0] / 1000
    squeezed = [
        resample(one.values, ps["time"].values, at.values) for one, at in zip(ps, ps_time, strict=True)
    ]
    path = write_segy(tmp_path / "ps.sgy", read_segy(own["pp.path"]).copy(data=squeezed))
    keys = {
        "ps.path": path,
        "registration.path": None,
        "registration.applied": True,
        "ps.wavelet": "estimate",
    }
    keys["wells"] = {"A": dipping[1]["wells"]["A"]}
    volumes, results, _ = run(with_ps, keys)
    assert error(dipping, volumes) < 0.9 * error(dipping, run(own)[0])
    assert "registration.applied" not in notes(results)
    with pytest.raises(InputError, match="these PS traces are in PP time"):
        run(with_ps, keys | {"backends": ["coupled"]})


def test_an_area_gives_the_answer_of_the_whole_and_outside_wells_serve(dipping, run):
    keys = dipping[1] | {"ps": {}, "ps_horizons": None}
    part, results, folder = run(keys, AREA, {"compute.chunk_cdps": 4})
    larger = run(keys, {"area.cdps": [50, 70]})[0]
    assert part["cdp"].values.tolist() == read_segy(folder / "zp.sgy")["cdp"].values.tolist() == CDPS
    np.testing.assert_allclose(part["zs"], larger["zs"].sel(cdp=CDPS), rtol=1e-4)
    assert results["status"].sel(well="A", backend="prestack") == "skipped: its logs lie outside the area"
    assert "Not blind: A, B" in notes(results)


def test_beyond_a_window_between_horizons_the_output_is_the_background(dipping, own, run):
    top, base = dipping[1]["horizons"][1:3]
    volumes, _, folder = run(own, {"area.top": top, "area.base": base, "area.margin_ms": 20})
    with xr.open_dataset(folder / "wells.nc") as root:
        assert all(name in root.attrs["input_notes"] for name in ("viking_pp", "rex_coal_pp", "time_ms"))
    picks, time = volumes["horizon_time"], volumes["time"]
    inside = ((time >= picks[:, 0] - 0.02) & (time <= picks[:, 1] + 0.02)).transpose("cdp", "time").values
    change = np.abs(volumes["zp"].values / model(dipping, "zp").sel(cdp=CDPS)[:, 0].values - 1)
    assert change[~inside].max() < 1e-6 < 0.02 < change[inside].mean()
    assert np.array_equal(np.isfinite(volumes["zp_std"]), inside)
    with pytest.raises(InputError, match=r"lies below area\.base"):
        run(own, {"area.top": base, "area.base": top})


@pytest.mark.parametrize(("backend", "factor"), [("joint", 1), ("coupled", 2)])
@pytest.mark.slow
def test_further_volumes(dipping, with_ps, run, tmp_path, backend, factor):
    ps = write_segy(tmp_path / "ps.sgy", -factor * read_segy(with_ps["ps.path"]))
    keys = {"ps.path": ps, "ps.polarity": "reversed", "backends": [backend], "area.cdps": [51, 52]}
    volumes, _, folder = run(
        with_ps, keys, {"write": dict.fromkeys(("residuals", "uncertainty", "lame"), True)}
    )
    for mode, path in (("pp", with_ps["pp.path"]), ("ps", ps)):
        data = read_segy(path).sel(cdp=[51, 52])
        synthetic, residual = (read_segy(folder / f"{mode}_{kind}.sgy") for kind in ("synthetic", "residual"))
        xr.testing.assert_allclose(synthetic + residual, data, atol=1e-6)
        share = np.sqrt((residual**2).sum(("angle", "time")) / (data**2).sum(("angle", "time")))
        np.testing.assert_allclose(volumes[f"{mode}_residual"], share, rtol=0.1)
        assert share.max() < 0.3
    for name in ("lambda_rho", "lambda_mu", "vp_vs_std", "zp_std", "lambda_mu_std"):
        np.testing.assert_array_equal(read_segy(folder / f"{name}.sgy")[:, 0], volumes[name])
    assert not [name for name in volumes.variables if "gather" in name]


def test_a_deviated_well_is_tied_spread_and_scored_along_its_path(dipping, run, tmp_path):
    well = dipping[1]["wells"]["B"]
    keys = dipping[1] | {"wells": {"B": well}, "ps": {}, "ps_horizons": None}
    row = tie(keys, out=tmp_path / "tie").iloc[0]
    assert row["correlation"] > 0.95
    assert row["scale"] == pytest.approx(1, abs=0.05)
    _, results, _ = run(keys, {"area.inlines": [103, 107], "area.crosslines": [2005, 2013]})
    assert results["error_ratio"].sel(backend="prestack", property="zp", window="long") < 0.35
    assert results["time_map_error_ms"].isnull().all()
    ends = run(keys, {"backends": ["background"], "area.crosslines": [2008, 2008]})[0]
    # Spread as if it were vertical, the log would be several ms late or early at each end.
    assert (
        np.abs(ends["zp"] / model(dipping, "zp").sel(cdp=ends["cdp"].values)[:, 0].values - 1).mean() < 0.015
    )


def test_a_blind_well_of_guessed_ps_time_has_no_map_error(dipping, run):
    keys = {"wells.C.top_ps_time_ms": None, "backends": ["background"], "area.inlines": [102, 108]}
    errors = run(dipping[1], keys)[1]["time_map_error_ms"].squeeze()
    assert errors.sel(well="C").isnull().all()
    assert (errors.sel(well="A") < 1).all()


@pytest.fixture
def stacks(tmp_path):
    """Return a function that writes the default well's stacks, from far to near, each with its own wavelet."""
    earth = model_case({"realisations": 1}).earth

    def stacks(peaks, far_delay=0.0):
        keys = {"pp.angles": [30, 18, 6], "pp.path": [], "pp.wavelet": []}
        for angle, peak in zip(keys["pp.angles"], peaks, strict=True):
            wavelet = ricker(peak, 0.002)
            late = replace(wavelet, time=wavelet.time + far_delay * (angle == 30))
            write_gather(tmp_path / f"{angle}.sgy", angle_gather(earth, "pp", [angle], late, 0.002), [])
            np.savetxt(tmp_path / f"{angle}.txt", np.c_[wavelet.time, wavelet.amplitude])
            keys["pp.path"].append(str(tmp_path / f"{angle}.sgy"))
            keys["pp.wavelet"].append(str(tmp_path / f"{angle}.txt"))
        return keys

    return stacks


def vp_vs_error(results):
    return results["error_ratio"].sel(backend="prestack", property="vp_vs", window="long").item()


def test_each_stack_has_its_wavelet_and_those_of_a_tie_are_read_back(stacks, run):
    keys = stacks([25, 32, 40])
    listed = vp_vs_error(run(keys)[1])
    assert listed < 0.8 * vp_vs_error(run(keys, {"pp.wavelet": keys["pp.wavelet"][1]})[1])
    keys["tie.angle_ranges"] = [[0, 10], [15, 20], [25, 35]]  # in another order than the files
    estimated, _, folder = run(keys, {"pp.wavelet": "estimate"})
    again = run(keys, {"pp.wavelet": sorted(folder.glob("wavelets/pp_*.txt"))})[0]
    np.testing.assert_allclose(again["vp_vs"], estimated["vp_vs"], rtol=0.01)
    with pytest.raises(InputError, match="lists 2 wavelets for the 3 angles"):
        run(keys, {"pp.wavelet": keys["pp.wavelet"][:2], "tie.angle_ranges": None})


def test_the_keys_that_a_report_gives_read_back_the_wavelets_of_both_modes(dipping, with_ps, tmp_path):
    files = [str(tmp_path / f"{peak}.txt") for peak in (20, 25, 30)]
    for path, wavelet in zip(files, (ricker(peak, 0.002) for peak in (20, 25, 30)), strict=True):
        np.savetxt(path, np.c_[wavelet.time, wavelet.amplitude])
    keys = {"pp.wavelet": files, "ps.wavelet": files[:2], "pp.phase_deg": 30}
    first = open_and_tie(study := Study().updated(with_ps | keys))
    typed = write_wavelets(tmp_path, first.sources, first.ties.by_mode).replace(
        "wavelets", f"{tmp_path}/wavelets"
    )
    again = open_and_tie(study.updated({key_of(one): parse(one, False).values[0] for one in typed.split()}))
    for mode, tied in first.ties.by_mode.items():
        for old, new in zip(tied.wavelets, again.ties.by_mode[mode].wavelets, strict=True):
            np.testing.assert_allclose(np.interp(old.time, new.time, new.amplitude), old.amplitude, atol=1e-3)


def test_rays_cross_the_model_above_a_window(dipping, own):
    def vertical_time(keys):
        study = Study().updated(keys)
        plan = make_plan(study, open_and_tie(study))
        top = plan.priors.at(plan.region.indices[3:4])["depth"].values[0, plan.region.inverted][0]
        depth = np.linspace(0, top, 1000)
        return np.trapezoid(2 / np.interp(depth, plan.overburden["depth"], plan.overburden["vp"]), depth)

    well = {"wells": {"A": dipping[1]["wells"]["A"]}}
    for keys in (own, own | well):
        window = {"conditioning.time_range_ms": [860, 950]}
        assert vertical_time(keys | window) == pytest.approx(0.86, abs=0.005)


def test_offset_gathers_lose_the_angles_that_a_tie_rejects(tmp_path):
    keys = {"well": "blocky", "pp.axis": "offset", "acquisition.sample_ms": 4, "pp.wavelet": "ricker"}
    study = Study().updated(keys | {"realisations": 1})
    write_gather(tmp_path / "pp.sgy", model_case(study).survey.select({"realisation": 0}).pp, [])
    inputs = open_and_tie(study := study.updated({"pp.path": tmp_path / "pp.sgy"}))
    tied = inputs.ties.by_mode["pp"]
    inputs.ties.by_mode["pp"] = replace(tied, rejected=tied.angles > 20)
    assert make_plan(study, inputs).survey(np.arange(1))[0].pp.positions.tolist() == [0, 5, 10, 15, 20]
    assert make_plan(study, inputs, takes_offsets=True).survey(np.arange(1))[0].pp.across == "offset"


@pytest.mark.filterwarnings("ignore::avobench.geodata.InputWarning")
def test_a_late_far_stack_is_reported_and_removed(stacks, run):
    aligned = vp_vs_error(run(stacks([30] * 3))[1])
    _, results, folder = run(late := stacks([30] * 3, 0.006))
    assert "30° is 6.0 ms late" in notes(results)
    assert float((folder / "tie.csv").read_text().split(",")[-1]) == pytest.approx(6, abs=0.3)
    removed = vp_vs_error(run(late, {"tie.align_stacks": True})[1])
    assert removed == pytest.approx(aligned, abs=0.03)
    assert removed < 0.9 * vp_vs_error(results)


def test_a_wavelet_file_far_from_time_zero_is_the_first_warning(stacks, run, tmp_path):
    keys, wavelet = stacks([30] * 3), ricker(30, 0.002)
    np.savetxt(tmp_path / "late.txt", np.c_[wavelet.time - wavelet.time[0], wavelet.amplitude])
    results = run(keys, {"pp.wavelet": str(tmp_path / "late.txt"), "tie.max_shift_ms": 200})[1]
    assert "after its time zero" in json.loads(results.attrs["notes"])[0]


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_without_a_well_the_scale_of_a_wavelet_is_checked_against_the_trends(mode):
    survey = model_case({"well": "blocky", "realisations": 1, "noise.snr": np.inf}).survey
    gather, vs_vp = getattr(survey, mode), float((survey.background["zs"] / survey.background["zp"]).mean())
    traces = gather.traces.rename(realisation="cdp")
    scaled = untied(1000 * traces, mode, gather.wavelet, survey.trends, vs_vp, True)
    assert 500 < scaled.scale < 1500
    assert "That is a guess" in scaled.warnings[0]
    kept = untied(traces, mode, gather.wavelet, generic_trends((5, 10)), vs_vp, True)
    assert kept.scale == 1
    assert "neither the scale nor the polarity" in kept.warnings[0]


def test_numbers_in_warnings_are_never_averaged():
    chunks = [f"CDP {cdp} is odd" for cdp in (1001, 1400, 1400, *range(2000, 2006))]
    assert distinct_warnings(chunks[:3]) == ["CDP 1001 is odd", "CDP 1400 is odd"]
    assert distinct_warnings(chunks)[4:] == ["CDP 2002 is odd (and 3 more like this)"]


class Talkative:
    def invert(self, survey):
        count, size = survey.leading["cdp"], survey.time.size
        return survey.background[["zp", "zs"]].assign(
            chances=(("cdp", "facies", "time"), np.full((count, 3, size), 0.25)),
            my_gather_count=("cdp", np.full(count, 7)),
            history=(("cdp", "step"), np.ones((count, count))),
            jacobian=(("cdp", "row", "time"), np.zeros((count, 40, size))),
            method="mine",
        )


def test_what_a_backend_returns_is_written_or_named(with_ps, run):
    keys = {"backends": ["background"], "backends.mine": Talkative(), "compute.chunk_cdps": 4}
    volumes, results, _ = run(with_ps, keys)
    assert volumes["chances"].dims == ("cdp", "facies", "time")
    assert (volumes["my_gather_count"] == 7).all()
    assert volumes["history"].isnull().any("step").values.tolist() == [False] * 4 + [True] * 2
    for text in (
        "jacobian, which is not written",
        "method, which is not written",
        "history is not written for",
    ):
        assert notes(results).count(text) == 1


@pytest.mark.slow
def test_warnings_and_volumes_do_not_depend_on_chunks(with_ps, run):
    keys = {"registration.shift_ms": 12, "write.residuals": True}
    runs = [run(with_ps, keys, {"compute.chunk_cdps": size}) for size in (4, 6)]
    assert notes(runs[0][1]) == notes(runs[1][1])
    assert "6 of 6 gathers" in notes(runs[0][1])
    first, second = (read_segy(folder / "ps_residual.sgy") for *_, folder in runs)
    xr.testing.assert_allclose(first, second, atol=1e-5)
