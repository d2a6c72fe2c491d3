"""A small table of layers, by their tops or thicknesses."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..layers import make_layers
from ..tables.table import Column, Table, columns_called
from ..tables.text import printable
from ..tables.unit_names import METRE
from ..well import Well, look_like_tops
from .curve_choice import choose_curve
from .curve_units import Curve, depth_unit
from .curve_values import chosen_curve, elastic_curves
from .curves import DEPTH, Curves
from .intervals import FEWEST_SAMPLES

_MOST_ROWS, _MOST_EVEN_ROWS = 200, 5
_UNIT = "(m|ft|metres|meters|feet)?"
_THICKNESS = rf"(layer|bed)?(thickness|thick|thk|dz|h){_UNIT}"
_TOP = rf"(layer|bed|depth|depthto|md|z)?tops?(depth|md)?{_UNIT}"
_BASE = rf"(layer|bed|depth|depthto|md|z)?(base|bottom|bot)(depth|md)?{_UNIT}"
_NAME = "(layer|bed|rock|formation|unit|zone)?(name)?|lithology|facies"
_HALF_SPACE = 100.0  # m, for a last layer that has no base


def read_layers(table: Table, name: str, curves: Curves) -> Well | None:
    """Return the layered model that a table holds, or None if it is a log."""
    if not 2 <= table.lines.size <= _MOST_ROWS:
        return None
    notes = list(table.notes)
    thickness, top, base = (
        next(iter(columns_called(table.columns, p)), None) for p in (_THICKNESS, _TOP, _BASE)
    )
    depth = choose_curve(table, DEPTH, curves.depth)
    if depth is not None and depth.column is not thickness:
        is_even = depth.values.size > _MOST_EVEN_ROWS and np.allclose(np.diff(depth.values, 2), 0)
        is_short = table.lines.size < FEWEST_SAMPLES and look_like_tops(depth.values) and not is_even
        if not (depth.column is top or is_short or (base and look_like_tops(depth.values))):
            return None
        notes += [f"{depth.column.name} is read as the top of each layer."] * (depth.column is not top)
        top = depth.column
    if thickness is None and top is None:
        return None
    units, _ = elastic_curves(table, curves)
    rock = {key: unit.to_si(curve.values) for key, (curve, unit) in units.items()}
    if missing := {"vs", "rho"} - rock.keys():
        raise InputError(f"{table.source} holds layers, which need a column for {min(missing)}. Add one.")
    notes += [curve.describe(unit) for curve, unit in units.values()]

    def lengths(column: Column) -> Floats:
        curve = chosen_curve(table, DEPTH, replace(curves, depth=table.address(column)))
        assert isinstance(curve, Curve)
        unit = depth_unit(curve, units["vp"][1]) if np.isfinite(curve.values).any() else METRE
        notes.append(curve.describe(unit).replace("Depth is", "The lengths are", 1))
        return unit.to_si(curve.values)

    tops = None if top is None else lengths(top)
    sizes = None if thickness is None else lengths(thickness)
    for column, values in ((top, tops), (thickness, None if sizes is None else sizes[:-1])):
        if column is not None and values is not None and not np.isfinite(values).all():
            line = table.lines[np.isfinite(values).argmin()]
            raise InputError(f"{table.source}: {column.name} is no plain number on line {line}. Correct it.")
    if sizes is None:
        assert tops is not None
        sizes = np.append(np.diff(tops), np.nan) if base is None else lengths(base) - tops
    if tops is not None and not np.allclose(np.diff(tops), sizes[:-1], atol=0.05, rtol=0):
        raise InputError(f"{table.source}: each layer must start where the one above ends. Correct the tops.")
    if not np.isfinite(sizes[-1]):
        sizes = np.append(sizes[:-1], _HALF_SPACE)
        notes.append(f"The last layer has no base, and is given {_HALF_SPACE:g} m.")
    rows = np.column_stack([sizes, rock["vp"], rock["vs"], rock["rho"]])
    try:
        well = make_layers(
            dict(zip(_names(table), rows, strict=True)), name, top=0 if tops is None else tops[0]
        )
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    return replace(well, notes=tuple(dict.fromkeys(notes)))


def _names(table: Table) -> list[str]:
    """Return a name for each row that can be part of a key. A repeated one gets its row's number."""
    columns = [one for one in columns_called(table.columns, _NAME) if one.label != "1"]
    cells: list[str] = columns[0].cells.tolist() if columns else [""] * table.lines.size
    names = ["_".join(printable(cell).replace(".", " ").split()) or "layer" for cell in cells]
    return [name if names.count(name) == 1 else f"{name}_{row}" for row, name in enumerate(names, 1)]
