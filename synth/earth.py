"""The true earth: averaged logs with their traveltimes and overburden."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, regular_axis, running_integral
from ..geodata.estimate import elastic_properties
from ..geodata.units import axis, labelled
from ..geodata.well import Well, make_logs
from .averaging import backus, window_mean

_SURFACE_VP = 1800.0  # m/s
_OVERBURDEN_LAYERS = 40


@dataclass(frozen=True)
class Earth:
    """What gathers are modelled from and estimates are scored against. No backend sees it.

    Attributes
    ----------
    logs
        `vp`, `vs`, `rho`, and the vertical PP `time` and `ps_time`, on vertical `depth`.
    overburden
        `vp`, `vs` and `rho` from the surface to the top of the logs.
    target_time
        The PP time, in s, of the well's target, if it names one.
    notes
        How its deviation survey and checkshot were read.
    """

    logs: xr.Dataset
    overburden: xr.Dataset
    target_time: float | None = None
    notes: tuple[str, ...] = ()

    def curve(self, name: str) -> Floats:
        """Return one of the logs, or their depths or times."""
        return self.logs.variables[name].values

    def in_time(self, step: float) -> xr.Dataset:
        """Return the six properties, `vp`, `depth` and `ps_time` every `step` seconds of PP time."""
        event_time, vp, vs, rho = (self.curve(name) for name in ("time", "vp", "vs", "rho"))
        time = regular_axis(event_time[0], event_time[-1], step)
        curves = elastic_properties(vp * rho, vs * rho, rho) | {"vp": vp}
        sampled = {name: window_mean(values, event_time, time, step) for name, values in curves.items()}
        sampled |= {name: np.interp(time, event_time, self.curve(name)) for name in ("depth", "ps_time")}
        return xr.Dataset(
            {name: labelled(name, "time", values) for name, values in sampled.items()}, axis("time", time)
        )


def make_earth(
    well: Well, backus_length: float = 3.0, top_time: float | None = None, top_ps_time: float | None = None
) -> Earth:
    """Average a vertical well's logs and hang them in time.

    Parameters
    ----------
    backus_length
        In m. Raw logs give post-critical spikes at thin hard beds that no seismic wave sees.
    top_time, top_ps_time
        The PP and PS times of the first sample, in s. By default they are the overburden's.
    """
    logs = backus(well.logs, backus_length)
    overburden = assumed_overburden(logs) if well.overburden is None else well.overburden
    pp_above, ps_above = (float(times[-1]) for times in vertical_times(overburden))
    if top_time is None:
        top_time = pp_above
    if top_ps_time is None:
        top_ps_time = top_time * (ps_above / pp_above if pp_above else 1.0)
    time, ps_time = vertical_times(logs)
    time, ps_time = time + top_time, ps_time + top_ps_time
    logs = logs.assign(time=labelled("time", "depth", time), ps_time=labelled("ps_time", "depth", ps_time))
    target = None if well.target is None else float(np.interp(well.target, logs["depth"].values, time))
    return Earth(logs, overburden, target)


def vertical_times(logs: xr.Dataset) -> tuple[Floats, Floats]:
    """Return the PP and PS times, in s, from the first sample down and back, by summing slowness."""
    depth = logs["depth"].values
    p_time, s_time = (running_integral(1 / logs[name].values, depth) for name in ("vp", "vs"))
    return 2 * p_time, p_time + s_time


def assumed_overburden(logs: xr.Dataset) -> xr.Dataset:
    """Return rock whose Vp rises evenly from 1800 m/s to that of the logs' first 30 m, at their Vp/Vs."""
    depth = logs["depth"].values
    vp, vs, rho = (
        float(np.median(logs[name].values[depth <= depth[0] + 30])) for name in ("vp", "vs", "rho")
    )
    profile = np.linspace(min(_SURFACE_VP, vp), vp, _OVERBURDEN_LAYERS)
    depths = np.linspace(min(0.0, depth[0]), depth[0], _OVERBURDEN_LAYERS)
    return make_logs(depths, profile, profile * vs / vp, rho * (profile / vp) ** 0.25)
