"""The exact PP answers of many gathers with a background each, at a fraction of the cost of one at a time.

The operator depends on the background only through g² = (Vs/Vp)² at each reflector. So a gather's operator is
G + U D V, where G is that of one gather of the batch and D is the diagonal of the differences in g². The rows
that D cannot change are solved once for all gathers. Each gather then adds one row for each reflector, in a
system a third as wide as the whole, which is formed without any matrix product.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve, get_blas_funcs, get_lapack_funcs, solve_triangular

from ...geodata.arrays import Floats, Integers
from ..batches.batch import Batch
from .equations import Reflectors, Rows, equal_levels, panels_of
from .model_space import CosineBasis, Prior, Uncertainty
from .noise import NoiseLevel

# The weights of Δln Zp, Δln Zs and Δln ρ that are multiplied by g² sin²θ.
_SHEAR_WEIGHTS = np.array([0.0, -4.0, 2.0])
# The data say nothing of reflectors beyond the wavelet's band. This share of UᵀU keeps it invertible.
_RIDGE = 1e-9


class Answers(NamedTuple):
    """Some gathers' (member, unknown) answers, their (recording, member) RMS misfits, and any moments.

    `root` is the lower Cholesky factor of the posterior precision, if they share one.
    """

    members: Integers
    unknowns: Floats
    misfits: Floats
    moments: Floats | None
    root: Floats | None = None


@dataclass(frozen=True, eq=False)
class OwnBackgrounds:
    """The equations of a batch whose gathers each have a background.

    Attributes
    ----------
    rows
        G, and each gather's data less the response of its own background.
    response, shear, changes
        U by (row, reflector), V by (reflector, unknown), and D's diagonal by (gather, reflector).
    """

    rows: Rows
    response: Floats
    shear: Floats
    changes: Floats

    @classmethod
    def of(cls, batch: Batch, rows: Rows, basis: CosineBasis, prior: Prior) -> Self:
        """Return the equations, given the `rows` that would hold if all gathers had the batch's `background`."""
        recording = batch.recordings[0]
        reflectors = Reflectors.of(batch, recording, basis)
        changes = batch.each_vs_vp_at(basis.interface_times) ** 2 - batch.vs_vp_at(basis.interface_times) ** 2
        jumps, sines = (
            np.diff(batch.each_background_at(basis.layer_times)),
            np.sin(np.radians(recording.positions)),
        )
        by_shear: list[Floats] = [np.zeros((0, changes.shape[1]))]
        by_jump: list[Floats] = [np.zeros((0, reflectors.jumps.size))]
        for panel, response in panels_of(batch, recording, reflectors, basis):
            by_shear.append(np.kron((panel.mixing.T @ sines**2)[:, None], response))
            weights = (panel.mixing.T @ reflectors.weights).swapaxes(0, 1)
            by_jump.append((weights[:, None] * response[:, None]).reshape(-1, reflectors.jumps.size))
        response = np.concatenate(by_shear)
        data = rows.data - (jumps - reflectors.jumps).reshape(batch.count, -1) @ np.concatenate(by_jump).T
        data -= (changes * (_SHEAR_WEIGHTS @ jumps)) @ response.T
        shear = np.kron(_SHEAR_WEIGHTS @ prior.mixing, np.diff(basis.layers, axis=0) @ prior.shapes)
        return cls(Rows(rows.matrix, data, rows.noise), response, shear, changes)

    def answers(
        self, level: NoiseLevel, gathers: Integers, uncertainty: Uncertainty | None
    ) -> Iterator[Answers]:
        """Yield the answers of some gathers, once for each noise level among them."""
        for members in equal_levels([level], gathers):
            matrix, response, data = self.rows.noise.whitened(
                level, members[0], self.rows.matrix, self.response, self.rows.data[members].T
            )
            changes = self.changes[members]
            unknowns, moments = _solve(matrix, response, self.shear, changes, data.T, uncertainty)
            residuals = data.T - unknowns @ matrix.T - (changes * (unknowns @ self.shear.T)) @ response.T
            misfits = np.sqrt(np.vecdot(residuals, residuals) / (len(data) or np.nan))
            yield Answers(members, unknowns, misfits[None], moments)


def _solve(
    matrix: Floats,
    response: Floats,
    shear: Floats,
    changes: Floats,
    data: Floats,
    uncertainty: Uncertainty | None,
) -> tuple[Floats, Floats | None]:
    """Return each gather's minimum of |(G + U D V) x − data|² + |x|², and its moments."""
    gram = response.T @ response
    gram += (_RIDGE * np.trace(gram) / len(gram) or 1.0) * np.eye(len(gram))
    gram_root = np.linalg.cholesky(gram)
    # The data's parts along U become the rows (own + D V) x = seen, with the noise covariance (UᵀU)⁻¹.
    inverse = solve_triangular(gram_root, np.eye(len(gram)), lower=True, check_finite=False)
    along = inverse @ response.T
    matrix_along, data_along = along @ matrix, data @ along.T
    own, seen = inverse.T @ matrix_along, data_along @ inverse
    # The rest of the data are the same function of x in every gather.
    hessian = matrix.T @ matrix - matrix_along.T @ matrix_along + np.eye(matrix.shape[1])
    factor = cho_factor(hessian, lower=True, overwrite_a=True, check_finite=False)
    unknowns = cho_solve(factor, (data @ matrix - data_along @ matrix_along).T, check_finite=False).T

    evaluation = np.zeros((0, len(hessian))) if uncertainty is None else uncertainty.evaluation
    own_gain, shear_gain, gain = (
        cho_solve(factor, rows.T, check_finite=False) for rows in (own, shear, evaluation)
    )
    fixed, cross, square = inverse.T @ inverse + own @ own_gain, shear @ own_gain, shear @ shear_gain
    own_part, shear_part = evaluation @ own_gain, evaluation @ shear_gain
    weights = seen - unknowns @ own.T - changes * (unknowns @ shear.T)
    explained = np.empty((len(changes), *own_part.shape))
    # SciPy's checked wrappers would cost as much as the work on matrices this small.
    (potrf, potrs), (trsm,) = get_lapack_funcs(["potrf", "potrs"], [fixed]), get_blas_funcs(["trsm"], [fixed])
    for index, change in enumerate(changes):
        half = change[:, None] * (cross + square * (change / 2))
        root = potrf((fixed + half + half.T).T, lower=True, clean=False, overwrite_a=True)[0]
        weights[index] = potrs(root, weights[index], lower=True)[0]
        if uncertainty is not None:
            explained[index] = trsm(
                1.0, root, (own_part + shear_part * change).T, lower=True, overwrite_b=True
            ).T
    unknowns += weights @ own_gain.T + (weights * changes) @ shear_gain.T
    if uncertainty is None:
        return unknowns, None
    return unknowns, uncertainty.in_time(
        uncertainty.products(evaluation, gain.T) - uncertainty.products(explained, explained)
    )
