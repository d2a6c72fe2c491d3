"""The made-up 3-D survey: its geometry, and files that agree with its truth."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio

from avobench.experiments import Study, read_survey, synth
from avobench.experiments.preparing.well import load_well, true_earth
from avobench.geodata import InputError
from avobench.synth.dipping import dipping_survey


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    """The folder, moved since it was written, with its keys and its truth."""
    folder = tmp_path_factory.mktemp("dipping") / "first"
    keys = {"line": "dipping", "line.cdps": 15, "acquisition.sample_ms": 2, "acquisition.angle_step": 30}
    truth = synth(keys, out=folder)["truth"].to_dataset()
    moved = folder.rename(folder.with_name("moved"))
    return moved, Study().updated(read_survey(moved)), truth


def traces(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], file.samples / 1000, file.attributes(189)[:], file.attributes(193)[:]


def test_the_beds_dip_under_a_rotated_grid():
    line = dipping_survey(15)
    x, y = (values.reshape(9, 15) for values in (line.x, line.y))
    for direction in (0, 1):
        np.testing.assert_allclose(
            np.hypot(np.diff(x, axis=direction), np.diff(y, axis=direction)), 25, atol=0.02
        )
    assert np.degrees(np.arctan2(x[0, -1] - x[0, 0], y[0, -1] - y[0, 0])) == pytest.approx(70, abs=0.01)
    plane = np.c_[line.x - line.x.mean(), line.y - line.y.mean(), np.ones(x.size)]
    east, north, _ = np.linalg.lstsq(plane, line.horizons["Rex coal"], rcond=None)[0]
    assert np.degrees([np.arctan(np.hypot(east, north)), np.arctan2(east, north)]) == pytest.approx(
        [11, 40], abs=0.2
    )
    assert line.channel_thickness[line.wells["A"]] == 0
    assert line.channel_thickness[line.wells["C"]] > 11


@pytest.mark.parametrize("crosslines", [14, 556])
def test_a_size_out_of_range_is_refused(crosslines):
    with pytest.raises(InputError, match="15 to 555"):
        dipping_survey(crosslines)


@pytest.mark.slow
def test_the_channel_shows_under_its_horizon(survey):
    folder, _, truth = survey
    top = pd.read_csv(folder / "horizons/rex_coal_pp.txt", index_col="cdp")["time_ms"].to_xarray() / 1000
    under = truth["vp_vs"].sel(time=top + 0.006, method="nearest")
    assert under[truth["channel_thickness"] > 10].max() < 1.7 < under[truth["channel_thickness"] == 0].min()


def test_the_deviated_logs_are_the_truth_along_the_path_and_not_under_the_wellhead(survey):
    folder, study, truth = survey
    keys = study.wells["B"]
    assert Path(keys.deviation).parent == Path(keys.checkshot).parent == folder / "wells"
    earth = true_earth(load_well(keys), keys)
    log = earth.in_time(0.002)
    log = log.sel(time=slice(None, float(truth["time"][-1])))
    measured, tilt, bearing = pd.read_csv(keys.deviation).to_numpy().T
    assert (tilt[-1], bearing[-1]) == (17, 40)
    reach = np.r_[0, np.cumsum(np.diff(measured) * np.sin(np.radians(tilt[1:] + tilt[:-1]) / 2))]
    reach = np.interp(
        np.interp(log["time"], earth.curve("time"), earth.curve("measured_depth")), measured, reach
    )
    x, y = keys.x + reach * np.sin(np.radians(40)), keys.y + reach * np.cos(np.radians(40))
    distance = np.hypot(truth["x"].values - x[:, None], truth["y"].values - y[:, None])
    assert distance.min(axis=1).max() < 25 / np.sqrt(2)
    section = truth[["zp", "depth"]].sel(time=log["time"], method="nearest")
    path = (distance.argmin(axis=1), np.arange(x.size))
    assert np.abs(section["depth"].values[path] - log["depth"]).max() < 3
    head = np.hypot(truth["x"].values - keys.x, truth["y"].values - keys.y).argmin()
    along, vertical = (np.std(np.log(section["zp"].values[at] / log["zp"].values)) for at in (path, head))
    assert along < 0.5 * vertical


def test_the_models_cover_the_traces_and_follow_the_truth(survey):
    folder, study, truth = survey
    assert not study.background.volumes
    time, inner = traces(folder / "pp.sgy")[1], truth["time"].values
    for name in ("zp", "zs", "rho", "ps_time"):
        values, own_time, inline, crossline = traces(folder / f"models/{name}.sgy")
        np.testing.assert_array_equal(own_time, time)
        np.testing.assert_array_equal([inline, crossline], [truth["inline"], truth["crossline"]])
        assert values.min() > 0
        ratio = np.array([np.interp(inner, time, trace) for trace in values]) / truth[name].values
        if name == "ps_time":
            np.testing.assert_allclose(ratio, 1000, rtol=1e-5)
            assert (np.diff(values) > 2).all()
        else:
            assert abs(np.log(ratio).mean()) < 0.005 < np.log(ratio).std() < 0.15
