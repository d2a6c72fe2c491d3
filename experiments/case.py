"""A synthetic case: the survey that backends get, and the truth that they do not."""

from dataclasses import dataclass

import xarray as xr

from ..analysis.scores import Reference, make_reference
from ..geodata.arrays import extrapolate
from ..geodata.errors import InputError
from ..geodata.gather import Mode
from ..geodata.survey import Survey
from ..geodata.well import Well
from ..inversion.preparation.background import rock_trends, smooth_background
from ..synth.earth import Earth
from ..synth.noise import random_stream
from ..synth.time_maps import ps_traveltime, registration_error
from .modelling import recorded_gather
from .signals import STANDARD_FREQUENCIES, angles_of, frequencies_of, wavelet_of
from .study import Study
from .wells import check_well, load_well, true_earth

MODES: tuple[Mode, Mode] = ("pp", "ps")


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
        chosen = study.mode(mode)
        if study.acquisition.geometry == "vsp" and (chosen.stacks or chosen.axis == "angle"):
            raise InputError(
                f"acquisition.geometry=vsp has a trace for each receiver: unset {mode}.stacks and {mode}.axis."
            )
        if (chosen.angles and study.axis_of(mode) != "angle") or (chosen.offsets and chosen.axis == "angle"):
            raise InputError(
                f"{mode}.angles, {mode}.offsets and {mode}.axis disagree. Give angles or offsets."
            )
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
    pp, ps = (recorded_gather(study, earth, mode) for mode in MODES)
    trends = rock_trends([log], study.background.high_cut)
    survey = Survey(pp, ps, background, time_map, trends, study.score.high_cut, earth.overburden)
    return Case(well, earth, survey, reference)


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
    depth = background["depth"].values
    ps_time = extrapolate(depth + study.registration.shift_depth, depth, log["ps_time"].values)
    return background, log["ps_time"].copy(data=ps_time + error)
