"""Small-contrast reflection coefficients, as weights on the jumps in ln Zp, ln Zs and ln ρ."""

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Floats
from ..geodata.checks import as_floats, check_broadcast, checked_angle
from ..geodata.errors import InputError


def pp_weights(angle: ArrayLike, vs_vp: ArrayLike) -> Floats:
    """Return the weights of the linearised PP reflection coefficient, in Fatti's form.

    Rpp = ½ sec²θ Δln Zp − 4 g² sin²θ Δln Zs − (½ tan²θ − 2 g² sin²θ) Δln ρ.

    This is `zoeppritz` to first order in the contrasts. It fails at large ones, and near a critical angle.

    Parameters
    ----------
    angle : float or array_like
        The P wave's incidence angle θ, in degrees. NaN marks a muted sample, and gives NaN.
    vs_vp : float or array_like
        The background's g = Vs/Vp, about 0.5. It broadcasts against `angle`.

    Returns
    -------
    ndarray
        The weights of Δln Zp, Δln Zs and Δln ρ along a new first axis. Δ is lower minus upper.

    Raises
    ------
    InputError
        If `vs_vp` is not between 0 and 1, an angle is past 90°, or the shapes do not broadcast.

    Warns
    -----
    InputWarning
        If the angles look like radians.

    Examples
    --------
    >>> from avobench.synth import pp_weights
    >>> pp_weights(30, 0.5).round(3)
    array([ 0.667, -0.25 , -0.042])
    """
    theta, vs_vp = _checked_inputs(angle, vs_vp)
    tan2 = np.tan(theta) ** 2
    shear = vs_vp**2 * np.sin(theta) ** 2
    return np.stack(np.broadcast_arrays((1 + tan2) / 2, -4 * shear, 2 * shear - tan2 / 2))


def ps_weights(angle: ArrayLike, vs_vp: ArrayLike) -> Floats:
    """Return the weights of the linearised PS reflection coefficient, in Aki and Richards' polarity.

    Rps = tan φ / 2g · [2 s Δln Zs − (1 + s) Δln ρ], with s = 2 sin²φ − 2 g cos θ cos φ and sin φ = g sin θ.

    P impedance has no weight. This is `zoeppritz` to first order in the contrasts. It fails at large ones,
    and near a critical angle.

    Parameters
    ----------
    angle : float or array_like
        The P wave's incidence angle θ, in degrees. NaN marks a muted sample, and gives NaN.
    vs_vp : float or array_like
        The background's g = Vs/Vp, about 0.5. It broadcasts against `angle`.

    Returns
    -------
    ndarray
        The weights of Δln Zp, Δln Zs and Δln ρ along a new first axis. Δ is lower minus upper.

    Raises
    ------
    InputError
        If `vs_vp` is not between 0 and 1, an angle is past 90°, or the shapes do not broadcast.

    Warns
    -----
    InputWarning
        If the angles look like radians.

    Examples
    --------
    >>> from avobench.synth import ps_weights
    >>> ps_weights(30, 0.5).round(3)
    array([ 0.   , -0.368, -0.074])
    """
    return unchecked_ps_weights(*_checked_inputs(angle, vs_vp))


def unchecked_ps_weights(theta: Floats, vs_vp: Floats) -> Floats:
    """Return `ps_weights` at angles in radians."""
    sin_phi = vs_vp * np.sin(theta)
    cos_phi = np.sqrt(1 - sin_phi**2)
    s = 2 * sin_phi**2 - 2 * vs_vp * np.cos(theta) * cos_phi
    scale = np.sin(theta) / (2 * cos_phi)
    return np.stack([np.zeros_like(s), 2 * s * scale, -(1 + s) * scale])


def _checked_inputs(angle: ArrayLike, vs_vp: ArrayLike) -> tuple[Floats, Floats]:
    """Return the angle in radians, and Vs/Vp."""
    ratio = as_floats("vs_vp", vs_vp, finite=False)
    if ((ratio < 0) | (ratio >= 1)).any():
        raise InputError("vs_vp must be from 0 to below 1. Give the angle, then Vs/Vp and not Vp/Vs.")
    degrees = checked_angle(angle, finite=False)
    check_broadcast(degrees, ratio)
    return np.radians(degrees), ratio


def lame_changes(delta_zp: Floats, delta_zs: Floats, vs_vp: Floats) -> dict[str, Floats]:
    """Return Δ(λρ)/λρ and Δ(λ/μ)/(λ/μ) from ΔI/I and ΔJ/J. Both diverge where λ nears zero."""
    scale = 2 / (1 - 2 * vs_vp**2)
    return {
        "lambda_rho": scale * (delta_zp - 2 * vs_vp**2 * delta_zs),
        "lambda_mu": scale * (delta_zp - delta_zs),
    }
