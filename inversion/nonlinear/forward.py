"""The coupled forward model: exact Zoeppritz, with each PS event at the model's own traveltime."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ...geodata.arrays import Floats, Integers, extrapolate, step_of
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from ...synth.zoeppritz_derivatives import linearised_zoeppritz
from ..batches.batch import Batch, Recording
from ..linear.data_space import Subspace, event_responses, panels, project
from ..linear.equations import AVO_WEIGHTS, avo_directions
from ..linear.model_space import CosineBasis
from ..linear.noise import NoiseLevel

_SPLINE_POINTS_PER_PERIOD = 8


@dataclass(frozen=True, eq=False)
class LayerModel:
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
    responses: Floats | CubicSpline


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
                responses = _unit_responses(batch, recording, basis, space, wavelet)
                parts.append(_Panel(members, mixing, weight, responses))
                data.append((project(recording, members, space).mixed(mixing)[0] * weight).ravel())
                strongest.append(np.arange(data[-1].size) < weight.size)
        start = float(recording.time[0]) if parts else 0.0
        return cls(
            recording.mode, recording.positions, start, parts, np.concatenate(data), np.concatenate(strongest)
        )

    def residual(self, model: LayerModel, unknowns: Floats) -> Floats:
        """Return the whitened data less the model's."""
        coefficients = linearised_zoeppritz(self.mode, model.layers(unknowns), self.angles).value
        pairs = zip(self.panels, self._responses(model, unknowns), strict=True)
        rows = [
            (panel.mixing.T @ coefficients[panel.members] @ responses).ravel() for panel, responses in pairs
        ]
        return self.data - np.concatenate([np.zeros(0), *rows])

    def jacobian(self, model: LayerModel, unknowns: Floats) -> Floats:
        """Return the derivative of the modelled rows by the unknowns, through amplitudes and through times."""
        layers = model.layers(unknowns)
        value, upper, lower = linearised_zoeppritz(self.mode, layers, self.angles)
        responses, slopes = self._responses(model, unknowns), self._responses(model, unknowns, slope=True)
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
                by_delay *= model.shear_delays(layers)[:-1]
                by_layer[:, :, 0, :-1] += by_delay
                by_layer[:, :, 1, :-1] -= by_delay
            block = block.reshape(-1, unknowns.size)
            block[:, :-1] = (by_layer.reshape(-1, layers.shape[1]) @ model.basis.layers).reshape(
                len(block), -1
            )
            blocks.append(block)
        return np.concatenate(blocks)

    def _responses(self, model: LayerModel, unknowns: Floats, slope: bool = False) -> list[Floats]:
        """Return each panel's whitened (interface, direction) responses, or their derivatives by time."""
        times = model.ps_times(unknowns) - self.start
        return [
            panel.weight * np.nan_to_num(panel.responses(times, int(slope)), copy=False)
            if isinstance(panel.responses, CubicSpline)
            else panel.weight * panel.responses
            for panel in self.panels
        ]


def _unit_responses(
    batch: Batch, recording: Recording, basis: CosineBasis, space: Subspace, wavelet: Wavelet
) -> Floats | CubicSpline:
    """Return the responses of PP's fixed interfaces or, since PS's move, a spline of the response by time."""
    start, step = float(recording.time[0]), step_of(recording.time)
    if recording.mode == "pp":
        times = basis.interface_times
        return event_responses(space, wavelet, step, times - start, batch.t_star_at("pp", times)).T
    top = wavelet.band()[1]
    reach = min(float(np.abs(wavelet.time).max()), 10 / top)
    times = np.arange(-reach, np.ptp(recording.time) + reach, 1 / (_SPLINE_POINTS_PER_PERIOD * top))
    t_star = batch.t_star_at("ps", extrapolate(times + start, batch.ps_time, batch.time))
    return CubicSpline(times, event_responses(space, wavelet, step, times, t_star).T, extrapolate=False)
