"""Rock above and below an interval, so that it lies inside an earth and not between quiet half-spaces.

- The real log continues the interval as far as the log is unbroken. Beyond that the rock is seeded: Gaussian, with
  the spectra and cross-spectra of the interval's beds in ln Vp, ln Vp/Vs and ln ρ, about the level of the log's
  last 60 m or so. Each sample mixes all of the interval's at random, so it is no copy or mirror. It has no trend,
  and no sharp beds.
- The background, the time map and the estimate cover all of it. Only the reference knows the scored windows.
- At least 150 ms more rock reflects beyond each end, so the ends of the traces hold reflections.
- The SNR is measured on the scored interval, and `trends=well` are the interval's.
- The overburden is the assumed one, with a Vp/Vs drawn from 2 to 2.6. It sets the times, unless `well.top_time_ms`,
  `well.top_ps_time_ms` or a checkshot gives those of the interval.
- The seeded rock, the noise and the errors follow from `seed` and the well's name, so no two wells share them.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy.ndimage import gaussian_filter1d

from ..geodata.arrays import Floats
from ..geodata.units import axis, labelled
from ..geodata.well import make_logs
from .anisotropy import shale_indicator
from .earth import Earth, assumed_overburden, vertical_times, with_times
from .traces import convolve

TREND_LENGTH = 60.0  # m: the standard deviation of the window that separates a log's trend from its beds
_JOIN_LENGTH = 3.0  # m over which seeded rock forgets the log's last sample
LEAST_VP_VS = 1.45
_SHALLOWEST = 100.0  # m
# Drawn, and not the log's, or the ratio of the PS to the PP start time would give away the rock's Vp/Vs.
_OVERBURDEN_VP_VS = (2.0, 2.6)


@dataclass(frozen=True)
class Surround:
    """The logs `above` and `below` an interval, on its own depths, and the Vp/Vs of the overburden.

    `logged` holds the depths, in m, between which the rock is the real log's.
    """

    above: xr.Dataset
    below: xr.Dataset
    overburden_vp_vs: float
    logged: tuple[float, float]

    @classmethod
    def of(
        cls, interval: xr.Dataset, real: xr.Dataset, duration: float, random: np.random.Generator
    ) -> "Surround":
        """Return `duration` s of PP time to each side of an interval: the `real` logs, and then seeded rock."""
        depth = interval["depth"].values
        ratio = float(random.uniform(*_OVERBURDEN_VP_VS))
        above, below = (
            _beyond(interval, real, duration, direction, stream)
            for direction, stream in zip((-1, 1), random.spawn(2), strict=True)
        )
        top = min(max(real["depth"].values[0], above["depth"].values[0]), depth[0])
        base = max(min(real["depth"].values[-1], below["depth"].values[-1]), depth[-1])
        return cls(above, below, ratio, (float(top), float(base)))

    @property
    def lowering(self) -> float:
        """How far the interval must move down, in m, to leave room for the rock above."""
        return float(max(0, np.ceil(_SHALLOWEST - self.above["depth"].values[0])))

    def around(self, earth: Earth, keep_times: bool) -> Earth:
        """Return an interval's earth with this rock above and below it, under an assumed overburden.

        The interval starts at its own times with `keep_times`, and otherwise at those of the rock above it.
        """
        depth, parts = earth.curve("depth"), [self.above, earth.logs, self.below]
        names = ["vp", "vs", "rho"]
        if "shale" in earth.logs:
            parts = [part.assign(shale=("depth", shale_indicator(part), {"units": "1"})) for part in parts]
            names.append("shale")
        logs = xr.concat([part[names] for part in parts], "depth")
        own = np.clip(logs["depth"].values, depth[0], depth[-1])
        measured = earth.logs.get("measured_depth", earth.logs["depth"]).values
        measured = np.interp(own, depth, measured) + logs["depth"].values - own
        # Within the interval the times are the earth's own, which may follow a checkshot.
        time, ps_time = (
            sonic - np.interp(own, logs["depth"].values, sonic) + np.interp(own, depth, earth.curve(name))
            for sonic, name in zip(vertical_times(logs), ("time", "ps_time"), strict=True)
        )
        logs = logs.assign(measured_depth=labelled("depth", "depth", measured))
        logs = logs.assign_coords(axis("depth", logs["depth"].values + self.lowering))
        overburden = assumed_overburden(logs)
        overburden["vs"].values[:] = overburden["vp"].values / self.overburden_vp_vs
        pp_above, ps_above = (float(times[-1]) for times in vertical_times(overburden))
        pp_delay, ps_delay = (0.0, 0.0) if keep_times else (pp_above - time[0], ps_above - ps_time[0])
        target = None if earth.target_time is None else earth.target_time + pp_delay
        logs = with_times(logs, time + pp_delay, ps_time + ps_delay)
        return replace(earth, logs=logs, overburden=overburden, target_time=target)


def _beyond(
    interval: xr.Dataset, real: xr.Dataset, duration: float, direction: int, random: np.random.Generator
) -> xr.Dataset:
    """Return the logs for a PP time above (`direction` −1) or below (1) an interval."""
    end = float(interval["depth"].values[::direction][-1])
    step = float(np.median(np.diff(interval["depth"].values)))
    outside = real.isel(depth=direction * (real["depth"].values - end) > step / 4)
    # From here on, distance runs away from the interval, and is 0 at its end.
    parts = [part.isel(depth=slice(None, None, direction)) for part in (interval, outside)]
    distance = np.concatenate([direction * (part["depth"].values - end) for part in parts])
    curves = np.hstack([log_curves(part, "shale" in interval) for part in parts])

    beds = on_regular_depths(distance[distance <= 0], curves[:, distance <= 0], step)
    beds -= gaussian_filter1d(beds, TREND_LENGTH / step)
    level = gaussian_filter1d(on_regular_depths(distance, curves, step), TREND_LENGTH / step)[:, -1:]
    fastest = np.exp(max(level[0, 0] + np.abs(beds[0]).max(), curves[0, -1]))
    further = step * np.arange(1, int(duration * fastest / 2 / step) + 3)
    seeded = level + curves_like(beds, further.size, random)
    seeded += (curves[:, -1:] - seeded[:, :1]) * np.exp(-further / _JOIN_LENGTH)
    seeded[1] = np.maximum(seeded[1], min(np.log(LEAST_VP_VS), curves[1].min()))

    curves = np.hstack([curves, seeded])[:, np.count_nonzero(distance <= 0) :]
    distance = np.append(distance[distance > 0], distance[-1] + further)
    elapsed = np.cumsum(2 * np.diff(distance, prepend=0) * np.exp(-curves[0]))
    kept = np.arange(min(np.searchsorted(elapsed, duration) + 2, distance.size))[::direction]
    vp, vp_vs, rho = np.exp(curves[:3, kept])
    shale = curves[3, kept] if len(curves) > 3 else None
    return make_logs(end + direction * distance[kept], vp, vp / vp_vs, rho, shale)


def log_curves(logs: xr.Dataset, with_shale: bool) -> Floats:
    """Return ln Vp, ln Vp/Vs and ln ρ, and then any shale curve."""
    vp, vs, rho = (logs[name].values for name in ("vp", "vs", "rho"))
    return np.vstack([np.log([vp, vp / vs, rho]), *([logs["shale"].values] if with_shale else [])])


def on_regular_depths(distance: Floats, curves: Floats, step: float) -> Floats:
    """Return some curves at even steps of distance."""
    regular = np.arange(distance[0], distance[-1] + step / 2, step)
    return np.stack([np.interp(regular, distance, curve) for curve in curves])


def curves_like(beds: Floats, count: int, random: np.random.Generator) -> Floats:
    """Return Gaussian curves with the spectra and cross-spectra of some, and within their range.

    White noise is filtered by the curves themselves, so that every sample mixes all of theirs at random.
    """
    size = beds.shape[1]
    noise = random.standard_normal(count + size - 1) / np.sqrt(size)
    limit = np.abs(beds).max(axis=1, keepdims=True)
    return np.stack([convolve(noise, curve) for curve in beds]).clip(-limit, limit)
