"""The linear convolutional model as normal equations, solved for many gathers at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve, get_blas_funcs

from ...geodata.arrays import Floats, Integers, step_of
from ...synth.linear_avo import pp_weights, ps_weights
from ..batches.batch import Batch, Recording, equal_rows
from .data_space import event_responses, panels, project
from .model_space import CosineBasis, Prior
from .noise import NoiseLevel

AVO_WEIGHTS = {"pp": pp_weights, "ps": ps_weights}
# A mixture with this share of the strongest one's power is below the noise even at the highest allowed SNR.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class Rows:
    """Equations `matrix @ unknowns = data[gather]`, with the background's own response taken out.

    `power` is each row's share of filtered noise; the rows' noise is uncorrelated.
    """

    matrix: Floats
    data: Floats
    power: Floats
    noise: NoiseLevel

    @classmethod
    def none(cls, count: int, prior: Prior) -> "Rows":
        """Return no equations for so many gathers, which leaves them to the prior."""
        data = np.zeros((count, 0), np.float32)
        return cls(np.zeros((0, prior.scale.size)), data, np.zeros(0), NoiseLevel.uniform(count))


@dataclass(frozen=True, eq=False)
class Reflectors:
    """The times and AVO weights of the basis' interfaces in one recording.

    Attributes
    ----------
    times
        Their arrival in the recording's own time, so that no trace is resampled.
    weights
        (property, angle, interface): the reflection coefficient for a unit jump in each property.
    jumps
        (property, interface): the background's.
    t_star
        Their traveltime over Q, in s, if there is attenuation.
    """

    times: Floats
    weights: Floats
    jumps: Floats
    t_star: Floats | None = None

    @classmethod
    def of(cls, batch: Batch, recording: Recording, basis: CosineBasis) -> "Reflectors":
        """Return the reflectors linearised about the batch's background."""
        times = basis.interface_times
        weights = AVO_WEIGHTS[recording.mode](recording.positions[:, None], batch.vs_vp_at(times))
        jumps = np.diff(batch.background_at(basis.layer_times))
        return cls(
            batch.own_time(recording.mode, times), weights, jumps, batch.t_star_at(recording.mode, times)
        )


def avo_directions(weights: Floats) -> Floats:
    """Return the (angle, mixture) orthonormal combinations that span (property, angle, interface) weights.

    There are two or three, whatever the number of angles. Those left out hold next to nothing but noise.
    """
    strength, directions = np.linalg.eigh(np.sum(weights @ weights.mT, axis=0))
    return directions[:, strength > _NEGLIGIBLE * strength[-1]]


def linear_rows(
    recording: Recording, reflectors: Reflectors, basis: CosineBasis, prior: Prior, noise: NoiseLevel
) -> Iterator[Rows]:
    """Yield the equations of each panel of a recording, in the prior's unknowns."""
    jumps = np.diff(basis.layers, axis=0)
    for members, space in panels(recording):
        mixing = avo_directions(reflectors.weights[:, members])
        if mixing.size == 0:
            continue
        weights = mixing.T @ reflectors.weights[:, members]
        wavelet, times = recording.wavelets[members[0]], reflectors.times - recording.time[0]
        response = event_responses(space, wavelet, step_of(recording.time), times, reflectors.t_star)
        by_component = np.einsum("pmi,pc->mci", weights, prior.mixing)
        blocks = (response[None, :, None, :] * by_component[:, None]).reshape(-1, len(jumps)) @ jumps
        matrix = blocks.reshape(-1, prior.scale.size)
        matrix *= prior.scale.ravel()
        data = project(recording, members, space).mixed(mixing)
        data -= (np.einsum("pmi,pi->mi", weights, reflectors.jumps) @ response.T).astype(data.dtype)
        yield Rows(matrix, data.reshape(len(data), -1), np.tile(space.power, mixing.shape[1]), noise)


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """The minimum of |matrix @ x − data[gather]|² + Σ damping x², for the `members` of a batch."""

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
        """The Hessian's lower Cholesky factor. The entries above its diagonal are undefined."""
        # Forming one triangle and factorising it in place takes half the time of using `hessian`.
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
    """Yield the equations of the posterior mean, once for each noise level among the gathers."""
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
    """Solve a symmetric positive system for each row of `right_sides`, from zero."""
    # On 1,000 gathers this is 4 times as fast as scipy.sparse.linalg.cg, which takes one at a time.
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
