"""Figures of a weighted stack's preparation, and of its attributes beside the logs'."""

from collections.abc import Mapping, Sequence
from itertools import product
from string import ascii_lowercase

import numpy as np
from matplotlib.figure import Figure

from ....analysis.attributes import ATTRIBUTES, attribute_correlations, block_averages, log_attributes
from ....analysis.style import LOG_COLOUR, MARKERS, axis_label, display_scale, same_scale, sheet, with_legend
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import step_of
from ....geodata.gather import MODES, Gather, Mode
from ....inversion.preparation.conditioning import rotate_traces, trace_amplitudes
from ....synth.angle_gathers import TIME_CURVE
from ..evidence import At, Evidence
from .attribute_measures import BACKEND, from_logs, from_seismic, reservoir_depths

_RESERVOIR = "#F6E8B1"


def wells(
    evidence: Evidence, case: str, seeds: Sequence[int], tops: Mapping[str, float], reach: float = 40
) -> Figure:
    """Draw the logs of a built-in well with each seed of its fine layering, around some named depths in m."""
    names = ("vp", "vp_vs", "rho")
    figure, axes = sheet(1, len(seeds) * len(names), (9, 5))
    top, base = min(tops.values()) - reach, max(tops.values()) + reach
    for panel, ((number, seed), name) in zip(axes, product(enumerate(seeds, 1), names), strict=True):
        logs = evidence.group(case, "earth", {"well.seed": seed}).sel(depth=slice(top, base))
        curve = logs["vp"] / logs["vs"] if name == "vp_vs" else logs[name]
        panel.plot(display_scale(name) * curve, logs["depth"], color=LOG_COLOUR, lw=0.9)
        panel.set(title=f"Well {number}", xlabel=axis_label(name))
        panel.locator_params(axis="x", nbins=3)
        for depth in tops.values():
            panel.axhline(depth, color="0.6", lw=0.7, zorder=1)
    for first in range(len(names)):
        same_scale(axes[first :: len(names)])
    axes[0].set(ylabel="Depth (m)", ylim=(base, top))
    axes[-1].secondary_yaxis("right").set_ticks(list(tops.values()), list(tops))
    return figure


def ties(evidence: Evidence, case: str, synthetic: str) -> Figure:
    """Draw each mode's synthetic, the same at the data's phase, and the data before and after their rotation."""
    figure, axes = sheet(2, 4, (9, 8))
    for row, mode in enumerate(MODES):
        phase, _ = evidence.study(case).faults.wavelet_error(mode)
        clean, data = _gather(evidence, synthetic, mode), _gather(evidence, case, mode)
        panels = {
            "synthetic": clean,
            f"synthetic, rotated {phase:g}°": rotate_traces(clean, phase),
            "data, before rotation": rotate_traces(data, phase),
            "data, as inverted": data,
        }
        start, stop = evidence.group(case, "earth")[TIME_CURVE[mode]].values[[0, -1]]
        peak = float(abs(clean.traces).max())
        for panel, (title, gather) in zip(axes[4 * row :], panels.items(), strict=False):
            draw_wiggles(panel, gather.traces.sel(time=slice(start, stop)), peak=peak)
            panel.set_title(f"{mode.upper()} {title}")
        axes[4 * row].set_ylabel(f"{mode.upper()} time (ms)")
    return figure


def amplitudes(evidence: Evidence, case: str, synthetic: str, others: Mapping[str, str]) -> Figure:
    """Draw the RMS amplitude by offset, over the window in which `case` is restored."""
    figure, axes = sheet(1, 2, (8, 3.6), share_y=False)
    logs = evidence.group(case, "earth")
    depths = np.array(evidence.study(case).conditioning.rms_depths or logs["depth"].values[[0, -1]], float)
    for panel, mode, letter in zip(axes, MODES, "ab", strict=True):
        start, stop = logs[TIME_CURVE[mode]].interp(depth=depths, kwargs={"fill_value": "extrapolate"}).values
        clean = _gather(evidence, synthetic, mode)
        expected = trace_amplitudes(clean, (start, stop))
        panel.plot(clean.positions, expected, color=LOG_COLOUR, label="synthetic")
        for (name, label), marker in zip(others.items(), MARKERS, strict=False):
            gather = _gather(evidence, name, mode)
            rms = trace_amplitudes(gather, (start, stop))
            panel.plot(gather.positions, rms, marker, color="0.3", fillstyle="none", ms=7, label=label)
        panel.set(xlabel="Mean offset (m)", ylabel="RMS amplitude", title=f"({letter}) {mode.upper()}")
        panel.set_ylim(0, 1.1 * panel.get_ylim()[1])
    return with_legend(figure)


