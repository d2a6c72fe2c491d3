import numpy as np
import pytest
import segyio
import xarray as xr

from avobench.experiments import invert
from avobench.geodata import InputError, make_estimate

SAND = {"facies.curve": "vp_vs", "facies.cuts": [2.0], "facies.names": ["sand", "=shale/mud"]}


def traces(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


@pytest.mark.slow
def test_probabilities_are_written_and_scored_at_the_blind_well(dipping, tmp_path):
    keys = dipping[1] | SAND | {"backends": ["joint"], "write.samples": 1}
    results = invert(keys, out=tmp_path).sel(backend="joint").squeeze("realisation")
    np.testing.assert_array_equal(results["facies_blind"], results["blind"])
    assert results["facies_skill"][results["blind"] == 1].min() > 0.2
    probability = xr.load_dataset(tmp_path / "volumes.nc")["facies_probability"]
    np.testing.assert_allclose(probability.sum("facies").where(probability[:, 0].notnull(), 1), 1, atol=1e-5)
    assert (tmp_path / "figures/reliability.png").exists()
    for path in (*tmp_path.glob("facies/*"), *tmp_path.glob("samples/zp*")):
        path.unlink()
    invert(keys, out=tmp_path)
    np.testing.assert_allclose(
        traces(tmp_path / "facies/1_sand.sgy"), probability.sel(facies="sand").fillna(0), atol=1e-5
    )
    assert (tmp_path / "samples/zp_0.sgy").exists()


def test_samples_are_the_same_in_any_chunks_and_differ_between_cdps(run, own):
    whole, _, folder = run(own, {"write.samples": 3})
    chunked = run(own, {"write.samples": 3, "compute.chunk_cdps": 2})[0]
    np.testing.assert_allclose(chunked["zp_sample"], whole["zp_sample"], rtol=1e-3)
    np.testing.assert_allclose(traces(folder / "samples/vp_vs_2.sgy"), whole["vp_vs_sample"][:, 2], rtol=1e-5)
    departures = (whole["zp_sample"] - whole["zp"]).values.reshape(whole.sizes["cdp"], -1)
    assert abs(np.corrcoef(departures)[0, 1:]).max() < 0.3


def test_what_invert_cannot_give_is_refused_before_it_writes(run, own, dipping):
    with pytest.raises(InputError, match=r"write\.samples: two_step gives none"):
        run(own, {"write.samples": 1, "backends": ["two_step"]})
    with pytest.raises(InputError, match="need a well"):
        run(own, SAND)
    with pytest.raises(InputError, match="no well of this survey"):
        run(dipping[1], SAND, {"facies.wells": ["Z"]})


class Counting:
    def invert(self, survey):
        return make_estimate(survey, survey.log_background).assign(count=2**24 + 1)


def test_a_backends_whole_numbers_are_written_exactly(run, own):
    assert (run(own, {"backends": {"counting": Counting()}})[0]["count"].astype(int) == 2**24 + 1).all()
