"""The unit of each of a well's curves: declared, or else inferred, and checked against plausible rock values.

Units may have any usual spelling (`US/F`, `µsec/ft`, `G/C3`, `0.1 in`).

- A declared unit that gives impossible rock is refused.
- A sonic or density with no unit gets the only one that gives real rock. If two do, the file is refused.
- Depth with no unit is taken as metres if the P sonic is metric and the log is shallower than 7,000, or if the step
  is one that marks a metric log (such as 0.1524). It is taken as feet if it goes past 13,000. Otherwise set
  `well.depth_unit`.

A depth that is headed or labelled `TVD` or `TVDSS` (as in `DEPT.mTVDSS`) stands in for measured depth, with a note.
`well.top`, `well.base` and a checkshot's depths are then measured in the same way, and `well.deviation` is refused.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..tables.table import Column, Table
from ..tables.unit_names import DENSITIES, FEET, METRE, SLOWNESSES, VELOCITIES, Unit, find_unit
from .curve_choice import Choice
from .curves import Quantity

DEEPEST = 13_000.0
_RARELY_DEEPER = 7000.0
_FEET_IN_METRES = (0.0254, 0.0508, 0.0762, 0.1524, 0.3048, 0.6096)
_LIKELY_SONICS = (*VELOCITIES, *SLOWNESSES)


@dataclass(frozen=True)
class Curve:
    """A curve as written. `unit_setting` is the user's unit, which overrides the file's."""

    table: Table
    quantity: Quantity
    choice: Choice
    unit_setting: str | None

    @property
    def column(self) -> Column:
        """The column that was chosen."""
        return self.choice.column

    @property
    def values(self) -> Floats:
        """Its values, with NaN for nulls."""
        return self.choice.values

    @property
    def name(self) -> str:
        """The name that selects it."""
        return self.table.address(self.column)

    @property
    def unit_key(self) -> str:
        """The setting that gives its unit."""
        return f"{self.quantity.key}_unit"

    def declared(self) -> Unit | None:
        """Return the unit that the user or the file gives, and refuse one that is not known."""
        if not (spelling := self.unit_setting or self.column.unit):
            return None
        if self.column.other_unit and not self.unit_setting:
            raise InputError(
                f"{self.table.source} gives {self.name} two units, {spelling} and {self.column.other_unit}. "
                f"Set {self.unit_key} to the right one."
            )
        if unit := find_unit(spelling, self.quantity.units):
            return unit
        choices = ", ".join(unit.ascii_name for unit in self.quantity.units)
        raise InputError(
            f"{self.table.source}: the unit of {self.name}, {spelling!r}, is no unit of "
            f"{self.quantity.title}. Set {self.unit_key} to one of {choices}, or {self.quantity.key} to "
            "another curve."
        )

    def describe(self, unit: Unit) -> str:
        """Return the note that says what was chosen and converted."""
        origin = f" (set by {self.unit_key})" if self.unit_setting else ""
        if not self.unit_setting and not self.column.unit:
            origin = f" (inferred, as the file gives no unit; {self.unit_key} sets it)"
        si = self.quantity.units[0] if self.quantity.units != DENSITIES else DENSITIES[1]
        converted = "" if unit is si else f", converted to {si.name}"
        title = self.quantity.title[0].upper() + self.quantity.title[1:]
        name = self.name if self.table.has_header else f"column {self.name}"
        return f"{title} is {name}, in {unit.name}{origin}{converted}."


def density_unit(curve: Curve) -> Unit:
    """Return the unit of a density curve."""
    return _choose_unit(curve, DENSITIES, lambda rho: 950 <= _median(rho) <= 4500)


def p_unit(curve: Curve, rho: Floats | None) -> Unit:
    """Return the unit of a P sonic. Density, in SI, tells soft rock from hard where two units fit."""
    density = np.nan if rho is None else _median(np.where(curve.values > 0, rho, np.nan))

    def is_possible(vp: Floats) -> bool:
        return 1200 <= _median(vp) <= 7500 and not (_median(vp) > 6000 and density < 2300)

    def is_likely(vp: Floats) -> bool:
        slow, middle, fast = np.nanpercentile(vp, [10, 50, 90])
        contradicts_density = (middle < 2200 and density > 2500) or (middle > 4900 and density < 2350)
        return bool(slow >= 1430 and fast <= 7200 and not contradicts_density)

    return _choose_unit(curve, _sonic_units(curve), is_possible, is_likely)


def s_unit(curve: Curve, vp: Floats, unit_of_p: Unit) -> Unit:
    """Return the unit of an S sonic. Where two fit the P velocity, in SI, it is that of the P sonic."""

    def is_possible(vs: Floats) -> bool:
        ratio = _median(vp / vs)
        if np.isnan(ratio):
            return 50 <= _median(vs) <= 4500
        # Only soft sediment has a very high Vp/Vs.
        return 1.16 <= ratio <= (20 if _median(np.where(vs > 0, vp, np.nan)) < 2500 else 4.5)

    units = _sonic_units(curve)
    if unit_of_p in units and is_possible(_in_si(curve, unit_of_p)):
        units = [unit_of_p]
    return _choose_unit(curve, units, is_possible)


def depth_unit(curve: Curve, unit_of_p: Unit) -> Unit:
    """Return the unit of depth. With none given, the step, the range and the sonic's unit must determine it."""
    deepest = np.nanpercentile(np.abs(curve.values), 90)
    if unit := curve.declared():
        if deepest * unit.factor > DEEPEST:
            raise InputError(
                f"{curve.table.source}: {curve.name} in {unit.name} reaches {deepest * unit.factor:.6g} m, "
                f"deeper than any well. Set {curve.unit_key}."
            )
        return unit
    step = _median(np.diff(np.unique(curve.values)))
    # Many metric logs keep a sonic in µs/ft, but then the depth step shows that they are metric.
    metric_steps = (*_FEET_IN_METRES, *((0.05, 0.125, 0.15, 0.2) if unit_of_p.is_slowness else ()))
    all_metric = "ft" not in unit_of_p.name and deepest < _RARELY_DEEPER
    if deepest <= DEEPEST and (all_metric or np.isclose(step, metric_steps, rtol=0.005).any()):
        return METRE
    if DEEPEST < deepest <= DEEPEST / FEET.factor and step < 6:
        return FEET
    raise InputError(
        f"{curve.table.source}: {curve.name} has no unit, and may be in metres or feet. "
        f"Set {curve.unit_key}=m or {curve.unit_key}=ft."
    )


