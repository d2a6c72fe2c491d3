"""The wells' ties to the seismic, and the files that hold them."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...geodata.files import atomic, write_csv
from ...geodata.gather import MODES, Mode
from ...geodata.survey import Survey
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.background import rock_trends, smooth_background
from ...inversion.preparation.conditioning import angle_gather_of
from ...inversion.well_tie.tie import Tie, tie_wells
from ...synth.well_times import shifted
from ..cases.gathers import STANDARD_FREQUENCIES, wavelet_of
from ..settings.study import Study
from .sources import Source
from .wells import LocatedWell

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
        """The warnings of every mode's tie."""
        return [warning for tie in self.by_mode.values() for warning in tie.warnings]


def given_wavelet(study: Study, source: Source) -> Wavelet | None:
    """Return a mode's wavelet, unless it is to be estimated."""
    estimated = study.mode(source.mode).wavelet == "estimate"
    return None if estimated else wavelet_of(study, source.mode, source.step())


def tie_sources(
    study: Study, sources: list[Source], wells: list[LocatedWell], calibrates_ps: bool = False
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
        by_mode[mode] = tie = tie_wells(
            pairs,
            mode,
            study.tie,
            given_wavelet(study, source),
            rescale,
            known,
            calibrates_ps and mode == "ps",
        )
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


def write_tie_files(folder: Path, ties: Ties) -> None:
    """Write `tie.csv`, and each distinct wavelet from near to far as `wavelets/pp_1.txt` and so on."""
    write_csv(folder / "tie.csv", ties.table())
    for mode, tie in ties.by_mode.items():
        for number, wavelet in enumerate(dict.fromkeys(tie.wavelets), 1):
            with atomic(folder / "wavelets" / f"{mode}_{number}.txt") as scratch:
                np.savetxt(
                    scratch,
                    np.c_[wavelet.time, wavelet.amplitude],
                    "%.9g",
                    "\t",
                    header="time (s)\tamplitude",
                    comments="",
                )


def tie_groups(ties: Ties) -> dict[str, xr.Dataset]:
    """Return the ties as groups of a NetCDF tree."""
    groups = {}
    for mode, tie in ties.by_mode.items():
        distinct = list(dict.fromkeys(tie.wavelets))
        fields = vars(tie) | {
            "wavelets": [distinct.index(wavelet) for wavelet in tie.wavelets],
            "stacks": None,
        }
        fields = {key: np.asarray(value).tolist() for key, value in fields.items()}
        groups[f"ties/{mode}"] = xr.Dataset(
            attrs={"wells": json.dumps(ties.names), "tie": json.dumps(fields)}
        )
        groups |= {f"ties/{mode}/stack_{index}": stack for index, stack in enumerate(tie.stacks)}
        for index, wavelet in enumerate(distinct):
            groups[f"ties/{mode}/wavelet_{index}"] = xr.Dataset(
                {"amplitude": ("time", wavelet.amplitude)}, axis("time", wavelet.time)
            )
    return groups


def stored_ties(tree: xr.DataTree) -> Ties:
    """Return the ties that `tie_groups` stored."""
    by_mode: dict[Mode, Tie] = {}
    names = []
    for mode in MODES[: len(tree.children["ties"].children)]:
        node = tree.children["ties"].children[mode]
        names, fields = json.loads(node.attrs["wells"]), json.loads(node.attrs["tie"])
        parts = {name: child.to_dataset() for name, child in node.children.items()}
        wavelets = {
            i: Wavelet(parts[f"wavelet_{i}"]["time"].values, parts[f"wavelet_{i}"]["amplitude"].values)
            for i in fields["wavelets"]
        }
        fields["wavelets"] = tuple(wavelets[index] for index in fields["wavelets"])
        fields["stacks"] = tuple(parts[f"stack_{index}"] for index in range(len(names)))
        fields |= {key: np.array(fields[key]) for key in ("usable", "angles", "rejected")}
        by_mode[mode] = Tie(**fields)
    return Ties(names, by_mode)
