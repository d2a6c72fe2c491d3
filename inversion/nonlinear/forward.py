"""The coupled forward model: exact Zoeppritz, with each PS event at the model's own traveltime."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, starmap

import numpy as np

from ...geodata.arrays import Floats, Mask, extrapolate, step_of
from ...synth.filters import quadrature
from ...synth.zoeppritz_derivatives import linearised_zoeppritz
from ..batches.batch import Batch, Recording
from ..linear.data_space import event_responses, project
from ..linear.equations import Reflectors, panels_of
from ..linear.model_space import CosineBasis
from ..linear.smooth_error import Panel, RowNoise
from .spline import Splines

_SPLINE_POINTS_PER_PERIOD = 8


@dataclass(frozen=True, eq=False)
class LayerModel:
    """Turns unknowns into layers and traveltimes.

    The unknowns are the flattened (3, term) cosine coefficients, then the PS time of the basis' start.
    """

    basis: CosineBasis
    background: Floats

    def coefficients(self, unknowns: Floats) -> Floats:
        """Return the (3, term) cosine coefficients."""
        return unknowns[:-1].reshape(3, -1)

    def layers(self, unknowns: Floats) -> Floats:
        """Return the (3, layer) logarithms."""
        return self.background + self.coefficients(unknowns) @ self.basis.layers.T

    @cached_property
    def on_both_sides(self) -> Floats:
        """The (interface, 2, term) values of the cosines in the layer above and the layer below."""
        return np.stack([self.basis.layers[:-1], self.basis.layers[1:]], axis=1)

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


@dataclass(frozen=True)
class Splitting:
    """Shear-wave splitting: a `share` of each PS event comes again, later by `rate` times its PS time."""

    rate: float = 0.0
    share: float = 0.0

    def arrivals(self, times: Floats, middle: float) -> list[tuple[float, Floats, float]]:
        """Return the weight of the fast and of the slow wave, their times, and the derivative of those by `times`.

        Both are moved so that their mean delay is zero at the PS time `middle`. A change of the splitting then
        leaves the events about where they were.
        """
        fast = times - self.lead(middle)
        waves = [(1 - self.share, fast, 1.0), (self.share, fast + self.rate * times, 1 + self.rate)]
        return waves if self.share else waves[:1]

    def lead(self, middle: float) -> float:
        """Return how far the fast wave comes before the model's times, in s."""
        return self.share * self.rate * middle


@dataclass(frozen=True, eq=False)
class Multiples:
    """What one mode holds beyond primaries, as reflection coefficients at the interfaces, linearised about `unknowns`.

    `value` is (mixture, interface), for the mixtures of all panels in turn, and `slope` its derivative.
    """

    unknowns: Floats
    value: Floats
    slope: Floats

    def at(self, unknowns: Floats) -> Floats:
        """Return the value for nearby unknowns."""
        return self.value + self.slope @ (unknowns - self.unknowns)[:-1].astype(self.slope.dtype)


