"""Exact reflection coefficients below the critical angle, with their analytic derivatives."""

from typing import NamedTuple

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.gather import Mode

# cos² of a transmitted angle is held above this, so that a trial model past the critical angle stays real.
_LEAST_COSINE2 = 0.02


class Linearised(NamedTuple):
    """(angle, interface) coefficients, and their (3, angle, interface) derivatives.

    Those are by ln Zp, ln Zs and ln ρ of the layer above and of the layer below.
    """

    value: Floats
    upper: Floats
    lower: Floats


def linearised_zoeppritz(mode: Mode, layers: Floats, angles: Floats) -> Linearised:
    """Return a mode's coefficients for a (3, layer) stack of ln Zp, ln Zs and ln ρ, at angles in degrees.

    The symbols are those of `zoeppritz`, in units of the upper layer's Vp and density. A name that ends
    in an underscore is the derivative of the coefficient by that symbol, found by the chain rule backwards.
    """
    log_vp, log_vs, log_rho = layers[0] - layers[2], layers[1] - layers[2], layers[2]
    alpha2, rho2 = np.exp(np.diff(log_vp)), np.exp(np.diff(log_rho))
    beta1, beta2 = np.exp(log_vs[:-1] - log_vp[:-1]), np.exp(log_vs[1:] - log_vp[:-1])
    p, qa1 = np.sin(np.radians(angles))[:, None], np.cos(np.radians(angles))[:, None]
    p2 = p * p
    (qa2, qa2_slope), (qb1, qb1_slope), (qb2, qb2_slope) = (_slowness(v, p2) for v in (alpha2, beta1, beta2))
    d = 2 * (rho2 * beta2**2 - beta1**2)
    b, c = rho2 - d * p2, 1 + d * p2
    a = b - 1
    e, f = b * qa1 + c * qa2, b * qb1 + c * qb2
    g, h = a - d * qa1 * qb2, (a - d * qa2 * qb1) * p2
    inverse = 1 / (e * f + g * h)

    if mode == "pp":
        # The numerator is the determinant with the sign of qa1 changed, negated.
        e_minus, g_plus = b * qa1 - c * qa2, a + d * qa1 * qb2
        value = (e_minus * f - g_plus * h) * inverse
        f_, h_ = e_minus * inverse, -g_plus * inverse
        a_, b_, c_ = -h * inverse, f * qa1 * inverse, -f * qa2 * inverse
        d_, qa2_, qb2_ = a_ * qa1 * qb2, -f * c * inverse, a_ * d * qa1
        beta1_ = 0 * value
    else:
        scale = -2 * qa1 * p / beta1 * inverse
        value = (a * b + c * d * qa2 * qb2) * scale
        f_, h_ = 0 * value, 0 * value
        a_, b_, c_ = b * scale, a * scale, d * qa2 * qb2 * scale
        d_, qa2_, qb2_ = c * qa2 * qb2 * scale, c * d * qb2 * scale, c * d * qa2 * scale
        beta1_ = -value

    determinant_ = -value * inverse
    e_, g_ = determinant_ * f, determinant_ * h
    f_, h_ = f_ + determinant_ * e, (h_ + determinant_ * g) * p2
    b_ = b_ + e_ * qa1 + f_ * qb1 + (a_ + g_ + h_)
    c_ = c_ + e_ * qa2 + f_ * qb2
    d_ = d_ - g_ * qa1 * qb2 - h_ * qa2 * qb1 + (c_ - b_) * p2
    # These four are by logarithms.
    alpha2_ = (qa2_ + e_ * c - h_ * d * qb1) * qa2_slope
    beta1_ = beta1_ + (f_ * b - h_ * d * qa2) * qb1_slope - 4 * d_ * beta1**2
    beta2_ = (qb2_ + f_ * c - g_ * d * qa1) * qb2_slope + 4 * d_ * rho2 * beta2**2
    rho2_ = (b_ + 2 * d_ * beta2**2) * rho2

    upper = np.stack([-alpha2_ - beta1_ - beta2_, beta1_, alpha2_ + beta2_ - rho2_])
    return Linearised(value, upper, np.stack([alpha2_, beta2_, rho2_ - alpha2_ - beta2_]))


def _slowness(velocity: Floats, p2: Floats) -> tuple[Floats, Floats]:
    """Return the vertical slowness, and its derivative by the logarithm of the velocity."""
    cosine2 = 1 - p2 * velocity**2
    slowness = np.sqrt(np.maximum(cosine2, _LEAST_COSINE2)) / velocity
    return slowness, np.where(cosine2 > _LEAST_COSINE2, -1 / (slowness * velocity**2), -slowness)
