"""The unknowns: a cosine series in PP time, its Gaussian prior, and its posterior variance.

The series stops 10% above the wavelets' band, or up to 40% above it for a spectrum with a long tail. Below the
background's cut the prior's amplitude is reduced to a fifth, because the background already holds those
frequencies. The rock above and below the inverted times may each take a level of its own, because the background
there is merely held constant. `two_step` and `pylops` lack that freedom.

Standard deviations are to first order in the logarithms, after the high-cut used in scoring. Under other rock, much
of what that rock does to the wave has the AVO of primaries, and passes for rock. So the intervals gain a share of
the measured modelling error.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import cast

import numpy as np
from scipy.fft import irfft, next_fast_len
from scipy.linalg import solve_triangular

from ...geodata.arrays import Floats, step_of
from ...geodata.survey import RockTrends
from ...synth.filters import high_cut_response
from ..batches.batch import Batch
from . import thresholds

BAND_MARGIN = 1.1
_TAIL_LEVEL, _MAX_TAIL_MARGIN = 0.002, 1.4  # a share of the spectrum's peak; the widest basis for it
_SHEAR_ONLY = np.array([[0.0], [1], [0], [0]])  # the moments of an error in ln Zs alone
_WRAP_ROOM, _SLOW_TERMS = 4, 4  # correlation times after a window, so that its ends are unrelated; a count


@dataclass(frozen=True)
class CosineBasis:
    """The first `size` orthonormal cosines over `length` seconds from `start`.

    For modelling, the span is cut into `size × oversampling` layers of equal time.
    """

    start: float
    length: float
    size: int
    oversampling: int = 1

    @classmethod
    def covering(cls, batch: Batch, oversampling: int = 1, margin: float = BAND_MARGIN) -> "CosineBasis":
        """Return the basis for a batch's times, with room for the reflectors just outside them."""
        pad = 1.5 * data_reach(batch)
        length = float(batch.time[-1] - batch.time[0]) + 2 * pad
        size = int(np.ceil(2 * length * margin * top_frequency(batch)))
        return cls(float(batch.time[0]) - pad, length, size, oversampling)

    @property
    def frequencies(self) -> Floats:
        """The frequency of each term, in Hz."""
        return np.arange(self.size) / (2 * self.length)

    @property
    def layer_times(self) -> Floats:
        """The time at the middle of each layer."""
        count = self.size * self.oversampling
        return self.start + (np.arange(count) + 0.5) * self.length / count

    @property
    def interface_times(self) -> Floats:
        """The time of each interface between two layers."""
        return (self.layer_times[1:] + self.layer_times[:-1]) / 2

    def at(self, time: Floats) -> Floats:
        """Return the (time, term) matrix of the cosines."""
        return _cosines(self, np.asarray(time, dtype=float).tobytes())

    @cached_property
    def layers(self) -> Floats:
        """The (layer, term) matrix of layer values.

        A staircase is weaker than the curve through it by sinc(f Δt). Undoing that makes each jump
        exactly Δt times the curve's derivative, however thick the layers are.
        """
        return self.at(self.layer_times) / np.sinc(self.frequencies * step_of(self.layer_times))


# Cached, because gathers with different backgrounds share the same basis.
@lru_cache(maxsize=16)
def _cosines(basis: CosineBasis, times: bytes) -> Floats:
    scale = np.where(np.arange(basis.size) == 0, 1, np.sqrt(2)) / np.sqrt(basis.length)
    table = scale * cosine_table(np.pi * (np.frombuffer(times) - basis.start) / basis.length, basis.size)
    table.flags.writeable = False
    return table


def cosine_table(phase: Floats, count: int) -> Floats:
    """Return cos(k × phase) for k below `count`."""
    # The formula for cos(a + b) is 2.2 times as fast as np.cos on a table of 500 by 140.
    side = math.isqrt(count) + 1
    coarse, fine = phase[:, None] * side * np.arange(side), phase[:, None] * np.arange(side)
    left, right = np.stack([np.cos(coarse), -np.sin(coarse)], 2), np.stack([np.cos(fine), np.sin(fine)], 1)
    return (left @ right).reshape(phase.size, side**2)[:, :count]


