"""The report of a tie or an inversion of field data, drawn from its files alone.

The report draws each mode's misfit and signal-to-noise ratio, along a line or as maps. For 3-D it adds a slice
under the horizon nearest the first well's target, or at a constant time if there is no horizon, and an inline and a
crossline through each well.
"""

import json
from functools import partial
from pathlib import Path

import xarray as xr

from ...analysis.facies_figures import facies_plates
from ...analysis.findings import table_key
from ...analysis.reference import band_limited
from ...analysis.report import Plate, Section, write_report
from ...analysis.section_figures import spectra_figure
from ...analysis.style import SYMBOLS, colours
from ...analysis.tables import notes, remarks, rounded, summary
from ...analysis.tie_figure import tie_figure
from ...analysis.trace_figures import estimates_figure
from ...geodata.netcdf import read_dataset, read_tree
from ..running.products import FIELD_RECORD, recorded_products
from .ties import stored_ties
from .volume_plates import misfit_plates, section_plates, slice_plates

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
        if ties.names
    ]
    sections = [
        Section("Input", remarks=json.loads(tree.attrs["input_notes"])),
        Section("Configuration", verbatim=(folder / FIELD_RECORD).read_text(encoding="utf-8")),
    ]
    if ties.names:
        sections.insert(0, Section("Well tie", (), rounded(ties.table()), ties.warnings, plates))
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
    labelled = [
        (
            well["facies"].to_dataset(),
            {name: node.to_dataset() for name, node in well["estimates"].children.items()},
        )
        for well in wells
        if "facies" in well
    ]
    plates += facies_plates([one for one in labelled if one[0].attrs["blind"]] or labelled, colours(results))
    if results.sizes.get("well"):
        table = summary(results)
        first = Section(
            "Scores at the wells",
            [*notes(results), table_key(table.columns)],
            table,
            remarks(results),
            plates,
        )
    else:
        first = Section("Notes", ["There is no well to score against.", *notes(results)])

    with xr.open_dataset(folder / "volumes.nc", engine="netcdf4", decode_timedelta=False) as volumes:
        backend = volumes.attrs["backend"]
        fit = misfit_plates(volumes, logs)
        plates = [
            *slice_plates(volumes, logs),
            *section_plates(volumes, logs, results.attrs["high_cut"], _MAX_WELL_FIGURES),
        ]
    if wells:
        plates += _spectra_plates(
            logs[0], wells[0].children["estimates"].children[backend].to_dataset(), backend, results
        )
    drawn = {"Fit to the data": fit, "Sections and spectra": plates}
    return [first, *(Section(title, plates=plates) for title, plates in drawn.items() if plates)]


def _spectra_plates(log: xr.Dataset, estimate: xr.Dataset, backend: str, results: xr.Dataset) -> list[Plate]:
    key = "vp_vs" if "vp_vs" in estimate else "zs"
    if key not in estimate:
        return []
    curves = {backend: band_limited(estimate, log.attrs["high_cut"])[key], "log": log[key]}
    caption = f"Amplitude spectra of {SYMBOLS[key]}, high-cut as it is scored, over the logs of {log.attrs['name']}."
    return [Plate("spectra", caption, partial(spectra_figure, curves, colours(results), SYMBOLS[key]))]
