"""A property in PP time, from SEG-Y or NetCDF, read a few locations at a time onto a survey's own.

A volume may have its own sampling and a coarser grid. It is paired with the seismic by coordinates if both have
them, and otherwise by inline and crossline or by CDP. It is interpolated linearly, and its edge values are extended
outward by up to one cell. Scattered points, and a coarse 3-D model with only CDP numbers, are interpolated on
triangles in the plane.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from .arrays import Floats, Integers
from .errors import InputError
from .lattice import GRID, POINT, Lattice, Scatter, columns, extent, interpolator, name_of
from .segy.layout import SegyLayout
from .segy.volume import Volume, open_volume
from .tables.table import ONE_WAY
from .tables.unit_names import LENGTHS, find_unit, unit_of_times

_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
# What other programs call the coordinates, in lower case.
_SPELLINGS = {
    "time": ("time", "twt", "t", "pp_time", "samples"),
    "cdp": ("cdp", "cmp", "trace"),
    "inline": ("inline", "iline", "il"),
    "crossline": ("crossline", "xline", "xl"),
    "x": ("x", "cdp_x", "easting"),
    "y": ("y", "cdp_y", "northing"),
}


@dataclass(frozen=True, eq=False)
class ModelVolume:
    """One value at each location and PP time. It holds no samples and no open file, and can be pickled.

    Attributes
    ----------
    source
        The key and the file, for messages.
    name, unit
        The variable and its unit, as a NetCDF file gives them.
    lattice
        None for one curve that stands for every location.
    """

    source: str
    name: str
    unit: str
    time: Floats
    lattice: Lattice | Scatter | None
    extent: str
    traces: Callable[[Integers], Floats]

    def covers(self, locations: xr.Dataset) -> bool:
        """Return whether the volume reaches all of some locations."""
        return self.lattice is None or bool(self.lattice.blend(locations)[1].any(axis=1).all())

    def read(self, locations: xr.Dataset) -> Floats:
        """Return (location, time) values on its own times, or one row for all. Missing values are NaN."""
        if self.lattice is None:
            return self.traces(np.zeros(1, int)).astype(float)
        indices, weights = self.lattice.blend(locations)
        if not (covered := weights.any(axis=1)).all():
            raise InputError(
                f"{self.source} ({self.extent}) does not cover the seismic at "
                f"{name_of(locations, int(covered.argmin()))} ({extent(locations.isel(cdp=[covered.argmin()]))}). "
                "Extend it, or choose less with area.inlines, area.crosslines or area.cdps."
            )
        needed, rows = np.unique(np.where(weights > 0, indices, indices[weights > 0][0]), return_inverse=True)
        traces, rows = self.traces(needed), rows.reshape(indices.shape)
        # Blended with their neighbours, nulls would pass for values. Only a time map starts at zero.
        traces = np.where((traces > 0) | ((traces == 0) & (self.time <= 0)), traces, np.nan)
        # A dead trace gets no weight, so that the edge of an irregular outline keeps its live neighbours.
        weights = weights * (np.count_nonzero(traces > 0, axis=1) > 0)[rows]
        total = np.zeros((len(indices), self.time.size))
        for row, weight in zip(rows.T, weights.T, strict=True):
            used = weight > 0
            total[used] += weight[used, None] * traces[row[used]]
        return total / np.where(weights.any(axis=1), weights.sum(axis=1), np.nan)[:, None]

    def at(self, locations: xr.Dataset, time: Floats) -> Floats:
        """Return (location, time) values at other times. Beyond its positive samples a trace keeps its last."""
        rows = ((row, np.isfinite(row) & (row > 0)) for row in self.read(locations))
        return np.array([np.interp(time, self.time[live], row[live]) for row, live in rows])


def open_model(
    path: str, key: str, names: Sequence[str], seismic: xr.Dataset, layout: SegyLayout
) -> ModelVolume:
    """Index a volume, for reading at the `seismic` locations.

    A NetCDF file must hold one of the `names`, or only one variable. SEG-Y has its locations at the standard
    bytes or, if only they give a volume or a grid, at those of `layout`.
    """
    file, source = Path(path).expanduser().absolute(), f"{key}={path}"
    try:
        with file.open("rb") as stream:
            is_netcdf = stream.read(4) in _NETCDF_SIGNATURES
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Give a SEG-Y or NetCDF file.") from None
    if is_netcdf:
        name, unit, time, locations = _describe_netcdf(file, source, names)
        traces = partial(_netcdf_traces, file, name)
    else:
        volume = _open_segy(file, key, source, layout)
        name, unit, time, traces = "", "", volume.samples, partial(_segy_traces, volume)
        locations = _segy_locations(volume, seismic)
    if time.size < 2 or not (np.diff(time) > 0).all():
        raise InputError(f"{source} needs two or more PP times that rise. Export it again, in time.")
    if locations is None or locations.sizes["cdp"] == 1:
        return ModelVolume(source, name, unit, time, None, "", traces)
    return ModelVolume(source, name, unit, time, interpolator(locations, seismic), extent(locations), traces)


def _open_segy(file: Path, key: str, source: str, layout: SegyLayout) -> Volume:
    bytes_given = {name: value for name, value in vars(layout).items() if name.endswith("_byte") and value}
    volumes, cause = [], "it has several traces at a location"
    for attempt in dict.fromkeys([SegyLayout(), SegyLayout(**bytes_given)]):
        try:
            volume = open_volume([str(file)], key, "angle", [0.0], attempt)
        except InputError as error:
            # The reader's remedies are keys that only the gathers have.
            cause = str(error).partition(". ")[0].replace(f"{key}.path={file}", "it").replace(f"{key}.", "")
            continue
        if not volume.index.shared:
            volumes.append(volume)
            if volume.places.areal:
                break
    if volumes:
        return max(volumes, key=lambda volume: volume.places.areal)
    raise InputError(
        f"{source} is no volume in PP time with one trace a location: {cause}. Give standard SEG-Y, or NetCDF."
    )


def _segy_locations(volume: Volume, seismic: xr.Dataset) -> xr.Dataset:
    """Return a file's locations. If it has no CDP numbers, a count from 1 serves only where it cannot mislead."""
    places, locations = volume.places, volume.numbered_locations
    shares_grid = places.gridded and np.isin(places.inline, columns(seismic, GRID)[:, 0]).any()
    is_in_step = places.labels.size == seismic.sizes["cdp"] or (places.crossline == places.labels).all()
    may_count = is_in_step and not shares_grid
    return locations if places.numbered or may_count else locations.assign_coords(cdp=np.nan * places.labels)


