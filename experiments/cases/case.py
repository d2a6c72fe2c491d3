"""A synthetic case: the survey that backends get, and the truth that they do not."""

import warnings
import zlib
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from ...analysis.reference import Reference, make_reference
from ...geodata.arrays import Floats
from ...geodata.errors import InputError, InputWarning
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.segy.layout import SegyLayout
from ...geodata.survey import RockTrends, Survey
from ...geodata.well import Well
from ...inversion.preparation.background import rock_trends
from ...inversion.preparation.conditioning import offsets_to_angles
from ...inversion.preparation.registration import Picks, correlated_times
from ...synth.earth import Earth, make_earth, measured_depths
from ...synth.fluids import TwinEarths, twin_earths, with_changed_bed
from ...synth.made_up_wells import AVO_CLASSES, MADE_UP_WELLS
from ...synth.noise import Noise, random_stream
from ...synth.time_maps import with_wrong_vp_vs
from ..preparing.facies import facies_truth
from ..preparing.other_wells import check_priors, chosen_trends
from ..preparing.time_map import log_picks, registered
from ..preparing.wavelets import STANDARD_FREQUENCIES, frequencies_of, wavelet_of
from ..preparing.well import check_well, load_well, true_earth
from ..settings.drawn_keys import drawn_values
from ..settings.plugins import with_keys
from ..settings.study import Study, StudyLike, as_study
from .gathers import angles_of, recorded_gather, trace_layout, well_synthetic
from .priors import believed_model
from .site import MARGINS, Site


@dataclass(frozen=True)
class BrineTwin:
    """The survey of a case with brine in place of its gas, and the bed's (top, base) PP time in s.

    `varied` holds the surveys with gas and with brine in which each draw also has its own rock in the bed.
    """

    survey: Survey
    bed: tuple[float, float]
    varied: tuple[Survey, ...] = ()


@dataclass(frozen=True, repr=False)
class Case:
    """A modelled study. Only a `survey` may reach a backend."""

    well: Well
    earth: Earth
    survey: Survey
    reference: Reference
    warnings: tuple[str, ...] = ()
    twin: BrineTwin | None = None
    drawn: dict[str, float] = field(default_factory=dict)
    noise_rms: dict[Mode, float] = field(default_factory=dict)
    facies: xr.Dataset | None = None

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
    earth = Site.of(study, true_earth(load_well(study.well), study.well)).recorded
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
        `twin.survey` is the same survey with brine. `drawn` holds the values of any drawn keys, and
        `noise_rms` the level of each mode's noise. If the well has facies, `facies["label"]` is that at each time. With
        `well.surround_ms`, the earth and the survey cover that rock too, and the reference's windows do not.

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
    study, drawn = _as_drawn(study, well)
    study = replace(study, trends=trends_of(study, well))
    for margin in MARGINS:
        if (case := _modelled(study, well, margin)) is not None:
            facies = facies_truth(study.facies, study.well, well, case.earth, case.reference)
            return replace(case, drawn=drawn, facies=facies)
    raise InputError(
        "The time map is so far off that its PS times lie beyond the recording. Lower registration.shift_ms or "
        "background.vp_vs_error."
    )


def trends_of(study: Study, well: Well) -> str:
    """Return the `trends` key as it applies: a model of few layers has none of its own."""
    return (
        "generic"
        if study.trends == "well" and well.layers and not make_earth(well).has_statistics
        else study.trends
    )


def _as_drawn(study: Study, well: Well) -> tuple[Study, dict[str, float]]:
    """Return a study with its drawn keys set, and their values."""
    # Wells that shared their errors and noise would let a backend learn those from one well for the next.
    own_seed = study.seed << 32 | zlib.crc32(well.name.encode(errors="replace"))
    drawn = drawn_values(study.drawn, own_seed)
    study = replace(study, seed=own_seed) if study.well.surround_ms else study
    return (with_keys(study, drawn) if drawn else study), drawn


def _modelled(study: Study, well: Well, margin: float) -> Case | None:
    """Return the case with a margin of rock, in s, beyond any buried survey, or None if that is too little.

    With gas, all but the gathers is the brine twin's, so that nothing else can reveal the gas.
    """
    twins, notes = _twins(study, well)
    earth = twins.brine if twins else true_earth(well, study.well)
    site = Site.of(study, earth, margin)
    log = _log_in_time(study, site.surveyed)
    scored = _log_in_time(study, site.scored) if site.surround else log
    model = believed_model(study, log)
    background = model.drop_vars("ps_time")
    site = site.planned_by(model)
    truth = site.holding(study, twins.gas) if twins else site
    true_log = (
        _log_in_time(study, truth.surveyed).reindex(time=log["time"], method="nearest") if twins else log
    )
    reference = _reference(
        study, truth, true_log, scored, with_wrong_vp_vs(background, study.background.vp_vs_error)
    )
    own_trends = rock_trends([scored], study.background.high_cut)
    trends, high_cut = chosen_trends(study, own_trends), study.score.high_cut
    if not earth.has_statistics:  # trends that are fitted to a few reflections take them for modelling error
        trends = replace(trends, uncertainty=0)

    def survey_of(pp: Gather, ps: Gather) -> Survey:
        survey = Survey(pp, ps, background, model["ps_time"], trends, high_cut, site.planned.overburden)
        return survey if site.surround else _by_angle(study, survey)

    draws = _varied_sites(study, site, twins, own_trends if earth.has_statistics else trends)
    gathers, levels = zip(*(_gathers(study, truth, site, mode, draws) for mode in MODES), strict=True)
    surveys = [survey_of(pp, ps) for pp, ps in zip(*gathers, strict=True)]
    wet = surveys[bool(twins)]
    believed, cautions = registered(study, wet, _picks(study, site, log, wet))
    cut = [site.cut(replace(believed, pp=one.pp, ps=one.ps)) for one in surveys]
    surveys = [_by_angle(study, one) if site.surround else one for one in cut if one is not None]
    if not surveys:
        return None
    delay = site.scored.curve("time")[0] - earth.curve("time")[0]
    twin = twins and BrineTwin(
        surveys[1], (twins.times[0] + delay, twins.times[1] + delay), tuple(surveys[2:])
    )
    notes, noise_rms = (*notes, *site.notes, *cautions), dict(zip(MODES, levels, strict=True))
    return Case(well, truth.surveyed, surveys[0], reference, notes, twin, noise_rms=noise_rms)


