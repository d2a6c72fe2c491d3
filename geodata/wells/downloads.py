"""The suite: public wells that are fetched on first use, checked against their checksums, and kept."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, cast
from urllib.parse import quote, urlsplit

from ..errors import InputError, suggest

if TYPE_CHECKING:
    from pooch.typing import Downloader

_GITHUB = "https://raw.githubusercontent.com"
_TIMEOUT = 10
_PAUSE = 60  # s for which a server that timed out is left alone, so that a sweep waits only once
_timed_out: dict[str, float] = {}


@dataclass(frozen=True)
class Source:
    """The address of a folder of logs, at a fixed commit, and their credit and licence."""

    url: str
    credit: str


@dataclass(frozen=True)
class PublicWell:
    """A well's file at its source, its standard interval in m of measured depth, and the curves to read."""

    source: Source
    file_name: str
    top: float
    base: float
    sha256: str
    curves: Mapping[str, str] = field(default_factory=dict)


_FORCE = Source(
    f"{_GITHUB}/bolgebrygg/Force-2020-Machine-Learning-competition/"
    "c8d01ee92c1c8e1ecba36f96cca6ea7b689338a1/lithology_competition/data/las_files_Lithostrat_data",
    'FORCE logs: reported to be under NLOD 2.0, and their labels under CC BY 4.0. "Lithofacies data was '
    'provided by the FORCE Machine Learning competition with well logs and seismic 2020"; Bormann, Aursand, '
    "Dilib, Dischington and Manral (2020), doi:10.5281/zenodo.4351156.",
)
_POSEIDON = Source(
    f"{_GITHUB}/WesleyTheGeolien/t20-Dash_Well_Viz/1e03b541a54d4cfdb47d80c1ef1506579944f354/Data",
    "Poseidon logs: ConocoPhillips, Geoscience Australia and Occam Technology, under CC BY 4.0.",
)
_VOLVE_CREDIT = "Volve logs: Equinor and the Volve partners, under the Equinor Open Data Licence."
_VOLVE_A = Source(
    f"{_GITHUB}/andymcdgeo/Petrophysics-Python-Series/b6bcfb17f026e8b612cf64ed24d408bb69290d4e/Data",
    _VOLVE_CREDIT,
)
_VOLVE_B = Source(
    f"{_GITHUB}/Philliec459/Open-Source-Petrophysics/647c33995e4cf54ff7d8e58cc628c9a11e37647a/"
    "Bakken_Merged_las_sent_to_GitHub/petro_suite_merge_Geolog3_Statoil-Github/PetroSuite_Projects/Statoil/data",
    _VOLVE_CREDIT,
)

