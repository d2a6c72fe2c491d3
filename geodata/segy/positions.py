"""Giving each trace its angle or offset."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError
from .file import SegyFile
from .geometry import LONGEST_OFFSET, impossible_field
from .headers import Headers
from .places import as_tags, repeats

Across = Literal["angle", "offset"]


@dataclass(frozen=True)
class PositionSettings:
    """The user's settings for the angles or offsets, with the file and key that errors name."""

    file: SegyFile
    key: str
    byte: int
    axis: Across | None
    given: Sequence[float] | None
    stack_position: float | None
    usual_axis: Across | None = None

    @property
    def setting(self) -> str:
        """The key that lists the angles or offsets."""
        return f"{self.key}.{self.axis or 'angle'}s"

    def refusal(self, problem: str) -> InputError:
        """Return an error that also names the header fields that vary."""
        return InputError(f"{self.file.source} {problem} {self.file.varying_fields()}")


@dataclass(frozen=True, eq=False)
class Slots:
    """The rising angles or offsets that all gathers share, and the index among them of each live trace."""

    across: Across
    positions: Floats
    index: Integers
    notes: tuple[str, ...] = ()


def assign_positions(headers: Headers, locations: Integers, request: PositionSettings, files: int) -> Slots:
    """Return the angle or offset of each live trace."""
    live = headers.live
    field, where = headers.offset[live], locations[live]
    if files > 1:
        return _partial_stacks(field, where, headers.file[live], request, files)
    if request.given is not None:
        return _from_list(headers, locations, request, np.array(request.given, float))
    stack = np.bincount(where).max() == 1
    if stack and request.stack_position is not None and (request.axis is None or not field.any()):
        note = f"{request.file.source} is a stack, taken to be at {request.stack_position:g}°."
        return Slots("angle", np.array([float(request.stack_position)]), np.zeros_like(where), (note,))
    _check_field(field, where, headers.elevation[live], request)
    return _from_field(field, where, request)


def _check_field(
    field: Integers | Floats, where: Integers, elevation: Integers, request: PositionSettings
) -> None:
    key, fold, named = request.key, np.bincount(where).max(), f"its offset field (byte {request.byte})"
    if fold == 1:
        if not field.any():
            raise request.refusal(
                f"is a stack: it has one trace a CDP, and {named} is empty. Give its angle as {key}.angles."
            )
        if np.ptp(field) > 0:
            raise request.refusal(
                f"has one trace a CDP, but {named} varies. For a stack, give its angle as {key}.angles; "
                f"for gathers, set {key}.cdp_byte."
            )
    elif np.ptp(field) == 0:
        raise request.refusal(
            f"has up to {fold} traces a CDP, but {named} is {field[0] or 'empty'} in all of them. List them "
            f"in {request.setting}, or set {key}.offset_byte or {key}.cdp_byte."
        )
    elif repeats(where, as_tags(field)):
        if not where.any() and elevation.max() < 0 < np.ptp(elevation):
            raise request.refusal("is a VSP: its receivers lie at many depths. Give surface CDP gathers.")
        raise request.refusal(
            f"repeats the values of {named} within a CDP, so its gathers cannot be told apart. Set "
            f"{key}.cdp_byte, or {key}.inline_byte and {key}.crossline_byte, or {key}.offset_byte."
        )


def _slots(across: Across, values: Floats, index: Integers, request: PositionSettings, *notes: str) -> Slots:
    """Sort and merge the absolute values that `index` points to."""
    if across == "angle" and np.abs(values).max() >= 90:
        raise InputError(
            f"{request.file.source} would have angles up to {np.abs(values).max():g}°. Set "
            f"{request.key}.axis=offset if they are offsets, or list the degrees in {request.key}.angles."
        )
    positions, merged = np.unique(np.abs(values), return_inverse=True)
    return Slots(across, positions, merged[index], notes)


def _checked_axis(values: Floats, request: PositionSettings) -> Across:
    if request.axis is None and values.max() >= 90:
        raise InputError(f"{values.max():g} is no angle. Set {request.key}.axis=offset for offsets.")
    if np.unique(values).size < values.size:
        raise InputError(f"{request.setting} holds a value twice. Give each trace or file its own.")
    return request.axis or "angle"


