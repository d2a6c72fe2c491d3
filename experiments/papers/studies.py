"""The pieces of the registration, assumptions and leaderboard studies."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from ...analysis.score_figures import MARKERS, draw_curves
from ...analysis.statistics import Mean
from ...analysis.style import colours, shared_legend, sheet
from ...analysis.tables import label, swept_keys
from ...geodata.arrays import Floats
from .evidence import Evidence
from .scores import selected, swept_over

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    return np.array(
        [break_even(lead[_DELAY].values, draw) for draw in lead.transpose("realisation", _DELAY).values]
    )


def break_even_finding(evidence: Evidence, case: str) -> str:
    """Say how much registration error PS data can bear at this well."""
    lead = _lead(evidence, case)
    means = {snr: Mean.of(break_even_delays(evidence, case, snr)) for snr in lead[_SNR].values.tolist()}
    beyond = f"over {lead[_DELAY].values.max():g}"
    sizes = {
        snr: f"{m.value:.1f} ± {m.margin:.1f}" if np.isfinite(m.value) else beyond for snr, m in means.items()
    }
    parts = [f"{size} ms at SNR {snr:g}" for snr, size in sizes.items()]
    well = evidence.job(case).attrs["well"]
    return (
        f"Break-even registration error at {well}, beyond which joint loses to PP alone: {', '.join(parts)}."
    )


def break_even_map(evidence: Evidence, case: str) -> "Figure":
    """Draw `joint`'s lead over `prestack` by delay and SNR, with the line where it ends."""
    lead = _lead(evidence, case).mean("realisation").transpose(_SNR, _DELAY)
    figure, (axes,) = sheet(1, 1, (6.5, 4))
    delays, rows = lead[_DELAY].values, np.arange(lead.sizes[_SNR])
    limit = max(float(lead.max()), 0.02) * 1.5
    image = axes.pcolormesh(delays, rows, lead.values, cmap="RdBu", vmin=-limit, vmax=limit)
    axes.plot([break_even(delays, row) for row in lead.values], rows, "k.-", label="break-even")
    axes.set_yticks(rows, ["∞" if np.isinf(snr) else label(snr) for snr in lead[_SNR].values.tolist()])
    axes.set(xlabel="Delay of the believed time map (ms)", ylabel="Signal-to-noise ratio", xlim=(0, None))
    figure.colorbar(image, label="Vp/Vs correlation: joint less prestack", extend="min")
    shared_legend(figure)
    return figure


def one_at_a_time(evidence: Evidence, cases: Mapping[str, str]) -> "Figure":
    """Draw the Vp/Vs error ratio against each case's one swept key. `cases` gives each its axis label."""
    columns = min(3, len(cases))
    rows = -(-len(cases) // columns)
    figure, axes = sheet(rows, columns, (0.5 + 3.2 * columns, 0.5 + 2.9 * rows), share_y=False)
    for panel, (case, name) in zip(axes, cases.items(), strict=False):
        key = next(iter(evidence.experiment.cases[case].sweep))
        results = swept_over(evidence, case, [key])
        ratio = results["error_ratio"].sel(property="vp_vs", window="long")
        others = [other for other in swept_keys(results) if other != key]
        draw_curves(panel, ratio.mean(others), key, colours(results), confidence=True)
        panel.set(xlabel=name, ylabel="Vp/Vs error ratio", ylim=(0, None))
    for spare in axes[len(cases) :]:
        spare.set_visible(False)
    shared_legend(figure)
    return figure


def leaderboard(evidence: Evidence, cases: Mapping[str, str]) -> pd.DataFrame:
    """Return each backend's mean scores over the wells in each titled case, the best first."""
    columns: dict[str, list[object]] = {}
    for case, title in cases.items():
        ratios = _over_wells(evidence.results(case))
        for name, symbol in (("vp_vs", "Vp/Vs"), ("zs", "Zs")):
            columns[f"{symbol} error ratio, {title}"] = [
                Mean.of(row) for row in ratios.sel(property=name).values
            ]
    first = evidence.results(next(iter(cases)))
    table = pd.DataFrame(
        {"backend": first["backend"].values, **columns, "ms a gather": _milliseconds(first).round(2)}
    )
    order = np.argsort(_over_wells(first).sel(property="vp_vs").mean("realisation").values)
    return table.iloc[order].astype(str).replace("nan", "–")


def accuracy_against_time(evidence: Evidence, case: str) -> "Figure":
    """Draw each backend's mean error ratio over the wells against its time for a gather."""
    results = evidence.results(case)
    figure, axes = sheet(1, 2, (9, 4.4), share_y=False)
    for panel, (name, symbol) in zip(axes, (("vp_vs", "Vp/Vs"), ("zs", "Zs")), strict=True):
        rows = zip(
            colours(results).items(),
            _milliseconds(results),
            _over_wells(results).sel(property=name).values,
            strict=True,
        )
        for index, ((backend, colour), time, ratios) in enumerate(rows):
            mean = Mean.of(ratios)
            panel.errorbar(
                time, mean.value, mean.margin, fmt=MARKERS[index % len(MARKERS)], color=colour, label=backend
            )
        panel.axhline(1, color="0.3", lw=0.6, ls=":")
        panel.set(xscale="log", yscale="log", xlabel="Time for a gather (ms)", ylabel=f"{symbol} error ratio")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter("")
        panel.yaxis.set_minor_formatter("")
        ticks = [
            tick for tick in (0.1, 0.2, 0.5, 1, 2, 5) if panel.get_ylim()[0] <= tick <= panel.get_ylim()[1]
        ]
        panel.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    shared_legend(figure, 6)
    return figure


def _over_wells(results: xr.Dataset) -> xr.DataArray:
    return results["error_ratio"].sel(window="long").mean(swept_keys(results))


def _milliseconds(results: xr.Dataset) -> Floats:
    return 1000 * results["seconds"].median(swept_keys(results)).values / results.sizes["realisation"]


def _lead(evidence: Evidence, case: str) -> xr.DataArray:
    results = swept_over(evidence, case, [_DELAY, _SNR])
    joint, prestack = (selected(results, {"backend": name})["correlation"] for name in ("joint", "prestack"))
    lead = (joint - prestack).sel(property="vp_vs", window="long", drop=True)
    return lead.mean([dim for dim in lead.dims if dim not in (_DELAY, _SNR, "realisation")]).sortby(
        [_DELAY, _SNR]
    )
