"""Figures of the models, weights and estimates of the backends that invert sample by sample in depth."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.depth_figures import FRACTIONS, weights_figure
from ....analysis.reference import band_limited
from ....analysis.style import (
    LOG_COLOUR,
    PEN_COLOURS,
    axis_label,
    display_scale,
    same_scale,
    sheet,
    with_legend,
)
from ....analysis.trace_figures import draw_log_in_depth, draw_wiggles
from ....geodata.arrays import Floats, step_of
from ....geodata.gather import MODES
from ....synth.angle_gathers import TIME_CURVE
from ....synth.filters import high_cut
from ..evidence import Evidence
from .stack_measures import before_blimp

_GREY = "0.62"
_STACK_REPEATS = 3
# A panel this many times as wide as the log needs gets its own scale, which is then logarithmic beyond the log.
_OWN_SCALE, _LOGARITHMIC = 2, 20


def model(evidence: Evidence, case: str, domains: Sequence[str]) -> Figure:
    """Draw the logs, and both gathers with their stacks in each domain: `time` or `depth`."""
    earth = evidence.group(case, "earth")
    depth, count = earth["depth"].values, 2 * len(domains)
    figure, axes = sheet(1, 1 + count, (2.4 + 2.5 * count, 4.6), share_y=False)
    for name, colour in zip(("vp", "vs", "rho"), PEN_COLOURS, strict=False):
        curve = earth[name] * display_scale(name)
        axes[0].plot(curve, depth, color=colour, lw=1.1, label=axis_label(name))
    axes[0].set(title="Logs", xlabel="km/s or g/cm³", ylabel="Depth (m)", ylim=depth[[-1, 0]])
    for panel, (domain, mode) in zip(axes[1:], product(domains, MODES), strict=True):
        times = earth[TIME_CURVE[mode]].values
        traces = evidence.group(case, f"gathers/{mode}")["traces"].sel(time=slice(times[0], times[-1]))
        if domain == "depth":
            traces = traces.assign_coords(time=np.interp(traces["time"], times, depth)).rename(time="depth")
        _draw_with_stack(panel, traces)
        panel.set_title(mode.upper())
        panel.set_ylabel("Depth (m)" if domain == "depth" else f"{mode.upper()} time (ms)")
    return with_legend(figure)


def _draw_with_stack(panel: Axes, traces: xr.DataArray) -> None:
    across = str(traces.dims[0])
    positions = traces[across].values
    spacing = np.ptp(positions) / max(positions.size - 1, 1) or 1.0
    places = positions.max() + spacing * (2 + np.arange(_STACK_REPEATS))
    peak = draw_wiggles(panel, traces)
    draw_wiggles(panel, traces.mean(across).expand_dims({across: places}), _GREY, peak)
    panel.set_xticks(positions[:: max(positions.size // 2, 1)])


def weights(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw the backends' stacking weights."""
    return weights_figure({name: evidence.estimate(case, name) for name in backends})


def sonic_bands(evidence: Evidence, case: str, split: float, cuts: Sequence[float]) -> Figure:
    """Draw Vp, its parts below and above `split`, and the result of each high cut. All are in Hz."""
    earth, time = evidence.group(case, "earth"), evidence.group(case, "log")["time"].values
    vp = np.interp(time, earth["time"].values, earth["vp"].values) * display_scale("vp")
    below = {cut: high_cut(vp, step_of(time), (0.8 * cut, 1.2 * cut)) for cut in (split, *cuts)}
    detail = vp - below[split]
    curves = {"Sonic": vp, f"0–{split:g} Hz": below[split], f"Above {split:g} Hz": detail}
    curves |= {f"0–{cut:g} Hz": below[cut] for cut in cuts}
    figure, axes = sheet(1, len(curves), (1 + 1.3 * len(curves), 4.4))
    for panel, (title, curve) in zip(axes, curves.items(), strict=True):
        panel.plot(curve, 1000 * time, color=LOG_COLOUR, lw=0.8)
        middle = 0 if curve is detail else (vp.min() + vp.max()) / 2
        limits = middle + 0.6 * np.ptp(vp) * np.array([-1, 1])
        panel.set(title=title, xlabel=axis_label("vp"), xlim=limits)
    axes[0].set(ylabel="PP time (ms)", ylim=1000 * time[[-1, 0]])
    return figure


