import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.experiments import Study, model_case
from avobench.experiments.cases.case import check_size
from avobench.experiments.preparing.wavelets import wavelet_of
from avobench.experiments.preparing.well import load_well, true_earth
from avobench.geodata import Well
from avobench.geodata.errors import InputError
from avobench.geodata.well import make_logs
from avobench.synth import Medium, angle_gather, kennett, make_earth, plane_waves, ricker
from avobench.synth.attenuation import attenuation
from avobench.synth.full_wave import full_wave_gather
from avobench.synth.kennett import Effects, LayerStack, multiples_with_derivatives, reflectivity, scattering

SOFT, HARD = Medium(2000.0, 900.0, 2100.0), Medium(3000.0, 1700.0, 2400.0)
OFF = Effects(transmission=False, multiples=False, conversions=False)
ANGLES = np.arange(0.0, 31, 5)
FREQUENCY = np.linspace(0, 120, 61)
STEP = 0.002


def stack(thickness, media):
    return LayerStack(np.array(thickness, float), *np.array(media).T)


def earth_of(bases, media):
    depth = np.arange(0.25, bases[-1], 0.5)
    logs = make_logs(1000 + depth, *np.array(media)[np.searchsorted(bases, depth)].T)
    return make_earth(Well("beds", logs), backus_length=0.5)


def mismatch(values, expected):
    return np.linalg.norm(values - expected) / np.linalg.norm(expected)


def modelled(earth, mode, effects, angles=ANGLES):
    return full_wave_gather(earth, mode, angles, ricker(30, STEP), STEP, effects).traces


@pytest.fixture(scope="module")
def built_in():
    return true_earth(load_well(Study().well), Study().well)


@pytest.mark.parametrize("angle", [0, 15, 35])
def test_interface_matrices_are_bruges(angle):
    from bruges.reflection import scattering_matrix

    p = np.sin(np.radians(angle)) / SOFT.vp
    velocity = np.array([SOFT.vp, SOFT.vs, HARD.vp, HARD.vs])
    flux = np.sqrt(np.repeat([SOFT.rho, HARD.rho], 2) * velocity * np.sqrt(1 - (p * velocity) ** 2))
    displacement = scattering(SOFT, HARD, p) * flux / flux[:, None]
    np.testing.assert_allclose(displacement.T, np.squeeze(scattering_matrix(*SOFT, *HARD, angle)), atol=1e-9)


def test_one_ringing_bed_is_the_closed_form():
    r = (HARD.vp * HARD.rho - SOFT.vp * SOFT.rho) / (HARD.vp * HARD.rho + SOFT.vp * SOFT.rho)
    trip = np.exp(-2j * np.pi * FREQUENCY * 2 * 30 / HARD.vp)
    bed = stack([0, 30, 0], [SOFT, HARD, SOFT])
    for effects, expected in [
        (Effects(), r * (1 - trip) / (1 - r**2 * trip)),
        (Effects(multiples=False), r - r * (1 - r**2) * trip),
        (Effects(transmission=False), r - r * trip / (1 - r**2 * trip)),
        (OFF, r - r * trip),
    ]:
        response = reflectivity(bed, np.zeros(1), FREQUENCY, effects)
        np.testing.assert_allclose(response[0, 0, 0], expected, atol=1e-6)


@settings(max_examples=20, deadline=None)
@given(st.integers(0, 10_000), st.floats(0, 6e-4))
def test_a_stack_over_a_vacuum_returns_all_the_energy(seed, slowness):
    random = np.random.default_rng(seed)
    vp = random.uniform(2000, 4500, 30)
    rho = np.append(random.uniform(2000, 2600, 29), 1e-6)
    layers = LayerStack(random.uniform(0.5, 10, 30), vp, vp / random.uniform(1.6, 2.8, 30), rho)
    response = reflectivity(layers, np.array([slowness]), FREQUENCY[1:], Effects())
    np.testing.assert_allclose(np.sum(np.abs(response) ** 2, axis=0), 1, atol=2e-3)


