"""The coupled forward model: exact Zoeppritz, with each PS event at the model's own traveltime."""

from dataclasses import dataclass

import numpy as np

from ...geodata.arrays import Floats, Integers, extrapolate, step_of
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from ...synth.zoeppritz_derivatives import linearised_zoeppritz
from ..batches.batch import Batch, Recording
from ..linear.data_space import ResponseTable, Subspace, event_responses, panels, project, table_times
from ..linear.equations import AVO_WEIGHTS, avo_directions
from ..linear.model_space import CosineBasis
from ..linear.noise import NoiseLevel


@dataclass(frozen=True, eq=False)
class Earth:
    """Turns unknowns into layers and traveltimes.

    The unknowns are the flattened (3, term) cosine coefficients, then the PS time of the basis' start.
    """

    basis: CosineBasis
    background: Floats

    def layers(self, unknowns: Floats) -> Floats:
        """Return the (3, layer) logarithms."""
        return self.background + unknowns[:-1].reshape(3, -1) @ self.basis.layers.T

    def shear_delays(self, layers: Floats) -> Floats:
        """Return each layer's one-way S time, which is also its derivative by ln Vp/Vs."""
        return np.exp(layers[0] - layers[1]) * self.thickness / 2

    def ps_times(self, unknowns: Floats) -> Floats:
        """Return the PS time of each interface: the start's, plus ∫ (1 + Vp/Vs) / 2 dt."""
        return unknowns[-1] + np.cumsum(self.thickness / 2 + self.shear_delays(self.layers(unknowns)))[:-1]

    @property
    def thickness(self) -> float:
        """Each layer's PP time."""
        return self.basis.length / self.background.shape[1]


@dataclass(frozen=True, eq=False)
class _Panel:
    members: Integers
    mixing: Floats
    weight: Floats
    table: ResponseTable


@dataclass(frozen=True, eq=False)
class Observation:
    """One gather of one mode as whitened rows, in each panel the strongest mixture of angles first."""

    mode: Mode
    angles: Floats
    start: float
    panels: list[_Panel]
    data: Floats
    is_strongest: np.ndarray

    @classmethod
    def of(cls, batch: Batch, recording: Recording, noise: NoiseLevel, basis: CosineBasis) -> "Observation":
        """Return the rows of a recording that holds a single gather."""
        weights = AVO_WEIGHTS[recording.mode](
            recording.positions[:, None], batch.vs_vp_at(basis.interface_times)
        )
        parts, data, strongest = [], [np.zeros(0)], [np.zeros(0, dtype=bool)]
        for members, space in panels(recording):
            mixing = avo_directions(weights[:, members])[:, ::-1]
            if mixing.size:
                weight = noise.variance(0, space.power) ** -0.5
                wavelet = recording.wavelets[members[0]]
                table = _table(batch, recording, basis, space, wavelet)
                parts.append(_Panel(members, mixing, weight, table))
                data.append((project(recording, members, space).mixed(mixing)[0] * weight).ravel())
                strongest.append(np.arange(data[-1].size) < weight.size)
        start = float(recording.time[0]) if parts else 0.0
        return cls(
            recording.mode, recording.positions, start, parts, np.concatenate(data), np.concatenate(strongest)
        )

    def residual(self, earth: Earth, unknowns: Floats) -> Floats:
        """Return the whitened data less the model's."""
        coefficients = linearised_zoeppritz(self.mode, earth.layers(unknowns), self.angles).value
        pairs = zip(self.panels, self._responses(earth, unknowns), strict=True)
        rows = [
            (panel.mixing.T @ coefficients[panel.members] @ responses).ravel() for panel, responses in pairs
        ]
        return self.data - np.concatenate([np.zeros(0), *rows])

    def jacobian(self, earth: Earth, unknowns: Floats) -> Floats:
        """Return the derivative of the modelled rows by the unknowns, through amplitudes and through times."""
        layers = earth.layers(unknowns)
        value, upper, lower = linearised_zoeppritz(self.mode, layers, self.angles)
        responses, slopes = self._responses(earth, unknowns), self._responses(earth, unknowns, slope=True)
        blocks = [np.zeros((0, unknowns.size))]
        for panel, by_interface, slope in zip(self.panels, responses, slopes, strict=True):
            response = np.ascontiguousarray(by_interface.T)[:, None]
            above, below = (
                (panel.mixing.T @ side[:, panel.members]).swapaxes(0, 1)[:, None] for side in (upper, lower)
            )
            by_layer = np.zeros((panel.mixing.shape[1], panel.weight.size, *layers.shape))
            by_layer[..., :-1] = response * above
            by_layer[..., 1:] += response * below
            block = np.zeros((*by_layer.shape[:2], unknowns.size))
            if self.mode == "ps":
                by_time = slope.T * (panel.mixing.T @ value[panel.members])[:, None]
                # A layer delays every event below it.
                by_delay = np.cumsum(by_time[..., ::-1], axis=-1)[..., ::-1]
                block[..., -1] = by_delay[..., 0]
                by_delay *= earth.shear_delays(layers)[:-1]
                by_layer[:, :, 0, :-1] += by_delay
                by_layer[:, :, 1, :-1] -= by_delay
            block = block.reshape(-1, unknowns.size)
            block[:, :-1] = (by_layer.reshape(-1, layers.shape[1]) @ earth.basis.layers).reshape(
                len(block), -1
            )
            blocks.append(block)
        return np.concatenate(blocks)

    def _responses(self, earth: Earth, unknowns: Floats, slope: bool = False) -> list[Floats]:
        """Return each panel's whitened (interface, direction) responses, or their derivatives by time."""
        if self.mode == "pp":
            return [panel.table.responses * panel.weight for panel in self.panels]
        times = earth.ps_times(unknowns) - self.start
        return [panel.table.at(times, slope) * panel.weight for panel in self.panels]


def _table(
    batch: Batch, recording: Recording, basis: CosineBasis, space: Subspace, wavelet: Wavelet
) -> ResponseTable:
    """Return the responses of PP's fixed interfaces, or a table on which PS's can move."""
    start = float(recording.time[0])
    if recording.mode == "pp":
        times, pp_times = basis.interface_times - start, basis.interface_times
    else:
        times = table_times(wavelet, float(np.ptp(recording.time)))
        pp_times = extrapolate(times + start, batch.ps_time, batch.time)
    t_star = batch.t_star_at(recording.mode, pp_times)
    return ResponseTable(times, event_responses(space, wavelet, step_of(recording.time), times, t_star).T)
