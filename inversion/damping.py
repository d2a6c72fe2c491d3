"""The settings of every backend that uses a wavelet and weighs its data against a prior."""

from dataclasses import replace

import numpy as np

from ..geodata.arrays import extrapolate, running_integral
from ..geodata.settings import Number, Positive, Snr, settings
from .batch import Batch
from .noise_level import ASSUMED_SNR, NoiseLevel, estimate_noise


@settings
class Damping:
    """How far the data are believed against the background, and how the wavelet changes with time.

    Attributes
    ----------
    snr
        The signal-to-noise ratio to assume. By default it is measured on each gather.
    correlation_ms
        The time over which the rock's departures from the background are correlated. By default it is
        the rock trends'.
    qp, qs
        Constant Q, which changes the wavelet with time. `qs` follows `qp` unless it is set.
    q_start_ms
        The PP time at which the wavelet is the survey's own. By default, the estimate's first.
    """

    snr: Snr | None = None
    correlation_ms: Positive | None = None
    qp: Positive | None = None
    qs: Positive | None = None
    q_start_ms: Number | None = None

    def noise_levels(self, batch: Batch) -> list[NoiseLevel]:
        """Return each recording's noise. PS data with too few angles to measure take the PP data's SNR."""
        levels: list[NoiseLevel] = []
        for recording in batch.recordings:
            levels.append(estimate_noise(recording, self.snr, levels[0].snr if levels else ASSUMED_SNR))
        return levels

    def told(self, batch: Batch) -> Batch:
        """Return a batch with the correlation time and the attenuation that these settings give."""
        if self.correlation_ms is not None:
            batch = replace(batch, trends=replace(batch.trends, correlation_time=self.correlation_ms / 1000))
        if self.qp is None and self.qs is None:
            return batch
        start = batch.time[0] if self.q_start_ms is None else self.q_start_ms / 1000
        s_time = running_integral(0.5 / batch.vs_vp_at(batch.time), batch.time)
        p_loss = np.maximum(batch.time - start, 0) / 2 / (self.qp or np.inf)
        s_start = extrapolate(np.array(start), batch.time, s_time)
        s_loss = np.maximum(s_time - s_start, 0) / (self.qs or self.qp or np.inf)
        return replace(batch, t_star=np.stack([2 * p_loss, p_loss + s_loss]))
