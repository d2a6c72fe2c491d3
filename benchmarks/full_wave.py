"""Print the size of the full-wave effects on each well of the suite."""

import time

import numpy as np
from wells import INTERVALS, cases

from avobench.geodata.gather import MODES
from avobench.synth.full_wave import full_wave_gather
from avobench.synth.kennett import Effects
from avobench.synth.plane_waves import plane_waves


def main() -> None:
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


if __name__ == "__main__":
    main()
