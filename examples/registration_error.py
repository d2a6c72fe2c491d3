"""
Registration error and ``coupled``
==================================

`joint` must be told the PS time of each PP time, and that time map is never exact in the field.
`coupled` finds the map for itself. This example gives both a map that is 12 ms late and wobbles by 6 ms.
"""

import matplotlib.pyplot as plt

from avobench.analysis import plot_estimates, score, summary
from avobench.experiments import model_case
from avobench.inversion import Coupled, Joint, Prestack

case = model_case({"registration.shift_ms": 12, "registration.wobble_ms": 6, "realisations": 1})
backends = {"prestack": Prestack(), "joint": Joint(), "coupled": Coupled()}
estimates = {name: backend.invert(case.survey) for name, backend in backends.items()}

scores = {name: score(estimate, case.reference) for name, estimate in estimates.items()}
print(summary(scores).set_index("backend").T)

# %%
# `joint` puts each PS reflection in the wrong bed, and ends up worse than `prestack`, which ignores PS.
# `coupled` follows the log.

plot_estimates(estimates, case.reference)

# %%
# With real data there is no log to compare with, so read the estimate's warning.

print(estimates["joint"].attrs["warning"])

# %%
# The map that `coupled` finds
# ----------------------------
# The estimate's `ps_time` is the map that its own Vp/Vs implies. It stays within about 1 ms of the truth.

time = case.survey.time
true_map = case.earth.in_time(0.001)["ps_time"]
given_error = (case.survey.time_map - true_map).squeeze()
found_error = (estimates["coupled"]["ps_time"] - true_map).squeeze()

figure, panel = plt.subplots(figsize=(5, 5), layout="constrained")
panel.axvline(0, color="black", linewidth=0.8, label="true map")
panel.plot(1000 * given_error, 1000 * time, "--", color="#D55E00", label="given to joint")
panel.plot(1000 * found_error, 1000 * time, color="#009E73", label="found by coupled")
panel.set(xlabel="Error in PS time (ms)", ylabel="PP time (ms)", ylim=(1000 * time[-1], 1000 * time[0]))
figure.legend(loc="outside lower center", ncols=3, frameon=False)
plt.show()
