"""A deviation survey from a file: the vertical depth of each measured depth."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .arrays import Floats
from .errors import InputError
from .table import Column, Table
from .table_file import read_table
from .unit_names import FEET, LENGTHS, METRE, Unit, find_unit

MEASURED = r"md(r?kb|rt|df)?|measured(depth)?|mdepth|depthmd|ahd"
VERTICAL = r"(tvd|(true)?verticaldepth)(r?kb|rt|df)?"
PLAIN_DEPTH = r"dept?h?"
_INCLINATION = r"inc.*|dev.*|angle|drift|holeangle"
_AZIMUTH = r"az.*|hazi?|direction|bearing"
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
    measured = columns_called(numeric, MEASURED, PLAIN_DEPTH)
    inclination, azimuth = columns_called(numeric, _INCLINATION), columns_called(numeric, _AZIMUTH)
    vertical = columns_called(numeric, VERTICAL)
    if measured and inclination and azimuth:
        repeats = len(measured) if len(measured) == len(inclination) == len(azimuth) else 1
        return [measured[:repeats], inclination[:repeats], azimuth[:repeats]]
    if measured and vertical:
        return [measured[:1], vertical[:1]]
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
    vertical = unit.to_si(np.abs(stations[1]))
    if np.any(np.abs(np.diff(vertical)) > 1.01 * np.diff(measured) + _SAME_DEPTH):
        raise InputError(f"{table.source}: TVD changes faster than MD. Check the headings and their units.")
    slope = np.diff(vertical) / np.diff(measured)
    return Deviation(measured, vertical, np.r_[slope, slope[-1]], np.full(slope.size, 1e-9))
