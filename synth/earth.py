"""The true earth: averaged logs with their traveltimes and overburden."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, regular_axis, running_integral
from ..geodata.checks import as_axis, check_number, check_rock, check_seconds, check_step, check_type, warn
from ..geodata.errors import InputError, suggest
from ..geodata.estimate import elastic_properties
from ..geodata.units import axis, labelled
from ..geodata.well import Well, make_logs
from .averaging import backus, window_mean

_SURFACE_VP = 1800.0  # m/s
_OVERBURDEN_LAYERS = 40
_FEWEST_LAYERS = 20


@dataclass(frozen=True, repr=False)
class Earth:
    """Averaged logs with their vertical traveltimes. `make_earth` builds one from a well.

    Gathers are modelled from it, and estimates are scored against it. No backend sees it.

    Parameters
    ----------
    logs : xarray.Dataset
        `vp`, `vs` (m/s), `rho` (kg/m³), and the two-way PP `time` and `ps_time` (s), on vertical `depth` (m).
    overburden : xarray.Dataset
        `vp`, `vs` and `rho` on `depth`, from the surface to the top of the logs.
    target_time : float, optional
        The PP time, in s, of the well's target.
    notes : tuple of str
        How the well's deviation survey and checkshot were read.
    layer_count : int
        The number of layers, if it is a layered model's.

    Raises
    ------
    InputError
        If a curve is missing, or the times do not rise or are not in seconds.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import make_earth
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> make_earth(well, top_time=1.0, top_ps_time=1.5)
    <Earth: 802 samples, 900 to 1100 m, PP 1.000 to 1.147 s, PS 1.500 to 1.727 s>
    """

    logs: xr.Dataset
    overburden: xr.Dataset
    target_time: float | None = None
    notes: tuple[str, ...] = ()
    layer_count: int = 0

    def __post_init__(self) -> None:
        for name in ("logs", "overburden"):
            check_type(name, getattr(self, name), xr.Dataset, "Call make_earth(well).")
        check_rock("The earth", self.curve("vp"), self.curve("vs"), self.curve("rho"))
        for name in ("time", "ps_time"):
            check_seconds(name, as_axis(name, self.curve(name)))

    def __repr__(self) -> str:
        z, pp, ps = (self.curve(name) for name in ("depth", "time", "ps_time"))
        times = f"PP {pp[0]:.3f} to {pp[-1]:.3f} s, PS {ps[0]:.3f} to {ps[-1]:.3f} s"
        return f"<Earth: {z.size} samples, {z[0]:g} to {z[-1]:g} m, {times}>"

    @property
    def has_statistics(self) -> bool:
        """Whether rock trends can be measured on it: it is a log, or has at least 20 layers."""
        return not 0 < self.layer_count < _FEWEST_LAYERS

    def curve(self, name: str) -> Floats:
        """Return one curve as an array.

        Parameters
        ----------
        name : str
            `vp`, `vs`, `rho`, `depth`, `time` or `ps_time`.

        Returns
        -------
        ndarray
            Its value, in SI, at each depth.
        """
        if name not in self.logs.variables:
            raise InputError(
                f"The earth has no curve {name!r}. {suggest(name, map(str, self.logs.variables))}"
            )
        return self.logs.variables[name].values

    def in_time(self, step: float) -> xr.Dataset:
        """Return the elastic properties in regular PP time, each averaged over one sample interval.

        Parameters
        ----------
        step : float
            The sample interval, in s. The times are its whole multiples within the logs.

        Returns
        -------
        xarray.Dataset
            `vp_vs`, `zp`, `zs`, `rho`, `lambda_rho`, `lambda_mu`, `vp`, `depth` and `ps_time`, in SI.

        Raises
        ------
        InputError
            If the step is not in seconds, or leaves fewer than two samples.
        """
        check_step(step)
        event_time, vp, vs, rho = (self.curve(name) for name in ("time", "vp", "vs", "rho"))
        time = regular_axis(event_time[0], event_time[-1], step)
        if time.size < 2:
            raise InputError(
                f"The logs are too short for a step of {step:g} s. Lower it, or use longer logs."
            )
        curves = elastic_properties(vp * rho, vs * rho, rho) | {"vp": vp}
        sampled = {name: window_mean(values, event_time, time, step) for name, values in curves.items()}
        sampled |= {name: np.interp(time, event_time, self.curve(name)) for name in ("depth", "ps_time")}
        return xr.Dataset(
            {name: labelled(name, "time", values) for name, values in sampled.items()}, axis("time", time)
        )


def make_earth(
    well: Well, backus_length: float = 3.0, top_time: float | None = None, top_ps_time: float | None = None
) -> Earth:
    """Backus-average a vertical well's logs, and give them PP and PS times.

    The times sum slowness: T_PP = ∫ 2/Vp dz and T_PS = ∫ (1/Vp + 1/Vs) dz. Unless the well has an overburden,
    Vp above the logs is assumed to rise linearly from 1800 m/s at the surface, at the Vp/Vs of their top. That
    is only a guess: to match recorded gathers, give the top times.

    Parameters
    ----------
    well : Well
        From `make_well`, `make_layers` or `read_well`. Its depths are taken as vertical.
    backus_length : float
        The averaging window, in m. Raw logs give post-critical spikes at thin hard beds, which no seismic
        wave resolves. A layered model is not averaged.
    top_time, top_ps_time : float, optional
        The PP and PS times of the first sample, in s. By default the PP time is the overburden's, and the PS
        time is in the overburden's ratio to it.

    Returns
    -------
    Earth

    Raises
    ------
    InputError
        If `well` is not a `Well`, the length is negative, or a time is not in seconds.

    Warns
    -----
    InputWarning
        If PS arrives before PP, or the window is longer than the logs.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import make_earth
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> make_earth(well).curve("time")[[0, -1]].round(3)
    array([0.72 , 0.867])
    """
    check_type("well", well, Well, "Call make_well(depth, vp, vs, rho) or read_well(path).")
    for name, value in (("top_time", top_time), ("top_ps_time", top_ps_time)):
        check_number(name, value or 0, -40, 40, "(in seconds)")
    logs = backus(well.logs, 0 if well.layers else backus_length)
    overburden = assumed_overburden(logs) if well.overburden is None else well.overburden
    pp_above, ps_above = (float(times[-1]) for times in vertical_times(overburden))
    if top_time is None:
        top_time = pp_above
    if top_ps_time is None:
        top_ps_time = top_time * (ps_above / pp_above if pp_above else 1.0)
    elif top_ps_time < top_time:
        warn(
            f"top_ps_time is less than top_time, {top_time:g} s, but PS arrives after PP. Check their order."
        )
    time, ps_time = vertical_times(logs)
    time, ps_time = time + top_time, ps_time + top_ps_time
    target = None if well.target is None else float(np.interp(well.target, logs["depth"].values, time))
    return Earth(with_times(logs, time, ps_time), overburden, target, layer_count=len(well.layers))


def with_times(logs: xr.Dataset, time: Floats, ps_time: Floats) -> xr.Dataset:
    """Return logs with the vertical PP and PS time of each sample, in s."""
    return logs.assign(time=labelled("time", "depth", time), ps_time=labelled("ps_time", "depth", ps_time))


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


def depth_of_time(time: float, vp: Floats) -> Floats:
    """Return the depth, in m, of a PP time at which Vp is `vp`, under the assumed overburden."""
    rise = np.maximum(vp / _SURFACE_VP - 1, 1e-9)
    return time / 2 * np.minimum(_SURFACE_VP, vp) * rise / np.log1p(rise)


def measured_depths(earth: Earth, time: Floats) -> Floats:
    """Return the depth along the well, in m, at some PP times."""
    return np.interp(time, earth.curve("time"), earth.logs.get("measured_depth", earth.logs["depth"]).values)
