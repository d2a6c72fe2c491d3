"""The linear convolutional model as normal equations, solved for many gathers at once.

The traces are reduced to the wavelets' band, and the angles to the combinations that carry signal. Noise variances
are rounded to steps of √2, so gathers with one background share a few factorisations, and a gather's answer does
not depend on which others are inverted with it. From 64 gathers up the data are in single precision, but matrices
are always factorised in double.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve, get_blas_funcs

from ...geodata.arrays import Floats, Integers, step_of
from ...geodata.wavelet import Wavelet
from ...synth.linear_avo import pp_weights
from ..batches.batch import Batch, Recording, equal_rows
from .data_space import AVO_WEIGHTS, Subspace, event_responses, panels, project
from .model_space import CosineBasis, Prior, data_reach
from .noise import NoiseLevel
from .smooth_error import Panel, RowNoise

# A mixture with this share of the strongest one's power is below the noise even at the highest allowed SNR.
_NEGLIGIBLE = 1e-4
_TYPICAL_VS_VP = 0.5
_OUTSIDE_REACH = 4  # times a wavelet's main lobes


@dataclass(frozen=True, eq=False)
class Rows:
    """One recording's equations `matrix @ unknowns = data[gather]`, with the background's response taken out."""

    matrix: Floats
    data: Floats
    noise: RowNoise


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
    error_envelope
        The relative size of the modelling error at each, with a mean square of 1.
    typical
        Weights that take the place of `weights` in choosing the mixtures of angles and the size of the error.
    """

    times: Floats
    weights: Floats
    jumps: Floats
    t_star: Floats | None = None
    error_envelope: Floats | float = 1.0
    typical: Floats | None = None

    @classmethod
    def of(cls, batch: Batch, recording: Recording, basis: CosineBasis) -> "Reflectors":
        """Return the reflectors linearised about the batch's background."""
        times = basis.interface_times
        weights = AVO_WEIGHTS[recording.mode](recording.positions[:, None], batch.vs_vp_at(times))
        jumps = np.diff(batch.background_at(basis.layer_times))
        # PP's errors hardly depend on the background. With none in them, gathers can share a factorisation.
        typical = pp_weights(recording.positions[:, None], _TYPICAL_VS_VP) if recording.mode == "pp" else None
        arrivals, t_star = batch.own_time(recording.mode, times), batch.t_star_at(recording.mode, times)
        return cls(arrivals, weights, jumps, t_star, typical=typical)


def panels_of(
    batch: Batch, recording: Recording, reflectors: Reflectors, basis: CosineBasis
) -> Iterator[tuple[Panel, Floats]]:
    """Yield each panel of a recording that holds signal, with its (direction, interface) unit responses.

    Its mixtures span the AVO weights. There are two or three, whatever the number of angles: those left out
    hold next to nothing but noise.
    """
    # Modelling error has the spectrum of the rock's reflections, with the background's share of them.
    spectrum = replace(batch.trends, background_error=1).spectrum(basis.frequencies)
    rock = np.diff(basis.layers, axis=0) * np.sqrt(spectrum) * np.reshape(reflectors.error_envelope, (-1, 1))
    for members, space in panels(recording):
        weights = (reflectors.weights if reflectors.typical is None else reflectors.typical)[:, members]
        strength, directions = np.linalg.eigh(np.sum(weights @ weights.mT, axis=0))
        if (kept := strength > _NEGLIGIBLE * strength[-1]).any():
            mixing = np.zeros((reflectors.weights.shape[1], kept.sum()))
            mixing[members] = directions[:, kept]
            wavelet, times = recording.wavelets[members[0]], reflectors.times - recording.time[0]
            response = event_responses(space, wavelet, step_of(recording.time), times, reflectors.t_star)
            outside = partial(_outside_responses, batch, recording, basis, space, wavelet)
            yield Panel(members, mixing, space, response @ rock, outside), response


