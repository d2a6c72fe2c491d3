"""The public functions take plain lists, and refuse mistakes in words."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from avobench.experiments import model_case
from avobench.geodata import InputError, Wavelet, make_layers, make_well
from avobench.geodata.errors import InputWarning
from avobench.synth import (
    Earth,
    Effects,
    Medium,
    Spread,
    add_noise,
    angle_gather,
    backus,
    butterworth,
    full_wave_gather,
    make_earth,
    offset_gather,
    ormsby,
    pp_weights,
    ps_weights,
    ricker,
    rotate_phase,
    zoeppritz,
)
from avobench.synth.made_up_wells import MADE_UP_WELLS

pytestmark = pytest.mark.filterwarnings("error::avobench.geodata.errors.InputWarning")
WELL = MADE_UP_WELLS["blocky"].well("blocky", 0)
EARTH = make_earth(WELL)
PULSE = Wavelet([-0.004, 0, 0.004], [0, 1, 0])
ROCK = Medium(3000, 1500, 2300)
GATHER = angle_gather(EARTH, "pp", [0, 20], ricker(30, 0.002), 0.002)


def test_lists_serve_as_arrays():
    assert PULSE.at([0]) == pytest.approx([1])
    assert angle_gather(EARTH, "ps", [0, 10], PULSE, 0.004).positions.tolist() == [0, 10]
    assert offset_gather(EARTH, "pp", Spread([0, 100]), PULSE, 0.004).positions.tolist() == [0, 100]
    rpp = zoeppritz(Medium([3000, 1500], [1500, 0.001], [2300, 1000]), ROCK, 0)[0]
    np.testing.assert_allclose(rpp, [0, (6.9 - 1.5) / (6.9 + 1.5)], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: angle_gather(EARTH, "PP", [0], PULSE, 0.004), "no mode"),
        (lambda: offset_gather(EARTH, "sp", Spread([0]), PULSE, 0.004), "no mode"),
        (lambda: zoeppritz(Medium(1500, 0, 1000), ROCK, 10), "two solids"),
        (lambda: ormsby([5, 10, 80], 0.001), "4 rising"),
        (lambda: butterworth([80, 10], 0.001), "2 rising"),
        (lambda: ricker(30, 4), "in seconds"),
        (lambda: ricker(0.002, 30), "in seconds"),
        (lambda: ricker(np.nan, 0.002), "NaN"),
        (lambda: ormsby(30, 0.002), "1-dimensional"),
        (lambda: ormsby([-5, 10, 60, 80], 0.002), "positive"),
        (lambda: ormsby([5, 10, 100, 130], 0.004), "cannot sample 130 Hz"),
        (lambda: butterworth([0, 60], 0.002), "positive"),
        (lambda: butterworth([5, 60], 0.002, 2.5), "whole number"),
        (lambda: rotate_phase(PULSE.amplitude, 90), "Wavelet"),
        (lambda: rotate_phase(PULSE, np.nan), "degrees"),
        (lambda: zoeppritz((3000, 1500, 2300), ROCK, 10), "Medium"),
        (lambda: zoeppritz(ROCK, Medium(1500, 3000, 2300), 10), "order"),
        (lambda: zoeppritz(ROCK, Medium(3000, [1500, np.nan], 2300), 10), "lower.vs is NaN"),
        (lambda: zoeppritz(ROCK, Medium([3000, 3100], 1500, 2300), [0, 10, 20]), "broadcast"),
        (lambda: zoeppritz(ROCK, ROCK, 500), "degrees"),
        (lambda: pp_weights(20, 2.0), "not Vp/Vs"),
        (lambda: ps_weights(0.5, 20), "Give the angle, then"),
        (lambda: ps_weights([0, 10, 20], [0.4, 0.5]), "broadcast"),
        (lambda: backus(WELL, 3), "well.logs"),
        (lambda: backus(WELL.logs, -3), "from 0"),
        (lambda: backus(WELL.logs.isel(depth=slice(None, None, -1)), 3), "must rise"),
        (lambda: make_earth(WELL.logs), "make_well"),
        (lambda: make_earth(WELL, top_time=500), "in seconds"),
        (lambda: make_earth(WELL, top_ps_time=np.nan), "in seconds"),
        (lambda: Earth(WELL, WELL.overburden), "make_earth"),
        (lambda: Earth(WELL.logs, WELL.overburden), "no curve 'time'"),
        (lambda: replace(EARTH, logs=EARTH.logs.assign(time=1000 * EARTH.logs["time"])), "milliseconds"),
        (lambda: EARTH.curve("Vp"), "Did you mean vp"),
        (lambda: EARTH.in_time(2), "in seconds"),
        (lambda: make_earth(make_well([900, 910], [3e3] * 2, [1500] * 2, [2300] * 2)).in_time(0.1), "short"),
        (lambda: angle_gather(WELL, "pp", [0], PULSE, 0.004), "make_earth"),
        (lambda: angle_gather(EARTH, "pp", PULSE, [0], 0.004), "Wavelet"),
        (lambda: angle_gather(EARTH, "pp", [], PULSE, 0.004), "non-empty"),
        (lambda: angle_gather(EARTH, "pp", [0, 500], PULSE, 0.004), "degrees"),
        (lambda: angle_gather(EARTH, "pp", [0], PULSE, 4), "in seconds"),
        (lambda: offset_gather(EARTH, "pp", [0, 100], PULSE, 0.004), "Spread"),
        (lambda: offset_gather(EARTH, "pp", Spread([9000]), PULSE, 0.004), "no live PP sample"),
        (lambda: Spread([0, np.nan]), "NaN"),
        (lambda: Spread([0, 100], [300]), "one for each offset"),
        (lambda: Spread([0, 100], None, 35), "stretch"),
        (lambda: full_wave_gather(EARTH, "pp", [0, 70], PULSE, 0.004), "0 to 60"),
        (lambda: full_wave_gather(EARTH, "pp", [-10, 10], PULSE, 0.004), "0 to 60"),
        (lambda: full_wave_gather(EARTH, "pp", [0], PULSE, 0.004, {"qp": 80}), "Effects"),
        (lambda: Effects(80), "transmission"),
        (lambda: Effects(qs=0.02), "qs"),
        (lambda: add_noise(GATHER.traces, 4), "make_gather"),
        (lambda: add_noise(GATHER, -6), "not dB"),
        (lambda: add_noise(GATHER, 4, 0.5), "seed"),
        (lambda: add_noise(GATHER, 4, -1), "seed"),
        (lambda: add_noise(GATHER, 4, window=(500, 700)), "no signal"),
        (lambda: add_noise(replace(GATHER, traces=GATHER.traces.rename(time="depth")), 4), "in time"),
    ],
)
def test_mistakes_are_refused_in_words(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: zoeppritz(ROCK, ROCK, np.radians([0, 15, 30])), "radians"),
        (lambda: pp_weights(np.radians([[10], [30]]), [0.4, 0.5]), "radians"),
        (lambda: angle_gather(EARTH, "pp", np.radians([0, 30]), PULSE, 0.004), "radians"),
        (lambda: rotate_phase(PULSE, -np.pi / 2), "radians"),
        (lambda: Spread([0, 100], mute_angle=0.6), "radians"),
        (lambda: Spread([0, 0.5, 1.5]), "km"),
        (lambda: zoeppritz(ROCK, Medium(3000, 1500, 2.3), 10), "hundredfold"),
        (lambda: ricker(0.03, 0.002), "kHz"),
        (lambda: ricker(100, 0.004), "aliases"),
        (lambda: angle_gather(EARTH, "pp", [0], ricker(60, 0.001), 0.008), "aliases"),
        (lambda: backus(WELL.logs.assign_coords(depth=WELL.logs["depth"] / 1000), 3), "metres"),
        (lambda: make_earth(WELL, 3, 0.9, 0.5), "PS arrives after PP"),
    ],
)
def test_likely_mistakes_draw_a_warning(call, message):
    with pytest.warns(InputWarning, match=message):
        call()


def test_unusual_but_valid_input_passes_in_silence():
    in_km = zoeppritz(Medium(3, 1.5, 2.3), Medium(3.3, 1.6, 2.4), [0, 90])[0]
    np.testing.assert_allclose(in_km, [(7.92 - 6.9) / (7.92 + 6.9), -1])
    assert np.isnan(ps_weights([np.nan, 10], 0.5)[1]).tolist() == [True, False]
    assert ormsby((0, 5, 60, 80), 0.004).amplitude.max() == pytest.approx(1)
    np.testing.assert_array_equal(add_noise(GATHER, np.inf).traces, GATHER.traces)


@pytest.mark.parametrize(("mode", "curve"), [("pp", "time"), ("ps", "ps_time")])
def test_noise_over_the_logged_interval_is_that_of_the_commands(mode, curve):
    clean, noisy = (model_case({"noise.snr": snr, "realisations": 3, "seed": 5}) for snr in (np.inf, 2))
    added = add_noise(getattr(clean.survey, mode), 2, seed=5, window=clean.earth.curve(curve)[[0, -1]])
    xr.testing.assert_allclose(added.traces, getattr(noisy.survey, mode).traces, rtol=0, atol=1e-14)


def test_each_leading_index_gets_its_own_noise_at_the_snr_and_keeps_its_mute():
    gains = xr.DataArray([[1.0, 3], [10, 30]], dims=("realisation", "cdp"))
    clean = gains * GATHER.traces.where(GATHER.traces["time"] > 0.5)
    noise = add_noise(replace(GATHER, traces=clean), 5, seed=1).traces - clean
    np.testing.assert_allclose((clean**2).sum(["angle", "time"]) / (noise**2).sum(["angle", "time"]), 25)
    np.testing.assert_array_equal(noise.isnull(), clean.isnull())
    assert np.abs(np.corrcoef(noise.fillna(0).values.reshape(4, -1)) - np.eye(4)).max() < 0.4


def test_noise_on_ps_at_normal_incidence_is_refused_with_the_cause():
    well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    with pytest.raises(InputError, match="PS has none at 0°"):
        add_noise(angle_gather(make_earth(well), "ps", [0], ricker(30, 0.002), 0.002), snr=4)
