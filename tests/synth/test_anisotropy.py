import numpy as np
import pytest
from bruges.reflection import zoeppritz_element

from avobench.experiments import model_case
from avobench.geodata import Curves, InputError, make_well, read_well
from avobench.synth import Medium, zoeppritz
from avobench.synth.anisotropy import VtiMedium, shale_fraction, vti_coefficients, vti_scattering

SMALL = {"well.top": 700, "well.base": 900, "acquisition.sample_ms": 4, "realisations": 1}
QUIET = SMALL | {"noise.snr": np.inf}
SHALE = {"physics.delta": 0.05, "physics.epsilon": 0.1}
ANGLES = np.arange(0.0, 86, 5)


@pytest.mark.parametrize("lower", [(2300, 1400, 2100), (4000, 2200, 2400), (6000, 3400, 2700)])
def test_without_anisotropy_the_coefficients_are_zoeppritzs(lower):
    upper = (2500, 1000, 2200)
    ours = vti_coefficients(VtiMedium(*upper, 0, 0), VtiMedium(*lower, 0, 0), ANGLES)
    np.testing.assert_allclose(ours, zoeppritz(Medium(*upper), Medium(*lower), ANGLES), atol=1e-10)
    for value, element in zip(ours, ("PdPu", "PdSu"), strict=True):
        assert value[4] == pytest.approx(complex(zoeppritz_element(*upper, *lower, 20, element)))


@pytest.mark.parametrize("ratio", [0.35, 0.6])
@pytest.mark.parametrize(("delta", "epsilon"), [(1e-4, 0), (0, 1e-4)])
def test_a_weak_contrast_in_anisotropy_follows_ruger(ratio, delta, epsilon):
    angles = np.arange(0.0, 46, 5)
    a, b = 3000, 3000 * ratio
    rpp, rps = vti_coefficients(VtiMedium(a, b, 2300, 0, 0), VtiMedium(a, b, 2300, delta, epsilon), angles)
    sin, cos = np.sin(np.radians(angles)), np.cos(np.radians(angles))
    cos_s = np.sqrt(1 - (ratio * sin) ** 2)
    np.testing.assert_allclose(rpp, delta / 2 * sin**2 + epsilon / 2 * sin**4 / cos**2, atol=5e-8)
    gap = a**2 - b**2
    expected = (
        (a**2 / (2 * gap * cos_s) - a * b * cos / (2 * gap)) * delta * sin
        + (a * b * cos / gap - a**2 / (gap * cos_s)) * (delta - epsilon) * sin**3
        - b**2 / (2 * gap * cos_s) * delta * sin**3
        + b**2 / (gap * cos_s) * (delta - epsilon) * sin**5
    )
    np.testing.assert_allclose(rps, expected, atol=5e-8)


def vertical_fluxes(medium, p):
    """Return the energy flux of each wave of unit displacement, from the eigenvectors of Stroh's matrix."""
    vp, vs, rho, delta, epsilon = np.array(medium) / [1000, 1000, 1000, 1, 1]
    c33, c55 = rho * vp**2, rho * vs**2
    c11, c13 = c33 * (1 + 2 * epsilon), np.sqrt(2 * delta * c33 * (c33 - c55) + (c33 - c55) ** 2) - c55
    system = [
        [0, -p, 1 / c55, 0],
        [-p * c13 / c33, 0, 0, 1 / c33],
        [rho - p**2 * (c11 - c13**2 / c33), 0, 0, -p * c13 / c33],
        [0, rho, -p, 0],
    ]
    q, waves = np.linalg.eig(system)
    flux = abs((waves[:2].conj() * waves[2:]).sum(axis=0).real) / (abs(waves[:2]) ** 2).sum(axis=0)
    return flux[np.argsort((q**2).real)[::2]]


@pytest.mark.parametrize(
    "lower", [(2300, 1400, 2100, 0, 0), (4200, 2200, 2500, -0.1, 0.3), (5500, 3100, 2600, 0.3, 0.02)]
)
def test_energy_is_conserved_before_and_past_critical_angles(lower):
    upper, lower = VtiMedium(2500, 1000, 2200, 0.1, 0.25), VtiMedium(*lower)
    a11, a13, a33, a55 = np.array(upper.stiffnesses()) / 1e6
    for angle in np.arange(1.0, 86, 1.5):
        s, c = np.sin(np.radians(angle)), np.cos(np.radians(angle))
        mixed = (a13 + a55) * s * c
        christoffel = [[a11 * s * s + a55 * c * c, mixed], [mixed, a55 * s * s + a33 * c * c]]
        p = s / np.linalg.eigvalsh(christoffel)[1] ** 0.5
        reflected, transmitted = np.abs(vti_scattering(upper, lower, np.array(angle))) ** 2
        above, below = vertical_fluxes(upper, p), vertical_fluxes(lower, p)
        assert reflected @ above + transmitted @ below == pytest.approx(above[0], rel=1e-7)


