"""The linear convolutional model, reduced to as few rows as hold all that the data say."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geodata.arrays import Floats, step_of
from ..synth.linear_avo import pp_weights, ps_weights
from .basis import CosineBasis
from .batch import Batch, Recording
from .noise_level import NoiseLevel
from .prior import Prior
from .responses import event_responses
from .subspace import panels, project

AVO_WEIGHTS = {"pp": pp_weights, "ps": ps_weights}
# A mixture with this share of the strongest one's power is below the noise at any SNR that is believed.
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
    """The basis' interfaces as one recording sees them.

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
