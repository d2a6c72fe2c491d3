"""The report's maps, slices and sections, each read from the open `volumes.nc` as thinly as it is drawn."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import xarray as xr

from ...analysis.map_figures import maps_figure, profiles_figure
from ...analysis.reference import band_limited
from ...analysis.report import Plate
from ...analysis.section_figures import PLACE_LABELS, sections_figure
from ...analysis.style import SYMBOLS, axis_label, display_scale
from ...geodata.arrays import Floats, Integers, step_of
from ...geodata.gather import MODES

_SHOWN = ("vp_vs", "zp", "zs", "rho")
_PLACES = ("cdp", "inline", "crossline", "x", "y")
_MAX_LINE_CDPS, _MAX_MAP_LINES = 600, 300
_SLICE_LENGTH = 0.01  # s
_BLOCK_CDPS = 512
_MAX_PATH_DEGREE = 6
_FIT = {
    "residual": ("misfit (residual / data)", "Misfit is the RMS residual over the RMS of the data."),
    "misfit": ("misfit (residual / errors)", "Misfit is the RMS residual over the errors allowed for."),
    "snr": ("SNR", "SNR is the backend's estimate of the ratio of signal to noise."),
}


def misfit_plates(volumes: xr.Dataset, logs: Sequence[xr.Dataset]) -> list[Plate]:
    """Return each mode's misfit and SNR, as maps or along the line, as far as the volumes hold them."""
    if not (directions := _directions(volumes)):
        return []
    chosen = _map_cdps(volumes) if len(directions) == 2 else _thinned(np.arange(volumes.sizes["cdp"]))
    held = {}
    for kind in _FIT:
        keys = {mode.upper(): key for mode in MODES if (key := f"{mode}_{kind}") in volumes}
        read = {mode: volumes[key].compute().isel(cdp=chosen) for mode, key in keys.items()}
        if finite := {mode: values for mode, values in read.items() if np.isfinite(values.values).any()}:
            held[kind] = finite
    if "residual" in held:
        held.pop("misfit", None)
    if not held:
        return []
    wells, caption = _placed(volumes, logs), " ".join(_FIT[kind][1] for kind in held)
    if len(directions) == 2:
        caption += _path_note(wells)
        maps = {f"{mode} {_FIT[kind][0]}": one for kind in held for mode, one in held[kind].items()}
        draw = partial(maps_figure, maps, wells)
    else:
        along = directions[0]
        panels = {
            _FIT[kind][0]: {mode: one.swap_dims(cdp=along).sortby(along) for mode, one in held[kind].items()}
            for kind in held
        }
        draw = partial(profiles_figure, panels, {name: float(log[along]) for name, log in wells.items()})
    return [Plate("misfit", caption, draw)]


def slice_plates(volumes: xr.Dataset, logs: Sequence[xr.Dataset]) -> list[Plate]:
    """Return maps of the properties under the horizon nearest the first well's target, or at its time.

    Without a well it is the middle horizon, or the middle time.
    """
    keys = [key for key in _SHOWN if key in volumes]
    if len(_directions(volumes)) < 2 or not keys:
        return []
    chosen, wells = _map_cdps(volumes), _placed(volumes, logs)
    first = next(iter(wells.values()), None)
    inverted = volumes.attrs.get("inverted_times", volumes["time"].values)
    target = float(np.mean(inverted if first is None else first.attrs["short_window"]))
    top, where = np.full(chosen.size, target), f"{1000 * target:.0f} ms"
    if "horizon_time" in volumes:
        number = volumes.sizes["horizon"] // 2
        if first is not None:
            number = int(
                np.abs(volumes["horizon_time"].sel(cdp=first["cdp"].item()).values - target).argmin()
            )
        horizon = volumes["horizon_time"].isel(horizon=number)
        top, where = horizon.values[chosen], str(horizon["horizon"].item())
    places = volumes["cdp"].isel(cdp=chosen).compute()
    maps = {
        axis_label(k): places.copy(data=display_scale(k) * _mean_below(volumes[k], chosen, top)) for k in keys
    }
    title = f"Mean over the {1000 * _SLICE_LENGTH:g} ms below {where}"
    return [Plate("slice", f"{title}.{_path_note(wells)}", partial(maps_figure, maps, wells, title))]


def _path_note(wells: Mapping[str, xr.Dataset]) -> str:
    is_deviated = any("path_cdp" in log.coords for log in wells.values())
    return " A deviated well's path runs from a dot at the top of its logs to their base." * is_deviated


