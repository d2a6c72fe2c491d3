"""Simultaneous inversion of PP and PS gathers through a fixed time map."""

from dataclasses import replace
from typing import Literal

import numpy as np
import xarray as xr

from ...geodata.errors import UnsuitableError
from ...geodata.settings import Angle, NotNegative, Positive, settings
from ...geodata.survey import Survey
from ...synth.resampling import resample
from ..batches.batch import Batch, Recording
from ..linear.simultaneous import Simultaneous


@settings
class Joint(Simultaneous):
    """Invert PP and PS gathers together (Anderson, section 2.4).

    The believed time map is taken as exact: a few milliseconds of error in it make the answer worse
    than that of PP alone.

    Attributes
    ----------
    ps_weight
        Multiplies the PS rows. At 1, each mode counts as its own noise deserves.
    ps_time
        `native` puts each reflector's wavelet at its PS time. `resampled` is Anderson's way: the traces
        are squeezed to PP time and modelled with one compressed wavelet.
    wavelet_vp_vs
        The Vp/Vs that compresses that wavelet. By default it is the time map's mean.
    ps_stack_angle
        Stack the PS traces, and model the stack at this angle in degrees.
    """

    ps_weight: NotNegative = 1.0
    ps_time: Literal["native", "resampled"] = "native"
    wavelet_vp_vs: Positive | None = None
    ps_stack_angle: Angle | None = None

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, and the SNR that was measured on each gather."""
        return self.invert_modes(survey, {"pp": 1.0, "ps": self.ps_weight}, self._prepared)

    def _prepared(self, batch: Batch) -> Batch:
        pp, ps = batch.recordings
        if self.ps_stack_angle is not None:
            ps = _stacked(ps, self.ps_stack_angle)
        if self.ps_time == "resampled":
            if batch.t_star is not None:
                raise UnsuitableError("ps_time=resampled has one wavelet, so it cannot be told Q")
            ps = self._squeezed(ps, batch)
            batch = replace(batch, ps_time=batch.time)
        return replace(batch, recordings=(pp, ps))

    def _squeezed(self, ps: Recording, batch: Batch) -> Recording:
        compression = float(np.ptp(batch.ps_time) / np.ptp(batch.time))
        if self.wavelet_vp_vs is not None:
            compression = (1 + self.wavelet_vp_vs) / 2
        squeezed = {wavelet: wavelet.stretched(1 / compression) for wavelet in ps.wavelets}
        traces = resample(ps.traces, ps.time, batch.ps_time)
        wavelets = tuple(squeezed[wavelet] for wavelet in ps.wavelets)
        # One wavelet is wrong at the edges of its band wherever Vp/Vs differs, and whitening would boost that.
        mismatch = (1 + 1 / batch.vs_vp_at(batch.time)) / 2 / compression - 1
        live, error = np.isfinite(traces[0]), max(ps.wavelet_error, 2 * float(np.sqrt(np.mean(mismatch**2))))
        return replace(ps, traces=traces, live=live, time=batch.time, wavelets=wavelets, wavelet_error=error)


def _stacked(ps: Recording, angle: float) -> Recording:
    fold = ps.live.sum(axis=0, keepdims=True)
    stack = np.nansum(ps.traces, axis=1, keepdims=True) / np.where(fold, fold, np.nan)
    wavelet = ps.wavelets[int(np.argmin(np.abs(ps.positions - angle)))]
    return replace(ps, traces=stack, live=fold > 0, positions=np.array([angle]), wavelets=(wavelet,))
