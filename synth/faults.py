"""Acquisition and processing faults: ways in which a gather differs from what a backend is told."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from ..geodata.arrays import Floats
from ..geodata.gather import Gather, Mode
from ..geodata.settings import NotNegative, Number, Positive, Share, settings
from .noise import Noise, draw_noise, mix_at_snr, random_stream
from .resampling import resample

Bandwidth = Annotated[Number, Field(ge=0.2, le=2)]


@settings
class Faults:
    """Ways in which the gathers differ from what the backends are told."""

    equalise: bool = False
    pp_phase_deg: Number = 0.0
    ps_phase_deg: Number = 0.0
    pp_bandwidth: Bandwidth = 1.0
    ps_bandwidth: Bandwidth = 1.0
    ps_gain: Positive = 1.0
    ps_reversed: bool = False
    ps_noise_only: bool = False
    moveout_ms: Number = 0.0
    splitting_ms: NotNegative = 0.0
    slow_share: Share = 0.5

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
) -> Gather:
    """Apply residual moveout, splitting, noise and the PS gain, with a `realisation` for each numbered draw.

    `logged` is the top and base of the logs in the mode's own time, in s.
    """
    if faults.moveout_ms:
        clean = residual_moveout(clean, faults.moveout_ms / 1000)
    if mode == "ps" and faults.splitting_ms:
        clean = split_shear(clean, faults.splitting_ms / 1000, logged[1], faults.slow_share)
    white, correlation = noise.spectrum == "white", noise.angle_correlation
    unscaled = np.stack([draw_noise(clean, random_stream(seed, mode, n), white, correlation) for n in draws])
    signal, noise_only = clean.traces.values, mode == "ps" and faults.ps_noise_only
    values = mix_at_snr(signal, unscaled, 1 if noise_only else noise.snr_of(mode), clean.samples, logged)
    if mode == "ps":
        values = (-faults.ps_gain if faults.ps_reversed else faults.ps_gain) * (values - noise_only * signal)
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
    delays = delay * (gather.positions / (np.abs(gather.positions).max() or 1)) ** 2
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