def section_plates(
    volumes: xr.Dataset, logs: Sequence[xr.Dataset], high_cut: tuple[float, float], most_wells: int
) -> list[Plate]:
    """Return each property along the line or, in 3-D, on an inline and a crossline through each well."""
    keys, directions = [key for key in _SHOWN if key in volumes], _directions(volumes)
    if not keys or not directions:
        return []
    wells = _placed(volumes, logs)
    through = {f", through {name}": log for name, log in list(wells.items())[:most_wells]}
    if len(directions) == 1 or not wells:
        through = {"": _central_cdp(volumes, directions)}
    lines = {}
    for suffix, place in through.items():
        for along in directions:
            title, chosen = volumes.attrs["backend"], np.arange(volumes.sizes["cdp"])
            if along != "cdp":
                fixed = "inline" if along == "crossline" else "crossline"
                title = f"{PLACE_LABELS[fixed]} {place[fixed].item()}{suffix}"
                chosen = np.flatnonzero(volumes[fixed].values == place[fixed].item())
            line = volumes[keys].isel(cdp=_thinned(chosen)).compute().swap_dims(cdp=along)
            scalars = {key: place[key].item() for key in ("inline", "crossline") if along not in ("cdp", key)}
            lines[title] = band_limited(line, high_cut).assign_coords(scalars)
    about = ", with the wells' logs inserted." if wells else "."
    if len(directions) == 2 and any("path_cdp" in log for log in wells.values()):
        about += " A deviated well is projected onto the lines through the middle of its logs."
    if len(directions) == 2 and len(wells) > most_wells:
        about += f" These are the first {most_wells} of {len(wells)} wells."
    return [
        Plate(
            f"section_{key}",
            SYMBOLS[key] + about,
            partial(
                sections_figure,
                {title: line[key] for title, line in lines.items()},
                key,
                {name: log[key] for name, log in wells.items()},
                columns=len(directions),
            ),
        )
        for key in keys
    ]


def _directions(volumes: xr.Dataset) -> list[str]:
    """Return the numbers that change from CDP to CDP: two for an area, one for a line, none for one CDP."""
    numbers = ("crossline", "inline") if "inline" in volumes.coords else ("cdp",)
    return [key for key in numbers if np.ptp(volumes[key].values)]


def _central_cdp(volumes: xr.Dataset, directions: list[str]) -> xr.Dataset:
    distance = np.sum(
        [np.abs(volumes[key].values - volumes[key].values.mean()) for key in directions], axis=0
    )
    return volumes.isel(cdp=distance.argmin())


def _thinned(values: Integers, most: int = _MAX_LINE_CDPS) -> Integers:
    return values[:: -(-values.size // most)]


def _map_cdps(volumes: xr.Dataset) -> Integers:
    """Return the indices of the CDPs on evenly spaced inlines and crosslines."""
    kept = np.ones(volumes.sizes["cdp"], dtype=bool)
    for key in ("inline", "crossline"):
        steps = volumes[key].values - volumes[key].values.min()
        steps = steps // np.gcd.reduce(steps)
        kept &= steps % (steps.max() // _MAX_MAP_LINES + 1) == 0
    return np.flatnonzero(kept) if kept.any() else _thinned(np.arange(kept.size), _MAX_MAP_LINES**2)


def _placed(volumes: xr.Dataset, logs: Sequence[xr.Dataset]) -> dict[str, xr.Dataset]:
    """Return the logs by name, with the place of each, and the part of any path that is within the volumes."""
    places = {key: volumes[key].values for key in _PLACES if key in volumes.coords}
    cdps, wells = volumes.indexes["cdp"], {}
    for log in (log for log in logs if log.attrs["cdp"] in cdps):
        if "path_cdp" in log.coords:
            under = cdps.get_indexer(log["path_cdp"].values)
            log, under = log.isel(time=under >= 0), under[under >= 0]
            log = log.assign_coords(
                {f"path_{k}": ("time", _smooth_path(v, under)) for k, v in places.items()}
            )
        middle = cdps.get_loc(log.attrs["cdp"])
        wells[log.attrs["name"]] = log.assign_coords({key: values[middle] for key, values in places.items()})
    return wells


def _smooth_path(places: Floats, under: Integers) -> Floats:
    """Return a smooth curve through the centres of the bins `under` a well, which by themselves zigzag."""
    sample, bins = np.linspace(-1, 1, under.size), np.unique(under).size
    degree = min(bins - 1, bins // 5 + 1, _MAX_PATH_DEGREE)
    return np.polyval(np.polyfit(sample, places[under], degree), sample)


def _mean_below(volume: xr.DataArray, chosen: Integers, top: Floats) -> Floats:
    """Return the mean from the times `top` down at the CDPs `chosen`, or NaN where that leaves the traces."""
    time = volume["time"].values
    place = (top[:, None] + np.linspace(0, _SLICE_LENGTH, 11) - time[0]) / step_of(time)
    inside = np.flatnonzero((place[:, 0] >= 0) & (place[:, -1] <= time.size - 1))
    means = np.full(chosen.size, np.nan)
    for block in np.split(inside, np.flatnonzero(np.diff(chosen[inside] // _BLOCK_CDPS)) + 1):
        if block.size:
            rows, above = chosen[block, None], np.minimum(place[block].astype(int), time.size - 2)
            read = volume.variable[rows.min() : rows.max() + 1, above.min() : above.max() + 2].values
            upper, lower = (read[rows - rows.min(), above - above.min() + step] for step in (0, 1))
            means[block] = np.mean(upper + (place[block] - above) * (lower - upper), axis=1)
    return means
