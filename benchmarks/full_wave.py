"""Print each backend's mean Vp/Vs correlation on the four wells when the gathers hold more than primaries."""

import numpy as np
from wells import cases, vp_vs_correlation

from avobench.inversion import Coupled, Joint, Prestack, StackJoint, TwoStep

FULL_WAVE = {"physics": "full_wave"}
# The keys of the data, and what the backends that use a wavelet are told.
CONDITIONS = {
    "primaries, SNR 4": ({}, {}),
    "full wave, SNR 4": (FULL_WAVE, {}),
    "full wave, noise-free": (FULL_WAVE | {"noise.snr": np.inf, "realisations": 1}, {}),
    "the same, told `snr=4`": (FULL_WAVE | {"noise.snr": np.inf, "realisations": 1}, {"snr": 4}),
    "full wave with Q = 80, SNR 4": (FULL_WAVE | {"physics.qp": 80}, {}),
    "the same, told `qp=80`": (FULL_WAVE | {"physics.qp": 80}, {"qp": 80}),
}


def main() -> None:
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
