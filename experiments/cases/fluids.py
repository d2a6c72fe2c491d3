"""From the `fluid` keys to twin earths, with gas and with brine in one bed, and to their gathers."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...geodata.arrays import Mask
from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...geodata.well import Well
from ...synth.earth import Earth, vertical_times
from ...synth.fluids import Substitution, cleanest_top, dry_frame, substitute
from ...synth.made_up_wells import GAS_SAND, MADE_UP_WELLS
from ..settings.study import Noise, Study
from .gathers import recorded_gather
from .well import true_earth


@dataclass(frozen=True)
class TwinEarths:
    """Two earths that differ in one bed's fluid. `bed` is its (top, base) PP time with brine, in s."""

    gas: Earth
    brine: Earth
    bed: tuple[float, float]
    notes: tuple[str, ...]


def check_fluid(study: Study) -> None:
    """Refuse a substitution that contradicts itself or the other keys."""
    chosen = study.fluid
    if chosen.gas_saturation is None:
        return
    liquids = (chosen.brine_modulus_gpa, chosen.oil_modulus_gpa)
    if chosen.gas_modulus_gpa >= chosen.brine_modulus_gpa or max(liquids) >= chosen.mineral_modulus_gpa:
        raise InputError(
            "fluid.gas_modulus_gpa must be below fluid.brine_modulus_gpa, and both liquids' below "
            "fluid.mineral_modulus_gpa. Give all in GPa."
        )
    if study.line.name:
        raise InputError("fluid.gas_saturation is for one well, not for a line. Unset it, or line.name.")
    rescaling = {
        "faults.equalise": study.faults.equalise,
        "conditioning.restore_rms": study.conditioning.restore_rms,
        "conditioning.phase_deg=well": study.conditioning.phase_deg == "well",
    }
    for key in (key for key, is_set in rescaling.items() if is_set):
        raise InputError(
            f"{key} adapts to each gather, so gas and brine would not share their noise. "
            "Unset it, or fluid.gas_saturation."
        )


def twin_earths(well: Well, study: Study, saturation: float) -> TwinEarths:
    """Return a well's earths with gas and with brine in the bed, which becomes their target."""
    chosen, depth = study.fluid, well.logs["depth"].values
    top, base = _bed(well, chosen)
    inside = (depth >= top) & (depth < base)
    if not inside.any():
        raise InputError(f"fluid.thickness={chosen.thickness:g} holds no sample of the log. Raise it.")
    centre = (top + base) / 2
    brine, gas = (
        true_earth(
            replace(well, logs=substitute(well.logs, chosen, share, inside), target=centre), study.well
        )
        for share in (0, saturation)
    )
    # A checkshot or a top time describes the brine well, so the gas's delay is added to that well's times.
    delays = np.subtract(vertical_times(gas.logs), vertical_times(brine.logs))
    logs = gas.logs.assign(
        {
            name: brine.logs[name].copy(data=brine.curve(name) + delay)
            for name, delay in zip(("time", "ps_time"), delays, strict=True)
        }
    )
    gas = replace(brine, logs=logs, target_time=float(np.interp(centre, depth, logs["time"].values)))
    start, stop = np.interp([top, base], depth, brine.curve("time"))
    notes = _notes(well, chosen, top, inside) + _gas_in_place_notes(study, top, base)
    return TwinEarths(gas, brine, (float(start), float(stop)), notes)


def twin_gathers(study: Study, earths: TwinEarths, mode: Mode) -> tuple[Gather, Gather]:
    """Return a mode's gathers with gas and with brine. Times, mutes and noise are the same in both."""
    noisy = recorded_gather(study, earths.brine, mode)
    if mode == "ps" and study.faults.ps_noise_only:
        return noisy, noisy
    quiet = replace(study, noise=Noise(snr=np.inf), realisations=1)
    gas, brine = (recorded_gather(quiet, earth, mode).traces for earth in (earths.gas, earths.brine))
    change = gas.reindex(time=brine["time"], method="nearest").values - brine.values
    traces = noisy.traces.values
    return noisy.with_values(traces + change), noisy.with_values(np.where(np.isnan(change), np.nan, traces))


def _bed(well: Well, chosen: Substitution) -> tuple[float, float]:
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


def _gas_in_place_notes(study: Study, top: float, base: float) -> tuple[str, ...]:
    recipe = MADE_UP_WELLS.get(study.well.name)
    if recipe is None or study.well.path is not None or study.fluid.in_place == "gas":
        return ()
    return tuple(
        f"The sand from {bed.top:g} to {below.top:g} m already holds gas, but is taken as brine. "
        "Set fluid.in_place=gas, or another fluid.top."
        for bed, below in pairwise(recipe.beds)
        if bed.rock == GAS_SAND and bed.top < base and top < below.top
    )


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
