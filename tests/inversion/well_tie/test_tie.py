from dataclasses import replace

import numpy as np
import pytest
import segyio
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from avobench.analysis.reference import Scoring, make_reference
from avobench.analysis.scores import score
from avobench.analysis.tie_figure import tie_figure
from avobench.geodata.errors import InputError
from avobench.geodata.gather import Gather
from avobench.geodata.survey import Survey
from avobench.geodata.wavelet import Wavelet
from avobench.geodata.wells.well_file import Curves, read_well
from avobench.inversion.backends.prestack import Prestack
from avobench.inversion.preparation.background import rock_trends, smooth_background
from avobench.inversion.well_tie.tie import TieSettings, tie_wells
from avobench.synth.angle_gathers import angle_gather
from avobench.synth.earth import make_earth
from avobench.synth.made_up_wells import MADE_UP_WELLS
from avobench.synth.noise import draw_noise
from avobench.synth.wavelets import ormsby, rotate_phase
from avobench.synth.well_times import hang_well, shifted

STEP = 0.002
ANGLES = np.arange(0.0, 31, 5)
EARTH, OTHER = (make_earth(MADE_UP_WELLS["anderson"].well("anderson", seed)) for seed in (0, 1))
WAVELETS = {"pp": ormsby((5, 10, 80, 110), STEP), "ps": ormsby((2, 4, 30, 50), STEP)}
DEFAULT = TieSettings()


def recorded(mode="pp", shift=0.0, phase=0.0, scale=1.0, snr=np.inf, earth=EARTH, wavelet=None):
    wavelet = rotate_phase(wavelet or WAVELETS[mode], phase).scaled(scale)
    gather = angle_gather(shifted(earth, shift, shift), mode, ANGLES, wavelet, STEP)
    noise = draw_noise(gather, [np.random.default_rng(0)])[0]
    return gather.traces + noise * gather.traces.values.std() / noise.std() / snr


def tied(traces, mode="pp", chosen=DEFAULT, **options):
    return tie_wells([(EARTH, traces)], mode, chosen, **options)


def error_ratios(earth, gather):
    log = earth.in_time(round(float(np.diff(gather.samples)[0]), 6))
    background = smooth_background(log, (5, 10))
    survey = Survey(gather, None, background, log["ps_time"], rock_trends([log], (5, 10)))
    scores = score(Prestack().invert(survey), make_reference(log, background, Scoring()))
    return scores["error_ratio"].sel(window="long", property=["zp", "zs", "vp_vs"]).values


def ratios_after(tie, earth, traces):
    traces = traces.where(xr.DataArray(tie.usable, dims="angle"))
    gather = Gather(traces, tie.wavelets, tie.max_snr, wavelet_error=tie.wavelet_error)
    return error_ratios(shifted(earth, tie.shifts[0], 0), gather)


@pytest.mark.parametrize("mode", ["pp", "ps"])
@settings(max_examples=6)
@given(shift=st.floats(-0.03, 0.03), phase=st.floats(-180, 180), exponent=st.floats(-3, 5))
@pytest.mark.slow
def test_planted_shift_phase_and_scale_come_back(mode, shift, phase, exponent):
    tie = tied(recorded(mode, shift, phase, 10**exponent, snr=8), mode)
    assert tie.shifts[0] == pytest.approx(shift, abs=0.001)
    assert abs((tie.phase - phase + 180) % 360 - 180) < 8
    assert tie.scale == pytest.approx(10**exponent, rel=0.1)
    assert tie.correlations[0] > 0.97
    assert len(set(tie.wavelets)) == 1
    assert tie.usable.tolist() == [mode == "pp", *[True] * 6]


@pytest.mark.parametrize("method", ["statistical", "least_squares"])
def test_larger_data_change_only_the_scale(method):
    traces = recorded(shift=0.007, phase=30, snr=3)
    small, large = (tied(factor * traces, chosen=TieSettings(method=method)) for factor in (1, 1000))
    assert large.wavelets[0].amplitude == pytest.approx(1000 * small.wavelets[0].amplitude, abs=1e-4)
    for name in ("shifts", "correlations", "phase", "max_snr", "wavelet_error"):
        assert getattr(large, name) == pytest.approx(getattr(small, name))


def test_least_squares_finds_a_phase_that_is_not_constant():
    plain = WAVELETS["pp"]
    echoing = Wavelet(plain.time, plain.amplitude + 0.6 * plain.at(plain.time - 0.012))
    errors = []
    for method in ("statistical", "least_squares"):
        tie = tied(recorded(wavelet=echoing, snr=10), chosen=TieSettings(method=method))
        error = tie.wavelets[0].at(plain.time - tie.shifts[0]) - echoing.amplitude
        errors.append(np.linalg.norm(error) / np.linalg.norm(echoing.amplitude))
    assert errors[1] < 0.15 < errors[0]


def test_wells_have_their_own_shifts_and_the_figure_shows_them(tmp_path):
    wells = [(EARTH, recorded(shift=0.011, phase=40)), (OTHER, recorded(shift=-0.02, phase=40, earth=OTHER))]
    tie = tie_wells(wells, "pp", DEFAULT)
    assert tie.shifts == pytest.approx((0.011, -0.02), abs=3e-4)
    figure = tie_figure(tie, ["$x_$", "B"], "pp")
    figure.savefig(tmp_path / "tie.png")
    assert figure.axes[0].get_title().startswith("$x_$\nr = 1.00, shift +11.")
    assert figure.axes[1].yaxis_inverted()
    for line, name in zip(figure.axes[1].lines, ("seismic", "synthetic"), strict=True):
        stack = tie.stacks[1][name]
        np.testing.assert_allclose(line.get_xydata()[::4].T, [stack, 1000 * stack["time"]], atol=1e-9)
    lags, pulse = figure.axes[2].lines[0].get_data()
    np.testing.assert_allclose(pulse, tie.wavelets[0].at(lags / 1000), atol=1e-9)


