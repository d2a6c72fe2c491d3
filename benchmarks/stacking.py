"""Print the accuracy of the stack and SVD backends on the suite, and the time of one offset gather."""

import numpy as np
from threadpoolctl import threadpool_limits
from timing import best_seconds
from wells import cases, scores

from avobench.analysis.metrics import correlation
from avobench.experiments.cases.case import Case
from avobench.inversion import StackJoint, StackPP, StackPS, SvdJoint, SvdPP, SvdPS
from avobench.synth.filters import high_cut
from avobench.synth.resampling import resample

BACKENDS = {
    "`stack_pp`": StackPP(),
    "`stack_ps`": StackPS(),
    "`stack_joint`": StackJoint(),
    "`stack_joint`, `bandwidth=common`": StackJoint(bandwidth="common"),
    "`svd_pp`": SvdPP(),
    "`svd_ps`": SvdPS(),
    "`svd_joint`": SvdJoint(),
}


def reflectivity_correlations(case: Case) -> list[float]:
    """Return the correlation of ΔI/I and ΔJ/J with the log's, in PP time and in the PP wavelet's band."""
    estimate = StackJoint(bandwidth="common").invert(case.survey).isel(realisation=0)
    log, inside = case.earth.in_time(0.001), case.reference.inside("long")
    believed_depth = case.survey.background["depth"].values
    results = []
    for name in ("zp", "zs"):
        truth = high_cut(np.gradient(np.log(log[name].values)), 0.001, (80, 110))
        truth -= high_cut(truth, 0.001, (5, 10))
        found = resample(estimate[f"delta_{name}"].values, estimate["depth"].values, believed_depth)
        results.append(float(correlation((found * np.gradient(believed_depth))[inside], truth[inside])))
    return results


def main() -> None:
    noisy = cases({"noise.snr": 2})
    one_gather = cases({"pp.axis": "offset", "realisations": 1})[1].survey
    print("| backend | Vp/Vs | Zp | Zs | ρ | ms a gather |\n| --- | --- | --- | --- | --- | --- |")
    for name, backend in BACKENDS.items():
        ratios = scores(backend, noisy)["error_ratio"].mean("well").values[:4]
        with threadpool_limits(1):
            seconds = best_seconds(lambda backend=backend: backend.invert(one_gather))
        print(f"| {name} | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} | {seconds * 1000:.0f} |")

    print("\n| `stack_joint` at SNR 4 | Vp/Vs | Zp | Zs |\n| --- | --- | --- | --- |")
    for trends in ("well", "generic"):
        modelled = cases({"trends": trends})
        for scale in ("wavelet", "trends"):
            ratios = scores(StackJoint(blimp_scale=scale), modelled)["error_ratio"].mean("well").values[:3]
            print(f"| `trends={trends}`, `blimp_scale={scale}` | {' | '.join(f'{r:.2f}' for r in ratios)} |")

    same_band = cases({"noise.snr": np.inf, "realisations": 1, "ps.frequencies": [5, 10, 80, 110]})
    worst = np.min([reflectivity_correlations(case) for case in same_band], axis=0)
    print(f"\nNoise-free correlation on the worst well: ΔI/I {worst[0]:.3f}, ΔJ/J {worst[1]:.3f}")
    for axis in ("angle", "offset"):
        planted = cases({"registration.shift_depth": 8, "pp.axis": axis})
        found = [StackJoint(scan_shifts=True).invert(case.survey) for case in planted]
        hits = [np.abs(e["best_shift"] - 8) <= e["depth"][1] - e["depth"][0] for e in found]
        print(
            f"An 8 m shift comes back within one sample on {np.sum(hits)} of {np.size(hits)} {axis} gathers"
        )


if __name__ == "__main__":
    main()
