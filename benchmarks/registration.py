"""Print how `joint`, `coupled` and the warp cope with wrong time maps on the suite."""

import numpy as np
from wells import cases, vp_vs_correlation

from avobench.analysis import score
from avobench.analysis.scores import time_map_error
from avobench.inversion import Coupled, Joint

WRONG_MAP = {"registration.shift_ms": 12, "registration.wobble_ms": 6}
CONDITIONS = {
    "wrong by 12 ± 6 ms": WRONG_MAP,
    "the same, then `registration=warp`": WRONG_MAP | {"registration": "warp"},
    "30 ms early": {"registration.shift_ms": -30},
    "30 ms late": {"registration.shift_ms": 30},
    "`registration=horizon`": {"registration": "horizon"},
    "from a background whose Vp/Vs is 5% high": {"background.vp_vs_error": 0.05},
}


def main() -> None:
    print(
        "| map | its error, ms | `joint` | `coupled` | the error of its own map, ms |\n" + "| --- " * 5 + "|"
    )
    for name, keys in CONDITIONS.items():
        modelled = cases(keys)
        given = np.mean([time_map_error(case.survey.time_map, case.reference).mean() for case in modelled])
        fits = [(Coupled().invert(case.survey), case.reference) for case in modelled]
        coupled = np.mean([score(*fit)["correlation"].sel(property="vp_vs", window="long") for fit in fits])
        own = np.mean([time_map_error(estimate["ps_time"], reference) for estimate, reference in fits])
        joint = vp_vs_correlation(Joint(), modelled)
        print(f"| {name} | {given:.1f} | {joint:.3f} | {coupled:.3f} | {own:.1f} |", flush=True)


if __name__ == "__main__":
    main()
