"""A wedge: its traces, its tuning curves, and the thinnest bed that each backend recovers."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from scipy.signal import peak_widths

from ....analysis.score_figures import draw_curves
from ....analysis.style import LOG_COLOUR, PEN_COLOURS, colours, sheet, with_legend
from ....analysis.tables import swept_keys
from ....analysis.trace_figures import draw_wiggles
from ....geodata.arrays import Floats
from ....geodata.gather import MODES, Mode
from ....geodata.well import Layer
from ....synth.angle_gathers import TIME_CURVE
from ....synth.resampling import resample
from ....synth.zoeppritz import Medium, zoeppritz
from ..evidence import At, Evidence, UntestableError

_ANGLE = 20.0  # degrees: the nearest trace is used
_FINE_STEP = 1e-4  # s
_MARGIN = 0.04  # s above and below the bed
_TOLERANCE, _SHARE_OF_DRAWS = 0.25, 0.8
_RATIOS = {"thickness": "Thickness, found / true", "contrast": "Vp/Vs contrast, found / true"}


@dataclass(frozen=True)
class _Bed:
    """The wedge in one job: its thickness in m, the rock above, in and below it, and its top's time by mode."""

    at: At
    thickness: float
    rocks: list[Medium]
    tops: dict[Mode, float]

    def duration(self, mode: Mode) -> float:
        """Return the time, in s, from the reflection at its top to that at its base."""
        vp, vs, _ = self.rocks[1]
        return float(self.thickness * (1 / vp + 1 / (vp if mode == "pp" else vs)))


def _beds(evidence: Evidence, case: str) -> Iterator[_Bed]:
    """Yield the swept layer of each job, the thinnest first."""
    results = evidence.results(case)
    key = next((key for key in swept_keys(results) if key.startswith("well.layers.")), "")
    if not key.endswith(".thickness"):
        raise UntestableError("this run sweeps the thickness of no layer")
    for thickness in sorted(filter(None, results[key].values.tolist())):
        at = {key: thickness}
        layers = [Layer(*row) for row in json.loads(evidence.group(case, "well", at).attrs["layers"])]
        layer, earth = (
            next(one for one in layers if one.name == key.split(".")[2]),
            evidence.group(case, "earth", at),
        )
        depths = [layer.top - 0.1, layer.top + thickness / 2, layer.base + 0.1]
        rocks = [
            Medium(*(earth[n].sel(depth=z, method="nearest").item() for n in Medium._fields)) for z in depths
        ]
        tops: dict[Mode, float] = {
            mode: float(np.interp(layer.top, earth["depth"], earth[TIME_CURVE[mode]])) for mode in MODES
        }
        yield _Bed(at, thickness, rocks, tops)


def _traces(evidence: Evidence, case: str, mode: Mode) -> tuple[list[_Bed], xr.DataArray]:
    """Return the beds, and their traces at one angle, finely sampled in time from the top of the bed."""
    beds = list(_beds(evidence, case))
    time = np.arange(-_MARGIN, beds[-1].duration(mode) + _MARGIN, _FINE_STEP)
    rows: list[xr.DataArray] = []
    for bed in beds:
        gather = evidence.group(case, f"gathers/{mode}", bed.at)["traces"]
        if "angle" not in gather.dims:
            raise UntestableError("a tuning curve needs angle gathers")
        trace = gather.sel(angle=_ANGLE, method="nearest")
        values = resample(trace.values, trace["time"].values, time + bed.tops[mode])
        rows.append(xr.DataArray(values, {"time": time, "angle": trace["angle"]}, "time"))
    return beds, xr.concat(rows, pd.Index([bed.thickness for bed in beds], name="thickness"))


def _tuning_curves(evidence: Evidence, case: str, mode: Mode) -> pd.DataFrame:
    """Return the peak amplitude by thickness: as modelled, and of R₁ w(t) + R₂ w(t − Δt)."""
    (beds, traces), wavelet, peaks = _traces(evidence, case, mode), evidence.wavelet(case, mode), []
    time, angle = traces["time"].values, traces["angle"].item()
    for bed in beds:
        top, base = (zoeppritz(a, b, angle)[MODES.index(mode)].real for a, b in pairwise(bed.rocks))
        peaks.append(np.abs(top * wavelet.at(time) + base * wavelet.at(time - bed.duration(mode))).max())
    return pd.DataFrame({"modelled": abs(traces).max("time").to_series(), "closed form": peaks})


def tuning_error(evidence: Evidence, case: str, mode: Mode) -> float:
    """Return the largest difference between a modelled tuning curve and its closed form, in % of its peak."""
    modelled, exact = _tuning_curves(evidence, case, mode).to_numpy().T
    return float(100 * np.abs(modelled - exact).max() / exact.max())


def tuning_thickness(evidence: Evidence, case: str, mode: Mode, closed_form: bool = False) -> float:
    """Return the thickness, in m, of the strongest trace, or that whose time is the wavelet's from peak to trough."""
    if not closed_form:
        return float(_tuning_curves(evidence, case, mode)["modelled"].to_xarray().idxmax())
    bed, wavelet = next(_beds(evidence, case)), evidence.wavelet(case, mode)
    pulse = wavelet.at(np.arange(wavelet.time[0], wavelet.time[-1], _FINE_STEP))
    return float(abs(pulse.argmin() - pulse.argmax()) * _FINE_STEP * bed.thickness / bed.duration(mode))