def top_frequency(batch: Batch) -> float:
    """Return the highest frequency, in PP time, that the batch's wavelets contain."""
    compression = {"pp": 1.0, "ps": float(1 + np.exp(batch.background[0] - batch.background[1]).max()) / 2}
    top = max(recording.top_frequency * compression[recording.mode] for recording in batch.recordings)
    return min(top, 0.5 / step_of(batch.time))


def margin_for_tails(batch: Batch) -> float:
    """Return the margin on the band that a basis needs to hold the tails of the wavelets' spectra.

    A Ricker or Butterworth spectrum has no end. In clean data its tail stands above the noise, and a basis
    that stops short of it cannot fit them.
    """
    wavelets = {wavelet for recording in batch.recordings for wavelet in recording.wavelets}
    tail = max(wavelet.band(_TAIL_LEVEL)[1] for wavelet in wavelets)
    top = max(recording.top_frequency for recording in batch.recordings)
    return float(np.clip(tail / top, BAND_MARGIN, _MAX_TAIL_MARGIN))


def data_reach(batch: Batch) -> float:
    """Return how far beyond the batch's times, in s, the data are used: a wavelet's main lobes."""
    return max(0.03, 3 / top_frequency(batch))


@dataclass(frozen=True, eq=False)
class Prior:
    """Cosine coefficients as mixing @ u @ shapesᵀ, where the unknowns u are independent, of variance 1.

    `mixing` is (property, component), u is (component, shape), and `shapes` is (term, shape).
    """

    mixing: Floats
    shapes: Floats

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return self.mixing.shape[1] * self.shapes.shape[1]

    def coefficients(self, unknowns: Floats) -> Floats:
        """Return (…, property, term) coefficients from unknowns flattened along their last axis."""
        return self.mixing @ unknowns.reshape(*unknowns.shape[:-1], -1, self.shapes.shape[1]) @ self.shapes.T


def gaussian_prior(trends: RockTrends, basis: CosineBasis, window: Floats | None = None) -> Prior:
    """Return the prior with the trends' covariance and the rock's spectrum.

    Beyond the times of a `window` the background is only held constant, so the rock above it and the rock
    below it each get a level of their own. Without that, a bed at either end would be fitted as a trend.
    """
    shapes = np.diag(np.sqrt(trends.spectrum(basis.frequencies)))
    if window is not None:
        outside = np.stack([basis.layer_times < window[0], basis.layer_times > window[-1]], axis=1)
        levels = basis.at(basis.layer_times).T @ outside * basis.length / len(outside)
        shapes = np.hstack([shapes, thresholds.OUTSIDE_SPREAD * levels])
    return Prior(np.linalg.cholesky(trends.covariance), shapes)


def hampson_variables(trends: RockTrends, basis: CosineBasis) -> Prior:
    """Return the change of variables to ln Zp, ΔLs = ln Zs − k ln Zp and ΔLd = ln ρ − m ln Zp, unscaled."""
    k, m = trends.slopes
    return Prior(np.array([[1, 0, 0], [k, 1, 0], [m, 0, 1.0]]), np.eye(basis.size))


# The (row, column) of each moment among ln Zp, ln Zs and ln ρ.
_MOMENTS = ((0, 0), (1, 1), (2, 2), (0, 1))


