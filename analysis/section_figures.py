"""Sections with the wells inserted, and the amplitude spectra of traces and logs."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, step_of
from .style import LOG_COLOUR, axis_label, display_scale, sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize
    from matplotlib.figure import Figure

COLOUR_MAP = "viridis"
PLACE_LABELS = {"cdp": "CDP", "inline": "Inline", "crossline": "Crossline"}
_CLIP = 0.2  # per cent at each end of the colour scale: a thin reservoir is a very small share of a section
_STRIP_WIDTH = 0.018  # of the line
_DYNAMIC_RANGE = 60.0  # dB
# The frequency axis spans the seismic band, in Hz, and whatever is within this many dB of the peak.
_SEISMIC_BAND, _SHOWN_BELOW_PEAK = 150.0, 20.0
_TAPERED_SHARE = 0.25
_FEWEST_SAMPLES = 4


def sections_figure(
    sections: Mapping[str, xr.DataArray],
    name: str,
    wells: Mapping[str, xr.DataArray],
    scaled_to: Sequence[xr.DataArray] = (),
    columns: int = 1,
) -> "Figure":
    """Draw a panel of property `name` for each section, on one colour scale: that of all, or of `scaled_to`.

    A section is on `time` and one of `cdp`, `inline` and `crossline`. Each well's log, on `time` with the same
    names as scalars, is inserted as a strip in the sections that it lies on. A deviated well's strip follows
    its coordinate `path_cdp`, `path_inline` or `path_crossline`.
    """
    scale, rows = display_scale(name), len(sections) // columns
    figure, panels = sheet(rows, columns, (7.5, 0.6 + 2.4 * rows))
    norm = _colour_bar(figure, panels, rows, name, list(scaled_to) or [*sections.values(), *wells.values()])
    for number, (axes, (title, section)) in enumerate(zip(panels, sections.items(), strict=True)):
        along = next(dim for dim in PLACE_LABELS if dim in section.dims)
        section = section.sortby(along) if along in section.coords else section
        across, down = _edges(section[along].values), _edges(1e3 * section["time"].values)
        image = scale * section.transpose("time", along).values
        axes.pcolorfast(across, down, image, norm=norm, cmap=COLOUR_MAP)
        shown = {well: scale * log for well, log in wells.items() if _lies_on(section, along, across, log)}
        _insert_wells(axes, shown, along, columns * _STRIP_WIDTH * (across[-1] - across[0]), norm)
        axes.set(xlim=across[[0, -1]], ylim=down[[-1, 0]])
        axes.set_ylabel("" if number % columns else "PP time (ms)")
        axes.set_xlabel(PLACE_LABELS[along] if number >= len(panels) - columns else "")
        axes.set_title(title, loc="left")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins="auto" if columns == 1 else 5)
    return figure


def colour_scale(values: Floats) -> "Normalize":
    """Return a scale that spans all but the most extreme of some values."""
    from matplotlib.colors import Normalize

    values = values[np.isfinite(values)]
    return Normalize(*np.percentile(values, [_CLIP, 100 - _CLIP])) if values.size else Normalize(0, 1)


def _colour_bar(
    figure: "Figure", panels: "list[Axes]", rows: int, name: str, curves: list[xr.DataArray]
) -> "Normalize":
    """Draw a colour bar for some values beside some rows of panels, and return its scale."""
    from matplotlib.cm import ScalarMappable

    norm = colour_scale(display_scale(name) * np.concatenate([curve.values.ravel() for curve in curves]))
    # The bar widens the range of a constant section, so it is drawn before the section.
    size = {"aspect": 15 * min(2, rows), "shrink": min(1, 2 / rows), "pad": 0.02}
    figure.colorbar(
        ScalarMappable(norm, COLOUR_MAP), ax=panels, label=axis_label(name), extend="both", **size
    )
    return norm


def spectra_figure(
    curves: Mapping[str, xr.DataArray], colours: Mapping[str, str], title: str = ""
) -> "Figure":
    """Draw mean amplitude spectra, in dB below the highest peak of all. A curve without a colour is black."""
    spectra = {label: amplitude_spectrum(curve) for label, curve in curves.items()}
    peak = max((float(spectrum.fillna(0).max()) for spectrum in spectra.values()), default=0.0) or 1.0
    figure, (axes,) = sheet(1, 1, (7.0, 3.4))
    lines, highest = [], 0.0
    for label, spectrum in spectra.items():
        frequency = spectrum["frequency"].values
        level = decibels(spectrum.values, peak)
        lines += axes.plot(frequency, level, color=colours.get(label, LOG_COLOUR), label=label)
        reach = max(_SEISMIC_BAND, 1.1 * frequency[level > -_SHOWN_BELOW_PEAK].max(initial=0))
        highest = max(highest, min(reach, frequency[-1]))
    axes.set(xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", title=title)
    axes.set(xlim=(0, highest or None), ylim=(-_DYNAMIC_RANGE, 3))
    figure.legend(lines, list(spectra), loc="outside right upper")
    return figure


def _edges(centres: Floats) -> Floats:
    halves = np.diff(centres) / 2 if centres.size > 1 else np.array([0.5])
    return np.concatenate([centres[:1] - halves[0], centres[:-1] + halves, centres[-1:] + halves[-1]])


def _lies_on(section: xr.DataArray, along: str, across: Floats, log: xr.DataArray) -> bool:
    fixed = (key for key in ("inline", "crossline") if key in section.coords and section[key].ndim == 0)
    return across[0] <= float(log[along]) <= across[-1] and all(log[key] == section[key] for key in fixed)


def _insert_wells(
    axes: "Axes", wells: Mapping[str, xr.DataArray], along: str, width: float, norm: "Normalize"
) -> None:
    tops = []
    for log in wells.values():
        time, path = log["time"].values, log.coords.get(f"path_{along}", log[along]).values
        down = _edges(1e3 * time)
        middle = np.interp(down, 1e3 * time, np.broadcast_to(path, time.shape))
        sides, strip = middle[:, None] + [-width / 2, width / 2], log.values[:, None]
        axes.pcolormesh(
            sides, np.c_[down, down], strip, norm=norm, cmap=COLOUR_MAP, rasterized=True, zorder=3
        )
        outline = (np.r_[sides[:, 0], sides[::-1, 1]], np.r_[down, down[::-1]])
        axes.fill(*outline, fill=False, color=LOG_COLOUR, linewidth=0.6, zorder=4)
        tops.append(middle[0])
    if wells:
        axes.secondary_xaxis("top").set_ticks(tops, list(wells))


def amplitude_spectrum(curves: xr.DataArray) -> xr.DataArray:
    """Return the mean amplitude spectrum along regular `time`, on `frequency` in Hz.

    Each curve is cut to its first and last finite samples, interpolated across gaps, detrended and tapered.
    A sinusoid of amplitude one gives a peak of one. If no curve has samples, the spectrum is NaN.
    """
    time = curves["time"].values
    traces = curves.transpose(..., "time").values.reshape(-1, time.size)
    frequency = np.fft.rfftfreq(2 * time.size, step_of(time))
    total, count = np.zeros(frequency.size), 0
    for trace in traces:
        if (known := np.flatnonzero(np.isfinite(trace))).size >= _FEWEST_SAMPLES:
            live = np.interp(np.arange(known[0], known[-1] + 1), known, trace[known])
            ramp = np.linspace(-1, 1, live.size)
            # Tukey's window, written out because importing scipy.signal takes 0.9 s.
            taper = np.sin(np.pi / 2 * np.minimum((1 - np.abs(ramp)) / _TAPERED_SHARE, 1)) ** 2
            # The trend is fitted under the taper, or the cut ends would leak into the lowest frequencies.
            trend = np.polyval(np.polyfit(ramp, live, 1, w=np.sqrt(taper)), ramp)
            total += 2 * np.abs(np.fft.rfft((live - trend) * taper, 2 * time.size)) / taper.sum()
            count += 1
    coords = {"frequency": ("frequency", frequency, {"units": "Hz"})}
    return xr.DataArray(total / (count or np.nan), coords, attrs={"units": curves.attrs.get("units", "1")})


def decibels(amplitudes: Floats, peak: float) -> Floats:
    """Return amplitudes in dB relative to a peak, with a floor far below what a figure shows."""
    return 20 * np.log10(np.maximum(amplitudes / peak, 1e-12))
