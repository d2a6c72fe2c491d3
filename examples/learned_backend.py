"""
A learned method, scored honestly
=================================

A backend with `fit(cases)` is trained on wells other than the scored one. Here a ridge regression from scikit-learn
tries to improve the Vp/Vs of `prestack`, and each of four wells is scored after training on the other three.
"""

import json
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.linear_model import RidgeCV

from avobench.analysis import compare
from avobench.experiments import run
from avobench.geodata import Survey
from avobench.inversion import Prestack

# %%
# The backend
# -----------
# Each sample's features are what `prestack` adds to the background, within a few samples to each side. Its label is
# what the log adds. Every case holds a `survey`, and the truth as `reference.log`.


@dataclass(frozen=True)
class Refined:
    reach: int = 6
    model: RidgeCV | None = None

    def features(self, survey: Survey) -> np.ndarray:
        estimate = Prestack().invert(survey)
        detail = (
            np.log(np.stack([estimate[name] for name in ("zp", "zs", "rho")], axis=1)) - survey.log_background
        )
        padded = np.pad(detail, ((0, 0), (0, 0), (self.reach, self.reach)))
        return (
            sliding_window_view(padded, 2 * self.reach + 1, axis=2)
            .swapaxes(1, 2)
            .reshape(detail[:, 0].size, -1)
        )

    def fit(self, cases: list) -> "Refined":
        features = [self.features(case.survey) for case in cases]
        labels = [np.log(case.reference.log["vp_vs"] / case.reference.background["vp_vs"]) for case in cases]
        labels = [np.resize(label, len(rows)) for label, rows in zip(labels, features, strict=True)]
        return replace(self, model=RidgeCV().fit(np.concatenate(features), np.concatenate(labels)))

    def invert(self, survey: Survey) -> xr.Dataset:
        detail = self.model.predict(self.features(survey)).reshape(-1, survey.time.size)
        smooth = (survey.background["zp"] / survey.background["zs"]).values
        return xr.Dataset(
            {"vp_vs": (("realisation", "time"), smooth * np.exp(detail))}, {"time": survey.time}
        )


# %%
# The score
# ---------
# A positive difference means that the learned method is the worse one. Its interval is across the four wells.

keys = {"backends": ["prestack"], "backends.refined": Refined(), "realisations": 3, "trends": "generic"}
keys["acquisition.sample_ms"] = 2
results = run(keys, sweep={"well": ["anderson", "blackfoot", "pikes_peak", "red_deer"]}, out="learned")
print(compare(results, against="prestack").round(3).to_string(index=False))

ratios = results["error_ratio"].sel(property="vp_vs", window="long").mean("realisation").to_pandas()
axes = ratios.plot.bar(color=json.loads(results.attrs["colours"]), rot=0, figsize=(6, 3.5))
axes.set(xlabel="Scored well", ylabel="Vp/Vs error ratio", ylim=(0, 1.3))
plt.tight_layout()
plt.show()
