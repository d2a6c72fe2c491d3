"""Print how the Bayesian backends cope with multiples, correlated noise and badly calibrated PS, on the suite."""

import sys
import time

import numpy as np
import xarray as xr
from wells import cases

from avobench.analysis import score
from avobench.experiments.cases.case import Case
from avobench.inversion import Backend, Coupled, Joint, Prestack, Waveform

WRONG_MAP = {"registration.shift_ms": 12, "registration.wobble_ms": 6}
DATA = {
    "primaries": {},
    "full wave": {"physics": "full_wave"},
    "`noise.angle_correlation=0.9`": {"noise.angle_correlation": 0.9},
}
FAULTS = {
    "gain of 0.5": {"faults.ps_gain": 0.5},
    "gain of 2": {"faults.ps_gain": 2},
    "reversed": {"faults.ps_reversed": True},
    "phase of 45°": {"faults.ps_phase_deg": 45},
    "phase of −45°": {"faults.ps_phase_deg": -45},
    "splitting of 10 ms": {"faults.splitting_ms": 10},
    "splitting of 30 ms": {"faults.splitting_ms": 30},
    "bandwidth of 0.8": {"faults.ps_bandwidth": 0.8},
    "noise alone": {"faults.ps_noise_only": True},
}


def measured(backend: Backend, modelled: list[Case]) -> tuple[xr.Dataset, xr.Dataset, float]:
    """Return the scores by well, each gather's diagnostics, and the time for one gather."""
    start = time.process_time()
    estimates = [backend.invert(case.survey) for case in modelled]
    seconds = (time.process_time() - start) / sum(estimate.sizes["realisation"] for estimate in estimates)
    scores = xr.concat(
        [score(e, case.reference) for e, case in zip(estimates, modelled, strict=True)], "well"
    )
    diagnostics = xr.concat([estimate.drop_dims("time") for estimate in estimates], "well")
    return scores.sel(window="long").mean("realisation"), diagnostics, seconds


def errors() -> None:
    print(
        "| data | backend | Vp/Vs r | least lead over `prestack` | coverage of Vp/Vs, Zp, Zs | s a gather |"
    )
    print("| --- " * 6 + "|")
    for name, keys in DATA.items():
        wrong, base = cases(keys | WRONG_MAP), None
        for backend in (Prestack(), Joint(), Coupled(), Waveform()):
            scores, _, seconds = measured(backend, cases(keys) if backend == Joint() else wrong)
            r = scores["correlation"].sel(property="vp_vs")
            base = r if base is None else base
            coverage = scores["coverage"].sel(property=["vp_vs", "zp", "zs"]).mean("well").values
            row = [
                f"{r.mean():.3f}",
                f"{(r - base).min():.3f}",
                ", ".join(f"{c:.2f}" for c in coverage),
                f"{seconds:.2g}",
            ]
            print(f"| {name} | `{type(backend).__name__.lower()}` | {' | '.join(row)} |", flush=True)


def calibration() -> None:
    print(
        "| PS | `joint` | `coupled` | its gain | its phase, ° | its bandwidth | its splitting, ms | its PS weight |"
    )
    print("| --- " * 8 + "|")
    for name, keys in FAULTS.items():
        joint = measured(Joint(), cases(keys))[0]
        coupled, found, _ = measured(Coupled(), cases(keys | WRONG_MAP))
        row = [f"{scores['correlation'].sel(property='vp_vs').mean():.3f}" for scores in (joint, coupled)]
        for values, digits in (
            (found["ps_gain"] * found["ps_polarity"], 2),
            (found["ps_phase_deg"], 0),
            (found["ps_bandwidth"], 2),
            (found["ps_splitting_ms"], 0),
        ):
            known = values.values[np.isfinite(values.values)]
            row.append(f"{known.mean():.{digits}f} ± {known.std():.{digits}f}" if known.size > 1 else "–")
        print(f"| {name} | {' | '.join(row)} | {found['ps_weight'].mean():.2f} |", flush=True)


if __name__ == "__main__":
    for table in sys.argv[1:] or ("errors", "calibration"):
        {"errors": errors, "calibration": calibration}[table]()
        print()