@dataclass(frozen=True, eq=False)
class Observation:
    """One gather of one mode as rows, and their forward model.

    PP's interfaces do not move, so each panel has `fixed` (direction, interface) unit responses. PS's do, so each
    panel has one of the `splines` of its response by the event's time.
    """

    noise: RowNoise
    fixed: list[Floats]
    splines: list[Splines]
    multiples: Multiples | None = None

    @classmethod
    def of(
        cls, batch: Batch, recording: Recording, basis: CosineBasis, error_envelope: Floats | float = 1.0
    ) -> "Observation":
        """Return the rows of a recording that holds a single gather."""
        reflectors = replace(
            Reflectors.of(batch, recording, basis), error_envelope=error_envelope, typical=None
        )
        parts = list(panels_of(batch, recording, reflectors, basis))
        noise = RowNoise([panel for panel, _ in parts], batch, recording)
        if recording.mode == "pp":
            return cls(noise, [fixed for _, fixed in parts], [])
        return cls(noise, [], [_response_spline(batch, recording, panel) for panel in noise.panels])

    @property
    def recording(self) -> Recording:
        """The traces that the rows come from."""
        return self.noise.recording

    @cached_property
    def data(self) -> Floats:
        """The recorded rows."""
        return self._rows_of(self.recording)

    def quadrature_rows(self, whole: Recording) -> Floats:
        """Return the rows of the Hilbert transform of the uncut traces."""
        if not self.noise.panels:
            return self.data
        turned = replace(whole, traces=quadrature(np.nan_to_num(whole.traces)))
        return self._rows_of(turned.between(self.recording.time[0], self.recording.time[-1] + 1e-9))

    @cached_property
    def is_strongest(self) -> Mask:
        """Which rows belong to the strongest mixture of their panel."""
        last = [
            np.repeat(np.arange(p.mixing.shape[1])[::-1] == 0, p.space.power.size) for p in self.noise.panels
        ]
        return np.concatenate([np.zeros(0, dtype=bool), *last])

    @cached_property
    def mixing(self) -> Floats:
        """The (angle, mixture) combinations of all panels in turn."""
        return np.hstack(
            [np.zeros((self.recording.positions.size, 0)), *(panel.mixing for panel in self.noise.panels)]
        )

    def predicted(self, model: LayerModel, unknowns: Floats, splitting: Splitting, share: float) -> Floats:
        """Return the rows of a model's primaries and a share of its multiples."""
        value = linearised_zoeppritz(
            self.recording.mode, model.layers(unknowns), self.recording.positions
        ).value
        mixed = self._mixed(value, unknowns, share)
        pairs = zip(self._panel_mixtures(), self._responses(model, unknowns, splitting), strict=True)
        return np.concatenate(
            [np.zeros(0), *((mixed[part] @ response.T).ravel() for part, response in pairs)]
        )

    def jacobian(self, model: LayerModel, unknowns: Floats, splitting: Splitting, share: float) -> Floats:
        """Return the derivative of those rows by the unknowns, through amplitudes and through times."""
        layers, is_ps = model.layers(unknowns), self.recording.mode == "ps"
        value, upper, lower = linearised_zoeppritz(self.recording.mode, layers, self.recording.positions)
        mixed = self._mixed(value, unknowns, share)
        slopes = self._responses_at(model.ps_times(unknowns), splitting, order=1)
        sides = np.stack([self.mixing.T @ upper, self.mixing.T @ lower], axis=-1).transpose(1, 2, 0, 3)
        # The (mixture, interface, unknown) derivative of the coefficients.
        by_unknown = (sides @ model.on_both_sides).reshape(*mixed.shape, unknowns.size - 1)
        if share and self.multiples:
            by_unknown += share * self.multiples.slope
        # A layer delays every event below it.
        delays = (
            np.cumsum(model.shear_delays(layers)[:, None] * model.basis.layers, axis=0)[:-1] if is_ps else 0
        )
        blocks, size = [np.zeros((0, unknowns.size))], model.basis.size
        for part, response in zip(
            self._panel_mixtures(), self._responses(model, unknowns, splitting), strict=True
        ):
            block = np.zeros((len(mixed[part]), len(response), unknowns.size))
            block[..., :-1] = response @ by_unknown[part]
            if is_ps:
                by_time = next(slopes) * mixed[part, None]
                by_ratio = by_time @ delays
                block[..., :size] += by_ratio
                block[..., size : 2 * size] -= by_ratio
                block[..., -1] = by_time.sum(axis=-1)
            blocks.append(block.reshape(-1, unknowns.size))
        return np.concatenate(blocks)

    def _mixed(self, coefficients: Floats, unknowns: Floats, share: float) -> Floats:
        mixed = self.mixing.T @ coefficients
        return mixed + share * self.multiples.at(unknowns) if share and self.multiples else mixed

    def _panel_mixtures(self) -> Iterator[slice]:
        edges = np.cumsum([0, *(panel.mixing.shape[1] for panel in self.noise.panels)])
        return starmap(slice, pairwise(edges))

    def _rows_of(self, recording: Recording) -> Floats:
        rows = (
            project(recording, p.members, p.space).mixed(p.mixing[p.members]).ravel()
            for p in self.noise.panels
        )
        return np.concatenate([np.zeros(0), *rows])

    def _responses(self, model: LayerModel, unknowns: Floats, splitting: Splitting) -> Iterator[Floats]:
        """Yield each panel's (direction, interface) unit responses. PP's interfaces do not move."""
        is_pp = self.recording.mode == "pp"
        return iter(self.fixed) if is_pp else self._responses_at(model.ps_times(unknowns), splitting)

    def _responses_at(self, times: Floats, splitting: Splitting, order: int = 0) -> Iterator[Floats]:
        """Yield each panel's (direction, event) unit responses, or their derivatives by time."""
        for spline in self.splines:
            arrivals = splitting.arrivals(times, float(self.recording.time.mean()))
            parts = [share * rate**order * spline.at(at, order) for share, at, rate in arrivals]
            yield np.add(*parts).T if len(parts) > 1 else parts[0].T


def _response_spline(batch: Batch, recording: Recording, panel: Panel) -> Splines:
    wavelet, (start, stop) = recording.wavelets[panel.members[0]], recording.time[[0, -1]]
    top = wavelet.band()[1]
    reach = min(float(np.abs(wavelet.time).max()), 10 / top)
    times = np.arange(start - reach, stop + reach, 1 / (_SPLINE_POINTS_PER_PERIOD * top))
    t_star = batch.t_star_at("ps", extrapolate(times, batch.ps_time, batch.time))
    responses = event_responses(panel.space, wavelet, step_of(recording.time), times - start, t_star)
    return Splines.through(times, responses.T)
