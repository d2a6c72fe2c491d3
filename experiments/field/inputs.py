"""Opening, checking and tying all that `tie` and `invert` read."""

from dataclasses import dataclass, replace

import numpy as np

from ...geodata.arrays import Floats, extrapolate, regular_axis
from ...geodata.errors import InputError
from ...geodata.survey import RockTrends
from ...inversion.preparation.background import rock_trends
from ...inversion.preparation.generic_trends import generic_trends
from ..preparing.other_wells import chosen_trends
from ..settings.data_keys import WellSettings
from ..settings.study import Study
from .area import Region
from .priors import Priors
from .sources import Source, open_sources
from .ties import Ties, tie_sources, ties_without_wells
from .wells import LOG_STEP, LocatedWell, locate_wells

# Gathers modelled from a well tie to it with a higher correlation than this, even in heavy noise or reversed.
_MIN_OWN_CORRELATION = 0.55


@dataclass(frozen=True, eq=False)
class Inputs:
    """The volumes and the part of them to invert, the wells at their tied times, and the user's own models."""

    sources: list[Source]
    region: Region
    wells: list[LocatedWell]
    ties: Ties
    priors: Priors
    trends: RockTrends

    @property
    def notes(self) -> list[str]:
        """How each file was read."""
        notes = [f"{source.mode.upper()}: {note}" for source in self.sources for note in source.volume.notes]
        notes += [f"{well.name}: {note}" for well in self.wells for note in well.well.notes]
        return [*notes, *self.priors.notes, *self.ties.notes]


def open_and_tie(study: Study, calibrates_ps: bool = False) -> Inputs:
    """Read the inputs, refuse any that cannot serve, and tie the wells that are not blind."""
    _check_keys(study)
    sources = open_sources(study)
    locations = sources[0].volume.numbered_locations
    wells = locate_wells(study, locations)
    known = [well for well in wells if not well.chosen.blind]
    region = Region.of(study, locations, _output_time(sources[0], known))
    priors = Priors.opened(study, sources[0].volume, region)
    smoothed = replace(study, background=replace(study.background, high_cut=priors.cut))
    if not known:
        trends = chosen_trends(smoothed, generic_trends(priors.cut))
        return Inputs(
            sources, region, wells, ties_without_wells(sources, priors, region, trends), priors, trends
        )
    ties, wells = tie_sources(sources, wells, priors, calibrates_ps)
    _check_default_well(wells[0], ties)
    logs = [well.earth.in_time(LOG_STEP) for well in wells if not well.chosen.blind]
    return Inputs(
        sources, region, wells, ties, priors, chosen_trends(smoothed, rock_trends(logs, priors.cut))
    )


def _check_keys(study: Study) -> None:
    if study.conditioning.restore_rms:
        raise InputError(
            "conditioning.restore_rms is for modelled gathers. On field data, give a stack or SVD backend "
            "pp_amplitudes and ps_amplitudes, or use pp.wavelet=estimate with tie.angle_ranges."
        )
    chosen = study.registration
    others = ["registration.path"] * (chosen.path is not None) + [f"registration={chosen.source}"] * (
        chosen.source != "log"
    )
    if chosen.applied and others:
        raise InputError(
            f"registration.applied says that PS is in PP time, so {others[0]} does not apply. Unset one."
        )
    if chosen.path is not None and chosen.source == "horizon":
        raise InputError("registration.path and registration=horizon are two time maps. Give one.")
    if study.tie.align_stacks and "depth" in (study.pp.domain, study.ps.domain):
        raise InputError("tie.align_stacks shifts traces in time, and these are in depth. Unset it.")


def _output_time(source: Source, wells: list[LocatedWell]) -> Floats:
    """Return the PP times of the traces or, for traces in depth, those that the first well gives them."""
    samples = source.volume.samples
    if source.volume.domain == "time":
        return samples
    if not wells:
        raise InputError(
            "pp.domain=depth needs a well that is not blind, to convert depth to time. Give one."
        )
    top, base = extrapolate(samples[[0, -1]], wells[0].earth.curve("depth"), wells[0].earth.curve("time"))
    return regular_axis(np.ceil(max(top, 0) * 100) / 100, base, source.step())


def _check_default_well(well: LocatedWell, ties: Ties) -> None:
    """Refuse the default well on gathers that plainly were not modelled from it."""
    is_default = (well.chosen.path, well.chosen.name) == (None, WellSettings().name)
    if (
        is_default
        and not well.chosen.blind
        and (fit := ties.by_mode["pp"].correlations[0]) < _MIN_OWN_CORRELATION
    ):
        raise InputError(
            f"well.path is not set, and the made-up well {well.name} does not tie to pp.path (r = {fit:.2f}). "
            "Give the survey's own well, or a background and wavelets."
        )
