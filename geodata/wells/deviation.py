"""A deviation survey from a file, and the well's path through its stations by minimum curvature."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.table import Column, Table, columns_called
from ..tables.unit_names import LENGTHS, Unit, find_unit
from . import survey_table
from .survey_table import MEASURED, PLAIN_DEPTH, VERTICAL, depth_columns, is_vertical, possible_units

_INCLINATIONS = (
    r"(hole|well)?inc(l|lin|lination)?(angle|deg)?",
    r"(hole|well)?(dev(i|iation)?|drift)(angle|deg)?|(hole)?angle",
)
_AZIMUTH = r"(hole|well)?az.*|hazi?|direction|bearing"
_FARTHEST_BELOW = 200.0  # m past the last station, in a straight line
_SAME_DEPTH = 1.0  # m


@dataclass(frozen=True, eq=False)
class Deviation:
    """Stations at rising `measured` depth, in m, joined by circular arcs (minimum curvature).

    `downward` is the cosine of each station's inclination, `dogleg` the angle, in radians, through which
    each arc turns, and `vertical` each station's vertical depth, in m. `notes` say how a file was read.
    """

    measured: Floats
    vertical: Floats
    downward: Floats
    dogleg: Floats
    notes: tuple[str, ...] = ()

    @classmethod
    def from_angles(cls, measured: Floats, inclination: Floats, azimuth: Floats) -> "Deviation":
        """Return the path through stations with angles in degrees. It starts vertically at depth zero."""
        if measured[0] > 0:
            measured, inclination, azimuth = (np.r_[0.0, a] for a in (measured, inclination, azimuth))
        tilt, bearing = np.radians(inclination), np.radians(azimuth)
        direction = np.stack([np.sin(tilt) * np.cos(bearing), np.sin(tilt) * np.sin(bearing), np.cos(tilt)])
        chord = np.linalg.norm(np.diff(direction), axis=0)
        dogleg = np.clip(2 * np.arcsin(np.minimum(chord / 2, 1)), 1e-9, None)
        drop = np.diff(measured) * (direction[2, 1:] + direction[2, :-1]) * np.tan(dogleg / 2) / dogleg
        return cls(measured, measured[0] + np.r_[0, np.cumsum(drop)], direction[2], dogleg)

    def vertical_depth(self, measured: Floats) -> Floats:
        """Return vertical depths, in m. Beyond the stations the well continues in a straight line."""
        inside = np.clip(measured, self.measured[0], self.measured[-1])
        beyond = (measured - inside) * np.where(measured < inside, self.downward[0], self.downward[-1])
        arc = np.clip(np.searchsorted(self.measured, inside) - 1, 0, self.dogleg.size - 1)
        turn = self.dogleg[arc]
        part = turn * (inside - self.measured[arc]) / np.diff(self.measured)[arc]
        # An arc sags from its chord, towards the side that it turns away from.
        sag = (np.cos(part - turn / 2) - np.cos(turn / 2)) / (2 * turn * np.sin(turn / 2))
        along = (1 + np.sin(part - turn / 2) / np.sin(turn / 2)) / 2
        bend = np.where(turn > 1e-5, sag, 0) * np.diff(self.measured)[arc] * np.diff(self.downward)[arc]
        return self.vertical[arc] + along * np.diff(self.vertical)[arc] - bend + beyond


def read_deviation(path: str | Path, key: str, logged: Floats) -> Deviation:
    """Read measured depth with inclination and azimuth, or with vertical depth.

    `logged` holds the logs' measured depths, in m. The survey must reach them, which determines an unstated
    unit. `key` is the setting that named the file.
    """
    table = survey_table.read(path, key)
    columns = _columns(table)
    stations, incomplete = _stations(table, columns)
    measured = columns[0][0]
    # A measured depth with no unit has that of the vertical depth beside it.
    units = possible_units(table, columns[1][0] if len(columns) == 2 and not measured.unit else measured)
    reaching = [unit for unit in units if stations[0, -1] * unit.factor >= logged[-1] - _FARTHEST_BELOW]
    if not reaching:
        raise InputError(
            f"{table.source} ends at {stations[0, -1] * units[0].factor:.0f} m, far above the base of the "
            f"logs at {logged[-1]:.0f} m. Give the whole survey, or a shallower base."
        )
    first, *others = (_well_path(table, stations, unit) for unit in reaching)
    if any(
        np.abs(o.vertical_depth(logged) - first.vertical_depth(logged)).max() > _SAME_DEPTH for o in others
    ):
        raise InputError(
            f"{table.source}: the depths have no unit, and may be metres or feet. "
            "Head the columns as in 'MD (m), INC, AZI' or 'MD (ft), INC, AZI'."
        )
    choices = _describe_columns(table, [group[0] for group in columns], reaching[0])
    return replace(first, notes=survey_table.notes("Deviation survey", table, choices, incomplete))


def _describe_columns(table: Table, columns: list[Column], unit: Unit) -> list[str]:
    measured, *others = columns
    chosen = [("measured depth", measured, unit.name, bool(measured.unit))]
    if len(others) == 1:
        own = find_unit(others[0].unit, LENGTHS) or unit
        chosen.append(("vertical depth", others[0], own.name, bool(others[0].unit)))
    else:
        for title, angle in zip(("inclination", "azimuth"), others, strict=True):
            chosen.append((title, angle, "radians" if _in_radians(angle) else "degrees", True))
    return [f"{title} is {survey_table.describe(table, c, u, stated)}" for title, c, u, stated in chosen]


def _in_radians(column: Column) -> bool:
    return column.unit.lower().startswith("rad")


def _columns(table: Table) -> list[list[Column]]:
    """Return the columns of each quantity: a report may print several stations to a line."""
    numeric = table.numeric_columns()
    if not table.has_header and len(numeric) == 3:
        return [[column] for column in numeric]
    measured = [c for c in depth_columns(table, MEASURED, PLAIN_DEPTH) if not is_vertical(c)]
    angles = [column for column in numeric if not find_unit(column.unit, LENGTHS)]
    inclination, azimuth = columns_called(angles, *_INCLINATIONS), columns_called(angles, _AZIMUTH)
    vertical = depth_columns(table, VERTICAL)
    if measured and inclination and azimuth:
        repeats = len(measured) if len(measured) == len(inclination) == len(azimuth) else 1
        if len(inclination) > repeats:
            raise InputError(
                f"{table.source}: the inclination may be {' or '.join(c.label for c in inclination)}. "
                "Keep one, headed INC."
            )
        return [measured[:repeats], inclination[:repeats], azimuth[:repeats]]
    if measured and vertical:
        return [measured[:1], vertical[:1]]
    survey_table.refuse_subsea(
        table, "Give MD with INC and AZI, or with a TVD that includes the height of the kelly bushing."
    )
    raise InputError(
        f"{table.source}: cannot tell the survey's columns among {', '.join(c.name for c in numeric[:8])}. "
        "Head them MD, INC and AZI, or MD and TVD."
    )


def _stations(table: Table, columns: list[list[Column]]) -> tuple[Floats, int]:
    """Return (quantity, station) by rising depth, and how many stations were left out for a null.

    Angles are in degrees, and depths in one unit.
    """

    def values(column: Column) -> Floats:
        written = survey_table.numbers(table, column)
        return np.degrees(written) if _in_radians(column) else written

    stations = np.array([np.concatenate([values(column) for column in group]) for group in columns])
    if len(stations) == 3:
        stations[2, (stations[1] == 0) & np.isnan(stations[2])] = 0  # A vertical hole has no azimuth.
    elif columns[0][0].unit and columns[1][0].unit:
        vertical_unit, measured_unit = (possible_units(table, group[0])[0] for group in columns[::-1])
        stations[1] *= vertical_unit.factor / measured_unit.factor
    stations = stations[:, np.isfinite(stations).any(axis=0)]
    complete = np.isfinite(stations).all(axis=0)
    stations = stations[:, complete]
    order = np.unique(stations[0], return_index=True)[1]
    # Two surveys of one interval would zigzag in order of depth. One or two stray rows pass.
    if len(columns[0]) == 1 and min(np.sum(np.diff(order) > 0), np.sum(np.diff(order) < 0)) > 2:
        raise InputError(
            f"{table.source}: the measured depths start again and overlap the rows before. "
            "Keep one survey of one well, in order of depth."
        )
    stations = stations[:, order]
    if stations.shape[1] < 2:
        raise InputError(f"{table.source} has fewer than two complete stations. Give the whole survey.")
    survey_table.refuse_negative(table, columns[0][0], stations[0])
    if len(stations) == 2:
        survey_table.refuse_negative(table, columns[1][0], stations[1])
    return stations, int(np.count_nonzero(~complete))


def _well_path(table: Table, stations: Floats, unit: Unit) -> Deviation:
    measured = unit.to_si(stations[0])
    if len(stations) == 3:
        if stations[1].min() < 0 or stations[1].max() > 130 or np.abs(stations[2]).max() > 360:
            raise InputError(
                f"{table.source}: inclinations must lie from 0° to 130°, and azimuths within 360°. "
                "Head the columns MD, INC and AZI."
            )
        return Deviation.from_angles(measured, stations[1], stations[2])
    vertical = unit.to_si(stations[1])
    if np.any(np.abs(np.diff(vertical)) > 1.01 * np.diff(measured) + _SAME_DEPTH):
        raise InputError(f"{table.source}: TVD changes faster than MD. Check the headings and their units.")
    slope = np.diff(vertical) / np.diff(measured)
    return Deviation(measured, vertical, np.r_[slope, slope[-1]], np.full(slope.size, 1e-9))
