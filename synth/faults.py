"""Ways in which processing spoils a gather."""

from ..geodata.gather import Gather


def equalise(gather: Gather) -> Gather:
    """Scale every trace to the RMS amplitude of its whole gather, which erases the mean AVO behaviour."""
    power = gather.traces**2
    wanted, own = power.mean([gather.across, gather.domain]), power.mean(gather.domain)
    return gather.with_values((gather.traces * (wanted / own.where(own > 0)).fillna(1) ** 0.5).values)
