"""From the `well` keys to a well and its true earth."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import xarray as xr

from ...geodata.errors import InputError, suggest
from ...geodata.layers import LAYER_KEYS, make_layers
from ...geodata.well import Well
from ...geodata.wells.curve_values import note_if_vertical
from ...geodata.wells.downloads import PUBLIC_WELLS, fetch_well
from ...geodata.wells.intervals import check_limits, cut_well
from ...geodata.wells.well_file import read_well
from ...synth.earth import Earth
from ...synth.made_up_wells import AVO_CLASSES, MADE_UP_WELLS, class_well
from ...synth.pseudo_wells import pseudo_well
from ...synth.well_times import hang_well
from ..settings.catalogue import WELLS
from ..settings.data_keys import WellSettings
from ..settings.given_wells import GivenWell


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
        well = _load_well(chosen, _file_state(chosen))
    except InputError as error:
        raise error if key == "well" else InputError(f"{key}: {error}") from None
    well = well if chosen.pseudo is None else pseudo_well(well, chosen.pseudo)
    if well.layers:
        well = replace(well, notes=(*well.notes, *map(str, well.layers)))
    elif chosen.path is not None or chosen.name in PUBLIC_WELLS:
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


def unbroken_logs(chosen: WellSettings) -> xr.Dataset:
    """Return the averaged logs of the well's interval, and of all that runs on from it unbroken, on vertical depth."""
    return _unbroken_logs(chosen, _file_state(chosen))


@lru_cache(maxsize=16)
def _unbroken_logs(chosen: WellSettings, file_state: object) -> xr.Dataset:
    interval = _load_well(chosen, file_state)
    top, base = interval.logs["depth"].values[[0, -1]].tolist()
    untimed = replace(chosen, checkshot=None, top_time_ms=None, top_ps_time_ms=None)
    for limits in ((None, base), (top, None)):
        # A side that cannot be used, as where the well turns level or a shale curve ends, is left to seeded rock.
        with suppress(InputError):
            side = _read(chosen, *limits).logs
            logs = xr.concat([interval.logs, side], "depth").drop_duplicates("depth").sortby("depth")
            true_earth(longer := replace(interval, logs=logs), untimed)
            interval = longer
    return true_earth(interval, untimed).logs


def _file_state(chosen: WellSettings) -> object:
    """Return what changes when a well's file does, for the caches."""
    path = Path(chosen.path).expanduser().absolute() if isinstance(chosen.path, str) else None
    status = path.stat() if path and path.is_file() else None
    return status and (path, status.st_mtime_ns, status.st_size)


def _read(chosen: WellSettings, top: float | None, base: float | None) -> Well:
    """Return the well between two depths. Without one, it runs to the end of its unbroken logs."""
    if chosen.layers:
        return cut_well(_with_layers(chosen), top, base)
    if isinstance(chosen.path, GivenWell):
        return _cut(chosen.path.well(), chosen, top, base)
    if chosen.path is not None:
        return read_well(chosen.path, top=top, base=base, curves=chosen, is_deviated=bool(chosen.deviation))
    if chosen.name in AVO_CLASSES:
        return _cut(class_well(chosen.name), chosen, top, base)
    if chosen.name not in PUBLIC_WELLS:
        return _cut(MADE_UP_WELLS[chosen.name].well(chosen.name, chosen.seed), chosen, top, base)
    path, curves = public_file(chosen)
    well = read_well(path, top=top, base=base, curves=curves)
    return replace(well, notes=(*well.notes, PUBLIC_WELLS[chosen.name].source.credit))


def public_file(chosen: WellSettings) -> tuple[Path, WellSettings]:
    """Return a public well's file, and the keys with its standard curves wherever they name none."""
    standard = PUBLIC_WELLS[chosen.name].curves
    unset = {key: curve for key, curve in standard.items() if getattr(chosen, key) is None}
    return fetch_well(chosen.name), replace(chosen, **unset)


def _with_layers(chosen: WellSettings) -> Well:
    """Return the layers that the keys give, or the chosen layered model as they change it."""
    is_own = chosen.path is None and chosen.name == WellSettings().name
    model = None if is_own else _read(replace(chosen, layers=()), None, None)
    if model is not None and not model.layers:
        raise InputError(
            f"well.layers cannot change {model.name}, which is a log. Give the layers without a well."
        )
    rows: dict[str, dict[str, float]] = {
        one.name: dict(zip(LAYER_KEYS, one.row, strict=True)) for one in (model.layers if model else ())
    }
    known = list(rows)
    for layer in chosen.layers:
        given = {key: value for key in LAYER_KEYS if (value := getattr(layer, key)) is not None}
        rows[layer.name] = rows.get(layer.name, {}) | given
        if missing := [key for key in LAYER_KEYS if key not in rows[layer.name]]:
            hint = f" The model's layers are {', '.join(known)}." if known else ""
            raise InputError(
                f"well.layers.{layer.name} lacks {', '.join(missing)}. A new layer needs all four.{hint}"
            )
    try:
        ordered = {name: [row[key] for key in LAYER_KEYS] for name, row in rows.items()}
        well = make_layers(ordered, top=model.layers[0].top if model else 0)
    except InputError as error:
        raise InputError(f"well.layers: {error}") from None
    return replace(well, name=model.name, notes=model.notes) if model else well


@lru_cache(maxsize=16)
def _load_well(chosen: WellSettings, _file_state: object) -> Well:
    top, base = chosen.top, chosen.base
    if chosen.path is None and (standard := PUBLIC_WELLS.get(chosen.name)):
        top = standard.top if top is None and (base or standard.base) > standard.top else top
        base = standard.base if base is None and (top or 0) < standard.base else base
    well = _read(chosen, top, base)
    if chosen.target is None:
        return well
    top, base = well.logs["depth"].values[[0, -1]]
    if not top <= chosen.target <= base:
        raise InputError(
            f"well.target={chosen.target:g} lies outside the logs: choose from {top:.0f} to {base:.0f} m."
        )
    return replace(well, target=chosen.target)


def _cut(well: Well, chosen: WellSettings, top: float | None, base: float | None) -> Well:
    """Return an interval of a well that has no file."""
    for key in ("depth", "vp", "vs", "rho", "shale"):
        if getattr(chosen, key) is not None:
            raise InputError(
                f"well.{key} names a curve of a file, and {well.name} is not read from one. Unset it, or set well.path."
            )
    for key in ("depth_unit", "vp_unit", "vs_unit", "rho_unit"):
        if (unit := getattr(chosen, key)) is not None:
            raise InputError(
                f"well.{key} is for a file, and {well.name} is not read from one. Unset it. For arrays, call "
                f"make_well(…, {key}={unit!r})."
            )
    return cut_well(well, top, base)
