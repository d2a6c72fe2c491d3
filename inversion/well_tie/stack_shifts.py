"""Time shifts between stacks, or the angles of a gather, measured against the wells' synthetics.

Each angle is compared with its own synthetic, so a change of sign or character with angle is no shift. Its
likelihood, by phase and delay, is then compared with that of the nearest angles. The two may agree, or differ in
delay, in phase or in both, and each difference must raise the likelihood by more than a fixed cost.

- Each stack has one shift for all times and CDPs, which the wells measure together. Shifts that vary with time or
  place must be removed in processing. A warning names any well that does not share the others' shifts.
- A shift is reported as zero unless it is statistically significant and lies between 0.04 and 1.5 periods of the
  wavelet's mean frequency, which is 1.3 to 50 ms at 30 Hz. A stack that is further out ties badly and gets no
  weight.
- Short logs, heavy noise and a narrow band can hide a shift, so one is missed more often in PS than in PP.
- In noisy data, a stack of another phase can be reported as shifted by a few milliseconds, since the two look
  alike.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...geodata.arrays import Floats, step_of
from .quality import independent_samples
from .shifts import FEWEST_SAMPLES, fit_at_phase, likelihood_ratio
from .wavelets import rotated
from .well_traces import Wavelets, WellTraces, changed, period

_PHASES = np.arange(-180.0, 180.0, 3.0)
_REACH = 2.0  # periods
_FINEST_DELAY = 0.01  # periods
_LEAST_SHIFT = 0.04  # periods: a smaller shift changes a trace by less than a quarter
_LARGEST_SHIFT = 1.5  # periods: nearer the end of the search, a peak may be the flank of one beyond it
_LEAST_FIT = 0.5
_HIGHEST_FIT = 0.985  # a smaller misfit is mostly the wavelet's error, which is not random
# In 2 ln(likelihood ratio): the cost of the first shift, and of any other once that one is found.
_FIRST_COST = 12.0
_FURTHER_COST = 4.0
_PHASE_COST = 2.0  # extra for a change of phase: in a narrow band the two look alike, and shifts are commoner


def stack_shifts(wells: Sequence[WellTraces], angles: Floats, wavelets: Wavelets) -> Floats:
    """Return how late each angle is, in s, against the nearest that tie; zero where that is not significant.

    `wells` are at their tied times. Angles that the tie rejected count too, since a shift may be the cause.
    """
    wells = [well for well in wells if well.live.any(axis=0).sum() >= FEWEST_SAMPLES]
    shifts, cycle = np.zeros(angles.size), period(wavelets)
    if angles.size < 2 or not wells:
        return shifts
    step = step_of(wells[0].time)
    parts = int(np.ceil(step / (_FINEST_DELAY * cycle)))
    reach = int(_REACH * cycle / step * parts)
    counts = np.array([_counts(well, wavelets) for well in wells])
    tables = [_likelihoods(w, wavelets, n, parts, reach) for w, n in zip(wells, counts, strict=True)]
    strength = np.sum([table.max(axis=(1, 2)) for table in tables], axis=0)
    ties = np.flatnonzero(strength > likelihood_ratio(np.array(_LEAST_FIT), counts.sum(axis=0)))
    if ties.size < 2:
        return shifts
    ties = ties[np.argsort(np.abs(angles[ties]), kind="stable")]
    # Near PS traces are weak, so the reference takes as many as make half a typical trace.
    near = 1 + int(np.searchsorted(np.cumsum(strength[ties]), np.median(strength[ties]) / 2))
    pooled = _pooled(tables, ties[:near].tolist())
    reference = pooled[ties[:near]].sum(axis=0)
    for cost in (_FIRST_COST, _FURTHER_COST):
        shifts[ties[near:]] = [_lag(reference, pooled[index], cost) * step / parts for index in ties[near:]]
        shifts[(np.abs(shifts) < _LEAST_SHIFT * cycle) | (np.abs(shifts) > _LARGEST_SHIFT * cycle)] = 0
        if not shifts.any():
            break
    return shifts


def local_shifts(wells: Sequence[WellTraces], angles: Floats, wavelets: Wavelets, common: Floats) -> Floats:
    """Return the (well, angle) shifts, in s, that each of several wells has beyond the `common` ones."""
    if len(wells) == 1:
        return np.zeros((1, angles.size))
    return np.array([stack_shifts([well.advanced(common)], angles, wavelets) for well in wells])


def _counts(well: WellTraces, wavelets: Wavelets) -> Floats:
    """Return the number of independent samples at each angle."""
    recorded = np.count_nonzero(np.nan_to_num(well.traces), axis=1)
    return independent_samples([well], wavelets) * recorded / well.live.any(axis=0).sum()


def _likelihoods(well: WellTraces, wavelets: Wavelets, counts: Floats, parts: int, reach: int) -> Floats:
    """Return 2 ln(likelihood ratio) by (angle, phase, delay), for ±`reach` steps of 1/`parts` of a sample."""
    span = (well.time.size - 1) * parts + 1
    fine = well.time[0] + step_of(well.time) / parts * np.arange(-reach, span + reach)
    models = [well.modelled(w, fine) for w in (wavelets, changed(wavelets, lambda one: rotated(one, 90)))]
    table = np.zeros((counts.size, _PHASES.size, 2 * reach + 1))
    for index in np.flatnonzero(counts):
        live = np.nan_to_num(well.traces[index]) != 0
        data = well.traces[index, live]
        a, b = (sliding_window_view(model[index], span)[::-1, ::parts][:, live] for model in models)
        with_self = [np.einsum("dt,dt->d", *pair) for pair in ((a, a), (a, b), (b, b))]
        products = np.array([a @ data, b @ data, *with_self, np.full(len(a), data @ data)])
        fit = _HIGHEST_FIT * fit_at_phase(products, _PHASES[:, None])
        table[index] = likelihood_ratio(fit, counts[index])
    return table


def _pooled(tables: Sequence[Floats], near: list[int]) -> Floats:
    """Sum the wells' likelihoods, each centred on its near angles: the wells may be tied to different stacks."""
    references = np.array([table[near].sum(axis=0) for table in tables])
    phase = np.argmax(references.max(axis=2).sum(axis=0))
    size = references.shape[2]
    pooled = np.zeros_like(tables[0])
    for table, reference in zip(tables, references[:, phase], strict=True):
        delays = np.arange(size) + (np.argmax(reference) - size // 2 if reference.any() else 0)
        pooled += table[..., delays.clip(0, size - 1)] * ((delays >= 0) & (delays < size))
    return pooled


def _lag(reference: Floats, other: Floats, cost: float) -> int:
    """Return by how many delay steps one (phase, delay) likelihood lies after another, or zero."""
    same_phase = reference.max(axis=1) + other.max(axis=1)
    phase = np.argmax(same_phase)
    first, second = reference.max(axis=0), other.max(axis=0)
    explanations = [
        ((reference + other).max(), 0),
        ((first + second).max() - cost - _PHASE_COST, 0),
        (same_phase[phase] - cost, np.argmax(other[phase]) - np.argmax(reference[phase])),
        (first.max() + second.max() - cost - _FIRST_COST, np.argmax(second) - np.argmax(first)),
    ]
    return int(max(explanations, key=lambda explanation: explanation[0])[1])
