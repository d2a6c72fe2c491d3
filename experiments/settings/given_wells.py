"""Wells that are given as Python objects, in a form that settings can hold and a folder can keep.

The `well` keys apply to such a well, except those that say how to read a file. Swept wells are labelled by their
names, which must differ. The output folder keeps each as `given_wells/CHECKSUM.json`, which never moves to
`previous/`.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import TypeVar

import xarray as xr

from ...geodata.errors import InputError
from ...geodata.netcdf import FORMAT_VERSION
from ...geodata.well import Layer, Well
from .dotted_keys import map_leaves, plain, values_of

T = TypeVar("T")
_STORED = re.compile(r"given_wells[/\\][0-9a-f]{16}\.json$")


class GivenWell(bytes):
    """A `Well` as JSON. Unlike a `Well`, it is immutable, and is hashed and compared by its contents.

    Its `str` is the well's name, which labels it in a sweep.
    """

    @classmethod
    def of(cls, well: Well) -> "GivenWell":
        """Return a copy of a well, exact to the last digit."""
        logs = {"logs": well.logs.to_dict(), "overburden": well.overburden and well.overburden.to_dict()}
        logs |= {} if well.facies is None else {"facies": well.facies.to_dict()}
        released = {k: v for k, v in values_of(well).items() if k != "facies" and (k != "layers" or v)}
        stored = {
            "format_version": FORMAT_VERSION,
            "well": released | logs,
        }
        return cls(json.dumps(stored, default=plain).encode())

    @property
    def file(self) -> Path:
        """Its place in an output folder. The name is a checksum, so a changed well changes the record."""
        return Path("given_wells", f"{hashlib.sha256(self).hexdigest()[:16]}.json")

    def well(self) -> Well:
        """Return the well again."""
        fields = json.loads(self)["well"]
        logs = {key: xr.Dataset.from_dict(fields[key]) for key in ("logs", "overburden") if fields[key]}
        logs |= {"facies": xr.DataArray.from_dict(fields["facies"])} if "facies" in fields else {}
        layers = tuple(Layer(*row) for row in fields.get("layers", ()))
        return Well(**fields | logs | {"notes": tuple(fields["notes"]), "layers": layers})

    def __str__(self) -> str:
        return json.loads(self)["well"]["name"]

    def __repr__(self) -> str:
        return f"<Well {str(self)!r}>"


def with_given_wells(nested: T, folder: Path | None = None) -> T:
    """Return nested settings with a `GivenWell` for each `Well`, and for each path of a stored one.

    A stored well is looked for in `folder` first, since that may have moved since its record was written.
    """

    def converted(value: object) -> object:
        if not isinstance(value, str) or not (stored := _STORED.search(value)):
            return GivenWell.of(value) if isinstance(value, Well) else value
        path = folder / stored[0] if folder and (folder / stored[0]).is_file() else Path(value).expanduser()
        if not path.is_file() or (given := GivenWell(path.read_bytes())).file.name != path.name:
            raise InputError(f"The stored well {path} is missing or altered. Give the Well again.")
        return given

    return map_leaves(converted, nested)
