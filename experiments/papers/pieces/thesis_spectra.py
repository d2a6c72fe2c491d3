"""The frequency content of a line's wavelets, traces and inverted properties."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....analysis.metrics import rms
from ....analysis.section_figures import amplitude_spectrum, decibels
from ....analysis.style import LOG_COLOUR, SYMBOLS, pen, sheet, with_legend
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import Floats, step_of
from ....geodata.survey import Survey
from ....geodata.wavelet import Wavelet
from ....inversion.well_tie.tie import Tie
from ....inversion.well_tie.wavelets import constant_phase
from ....synth.filters import high_cut
from ...field.ties import stored_ties
from ..evidence import Evidence, UntestableError
from .thesis_line import inverted_survey, line_with, planted_phases, reflectivities, true_section, volume
from .thesis_well import draw_wavelets

_REFLECTOR_DEPTH, _REFLECTOR_TIME = 800.0, 0.7  # m, s
_NEAR, _FAR = 5, 25  # degrees


def error_above(evidence: Evidence, case: str, backend: str, frequency: float) -> Floats:
    """Return each CDP's RMS error of Vp/Vs above a frequency, in Hz."""
    line = line_with(evidence, case, backend)
    truth = true_section(line)["vp_vs"]
    error = volume(line, backend)["vp_vs"].values - truth.values
    return rms(error - high_cut(error, step_of(truth["time"].values), (0.9 * frequency, 1.1 * frequency)))


def deepest_dip(evidence: Evidence, case: str, backend: str, against: str, band: Sequence[float]) -> Floats:
    """Return how far, in dB, one backend's mean spectrum of Vp/Vs falls below another's within a band."""
    line = line_with(evidence, case, backend, against)
    own, other = (amplitude_spectrum(volume(line, name)["vp_vs"]) for name in (backend, against))
    return 20 * np.log10((other / own).sel(frequency=slice(*band)).values.max(keepdims=True))


def mean_frequency(evidence: Evidence, case: str, backend: str, band: Sequence[float]) -> Floats:
    """Return the centroid, in Hz, of the amplitude spectrum of each CDP's Vp/Vs within a band."""
    section = volume(line_with(evidence, case, backend), backend)["vp_vs"]
    each = [amplitude_spectrum(trace).sel(frequency=slice(*band)) for trace in section]
    return np.array([np.average(one["frequency"], weights=one) for one in each])


def spectra(evidence: Evidence, case: str, backend: str) -> Figure:
    """Draw the spectra of each Vp/Vs, of the traces and their AVO attributes, and of one backend's results."""
    line = line_with(evidence, case, backend)
    figure, (methods, traces, properties) = sheet(3, 1, (7.5, 8))
    ratios = {name: volume(line, name)["vp_vs"] for name in line.volumes}
    solid = [(colour, "-") for colour in (LOG_COLOUR, *evidence.colours(list(ratios)).values())]
    _draw_spectra(methods, "Vp/Vs", {"truth": true_section(line)["vp_vs"], **ratios}, solid)
    _draw_spectra(
        traces,
        "PP traces and AVO attributes",
        _traces_and_attributes(inverted_survey(evidence, case)),
        map(pen, count()),
    )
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
    tie = stored_ties(list(evidence.line(case).wells.values())[-1]).by_mode["pp"]
    draw_wavelets(pulses, amplitudes, _near_and_far(evidence, case, tie))
    return with_legend(figure)


def field_wavelets(evidence: Evidence, case: str, backend: str) -> Figure:
    """Draw the nearest and farthest estimated PP wavelets, and the PS one compressed to PP time."""
    line = line_with(evidence, case, backend)
    ties, truth = stored_ties(line.wells[backend]).by_mode, true_section(line)
    if "ps" not in ties:
        raise UntestableError("this run has no PS data")
    compression = float(np.ptp(truth["ps_time"].values[0]) / np.ptp(truth["time"].values))
    ps = ties["ps"].wavelets[len(ties["ps"].wavelets) // 2].stretched(1 / compression)
    planted = evidence.study(case).faults.ps_phase_deg
    label = f"PS in PP time: phase {constant_phase(ps):.0f}°, planted {planted:.0f}°".replace("-", "−")
    figure, (pulses, amplitudes) = sheet(1, 2, (8, 3.3), share_y=False)
    draw_wavelets(pulses, amplitudes, _near_and_far(evidence, case, ties["pp"]) | {label: ps})
    return with_legend(figure, 2)


def _near_and_far(evidence: Evidence, case: str, tie: Tie) -> dict[str, Wavelet]:
    """Return the first and last wavelets, labelled with their phases and with those planted at their angles."""
    named = {}
    for name, wavelet in {"near": tie.wavelets[0], "far": tie.wavelets[-1]}.items():
        shared = [np.array_equal(wavelet.amplitude, other.amplitude) for other in tie.wavelets]
        angle = float(tie.angles[shared].mean())
        (planted,) = planted_phases(evidence, case, [angle])
        phases = f"phase {constant_phase(wavelet):.0f}°, planted {planted:.0f}°".replace("-", "−")
        named[f"PP {name} ({angle:.0f}°): {phases}"] = wavelet
    return named


def _traces_and_attributes(survey: Survey) -> dict[str, xr.DataArray]:
    near, far = (survey.pp.traces.sel(angle=angle, method="nearest") for angle in (_NEAR, _FAR))
    return {"near": near, "far": far, **reflectivities(survey)}


def _draw_spectra(
    axes: Axes, title: str, curves: Mapping[str, xr.DataArray], pens: Iterable[tuple[str, str]]
) -> None:
    for (label, curve), (colour, dashes) in zip(curves.items(), pens, strict=False):
        spectrum = amplitude_spectrum(curve)
        level = decibels(spectrum.values, spectrum.values.max())
        axes.plot(spectrum["frequency"], level, dashes, color=colour, lw=1.1, label=label)
    axes.set(title=title, ylabel="Amplitude (dB)", xlim=(0, 150), ylim=(-50, 2))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
