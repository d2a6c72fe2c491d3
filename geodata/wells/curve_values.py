"""From a table to a well's depths and measured curves, in SI and in order of depth."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Integers, Mask
from ..errors import InputError
from ..tables.numerals import is_word
from ..tables.table import Table
from ..tables.text import printable
from ..tables.unit_names import LENGTHS, METRE, SONICS, Unit, find_unit
from ..well import DepthKind
from .curve_choice import choose_curve, no_curve
from .curve_units import DEEPEST, Curve, density_unit, depth_unit, p_unit, s_unit
from .curves import DEPTH, RHO, VP, VS, Curves, Quantity
from .intervals import refuse_if_short, rising_rows, runs, spans
from .mending import BadSamples
from .survey_table import depth_kind

_OFFER_GARDNER = ", or set well.rho=gardner to estimate it from Vp"
_IS_VERTICAL_DEPTH = "is a vertical depth, and stands in for measured depth"
_TAKEN_AS_VERTICAL = (
    "The well is taken as vertical, as no deviation survey is given: well.deviation names one."
)


@dataclass(frozen=True, eq=False)
class Readings:
    """Rising `depth` and each `measured` curve, in SI, with NaN for nulls. A curve `shale` keeps its own unit.

    `unreadable` holds the samples that are null because their cells are damaged, and `rows` each one's in the table.
    """

    depth: Floats
    measured: dict[str, Floats]
    unreadable: list[BadSamples]
    depth_kind: DepthKind
    rows: Integers


def read_curves(table: Table, curves: Curves, is_deviated: bool, notes: list[str]) -> Readings:
    """Return a well's curves, and add to `notes` how they were chosen and converted."""
    remarks: list[str] = []
    index = _depth_curve(table, curves)
    if depth_kind(index.column) != "measured":
        remarks.append(_vertical_depth_note(index, is_deviated))
    units, missing = elastic_curves(table, curves)
    remarks += missing
    units = {"depth": (index, depth_unit(index, units["vp"][1])), **units}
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
    chosen = [curve for curve, _ in units.values()]
    notes += [note for curve in chosen for note in _describe_candidates(curve, depth[rows], rows)]
    unreadable = [bad for curve in chosen[1:] for bad in _unreadable(curve, rows)]
    measured = {name: values[rows] for name, values in measured.items()}
    return Readings(depth[rows], measured, unreadable, depth_kind(index.column), rows)


def elastic_curves(table: Table, curves: Curves) -> tuple[dict[str, tuple[Curve, Unit]], list[str]]:
    """Return the curve and unit of `vp` and of any `vs` and `rho`, and a note if the shear curve is missing."""
    p, notes = _required(table, VP, curves), []
    s = density = None
    if (curves.rho or "").lower() != "gardner":
        density = _required(table, RHO, curves, _OFFER_GARDNER)
    if (curves.vs or "").lower() != "mudrock":
        s = chosen_curve(table, VS, curves)
        if s is None or not _has_values(s):
            notes.append(_missing_shear_note(table, p, s))
            s = None
    if s is not None and s.name == p.name:
        raise InputError(f"{table.source}: well.vp and well.vs are both {p.name}. Name two curves.")
    units = {"rho": (density, density_unit(density))} if density else {}
    unit_of_p = p_unit(p, units["rho"][1].to_si(density.values) if density else None)
    if s is not None:
        units = {"vs": (s, s_unit(s, unit_of_p.to_si(p.values), unit_of_p)), **units}
    return {"vp": (p, unit_of_p), **units}, notes


def _describe_candidates(curve: Curve, depth: Floats, rows: Integers) -> list[str]:
    """Say which runs were joined to a curve, and where the unused candidates have values that it lacks."""

    def where(marked: Mask) -> str:
        first, last = runs(marked[rows])
        return spans(depth[first], depth[last], most=2)

    table, title, key = curve.table, curve.quantity.title, curve.quantity.key
    notes = [
        f"Joined {table.address(column)} to {curve.name}, as another run of the {title}, at {where(added)}."
        for column, added in curve.choice.joined.items()
        if added[rows].any()
    ]
    lacking = np.isnan(curve.values)
    others = [
        table.address(column)
        + (f" (which alone covers {where(has & lacking)})" if (has & lacking)[rows].any() else "")
        for column, has in list(curve.choice.others.items())[:5]
    ]
    return notes + [f"The {title} could also be {', '.join(others)}: set {key} to choose."] * bool(others)


def _unreadable(curve: Curve, rows: Integers) -> list[BadSamples]:
    """Return the samples whose cells overflowed as asterisks, or hold digits that make no number."""
    cells, is_null = curve.column.cells[rows], np.isnan(curve.values[rows])
    written: list[str] = cells[is_null].tolist()
    damaged = [
        cell
        for cell in dict.fromkeys(written)
        if "**" in cell or (is_word(cell) and any(map(str.isdigit, cell)))
    ]
    if not damaged:
        return []
    is_null[is_null] = list(map(set(damaged).__contains__, written))
    cause = f"overflowed or unreadable, as in {printable(damaged[0].rstrip('?'), 24)!r}"
    return [BadSamples(curve.quantity.name, cause, is_null)]


def note_if_vertical(notes: tuple[str, ...], lacks_survey: bool) -> tuple[str, ...]:
    """Return a well's notes, which say once whether its measured depths are taken as vertical ones."""
    others = tuple(note for note in notes if note != _TAKEN_AS_VERTICAL)
    is_assumed = lacks_survey and not any(_IS_VERTICAL_DEPTH in note for note in notes)
    return (*others, _TAKEN_AS_VERTICAL) if is_assumed else others


def chosen_curve(table: Table, quantity: Quantity, curves: Curves) -> Curve | None:
    """Return the curve of a quantity that the settings name, or else the likeliest."""
    name, unit = getattr(curves, quantity.name), getattr(curves, f"{quantity.name}_unit")
    choice = choose_curve(table, quantity, name)
    return choice and Curve(table, quantity, choice, unit)


def _has_values(curve: Curve) -> bool:
    return bool((curve.values > 1e-12).any())


def _first_cell(curve: Curve) -> str:
    return f"its first cell is {printable(str(curve.column.cells[0]), 30)!r}"


def _required(table: Table, quantity: Quantity, curves: Curves, other_remedy: str = "") -> Curve:
    if (curve := chosen_curve(table, quantity, curves)) is None:
        raise no_curve(table, quantity, other_remedy)
    if not _has_values(curve):
        raise InputError(
            f"{table.source}: the {quantity.title} curve {curve.name} holds no positive number "
            f"({_first_cell(curve)}). Name another with {quantity.key}{other_remedy}."
        )
    return curve


def _depth_curve(table: Table, curves: Curves) -> Curve:
    curve = chosen_curve(table, DEPTH, curves)
    if curve is None and find_unit(table.columns[0].unit, LENGTHS):
        curve = chosen_curve(table, DEPTH, replace(curves, depth="1"))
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
        f"{heading} {_IS_VERTICAL_DEPTH}: well.top and well.base "
        "must be vertical too, and from the same datum."
    )


def _missing_shear_note(table: Table, p: Curve, s: Curve | None) -> str:
    if s is not None:
        return f"The shear curve {s.name} holds no positive number ({_first_cell(s)})."
    sonics = [table.address(column) for column in table.columns if find_unit(column.unit, SONICS)]
    others = ", ".join([name for name in sonics if name != p.name and "TIME" not in name.upper()][:5])
    hint = f" (other sonics: {others})" if others else ""
    return f"Found no shear curve by its name{hint}: well.vs names one."
