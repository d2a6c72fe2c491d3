"""
Your own backend on the leaderboard
===================================

A backend is any object with an `invert(survey)` method. This example writes one in a few lines, and
ranks it against two of the built-in backends.
"""

from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr

from avobench.experiments import run
from avobench.geodata import Survey, make_estimate
from avobench.inversion import Joint, Prestack

# %%
# The backend
# -----------
# `joint` is better than `prestack` when the PS data are well registered, and worse when they are not.
# Ours hedges between the two, by averaging their logarithms of Zp, Zs and density. Its field is a key
# like any other, so `backends.blend.joint_share` could be swept.


@dataclass(frozen=True)
class Blend:
    """A weighted mean of the PP inversion and the joint inversion."""

    joint_share: float = 0.5

    def invert(self, survey: Survey) -> xr.Dataset:
        pp_only, joint = (
            np.log(np.stack([estimate[name] for name in ("zp", "zs", "rho")], axis=-2))
            for estimate in (Prestack().invert(survey), Joint().invert(survey))
        )
        return make_estimate(survey, pp_only + self.joint_share * (joint - pp_only))


# %%
# The ranking
# -----------
# The leaderboard has four scenarios, from ideal data to data with many faults at once. To be quick and
# to need no download, this run takes three made-up wells and a coarser sampling. For figures that others
# can compare with, use ``run({"experiment": "leaderboard", "backends.blend": Blend()})``.

settings = {
    "experiment": "leaderboard_quick",
    "backends": ["prestack", "joint"],
    "backends.blend": Blend(),
    "acquisition.sample_ms": 2,
}
results = run(settings, sweep={"well": ["anderson", "pikes_peak", "red_deer"]})

standings = pd.read_csv(Path(results.attrs["folder"]) / "tables/standings.csv")
error = standings.pivot_table("error_ratio", index="scenario", columns="backend", sort=False)
print(error.round(2))

# %%
# The blend comes second where the time map is right. Where the map is wrong, in `misregistered` and
# `field`, it does better than `joint`, but still worse than `prestack`. Three wells are too few to
# trust a small lead: `tables/paired_differences.csv` says which leads are significant.

colours = {"prestack": "#0072B2", "blend": "#8C510A", "joint": "#D55E00"}
figure, panel = plt.subplots(figsize=(7, 3.6), layout="constrained")
for (backend, colour), marker, offset in zip(colours.items(), "oDs", (-0.2, 0, 0.2), strict=True):
    panel.plot(error[backend], np.arange(len(error)) + offset, marker, color=colour, label=backend)
panel.axvline(1, color="#8C8C8C", linestyle="--", label="background")
panel.set_yticks(range(len(error)), error.index)
panel.set_yticks(np.arange(len(error)) + 0.5, minor=True)
panel.tick_params(axis="y", which="both", length=0)
panel.grid(axis="y", which="minor", color="0.9")
panel.set(xlabel="Vp/Vs error ratio, mean of three wells (lower is better)", ylabel="Scenario")
panel.set(xlim=(0, 1.5), ylim=(len(error) - 0.5, -0.5))
figure.legend(loc="outside lower center", ncols=4, frameon=False)
plt.show()
