"""From a table to a well's depths and measured curves, in SI and in order of depth."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.table import Table
from ..tables.text import printable
from ..tables.unit_names import LENGTHS, METRE, SONICS, find_unit
from .curve_units import DEEPEST, Curve, density_unit, depth_unit, p_unit, s_unit
from .curves import DEPTH, RHO, VP, VS, Curves, Quantity, choose_column, no_curve
from .intervals import refuse_if_short, rising_rows
from .survey_table import is_measured

_OFFER_GARDNER = ", or set well.rho=gardner to estimate it from Vp"
_IS_VERTICAL_DEPTH = "is a vertical depth, and stands in for measured depth"
_TAKEN_AS_VERTICAL = (
    "The well is taken as vertical, as no deviation survey is given: well.deviation names one."
)


def read_curves(
    table: Table, curves: Curves, is_deviated: bool, notes: list[str]
) -> tuple[Floats, dict[str, Floats]]:
    """Return rising depth and each measured curve, in SI, with NaN for nulls.

    A curve `shale` keeps its own unit.
    """
    remarks: list[str] = []
    index = _depth_curve(table, curves, remarks)
    if not is_measured(index.column):
        remarks.append(_vertical_depth_note(index, is_deviated))
    p = _required(table, VP, curves, remarks)
    s = density = None
    if (curves.rho or "").lower() != "gardner":
        density = _required(table, RHO, curves, remarks, _OFFER_GARDNER)
    if (curves.vs or "").lower() != "mudrock":
        s = _curve(table, VS, curves, remarks)
        if s is None or not _has_values(s):
            remarks.append(_missing_shear_note(table, p, s))
            s = None
    if s is not None and s.name == p.name:
        raise InputError(f"{table.source}: well.vp and well.vs are both {p.name}. Name two curves.")

    units = {"rho": (density, density_unit(density))} if density else {}
    unit_of_p = p_unit(p, units["rho"][1].to_si(density.values) if density else None)
    if s is not None:
        units = {"vs": (s, s_unit(s, unit_of_p.to_si(p.values), unit_of_p)), **units}
    units = {"depth": (index, depth_unit(index, unit_of_p)), "vp": (p, unit_of_p), **units}
    notes += [curve.describe(unit) for curve, unit in units.values()] + remarks
    measured = {name: unit.to_si(curve.values) for name, (curve, unit) in units.items()}

    depth = measured.pop("depth")
    if np.nanpercentile(depth, 75) < 0:
        depth = -depth
        notes.append("The depths are negative, so they are read as elevations and their sign is changed.")
    depth[np.abs(depth) > 2 * DEEPEST] = np.nan
    completeness = np.sum([values > 0 for values in measured.values()], axis=0)
    if curves.shale is not None:
        column = max(
            table.named(curves.shale, "well.shale"), key=lambda at: np.isfinite(table.numbers(at)).sum()
        )
        measured["shale"] = table.numbers(column)
        notes.append(f"The shale indicator is {table.address(column)}.")
    rows = rising_rows(depth, completeness, table.source, notes)
    return depth[rows], {name: values[rows] for name, values in measured.items()}


def note_if_vertical(notes: tuple[str, ...], lacks_survey: bool) -> tuple[str, ...]:
    """Return a well's notes, which say once whether its measured depths are taken as vertical ones."""
    others = tuple(note for note in notes if note != _TAKEN_AS_VERTICAL)
    is_assumed = lacks_survey and not any(_IS_VERTICAL_DEPTH in note for note in notes)
    return (*others, _TAKEN_AS_VERTICAL) if is_assumed else others


def _curve(table: Table, quantity: Quantity, curves: Curves, notes: list[str]) -> Curve | None:
    name, unit = getattr(curves, quantity.name), getattr(curves, f"{quantity.name}_unit")
    if (column := choose_column(table, quantity, name, notes)) is None:
        return None
    return Curve(table, quantity, table.numbers(column), column, unit)


def _has_values(curve: Curve) -> bool:
    return bool((curve.values > 1e-12).any())


def _first_cell(curve: Curve) -> str:
    return f"its first cell is {printable(str(curve.column.cells[0]), 30)!r}"


def _required(
    table: Table, quantity: Quantity, curves: Curves, notes: list[str], other_remedy: str = ""
) -> Curve:
    if (curve := _curve(table, quantity, curves, notes)) is None:
        raise no_curve(table, quantity, other_remedy)
    if not _has_values(curve):
        raise InputError(
            f"{table.source}: the {quantity.title} curve {curve.name} holds no positive number "
            f"({_first_cell(curve)}). Name another with {quantity.key}{other_remedy}."
        )
    return curve


def _depth_curve(table: Table, curves: Curves, notes: list[str]) -> Curve:
    curve = _curve(table, DEPTH, curves, notes)
    if curve is None and find_unit(table.columns[0].unit, LENGTHS):
        curve = _curve(table, DEPTH, replace(curves, depth="1"), notes)
    if curve is None:
        raise no_curve(table, DEPTH)
    if not np.isfinite(curve.values).any():
        raise InputError(
            f"{table.source}: {curve.name} holds no plain number ({_first_cell(curve)}). "
            "Name another curve with well.depth."
        )
    known = np.unique(curve.values[np.isfinite(curve.values)])
    # Checked first, since no choice of the other curves would help. An unknown unit counts as m, the longer.
    unit = find_unit(curves.depth_unit or curve.column.unit, LENGTHS) or METRE
    length = float(np.ptp(known)) * unit.factor
    refuse_if_short(length, known.size, f"{table.source}: the log", "")
    return curve


def _vertical_depth_note(index: Curve, is_deviated: bool) -> str:
    """Return the note on logs that are in vertical depth, which a deviation survey would shorten again."""
    heading = f"{index.name} ({index.column.unit})" if index.column.unit else index.name
    if is_deviated:
        raise InputError(
            f"{index.table.source}: {heading} is already a vertical depth, but well.deviation needs measured "
            "depth. Name such a curve with well.depth, or leave out well.deviation."
        )
    return (
        f"{heading} {_IS_VERTICAL_DEPTH}: well.top, well.base and a "
        "checkshot's depths must be vertical too, and from the same datum."
    )


def _missing_shear_note(table: Table, p: Curve, s: Curve | None) -> str:
    if s is not None:
        return f"The shear curve {s.name} holds no positive number ({_first_cell(s)})."
    sonics = [table.address(column) for column in table.columns if find_unit(column.unit, SONICS)]
    others = ", ".join([name for name in sonics if name != p.name and "TIME" not in name.upper()][:5])
    hint = f" (other sonics: {others})" if others else ""
    return f"Found no shear curve by its name{hint}: well.vs names one."