def _outside_responses(
    batch: Batch, recording: Recording, basis: CosineBasis, space: Subspace, wavelet: Wavelet
) -> Floats:
    """Return the (direction, term) response to rock of unit variance just above and below a basis."""
    thickness = basis.length / basis.size
    distances = thickness * np.arange(int(_OUTSIDE_REACH * data_reach(batch) / thickness))
    rock = np.linalg.cholesky(np.exp(-np.abs(distances[:, None] - distances) / batch.trends.correlation_time))
    times = basis.start + np.append(-distances[:-1], basis.length + distances[:-1])
    arrivals = batch.own_time(recording.mode, times) - recording.time[0]
    t_star = batch.t_star_at(recording.mode, times)
    response = event_responses(space, wavelet, step_of(recording.time), arrivals, t_star)
    return np.hstack([side @ np.diff(rock, axis=0) for side in np.hsplit(response, 2)])


def linear_rows(
    batch: Batch, recording: Recording, reflectors: Reflectors, basis: CosineBasis, prior: Prior
) -> Rows:
    """Return the equations of a recording, in the prior's unknowns."""
    jumps = np.diff(basis.layers, axis=0) @ prior.shapes
    parts, matrices, data = [], [np.zeros((0, prior.size))], []
    for panel, response in panels_of(batch, recording, reflectors, basis):
        weights = panel.mixing.T @ reflectors.weights
        by_component = np.einsum("pmi,pc->mci", weights, prior.mixing)
        blocks = (response[None, :, None, :] * by_component[:, None]).reshape(-1, len(jumps)) @ jumps
        matrices.append(blocks.reshape(-1, prior.size))
        mixed = project(recording, panel.members, panel.space).mixed(panel.mixing[panel.members])
        mixed -= (np.einsum("pmi,pi->mi", weights, reflectors.jumps) @ response.T).astype(mixed.dtype)
        data.append(mixed.reshape(batch.count, -1))
        parts.append(panel)
    return Rows(
        np.concatenate(matrices),
        _side_by_side(data or [np.zeros((batch.count, 0), np.float32)]),
        RowNoise(parts, batch, recording, reflectors.typical),
    )


def _side_by_side(parts: list[Floats]) -> Floats:
    """Join (gather, row) data. A single part is not copied."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)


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


def equations_of(
    rows: Sequence[Rows], levels: Sequence[NoiseLevel], gathers: Integers
) -> Iterator[NormalEquations]:
    """Yield the equations of the posterior mean of some gathers, once for each noise level among them."""
    for members in equal_levels(levels, gathers):
        parts = [
            part.noise.whitened(level, members[0], part.matrix, part.data[members].T)
            for part, level in zip(rows, levels, strict=True)
        ]
        matrix = np.concatenate([matrix for matrix, _ in parts])
        yield NormalEquations(members, matrix, _side_by_side([data.T for _, data in parts]))


def equal_levels(levels: Sequence[NoiseLevel], gathers: Integers) -> list[Integers]:
    """Return each set of some gathers that have the same noise in every recording."""
    keys = [values for level in levels for name, values in vars(level).items() if name != "snr"]
    return [gathers[group] for group in equal_rows(np.stack(keys, axis=1)[gathers])]


def prewhitened_equations(
    rows: Sequence[Rows], weights: Sequence[float], shares: Sequence[float], pp: Recording
) -> NormalEquations:
    """Return weighted equations in which each variable is damped by a share of the zero-lag autocorrelation.

    That is the diagonal of the first variable's normal matrix, had it an unknown at every sample of `pp`.
    The trace of that matrix is the same in the cosine basis, which holds all of the wavelet's band.
    """
    count = len(pp.traces)
    levels = [NoiseLevel.uniform(count).scaled(weight**-2) for weight in weights]
    (equations,) = equations_of(rows, levels, np.arange(count))
    diagonal = np.sum(equations.matrix**2, axis=0).reshape(len(shares), -1)
    zero_lag = diagonal[0].sum() / max(np.count_nonzero(pp.live.any(axis=0)), 1)
    damping = np.repeat(np.maximum(shares, 1e-10) * (zero_lag or 1), diagonal.shape[1])
    return replace(equations, damping=damping)


def misfits(equations: NormalEquations, unknowns: Floats, rows: Sequence[Rows]) -> Floats:
    """Return each recording's (member,) RMS residual, in units of its error; NaN for one with no rows."""
    residual = equations.data - unknowns @ equations.matrix.T.astype(unknowns.dtype)
    parts = np.split(residual, np.cumsum([len(part.matrix) for part in rows])[:-1], axis=1)
    return np.sqrt([np.vecdot(part, part) / (part.shape[1] or np.nan) for part in parts])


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
