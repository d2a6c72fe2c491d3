from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio
import xarray as xr
import yaml

from avobench.experiments import Study, invert, model_case, synth
from avobench.experiments.field.commands import invert_volumes
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.geodata import Gather, InputError
from avobench.geodata.segy.gather_writer import write_gather
from avobench.inversion import Prestack, StackPP
from avobench.synth.resampling import resample

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def figures_only_where_asked(request):
    if "redrawn" not in request.node.name:
        request.getfixturevalue("no_figures")


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """The keys of a short generated line."""
    folder = tmp_path_factory.mktemp("line")
    synth({"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 2}, out=folder)
    return yaml.safe_load((folder / "survey.yaml").read_text())


@pytest.fixture(scope="module")
def one_gather(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gather")
    synth(out=folder)
    return {
        "pp.path": str(folder / "pp.sgy"),
        "ps.path": str(folder / "ps.sgy"),
        "pp.axis": "angle",
        "ps.axis": "angle",
    }


def error(results, name="vp_vs"):
    return float(results["error_ratio"].isel(backend=-1).sel(property=name, window="long").mean())


def volume(folder, name="vp_vs"):
    return xr.load_dataset(Path(folder, "volumes.nc"))[name]


def rewritten(path, new_path, change):
    """Copy a SEG-Y file with its samples changed."""
    new_path.write_bytes(Path(path).read_bytes())
    with segyio.open(new_path, "r+", ignore_geometry=True) as file:
        for index, trace in enumerate(file.trace.raw[:]):
            file.trace[index] = change(trace)
    return str(new_path)


def test_at_blind_wells_prestack_beats_the_background_and_coupled_beats_prestack(line, tmp_path):
    results = {
        name: invert(line | {"backends": [name]}, out=tmp_path / name) for name in ("prestack", "coupled")
    }
    blind = {name: error(scores.isel(well=scores["blind"] == 1)) for name, scores in results.items()}
    assert blind["coupled"] < blind["prestack"] < 1


def test_volumes_keep_the_inputs_geometry(line, tmp_path):
    invert(line | {"conditioning.time_range_ms": [600, 800]}, out=tmp_path)
    with (
        segyio.open(line["pp"]["path"], ignore_geometry=True) as source,
        segyio.open(tmp_path / "zp.sgy", ignore_geometry=True) as output,
    ):
        np.testing.assert_allclose(output.samples, source.samples)
        for field in (segyio.TraceField.CDP, segyio.TraceField.CDP_X):
            np.testing.assert_array_equal(output.attributes(field)[:], source.attributes(field)[::7])
        assert b"P IMPEDANCE" in bytes(output.text[0])
        np.testing.assert_array_equal(output.trace.raw[:], volume(tmp_path, "zp"))
    assert (volume(tmp_path, "zp") > 3e6).all()


def test_a_blind_well_is_only_ever_scored(line, tmp_path):
    invert(line, out=tmp_path / "with")
    invert(
        line | {"wells": {name: well for name, well in line["wells"].items() if not well["blind"]}},
        out=tmp_path / "without",
    )
    np.testing.assert_array_equal(volume(tmp_path / "with"), volume(tmp_path / "without"))


@pytest.mark.parametrize(
    "keys",
    [
        {"backends": ["joint"], "conditioning.superbin": 1},
        {"backends": ["stack_joint"]},
        {"backends": ["prestack"], "backends.prestack.continuity_cdps": 8},
    ],
)
def test_chunks_do_not_change_the_answer(line, tmp_path, keys):
    keys = keys | {"area.cdps": [3, 11]}
    invert(line | keys, out=tmp_path / "whole")
    invert(line | keys | {"compute.chunk_cdps": 4}, out=tmp_path / "chunked")
    np.testing.assert_allclose(volume(tmp_path / "chunked"), volume(tmp_path / "whole"), rtol=1e-4)


@pytest.mark.parametrize("source", ["horizon", "warp"])
def test_a_line_can_be_registered_from_its_own_data(line, tmp_path, source):
    keys = {
        "backends": ["joint"],
        "registration.source": source,
        "registration.shift_ms": 10 * (source == "warp"),
    }
    assert invert(line | keys, out=tmp_path)["time_map_error_ms"].sel(backend="joint").mean() < 6


def test_the_map_error_is_that_of_the_map_which_the_backend_was_given(line, tmp_path):
    error = invert(line | {"registration.shift_ms": 20}, out=tmp_path)["time_map_error_ms"]
    assert error.sel(well="A", backend="prestack").item() == pytest.approx(20, abs=0.5)


def test_the_default_well_serves_its_own_gathers_alone(tmp_path):
    for name in ("anderson", "pikes_peak"):
        synth({"well": name, "acquisition.sample_ms": 4}, out=tmp_path / name)
    assert "made up" in invert({"pp.path": f"{tmp_path}/anderson/pp.sgy"}, out=tmp_path / "a").attrs["notes"]
    with pytest.raises(InputError, match=r"well\.path is not set"):
        invert({"pp.path": f"{tmp_path}/pikes_peak/pp.sgy"}, out=tmp_path / "b")


def test_settings_of_a_backend_that_would_not_run_are_refused(line, tmp_path):
    with pytest.raises(InputError, match=r"backends=\[joint\]"):
        invert(line | {"backends.joint.blockiness": 1}, out=tmp_path)


def test_one_horizon_file_may_hold_the_times_of_both_modes(line, tmp_path):
    paths = []
    for pp, ps in zip(line["horizons"], line["ps_horizons"], strict=True):
        both = (
            pd.read_csv(pp).set_axis(["CDP", "TWT"], axis=1).assign(**{"PS time": pd.read_csv(ps)["time_ms"]})
        )
        paths.append(str(tmp_path / Path(pp).name))
        both.to_csv(paths[-1], index=False)
    keys = {"registration.source": "horizon", "horizons": paths, "ps_horizons": paths}
    assert invert(line | keys, out=tmp_path / "out")["time_map_error_ms"].sel(backend="prestack").mean() < 6


def test_traces_that_are_dead_at_the_well_count_elsewhere_and_empty_cdps_are_told(line, tmp_path):
    (tmp_path / "pp.sgy").write_bytes(Path(line["pp"]["path"]).read_bytes())
    well = line["wells"]["A"]
    keys = line | {"wells": {"A": well}, "pp.path": str(tmp_path / "pp.sgy")}
    with segyio.open(tmp_path / "pp.sgy", "r+", ignore_geometry=True) as file:
        for index in (7 * (well["cdp"] - 1) + 3, *range(98, 105)):
            file.trace[index] = 0 * file.trace[index]
    assert "1 of 15 CDPs have no live PP" in invert(keys, out=tmp_path / "a").attrs["notes"]
    with segyio.open(tmp_path / "pp.sgy", "r+", ignore_geometry=True) as file:
        file.trace[7 * 9 + 3] = 2 * file.trace[7 * 9 + 3]
    invert(keys, out=tmp_path / "b")
    changed = abs(volume(tmp_path / "a", "zp") / volume(tmp_path / "b", "zp") - 1).max("time") > 1e-3
    assert np.flatnonzero(changed).tolist() == [9]


def test_through_segy_the_answer_is_that_of_run(one_gather, tmp_path):
    invert(one_gather, out=tmp_path)
    direct = Prestack().invert(model_case(Study().updated({"realisations": 1})).survey)["zp"][0]
    assert xr.corr(volume(tmp_path, "zp")[0].interp(time=direct["time"]), direct) > 0.995


@pytest.mark.parametrize("wavelet", ["ormsby", "estimate"])
def test_amplitude_scale_and_declared_polarity_do_not_matter(one_gather, tmp_path, wavelet):
    keys = one_gather | {"backends": ["joint"], "pp.wavelet": wavelet, "ps.wavelet": wavelet}
    plain = invert(keys, out=tmp_path / "a")
    keys["pp.path"] = rewritten(keys["pp.path"], tmp_path / "pp.sgy", lambda trace: 1000 * trace)
    keys["ps.path"] = rewritten(keys["ps.path"], tmp_path / "ps.sgy", lambda trace: -0.01 * trace)
    invert(keys | {"ps.polarity": "reversed"}, out=tmp_path / "b")
    np.testing.assert_allclose(volume(tmp_path / "b"), volume(tmp_path / "a"), rtol=2e-3)
    assert error(plain) < 0.55


@pytest.mark.parametrize(
    "keys",
    [
        {"backends": ["joint"]},
        {"backends": ["joint"], "pp.wavelet": "estimate"},
        {"backends": ["svd_joint"], "backends.svd_joint.scan_shifts": True},
    ],
)
def test_offset_gathers(tmp_path, keys):
    synth({"pp.axis": "offset"}, out=tmp_path)
    files = {
        "pp.path": str(tmp_path / "pp.sgy"),
        "ps.path": str(tmp_path / "ps.sgy"),
        "pp.axis": "offset",
        "ps.axis": "offset",
    }
    assert error(invert(files | keys, out=tmp_path / "o"), "zs") < 0.55


def test_partial_stacks_in_depth_with_a_ps_stack(tmp_path):
    case = model_case(Study().updated({"realisations": 1, "pp.angles": [5, 15, 25], "ps.angles": [15]}))
    survey, depth = case.survey.select({"realisation": 0}), np.arange(481.0, 1009)
    in_depth = resample(
        survey.pp.traces.values,
        survey.pp.samples,
        np.interp(depth, case.earth.curve("depth"), case.earth.curve("time")),
    )
    for index, trace in enumerate(in_depth):
        # In SEG-Y a metre of depth is written as a millisecond.
        stack = xr.DataArray(trace[None], {"angle": [0], "time": depth / 1000})
        write_gather(tmp_path / f"{index}.sgy", Gather(stack, survey.pp.wavelet), [])
    write_gather(
        tmp_path / "ps.sgy", Gather(survey.ps.traces.assign_coords(angle=[0]), survey.ps.wavelets), []
    )
    keys = {
        "pp.path": [str(tmp_path / f"{index}.sgy") for index in (2, 0, 1)],
        "pp.angles": [25, 5, 15],
        "pp.domain": "depth",
    }
    results = invert(keys | {"ps.path": str(tmp_path / "ps.sgy"), "backends": ["joint"]}, out=tmp_path / "o")
    assert error(results, "zs") < 0.6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pp.path=null"], "pp.path"),
        (["backends=[prestack,joint]"], "takes one"),
        (["backends=[joint]", "ps.path=null"], "needs PS"),
        (["wells.A.cdp=999"], "1 to 15"),
        (["wells.A.cdp=null"], "wells.A.cdp"),
        (["wells.A.blind=true", "wells.E.blind=true"], "blind"),
        (["wells.A.blnd=true"], "wells.A.blind"),
        (["conditioning.time_range_ms=[3000,4000]"], "time_range_ms"),
    ],
)
def test_bad_input_gets_one_line(avobench, line, arguments, message):
    code, _, errors = avobench("invert", "-cd", Path(line["pp"]["path"]).parent, "-cn", "survey", *arguments)
    assert (code, errors.count("\n")) == (2, 1)
    assert message in errors
    assert not list(Path().iterdir())


def test_ties_wavelets_serve_a_later_run_and_reports_are_redrawn(avobench, one_gather):
    files = [f"{key}={value}" for key, value in one_gather.items()]
    assert avobench("tie", *files, "pp.wavelet=estimate", "out=tied")[0] == 0
    assert pd.read_csv("tied/tie.csv")["correlation"].min() > 0.9
    assert avobench("invert", *files, "pp.wavelet=tied/wavelets/pp_1.txt", "out=o")[0] == 0
    assert error(xr.load_dataset("o/results.nc"), "zp") < 0.5
    for folder in ("tied", "o"):
        Path(folder, "report.html").unlink()
        assert avobench("report", folder)[0] == 0
        assert "Well tie" in Path(folder, "report.html").read_text()


def test_the_real_volve_gather(shared, avobench):
    folder = shared / "field/volve_15_9-19A"
    files = {
        "well.path": "volve_15_9-19.csv",
        "well.deviation": "volve_path_15_9-19_A.txt",
        "well.checkshot": "volve_checkshot_15_9_19A.txt",
        "pp.path": "volve_15_9_19A_gather.sgy",
    }
    keys = [f"{key}={folder / name}" for key, name in files.items()]
    code, output, _ = avobench(
        "invert", *keys, "pp.axis=angle", "pp.wavelet=estimate", "backends=[prestack]", "out=o"
    )
    results = xr.load_dataset("o/results.nc")
    assert code == 0
    assert "Not blind" in output
    assert pd.read_csv("o/tie.csv")["correlation"].item() >= 0.85
    assert max(error(results, "zp"), error(results, "zs")) <= 0.75


class Wrapper:
    """A user's class that only forwards to a backend, and counts its calls."""

    def __init__(self, inner):
        self.inner, self.chunks = inner, []
        for name in ("halo_cdps", "chunk_cdps", "takes_offsets", "depth_axis", "calibrate"):
            if hasattr(inner, name):
                setattr(self, name, getattr(inner, name))

    def invert(self, survey):
        self.chunks.append(survey.leading["cdp"])
        return self.inner.invert(survey)


def assert_wrapping_changes_nothing(keys, backend, folder):
    study = Study().updated(keys | {"conditioning.time_range_ms": [680, 760]})
    for name, chosen in (("plain", backend), ("wrapped", Wrapper(backend))):
        invert_volumes(replace(study, backends={"mine": chosen}), folder / name)
    xr.testing.assert_equal(*(xr.load_dataset(folder / name / "volumes.nc") for name in ("plain", "wrapped")))


@pytest.mark.parametrize(
    "backend",
    [*Study().updated({"backends": list(BACKENDS)}).backends.values(), Prestack(continuity_cdps=10)],
    ids=[*BACKENDS, "lateral"],
)
def test_a_wrapper_round_a_built_in_backend_writes_the_same_volumes(line, tmp_path, backend):
    first_well = dict([next(iter(line["wells"].items()))])
    keys = {"wells": first_well, "area.cdps": [8, 10], "compute.chunk_cdps": 2}
    assert_wrapping_changes_nothing(line | keys, backend, tmp_path)


def test_a_joint_stack_gives_the_background_where_pp_is_dead(line, tmp_path):
    keys = {"area.cdps": [9, 9], "wells": dict([next(iter(line["wells"].items()))])}
    path = rewritten(line["pp"]["path"], tmp_path / "pp.sgy", lambda trace: trace)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        for index in np.flatnonzero(file.attributes(21)[:] == 9):
            file.trace[index] = 0 * file.trace[index]
    for name in ("stack_joint", "background"):
        invert_volumes(
            Study().updated(line | keys).updated({"pp.path": path, "backends": [name]}), tmp_path / name
        )
    np.testing.assert_allclose(volume(tmp_path / "stack_joint"), volume(tmp_path / "background"), rtol=1e-5)


def test_a_wrapper_can_ask_for_offsets(tmp_path):
    synth({"pp.axis": "offset", "acquisition.sample_ms": 2}, out=tmp_path / "in")
    keys = {"pp.path": str(tmp_path / "in/pp.sgy"), "pp.axis": "offset", "pp.wavelet": "estimate"}
    assert_wrapping_changes_nothing(keys, StackPP(), tmp_path)


def test_a_backend_sets_its_own_chunk_size_and_halo(line, tmp_path):
    backend = Wrapper(Prestack())
    backend.chunk_cdps, backend.halo_cdps = 5, 2
    invert_volumes(replace(Study().updated(line), backends={"mine": backend}), tmp_path)
    assert backend.chunks[-3:] == [7, 9, 7]
    backend.chunk_cdps = 0
    with pytest.raises(InputError, match="chunk_cdps is 0"):
        invert_volumes(replace(Study().updated(line), backends={"mine": backend}), tmp_path / "other")


def test_the_calibration_of_a_volume_does_not_depend_on_its_chunks(line, tmp_path):
    """The PS wavelet is given with the wrong phase, which a tie does not mend."""
    keys = {"backends": ["coupled"], "conditioning.time_range_ms": [620, 850], "ps.phase_deg": 50}
    volumes = []
    keys["area.cdps"] = [4, 8]
    for size in (2, 5):
        invert_volumes(Study().updated(line | keys | {"compute.chunk_cdps": size}), tmp_path / str(size))
        volumes.append(xr.load_dataset(tmp_path / str(size) / "volumes.nc"))
    xr.testing.assert_allclose(*volumes)
    assert np.ptp(volumes[0]["ps_phase_deg"].values) == 0
    assert volumes[0]["ps_phase_deg"][0].item() == pytest.approx(-50, abs=15)


def test_a_ps_wavelet_of_the_wrong_polarity_is_not_taken_for_noise(one_gather, tmp_path):
    keys = one_gather | {
        "backends": ["coupled"],
        "ps.polarity": "reversed",
        "conditioning.time_range_ms": [620, 850],
    }
    invert(keys, out=tmp_path)
    assert volume(tmp_path, "ps_polarity") == -1
    assert volume(tmp_path, "ps_snr") > 2.5
