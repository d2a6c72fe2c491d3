"""Print each backend's mean Vp/Vs correlation on the four wells, beside PyLops at its best."""

import numpy as np
from wells import cases, vp_vs_correlation

from avobench.experiments.cases.case import Case
from avobench.inversion import Background, Joint, Prestack, PyLops, TwoStep

SNRS = (np.inf, 4, 2)
BACKENDS = {
    "background": Background(),
    "two_step": TwoStep(),
    "prestack": Prestack(),
    "joint": Joint(),
    "pylops": PyLops(),
}


def tuned_pylops(modelled: list[Case]) -> float:
    """Return PyLops' mean score with the damping and unknowns that suit each true log best."""
    candidates = [
        PyLops(damping=damping, linearisation=linearisation)
        for damping in np.logspace(-4, 2, 13)
        for linearisation in ("akirich", "fatti")
    ]
    return float(np.mean([max(vp_vs_correlation(peer, [case]) for peer in candidates) for case in modelled]))


def main() -> None:
    by_snr = [cases({"noise.snr": snr}) for snr in SNRS]
    print("| backend | noise-free | SNR 4 | SNR 2 |\n| --- | --- | --- | --- |")
    for name, backend in BACKENDS.items():
        row = [f"{vp_vs_correlation(backend, modelled):.3f}" for modelled in by_snr]
        print(f"| `{name}` | {' | '.join(row)} |", flush=True)
    row = [f"{tuned_pylops(modelled):.3f}" for modelled in by_snr]
    print(f"| PyLops, tuned against each true log | {' | '.join(row)} |")


if __name__ == "__main__":
    main()
