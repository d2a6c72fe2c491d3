"""NetCDF files that carry a format version."""

import errno
from pathlib import Path

import xarray as xr

from .errors import InputError
from .files import atomic

FORMAT_VERSION = 1


def write_netcdf(path: Path, data: xr.Dataset | xr.DataTree) -> None:
    """Write a dataset, or a tree of them, atomically and stamped with the format version."""
    stamped = data.copy()
    stamped.attrs = {**data.attrs, "format_version": FORMAT_VERSION}
    with atomic(path) as scratch:
        try:
            stamped.to_netcdf(scratch, engine="netcdf4")
        except RuntimeError as error:  # how the NetCDF library reports a full disk
            raise OSError(errno.EIO, f"could not be written, is the disk full? ({error})", path) from error


def read_tree(path: Path) -> xr.DataTree:
    """Read every group of one of our NetCDF files into memory."""
    try:
        with xr.open_datatree(path, engine="netcdf4", decode_timedelta=False) as tree:
            return _checked(path, tree).load()
    except OSError as error:
        raise _unreadable(path, error) from error


def read_dataset(path: Path) -> xr.Dataset:
    """Read the top group of one of our NetCDF files into memory."""
    try:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)
    except OSError as error:
        raise _unreadable(path, error) from error
    _checked(path, xr.DataTree(xr.Dataset(attrs=dataset.attrs)))
    return dataset


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be read ({error.strerror}). Repeat the command that wrote it.")


def _checked(path: Path, tree: xr.DataTree) -> xr.DataTree:
    version = tree.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} was not written by avobench. Open it with xarray instead.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this avobench reads up to {FORMAT_VERSION}. "
            "Upgrade avobench."
        )
    return tree
