"""Small-contrast reflection coefficients, as weights on the jumps in ln Zp, ln Zs and ln ρ."""

import numpy as np

from ..geodata.arrays import Floats


def pp_weights(angle: Floats, vs_vp: Floats) -> Floats:
    """Return Fatti's three weights, stacked along a new first axis.

    Rpp = ½ sec²θ Δln Zp − 4 g² sin²θ Δln Zs − (½ tan²θ − 2 g² sin²θ) Δln ρ, with g = Vs/Vp and θ in degrees.
    """
    theta = np.radians(angle)
    tan2 = np.tan(theta) ** 2
    shear = vs_vp**2 * np.sin(theta) ** 2
    return np.stack(np.broadcast_arrays((1 + tan2) / 2, -4 * shear, 2 * shear - tan2 / 2))


def ps_weights(angle: Floats, vs_vp: Floats) -> Floats:
    """Return the converted wave's three weights, stacked along a new first axis.

    Rps = tan φ / 2g · [2 s Δln Zs − (1 + s) Δln ρ], with s = 2 sin²φ − 2 g cos θ cos φ, g = Vs/Vp,
    sin φ = g sin θ and the P wave's angle θ in degrees. P impedance has no weight.
    """
    theta = np.radians(angle)
    sin_phi = vs_vp * np.sin(theta)
    cos_phi = np.sqrt(1 - sin_phi**2)
    s = 2 * sin_phi**2 - 2 * vs_vp * np.cos(theta) * cos_phi
    scale = np.sin(theta) / (2 * cos_phi)
    return np.stack([np.zeros_like(s), 2 * s * scale, -(1 + s) * scale])


def lame_changes(delta_zp: Floats, delta_zs: Floats, vs_vp: Floats) -> dict[str, Floats]:
    """Return Δ(λρ)/λρ and Δ(λ/μ)/(λ/μ) from ΔI/I and ΔJ/J. Both blow up where λ nears zero."""
    scale = 2 / (1 - 2 * vs_vp**2)
    return {
        "lambda_rho": scale * (delta_zp - 2 * vs_vp**2 * delta_zs),
        "lambda_mu": scale * (delta_zp - delta_zs),
    }
