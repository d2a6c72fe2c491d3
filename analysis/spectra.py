"""Amplitude spectra of traces and logs."""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, step_of

_TAPERED_SHARE = 0.25
_FEWEST_SAMPLES = 4


def amplitude_spectrum(curves: xr.DataArray) -> xr.DataArray:
    """Return the mean amplitude spectrum along regular `time`, on `frequency` in Hz.

    Each curve is cut to its first and last finite samples, interpolated across gaps, detrended and tapered.
    A sinusoid of amplitude one gives a peak of one. If no curve has samples, the spectrum is NaN.
    """
    from scipy.signal.windows import tukey

    time = curves["time"].values
    traces = curves.transpose(..., "time").values.reshape(-1, time.size)
    frequency = np.fft.rfftfreq(2 * time.size, step_of(time))
    total, count = np.zeros(frequency.size), 0
    for trace in traces:
        if (live := _live_part(trace)).size:
            taper = tukey(live.size, _TAPERED_SHARE)
            # The trend is fitted under the taper, or the cut ends would leak into the lowest frequencies.
            ramp = np.linspace(-1, 1, live.size)
            trend = np.polyval(np.polyfit(ramp, live, 1, w=np.sqrt(taper)), ramp)
            total += 2 * np.abs(np.fft.rfft((live - trend) * taper, 2 * time.size)) / taper.sum()
            count += 1
    coords = {"frequency": ("frequency", frequency, {"units": "Hz"})}
    return xr.DataArray(total / (count or np.nan), coords, attrs={"units": curves.attrs.get("units", "1")})


def decibels(amplitudes: Floats, peak: float) -> Floats:
    """Return amplitudes in dB relative to a peak, with a floor far below what a figure shows."""
    return 20 * np.log10(np.maximum(amplitudes / peak, 1e-12))


def _live_part(trace: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(trace))
    if known.size < _FEWEST_SAMPLES:
        return np.empty(0)
    return np.interp(np.arange(known[0], known[-1] + 1), known, trace[known])
