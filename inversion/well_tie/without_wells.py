"""Wavelets for data that no well ties, with their scale checked against the rock trends.

If the data are under a tenth, or over six times, as strong as ordinary rock would make them, the wavelet is
rescaled to match, with a warning.
"""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.gather import Mode
from ...geodata.survey import RockTrends
from ...geodata.wavelet import Wavelet
from ...synth.linear_avo import pp_weights, ps_weights
from .tie import Tie
from .wavelets import constant_phase
from .well_traces import Wavelets, changed, middle_wavelet

# Data from the suite's wells are 0.3 to 1.5 times as strong as the generic trends predict, before noise.
_PLAUSIBLE_GAIN = (0.1, 6.0)
# Nothing measures how well the wavelets fit, so they are trusted about as far as after a good tie.
_MAX_SNR, _WAVELET_ERROR = 10.0, 0.02


def untied(
    traces: xr.DataArray, mode: Mode, wavelets: Wavelets, trends: RockTrends, vs_vp: float, has_scale: bool
) -> Tie:
    """Return given wavelets as a tie to no well, for (cdp, angle, time) traces from all over a survey.

    They keep their scale unless no rock could then explain the traces. `has_scale` is false for a wavelet
    that is only a shape.
    """
    angles, values = traces["angle"].values.astype(float), traces.values.astype(float)
    each = wavelets if isinstance(wavelets, tuple) else (wavelets,) * angles.size
    counts = np.isfinite(values).sum(axis=(0, 2))
    expected = counts @ _trace_variances(mode, angles, each, trends, vs_vp)
    gain, scale, warnings = float(np.sqrt(np.nansum(values**2) / expected)) if expected else 1.0, 1.0, []
    if not _PLAUSIBLE_GAIN[0] < gain < _PLAUSIBLE_GAIN[1]:
        scale = gain
        warnings.append(
            f"The {mode.upper()} data are {gain:.3g} times as strong as ordinary rock would make them with "
            f"{mode}.wavelet, which was scaled to match. That is a guess: every contrast may be wrong by a factor "
            "of two, and the polarity was not checked. Give a well, or a wavelet file at the data's scale."
        )
    elif not has_scale:
        warnings.append(
            f"No well checks the shape, scale or polarity of {mode}.wavelet, which is taken to peak at 1. Unless "
            "the data were made with it, give a well, or a wavelet file at the data's scale."
        )
    else:
        warnings.append(
            f"With no well, neither the scale nor the polarity of {mode}.wavelet was checked. A wrong one scales or "
            f"reverses every contrast. The data are {gain:.2f} times as strong as ordinary rock would make them."
        )
    scaled = changed(each, lambda one: one.scaled(scale))
    return Tie(
        wavelets=scaled if isinstance(scaled, tuple) else each,
        usable=counts > 0,
        shifts=(),
        correlations=(),
        phase=constant_phase(middle_wavelet(each)),
        scale=scale,
        max_snr=_MAX_SNR,
        wavelet_error=_WAVELET_ERROR,
        stacks=(),
        warnings=tuple(warnings),
        angles=angles,
        rejected=np.zeros(angles.size, bool),
    )


def _trace_variances(
    mode: Mode, angles: Floats, wavelets: tuple[Wavelet, ...], trends: RockTrends, vs_vp: float
) -> Floats:
    """Return the variance of the trace at each angle, for rock that varies as the trends say."""
    weights = (pp_weights if mode == "pp" else ps_weights)(angles, vs_vp)
    stretch = 1.0 if mode == "pp" else (1 + 1 / vs_vp) / 2

    def response(wavelet: Wavelet) -> float:
        frequency, amplitude = wavelet.spectrum()
        gain = 2 * np.pi * frequency * amplitude * step_of(wavelet.time)
        return 2 * float(np.trapezoid(gain**2 * trends.spectrum(frequency * stretch), frequency * stretch))

    return np.einsum("ia,ij,ja->a", weights, trends.covariance, weights) * list(map(response, wavelets))
