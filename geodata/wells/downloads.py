"""Public wells that are fetched on first use, checked against their checksums, and kept."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ..errors import InputError, suggest

if TYPE_CHECKING:
    from pooch.typing import Downloader

_BASE_URL = (
    "https://raw.githubusercontent.com/bolgebrygg/Force-2020-Machine-Learning-competition/"
    "c8d01ee92c1c8e1ecba36f96cca6ea7b689338a1/lithology_competition/data/las_files_Lithostrat_data/"
)
_TIMEOUT = 10


@dataclass(frozen=True)
class PublicWell:
    """A well's file at its source, and its standard interval in m of measured depth."""

    file_name: str
    sha256: str
    top: float
    base: float


FORCE_WELLS = {
    "force_31_3-4": PublicWell(
        "31_3-4.las", "bd164fce6ed741be23dd6113454e78cabc3935cfcbbdda84627dba8188342861", 1293.0, 1800.0
    ),
    "force_25_11-24": PublicWell(
        "25_11-24.las", "390359af128e3876c559ff85e8ae72c8df80f126fb94d844db4df93a1fd1a61a", 1108.0, 1560.0
    ),
    "force_16_5-3": PublicWell(
        "16_5-3.las", "277a8e62661c95abc0ef4b5ca1718fe20097830654dc77a898ae253992dbab9f", 1512.0, 1968.0
    ),
}


def fetch_well(name: str) -> Path:
    """Return the file of a FORCE well, downloading it unless the cache holds a copy with the right checksum.

    The environment variables AVOBENCH_CACHE and AVOBENCH_WELL_URL replace the cache folder and the source.
    """
    if name not in FORCE_WELLS:
        raise InputError(f"well={name} is no FORCE well. {suggest(name, FORCE_WELLS)}")
    import pooch

    well = FORCE_WELLS[name]
    folder = Path(os.environ.get("AVOBENCH_CACHE") or pooch.os_cache("avobench")).expanduser().absolute()
    path = folder / f"{name}.las"
    url = f"{(os.environ.get('AVOBENCH_WELL_URL') or _BASE_URL).rstrip('/')}/{well.file_name}"
    pooch.get_logger().setLevel("WARNING")
    try:
        # A copy put there by hand may have kept the name that it has at the source.
        for copy in (path, folder / well.file_name):
            if copy.is_file() and pooch.file_hash(str(copy)) == well.sha256:
                return copy
        # pooch's own downloader does not match the protocol that pooch declares for it.
        downloader = cast("Downloader", pooch.HTTPDownloader(timeout=_TIMEOUT))
        pooch.retrieve(url, f"sha256:{well.sha256}", path.name, folder, downloader=downloader)
    except (OSError, ValueError) as error:
        damaged = "the copy in the cache fails its checksum, and " if path.is_file() else ""
        raise InputError(f"well={name}: {damaged}{_cause(error)}. Get {url} and save it as {path}") from error
    return path


def _cause(error: OSError | ValueError) -> str:
    if not isinstance(error, OSError):
        return "the download fails its checksum"
    if error.filename:
        return f"the cache cannot be written ({error.strerror}; AVOBENCH_CACHE moves it)"
    status = getattr(getattr(error, "response", None), "status_code", None)
    return f"the server answered {status}" if status else "the server cannot be reached"
