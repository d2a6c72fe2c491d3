import numpy as np
import pytest

from avobench.experiments import model_case
from avobench.geodata import make_gather
from avobench.inversion import Prestack, make_survey
from avobench.synth import angle_gather, ricker


@pytest.mark.parametrize("snr", [2, 10])
def test_differences_between_the_stacks_wavelets_are_not_measured_as_noise(snr):
    earth, angles = model_case({"realisations": 1}).earth, [10, 20, 30]
    wavelets = [ricker(peak, 0.002) for peak in (40, 32, 25)]
    stacks = [angle_gather(earth, "pp", [a], w, 0.002) for a, w in zip(angles, wavelets, strict=True)]
    clean = np.concatenate([stack.traces.values for stack in stacks])
    draws = np.random.default_rng(0).normal(size=(10, *clean.shape))
    noise = np.array(
        [[np.convolve(d, w.amplitude, "same") for d, w in zip(one, wavelets, strict=True)] for one in draws]
    )
    noise *= clean.std() / snr / noise.std(axis=(0, 2), keepdims=True)
    estimate = Prestack().invert(
        make_survey(earth, make_gather(clean + noise, angles, stacks[0].samples, wavelets))
    )
    assert estimate["pp_snr"].mean() == pytest.approx(snr, rel=0.15)
