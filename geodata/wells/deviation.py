"""A deviation survey from a file.

- Vertical depth is computed by the minimum-curvature method. The survey must reach to within 200 m of the logs'
  base. Logs in a level or climbing hole are refused: set `well.base` above it.
- A survey that starts at depth is hung from the `TVD` of its first station, and from its offsets (`NS` and `EW`, or
  `DX` and `DY`) if it has them. Without a `TVD` that fits the angles, the hole above is assumed to bend evenly, and
  a note says so.
- The file, like a checkshot's, may print several stations to a line under repeated headings, running across the
  page or down it.
- From a file of several wells, the rows that bear the name of the logs' well are taken.
- If a survey's angles miss its own `TVD` by over 1% of the hole's length, they are tried as counted from the
  horizontal and as radians. The reading that fits is taken, with a note, and otherwise the file is refused. With no
  `TVD`, angles that look like either are refused.
"""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.table import Column, Table, columns_called
from ..tables.unit_names import FOOT, LENGTHS, Unit, find_unit
from . import survey_table
from .survey_table import MEASURED, PLAIN_DEPTH, VERTICAL, depth_columns, is_vertical, possible_units
from .tie_in import LONGEST_STEP, SAME_DEPTH, Stations, path_from_angles, path_from_depths
from .well_path import Deviation

_INCLINATIONS = (
    r"(hole|well)?inc(l|lin|lination)?(angle|deg)?",
    r"(hole|well)?(dev(i|iation)?|drift)(angle|deg)?|(hole)?angle",
)
_AZIMUTHS = (r"az.*(gn|grid).*|gridaz.*", r"(hole|well)?az.*|hazi?|direction|bearing")
_EASTS = (r"(local|offset)?(dx|ew|e|east|eastwest)(offset)?|xoff(set)?", r"x|easting")
_NORTHS = (r"(local|offset)?(dy|ns|n|north|northsouth)(offset)?|yoff(set)?", r"y|northing")
_TITLES = {
    "measured": "measured depth",
    "inclination": "inclination",
    "azimuth": "azimuth",
    "vertical": "vertical depth",
}
_ANGLES = ("inclination", "azimuth")
_TOP_HOLE = 100.0  # m
_MOST_TVD_MISFIT = 0.01  # of the length of the hole
_FARTHEST_BELOW = 200.0  # m past the last station, in a straight line


def read_deviation(path: str | Path, key: str, logged: Floats, well: str = "") -> Deviation:
    """Read measured depth with inclination and azimuth, or with vertical depth.

    `logged` holds the logs' measured depths, in m. The survey must reach them, which determines an unstated
    unit. `key` is the setting that named the file, and `well` the name to look for in a file of several.
    """
    table = survey_table.read(path, key, well)
    columns = _columns(table)
    needed = ["measured", *(_ANGLES if "inclination" in columns else ["vertical"])]
    values, incomplete = _values(table, columns, needed)
    measured = columns["measured"]
    # A measured depth with no unit has that of the vertical depth beside it.
    units = possible_units(table, measured if measured.unit else columns.get("vertical", measured))
    deepest = values["measured"][-1]
    reaching = [unit for unit in units if deepest * unit.factor >= logged[-1] - _FARTHEST_BELOW]
    if not reaching:
        raise InputError(
            f"{table.source} ends at {deepest * units[0].factor:.0f} m, far above the base of the "
            f"logs at {logged[-1]:.0f} m. Give the whole survey, or a shallower base."
        )
    first, *others = (_well_path(table, columns, values, unit) for unit in reaching)
    if any(
        np.abs(o.vertical_depth(logged) - first.vertical_depth(logged)).max() > SAME_DEPTH for o in others
    ):
        raise InputError(
            f"{table.source}: the depths have no unit, and may be metres or feet. "
            "Head the columns as in 'MD (m), INC, AZI' or 'MD (ft), INC, AZI'."
        )
    choices = [_describe(table, name, columns[name], reaching[0]) for name in needed]
    return replace(
        first, notes=survey_table.notes("Deviation survey", table, choices, incomplete, first.notes)
    )


