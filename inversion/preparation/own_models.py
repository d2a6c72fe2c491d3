"""The user's own background and time map: their units, their checks, and their values at any location."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
import xarray as xr
from scipy.fft import dct

from ...geodata.arrays import Floats, Integers, Mask, extrapolate, running_integral, step_of
from ...geodata.errors import InputError
from ...geodata.lattice import name_of
from ...geodata.model_volume import ModelVolume
from ...geodata.tables.unit_names import DENSITIES, IMPEDANCES, TIMES, VELOCITIES, Unit, find_unit
from ...geodata.wells.mending import gardner_rho
from ...synth.filters import cosine_frequencies
from ...synth.time_maps import ps_traveltime

# What a NetCDF variable may be called, with the likeliest name first.
NAMES = {
    "zp": ("zp", "vp", "ip", "ai", "p_impedance"),
    "zs": ("zs", "vs", "is", "si", "s_impedance"),
    "vp": ("vp", "zp"),
    "vs": ("vs", "zs"),
    "rho": ("rho", "density", "rhob"),
    "map": ("ps_time", "vp_vs", "vpvs"),
}
_LIMITS = {"Vp": (300, 9000, "m/s"), "density": (900, 5000, "kg/m³"), "Vp/Vs": (1.155, 50, "")}
_USUAL_VP = (1400, 7500)  # m/s, for the median
_NEAR_GARDNER = 0.15  # the median density's share of Gardner's by which it may differ
_BLOCK = 512  # locations
# The energy of a background's gradient lies 95% below this share of its high-cut's upper corner.
_GRADIENT_BAND = 0.73
_SURFACE = 0.05  # s: a model that starts later says nothing of the rock above


class Span(NamedTuple):
    """The locations and the PP times, in s, at which a model is needed."""

    locations: xr.Dataset
    time: Floats

    def blocks(self) -> Iterator[xr.Dataset]:
        """Yield the locations, a few hundred at a time."""
        for start in range(0, self.locations.sizes["cdp"], _BLOCK):
            yield self.locations.isel(cdp=slice(start, start + _BLOCK))

    def sample(self) -> xr.Dataset:
        """Return a few locations from all over."""
        return self.locations.isel(
            cdp=np.unique(np.linspace(0, self.locations.sizes["cdp"] - 1, 16).astype(int))
        )


@dataclass(frozen=True, eq=False)
class OwnBackground:
    """Volumes of P, S and density, each with its unit. P and S are impedances or velocities."""

    volumes: tuple[ModelVolume, ModelVolume, ModelVolume]
    units: tuple[Unit, Unit, Unit]

    @classmethod
    def of(cls, volumes: Mapping[str, ModelVolume], stated: str | None, span: Span) -> Self:
        """Recognise the units of P, S and density volumes, by their keys, and check every needed value."""
        (p_key, p), (s_key, s), (_, rho) = volumes.items()
        medians = [float(np.median(_checked_values(one, span.sample(), span.time))) for one in (p, s, rho)]
        density = _stated_unit(rho, None, DENSITIES) or DENSITIES[0 if medians[2] < 100 else 1]
        typical = medians[2] * density.factor
        p_unit = _stated_unit(p, stated, IMPEDANCES + VELOCITIES) or _p_unit(p, p_key, medians[0], typical)
        s_unit = _stated_unit(s, None, IMPEDANCES + VELOCITIES)
        if s_unit is None:
            vp = _velocity(p_unit, medians[0], typical)
            same_kind = VELOCITIES if _is_velocity(s, s_key) else IMPEDANCES
            if _is_velocity(s, s_key) == _is_velocity(p, p_key):
                same_kind = [p_unit]
            s_unit = min(
                same_kind, key=lambda unit: abs(np.log(vp / _velocity(unit, medians[1], typical) / 2))
            )
        background = cls((p, s, rho), (p_unit, s_unit, density))
        for block in span.blocks():
            background._check(block, span.time)
        return background

    @property
    def notes(self) -> list[str]:
        """How each volume is read."""
        kinds = [
            "a velocity" if u in VELOCITIES else "an impedance" if u in IMPEDANCES else "density"
            for u in self.units
        ]
        each = zip(self.volumes, kinds, self.units, strict=True)
        return [f"{volume.source} is read as {kind} in {unit.name}." for volume, kind, unit in each]

    def at(self, locations: xr.Dataset, time: Floats) -> Floats:
        """Return Zp, Zs and density, in SI, as (3, location, time). One location may stand for all."""
        return self._in_si(*(volume.at(locations, time) for volume in self.volumes))

    def unit_for(self, factor: float, density: float, tolerance: float) -> Unit | None:
        """Return any unit of the P volume that would multiply Zp by about a factor, in rock of some density."""
        own = _velocity(self.units[0], 1, density)
        errors = {
            unit: abs(_velocity(unit, 1, density) / own / factor - 1) for unit in IMPEDANCES + VELOCITIES
        }
        best = min(errors, key=errors.__getitem__)
        return best if errors[best] < tolerance else None

    def high_cut(self, span: Span) -> tuple[float, float]:
        """Return the corners, in Hz, of a filter that would leave logs as smooth as this model."""
        gradient = np.diff(np.log(self.at(span.sample(), span.time)[0]))
        energy = np.cumsum(np.sum(np.asarray(dct(gradient)) ** 2, axis=0))
        frequencies = cosine_frequencies(energy.size, step_of(span.time))
        highest = float(frequencies[np.searchsorted(energy, 0.95 * energy[-1])])
        upper = max(2.0, round(highest / _GRADIENT_BAND))
        return upper / 2, upper

    def _in_si(self, *values: Floats) -> Floats:
        p, s, rho = (unit.to_si(one) for unit, one in zip(self.units, values, strict=True))
        zp, zs = (
            one * rho if unit in VELOCITIES else one for unit, one in zip(self.units, (p, s), strict=False)
        )
        return np.array(np.broadcast_arrays(zp, zs, rho))

    def _check(self, locations: xr.Dataset, time: Floats) -> None:
        zp, zs, rho = self._in_si(*(_checked_values(volume, locations, time) for volume in self.volumes))
        p, s, density = self.volumes
        for name, volume, values in (("density", density, rho), ("Vp", p, zp / rho), ("Vp/Vs", s, zp / zs)):
            low, high, unit = _LIMITS[name]
            _refuse(
                volume,
                (values < low) | (values > high),
                locations,
                time,
                lambda at, name=name, values=values, unit=unit: (
                    f"gives a {name} of {values[at]:.4g} {unit}".strip()
                ),
                f"Rock has {low:g} to {high:g}: mend the volume, or check its key and background.units, "
                "which is the unit of both the P and the S volume.",
            )


@dataclass(frozen=True, eq=False)
class OwnMap:
    """A volume of PS time in some `unit` or, if that is None, of interval Vp/Vs.

    `continued` is how much of the inverted time, in s, lies beyond its picks, where the file holds them constant.
    """

    volume: ModelVolume
    unit: Unit | None
    continued: float = 0.0

    @classmethod
    def of(cls, volume: ModelVolume, span: Span) -> Self:
        """Recognise what a volume holds by how fast it rises, and check every needed value."""
        values = volume.read(span.sample())
        slopes = np.diff(values) / np.diff(volume.time)
        changing = slopes[np.abs(slopes) > 0]
        slope = float(np.median(changing)) if changing.size > slopes.size / 20 else 0.0
        is_time = slope > 50 or (values > _LIMITS["Vp/Vs"][1]).any() or (slope > 1 and (changing > 0).all())
        unit = find_unit(volume.unit, TIMES) or (TIMES[int(slope > 50)] if is_time else None)
        own = cls(volume, None if volume.name.lower() in NAMES["map"][1:] else unit)
        if own.unit is not None:
            continued = replace(volume, traces=partial(_continued, volume.traces, volume.time))
            needed = (volume.time >= span.time[0]) & (volume.time <= span.time[-1])
            changed = ~np.isclose(continued.read(span.sample()), values, rtol=1e-6) & needed
            own = cls(continued, unit, float(changed.sum(axis=1).max() * step_of(volume.time)))
        for block in span.blocks():
            own._check(block, span.time)
        return own

    @property
    def note(self) -> str:
        """How the volume is read."""
        return f"{self.volume.source} is read as {f'PS time in {self.unit.name}' if self.unit else 'interval Vp/Vs'}."

    @property
    def start_is_guessed(self) -> bool:
        """Whether the PS time of its first sample is unknown."""
        return self.unit is None and starts_below_surface(self.volume.time)

    def at(self, locations: xr.Dataset, time: Floats) -> Floats:
        """Return the (location, time) PS times, in s. One location may stand for all."""
        own = self.volume.time
        if self.unit is None:
            return np.array(
                [extrapolate(time, own, row) for row in from_surface(self.volume.at(locations, own), own)]
            )
        rows = ((row, np.isfinite(row)) for row in self.unit.to_si(self.volume.read(locations)))
        return np.array([extrapolate(time, own[live], row[live]) for row, live in rows])

    def _check(self, locations: xr.Dataset, time: Floats) -> None:
        values = _checked_values(self.volume, locations, time)
        if self.unit is None:
            wrong, fault = (values < 1) | (values > _LIMITS["Vp/Vs"][1]), "is no Vp/Vs"
        else:
            ps_time = self.at(locations, time)
            wrong = (ps_time < time - step_of(time)) | (np.gradient(ps_time, axis=1) <= 0)
            fault = f"is a PS time in {self.unit.name} that does not rise, or is earlier than the PP time"
        remedy = "Give the PS time at each PP time, in ms, or interval Vp/Vs."
        _refuse(
            self.volume, wrong, locations, time, lambda at: f"holds {values[at]:.4g}, which {fault},", remedy
        )


def _continued(traces: Callable[[Integers], Floats], time: Floats, indices: Integers) -> Floats:
    """Return traces of PS time with any held ends replaced: by a line from time zero above, and their slope below."""
    rows = np.array(traces(indices), dtype=float)
    for row in rows:
        steps = np.abs(np.diff(row))
        if np.count_nonzero(steps > 0) < 2:
            continue
        usual = float(np.median(steps[steps > 0]))
        first, last = _held(steps / usual), row.size - 1 - _held(steps[::-1] / usual)
        if last - first < 2:
            continue
        if first and row[first] > 0 and time[first] > 0 and np.nanmin(row) > 0:
            row[:first] = np.where(np.isfinite(row[:first]), row[first] / time[first] * time[:first], np.nan)
        row[last + 1 :] = extrapolate(time[last + 1 :], time[: last + 1][first:], row[: last + 1][first:])
    return rows


def _held(steps: Floats) -> int:
    """Return how many of a map's first steps, given as shares of its usual one, a held value has flattened."""
    slow = steps[: int(np.argmax(steps >= 0.5))]
    if not (slow < 0.05).any():
        return 0
    # Smoothing rounds the corner as far beyond its middle as before. So does a pick between samples, by one step.
    return slow.size + max(int(np.count_nonzero(slow > 0)), 1)