def test_a_gather_has_the_coefficient_of_its_shale_over_its_sand():
    depth = np.arange(1000.0, 1400)
    shale, sand = VtiMedium(2800, 1200, 2350, 0.05, 0.1), VtiMedium(3000, 1700, 2250, 0, 0)
    well = make_well(depth, *(np.where(depth < 1200, shale[i], sand[i]) for i in range(3)))
    keys = {"well": well, "well.backus_length": 0, "noise.snr": np.inf, "realisations": 1}
    plain, layered = (model_case(keys | extra).survey for extra in ({}, SHALE))
    angles = plain.pp.positions[1:, None]
    exact, isotropic = (
        vti_coefficients(shale, sand, angles),
        zoeppritz(Medium(*shale[:3]), Medium(*sand[:3]), angles),
    )
    for index, (before, after) in enumerate([(plain.pp, layered.pp), (plain.ps, layered.ps)]):
        expected = before.traces[0, 1:] * (exact[index] / isotropic[index]).real
        np.testing.assert_allclose(after.traces[0, 1:], expected, atol=1e-10)


def test_full_wave_adds_the_same_multiples_to_anisotropic_primaries():
    plain, layered, full, both = (
        model_case(QUIET | shale | {"physics": kind}).survey.ps.traces.values
        for kind in ("primaries", "full_wave")
        for shale in ({}, SHALE)
    )
    assert (layered - plain).std() > 0.02 * plain.std()
    np.testing.assert_allclose(both - full, layered - plain, atol=1e-12)


def test_gas_does_not_change_which_rock_is_shale():
    gas, brine = (
        model_case(QUIET | SHALE | {"fluid.gas_saturation": share, "fluid.top": 755}).earth
        for share in (0.8, 0)
    )
    assert not np.allclose(gas.curve("vp"), brine.curve("vp"))
    np.testing.assert_array_equal(shale_fraction(gas.logs), shale_fraction(brine.logs))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (SHALE | {"pp.axis": "offset"}, "moveout is not modelled"),
        ({"physics.delta": -0.45}, "no rock has"),
        ({"physics.delta": 0.9}, "no rock has"),
        ({"physics.epsilon": -0.45}, "no rock has"),
        (SHALE | {"well": "blocky", "well.top": 520, "well.base": 620}, "Vp/Vs is constant"),
        (SHALE | {"well.shale": "GR"}, "not read from one"),
    ],
)
def test_what_is_not_modelled_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        model_case(SMALL | keys)


def log_file(folder, gap=()):
    rows = [f"{1000 + i},3000,1500,2300,{-999.25 if i in gap else i}" for i in range(100, -1, -1)]
    (path := folder / "a.csv").write_text("\n".join(["DEPTH (m),VP (m/s),VS (m/s),RHOB (kg/m3),GR", *rows]))
    return str(path)


def test_the_named_curve_sets_the_shale_fraction(tmp_path):
    keys = {"well.path": log_file(tmp_path, gap=[40]), "well.shale": "gr", "realisations": 1}
    case = model_case(keys | SHALE)
    expected = np.clip((np.arange(101) - 5) / 90, 0, 1)
    np.testing.assert_allclose(shale_fraction(case.earth.logs), expected, atol=1e-12)
    assert "Filled 1 sample of the shale indicator (null)." in case.well.notes
    # The logs are uniform, so only the anisotropy reflects.
    assert abs(case.survey.pp.traces).max() > 1e-4


@pytest.mark.parametrize(
    ("name", "gap", "message"),
    [("GR", range(30, 50), "no values at"), ("GR", range(101), "no values"), ("GRR", (), "GR")],
)
def test_a_shale_curve_that_is_missing_is_refused(tmp_path, name, gap, message):
    with pytest.raises(InputError, match=f"well.shale.*{message}"):
        read_well(log_file(tmp_path, gap), curves=Curves(shale=name))
