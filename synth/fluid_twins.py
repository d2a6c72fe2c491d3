"""Twin earths that differ only in one bed's pore fluid: gas in one, brine in the other."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geodata.arrays import Mask
from ..geodata.errors import InputError
from ..geodata.well import Well
from .earth import Earth, vertical_times, with_times
from .fluids import Substitution, cleanest_top, dry_frame, substitute


class TwinEarths(NamedTuple):
    """The two earths, and the bed's (top, base) as measured `depths` in m and as PP `times` with brine in s."""

    gas: Earth
    brine: Earth
    depths: tuple[float, float]
    times: tuple[float, float]
    notes: tuple[str, ...]


def twin_earths(well: Well, chosen: Substitution, to_earth: Callable[[Well], Earth]) -> TwinEarths:
    """Return a well's earths with gas and with brine in the bed, which becomes their target."""
    depth, (top, base) = well.logs["depth"].values, _bed_depths(well, chosen)
    inside, centre = (depth >= top) & (depth < base), (top + base) / 2
    if not inside.any():
        raise InputError(f"fluid.thickness={chosen.thickness:g} holds no sample of the log. Raise it.")
    brine, gas = (
        to_earth(replace(well, logs=substitute(well.logs, chosen, saturation, inside), target=centre))
        for saturation in (0, chosen.gas_saturation or 0)
    )
    # A checkshot or a top time describes the brine well, so the gas's delay is added to that well's times.
    delays = np.subtract(vertical_times(gas.logs), vertical_times(brine.logs))
    time, ps_time = delays + np.array([brine.curve("time"), brine.curve("ps_time")])
    gas = replace(
        brine, logs=with_times(gas.logs, time, ps_time), target_time=float(np.interp(centre, depth, time))
    )
    start, stop = np.interp([top, base], depth, brine.curve("time")).tolist()
    return TwinEarths(gas, brine, (top, base), (start, stop), _notes(well, chosen, top, inside))


def _bed_depths(well: Well, chosen: Substitution) -> tuple[float, float]:
    first, last = well.logs["depth"].values[[0, -1]]
    top = well.target if chosen.top is None else chosen.top
    top = cleanest_top(well.logs, chosen) if top is None else top
    if not first <= top < last:
        raise InputError(f"fluid.top={top:g} lies outside the logs: choose from {first:.0f} to {last:.0f} m.")
    if top + chosen.thickness > last:
        raise InputError(
            f"fluid.thickness={chosen.thickness:g} below {top:g} m passes the end of the logs at {last:g} m. "
            "Lower it, or set a shallower fluid.top."
        )
    return top, top + chosen.thickness


def _notes(well: Well, chosen: Substitution, top: float, inside: Mask) -> tuple[str, ...]:
    frame, notes = dry_frame(well.logs, chosen), []
    if chosen.top is None and well.target is None:
        notes.append(
            f"The gas bed starts at {top:.1f} m, where {well.name} has its lowest Vp/Vs in porous rock."
        )
    if left := np.count_nonzero(inside & ~frame.is_physical):
        notes.append(
            f"{left} of {np.count_nonzero(inside)} samples in the {chosen.thickness:g} m below {top:.1f} m stay "
            "as logged: Gassmann's equation does not hold in them (shale, coal or tight rock)."
        )
    changed = inside & frame.is_physical
    if changed.any() and np.median(frame.bulk[changed] / frame.shear[changed]) < 2 / 3:
        notes.append(
            f"With {chosen.in_place} in place, the dry rock below {top:.1f} m has a negative Poisson's ratio, "
            "which overstates the effect of gas. If it was logged with oil or gas, set fluid.in_place."
        )
    return tuple(notes)
