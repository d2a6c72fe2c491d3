"""A synthetic case: the survey that backends get, and the truth that they do not."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..analysis.scores import Reference, make_reference
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode
from ..geodata.survey import Survey
from ..geodata.well import Well
from ..inversion.preparation.background import rock_trends, smooth_background
from ..synth.angle_gathers import TIME_CURVE, angle_gather
from ..synth.earth import Earth
from ..synth.noise import add_noise, draw_noise, random_stream
from ..synth.time_maps import ps_traveltime, registration_error
from .signals import STANDARD_FREQUENCIES, angles_of, frequencies_of, wavelet_of
from .study import Study
from .wells import check_well, load_well, true_earth

MODES: tuple[Mode, Mode] = ("pp", "ps")
MOST_SAMPLES = 200_000_000


@dataclass(frozen=True)
class Case:
    """A modelled study. Only `survey` may reach a backend."""

    well: Well
    earth: Earth
    survey: Survey
    reference: Reference


def check_study(study: Study) -> None:
    """Refuse settings that contradict each other, before any work."""
    check_well(study.well)
    step = study.acquisition.sample_ms / 1000
    for mode in MODES:
        angles_of(study, mode)
        if study.mode(mode).wavelet in STANDARD_FREQUENCIES:
            frequencies_of(study, mode, step)
        else:
            wavelet_of(study, mode, step)


def model_case(study: Study) -> Case:
    """Model a study's gathers, with their noise, and what a backend is told about the earth."""
    check_study(study)
    well = load_well(study.well)
    earth = true_earth(well, study.well)
    log = earth.in_time(study.acquisition.sample_ms / 1000)
    if log.sizes["time"] < 5:
        raise InputError("The interval is too short to invert. Widen well.top and well.base.")
    background, time_map = _beliefs(study, log)
    reference = make_reference(log, background, study.score, earth.target_time)
    pp, ps = (_noisy_gather(study, earth, mode) for mode in MODES)
    trends = rock_trends([log], study.background.high_cut)
    return Case(well, earth, Survey(pp, ps, background, time_map, trends, study.score.high_cut), reference)


def _beliefs(study: Study, log: xr.Dataset) -> tuple[xr.Dataset, xr.DataArray]:
    """Return the background and the time map, with the errors that the study asks for."""
    time = log["time"].values
    background = smooth_background(log, study.background.high_cut)
    vp_vs = background["zp"].values / background["zs"].values
    factor = 1 + study.background.vp_vs_error
    background["zs"] = background["zs"].copy(data=background["zs"].values / factor)
    shift, wobble = study.registration.shift_ms / 1000, study.registration.wobble_ms / 1000
    error = registration_error(time, shift, wobble, random_stream(study.seed, "wobble"))
    error += ps_traveltime(vp_vs * factor, time) - ps_traveltime(vp_vs, time)
    return background, log["ps_time"].copy(data=log["ps_time"].values + error)


def _noisy_gather(study: Study, earth: Earth, mode: Mode) -> Gather:
    step = study.acquisition.sample_ms / 1000
    angles = angles_of(study, mode)
    logged = earth.curve(TIME_CURVE[mode])
    if (size := study.realisations * angles.size * (np.ptp(logged) + 1) / step) > MOST_SAMPLES:
        raise InputError(
            f"realisations={study.realisations} of {angles.size} traces need {size:.2g} samples, "
            f"and the limit is {MOST_SAMPLES:.0e}. Use fewer, and sweep seed for more."
        )
    clean = angle_gather(earth, mode, angles, wavelet_of(study, mode, step), step)
    white = study.noise.spectrum == "white"
    draws = [
        draw_noise(clean, random_stream(study.seed, mode, index), white)
        for index in range(study.realisations)
    ]
    return add_noise(clean, np.stack(draws), study.noise.snr_of(mode), (logged[0], logged[-1]))
