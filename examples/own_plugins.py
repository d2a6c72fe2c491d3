"""
Your own fault, score and modelling engine
==========================================

Each is a small class. Its fields become keys, so this example sweeps one of the fault's and one of the engine's.
"""

import json
from dataclasses import dataclass
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np

from avobench.experiments import run
from avobench.geodata import Gather, Wavelet
from avobench.synth import Earth, angle_gather

# %%
# A fault
# -------
# Uneven coupling gives each trace its own gain. The generator is seeded for each mode and draw.


@dataclass(frozen=True)
class Coupling:
    spread: float = 0.1

    def apply(self, gather: Gather, mode: str, rng: np.random.Generator) -> Gather:
        gains = rng.lognormal(0, self.spread, (gather.positions.size, 1))
        return gather.with_values(gains * gather.traces.values)


# %%
# A score
# -------
# The error at the worst samples matters more to a driller than the RMS.


@dataclass(frozen=True)
class WorstError:
    percentile: float = 95

    def __call__(self, estimate: np.ndarray, log: np.ndarray, background: np.ndarray) -> float:
        return float(np.percentile(100 * np.abs(estimate / log - 1), self.percentile))


# %%
# An engine
# ---------
# This one adds a receiver ghost to the primaries: a weaker, reversed copy, two samples later.


@dataclass(frozen=True)
class Ghosted:
    strength: float = 0.3

    def gather(
        self, earth: Earth, mode: Literal["pp", "ps"], angles: np.ndarray, wavelet: Wavelet, step: float
    ) -> Gather:
        primaries = angle_gather(earth, mode, angles, wavelet, step)
        ghost = primaries.traces.shift(time=2, fill_value=0)
        return primaries.with_values(primaries.traces - self.strength * ghost)


# %%
# The sweep
# ---------
# The ghost weakens the signal, so the noise is held at a fixed level.

keys = {"faults.coupling": Coupling(), "score.worst": WorstError(), "physics.engine": Ghosted()}
keys |= {"backends": ["prestack", "joint"], "realisations": 4, "noise.pp_rms": 0.014, "noise.ps_rms": 0.011}
sweep = {"faults.coupling.spread": [0, 0.1, 0.2, 0.4], "physics.engine.strength": [0, 0.3]}
results = run(keys, sweep=sweep, out="own_plugins")

worst = results["worst"].sel(property="vp_vs", window="long").mean("realisation")
print(worst.to_series().unstack().round(1))
colours = json.loads(results.attrs["colours"])
figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
for backend in ("prestack", "joint"):
    for strength, dashes in ((0, "o-"), (0.3, "s--")):
        curve = worst.sel({"backend": backend, "physics.engine.strength": strength})
        label = f"{backend}, ghost of {strength}"
        axes.plot(sweep["faults.coupling.spread"], curve, dashes, color=colours[backend], label=label)
axes.set(xlabel="Spread of the traces' gains", ylabel="95th percentile of the Vp/Vs error (%)")
axes.legend(frameon=False)
plt.show()
