"""Inputs that contradict each other, ordinary ones that must be read, and what is written."""

import json
import os
import warnings

import netCDF4
import numpy as np
import pytest
import segyio
import xarray as xr
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, sosfiltfilt

from avobench.experiments import invert, model_case, synth, tie
from avobench.geodata import Gather, InputError, InputWarning
from avobench.geodata.segy.gather_writer import write_gather
from avobench.geodata.segy.layout import SegyLayout
from avobench.geodata.segy.volume import open_volume
from avobench.synth import ricker

pytestmark = pytest.mark.usefixtures("no_figures")
QUICK = {"backends": ["background"]}


@pytest.fixture
def changed(dipping, tmp_path):
    """Return a function that writes one of the survey's files again, with its traces changed."""

    def changed(name, change):
        is_model = name.startswith("models")
        volume = open_volume([str(dipping[0] / name)], "pp", "angle", [0] if is_model else None, SegyLayout())
        traces = volume.read(np.arange(volume.locations.sizes["cdp"])).assign_coords(
            volume.locations.variables
        )
        path = tmp_path / f"changed_{name.replace('/', '_')}"
        write_gather(path, Gather(change(traces), ricker(30, 0.002)), [])
        return str(path)

    return changed


@pytest.fixture
def tied(dipping):
    return {"wells": {"A": dipping[1]["wells"]["A"]}}


def notes(results):
    return " ".join(json.loads(results.attrs["notes"]))


@pytest.mark.slow
def test_inputs_that_agree_draw_no_warning(dipping, with_ps, tied, run):
    with warnings.catch_warnings(action="error", category=InputWarning):
        horizons = {key: dipping[1][key] for key in ("horizons", "ps_horizons")}
        results = run(with_ps, tied, QUICK, horizons)[1]
        run(with_ps, tied, QUICK, horizons, {"ps.path": None, "registration.path": None})
    assert "Warning" not in notes(results)
    assert "limits the SNR" not in notes(results)


@pytest.mark.parametrize(
    ("name", "factor", "words"),
    [("zp", 1.15, "its Zp is 1[456]% higher"), ("zs", 0.8, "Vp/Vs is 2[456]% higher")],
)
def test_a_background_unlike_a_tied_well_is_warned_of_before_the_work(
    own, tied, changed, run, name, factor, words
):
    keys = {f"background.{name}": changed(f"models/{name}.sgy", lambda traces: factor * traces)}
    with pytest.warns(InputWarning, match=f"disagrees with the logs of A.*{words}"):
        assert "disagrees" in notes(run(own, tied, QUICK, keys)[1])


def test_a_background_in_another_unit_than_the_guessed_one_is_refused(own, tied, changed, tmp_path):
    keys = own | tied | {"background.zp": None, "background.zs": None}
    keys |= {f"background.v{m}": changed(f"models/z{m}.sgy", lambda traces: traces / 1000) for m in "ps"}
    for command in (tie, invert):
        with pytest.raises(InputError, match=r"Zp is \d\d% lower.*would agree in m/s\*g/cc"):
            command(keys, out=tmp_path / "out")
    assert "disagrees" not in notes(
        invert(keys | QUICK | {"background.units": "m/s*g/cc"}, out=tmp_path / "out")
    )


@pytest.mark.parametrize("metres", [9, 5000])
def test_ps_bins_elsewhere_than_pps_are_warned_of(with_ps, changed, run, metres):
    moved = changed("ps.sgy", lambda traces: traces.assign_coords(x=traces["x"] + metres))
    with pytest.warns(InputWarning, match=f"lie {metres} m from those of the PP bins"):
        run(with_ps, QUICK, {"ps.path": moved})


def test_pp_given_as_ps_is_found(with_ps, changed, run):
    registered = {"registration.path": None, "registration.applied": True}
    with pytest.raises(InputError, match="both name"):
        run(with_ps, registered, {"ps.path": with_ps["pp.path"]})
    with pytest.raises(InputError, match="holds PP data"):
        run(with_ps, registered, {"ps.path": changed("pp.sgy", lambda traces: 3 * traces)})
    far = changed("pp.sgy", lambda traces: traces.isel(angle=[2]))
    with pytest.warns(InputWarning, match="should have the opposite sign"):
        run(with_ps, QUICK, registered, {"ps.path": far, "ps.angles": [30]})
    with pytest.warns(InputWarning, match="not in PS time"):
        run(with_ps, QUICK, {"ps.path": far, "ps.angles": [30], "ps.polarity": "reversed"})
    late = changed("pp.sgy", lambda traces: traces.assign_coords(time=traces["time"] + 0.5))
    with pytest.warns(InputWarning, match="as strongly at 0°"):
        run(with_ps, QUICK, {"ps.path": late})


