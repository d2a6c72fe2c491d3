"""
A noise study
=============

How much noise can an inversion bear? This example sweeps the signal-to-noise ratio (SNR) for three
backends. `poststack` is a control that sees only the nearest PP trace, `prestack` sees the whole PP
gather, and `joint` sees the PS gather too.
"""

import matplotlib.pyplot as plt

from avobench.experiments import run

# %%
# Each value of a swept key is one job, and each realisation is one draw of the noise. The results have a
# dimension for both. The error ratio is the RMS error over that of the smooth background, so 1 means that
# nothing was learned from the data.

colours = {"poststack": "#DDCC77", "prestack": "#0072B2", "joint": "#D55E00"}
snr = [0.5, 1, 2, 4, 8]
results = run({"backends": list(colours), "realisations": 5}, sweep={"noise.snr": snr})

error = results["error_ratio"].sel(window="long")
print(error.sel(property="vp_vs").mean("realisation").to_pandas().round(2))

# %%
# Zp is the easiest property: even one trace improves it as the noise falls. Vp/Vs needs the change of
# amplitude with angle, so `poststack` gains little there. With PS data, `joint` at an SNR of 1 finds
# Vp/Vs about as well as `prestack` does at 4. Density improves slowly, and PS adds little to it.

titles = {"zp": "P impedance", "vp_vs": "Vp/Vs", "rho": "Density"}
figure, axes = plt.subplots(1, 3, figsize=(8, 3.6), sharey=True, layout="constrained")
for panel, (name, title) in zip(axes, titles.items(), strict=True):
    for (backend, colour), marker in zip(colours.items(), "^os", strict=True):
        draws = error.sel(property=name, backend=backend)
        least, most = draws.min("realisation"), draws.max("realisation")
        panel.fill_between(snr, least, most, color=colour, alpha=0.25, linewidth=0)
        panel.plot(snr, draws.mean("realisation"), color=colour, marker=marker, label=backend)
    panel.axhline(1, color="#8C8C8C", linestyle="--", label="background")
    panel.set(title=title, xlabel="Signal-to-noise ratio", xscale="log", ylim=(0, 1.1))
    panel.set_xticks(snr, [str(value) for value in snr])
    panel.minorticks_off()
axes[0].set_ylabel("Error ratio (mean and range of 5 draws)")
figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
plt.show()
