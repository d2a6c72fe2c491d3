"""Measures of conditioning, resolution and damping."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.depth_figures import FRACTIONS
from ....analysis.statistics import Mean
from ....analysis.style import SYMBOLS
from ....geodata.arrays import Floats
from ....geodata.gather import MODES, Mode
from ....inversion.by_depth.log_conditioning import log_condition_numbers
from ....synth.offset_gathers import Spread
from ...cases.gathers import trace_layout
from ...preparing.well import load_well, true_earth
from ..evidence import Evidence, UntestableError
from .scores import score
from .stack_measures import scored_depths

_COAL_DENSITY = 1800.0  # kg/m³
_THINNEST_SEAM = 3.0  # m: a thinner streak of low density may be a washout


def coal_seam(evidence: Evidence, case: str) -> tuple[float, float] | None:
    """Return the top and base, in m, of the log's thickest coal, if it has one."""
    earth = evidence.group(case, "earth")
    edges = np.flatnonzero(np.diff(np.r_[False, earth["rho"].values < _COAL_DENSITY, False])).reshape(-1, 2)
    seams = [(float(top), float(base)) for top, base in earth["depth"].values[edges - [0, 1]]]
    return max((seam for seam in seams if np.ptp(seam) >= _THINNEST_SEAM), key=np.ptp, default=None)


def conditions_from_log(evidence: Evidence, case: str, backend: str) -> xr.DataArray:
    """Return the condition number of a backend's system by depth, with the log's velocities in it."""
    study, estimate = evidence.study(case), evidence.estimate(case, backend)
    earth = true_earth(load_well(study.well), study.well)
    spreads: dict[Mode, Spread] = {}
    for mode in MODES:
        if f"{mode}_weights" in estimate:
            if not isinstance(spread := trace_layout(study, earth, mode), Spread):
                raise UntestableError("rays through the log need gathers at offsets")
            spreads[mode] = spread
    return log_condition_numbers(earth, spreads, estimate["unknown"].values.tolist())


def condition_number(evidence: Evidence, case: str, backend: str, from_log: bool = False) -> Floats:
    """Return the median condition number over the depths that have enough live traces.

    It is the backend's own, from the smooth background, unless `from_log` is set.
    """
    return np.median(_finite_conditions(evidence, case, backend, from_log)[1], keepdims=True)


def coal_rank(evidence: Evidence, case: str, backend: str, from_log: bool = False) -> Floats:
    """Return the share of the other depths whose condition number is below the coal's median."""
    if (seam := coal_seam(evidence, case)) is None:
        raise UntestableError(f"the log has no coal {_THINNEST_SEAM:g} m thick")
    depth, numbers = _finite_conditions(evidence, case, backend, from_log)
    inside = (depth >= seam[0]) & (depth <= seam[1])
    if inside.all() or not inside.any():
        raise UntestableError("the scored depths do not hold both coal and other rock")
    return np.mean(numbers[~inside] < np.median(numbers[inside]), keepdims=True)


def share_in_density(evidence: Evidence, case: str, backend: str, of: str) -> Floats:
    """Return the mean size of one entry of the resolution matrix's density row.

    ΔI/I is ΔVp/Vp + Δρ/ρ, so the entry of `zp` is also that of Vp, and likewise for `zs` and Vs.
    """
    entry = scored_depths(evidence, case, backend)["resolution"].sel(unknown="rho", true_unknown=of)
    return abs(entry).mean("depth").values


def best_damping(evidence: Evidence, case: str, dampings: Mapping[str, float]) -> Floats:
    """Return, for each realisation, the damping of the backend whose I, J and ρ best match the logs."""
    means = [
        np.mean([score(evidence, case, backend, property=name) for name in FRACTIONS], axis=0)
        for backend in dampings
    ]
    return np.array(list(dampings.values()), dtype=float)[np.argmax(means, axis=0)]


def damping_table(evidence: Evidence, case: str, dampings: Mapping[str, float]) -> pd.DataFrame:
    """Return the correlations with the logs at each backend's damping, in percent."""
    columns = {
        SYMBOLS[name]: [str(Mean.of(score(evidence, case, backend, property=name))) for backend in dampings]
        for name in FRACTIONS
    }
    return pd.DataFrame({"damping (%)": list(dampings.values()), **columns})


def _finite_conditions(evidence: Evidence, case: str, backend: str, from_log: bool) -> tuple[Floats, Floats]:
    numbers = scored_depths(evidence, case, backend)["condition_number"]
    if from_log:
        numbers = conditions_from_log(evidence, case, backend).sel(
            depth=slice(*numbers["depth"].values[[0, -1]])
        )
    finite = np.isfinite(numbers.values)
    if not finite.any():
        raise UntestableError(f"{backend} has fewer live traces than unknowns at every depth")
    return numbers["depth"].values[finite], numbers.values[finite]
