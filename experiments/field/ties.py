"""The wells' ties to the seismic, and how they are stored."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from ...geodata.arrays import Integers
from ...geodata.errors import InputError
from ...geodata.gather import MODES, Mode
from ...geodata.survey import RockTrends
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.background import smooth_background
from ...inversion.preparation.conditioning import by_angle_and_time
from ...inversion.protocol import calibration_cdps
from ...inversion.well_tie.along_path import traces_along
from ...inversion.well_tie.tie import Tie, tie_wells
from ...inversion.well_tie.without_wells import untied
from ...synth.angle_gathers import TIME_CURVE
from ...synth.earth import with_times
from ...synth.well_times import shifted
from ..preparing.wavelets import STANDARD_FREQUENCIES
from ..settings.data_keys import ModeSettings
from .area import Region
from .priors import Priors
from .sources import Source
from .wavelets import given_wavelets
from .wells import LOG_STEP, LocatedWell


@dataclass(frozen=True, eq=False)
class Ties:
    """Each mode's tie to the wells `names`, if there are any. `notes` say which angles given wavelets serve."""

    names: list[str]
    by_mode: dict[Mode, Tie]
    notes: tuple[str, ...] = ()

    def table(self) -> pd.DataFrame:
        """Return a row for each mode and well."""
        rows = [
            (
                name,
                mode,
                shift * 1000,
                tie.phase,
                tie.scale,
                correlation,
                1000 * max(tie.stack_shifts, key=abs, default=0.0),
            )
            for mode, tie in self.by_mode.items()
            for name, shift, correlation in zip(self.names, tie.shifts, tie.correlations, strict=True)
        ]
        return pd.DataFrame.from_records(
            rows, columns=["well", "mode", "shift_ms", "phase_deg", "scale", "correlation", "stack_shift_ms"]
        )

    @property
    def warnings(self) -> list[str]:
        """The warnings of every mode's tie."""
        return [warning for tie in self.by_mode.values() for warning in tie.warnings]


def tie_sources(
    sources: list[Source], wells: list[LocatedWell], priors: Priors, calibrates_ps: bool = False
) -> tuple[Ties, list[LocatedWell]]:
    """Return the ties, and the wells at their tied times. Blind wells stay where their keys put them."""
    tied = [well for well in wells if not well.chosen.blind]
    by_mode: dict[Mode, Tie] = {}
    notes: list[str] = []
    for source in sources:
        mode, known = source.mode, [well.knows_time(source.mode) for well in tied]
        if mode == "ps":
            mapped = [_at_mapped_ps_time(well, priors) for well in tied]
            known = [given or new is not old for given, new, old in zip(known, mapped, tied, strict=True)]
            tied = mapped
        tie, moved, paired = _tie(source, tied, tied, all(known), calibrates_ps)
        if any(well.is_deviated for well in tied):
            # The traces along a path depend on the well's times, which the first tie has corrected.
            tie, moved, paired = _tie(source, tied, moved, all(known), calibrates_ps)
        by_mode[mode], tied, notes = tie, moved, notes + paired
    by_name = {well.name: well for well in tied}
    return Ties(list(by_name), by_mode, tuple(notes)), [by_name.get(well.name, well) for well in wells]


def _tie(
    source: Source, wells: list[LocatedWell], placed: list[LocatedWell], is_known: bool, calibrates_ps: bool
) -> tuple[Tie, list[LocatedWell], list[str]]:
    """Tie wells to the traces along the paths of the same wells `placed` at their best times so far."""
    mode, chosen = source.mode, source.study.mode(source.mode)
    gathers = [_along_path(source, well) for well in placed]
    angles, live = gathers[0]["angle"].values, np.any([one.notnull().any("time") for one in gathers], axis=0)
    wavelets, notes, warnings = given_wavelets(source, angles, angles[live])
    standard = ModeSettings()
    tie = tie_wells(
        [(well.earth, gather) for well, gather in zip(wells, gathers, strict=True)],
        mode,
        source.study.tie,
        wavelets,
        chosen.wavelet in STANDARD_FREQUENCIES,  # a wavelet file has its true scale
        is_known,
        calibrates_ps and mode == "ps",
        names=[well.name for well in wells],
        is_default_wavelet=(chosen.wavelet, chosen.frequencies) == (standard.wavelet, standard.frequencies),
    )
    moved = [
        replace(well, earth=shifted(well.earth, shift * (mode == "pp"), shift * (mode == "ps")))
        for well, shift in zip(wells, tie.shifts, strict=True)
    ]
    return replace(tie, warnings=(*warnings, *tie.warnings)), moved, notes


def _at_mapped_ps_time(well: LocatedWell, priors: Priors) -> LocatedWell:
    """Return a well at the PS times that the user's registration gives, unless its own keys know better."""
    earth = well.earth
    if priors.is_registered:
        time = earth.curve("time")
        return replace(well, earth=replace(earth, logs=with_times(earth.logs, time, time)))
    if well.chosen.top_ps_time_ms is not None or not priors.fixes_ps_time:
        return well
    misfit = priors.map_misfit(well)
    return well if misfit is None else replace(well, earth=shifted(earth, 0, -misfit))


def _along_path(source: Source, well: LocatedWell) -> xr.DataArray:
    """Return the gather at a well by angle and time. Each sample is interpolated to where the well then is."""
    crossed, log = np.unique(well.places.around), well.earth.in_time(LOG_STEP)
    background = smooth_background(log, source.study.background.high_cut).assign(ps_time=log["ps_time"])
    traces = _by_angle(source, crossed, background, well.earth.overburden)
    time = traces["time"].values
    samples = well.samples_at(time, source.mode)
    around, weights = np.searchsorted(crossed, well.places.around[samples]), well.places.weights[samples]
    return traces.isel(cdp=0, drop=True).copy(data=traces_along(traces.values, time, around, weights))


def _by_angle(source: Source, indices: Integers, model: xr.Dataset, overburden: xr.Dataset) -> xr.DataArray:
    """Return (cdp, angle, time) traces, converted through a model's velocities and its `ps_time`."""
    gather, angle_range = source.read(indices), source.study.conditioning.angle_range
    return by_angle_and_time(gather, source.mode, model, overburden, angle_range).traces.astype(float)


def ties_without_wells(sources: list[Source], priors: Priors, region: Region, trends: RockTrends) -> Ties:
    """Return the given wavelets as they are, after a check of their scale on CDPs across the region."""
    indices = region.indices[calibration_cdps(region.indices.size)]
    model, by_mode, notes = priors.at(indices).isel(time=region.inverted), {}, []
    for source in sources:
        mode, chosen = source.mode, source.study.mode(source.mode).wavelet
        traces = _by_angle(source, indices, model, priors.overburden(region))
        times = model[TIME_CURVE[mode]].values
        traces = traces.sel(time=slice(times.min(), times.max()))
        angles = traces["angle"].values
        wavelets, paired, warnings = given_wavelets(
            source, angles, angles[traces.notnull().any(("cdp", "time"))]
        )
        if wavelets is None:
            raise InputError(
                f"{mode}.wavelet=estimate needs a well that is not blind. Give one, or a wavelet file."
            )
        vs_vp = float((model["zs"] / model["zp"]).mean())
        tie = untied(traces, mode, wavelets, trends, vs_vp, chosen not in STANDARD_FREQUENCIES)
        by_mode[mode], notes = replace(tie, warnings=(*warnings, *tie.warnings)), notes + paired
    return Ties([], by_mode, tuple(notes))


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