def _picks(study: Study, site: Site, log: xr.Dataset, survey: Survey) -> Picks:
    """Return the horizons' times, moved to where each gather matches the well's synthetic if the keys say so."""
    picks, window = log_picks(study, log, site.lowering), study.registration.correlate_ms
    if window is None or study.registration.source != "horizon":
        return picks
    pp, ps = (
        correlated_times(gather, well_synthetic(study, site, mode, gather.wavelets[0]), times, window / 1000)
        for mode, gather, times in zip(MODES, (survey.pp, survey.require_ps()), picks[:2], strict=True)
    )
    return Picks(pp, ps, bool(study.registration.snap))


def _twins(study: Study, well: Well) -> tuple[TwinEarths | None, tuple[str, ...]]:
    """Return the earths with gas and with brine, if gas is substituted, and the notes on them."""
    if study.fluid.gas_saturation is None:
        return None, ()
    earths = twin_earths(well, study.fluid, lambda substituted: true_earth(substituted, study.well))
    notes, recipe = earths.notes, MADE_UP_WELLS.get(study.well.name)
    if study.well.path is None and study.fluid.in_place != "gas":
        notes += recipe.gas_sand_notes(*earths.depths) if recipe and not well.layers else ()
        if study.well.name in AVO_CLASSES and not any(one.vp for one in study.well.layers):
            notes += (
                f"The sand of {well.name} already holds gas, but is taken as brine. Set fluid.in_place=gas.",
            )
    return earths, notes


def _varied_sites(study: Study, site: Site, twins: TwinEarths | None, rock: RockTrends) -> list[list[Site]]:
    """Return each draw's site with gas, and then with brine, whose bed differs as beds of its thickness do."""
    if twins is None or not study.fluid.rock_variation or study.realisations < 2:
        return []
    lengths = (twins.times[1] - twins.times[0]) / rock.correlation_time
    of_the_mean = (
        2 * (lengths + np.expm1(-lengths)) / lengths**2
    )  # the variance of a bed's mean over a sample's
    root = study.fluid.rock_variation * np.linalg.cholesky(of_the_mean * rock.covariance)
    changes = [root @ random_stream(study.seed, "bed", n).normal(size=3) for n in range(study.realisations)]
    return [
        [site.holding(study, with_changed_bed(earth, twins.depths, change)) for change in changes]
        for earth in (twins.gas, twins.brine)
    ]


def _log_in_time(study: Study, earth: Earth) -> xr.Dataset:
    log = earth.in_time(study.acquisition.sample_ms / 1000)
    if log.sizes["time"] < 5:
        raise InputError("The interval is too short to invert. Widen well.top and well.base.")
    return log


def _reference(
    study: Study, truth: Site, log: xr.Dataset, scored: xr.Dataset, background: xr.Dataset
) -> Reference:
    """Return the truth, from its log on the background's times, over the times of the `scored` log."""
    log = log.assign(measured_depth=("time", measured_depths(truth.surveyed, log["time"].values)))
    top, base = scored["time"].values[[0, -1]]
    return make_reference(log, background, study.score, truth.scored.target_time, (top, base))


def _by_angle(study: Study, survey: Survey) -> Survey:
    chosen = study.conditioning
    return offsets_to_angles(survey, chosen.angle_range) if chosen.to_angles or chosen.angle_range else survey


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


def _gathers(
    study: Study, truth: Site, brine: Site, mode: Mode, varied: list[list[Site]]
) -> tuple[tuple[Gather, ...], float]:
    """Return a mode's gathers, then any twin's with brine and any `varied` ones; and the noise's RMS.

    All share their times, mutes and noise.
    """
    noisy, level = recorded_gather(study, brine, mode)
    if truth is brine or (mode == "ps" and study.faults.ps_noise_only):
        return (noisy,) * (1 if truth is brine else 2 + len(varied)), level
    draws = study.realisations if study.faults.plugins else 1
    quiet = replace(study, noise=Noise(snr=np.inf), faults=study.faults.without_noise(), realisations=draws)
    wet = recorded_gather(quiet, brine, mode)[0].traces

    def change_at(site: Site) -> Floats:
        traces = recorded_gather(quiet, site, mode)[0].traces
        return traces.reindex(time=wet["time"], method="nearest").values - wet.values

    changes = [change_at(truth), np.zeros(wet.shape)]
    with warnings.catch_warnings(
        action="ignore", category=InputWarning
    ):  # those of the true earth are enough
        changes += [
            np.stack([change_at(site)[n % draws] for n, site in enumerate(sites)]) for sites in varied
        ]
    is_muted = np.isnan(sum(changes))
    return tuple(
        noisy.with_values(np.where(is_muted, np.nan, noisy.traces.values + one)) for one in changes
    ), level