def reflectivities(evidence: Evidence, case: str, backends: Sequence[str]) -> Figure:
    """Draw each backend's ΔI/I and ΔJ/J, repeated on both sides of the log's."""
    names, log, colours = ("zp", "zs"), evidence.group(case, "log"), evidence.colours(backends)
    figure, axes = sheet(len(names), len(backends), (1 + 2.1 * len(backends), 7))
    for panel, (name, backend) in zip(axes, product(names, backends), strict=True):
        estimate = evidence.first_estimate(case, backend)[f"delta_{name}"]
        true = estimate.copy(data=_changes(log[name], evidence.log_depths(case), estimate["depth"].values))
        draw_wiggles(panel, estimate.expand_dims(copy=[0, 1, 2]), colours[backend])
        draw_wiggles(panel, true.expand_dims(copy=[4, 5, 6]))
        draw_wiggles(panel, estimate.expand_dims(copy=[8, 9, 10]), colours[backend])
        panel.set_xticks([1, 5, 9], ["estimate", "log", "estimate"])
        panel.set(title=f"{backend}: {FRACTIONS[name]}", xlabel="")
    for panel in axes[:: len(backends)]:
        panel.set_ylabel("Depth (m)")
    return figure


def blimp(evidence: Evidence, case: str, backends: Sequence[str], quantities: Sequence[str]) -> Figure:
    """Draw quantities, such as `zp` or `delta_zp`, before and after BLIMP."""
    after = {name: evidence.first_estimate(case, name) for name in backends}
    before = {backend: before_blimp(estimate) for backend, estimate in after.items()}
    return _tracks(evidence, case, quantities, {"before BLIMP": before, "after BLIMP": after})


def noise(
    evidence: Evidence, case: str, clean: str, backends: Sequence[str], quantities: Sequence[str]
) -> Figure:
    """Draw quantities from a noisy case's first realisation, and from the same case without noise."""
    layers = {
        label: {name: evidence.first_estimate(source, name) for name in backends}
        for label, source in (("noise-free", clean), ("noisy", case))
    }
    return _tracks(evidence, case, quantities, layers)


def _tracks(
    evidence: Evidence, case: str, quantities: Sequence[str], layers: Mapping[str, Mapping[str, xr.Dataset]]
) -> Figure:
    """Draw a row for each quantity and a column for each backend, or one row for a lone backend.

    The first layer is grey, and the second has the backend's colour.
    """
    log, depth = evidence.group(case, "log"), evidence.log_depths(case)
    backends = list(next(iter(layers.values())))
    count, colours = len(quantities) * len(backends), evidence.colours(backends)
    rows = len(quantities) if len(backends) > 1 else 1
    figure, axes = sheet(rows, count // rows, (8.5, 1.4 + 4.2 * rows))
    alike: dict[str, list[Axes]] = {}
    for panel, (quantity, backend) in zip(axes, product(quantities, backends), strict=True):
        name = quantity.removeprefix("delta_")
        curves = [log, *(_high_cut(layer[backend], log.attrs["high_cut"]) for layer in layers.values())]
        if name == quantity:
            down, label = depth, axis_label(name)
            true, *drawn = (curve[name].values * display_scale(name) for curve in curves)
        else:
            down = evidence.estimate(case, backend)["depth"].values
            label = f"{FRACTIONS[name]} over {step_of(down):g} m"
            true, *drawn = (_changes(curve[name], depth, down) for curve in curves)
        draw_log_in_depth(panel, true, down, label)
        grey, coloured = layers
        panel.plot(drawn[0], down, color=_GREY, lw=1.6, label=grey, zorder=1)
        panel.plot(drawn[1], down, color=colours[backend], lw=0.9, label=f"{backend}, {coloured}")
        panel.set(title=backend, ylim=depth[[-1, 0]])
        if _hold_whole(panel, np.concatenate(drawn)):
            panel.set_title(f"{backend} (own scale)")
        else:
            alike.setdefault(quantity, []).append(panel)
    for panels in alike.values():
        same_scale(panels)
    return with_legend(figure, 3)


def _high_cut(estimate: xr.Dataset, cut: tuple[float, float]) -> xr.Dataset:
    """Return I and J as scored or, where one has run away and would ring below zero, with their logarithms cut."""
    curves = estimate[["zp", "zs"]]
    scored = band_limited(curves, cut)[["zp", "zs"]]
    return scored if (scored.to_dataarray() > 0).all() else band_limited(curves.map(np.log), cut).map(np.exp)


def _hold_whole(panel: Axes, values: Floats) -> bool:
    """Widen a panel to hold some curves, and return whether it is then too wide to share its scale."""
    left, right = panel.get_xlim()
    low, high = min(left, float(np.nanmin(values))), max(right, float(np.nanmax(values)))
    if high - low > _LOGARITHMIC * (right - left):
        panel.set_xscale("symlog", linthresh=max(-left, right), linscale=2)
        panel.set_xlim(low - 0.2 * abs(low), high + 0.2 * abs(high))
    else:
        panel.set_xlim(low - 0.03 * (high - low), high + 0.03 * (high - low))
    return high - low > _OWN_SCALE * (right - left)


def _changes(curve: xr.DataArray, depth: Floats, at: Floats) -> Floats:
    """Return a curve's fractional change over one step of regular depths."""
    values = np.interp(at, depth, curve.values)
    return np.gradient(values) / values
