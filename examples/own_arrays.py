"""
Your own arrays
===============

Logs and gathers that are already NumPy arrays need no file and no configuration. This example wraps
them, inverts the gathers and scores the result.
"""

import matplotlib.pyplot as plt
import numpy as np

from avobench.analysis import make_reference, plot_estimates, plot_gathers, score, summary
from avobench.geodata import Wavelet, make_gather, make_well
from avobench.inversion import Joint, Prestack, make_survey
from avobench.synth import add_noise, angle_gather, make_earth, ricker

# %%
# The logs
# --------
# Put your own logs in place of these 40 random beds. The units are m, m/s and kg/m³.
# `make_earth` averages the logs and finds the PP and PS time of each depth.

depth = np.arange(1500, 1980, 0.5)
beds = np.random.default_rng(0).normal(size=(3, 40)).repeat(24, axis=1)
vp = 3000 + 200 * beds[0]
vs = vp / (2 + 0.12 * beds[1])
rho = 2300 + 40 * beds[2]

earth = make_earth(make_well(depth, vp, vs, rho))
print(earth)

# %%
# The gathers
# -----------
# A gather is an array of amplitudes by angle and time. It comes with its angles in degrees, its times
# in s, and its wavelet. Modelled traces stand in for yours here.

angles, step = np.arange(0, 31, 5), 0.002
gathers = {}
for seed, (mode, frequency) in enumerate([("pp", 40), ("ps", 25)]):
    pulse = ricker(frequency, step)
    traces = add_noise(angle_gather(earth, mode, angles, pulse, step), snr=4, seed=seed).traces
    amplitudes, time = traces.values, traces["time"].values

    # With arrays of your own, this is the only line that you need.
    gathers[mode] = make_gather(amplitudes, angles, time, Wavelet(pulse.time, pulse.amplitude))

plot_gathers(gathers["pp"], gathers["ps"])

# %%
# The inversion
# -------------
# `make_survey` adds a smooth background, the rock trends and the PS time of each PP time, all from the
# logs. The gathers' times must therefore be the earth's: `make_earth` takes `top_time` and `top_ps_time`.

survey = make_survey(earth, gathers["pp"], gathers["ps"])
estimates = {"prestack": Prestack().invert(survey), "joint": Joint().invert(survey)}

reference = make_reference(earth.in_time(step), survey.background)
scores = {name: score(estimate, reference) for name, estimate in estimates.items()}
print(summary(scores).set_index("backend").T)

# %%
# Both backends find the P impedance, Zp. `joint` also uses the PS gather, so it follows Vp/Vs more
# closely, and with a narrower interval.

plot_estimates(estimates, reference, properties=["zp", "vp_vs"])
plt.show()
