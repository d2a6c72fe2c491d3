"""A prior that keeps the edges of beds: total variation in time.

One norm measures the jumps of all three properties, so they tend to share their edges. Its weight gives the jumps
the variance that the smooth prior does. Each gather is solved by reweighted least squares. Total variation finds
the edges but shrinks them, so the later steps use ln(1 + u) in place of each jump's norm u.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ...geodata.arrays import Floats
from ..batches.batch import Batch
from . import thresholds
from .equations import NormalEquations
from .model_space import CosineBasis, Prior

# Edges are sharp only if the basis reaches well past the wavelet's band.
BLOCKY_MARGIN = 1.8
_CONVEX_STEPS, _STEPS = 5, 15


def solve_blocky(
    equations: NormalEquations, prior: Prior, batch: Batch, basis: CosineBasis, blockiness: float
) -> Floats:
    """Return each gather's unknowns under the cost blockiness × κ Σ ln(1 + |jump|), by reweighted least squares.

    A jump is the length of the change in all three logarithms from one layer to the next, in units of the
    rock trends' covariance. One edge so costs the same whether one property changes there or all do. κ
    gives Laplace-distributed jumps the variance that the Gaussian prior's have. The jumps are those of
    the whole model, so the background's smooth slopes gather into steps too.

    The first steps use plain total variation, Σ |jump|, which is convex and finds the edges. It also
    shrinks them, most of all in what the data determine least. The logarithm then lets them grow back.
    """
    jumps_of = np.diff(basis.layers, axis=0) @ prior.shapes
    from_background = np.linalg.solve(prior.mixing, np.diff(batch.background_at(basis.layer_times)))
    thickness = basis.length / basis.layer_times.size
    kappa = blockiness * 2 / np.sqrt(2 - 2 * np.exp(-thickness / batch.trends.correlation_time))
    # Below the background's cut the Gaussian prior keeps its full weight: the data do not constrain that band.
    above_cut = np.interp(basis.frequencies, batch.trends.cut, (0, 1)) ** 2
    above_cut = np.pad(above_cut, (0, prior.shapes.shape[1] - basis.size))
    relaxed = equations.hessian - np.diag(
        np.tile(above_cut, 3) * (1 - thresholds.SMOOTH_SHARE) * min(blockiness, 1)
    )
    answers = equations.solve().astype(float)
    for answer, data in zip(answers, equations.data, strict=True):
        gradient = data @ equations.matrix
        for step in range(_STEPS):
            jumps = from_background + answer.reshape(3, -1) @ jumps_of.T
            size = np.sqrt(np.sum(jumps**2, axis=0) + thresholds.SMALLEST_JUMP**2)
            weights = kappa / (size if step < _CONVEX_STEPS else size * (1 + size))
            hessian = relaxed + np.kron(np.eye(3), jumps_of.T * weights @ jumps_of)
            factor = cho_factor(hessian, overwrite_a=True, check_finite=False)
            answer[:] = cho_solve(
                factor, gradient - (from_background * weights @ jumps_of).ravel(), check_finite=False
            )
    return answers
