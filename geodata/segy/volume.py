"""SEG-Y gathers or partial stacks as a volume that is read a few locations at a time.

Traces become gathers by these rules:

- Locations: Inline and crossline identify a location, else the CDP number, else the coordinates.
- `cdp` labels: The header's CDP numbers if each location has its own, else 1 to n.
- Missing, dead or all-zero traces: They become NaN, so they get no weight. Byte 29 marks dead traces.
- Mutes: Exact zeros at either end of a trace, and the times in bytes 111–114, are NaN. Those times are ignored,
  with a note, if they would blank a whole trace that holds data.
- Mutes that nothing marks: Runs of zeros within a trace are NaN too, if they begin or end abruptly. So is an end of
  a trace that a filter has left nearly silent: 70 dB down at the trace's dominant frequency, which is below any
  noise. Give any other mute as `pp.mute_ms`: `tie` and `invert` warn of a trace that is 30 dB below the rest of its
  gather for 120 ms.
- Signed or irregular offsets: The traces are sorted into bins of absolute offset, which all CDPs share. Each bin
  takes the mean offset of its traces, and a CDP's traces in one bin are averaged. Fractional angles that differ
  from CDP to CDP are binned alike.
- Different starts or lengths: One axis holds them all, if the starts differ by whole samples.
- Depth: The interval is in thousandths of the unit, or in whole units if it is 50 or less.
- Feet (bytes 3255–3256): Offsets, depths and coordinates are converted to metres.
- Longitude and latitude: Copied to the output, but not used: `x` and `y` are zero, as in a file with no
  coordinates.
- PP with PS: Locations are paired by their numbers; by coordinates if there are none, or if equal numbers lie
  apart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from .. import units
from ..arrays import Floats, Integers
from ..errors import InputError
from . import fields
from .file import SegyFile, open_file
from .headers import Headers, Sampling, find_sampling, scan_headers
from .layout import SegyLayout
from .places import Places, as_tags, find_neighbours, find_places, group_traces, match_places
from .positions import Across, PositionSettings, assign_positions
from .samples import judge_mutes, read_traces

_BLOCK_SAMPLES = 500_000


@dataclass(frozen=True, eq=False)
class TraceIndex:
    """Each live trace's number and its slot in its gather; location i owns `starts[i]` to `starts[i + 1]`."""

    starts: Integers
    numbers: Integers
    slots: Integers
    shared: bool