PUBLIC_WELLS = {
    "force_31_3-4": PublicWell(
        _FORCE, "31_3-4.las", 1293, 1800, "bd164fce6ed741be23dd6113454e78cabc3935cfcbbdda84627dba8188342861"
    ),
    "force_25_11-24": PublicWell(
        _FORCE, "25_11-24.las", 1108, 1560, "390359af128e3876c559ff85e8ae72c8df80f126fb94d844db4df93a1fd1a61a"
    ),
    "force_16_5-3": PublicWell(
        _FORCE, "16_5-3.las", 1512, 1968, "277a8e62661c95abc0ef4b5ca1718fe20097830654dc77a898ae253992dbab9f"
    ),
    "force_16_2-11A": PublicWell(
        _FORCE,
        "16_2-11 A.las",
        1756,
        2067,
        "90cc63cd0af062c0aa38ae4c469b450cc6942a26ea607d7ef21f267f5659e026",
    ),
    "force_16_2-16": PublicWell(
        _FORCE, "16_2-16.las", 1875, 2193, "41c7c8814e79b281d2d3b451104d6fa22eb4ac99e192010cfd3e8a53ab1ded70"
    ),
    "kronos_1": PublicWell(
        _POSEIDON,
        "Kronos1Decim.LAS",
        4778,
        5307,
        "701c487b1475fa6f3a7b153bcb609c21deeee4b6cbd40f1793b8107a1eef388a",
    ),
    "pharos_1": PublicWell(
        _POSEIDON,
        "Pharos1Decim.LAS",
        4471,
        4920,
        "10ea47c0b89d95f56dc2689df0e360a389dd3c062061f2e82573c2e32cb79f3c",
    ),
    "poseidon_1": PublicWell(
        _POSEIDON,
        "Poseidon1Decim.LAS",
        4568,
        4974,
        "2af1bb6d5d5275e3f7cac904e91e1b4cbe8b27d2759038524c9c74b3258c5c21",
    ),
    "poseidon_2": PublicWell(
        _POSEIDON,
        "Poseidon2Decim.LAS",
        4706,
        5297,
        "b484674937f0622dc09cbd43c26225166f8195532590edd9488871140888588b",
    ),
    "poseidon_north_1": PublicWell(
        _POSEIDON,
        "PoseidonNorth1Decim.LAS",
        3805,
        4504,
        "b3b81d55a5d61c2de7f6ce82c864b6dbb5157e6062ed4a693eff70c41d0060fd",
    ),
    "volve_19A": PublicWell(
        _VOLVE_A,
        "15_9-19.csv",
        3500,
        4095,
        "6ad8168487439c8581be03eacd7fe4e68879d3c08965512b2feb0050f7e1b33f",
    ),
    "volve_19BT2": PublicWell(
        _VOLVE_B,
        "15-9-19-BT2.las",
        3171,
        3869,
        "7231245de7a7351e4cb74b45184d129ee8b2a64c6359d86538d19b901679104a",
        {"vp": "DT", "vs": "DTS", "rho": "RHOB"},
    ),
}
CREDITS = {well.source.credit for well in PUBLIC_WELLS.values()}


def fetch_well(name: str) -> Path:
    """Return the file of a suite well, downloading it unless the cache holds a copy with the right checksum.

    The environment variables AVOBENCH_CACHE and AVOBENCH_WELL_URL replace the cache folder and the source.
    """
    if name not in PUBLIC_WELLS:
        raise InputError(f"well={name} is not in the suite. {suggest(name, PUBLIC_WELLS)}")
    import pooch

    well = PUBLIC_WELLS[name]
    folder = Path(os.environ.get("AVOBENCH_CACHE") or pooch.os_cache("avobench")).expanduser().absolute()
    path = folder / f"{name}{Path(well.file_name).suffix.lower()}"
    url = f"{(os.environ.get('AVOBENCH_WELL_URL') or well.source.url).rstrip('/')}/{quote(well.file_name)}"
    # A copy put there by hand may have kept the name that it has at the source.
    copies = dict.fromkeys([path, folder / f"{name}.las", folder / well.file_name])
    try:
        for copy in copies:
            if copy.is_file() and pooch.file_hash(str(copy)) == well.sha256:
                return copy
        _download(url, well.sha256, path)
    except (OSError, ValueError) as error:
        damaged = "the copy in the cache fails its checksum, and " * any(map(Path.is_file, copies))
        raise InputError(f"well={name}: {damaged}{_cause(error)}. Get {url} and save it as {path}") from error
    return path


def _download(url: str, sha256: str, path: Path) -> None:
    import pooch

    server, start = urlsplit(url).netloc, time.monotonic()
    if server in _timed_out and start < _timed_out[server] + _PAUSE:
        raise TimeoutError
    pooch.get_logger().setLevel("WARNING")
    # pooch's own downloader does not match the protocol that pooch declares for it.
    downloader = cast("Downloader", pooch.HTTPDownloader(timeout=_TIMEOUT))
    try:
        pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=downloader)
    except OSError:
        if time.monotonic() - start >= _TIMEOUT:
            _timed_out[server] = time.monotonic()
        raise


def _cause(error: OSError | ValueError) -> str:
    if not isinstance(error, OSError):
        return "the download fails its checksum"
    if error.filename:
        return f"the cache cannot be written ({error.strerror}; AVOBENCH_CACHE moves it)"
    status = getattr(getattr(error, "response", None), "status_code", None)
    return f"the server answered {status}" if status else "the server cannot be reached"
