"""The gathers that an estimate predicts, for comparison with those recorded."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Mask, step_of
from ...geodata.gather import Gather, Mode
from ...synth.faults import split_shear
from ...synth.filters import rotate
from ...synth.resampling import resample
from ...synth.traces import form_each_trace
from ...synth.zoeppritz import exact_coefficients, interfaces

_LAYER = 0.001  # s: thicker layers would weaken the highest frequencies


def synthetic_traces(model: xr.Dataset, mode: Mode, gather: Gather, last_ps_times: Floats) -> Floats:
    """Return the Zoeppritz primaries of a model, like the (cdp, angle, time) traces of a gather.

    The model has `zp`, `zs`, `rho` and, for PS, `ps_time`, on (cdp, time). PS takes on any gain, phase and
    splitting that the model holds. The splitting is given at each CDP's `last_ps_times`, in s.
    """
    time = model["time"].values
    fine = np.linspace(time[0], time[-1], (time.size - 1) * int(np.ceil(step_of(time) / _LAYER - 1e-6)) + 1)
    logarithms = np.log([model[name].values for name in ("zp", "zs", "rho")], dtype=float)
    middles, wavelets = (fine[1:] + fine[:-1]) / 2, gather.wavelets
    traces = np.zeros(gather.traces.shape, np.float32)
    for index, (zp, zs, rho) in enumerate(np.exp(resample(logarithms, time, fine)).swapaxes(0, 1)):
        both = exact_coefficients(*interfaces(zp / rho, zs / rho, rho), gather.positions[:, None])
        events = middles if mode == "pp" else np.interp(middles, time, model["ps_time"].values[index])
        traces[index] = form_each_trace(both[mode == "ps"], events, wavelets, gather.samples)
        if mode == "ps" and "ps_gain" in model and np.isfinite(model["ps_gain"].values[index]):
            one = Gather(gather.traces[index].copy(data=traces[index]), wavelets)
            traces[index] = _as_calibrated(one, model.isel(cdp=index), last_ps_times[index])
    return traces


def residual_share(gather: Gather, residual: Floats, times: Floats, angles: Mask) -> Floats:
    """Return each CDP's RMS residual over its data's, at some angles and within its (cdp, sample) inverted times."""
    known = np.isfinite(times)
    first, last = times.min(1, where=known, initial=np.inf), times.max(1, where=known, initial=-np.inf)
    counted = ((gather.samples >= first[:, None]) & (gather.samples <= last[:, None]))[:, None] & angles[
        :, None
    ]
    left, total = (
        np.nansum(one**2, axis=(1, 2), where=counted, dtype=float) for one in (residual, gather.traces.values)
    )
    return np.sqrt(left / np.where(total > 0, total, np.nan)).astype(np.float32)


def _as_calibrated(gather: Gather, found: xr.Dataset, last_time: float) -> Floats:
    def value(name: str, otherwise: float) -> float:
        return float(found[name]) if name in found else otherwise

    split = split_shear(gather, value("ps_splitting_ms", 0) / 1000, last_time, value("ps_slow_share", 0))
    return (
        value("ps_gain", 1) * value("ps_polarity", 1) * rotate(split.traces.values, value("ps_phase_deg", 0))
    )
