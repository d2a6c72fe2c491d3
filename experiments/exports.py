"""The commands that write a study's input and invert nothing: its well, and its gathers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from ..analysis.report import Plate, save_plate
from ..analysis.trace_figures import gathers_figure, logs_figure
from ..geodata.files import write_csv
from ..geodata.netcdf import write_netcdf
from ..geodata.segy_writer import check_writable, write_gather
from ..geodata.survey import Survey
from ..geodata.units import axis
from ..geodata.well import Well
from .case import MODES, model_case
from .out_folder import claim, output_folder
from .provenance import input_checksums, plain_settings, versions
from .study import Study
from .wells import load_well

_SYNTH_PRODUCTS = ("pp.sgy", "ps.sgy", "gathers.nc", "gathers.png")


def as_study(settings: Study | Mapping[str, object] | None) -> Study:
    """Return a study as it is, or the standard one with dotted keys changed."""
    return settings if isinstance(settings, Study) else Study().updated(settings or {})


def record_of(study: Study) -> dict[str, object]:
    """Return a study's settings, with the versions and input files that its products depend on."""
    return plain_settings(study) | {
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


def synth(settings: Study | Mapping[str, object] | None = None, *, out: str | Path | None = None) -> Survey:
    """Write a study's first realisation as `pp.sgy`, `ps.sgy` and `gathers.nc`, and return its survey."""
    study = as_study(settings)
    folder = output_folder(out, "synth")
    case = model_case(replace(study, realisations=1))
    survey = case.survey.select({"realisation": 0})
    check_writable(survey.pp)
    check_writable(survey.require_ps())
    claim(folder, record_of(study), _SYNTH_PRODUCTS, "synth.yaml")
    groups = {"background": survey.background.assign(ps_time=survey.time_map), "earth": case.earth.logs}
    for mode, gather in zip(MODES, (survey.pp, survey.require_ps()), strict=True):
        polarity = study.mode(mode).polarity
        written = gather.with_values(-gather.traces.values) if polarity == "reversed" else gather
        description = [
            f"AVOBENCH SYNTHETIC {mode.upper()} GATHER IN {mode.upper()} TIME. WELL: {case.well.name}",
            f"REFLECTION COEFFICIENT TIMES WAVELET. POLARITY: {polarity.upper()}",
            f"SNR: {study.noise.snr_of(mode):g}",
        ]
        write_gather(folder / f"{mode}.sgy", written, description)
        wavelet = gather.wavelets[0]
        groups[mode] = (
            written.traces.drop_vars("realisation").to_dataset(name="traces").assign_attrs(polarity=polarity)
        )
        groups[f"{mode}_wavelet"] = xr.Dataset(
            {"amplitude": ("time", wavelet.amplitude)}, axis("time", wavelet.time)
        )
    write_netcdf(folder / "gathers.nc", xr.DataTree.from_dict(groups))
    save_plate(
        Plate("gathers", "", partial(gathers_figure, {mode: groups[mode]["traces"] for mode in MODES})),
        folder,
    )
    return survey
