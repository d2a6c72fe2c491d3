"""The chunks' files, and the volumes into which they are joined."""

import json
from pathlib import Path

import xarray as xr

from ...geodata.netcdf import append_along, read_dataset, read_values
from ...geodata.segy.volume_writer import write_volume
from .plan import Plan

VOLUMES = {
    "vp_vs": "VP/VS",
    "zp": "P IMPEDANCE, KG/(M2 S)",
    "zs": "S IMPEDANCE, KG/(M2 S)",
    "rho": "DENSITY, KG/M3",
}


def chunk_path(folder: Path, number: int) -> Path:
    """Return the file of one chunk's estimate."""
    return folder / "chunks" / f"{number:06}.nc"


def join_chunks(plan: Plan, name: str, folder: Path, count: int) -> None:
    """Write the SEG-Y volumes and then `volumes.nc`, holding one chunk at a time."""
    paths = [chunk_path(folder, number) for number in range(count)]
    attributes = []
    for path in paths:
        with xr.open_dataset(path, engine="netcdf4") as chunk:
            attributes.append(chunk.attrs)
    with xr.open_dataset(paths[0], engine="netcdf4") as first:
        present = [key for key in VOLUMES if key in first]

    for key in present:
        description = [
            f"AVOBENCH INVERSION: {VOLUMES[key]}",
            f"BACKEND: {name}. ONE TRACE A CDP, IN PP TIME.",
        ]
        values = (read_values(path, key) for path in paths)
        write_volume(folder / f"{key}.sgy", plan.sources[0].volume, plan.time, values, description)
    warnings = [warning for attrs in attributes for warning in json.loads(attrs["warnings"])]
    more = (
        [f"{len(warnings) - 1} more warnings came from other chunks of CDPs."]
        if len(set(warnings)) > 1
        else []
    )
    for mode in ("pp", "ps"):
        if empty := sum(attrs[f"{mode}_empty"] for attrs in attributes):
            more.append(
                f"{empty} of {plan.locations.sizes['cdp']} CDPs have no live {mode.upper()} sample. "
                "Their answer rests on the other mode, or is the background."
            )
    attrs = {
        "backend": name,
        "seconds": sum(a["seconds"] for a in attributes),
        "warnings": json.dumps(warnings[:1] + more),
    }
    locations = plan.locations.set_coords(list(plan.locations.data_vars)).assign_attrs(attrs)
    append_along(folder / "volumes.nc", locations, "cdp", map(read_dataset, paths))