def starts_below_surface(time: Floats) -> bool:
    """Return whether PP times start so late that the time through the rock above is a guess."""
    return bool(time[0] > _SURFACE)


def from_surface(vp_vs: Floats, time: Floats) -> Floats:
    """Return PS times, in s, with the first Vp/Vs held up to time zero."""
    return time[0] * (1 + vp_vs[..., :1]) / 2 + ps_traveltime(vp_vs, time)


def depths_below(vp: Floats, time: Floats) -> Floats:
    """Return the depths, in m, below the first of some PP times."""
    return running_integral(vp / 2, time)


def _stated_unit(volume: ModelVolume, stated: str | None, units: tuple[Unit, ...]) -> Unit | None:
    """Return the unit that the user gives, or else the file's if it is a known one."""
    if stated is None:
        return find_unit(volume.unit.replace(".", ""), units)
    if (unit := find_unit(stated, units)) is None:
        raise InputError(
            f"background.units={stated} is unknown. Choose from {', '.join(u.name for u in units)}."
        )
    return unit


def _velocity(unit: Unit, value: float, density: float) -> float:
    return value * unit.factor / (1 if unit in VELOCITIES else density)


def _is_velocity(volume: ModelVolume, key: str) -> bool:
    """Return whether a volume's variable, or else its key, is named as a velocity."""
    name = volume.name.lower()
    return (name if name in ("vp", "vs", "zp", "zs") else key).startswith("v")


