"""A checkshot survey or time-depth table from a file.

- `TVD` is measured from the logs' own datum. For logs in MD, depths from sea level (`TVDSS`, `m SS`) are ignored,
  and a file with no others is refused. So are negative depths.
- For logs in `TVD` or `TVDSS`, the checkshot's column of the same kind is taken, or one that is only called
  `Depth`. `MD` stands for `TVD` only in a hole that may be vertical, with a warning if nothing shows that, and
  never for `TVDSS`.
- A checkshot's time is the vertical P-wave time: `corrected` or `vertical` times are preferred, and PS, `raw`,
  `observed` and interval times are ignored. A file with two equal candidates is refused. Petrel's export is read.
- A column of nulls, and a station with a blank or a null, are left out. A cell such as `12O0` or `1200 m` is
  refused.
- Units, and one-way or two-way time, need not be stated if only one reading fits the logs. Otherwise put them in
  the headings, as in `MD (ft), OWT (ms)`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from ..arrays import Floats, extrapolate
from ..checks import warn
from ..errors import InputError
from ..tables.numerals import may_group_by_points
from ..tables.table import CONVERTED, ONE_WAY, TWO_WAY, Column, Table, columns_called, is_called
from ..tables.unit_names import TIMES, Unit, find_unit, without_owt_twt
from ..well import DepthKind
from . import survey_table
from .survey_table import (
    MEASURED,
    PLAIN_DEPTH,
    VERTICAL,
    depth_columns,
    depth_kind,
    describe,
    possible_units,
)

_TIMES = (r".*(twt|twoway).*", r".*(owt|oneway).*", r"t|time", r".*time.*")
_DIFFERENCE = (
    r"(delta|interval|d)(twt|owt|time)|delta|interval|int|diff(erence)?|correction|static|drift|residual"
)
_RAW = r"(raw|obs(erved)?|uncorr(ected)?|slant)(twt|owt|time)?|(twt|owt|time)(raw|obs)"
_CORRECTED = r"(corr(ected)?|vert(ical)?)(twt|owt|time)?|(twt|owt|time)corr(ected)?"
_AVERAGE_VELOCITY = (900.0, 7500.0)  # m/s
_LARGEST_GAP = 150.0  # m between the logs and the nearest station
_SAME_PATH = 2.0  # m by which MD less TVDSS may vary in a vertical hole
_LARGEST_REVERSAL = 0.004  # s: picks on close receivers scatter by this much
# How far the survey's interval time may be from the sonic's, as a factor: the usual limit, then the largest.
_DRIFTS = (1.25, 1.6)
_HEADINGS = "Head the columns with what they hold, as in 'MD (m), TWT (ms)' or 'TVD (ft), OWT (s)'."


@dataclass(frozen=True, eq=False)
class Checkshot:
    """Rising two-way PP `time`, in s, at rising vertical `depth`, in m below the logs' own datum.

    `notes` say how a file was read.
    """

    depth: Floats
    time: Floats
    notes: tuple[str, ...] = ()


def read_checkshot(
    path: str | Path,
    key: str,
    sonic: Checkshot,
    to_vertical: Callable[[Floats], Floats],
    well: str = "",
    kind: DepthKind = "measured",
) -> Checkshot:
    """Read depths and times. Units that the headings omit are inferred by comparison with the sonic.

    Parameters
    ----------
    key
        The setting that named the file.
    sonic
        The logs' own times, from any start.
    to_vertical
        Turns measured depths, in m, into vertical ones.
    well
        The name to look for in a file of several wells.
    kind
        How the logs' depths are measured.
    """
    table = survey_table.read(path, key, well)
    depth_column, time_column = _columns(table, kind)
    depth, time, incomplete = _stations(table, depth_column, time_column)
    is_measured = depth_kind(depth_column) == "measured"
    to_depth, title = (to_vertical, "measured") if is_measured else (np.asarray, "vertical")
    factors, has_time_unit = _to_two_way(time_column), bool(without_owt_twt(time_column.unit))

    def reading(length: Unit, unit: Unit, factor: int) -> Checkshot:
        """Return the survey as read in these units, with notes that say so."""
        legs = ("one-way" if factor == 2 else "two-way") + " (inferred)" * (len(factors) > 1)
        choices = [
            f"{title} depth is {describe(table, depth_column, length.name, bool(depth_column.unit))}",
            f"time is {describe(table, time_column, unit.name, has_time_unit)}, {legs}",
        ]
        notes = survey_table.notes("Checkshot", table, choices, incomplete)
        return Checkshot(to_depth(length.to_si(depth)), unit.to_si(time) * factor, notes)

    options = product(
        possible_units(table, depth_column), possible_units(table, time_column, "time"), factors
    )
    return _rising(table, _matching_sonic(table, [reading(*option) for option in options], sonic, key))


def _matching_sonic(table: Table, readings: list[Checkshot], sonic: Checkshot, key: str) -> Checkshot:
    """Return the only interpretation with plausible velocities, near the logs, and close to the sonic's times."""
    possible = [reading for reading in readings if _has_rock_velocity(reading)]
    if not possible:
        raise InputError(
            f"{table.source}: the depths and times give velocities that no rock has. {_HEADINGS}"
        )
    near = [reading for reading in possible if _gap_to_logs(reading, sonic) <= _LARGEST_GAP]
    if not near:
        top, base = possible[0].depth[[0, -1]]
        raise InputError(
            f"{table.source} spans {top:.0f} to {base:.0f} m of vertical depth, and misses the logs at "
            f"{sonic.depth[0]:.0f} to {sonic.depth[-1]:.0f} m. Check its units; a deviated well needs "
            f"{key.rpartition('.')[0] or 'well'}.deviation."
        )
    for drift in _DRIFTS:
        fitting = [reading for reading in near if 1 / drift < _time_ratio(reading, sonic) < drift]
        if len(fitting) > 1:
            raise InputError(
                f"{table.source} may be in metres or feet, and in one-way or two-way time. {_HEADINGS}"
            )
        if fitting:
            return fitting[0]
    raise InputError(
        f"{table.source}: across the logs its two-way time is {_time_ratio(near[0], sonic):.2g} times "
        f"the sonic's. Check for one-way times and feet. {_HEADINGS}"
    )


