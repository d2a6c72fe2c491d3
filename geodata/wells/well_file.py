"""From a user's file to a well: unbroken, physical logs in SI, and notes on how they were got."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.cell_checks import sole_name
from ..tables.headings import WELL_NAMES
from ..tables.table_file import read_table
from ..tables.text import printable
from ..well import Well, make_logs
from .curve_values import read_curves
from .curves import RHO, VP, VS, Curves
from .intervals import bridgeable, check_limits, choose_interval, missing_lengths, runs, spans
from .mending import LEAST_VP_VS, MOST_MUDROCK_VP_VS, Fault, find_faults, gardner_rho, mudrock_vs

__all__ = ["Curves", "read_well"]

_GUESSED = Curves()
_TITLES = {quantity.name: quantity.title for quantity in (VP, VS, RHO)}


def read_well(
    path: str | Path,
    *,
    top: float | None = None,
    base: float | None = None,
    curves: Curves = _GUESSED,
    is_deviated: bool = False,
) -> Well:
    """Read a well from LAS, delimited text or a workbook. Nothing is resampled or averaged.

    Parameters
    ----------
    top, base
        The interval, in m of measured depth. With neither, it is the longest usable one. With one, it runs
        from there to the next long gap.
    curves
        Curves and units, where the guess is not wanted, and the longest gap to fill.
    is_deviated
        Whether a deviation survey will be applied, so that the depths must be measured ones.
    """
    check_limits(top, base)
    table = read_table(path, "well.path")
    name_in_rows = sole_name(table, "well", *WELL_NAMES)
    name = table.title or name_in_rows or printable(Path(path).stem)
    notes = list(table.notes)
    depth, measured = read_curves(table, curves, is_deviated, notes)
    depth, logs = _mend(depth, measured, (top, base), curves.max_gap, table.source, notes)
    vp = logs["vp"]
    if "vs" not in logs:
        notes.append(
            "S velocity is estimated by the mudrock line, Vp = 1.16 Vs + 1360 m/s: Vp/Vs follows Vp."
        )
        if slow := np.count_nonzero(mudrock_vs(vp) > (vp - 1360) / 1.16):
            notes.append(f"Held Vp/Vs at {MOST_MUDROCK_VP_VS:g} in {slow} samples too slow for that line.")
    if "rho" not in logs:
        notes.append("Density is estimated by Gardner's relation, ρ = 310 Vp^0.25.")
    vs, rho = logs.get("vs", mudrock_vs(vp)), logs.get("rho", gardner_rho(vp))
    return Well(name, make_logs(depth, vp, vs, rho), tuple(notes), shear_is_estimated="vs" not in logs)


def _mend(
    depth: Floats,
    measured: dict[str, Floats],
    limits: tuple[float | None, float | None],
    max_gap: float,
    source: str,
    notes: list[str],
) -> tuple[Floats, dict[str, Floats]]:
    """Return the chosen interval, with its bad samples and short gaps interpolated."""
    faults = find_faults(depth, measured)
    known = {name: np.ones(depth.size, dtype=bool) for name in measured}
    for fault in faults:
        known[fault.curve] &= ~fault.rows
    missing = missing_lengths(depth)
    reach = {name: bridgeable(depth, good, missing, max_gap) for name, good in known.items()}
    usable = np.logical_and.reduce(list(reach.values()))
    advice = f"Gaps over well.max_gap={max_gap:g} m are not filled."
    for name, estimate in (("vs", "mudrock"), ("rho", "gardner")):
        if name in reach and np.count_nonzero(reach["vp"] & ~reach[name]) > reach["vp"].sum() / 10:
            advice += f" Where {_TITLES[name]} is lacking, well.{name}={estimate} estimates the whole curve."
    if not usable.any():
        raise InputError(f"{source} has no depth at which all its curves hold possible rock. {advice}")
    rows = choose_interval(depth, runs(usable, missing <= max_gap + 1e-6), limits, source, advice, notes)

    notes += _describe_faults(depth, faults, rows)
    if (absent := np.flatnonzero(missing[rows][: rows.stop - rows.start - 1]) + rows.start).size:
        notes.append(f"Bridged rows that the file lacks, at {spans(depth[absent], depth[absent + 1])}.")
    logs: dict[str, Floats] = {
        name: np.interp(depth[rows], depth[good], measured[name][good]) for name, good in known.items()
    }
    if "vs" in logs and (too_fast := logs["vp"] < LEAST_VP_VS * logs["vs"]).any():
        logs["vs"] = np.where(too_fast, logs["vp"] / LEAST_VP_VS, logs["vs"])
        notes.append(f"Held Vp/Vs at {LEAST_VP_VS} in {too_fast.sum()} of the filled samples.")
    return depth[rows], logs


def _describe_faults(depth: Floats, faults: list[Fault], rows: slice) -> list[str]:
    """Say what was mended inside the interval, and what bad rock was left out beside it."""
    inside = np.zeros(depth.size, dtype=bool)
    inside[rows] = True
    notes = []
    for fault in faults:
        parts = [("Filled", fault.rows & inside)]
        if fault.cause != "null" and (fault.cause != "water" or fault.curve == "vp"):
            parts.append(("Outside the interval, rejected", fault.rows & ~inside))
        for verb, marked in parts:
            if count := int(marked.sum()):
                first, last = runs(marked)
                notes.append(
                    f"{verb} {count} sample{'s' * (count != 1)} of {_TITLES[fault.curve]} ({fault.cause}) "
                    f"at {spans(depth[first], depth[last])}."
                )
    return sorted(notes, key=lambda note: not note.startswith("Filled"))