def test_oblique_response_is_that_of_the_elastic_equations_integrated_through_the_beds():
    from scipy.linalg import expm

    def system(medium):
        mu, modulus = medium.rho * medium.vs**2, medium.rho * medium.vp**2
        ratio = 1 - 2 * mu / modulus
        stiffness = medium.rho - 4 * mu * (1 - mu / modulus) * p**2
        return np.array(
            [
                [0, -p, 1e6 / mu, 0],
                [-ratio * p, 0, 0, 1e6 / modulus],
                [stiffness / 1e6, 0, 0, -ratio * p],
                [0, medium.rho / 1e6, -p, 0],
            ]
        )

    p, frequency, thickness = 2.5e-4, 37.0, [0, 11, 23, 7, 0]
    media = [SOFT, HARD, SOFT, Medium(2500.0, 1000.0, 2000.0), HARD]
    waves = []
    for medium in (SOFT, HARD):
        slownesses, vectors = np.linalg.eig(system(medium))
        waves.append(vectors[:, np.argsort(slownesses)])  # S and P up, then P and S down
    field = waves[1][:, 2:]
    for medium, height in zip(media[::-1], thickness[::-1], strict=True):
        field = expm(2j * np.pi * frequency * height * system(medium)) @ field
    amplitudes = np.linalg.solve(waves[0], field)
    expected = amplitudes[1::-1] @ np.linalg.inv(amplitudes[2:])
    response = reflectivity(stack(thickness, media), np.array([p]), np.array([frequency]), Effects())[
        ..., 0, 0
    ]
    # These do not depend on how the waves are scaled.
    for invariant in (lambda r: r[0, 0] ** 2, lambda r: r[1, 1] ** 2, lambda r: (r[0, 1] * r[1, 0]) ** 2):
        assert invariant(response) == pytest.approx(invariant(expected), rel=1e-4)


def test_attenuation_is_causal_and_loses_what_q_says():
    frequency = np.fft.rfftfreq(4096, 0.001)
    spectrum = attenuation(frequency, np.array(0.02))
    np.testing.assert_allclose(np.abs(spectrum), np.exp(-np.pi * frequency * 0.02))
    assert np.angle(attenuation(np.array(50.0), np.array(0.02))) == pytest.approx(0)
    pulse = np.fft.irfft(spectrum)
    assert abs(pulse[-40]) < 1e-3 * pulse.max() < 0.05 * pulse[40]


@pytest.mark.parametrize("leaving", [0, 1])
def test_recursion_attenuates_a_deep_reflector_as_the_filter_does(leaving):
    layers, p = stack([400, 0], [SOFT, HARD]), np.array([2e-4])
    elastic, lossy = (reflectivity(layers, p, FREQUENCY, e) for e in (Effects(), Effects(qp=80, qs=50)))
    legs = [400 / v / np.sqrt(1 - (p * v) ** 2) / q for v, q in ((SOFT.vp, 80), (SOFT.vs, 50))]
    expected = elastic[leaving, 0, 0] * attenuation(FREQUENCY, legs[0] + legs[leaving])
    np.testing.assert_allclose(lossy[leaving, 0, 0], expected, atol=1e-5)


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_gather_of_a_deep_reflector_holds_the_attenuated_wavelet(mode):
    earth = earth_of([400, 600], [SOFT, HARD])
    elastic, lossy = (modelled(earth, mode, e, np.array([25.0])) for e in (OFF, Effects(qp=60, qs=40)))
    p = np.sin(np.radians(25)) / SOFT.vp
    legs = [400 / v / np.sqrt(1 - (p * v) ** 2) / q for v, q in ((SOFT.vp, 60), (SOFT.vs, 40))]
    response = attenuation(np.fft.rfftfreq(4096, STEP), legs[0] + legs[mode == "ps"])
    expected = np.fft.irfft(np.fft.rfft(elastic.values, 4096) * response)[:, : elastic.shape[1]]
    assert mismatch(lossy.values, expected) < 0.005


@pytest.mark.parametrize(("mode", "limit"), [("pp", 0.03), ("ps", 0.05)])
def test_effects_off_is_primaries_and_so_is_the_recursion_itself(built_in, mode, limit):
    wavelet = wavelet_of(Study(), mode, STEP)
    primaries = angle_gather(built_in, mode, ANGLES, wavelet, STEP).traces
    assert full_wave_gather(built_in, mode, ANGLES, wavelet, STEP, OFF).traces.identical(primaries)
    waves = plane_waves.plane_waves(built_in, mode, ANGLES, wavelet)
    mapped = waves.traces(waves.impulse_responses(OFF), wavelet, primaries["time"].values)
    assert mismatch(mapped, primaries.values) < limit


def test_gather_holds_a_beds_multiple_on_time_and_nothing_wraps_around():
    earth = earth_of([200, 350, 700], [SOFT, HARD, SOFT])
    r = (HARD.vp * HARD.rho - SOFT.vp * SOFT.rho) / (HARD.vp * HARD.rho + SOFT.vp * SOFT.rho)
    trace = modelled(earth, "pp", Effects(), np.zeros(1))[0]
    time = trace["time"].values - earth.curve("time")[0] - 2 * 199.75 / SOFT.vp
    sizes = [r, *(-(1 - r**2) * r ** (2 * np.arange(5) + 1))]
    expected = sum(size * ricker(30, STEP).at(time - 0.1 * trip) for trip, size in enumerate(sizes))
    np.testing.assert_allclose(trace, expected, atol=0.03 * r**3)


