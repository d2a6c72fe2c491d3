"""The coupled forward model: exact Zoeppritz, with each PS event at the model's own traveltime."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise, starmap

import numpy as np

from ...geodata.arrays import Complexes, Floats, Mask, step_of
from ...geodata.wavelet import fourier_transform
from ...synth.attenuation import attenuation
from ...synth.zoeppritz_derivatives import linearised_zoeppritz
from ..batches.batch import Batch, Recording
from ..linear.data_space import project
from ..linear.equations import Reflectors, panels_of
from ..linear.model_space import CosineBasis
from ..linear.smooth_error import RowNoise
from .nuisances import Nuisances

_BAND_ROOM = 1.4  # for the tail of a wavelet's spectrum, and for a wider band than the survey's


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

    def at(self, unknowns: Floats, times: Floats) -> Floats:
        """Return the (3, time) logarithms of layers as thick as the model's, at any of its times."""
        background = np.stack([np.interp(times, self.basis.layer_times, curve) for curve in self.background])
        cosines = self.basis.at(times) / np.sinc(self.basis.frequencies * self.thickness)
        return background + self.coefficients(unknowns) @ cosines.T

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


@dataclass(frozen=True, eq=False)
class Multiples:
    """What one mode holds beyond primaries, as reflection coefficients at the interfaces, linearised about `unknowns`.

    `value` is (mixture, interface), for the mixtures of all panels in turn, and `slope` its derivative.
    `transmission` is the filter, by frequency, of rock too far above to be in them.
    """

    unknowns: Floats
    value: Floats
    slope: Floats
    transmission: Complexes | float = 1.0

    def at(self, unknowns: Floats) -> Floats:
        """Return the value for nearby unknowns."""
        return self.value + self.slope @ (unknowns - self.unknowns)[:-1].astype(self.slope.dtype)


@dataclass(frozen=True, eq=False)
class Observation:
    """One gather of one mode as rows, and their forward model.

    Events are formed in frequency, where their times and every change of the wavelet are factors.

    Attributes
    ----------
    directions
        For each panel, the (direction, frequency) weights that give its rows from a spectrum.
    losses
        The (frequency, interface) filter of any attenuation.
    condensing
        Any (row, panels' row) matrix that reduces many panels' rows to the few that hold their signal.
    """

    noise: RowNoise
    frequency: Floats
    directions: Sequence[Complexes]
    losses: Complexes | float
    multiples: Multiples | None = None
    condensing: Floats | None = None

    @classmethod
    def of(
        cls, batch: Batch, recording: Recording, basis: CosineBasis, envelope: Floats | float = 1.0
    ) -> "Observation":
        """Return the rows of a recording that holds a single gather. `envelope` shapes its modelling error."""
        reflectors = replace(Reflectors.of(batch, recording, basis), error_envelope=envelope, typical=None)
        panels = [panel for panel, _ in panels_of(batch, recording, reflectors, basis)]
        noise = RowNoise(panels, batch, recording)
        if not panels:
            return cls(noise, np.zeros(0), [], 1.0)
        top, step = recording.top_frequency, step_of(recording.time)
        reach = min(max(np.abs(wavelet.time).max() for wavelet in recording.wavelets), 0.6)
        size = int((max(np.ptp(reflectors.times), np.ptp(recording.time)) + 0.1 + reach) / step)
        frequency = np.fft.rfftfreq(size, step)
        frequency = frequency[frequency < _BAND_ROOM * top]
        scale = np.where(frequency > 0, 2, 1) / (size * step)
        directions = [np.fft.rfft(p.space.vectors.T, size)[:, : scale.size].conj() * scale for p in panels]
        losses = 1.0 if reflectors.t_star is None else attenuation(frequency[:, None], reflectors.t_star)
        return cls(noise, frequency, directions, losses)

    @property
    def recording(self) -> Recording:
        """The traces that the rows come from."""
        return self.noise.recording

    @cached_property
    def data(self) -> Floats:
        """The recorded rows."""
        panels = self.noise.panels
        rows = (project(self.recording, p.members, p.space).mixed(p.mixing[p.members]) for p in panels)
        return self.condensed(np.concatenate([np.zeros(0), *map(np.ravel, rows)]))

    @cached_property
    def is_strongest(self) -> Mask:
        """Which rows belong to the strongest mixture of their panel. All condensed ones are strong."""
        if self.condensing is not None:
            return np.ones(len(self.condensing), dtype=bool)
        last = [
            np.repeat(np.arange(p.mixing.shape[1])[::-1] == 0, p.space.power.size) for p in self.noise.panels
        ]
        return np.concatenate([np.zeros(0, dtype=bool), *last])

    @cached_property
    def mixing(self) -> Floats:
        """The (angle, mixture) combinations of all panels in turn."""
        none = np.zeros((self.recording.positions.size, 0))
        return np.hstack([none, *(panel.mixing for panel in self.noise.panels)])

    def responses(self, times: Floats, nuisances: Nuisances, order: int = 0) -> list[Floats]:
        """Return each panel's (direction, event) unit responses, or their derivatives by the events' times."""
        if not self.directions:
            return []
        is_ps, start = self.recording.mode == "ps", self.recording.time[0]
        waves = nuisances.arrivals(times, float(self.recording.time.mean())) if is_ps else [(1.0, times, 1.0)]
        events = self.losses * sum(
            share * rate**order * _delays(self.frequency[1], self.frequency.size, (at - start).tobytes())
            for share, at, rate in waves
        )
        factor, bandwidth = (-2j * np.pi * self.frequency) ** order, 1.0
        if self.multiples:
            factor = factor * self.multiples.transmission
        if is_ps:
            bandwidth = np.exp(nuisances["log_bandwidth"])
            factor = factor * np.exp(nuisances["log_gain"] + 1j * np.radians(nuisances["phase"])) / bandwidth
        responses, events = [], np.vstack([np.real(events), np.imag(events)])
        for panel, directions in zip(self.noise.panels, self.directions, strict=True):
            wavelet = self.recording.wavelets[panel.members[0]]
            weights = directions * factor * fourier_transform(wavelet, self.frequency / bandwidth)
            responses.append(np.hstack([weights.real, -weights.imag]) @ events)
        return responses

    def rows_of(self, responses: Sequence[Floats], mixed: Floats) -> Floats:
        """Return the (row, …) response to (mixture, interface, …) reflection coefficients."""
        pairs, rest = zip(self.panel_mixtures(), responses, strict=True), mixed.shape[2:]
        width = math.prod(rest)
        blocks = [rows for part, one in pairs for rows in one @ mixed[part].reshape(-1, one.shape[1], width)]
        return self.condensed(np.concatenate([np.zeros((0, width)), *blocks]).reshape(-1, *rest))

    def condensed(self, rows: Floats) -> Floats:
        """Return the panels' rows as the observation's."""
        return rows if self.condensing is None else self.condensing @ rows

    def panel_mixtures(self) -> Iterator[slice]:
        """Yield each panel's mixtures."""
        edges = np.cumsum([0, *(panel.mixing.shape[1] for panel in self.noise.panels)])
        return starmap(slice, pairwise(edges))