def _columns(table: Table, kind: DepthKind) -> tuple[Column, Column]:
    numeric = table.numeric_columns()
    if not table.has_header and len(numeric) == 2:
        timed = [column for column in numeric if find_unit(column.unit, TIMES)] or numeric[1:]
        return numeric[1 - numeric.index(timed[0])], timed[0]
    times = [column for column in numeric if is_called(column, *_TIMES)]
    depths = depth_columns(table, MEASURED, VERTICAL, PLAIN_DEPTH)
    if times and kind != "measured":
        depths = _like_the_logs(table, kind) or _standing_in(table, depths, kind)
    if times and depths:
        return depths[0], _vertical_pp_time(table, times)
    if times:
        survey_table.refuse_subsea(
            table, "Add a column MD, or a column TVD that includes the height of the kelly bushing."
        )
    raise InputError(
        f"{table.source}: cannot tell depth and time among {', '.join(c.name for c in numeric[:8])}. {_HEADINGS}"
    )


def _like_the_logs(table: Table, kind: DepthKind) -> list[Column]:
    """Return the columns that are measured as logs in TVD or TVDSS are."""
    if kind == "subsea":
        return survey_table.subsea_columns(table)
    return [
        column for column in depth_columns(table, f"{VERTICAL}|{PLAIN_DEPTH}") if depth_kind(column) == kind
    ]


def _standing_in(table: Table, depths: list[Column], kind: DepthKind) -> list[Column]:
    """Return the `depths` that may serve for logs in TVD or TVDSS, which the table lacks."""
    name, subsea = "TVDSS" if kind == "subsea" else "TVD", survey_table.subsea_columns(table)
    if not depths:
        return []
    is_plain = is_called(depths[0], PLAIN_DEPTH) and not depths[0].mentions(
        r"m?md|ftmd|(m|ft)?tvd|r?kb|rt|df"
    )
    is_deviated = False
    if subsea:
        along, down = (survey_table.numbers(table, column) for column in (depths[0], subsea[0]))
        gap = along - np.abs(down)
        is_deviated = np.nanmax(gap, initial=-np.inf) - np.nanmin(gap, initial=np.inf) > _SAME_PATH
    if is_deviated or (kind == "subsea" and not is_plain):
        raise InputError(
            f"{table.source}: the logs are in {name}, and {depths[0].label} is not. Add a column {name}, or read "
            "the logs by a curve of measured depth, with well.depth."
        )
    if not (is_plain or subsea):
        warn(
            f"{table.source}: the logs are in TVD, and {depths[0].label} is taken for it. Unless the hole is "
            "vertical, every time is wrong: add a column TVD."
        )
    return depths


