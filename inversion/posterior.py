"""The posterior's spread in time, within the band through which the estimate is read."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from ..geodata.arrays import Floats
from ..synth.filters import high_cut_response
from .basis import CosineBasis
from .batch import Batch

# The (row, column) of each moment among ln Zp, ln Zs and ln ρ.
MOMENTS = ((0, 0), (1, 1), (2, 2), (0, 1))


def positive_inverse(matrix: Floats) -> Floats:
    """Return the inverse of a symmetric, positive definite matrix."""
    factorise, invert = get_lapack_funcs(["potrf", "potri"], (matrix,))
    lower = invert(factorise(matrix, lower=True)[0], lower=True, overwrite_c=True)[0]
    return lower + np.tril(lower, -1).T


def moments_in_time(covariance: Floats, batch: Batch, basis: CosineBasis) -> Floats:
    """Return the (moment, time) covariances of the logarithms, given the (3, term, 3, term) coefficients'.

    Frequencies that the reader keeps, but the basis lacks, add all of the prior's variance.
    """
    cosines = basis.at(batch.time) * high_cut_response(basis.frequencies, batch.high_cut)
    top = basis.size / (2 * basis.length)
    beyond = np.linspace(top, max(top, batch.high_cut[1]), 64)
    power = batch.trends.spectrum(beyond) * high_cut_response(beyond, batch.high_cut) ** 2
    unseen = 2 * np.trapezoid(power, beyond) * batch.trends.covariance
    return np.stack(
        [np.einsum("tk,tk->t", cosines @ covariance[p, :, q], cosines) + unseen[p, q] for p, q in MOMENTS]
    )
