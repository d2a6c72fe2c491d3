"""
How much sand is there?
=======================

Samples of the posterior show what an inversion leaves open. With facies labels they give a net thickness with a range.
"""

import matplotlib.pyplot as plt

from avobench.experiments import model_case, run
from avobench.inversion import Joint, Prestack

# %%
# Samples
# -------
# Each thin curve is rock that fits the gathers, with fine layering that the gathers cannot see. PS narrows the choice.

keys = {"well.top": 640, "well.base": 900, "acquisition.sample_ms": 2, "realisations": 1}
case = model_case(keys)
log = case.reference.log["vp_vs"]

figure, axes = plt.subplots(1, 2, figsize=(7, 5.5), sharex=True, sharey=True, layout="constrained")
for panel, backend, colour in zip(axes, (Prestack(), Joint()), ("#0072B2", "#D55E00"), strict=True):
    samples = backend.sample(case.survey, 20, seed=1)["vp_vs"].squeeze("realisation")
    panel.plot(samples.T, 1000 * samples["time"], color=colour, alpha=0.25, linewidth=0.7)
    (curve,) = panel.plot(log, 1000 * log["time"], color="black", label="log, high-cut")
    panel.set(title=f"20 samples from {type(backend).__name__.lower()}", xlabel="Vp/Vs")
axes[0].set(ylabel="PP time (ms)", ylim=1000 * log["time"].values[[-1, 0]])
figure.legend(handles=[curve], loc="outside lower center", frameon=False)

# %%
# Net sand
# --------
# This well has no lithology curve, so we call the rock sand where its Vp/Vs is below 2. The classes are learned from
# the same well, so the skill is not blind: `facies.wells` names other wells to learn from.

facies = {"curve": "vp_vs", "cuts": [2.0], "names": ["sand", "shale"]}
results = run(keys | {"facies": facies, "backends": ["prestack", "joint"]}, out="net_sand")
columns = ["facies_skill", *(f"net_thickness_{kind}" for kind in ("p10", "p50", "p90", "true"))]
print(results[columns].squeeze("realisation", drop=True).to_pandas().T.round(2))
plt.show()