@pytest.mark.parametrize("ranges", [None, [[0, 15], [20, 30]]])
def test_far_traces_of_another_phase_get_their_own_wavelet(ranges):
    near = recorded(snr=8)
    tie = tied(
        near.where(near.angle < 18, recorded(phase=45, snr=8)), chosen=TieSettings(angle_ranges=ranges)
    )
    assert [wavelet is tie.wavelets[0] for wavelet in tie.wavelets] == [True] * 4 + [False] * 3
    assert tie.correlations[0] > 0.98


def test_weak_dead_and_noisy_angles_are_left_out():
    traces = recorded(snr=8)
    traces[0] *= 0.2
    traces[2] = 0
    traces[4] = np.random.default_rng(1).normal(0, traces.values.std(), traces.shape[1])
    traces[6, :60] = np.nan
    assert tied(traces).usable.tolist() == [False, True, False, True, False, True, True]


def test_a_given_wavelet_keeps_its_shape():
    wavelet, traces = WAVELETS["pp"], recorded(shift=0.005, scale=50)
    assert tied(traces, wavelet=wavelet).wavelets[0].amplitude == pytest.approx(
        50 * wavelet.amplitude, rel=0.01
    )
    unscaled = tied(traces, wavelet=wavelet, rescale=False)
    assert unscaled.wavelets[0] is wavelet
    assert "50 times as strong" in unscaled.warnings[0]
    opposite = tied(-traces, wavelet=wavelet)
    assert opposite.scale > 0
    assert any("reversed" in warning for warning in opposite.warnings)


@pytest.mark.parametrize("mode", ["pp", "ps"])
def test_a_guessed_time_is_searched_widely(mode):
    traces = recorded(mode, shift=0.17, snr=4)
    long = traces.reindex(time=STEP * np.arange(1000), method="nearest", tolerance=1e-6)
    long = long.fillna(
        long.copy(data=np.random.default_rng(2).normal(0, traces.values.std() / 4, long.shape))
    )
    assert tied(long, mode, time_is_known=False).shifts[0] == pytest.approx(0.17, abs=0.002)
    assert any("poor" in warning for warning in tied(long, mode).warnings)


def test_one_trace_shorter_than_the_logs_ties():
    assert tied(recorded(shift=0.009)[[2], 50:130]).shifts[0] == pytest.approx(0.009, abs=0.001)


def test_a_tie_over_a_few_cycles_draws_a_warning():
    assert not tied(recorded()).warnings
    assert any("too few cycles" in warning for warning in tied(recorded()[:, 80:100]).warnings)


def test_refusals_name_the_remedy():
    with pytest.raises(InputError, match=r"well\.top_time_ms or well\.checkshot"):
        tied(recorded(shift=2))
    with pytest.raises(InputError, match=r"well\.top_ps_time_ms"):
        tied(recorded("ps", shift=2), "ps")
    with pytest.raises(InputError, match=r"tie\.angle_ranges"):
        tied(recorded(), chosen=TieSettings(angle_ranges=[[40, 50]]))


def test_noise_that_all_angles_share_is_counted_beyond_what_a_log_could_explain():
    clean = recorded()
    noise = recorded(snr=2) - clean
    independent, coherent = (tied(clean + n, wavelet=WAVELETS["pp"]) for n in (noise, noise.values[0]))
    assert independent.max_snr > 2  # the backends measure this noise themselves
    assert not independent.warnings
    assert coherent.max_snr < 1
    assert "limits the SNR" in coherent.warnings[-1]


def test_an_estimated_wavelet_inverts_nearly_as_well_as_the_true_one():
    traces = recorded(snr=4)
    known = error_ratios(EARTH, Gather(traces, WAVELETS["pp"]))
    assert np.all(ratios_after(tied(traces), EARTH, traces) < known + 0.08)


def field(folder, logs, deviation, checkshot, seismic, curves):
    files = {"deviation": str(folder / deviation), "checkshot": str(folder / checkshot)}
    well = read_well(folder / logs, curves=curves)
    earth = hang_well(well, **files, backus_length=3, top_time=None, top_ps_time=None)
    with segyio.open(folder / seismic, ignore_geometry=True) as file:
        coords = {"angle": file.attributes(37)[:].astype(float), "time": file.samples / 1000}
        return earth, xr.DataArray(file.trace.raw[:], coords, ("angle", "time"))


def test_volve_ties_and_inverts(shared):
    names = (
        "volve_15_9-19.csv volve_path_15_9-19_A.txt volve_checkshot_15_9_19A.txt volve_15_9_19A_gather.sgy"
    )
    earth, traces = field(shared / "field/volve_15_9-19A", *names.split(), Curves())
    tie = tie_wells([(earth, traces)], "pp", DEFAULT)
    assert tie.correlations[0] >= 0.85
    assert np.all(ratios_after(tie, earth, traces)[:2] <= 0.75)


def test_torosa_ties_on_its_stacked_trace(shared):
    names = "Torosa1Decim.LAS Torosa1_dev.txt Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS"
    seismic, curves = "Torosa1_seismic_alongwell_0_0.sgy", replace(Curves(), vs="mudrock")
    well = field(shared / "field/torosa_1", *names.split(), seismic, curves)
    assert tie_wells([well], "pp", DEFAULT).correlations[0] > 0.8