def test_a_horizon_beyond_the_traces_is_warned_of(own, run, tmp_path):
    (tmp_path / "deep.csv").write_text("cdp,time_ms\n1,2100\n135,2112\n")
    with pytest.warns(InputWarning, match="'deep' lies at 210.* outside the PP traces"):
        run(own, QUICK, {"horizons": [str(tmp_path / "deep.csv")]})


def test_with_no_well_a_wavelet_file_is_said_to_be_unchecked(own, tied, run, tmp_path):
    wavelet = ricker(40, 0.002)
    np.savetxt(tmp_path / "w.txt", np.c_[wavelet.time, wavelet.amplitude])
    keys = own | QUICK | {"pp.wavelet": str(tmp_path / "w.txt")}
    assert "neither the scale nor the polarity of pp.wavelet" in notes(run(keys)[1])
    assert "nor the polarity" not in notes(run(keys, tied)[1])


def test_a_mute_that_was_filtered_is_inverted_as_one_of_zeros(dipping, own, changed, run):
    def muted(traces):
        return traces.fillna(0).where((traces["angle"] < 20) | (traces["time"] > 0.72), 0)

    def filtered(traces):
        sections = butter(4, [2, 150], "band", fs=500, output="sos")
        return traces.copy(data=sosfiltfilt(sections, muted(traces).values))

    zeros, smeared = (run(own, {"pp.path": changed("pp.sgy", change)})[0] for change in (muted, filtered))
    truth = dipping[2]["zp"].sel(cdp=zeros["cdp"].values, time=slice(0.52, 0.7))
    errors = [
        float(np.std(one["zp"].interp(time=truth["time"]).values / truth.values)) for one in (zeros, smeared)
    ]
    assert errors[1] < 1.2 * errors[0]


@pytest.mark.parametrize("corners", [(5, 10, 60, 80), (6, 8, 100, 105)])
def test_a_mute_under_a_sharp_filters_ringing_is_named_until_it_is_given(own, changed, run, corners):
    def filtered(traces):
        muted = traces.fillna(0).where((traces["angle"] < 20) | (traces["time"] > 0.75), 0).values
        gain = np.interp(np.fft.rfftfreq(muted.shape[-1], 0.002), corners, [0, 1, 1, 0])
        return traces.copy(data=np.fft.irfft(np.fft.rfft(muted) * gain, muted.shape[-1]))

    keys = own | QUICK | {"pp.path": changed("pp.sgy", filtered)}
    with pytest.warns(InputWarning, match="almost silent at the angle [23]0.* set pp.mute_ms"):
        run(keys)
    assert "silent" not in notes(run(keys, {"pp.mute_ms": [[15, 1], [30, 760]]})[1])


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    synth({"noise.snr": 15, "acquisition.sample_ms": 2}, out=folder)
    return folder, model_case({"realisations": 1}).well.logs


@pytest.mark.parametrize(("error", "is_limited"), [(0.01, False), (0.06, True)])
def test_a_logs_own_small_error_is_no_noise_and_a_large_one_is_named(clean, run, tmp_path, error, is_limited):
    folder, logs = clean
    wander = np.convolve(np.random.default_rng(0).normal(size=logs.sizes["depth"]), np.ones(16) / 4, "same")
    logs.assign(rho=logs["rho"] * np.exp(error * wander))[["vp", "vs", "rho"]].to_pandas().to_csv(
        tmp_path / "w.csv"
    )
    keys = {"pp.path": str(folder / "pp.sgy"), "well.path": str(tmp_path / "w.csv"), "well.top_time_ms": 489}
    volumes, results, _ = run(keys)
    assert (volumes["pp_snr"].item() < 10) == is_limited
    assert ("limits the SNR" in notes(results)) == is_limited


