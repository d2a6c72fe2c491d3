"""A synthetic case: the survey that backends get, and the truth that they do not."""

from dataclasses import dataclass

from ..analysis.scores import Reference, make_reference
from ..geodata.errors import InputError
from ..geodata.gather import Mode
from ..geodata.survey import Survey
from ..geodata.well import Well
from ..inversion.preparation.angle_conversion import as_angles
from ..inversion.preparation.background import rock_trends, smooth_background
from ..synth.earth import Earth
from .beliefs import log_picks, registered, with_wrong_vp_vs
from .modelling import recorded_gather, trace_layout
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
    warnings: tuple[str, ...] = ()


def check_study(study: Study) -> None:
    """Refuse settings that contradict each other, before any work."""
    check_well(study.well)
    step = study.acquisition.sample_ms / 1000
    if study.background.high_cut[1] >= 0.5 / step:
        raise InputError(
            f"background.high_cut reaches past the Nyquist frequency of {0.5 / step:g} Hz. Lower it."
        )
    for mode in MODES:
        angles_of(study, mode)
        chosen = study.mode(mode)
        if chosen.path is not None or chosen.wavelet == "estimate":
            raise InputError(
                f"{mode}.path and {mode}.wavelet=estimate are for field data. Use avobench invert or tie."
            )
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


def check_size(study: Study) -> None:
    """Refuse gathers too large to model, knowing only the well."""
    earth = true_earth(load_well(study.well), study.well)
    for mode in MODES:
        trace_layout(study, earth, mode)


def model_case(study: Study) -> Case:
    """Model a study's gathers, with their noise, and what a backend is told about the earth."""
    check_study(study)
    well = load_well(study.well)
    earth = true_earth(well, study.well)
    log = earth.in_time(study.acquisition.sample_ms / 1000)
    if log.sizes["time"] < 5:
        raise InputError("The interval is too short to invert. Widen well.top and well.base.")
    background = smooth_background(log, study.background.high_cut)
    believed = with_wrong_vp_vs(background, study.background.vp_vs_error)
    reference = make_reference(log, believed, study.score, earth.target_time)
    pp, ps = (recorded_gather(study, earth, mode) for mode in MODES)
    trends = rock_trends([log], study.background.high_cut)
    survey = Survey(pp, ps, background, log["ps_time"], trends, study.score.high_cut, earth.overburden)
    if study.conditioning.to_angles or study.conditioning.angle_range:
        survey = as_angles(survey, study.conditioning.angle_range)
    survey, warnings = registered(study, survey, log_picks(study, log))
    return Case(well, earth, survey, reference, tuple(warnings))
