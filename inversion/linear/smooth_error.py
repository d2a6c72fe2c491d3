"""Error that is smooth in angle, which the scatter about an AVO curve does not show.

Two kinds are modelled. Noise may be correlated between neighbouring traces. Modelling error, such as
multiples, has the spectrum of the signal and varies slowly with angle. Both also reach the combinations of
angles that hold next to no signal (PP's curvature; all of PS but its stack), and are measured there.

The shapes in angle follow the difference between full-wave gathers and primaries on real logs. The candidates are
no error, a modelling error alone, and a correlation alone; one is chosen for both modes, at a quantile of their
posterior. If the fitted gather's χ² is still too high, the modelling error is doubled, to between 0.1 and 0.8, and
the gather is solved again.

If the ends of the traces hold more power than noise would, the reflections of the rock outside the window are added
to the errors too, with the covariance that the rock trends give them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.linalg import solve_triangular, toeplitz

from ...geodata.arrays import Floats, Integers, Mask, blocks
from ...geodata.settings import NotNegative, settings
from ..batches.batch import Batch, Recording
from . import thresholds
from .data_space import AVO_WEIGHTS, Subspace, project
from .noise import BayesianSettings, NoiseLevel, measured_block, noise_levels, scatter_directions

# The candidates: modelling errors, as shares of the signal's RMS, and correlations of neighbouring traces.
_ERRORS = np.array([0, *0.1 * 2 ** np.arange(-2, 3.1, 0.5)])
_CORRELATIONS = np.array([0.3, 0.5, 0.7, 0.8, 0.9, 0.95])
MAX_ERROR = float(_ERRORS[-1])
LEAST_ERROR = 0.025  # from which a fit of the modelling error starts


@settings
class ErrorSettings(BayesianSettings):
    """The settings of the backends that allow for error that is smooth in angle.

    Parameters
    ----------
    modelling_error : float, optional
        The RMS of what the method does not model, such as multiples, as a share of the signal's. By
        default it is estimated on each gather, unless `snr` is set.
    angle_correlation : float, optional
        The correlation of the noise on neighbouring traces, from 0 to 0.99. By default it is estimated on
        each gather, unless `snr` is set. PP alone cannot tell 0.7 from 0.95, so set it if you know it.
    fit_trends : bool, default True
        Whether to fit the rock trends to the data, as far as the survey's trends are uncertain.
    """

    modelling_error: NotNegative | None = None
    angle_correlation: Annotated[NotNegative, Field(le=0.99)] | None = None
    fit_trends: bool = True

    @property
    def estimates_error(self) -> bool:
        """Whether the modelling error is left to the data."""
        return self.snr is None and self.modelling_error is None


def error_levels(batch: Batch, chosen: ErrorSettings) -> list[NoiseLevel]:
    """Return each recording's noise, with the correlation and the modelling error that the modes share."""
    errors = _ERRORS if chosen.estimates_error else np.array([chosen.modelling_error or 0])
    correlations = _CORRELATIONS if chosen.snr is None and chosen.angle_correlation is None else np.zeros(0)
    candidates = np.array(
        [(chosen.angle_correlation or 0, error) for error in errors]
        + [(value, errors[0]) for value in correlations]
    )
    best = np.zeros(batch.count, dtype=int)
    if len(candidates) > 1:
        deviance = np.sum(
            [_deviances(batch, recording, candidates) for recording in batch.recordings], axis=0
        )
        spread = np.sqrt(batch.trends.covariance.diagonal()[:2]).mean()
        prior = _error_prior(errors, thresholds.ERROR_PER_SPREAD * spread)
        prior = np.append(
            prior, np.full(correlations.size, thresholds.PRIOR_OF_CORRELATION / _CORRELATIONS.size)
        )
        posterior = np.cumsum(prior * np.exp((deviance.min(axis=1, keepdims=True) - deviance) / 2), axis=1)
        # With too few angles there is only the prior, and its cautious quantile would damp good data too much.
        quantile = np.where(
            deviance.any(axis=1, keepdims=True), thresholds.ERROR_QUANTILE, 1.1 * thresholds.PRIOR_OF_NO_ERROR
        )
        best = np.argmax(posterior >= quantile * posterior[:, -1:], axis=1)
    correlation, error = candidates[best].T
    levels = noise_levels(batch, chosen.snr, correlation)
    outside = _runs_on(batch.recordings[0], levels[0].snr).astype(float)
    return [replace(level, error=error, outside=outside) for level in levels]


