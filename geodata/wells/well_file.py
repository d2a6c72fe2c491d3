"""From a user's file to a well: unbroken, physical logs in SI, and notes on how they were got."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.cell_checks import sole_name
from ..tables.headings import WELL_NAMES
from ..tables.table import Table
from ..tables.table_file import read_table
from ..tables.text import printable
from ..tables.unit_names import LENGTHS, METRE, SONICS, find_unit
from ..well import Well, make_logs
from .curve_units import DEEPEST, Curve, density_unit, depth_unit, p_unit, s_unit
from .curves import DEPTH, RHO, VP, VS, Curves, Quantity, choose_column, no_curve
from .intervals import (
    bridgeable,
    check_limits,
    choose_interval,
    missing_lengths,
    refuse_if_short,
    rising_rows,
    runs,
    spans,
)
from .mending import LEAST_VP_VS, MOST_MUDROCK_VP_VS, Fault, find_faults, gardner_rho, mudrock_vs

__all__ = ["Curves", "read_well"]

_GUESSED = Curves()
_TITLES = {quantity.name: quantity.title for quantity in (VP, VS, RHO)}
_OFFER_GARDNER = ", or set well.rho=gardner to estimate it from Vp"


def read_well(
    path: str | Path, *, top: float | None = None, base: float | None = None, curves: Curves = _GUESSED
) -> Well:
    """Read a well from LAS, delimited text or a workbook. Nothing is resampled or averaged.

    Parameters
    ----------
    top, base
        The interval, in m of measured depth. With neither, it is the longest usable one. With one, it runs
        from there to the next long gap.
    curves
        Curves and units, where the guess is not wanted, and the longest gap to fill.
    """
    check_limits(top, base)
    table = read_table(path, "well.path")
    name_in_rows = sole_name(table, "well", *WELL_NAMES)
    name = table.title or name_in_rows or printable(Path(path).stem)
    notes = list(table.notes)
    depth, measured = _read_curves(table, curves, notes)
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


def _curve(
    table: Table, quantity: Quantity, name: str | None, unit: str | None, notes: list[str]
) -> Curve | None:
    if (column := choose_column(table, quantity, name, notes)) is None:
        return None
    return Curve(table, quantity, table.numbers(column), column, unit)


def _has_values(curve: Curve) -> bool:
    return bool((curve.values > 1e-12).any())


def _first_cell(curve: Curve) -> str:
    return f"its first cell is {printable(str(curve.column.cells[0]), 30)!r}"


def _required(table: Table, quantity: Quantity, curve: Curve | None, other_remedy: str = "") -> Curve:
    if curve is None:
        raise no_curve(table, quantity, other_remedy)
    if not _has_values(curve):
        raise InputError(
            f"{table.source}: the {quantity.title} curve {curve.name} holds no positive number "
            f"({_first_cell(curve)}). Name another with {quantity.key}{other_remedy}."
        )
    return curve


def _depth_curve(table: Table, curves: Curves, notes: list[str]) -> Curve:
    curve = _curve(table, DEPTH, curves.depth, curves.depth_unit, notes)
    if curve is None and find_unit(table.columns[0].unit, LENGTHS):
        curve = _curve(table, DEPTH, "1", curves.depth_unit, notes)
    if curve is None:
        raise no_curve(table, DEPTH)
    if not np.isfinite(curve.values).any():
        raise InputError(
            f"{table.source}: {curve.name} holds no plain number ({_first_cell(curve)}). "
            "Name another curve with well.depth."
        )
    if curve.name.upper().startswith(("TVD", "Z")):
        notes.append(f"{curve.name} stands in for measured depth, as in a vertical well.")
    known = np.unique(curve.values[np.isfinite(curve.values)])
    # Before the other curves are judged, since no choice of them would help. Feet are shorter still.
    unit = find_unit(curves.depth_unit or curve.column.unit, LENGTHS) or METRE
    length = float(np.ptp(known)) * unit.factor
    refuse_if_short(length, known.size, f"{table.source}: the log", "")
    return curve


def _read_curves(table: Table, curves: Curves, notes: list[str]) -> tuple[Floats, dict[str, Floats]]:
    """Return rising depth and each measured curve, in SI, with NaN for nulls."""
    rivals: list[str] = []
    index = _depth_curve(table, curves, rivals)
    p = _required(table, VP, _curve(table, VP, curves.vp, curves.vp_unit, rivals))
    s = density = None
    if (curves.rho or "").lower() != "gardner":
        density = _required(
            table, RHO, _curve(table, RHO, curves.rho, curves.rho_unit, rivals), _OFFER_GARDNER
        )
    if (curves.vs or "").lower() != "mudrock":
        s = _curve(table, VS, curves.vs, curves.vs_unit, rivals)
        if s is None or not _has_values(s):
            rivals.append(_no_shear(table, p, s))
            s = None
    if s is not None and s.name == p.name:
        raise InputError(f"{table.source}: well.vp and well.vs are both {p.name}. Name two curves.")

    units = {"rho": (density, density_unit(density))} if density else {}
    unit_of_p = p_unit(p, units["rho"][1].to_si(density.values) if density else None)
    if s is not None:
        units = {"vs": (s, s_unit(s, unit_of_p.to_si(p.values), unit_of_p)), **units}
    units = {"depth": (index, depth_unit(index, unit_of_p)), "vp": (p, unit_of_p), **units}
    notes += [curve.describe(unit) for curve, unit in units.values()] + rivals
    measured = {name: unit.to_si(curve.values) for name, (curve, unit) in units.items()}

    depth = measured.pop("depth")
    if np.nanpercentile(depth, 75) < 0:
        depth = -depth
        notes.append("The depths are negative, so they are read as elevations and their sign is changed.")
    depth[np.abs(depth) > 2 * DEEPEST] = np.nan
    completeness = np.sum([values > 0 for values in measured.values()], axis=0)
    rows = rising_rows(depth, completeness, table.source, notes)
    return depth[rows], {name: values[rows] for name, values in measured.items()}


def _no_shear(table: Table, p: Curve, s: Curve | None) -> str:
    if s is not None:
        return f"The shear curve {s.name} holds no positive number ({_first_cell(s)})."
    sonics = [table.address(column) for column in table.columns if find_unit(column.unit, SONICS)]
    others = ", ".join([name for name in sonics if name != p.name and "TIME" not in name.upper()][:5])
    hint = f" (other sonics: {others})" if others else ""
    return f"Found no shear curve by its name{hint}: well.vs names one."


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
