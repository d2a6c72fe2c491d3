"""The order of a log's rows, its gaps, and the unbroken interval that is used.

Bad samples are interpolated linearly where the gap is no longer than `well.max_gap`.

A longer gap, of bad samples or of absent rows, splits the log into usable intervals. If your interval crosses such
a gap, it is refused, and the message lists the usable ones. With only `well.top` or `well.base`, the interval runs
to the next long gap. An end may overshoot the usable log by 5 m. An interval needs at least 20 m and 10 samples.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from ..arrays import Floats, Integers, Mask
from ..checks import check_number
from ..errors import InputError
from ..well import Well

SHORTEST = 20.0
FEWEST_SAMPLES = 10
OVERSHOOT = 5.0


def rising_rows(depth: Floats, completeness: Integers, source: str, notes: list[str]) -> Integers:
    """Return the rows in order of depth, one for each depth: the first of its most complete."""
    rows = np.flatnonzero(np.isfinite(depth))
    if lost := depth.size - rows.size:
        notes.append(f"Left out rows with no depth: {lost}.")
    steps = np.diff(depth[rows])
    upwards = np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0)
    turns = np.concatenate([[0], np.cumsum(steps > 0 if upwards else steps < 0)])
    order = np.lexsort((-completeness[rows], depth[rows]))
    repeated = np.diff(depth[rows[order]], prepend=-np.inf) == 0
    kept = order[~repeated]
    # Two passes over one interval, shuffled together, would read as fine layering.
    passes = turns[kept[completeness[rows[kept]] > 0]]
    if turns[-1] < rows.size / 20 and np.count_nonzero(np.diff(passes)) > 10 * turns[-1] > 0:
        again = depth[rows[np.argmax(turns > 0)]]
        raise InputError(
            f"{source}: the depths start again at {again:.1f} m and overlap the rows before. "
            "Keep one well and one logging run to a file."
        )
    if turns[-1]:
        notes.append("The rows were out of order, and are sorted by depth.")
    elif upwards:
        notes.append("The log was recorded upwards, and is turned over.")
    if repeated.any():
        first = depth[rows[order[repeated][0]]]
        notes.append(f"Left out rows that repeat a depth: {repeated.sum()}, first at {first:.1f} m.")
    return rows[kept]


def missing_lengths(depth: Floats) -> Floats:
    """Return the length of log that is absent after each row but the last, judged by the steps nearby."""
    from scipy.ndimage import percentile_filter

    steps = np.diff(depth)
    usual = percentile_filter(steps, 75, size=21, mode="mirror")
    return np.where(steps > 1.75 * usual, steps - usual, 0)


def bridgeable(depth: Floats, known: Mask, missing: Floats, max_gap: float) -> Mask:
    """Return where a curve is known, or lies in a gap of at most `max_gap` between known samples."""
    rows = np.flatnonzero(known)
    if rows.size < 2:
        return known
    following = np.searchsorted(rows, np.arange(depth.size)).clip(1, rows.size - 1)
    above, below = rows[following - 1], rows[following]
    gap = depth[below] - depth[above] - (np.diff(depth) - missing)[above]
    return known | ((depth > depth[above]) & (depth < depth[below]) & (gap <= max_gap + 1e-6))


def runs(marked: Mask, joined: Mask | bool = True) -> tuple[Integers, Integers]:
    """Return the first and last index of each run of marked rows. A run ends where rows are not `joined`."""
    linked = marked[:-1] & marked[1:] & joined
    return np.flatnonzero(marked & np.r_[True, ~linked]), np.flatnonzero(marked & np.r_[~linked, True])


def spans(tops: Floats, bases: Floats, most: int = 4) -> str:
    """Return the longest few intervals in words, in order of depth."""
    shown = np.sort(np.argsort(tops - bases, kind="stable")[:most])
    words = [f"{tops[at]:.1f}" + (f"–{bases[at]:.1f}" if bases[at] > tops[at] else "") for at in shown]
    return f"{', '.join(words)} m" + (f" and {tops.size - most} more" if tops.size > most else "")


def check_limits(top: float | None, base: float | None) -> None:
    """Refuse limits that are not numbers, or a top that is not above the base."""
    for key, limit in (("well.top", top), ("well.base", base)):
        check_number(key, 0 if limit is None else limit, -np.inf, unit="m")
    if top is not None and base is not None and top >= base:
        raise InputError(f"well.top={top:g} must be less than well.base={base:g}: depth rises downwards.")


def refuse_if_short(length: float, samples: int, subject: str, remedy: str) -> None:
    """Refuse an interval that is too short to invert."""
    if length < SHORTEST or samples < FEWEST_SAMPLES:
        raise InputError(
            f"{subject} is too short to invert: {length:.3g} m in {samples} samples, where "
            f"{SHORTEST:g} m and {FEWEST_SAMPLES} samples are the least. {remedy}".strip()
        )


def choose_interval(
    depth: Floats,
    usable: tuple[Integers, Integers],
    limits: tuple[float | None, float | None],
    source: str,
    advice: str,
    notes: list[str],
) -> slice:
    """Return the rows between `limits` (top and base, each optional) within one of the `usable` runs."""
    first, last = usable
    tops, bases = depth[first], depth[last]
    top, base = limits
    long_enough = (bases - tops >= SHORTEST) & (last - first + 1 >= FEWEST_SAMPLES)
    if not long_enough.any():
        at = np.argmax(bases - tops)
        subject = f"{source}: the longest unbroken interval"
        refuse_if_short(bases[at] - tops[at], last[at] - first[at] + 1, subject, advice)
    listed = spans(tops[long_enough], bases[long_enough], most=6)
    asked = " and ".join(f"well.{key}={at:g}" for key, at in (("top", top), ("base", base)) if at is not None)
    starts = tops if top is None else np.maximum(tops, top)
    ends = bases if base is None else np.minimum(bases, base)
    fits = (ends >= starts) & long_enough
    if top is not None:
        fits &= top >= tops - OVERSHOOT
    if base is not None:
        fits &= base <= bases + OVERSHOOT
    if not fits.any():
        inside = all(tops[0] <= at <= bases[-1] for at in limits if at is not None)
        cause = "meets a gap in the logs" if inside else "reaches outside the usable logs"
        raise InputError(f"{source}: the interval of {asked} {cause}. Usable: {listed}. {advice}".strip())
    at = np.argmax(np.where(fits, ends - starts, -1))
    rows = slice(np.searchsorted(depth, starts[at] - 1e-6), np.searchsorted(depth, ends[at] + 1e-6))
    subject = f"{source}: the interval of {asked}"
    refuse_if_short(ends[at] - starts[at], rows.stop - rows.start, subject, f"Usable: {listed}.")
    taken = f"{depth[rows][0]:.1f}–{depth[rows][-1]:.1f} m ({rows.stop - rows.start} samples)"
    notes.append(f"Took {taken}, by {asked}." if asked else f"Took the longest usable interval, {taken}.")
    if top is not None and top < tops[at] - 0.05:
        notes.append(f"The usable logs start {tops[at] - top:.1f} m below well.top.")
    if base is not None and base > bases[at] + 0.05:
        notes.append(f"The usable logs end {base - bases[at]:.1f} m above well.base.")
    if long_enough.sum() > 1:
        notes.append(f"The usable intervals, between gaps longer than well.max_gap, are {listed}.")
    return rows


def cut_well(well: Well, top: float | None, base: float | None) -> Well:
    """Return a well between two depths, in m. The rock above them joins its overburden, if it has one."""
    first, last = well.logs["depth"].values[[0, -1]]
    top, base = float(first if top is None else top), float(last if base is None else base)
    if top < first or base > last or base - top < SHORTEST:
        raise InputError(
            f"well.top={top:g} and well.base={base:g} must lie at least {SHORTEST:g} m apart "
            f"within {well.name}'s logs, {first:g} to {last:g} m."
        )
    logs = well.logs.sel(depth=slice(top, base))
    above = well.logs.sel(depth=slice(None, logs["depth"].values[0])).isel(depth=slice(1, None))
    overburden = None if well.overburden is None else xr.concat([well.overburden, above], "depth")
    target = well.target if well.target is not None and top <= well.target <= base else None
    return replace(well, logs=logs, overburden=overburden, target=target)
