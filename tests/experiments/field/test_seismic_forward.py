"""PP and PS gathers that Equinor's and the Norwegian Computing Center's Seismic Forward modelled."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from avobench.experiments import invert, tie

pytestmark = pytest.mark.usefixtures("no_figures")

# The files' offset fields are empty.
GATHERS = {
    "angles": ({"pp": "06_pp.segy", "ps": "07_ps.segy"}, [0, 15, 30, 45]),
    "offsets": ({"pp": "01_nmo_pp.segy", "ps": "03_nmo_ps.segy"}, [0, 1000, 2000, 3000]),
}
by_axis = pytest.mark.parametrize("axis", GATHERS)


def survey(shared, axis):
    folder, (files, positions) = shared / "field/seismic_forward", GATHERS[axis]
    well = {"x": 472565.5, "y": 6563307, "top_time_ms": 1637, "top_ps_time_ms": 2345}
    keys = {"well.path": str(folder / "well.csv")} | {f"well.{key}": value for key, value in well.items()}
    for mode, name in files.items():
        settings = {axis: positions, "polarity": "reversed", "wavelet": "ricker", "frequencies": [30]}
        keys[f"{mode}.path"] = str(folder / name)
        keys |= {f"{mode}.{key}": value for key, value in settings.items()}
    return keys


def at_the_well(keys, folder):
    """Return the keys of copies that hold only the second of the four gathers, which saves time."""
    copies = {}
    for key in ("pp.path", "ps.path"):
        whole, copy = Path(keys[key]).read_bytes(), folder / f"{key[:2]}.sgy"
        gather = (len(whole) - 3600) // 4
        copy.write_bytes(whole[:3600] + whole[3600 + gather : 3600 + 2 * gather])
        copies[key] = str(copy)
    return keys | copies


def inverted(keys, backend, folder):
    """Return the Vp/Vs scores, and the volumes."""
    scores = invert({"backends": [backend]} | at_the_well(keys, folder), out=folder / backend)
    volumes = xr.load_dataset(folder / backend / "volumes.nc")
    return scores.sel(backend=backend, property="vp_vs", window="long").squeeze(), volumes


@by_axis
def test_both_modes_tie_at_their_time_polarity_and_scale(shared, axis, tmp_path):
    table = tie(survey(shared, axis), out=tmp_path)
    assert all(one.startswith("The PS tie's misfit limits the SNR") for one in table.attrs["warnings"])
    ties = table.set_index("mode")
    assert (ties["shift_ms"].abs() < 2).all()  # half a sample
    assert ties["correlation"]["pp"] > 0.98
    # The base of the sand is 3 ms later in their PS than the log puts it, which costs correlation and scale.
    assert ties["correlation"]["ps"] > 0.9
    np.testing.assert_allclose(ties["scale"], 1, atol=0.2)


def test_the_tie_finds_wrong_times(shared, tmp_path):
    wrong = {"well.top_time_ms": 1637 + 12, "well.top_ps_time_ms": 2345 - 20}
    shifts = tie(survey(shared, "angles") | wrong, out=tmp_path).set_index("mode")["shift_ms"]
    np.testing.assert_allclose(shifts[["pp", "ps"]], [-12, 20], atol=2)


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_the_tie_reports_the_other_polarity(shared, mode, tmp_path):
    table = tie(survey(shared, "angles") | {f"{mode}.polarity": "aki_richards"}, out=tmp_path)
    assert f"{mode}.polarity" in " ".join(table.attrs["warnings"])


@by_axis
def test_joint_recovers_vp_vs_better_than_pp_alone(shared, axis, tmp_path):
    joint, pp = (inverted(survey(shared, axis), name, tmp_path)[0] for name in ("joint", "prestack"))
    assert joint["correlation"] > 0.98
    assert joint["error_ratio"] < min(0.25, 0.9 * pp["error_ratio"])


@by_axis
@pytest.mark.slow
def test_coupled_recovers_vp_vs_and_finds_nothing_wrong_with_ps(shared, axis, tmp_path):
    scores, volumes = inverted(survey(shared, axis), "coupled", tmp_path)
    assert scores["correlation"] > 0.98
    assert scores["error_ratio"] < 0.25
    for name in ("ps_weight", "ps_gain", "ps_polarity", "converged"):
        np.testing.assert_allclose(volumes[name], 1, atol=0.1, err_msg=name)
    np.testing.assert_allclose(volumes["ps_phase_deg"], 0, atol=10)


@pytest.mark.parametrize("told", [{"backends.coupled.snr": 8}, {}])
@pytest.mark.slow
def test_coupled_finds_the_error_of_a_rotated_ps_wavelet(shared, told, tmp_path):
    """A phase of 0 is also the answer when nothing is learned, so the data must be able to move it."""
    _, volumes = inverted(survey(shared, "angles") | {"ps.phase_deg": 60} | told, "coupled", tmp_path)
    np.testing.assert_allclose(volumes["ps_polarity"], 1)
    np.testing.assert_allclose(volumes["ps_phase_deg"], -60, atol=20)