@pytest.mark.parametrize("mode", ["pp", "ps"])
@pytest.mark.parametrize("change", [{"transmission": False}, {"multiples": False}, {"conversions": False}])
def test_each_switch_changes_the_gather(mode, change):
    earth = earth_of([50, 70, 100, 130, 200], [SOFT, HARD, SOFT, HARD, SOFT])
    changed, full = (modelled(earth, mode, e).values for e in (replace(Effects(), **change), Effects()))
    assert 0.01 < mismatch(changed, full) < 0.6


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_stringers_past_the_critical_angle_stay_bounded(mode):
    earth = earth_of([50, 52, 90, 93, 200], [SOFT, Medium(5500.0, 3000.0, 2700.0)] * 2 + [SOFT])
    full = modelled(earth, mode, Effects(), np.arange(0.0, 61, 10))
    assert 0.01 < np.abs(full).max() < 1.5


def test_waves_that_grow_without_transmission_loss_are_refused():
    earth = earth_of(np.arange(10, 401, 10), [SOFT, Medium(5500.0, 3000.0, 2700.0)] * 20)
    with pytest.raises(InputError, match="grow without bound"):
        modelled(earth, "pp", Effects(transmission=False))


def test_study_keys_reach_the_gathers_and_a_noise_sweep_models_once():
    def gathers(**keys):
        narrow = {"pp.wavelet": "ricker", "pp.frequencies": [15], "realisations": 1, "noise.snr": np.inf}
        study = Study().updated(narrow | {"physics": "full_wave"} | keys)
        survey = model_case(study).survey
        return survey.pp.traces.values, survey.ps.traces.values

    elastic, lossy = gathers(), gathers(**{"physics.qp": 50})
    assert mismatch(elastic[0], gathers(physics="primaries")[0]) > 0.05
    assert all(np.std(a) < 0.9 * np.std(b) for a, b in zip(lossy, elastic, strict=True))
    misses = plane_waves._impulse_responses.cache_info().misses
    np.testing.assert_array_equal(gathers(**{"physics.qp": 50, "physics.qs": 50})[1], lossy[1])
    gathers(**{"noise.snr": 2})
    assert plane_waves._impulse_responses.cache_info().misses == misses


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"physics.qs": 50}, "need physics=full_wave"),
        ({"physics": "full_wave", "pp.axis": "offset"}, "models angle gathers"),
        ({"physics": "full_wave", "ps.angles": [10, 62]}, "up to 60°"),
        ({"physics": "full_wave", "line": "anderson", "line.cdps": 5000}, "many minutes"),
    ],
)
def test_what_cannot_be_modelled_is_refused_before_any_work(keys, message):
    with pytest.raises(InputError, match=message):
        check_size(Study().updated(keys))


@pytest.mark.parametrize("leaving", [0, 1], ids=["pp", "ps"])
def test_the_derivative_through_the_recursion_matches_finite_differences(leaving):
    random = np.random.default_rng(0)
    vp, vs, rho = np.array([[3000], [1500], [2300]]) * np.exp(0.1 * random.standard_normal((3, 12)))
    stack, slowness, frequency = (
        LayerStack(np.full(12, 8.0), vp, vs, rho),
        np.array([0, 1.2e-4]),
        np.arange(5, 90, 10) - 1j,
    )
    response, slopes = multiples_with_derivatives(stack, slowness, frequency, leaving)

    def added(layers):
        full, primaries = (
            reflectivity(layers, slowness, frequency, e) for e in (Effects(), Effects(False, False, False))
        )
        return (full - primaries)[leaving, 0]

    np.testing.assert_allclose(response, added(stack), atol=1e-5)
    # More density below an interface changes no traveltime, and raises its jumps in all three logarithms.
    ahead, behind = (
        added(stack._replace(rho=rho * np.exp(step * (np.arange(12) > 5)))) for step in (0.01, -0.01)
    )
    difference = (ahead - behind) / 0.02
    np.testing.assert_allclose(slopes[:, 5].sum(axis=0), difference, atol=0.01 * np.abs(difference).max())


def test_the_kernel_compiles_where_no_cache_can_be_written(tmp_path):
    source = Path(kennett.__file__).with_name("kennett_kernel.py").read_text("utf-8")
    (tmp_path / "kernel.py").write_text(source.replace("from ..", "from avobench."), "utf-8")
    for name in ("__pycache__", "home"):  # files in place of the folders, which even root cannot write into
        (tmp_path / name).touch()
    environment = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    program = "import kernel; print(kernel.recursion.stats.cache_path)"
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=environment | {"HOME": str(tmp_path / "home")},
        capture_output=True,
    )
    assert done.stdout.strip() == b"None", done.stderr