@dataclass(frozen=True)
class Unseen:
    """The errors of an answer that no amplitude shows, and that its posterior therefore lacks.

    Much of what other rock does to the wave has the AVO of primaries, and so passes for rock and not for error.

    Attributes
    ----------
    error
        Each gather's modelling error, or 0 if it does not lie under other rock.
    background
        The spread of the background's error in ln Vp/Vs, where that is not fitted.
    """

    error: Floats
    background: float = 0.0

    @property
    def shares(self) -> tuple[Floats, Floats]:
        """The size of an error like the rock, as a share of that; and the spread of a slow one in ln Zs."""
        share = np.minimum(thresholds.UNSEEN_SHARE * self.error, thresholds.MOST_UNSEEN)
        return share, np.hypot(share * thresholds.UNSEEN_TREND, self.background)

    def moments(self, trends: RockTrends) -> Floats:
        """Return the (gather, moment, 1) covariances that they add."""
        share, slow = (one[:, None, None] for one in self.shares)
        return share**2 * np.array([[trends.covariance[at]] for at in _MOMENTS]) + slow**2 * _SHEAR_ONLY

    def deviations(
        self, batch: Batch, basis: CosineBasis, gather: int, rng: np.random.Generator, count: int
    ) -> Floats:
        """Return (sample, 3, time) draws of one gather's errors, and of the rock that is too fine for a basis.

        After the batch's high-cut they have the `moments`, with what `Uncertainty` adds beyond the basis.
        """
        (share, slow), step = (one[gather] for one in self.shares), step_of(batch.time)
        size = cast(
            int,
            next_fast_len(
                batch.time.size + round(_WRAP_ROOM * batch.trends.correlation_time / step), real=True
            ),
        )
        frequency = np.fft.rfftfreq(size, step)
        power = batch.trends.spectrum(frequency) / (size * step)
        in_band = 2 * power @ high_cut_response(frequency, batch.high_cut) ** 2
        power *= (frequency >= basis.size / (2 * basis.length)) + share**2 / in_band
        noise = rng.standard_normal((count, 3, 2 * frequency.size), np.float32)
        spectra = (np.linalg.cholesky(batch.trends.covariance).astype(np.float32) @ noise).view(np.complex64)
        curves = np.asarray(irfft(spectra * np.sqrt(power / 2, dtype=np.float32), size, norm="forward"))
        curves = curves[..., : batch.time.size]
        if slow:
            turns = (np.arange(_SLOW_TERMS)[:, None] + 0.5) / thresholds.UNSEEN_TIME
            waves = np.vstack([np.cos(turns * batch.time), np.sin(turns * batch.time)]) / np.sqrt(_SLOW_TERMS)
            curves[:, 1] += slow * rng.standard_normal((count, len(waves))) @ waves
        return curves


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The way from a posterior covariance of the prior's unknowns to the moments of the logarithms in time.

    The spread varies slowly, so it is found every second period of the highest frequency and interpolated.

    Attributes
    ----------
    evaluation
        (property × coarse time, unknown): the logarithms, through the survey's `high_cut`.
    interpolation
        (coarse time, time).
    beyond_basis
        Each moment's share from frequencies that the basis lacks, which keep all of the prior's variance.
    """

    evaluation: Floats
    interpolation: Floats
    beyond_basis: Floats

    @classmethod
    def of(cls, prior: Prior, batch: Batch, basis: CosineBasis) -> "Uncertainty":
        """Return the spread over a batch's times."""
        times = np.linspace(batch.time[0], batch.time[-1], basis.size // 4 + 2)
        cosines = basis.at(times) * high_cut_response(basis.frequencies, batch.high_cut)
        interpolation = np.maximum(1 - np.abs(batch.time - times[:, None]) / step_of(times), 0)
        top = basis.size / (2 * basis.length)
        beyond = np.linspace(top, max(top, batch.high_cut[1]), 64)
        power = batch.trends.spectrum(beyond) * high_cut_response(beyond, batch.high_cut) ** 2
        variances = (
            2 * np.trapezoid(power, beyond) * np.array([batch.trends.covariance[at] for at in _MOMENTS])
        )
        return cls(np.kron(prior.mixing, cosines @ prior.shapes), interpolation, variances[:, None])

    def products(self, left: Floats, right: Floats) -> Floats:
        """Return the (…, moment, coarse time) entries of left @ rightᵀ, whose rows are those of `evaluation`."""
        left, right = (
            rows.reshape(*rows.shape[:-2], 3, rows.shape[-2] // 3, rows.shape[-1]) for rows in (left, right)
        )
        return np.stack([np.vecdot(left[..., p, :, :], right[..., q, :, :]) for p, q in _MOMENTS], axis=-2)

    def in_time(self, products: Floats) -> Floats:
        """Return the (…, moment, time) covariances from those at the coarse times."""
        return products @ self.interpolation + self.beyond_basis

    def moments(self, root: Floats) -> Floats:
        """Return the (moment, time) covariances, given the lower Cholesky factor of a Hessian.

        That is the Hessian of the prior's unknowns, and of any that follow them.
        """
        evaluation = np.pad(self.evaluation, ((0, 0), (0, len(root) - self.evaluation.shape[1])))
        spread = solve_triangular(root, evaluation.T, lower=True, check_finite=False).T
        return self.in_time(self.products(spread, spread))
