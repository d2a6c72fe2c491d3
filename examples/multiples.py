"""
Multiples and ``waveform``
==========================

Thin coals reflect so strongly that waves bounce between them and lose amplitude on the way through.
Most backends assume that every event is a primary reflection. `waveform` models the rest too.
"""

import matplotlib.pyplot as plt

from avobench.analysis import plot_estimates, score, summary
from avobench.experiments import model_case
from avobench.inversion import Coupled, Waveform

# %%
# What the full wave adds
# -----------------------
# `physics=full_wave` adds internal multiples, conversions and transmission loss to the primaries. The two
# kinds of trace start alike and part with depth: the strong events grow dimmer, and multiples go on
# arriving after the last primary.

keys = {"well": "anderson", "acquisition.sample_ms": 2, "realisations": 1}
primaries = model_case(keys | {"noise": "clean"})
full_wave = model_case(keys | {"noise": "clean", "physics": "full_wave"})

figure, axes = plt.subplots(1, 2, figsize=(7, 6), layout="constrained")
for panel, mode in zip(axes, ("pp", "ps"), strict=True):
    for case, label, colour, dashes in [
        (primaries, "primaries", "#004488", "--"),
        (full_wave, "full wave", "#BB5566", "-"),
    ]:
        trace = getattr(case.survey, mode).traces.sel(angle=20).squeeze()
        panel.plot(trace, 1000 * trace["time"], dashes, color=colour, linewidth=1.1, label=label)
    panel.set(title=f"{mode.upper()} at 20°", xlabel="Amplitude", ylabel=f"{mode.upper()} time (ms)")
    panel.margins(y=0)
    panel.invert_yaxis()
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)

# %%
# Inverting it
# ------------
# `coupled` treats what the full wave adds as error. `waveform` starts from the answer of `coupled`, and
# then predicts the multiples of its own estimate. It also measures what share of them the data hold,
# because processing may have removed some.

case = model_case(keys | {"noise.snr": 8, "physics": "full_wave"})
estimates = {"coupled": Coupled().invert(case.survey), "waveform": Waveform().invert(case.survey)}

scores = {name: score(estimate, case.reference) for name, estimate in estimates.items()}
print(summary(scores).set_index("backend").T)
print(f"\nShare of the multiples found: {estimates['waveform']['multiples_share'].item():.1f}")

# %%
# Both estimates are at their worst among the coals, in the shaded window. `coupled` nearly misses the low
# Vp/Vs of the gas sand at 745 ms. `waveform` recovers most of it, a few ms late.

plot_estimates(estimates, case.reference)
plt.show()
