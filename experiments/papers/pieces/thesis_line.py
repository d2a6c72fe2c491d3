"""Figures of a generated line: its gathers, ties, rock trends, sections and blind wells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.reference import band_limited
from ....analysis.section_figures import sections_figure
from ....analysis.style import DASHES, LOG_COLOUR, PEN_COLOURS, SYMBOLS, same_scale, sheet, with_legend
from ....analysis.tie_figure import tie_figure
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import Floats
from ....geodata.survey import Survey
from ....synth.angle_gathers import interface_times
from ....synth.earth import Earth
from ....synth.linear_avo import pp_weights
from ....synth.offset_gathers import Spread, earth_rays
from ...field.inputs import open_and_tie
from ...field.plan import make_plan
from ...field.ties import Ties
from ...preparing.well import load_well, true_earth
from ..evidence import Evidence, LineRun, UntestableError

_GAS_VP_VS = 1.8  # between the gas sand's and the plugged sand's
_RAY_SMOOTHING = 50.0  # m
_ARROW = {"arrowstyle": "-|>", "color": "white", "linewidth": 1.2}


def well_logs(line: LineRun) -> dict[str, xr.Dataset]:
    """Return each well's high-cut log, with the attributes `cdp` and `blind`."""
    wells = next(iter(line.wells.values())).children["wells"].children.values()
    logs = [well.children["log"].to_dataset() for well in wells]
    return {log.attrs["name"]: log for log in logs}


def line_with(evidence: Evidence, case: str, *backends: str) -> LineRun:
    """Return a line, if these backends inverted it."""
    line = evidence.line(case)
    if missing := [name for name in backends if name not in line.volumes]:
        raise UntestableError(f"this run has no backend={missing[0]}")
    return line


def true_section(line: LineRun) -> xr.Dataset:
    """Return the line's true properties by CDP and PP time."""
    return line.synthetic.children["truth"].to_dataset()


def volume(line: LineRun, backend: str) -> xr.Dataset:
    """Return a backend's impedances and Vp/Vs at the times of the true section."""
    time = true_section(line)["time"].values
    curves = line.volumes[backend][["zp", "zs", "vp_vs"]].sel(time=time, method="nearest")
    return curves.assign_coords(time=time)


def inverted_survey(evidence: Evidence, case: str, backend: str = "prestack") -> Survey:
    """Return the line's angle gathers and wavelets, as a backend was given them."""
    study = evidence.line_study(case, backend)
    plan = replace(make_plan(study, open_and_tie(study)), by_angle=True)
    return plan.survey(np.arange(plan.locations.sizes["cdp"]))[0]


def zero_phase_ties(evidence: Evidence, case: str) -> Ties:
    """Return the PP tie of all the line's wells, blind or not, with one zero-phase wavelet."""
    evidence.line(case)
    study = evidence.line_study(case, "two_step")
    keys = {"tie.method": "zero_phase", "pp.wavelet": "estimate", "ps.path": None}
    return open_and_tie(study.updated(keys | {f"wells.{name}.blind": False for name in study.wells})).ties


def tie_correlations(evidence: Evidence, case: str, blind: bool = False) -> Floats:
    """Return the correlation of the zero-phase synthetic with the PP stack, at each well or each `blind` one."""
    found, logs = zero_phase_ties(evidence, case), well_logs(evidence.line(case))
    pairs = zip(found.names, found.by_mode["pp"].correlations, strict=True)
    return np.array([fit for name, fit in pairs if logs[name].attrs["blind"] or not blind])


def ties(evidence: Evidence, case: str) -> Figure:
    """Draw each well's zero-phase synthetic over the PP stack."""
    found = zero_phase_ties(evidence, case)
    return tie_figure(found.by_mode["pp"], found.names, "pp")


def _channel_sand(line: LineRun, section: xr.DataArray) -> xr.DataArray:
    """Return a section's value at each CDP, where the middle of a channel's sand would lie."""
    return section.sel(time=true_section(line)["target_time"], method="nearest")


def _holds_gas(line: LineRun) -> xr.DataArray:
    return _channel_sand(line, true_section(line)["vp_vs"]) < _GAS_VP_VS


def target_vp_vs(evidence: Evidence, case: str, backend: str, gas: bool) -> Floats:
    """Return a backend's Vp/Vs at the target, at each CDP with gas sand or at each with no channel."""
    line = line_with(evidence, case, backend)
    chosen = _holds_gas(line) if gas else true_section(line)["channel_thickness"] == 0
    section = band_limited(volume(line, backend), evidence.study(case).score.high_cut)["vp_vs"]
    return _channel_sand(line, section).values[chosen.values]


