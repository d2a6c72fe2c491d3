import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from avobench.experiments import Study, model_case
from avobench.geodata import Gather
from avobench.synth import ricker, zoeppritz
from avobench.synth.faults import residual_moveout, split_shear
from avobench.synth.zoeppritz import interfaces
from avobench.synth.zoeppritz_derivatives import linearised_zoeppritz

WAVELET, TIME = ricker(25, 0.001), np.arange(0.8, 1.2, 0.001)
EVENT = Gather(
    xr.DataArray(np.tile(WAVELET.at(TIME - 1), (3, 1)), {"angle": [0, 15, 30], "time": TIME}), WAVELET
)


def survey(keys):
    return model_case(Study().updated({"realisations": 1} | keys)).survey


@given(st.integers(0, 10_000), st.sampled_from(["pp", "ps"]))
def test_zoeppritz_derivatives_match_finite_differences_of_the_exact_form(seed, mode):
    layers = np.log([[6e6], [3e6], [2300]]) + np.random.default_rng(seed).uniform(-0.12, 0.12, (3, 2))
    angles = np.array([0.0, 12, 30])

    def exact(layers):
        zp, zs, rho = np.exp(layers)
        return zoeppritz(*interfaces(zp / rho, zs / rho, rho), angles[:, None])[mode == "ps"].real

    value, upper, lower = linearised_zoeppritz(mode, layers, angles)
    np.testing.assert_allclose(value, exact(layers), atol=1e-12)
    nudges = 1e-6 * np.eye(6).reshape(6, 3, 2)
    differences = [(exact(layers + nudge) - exact(layers - nudge)) / 2e-6 for nudge in nudges]
    np.testing.assert_allclose(np.stack([upper, lower], axis=1).reshape(6, 3, 1), differences, atol=1e-6)


def test_residual_moveout_is_parabolic():
    expected = WAVELET.at(TIME - 1 - np.array([[0], [0.001], [0.004]]))
    np.testing.assert_allclose(residual_moveout(EVENT, 0.004).traces, expected, atol=2e-3)


@pytest.mark.parametrize("azimuth", [0, 30, 45, 70, 90])
def test_splitting_is_the_radial_component_of_two_polarised_shear_waves(azimuth):
    time, depths, vp, vs = np.arange(0.5, 2, 0.001), np.array([500, 1200]), 2500, np.array([[1000], [990]])
    arrivals = depths / vp + depths / vs  # (fast or slow, reflector)
    fast_and_slow = WAVELET.at(time - arrivals[..., None]).sum(axis=1)
    to_natural = Rotation.from_euler("z", azimuth, degrees=True).as_matrix()[:2, :2]
    polarisation = to_natural @ [1, 0]
    radial, _transverse = to_natural.T @ (polarisation[:, None] * fast_and_slow)

    unsplit = Gather(xr.DataArray(fast_and_slow[:1], {"angle": [20], "time": time}), WAVELET)
    fast, slow = arrivals[:, -1]
    split = split_shear(unsplit, slow - fast, slow, np.sin(np.radians(azimuth)) ** 2)
    np.testing.assert_allclose(split.traces[0], radial, atol=0.01)


def test_faults_change_the_data_and_not_what_is_believed():
    clean = survey({})
    wrong = survey({"faults.ps_gain": 2, "faults.ps_reversed": True, "faults.pp_bandwidth": 0.5})
    np.testing.assert_allclose(wrong.ps.traces, -2 * clean.ps.traces)
    np.testing.assert_array_equal(wrong.pp.wavelet.time, clean.pp.wavelet.time)
    power = np.abs(np.fft.rfft(wrong.pp.traces * np.hanning(wrong.pp.samples.size), 1000)) ** 2
    assert power[..., 60:].sum() < 1e-3 * power.sum()
    assert (
        abs(
            xr.corr(survey({"faults.ps_noise_only": True}).ps.traces, survey({"noise.snr": np.inf}).ps.traces)
        )
        < 0.15
    )


def test_noise_can_be_correlated_across_angles():
    noise = (
        survey({"noise.angle_correlation": 0.8}).pp.traces - survey({"noise.snr": np.inf}).pp.traces
    ).values[0]
    assert np.diagonal(np.corrcoef(noise), 1).mean() == pytest.approx(0.8, abs=0.06)
