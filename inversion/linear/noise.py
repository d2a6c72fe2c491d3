"""Each gather's noise level, and the settings that weigh the data against the prior.

The noise's spectrum is fitted as a part that is filtered by the wavelet, and a white part. With fewer than three
angles there is no scatter to measure: PS then takes the SNR of PP, and PP is assumed to have an SNR of 4. Swell, a
bias or a filter's transient lies below the wavelet's band, where only an enormous trend in the rock could fit it.
Strong power there adds a third part, which falls with frequency from 2 Hz.

The differences between partial stacks' wavelets would pass for scatter. So, for this measurement only, the stacks
are filtered to one wavelet, whose spectrum is the weakest of theirs at each frequency.

The SNR is capped at 20, to allow for the error of the linear model. For offset gathers the cap is 8, because their
angles and stretch come from the smooth background. Their wavelets are also taken to be 10% wrong, since the stretch
varies within an angle bin.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...geodata.arrays import Floats, Integers, extrapolate, running_integral, step_of
from ...geodata.settings import Number, Positive, Snr, settings
from ..batches.angle_bins import avo_curves
from ..batches.batch import Batch, Recording
from . import thresholds
from .data_space import MIN_LIVE_SAMPLES, Subspace, equalised, panels, project, subspace

ASSUMED_SNR = 4.0
# Samples that all traces share only at the edge of a mute would speak for the whole window, and may be near silent.
_LEAST_COMMON = 0.25  # of the live samples of the longest trace


@dataclass(frozen=True, eq=False)
class NoiseLevel:
    """Each gather's noise. Its variance in a subspace's directions is `filtered × power + white`.

    Any `rumble` adds noise of the lowest frequencies.

    Traces n apart have the `correlation` to the power n. `error` is the RMS modelling error, as a share of
    the signal that the rock trends predict. `outside` is 1 where rock beyond the unknowns reflects into the traces.
    """

    filtered: Floats
    white: Floats
    snr: Floats
    correlation: Floats
    error: Floats
    outside: Floats
    rumble: Floats

    @classmethod
    def uniform(cls, count: int) -> "NoiseLevel":
        """Return white noise of unit variance on so many gathers."""
        return cls(np.zeros(count), np.ones(count), *np.zeros((5, count)))

    def repeated(self, count: int) -> "NoiseLevel":
        """Return a level for so many gathers, from one for each or one for all."""
        return NoiseLevel(*(np.broadcast_to(values, count) for values in vars(self).values()))

    def scaled(self, factor: float) -> "NoiseLevel":
        """Return the level with its variances multiplied."""
        variances = {
            name: getattr(self, name) * factor for name in ("filtered", "white", "outside", "rumble")
        }
        return replace(self, error=self.error * factor**0.5, **variances)

    def variance(self, gather: int, space: Subspace) -> Floats:
        """Return one gather's noise variance in each direction of a subspace."""
        return self.filtered[gather] * space.power + self.white[gather] + self.rumble[gather] * space.rumble


