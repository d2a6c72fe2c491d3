import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.geodata.well import make_logs
from avobench.synth.fluids import Substitution, cleanest_top, dry_frame, substitute

SAND, COAL, TIGHT, MUD = (3200, 1730, 2270), (2350, 1090, 1550), (5500, 3000, 2680), (1700, 700, 2300)


def logs_of(*rocks):
    return make_logs(np.arange(len(rocks), dtype=float), *np.array(rocks, dtype=float).T)


def saturated(porosity, stiffness, modulus, density):
    """Gassmann's equation in Biot's form, for a quartz frame."""
    dry = stiffness * (1 - porosity) * 37e9
    biot = 1 - dry / 37e9
    bulk = dry + biot**2 / (porosity / modulus + (biot - porosity) / 37e9)
    rho = 2650 * (1 - porosity) + density * porosity
    return np.sqrt((bulk + 4 / 3 * dry) / rho), np.sqrt(dry / rho), rho


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.floats(0.03, 0.44), st.floats(0.05, 0.9), st.floats(0, 1), st.floats(0, 1), st.booleans())
def test_substitution_is_gassmanns_closed_form(porosity, stiffness, before, after, patchy):
    def rock(gas):
        modulus = gas * 0.04e9 + (1 - gas) * 2.6e9 if patchy else 1 / (gas / 0.04e9 + (1 - gas) / 2.6e9)
        return saturated(porosity, stiffness, modulus, 150 * gas + 1030 * (1 - gas))

    chosen = Substitution(
        in_place="gas", in_place_saturation=before, mixing="patchy" if patchy else "uniform"
    )
    result = substitute(logs_of(rock(before), SAND), chosen, after, np.array([True, False]))
    np.testing.assert_allclose(result.to_array().values.T, [rock(after), SAND], rtol=1e-8)


def test_a_given_porosity_sets_the_change_in_density():
    result = substitute(logs_of(SAND), Substitution(porosity=0.3), 1, np.array([True]))
    assert result["rho"].item() == pytest.approx(2270 - 0.3 * (1030 - 150))


@pytest.mark.parametrize(
    ("rock", "keys"),
    [
        (COAL, {}),
        (COAL, {"porosity": 0.2}),
        (TIGHT, {}),
        (MUD, {}),
        ((5000, 2900, 2650), {}),
        (SAND, {"max_vp_vs": 1.8}),
    ],
)
def test_unphysical_rock_stays_as_logged(rock, keys):
    logs, chosen = logs_of(rock), Substitution(**keys)
    assert not dry_frame(logs, chosen).is_physical.any()
    assert substitute(logs, chosen, 0.8, np.array([True])).equals(logs)


def test_the_cleanest_bed_is_porous_rock_of_low_vp_vs():
    shale, quartzite = (2950, 1400, 2380), (5800, 3900, 2650)
    logs = logs_of(*[shale] * 40, *[quartzite] * 30, *[shale] * 30, *[SAND] * 20, *[shale] * 60)
    assert cleanest_top(logs, Substitution()) == pytest.approx(100, abs=1)