def _describe(table: Table, name: str, column: Column, usual: Unit) -> str:
    if name in _ANGLES:
        unit, is_stated = "radians" if _in_radians(column) else "degrees", True
    else:
        unit, is_stated = (find_unit(column.unit, LENGTHS) or usual).name, bool(column.unit)
    return f"{_TITLES[name]} is {survey_table.describe(table, column, unit, is_stated)}"


def _in_radians(column: Column) -> bool:
    return column.unit.lower().startswith("rad")


def _columns(table: Table) -> dict[str, Column]:
    """Return the column of each field of `Stations` that the table has, and any of `subsea` depths."""
    numeric = table.numeric_columns()
    if not table.has_header and len(numeric) == 3:
        return dict(zip(("measured", *_ANGLES), numeric, strict=True))
    angles = [column for column in numeric if not find_unit(column.unit, LENGTHS)]
    lengths = [column for column in numeric if not column.unit or column not in angles]
    found = {
        "measured": [c for c in depth_columns(table, MEASURED, PLAIN_DEPTH) if not is_vertical(c)],
        "vertical": [c for c in depth_columns(table, f"{VERTICAL}|{PLAIN_DEPTH}") if is_vertical(c)],
        "east": columns_called(lengths, *_EASTS),
        "north": columns_called(lengths, *_NORTHS),
    }
    inclination, azimuth = columns_called(angles, *_INCLINATIONS), columns_called(angles, *_AZIMUTHS)
    if found["measured"] and inclination and azimuth:
        if len(inclination) > 1:
            raise InputError(
                f"{table.source}: the inclination may be {' or '.join(c.label for c in inclination)}. "
                "Keep one, headed INC."
            )
        found |= {"inclination": inclination, "azimuth": azimuth}
        found["vertical"] = [column for column in found["vertical"] if column in lengths]
        found["subsea"] = [column for column in survey_table.subsea_columns(table) if column in lengths]
    elif not (found["measured"] and found["vertical"]):
        survey_table.refuse_subsea(
            table, "Give MD with INC and AZI, or with a TVD that includes the height of the kelly bushing."
        )
        raise InputError(
            f"{table.source}: cannot tell the survey's columns among {', '.join(c.name for c in numeric[:8])}. "
            "Head them MD, INC and AZI, or MD and TVD."
        )
    return {name: candidates[0] for name, candidates in found.items() if candidates}


def _values(table: Table, columns: dict[str, Column], needed: list[str]) -> tuple[dict[str, Floats], int]:
    """Return each column by rising depth, and how many stations were left out for lack of a `needed` value."""
    values = {name: survey_table.numbers(table, column, name in needed) for name, column in columns.items()}
    if "azimuth" in values:
        # A vertical hole has no azimuth.
        values["azimuth"][(values["inclination"] == 0) & np.isnan(values["azimuth"])] = 0
    known = np.isfinite([values[name] for name in needed])
    rows = np.flatnonzero(known.all(axis=0))
    order = np.unique(values["measured"][rows], return_index=True)[1]
    # Two surveys of one interval would zigzag in order of depth. One or two stray rows pass.
    if min(np.sum(np.diff(order) > 0), np.sum(np.diff(order) < 0)) > 2:
        raise InputError(
            f"{table.source}: the measured depths start again and overlap the rows before. "
            "Keep one survey of one well, in order of depth."
        )
    if order.size < 2:
        raise InputError(f"{table.source} has fewer than two complete stations. Give the whole survey.")
    values = {name: column[rows[order]] for name, column in values.items()}
    for name in needed:
        if name not in _ANGLES:
            survey_table.refuse_negative(table, columns[name], values[name])
    return values, int(known.any(axis=0).sum()) - rows.size


