"""The plane-wave response of a stack of elastic layers, by Kennett's recursion.

Amplitudes are scaled so that their squares are fluxes of energy. Polarity is Aki and Richards', and
spectra follow NumPy's `rfft`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geodata.arrays import Complexes, Floats
from ..geodata.checks import check_number, check_type
from .attenuation import excess_slowness
from .zoeppritz import Medium, interfaces

# Near grazing, primaries and multiples each grow without bound and only their sum is finite, so they
# could not be told apart. Rock that would bend the P wave further is crossed at this angle, in degrees.
STEEPEST = 65.0


@dataclass(frozen=True)
class Effects:
    """The wave effects that `full_wave_gather` adds to the primaries.

    Short multiples give back much of what transmission takes, so either alone overstates its effect.

    Parameters
    ----------
    transmission : bool
        Loss at each interface that a wave crosses.
    multiples : bool
        Internal multiples of every order.
    conversions : bool
        Conversions between P and S, beyond the one reflection that makes a PS wave.
    qp, qs : float, optional
        The constant quality factors of P and S waves within the logs. Amplitudes fall as exp(−π f t / Q), with
        Futterman's dispersion about 50 Hz. By default there is no attenuation, and `qs` follows `qp`.

    Raises
    ------
    InputError
        If a switch is not a bool, or a Q is below 1, as when 1/Q is given.

    Examples
    --------
    >>> from avobench.synth import Effects
    >>> Effects(conversions=False, qp=80).q
    (80, 80)
    """

    transmission: bool = True
    multiples: bool = True
    conversions: bool = True
    qp: float | None = None
    qs: float | None = None

    def __post_init__(self) -> None:
        for name in ("transmission", "multiples", "conversions"):
            check_type(name, getattr(self, name), bool | np.bool_)
        for name, q in zip(("qp", "qs"), self.q, strict=True):
            check_number(name, q, 1)

    @property
    def q(self) -> tuple[float, float]:
        """The Q of P and of S waves, infinite in elastic rock."""
        qp = np.inf if self.qp is None else self.qp
        return qp, qp if self.qs is None else self.qs


class LayerStack(NamedTuple):
    """Layers from the top down, in SI. Time starts at the top of the first, and nothing reflects there."""

    thickness: Floats
    vp: Floats
    vs: Floats
    rho: Floats


def subcritical(slowness: Floats, vp: Floats | float) -> Floats:
    """Return the horizontal slowness, in s/m, lowered where the P wave would exceed `STEEPEST` degrees."""
    return np.minimum(slowness, np.sin(np.radians(STEEPEST)) / vp)


def cosines(layers: LayerStack, slowness: Floats) -> tuple[Floats, Floats]:
    """Return the cosines of the P and S waves' angles, by slowness and layer."""
    p = subcritical(slowness[:, None], layers.vp)
    return np.sqrt(1 - (p * layers.vp) ** 2), np.sqrt(1 - (p * layers.vs) ** 2)


def scattering(upper: Medium, lower: Medium, slowness: Floats) -> Floats:
    """Return the 4 by 4 matrices of welded interfaces, below the critical slowness.

    Columns are the arriving waves and rows the leaving ones, both as P and S above, then P and S below.
    """
    above, below = _downgoing(upper, slowness), _downgoing(lower, slowness)
    upgoing = np.array([1, -1, -1, 1])[:, None]
    leaving = np.concatenate([-upgoing * above, below], axis=-1)
    arriving = np.concatenate([above, -upgoing * below], axis=-1)
    return np.linalg.solve(leaving, arriving)


def _downgoing(medium: Medium, p: Floats) -> Floats:
    """Return the displacement (x, z) and traction (xz, zz) of P and S waves of unit flux, as columns."""
    vp, vs, rho, p = np.broadcast_arrays(*medium, p)
    cos_p, cos_s = np.sqrt(1 - (p * vp) ** 2), np.sqrt(1 - (p * vs) ** 2)
    shear, normal = 2 * rho * vs**2 * p, rho * (1 - 2 * (p * vs) ** 2)
    p_wave = np.stack([p * vp, cos_p, shear * cos_p, normal * vp]) / np.sqrt(rho * vp * cos_p)
    s_wave = np.stack([cos_s, -p * vs, normal * vs, -shear * cos_s]) / np.sqrt(rho * vs * cos_s)
    return np.moveaxis(np.stack([p_wave, s_wave]), (0, 1), (-1, -2))


def reflectivity(
    layers: LayerStack, slowness: Floats, frequency: Floats | Complexes, effects: Effects
) -> Complexes:
    """Return the reflection matrix of the stack, by leaving wave, arriving wave, slowness and frequency.

    Waves are P then S, so `[1, 0]` is PS. `frequency` is in Hz; a negative imaginary part damps late times.
    """
    matrices = _interface_matrices(layers, slowness, effects)
    cosine = np.stack(cosines(layers, slowness))
    vertical = layers.thickness / np.stack([layers.vp, layers.vs])[:, None]
    delay = vertical * cosine
    t_star = vertical / cosine / np.array(effects.q)[:, None, None]
    per_delay = -2j * np.pi * frequency
    per_t_star = per_delay * excess_slowness(frequency)

    response = np.zeros((2, 2, slowness.size, frequency.size), np.complex64)
    for index in reversed(range(layers.vp.size - 1)):
        matrix = matrices[index]
        if effects.multiples:
            response = _product(response, _reverberation(_product(matrix[2:, 2:], response)))
        response = matrix[:2, :2] + _product(matrix[:2, 2:], _product(response, matrix[2:, :2]))
        phase = _exp(delay[..., index, None] * per_delay + t_star[..., index, None] * per_t_star)
        response *= phase[:, None] * phase
    return response


def _interface_matrices(layers: LayerStack, slowness: Floats, effects: Effects) -> Floats:
    """Return each interface's matrix without the effects that are off, shaped (interface, 4, 4, p, 1)."""
    upper, lower = interfaces(layers.vp, layers.vs, layers.rho)
    matrices = scattering(upper, lower, subcritical(slowness[:, None], np.maximum(upper.vp, lower.vp)))
    if not effects.transmission:
        matrices[..., [0, 1, 2, 3], [2, 3, 0, 1]] = 1
    if not effects.conversions:
        kept = np.tile(np.eye(2), (2, 2))
        kept[1, 0] = 1  # the reflection that makes a PS wave
        matrices *= kept
    return np.ascontiguousarray(np.moveaxis(matrices, 0, -1)[..., None], np.float32)


def _product(left: Floats | Complexes, right: Floats | Complexes) -> Complexes:
    """Multiply 2 by 2 matrices held in the first two dimensions, many times faster than `matmul`."""
    return np.asarray(left[:, :1] * right[0] + left[:, 1:] * right[1], np.complex64)


def _reverberation(loop: Complexes) -> Complexes:
    """Return the inverse of (I − loop): the sum of every number of round trips."""
    first, last = 1 - loop[0, 0], 1 - loop[1, 1]
    determinant = first * last - loop[0, 1] * loop[1, 0]
    return np.array([[last, loop[0, 1]], [loop[1, 0], first]]) * (1 / determinant)


def _exp(exponent: Complexes) -> Complexes:
    """Return the exponential in single precision, through real functions, which NumPy vectorises."""
    size, angle = np.exp(exponent.real.astype(np.float32)), exponent.imag.astype(np.float32)
    result = np.empty(exponent.shape, np.complex64)
    result.real[...], result.imag[...] = size * np.cos(angle), size * np.sin(angle)
    return result
