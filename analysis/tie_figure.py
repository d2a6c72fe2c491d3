"""The figure of a well tie."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.gather import Mode
from ..inversion.well_tie.tie import Tie
from ..synth.resampling import resample
from .style import LOG_COLOUR, PEN_COLOURS, journal_style, pen

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WELLS_IN_A_ROW = 6


def tie_figure(tie: Tie, names: Sequence[str], mode: Mode) -> "Figure":
    """Return the synthetic against the seismic stack at each named well, the wavelets and their spectra.

    Shifts between stacks, if there are any, have a panel of their own.
    """
    from matplotlib.figure import Figure

    columns = min(len(names), _WELLS_IN_A_ROW)
    rows = -(-len(names) // columns)
    has_shifts = any(tie.stack_shifts)
    height = max(1.2 + 4 * rows, 6.6 * has_shifts)
    with journal_style():
        figure = Figure((4.2 + 0.8 + 1.7 * columns, height), layout="constrained")
        left, right = figure.add_gridspec(1, 2, width_ratios=[0.5 + 1.7 * columns, 3.8])
        cells = left.subgridspec(rows, columns)
        for index, (name, stacks) in enumerate(zip(names, tie.stacks, strict=True)):
            axes = figure.add_subplot(cells[divmod(index, columns)])
            _draw_stacks(axes, stacks)
            shift = round(1000 * tie.shifts[index], 1) + 0.0
            axes.set_title(f"{name[:24]}\nr = {tie.correlations[index]:.2f}, shift {shift:+.1f} ms")
            if index % columns == 0:
                axes.set_ylabel(f"{mode.upper()} time (ms)")
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
        panels = right.subgridspec(2 + has_shifts, 1)
        _draw_wavelets(figure.add_subplot(panels[0]), figure.add_subplot(panels[1]), tie)
        if has_shifts:
            _draw_stack_shifts(figure.add_subplot(panels[2]), tie)
        figure.suptitle(f"{mode.upper()} well tie: phase {round(tie.phase)}°, scale {tie.scale:.3g}")
    return figure


def _draw_stacks(axes: "Axes", stacks: xr.Dataset) -> None:
    time = stacks["time"].values
    fine = np.linspace(time[0], time[-1], 4 * time.size - 3)
    for name, colour, dashes in (("seismic", LOG_COLOUR, "-"), ("synthetic", PEN_COLOURS[1], "--")):
        trace = resample(stacks[name].values, time, fine)
        axes.plot(trace, 1000 * fine, dashes, color=colour, linewidth=1, label=f"{name.capitalize()} stack")
    axes.set(ylim=(1000 * time[-1], 1000 * time[0]), xlabel="Amplitude")
    axes.locator_params(axis="x", nbins=3)


def _draw_stack_shifts(axes: "Axes", tie: Tie) -> None:
    shifts = 1000 * np.array(tie.stack_shifts)
    shown = tie.usable | (shifts != 0)
    axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)
    axes.plot(tie.angles[shown], shifts[shown], "o", color=LOG_COLOUR, markersize=4)
    axes.margins(y=0.15)
    title = f"Shifts between stacks ({'removed' if tie.aligned else 'not removed'})"
    axes.set(title=title, xlabel="Angle (°)", ylabel="Delay (ms)")


def _draw_wavelets(pulses: "Axes", spectra: "Axes", tie: Tie) -> None:
    used = [wavelet for wavelet, usable in zip(tie.wavelets, tie.usable, strict=True) if usable]
    distinct = list(dict.fromkeys(used))
    peak = max(wavelet.spectrum()[1].max() for wavelet in distinct)
    for index, wavelet in enumerate(distinct):
        angles = tie.angles[tie.usable][[other is wavelet for other in used]]
        label = "–".join(dict.fromkeys(f"{angle:.3g}°" for angle in (angles.min(), angles.max())))
        colour, dashes = pen(index)
        time = np.linspace(wavelet.time[0], wavelet.time[-1], 4 * wavelet.time.size)
        pulses.plot(1000 * time, wavelet.at(time), dashes, color=colour, label=label)
        frequency, amplitude = wavelet.spectrum()
        spectra.plot(frequency, amplitude / peak, dashes, color=colour)
    pulses.axvline(0, color="0.8", linewidth=0.6, zorder=0)
    pulses.set(title="Wavelets", xlabel="Time (ms)", ylabel="Amplitude")
    pulses.legend(title="Angles")
    highest = 1.3 * max(wavelet.band(0.05)[1] for wavelet in distinct)
    spectra.set(xlabel="Frequency (Hz)", ylabel="Amplitude / peak", xlim=(0, highest), ylim=(0, 1.05))
