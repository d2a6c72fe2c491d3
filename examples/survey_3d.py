"""
A 3-D survey
============

This example writes a small survey as SEG-Y, inverts it as you would field data, and maps a gas channel.
The survey is made up, so the answer can be laid beside the truth.
"""

import matplotlib.pyplot as plt
import xarray as xr

from avobench.analysis import summary
from avobench.experiments import invert, read_survey, synth

# %%
# The survey
# ----------
# It has 9 inlines and 15 crosslines, 25 m apart. The beds dip, and a channel of gas sand lies under the
# Rex coal. Beside the PP and PS gathers come horizons, wells, and smooth models of the kind that a
# velocity analysis would give.

folder = "outputs/survey_3d"
survey = {"line": "dipping", "line.cdps": 15, "acquisition.sample_ms": 2, "acquisition.angle_step": 15}
truth = synth(survey, out=folder)["truth"].to_dataset()

# %%
# The inversion
# -------------
# `read_survey` returns the keys that name these files. For your own data you would write them yourself.
# We add the smooth models, and invert only between two horizons. Well B, which is deviated, is tied to
# the gathers. Well C is blind: it is used for nothing but its score.

keys = read_survey(folder)
keys |= {f"background.{name}": f"{folder}/models/{name}.sgy" for name in ("zp", "zs", "rho")}
keys |= {
    "backends": ["joint"],
    "wells": {name: keys["wells"][name] for name in ("B", "C")},
    "registration.path": f"{folder}/models/ps_time.sgy",
    "area.top": f"{folder}/horizons/viking_pp.txt",
    "area.base": f"{folder}/horizons/carbonate_pp.txt",
    "write.residuals": True,
}
scores = invert(keys, out=f"{folder}/inverted")
print(summary(scores).set_index(["well", "backend"])[["Vp/Vs r, long", "Vp/Vs error"]].T)

# %%
# A section
# ---------
# `volumes.nc` has one trace for each CDP. Unstacking its grid numbers makes a cube.


def cube(traces: xr.Dataset) -> xr.Dataset:
    return traces.set_index(cdp=["inline", "crossline"]).unstack()


volumes = cube(xr.load_dataset(f"{folder}/inverted/volumes.nc"))
coal = volumes["horizon_time"].sel(horizon="rex_coal_pp")
vp_vs = {"Truth": cube(truth)["vp_vs"], "joint": volumes["vp_vs"]}
shading = {"cmap": "cividis", "vmin": 1.5, "vmax": 2.5}

figure, axes = plt.subplots(1, 2, figsize=(8, 4.5), sharey=True, layout="constrained")
for panel, (title, values) in zip(axes, vp_vs.items(), strict=True):
    section = values.sel(crossline=2008).transpose("time", "inline")
    image = panel.pcolormesh(section["inline"], 1000 * section["time"], section, **shading)
    panel.plot(coal["inline"], 1000 * coal.sel(crossline=2008), "--", color="white")
    panel.text(106.7, 786, "Rex coal", color="white")
    panel.set(title=f"{title}, crossline 2008", xlabel="Inline", ylim=(860, 700))
axes[0].set_ylabel("PP time (ms)")
figure.colorbar(image, ax=axes, label="Vp/Vs", extend="both")

# %%
# The gas sand is the dark lens of low Vp/Vs just under the coal. The estimate has its place and width,
# but less contrast, because the sand is thinner than the wavelet resolves.
#
# Maps
# ----
# A slice 6 ms below the coal's horizon follows the dip, and shows the channel from above. The last map is
# the share of the PP gathers that the estimate leaves unexplained. It is about a fifth everywhere, as
# we should expect where the noise is a quarter of the signal.

figure, axes = plt.subplots(3, 1, figsize=(5.5, 8), sharex=True, layout="constrained")
grid = volumes["crossline"], volumes["inline"]
for panel, (title, values) in zip(axes[:2], vp_vs.items(), strict=True):
    image = panel.pcolormesh(*grid, values.interp(time=coal + 0.006), **shading)
    panel.set_title(f"{title}, 6 ms below the Rex coal")
figure.colorbar(image, ax=axes[:2], label="Vp/Vs", extend="both")
image = axes[2].pcolormesh(*grid, volumes["pp_residual"], cmap="Greys", vmin=0, vmax=0.5)
figure.colorbar(image, ax=axes[2], label="RMS residual / RMS data", aspect=10)
axes[2].set(title="PP residual", xlabel="Crossline", xticks=range(2002, 2015, 3))
for panel in axes:
    panel.set(ylabel="Inline", aspect="equal")
plt.show()
