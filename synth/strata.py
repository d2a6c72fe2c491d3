"""Made-up logs from a list of beds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.well import make_logs
from .traces import convolve

LOG_STEP = 0.2  # m


class Rock(NamedTuple):
    """Vp in m/s, Vp/Vs, density in kg/m³, and the relative spread of Vp in its fine layering."""

    vp: float
    vp_vs: float
    rho: float
    layering: float = 0.0


class Bed(NamedTuple):
    """Rock from a depth, in m, down to the next bed."""

    top: float
    rock: Rock


def layered_logs(beds: Sequence[Bed], base: float, seed: int) -> xr.Dataset:
    """Return logs through the beds, with random fine layering.

    Within a bed, faster layers are denser and have a lower Vp/Vs, as in clastic rock, and each
    property also varies on its own.
    """
    depth = np.linspace(beds[0].top, base, round((base - beds[0].top) / LOG_STEP) + 1)
    which = np.searchsorted([bed.top for bed in beds], depth + 1e-6) - 1
    rocks = np.array([bed.rock for bed in beds])[which]
    return make_logs(depth, *laminate(rocks, fine_layering(np.random.default_rng(seed), depth.size)))


def laminate(rocks: Floats, layering: Floats) -> tuple[Floats, Floats, Floats]:
    """Return Vp, Vs and density from each sample's `Rock` values (samples, 4) and `fine_layering`."""
    vp, vp_vs, rho, spread = rocks.T
    stiffness, clay, porosity = layering * spread
    vp = vp * np.exp(stiffness)
    vp_vs = vp_vs * np.exp(0.7 * clay - 0.5 * stiffness)
    return vp, vp / vp_vs, rho * np.exp(0.25 * (stiffness + porosity))


def fine_layering(random: np.random.Generator, count: int) -> Floats:
    """Return three independent series of unit variance, correlated over 0.6 m and over 5 m."""
    lags = np.arange(0, 30, LOG_STEP)
    kernels = [np.exp(-lags / length) for length in (0.6, 5.0)]
    series = [
        convolve(random.standard_normal((3, count + lags.size - 1)), kernel / np.linalg.norm(kernel))
        for kernel in kernels
    ]
    return (series[0] + series[1]) / np.sqrt(2)


def graded_overburden(depth: float, surface: Rock, base: Rock) -> xr.Dataset:
    """Return rock that changes evenly from the surface down to `depth`, in m."""
    vp, vp_vs, rho, _ = np.linspace(surface, base, 40).T
    return make_logs(np.linspace(0, depth, vp.size), vp, vp / vp_vs, rho)
