"""The report of a tie or an inversion of field data, drawn from its files alone."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ...analysis.report import Plate, Section, write_report
from ...analysis.scores import band_limited
from ...analysis.section_figures import sections_figure, spectra_figure
from ...analysis.study_sections import TABLE_KEY
from ...analysis.style import SYMBOLS, colours
from ...analysis.tables import notes, remarks, rounded, summary
from ...analysis.tie_figure import tie_figure
from ...analysis.trace_figures import estimates_figure
from ...geodata.netcdf import read_dataset, read_tree
from ..running.products import FIELD_RECORD, recorded_products
from .chunks import VOLUMES
from .ties import stored_ties

_MAX_SECTION_CDPS = 600
_MAX_WELL_FIGURES = 8


def report_field(folder: Path) -> xr.Dataset | None:
    """Write the report, and return the scores if the folder holds an inversion's."""
    tree = read_tree(folder / "wells.nc")
    ties = stored_ties(tree)
    plates = [
        Plate(
            f"tie_{mode}",
            f"{mode.upper()} synthetic against seismic, and the wavelets.",
            partial(tie_figure, tie, ties.names, mode),
        )
        for mode, tie in ties.by_mode.items()
    ]
    sections = [
        Section("Well tie", table=rounded(ties.table()), remarks=ties.warnings, plates=plates),
        Section("Input", remarks=json.loads(tree.attrs["input_notes"])),
        Section("Configuration", verbatim=(folder / FIELD_RECORD).read_text(encoding="utf-8")),
    ]
    has_scores = "results.nc" in (recorded_products(folder / FIELD_RECORD) or ())
    results = read_dataset(folder / "results.nc") if has_scores and (folder / "results.nc").exists() else None
    if results is not None:
        sections = [*_inversion_sections(folder, tree, results), *sections]
    write_report(folder, "avobench: field data", sections)
    return results


def _inversion_sections(folder: Path, tree: xr.DataTree, results: xr.Dataset) -> list[Section]:
    wells = list(tree.children["wells"].children.values()) if "wells" in tree.children else []
    logs = [well.children["log"].to_dataset() for well in wells]
    plates = []
    for number, (well, log) in enumerate(zip(wells[:_MAX_WELL_FIGURES], logs, strict=False), 1):
        estimates = {name: node.to_dataset() for name, node in well.children["estimates"].children.items()}
        caption = f"Estimates at {log.attrs['name']}, which is {'' if log.attrs['blind'] else 'not '}blind."
        plates.append(
            Plate(
                f"well_{number}",
                caption,
                partial(estimates_figure, log, estimates, colours(results), ("vp_vs", "zp", "zs")),
            )
        )
    scores = Section(
        "Scores at the wells", [*notes(results), TABLE_KEY], summary(results), remarks(results), plates
    )

    line = line_through_wells(folder, [log.attrs["cdp"] for log in logs])
    backend, shown = (
        line.attrs["backend"],
        band_limited(line[[k for k in VOLUMES if k in line]], results.attrs["high_cut"]),
    )
    plates = []
    for key in (key for key in VOLUMES if key in shown):
        if line.sizes["cdp"] > 1:
            inserted = {log.attrs["name"]: log[key].assign_coords(cdp=log.attrs["cdp"]) for log in logs}
            inserted = {
                name: log for name, log in inserted.items() if line["cdp"][0] <= log["cdp"] <= line["cdp"][-1]
            }
            draw = partial(sections_figure, {backend: shown[key]}, key, inserted)
            plates.append(Plate(f"section_{key}", f"{SYMBOLS[key]}, with the wells' logs inserted.", draw))
    if wells:
        plates += _spectra_plates(
            logs[0], wells[0].children["estimates"].children[backend].to_dataset(), backend, results
        )
    return [scores, Section("Sections and spectra", plates=plates)]


def _spectra_plates(log: xr.Dataset, estimate: xr.Dataset, backend: str, results: xr.Dataset) -> list[Plate]:
    key = "vp_vs" if "vp_vs" in estimate else "zs"
    if key not in estimate:
        return []
    curves = {backend: band_limited(estimate, log.attrs["high_cut"])[key], "log": log[key]}
    caption = f"Amplitude spectra of {SYMBOLS[key]}, high-cut as it is scored, over the logs of {log.attrs['name']}."
    return [Plate("spectra", caption, partial(spectra_figure, curves, colours(results), SYMBOLS[key]))]


def line_through_wells(folder: Path, well_cdps: list[int]) -> xr.Dataset:
    """Return a line of the volumes, thinned to what a figure can show: in 3-D, the first well's inline."""
    with xr.open_dataset(folder / "volumes.nc", engine="netcdf4", decode_timedelta=False) as volumes:
        chosen = np.arange(volumes.sizes["cdp"])
        if "inline" in volumes.coords:
            inline = volumes["inline"].sel(cdp=well_cdps[0]) if well_cdps else volumes["inline"][0]
            chosen = np.flatnonzero(volumes["inline"].values == inline.values)
        thinned = chosen[:: -(-chosen.size // _MAX_SECTION_CDPS)]
        return volumes[[key for key in VOLUMES if key in volumes]].isel(cdp=thinned).load().sortby("cdp")
