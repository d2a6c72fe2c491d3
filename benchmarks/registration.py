"""Print how `coupled` and the warp cope with wrong maps and wrong data on the four wells."""

import numpy as np
from threadpoolctl import threadpool_limits
from timing import best_seconds
from wells import cases, scores, vp_vs_correlation

from avobench.analysis.scores import time_map_error
from avobench.inversion import Coupled, Joint, Prestack

WRONG_MAP = {"registration.shift_ms": 12, "registration.wobble_ms": 6}
CONDITIONS = {
    "map wrong by 12 ± 6 ms, noise-free": WRONG_MAP | {"noise.snr": np.inf, "realisations": 1},
    "the same, SNR 4": WRONG_MAP,
    "the same, SNR 2": WRONG_MAP | {"noise.snr": 2},
    "the same, SNR 4, `registration=warp`": WRONG_MAP | {"registration": "warp"},
    "exact map": {},
    "delay of −30 ms": {"registration.shift_ms": -30},
    "delay of 30 ms": {"registration.shift_ms": 30},
    "`registration=horizon`": {"registration": "horizon"},
    "background Vp/Vs 5% high": {"background.vp_vs_error": 0.05},
    "PS reversed": {"faults.ps_reversed": True},
    "PS is noise alone": {"faults.ps_noise_only": True},
    "PS gain of 2": {"faults.ps_gain": 2},
    "splitting of 10 ms": {"faults.splitting_ms": 10},
    "splitting of 30 ms": {"faults.splitting_ms": 30},
}


def main() -> None:
    print(
        "| condition | map error, ms | `prestack` | `joint` | `coupled` | its map error, ms | its PS weight |"
    )
    print("| --- " * 7 + "|")
    for name, keys in CONDITIONS.items():
        modelled = cases(keys)
        believed = np.mean([time_map_error(case.survey.time_map, case.reference).mean() for case in modelled])
        row = [f"{vp_vs_correlation(backend, modelled):.3f}" for backend in (Prestack(), Joint(), Coupled())]
        fits = [Coupled().invert(case.survey) for case in modelled]
        own = np.mean(
            [time_map_error(fit["ps_time"], c.reference) for fit, c in zip(fits, modelled, strict=True)]
        )
        weight = np.mean([fit["ps_weight"] for fit in fits])
        print(f"| {name} | {believed:.1f} | {' | '.join(row)} | {own:.1f} | {weight:.2f} |", flush=True)

    biased = cases({"background.vp_vs_error": 0.05})
    ratio = float(scores(Coupled(), biased)["error_ratio"].sel(property="vp_vs").mean())
    means = [Coupled().invert(c.survey)["vp_vs"].mean() / c.reference.log["vp_vs"].mean() - 1 for c in biased]
    print(
        f"\nBackground 5% high: error ratio {ratio:.2f}, mean Vp/Vs within {np.abs(means).max():.2%} on each well"
    )

    print("\n| backend | SNR | Vp/Vs | Zp | Zs | ρ | λρ | λ/μ |\n" + "| --- " * 8 + "|")
    for name, backend in (("prestack", Prestack()), ("joint", Joint()), ("coupled", Coupled())):
        for snr in (4, 2):
            coverage = scores(backend, cases({"noise.snr": snr}))["coverage"].mean("well").values
            print(f"| `{name}` | {snr} | {' | '.join(f'{share:.2f}' for share in coverage)} |")

    one = cases(WRONG_MAP | {"realisations": 1})[3].survey
    with threadpool_limits(1):
        seconds = best_seconds(lambda: Coupled().invert(one))
    print(f"\n`coupled` on one gather of {np.ptp(one.time) * 1000:.0f} ms, one thread: {seconds:.3f} s")


if __name__ == "__main__":
    main()
