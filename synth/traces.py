"""Traces from events at exact times."""

from collections.abc import Sequence

import numpy as np
from scipy.fft import next_fast_len
from scipy.sparse import csr_array

from ..geodata.arrays import Complexes, Floats, step_of
from ..geodata.wavelet import Wavelet
from .filters import quadrature

_OVERSAMPLING = 4
_TAPS = np.arange(-2, 4)


def interpolation_matrix(positions: Floats, size: int) -> csr_array:
    """Return the six-point Lagrange weights that read a regular trace at fractional sample numbers.

    Samples beyond the trace count as zero. The transpose spreads events onto the trace.
    """
    nearest = np.floor(positions).astype(np.intp)
    distance = (positions - nearest)[:, None] - _TAPS
    others = ~np.eye(_TAPS.size, dtype=bool)
    denominators = (_TAPS[:, None] - _TAPS).prod(axis=1, where=others)
    weights = np.stack([distance[:, row].prod(axis=1) for row in others], axis=1) / denominators
    columns = nearest[:, None] + _TAPS
    weights[(columns < 0) | (columns >= size)] = 0
    row_starts = np.arange(0, weights.size + 1, _TAPS.size)
    return csr_array((weights.ravel(), columns.clip(0, size - 1).ravel(), row_starts), (positions.size, size))


def fast_length(size: int) -> int:
    """Return the next length at which a real FFT is quick."""
    return next_fast_len(size, real=True) or size


def convolve(values: Floats, kernel: Floats) -> Floats:
    """Convolve along the last axis, keeping only the samples that the whole kernel covers."""
    # Measured on traces: 1.6 to 3 times as fast as scipy.signal.fftconvolve, whose import takes 0.9 s.
    size = fast_length(values.shape[-1])
    full = np.fft.irfft(np.fft.rfft(values, size) * np.fft.rfft(kernel, size), size)
    return full[..., kernel.size - 1 : values.shape[-1]]


def form_traces(
    coefficients: Complexes | Floats, event_times: Floats, wavelet: Wavelet, time: Floats
) -> Floats:
    """Return Σ Re R w(t − tᵢ) + Im R H[w](t − tᵢ) on a regular `time` axis, in s.

    No event is snapped to the grid. `coefficients` has shape (traces, events); the imaginary part of a
    post-critical one rotates the wavelet, in Aki and Richards' sign convention.
    """
    step = step_of(time) / _OVERSAMPLING
    half = int(np.abs(wavelet.time).max() / step) + 1
    pulse = wavelet.at(step * np.arange(-half, half + 1.0))
    size = (time.size - 1) * _OVERSAMPLING + 1 + 2 * half
    spread = interpolation_matrix((event_times - time[0]) / step + half, size)
    traces = convolve(coefficients.real @ spread, pulse)
    if np.any(coefficients.imag):
        traces += convolve(coefficients.imag @ spread, quadrature(pulse))
    return traces[..., ::_OVERSAMPLING]


def form_each_trace(
    coefficients: Complexes | Floats, event_times: Floats, wavelets: Sequence[Wavelet], time: Floats
) -> Floats:
    """Return `form_traces` with a wavelet for each trace."""
    traces = np.empty((len(wavelets), time.size))
    for wavelet in set(wavelets):
        members = np.array([other is wavelet for other in wavelets])
        traces[members] = form_traces(coefficients[members], event_times, wavelet, time)
    return traces
