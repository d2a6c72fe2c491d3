"""Figures of a case's well before inversion: logs, gathers, wavelets and the time map."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.style import LOG_COLOUR, PEN_COLOURS, axis_label, display_scale, pen, sheet, with_legend
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import Floats
from ....geodata.wavelet import Wavelet
from ....inversion import Joint
from ....synth.resampling import resample
from ...preparing.well import load_well, true_earth
from ..evidence import Evidence, UntestableError

_COAL_DENSITY = 1750.0  # kg/m³: lighter beds are taken as coal
_SMALL_REFLECTION = 0.1
_LOG_STEP = 0.001  # s


def logs_and_gathers(evidence: Evidence, case: str) -> Figure:
    """Draw the true earth in PP time, each mode's gather over the same beds, and any horizons."""
    earth = evidence.group(case, "earth")
    window = evidence.group(case, "log").attrs["short_window"]
    figure, axes = sheet(1, 5, (10, 5.5), share_y=False)
    for track, name in zip(axes, ("vp", "vs", "rho"), strict=False):
        _draw_log_in_time(track, name, earth[name].values, earth["time"].values)
    for panel, mode in zip(axes[3:], ("pp", "ps"), strict=True):
        draw_wiggles(panel, evidence.group(case, f"gathers/{mode}")["traces"])
        panel.set_title(mode.upper())
    for panel, curve in zip(axes, (*["time"] * 4, "ps_time"), strict=True):
        time = 1000 * earth[curve].values
        panel.axhspan(*np.interp(window, earth["time"], time), color="0.9", zorder=0)
        panel.set_ylim(time[-1], time[0])
        for depth in evidence.study(case).registration.horizon_depths or ():
            panel.axhline(np.interp(depth, earth["depth"], time), color=PEN_COLOURS[1], ls="--", lw=0.9)
    for panel in axes[1:4]:
        panel.tick_params(labelleft=False)
    axes[0].set_ylabel("PP time (ms)")
    axes[4].set_ylabel("PS time (ms)")
    return figure


def registration(evidence: Evidence, case: str) -> Figure:
    """Draw PS in PP time through the believed map, the map's Vp/Vs, and the background's Vp."""
    background = evidence.group(case, "background").isel(realisation=0, missing_dims="ignore")
    earth, ps = evidence.group(case, "earth"), evidence.group(case, "gathers/ps")["traces"]
    time, time_map, across = background["time"].values, background["ps_time"].values, str(ps.dims[0])
    squeezed = resample(ps.values, ps["time"].values, time_map)
    figure, (gather, ratio, velocity) = sheet(1, 3, (7.5, 5.5))
    draw_wiggles(gather, xr.DataArray(squeezed, {across: ps[across].values, "time": time}))
    gather.set(ylabel="PP time (ms)", title="PS in PP time")
    _draw_log_in_time(ratio, "vp_vs", (earth["vp"] / earth["vs"]).values, earth["time"].values)
    _draw_log_in_time(velocity, "vp", earth["vp"].values, earth["time"].values)
    ratio.plot(2 * np.gradient(time_map, time) - 1, 1000 * time, color=PEN_COLOURS[1], lw=2, label="time map")
    smooth = display_scale("vp") * background["zp"] / background["rho"]
    velocity.plot(smooth, 1000 * time, color=evidence.colour("background"), lw=2, label="background")
    return with_legend(figure)


def wavelets(evidence: Evidence, case: str, backend: str) -> Figure:
    """Draw both modes' wavelets, and the PS one compressed to PP time as a joint backend does."""
    study, background = evidence.study(case), evidence.group(case, "background")
    pp, ps = (evidence.wavelet(case, mode) for mode in ("pp", "ps"))
    joint = study.backends.get(backend)
    vp_vs = joint.wavelet_vp_vs if isinstance(joint, Joint) else None
    vp_vs = vp_vs or 2 * float(np.ptp(background["ps_time"].values) / np.ptp(background["time"].values)) - 1
    compressed = ps.stretched(2 / (1 + vp_vs))
    drawn = {"PP": pp, "PS in PS time": ps, f"PS in PP time, at Vp/Vs {vp_vs:.2f}": compressed}
    figure, (pulses, spectra) = sheet(1, 2, (8, 3.3), share_y=False)
    draw_wavelets(pulses, spectra, drawn)
    return with_legend(figure)


def draw_wavelets(pulses: Axes, spectra: Axes, named: dict[str, Wavelet]) -> None:
    """Draw wavelets and their amplitude spectra, each normalised to its own peak."""
    time = np.linspace(-0.06, 0.06, 481)
    for index, (label, wavelet) in enumerate(named.items()):
        colour, dashes = pen(index)
        pulse, (frequency, amplitude) = wavelet.at(time), wavelet.spectrum()
        pulses.plot(1000 * time, pulse / np.abs(pulse).max(), dashes, color=colour, label=label)
        spectra.plot(frequency, amplitude / amplitude.max(), dashes, color=colour)
    highest = 1.25 * max(wavelet.band(0.1)[1] for wavelet in named.values())
    pulses.set(xlabel="Time (ms)", ylabel="Amplitude / peak")
    spectra.set(xlabel="Frequency (Hz)", ylabel="Amplitude / peak", xlim=(0, highest))