def _sonic_units(curve: Curve) -> Sequence[Unit]:
    name = curve.name.upper()
    if name.startswith(("DT", "AC")):
        return SLOWNESSES
    return VELOCITIES if name.startswith("V") or "VEL" in name else _LIKELY_SONICS


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def _in_si(curve: Curve, unit: Unit) -> Floats:
    return unit.to_si(np.where(curve.values > 1e-12, curve.values, np.nan))


def _choose_unit(
    curve: Curve,
    candidates: Sequence[Unit],
    is_possible: Callable[[Floats], bool],
    is_likely: Callable[[Floats], bool] = lambda _: True,
) -> Unit:
    """Return the declared unit if it gives possible rock, or else the only candidate that does."""
    typical = _median(curve.values[curve.values > 0])
    start = f"{curve.table.source}: {curve.name}, typically {typical:.5g},"
    declared = curve.declared()
    if declared and is_possible(_in_si(curve, declared)):
        return declared
    possible = [unit for unit in candidates if is_possible(_in_si(curve, unit))]
    fitting = [unit for unit in possible if is_likely(_in_si(curve, unit))] or possible
    if len(fitting) == 1 and not declared:
        return fitting[0]
    remedy = " or ".join(f"{curve.unit_key}={unit.ascii_name}" for unit in fitting)
    remedy = remedy or f"{curve.unit_key}, or {curve.quantity.key} to another curve"
    if declared:
        cause = f"gives an impossible {curve.quantity.title} for this rock in {declared.name}"
    elif fitting:
        cause = "has no unit, and more than one would give real rock"
    else:
        cause = f"has no unit, and none of the usual ones gives a possible {curve.quantity.title}"
    raise InputError(f"{start} {cause}. Set {remedy}.")
