"""How often the samples' 10–90% range of a 30 ms bed's mean Vp/Vs holds the log, and what 200 samples cost."""

import time

import numpy as np
import pandas as pd

from avobench.experiments import model_case
from avobench.geodata.wells.downloads import PUBLIC_WELLS
from avobench.inversion import Coupled, Joint, Prestack, Waveform

BACKENDS = {"prestack": Prestack(), "joint": Joint(), "coupled": Coupled(), "waveform": Waveform()}
BLIND = {"well.surround_ms": 300, "registration": "smooth", "trends": "generic"}
CASES = {"standard": {}, "blind": BLIND}
BED = 30  # samples of 1 ms


def measured(keys: dict[str, object]) -> list[dict[str, object]]:
    case, rows = model_case(keys), []
    inside = np.flatnonzero(case.reference.inside("long"))
    beds = inside[: inside.size // BED * BED].reshape(-1, BED)
    log = case.earth.in_time(0.001)["vp_vs"].sel(time=case.survey.time, method="nearest")
    for name, backend in BACKENDS.items():
        start = time.process_time()
        backend.invert(case.survey)
        middle = time.process_time()
        samples = backend.sample(case.survey, 200)["vp_vs"].values[:, 0]
        cost = (time.process_time() - middle) / (middle - start)
        low, high = np.percentile(samples[:, beds].mean(axis=-1), [10, 90], axis=0)
        truth = log.values[beds].mean(axis=-1)
        rows.append({"backend": name, "held": np.mean((low <= truth) & (truth <= high)), "cost": cost})
    return rows


if __name__ == "__main__":
    for title, keys in CASES.items():
        rows = [row for well in PUBLIC_WELLS for row in measured({"well": well, "realisations": 1, **keys})]
        table = pd.DataFrame(rows).groupby("backend", sort=False).agg({"held": "mean", "cost": "median"})
        print(title, table.round(2), sep="\n", flush=True)