def _vertical_pp_time(table: Table, times: list[Column]) -> Column:
    usable = [column for column in times if not column.mentions(f"{CONVERTED}|{_DIFFERENCE}|{_RAW}")]
    if not usable:
        raise InputError(
            f"{table.source}: {times[0].label} may not be the vertical P-wave time from the datum. "
            "Give that time, headed TWT or OWT."
        )
    best = columns_called([column for column in usable if column.mentions(_CORRECTED)] or usable, *_TIMES)
    if len(best) > 1:
        raise InputError(
            f"{table.source}: the time may be {' or '.join(column.label for column in best)}. "
            "Keep only the vertical P-wave time."
        )
    return best[0]


def _stations(table: Table, depth_column: Column, time_column: Column) -> tuple[Floats, Floats, int]:
    """Return rising depths, their times made positive, and how many rows lack either.

    Repeated levels are averaged.
    """
    written = np.array([survey_table.numbers(table, column) for column in (depth_column, time_column)])
    complete = np.isfinite(written).all(axis=0)
    partial = np.isfinite(written).any(axis=0) & ~complete
    written = written[:, complete]
    if depth_kind(depth_column) == "subsea" and written.size and np.median(written[0]) < 0:
        written[0] *= -1  # elevations
    if np.unique(written[0]).size < 2:
        raise InputError(f"{table.source} has fewer than two levels with a depth and a time. Give more.")
    depth, time = written[0], written[1] * (-1 if np.median(written[1]) < 0 else 1)
    survey_table.refuse_negative(table, depth_column, depth)
    dotted = depth_column.cells[complete].tolist()[np.argmax(depth)]
    if may_group_by_points(dotted) and depth.max() < 10 and depth_column.unit.lower() != "km":
        raise InputError(
            f"{table.source}: the point in the depth {dotted} may mark decimals or thousands. "
            "Save the file with no separator of thousands."
        )
    levels, level = np.unique(depth, return_inverse=True)
    return levels, np.bincount(level, time) / np.bincount(level), int(np.count_nonzero(partial))


def _to_two_way(column: Column) -> tuple[int, ...]:
    """Return each factor that may turn a column's times into two-way ones."""
    return (1,) if column.mentions(TWO_WAY) else (2,) if column.mentions(ONE_WAY) else (1, 2)


def _has_rock_velocity(survey: Checkshot) -> bool:
    slowest, fastest = _AVERAGE_VELOCITY
    return bool(slowest * np.ptp(survey.time) < 2 * np.ptp(survey.depth) < fastest * np.ptp(survey.time))


def _gap_to_logs(survey: Checkshot, sonic: Checkshot) -> float:
    return float(max(survey.depth[0] - sonic.depth[-1], sonic.depth[0] - survey.depth[-1]))


def _time_ratio(survey: Checkshot, sonic: Checkshot) -> float:
    """Return the survey's time over the sonic's, across the depths that they share or else the logs."""
    ends = np.clip(sonic.depth[[0, -1]], survey.depth[0], survey.depth[-1])
    if np.ptp(ends) < _LARGEST_GAP:
        ends = sonic.depth[[0, -1]]
    surveyed = np.ptp(extrapolate(ends, survey.depth, survey.time))
    return float(surveyed / np.ptp(np.interp(ends, sonic.depth, sonic.time)))


def _rising(table: Table, survey: Checkshot) -> Checkshot:
    latest = np.maximum.accumulate(survey.time)
    if (falls := latest - survey.time > _LARGEST_REVERSAL).any():
        raise InputError(
            f"{table.source}: time falls with depth at {survey.depth[falls][0]:.0f} m of vertical depth. "
            "Correct or remove the level there, or the one above."
        )
    kept = np.r_[True, (np.diff(latest) > 0) & (np.diff(np.maximum.accumulate(survey.depth)) > 0)]
    return Checkshot(survey.depth[kept], survey.time[kept], survey.notes)
