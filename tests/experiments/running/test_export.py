import numpy as np
import pandas as pd
import segyio
import xarray as xr

from avobench.experiments import Study, model_case
from avobench.experiments.settings.catalogue import BACKENDS, WELLS
from avobench.geodata.wells.downloads import PUBLIC_WELLS
from avobench.synth.made_up_wells import AVO_CLASSES, MADE_UP_WELLS


def test_well_writes_the_logs_as_read(avobench, tmp_path):
    rows = "".join(f"{3000 + i},100,200,2.{20 + i % 7}\n" for i in range(300))
    (tmp_path / "log.csv").write_text(f"DEPT,DT,DTS,RHOB\nft,us/ft,us/ft,g/cc\n{rows}")
    code, output, _ = avobench("well", "well.path=log.csv", "out=o")
    table = pd.read_csv("o/well.csv")
    assert code == 0
    assert "DTS" in output
    assert list(table.columns) == ["depth", "vp", "vs", "rho"]
    np.testing.assert_allclose(table.iloc[1], [3001 * 0.3048, 3048, 1524, 2210])


def test_synth_writes_the_first_realisation(avobench):
    assert avobench("synth", "out=o", "acquisition.sample_ms=2.5", "ps.polarity=reversed")[0] == 0
    survey = model_case(Study().updated({"acquisition.sample_ms": 2.5})).survey
    for mode, gather, sign in (("pp", survey.pp, 1), ("ps", survey.ps, -1)):
        with segyio.open(f"o/{mode}.sgy", ignore_geometry=True) as file:
            assert file.attributes(segyio.TraceField.offset)[:].tolist() == list(range(0, 31, 5))
            np.testing.assert_allclose(file.samples, gather.samples * 1000)
            np.testing.assert_allclose(file.trace.raw[:], sign * gather.traces[0], atol=1e-7)
        stored = xr.load_dataset("o/gathers.nc", group=mode)["traces"]
        np.testing.assert_allclose(stored, sign * gather.traces[0], atol=1e-15)


def test_a_refused_synth_leaves_the_folder_alone(avobench, tmp_path):
    (tmp_path / "pp.sgy").write_text("mine")
    assert avobench("synth", "acquisition.angle_step=2.5", "out=.")[0] == 2
    assert [path.name for path in tmp_path.iterdir()] == ["pp.sgy"]


def test_a_wavelet_file_is_taken_at_its_true_scale(tmp_path):
    time = np.arange(-100, 101) * 0.002
    x = (np.pi * 30 * time) ** 2
    np.savetxt(tmp_path / "w.txt", np.c_[time, 3 * (1 - 2 * x) * np.exp(-x)])
    keys = ({"pp.wavelet": str(tmp_path / "w.txt")}, {"pp.wavelet": "ricker", "pp.frequencies": 30})
    read, named = (model_case(Study().updated(k | {"noise.snr": np.inf})).survey.pp.traces for k in keys)
    np.testing.assert_allclose(read, 3 * named, atol=1e-4)


def test_list_names_everything(avobench):
    output = avobench("list")[1]
    assert all(name in output for name in (*BACKENDS, *WELLS))
    assert set(WELLS) == {*MADE_UP_WELLS, *AVO_CLASSES, *PUBLIC_WELLS}
