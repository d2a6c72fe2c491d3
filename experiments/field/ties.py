"""Tying the wells that are not blind to each mode's gathers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from ...geodata.gather import Mode
from ...geodata.survey import Survey
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.background import rock_trends, smooth_background
from ...inversion.preparation.conditioning import angle_gather_of
from ...inversion.well_tie.tie import Tie, tie_wells
from ...synth.well_times import shifted
from ..signals import STANDARD_FREQUENCIES, wavelet_of
from ..study import Study
from .located_wells import LocatedWell
from .sources import Source

LOG_STEP = 0.001  # s


@dataclass(frozen=True, eq=False)
class Ties:
    """Each mode's tie to the wells `names`."""

    names: list[str]
    by_mode: dict[Mode, Tie]

    def table(self) -> pd.DataFrame:
        """Return a row for each mode and well."""
        rows = [
            (name, mode, shift * 1000, tie.phase, tie.scale, correlation)
            for mode, tie in self.by_mode.items()
            for name, shift, correlation in zip(self.names, tie.shifts, tie.correlations, strict=True)
        ]
        return pd.DataFrame.from_records(
            rows, columns=["well", "mode", "shift_ms", "phase_deg", "scale", "correlation"]
        )

    @property
    def warnings(self) -> list[str]:
        """What the ties want known."""
        return [warning for tie in self.by_mode.values() for warning in tie.warnings]


def given_wavelet(study: Study, source: Source) -> Wavelet | None:
    """Return a mode's wavelet, unless it is to be estimated."""
    estimated = study.mode(source.mode).wavelet == "estimate"
    return None if estimated else wavelet_of(study, source.mode, source.step())


def tie_sources(
    study: Study, sources: list[Source], wells: list[LocatedWell]
) -> tuple[Ties, list[LocatedWell]]:
    """Return the ties, and the wells at their tied times. Blind wells stay where their keys put them."""
    tied = [well for well in wells if not well.chosen.blind]
    by_mode: dict[Mode, Tie] = {}
    for source in sources:
        mode = source.mode
        pairs = [(well.earth, _angle_traces(study, source, well)) for well in tied]
        # A wavelet file has its true scale.
        rescale = study.mode(mode).wavelet in STANDARD_FREQUENCIES
        known = all(well.knows_time(mode) for well in tied)
        by_mode[mode] = tie = tie_wells(pairs, mode, study.tie, given_wavelet(study, source), rescale, known)
        tied = [
            replace(well, earth=shifted(well.earth, shift * (mode == "pp"), shift * (mode == "ps")))
            for well, shift in zip(tied, tie.shifts, strict=True)
        ]
    moved = {well.name: well for well in tied}
    return Ties(list(moved), by_mode), [moved.get(well.name, well) for well in wells]


def _angle_traces(study: Study, source: Source, well: LocatedWell) -> xr.DataArray:
    """Return the gather at a well by angle and time, converted through the well's own velocities."""
    gather = source.read(np.array([well.index]))
    gather = replace(gather, traces=gather.traces.isel(cdp=0, drop=True))
    if (gather.across, gather.domain) != ("angle", "time"):
        log, cut = well.earth.in_time(LOG_STEP), study.background.high_cut
        background, trends = smooth_background(log, cut), rock_trends([log], cut)
        survey = Survey(gather, gather, background, log["ps_time"], trends, overburden=well.earth.overburden)
        gather = angle_gather_of(survey, source.mode, study.conditioning.angle_range)
    return gather.traces.astype(float)
