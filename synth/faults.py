"""Acquisition and processing faults: ways in which a gather differs from what its survey states."""

from dataclasses import field, replace
from typing import Annotated

import numpy as np
from pydantic import Field, InstanceOf

from ..geodata.arrays import Floats
from ..geodata.checks import warn
from ..geodata.gather import Gather, Mode
from ..geodata.settings import NotNegative, Number, Positive, Share, settings
from .coherent_noise import draw_coherent_noise, parabola
from .filters import rotate
from .noise import Noise, at_level, counted_samples, draw_noise, random_stream, rms_over
from .recorded_noise import NoiseRecord
from .resampling import delayed
from .trace_faults import Fault, with_faults

Bandwidth = Annotated[Number, Field(ge=0.2, le=2)]


@settings
class Faults:
    """Errors in the gathers that the backends do not know of.

    Coherent noise and the leak are added on top of the noise of `noise.snr`, whose draws they leave unchanged.

    Parameters
    ----------
    equalise
        Scales every trace to one RMS amplitude.
    unknown_stretch
        Offset gathers keep their moveout stretch, but the backends get the unstretched wavelet.
    pp_phase_deg, ps_phase_deg
        Rotates the wavelet in the data, in degrees, but not the one that the backends get.
    pp_far_phase_deg
        A further rotation of the farthest PP trace, in degrees. It grows as the square of angle or offset.
    pp_bandwidth, ps_bandwidth
        Multiplies the frequencies of the wavelet in the data, but not of the one that the backends get.
    ps_gain
        Multiplies the PS amplitudes.
    ps_reversed
        Reverses the polarity of PS.
    ps_noise_only
        Replaces PS by noise of its amplitude.
    moveout_ms
        Parabolic residual moveout: the delay of the farthest trace, in ms.
    splitting_ms
        Shear-wave splitting: the slow arrival's delay at the base of the log, in ms. It grows from the surface.
    slow_share
        The slow arrival's share of PS.
    angle_error
        0.1 makes the true angles of both modes 10% wider than the traces' labels, as a wrong velocity does. It
        needs angle gathers.
    far_gain
        The gain of each mode's farthest trace, on signal and noise. It grows from 1 as the square of angle or
        offset.
    coherent_noise
        Adds random events with parabolic moveout, in each mode's wavelet. This is their RMS over the signal's, in
        the logged interval. Each realisation has its own, which the CDPs of a line share.
    coherent_moveout_ms
        Those events' delay on the farthest trace, in ms. At 0 they look like reflections.
    pp_leak
        The share of PP's horizontal motion, sin θ times its trace, that is left in PS; at 1 the modes were not
        separated at all. The leaked primaries are flat, and keep their wavelet and PP time. For the late ones, the
        logs are repeated downward. It needs angle gathers.
    plugins
        A built-in or installed fault, which `true` or any of its keys turns on and `false` turns off; or your own,
        by its `_target_` or as an object.
    """

    equalise: bool = False
    unknown_stretch: bool = False
    pp_phase_deg: Number = 0.0
    pp_far_phase_deg: Number = 0.0
    ps_phase_deg: Number = 0.0
    pp_bandwidth: Bandwidth = 1.0
    ps_bandwidth: Bandwidth = 1.0
    ps_gain: Positive = 1.0
    ps_reversed: bool = False
    ps_noise_only: bool = False
    moveout_ms: Number = 0.0
    splitting_ms: NotNegative = 0.0
    slow_share: Share = 0.5
    angle_error: Annotated[Number, Field(ge=-0.5, le=0.5)] = 0.0
    far_gain: Positive = 1.0
    coherent_noise: NotNegative = 0.0
    coherent_moveout_ms: Annotated[Number, Field(ge=-500, le=500)] = 40.0
    pp_leak: Share = 0.0
    plugins: dict[str, InstanceOf[Fault]] = field(default_factory=dict, hash=False, repr=False)

    def true_angles(self, stated: Floats) -> Floats:
        """Return the angles at which traces of these stated angles were reflected, in degrees."""
        return stated * (1 + self.angle_error)

    def without_noise(self) -> "Faults":
        """Return the faults that change the signal, without those that add events to it."""
        return replace(self, coherent_noise=0.0, pp_leak=0.0)

    def wavelet_error(self, mode: Mode) -> tuple[float, float]:
        """Return the rotation, in degrees, and the factor on the frequencies of a mode's true wavelet."""
        return (
            (self.pp_phase_deg, self.pp_bandwidth) if mode == "pp" else (self.ps_phase_deg, self.ps_bandwidth)
        )


