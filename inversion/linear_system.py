"""The linear convolutional model, reduced to as few rows as hold all that the data say."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..geodata.arrays import Floats, step_of
from ..geodata.wavelet import Wavelet
from ..synth.linear_avo import pp_weights, ps_weights
from .basis import CosineBasis
from .batch import Batch, Recording
from .noise_level import NoiseLevel
from .prior import Prior
from .subspace import Subspace, panels

AVO_WEIGHTS = {"pp": pp_weights, "ps": ps_weights}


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
    """The basis' interfaces as one recording sees them.

    Attributes
    ----------
    times
        Their arrival in the recording's own time, so that no trace is resampled.
    weights
        (property, angle, interface): the reflection coefficient for a unit jump in each property.
    jumps
        (property, interface): the background's.
    """

    times: Floats
    weights: Floats
    jumps: Floats

    @classmethod
    def of(cls, batch: Batch, recording: Recording, basis: CosineBasis) -> "Reflectors":
        """Return the reflectors linearised about the batch's background."""
        times = basis.interface_times
        weights = AVO_WEIGHTS[recording.mode](recording.positions[:, None], batch.vs_vp_at(times))
        jumps = np.diff(batch.background_at(basis.layer_times))
        return cls(batch.own_time(recording.mode, times), weights, jumps)


def avo_directions(weights: Floats) -> Floats:
    """Return the (angle, mixture) orthonormal combinations that span (property, angle, interface) weights.

    PP has three whatever the number of angles. Those left out hold noise alone.
    """
    strength, directions = np.linalg.eigh(np.sum(weights @ weights.mT, axis=0))
    return directions[:, strength > 1e-7 * strength[-1]]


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
        lags = recording.time[0] - reflectors.times
        response = _response(space, recording.wavelets[members[0]], step_of(recording.time), lags.tobytes())
        by_component = np.einsum("pmi,pc->mci", weights, prior.mixing)
        blocks = (response[None, :, None, :] * by_component[:, None]).reshape(-1, len(jumps)) @ jumps
        matrix = blocks.reshape(-1, prior.scale.size) * prior.scale.ravel()
        data = space.project(recording, members, mixing)
        data -= (np.einsum("pmi,pi->mi", weights, reflectors.jumps) @ response.T).astype(data.dtype)
        yield Rows(matrix, data.reshape(len(data), -1), np.tile(space.power, mixing.shape[1]), noise)


@lru_cache(maxsize=32)
def _response(space: Subspace, wavelet: Wavelet, step: float, first_lags: bytes) -> Floats:
    """Return the (direction, event) amplitudes of unit events, which gathers with other backgrounds share."""
    lags = np.frombuffer(first_lags) + step * np.arange(len(space.vectors))[:, None]
    return space.vectors.T @ wavelet.at(lags)