def downsampling(evidence: Evidence, case: str, averaging: float, reach: float = 50) -> Figure:
    """Draw the steps from the logs to ΔI/I, within `reach` metres of the target."""
    logs = evidence.group(case, "earth")
    depth = logs["depth"].values
    averages = block_averages(logs, averaging)
    centres, vp, rho = (averages[name].values for name in ("depth", "vp", "rho"))
    tracks = {"vp": (logs["vp"], vp), "rho": (logs["rho"], rho), "zp": (logs["vp"] * logs["rho"], vp * rho)}
    figure, axes = sheet(1, 4, (8, 5))
    steps = np.append(centres - averaging / 2, centres[-1] + averaging / 2).repeat(2)[1:-1]
    for panel, (name, (fine, blocks)) in zip(axes, tracks.items(), strict=False):
        scale = display_scale(name)
        panel.plot(scale * fine, depth, color="0.65", lw=0.9, label="log")
        panel.plot(scale * blocks.repeat(2), steps, color=LOG_COLOUR, lw=0.9, label=f"{averaging:g} m blocks")
        panel.set_xlabel(axis_label(name))
    raw, passed = log_attributes(logs, averaging), from_logs(evidence, case, averaging)
    axes[3].plot(raw["delta_zp"], raw["depth"], "o", color=LOG_COLOUR, ms=3, label="between blocks")
    axes[3].plot(passed["delta_zp"], passed["depth"], "--", color=LOG_COLOUR, lw=0.9, label="band-passed")
    axes[3].set_xlabel(ATTRIBUTES["delta_zp"])
    middle = np.interp(np.mean(evidence.group(case, "log").attrs["short_window"]), logs["time"].values, depth)
    axes[0].set(ylabel="Depth (m)", ylim=(min(depth[-1], middle + reach), max(depth[0], middle - reach)))
    return with_legend(figure)


def beside_logs(
    evidence: Evidence,
    case: str,
    attributes: Sequence[str],
    averagings: Sequence[float],
    at: At = None,
    reservoir: float = 0,
) -> Figure:
    """Draw the first realisation's attributes over the logs', both as changes per metre.

    `reservoir` is the thickness, in m, to shade around any `well.target`.
    """
    seismic = from_seismic(evidence, case, at).isel(realisation=0)
    depth, colour = seismic["depth"].values, evidence.colour(BACKEND)
    panels = list(product(attributes, averagings))
    figure, axes = sheet(1, len(panels), (0.6 + 2.1 * len(panels), 6.5))
    for panel, letter, (name, averaging) in zip(axes, ascii_lowercase, panels, strict=False):
        logs = from_logs(evidence, case, averaging, at)
        correlation = float(attribute_correlations(seismic, logs)[name])
        panel.plot(100 * logs[name] / averaging, logs["depth"], color="0.65", lw=1.8, label="from the logs")
        panel.plot(100 * seismic[name] / step_of(depth), depth, color=colour, lw=0.9, label=BACKEND)
        panel.set_xlabel(f"{ATTRIBUTES[name]} (% per m)")
        panel.set_title(f"({letter}) {averaging:g} m blocks, r = {correlation:.2f}")
    if reservoir and evidence.study(case).well.target is not None:
        depths = reservoir_depths(evidence, case, reservoir)
        for panel in axes:
            panel.axhspan(*depths, color=_RESERVOIR, lw=0, zorder=0, label="reservoir")
    for first in range(0, len(axes), len(averagings)):
        same_scale(axes[first : first + len(averagings)])
    axes[0].set(ylabel="Depth (m)", ylim=depth[[-1, 0]])
    return with_legend(figure)


def _gather(evidence: Evidence, case: str, mode: Mode) -> Gather:
    return Gather(evidence.group(case, f"gathers/{mode}")["traces"], evidence.wavelet(case, mode))
