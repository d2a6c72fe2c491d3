"""Traces that run on beyond the inverted times, and the scattering of the rock above."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from avobench.analysis import score
from avobench.experiments import model_case
from avobench.geodata import make_well
from avobench.inversion import Coupled, Joint, Prestack, Waveform
from avobench.synth.attenuation import log_thin_bed_filter

pytestmark = pytest.mark.slow


@cache
def beds(length, spread, **keys):
    depth = np.arange(1500, 1500 + length, 1.0)
    white = np.random.default_rng(4).normal(size=(3, depth.size + 5))
    vp, ratio, rho = (spread * np.convolve(row, np.ones(6) / 6**0.5, "valid") for row in white)
    speed = 3000 * np.exp(vp)
    well = make_well(depth, speed, speed / (2 * np.exp(0.5 * ratio - 0.4 * vp)), 2300 * np.exp(0.3 * rho))
    return model_case({"well": well, "realisations": 1, "acquisition.sample_ms": 2, **keys})


def cut(survey, span):
    """The survey with its traces whole, and its background and map for some times only."""
    return replace(
        survey, background=survey.background.sel(time=span), time_map=survey.time_map.sel(time=span)
    )


def rms_error(estimate, case, span):
    time = estimate["time"].sel(time=span)
    return float(np.sqrt(((estimate["vp_vs"] - case.reference.log["vp_vs"].interp(time=time)) ** 2).mean()))


@pytest.mark.parametrize("backend", [Prestack(), Joint(), Coupled(), Waveform()])
def test_reflections_just_outside_a_window_are_taken_for_neither_rock_nor_faults(backend):
    case = beds(900, 0.05, **{"noise.snr": 20})
    top = case.survey.time[0] + 0.15
    span = slice(top, top + 0.3)
    whole, window = (backend.invert(survey) for survey in (case.survey, cut(case.survey, span)))
    assert rms_error(window, case, span) < 1.25 * rms_error(whole, case, span)
    assert window["modelling_error"] < 0.1
    assert float(np.mean(window.get("ps_gain", 1))) == pytest.approx(1, abs=0.03)
    assert "warning" not in window.attrs


@pytest.mark.parametrize("trends", ["well", "generic"])
def test_offset_gathers_show_no_false_gain(trends):
    keys = {"pp.axis": "offset", "noise.snr": 8, "trends": trends, "realisations": 1}
    assert Coupled().invert(model_case(keys).survey)["ps_gain"].item() == pytest.approx(1, abs=0.05)


def test_waveform_sees_through_the_rock_of_the_windows_above():
    """The last half of 1.6 s is a second window. With only its own scattering, the ratio is 0.94."""
    case = beds(2400, 0.08, physics="full_wave")
    deep = slice(case.survey.time[-1] - 0.8, case.survey.time[-1] - 0.03)
    coupled, waveform = (backend.invert(case.survey) for backend in (Coupled(), Waveform()))
    assert rms_error(waveform, case, deep) < 0.88 * rms_error(coupled, case, deep)
    assert waveform["ps_gain"].item() == pytest.approx(1, abs=0.1)
    coverage = score(waveform, case.reference)["coverage"].sel(property="vp_vs", window="long")
    assert coverage.item() > 0.8


def test_the_filter_of_thin_beds_is_their_exact_transmission():
    reflections, interval = 0.03 * np.diff(np.random.default_rng(0).normal(size=101)), 0.002
    frequency = np.linspace(5, 90, 60)
    delay, below, exact = np.exp(-2j * np.pi * frequency * interval), 0, 1
    for reflection in reflections[::-1]:
        reverberation = 1 / (1 + reflection * below * delay)
        exact = exact * np.sqrt(1 - reflection**2) * reverberation
        below = (reflection + below * delay) * reverberation
    modelled = np.exp(log_thin_bed_filter(frequency, reflections, interval))
    assert np.linalg.norm(modelled - exact) < 0.1 * np.linalg.norm(1 - exact)
