"""The traces at a well, with the reflections of its logs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Complexes, Floats, Mask
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet, mean_period
from ...synth.angle_gathers import interface_times, reflection_coefficients
from ...synth.earth import Earth
from ...synth.resampling import advance_traces
from ...synth.traces import form_each_trace, form_traces

Wavelets = Wavelet | tuple[Wavelet, ...]  # one for all angles, or one for each


@dataclass(frozen=True, eq=False)
class WellTraces:
    """The (angle, time) `traces` at a well, NaN where missing, and its (angle, event) reflections."""

    time: Floats
    traces: Floats
    event_times: Floats
    coefficients: Complexes
    name: str = ""

    @classmethod
    def of(cls, earth: Earth, gather: xr.DataArray, mode: Mode, name: str = "") -> "WellTraces":
        """Return a gather with the exact Zoeppritz coefficients of the logs at its angles."""
        coefficients = reflection_coefficients(earth, mode, gather["angle"].values.astype(float)[:, None])
        traces = gather.transpose("angle", "time").values.astype(float)
        traces[~np.isfinite(traces) | ~np.nan_to_num(traces).any(axis=1, keepdims=True)] = np.nan
        time = gather["time"].values.astype(float)
        return cls(time, traces, interface_times(earth, mode), coefficients, name)

    @property
    def live(self) -> Mask:
        """Which samples were recorded."""
        return np.isfinite(self.traces)

    def called(self, preposition: str) -> str:
        """Return words such as " at well A" for a message, or none if the well has no name."""
        return f" {preposition} well {self.name}" if self.name else ""

    def window(self, shift: float, margin: float = 0.0) -> "WellTraces":
        """Return the events made later by `shift`, and the samples within `margin` of them, both in s."""
        events = self.event_times + shift
        inside = (self.time >= events[0] - margin) & (self.time <= events[-1] + margin)
        return replace(self, time=self.time[inside], traces=self.traces[:, inside], event_times=events)

    def advanced(self, delays: Floats) -> "WellTraces":
        """Return each angle's trace made earlier by its delay, in s."""
        return replace(self, traces=advance_traces(self.traces, self.time, delays))

    def only(self, angles: Mask) -> "WellTraces":
        """Return some of the angles."""
        return replace(self, traces=self.traces[angles], coefficients=self.coefficients[angles])

    def synthetic(self, wavelets: Wavelets) -> Floats:
        """Return the well's traces with its wavelets, NaN where the recorded ones are."""
        return np.where(self.live, self.modelled(wavelets, self.time), np.nan)

    def modelled(self, wavelets: Wavelets, time: Floats) -> Floats:
        """Return the well's traces at any regular times, recorded or not."""
        if isinstance(wavelets, Wavelet):
            return form_traces(self.coefficients, self.event_times, wavelets, time)
        return form_each_trace(self.coefficients, self.event_times, wavelets, time)

    def stack(self, traces: Floats) -> Floats:
        """Return the mean over the live angles of (…, angle, time) values; zero where there is none."""
        return np.where(self.live, traces, 0).sum(axis=-2) / np.maximum(self.live.sum(axis=0), 1)


def wavelets_at(wavelets: Wavelets, angles: Mask) -> Wavelets:
    """Return the wavelets of some of the angles."""
    if isinstance(wavelets, Wavelet):
        return wavelets
    return tuple(wavelet for wavelet, kept in zip(wavelets, angles, strict=True) if kept)


def changed(wavelets: Wavelets, change: Callable[[Wavelet], Wavelet]) -> Wavelets:
    """Return each wavelet changed. Angles that shared one still do."""
    if isinstance(wavelets, Wavelet):
        return change(wavelets)
    new = {wavelet: change(wavelet) for wavelet in set(wavelets)}
    return tuple(new[wavelet] for wavelet in wavelets)


def period(wavelets: Wavelets) -> float:
    """Return the period, in s, of the middle wavelet's mean frequency."""
    return mean_period(middle_wavelet(wavelets))


def middle_wavelet(wavelets: Wavelets) -> Wavelet:
    """Return the middle angle's wavelet, which stands for the band and phase of all."""
    return wavelets if isinstance(wavelets, Wavelet) else wavelets[len(wavelets) // 2]