def _segy_traces(volume: Volume, indices: Integers) -> Floats:
    return volume.read(indices).values[:, 0]


def _open_netcdf(file: Path) -> xr.Dataset:
    """Return a file's variables, not yet read, with its coordinates under our names."""
    data = xr.open_dataset(file, engine="netcdf4", decode_timedelta=False, decode_times=False)
    present = {str(name).lower(): name for name in (*data.variables, *data.dims)}
    found = {
        ours: next((present[s] for s in theirs if s in present), ours) for ours, theirs in _SPELLINGS.items()
    }
    renamed = data.rename({theirs: ours for ours, theirs in found.items() if theirs != ours})
    if "time" in renamed.variables and renamed["time"].ndim == 1:
        renamed = renamed.swap_dims({renamed["time"].dims[0]: "time"})
        if (np.diff(renamed["time"].values.astype(float)) < 0).all():
            renamed = renamed.isel(time=slice(None, None, -1))
    renamed.set_close(data.close)
    return renamed


def _describe_netcdf(
    file: Path, source: str, names: Sequence[str]
) -> tuple[str, str, Floats, xr.Dataset | None]:
    """Return the variable's name and unit, its times in s, and its locations, if it has any."""
    try:
        data = _open_netcdf(file)
    except (OSError, ValueError) as error:
        raise InputError(f"{source} cannot be read as NetCDF ({error}). Export it again.") from None
    with data:
        numeric = (n for n, one in data.data_vars.items() if "time" in one.dims and one.dtype.kind in "iuf")
        curves = {str(name).lower(): str(name) for name in numeric}
        chosen = [curves[name] for name in names if name in curves] or list(curves.values())
        if "time" not in data.variables or not chosen or (len(chosen) > 1 and not {*names} & {*curves}):
            raise InputError(
                f"{source} holds {', '.join(map(str, data.variables)) or 'nothing'} in its top group. "
                f"Give one numeric variable, or one called {' or '.join(names[:2])}, on a coordinate called time."
            )
        variable, time = data[chosen[0]], data["time"].values.astype(float)
        stated = str(data["time"].attrs.get("units", ""))
        if find_unit(stated, LENGTHS) or re.search(ONE_WAY, stated.lower()):
            raise InputError(f"{source} is sampled in {stated}. Export it again, in two-way time.")
        time = unit_of_times(stated, time.max(initial=0)).to_si(time)
        unit = str(variable.attrs.get("units", ""))
        return chosen[0], unit, time, _netcdf_locations(data, variable, source)


def _netcdf_locations(data: xr.Dataset, variable: xr.DataArray, source: str) -> xr.Dataset | None:
    sizes = {dim: size for dim, size in variable.sizes.items() if dim != "time"}
    if np.prod(list(sizes.values())) == 1:
        return None
    found = {
        name: data.variables[name].set_dims(sizes).values.ravel()
        for name in _SPELLINGS
        if name in data.variables and {*data[name].dims} <= {*sizes} and data[name].dtype.kind in "iuf"
    }
    keys = next((keys for keys in (GRID, ("cdp",), POINT) if {*keys} <= {*found}), ())
    if keys != GRID:
        found = {name: values for name, values in found.items() if name not in GRID}
    if (
        not (keys and variable.size)
        or len(np.unique(np.c_[*(found[key] for key in keys)], axis=0)) < found[keys[0]].size
    ):
        raise InputError(
            f"{source}: {variable.name} is on {', '.join(map(str, variable.dims))}. Give it one trace a location, "
            "with the coordinates cdp, or inline and crossline, or x and y."
        )
    labels = found.pop("cdp") if "cdp" in found else np.full(found[keys[0]].size, np.nan)
    return xr.Dataset({name: ("cdp", values) for name, values in found.items()}, {"cdp": labels})


def _netcdf_traces(file: Path, name: str, indices: Integers) -> Floats:
    """Return the traces at rising flat indices, reading only their rows of the grid."""
    with _open_netcdf(file) as data:
        variable = data.variables[name]
        across = [dim for dim in variable.dims if dim != "time"]
        if not across:
            return variable.values[None]
        places = np.unravel_index(indices, [variable.sizes[dim] for dim in across])
        # Slices are far quicker to read than lists of indices, so each run of neighbours is one slice.
        breaks = np.flatnonzero((np.diff(indices) > 1) | (np.diff(places[-1]) != 1)) + 1
        runs = []
        for *row, run in zip(*(np.split(place, breaks) for place in places), strict=True):
            where = dict(
                zip(across, [*(int(one[0]) for one in row), slice(run[0], run[-1] + 1)], strict=True)
            )
            runs.append(variable.isel(where).load().transpose(across[-1], "time").values)
        return np.concatenate(runs)
