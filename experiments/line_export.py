"""The generated line as the files that a field survey would come in."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.files import write_text
from ..geodata.gather import Gather, Mode
from ..geodata.horizons.file import write_horizon
from ..geodata.wells.las_writer import write_las
from ..synth.earth import Earth
from ..synth.line import Line
from .console import track
from .modelling import recorded_gather
from .provenance import as_yaml
from .study import Study

LINE_PRODUCTS = ("wells", "horizons", "survey.yaml")
_KNOWN_WELLS = ("A", "E")


def line_gathers(study: Study, line: Line, earths: list[Earth], mode: Mode) -> Gather:
    """Return a mode's gather at every CDP, each with its own noise, on the times that they share."""
    single = replace(study, realisations=1)
    numbered = track(enumerate(earths), len(earths), f"{mode.upper()} gathers")
    gathers = [recorded_gather(single, earth, mode, first_draw=index) for index, earth in numbered]
    positions = {gathers[0].across: gathers[0].traces[gathers[0].across]}
    traces = xr.concat(
        [g.traces.isel(realisation=0, drop=True).assign_coords(positions) for g in gathers],
        "cdp",
        join="inner",
    )
    return replace(
        gathers[0], traces=traces.assign_coords(cdp=line.cdps, x=("cdp", line.x), y=("cdp", 0 * line.x))
    )


def true_sections(study: Study, line: Line, earths: list[Earth]) -> xr.Dataset:
    """Return the line's properties by CDP and PP time, and the thickness of its channel."""
    logs = [earth.in_time(study.acquisition.sample_ms / 1000) for earth in earths]
    sections = xr.concat(logs, "cdp", join="inner").assign_coords(cdp=line.cdps)
    target = ("cdp", [earth.target_time for earth in earths], {"units": "s"})
    return sections.assign(
        channel_thickness=("cdp", line.channel_thickness, {"units": "m"}), target_time=target
    )


def write_line_files(study: Study, line: Line, earths: list[Earth], folder: Path) -> None:
    """Write the wells, the horizons in both times, and `survey.yaml`, the settings that read them all."""
    home = folder.absolute()
    wells = {}
    for name, index in line.wells.items():
        write_las(folder / "wells" / f"{name}.las", replace(line.columns[index], name=name))
        wells[name] = {
            "path": home / "wells" / f"{name}.las",
            "cdp": line.cdps[index],
            "top_time_ms": 1000 * earths[index].curve("time")[0],
            "top_ps_time_ms": 1000 * earths[index].curve("ps_time")[0],
            "target": line.columns[index].target,
            "blind": name not in _KNOWN_WELLS,
        }
    horizons: dict[str, list[Path]] = {"time": [], "ps_time": []}
    for curve, paths in horizons.items():
        for name, depths in line.horizons.items():
            paths.append(
                home
                / "horizons"
                / f"{name.lower().replace(' ', '_')}_{'pp' if curve == 'time' else 'ps'}.txt"
            )
            write_horizon(paths[-1], line.cdps, _times(earths, depths, curve))
    modes = {
        mode: {"path": home / f"{mode}.sgy", "axis": study.axis_of(mode)}
        | {key: getattr(study.mode(mode), key) for key in ("wavelet", "frequencies", "phase_deg", "polarity")}
        for mode in ("pp", "ps")
    }
    survey = modes | {
        "wells": wells,
        "horizons": horizons["time"],
        "ps_horizons": horizons["ps_time"],
    }
    write_text(folder / "survey.yaml", as_yaml(survey))


def _times(earths: list[Earth], depths: Floats, curve: str) -> Floats:
    return np.array(
        [
            np.interp(depth, earth.curve("depth"), earth.curve(curve))
            for earth, depth in zip(earths, depths, strict=True)
        ]
    )
