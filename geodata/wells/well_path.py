"""A well's path through the stations of its deviation survey, by minimum curvature."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

_STRAIGHT = 1e-9  # radians: a dogleg of zero would divide zero by zero


@dataclass(frozen=True, eq=False)
class Deviation:
    """Stations at rising `measured` depth, in m, joined by circular arcs (minimum curvature).

    `east`, `north` and `vertical` place each station from the wellhead, in m. `direction` is the unit vector
    along the hole at each, as (east, north, down) by station, and `dogleg` the angle, in radians, through
    which each arc turns. `notes` say how a file was read.
    """

    measured: Floats
    east: Floats
    north: Floats
    vertical: Floats
    direction: Floats
    dogleg: Floats
    notes: tuple[str, ...] = ()

    @classmethod
    def from_angles(cls, measured: Floats, inclination: Floats, azimuth: Floats) -> "Deviation":
        """Return the path through stations with angles in degrees. It starts vertically at depth zero."""
        if measured[0] > 0:
            measured, inclination, azimuth = (np.r_[0.0, a] for a in (measured, inclination, azimuth))
        tilt, bearing = np.radians(inclination), np.radians(azimuth)
        direction = np.stack([np.sin(tilt) * np.sin(bearing), np.sin(tilt) * np.cos(bearing), np.cos(tilt)])
        chord = np.linalg.norm(np.diff(direction), axis=0)
        dogleg = np.clip(2 * np.arcsin(np.minimum(chord / 2, 1)), _STRAIGHT, None)
        steps = np.diff(measured) * (direction[:, 1:] + direction[:, :-1]) * np.tan(dogleg / 2) / dogleg
        east, north, drop = np.cumsum(np.c_[np.zeros(3), steps], axis=1)
        return cls(measured, east, north, measured[0] + drop, direction, dogleg)

    @classmethod
    def from_positions(cls, measured: Floats, east: Floats, north: Floats, vertical: Floats) -> "Deviation":
        """Return the path that runs straight from each station to the next."""
        slope = np.diff([east, north, vertical]) / np.diff(measured)
        straight = np.full(measured.size - 1, _STRAIGHT)
        return cls(measured, east, north, vertical, np.c_[slope, slope[:, -1]], straight)

    def vertical_depth(self, measured: Floats) -> Floats:
        """Return vertical depths, in m. Beyond the stations the well continues in a straight line."""
        return self._along(measured, self.vertical, self.direction[2])

    def offsets(self, measured: Floats) -> tuple[Floats, Floats]:
        """Return how far the hole lies east and north of the wellhead, in m."""
        east, north, _ = self.direction
        return self._along(measured, self.east, east), self._along(measured, self.north, north)

    def _along(self, measured: Floats, position: Floats, slope: Floats) -> Floats:
        """Return one coordinate, given its value and its slope against measured depth at each station."""
        inside = np.clip(measured, self.measured[0], self.measured[-1])
        beyond = (measured - inside) * np.where(measured < inside, slope[0], slope[-1])
        arc = np.clip(np.searchsorted(self.measured, inside) - 1, 0, self.dogleg.size - 1)
        turn, length = self.dogleg[arc], np.diff(self.measured)[arc]
        part = turn * (inside - self.measured[arc]) / length
        # An arc sags from its chord, towards the side that it turns away from.
        sag = (np.cos(part - turn / 2) - np.cos(turn / 2)) / (2 * turn * np.sin(turn / 2))
        along = (1 + np.sin(part - turn / 2) / np.sin(turn / 2)) / 2
        bend = np.where(turn > 1e-5, sag, 0) * length * np.diff(slope)[arc]
        return position[arc] + along * np.diff(position)[arc] - bend + beyond
