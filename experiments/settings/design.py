"""Space-filling designs: the keys `design` and `points`, and the values at each point."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...geodata.errors import InputError
from .dotted_keys import as_typed, construct, flatten, is_plugin, keys_of
from .given_wells import with_given_wells
from .groups import built_in_values, option_keys
from .search import Range, take_section
from .study import Study

POINT = "point"
_POINTS_A_KEY = 16
_DIGITS = 6


@dataclass(frozen=True)
class Design:
    """Each key's `Range` or list of choices, and the number of points."""

    keys: dict[str, Range | list[object]]
    points: int

    @classmethod
    def taken_from(cls, keys: dict[str, object], most: int) -> Self | None:
        """Remove `design` and `points` from some keys, and return what they describe."""
        given, points = take_section(keys, "design"), keys.pop("points", None)
        if not given:
            if points is not None:
                raise InputError(
                    'points needs keys to vary. Add, say, "noise.snr=interval(1,8)", or design=.'
                )
            return None
        if "" in given:
            raise InputError("design must map keys to ranges. Write, say, {'noise.snr': (1, 8)}.")
        ranges = {key: _checked(key, values) for key, values in _by_key(given).items()}
        # Sobol' points are balanced at each power of two.
        points = 1 << (_POINTS_A_KEY * len(ranges) - 1).bit_length() if points is None else points
        if isinstance(points, bool) or not isinstance(points, int | np.integer) or not 1 <= points <= most:
            raise InputError(f"points={as_typed(points)} must be a whole number from 1 to {most}.")
        return cls(ranges, int(points))

    def options(self, study_with: Callable[[dict[str, object]], Study]) -> list[dict[str, object]]:
        """Return each point as a swept option. The first ones stay the same however many are asked for.

        `study_with` gives a job's settings with some further keys.
        """
        from scipy.stats import qmc

        # A key may need another, as a plug-in needs a field that has no default, so all start with a value.
        lowest = {key: one.low if isinstance(one, Range) else one[0] for key, one in self.keys.items()}
        base = study_with(_spelled_out(lowest))
        sampler = qmc.Sobol(len(self.keys), rng=np.random.default_rng(base.seed))
        unit = sampler.random_base2((self.points - 1).bit_length())[: self.points]
        columns = [
            _values(key, one, column, base)
            for (key, one), column in zip(self.keys.items(), unit.T, strict=True)
        ]
        points = [dict(zip(self.keys, row, strict=True)) for row in zip(*columns, strict=True)]
        return [
            {"option": number, "keys": _spelled_out(point), "values": point}
            for number, point in enumerate(points)
        ]


def _by_key(given: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    """Return nested sections by dotted key, down to the mappings that are ranges."""
    found: dict[str, object] = {}
    for name, value in given.items():
        is_section = isinstance(value, Mapping) and not {"low", "high"} & value.keys()
        found |= (
            _by_key(value, f"{prefix}{name}.")
            if is_section and isinstance(value, Mapping)
            else {prefix + name: value}
        )
    return found


def _checked(key: str, values: object) -> Range | list[object]:
    if key == "backends":
        raise InputError("backends cannot vary in a design: every point runs them all. Write backends=[a,b].")
    typed = as_typed(values)
    if (
        isinstance(values, tuple)
        and values[2:] in ((), ("log",))
        and [*map(_is_number, values[:2])] == [True] * 2
    ):
        values = {"low": values[0], "high": values[1], "log": len(values) == 3}
    if isinstance(values, Mapping):
        values = construct(Range, values, f"design.{key}.")
    if isinstance(values, Range):
        if replace(values, step=None).is_valid() and values.step in (None, 1):
            return values
        typed = f"{values.low:g} to {values.high:g}" + f" in steps of {values.step}" * bool(values.step)
    if isinstance(values, list | tuple | range):
        listed = built_in_values(key, with_given_wells({key: list(values)})[key])
        if 1 < len(listed) == len(set(map(as_typed, listed))):
            return listed
    raise InputError(
        f"{key} cannot vary over {typed} in a design. Give (low, high), rising and finite; (low, high, 'log'), above "
        "0; or a list of different choices."
    )


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def _values(key: str, values: Range | Sequence[object], unit: np.ndarray, base: Study) -> list[object]:
    """Return a key's values at some places from 0 to 1."""
    if not isinstance(values, Range):
        return [values[int(place * len(values))] for place in unit]
    is_whole = _takes_whole_numbers(key, values, base) or values.step == 1
    low, high = values.low - 0.5 * is_whole, values.high + 0.5 * is_whole
    spread = low * (high / low) ** unit if values.log else low + (high - low) * unit
    return [
        round(one) if is_whole else float(np.clip(float(f"{one:.{_DIGITS}g}"), low, high))
        for one in spread.tolist()
    ]


def _takes_whole_numbers(key: str, values: Range, base: Study) -> bool:
    """Return whether a key refuses a fraction, after checking that it takes both ends of its range."""
    for end in (values.low, values.high):
        base.updated({key: end})
    if _is_declared_whole(key, base):
        return True
    try:
        base.updated({key: values.low + (values.high - values.low) / np.pi})
    except InputError:
        return True
    return False


def _is_declared_whole(key: str, base: Study) -> bool:
    """Return whether a plug-in's field is annotated as `int`. Unlike our own settings, it would take a fraction."""
    *path, name = key.split(".")
    owner: object = base
    for step in path:
        owner = (owner if isinstance(owner, Mapping) else keys_of(owner)).get(step)
    parameter = inspect.signature(type(owner)).parameters.get(name) if is_plugin(owner) else None
    return parameter is not None and parameter.annotation in (int, int | None, "int", "int | None")


def _spelled_out(point: Mapping[str, object]) -> dict[str, object]:
    """Return the keys that a point sets. One that the design names wins over a chosen option's."""
    each = {key: option_keys(key, value) for key, value in point.items()}
    chosen = {name: item for keys in each.values() for name, item in keys.items()}
    return flatten(chosen | {key: keys[key] for key, keys in each.items() if key in keys})
