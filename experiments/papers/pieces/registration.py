"""The delay of the time map at which PS data stop helping."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.score_figures import tick_labels
from ....analysis.statistics import Mean
from ....analysis.style import sheet, with_legend
from ....geodata.arrays import Floats
from ..evidence import Evidence
from .scores import mean_keeping, selected, swept_over

_DELAY, _SNR = "registration.shift_ms", "noise.snr"


def break_even(delays: Floats, lead: Floats) -> float:
    """Return the first delay at which a lead falls to zero, by linear interpolation; infinite if it never does."""
    behind = np.flatnonzero(lead <= 0)
    if behind.size == 0 or behind[0] == 0:
        return np.inf if behind.size == 0 else float(delays[0])
    pair = [behind[0], behind[0] - 1]
    return float(np.interp(0, lead[pair], delays[pair]))


def break_even_delays(evidence: Evidence, case: str, snr: float) -> Floats:
    """Return, for each noise draw, the delay in ms at which `joint` falls to `prestack`."""
    lead = selected(_lead(evidence, case).to_dataset(name="lead"), {_SNR: snr})["lead"]
    draws = lead.transpose("realisation", _DELAY).values
    return np.array([break_even(lead[_DELAY].values, draw) for draw in draws])


def break_even_finding(evidence: Evidence, case: str) -> str:
    """Return a sentence that gives the break-even registration error at each SNR."""
    lead, parts = _lead(evidence, case), []
    for snr in lead[_SNR].values.tolist():
        delay, margin = Mean.of(break_even_delays(evidence, case, snr))
        size = f"{delay:.1f} ± {margin:.1f}" if np.isfinite(delay) else f"over {lead[_DELAY].values.max():g}"
        parts.append(f"{size} ms at SNR {snr:g}")
    where = f"Break-even registration error at {evidence.job(case).attrs['well']}"
    return f"{where}, beyond which joint loses to PP alone: {', '.join(parts)}."


def break_even_map(evidence: Evidence, case: str) -> Figure:
    """Draw `joint`'s lead over `prestack` by delay and SNR, with the line at which it is zero."""
    lead = _lead(evidence, case).mean("realisation").transpose(_SNR, _DELAY)
    figure, (axes,) = sheet(1, 1, (6.5, 4))
    delays, rows = lead[_DELAY].values, np.arange(lead.sizes[_SNR])
    limit = max(float(lead.max()), 0.02) * 1.5
    image = axes.pcolormesh(delays, rows, lead.values, cmap="RdBu", vmin=-limit, vmax=limit)
    axes.plot([break_even(delays, row) for row in lead.values], rows, "k.-", label="break-even")
    axes.set_yticks(rows, tick_labels(lead[_SNR].values))
    axes.set(xlabel="Delay of the believed time map (ms)", ylabel="Signal-to-noise ratio", xlim=(0, None))
    figure.colorbar(image, label="Vp/Vs correlation: joint less prestack", extend="min")
    return with_legend(figure)


def _lead(evidence: Evidence, case: str) -> xr.DataArray:
    """Return the Vp/Vs correlation of `joint` less that of `prestack`, by delay, SNR and realisation."""
    results = swept_over(evidence, case, [_DELAY, _SNR])
    joint, prestack = (selected(results, {"backend": name})["correlation"] for name in ("joint", "prestack"))
    lead = (joint - prestack).sel(property="vp_vs", window="long", drop=True)
    return mean_keeping(lead, _DELAY, _SNR, "realisation").sortby([_DELAY, _SNR])
