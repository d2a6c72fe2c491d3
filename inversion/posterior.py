"""The posterior's spread in time, within the band through which the estimate is read."""

import numpy as np
from scipy.linalg import solve_triangular

from ..geodata.arrays import Floats
from ..synth.filters import high_cut_response
from .basis import CosineBasis
from .batch import Batch
from .prior import Prior

# The (row, column) of each moment among ln Zp, ln Zs and ln ρ.
_MOMENTS = ((0, 0), (1, 1), (2, 2), (0, 1))


def moments_in_time(root: Floats, prior: Prior, batch: Batch, basis: CosineBasis) -> Floats:
    """Return the (moment, time) covariances of the logarithms.

    `root` is the lower Cholesky factor of the Hessian of the prior's unknowns, and of any that follow
    them. The spread varies slowly, so it is found every second period of the highest frequency and interpolated.
    Frequencies that the reader keeps, but the basis lacks, add all of the prior's variance.
    """
    times = np.linspace(batch.time[0], batch.time[-1], basis.size // 4 + 2)
    cosines = basis.at(times) * high_cut_response(basis.frequencies, batch.high_cut)
    readers = np.zeros((3, times.size, len(root)))
    by_unknown = prior.mixing[:, None, :, None] * (prior.scale * cosines[:, None])
    readers[..., : prior.scale.size] = by_unknown.reshape(3, times.size, -1)
    spread = solve_triangular(root, readers.reshape(-1, len(root)).T, lower=True, check_finite=False).T
    spread = spread.reshape(readers.shape)

    top = basis.size / (2 * basis.length)
    beyond = np.linspace(top, max(top, batch.high_cut[1]), 64)
    power = batch.trends.spectrum(beyond) * high_cut_response(beyond, batch.high_cut) ** 2
    unseen = 2 * np.trapezoid(power, beyond) * batch.trends.covariance
    return np.stack(
        [np.interp(batch.time, times, np.vecdot(spread[p], spread[q])) + unseen[p, q] for p, q in _MOMENTS]
    )