def estimate_noise(
    recording: Recording, snr: float | None, fallback_snr: Floats | float, correlation: Floats | float = 0.0
) -> NoiseLevel:
    """Return the noise level of each gather, never below that of the recording's `max_snr`.

    A given `snr` is taken as it is. With fewer than three live angles there is no scatter to measure,
    and `fallback_snr` stands in.
    """
    members, space = measured_block(recording)
    if space is None:
        return NoiseLevel.uniform(len(recording.traces))
    correlation = np.broadcast_to(correlation, len(recording.traces))
    projection = project(recording, members, space)
    unit = float(np.abs(recording.wavelets[0].amplitude).max()) ** 2
    # All-zero data would otherwise get infinite weight.
    total = np.where(projection.mean_square > 0, projection.mean_square, 1e-12 * unit)

    if snr is not None or members.size < 3:
        filtered = total / (1 + np.square(snr or fallback_snr)) / space.sample_power
        white = np.zeros_like(filtered)
    else:
        directions = scatter_directions(recording, members)
        # Correlated noise puts less of its variance into the scatter.
        by_lag = np.bincount(np.abs(members[:, None] - members).ravel(), (directions @ directions.T).ravel())
        freedom = np.polynomial.polynomial.polyval(correlation, by_lag)[:, None]

        def variances(amplitudes: Floats) -> Floats:
            scatter = directions.T.astype(amplitudes.dtype) @ amplitudes
            return np.einsum("gmk,gmk->gk", scatter, scatter) / freedom

        if len(set(wavelets := tuple(recording.wavelets[member] for member in members))) == 1:
            filtered, white = _fit_filtered_and_white(variances(projection.amplitudes), space.power)
        else:
            # Without equalising, the differences between the wavelets would be scatter too.
            same = equalised(wavelets, round(step_of(recording.time), 12), space.live.tobytes())
            traces = np.nan_to_num(recording.traces[:, members]).swapaxes(0, 1)
            scatter = variances((traces @ same.vectors).swapaxes(0, 1))
            filtered, white = _fit_filtered_and_white(scatter, same.power, same.white_gain)
            filtered /= same.level
    if snr is None:
        filtered = np.maximum(filtered, total / (1 + recording.max_snr**2) / space.sample_power)
    filtered = np.maximum(filtered, 1e-8 * total)
    noise_power = filtered * space.sample_power + white
    measured_snr = np.sqrt(np.maximum(total / noise_power - 1, 0))
    white = np.maximum(white, recording.wavelet_error**2 * total / space.sample_power)
    # Rounded levels let gathers share one factorisation, whichever others they are inverted with.
    rounded = _round_to_powers(filtered / unit, 2**0.5) * unit
    share = (
        _round_to_powers(np.maximum(white / filtered / thresholds.MIN_WHITE_SHARE, 1), 4)
        * thresholds.MIN_WHITE_SHARE
    )
    none, rumble = np.zeros(rounded.size), _rumble(recording, rounded * share)
    rumble[rumble > 0] = _round_to_powers(rumble[rumble > 0] / unit, 4) * unit
    return NoiseLevel(rounded, rounded * share, measured_snr, correlation, none, none, rumble)


def _rumble(recording: Recording, white: Floats) -> Floats:
    """Return each gather's level of noise below the wavelet's band, or zero unless it far exceeds the signal there.

    Swell, a bias or a filter's transient would otherwise be fitted by an enormous trend in the rock.
    """
    levels = np.zeros(white.size)
    for members, space in panels(recording):
        if (low := (space.rumble > thresholds.MOSTLY_RUMBLE) & (space.power < thresholds.WEAK_POWER)).any():
            projection = project(recording, members, space)
            found = np.mean(np.square(projection.amplitudes[..., low]), axis=(1, 2))
            expected = white + projection.mean_square / space.sample_power * space.power[low].mean()
            levels = np.maximum(
                levels, found / space.rumble[low].mean() * (found > thresholds.FAR_MORE * expected)
            )
    return levels


def _round_to_powers(values: Floats, base: float) -> Floats:
    return base ** np.rint(np.log(values) / np.log(base))


def _fit_filtered_and_white(
    scatter: Floats, power: Floats, gain: Floats | float = 1.0
) -> tuple[Floats, Floats]:
    """Fit (gather, direction) variances as filtered × power + white × gain, from the strong and weak directions."""
    weak, gain = power < thresholds.WEAK_POWER, np.broadcast_to(gain, power.shape)
    strong_mean, strong_power = scatter[:, ~weak].mean(axis=1, dtype=float), power[~weak].mean()
    if weak.sum() < 2:
        return strong_mean / strong_power, np.zeros(len(scatter))
    weak_mean, weak_power = scatter[:, weak].mean(axis=1, dtype=float), power[weak].mean()
    strong_gain, weak_gain = gain[~weak].mean(), max(gain[weak].mean(), 0.25 * gain[~weak].mean())
    ratio = strong_gain / weak_gain
    filtered = np.maximum(strong_mean - ratio * weak_mean, 0) / (strong_power - ratio * weak_power)
    # Filtered noise alone often exceeds its expectation twofold in so few directions.
    white = weak_mean - filtered * weak_power
    return filtered, np.where(white > 2 * filtered * weak_power, white / weak_gain, 0)