@dataclass(frozen=True, eq=False)
class Volume:
    """An index of the gathers in SEG-Y files. It holds no samples and no open file, and can be pickled.

    Attributes
    ----------
    positions
        The rising angles, in degrees, or offsets, in m, of every gather.
    across, domain
        `angle` or `offset`; `time` or `depth`.
    notes
        What was assumed or changed in reading.
    """

    files: tuple[SegyFile, ...]
    places: Places
    index: TraceIndex
    sampling: Sampling
    positions: Floats
    across: Across
    domain: str
    notes: tuple[str, ...]

    @property
    def samples(self) -> Floats:
        """Each sample's time, in s, or depth, in m."""
        axis = self.sampling.start + self.sampling.step * np.arange(self.sampling.size, dtype=float)
        return axis / 1000 if self.domain == "time" else axis

    @cached_property
    def locations(self) -> xr.Dataset:
        """On `cdp`: `x` and `y` in m (zero if unknown), and for a 3-D volume `inline` and `crossline`."""
        places = self.places
        grid = {"inline": places.inline, "crossline": places.crossline} if places.areal else {}
        variables = {name: ("cdp", v, {"units": "m"}) for name, v in zip("xy", places.points.T, strict=True)}
        numbers = {name: ("cdp", v, {"units": "1"}) for name, v in grid.items()}
        return xr.Dataset(variables | numbers, {"cdp": places.labels})

    @property
    def numbered_locations(self) -> xr.Dataset:
        """`locations`, with `inline` and `crossline` for a line too if its headers give them."""
        grid = {"inline": ("cdp", self.places.inline), "crossline": ("cdp", self.places.crossline)}
        return self.locations.assign(grid) if self.places.gridded else self.locations

    def read(self, indices: Integers) -> xr.DataArray:
        """Return the (cdp, angle or offset, time or depth) gathers at these indices into `locations`.

        Missing, dead and muted samples are NaN. Index -1 gives a gather of NaN, labelled -1.
        """
        indices = self._checked(indices)
        shape = (indices.size, self.positions.size, self.sampling.size)
        gathers = np.full(shape, np.nan, np.float32)
        size = max(1, _BLOCK_SAMPLES // (shape[1] * shape[2]))
        for start in range(0, indices.size, size):
            self._fill(gathers[start : start + size].reshape(-1, shape[2]), indices[start : start + size])
        coords = {
            "cdp": np.where(indices < 0, -1, self.places.labels[indices]),
            **units.axis(self.across, self.positions),
            **units.axis(self.domain, self.samples),
        }
        return xr.DataArray(gathers, coords, ("cdp", self.across, self.domain), attrs={"units": "1"})

    def matching(self, other: "Volume") -> Integers:
        """Return the index in `other` of each of this volume's locations, or -1."""
        found = match_places(self.places, other.places)
        if (found < 0).all():
            raise InputError(
                f"{self.files[0].source} ({self._extent()}) and {other.files[0].source} ({other._extent()}) "
                "share no location. Give files of one survey, or set the header bytes that number them."
            )
        return found

    def neighbours(self, indices: Integers, radius: int) -> Integers:
        """Return the locations within `radius` steps of each, itself included; -1 where there is none."""
        return find_neighbours(self.places, self._checked(indices), radius)

    def _checked(self, indices: Integers) -> Integers:
        indices = np.asarray(indices, np.int64)
        if indices.ndim != 1 or (indices < -1).any() or (indices >= self.places.labels.size).any():
            raise IndexError(f"Give a list of indices from -1 to {self.places.labels.size - 1}.")
        return indices

    def _extent(self) -> str:
        places = self.places
        if places.numbered and not places.areal:
            named = {"CDP": places.cdp}
        elif places.gridded:
            named = {"inline": places.inline, "crossline": places.crossline}
        else:
            named = {"x": places.x, "y": places.y}
        return ", ".join(f"{name} {values.min():.0f} to {values.max():.0f}" for name, values in named.items())

    def _fill(self, rows: Floats, indices: Integers) -> None:
        """Read the gathers into their rows, averaging the live samples of traces that share one."""
        if not self.index.shared:
            for targets, values in self._traces(indices):
                rows[targets] = values
            return
        total, count = np.zeros_like(rows), np.zeros_like(rows)
        for targets, values in self._traces(indices):
            order = np.argsort(targets, kind="stable")
            filled, starts = np.unique(targets[order], return_index=True)
            live = ~np.isnan(values[order])
            total[filled] += np.add.reduceat(np.where(live, values[order], 0), starts)
            count[filled] += np.add.reduceat(live, starts, dtype=np.float32)
        np.divide(total, count, out=rows, where=count > 0)

    def _traces(self, indices: Integers) -> Iterator[tuple[Integers, Floats]]:
        """Yield, file by file, the traces of these locations and the row of each."""
        index = self.index
        starts = index.starts[indices].astype(np.int64)
        folds = np.where(indices < 0, 0, index.starts[indices + 1] - starts)
        members = np.repeat(starts - (np.cumsum(folds) - folds), folds) + np.arange(folds.sum())
        targets = np.repeat(np.arange(indices.size) * self.positions.size, folds) + index.slots[members]
        numbers = index.numbers[members].astype(np.int64)
        order = np.argsort(numbers, kind="stable")
        numbers, targets = numbers[order], targets[order]
        for file in self.files:
            own = (numbers >= 0) & (numbers < file.count)
            if own.any():
                yield targets[own], read_traces(file, file.records(numbers[own]), self.sampling)
            numbers -= file.count


def open_volume(
    paths: Sequence[str],
    key: str,
    axis: Across | None,
    positions: Sequence[float] | None,
    layout: SegyLayout,
    stack_position: float | None = None,
    usual_axis: Across | None = None,
) -> Volume:
    """Scan the headers of SEG-Y files, and group their traces into gathers.

    Parameters
    ----------
    paths
        One file of gathers, or one file for each partial stack.
    key
        The settings' prefix in messages: `pp` or `ps`.
    axis
        What the offset field or `positions` holds. If None, angles, provided that the values suit only angles.
    positions
        The angle, in degrees, or offset, in m, of each file or each trace of a gather, in place of the header's.
    stack_position
        The angle to give a stack that states none.
    usual_axis
        What the offset field holds if neither `axis` nor its values say.
    """
    if not paths:
        raise InputError(f"{key}.path names no file. Give SEG-Y gathers or partial stacks.")
    files = [open_file(str(path), key, layout) for path in paths]
    if len({file.path for file in files}) < len(files):
        raise InputError(f"{key}.path names a file twice. List each partial stack once.")
    headers = scan_headers(files, key, layout)
    sampling, mute_notes = judge_mutes(files, find_sampling(files, headers, key, layout))
    fold = 0 if positions is None else len(positions)
    tags = headers.file if len(files) > 1 or fold == 1 else as_tags(headers.offset)
    places, locations = find_places(headers, *group_traces(headers, tags, fold, layout), files[0].unit)
    byte = layout.offset_byte or fields.OFFSET
    request = PositionSettings(files[0], key, byte, axis, positions, stack_position, usual_axis)
    slots = assign_positions(headers, locations, request, len(files))
    cells = locations[headers.live].astype(np.int64) * slots.positions.size + slots.index
    order = np.argsort(cells, kind="stable")
    sharing = int(np.count_nonzero(np.diff(cells[order]) == 0))
    starts = np.searchsorted(cells[order], np.arange(places.labels.size + 1) * slots.positions.size)
    numbers = headers.number[headers.live][order]
    index = TraceIndex(_compact(starts), _compact(numbers), _compact(slots.index[order]), sharing > 0)
    notes = (
        *slots.notes,
        *_notes(files, headers, sampling, sharing, slots.across),
        *headers.notes,
        *mute_notes,
    )
    return Volume(tuple(files), places, index, sampling, slots.positions, slots.across, layout.domain, notes)


def _compact(values: Integers) -> Integers:
    return values.astype(np.min_scalar_type(-int(values.max()) - 1))


def _notes(
    files: Sequence[SegyFile], headers: Headers, sampling: Sampling, sharing: int, across: str
) -> Iterator[str]:
    source = files[0].source
    if sharing:
        yield f"{source}: {sharing} traces share their CDP and {across} with another, and were averaged with it."
    if unused := sum(file.count for file in files) - np.count_nonzero(headers.live):
        yield f"{source}: {unused} traces are marked as dead or auxiliary, and get no weight."
    if any(file.length < sampling.size for file in files):
        yield f"{source}: traces differ in start or length, and were put on one axis."
    if files[0].unit != 1:
        yield f"{source}: lengths are in feet, and were converted to metres."
    if headers.geographic:
        yield f"{source}: coordinates are longitude and latitude, so they are copied but not used."
