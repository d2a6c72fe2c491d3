"""Exact plane-wave reflection coefficients for an incident P wave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Complexes, Floats
from ..geodata.errors import InputError


class Medium(NamedTuple):
    """Velocities, in m/s, and density, in kg/m³: numbers, or arrays that broadcast."""

    vp: Floats | float
    vs: Floats | float
    rho: Floats | float


def interfaces(vp: Floats, vs: Floats, rho: Floats) -> tuple[Medium, Medium]:
    """Return the media above and below each interface of a stack of layers."""
    return Medium(vp[:-1], vs[:-1], rho[:-1]), Medium(vp[1:], vs[1:], rho[1:])


def zoeppritz(upper: Medium, lower: Medium, angle: ArrayLike) -> tuple[Complexes, Complexes]:
    """Return the exact PP and PS reflection coefficients, in Aki and Richards' closed form.

    Polarity is theirs, and so is the time dependence exp(−iωt): past a critical angle the vertical
    slowness is positive imaginary. `angle` is the P wave's incidence in degrees, and broadcasts
    against the media: shape (angles, 1) gives (angles, interfaces).
    """
    upper, lower = _solid(upper), _solid(lower)
    p = np.sin(np.radians(angle)) / upper.vp
    p2 = p * p
    qa1, qb1, qa2, qb2 = (_vertical_slowness(v, p2) for v in (upper.vp, upper.vs, lower.vp, lower.vs))
    d = 2 * (lower.rho * lower.vs**2 - upper.rho * upper.vs**2)
    b = lower.rho - d * p2
    c = upper.rho + d * p2
    a = b - upper.rho
    f = b * qb1 + c * qb2
    h = (a - d * qa2 * qb1) * p2
    cross = d * qa1 * qb2
    determinant = (b * qa1 + c * qa2) * f + (a - cross) * h
    rpp = ((b * qa1 - c * qa2) * f - (a + cross) * h) / determinant
    rps = -2 * qa1 * (a * b + c * d * qa2 * qb2) * p * (upper.vp / upper.vs) / determinant
    return np.asarray(rpp, dtype=complex), np.asarray(rps, dtype=complex)


def _solid(medium: Medium) -> Medium:
    if np.any(np.asarray(medium.vs) <= 0):
        raise InputError("zoeppritz needs two solids. For a fluid, give a very small vs, such as 0.001 m/s.")
    return Medium(*(np.asarray(values) for values in medium))


def _vertical_slowness(velocity: Floats | float, p2: Floats) -> Floats | Complexes:
    square = 1 / velocity**2 - p2
    # Real arithmetic is several times faster, and serves until some wave is evanescent.
    return np.sqrt(square + 0j) if np.any(square < 0) else np.sqrt(square)
