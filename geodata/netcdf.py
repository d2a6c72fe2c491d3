"""NetCDF files that carry a format version."""

import errno
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

import numpy as np
import xarray as xr

from .errors import InputError
from .files import atomic
from .long_names import attributes_of, described

FORMAT_VERSION = 1
Data = TypeVar("Data", xr.Dataset, xr.DataTree)


def write_netcdf(path: Path, data: xr.Dataset | xr.DataTree) -> None:
    """Write a dataset, or a tree of them, atomically and stamped with the format version."""
    if isinstance(data, xr.DataTree):
        stamped = xr.DataTree.from_dict(
            {node.path: described(node.to_dataset(inherit=False)) for node in data.subtree}
        )
    else:
        stamped = described(data)
    stamped.attrs = {**data.attrs, "format_version": FORMAT_VERSION}
    with atomic(path) as scratch, _reporting_a_full_disk(path):
        stamped.to_netcdf(scratch, engine="netcdf4")


def write_groups(path: Path, groups: Mapping[str, xr.Dataset]) -> None:
    """Write datasets as the groups of one file, as `write_netcdf` would write their tree. The top one is "/".

    All variables are defined before any is filled, which is four times as fast as xarray's way.
    """
    from netCDF4 import Dataset

    variables = [(name, one) for group in groups.values() for name, one in group.variables.items()]
    if not all(map(_is_plain, variables)):
        write_netcdf(path, xr.DataTree.from_dict(dict(groups)))
        return
    with atomic(path) as scratch, _reporting_a_full_disk(path), Dataset(scratch, "w") as file:
        filling = []
        for where, data in groups.items():
            group = file if where == "/" else file.createGroup(where)
            group.setncatts({**data.attrs, "format_version": FORMAT_VERSION} if where == "/" else data.attrs)
            for dim, size in data.sizes.items():
                group.createDimension(str(dim), size)
            beside = {
                str(name): set(one.dims)
                for name, one in data.coords.variables.items()
                if name not in data.dims
            }
            for name, one in data.variables.items():
                is_text, attributes = one.dtype.kind in "OU", attributes_of(str(name), one)
                stored = group.createVariable(
                    str(name), str if is_text else one.dtype, list(map(str, one.dims)), fill_value=False
                )
                if places := [
                    key for key, dims in beside.items() if name not in data.coords and dims <= set(one.dims)
                ]:
                    attributes["coordinates"] = " ".join(places)
                stored.setncatts(attributes)
                stored.set_auto_maskandscale(False)
                filling.append((stored, one.values.astype(object) if is_text else one.values))
        for stored, values in filling:
            stored[...] = values


def _is_plain(named: tuple[Hashable, xr.Variable]) -> bool:
    """Return whether a variable is stored as it is, with none of xarray's encoding."""
    name, one = named
    is_text = (
        one.dtype.kind in "OU" and one.ndim > 0 and all(isinstance(item, str) for item in one.values.flat)
    )
    is_number = one.dtype.kind in "iuf" and one.dtype != np.float16
    return (
        (is_text or is_number) and one.size > 0 and str(name).isidentifier() and "_FillValue" not in one.attrs
    )


def read_tree(path: Path) -> xr.DataTree:
    """Read every group of one of our NetCDF files into memory."""
    return _read(path, xr.open_datatree)


def read_dataset(path: Path) -> xr.Dataset:
    """Read the top group of one of our NetCDF files into memory."""
    return _read(path, xr.open_dataset)


def _read(path: Path, open_file: Callable[..., Data]) -> Data:
    """Load a file, and check that this version of avobench can read it."""
    try:
        with closing(open_file(path, engine="netcdf4", decode_timedelta=False)) as data:
            data.load()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Repeat the command that wrote it."
        ) from error
    version = data.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} was not written by avobench. Open it with xarray instead.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this avobench reads up to {FORMAT_VERSION}. "
            "Upgrade avobench."
        )
    return data


@contextmanager
def appending_along(path: Path, frame: xr.Dataset, dim: str) -> Iterator[Callable[[xr.Dataset], None]]:
    """Write `frame`, and yield a function that adds consecutive chunks along `dim` to the file.

    Every variable of a chunk has `dim` first. The file takes the attributes that `frame` has at the end, and
    only then gets its name.
    """
    from netCDF4 import Dataset

    done = 0
    places = " ".join(str(name) for name, one in frame.coords.items() if one.dims == (dim,) and name != dim)
    placed = {"coordinates": places} if places else {}

    def append(chunk: xr.Dataset) -> None:
        nonlocal done
        with _reporting_a_full_disk(path):
            for name, variable in chunk.data_vars.variables.items():
                if not done:
                    for own in (own for own in variable.dims if own not in file.dimensions):
                        file.createDimension(str(own), variable.sizes[own])
                    stored = file.createVariable(
                        str(name), variable.dtype, list(map(str, variable.dims)), fill_value=False
                    )
                    stored.setncatts(attributes_of(str(name), variable) | placed)
                file[str(name)][done : done + chunk.sizes[dim]] = variable.values
        done += chunk.sizes[dim]

    with atomic(path) as scratch:
        write_netcdf(scratch, frame)
        file = Dataset(scratch, "a")
        try:
            yield append
            file.setncatts(frame.attrs)
        finally:
            with _reporting_a_full_disk(path):
                file.close()


@contextmanager
def _reporting_a_full_disk(path: Path) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:  # netCDF4 reports a full disk only as a RuntimeError
        raise OSError(errno.EIO, f"could not be written, is the disk full? ({error})", str(path)) from error
