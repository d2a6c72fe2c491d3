from dataclasses import replace

import numpy as np
import pytest

from avobench.geodata import make_well
from avobench.inversion.batches.from_survey import batches
from avobench.inversion.linear.model_space import CosineBasis
from avobench.inversion.nonlinear.forward import LayerModel, Observation, Prediction
from avobench.inversion.nonlinear.multiples import multiples_of
from avobench.inversion.nonlinear.nuisances import NAMES, Nuisances
from avobench.synth import angle_gather, full_wave_gather, make_earth

PLAIN = Nuisances(np.zeros(len(NAMES)))
FAULTY = PLAIN.but(log_gain=0.3, phase=25, log_bandwidth=-0.1, splitting=0.01, slow_share=0.3, multiples=0.7)


def own_multiples(rows, model, unknowns):
    return multiples_of(rows, model, unknowns, model.layers(unknowns), 0)


@pytest.fixture(params=[0, 1], ids=["pp", "ps"])
def rough(case, request):
    """A mode's rows, and the unknowns of rock that varies by about a tenth inside the window."""
    batch = next(batches(case().survey, ("pp", "ps")))[1].single(0)
    basis = CosineBasis.covering(batch, oversampling=2)
    model = LayerModel(basis, batch.background_at(basis.layer_times))
    terms = np.random.default_rng(0).standard_normal((2, basis.size)) * np.sqrt(
        batch.trends.spectrum(basis.frequencies)
    )
    coefficients = np.array([[0.1, 0], [0.12, 0.04], [0.02, 0]]) @ terms
    unknowns = np.append(coefficients, batch.own_time("ps", np.array(basis.start)))
    return Observation.of(batch, batch.recordings[request.param], basis), model, unknowns


@pytest.mark.parametrize("nuisances", [PLAIN, FAULTY])
def test_the_jacobian_matches_finite_differences(rough, nuisances):
    rows, model, unknowns = rough
    rows = replace(rows, multiples=own_multiples(rows, model, unknowns))
    jacobian = Prediction(rows, model, unknowns, nuisances).jacobian
    random = np.random.default_rng(1).standard_normal((3, unknowns.size))
    for nudge in 1e-7 * np.vstack([random, np.eye(unknowns.size)[[model.basis.size, -1]]]):
        ahead, behind = (
            Prediction(rows, model, unknowns + sign * nudge, nuisances).values for sign in (1, -1)
        )
        difference = (ahead - behind) / 2
        np.testing.assert_allclose(jacobian @ nudge, difference, atol=1e-5 * np.abs(difference).max() + 1e-14)


def test_the_multiples_of_a_model_are_those_of_the_generator(rough):
    rows, model, unknowns = rough
    recording, (zp, zs, rho) = rows.recording, np.exp(model.layers(unknowns))
    thickness = np.repeat(zp / rho * model.thickness / 8, 4)
    well = make_well(
        1000 + np.cumsum(thickness) - thickness / 2, *np.repeat([zp / rho, zs / rho, rho], 4, axis=1)
    )
    lag = model.thickness / 8
    earth = make_earth(well, 0, model.basis.start + lag, unknowns[-1] + lag * (1 + zp[0] / zs[0]) / 2)
    arguments = (earth, recording.mode, recording.positions, recording.wavelets[0], 0.001)
    added = full_wave_gather(*arguments).traces - angle_gather(*arguments).traces
    traces = added.interp(time=recording.time, kwargs={"fill_value": 0}).values[None]
    # Beyond the model the generator's multiples go on, and the model has no interface to hold them.
    last = model.ps_times(unknowns)[-1] if recording.mode == "ps" else model.basis.interface_times[-1]
    cut = replace(recording, traces=traces).between(0, last - 0.03)
    rows = Observation.of(rows.noise.batch, cut, model.basis)
    rows = replace(rows, multiples=own_multiples(rows, model, unknowns))
    modelled = Prediction(rows, model, unknowns, PLAIN).by_nuisance("multiples", 0)[0]
    assert np.linalg.norm(modelled - rows.data) < 0.15 * np.linalg.norm(rows.data)


def test_the_linearised_multiples_follow_a_small_change_of_the_rock(rough):
    """The derivative leaves out the change of the S times, so the change here keeps Vp/Vs."""
    rows, model, unknowns = rough
    change = 1e-5 * np.random.default_rng(2).standard_normal(model.basis.size)
    moved = unknowns + np.append(np.tile(change, 3), 0)
    before, after = (own_multiples(rows, model, x) for x in (unknowns, moved))
    actual = after.value - before.value
    assert np.linalg.norm(before.at(moved) - after.value) < 0.05 * np.linalg.norm(actual)