@dataclass(frozen=True, eq=False)
class Prediction:
    """What a model predicts for one mode's rows, and the derivatives of that. Each is computed when first needed."""

    rows: Observation
    model: LayerModel
    unknowns: Floats
    nuisances: Nuisances

    @cached_property
    def values(self) -> Floats:
        """The rows of the primaries, and of the nuisances' share of the multiples."""
        return self.rows.rows_of(self._responses, self._mixed)

    @cached_property
    def jacobian(self) -> Floats:
        """Their derivative by the unknowns, through amplitudes and through times."""
        model, rows, size = self.model, self.rows, self.model.basis.size
        jacobian = np.pad(rows.rows_of(self._responses, self._by_unknown), ((0, 0), (0, 1)))
        if rows.recording.mode == "ps" and jacobian.size:
            # A layer delays every event below it.
            delays = np.cumsum(model.shear_delays(self._layers)[:, None] * model.basis.layers, axis=0)[:-1]
            pairs = zip(rows.panel_mixtures(), rows.responses(self._times, self.nuisances, 1), strict=True)
            by_time = rows.condensed(
                np.vstack([slope * one for at, slope in pairs for one in self._mixed[at]])
            )
            jacobian[:, :size] += (by_ratio := by_time @ delays)
            jacobian[:, size : 2 * size] -= by_ratio
            jacobian[:, -1] = by_time.sum(axis=-1)
        return jacobian

    def by_nuisance(self, name: str, nudge: float) -> tuple[Floats, Floats]:
        """Return the derivatives of the rows, and of their Jacobian through amplitudes, by one nuisance.

        The Jacobian through times is that of traces which fit the data, whatever the nuisances, so it has none.
        """
        rows, responses, mixed, by_unknown = self.rows, self._responses, self._mixed, self._by_unknown
        if name == "multiples" and rows.multiples:
            mixed, by_unknown = rows.multiples.at(self.unknowns), rows.multiples.slope
        else:
            nudged = rows.responses(self._times, self.nuisances.but(**{name: self.nuisances[name] + nudge}))
            responses = [(new - old) / nudge for new, old in zip(nudged, responses, strict=True)]
        return rows.rows_of(responses, mixed), np.pad(rows.rows_of(responses, by_unknown), ((0, 0), (0, 1)))

    @cached_property
    def _layers(self) -> Floats:
        return self.model.layers(self.unknowns)

    @cached_property
    def _times(self) -> Floats:
        is_pp = self.rows.recording.mode == "pp"
        return self.model.basis.interface_times if is_pp else self.model.ps_times(self.unknowns)

    @cached_property
    def _responses(self) -> list[Floats]:
        return self.rows.responses(self._times, self.nuisances)

    @cached_property
    def _zoeppritz(self) -> tuple[Floats, Floats, Floats]:
        return linearised_zoeppritz(self.rows.recording.mode, self._layers, self.rows.recording.positions)

    @cached_property
    def _mixed(self) -> Floats:
        """The (mixture, interface) coefficients."""
        mixed, multiples = self.rows.mixing.T @ self._zoeppritz[0], self.rows.multiples
        return mixed + self.nuisances["multiples"] * multiples.at(self.unknowns) if multiples else mixed

    @cached_property
    def _by_unknown(self) -> Floats:
        """Their (mixture, interface, coefficient) derivative."""
        mixing, (_, upper, lower) = self.rows.mixing, self._zoeppritz
        sides = np.stack([mixing.T @ upper, mixing.T @ lower], axis=-1).transpose(1, 2, 0, 3)
        slope = (sides @ self.model.on_both_sides).reshape(*self._mixed.shape, self.unknowns.size - 1)
        multiples = self.rows.multiples
        return slope + self.nuisances["multiples"] * multiples.slope if multiples else slope


# Cached, because PP's events never move, and PS's stay while the wavelet is varied.
@lru_cache(maxsize=8)
def _delays(spacing: float, count: int, times: bytes) -> Complexes:
    """Return the (frequency, event) spectra of spikes."""
    return np.vander(np.exp(-2j * np.pi * spacing * np.frombuffer(times)), count, increasing=True).T