def tuning(evidence: Evidence, case: str) -> Figure:
    """Draw the PP and PS wedges over their tuning curves."""
    figure, axes = sheet(2, 2, (9, 6.8), share_y=False)
    for mode, above, below in zip(MODES, axes[:2], axes[2:], strict=True):
        (beds, traces), curves = _traces(evidence, case, mode), _tuning_curves(evidence, case, mode)
        draw_wiggles(above, traces)
        for times in ([0] * len(beds), [1000 * bed.duration(mode) for bed in beds]):
            above.plot(curves.index, times, color=PEN_COLOURS[2], label="top and base of the bed")
        above.set(
            title=f"{mode.upper()} at {traces['angle'].item():g}°",
            ylabel=f"{mode.upper()} time from the top (ms)",
        )
        below.plot(curves["closed form"], color=LOG_COLOUR, label="closed form")
        below.plot(curves["modelled"], "o", color=PEN_COLOURS[1], mfc="none", label="modelled")
        thickness = tuning_thickness(evidence, case, mode, closed_form=True)
        below.axvline(thickness, color="0.4", ls=":", label="tuning thickness")
        below.set(
            title=f"Tuning at {thickness:.1f} m", ylabel="Peak amplitude", ylim=0, xlim=above.get_xlim()
        )
    for panel in axes:
        panel.set_xlabel("Thickness of the bed (m)")
    return with_legend(figure)


def bed_found(height: Floats, middle: int) -> tuple[float, float]:
    """Return the full width at half height, in samples, and the mean height of the hump that holds a sample."""
    below = np.flatnonzero(np.r_[True, height <= max(height[middle], 0) / 2, True]) - 1
    if middle in below:
        return 0.0, 0.0
    first, last = below[below < middle][-1] + 1, below[below > middle][0]
    peak = np.array([first + height[first:last].argmax()])
    limits = (height[peak], np.array([0]), np.array([height.size - 1]))
    width, _, left, right = (one.item() for one in peak_widths(height, peak, prominence_data=limits))
    return width, float(height[int(np.ceil(left)) : int(right) + 1].mean())


def _recovery(evidence: Evidence, case: str) -> xr.Dataset:
    """Return the thickness in time and the Vp/Vs contrast that each backend finds, over the true ones."""
    beds, found = list(_beds(evidence, case)), []
    backends = evidence.results(case)["backend"].values.tolist()
    for bed in beds:
        outside, inside = (rock.vp / rock.vs for rock in bed.rocks[:2])
        ratios = np.full((len(backends), evidence.study(case).realisations, 2), np.nan)
        stored = evidence.job(case, bed.at).children.get("estimates", {})
        for row, name in enumerate(backends):
            if name in stored and "vp_vs" in (estimate := evidence.estimate(case, name, bed.at)):
                time = estimate["time"].values
                middle = int(np.abs(time - bed.tops["pp"] - bed.duration("pp") / 2).argmin())
                heights = (estimate["vp_vs"].values - outside) / (inside - outside)
                ratios[row] = [bed_found(height, middle) for height in heights]
                ratios[row, :, 0] *= (time[1] - time[0]) / bed.duration("pp")
        found.append(ratios)
    coords = {"true": [bed.thickness for bed in beds], "backend": backends}
    return xr.DataArray(
        found, coords | {"ratio": list(_RATIOS)}, (*coords, "realisation", "ratio")
    ).to_dataset("ratio")


def thinnest(evidence: Evidence, case: str, backend: str) -> float:
    """Return the thickness, in m, from which every swept bed is recovered in most draws; infinite if none is."""
    if backend not in (ratios := _recovery(evidence, case))["backend"]:
        raise UntestableError(f"this run has no {backend}")
    errors = abs(ratios.sel(backend=backend).to_dataarray() - 1).max("variable", skipna=False)
    is_recovered = ((errors <= _TOLERANCE).mean("realisation") >= _SHARE_OF_DRAWS).values
    from_here_on = np.logical_and.accumulate(is_recovered[::-1])[::-1]
    return float(np.min(ratios["true"].values[from_here_on].astype(float), initial=np.inf))


def table(evidence: Evidence, cases: Mapping[str, str]) -> pd.DataFrame:
    """Return each backend's `thinnest` bed in some cases, which are given with their titles."""
    backends = evidence.results(next(iter(cases)))["backend"].values.tolist()
    columns = {
        f"{title} (m)": [thinnest(evidence, case, name) for name in backends] for case, title in cases.items()
    }
    return pd.DataFrame({"backend": backends, **columns}).replace(np.inf, "none")


def recovery(evidence: Evidence, cases: Mapping[str, str]) -> Figure:
    """Draw what each backend finds of the bed against its thickness, with a column for each case."""
    figure, axes = sheet(len(_RATIOS), len(cases), (1 + 4 * len(cases), 6.8))
    for column, (case, title) in enumerate(cases.items()):
        ratios = _recovery(evidence, case)
        for panel, (name, label) in zip(axes[column :: len(cases)], _RATIOS.items(), strict=True):
            panel.axhspan(1 - _TOLERANCE, 1 + _TOLERANCE, color="0.92", zorder=0, label="within 25%")
            draw_curves(panel, ratios[name], "true", colours(evidence.results(case)))
            panel.set(title=title, xlabel="True thickness (m)", ylabel=label, xscale="log")
            panel.set_yscale("log" if name == "thickness" else "linear")
            panel.set_xticks(ratios["true"].values, [f"{value:g}" for value in ratios["true"].values])
            panel.minorticks_off()
    axes[0].set_yticks([0.5, 1, 2, 5, 10, 20], ["0.5", "1", "2", "5", "10", "20"])
    axes[0].set_ylim(0.4, 45)
    return with_legend(figure, 5)
