"""A synthetic case: the survey that backends get, and the truth that they do not."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...analysis.scores import Reference, make_reference
from ...geodata.errors import InputError
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.segy.layout import SegyLayout
from ...geodata.survey import Survey
from ...geodata.well import Well
from ...inversion.preparation.background import make_survey, smooth_background
from ...inversion.preparation.conditioning import offsets_to_angles
from ...synth.earth import Earth
from ...synth.fluids import TwinEarths, twin_earths
from ...synth.made_up_wells import MADE_UP_WELLS
from ...synth.time_maps import with_wrong_vp_vs
from ..settings.study import Study, StudyLike, as_study
from .gathers import (
    STANDARD_FREQUENCIES,
    angles_of,
    frequencies_of,
    recorded_gather,
    trace_layout,
    wavelet_of,
)
from .priors import check_priors, chosen_background, chosen_trends
from .time_map import log_picks, registered
from .well import check_well, load_well, true_earth


@dataclass(frozen=True)
class BrineTwin:
    """The survey of a case with brine in place of its gas, and the bed's (top, base) PP time in s."""

    survey: Survey
    bed: tuple[float, float]


@dataclass(frozen=True, repr=False)
class Case:
    """A modelled study. Only a `survey` may reach a backend."""

    well: Well
    earth: Earth
    survey: Survey
    reference: Reference
    warnings: tuple[str, ...] = ()
    twin: BrineTwin | None = None

    def __repr__(self) -> str:
        pp, ps = (gather and gather.traces.shape for gather in (self.survey.pp, self.survey.ps))
        return f"<Case of well {self.well.name!r}: PP {pp}, PS {ps}>"


def check_study(study: Study) -> None:
    """Refuse settings that contradict each other, before any work."""
    check_well(study.well)
    check_fluid(study)
    check_priors(study)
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
        if chosen.wavelet in STANDARD_FREQUENCIES:
            frequencies_of(study, mode, step)
        else:
            wavelet_of(study, mode, step)


def check_size(study: Study) -> None:
    """Refuse gathers too large to model, knowing only the well."""
    earth = true_earth(load_well(study.well), study.well)
    for mode in MODES:
        trace_layout(study, earth, mode)


def model_case(study: StudyLike = None) -> Case:
    """Model a study's noisy gathers and build its survey, with nothing inverted or written.

    This is the first half of `run`: the well is averaged and converted to time, PP and PS gathers are modelled,
    faults, noise and conditioning are applied, and the background and time map get any errors asked for.

    Parameters
    ----------
    study : Study, dict or Well, optional
        A study; dotted keys that change the standard one; or a well to use in the standard one.

    Returns
    -------
    Case
        With the `well` as read, the true `earth`, the `survey` for a backend (its gathers have a leading
        dimension `realisation`), the `reference` for `score`, and any `warnings`. Where gas is substituted,
        `twin.survey` is the same survey with brine.

    Raises
    ------
    InputError
        If a key is unknown, keys contradict each other, or the well cannot be read.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> model_case({"noise.snr": 2, "realisations": 3})
    <Case of well 'anderson': PP (3, 7, 479), PS (3, 7, 812)>
    """
    study = as_study(study)
    check_study(study)
    well = load_well(study.well)
    if study.fluid.gas_saturation is not None:
        return _gas_case(study, well)
    earth = true_earth(well, study.well)
    log = _log_in_time(study, earth)
    reference = _reference(study, earth, log)
    pp, ps = (recorded_gather(study, earth, mode) for mode in MODES)
    survey, warnings = registered(study, _survey(study, earth, pp, ps), log_picks(study, log))
    return Case(well, earth, survey, reference, tuple(warnings))


