"""Figures of a generated line: its gathers, rock trends, sections and blind wells."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.scores import band_limited
from ....analysis.section_figures import sections_figure
from ....analysis.style import LOG_COLOUR, PEN_COLOURS, SYMBOLS, sheet, with_legend
from ....analysis.trace_figures import draw_wiggles
from ..evidence import Evidence, LineRun


def well_logs(line: LineRun) -> dict[str, xr.Dataset]:
    """Return each well's high-cut log, with the attributes `cdp` and `blind`."""
    wells = next(iter(line.wells.values())).children["wells"].children.values()
    logs = [well.children["log"].to_dataset() for well in wells]
    return {log.attrs["name"]: log for log in logs}


def true_section(line: LineRun) -> xr.Dataset:
    """Return the line's true properties by CDP and PP time."""
    return line.synthetic.children["truth"].to_dataset()


def volume(line: LineRun, backend: str) -> xr.Dataset:
    """Return a backend's impedances and Vp/Vs at the times of the true section."""
    time = true_section(line)["time"].values
    curves = line.volumes[backend][["zp", "zs", "vp_vs"]].sel(time=time, method="nearest")
    return curves.assign_coords(time=time)


def sections(evidence: Evidence, case: str) -> Figure:
    """Draw the true Vp/Vs and each backend's, high-cut as they are scored."""
    line, cut = evidence.line(case), evidence.study(case).score.high_cut
    drawn = {"truth": true_section(line)} | {name: volume(line, name) for name in line.volumes}
    logs = {name: log["vp_vs"].assign_coords(cdp=log.attrs["cdp"]) for name, log in well_logs(line).items()}
    filtered = {name: band_limited(curves[["vp_vs"]], cut)["vp_vs"] for name, curves in drawn.items()}
    return sections_figure(filtered, "vp_vs", logs)


def gathers(evidence: Evidence, case: str, well: str) -> Figure:
    """Draw the PP gathers at a well and at the CDP on each side of it, on one scale."""
    line = evidence.line(case)
    cdp = well_logs(line)[well].attrs["cdp"]
    traces = line.synthetic.children["pp"].to_dataset()["traces"].sel(cdp=slice(cdp - 1, cdp + 1))
    figure, axes = sheet(1, traces.sizes["cdp"], (8, 5.5))
    for panel, number in zip(axes, traces["cdp"].values, strict=True):
        draw_wiggles(panel, traces.sel(cdp=number), peak=float(abs(traces).max()))
        panel.set_title(f"CDP {number}" + (f", well {well}" if number == cdp else ""))
    axes[0].set_ylabel("PP time (ms)")
    return figure


def trends(evidence: Evidence, case: str) -> Figure:
    """Draw ln Zs and ln ρ against ln Zp at the wells, with Hampson's regressions."""
    line = evidence.line(case)
    logs = true_section(line).sel(cdp=[log.attrs["cdp"] for log in well_logs(line).values()])
    across = np.log(logs["zp"].values.ravel())
    ends = np.array([across.min(), across.max()])
    figure, axes = sheet(1, 2, (8, 3.6), share_y=False)
    for panel, name, symbol in zip(axes, ("zs", "rho"), "km", strict=True):
        values = np.log(logs[name].values.ravel())
        slope, intercept = np.polyfit(across, values, 1)
        panel.plot(across, values, ".", color="0.3", markersize=2, rasterized=True)
        label = f"{symbol} = {slope:.2f}, intercept {intercept:.2f}".replace("-", "−")
        panel.plot(ends, slope * ends + intercept, color=PEN_COLOURS[1], label=label)
        panel.set(xlabel="ln Zp", ylabel=f"ln {SYMBOLS[name]}")
        panel.legend(loc="lower right")
    return figure


def blind_traces(evidence: Evidence, case: str) -> Figure:
    """Draw each backend's Vp/Vs, in a row, over the log of each blind well."""
    line, cut = evidence.line(case), evidence.study(case).score.high_cut
    logs = {name: log for name, log in well_logs(line).items() if log.attrs["blind"]}
    colours = evidence.colours(list(line.volumes))
    figure, axes = sheet(len(colours), len(logs), (2.1 * len(logs), 0.6 + 3 * len(colours)))
    panels = iter(axes)
    for backend, colour in colours.items():
        section = band_limited(volume(line, backend), cut)["vp_vs"]
        for name, log in logs.items():
            panel, time = next(panels), 1000 * section["time"].values
            panel.plot(log["vp_vs"], 1000 * log["time"], color=LOG_COLOUR, lw=0.8, label="log")
            panel.plot(section.sel(cdp=log.attrs["cdp"]), time, color=colour, lw=1, label=backend)
            panel.set(title=f"Well {name}", xlabel="Vp/Vs", ylabel="PP time (ms)")
            panel.set(xlim=(1, 3.4), ylim=time[[-1, 0]])
            panel.label_outer()
    return with_legend(figure)
