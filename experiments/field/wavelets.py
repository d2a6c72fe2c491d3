"""The wavelets that the keys give to a volume's angles, and the files of those that a tie finds."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

import numpy as np

from ...geodata.arrays import Floats, Integers
from ...geodata.errors import InputError
from ...geodata.files import atomic
from ...geodata.gather import Mode
from ...geodata.wavelet import Wavelet
from ...inversion.well_tie.angle_ranges import distances_to, even_ranges
from ...inversion.well_tie.tie import Tie
from ...inversion.well_tie.well_traces import Wavelets
from ..preparing.wavelets import STANDARD_FREQUENCIES, wavelet_from_file, wavelet_of
from ..settings.dotted_keys import as_typed
from .sources import Source

_NARROWEST_RANGE = 0.1  # degrees: the key refuses a range whose ends are equal


def given_wavelets(
    source: Source, angles: Floats, live: Floats
) -> tuple[Wavelets | None, list[str], list[str]]:
    """Return one wavelet, one for each angle, or None if they are to be estimated; with notes and warnings.

    `live` holds those of the angles that have traces.
    """
    study, mode = source.study, source.mode
    chosen = study.mode(mode).wavelet
    if chosen == "estimate":
        return None, [], []
    if chosen in STANDARD_FREQUENCIES:
        return wavelet_of(study, mode, source.step()), [], []
    paths = chosen if isinstance(chosen, tuple) else (chosen,)
    read = {path: wavelet_from_file(study, mode, path, source.step()) for path in paths}
    warnings = [warning for _, some in read.values() for warning in some]
    if len(paths) == 1:
        return read[paths[0]][0], [], warnings
    numbers = _wavelet_numbers(source, len(paths), angles, live)
    served = [(path, angles[(numbers == n) & np.isin(angles, live)]) for n, path in enumerate(paths)]
    uses = ", ".join(f"{path} serves {_in_words(own)}" for path, own in served)
    return tuple(read[paths[number]][0] for number in numbers), [f"{mode}.wavelet: {uses}."], warnings


def _in_words(angles: Floats) -> str:
    return " to ".join(f"{angle:g}°" for angle in np.unique(angles[[0, -1]])) if angles.size else "no angle"


def _wavelet_numbers(source: Source, count: int, angles: Floats, live: Floats) -> Integers:
    """Return each angle's place in a list of wavelets: by stack, by the user's ranges, or in even shares."""
    key, given, listed = (
        f"{source.mode}.wavelet lists {count}",
        source.study.tie.angle_ranges,
        source.listed_angles(),
    )
    # PS has no reflection at 0°, so a tie leaves that angle out of its ranges.
    live = live[live > 0] if source.mode == "ps" and live.size > count else live
    if listed is not None and listed.size == count:
        ranges = np.c_[listed, listed]
    elif given is not None and len(given) == count:
        ranges = np.array(given)
    elif given is not None:
        raise InputError(f"{key} wavelets, and tie.angle_ranges {len(given)} ranges. Give one for each.")
    elif len(source.volume.files) > 1 or count > live.size:
        raise InputError(
            f"{key} wavelets for the {live.size} angles of {source.mode}.path. Give one for each, in the same "
            "order, or say which angles each serves in tie.angle_ranges."
        )
    else:
        ranges = even_ranges(live, count)
    return distances_to(ranges, angles).argmin(axis=0)


def write_wavelets(folder: Path, sources: list[Source], ties: Mapping[Mode, Tie]) -> str:
    """Write `wavelets/pp_1.txt` and so on, and return the keys that read them back.

    Several wavelets go from near to far or, for partial stacks, one to a file in the order of the files.
    """
    unlisted = [ties[source.mode] for source in sources if source.listed_angles() is None]
    ranges, keys = _shared_ranges([tie for tie in unlisted if len(set(tie.wavelets)) > 1]), []
    for source in sources:
        mode, tie, listed = source.mode, ties[source.mode], source.listed_angles()
        in_key = wavelets = list(dict.fromkeys(tie.wavelets))
        if len(wavelets) > 1:
            angles = [first for first, _ in ranges] if listed is None else listed
            in_key = [_wavelet_at(tie, angle) for angle in angles]
            wavelets = in_key if listed is not None and len(source.volume.files) > 1 else wavelets
        names = [f"wavelets/{mode}_{number + 1}.txt" for number in range(len(wavelets))]
        for name, wavelet in zip(names, wavelets, strict=True):
            with atomic(folder / name) as scratch:
                samples = np.c_[wavelet.time, wavelet.amplitude]
                np.savetxt(scratch, samples, "%.9g", "\t", header="time (s)\tamplitude", comments="")
        keys.append(f"{mode}.wavelet={as_typed([names[wavelets.index(one)] for one in in_key])}")
        if source.study.mode(mode).phase_deg:
            keys.append(f"{mode}.phase_deg=0")  # the files need no further rotation
    return " ".join([*keys, f"tie.angle_ranges={as_typed(ranges)}"] if ranges else keys)


def _wavelet_at(tie: Tie, angle: float) -> Wavelet:
    return tie.wavelets[int(np.abs(tie.angles - angle).argmin())]


def _shared_ranges(ties: list[Tie]) -> list[tuple[float, float]]:
    """Return the ranges of angles within which no tie's wavelet changes, since one key serves both modes."""
    angles = sorted({float(angle) for tie in ties for angle in tie.angles})
    runs = [list(run) for _, run in groupby(angles, lambda angle: [_wavelet_at(tie, angle) for tie in ties])]
    return [(run[0], max(run[-1], run[0] + _NARROWEST_RANGE)) for run in runs]
