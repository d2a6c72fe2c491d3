"""From the `well` keys to a well and its true earth."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ...geodata.errors import InputError, suggest
from ...geodata.well import Well
from ...geodata.wells.curve_values import note_if_vertical
from ...geodata.wells.downloads import PUBLIC_WELLS, fetch_well
from ...geodata.wells.intervals import check_limits
from ...geodata.wells.well_file import read_well
from ...synth.earth import Earth, cut_well
from ...synth.made_up_wells import MADE_UP_WELLS
from ...synth.well_times import hang_well
from ..settings.catalogue import WELLS
from ..settings.given_wells import GivenWell
from ..settings.study import WellSettings


def check_well(chosen: WellSettings) -> None:
    """Refuse what is wrong with the keys themselves, without reading anything."""
    if chosen.path is None and chosen.name not in WELLS:
        is_file = Path(chosen.name).suffix or "/" in chosen.name
        remedy = f"For a file, write well.path={chosen.name}" if is_file else suggest(chosen.name, WELLS)
        raise InputError(f"well={chosen.name} is no named well. {remedy}")
    check_limits(chosen.top, chosen.base)
    if chosen.top_ps_time_ms is not None and chosen.top_ps_time_ms < (chosen.top_time_ms or 0):
        raise InputError(
            "well.top_ps_time_ms is less than well.top_time_ms, but PS arrives after PP. Correct one."
        )


def load_well(chosen: WellSettings, key: str = "well") -> Well:
    """Return the well as read or generated, over its interval, before any averaging.

    Its notes also say how its deviation survey and checkshot are read. `key` is its section of the settings.
    """
    try:
        check_well(chosen)
        path = Path(chosen.path).expanduser().absolute() if isinstance(chosen.path, str) else None
        status = path.stat() if path and path.is_file() else None
        well = _load_well(chosen, status and (path, status.st_mtime_ns, status.st_size))
    except InputError as error:
        raise error if key == "well" else InputError(f"{key}: {error}") from None
    if chosen.path is not None or chosen.name in PUBLIC_WELLS:
        well = replace(well, notes=note_if_vertical(well.notes, chosen.deviation is None))
    if chosen.deviation is None and chosen.checkshot is None:
        return well
    return replace(well, notes=(*well.notes, *true_earth(well, chosen, key).notes))


def true_earth(well: Well, chosen: WellSettings, key: str = "well") -> Earth:
    """Return a well made vertical, averaged and converted to time as its keys say."""
    pp, ps = (None if ms is None else ms / 1000 for ms in (chosen.top_time_ms, chosen.top_ps_time_ms))
    return hang_well(
        well,
        deviation=chosen.deviation,
        checkshot=chosen.checkshot,
        backus_length=chosen.backus_length,
        top_time=pp,
        top_ps_time=ps,
        key=key,
    )


@lru_cache(maxsize=8)
def _load_well(chosen: WellSettings, _file_state: object) -> Well:
    if isinstance(chosen.path, GivenWell):
        well = _cut(chosen.path.well(), chosen)
    elif chosen.path is not None:
        is_deviated = chosen.deviation is not None
        well = read_well(
            chosen.path, top=chosen.top, base=chosen.base, curves=chosen, is_deviated=is_deviated
        )
    elif chosen.name in PUBLIC_WELLS:
        standard = PUBLIC_WELLS[chosen.name]
        use_top = chosen.top is None and (chosen.base or standard.base) > standard.top
        top = standard.top if use_top else chosen.top
        base = standard.base if chosen.base is None and (top or 0) < standard.base else chosen.base
        unset = {key: curve for key, curve in standard.curves.items() if getattr(chosen, key) is None}
        well = read_well(fetch_well(chosen.name), top=top, base=base, curves=replace(chosen, **unset))
        well = replace(well, notes=(*well.notes, standard.source.credit))
    else:
        well = _cut(MADE_UP_WELLS[chosen.name].well(chosen.name, chosen.seed), chosen)
    if chosen.target is None:
        return well
    top, base = well.logs["depth"].values[[0, -1]]
    if not top <= chosen.target <= base:
        raise InputError(
            f"well.target={chosen.target:g} lies outside the logs: choose from {top:.0f} to {base:.0f} m."
        )
    return replace(well, target=chosen.target)


def _cut(well: Well, chosen: WellSettings) -> Well:
    """Return the chosen interval of a well that has no file."""
    for key in ("depth", "vp", "vs", "rho", "shale"):
        if getattr(chosen, key) is not None:
            raise InputError(
                f"well.{key} names a curve of a file, and {well.name} is not read from one. Unset it, or set well.path."
            )
    return cut_well(well, chosen.top, chosen.base)
