"""Print each backend's mean Vp/Vs correlation on the four wells when the gathers hold more than primaries."""

import time

import numpy as np
from wells import INTERVALS, cases, vp_vs_correlation

from avobench.geodata.gather import MODES
from avobench.inversion import Coupled, Joint, Prestack, StackJoint, TwoStep
from avobench.synth.full_wave import full_wave_gather
from avobench.synth.kennett import Effects
from avobench.synth.plane_waves import plane_waves

FULL_WAVE = {"physics": "full_wave"}
# The keys of the data, and what the backends that use a wavelet are told.
CONDITIONS = {
    "primaries, SNR 4": ({}, {}),
    "full wave, SNR 4": (FULL_WAVE, {}),
    "full wave, SNR 4, told `snr=2`": (FULL_WAVE, {"snr": 2}),
    "full wave, noise-free": (FULL_WAVE | {"noise.snr": np.inf, "realisations": 1}, {}),
    "the same, told `snr=2`": (FULL_WAVE | {"noise.snr": np.inf, "realisations": 1}, {"snr": 2}),
    "full wave with Q = 80, SNR 4": (FULL_WAVE | {"physics.qp": 80}, {}),
    "the same, told `qp=80`": (FULL_WAVE | {"physics.qp": 80}, {"qp": 80}),
}


def effects() -> None:
    """Print how far the recursion's own primaries, and the whole response, lie from the exact primaries."""
    print(
        "| well | PP primaries | PS primaries | PP, all effects | PS, all effects | seconds |\n"
        + "| --- " * 6
        + "|"
    )
    for name, case in zip(INTERVALS, cases({"noise.snr": np.inf, "realisations": 1}), strict=True):
        own, whole, seconds = [], [], 0.0
        for mode, gather in zip(MODES, (case.survey.pp, case.survey.require_ps()), strict=True):
            exact, wavelet = gather.traces.values[0], gather.wavelets[0]
            start = time.perf_counter()
            full = full_wave_gather(
                case.earth, mode, gather.positions, wavelet, 0.001, Effects()
            ).traces.values
            seconds += time.perf_counter() - start
            waves = plane_waves(case.earth, mode, gather.positions, wavelet)
            mapped = waves.traces(
                waves.impulse_responses(Effects(False, False, False)), wavelet, gather.samples
            )
            own.append(np.linalg.norm(mapped - exact) / np.linalg.norm(exact))
            whole.append(np.linalg.norm(full - exact) / np.linalg.norm(exact))
        print(f"| `{name}` | {' | '.join(f'{share:.0%}' for share in own + whole)} | {seconds:.1f} |")


def main() -> None:
    effects()
    print()
    print("| data | `two_step` | `prestack` | `joint` | `coupled` | `stack_joint` |\n" + "| --- " * 6 + "|")
    for name, (keys, told) in CONDITIONS.items():
        modelled = cases(keys)
        backends = [*(backend(**told) for backend in (TwoStep, Prestack, Joint, Coupled)), StackJoint()]
        print(
            f"| {name} | {' | '.join(f'{vp_vs_correlation(b, modelled):.3f}' for b in backends)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