def reflectivity(evidence: Evidence, case: str) -> Figure:
    """Draw the logs as read, and their reflection coefficients at normal incidence."""
    log = _unaveraged_log(evidence, case)
    time = log["time"].values
    figure, axes = sheet(1, 4, (8, 5.5))
    for track, name in zip(axes, ("vp", "rho", "zp"), strict=False):
        _draw_log_in_time(track, name, log[name].values, time)
    axes[3].axvspan(-_SMALL_REFLECTION, _SMALL_REFLECTION, color="0.9", label="small reflections")
    axes[3].hlines(500 * (time[1:] + time[:-1]), 0, _coefficients(log), color=LOG_COLOUR, lw=0.8)
    axes[3].set_xlabel("Reflection coefficient")
    axes[0].set_ylabel("PP time (ms)")
    return with_legend(figure)


def coal_reflectivity(evidence: Evidence, case: str) -> Floats:
    """Return the size of the strongest reflection at the edge of a coal, identified by its density."""
    log = _unaveraged_log(evidence, case)
    edges = np.diff(log["rho"].values < _COAL_DENSITY)
    if not edges.any():
        raise UntestableError(f"this well has no coal: no bed is lighter than {_COAL_DENSITY:g} kg/m³")
    return np.abs(_coefficients(log)[edges]).max(keepdims=True)


def jitter(_evidence: Evidence) -> Figure:
    """Draw a bed's two impedances and their ratio, with its boundaries on the same samples and one apart."""
    time = np.arange(40.0)
    figure, axes = sheet(1, 4, (8, 3.6))
    for (impedances, ratio), lag, title in zip(
        (axes[:2], axes[2:]), (0, 1), ("On one sample", "One sample apart"), strict=True
    ):
        zp = np.where((time >= 12) & (time < 28), 7.6, 6.0)
        zs = np.where((time >= 12 + lag) & (time < 28 + lag), 4.0, 3.0)
        for index, (name, values) in enumerate((("Zp", zp), ("Zs", zs))):
            impedances.plot(
                values, time, pen(index)[1], color=pen(index)[0], drawstyle="steps-pre", label=name
            )
        ratio.plot(zp / zs, time, color=LOG_COLOUR, drawstyle="steps-pre")
        impedances.set(title=title, xlabel="Impedance (km/s·g/cm³)")
        ratio.set(xlabel="Vp/Vs", xlim=(1.4, 2.7))
    axes[0].set(ylabel="Time (ms)", ylim=time[[-1, 0]])
    return with_legend(figure)


def splitting(evidence: Evidence, case: str, delay_ms: float) -> Figure:
    """Draw the transverse and radial PS stacks by azimuth, had the slow wave this delay at the logs' base."""
    ps = evidence.group(case, "gathers/ps")["traces"]
    time, fast = ps["time"].values, ps.fillna(0).mean(ps.dims[:1]).values
    slow = np.nan_to_num(resample(fast, time, time - delay_ms / 1000 * time / time[-1]))
    azimuth = np.arange(0.0, 181, 10)
    cos, sin = np.cos(np.radians(azimuth))[:, None], np.sin(np.radians(azimuth))[:, None]
    components = {"Transverse": (slow - fast) * sin * cos, "Radial": fast * cos**2 + slow * sin**2}
    figure, axes = sheet(1, 2, (8, 5.5))
    for panel, (name, traces) in zip(axes, components.items(), strict=True):
        draw_wiggles(
            panel, xr.DataArray(traces, {"azimuth": azimuth, "time": time}), peak=abs(fast).max() / 1.3
        )
        panel.set(title=name, xlabel="Azimuth from the fast polarisation (°)", xticks=azimuth[::3])
    axes[0].set_ylabel("PS time (ms)")
    return figure


def _unaveraged_log(evidence: Evidence, case: str) -> xr.Dataset:
    chosen = replace(evidence.study(case).well, backus_length=0.0)
    return true_earth(load_well(chosen), chosen).in_time(_LOG_STEP)


def _coefficients(log: xr.Dataset) -> Floats:
    zp = log["zp"].values
    return np.diff(zp) / (zp[1:] + zp[:-1])


def _draw_log_in_time(track: Axes, name: str, values: Floats, time: Floats) -> None:
    track.plot(values * display_scale(name), 1000 * time, color=LOG_COLOUR, lw=0.7, label="log")
    track.set(xlabel=axis_label(name), ylim=1000 * time[[-1, 0]])