def _runs_on(recording: Recording, snr: Floats) -> Mask:
    """Return whether the ends of each gather's traces hold reflections, and not just noise."""
    members, space = measured_block(recording)
    if space is None:
        return np.zeros(len(recording.traces), dtype=bool)
    projection = project(recording, members, space)
    share = projection.end_square / (projection.mean_square + 1e-300)
    return share * (1 + snr**2) > thresholds.END_NOISE + thresholds.END_SIGNAL * snr**2


def _error_prior(errors: Floats, expected: float) -> Floats:
    """Return the probability of each error: some for the first, and the rest log-normal about the expected."""
    distance = np.log(errors[1:] / np.clip(expected, _ERRORS[1], MAX_ERROR)) / thresholds.LOG_ERROR_SPREAD
    density = np.exp(-(distance**2) / 2)
    return np.append(
        thresholds.PRIOR_OF_NO_ERROR, (1 - thresholds.PRIOR_OF_NO_ERROR) * density / density.sum()
    )


def _deviances(batch: Batch, recording: Recording, candidates: Floats) -> Floats:
    """Return the (gather, candidate) −2 ln likelihood of the combinations of angles that hold the least signal."""
    members, space = measured_block(recording)
    signal = signal_covariances(batch, recording)
    if space is None or members.size < 4 or not signal.any():
        return np.zeros((batch.count, len(candidates)))
    strong, among = space.power > thresholds.STRONG_POWER, np.ix_(members, members)
    amplitudes = project(recording, members, space).amplitudes
    weights = (strong / np.maximum(space.power, thresholds.STRONG_POWER)).astype(amplitudes.dtype)
    parts = (amplitudes[block] for block in blocks(batch.count))
    observed = np.concatenate([np.vecdot((part * weights)[:, :, None], part[:, None]) for part in parts])
    observed = observed.reshape(batch.count, -1).astype(float)
    observed /= observed[:, :: members.size + 1].mean(axis=1, keepdims=True) + np.finfo(float).tiny

    # The arrays below are by background, of which there is one or one for each gather, and then by candidate.
    signal = signal[:, None, *among] * _wavelet_overlaps(recording, members, space)
    signal /= np.linalg.diagonal(signal).mean(axis=-1)[..., None, None]
    quiet = np.linalg.eigh(signal)[1][..., : -2 if recording.mode == "pp" else -1]
    scatter = scatter_directions(recording, members)
    scatter = scatter @ scatter.T
    # Added to both the data and the model, so that what lies below it counts for no candidate.
    floor = np.eye(members.size) / recording.max_snr**2
    correlation, error = candidates.T[..., None, None]
    noise = correlation ** np.abs(members[:, None] - members)
    others = floor + signal + error**2 * _error_pattern(recording)[among]
    # For each candidate, the combinations in which both the noise and the rest are uncorrelated.
    root = np.linalg.cholesky(quiet.mT @ noise @ quiet)
    vectors = quiet @ np.linalg.inv(root).mT
    variances, rotation = np.linalg.eigh(vectors.mT @ others @ vectors)
    vectors = (vectors @ rotation).swapaxes(1, 2)
    pairs = (vectors[:, :, None] * vectors[:, None]).reshape(len(signal), floor.size, -1).astype(np.float32)
    seen = (observed + floor.ravel()).astype(np.float32).reshape(len(signal), -1, floor.size) @ pairs
    noise_variance = np.outer(observed @ scatter.ravel(), 1 / np.sum(scatter * noise, axis=(1, 2)))
    expected = variances.astype(np.float32) + noise_variance[..., None].astype(np.float32)
    deviances = (seen.reshape(expected.shape) / expected + np.log(expected)) @ np.ones(
        expected.shape[-1], np.float32
    )
    return strong.sum() * (deviances + 2 * np.log(np.linalg.diagonal(root)).sum(axis=-1))


def _wavelet_overlaps(recording: Recording, members: Integers, space: Subspace) -> Floats | float:
    """Return the products of the member traces' wavelets, whose differences spread the signal over more angles."""
    if len(set(recording.wavelets)) == 1:
        return 1.0
    lags = recording.time - np.median(recording.time[space.live])
    pulses = np.array([recording.wavelets[member].at(lags) for member in members])
    return pulses @ pulses.T


