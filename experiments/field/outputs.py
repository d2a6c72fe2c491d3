"""Joining the inverted chunks into SEG-Y volumes and `volumes.nc`, one chunk in memory at a time."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.gather import MODES
from ...geodata.netcdf import appending_along, read_dataset, write_netcdf
from ...geodata.segy.volume_writer import volume_writer
from ..console import say
from ..settings.study import Write
from .plan import Plan

_STANDARD = {
    "vp_vs": "VP/VS",
    "zp": "P IMPEDANCE, KG/(M2 S)",
    "zs": "S IMPEDANCE, KG/(M2 S)",
    "rho": "DENSITY, KG/M3",
}
_LAME = {"lambda_rho": "LAMBDA RHO, PA KG/M3", "lambda_mu": "LAMBDA/MU"}
_RESTORED_AT_ONCE = 2000  # CDPs
_NUMBER = re.compile(r"(\d+) of \d+ (gathers|CDPs)|-?\d+(?:\.\d+)?(?:e[+-]\d+)?")


class _Output(NamedTuple):
    """The SEG-Y file `name`.sgy, which holds a chunk's `variable` times `factor`."""

    name: str
    variable: str
    title: str
    factor: int = 1

    def path(self, folder: Path) -> Path:
        return folder / f"{self.name}.sgy"


def chunk_path(folder: Path, number: int) -> Path:
    """Return the file of one chunk's estimate."""
    return folder / "chunks" / f"{number:06}.nc"


def kept_in_order(
    folder: Path, count: int, inverted: Iterable[tuple[int, xr.Dataset]]
) -> Iterator[xr.Dataset]:
    """Keep each numbered chunk in its file as it comes, and yield all `count` in order.

    Those that come early, or that an earlier run left, are read back from their files.
    """
    due = 0
    for number, chunk in chain(inverted, [(count, None)]):
        if chunk is not None:
            write_netcdf(chunk_path(folder, number), chunk)
        while due < count and chunk_path(folder, due).exists():
            yield chunk if due == number and chunk is not None else read_dataset(chunk_path(folder, due))
            due += 1


def join_chunks(plan: Plan, backend: str, folder: Path, chunks: Iterator[xr.Dataset]) -> None:
    """Write the SEG-Y volumes and `volumes.nc`, which gets its name last and so marks the work as done."""
    first, region, seconds, warnings = next(chunks), plan.region, 0.0, []
    gathers = [name for name in first.variables if "_gather_" in str(name)]
    frame = plan.locations.set_coords(list(plan.locations.data_vars))
    if (horizons := region.horizons if plan.horizons is None else plan.horizons) is not None:
        frame["horizon_time"] = horizons.transpose("cdp", "horizon").drop_attrs().assign_attrs(units="s")
    frame = frame.isel(cdp=region.indices).assign_coords(dict(first.drop_vars(gathers).coords.variables))
    outputs = [output for output in _outputs(plan.study.write) if output.variable in first]
    with appending_along(folder / "volumes.nc", frame, "cdp") as append:
        with _volume_writers(plan, backend, folder, outputs, first) as write:
            for chunk in chain([first], chunks):
                append(chunk.drop_vars(gathers))
                write(chunk)
                seconds += chunk.attrs["seconds"]
                warnings += json.loads(chunk.attrs["warnings"])
        frame.attrs = {
            "segy_bytes": json.dumps({one.name: one.path(folder).stat().st_size for one in outputs}),
            "backend": backend,
            "seconds": seconds,
            "warnings": json.dumps(merged_warnings(warnings, region.indices.size)),
            "inverted_times": region.time[region.inverted][[0, -1]],
        }


