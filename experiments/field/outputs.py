"""Joining the inverted chunks into SEG-Y volumes and `volumes.nc`, one chunk in memory at a time."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from ...geodata.gather import MODES
from ...geodata.netcdf import append_along, read_dataset, read_values
from ...geodata.segy.volume_writer import write_volume
from ..settings.study import Write
from .plan import Plan

_STANDARD = {
    "vp_vs": "VP/VS",
    "zp": "P IMPEDANCE, KG/(M2 S)",
    "zs": "S IMPEDANCE, KG/(M2 S)",
    "rho": "DENSITY, KG/M3",
}
_LAME = {"lambda_rho": "LAMBDA RHO, PA KG/M3", "lambda_mu": "LAMBDA/MU"}
_NUMBER = re.compile(r"(\d+) of \d+ (gathers|CDPs)|-?\d+(?:\.\d+)?(?:e[+-]\d+)?")


class _Output(NamedTuple):
    """The SEG-Y file `name`.sgy, which holds a chunk's `variable` times `factor`."""

    name: str
    variable: str
    title: str
    factor: int = 1


def chunk_path(folder: Path, number: int) -> Path:
    """Return the file of one chunk's estimate."""
    return folder / "chunks" / f"{number:06}.nc"


def join_chunks(plan: Plan, backend: str, folder: Path, count: int) -> None:
    """Write the SEG-Y volumes and then `volumes.nc`, which marks the work as done."""
    paths, region = [chunk_path(folder, number) for number in range(count)], plan.region
    first = read_dataset(paths[0])
    for output in (output for output in _outputs(plan.study.write) if output.variable in first):
        *angles, time = (first[dim].values for dim in first[output.variable].dims[1:])
        layout = ["ONE TRACE A CDP, IN PP TIME."]
        if angles:
            layout = [
                "ANGLE GATHERS. BYTES 37-40: THE ANGLE, ROUNDED FROM",
                " ".join(f"{a:g}" for a in angles[0]),
            ]
        write_volume(
            folder / f"{output.name}.sgy",
            plan.sources[0].volume,
            time,
            (read_values(path, output.variable) * output.factor for path in paths),
            [f"AVOBENCH INVERSION: {output.title}", f"BACKEND: {backend}.", *layout],
            region.indices,
            *angles,
        )

    attributes = []
    for path in paths:
        with xr.open_dataset(path, engine="netcdf4") as chunk:
            attributes.append(chunk.attrs)
    warnings = merged_warnings(
        (one for attrs in attributes for one in json.loads(attrs["warnings"])), region.indices.size
    )
    frame = plan.locations.set_coords(list(plan.locations.data_vars)).assign_attrs(
        backend=backend,
        seconds=sum(attrs["seconds"] for attrs in attributes),
        warnings=json.dumps(warnings),
        inverted_times=region.time[region.inverted][[0, -1]],
    )
    if (horizons := region.horizons if plan.horizons is None else plan.horizons) is not None:
        frame["horizon_time"] = horizons.transpose("cdp", "horizon").drop_attrs().assign_attrs(units="s")
    gathers = [name for name in first.variables if "_gather_" in str(name)]
    chunks = (read_dataset(path).drop_vars(gathers) for path in paths)
    append_along(folder / "volumes.nc", frame.isel(cdp=region.indices), "cdp", chunks)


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
