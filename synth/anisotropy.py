"""Shales with a vertical axis of symmetry (VTI), and their exact reflection coefficients.

The tests compare them with Zoeppritz's, with the approximations of Rüger (2002) at weak contrast, and with the
balance of energy. With full-wave modelling, the multiples, conversions, transmission loss and paths for Q are those
of the isotropic earth.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..geodata.arrays import Complexes, Floats
from ..geodata.errors import InputError
from .earth import Earth

_CLEAN_AND_PURE = (5, 95)  # percentiles of the shale indicator
# The two components of a P wave, then those of an S wave: the columns of a 2 × 2 matrix.
_Pair = tuple[Complexes, Complexes]
_Matrix = tuple[_Pair, _Pair]


class VtiMedium(NamedTuple):
    """Vertical velocities in m/s, density in kg/m³, and Thomsen's δ and ε: numbers or arrays."""

    vp: Floats | float
    vs: Floats | float
    rho: Floats | float
    delta: Floats | float
    epsilon: Floats | float

    def stiffnesses(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return c₁₁, c₁₃, c₃₃ and c₅₅ over density. c₁₃ is NaN where no stiffness gives that δ."""
        a33, a55 = np.square(self.vp), np.square(self.vs)
        with np.errstate(invalid="ignore"):
            a13 = np.sqrt((a33 - a55) * (a33 - a55 + 2 * self.delta * a33)) - a55
        return a33 * (1 + 2 * self.epsilon), a13, a33, a55


def shale_indicator(logs: xr.Dataset) -> Floats:
    """Return the curve that rises with the share of shale: the logs' own `shale`, or else Vp/Vs."""
    return logs["shale"].values if "shale" in logs else logs["vp"].values / logs["vs"].values


def shale_fraction(logs: xr.Dataset) -> Floats:
    """Return a share that runs from 0 to 1 between the 5th and 95th percentiles of the shale indicator."""
    indicator = shale_indicator(logs)
    clean, pure = np.percentile(indicator, _CLEAN_AND_PURE)
    if not pure - clean > 1e-9 * abs(pure):
        raise InputError(
            f"physics.delta and physics.epsilon act in shale, but {'well.shale' if 'shale' in logs else 'Vp/Vs'} "
            "is constant over nine tenths of the logs. Name a curve that rises in shale with well.shale."
        )
    return np.clip((indicator - clean) / (pure - clean), 0, 1)


def with_anisotropy(earth: Earth, delta: float, epsilon: float) -> Earth:
    """Return the earth with curves `delta` and `epsilon`: those of pure shale times the shale fraction."""
    if not (delta or epsilon):
        return earth
    share = shale_fraction(earth.logs)
    rock = VtiMedium(earth.curve("vp"), earth.curve("vs"), earth.curve("rho"), delta * share, epsilon * share)
    a11, a13, a33, a55 = rock.stiffnesses()
    if (unstable := ~((a13**2 < a11 * a33) & (a11 > a55))).any():
        raise InputError(
            f"physics.delta={delta:g} with physics.epsilon={epsilon:g} gives stiffnesses that no rock has, first "
            f"at {earth.curve('depth')[unstable][0]:.0f} m. Bring both nearer to 0, or delta nearer to epsilon."
        )
    curves = {name: ("depth", getattr(rock, name), {"units": "1"}) for name in ("delta", "epsilon")}
    return replace(earth, logs=earth.logs.assign(curves))


def vti_coefficients(upper: VtiMedium, lower: VtiMedium, angle: Floats) -> tuple[Complexes, Complexes]:
    """Return the exact PP and PS reflection coefficients, in the conventions of `zoeppritz`.

    `angle` is the incident P wave's phase angle, in degrees.
    """
    return vti_scattering(upper, lower, angle)[0]


def vti_scattering(upper: VtiMedium, lower: VtiMedium, angle: Floats) -> tuple[_Pair, _Pair]:
    """Return the displacements of the reflected P and S waves, and of the transmitted ones.

    Mirroring a wave in the interface keeps (uₓ, σzz) and reverses (uz, σxz). With those as the columns of X
    and Y, welded contact is X₁ (i + r) = X₂ t and Y₁ (i − r) = Y₂ t.
    """
    p = np.sin(np.radians(angle)) / phase_velocity(upper, angle)
    (x1, y1), (x2, y2) = _downgoing_waves(upper, p), _downgoing_waves(lower, p)
    even, odd = ([_solve(above, wave) for wave in below] for above, below in ((x1, x2), (y1, y2)))
    from_p, from_s = ((a[0] + b[0], a[1] + b[1]) for a, b in zip(even, odd, strict=True))
    two = np.full_like(from_p[0], 2)
    tp, ts = _solve((from_p, from_s), (two, 0 * two))
    return (even[0][0] * tp + even[1][0] * ts - 1, even[0][1] * tp + even[1][1] * ts), (tp, ts)


def phase_velocity(medium: VtiMedium, angle: Floats) -> Floats:
    """Return the P wave's exact phase velocity, in m/s, at an angle from the vertical in degrees."""
    a11, a13, a33, a55 = medium.stiffnesses()
    sin2 = np.sin(np.radians(angle)) ** 2
    cos2 = 1 - sin2
    root = np.sqrt(((a11 - a55) * sin2 - (a33 - a55) * cos2) ** 2 + 4 * (a13 + a55) ** 2 * sin2 * cos2)
    return np.sqrt((a11 * sin2 + a33 * cos2 + a55 + root) / 2)


def _downgoing_waves(medium: VtiMedium, p: Floats) -> tuple[_Matrix, _Matrix]:
    """Return (uₓ, σzz) and (uz, σxz) of P and S waves of unit displacement at a horizontal slowness."""
    a11, a13, a33, a55 = medium.stiffnesses()
    along, across = a11 * p**2 - 1, a55 * p**2 - 1
    # The Christoffel equation is a quadratic in the square of the vertical slowness.
    middle = a33 * along + a55 * across - ((a13 + a55) * p) ** 2
    root = np.sqrt(middle**2 - 4 * a33 * a55 * along * across + 0j)
    even, odd = [], []
    for sign in (-1, 1):
        q = np.sqrt((sign * root - middle) / (2 * a33 * a55))
        q = np.where(np.imag(q) < 0, -q, q)
        # Each row of that equation gives the polarisation, and vanishes at some angle. Their sum does not.
        coupling = (a13 + a55) * p * q
        ux, uz = coupling + sign * (across + a33 * q**2), -sign * coupling - (along + a55 * q**2)
        length = np.sqrt(abs(ux) ** 2 + abs(uz) ** 2)
        ux, uz = ux / length, uz / length
        normal, shear = medium.rho * (a13 * p * ux + a33 * q * uz), medium.rho * a55 * (q * ux + p * uz)
        # Where the S slowness surface is concave, a wave whose phase moves down can carry energy up.
        down = np.where((np.imag(q) == 0) & ((shear * ux + normal * uz).real < 0), -1, 1)
        even.append((ux, normal))
        odd.append((down * uz, down * shear))
    return (even[0], even[1]), (odd[0], odd[1])


def _solve(columns: _Matrix, right: _Pair) -> _Pair:
    """Solve many 2 × 2 systems by Cramer's rule."""
    (a, c), (b, d) = columns
    determinant = a * d - b * c
    return (d * right[0] - b * right[1]) / determinant, (a * right[1] - c * right[0]) / determinant