def _well_path(table: Table, columns: dict[str, Column], values: dict[str, Floats], usual: Unit) -> Deviation:
    """Return the path, taking lengths with no unit of their own to be in the `usual` one."""

    def converted(name: str) -> Floats:
        if name not in columns:
            return np.full(values["measured"].size, np.nan)
        if name in _ANGLES:
            return np.degrees(values[name]) if _in_radians(columns[name]) else values[name]
        return (possible_units(table, columns[name])[0] if columns[name].unit else usual).to_si(values[name])

    stations = Stations(*(converted(field.name) for field in fields(Stations)))
    if "inclination" in columns:
        # Depths from any datum can check the angles, but only those from the logs' can tie the path in.
        checked = stations if "vertical" in columns else replace(stations, vertical=converted("subsea"))
        checked, notes = _consistent_angles(table, checked, bool(columns["inclination"].unit))
        path = path_from_angles(replace(checked, vertical=stations.vertical))
        return replace(path, notes=(*notes, *path.notes))
    if np.any(np.abs(np.diff(stations.vertical)) > 1.01 * np.diff(stations.measured) + SAME_DEPTH):
        raise InputError(f"{table.source}: TVD changes faster than MD. Check the headings and their units.")
    return path_from_depths(stations)


def _consistent_angles(table: Table, stations: Stations, has_unit: bool) -> tuple[Stations, list[str]]:
    """Return the stations with their angles read as any TVD beside them shows, and a note if not as written."""
    inclination, azimuth = stations.inclination, stations.azimuth
    if inclination.min() < 0 or inclination.max() > 130 or np.abs(azimuth).max() > 360:
        raise InputError(
            f"{table.source}: inclinations must lie from 0° to 130°, and azimuths within 360°. "
            "Head the columns MD, INC and AZI."
        )
    others = {"from the horizontal": replace(stations, inclination=np.abs(90 - inclination))}
    if not has_unit and inclination.max() < np.radians(130) and np.abs(azimuth).max() < 6.29:
        others["in radians"] = replace(
            stations, inclination=np.degrees(inclination), azimuth=np.degrees(azimuth)
        )
    if (misfit := _tvd_misfit(stations)) is None:
        if stations.measured[0] < _TOP_HOLE and inclination[0] > 60:
            raise InputError(
                f"{table.source}: the hole leaves the surface at {inclination[0]:g}°, so the inclination may be "
                "counted from the horizontal. Count it from the vertical, or add a column TVD."
            )
        if "in radians" in others and azimuth.any() and inclination.max() > 0.05:
            raise InputError(
                f"{table.source}: no angle is above 6.3, so they may be in radians. Head the columns as in "
                "'INC (deg), AZI (deg)' or 'INC (rad), AZI (rad)'."
            )
        return stations, []
    if misfit <= _MOST_TVD_MISFIT:
        return stations, []
    for reading, other in others.items():
        if (_tvd_misfit(other) or 0) <= _MOST_TVD_MISFIT / 10:
            return other, [f"the inclination is taken to be {reading}, since only then does it give the TVD."]
    raise InputError(
        f"{table.source}: its angles and its TVD disagree, by {misfit:.0%} of the hole's length. Check that the "
        "inclination is in degrees from the vertical, or remove the columns that are wrong."
    )


def _tvd_misfit(stations: Stations) -> float | None:
    """Return how far the steps of TVD are from the angles', over the length, in any datum, sign and unit."""
    steps, stated = np.diff(stations.measured), np.diff(stations.vertical)
    path = Deviation.from_angles(stations.measured, stations.inclination, stations.azimuth)
    drops = np.diff(path.vertical_depth(stations.measured))
    # A long step between unlike angles does not fix the hole within it.
    fixed = np.isfinite(stated) & ((steps <= LONGEST_STEP) | (np.abs(np.diff(stations.inclination)) < 5))
    if not stated[fixed].any():
        return None
    scales = np.outer([1, -1], [1, FOOT, 1 / FOOT]).reshape(-1, 1)
    errors = np.abs(np.cumsum(scales * stated[fixed] - drops[fixed], axis=1)).max(axis=1)
    return float(max(errors.min() - SAME_DEPTH, 0) / steps[fixed].sum())