def _gas_case(study: Study, well: Well) -> Case:
    """Model a gas bed and its brine twin. Only the gathers differ, so that nothing else can reveal the gas."""
    earths = twin_earths(well, study.fluid, lambda substituted: true_earth(substituted, study.well))
    notes, recipe = earths.notes, MADE_UP_WELLS.get(study.well.name)
    if recipe and study.well.path is None and study.fluid.in_place != "gas":
        notes += recipe.gas_sand_notes(*earths.depths)
    log = _log_in_time(study, earths.brine)
    reference = _reference(study, earths.gas, log)
    pp, ps = (twin_gathers(study, earths, mode) for mode in MODES)
    gas, brine = (_survey(study, earths.brine, *gathers) for gathers in zip(pp, ps, strict=True))
    brine, warnings = registered(study, brine, log_picks(study, log))
    survey = replace(brine, pp=gas.pp, ps=gas.ps)
    return Case(well, earths.gas, survey, reference, (*notes, *warnings), BrineTwin(brine, earths.times))


def _log_in_time(study: Study, earth: Earth) -> xr.Dataset:
    log = earth.in_time(study.acquisition.sample_ms / 1000)
    if log.sizes["time"] < 5:
        raise InputError("The interval is too short to invert. Widen well.top and well.base.")
    return log


def _reference(study: Study, earth: Earth, known: xr.Dataset) -> Reference:
    """Return the truth, on the times of the `known` log that the background comes from."""
    background = chosen_background(study, smooth_background(known, study.background.high_cut))
    believed = with_wrong_vp_vs(background, study.background.vp_vs_error)
    log = _log_in_time(study, earth).reindex(time=known["time"], method="nearest")
    return make_reference(log, believed, study.score, earth.target_time)


def _survey(study: Study, earth: Earth, pp: Gather, ps: Gather) -> Survey:
    """Return the gathers with the chosen background and trends, and the well's own time map."""
    step, cut = study.acquisition.sample_ms / 1000, study.background.high_cut
    survey = make_survey(earth, pp, ps, step=step, background_cut=cut, high_cut=study.score.high_cut)
    survey = replace(
        survey,
        background=chosen_background(study, survey.background),
        trends=chosen_trends(study, survey.trends),
    )
    if study.conditioning.to_angles or study.conditioning.angle_range:
        survey = offsets_to_angles(survey, study.conditioning.angle_range)
    return survey


def check_fluid(study: Study) -> None:
    """Refuse a substitution that contradicts itself or the other keys."""
    chosen = study.fluid
    if chosen.gas_saturation is None:
        return
    liquids = (chosen.brine_modulus_gpa, chosen.oil_modulus_gpa)
    if chosen.gas_modulus_gpa >= chosen.brine_modulus_gpa or max(liquids) >= chosen.mineral_modulus_gpa:
        raise InputError(
            "fluid.gas_modulus_gpa must be below fluid.brine_modulus_gpa, and both liquids' below "
            "fluid.mineral_modulus_gpa. Give all in GPa."
        )
    if study.line.name:
        raise InputError("fluid.gas_saturation is for one well, not for a line. Unset it, or line.name.")
    rescaling = {
        "faults.equalise": study.faults.equalise,
        "conditioning.restore_rms": study.conditioning.restore_rms,
        "conditioning.phase_deg=well": study.conditioning.phase_deg == "well",
    }
    for key in (key for key, is_set in rescaling.items() if is_set):
        raise InputError(
            f"{key} adapts to each gather, so gas and brine would not share their noise. "
            "Unset it, or fluid.gas_saturation."
        )


def twin_gathers(study: Study, earths: TwinEarths, mode: Mode) -> tuple[Gather, Gather]:
    """Return a mode's gathers with gas and with brine. Times, mutes and noise are the same in both."""
    noisy = recorded_gather(study, earths.brine, mode)
    if mode == "ps" and study.faults.ps_noise_only:
        return noisy, noisy
    quiet = replace(study, noise=replace(study.noise, snr=np.inf, pp_snr=None, ps_snr=None), realisations=1)
    quiet = replace(quiet, faults=study.faults.without_noise())
    gas, brine = (recorded_gather(quiet, earth, mode).traces for earth in (earths.gas, earths.brine))
    change = gas.reindex(time=brine["time"], method="nearest").values - brine.values
    traces = noisy.traces.values
    return noisy.with_values(traces + change), noisy.with_values(np.where(np.isnan(change), np.nan, traces))
