"""Ways in which processing spoils a gather."""

import numpy as np

from ..geodata.arrays import Floats
from ..geodata.gather import Gather
from .resampling import resample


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
    """Mix a PS gather with a slow copy of itself, whose delay grows from the surface to `delay` at a PS time."""
    values = gather.traces.values
    slow = _delayed(values, gather.samples, delay * gather.samples / at_time)
    return gather.with_values((1 - slow_share) * values + slow_share * slow)


def _delayed(values: Floats, time: Floats, delay: Floats | float) -> Floats:
    """Return the traces later, under the same mute."""
    return np.nan_to_num(resample(values, time, time - delay)) + 0 * values
