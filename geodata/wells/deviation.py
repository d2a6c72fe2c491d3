"""A well's path by minimum curvature: the vertical depth of each measured depth."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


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