def signal_covariances(batch: Batch, recording: Recording, weights: Floats | None = None) -> Floats:
    """Return the covariance of the reflections of rock that follows the trends, up to its spectrum.

    It is by (background, angle, angle), unless (property, angle, time) AVO `weights` are given for one.
    """
    if weights is None:
        vs_vp = batch.each_vs_vp_at(np.linspace(batch.time[0], batch.time[-1], 8))
        weights = AVO_WEIGHTS[recording.mode](recording.positions[:, None, None], vs_vp.T)
    weights = weights.reshape(*weights.shape[:3], -1).T
    return np.mean(weights @ batch.trends.covariance @ weights.mT, axis=1)


def _error_pattern(recording: Recording) -> Floats:
    """Return the (angle, angle) covariance of modelling error, with a mean variance of 1.

    Conversions between P and S grow with angle. They triple PP's error by 30°, and make all of PS's.
    """
    angles = recording.positions
    sine = np.sin(np.radians(angles))
    size = 1 + 8 * sine**2 if recording.mode == "pp" else sine
    return (
        np.outer(size, size)
        * np.exp(-np.abs(angles[:, None] - angles) / thresholds.ERROR_ANGLE)
        / (np.mean(size**2) or 1)
    )


@dataclass(frozen=True, eq=False)
class Panel:
    """Traces that share a wavelet and live samples. They give a row for each mixture and direction, in that order.

    Attributes
    ----------
    mixing
        (angle, mixture) orthonormal combinations of all the recording's traces, zero outside the `members`.
    rock
        (direction, term): the response to rock of unit variance, with an AVO weight of 1.
    outside
        Gives the same for the rock just beyond the unknowns.
    """

    members: Integers
    mixing: Floats
    space: Subspace
    rock: Floats
    outside: Callable[[], Floats]


@dataclass(frozen=True, eq=False)
class RowNoise:
    """The covariance of the error in a recording's rows, at any level.

    Any `typical` AVO weights take the place of the background's in the size of the modelling error.
    """

    panels: Sequence[Panel]
    batch: Batch
    recording: Recording
    typical: Floats | None = None

    def covariance(self, level: NoiseLevel, gather: int) -> Floats:
        """Return one gather's (row, row) covariance."""
        covariance = self.noise_covariance(level, gather) + level.error[gather] ** 2 * self.unit_error
        return covariance + level.outside[gather] * self.outside if level.outside[gather] else covariance

    def noise_covariance(self, level: NoiseLevel, gather: int) -> Floats:
        """Return that of its noise alone."""
        spreads = [
            panel.space.vectors * np.sqrt(level.variance(gather, panel.space)) for panel in self.panels
        ]
        by_angle = toeplitz(level.correlation[gather] ** np.arange(self.recording.positions.size))
        return self._product(by_angle, [spread.T for spread in spreads])

    def whitened(self, level: NoiseLevel, gather: int, *arrays: Floats) -> list[Floats]:
        """Return (row, …) matrices scaled so that one gather's errors are independent and of variance 1."""
        if not self.panels:
            return list(arrays)
        if level.correlation[gather] or level.error[gather] or level.outside[gather]:
            root = np.linalg.cholesky(self.covariance(level, gather))
            return [solve_triangular(root.astype(a.dtype), a, lower=True, check_finite=False) for a in arrays]
        variances = np.concatenate(
            [np.tile(level.variance(gather, p.space), p.mixing.shape[1]) for p in self.panels]
        )
        return [array * (variances[:, None] ** -0.5).astype(array.dtype) for array in arrays]

    @cached_property
    def unit_error(self) -> Floats:
        """The covariance of a modelling error as strong as the signal that the rock trends predict."""
        power = (
            thresholds.LOCAL_ERROR**2
            * signal_covariances(self.batch, self.recording, self.typical)[0].diagonal().mean()
        )
        return self._product(power * _error_pattern(self.recording), [panel.rock for panel in self.panels])

    @cached_property
    def outside(self) -> Floats:
        """The covariance of the reflections from just beyond the unknowns, whose wavelets reach into the rows."""
        by_angle = signal_covariances(self.batch, self.recording, self.typical)[0]
        return self._product(by_angle, [panel.outside() for panel in self.panels])

    def _product(self, by_angle: Floats, factors: list[Floats]) -> Floats:
        """Return the rows' covariance from that of the angles and each panel's factor of that of its directions."""
        if not (pairs := list(zip(self.panels, factors, strict=True))):
            return np.zeros((0, 0))
        return np.block(
            [[np.kron(p.mixing.T @ by_angle @ q.mixing, a @ b.T) for q, b in pairs] for p, a in pairs]
        )


def raised(error: Floats) -> Floats:
    """Return the next modelling error to try, where the data do not fit within one."""
    return np.clip(2 * error, 0.1, MAX_ERROR)