def _p_unit(volume: ModelVolume, key: str, median: float, density: float) -> Unit:
    """Return the one unit that makes ordinary rock of a median value, by Gardner's relation if need be."""
    expected, other = (VELOCITIES, IMPEDANCES) if _is_velocity(volume, key) else (IMPEDANCES, VELOCITIES)
    vp = {unit: _velocity(unit, median, density) for unit in expected + other}
    possible = [unit for unit in vp if _USUAL_VP[0] <= vp[unit] <= _USUAL_VP[1]]
    usual = [
        unit for unit in possible if abs(density / gardner_rho(np.asarray(vp[unit])) - 1) < _NEAR_GARDNER
    ]
    for candidates in ([unit for unit in usual if unit in expected], usual, possible):
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            break
    raise InputError(
        f"{volume.source} has a median of {median:.4g}, and its unit cannot be told. Set background.units to one of "
        f"{', '.join(unit.name for unit in possible or vp)}."
    )


def _checked_values(volume: ModelVolume, locations: xr.Dataset, time: Floats) -> Floats:
    """Return a volume at the needed times, if it has a positive value at all of its own samples among them."""
    own, slack = volume.time, 1.001 * float(np.diff(volume.time).max())
    remedy = "Extend it, or invert less with conditioning.time_range_ms, or area.top and area.base."
    if own[0] > time[0] + slack or own[-1] < time[-1] - slack:
        raise InputError(
            f"{volume.source} spans {1000 * own[0]:.0f} to {1000 * own[-1]:.0f} ms, and does not cover the seismic's "
            f"{1000 * time[0]:.0f} to {1000 * time[-1]:.0f} ms. {remedy}"
        )
    values = volume.read(locations)
    # A time map is zero at time zero, which SEG-Y cannot tell from a missing sample.
    needed = (own >= time[0] - 1e-9) & (own <= time[-1] + 1e-9) & (own > 0)
    missing = (~(values > 0) | np.isinf(values)) & needed | ~(values > 0).any(axis=1, keepdims=True)
    fault = "has a missing, zero or negative value"
    _refuse(volume, missing, locations, own, lambda _: fault, remedy.replace("Extend", "Fill"))
    return np.array([np.interp(time, own[row > 0], row[row > 0]) for row in values])


def _refuse(
    volume: ModelVolume,
    wrong: Mask,
    locations: xr.Dataset,
    time: Floats,
    fault: Callable[[tuple[int, int]], str],
    remedy: str,
) -> None:
    """Name the first (location, time) sample that is wrong, if there is one."""
    if wrong.any():
        row, column = map(int, np.argwhere(wrong)[0])
        place = f"{name_of(locations, row)}, {1000 * time[column]:.0f} ms"
        raise InputError(f"{volume.source} {fault((row, column))} at {place}. {remedy}")
