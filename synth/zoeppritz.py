"""Exact plane-wave reflection coefficients for an incident P wave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Complexes, Floats
from ..geodata.checks import as_floats, check_broadcast, check_type, checked_angle, warn
from ..geodata.errors import InputError


class Medium(NamedTuple):
    """An isotropic elastic solid, or many of them: numbers, or arrays that broadcast.

    The values are checked when `zoeppritz` uses them.

    Parameters
    ----------
    vp, vs : float or array_like
        P and S velocity, in m/s. For a fluid, give a very small `vs`, such as 0.001.
    rho : float or array_like
        Density, in kg/m³.

    Examples
    --------
    >>> from avobench.synth import Medium
    >>> Medium(3000, 1500, 2300)
    Medium(vp=3000, vs=1500, rho=2300)
    """

    vp: Floats | float
    vs: Floats | float
    rho: Floats | float


def interfaces(vp: Floats, vs: Floats, rho: Floats) -> tuple[Medium, Medium]:
    """Return the media above and below each interface of a stack of layers."""
    return Medium(vp[:-1], vs[:-1], rho[:-1]), Medium(vp[1:], vs[1:], rho[1:])


def zoeppritz(upper: Medium, lower: Medium, angle: ArrayLike) -> tuple[Complexes, Complexes]:
    """Return the exact PP and PS reflection coefficients of a plane P wave at a welded interface.

    They are ratios of displacement, from Aki and Richards' closed form of the Zoeppritz equations. At normal
    incidence Rpp = (Z₂ − Z₁) / (Z₂ + Z₁), with Z = ρ Vp, and Rps = 0. Polarity is theirs, and so is the time
    dependence exp(−iωt): past a critical angle the vertical slowness is positive imaginary, and the
    coefficients are complex. Near that angle, plane waves are a poor model of a point source.

    Parameters
    ----------
    upper, lower : Medium
        The rock above and below. Only ratios matter, so both must be in the same units.
    angle : float or array_like
        The P wave's incidence angle, in degrees up to 90. It broadcasts against the media: shape
        (angles, 1) with arrays of interfaces gives (angles, interfaces).

    Returns
    -------
    rpp, rps : complex ndarray

    Raises
    ------
    InputError
        If a value is not finite and positive, Vp and Vs are swapped, or the shapes do not broadcast.

    Warns
    -----
    InputWarning
        If the angles look like radians, or the two media seem to be in different units.

    Examples
    --------
    >>> from avobench.synth import Medium, zoeppritz
    >>> rpp, rps = zoeppritz(Medium(2000, 1000, 2000), Medium(4000, 2200, 2400), [0, 40])
    >>> abs(rpp).round(3), abs(rps).round(3)
    (array([0.412, 0.375]), array([0.   , 0.826]))
    """
    upper, lower, angle = _checked_solid("upper", upper), _checked_solid("lower", lower), checked_angle(angle)
    check_broadcast(angle, *upper, *lower)
    if any(not 0.01 < np.mean(upper[index]) / np.mean(lower[index]) < 100 for index in (0, 2)):
        warn("The two media differ a hundredfold in vp or rho. Give both in m/s and kg/m³.")
    return exact_coefficients(upper, lower, angle)


def exact_coefficients(upper: Medium, lower: Medium, angle: Floats) -> tuple[Complexes, Complexes]:
    """Compute `zoeppritz` for arrays that are already checked."""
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


def _checked_solid(name: str, medium: Medium) -> Medium:
    check_type(name, medium, Medium, "Call Medium(vp, vs, rho).")
    vp, vs, rho = (as_floats(f"{name}.{key}", values) for key, values in medium._asdict().items())
    if min(vp.min(), vs.min(), rho.min()) <= 0:
        raise InputError("zoeppritz needs two solids, with positive values. For a fluid, give vs=0.001 m/s.")
    if vs.mean() >= vp.mean():
        raise InputError(f"{name}.vs is not below {name}.vp. Check the order (vp, vs, rho), and the units.")
    return Medium(vp, vs, rho)


def _vertical_slowness(velocity: Floats | float, p2: Floats) -> Floats | Complexes:
    square = 1 / velocity**2 - p2
    # Real arithmetic is several times faster, and serves until some wave is evanescent.
    return np.sqrt(square + 0j) if np.any(square < 0) else np.sqrt(square)