def _scored_sections(
    evidence: Evidence, case: str, backends: Sequence[str] | None
) -> dict[str, xr.DataArray]:
    """Return the true Vp/Vs and that of some backends, or of all, high-cut as they are scored."""
    line, cut = evidence.line(case), evidence.study(case).score.high_cut
    names = [name for name in line.volumes if backends is None or name in backends]
    drawn = {"truth": true_section(line)} | {name: volume(line, name) for name in names}
    return {name: band_limited(curves[["vp_vs"]], cut)["vp_vs"] for name, curves in drawn.items()}


def _gas_channels(line: LineRun) -> list[xr.DataArray]:
    """Return the target's time at the CDPs of each channel that holds gas."""
    gas = true_section(line)["target_time"][_holds_gas(line).values]
    parts = np.split(np.arange(gas.size), np.flatnonzero(np.diff(gas["cdp"]) > 1) + 1)
    return [gas[part] for part in parts if part.size]


def _name_wells(panel: Axes, line: LineRun) -> None:
    logs = well_logs(line)
    panel.secondary_xaxis("top").set_ticks([log.attrs["cdp"] for log in logs.values()], list(logs))


def sections(
    evidence: Evidence, case: str, around_ms: float | None = None, backends: Sequence[str] | None = None
) -> Figure:
    """Draw the true Vp/Vs and each backend's, and point to the gas channels.

    All share the colour scale of the faintest, which any other would hide. `around_ms` keeps only the times
    that near to the target.
    """
    line = evidence.line(case)
    target, reach = true_section(line)["target_time"], (around_ms or np.inf) / 1000
    times = slice(float(target.min()) - reach, float(target.max()) + reach)
    shown = {name: one.sel(time=times) for name, one in _scored_sections(evidence, case, backends).items()}
    figure = sections_figure(shown, "vp_vs", {}, [min(shown.values(), key=lambda one: float(one.std()))])
    for panel, name in zip(figure.axes, shown, strict=False):
        panel.set_title("", loc="left")
        panel.set_title(name)
        for channel in _gas_channels(line):
            tip = (float(channel["cdp"][-1]) + 0.5, 1000 * float(channel.mean()) + 3)
            panel.annotate("", tip, (12, -16), textcoords="offset points", arrowprops=_ARROW, zorder=5)
    _name_wells(figure.axes[0], line)
    return figure


def along_target(evidence: Evidence, case: str, backends: Sequence[str] | None = None) -> Figure:
    """Draw the true Vp/Vs and each backend's along the horizon of the channels."""
    line, drawn = evidence.line(case), _scored_sections(evidence, case, backends)
    colours = evidence.colours(list(drawn)) | {"truth": LOG_COLOUR}
    figure, (axes,) = sheet(1, 1, (8, 3.6))
    for channel in _gas_channels(line):
        axes.axvspan(*(channel["cdp"].values[[0, -1]] + [-0.5, 0.5]), color="0.92", label="gas channel")
    for (name, section), dashes in zip(drawn.items(), cycle(DASHES)):
        axes.plot(section["cdp"], _channel_sand(line, section), dashes, color=colours[name], label=name)
    axes.set(xlabel="CDP", ylabel="Vp/Vs at the target", xlim=drawn["truth"]["cdp"].values[[0, -1]])
    _name_wells(axes, line)
    return with_legend(figure)


def _smooth_earth(evidence: Evidence, case: str, well: str) -> Earth:
    chosen = replace(evidence.line_study(case, "prestack").wells[well], backus_length=_RAY_SMOOTHING)
    return true_earth(load_well(chosen), chosen)


def planted_phases(evidence: Evidence, case: str, angles: Sequence[float]) -> Floats:
    """Return the phase that the line's PP traces were given, at some angles on the first well's target."""
    line, faults = evidence.line(case), evidence.study(case).faults
    traces = line.synthetic.children["pp"].to_dataset()
    if "offset" in traces.dims:
        earth, offset = _smooth_earth(evidence, case, next(iter(well_logs(line)))), traces["offset"].values
        target = np.abs(
            interface_times(earth, "pp") - float(true_section(line)["target_time"].mean())
        ).argmin()
        incidence = earth_rays(earth, "pp", Spread(offset)).incidence[:, target]
        reach = np.interp(angles, incidence, offset / offset.max())
    else:
        reach = np.divide(angles, traces["angle"].values.max())
    return faults.pp_phase_deg + faults.pp_far_phase_deg * reach**2