def restored(plan: Plan, backend: str, folder: Path) -> bool:
    """Return whether a folder holds the finished work, after writing again any SEG-Y that is missing or cut short."""
    if not (path := folder / "volumes.nc").exists():
        return False
    try:
        with xr.open_dataset(path, engine="netcdf4", decode_timedelta=False) as volumes:
            sizes = json.loads(volumes.attrs["segy_bytes"])
            outputs = (one for one in _outputs(plan.study.write) if one.name in sizes)
            lost = [
                o
                for o in outputs
                if not o.path(folder).is_file() or o.path(folder).stat().st_size < sizes[o.name]
            ]
            names = ", ".join(one.path(folder).name for one in lost)
            if any(one.variable not in volumes for one in lost):
                say(
                    f"Missing or cut short in {folder}: {names}. Inverting again, since no copy is kept of gathers."
                )
                return False
            if lost:
                say(f"Missing or cut short in {folder}: {names}. Writing again from volumes.nc.")
                with _volume_writers(plan, backend, folder, lost, volumes) as write:
                    for start in range(0, volumes.sizes["cdp"], _RESTORED_AT_ONCE):
                        write(volumes.isel(cdp=slice(start, start + _RESTORED_AT_ONCE)))
    except (OSError, RuntimeError) as error:
        if isinstance(error, OSError) and (error.errno or 0) > 0:  # netCDF4's own errors are negative
            raise
        say(f"{path} is damaged. Inverting again.")
        return False
    return True


@contextmanager
def _volume_writers(
    plan: Plan, backend: str, folder: Path, outputs: list[_Output], like: xr.Dataset
) -> Iterator[Callable[[xr.Dataset], None]]:
    """Yield a function that appends a chunk to the SEG-Y file of each output."""

    def append(chunk: xr.Dataset) -> None:
        for output, write in writers.items():
            write(chunk[output.variable].values * output.factor)

    with ExitStack() as files:
        writers = {
            o: files.enter_context(_writer(plan, backend, folder, o, like[o.variable])) for o in outputs
        }
        yield append


def _writer(
    plan: Plan, backend: str, folder: Path, output: _Output, like: xr.DataArray
) -> AbstractContextManager[Callable[[Floats], None]]:
    *angles, time = (like[dim].values for dim in like.dims[1:])
    layout = ["ONE TRACE A CDP, IN PP TIME."]
    if angles:
        layout = [
            "ANGLE GATHERS. BYTES 37-40: THE ANGLE, ROUNDED FROM",
            " ".join(f"{a:g}" for a in angles[0]),
        ]
    description = [f"AVOBENCH INVERSION: {output.title}", f"BACKEND: {backend}.", *layout]
    path = output.path(folder)
    return volume_writer(path, plan.sources[0].volume, time, description, plan.region.indices, *angles)


def _outputs(write: Write) -> Iterator[_Output]:
    for name, title in (_STANDARD | (_LAME if write.lame else {})).items():
        yield _Output(name, name, title)
        if write.uncertainty:
            yield _Output(f"{name}_std", f"{name}_std", f"STANDARD DEVIATION OF {title}")
    yield _Output("ps_time", "ps_time", "PS TIME, MS", 1000)
    for mode in MODES:
        for kind, title in (
            ("synthetic", "ZOEPPRITZ PRIMARIES OF THE ANSWER"),
            ("residual", "DATA LESS SYNTHETIC"),
        ):
            yield _Output(f"{mode}_{kind}", f"{mode}_gather_{kind}", f"{mode.upper()} {title}")


def merged_warnings(warnings: Iterable[str], total: int) -> list[str]:
    """Return each kind of the chunks' warnings once, for a survey of `total` gathers.

    Warnings of one kind differ only in their numbers. Counts, written "3 of 16 gathers", are summed, and the
    other numbers are averaged over the counted gathers. Of a kind with no count, the first stands for all.
    """
    kinds: dict[str, list[str]] = defaultdict(list)
    for warning in warnings:
        kinds[_NUMBER.sub("#", warning)].append(warning)
    return [_merged(kind, total) for kind in kinds.values()]


def _merged(warnings: list[str], total: int) -> str:
    rows = [list(_NUMBER.finditer(warning)) for warning in warnings]
    weights = [sum(int(match[1] or 0) for match in row) for row in rows]
    if not any(weights):
        return warnings[0]
    columns = zip(*rows, strict=True)

    def combined(first: re.Match[str]) -> str:
        column = next(columns)
        if first[1]:
            return f"{sum(int(match[1]) for match in column)} of {total} {first[2]}"
        if len({match[0] for match in column}) == 1:
            return first[0]
        return f"{np.average([float(match[0]) for match in column], weights=weights):.3g}"

    return _NUMBER.sub(combined, warnings[0])
