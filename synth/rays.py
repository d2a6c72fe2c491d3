"""PP and PS rays through flat layers, for all offsets and reflectors at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Integers
from ..geodata.gather import Mode

_FAN_RAYS = 256


@dataclass(frozen=True)
class Layers:
    """Flat layers from the surface down: the depth of each one's `base` in m, and its velocities in m/s."""

    base: Floats
    vp: Floats
    vs: Floats

    @property
    def middle(self) -> Floats:
        """The depth halfway through each layer."""
        return self.base - np.diff(self.base, prepend=0) / 2

    @classmethod
    def below(
        cls, overburden: xr.Dataset | None, base: Floats, vp: Floats, vs: Floats, top: float
    ) -> "Layers":
        """Return layers that start at depth `top`, with the overburden's above them.

        With no overburden, the first layer reaches the surface.
        """
        if overburden is None or top <= 0:
            return cls(base, vp, vs)
        depth = overburden.variables["depth"].values
        edges = np.concatenate([[0], depth[(depth > 0) & (depth < top)], [top]])
        middles = (edges[1:] + edges[:-1]) / 2
        above = [np.interp(middles, depth, overburden.variables[name].values) for name in ("vp", "vs")]
        return cls(np.r_[edges[1:], base], np.r_[above[0], vp], np.r_[above[1], vs])


class Rays(NamedTuple):
    """Traveltime, in s, and P incidence angle, in degrees, by (trace, reflector); NaN above the receiver."""

    time: Floats
    incidence: Floats


def trace_rays(
    layers: Layers,
    mode: Mode,
    offsets: Floats,
    receiver_depths: Floats | None = None,
    last: int | None = None,
) -> Rays:
    """Return the rays from a source at the surface to each receiver, reflected at the bases of the `last` layers.

    A fan of rays is shot once, and summed down through the layers. Each offset is then found between
    two of them by cubic interpolation, so the cost is proportional to the number of layers.
    """
    count = layers.base.size
    reflectors = np.arange(count - (last or count), count)
    fan = np.sin(np.linspace(0, np.pi / 2, _FAN_RAYS)) / layers.vp[0]
    edges = np.maximum(np.r_[0, layers.base], 0)
    down = _shoot(fan, np.diff(edges), layers.vp)
    up = down if mode == "pp" else _shoot(fan, np.diff(edges), layers.vs)

    depths = np.zeros(offsets.size) if receiver_depths is None else receiver_depths
    layer = np.clip(np.searchsorted(edges, depths, side="right") - 1, 0, count - 1)
    share = (depths - edges[layer]) / np.maximum(np.diff(edges)[layer], 1e-12)
    above_receiver = [table[:, layer] * (1 - share) + table[:, layer + 1] * share for table in up]
    traces = np.arange(offsets.size)[:, None]

    def total(ray: Integers, quantity: int) -> Floats:
        to_surface = down[quantity][ray, reflectors + 1] + up[quantity][ray, reflectors + 1]
        return to_surface - above_receiver[quantity][ray, traces]

    limit = 1 / np.maximum.accumulate(layers.vp)[reflectors]
    widest = np.searchsorted(fan, limit * (1 - 1e-9)) - 1
    offset = np.abs(offsets)[:, None]
    near = np.zeros((offsets.size, reflectors.size), dtype=int)
    for stride in 2 ** np.arange(_FAN_RAYS.bit_length() - 1)[::-1]:
        trial = np.minimum(near + stride, widest)
        near = np.where(total(trial, 0) <= offset, trial, near)
    far = np.minimum(near + 1, widest)

    with np.errstate(divide="ignore", invalid="ignore"):
        start, width = total(near, 0), total(far, 0) - total(near, 0)
        u = (offset - start) / width
        slopes = width / total(near, 1), width / total(far, 1)
        slowness, mean = _hermite(u, fan[near], fan[far], *slopes)
        # Past the fan's last ray, the path grazes the fastest layer and the slowness nears that layer's.
        gap, ratio = limit - fan[near], start / offset
        slowness = np.where(far > near, np.clip(slowness, fan[near], fan[far]), limit - gap * ratio**2)
        time = total(near, 2) + (offset - start) * np.where(far > near, mean, limit - gap * ratio)

    hidden = np.where(layers.base[reflectors] > depths[:, None], 0, np.nan)
    sine = np.minimum((slowness + hidden) * layers.vp[reflectors], 1)
    return Rays(time + hidden, np.degrees(np.arcsin(sine)))


def _shoot(fan: Floats, thickness: Floats, velocity: Floats) -> list[Floats]:
    """Return one-way (fan ray, layer boundary) sums from the surface: distance, its slope by slowness, time."""
    sine = np.outer(fan, velocity)
    # A ray that has turned is never looked up below that depth, so its value there need only be finite.
    secant = 1 / np.sqrt(np.maximum(1 - sine**2, 1e-12))
    path = thickness * secant
    steps = (path * sine, path * velocity * secant**2, path / velocity)
    return [np.pad(np.cumsum(step, axis=1), ((0, 0), (1, 0))) for step in steps]


def _hermite(
    u: Floats, first: Floats, last: Floats, first_slope: Floats, last_slope: Floats
) -> tuple[Floats, Floats]:
    """Return the cubic with given ends and slopes on [0, 1] at `u`, and its mean from 0 to `u`."""
    square = 3 * (last - first) - 2 * first_slope - last_slope
    cube = 2 * (first - last) + first_slope + last_slope
    value = first + u * (first_slope + u * (square + u * cube))
    return value, first + u * (first_slope / 2 + u * (square / 3 + u * cube / 4))
