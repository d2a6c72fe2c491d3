"""Acquisition and processing faults: ways in which a gather differs from what its survey states."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from ..geodata.arrays import Floats
from ..geodata.gather import Gather, Mode
from ..geodata.settings import NotNegative, Number, Positive, Share, settings
from .coherent_noise import draw_coherent_noise, parabola
from .filters import rotate
from .noise import Noise, draw_noise, mix_at_snr, random_stream
from .resampling import resample

Bandwidth = Annotated[Number, Field(ge=0.2, le=2)]


@settings
class Faults:
    """Errors in the gathers that the backends do not know of."""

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
) -> Gather:
    """Apply residual moveout, splitting, noise and the gains, with a `realisation` for each numbered draw.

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
    white, correlation = noise.spectrum == "white", noise.angle_correlation
    unscaled = np.stack([draw_noise(clean, random_stream(seed, mode, n), white, correlation) for n in draws])
    signal, noise_only = clean.traces.values, mode == "ps" and faults.ps_noise_only
    values = mix_at_snr(signal, unscaled, 1 if noise_only else noise.snr_of(mode), clean.samples, logged)
    if faults.coherent_noise:
        # Counted from 0, so that the CDPs of a line, which each take one later draw, share these events.
        streams = [random_stream(seed, f"coherent_{mode}", n) for n in range(len(draws))]
        events = draw_coherent_noise(clean, streams, faults.coherent_moveout_ms / 1000)
        values = (
            values + mix_at_snr(signal, events, 1 / faults.coherent_noise, clean.samples, logged) - signal
        )
    if leak is not None:
        values = values + leak
    if mode == "ps":
        values = (-faults.ps_gain if faults.ps_reversed else faults.ps_gain) * (values - noise_only * signal)
    values = values * (1 + (faults.far_gain - 1) * parabola(clean))[:, None]
    return replace(
        clean, traces=clean.traces.expand_dims(realisation=np.arange(len(draws))).copy(data=values)
    )


def equalise(gather: Gather) -> Gather:
    """Scale every trace to the RMS amplitude of its whole gather, which erases the mean AVO behaviour."""
    power = gather.traces**2
    wanted, own = power.mean([gather.across, gather.domain]), power.mean(gather.domain)
    return gather.with_values((gather.traces * (wanted / own.where(own > 0)).fillna(1) ** 0.5).values)


def residual_moveout(gather: Gather, delay: float) -> Gather:
    """Delay each trace by the square of its angle or offset, the farthest by `delay` seconds."""
    delays = delay * parabola(gather)
    values = gather.traces.values
    traces = [_delayed(values[..., index, :], gather.samples, own) for index, own in enumerate(delays)]
    return gather.with_values(np.stack(traces, axis=-2))


def split_shear(gather: Gather, delay: float, at_time: float, slow_share: float) -> Gather:
    """Return the radial component of a PS gather after shear-wave splitting.

    The slow wave's delay grows in proportion to PS time, and is `delay` s at `at_time`. `slow_share` is
    sin² of the angle between the radial direction and the fast polarisation.
    """
    values = gather.traces.values
    slow = _delayed(values, gather.samples, delay * gather.samples / at_time)
    return gather.with_values((1 - slow_share) * values + slow_share * slow)


def _delayed(values: Floats, time: Floats, delay: Floats | float) -> Floats:
    """Return the traces delayed by `delay` seconds. Muted samples stay where they were."""
    return np.nan_to_num(resample(values, time, time - delay)) + 0 * values
