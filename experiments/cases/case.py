"""A synthetic case: the survey that backends get, and the truth that they do not."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import xarray as xr

from ...analysis.scores import Reference, make_reference
from ...geodata.errors import InputError
from ...geodata.gather import MODES, Gather
from ...geodata.segy.layout import SegyLayout
from ...geodata.survey import Survey
from ...geodata.well import Well
from ...inversion.preparation.background import rock_trends, smooth_background
from ...inversion.preparation.conditioning import as_angles
from ...synth.earth import Earth
from ..settings.study import Study, as_study
from .fluids import check_fluid, twin_earths, twin_gathers
from .gathers import (
    STANDARD_FREQUENCIES,
    angles_of,
    frequencies_of,
    recorded_gather,
    trace_layout,
    wavelet_of,
)
from .time_map import log_picks, registered, with_wrong_vp_vs
from .well import check_well, load_well, true_earth


@dataclass(frozen=True)
class BrineTwin:
    """The survey of a case with brine in place of its gas, and the bed's (top, base) PP time in s."""

    survey: Survey
    bed: tuple[float, float]


@dataclass(frozen=True)
class Case:
    """A modelled study. Only a `survey` may reach a backend."""

    well: Well
    earth: Earth
    survey: Survey
    reference: Reference
    warnings: tuple[str, ...] = ()
    twin: BrineTwin | None = None


def check_study(study: Study) -> None:
    """Refuse settings that contradict each other, before any work."""
    check_well(study.well)
    check_fluid(study)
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
        for key, default in vars(SegyLayout()).items():
            if getattr(chosen, key) != default:
                raise InputError(
                    f"{mode}.{key} says how to read SEG-Y, in avobench invert or tie. Unset it: modelled gathers "
                    "are in time, sampled at acquisition.sample_ms."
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


def model_case(study: Study | Mapping[str, object] | None = None) -> Case:
    """Model a study's gathers, with their noise, and what a backend is told about the earth."""
    study = as_study(study)
    check_study(study)
    well = load_well(study.well)
    if study.fluid.gas_saturation is not None:
        return _gas_case(study, well, study.fluid.gas_saturation)
    earth = true_earth(well, study.well)
    log = _log_in_time(study, earth)
    reference = _reference(study, earth, log)
    pp, ps = (recorded_gather(study, earth, mode) for mode in MODES)
    survey, warnings = registered(study, _survey(study, earth, log, pp, ps), log_picks(study, log))
    return Case(well, earth, survey, reference, tuple(warnings))


def _gas_case(study: Study, well: Well, saturation: float) -> Case:
    """Model a gas bed and its brine twin. All but the gathers is the brine well's, or it would tell them apart."""
    earths = twin_earths(well, study, saturation)
    log = _log_in_time(study, earths.brine)
    reference = _reference(study, earths.gas, log)
    pp, ps = (twin_gathers(study, earths, mode) for mode in MODES)
    gas, brine = (_survey(study, earths.brine, log, *gathers) for gathers in zip(pp, ps, strict=True))
    brine, warnings = registered(study, brine, log_picks(study, log))
    survey = replace(brine, pp=gas.pp, ps=gas.ps)
    return Case(well, earths.gas, survey, reference, (*earths.notes, *warnings), BrineTwin(brine, earths.bed))


def _log_in_time(study: Study, earth: Earth) -> xr.Dataset:
    log = earth.in_time(study.acquisition.sample_ms / 1000)
    if log.sizes["time"] < 5:
        raise InputError("The interval is too short to invert. Widen well.top and well.base.")
    return log


def _reference(study: Study, earth: Earth, known: xr.Dataset) -> Reference:
    """Return the truth, on the times of the `known` log that the background comes from."""
    background = smooth_background(known, study.background.high_cut)
    believed = with_wrong_vp_vs(background, study.background.vp_vs_error)
    log = _log_in_time(study, earth).reindex(time=known["time"], method="nearest")
    return make_reference(log, believed, study.score, earth.target_time)


def _survey(study: Study, earth: Earth, log: xr.Dataset, pp: Gather, ps: Gather) -> Survey:
    """Return the gathers with the well's own background, trends and time map."""
    background = smooth_background(log, study.background.high_cut)
    trends = rock_trends([log], study.background.high_cut)
    survey = Survey(pp, ps, background, log["ps_time"], trends, study.score.high_cut, earth.overburden)
    if study.conditioning.to_angles or study.conditioning.angle_range:
        survey = as_angles(survey, study.conditioning.angle_range)
    return survey