@pytest.mark.parametrize("smoothing", [1, 9])
def test_a_time_map_that_holds_its_ends_is_continued(dipping, with_ps, changed, run, smoothing):
    def held(traces):
        first, last = (traces.sel(time=at, method="nearest", drop=True) for at in (0.5, 0.9))
        flat = traces.clip(first, last.where(traces["cdp"] % 2 == 0, last + 30))
        return flat.copy(data=uniform_filter1d(flat.values.astype(float), smoothing, mode="nearest"))

    exact = run(with_ps, QUICK)[0]["ps_time"]
    volumes, results, _ = run(with_ps, QUICK, {"registration.path": changed("models/ps_time.sgy", held)})
    assert np.abs(volumes["ps_time"] - exact).sel(time=slice(0.505, 0.895)).max() < (
        1e-5 if smoothing == 1 else 0.003
    )
    assert np.abs(volumes["ps_time"] - exact).max() < 0.02
    assert "extrapolated" in notes(results)


def test_one_inline_is_addressed_by_its_own_numbers(dipping, changed, run, tmp_path):
    path = changed("pp.sgy", lambda traces: traces.isel(cdp=traces["inline"] == 104))
    well = {key: value for key, value in dipping[1]["wells"]["A"].items() if key not in ("x", "y", "cdp")}
    (tmp_path / "top.csv").write_text(
        "inline,crossline,twt\n103,2000,600\n103,2016,616\n105,2000,640\n105,2016,656"
    )
    keys = {"pp.path": path, "wells": {"A": well | {"inline": 104, "crossline": 2007}}, **QUICK}
    volumes = run(keys, {"area.crosslines": [2006, 2008], "horizons": [str(tmp_path / "top.csv")]})[0]
    assert volumes["cdp"].values.tolist() == [51, 52, 53]
    np.testing.assert_allclose(volumes["horizon_time"].values.ravel(), [0.626, 0.627, 0.628])


def test_ps_axis_follows_pp_axis(tmp_path):
    synth({"pp.axis": "offset", "acquisition.sample_ms": 4, "noise.snr": 8}, out=tmp_path)
    keys = {"pp.path": tmp_path / "pp.sgy", "ps.path": tmp_path / "ps.sgy", "pp.axis": "offset"}
    assert tie(keys, out=tmp_path / "tie")["correlation"].min() > 0.95


@pytest.mark.slow
def test_volumes_that_are_lost_or_cut_short_are_written_again(own, tmp_path):
    keys, out = own | {"write.residuals": True, "write.uncertainty": True}, tmp_path / "out"
    invert(keys, out=out)
    whole = {path: path.read_bytes() for path in out.glob("*.sgy")}
    for lost, cut in (("zp.sgy", "rho_std.sgy"), ("pp_residual.sgy", "zs.sgy"), ("vp_vs.sgy", "volumes.nc")):
        (out / lost).unlink()
        os.truncate(out / cut, 4000)
        invert(keys, out=out)
        assert {path: path.read_bytes() for path in out.glob("*.sgy")} == whole


def test_stored_variables_have_long_names_units_and_coordinates(with_ps, tied, run):
    folder = run(with_ps, tied)[2]

    def variables(group):
        yield from group.variables.values()
        for child in group.groups.values():
            yield from variables(child)

    for path in folder.glob("*.nc"):
        with netCDF4.Dataset(path) as file:
            for one in variables(file):
                assert one.long_name
                is_number = one.dtype is not str and "units_by_property" not in one.ncattrs()
                assert not is_number or one.units in (
                    "1",
                    "m",
                    "s",
                    "ms",
                    "degree",
                    "kg/m3",
                    "kg/(m2 s)",
                    "Pa kg/m3",
                )
    assert {"inline", "crossline", "x", "y"} <= xr.load_dataset(folder / "volumes.nc")["zp"].coords.keys()
    with netCDF4.Dataset(folder / "volumes.nc") as file:
        assert set(file["zp"].coordinates.split()) == {"inline", "crossline", "x", "y"}
        assert file["zp_std"].long_name == "standard deviation of P impedance"


@pytest.mark.parametrize(("step", "delay", "scalar"), [(0.5, 439, 1), (2.5, 437, 1), (2, 4395, -10)])
def test_a_start_between_milliseconds_is_padded_where_that_can_be_done(tmp_path, step, delay, scalar):
    time = (439.5 + step * np.arange(20)) / 1000
    traces = xr.DataArray(np.arange(1.0, 21)[None], {"angle": [0.0], "time": time}, ("angle", "time"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        write_gather(tmp_path / "a.sgy", Gather(traces, ricker(30, 0.002)), [])
    assert any("ignore that scalar" in str(one.message) for one in caught) == (scalar != 1)
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert [file.header[0][byte] for byte in (105, 109, 215)] == [-delay, delay, scalar]
        assert file.samples[np.flatnonzero(file.trace[0] == 1)[0]] == pytest.approx(439.5)
