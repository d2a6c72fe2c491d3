"""A deviation survey from a file: the vertical depth of each measured depth."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.table import Column, Table
from ..tables.table_file import read_table
from ..tables.unit_names import FEET, LENGTHS, METRE, SUBSEA, Unit, find_unit

MEASURED = r"md(r?kb|rt|df)?|measured(depth)?|mdepth|depthmd|ahd"
VERTICAL = r"(tvd|(true)?verticaldepth)(r?kb|rt|df)?"
PLAIN_DEPTH = r"dept?h?((below|from)?(r?kb|rt|df))?"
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
    each arc turns, and `vertical` each station's vertical depth, in m.
    """

    measured: Floats
    vertical: Floats
    downward: Floats
    dogleg: Floats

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
        """Return vertical depths, in m. Beyond the stations the well goes straight on."""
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

    `logged` holds the logs' measured depths, in m. The survey must reach them, which settles an unstated
    unit. `key` is the setting that named the file.
    """
    table = read_table(path, key)
    columns = _columns(table)
    stations = _stations(table, columns)
    units = length_units(table, columns[0][0])
    reaching = [unit for unit in units if stations[0, -1] * unit.factor >= logged[-1] - _FARTHEST_BELOW]
    if not reaching:
        raise InputError(
            f"{table.source} ends at {stations[0, -1] * units[0].factor:.0f} m, far above the base of the "
            f"logs at {logged[-1]:.0f} m. Give the whole survey, or a shallower base."
        )
    first, *others = (_path(table, stations, unit) for unit in reaching)
    if any(
        np.abs(o.vertical_depth(logged) - first.vertical_depth(logged)).max() > _SAME_DEPTH for o in others
    ):
        raise InputError(
            f"{table.source}: the depths have no unit, and may be metres or feet. "
            "Head the columns as in 'MD (m), INC, AZI' or 'MD (ft), INC, AZI'."
        )
    return first


def numeric_columns(table: Table) -> list[Column]:
    """Return the columns that hold any number."""
    return [column for column in table.columns if np.isfinite(table.written_numbers(column)).any()]


def columns_called(columns: list[Column], *patterns: str) -> list[Column]:
    """Return the columns whose letters spell the first pattern that any of them does."""
    names = [re.sub(r"[^a-z]", "", column.name.lower()) for column in columns]
    for pattern in patterns:
        if found := [c for c, name in zip(columns, names, strict=True) if re.fullmatch(pattern, name)]:
            return found
    return []


def depth_columns(table: Table, *patterns: str) -> list[Column]:
    """Return the columns so called, less those that are measured from sea level."""
    return columns_called([c for c in numeric_columns(table) if not c.mentions(SUBSEA)], *patterns)


def is_vertical(column: Column) -> bool:
    """Return whether a column's name, or a unit such as `m TVD`, makes its depths vertical."""
    return bool(columns_called([column], VERTICAL)) or column.mentions(r"m?tvd")


def refuse_subsea(table: Table, remedy: str) -> None:
    """Refuse a table for its depths from sea level, or from another datum than the logs', if it has any."""
    for column in numeric_columns(table):
        is_depth = column.mentions(r"\w*(tvd|depth)\w*|md|z|sub ?sea|elev(ation)?")
        if is_depth and (column.mentions(SUBSEA) or columns_called([column], r"z|tvd(?!r?kb|rt|df).+")):
            raise InputError(f"{table.source}: {column.label} is not measured from the logs' datum. {remedy}")


def refuse_negative(table: Table, column: Column, depths: Floats) -> None:
    """Refuse depths that count upward: their sign is easily changed, but their datum is unknown."""
    if np.median(depths) < 0:
        raise InputError(
            f"{table.source}: column {column.label} is negative, so it may be an elevation from sea level. "
            "Give positive depths below the logs' datum, which include the height of the kelly bushing."
        )


def length_units(table: Table, column: Column) -> tuple[Unit, ...]:
    """Return the unit that a column of depths declares, or else those that it may have."""
    if not column.unit:
        return METRE, FEET
    if unit := find_unit(column.unit, LENGTHS):
        return (unit,)
    raise InputError(
        f"{table.source}: the unit of {column.name}, {column.unit!r}, is no length. Write m or ft."
    )


def _columns(table: Table) -> list[list[Column]]:
    """Return the columns of each quantity: a report may print several stations to a line."""
    numeric = numeric_columns(table)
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
    refuse_subsea(
        table, "Give MD with INC and AZI, or with a TVD that includes the height of the kelly bushing."
    )
    raise InputError(
        f"{table.source}: cannot tell the survey's columns among {', '.join(c.name for c in numeric[:8])}. "
        "Head them MD, INC and AZI, or MD and TVD."
    )


def _stations(table: Table, columns: list[list[Column]]) -> Floats:
    """Return (quantity, station) by rising depth, with angles in degrees and depths in one unit."""

    def values(column: Column) -> Floats:
        written = table.written_numbers(column)
        written = np.where(written <= -999, np.nan, written)
        return np.degrees(written) if column.unit.lower().startswith("rad") else written

    stations = np.array([np.concatenate([values(column) for column in group]) for group in columns])
    if len(stations) == 3:
        stations[2, (stations[1] == 0) & np.isnan(stations[2])] = 0  # A vertical hole has no azimuth.
    elif columns[0][0].unit and columns[1][0].unit:
        stations[1] *= (
            length_units(table, columns[1][0])[0].factor / length_units(table, columns[0][0])[0].factor
        )
    stations = stations[:, np.isfinite(stations).all(axis=0)]
    stations = stations[:, np.unique(stations[0], return_index=True)[1]]
    if stations.shape[1] < 2:
        raise InputError(f"{table.source} has fewer than two complete stations. Give the whole survey.")
    refuse_negative(table, columns[0][0], stations[0])
    if len(stations) == 2:
        refuse_negative(table, columns[1][0], stations[1])
    return stations


def _path(table: Table, stations: Floats, unit: Unit) -> Deviation:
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