def scatter_directions(recording: Recording, members: Integers) -> Floats:
    """Return orthonormal combinations of the member traces in which any AVO curve cancels."""
    curves = avo_curves(recording.mode, recording.positions[members])
    terms = 3 if members.size >= 5 else 2
    return np.linalg.qr(curves[:, :terms], mode="complete").Q[:, terms:]


def measured_block(recording: Recording) -> tuple[Integers, Subspace | None]:
    """Return the traces, and the subspace of samples live on all of them, that give the most scatter to measure."""
    live = recording.live
    order = np.argsort(-live.sum(axis=1), kind="stable")
    common = np.logical_and.accumulate(live[order], axis=0)
    spare = np.maximum(np.arange(1, order.size + 1) - 2, 0) + 1e-3 * np.arange(1, order.size + 1)
    counts = common.sum(axis=1)
    best = int(np.argmax(spare * counts * (counts >= _LEAST_COMMON * counts[0])))
    members = np.sort(order[: best + 1])
    if common[best].sum() < MIN_LIVE_SAMPLES:
        return members, None
    return members, subspace(recording.wavelets[members[members.size // 2]], recording.time, common[best])


@settings
class BayesianSettings:
    """The settings of every backend that models a wavelet and weighs its data against a prior.

    Parameters
    ----------
    snr : float, optional
        The signal-to-noise ratio to assume, as a ratio of RMS amplitudes. By default it is measured on each gather.
        If it is set, it is taken to describe all the error.
    correlation_ms : float, optional
        The time, in ms, over which the rock's departures from the background are correlated. By default
        it is that of the survey's rock trends.
    qp, qs : float, optional
        Constant Q of P and S waves, which changes the wavelet with time. `qs` follows `qp` unless it is set.
    q_start_ms : float, optional
        The PP time, in ms, at which the wavelet is the survey's own. By default, the estimate's first.
    """

    snr: Snr | None = None
    correlation_ms: Positive | None = None
    qp: Positive | None = None
    qs: Positive | None = None
    q_start_ms: Number | None = None


def noise_levels(batch: Batch, snr: float | None, correlation: Floats | float = 0.0) -> list[NoiseLevel]:
    """Return each recording's noise. PS data with too few angles to measure take the PP data's SNR."""
    levels: list[NoiseLevel] = []
    for recording in batch.recordings:
        levels.append(estimate_noise(recording, snr, levels[0].snr if levels else ASSUMED_SNR, correlation))
    return levels


def with_settings(batch: Batch, chosen: BayesianSettings) -> Batch:
    """Return a batch with the correlation time and the attenuation that the settings give."""
    if chosen.correlation_ms is not None:
        batch = replace(batch, trends=replace(batch.trends, correlation_time=chosen.correlation_ms / 1000))
    if chosen.qp is None and chosen.qs is None:
        return batch
    start = batch.time[0] if chosen.q_start_ms is None else chosen.q_start_ms / 1000
    s_time = running_integral(0.5 / batch.vs_vp_at(batch.time), batch.time)
    p_loss = np.maximum(batch.time - start, 0) / 2 / (chosen.qp or np.inf)
    s_start = extrapolate(np.array(start), batch.time, s_time)
    s_loss = np.maximum(s_time - s_start, 0) / (chosen.qs or chosen.qp or np.inf)
    return replace(batch, t_star=np.stack([2 * p_loss, p_loss + s_loss]))
