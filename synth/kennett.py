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
WIDEST_P_ANGLE = 65.0
_NUDGE = 1e-6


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
    """Return the horizontal slowness, in s/m, lowered where the P wave would exceed `WIDEST_P_ANGLE` degrees."""
    return np.minimum(slowness, np.sin(np.radians(WIDEST_P_ANGLE)) / vp)


def cosines(layers: LayerStack, slowness: Floats) -> tuple[Floats, Floats]:
    """Return the cosines of the P and S waves' angles, by slowness and layer."""
    p = subcritical(slowness[:, None], layers.vp)
    return np.sqrt(1 - (p * layers.vp) ** 2), np.sqrt(1 - (p * layers.vs) ** 2)


def scattering(upper: Medium, lower: Medium, slowness: Floats) -> Floats:
    """Return the 4 by 4 matrices of welded interfaces, below the critical slowness.

    Columns are the arriving waves and rows the leaving ones, both as P and S above, then P and S below.
    """
    above, below = np.broadcast_arrays(_downgoing(upper, slowness), _downgoing(lower, slowness))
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
    from .kennett_kernel import recursion  # Numba takes half a second to import

    matrices = _interface_matrices(layers, slowness, effects)
    cosine = np.stack(cosines(layers, slowness))
    vertical = layers.thickness / np.stack([layers.vp, layers.vs])[:, None]
    delay = vertical * cosine
    t_star = vertical / cosine / np.array(effects.q)[:, None, None]
    per_delay = -2j * np.pi * frequency
    per_t_star = per_delay * excess_slowness(frequency)

    exponents = np.array([per_delay.real, per_delay.imag, per_t_star.real, per_t_star.imag], np.float32)
    paths = np.ascontiguousarray(np.stack([delay, t_star]).transpose(2, 3, 0, 1), np.float32)
    parts = recursion(matrices, paths, exponents, bool(effects.multiples))
    return np.moveaxis(parts[:, :4] + 1j * parts[:, 4:], 1, 0).reshape(2, 2, slowness.size, -1)


def _interface_matrices(layers: LayerStack, slowness: Floats, effects: Effects) -> Floats:
    """Return each interface's matrix without the effects that are off, shaped (slowness, interface, 4, 4)."""
    upper, lower = interfaces(layers.vp, layers.vs, layers.rho)
    matrices = scattering(upper, lower, subcritical(slowness[:, None], np.maximum(upper.vp, lower.vp)))
    if not effects.transmission:
        matrices[..., [0, 1, 2, 3], [2, 3, 0, 1]] = 1
    if not effects.conversions:
        kept = np.tile(np.eye(2), (2, 2))
        kept[1, 0] = 1  # the reflection that makes a PS wave
        matrices *= kept
    return matrices.astype(np.float32)


def multiples_with_derivatives(
    layers: LayerStack, slowness: Floats, frequency: Complexes, leaving: int
) -> tuple[Complexes, Complexes]:
    """Return what multiples, conversions and transmission add to the primaries of an elastic stack.

    The result is by slowness and frequency, for a P wave that comes back as P (`leaving` 0) or S (1). With it
    comes its (3, interface, slowness, frequency) derivative by the jumps in ln Zp, ln Zs and ln ρ, with every
    layer's traveltimes held fixed.
    """
    from .kennett_kernel import beyond_primaries

    upper, lower = interfaces(layers.vp, layers.vs, layers.rho)
    held = subcritical(slowness[:, None], np.maximum(upper.vp, lower.vp))[..., None]
    # The factors on Vp, Vs and density for no change, and for a small one in each logarithm.
    nudges = 1 + _NUDGE * np.array([[0, 1, 0, -1], [0, 0, 1, -1], [0, 0, 0, 1]])
    above = Medium(*(np.asarray(values)[:, None] for values in upper))
    below = Medium(
        *(np.asarray(values)[:, None] * nudge for values, nudge in zip(lower, nudges, strict=True))
    )
    matrices = scattering(above, below, held)
    slopes = (matrices[:, :, 1:] - matrices[:, :, :1]) / _NUDGE
    delays = np.stack(cosines(layers, slowness), axis=-1) * (layers.thickness / [layers.vp, layers.vs]).T
    exponents = np.array(
        [2 * np.pi * frequency.imag, -2 * np.pi * frequency.real, *np.zeros((2, frequency.size))]
    )
    result = beyond_primaries(
        _single(matrices[:, :, 0]), _single(slopes), _single(delays), _single(exponents), leaving
    )
    return result[0], result[1:].reshape(3, -1, *result.shape[1:])


def _single(values: Floats) -> Floats:
    return np.ascontiguousarray(values, np.float32)
