"""The commands that write a study's input and invert nothing: its well, and its gathers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from ..analysis.report import Plate, save_plate
from ..analysis.trace_figures import gathers_figure, logs_figure
from ..geodata.files import write_csv
from ..geodata.gather import MODES, Gather
from ..geodata.netcdf import write_netcdf
from ..geodata.segy.gather_writer import check_writable, write_gather
from ..geodata.units import axis
from ..geodata.well import Well
from ..synth.earth import make_earth
from ..synth.line import anderson_line
from .case import check_study, model_case
from .idle_keys import MODELLING, warn_of_idle_keys
from .line_export import LINE_PRODUCTS, line_gathers, true_sections, write_line_files
from .out_folder import claim, output_folder
from .provenance import input_checksums, recorded_settings, versions
from .study import Study, as_study
from .wells import load_well

_SYNTH_PRODUCTS = ("pp.sgy", "ps.sgy", "gathers.nc", "gathers.png", *LINE_PRODUCTS)


def record_of(study: Study) -> dict[str, object]:
    """Return a study's settings, with the versions and input files that its products depend on."""
    return recorded_settings(study) | {
        "provenance": {"versions": versions(), "inputs": input_checksums([study])}
    }


def well(settings: Study | Mapping[str, object] | None = None, *, out: str | Path | None = None) -> Well:
    """Write a study's well as `well.csv`, in SI and before any averaging, and draw it as `well.png`."""
    study = as_study(settings)
    folder = output_folder(out, "well")
    loaded = load_well(study.well)
    claim(folder, record_of(study), ("well.csv", "well.png"), "well.yaml")
    write_csv(folder / "well.csv", loaded.logs[["vp", "vs", "rho"]].to_dataframe().reset_index())
    save_plate(Plate("well", "", partial(logs_figure, loaded.logs, loaded.name)), folder)
    return loaded


def synth(
    settings: Study | Mapping[str, object] | None = None, *, out: str | Path | None = None
) -> xr.DataTree:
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
