import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from avobench.inversion.batches.batch import Recording
from avobench.inversion.linear.data_space import project, subspace
from avobench.synth import ricker

WAVELET = ricker(30, 0.001)


@given(st.integers(8, 61), st.integers(0, 3), st.booleans())
def test_a_projection_is_the_plain_product_whatever_the_live_samples(size, muted, has_gap):
    live = np.arange(size) >= muted
    live[5] = not has_gap
    traces = np.where(live, np.random.default_rng(size).normal(size=(2, 3, size)), np.nan)
    time = 0.002 * np.arange(size)
    recording = Recording("pp", traces, np.isfinite(traces[0]), np.arange(3.0), time, (WAVELET,) * 3, 20)
    space = subspace(WAVELET, time, live)
    np.testing.assert_allclose(space.vectors.T @ space.vectors, np.eye(space.power.size), atol=1e-9)
    found = project(recording, np.arange(3), space).amplitudes
    np.testing.assert_allclose(found, np.nan_to_num(traces) @ space.vectors, atol=1e-9)
