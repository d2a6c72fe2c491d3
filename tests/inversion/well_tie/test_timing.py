"""Ties whose times are in doubt: a guessed PS time, and shifts between stacks."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.analysis.tie_figure import tie_figure
from avobench.inversion.well_tie.tie import TieSettings, tie_wells
from avobench.synth.angle_gathers import interface_times, logged_times, reflection_coefficients
from avobench.synth.earth import make_earth
from avobench.synth.made_up_wells import MADE_UP_WELLS
from avobench.synth.traces import form_traces
from avobench.synth.wavelets import ormsby, ricker, rotate_phase

STEP = 0.004
ANGLES = np.array([8.0, 18.0, 28.0])
EARTH = make_earth(MADE_UP_WELLS["anderson"].well("anderson", 0))
WAVELETS = {"pp": ormsby((5, 10, 50, 70), STEP), "ps": ormsby((3, 6, 25, 40), STEP)}
REPORT, ALIGN = TieSettings(), TieSettings(align_stacks=True)


def stacks(mode="pp", delays=(0, 0, 0), phases=(0, 0, 0), snr=6, seed=0, wavelet=None):
    """Return three noisy stacks from 0 to 3 s, each with its own delay and phase."""
    wavelet, time = wavelet or WAVELETS[mode], STEP * np.arange(750)
    events, coefficients = interface_times(EARTH, mode), reflection_coefficients(EARTH, mode, ANGLES[:, None])
    traces = np.concatenate(
        [
            form_traces(row[None], events + delay, rotate_phase(wavelet, phase), time)
            for row, delay, phase in zip(coefficients, delays, phases, strict=True)
        ]
    )
    draws = np.random.default_rng(seed).normal(size=traces.shape)
    noise = np.array([np.convolve(row, wavelet.amplitude, "same") for row in draws])
    rms = np.sqrt(np.mean(traces**2) * time[-1] / np.ptp(events))
    return xr.DataArray(traces + noise / noise.std() * rms / snr, {"angle": ANGLES, "time": time})


def tied(traces, mode="pp", chosen=REPORT, **options):
    options = {"wavelet": WAVELETS[mode], "names": ["A"]} | options
    return tie_wells([(EARTH, traces)], mode, chosen, **options)


@pytest.mark.parametrize("wavelet", [WAVELETS["ps"], None], ids=["given", "estimated"])
def test_ps_under_a_soft_seabed_is_found(wavelet):
    tie = tied(stacks("ps", [0.6] * 3), "ps", wavelet=wavelet, time_is_known=False)
    assert tie.shifts[0] == pytest.approx(0.6, abs=0.003)
    assert not tie.warnings


def test_a_set_limit_holds_where_the_time_is_a_guess():
    tie = tied(stacks("ps", [0.105] * 3), "ps", TieSettings(max_shift_ms=100), time_is_known=False)
    assert tie.shifts[0] == pytest.approx(0.1, abs=0.001)
    assert any("shift at well A is at its limit" in warning for warning in tie.warnings)


def test_a_small_overlap_draws_a_warning():
    top, base = logged_times(EARTH, "ps")
    traces = stacks("ps", [0.6] * 3).sel(time=slice(0, 0.6 + top + (base - top) / 3))
    (warning,) = tied(traces, "ps", time_is_known=False).warnings
    assert warning.startswith("Only 33% of the logs of well A")
    assert "top_ps_time_ms" in warning


def test_traces_cut_from_logs_of_known_time_draw_no_warning():
    top, _ = logged_times(EARTH, "pp")
    assert not tied(stacks().sel(time=slice(top + 0.1, top + 0.25))).warnings


def test_a_rival_shift_draws_a_warning():
    twice = stacks("ps") + stacks("ps", [0.9] * 3, seed=1)
    tie = tied(twice, "ps", time_is_known=False)
    (warning,) = tie.warnings
    assert "tie at well A is ambiguous" in warning
    assert all(shift in warning for shift in ("0 ms fits nearly", "0 ms taken", "+900 ms"))


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_aligned_stacks_show_no_shift_even_in_heavy_noise(mode):
    for seed in range(3):
        assert not any(tied(stacks(mode, snr=1, seed=seed), mode).stack_shifts)


@pytest.mark.parametrize("phase", [40, 180])
def test_another_phase_or_polarity_is_no_shift(phase):
    assert not any(tied(stacks(phases=(0, 0, phase), snr=10)).stack_shifts)


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_a_late_far_stack_is_reported(mode):
    tie = tied(stacks(mode, (0, 0, 0.006)), mode, wavelet=None)
    assert tie.stack_shifts == pytest.approx((0, 0, 0.006), abs=0.001)
    assert not tie.aligned
    assert f"28° is {1000 * tie.stack_shifts[2]:.1f} ms late" in tie.warnings[0]
    assert "Set tie.align_stacks=true" in tie.warnings[0]


def test_aligning_restores_the_stacks_and_the_figure_shows_their_shifts():
    traces = stacks(delays=(0.01, 0.005, 0.022))
    before, after = (tied(traces, chosen=chosen) for chosen in (REPORT, ALIGN))
    assert not before.usable.all()
    assert after.aligned
    assert after.usable.all()
    assert after.shifts[0] == pytest.approx(0.01, abs=0.0005)
    assert after.stack_shifts == pytest.approx((0, -0.005, 0.012), abs=0.0005)
    assert after.correlations[0] > 0.98
    (warning,) = after.warnings
    assert "ms early" in warning
    assert "has removed" in warning
    panel = tie_figure(after, ["A"], "pp").axes[3]
    assert panel.get_title() == "Shifts between stacks (removed)"
    np.testing.assert_allclose(panel.lines[-1].get_xydata().T, [ANGLES, [0, -5, 12]], atol=0.5)
    assert len(tie_figure(replace(after, stack_shifts=()), ["A"], "pp").axes) == 3


def test_a_stack_beyond_the_search_is_rejected_and_not_half_aligned():
    tie = tied(stacks(delays=(0, 0, 0.06)), chosen=ALIGN)
    assert not any(tie.stack_shifts)
    assert tie.rejected.tolist() == [False, False, True]


@pytest.mark.parametrize(("at_c", "differs"), [(0.008, False), (0, True)])
def test_a_well_that_does_not_share_the_shifts_is_named(at_c, differs):
    delays = [(0, 0, 0.008), (0.01, 0.01, 0.018), (0, 0, at_c)]
    wells = [(EARTH, stacks(delays=own, seed=seed)) for seed, own in enumerate(delays)]
    tie = tie_wells(wells, "pp", ALIGN, WAVELETS["pp"], names=["A", "B", "C"])
    assert tie.stack_shifts == pytest.approx((0, 0, 0.008), abs=0.0005)
    assert ["ms early at well C" in warning for warning in tie.warnings[1:]] == [True] * differs


def test_a_default_wavelet_is_the_first_suspect_of_a_poor_tie():
    unlike = stacks(wavelet=ricker(12, STEP))
    first, *others = tied(unlike, is_default_wavelet=True).warnings
    assert first.startswith("pp.wavelet was left at its default")
    assert any("tie at well A is poor" in warning for warning in others)
    assert list(tied(unlike).warnings) == others
    assert not tied(stacks(), is_default_wavelet=True).warnings
