"""The delay of the time map at which PS data stop helping."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.score_figures import tick_labels
from ....analysis.statistics import Mean
from ....analysis.style import sheet, with_legend
from ....geodata.arrays import Floats
from ..evidence import Evidence, UntestableError
from .scores import mean_keeping, selected, swept_over

_DELAY, _SNR = "registration.shift_ms", "noise.snr"


def break_even(delays: Floats, lead: Floats) -> float:
    """Return the first delay at which a lead falls to zero, by linear interpolation; infinite if it never does."""
    behind = np.flatnonzero(lead <= 0)
    if behind.size == 0 or behind[0] == 0:
        return np.inf if behind.size == 0 else float(delays[0])
    pair = [behind[0], behind[0] - 1]
    return float(np.interp(0, lead[pair], delays[pair]))


def break_even_delays(evidence: Evidence, case: str, snr: float, early: bool = False) -> Floats:
    """Return, for each noise draw, how late or `early` a map makes `joint` fall to `prestack`, in ms."""
    sides = _sides(_lead(evidence, case))
    if (side := "early" if early else "late") not in sides:
        raise UntestableError(f"this run has no {side} map")
    lead = selected(sides[side].to_dataset(name="lead"), {_SNR: snr})["lead"]
    draws = lead.transpose("realisation", _DELAY).values
    return np.array([break_even(lead[_DELAY].values, draw) for draw in draws])


def break_even_finding(evidence: Evidence, case: str) -> str:
    """Return a sentence that gives the break-even registration error at each SNR."""
    lead, parts = _lead(evidence, case), []
    for snr in lead[_SNR].values.tolist():
        sizes = []
        for side, own in _sides(lead).items():
            delay, margin = Mean.of(break_even_delays(evidence, case, snr, side == "early"))
            size = (
                f"{delay:.1f} ± {margin:.1f}" if np.isfinite(delay) else f"over {own[_DELAY].values.max():g}"
            )
            sizes.append(f"{size} ms {side}")
        parts.append(f"{' or '.join(sizes)} at SNR {snr:g}")
    where = f"Break-even registration error at {evidence.job(case).attrs['well']}"
    return f"{where}, beyond which joint loses to PP alone: {', '.join(parts)}."


def break_even_map(evidence: Evidence, case: str) -> Figure:
    """Draw `joint`'s lead over `prestack` by delay and SNR, with the line at which it is zero."""
    lead = _lead(evidence, case).mean("realisation").transpose(_SNR, _DELAY)
    figure, (axes,) = sheet(1, 1, (6.5, 4))
    delays, rows = lead[_DELAY].values, np.arange(lead.sizes[_SNR])
    limit = max(float(lead.max()), 0.02) * 1.5
    image = axes.pcolormesh(delays, rows, lead.values, cmap="RdBu", vmin=-limit, vmax=limit)
    for index, (side, own) in enumerate(_sides(lead).items()):
        sizes = np.array([break_even(own[_DELAY].values, row) for row in own.values])
        axes.plot(-sizes if side == "early" else sizes, rows, "k.-", label=None if index else "break-even")
    axes.set_yticks(rows, tick_labels(lead[_SNR].values))
    axes.set(xlabel="Delay of the believed time map (ms)", ylabel="Signal-to-noise ratio")
    if delays.min() >= 0:
        axes.set_xlim(0, None)
    figure.colorbar(image, label="Vp/Vs correlation: joint less prestack", extend="min")
    return with_legend(figure)


def _sides(lead: xr.DataArray) -> dict[str, xr.DataArray]:
    """Return the lead for late maps and for early ones, where there are any, by rising size of the error."""
    turned = lead.assign_coords({_DELAY: -lead[_DELAY]}).sortby(_DELAY)
    sides = {"late": lead, "early": turned}
    return {name: own.sel({_DELAY: own[_DELAY] >= 0}) for name, own in sides.items() if own[_DELAY].max() > 0}


def _lead(evidence: Evidence, case: str) -> xr.DataArray:
    """Return the Vp/Vs correlation of `joint` less that of `prestack`, by delay, SNR and realisation."""
    results = swept_over(evidence, case, [_DELAY, _SNR])
    joint, prestack = (selected(results, {"backend": name})["correlation"] for name in ("joint", "prestack"))
    lead = (joint - prestack).sel(property="vp_vs", window="long", drop=True)
    return mean_keeping(lead, _DELAY, _SNR, "realisation").sortby([_DELAY, _SNR])
