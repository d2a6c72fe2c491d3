"""Placing a deviation survey that starts below the surface, by the position that it states for its tie-in point."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from .well_path import Deviation

SAME_DEPTH = 1.0  # m
# A station this shallow and this near to vertical lies under the wellhead, whatever datum its TVD has.
_TOP_HOLE_DEPTH, _TOP_HOLE_ANGLE = 1000.0, 3.0  # m, degrees
LONGEST_STEP = 150.0  # m between stations, past which their angles do not fix the hole between them


@dataclass(frozen=True, eq=False)
class Stations:
    """A survey's rows by rising `measured` depth. Angles are in degrees and lengths in m; NaN is not stated."""

    measured: Floats
    inclination: Floats
    azimuth: Floats
    vertical: Floats
    east: Floats
    north: Floats


def path_from_angles(stations: Stations) -> Deviation:
    """Return the path by minimum curvature, through the stated position of the tie-in point if there is one.

    The tie-in point is the first station below the vertical top hole, if it follows a long step.
    """
    measured = stations.measured
    path = Deviation.from_angles(measured, stations.inclination, stations.azimuth)
    is_top_hole = (measured < _TOP_HOLE_DEPTH) & (stations.inclination < _TOP_HOLE_ANGLE)
    tie = int(np.argmin(is_top_hole))
    above = measured[tie - 1] if tie else 0.0
    notes = []
    if not is_top_hole.all() and measured[tie] - above > LONGEST_STEP:
        path, note = _tied_in(path, stations, tie, above)
        notes += [note] * bool(note)
    if measured[0] > SAME_DEPTH and (tie or not notes):
        notes.append(
            f"the hole above the first station, at {measured[0]:.0f} m, is assumed to start vertically."
        )
    misfit = np.nan_to_num(np.abs(stations.vertical - path.vertical_depth(measured)))
    if (misfit > SAME_DEPTH + 0.001 * np.abs(measured)).any():
        notes.append(f"its TVD differs from the path by up to {misfit.max():.0f} m: the angles are followed.")
    return replace(path, notes=tuple(notes))


def path_from_depths(stations: Stations) -> Deviation:
    """Return the path through the stated vertical depths, and through the stated offsets if they fit it."""
    measured, vertical = stations.measured, stations.vertical
    offsets = np.array([stations.east, stations.north])
    if measured[0] - vertical[0] <= SAME_DEPTH:
        offsets -= offsets[:, :1]  # They may be map coordinates.
    length = np.linalg.norm(np.diff([*offsets, vertical]), axis=0).sum()
    if np.hypot(*offsets[:, 0]) <= abs(measured[0]) and abs(length / np.ptp(measured) - 1) < 0.01:
        return Deviation.from_positions(measured, offsets[0], offsets[1], vertical)
    path = Deviation.from_positions(measured, np.zeros_like(measured), np.zeros_like(measured), vertical)
    return replace(path, notes=("it gives no direction, so the hole is placed under the wellhead.",))


def _tied_in(path: Deviation, stations: Stations, tie: int, above: float) -> tuple[Deviation, str]:
    """Return the path moved to station `tie`, which follows one at the depth `above`, and a note on it."""
    measured, step = stations.measured, stations.measured[tie] - above
    stated = np.array([stations.east, stations.north])
    east, north = stated[:, tie] - (stated[:, tie - 1] if tie else 0)
    ends = np.array([above, measured[tie]])
    misfit = stations.vertical - path.vertical_depth(measured)
    # Any station below gives the tie-in's depth, since the angles fix the hole between them.
    shift = misfit[tie + np.argmax(np.isfinite(misfit[tie:]))]
    datum = np.nan_to_num(misfit[tie - 1]) if tie else 0.0
    drop = float(np.diff(path.vertical_depth(ends))[0] + shift - datum)
    # A TVD in another unit, or of the other sign, parts from the angles below the tie-in.
    drifts = np.abs(misfit - shift)[tie:] > SAME_DEPTH + 0.02 * (measured[tie:] - measured[tie])
    if not 0 < drop <= step + SAME_DEPTH or drifts.sum() > drifts.size / 3:
        return path, (
            f"the hole from {above:.0f} to {measured[tie]:.0f} m has no station, and is assumed to bend evenly. "
            "If it does not, every depth below is wrong: give the TVD there, in a column beside the angles."
        )
    path = _with_kick_off(stations, tie, step, drop)
    eastward, northward, downward = np.diff([*path.offsets(ends), path.vertical_depth(ends)])[:, 0]
    is_placed = np.hypot(east, north) <= step
    below = path.measured >= measured[tie]
    path = replace(
        path,
        east=path.east + below * (east - eastward if is_placed else 0),
        north=path.north + below * (north - northward if is_placed else 0),
        vertical=path.vertical + below * (drop - downward),
    )
    return path, (
        f"tied in at {measured[tie]:.0f} m, where it gives a vertical depth of "
        f"{path.vertical_depth(ends)[1]:.1f} m. The hole from {above:.0f} m to there is assumed"
        f"{'' if is_placed else ', and so is its offset from the wellhead'}."
    )


def _with_kick_off(stations: Stations, tie: int, step: float, drop: float) -> Deviation:
    """Return the path that stays vertical, and then bends to the tie-in so as to `drop` by so much in `step`."""
    angles = [stations.measured, stations.inclination, stations.azimuth]
    loss_per_metre = 1 - np.sinc(stations.inclination[tie] / 180)
    if 0 < step - drop < loss_per_metre * (step - SAME_DEPTH):
        bend = max((step - drop) / loss_per_metre, SAME_DEPTH)
        angles = np.insert(angles, tie, [stations.measured[tie] - bend, 0, 0], axis=1)
    return Deviation.from_angles(*angles)
