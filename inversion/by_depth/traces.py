"""Traces in depth, on a common scale: the band-limited change in reflection coefficient per metre."""

from collections.abc import Sequence

import numpy as np

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from ...synth.resampling import resample
from ...synth.traces import fast_length
from ..batches.batch import Batch, Recording


def traces_in_depth(
    batch: Batch, recording: Recording, depth: Floats, band_of: Sequence[Recording] = ()
) -> Floats:
    """Return (gather, trace, depth) reflectivity per metre, NaN where it was not recorded.

    The wavelet's phase and peak gain are removed, so that both modes measure the same thing. Its shape
    stays, unless the spectrum is cut down to what the recordings of `band_of` hold as well.
    """
    step = step_of(recording.time)
    size = fast_length(2 * recording.time.size)
    frequency = np.fft.rfftfreq(size, step)
    limit = np.ones(frequency.size)
    for other in band_of:
        in_other_time = frequency * _compression(batch, recording.mode) / _compression(batch, other.mode)
        limit = np.minimum(limit, _shape(other.wavelets[len(other.wavelets) // 2], in_other_time))
    filters = {wavelet: _shaping(wavelet, frequency, limit) for wavelet in set(recording.wavelets)}
    spectra = np.fft.rfft(np.nan_to_num(recording.traces), size) * np.stack(
        [filters[w] for w in recording.wavelets]
    )
    shaped = np.where(recording.live, np.fft.irfft(spectra, size)[..., : recording.time.size], np.nan)

    own_time = batch.own_time(recording.mode, extrapolate(depth, batch.depth, batch.time))
    vs_vp = batch.vs_vp_at(extrapolate(depth, batch.depth, batch.time))
    # The smooth slowness, because the slope of a detailed time map is the log itself.
    slowness = np.interp(depth, batch.depth, np.gradient(batch.time, batch.depth))
    slowness = slowness if recording.mode == "pp" else slowness * (1 + 1 / vs_vp) / 2
    return resample(shaped, recording.time, own_time) * slowness


def _compression(batch: Batch, mode: Mode) -> float:
    return 1.0 if mode == "pp" else float(np.ptp(batch.ps_time) / np.ptp(batch.time))


def _shape(wavelet: Wavelet, frequency: Floats) -> Floats:
    known, amplitude = wavelet.spectrum()
    return np.interp(frequency, known, amplitude / amplitude.max(), right=0)


def _shaping(wavelet: Wavelet, frequency: Floats, limit: Floats) -> np.ndarray:
    """Return the filter that leaves a wavelet with zero phase, a peak gain of 1, and none above `limit`."""
    size = max(2048, 4 * wavelet.time.size)
    step = step_of(wavelet.time)
    known = np.fft.rfftfreq(size, step)
    spectrum = step * np.fft.rfft(wavelet.amplitude, size) * np.exp(-2j * np.pi * known * wavelet.time[0])
    phase = np.angle(np.interp(frequency, known, spectrum))
    shape = _shape(wavelet, frequency)
    # Outside the band the phase means nothing, and there is only noise to pass.
    passed = np.minimum(1, limit / np.maximum(shape, 1e-6)) * np.minimum(1, shape / 0.02)
    return passed * np.exp(-1j * phase) / np.abs(spectrum).max()
