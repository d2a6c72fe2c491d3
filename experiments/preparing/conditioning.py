"""From a mode's keys to its mutes, range of angles and partial stacks."""

import numpy as np

from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...inversion.preparation.conditioning import partial_stacks, top_mute, within_angles
from ..settings.study import Study


def conditioned(study: Study, mode: Mode, gather: Gather) -> Gather:
    """Return a gather muted, cut to the range of angles, and partly stacked, as the keys say."""
    chosen = study.mode(mode)
    in_time = gather.domain == "time"
    key, unfit = ("mute_ms", "mute_depths") if in_time else ("mute_depths", "mute_ms")
    if getattr(chosen, unfit) is not None:
        raise InputError(f"{mode}.{unfit} does not fit gathers in {gather.domain}. Use {mode}.{key}.")
    if (picks := chosen.mute_ms or chosen.mute_depths) is not None:
        positions, starts = np.array(sorted(picks)).T
        gather = top_mute(gather, positions, starts / 1000 if in_time else starts)
        if "cdp" not in gather.traces.dims and gather.traces.isnull().all():
            raise InputError(
                f"{mode}.{key} leaves no live sample. Its picks are [[angle or offset, start],…]: raise them."
            )
    gather = within_angles(gather, study.conditioning.angle_range)
    return gather if chosen.stacks is None else partial_stacks(gather, chosen.stacks)
