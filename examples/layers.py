"""
Three layers, their AVO curves and a crossplot
==============================================

A gas sand in shale, typed in as three rows: how its reflections change with angle, and what a gather shows of that.
"""

import matplotlib.pyplot as plt

from avobench.analysis import intercept_gradient, plot_crossplot, plot_gathers, plot_reflectivity
from avobench.geodata import make_layers
from avobench.synth import add_noise, angle_gather, make_earth, ricker

# %%
# The coefficients
# ----------------
# Each row is a thickness, Vp, Vs and density. The approximations are close at small angles. The base of
# the sand has a critical angle, because the limestone under it is fast.

well = make_layers(
    {
        "shale": (200, 2400, 1000, 2250),
        "gas sand": (50, 2300, 1400, 2050),
        "limestone": (150, 3400, 1800, 2450),
    },
    top=1000,
)
plot_reflectivity(well)

# %%
# The gathers
# -----------
# The top of the sand is a trough that grows with angle in both modes.

earth, angles = make_earth(well), range(0, 31, 3)
pp = add_noise(angle_gather(earth, "pp", angles, ricker(40, 0.002), 0.002), snr=20, seed=1)
ps = add_noise(angle_gather(earth, "ps", angles, ricker(20, 0.002), 0.002), snr=20, seed=2)
plot_gathers(pp, ps)

# %%
# Intercept and gradient
# ----------------------
# Each time sample is a point. The top of the sand reaches into class III, and the wavelet's side lobes lie opposite.

attributes = intercept_gradient(pp)
top = attributes.sel(time=1.0, method="nearest")
print(f"At the top of the sand: intercept {top['intercept']:.2f}, gradient {top['gradient']:.2f}")
plot_crossplot(attributes)
plt.show()
