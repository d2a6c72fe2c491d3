"""Joining the inverted chunks into SEG-Y volumes and `volumes.nc`, one chunk in memory at a time.

A backend's further variables go to `volumes.nc`, or a warning says why they cannot: for text, for more than 16
volumes' worth, or for a shape that differs between chunks. A volume gets its final name only when it is whole, and
the same command writes it again if it is later deleted or cut short.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from ...analysis.facies import PROBABILITY
from ...geodata.arrays import Floats
from ...geodata.gather import MODES
from ...geodata.netcdf import appending_along, read_dataset, write_netcdf
from ...geodata.segy.volume_writer import volume_writer
from ...inversion.batches.cautions import flag_warnings
from ..console import say
from ..settings.processing_keys import Write
from .plan import Plan

_STANDARD = {
    "vp_vs": "VP/VS",
    "zp": "P IMPEDANCE, KG/(M2 S)",
    "zs": "S IMPEDANCE, KG/(M2 S)",
    "rho": "DENSITY, KG/M3",
}
_LAME = {"lambda_rho": "LAMBDA RHO, PA KG/M3", "lambda_mu": "LAMBDA/MU"}
_RESTORED_AT_ONCE = 2000  # CDPs
_GATHERS = r"p[ps]_gather_(synthetic|residual|angle|time)"
_MOST_ALIKE = 5


class _Output(NamedTuple):
    """The SEG-Y file `name`.sgy, which holds a chunk's `variable` times `factor`, or one `part` of its second axis."""

    name: str
    variable: str
    title: str
    factor: int = 1
    part: int | None = None

    def within(self, chunk: xr.Dataset) -> xr.DataArray:
        return chunk[self.variable] if self.part is None else chunk[self.variable][:, self.part]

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
    first, region, seconds, warnings = next(chunks), plan.region, 0.0, {}
    gathers = [name for name in first.variables if re.fullmatch(_GATHERS, str(name))]
    numbers: dict[Hashable, list[Floats]] = {name: [] for name, one in first.items() if one.dims == ("cdp",)}
    frame = plan.locations.set_coords(list(plan.locations.data_vars))
    if (horizons := region.horizons if plan.horizons is None else plan.horizons) is not None:
        frame["horizon_time"] = horizons.transpose("cdp", "horizon").drop_attrs().assign_attrs(units="s")
    frame = frame.isel(cdp=region.indices).assign_coords(dict(first.drop_vars(gathers).coords.variables))
    outputs = [output for output in _outputs(plan.study.write, first) if output.variable in first]
    with appending_along(folder / "volumes.nc", frame, "cdp") as append:
        with _volume_writers(plan, backend, folder, outputs, first) as write:
            for chunk in chain([first], chunks):
                alike, odd = _like(first, chunk)
                append(alike.drop_vars(gathers))
                write(alike)
                seconds += chunk.attrs["seconds"]
                warnings |= dict.fromkeys([*json.loads(chunk.attrs["warnings"]), *odd])
                for name, parts in numbers.items():
                    parts.append(alike.variables[name].values)
        flagged = xr.Dataset({name: ("cdp", np.concatenate(parts)) for name, parts in numbers.items()})
        frame.attrs = {
            "segy_bytes": json.dumps({one.name: one.path(folder).stat().st_size for one in outputs}),
            "backend": backend,
            "seconds": seconds,
            "warnings": json.dumps([*distinct_warnings(warnings), *flag_warnings(flagged)]),
            "inverted_times": region.time[region.inverted][[0, -1]],
        }


def restored(plan: Plan, backend: str, folder: Path) -> bool:
    """Return whether a folder holds the finished work, after writing again any SEG-Y that is missing or cut short."""
    if not (path := folder / "volumes.nc").exists():
        return False
    try:
        with xr.open_dataset(path, engine="netcdf4", decode_timedelta=False) as volumes:
            sizes = json.loads(volumes.attrs["segy_bytes"])
            outputs = (one for one in _outputs(plan.study.write, volumes) if one.name in sizes)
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
            write(output.within(chunk).values * output.factor)

    with ExitStack() as files:
        writers = {o: files.enter_context(_writer(plan, backend, folder, o, o.within(like))) for o in outputs}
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


def _outputs(write: Write, like: xr.Dataset) -> Iterator[_Output]:
    for name, title in (_STANDARD | (_LAME if write.lame else {})).items():
        yield _Output(name, name, title)
        if write.uncertainty:
            yield _Output(f"{name}_std", f"{name}_std", f"STANDARD DEVIATION OF {title}")
        for number in range(write.samples):
            yield _Output(
                f"samples/{name}_{number}", f"{name}_sample", f"SAMPLE {number} OF {title}", 1, number
            )
    names: list[str] = like["facies"].values.tolist() if PROBABILITY in like else []
    for number, name in enumerate(names):
        plain = re.sub(r"\W+", "_", name, flags=re.ASCII)[:40]
        yield _Output(f"facies/{number}_{plain}", PROBABILITY, f"PROBABILITY OF {plain.upper()}", 1, number)
    yield _Output("ps_time", "ps_time", "PS TIME, MS", 1000)
    for mode in MODES:
        for kind, title in (
            ("synthetic", "ZOEPPRITZ PRIMARIES OF THE ANSWER"),
            ("residual", "DATA LESS SYNTHETIC"),
        ):
            yield _Output(f"{mode}_{kind}", f"{mode}_gather_{kind}", f"{mode.upper()} {title}")


def _like(first: xr.Dataset, chunk: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """Return a chunk with the first one's variables and shapes, and a warning for each that it had otherwise."""

    def shapes(one: xr.Dataset) -> dict[Hashable, object]:
        return {key: (values.dims, values.shape[1:]) for key, values in one.data_vars.variables.items()}

    wanted, held = shapes(first), shapes(chunk)
    if not (odd := [key for key in wanted | held if wanted.get(key) != held.get(key)]):
        return chunk, []
    count = chunk.sizes["cdp"]
    blanks = {
        key: (first[key].dims, np.full((count, *first[key].shape[1:]), np.nan, np.float32))
        for key in odd
        if key in wanted
    }
    kept = {key: values for key, values in chunk.data_vars.variables.items() if key not in odd}
    return xr.Dataset(kept | blanks), [
        f"The backend's {key} is not written for every CDP, since it is missing or has another shape in some chunks."
        for key in odd
    ]


def distinct_warnings(warnings: Iterable[str]) -> list[str]:
    """Return each warning once. Of many that differ only in their numbers, the first few stand for the rest."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for warning in dict.fromkeys(warnings):
        kinds[re.sub(r"[-\d.]+", "", warning)].append(warning)
    for kind in (kind for kind in kinds.values() if len(kind) > _MOST_ALIKE):
        kind[_MOST_ALIKE - 1 :] = [f"{kind[_MOST_ALIKE - 1]} (and {len(kind) - _MOST_ALIKE} more like this)"]
    return list(chain.from_iterable(kinds.values()))