def _partial_stacks(
    field: Integers | Floats, where: Integers, file: Integers, request: PositionSettings, files: int
) -> Slots:
    key = request.key
    if repeats(where, file):
        raise request.refusal(
            f"or a file listed with it has several traces a CDP. List partial stacks in {key}.path, or give "
            f"one file of gathers; or set {key}.cdp_byte."
        )
    if np.bincount(where).max() == 1:
        raise InputError(f"{key}.path: the partial stacks share no CDP. Give stacks of the same survey.")
    if request.given is not None:
        values = np.array(request.given, float)
        if values.size != files:
            raise InputError(
                f"{request.setting} has {values.size} values for {files} files. Give one a file."
            )
        return _slots(_checked_axis(values, request), values, file, request)
    stated = [np.unique(field[file == number]) for number in range(files)]
    if any(own.size != 1 for own in stated) or np.unique(stated).size < files:
        raise request.refusal(
            f"and the other partial stacks have no value of their own in the offset field (byte "
            f"{request.byte}). Give one a file in {request.setting}."
        )
    return _from_field(field, where, request)


def _from_list(headers: Headers, locations: Integers, request: PositionSettings, values: Floats) -> Slots:
    """Pair a rising list with the offset field's rising values, else any list with the traces in order."""
    across, fold = _checked_axis(values, request), np.bincount(locations)
    field = headers.offset[headers.live]
    distinct = np.unique(field)
    by_field = distinct.size == values.size and not repeats(locations[headers.live], as_tags(field))
    full = bool((fold == values.size).all())
    if by_field and ((np.diff(values) > 0).all() or not full):
        return _slots(across, values, np.searchsorted(distinct, field), request)
    if not full:
        counts = f"{fold.min()} to {fold.max()}" if np.ptp(fold) else f"{fold[0]}"
        raise request.refusal(
            f"has {counts} traces a CDP, but {request.setting} lists {values.size}. Give one value a trace, "
            f"or set {request.key}.offset_byte or {request.key}.cdp_byte."
        )
    rank = np.empty_like(locations)
    rank[np.argsort(locations, kind="stable")] = np.arange(locations.size) % values.size
    return _slots(across, values, rank[headers.live], request)


def _from_field(field: Integers | Floats, where: Integers, request: PositionSettings) -> Slots:
    key = request.key
    distinct, index = np.unique(np.abs(field.astype(np.result_type(field, np.int64))), return_inverse=True)
    distinct = distinct.astype(float)
    if distinct[-1] > LONGEST_OFFSET:
        other_keys = f"{key}.offset_byte, or list the values in {request.setting}"
        raise impossible_field(request.file, key, request.axis or "angle or offset", request.byte, other_keys)
    if request.axis == "offset":
        return _binned("offset", distinct * request.file.unit, index, where, request)
    if request.axis == "angle":
        return _binned("angle", distinct, index, where, request)
    held = f"{field.min():g} to {field.max():g}" if np.ptp(field) else f"only {field[0]:g}"
    counter = np.array_equal(distinct, np.arange(1, distinct.size + 1))
    if counter or distinct.size < 2 or field.min() < 0 or not 10 <= distinct[-1] <= 60:
        if request.usual_axis:
            return _from_field(field, where, replace(request, axis=request.usual_axis))
        raise InputError(
            f"{request.file.source} holds {held} in its offset field (byte {request.byte}). Say what that is "
            f"with {key}.axis=angle or {key}.axis=offset, or list the angles in {key}.angles."
        )
    note = f"{request.file.source}: the offset field holds {held}, taken as angles in degrees."
    return _binned("angle", distinct, index, where, request, note)


def _binned(
    across: Across, values: Floats, index: Integers, where: Integers, request: PositionSettings, *notes: str
) -> Slots:
    """Keep whole angles, and values that the gathers share; put others in as many even bins as the fullest fills."""
    if across == "angle" and (values[-1] >= 90 or not (values % 1).any()):
        return _slots(across, values, index, request, *notes)
    taken = np.unique(where.astype(np.int64) * values.size + index) // values.size
    fold = np.bincount(taken)
    fullest = int(fold.max())
    if values.size == fullest or (values.size <= 1.5 * fullest and taken.size >= 3 * values.size):
        return _slots(across, values, index, request, *notes)
    width = float(np.ptp(values)) / max(fullest - 1, 1)
    bins = np.unique(np.rint((values - values[0]) / width), return_inverse=True)[1][index]
    centres = np.bincount(bins, values[index]) / np.bincount(bins)
    note = (
        f"{request.file.source}: {across}s differ from CDP to CDP, and were put in {centres.size} bins of "
        f"absolute {across}, {width:.3g}{' m' if across == 'offset' else '°'} wide, each at the mean {across} of "
        "its traces."
    )
    return Slots(across, centres, bins, (*notes, note))
