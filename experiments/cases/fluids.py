"""From the `fluid` keys to the gathers of twin earths, with gas and with brine in one bed."""

from dataclasses import replace

import numpy as np

from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...synth.fluid_twins import TwinEarths
from ..settings.study import Study
from .gathers import recorded_gather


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


def twin_gathers(study: Study, earths: TwinEarths, mode: Mode) -> tuple[Gather, Gather]:
    """Return a mode's gathers with gas and with brine. Times, mutes and noise are the same in both."""
    noisy = recorded_gather(study, earths.brine, mode)
    if mode == "ps" and study.faults.ps_noise_only:
        return noisy, noisy
    quiet = replace(study, noise=replace(study.noise, snr=np.inf, pp_snr=None, ps_snr=None), realisations=1)
    gas, brine = (recorded_gather(quiet, earth, mode).traces for earth in (earths.gas, earths.brine))
    change = gas.reindex(time=brine["time"], method="nearest").values - brine.values
    traces = noisy.traces.values
    return noisy.with_values(traces + change), noisy.with_values(np.where(np.isnan(change), np.nan, traces))
