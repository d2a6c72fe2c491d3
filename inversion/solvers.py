"""Solvers of the normal equations, for many gathers at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve, get_blas_funcs

from ..geodata.arrays import Floats, Integers
from .batch import equal_rows
from .linear_system import Rows


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """The least of |matrix @ x − data[gather]|² + Σ damping x², for the `members` of a batch."""

    members: Integers
    matrix: Floats
    data: Floats
    damping: Floats | float = 1.0

    @cached_property
    def hessian(self) -> Floats:
        """matrixᵀ matrix, with the damping on its diagonal."""
        return self._damped(self.matrix.T @ self.matrix)

    @cached_property
    def root(self) -> Floats:
        """The Hessian's lower Cholesky factor. What lies above its diagonal means nothing."""
        # One triangle, factorised where it lies, takes half the time of the whole Hessian's copy.
        (syrk,) = get_blas_funcs(["syrk"], [self.matrix])
        lower = syrk(1.0, self.matrix.T, lower=True) if len(self.matrix) else self.matrix.T @ self.matrix
        return cho_factor(self._damped(lower), lower=True, overwrite_a=True, check_finite=False)[0]

    def solve(self, iterations: int | None = None) -> Floats:
        """Return the (member, unknown) answers: exact, or after some conjugate-gradient iterations."""
        if iterations is not None:
            return conjugate_gradients(self.hessian, self.data @ self.matrix, iterations)
        factor = (self.root, True)
        if len(self.data) < self.data.shape[1]:
            return cho_solve(factor, (self.data @ self.matrix).T, check_finite=False).T
        gain = cho_solve(factor, self.matrix.T, check_finite=False)
        return self.data @ gain.T.astype(self.data.dtype)

    def _damped(self, square: Floats) -> Floats:
        np.einsum("ii->i", square)[:] += self.damping
        return square


def equations_of(rows: Sequence[Rows], prewhitening: Sequence[float] | None) -> Iterable[NormalEquations]:
    """Return the equations that cover all gathers: the posterior's, unless the damping is fixed."""
    return (
        _posterior_equations(rows) if prewhitening is None else [_prewhitened_equations(rows, prewhitening)]
    )


def _posterior_equations(rows: Sequence[Rows]) -> Iterator[NormalEquations]:
    """Yield the equations of the posterior's peak, once for each noise level among the gathers."""
    filled = [part.matrix for part in rows if len(part.matrix)]
    matrix = filled[0] if len(filled) == 1 else np.concatenate([part.matrix for part in rows])
    levels = np.stack([level for part in rows for level in (part.noise.filtered, part.noise.white)], axis=1)
    for members in equal_rows(levels):
        weight = np.concatenate([part.noise.variance(members[0], part.power) for part in rows]) ** -0.5
        data = np.concatenate([part.data[members] for part in rows], axis=1)
        data *= weight.astype(data.dtype)
        yield NormalEquations(members, matrix * weight[:, None], data)


def _prewhitened_equations(rows: Sequence[Rows], shares: Sequence[float]) -> NormalEquations:
    """Return plain least squares, damped by a share, for each variable, of the first one's mean diagonal."""
    weight = np.concatenate([np.full(len(part.matrix), part.noise.white[0] ** -0.5) for part in rows])
    matrix = np.concatenate([part.matrix for part in rows]) * weight[:, None]
    diagonal = np.sum(matrix**2, axis=0).reshape(len(shares), -1)
    damping = np.maximum(shares, 1e-10) * (diagonal[0].mean() or 1)
    data = np.concatenate([part.data for part in rows], axis=1)
    data *= weight.astype(data.dtype)
    return NormalEquations(np.arange(len(data)), matrix, data, np.repeat(damping, diagonal.shape[1]))


def conjugate_gradients(matrix: Floats, right_sides: Floats, iterations: int) -> Floats:
    """Solve a symmetric positive system for each row of `right_sides`, from zero, in step."""
    answer = np.zeros(right_sides.shape)
    residual = right_sides.astype(float)
    direction = residual.copy()
    size = np.sum(residual**2, axis=1, keepdims=True)
    tiny = np.finfo(float).tiny
    for _ in range(iterations):
        image = direction @ matrix
        step = size / (np.sum(direction * image, axis=1, keepdims=True) + tiny)
        answer += step * direction
        residual -= step * image
        size, previous = np.sum(residual**2, axis=1, keepdims=True), size
        direction = residual + size / (previous + tiny) * direction
    return answer