def with_faults_and_noise(
    clean: Gather,
    mode: Mode,
    logged: tuple[float, float],
    faults: Faults,
    noise: Noise,
    seed: int,
    draws: range,
    leak: Floats | None = None,
) -> tuple[Gather, float]:
    """Return a gather with a `realisation` for each numbered draw, and the RMS of its noise before the gains.

    In order come residual moveout and splitting, the plug-in faults, the noise, and the gains. An SNR is measured
    before the plug-ins, so that none of them changes the noise.

    `logged` is the top and base of the logs in the mode's own time, in s. `leak` holds traces of the other
    mode, which are added and do not count as signal.
    """
    if mode == "pp" and faults.pp_far_phase_deg:
        clean = clean.with_values(
            rotate(clean.traces.values, faults.pp_far_phase_deg * parabola(clean)[:, None])
        )
    if faults.moveout_ms:
        clean = residual_moveout(clean, faults.moveout_ms / 1000)
    if mode == "ps" and faults.splitting_ms:
        clean = split_shear(clean, faults.splitting_ms / 1000, logged[1], faults.slow_share)
    signal, noise_only = clean.traces.values, mode == "ps" and faults.ps_noise_only
    counted = counted_samples(signal, clean.samples, logged)
    signal_rms = float(rms_over(signal, counted))
    level = signal_rms if noise_only else noise.level(mode, signal_rms)
    faulty = np.stack([with_faults(clean, mode, faults.plugins, seed, n) for n in draws])
    values = faulty + at_level(_unscaled_noise(clean, mode, noise, seed, draws), level, counted)
    if faults.coherent_noise:
        # Counted from 0, so that the CDPs of a line, which each take one later draw, share these events.
        streams = [random_stream(seed, f"coherent_{mode}", n) for n in range(len(draws))]
        events = draw_coherent_noise(clean, streams, faults.coherent_moveout_ms / 1000)
        values = values + at_level(events, faults.coherent_noise * signal_rms, counted)
    if leak is not None:
        values = values + leak
    if mode == "ps":
        values = (-faults.ps_gain if faults.ps_reversed else faults.ps_gain) * (values - noise_only * faulty)
    values = values * (1 + (faults.far_gain - 1) * parabola(clean))[:, None]
    traces = clean.traces.expand_dims(realisation=np.arange(len(draws))).copy(data=values)
    return replace(clean, traces=traces), level


def _unscaled_noise(clean: Gather, mode: Mode, noise: Noise, seed: int, draws: range) -> Floats:
    streams = [random_stream(seed, mode, n) for n in draws]
    if noise.path is None:
        return draw_noise(clean, streams, noise.spectrum == "white", noise.angle_correlation)
    record = NoiseRecord.open(noise.path)
    if record.share_needed(clean, draws.stop) > 1:
        warn(
            f"{record.file.source} is too small to give every trace of every draw its own noise, so they share "
            "some, and the spread of the scores may be too small. Give more traces, or a longer record."
        )
    return np.stack([record.draw(clean, one) for one in streams])


def equalise(gather: Gather) -> Gather:
    """Scale every trace to the RMS amplitude of its whole gather, which erases the mean AVO behaviour."""
    power = gather.traces**2
    wanted, own = power.mean([gather.across, gather.domain]), power.mean(gather.domain)
    return gather.with_values((gather.traces * (wanted / own.where(own > 0)).fillna(1) ** 0.5).values)


def residual_moveout(gather: Gather, delay: float) -> Gather:
    """Delay each trace by the square of its angle or offset, the farthest by `delay` seconds."""
    delays = delay * parabola(gather)
    values = gather.traces.values
    traces = [delayed(values[..., index, :], gather.samples, own) for index, own in enumerate(delays)]
    return gather.with_values(np.stack(traces, axis=-2))


def split_shear(gather: Gather, delay: float, at_time: float, slow_share: float) -> Gather:
    """Return the radial component of a PS gather after shear-wave splitting.

    The slow wave's delay grows in proportion to PS time, and is `delay` s at `at_time`. `slow_share` is
    sin² of the angle between the radial direction and the fast polarisation.
    """
    values = gather.traces.values
    slow = delayed(values, gather.samples, delay * gather.samples / at_time)
    return gather.with_values((1 - slow_share) * values + slow_share * slow)
