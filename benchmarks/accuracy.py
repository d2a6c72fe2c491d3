"""Print each backend's mean Vp/Vs correlation on the suite against noise, and how much of it the prior gives."""

from dataclasses import replace

import numpy as np
from wells import cases, scores, vp_vs_correlation

from avobench.experiments.cases.case import Case
from avobench.inversion import Background, Coupled, Joint, Poststack, Prestack, PyLops, TwoStep

COLUMNS = {
    "noise-free": {"noise.snr": np.inf, "realisations": 1},
    "SNR 4": {},
    "SNR 2": {"noise.snr": 2},
    "SNR 4, `trends=generic`": {"trends": "generic"},
}
BACKENDS = {
    "background": Background(),
    "poststack": Poststack(),
    "two_step": TwoStep(),
    "pylops": PyLops(),
    "prestack": Prestack(),
    "joint": Joint(),
    "coupled": Coupled(),
}


def tuned_pylops(modelled: list[Case]) -> float:
    """Return PyLops' mean score with the damping that suits each true log best."""
    candidates = [PyLops(damping=damping) for damping in np.logspace(-2.5, 0.5, 7)]
    return float(np.mean([max(vp_vs_correlation(peer, [case]) for peer in candidates) for case in modelled]))


def without_trends(case: Case) -> Case:
    """Return a case whose prior holds Vp, Vs and ρ to be unrelated and equally variable, as damping does."""
    to_impedances = np.array([[1, 0, 1], [0, 1, 1], [0, 0, 1]])
    trends = replace(case.survey.trends, covariance=0.1**2 * to_impedances @ to_impedances.T)
    return replace(case, survey=replace(case.survey, trends=trends))


def main() -> None:
    columns = {heading: cases(keys) for heading, keys in COLUMNS.items()}
    print(f"| backend | {' | '.join(columns)} |\n" + "| --- " * (len(columns) + 1) + "|")
    for name, backend in BACKENDS.items():
        tables = (scores(backend, modelled).sel(property="vp_vs").mean() for modelled in columns.values())
        row = [f"{table['error_ratio']:.2f} ({table['correlation']:.3f})" for table in tables]
        print(f"| `{name}` | {' | '.join(row)} |", flush=True)
    print(f"\nPyLops at SNR 4, tuned against each true log: correlation {tuned_pylops(columns['SNR 4']):.3f}")
    bare = (
        scores(Prestack(), [without_trends(case) for case in columns["SNR 4"]]).sel(property="vp_vs").mean()
    )
    print(f"`prestack` at SNR 4, with no rock trends: {bare['error_ratio']:.2f} ({bare['correlation']:.3f})")


if __name__ == "__main__":
    main()
