import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from avobench.geodata import make_gather
from avobench.synth import ricker
from avobench.synth.trace_faults import Bursts, DeadTraces, Statics

TIME, WAVELET = np.arange(0, 0.5, 0.002), ricker(30, 0.002)
EVENT = make_gather(np.tile(WAVELET.at(TIME - 0.25), (200, 1)), np.linspace(0, 40, 200), TIME, WAVELET)


def applied(fault, seed=0, mode="pp"):
    return fault.apply(EVENT, mode, np.random.default_rng(seed)).traces.values


def test_statics_delay_each_wavelet_whole_by_the_stated_rms():
    traces = applied(Statics(rms_ms=3))
    delays = (traces**2 @ TIME) / (traces**2).sum(axis=1) - 0.25
    assert delays.std() == pytest.approx(0.003, rel=0.15)
    phase = (np.pi * 30 * (TIME - 0.25 - delays[:, None])) ** 2
    np.testing.assert_allclose(traces, (1 - 2 * phase) * np.exp(-phase), atol=0.005)


def test_bursts_are_short_and_as_strong_as_stated():
    added = applied(Bursts(share=0.8, strength=4, length_ms=100)) - EVENT.traces.values
    assert np.count_nonzero(added.any(axis=1)) == 160
    assert np.count_nonzero(added, axis=1).max() == 50
    # A Hann taper keeps 3/8 of the power.
    rms = np.sqrt(np.mean(added[added != 0] ** 2) / 0.375)
    assert rms == pytest.approx(4 * np.sqrt(np.mean(EVENT.traces.values**2)), rel=0.15)


@given(st.floats(0, 0.999), st.integers(0, 99))
def test_a_share_of_whole_traces_dies_and_a_larger_share_includes_them(share, seed):
    dead, fewer = (np.isnan(applied(DeadTraces(share=one), seed)) for one in (share, share / 2))
    assert (dead.any(axis=1) == dead.all(axis=1)).all()
    assert abs(dead[:, 0].sum() - 200 * share) <= 1
    assert (dead >= fewer).all() and not dead.all()


@pytest.mark.parametrize("kind", [Statics, Bursts, DeadTraces])
def test_a_fault_may_be_of_one_mode(kind):
    np.testing.assert_array_equal(applied(kind(modes="ps")), EVENT.traces.values)
    assert not np.array_equal(applied(kind(modes="ps"), mode="ps"), EVENT.traces.values)
