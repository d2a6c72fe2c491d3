"""The `well` and `synth` commands: logs, gathers and a made-up line, written to files."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ...analysis.report import Plate, save_plate
from ...analysis.trace_figures import gathers_figure, logs_figure
from ...geodata.arrays import Floats
from ...geodata.files import write_csv, write_text
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.horizons.file import write_horizon
from ...geodata.netcdf import write_netcdf
from ...geodata.segy.gather_writer import check_writable, write_gather
from ...geodata.units import axis
from ...geodata.well import Well
from ...geodata.wells.las_writer import write_las
from ...synth.earth import Earth, make_earth
from ...synth.line import Line, anderson_line
from ..cases.case import check_study, model_case
from ..cases.gathers import recorded_gather
from ..cases.well import load_well
from ..console import track
from ..settings.study import Study, StudyLike, as_study
from ..settings.unused_keys import MODELLING, warn_of_idle_keys
from .folder import as_yaml, claim, input_checksums, output_folder, recorded_settings, versions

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


_SYNTH_PRODUCTS = ("pp.sgy", "ps.sgy", "gathers.nc", "gathers.png", *LINE_PRODUCTS)


def record_of(study: Study) -> dict[str, object]:
    """Return a study's settings, with the versions and input files that its products depend on."""
    return recorded_settings(study) | {
        "provenance": {"versions": versions(), "inputs": input_checksums([study])}
    }


def well(settings: StudyLike = None, *, out: str | Path | None = None) -> Well:
    """Write a study's well as `well.csv`, in SI and before any averaging, and draw it as `well.png`."""
    study = as_study(settings)
    folder = output_folder(out, "well")
    loaded = load_well(study.well)
    claim(folder, record_of(study), ("well.csv", "well.png"), "well.yaml")
    write_csv(folder / "well.csv", loaded.logs[["vp", "vs", "rho"]].to_dataframe().reset_index())
    save_plate(Plate("well", "", partial(logs_figure, loaded.logs, loaded.name)), folder)
    return loaded


def synth(settings: StudyLike = None, *, out: str | Path | None = None) -> xr.DataTree:
    """Write a study's first realisation, or its line, as SEG-Y, and return what `gathers.nc` holds.

    `settings` and `out` are as for `run`.
    """
    study = as_study(settings)
    folder = output_folder(out, "synth")
    warn_of_idle_keys([study], MODELLING)
    if study.line.name is None:
        case = model_case(replace(study, realisations=1))
        survey = case.survey.select({"realisation": 0})
        groups = {"background": survey.background.assign(ps_time=survey.time_map), "earth": case.earth.logs}
        return _write_gathers(study, folder, [survey.pp, survey.require_ps()], case.well.name, groups)
    check_study(study)
    line = anderson_line(study.line.cdps, study.well.seed)
    earths = [make_earth(column, study.well.backus_length) for column in line.columns]
    gathers = [line_gathers(study, line, earths, mode) for mode in MODES]
    tree = _write_gathers(
        study, folder, gathers, "A MADE-UP LINE", {"truth": true_sections(study, line, earths)}
    )
    write_line_files(study, line, earths, folder)
    return tree


def _write_gathers(
    study: Study, folder: Path, gathers: list[Gather], earth: str, groups: dict[str, xr.Dataset]
) -> xr.DataTree:
    for gather in gathers:
        check_writable(gather)
    claim(folder, record_of(study), _SYNTH_PRODUCTS, "synth.yaml")
    for mode, gather in zip(MODES, gathers, strict=True):
        polarity = study.mode(mode).polarity
        written = gather.with_values(-gather.traces.values) if polarity == "reversed" else gather
        description = [
            f"AVOBENCH SYNTHETIC {mode.upper()} GATHERS IN {mode.upper()} TIME. EARTH: {earth}",
            f"REFLECTION COEFFICIENT TIMES WAVELET. POLARITY: {polarity.upper()}",
            f"SNR: {study.noise.snr_of(mode):g}",
        ]
        write_gather(folder / f"{mode}.sgy", written, description)
        traces, wavelet = written.traces.drop_vars("realisation", errors="ignore"), gather.wavelets[0]
        groups[mode] = traces.to_dataset(name="traces").assign_attrs(polarity=polarity)
        groups[f"{mode}_wavelet"] = xr.Dataset(
            {"amplitude": ("time", wavelet.amplitude)}, axis("time", wavelet.time)
        )
    tree = xr.DataTree.from_dict(groups)
    write_netcdf(folder / "gathers.nc", tree)
    first = {mode: groups[mode]["traces"].isel(cdp=0, missing_dims="ignore") for mode in MODES}
    save_plate(Plate("gathers", "", partial(gathers_figure, first)), folder)
    return tree
