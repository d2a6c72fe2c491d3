"""The frequency content of a line's wavelets, traces and inverted properties."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.scores import rms
from ....analysis.section_figures import amplitude_spectrum, decibels
from ....analysis.style import LOG_COLOUR, SYMBOLS, pen, sheet
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import Floats, step_of
from ....synth.filters import high_cut
from ....synth.linear_avo import pp_weights
from ...field.ties import stored_ties
from ..evidence import Evidence, LineRun, UntestableError
from .thesis_line import true_section, volume
from .thesis_well import draw_wavelets

_REFLECTOR_DEPTH, _REFLECTOR_TIME = 800.0, 0.7  # m, s
_NEAR, _FAR = 5, 25  # degrees


def error_above(evidence: Evidence, case: str, backend: str, frequency: float) -> Floats:
    """Return each CDP's RMS error of Vp/Vs above a frequency, in Hz."""
    line = _line_with(evidence, case, backend)
    truth = true_section(line)["vp_vs"]
    error = volume(line, backend)["vp_vs"].values - truth.values
    return rms(error - high_cut(error, step_of(truth["time"].values), (0.9 * frequency, 1.1 * frequency)))


def deepest_dip(evidence: Evidence, case: str, backend: str, against: str, band: Sequence[float]) -> Floats:
    """Return how far, in dB, one backend's mean spectrum of Vp/Vs falls below another's within a band."""
    line = _line_with(evidence, case, backend, against)
    own, other = (amplitude_spectrum(volume(line, name)["vp_vs"]) for name in (backend, against))
    return 20 * np.log10((other / own).sel(frequency=slice(*band)).values.max(keepdims=True))


def spectra(evidence: Evidence, case: str, backend: str) -> Figure:
    """Draw the spectra of each Vp/Vs, of the traces and their AVO attributes, and of one backend's results."""
    line = _line_with(evidence, case, backend)
    figure, (methods, traces, properties) = sheet(3, 1, (7.5, 8))
    ratios = {name: volume(line, name)["vp_vs"] for name in line.volumes}
    solid = [(colour, "-") for colour in (LOG_COLOUR, *evidence.colours(list(ratios)).values())]
    _draw_spectra(methods, "Vp/Vs", {"truth": true_section(line)["vp_vs"], **ratios}, solid)
    _draw_spectra(traces, "PP traces and AVO attributes", _traces_and_attributes(line), map(pen, count()))
    results = {SYMBOLS[str(name)]: curve for name, curve in volume(line, backend).items()}
    pens = [("0.2", "--"), ("0.5", ":"), (evidence.colour(backend), "-")]
    _draw_spectra(properties, backend, results, pens)
    properties.set_xlabel("Frequency (Hz)")
    return figure


def stretch_and_wavelets(evidence: Evidence, case: str) -> Figure:
    """Draw one reflector after moveout correction, and the nearest and farthest estimated PP wavelets."""
    wavelet = evidence.wavelet(case, "pp")
    offset, time = np.linspace(0, 4 * _REFLECTOR_DEPTH, 9), _REFLECTOR_TIME + np.linspace(-0.05, 0.05, 401)
    lag = offset[:, None] * _REFLECTOR_TIME / (2 * _REFLECTOR_DEPTH)
    corrected = wavelet.at(np.hypot(time, lag) - np.hypot(_REFLECTOR_TIME, lag))
    figure, (gather, pulses, amplitudes) = sheet(1, 3, (10, 3.4), share_y=False)
    draw_wiggles(gather, xr.DataArray(corrected, {"offset": offset, "time": time}), peak=1.2)
    gather.set(ylabel="PP time (ms)", title=f"A reflector at {_REFLECTOR_DEPTH:g} m")
    tie = stored_ties(next(iter(evidence.line(case).wells.values()))).by_mode["pp"]
    draw_wavelets(pulses, amplitudes, {"near": tie.wavelets[0], "far": tie.wavelets[-1]})
    pulses.legend()
    return figure


def _line_with(evidence: Evidence, case: str, *backends: str) -> LineRun:
    line = evidence.line(case)
    if missing := [name for name in backends if name not in line.volumes]:
        raise UntestableError(f"this run has no backend={missing[0]}")
    return line


def _traces_and_attributes(line: LineRun) -> dict[str, xr.DataArray]:
    """Return a near and a far trace at each CDP, and Fatti's two reflectivities at the line's mean Vp/Vs."""
    gathers = line.synthetic.children["pp"].to_dataset()["traces"]
    if "angle" not in gathers.dims:
        raise UntestableError("this run has no angle gathers")
    weights = pp_weights(gathers["angle"].values, 1 / true_section(line)["vp_vs"].mean().values)[:2]
    fitted = np.linalg.pinv(weights.T) @ np.nan_to_num(gathers.values)
    near, far = (gathers.sel(angle=angle, method="nearest") for angle in (_NEAR, _FAR))
    return {"near": near, "far": far, "Rp": near.copy(data=fitted[:, 0]), "Rs": near.copy(data=fitted[:, 1])}


def _draw_spectra(
    axes: Axes, title: str, curves: Mapping[str, xr.DataArray], pens: Iterable[tuple[str, str]]
) -> None:
    for (label, curve), (colour, dashes) in zip(curves.items(), pens, strict=False):
        spectrum = amplitude_spectrum(curve)
        level = decibels(spectrum.values, spectrum.values.max())
        axes.plot(spectrum["frequency"], level, dashes, color=colour, lw=1.1, label=label)
    axes.set(title=title, ylabel="Amplitude (dB)", xlim=(0, 150), ylim=(-50, 2))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