def offset_gather(evidence: Evidence, case: str, well: str) -> Figure:
    """Draw the PP offset gather at a well, over the incidence angles that rays through its logs give."""
    line, study = evidence.line(case), evidence.line_study(case, "prestack")
    traces = line.synthetic.children["pp"].to_dataset()["traces"].sel(cdp=study.wells[well].cdp)
    if "offset" not in traces.dims:
        raise UntestableError("this run has no offset gathers")
    earth, offset = _smooth_earth(evidence, case, well), np.linspace(0, float(traces["offset"].max()), 60)
    angles = earth_rays(earth, "pp", Spread(offset)).incidence.T
    figure, (axes,) = sheet(1, 1, (6.5, 5.5))
    bands = axes.contourf(
        offset, 1000 * interface_times(earth, "pp"), angles, np.arange(0, 51, 5), cmap="YlGn", alpha=0.6
    )
    figure.colorbar(bands, label="Incidence angle (°)")
    draw_wiggles(axes, traces)
    axes.set(ylabel="PP time (ms)", title=f"Well {well}")
    return figure


def reflectivities(survey: Survey) -> dict[str, xr.DataArray]:
    """Return Fatti's Rp and Rs, fitted to the live PP angles at the background's mean Vp/Vs."""
    gathers, background = survey.pp.traces, survey.background
    weights = 2 * pp_weights(survey.pp.positions, (background["zs"] / background["zp"]).mean().values)[:2]
    live = np.isfinite(gathers.values).transpose(0, 2, 1)[..., None]
    fitted = (
        np.linalg.pinv(weights.T * live, 0.01) @ np.nan_to_num(gathers.values).transpose(0, 2, 1)[..., None]
    )
    trace = gathers.isel(angle=0, drop=True)
    return {"Rp": trace.copy(data=fitted[..., 0, 0]), "Rs": trace.copy(data=fitted[..., 1, 0])}


def reflectivity_sections(evidence: Evidence, case: str) -> Figure:
    """Draw Rp and Rs along the line, with the target's horizon."""
    target = true_section(evidence.line(case))["target_time"]
    figure, axes = sheet(2, 1, (7.5, 5.8))
    for panel, (name, section) in zip(
        axes, reflectivities(inverted_survey(evidence, case)).items(), strict=True
    ):
        limit, time = float(np.percentile(abs(section), 99)), 1000 * section["time"].values
        image = panel.pcolormesh(
            section["cdp"], time, section.T, cmap="RdBu", vmin=-limit, vmax=limit, rasterized=True
        )
        figure.colorbar(image, label=f"{name} × wavelet", extend="both", pad=0.02)
        panel.plot(target["cdp"], 1000 * target, "--", color=LOG_COLOUR, lw=0.8)
        panel.set(ylabel="PP time (ms)", ylim=time[[-1, 0]])
    axes[1].set_xlabel("CDP")
    return figure


def gathers(evidence: Evidence, case: str, well: str) -> Figure:
    """Draw the PP gathers at a well and at the CDP on each side of it, on one scale."""
    line = evidence.line(case)
    cdp = well_logs(line)[well].attrs["cdp"]
    traces = inverted_survey(evidence, case).pp.traces.sel(cdp=slice(cdp - 1, cdp + 1))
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


def blind_traces(evidence: Evidence, case: str, backends: Sequence[str] | None = None) -> Figure:
    """Draw each backend's Vp/Vs, in a row, over the log of each blind well."""
    logs = {name: log for name, log in well_logs(evidence.line(case)).items() if log.attrs["blind"]}
    drawn = _scored_sections(evidence, case, backends)
    colours = evidence.colours([name for name in drawn if name != "truth"])
    figure, axes = sheet(len(colours), len(logs), (2.1 * len(logs), 0.6 + 3 * len(colours)))
    panels = iter(axes)
    for backend, colour in colours.items():
        section = drawn[backend]
        for name, log in logs.items():
            panel, time = next(panels), 1000 * section["time"].values
            panel.plot(log["vp_vs"], 1000 * log["time"], color=LOG_COLOUR, lw=0.8, label="log")
            panel.plot(section.sel(cdp=log.attrs["cdp"]), time, color=colour, lw=1, label=backend)
            panel.set(title=f"Well {name}", xlabel="Vp/Vs", ylabel="PP time (ms)")
            panel.set(ylim=time[[-1, 0]])
            panel.label_outer()
    same_scale(axes)
    return with_legend(figure)
